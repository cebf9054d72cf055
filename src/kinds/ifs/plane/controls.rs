//! What the verbs, and play, do to a system.

use std::time::Duration;

use super::{COLORING, DETAIL, Ifs, IfsMethod, METHOD, STEP, chaos};
use crate::base::{FloatExp, Sign};
use crate::kinds::ifs::system::{self, POINTS};
use crate::picture::Frame;
use crate::scene::setting::SettingType;
use crate::scene::{ActionContext, SceneAction, SceneError, Tick};

const COARSEST: f64 = DETAIL.rungs[DETAIL.rungs.len() - 1];

impl Ifs {
    /// The step after which no piece is larger than a pixel.
    fn last_visible_step(&self, frame: Frame) -> u64 {
        let pixels =
            (FloatExp::from(self.stage().size().x * 2.0) / self.placed(frame).pitch(frame)).log10();
        ((pixels / -self.system.contraction().log10()).ceil() as u64).clamp(1, STEP.most)
    }

    /// A zoom takes steps as it goes, so that the pieces keep their size on the screen.
    fn zoom(&mut self, way: Sign, frame: Frame) -> Result<(), SceneError> {
        let halvings = -self.system.contraction().log2();
        let steps_down = |scene: &Self| ((scene.depth(frame) - 0.25).max(0.0) / halvings) as i64;
        let before = steps_down(self);
        self.placement.zoom(way, &self.fitted(frame))?;
        if self.method == IfsMethod::Steps {
            self.step = self.step.saturating_add_signed(steps_down(self) - before).min(STEP.most);
        }
        Ok(())
    }

    pub(super) fn obey(
        &mut self,
        action: SceneAction,
        context: &ActionContext<'_>,
    ) -> Result<(), SceneError> {
        match (action, self.method) {
            (SceneAction::Zoom(way), _) => self.zoom(way, context.frame)?,
            (SceneAction::Dial(way), IfsMethod::Chaos) => POINTS.nudge(&mut self.points, way),
            (SceneAction::Dial(way), IfsMethod::Detail) => {
                DETAIL.nudge(&mut self.detail, way.opposite())
            }
            (SceneAction::Dial(way), _) => {
                STEP.nudge(&mut self.step, way);
                self.compare = false;
            }
            (SceneAction::Rewind, IfsMethod::Chaos) => self.points = 0,
            (SceneAction::Rewind, IfsMethod::Detail) => self.detail = COARSEST,
            (SceneAction::Rewind, _) => (self.step, self.compare) = (0, false),
            (SceneAction::Flip, IfsMethod::Chaos) if self.target.is_some() => {
                self.method = IfsMethod::Collage
            }
            (SceneAction::Flip, IfsMethod::Chaos) => self.method = IfsMethod::Steps,
            (SceneAction::Flip, _) => self.method = IfsMethod::Chaos,
            (SceneAction::Method, _) => self.method = METHOD.next(self.method, Sign::Plus),
            (SceneAction::Compare, _) => {
                (self.compare, self.method) = (!self.is_sheet(), IfsMethod::Steps)
            }
            (SceneAction::Start, _) => {
                self.start =
                    self.start.next(context.opened.as_kind::<Self>().map(|opened| &opened.start));
            }
            (SceneAction::Coloring, _) => self.coloring = COLORING.next(self.coloring, Sign::Plus),

            _ => {}
        }
        Ok(())
    }

    /// Someone who has not touched the dial wants to see it all from the beginning.
    pub(super) fn rewind_for_play(&mut self, context: &ActionContext<'_>) {
        let opened = context.opened.as_kind::<Self>().unwrap_or(self);
        match self.method {
            IfsMethod::Steps
                if self.step == opened.step
                    || self.step >= self.last_visible_step(context.frame) =>
            {
                self.step = 0;
            }
            IfsMethod::Chaos
                if self.points == opened.points || self.points >= chaos::PLAYED_OUT =>
            {
                self.points = 0;
            }
            IfsMethod::Detail => self.detail = COARSEST,
            _ => {}
        }
        self.compare = false;
    }

    pub(super) fn next_tick(&mut self, context: &ActionContext<'_>) -> Option<Tick> {
        match self.method {
            IfsMethod::Chaos => chaos::next_tick(self.points).map(|(points, rest)| {
                // It comes by the number that it was opened with, where a film ends.
                let opened = context.opened.as_kind::<Self>().map_or(0, |opened| opened.points);
                self.points =
                    if (self.points + 1..points).contains(&opened) { opened } else { points };
                Tick::after(rest)
            }),
            IfsMethod::Detail => DETAIL.turn(&self.detail, Sign::Minus).map(|detail| {
                self.detail = detail;
                Tick::after(Duration::from_millis(350))
            }),
            IfsMethod::Steps if self.step < self.last_visible_step(context.frame) => {
                self.step += 1;
                Some(system::step_tick(&self.system))
            }
            IfsMethod::Steps | IfsMethod::Collage => None,
        }
    }
}
