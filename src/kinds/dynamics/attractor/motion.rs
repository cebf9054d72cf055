//! The animations of an attractor: its orbit grows, or its cloud drifts apart.

use std::time::Duration;

use super::{Attractor, AttractorDisplay};
use crate::base::Sign;
use crate::scene::{ActionContext, Animation, Kind, Tick, TickResult};

/// A cloud is followed for this many ticks: of a map, and of a flow.
const CLOUD_TICKS: (u64, u64) = (40, 600);
/// A map's first points come one by one.
const SINGLE_POINTS: u64 = 24;
/// A flow's orbit grows at a steady pace for this many ticks, and then ever faster.
const STEADY_TICKS: u64 = 150;

impl Attractor {
    /// The number of points at which the orbit is whole.
    fn goal(&self, context: &ActionContext<'_>) -> super::AdaptiveCount {
        let opened = context.opened.downcast::<Self>().map(|opened| opened.points);
        let mut whole = Self {
            points: opened.filter(|points| points.get() > 1000).unwrap_or(super::POINTS.auto()),
            ..self.clone()
        };
        whole.adapt(context.frame);
        whole.points
    }

    fn last_cloud_step(&self) -> u64 {
        self.model().steps_per_tick * if self.is_flow() { CLOUD_TICKS.1 } else { CLOUD_TICKS.0 }
    }
}

impl Animation for Attractor {
    fn cue(&mut self, context: &ActionContext<'_>) {
        match self.show {
            AttractorDisplay::Cloud if self.step >= self.last_cloud_step() => self.step = 0,
            AttractorDisplay::Orbit
                if self.points.get() >= self.goal(context).get() || self.points.is_auto() =>
            {
                self.points = 1.into();
            }
            _ => {}
        }
    }

    fn tick(&mut self, _sign: Sign, context: &ActionContext<'_>) -> TickResult {
        let (pace, points) = (self.model().steps_per_tick, self.points.get());
        let slow =
            Tick::after(if self.is_flow() { Tick::FRAME } else { Duration::from_millis(300) });
        if self.show == AttractorDisplay::Cloud {
            self.step += pace;
            return Ok((self.step <= self.last_cloud_step()).then_some(slow));
        }
        let goal = self.goal(context);
        let (more, tick) = match self.is_flow() {
            _ if points >= goal.get() => return Ok(None),
            true => (pace.max(points / STEADY_TICKS), slow),
            false if points < SINGLE_POINTS => (1, Tick::after(slow.delay / 2)),
            false => (points / 16, Tick::after(Tick::FRAME)),
        };
        self.points = self.points.grown(points + more, goal);
        Ok(Some(tick))
    }
}
