//! The fit that runs in the workbench, and the words that say how it stands.

use std::time::Instant;

use crate::app::panel::{Preview, PreviewMotion};
use crate::base::text::counted;
use crate::fit::{FitMode, LiveFit};
use crate::scene::{Scene, SceneError};

pub struct RunningFit {
    fit: LiveFit,
    started: Instant,
    updated: Instant,
    shown: Scene,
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

    pub fn preview(&self) -> Preview<'_> {
        Preview {
            scene: &self.shown,
            player: None,
            motion: PreviewMotion::Moved(self.updated),
            flight: None,
        }
    }

    /// Moves the copies on. Returns whether the fit is over.
    pub fn advance(&mut self, now: Instant) -> bool {
        let age = now.saturating_duration_since(self.started);
        self.shown = self.fit.advance(age);
        self.updated = now;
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
