//! Moves the scene of a tour's page on with time, for the demo and for a film alike.

use std::time::Duration;

use super::tour::{Page, PageMotion};
use crate::base::Sign;
use crate::base::smoothstep;
use crate::kinds::ifs::fitting::{FitMode, FitOptions, LiveFit};
use crate::picture::{Frame, View};
use crate::scene::{ActionContext, RenderStats, Scene, Tick};

/// The fraction of a page's time for which a dive stays at its destination.
pub const DIVE_HOLD: f64 = 0.12;

/// A page has only a few seconds for its fit.
const FIT_EFFORT: usize = 4;

pub struct PagePlayer {
    pub scene: Scene,
    progress: PageProgress,
    fit: Option<LiveFit>,
}

#[derive(Clone, Copy)]
enum PageProgress {
    NotStarted,
    /// Holds the page's age at which the next tick is due, and the direction of the sweep.
    Playing(Duration, Sign),
    Ended,
}

impl PagePlayer {
    pub fn new(page: &Page) -> Self {
        let search = FitMode::Search(FitOptions { effort: FIT_EFFORT, ..FitOptions::USUAL });
        let fit = (page.motion == PageMotion::Fit)
            .then(|| LiveFit::start(&page.scene, search).ok())
            .flatten();
        Self { scene: page.scene.clone(), progress: PageProgress::NotStarted, fit }
    }

    /// The same, with nothing left that depends on the speed of the machine.
    pub fn for_film(page: &Page) -> Self {
        let mut player = Self::new(page);
        player.fit.iter_mut().for_each(LiveFit::finish);
        player
    }

    pub fn has_started(&self) -> bool {
        !matches!(self.progress, PageProgress::NotStarted)
    }

    /// Goes to this `age` of the page. `dive` is where a dive has got to by then.
    pub fn advance(
        &mut self,
        page: &Page,
        age: Duration,
        dive: Option<View>,
        frame: Frame,
        stats: &RenderStats,
    ) {
        let opened = &page.scene.adapted(frame);
        self.play(page, age, &ActionContext { frame, stats, opened, counterpart: None });
        if let Some(fit) = &mut self.fit {
            self.scene = fit.advance(age);
        }
        if let Some(view) = dive {
            self.scene = page.scene.placed(view);
        }
        self.scene = self.scene.tweened(
            &page.scene,
            &page.goals,
            smoothstep(age.div_duration_f64(page.length)),
            frame,
        );
    }

    fn play(&mut self, page: &Page, age: Duration, context: &ActionContext<'_>) {
        match (self.progress, page.motion) {
            (PageProgress::NotStarted, PageMotion::Play) => {
                self.scene = context.opened.cued(context);
                let lead =
                    if self.scene == *context.opened { Duration::ZERO } else { 12 * Tick::FRAME };
                self.progress = PageProgress::Playing(lead, Sign::Plus);
            }
            (PageProgress::NotStarted, _) => self.progress = PageProgress::Ended,
            _ => {}
        }
        while let PageProgress::Playing(due, sign) = self.progress
            && due <= age
        {
            self.progress = self.scene.played(sign, context).ok().flatten().map_or(
                PageProgress::Ended,
                |(scene, tick)| {
                    self.scene = scene;
                    PageProgress::Playing(due + tick.delay.div_f64(page.speed), tick.sign)
                },
            );
        }
    }
}
