//! The keys of an escape-time scene.

use super::{
    COLORING, Escape, EscapeMethod, FORMULA, INSIDE, ITERATIONS, METHOD, POINTS, POWER, WHOLE,
};
use crate::base::{Decimal, FloatExp, Sign};
use crate::fractal::escape::Folding;
use crate::picture::{ExactPoint, View};
use crate::scene::SceneAction::{self, Coloring, Compare, Dial, Flip, Method, Rewind, SecondDial};
use crate::scene::setting::SettingType;
use crate::scene::{ActionContext, Controls, Direction, Kind, SceneError, StepSize};

const TURN_DEGREES: f64 = 15.0;

pub fn declare(scene: &Escape, controls: &mut Controls<Escape>) {
    let is_unfolded = scene.folding == Folding::None;
    controls.zoom().hint(5);
    if scene.c.is_some() {
        controls.steer("move c", steer).hint(2);
        controls.press_with(Flip, "Mandelbrot", flip).hint(3);
        if is_unfolded {
            controls.cycle(Method, "method", METHOD, |it| &mut it.method);
        }
    } else {
        controls.press_with(Flip, "Julia", flip).hint(6);
        if is_unfolded {
            controls.search("minibrot").hint(8);
        }
    }
    if scene.method == EscapeMethod::Escape {
        controls.play("dive").hint(7);
        controls.turn_with(Dial, "iterations", turn_iterations).hint(10);
        controls
            .press(Rewind, "auto iterations", |it| it.iterations = None)
            .hint(scene.iterations.map(|_| 4));
        controls.cycle(Coloring, "colour", COLORING, |it| &mut it.coloring);
        controls.cycle(SceneAction::Inside, "inside", INSIDE, |it| &mut it.inside);
        controls.press(SceneAction::Formula, "formula", |it| {
            set_formula(it, FORMULA.next(it.folding, Sign::Plus), it.power);
        });
    } else {
        controls.play("play").hint(1);
        controls.adjust(Dial, "points", POINTS, |it| &mut it.points).hint(10);
        controls
            .press(Rewind, "restart", |it| it.points = 0.into())
            .hint(scene.iterations.map(|_| 4));
    }
    let inset = if scene.c.is_some() { "where c lies" } else { "Julia inset" };
    controls.press(Compare, inset, |it| it.inset = !it.inset).hint(9);
    controls.press(SceneAction::Orbit, "orbit", |it| it.orbit = !it.orbit).hint(11);
    controls.turn(SecondDial, "power", |it, sign| {
        set_formula(it, it.folding, POWER.turn(&it.power, sign).unwrap_or(it.power));
    });
    controls.turn(SceneAction::Rotate, "rotate", rotate);
    controls.press(SceneAction::Mirror, "mirror", |it| it.view.orientation.is_mirrored ^= true);
}

/// Steps the iteration limit. From `auto`, it starts at the limit that was last chosen
/// automatically.
#[expect(clippy::unnecessary_wraps, reason = "it has the signature of a control's effect")]
fn turn_iterations(
    scene: &mut Escape,
    sign: Sign,
    context: &ActionContext<'_>,
) -> Result<(), SceneError> {
    let automatic = context.stats.iterations.filter(|_| context.stats.is_automatic);
    let limit = scene.iterations.or(automatic.map(u64::from)).unwrap_or(500);
    scene.iterations = ITERATIONS.turn(&limit, sign).or(Some(limit));
    Ok(())
}

fn rotate(scene: &mut Escape, sign: Sign) {
    let orientation = &mut scene.view.orientation;
    let sign = if orientation.is_mirrored { sign.opposite() } else { sign };
    let degrees = (orientation.degrees + TURN_DEGREES * f64::from(sign.unit())) % 360.0;
    orientation.degrees = (degrees * 1e9).round() / 1e9 + 0.0;
}

/// Changes the formula and shows the new set whole, since the old view would probably miss it.
fn set_formula(scene: &mut Escape, folding: Folding, power: u64) {
    if (folding, power) == (scene.folding, scene.power) {
        return;
    }
    if folding != scene.folding && scene.c.is_none() {
        // The Burning Ship is conventionally mirrored, so that it looks like a ship.
        scene.view.orientation.is_mirrored = folding == Folding::Ship;
    }
    (scene.folding, scene.power) = (folding, power);
    scene.follow_formula(&[]);
    scene.view = scene.whole(scene.c.clone()).view;
}

/// Goes to the Julia set of the centre, or back to where this Julia set's c lies.
fn flip(scene: &mut Escape, context: &ActionContext<'_>) -> Result<(), SceneError> {
    let Some(c) = &scene.c else {
        *scene = scene.whole(Some(scene.view.center.clone()));
        return scene.validate(&[]);
    };
    let left = context
        .counterpart
        .and_then(|counterpart| counterpart.subject().downcast::<Escape>())
        .filter(|counterpart| counterpart.c.is_none() && counterpart.formula() == scene.formula());
    let near = left.map_or_else(
        || View { radius: (WHOLE / 8.0).into(), ..scene.view.clone() },
        |left| left.view.clone(),
    );
    *scene = Escape {
        view: View { center: c.clone(), ..near },
        iterations: left.and_then(|left| left.iterations),
        points: Escape::mandelbrot().points,
        ..scene.whole(None)
    };
    Ok(())
}

/// Moves c by a step that shrinks as the view is zoomed in.
fn steer(scene: &mut Escape, direction: Direction, step_size: StepSize) {
    let share = if step_size == StepSize::Fine { 1.0 / 5000.0 } else { 1.0 / 250.0 };
    let radius =
        if scene.view.radius.to_f64() > WHOLE { FloatExp::from(WHOLE) } else { scene.view.radius };
    let (step, unit) = (Decimal::from_float_exp(radius * share, 1), direction.unit());
    if let Some(c) = &mut scene.c {
        *c = ExactPoint { x: &c.x + &(&step * unit.x), y: &c.y - &(&step * unit.y) };
    }
}
