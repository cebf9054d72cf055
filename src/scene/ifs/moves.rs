//! What the verbs, and play, do to a system.

use std::time::Duration;

use super::{COLORING, DETAIL, Ifs, METHOD, Method, STEP, chaos};
use crate::base::{Sign, Wide};
use crate::picture::Frame;
use crate::scene::setting::Type;
use crate::scene::system::{self, POINTS};
use crate::scene::{Beat, Context, SceneError, Verb};

const COARSEST: f64 = DETAIL.rungs[DETAIL.rungs.len() - 1];

impl Ifs {
    /// The step after which no piece is larger than a pixel.
    fn last_visible_step(&self, frame: Frame) -> u64 {
        let pixels =
            (Wide::from(self.stage().size().x * 2.0) / self.placed(frame).pitch(frame)).log10();
        ((pixels / -self.system.contraction().log10()).ceil() as u64).clamp(1, STEP.most)
    }

    /// A zoom takes steps as it goes, so that the pieces keep their size on the screen.
    fn zoom(&mut self, way: Sign, frame: Frame) -> Result<(), SceneError> {
        let halvings = -self.system.contraction().log2();
        let steps_down = |scene: &Self| ((scene.depth(frame) - 0.25).max(0.0) / halvings) as i64;
        let before = steps_down(self);
        self.placement.zoom(way, &self.fitted(frame))?;
        if self.method == Method::Steps {
            self.step = self.step.saturating_add_signed(steps_down(self) - before).min(STEP.most);
        }
        Ok(())
    }

    pub(super) fn obey(&mut self, verb: Verb, context: &Context<'_>) -> Result<(), SceneError> {
        match (verb, self.method) {
            (Verb::Zoom(way), _) => self.zoom(way, context.frame)?,
            (Verb::Dial(way), Method::Chaos) => POINTS.nudge(&mut self.points, way),
            (Verb::Dial(way), Method::Detail) => DETAIL.nudge(&mut self.detail, way.opposite()),
            (Verb::Dial(way), _) => {
                STEP.nudge(&mut self.step, way);
                self.compare = false;
            }
            (Verb::Rewind, Method::Chaos) => self.points = 0,
            (Verb::Rewind, Method::Detail) => self.detail = COARSEST,
            (Verb::Rewind, _) => (self.step, self.compare) = (0, false),
            (Verb::Flip, Method::Chaos) if self.target.is_some() => self.method = Method::Collage,
            (Verb::Flip, Method::Chaos) => self.method = Method::Steps,
            (Verb::Flip, _) => self.method = Method::Chaos,
            (Verb::Method, _) => self.method = METHOD.next(self.method, Sign::Plus),
            (Verb::Compare, _) => (self.compare, self.method) = (!self.is_sheet(), Method::Steps),
            (Verb::Start, _) => {
                self.start =
                    self.start.next(context.opened.as_kind::<Self>().map(|opened| &opened.start));
            }
            (Verb::Coloring, _) => self.coloring = COLORING.next(self.coloring, Sign::Plus),

            _ => {}
        }
        Ok(())
    }

    /// Someone who has not touched the dial wants to see it all from the beginning.
    pub(super) fn rewind_for_play(&mut self, context: &Context<'_>) {
        let opened = context.opened.as_kind::<Self>().unwrap_or(self);
        match self.method {
            Method::Steps
                if self.step == opened.step
                    || self.step >= self.last_visible_step(context.frame) =>
            {
                self.step = 0;
            }
            Method::Chaos if self.points == opened.points || self.points >= chaos::PLAYED_OUT => {
                self.points = 0;
            }
            Method::Detail => self.detail = COARSEST,
            _ => {}
        }
        self.compare = false;
    }

    pub(super) fn next_beat(&mut self, context: &Context<'_>) -> Option<Beat> {
        match self.method {
            Method::Chaos => chaos::next_beat(self.points).map(|(points, rest)| {
                // It comes by the number that it was opened with, where a film ends.
                let opened = context.opened.as_kind::<Self>().map_or(0, |opened| opened.points);
                self.points =
                    if (self.points + 1..points).contains(&opened) { opened } else { points };
                Beat::after(rest)
            }),
            Method::Detail => DETAIL.turn(&self.detail, Sign::Minus).map(|detail| {
                self.detail = detail;
                Beat::after(Duration::from_millis(350))
            }),
            Method::Steps if self.step < self.last_visible_step(context.frame) => {
                self.step += 1;
                Some(system::step_beat(&self.system))
            }
            Method::Steps | Method::Collage => None,
        }
    }
}
