//! Moves the scene of a tour's page on with time, for the demo and for a film alike.

use std::time::Duration;

use super::Player;
use crate::base::smoothstep;
use crate::fit::{FitMode, LiveFit};
use crate::formats::scenes::tour::{Page, PageMotion};
use crate::fractal::ifs::fit::FitOptions;
use crate::picture::{Frame, View};
use crate::scene::{ActionContext, RenderStats, Scene, Tick};

/// The fraction of a page's time for which a dive stays at its destination.
pub const DIVE_HOLD: f64 = 0.12;

/// How long a rewound scene is shown before it starts to move.
const LEAD_IN: Duration = Tick::FRAME_TIME.saturating_mul(12);
/// A page has only a few seconds for its fit.
const FIT_EFFORT: usize = 4;

pub struct PagePlayer {
    pub scene: Scene,
    has_started: bool,
    /// That of the scene's own animation, while it plays.
    pub player: Option<Player>,
    fit: Option<LiveFit>,
}

impl PagePlayer {
    pub fn new(page: &Page) -> Self {
        let search = FitMode::Search(FitOptions { effort: FIT_EFFORT, ..FitOptions::DEFAULT });
        let fit = (page.motion == PageMotion::Fit)
            .then(|| LiveFit::start(&page.scene, search).ok())
            .flatten();
        Self { scene: page.scene.clone(), has_started: false, player: None, fit }
    }

    /// The same, with nothing left that depends on the speed of the machine.
    pub fn for_film(page: &Page) -> Self {
        let mut player = Self::new(page);
        player.fit.iter_mut().for_each(LiveFit::finish);
        player
    }

    pub fn has_started(&self) -> bool {
        self.has_started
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
        let context = ActionContext::new(frame, stats, &page.scene);
        if !std::mem::replace(&mut self.has_started, true) && page.motion == PageMotion::Play {
            self.player = Some(Player::start(
                &mut self.scene,
                &context,
                Duration::ZERO,
                LEAD_IN.mul_f64(page.speed),
            ));
        }
        self.player.take_if(|player| {
            !player.advance_to(age.mul_f64(page.speed), &mut self.scene, &context)
        });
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
}
