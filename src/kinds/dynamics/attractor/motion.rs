//! The animations of an attractor: its orbit grows, or its ensemble drifts apart.

use std::time::Duration;

use super::{Attractor, AttractorDisplay};
use crate::base::Sign;
use crate::scene::setting::Adaptive;
use crate::scene::{ActionContext, Animation, Tick, TickResult};

/// An ensemble is followed for this many ticks: of a map, and of a flow.
const ENSEMBLE_TICKS: (u64, u64) = (40, 600);
/// A map's first points come one by one.
const SINGLE_POINTS: u64 = 24;
/// A flow's orbit grows at a steady pace for this many ticks, and then ever faster.
const STEADY_TICKS: u64 = 150;

impl Attractor {
    /// This scene with its orbit whole.
    fn whole(&self, context: &ActionContext<'_>) -> Self {
        let opened = context.opened.downcast::<Self>().and_then(|opened| opened.points);
        Self { points: opened.filter(|&points| points > 1000), ..self.clone() }
    }

    fn last_ensemble_step(&self) -> u64 {
        self.model().steps_per_tick
            * if self.is_flow() { ENSEMBLE_TICKS.1 } else { ENSEMBLE_TICKS.0 }
    }
}

impl Animation for Attractor {
    fn cue(&mut self, context: &ActionContext<'_>) {
        match self.show {
            AttractorDisplay::Ensemble if self.step >= self.last_ensemble_step() => self.step = 0,
            AttractorDisplay::Orbit
                if self.points.is_none_or(|points| {
                    points >= self.whole(context).point_count(context.frame)
                }) =>
            {
                self.points = 1.into();
            }
            _ => {}
        }
    }

    fn tick(&mut self, _sign: Sign, context: &ActionContext<'_>) -> TickResult {
        let pace = self.model().steps_per_tick;
        let points = self.point_count(context.finished);
        let slow =
            Tick::after(if self.is_flow() { Tick::FRAME_TIME } else { Duration::from_millis(300) });
        if self.show == AttractorDisplay::Ensemble {
            self.step += pace;
            return Ok((self.step <= self.last_ensemble_step()).then_some(slow));
        }
        let whole = self.whole(context);
        let goal = whole.point_count(context.frame);
        let (more, tick) = match self.is_flow() {
            _ if points >= goal => return Ok(None),
            true => (pace.max(points / STEADY_TICKS), slow),
            false if points < SINGLE_POINTS => (1, Tick::after(slow.delay / 2)),
            false => (points / 16, Tick::after(Tick::FRAME_TIME)),
        };
        self.points = Adaptive::grown(points, points + more, whole.points, goal);
        Ok(Some(tick))
    }
}
