//! The keys and the animation of a system in the plane.

use std::time::Duration;

use super::{COLORING, DETAIL, Ifs, IfsMethod, METHOD, POINTS, STEP, chaos};
use crate::base::{FloatExp, Sign};
use crate::kinds::ifs::system;
use crate::picture::Frame;
use crate::scene::SceneAction::{self, Coloring, Compare, Flip, Method, PrimaryParameter, Rewind};
use crate::scene::setting::{Adaptive, SettingType};
use crate::scene::{
    ActionContext, Animation, Controls, Editor, Kind, SceneError, Tick, TickResult, planar,
};

const COARSEST: f64 = DETAIL.stops[DETAIL.stops.len() - 1];

pub fn declare(scene: &Ifs, controls: &mut Controls<Ifs>) {
    // Few keys matter when steps are shown side by side, so only those get a hint.
    let rank =
        |alone: u8, on_sheet: Option<u8>| if scene.is_sheet() { on_sheet } else { Some(alone) };
    controls.edit("edit", Editor::Maps).hint(rank(4, Some(3)));
    controls.cycle(Method, "method", METHOD, |ifs| &mut ifs.method);
    if scene.method == IfsMethod::Chaos {
        controls
            .press(Flip, "by steps", |ifs| {
                ifs.method =
                    if ifs.target.is_some() { IfsMethod::Collage } else { IfsMethod::Steps }
            })
            .hint(3);
    } else {
        controls.press(Flip, "by chaos", |ifs| ifs.method = IfsMethod::Chaos).hint(rank(3, None));
    }
    if !scene.is_sheet() {
        declare_for_view(controls);
    }
    match scene.method {
        IfsMethod::Collage => return,
        IfsMethod::Steps => {
            controls
                .turn_with(PrimaryParameter, "step", |ifs, sign, context| {
                    ifs.step = STEP.range.turn(&ifs.step(context.finished), sign).or(ifs.step);
                    ifs.compare = false;
                    Ok(())
                })
                .hint(rank(2, None));
            controls
                .press(Rewind, "restart", |ifs| (ifs.step, ifs.compare) = (0.into(), false))
                .hint(rank(10, None));
        }
        IfsMethod::Detail => {
            controls
                .turn(PrimaryParameter, "detail", |ifs, sign| {
                    DETAIL.nudge(&mut ifs.detail, sign.opposite());
                })
                .hint(2);
            controls.press(Rewind, "restart", |ifs| ifs.detail = COARSEST).hint(10);
        }
        IfsMethod::Chaos => {
            declare_for_chaos_game(scene, controls);
        }
    }
    controls.play("play").hint(rank(1, None));
    if scene.method != IfsMethod::Chaos {
        controls
            .press_with(SceneAction::Start, "start", |ifs, context| {
                let opened = context.opened.downcast::<Ifs>();
                ifs.start = ifs.start.next(opened.map(|opened| &opened.start));
            })
            .hint(rank(5, Some(2)));
    }
    let other = if scene.is_sheet() { "one step" } else { "six steps" };
    controls
        .press(Compare, other, |ifs| {
            ifs.compare = !ifs.is_sheet();
            ifs.method = IfsMethod::Steps;
        })
        .hint(rank(8, Some(1)));
    if !scene.is_sheet() {
        controls.search("point").hint(9);
    }
}

fn declare_for_view(controls: &mut Controls<Ifs>) {
    controls
        .turn_with(SceneAction::Zoom, "zoom", |ifs, sign, context| ifs.zoom(sign, context.frame))
        .hint(7);
    controls.turn(SceneAction::Rotate, "rotate", |ifs, sign| {
        planar::rotate(&mut ifs.placement.orientation, sign);
    });
    controls.press(SceneAction::Mirror, "mirror", |ifs| {
        ifs.placement.orientation.is_mirrored ^= true;
    });
}

fn declare_for_chaos_game(scene: &Ifs, controls: &mut Controls<Ifs>) {
    controls.adjust_count("points", POINTS, Ifs::point_count, |ifs| &mut ifs.points).hint(2);
    controls.press(Rewind, "restart", |ifs| ifs.points = 0.into()).hint(10);
    controls.cycle(Coloring, "colour", COLORING, |ifs| &mut ifs.coloring).hint(6);
    controls.reseed("new seed");
    controls
        .turn_with(SceneAction::SecondParameter, "one hop", |ifs, sign, context| {
            let next = ifs.point_count(context.finished).saturating_add_signed(sign.unit().into());
            ifs.points = Some(if next > chaos::SINGLE_HOPS { 1 } else { next });
            Ok(())
        })
        .hint(if scene.points.is_some_and(|points| points <= chaos::SINGLE_HOPS) { 0 } else { 11 });
}

impl Ifs {
    /// The step after which no piece is larger than a pixel.
    pub(super) fn last_visible_step(&self, frame: Frame) -> u64 {
        let pixels =
            (FloatExp::from(self.stage().size().x * 2.0) / self.placed(frame).pitch(frame)).log10();
        ((pixels / -self.system.contraction().log10()).ceil() as u64).clamp(1, STEP.range.most)
    }

    /// Zooming also changes the step, so that the pieces keep their size on the screen.
    fn zoom(&mut self, sign: Sign, frame: Frame) -> Result<(), SceneError> {
        let halvings = -self.system.contraction().log2();
        let steps_down = |scene: &Self| ((scene.depth(frame) - 0.25).max(0.0) / halvings) as i64;
        let before = steps_down(self);
        self.viewport().zoom(sign, frame)?;
        if self.method == IfsMethod::Steps
            && let Some(step) = self.step
        {
            let step = step.saturating_add_signed(steps_down(self) - before);
            self.step = step.min(STEP.range.most).into();
        }
        Ok(())
    }
}

impl Animation for Ifs {
    /// A scene that is still as it was opened plays from the beginning.
    fn cue(&mut self, context: &ActionContext<'_>) {
        let opened = context.opened.downcast::<Self>().unwrap_or(self);
        match self.method {
            IfsMethod::Steps
                if self.step == opened.step
                    || self.step(context.finished) >= self.last_visible_step(context.frame) =>
            {
                self.step = 0.into();
            }
            IfsMethod::Chaos
                if self.points == opened.points
                    || self.point_count(context.finished) >= chaos::MAX_PLAYED_POINTS =>
            {
                self.points = 0.into();
            }
            IfsMethod::Detail => self.detail = COARSEST,
            _ => {}
        }
        self.compare = false;
    }

    fn tick(&mut self, _sign: Sign, context: &ActionContext<'_>) -> TickResult {
        // A film ends at the count that the scene was opened with.
        let opened = context.opened.downcast::<Self>().unwrap_or(self).clone();
        let frame = context.finished;
        let points = self.point_count(frame);
        let step = self.step(frame);
        Ok(match self.method {
            IfsMethod::Chaos => chaos::next_tick(points).map(|(more, delay)| {
                self.points =
                    Adaptive::grown(points, more, opened.points, opened.point_count(frame));
                Tick::after(delay)
            }),
            IfsMethod::Detail => DETAIL.turn(&self.detail, Sign::Minus).map(|detail| {
                self.detail = detail;
                Tick::after(Duration::from_millis(350))
            }),
            IfsMethod::Steps if step < self.last_visible_step(context.frame) => {
                self.step = Adaptive::grown(step, step + 1, opened.step, opened.step(frame));
                Some(system::step_tick(&self.system))
            }
            IfsMethod::Steps | IfsMethod::Collage => None,
        })
    }
}
