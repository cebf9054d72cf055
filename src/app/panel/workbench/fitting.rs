//! The fit that runs in the workbench, and the words that say how it stands.

use std::time::Instant;

use crate::app::transition::wait;
use crate::base::text::counted;
use crate::kinds::ifs::fitting::{FitMode, LiveFit};
use crate::scene::{Scene, SceneError};

pub struct RunningFit {
    fit: LiveFit,
    started: Instant,
    updated: Instant,
    pub shown: Scene,
}

impl RunningFit {
    pub fn start(scene: &Scene, mode: FitMode) -> Result<Self, SceneError> {
        let now = Instant::now();
        Ok(Self {
            fit: LiveFit::start(scene, mode)?,
            started: now,
            updated: now,
            shown: scene.clone(),
        })
    }

    pub fn due(&self, picture_is_finished: bool) -> Instant {
        self.updated + wait(picture_is_finished)
    }

    /// Moves the copies on. Returns whether the fit is over.
    pub fn advance(&mut self, now: Instant) -> bool {
        let age = now.saturating_duration_since(self.started);
        (self.shown, self.updated) = (self.fit.advance(age), now);
        self.fit.is_over(age)
    }

    pub fn result(&self) -> Scene {
        self.fit.result()
    }

    /// Such as `overlap 0.93 with 4 maps`.
    pub fn best_so_far(&self) -> Option<String> {
        let (overlap, maps) = self.fit.best_so_far()?;
        let verdict = if self.fit.is_poor() { ", a poor fit" } else { "" };
        Some(format!("overlap {overlap:.2} with {}{verdict}", counted(maps as u64, "map")))
    }
}
