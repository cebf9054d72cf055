//! The keys that every escape-time kind has.

use super::actions;
use super::settings::{ANIMATE, COLORING, DENSITY, ITERATIONS, OFFSET};
use crate::base::{Decimal, FloatExp, Sign};
use crate::picture::{ExactPoint, View};
use crate::render::escape::{EscapeAnimation, EscapeStats, EscapeTime, Plane, WHOLE};
use crate::scene::SceneAction::{self, Coloring, Compare, PrimaryParameter, Rewind};
use crate::scene::setting::SettingType;
use crate::scene::{
    ActionContext, Animation, Controls, Direction, Dive, PlaybackChange, StepSize, Tick,
};

/// The keys that change the view, and what is drawn over it.
pub fn for_view<K: EscapeTime>(controls: &mut Controls<K>) {
    controls.zoom().hint(5);
    controls.press(actions::ORBIT, "orbit", |it| it.plane_mut().orbit ^= true).hint(11);
    controls.turn(SceneAction::Rotate, "rotate", |it, sign| {
        crate::scene::planar::rotate(&mut it.plane_mut().view.orientation, sign);
    });
    controls.press(SceneAction::Mirror, "mirror", |it| {
        it.plane_mut().view.orientation.is_mirrored ^= true;
    });
}

pub fn for_inset<K: EscapeTime>(scene: &K, controls: &mut Controls<K>) {
    let label = if scene.c().is_some() { "where c lies" } else { "Julia inset" };
    controls.press(Compare, label, |it| it.plane_mut().inset ^= true).hint(9);
}

/// The keys of a picture that is iterated pixel by pixel.
pub fn for_picture<K: EscapeTime + Animation + Dive>(plane: &Plane, controls: &mut Controls<K>) {
    let is_diving = plane.animation == EscapeAnimation::Dive;
    if is_diving { controls.dive() } else { controls.play("cycle") }.hint(7);
    controls
        .turn_with(PrimaryParameter, "iterations", |it, sign, context| {
            turn_iterations(it.plane_mut(), sign, context);
            Ok(())
        })
        .hint(10);
    controls
        .press(Rewind, "auto iterations", |it| it.plane_mut().iterations = None)
        .hint(plane.iterations.map(|_| 4));
    controls.cycle(Coloring, "colour", COLORING, |it| &mut it.plane_mut().scheme.coloring);
    controls
        .turn(actions::offset, "shift the colours", |it, sign| {
            it.plane_mut().scheme.shift(OFFSET.step * f64::from(sign.unit()));
        })
        .announce();
    controls
        .adjust(actions::density, "colour density", DENSITY, |it| {
            &mut it.plane_mut().scheme.density
        })
        .announce();
    controls
        .cycle(actions::CYCLE, "cycle the colours", ANIMATE, |it| &mut it.plane_mut().animation)
        .playback = if is_diving { PlaybackChange::Restart } else { PlaybackChange::Stop };
    controls
        .press_with(actions::HOLD, "hold the colours", |it, context| {
            let range = &mut it.plane_mut().scheme.range;
            let rounded = |count: f64| (count * 100.0).round() / 100.0;
            let details = context.stats.details::<EscapeStats>().filter(|_| range.is_none());
            *range = details.map(|details| details.color_range.ends().map(rounded));
        })
        .announce();
    controls
        .press(actions::RELIEF, "relief", |it| {
            let relief = &mut it.plane_mut().scheme.relief;
            *relief = if *relief > 0.0 { 0.0 } else { 1.0 };
        })
        .announce();
}

/// One tick of the colours' cycle.
pub fn cycle_colors(plane: &mut Plane) -> Tick {
    /// The fraction of a cycle that one tick shifts the colours by.
    const STEP: f64 = 0.008;
    plane.scheme.shift(STEP);
    Tick::after(Tick::FRAME_TIME)
}

/// From `auto`, it starts at the limit that was last chosen automatically.
fn turn_iterations(plane: &mut Plane, sign: Sign, context: &ActionContext<'_>) {
    let automatic = context.stats.details::<EscapeStats>().filter(|details| details.is_automatic);
    let limit =
        plane.iterations.or(automatic.map(|details| details.iterations.into())).unwrap_or(500);
    plane.iterations = ITERATIONS.turn(&limit, sign).or(Some(limit));
}

/// A parameter after one step, which shrinks as the view is zoomed in.
pub fn steered(
    parameter: &ExactPoint,
    view: &View,
    direction: Direction,
    step_size: StepSize,
) -> ExactPoint {
    let fraction = if step_size == StepSize::Fine { 1.0 / 5000.0 } else { 1.0 / 250.0 };
    let radius = if view.radius.to_f64() > WHOLE { FloatExp::from(WHOLE) } else { view.radius };
    let step = Decimal::from_float_exp(radius * fraction, 1);
    let unit = direction.unit();
    ExactPoint { x: &parameter.x + &(&step * unit.x), y: &parameter.y - &(&step * unit.y) }
}

/// Shows where a Julia set's c lies: as near as the parameter plane was `left`, or else fairly near.
pub fn return_to(plane: &mut Plane, c: ExactPoint, left: Option<&Plane>) {
    plane.view = match left {
        Some(left) => View { center: c, ..left.view },
        None => plane.view_of(c, WHOLE / 8.0),
    };
    plane.iterations = left.and_then(|left| left.iterations);
}
