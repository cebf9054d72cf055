//! What each verb does to an escape-time scene.

use super::{
    C, COLORING, Escape, EscapeMethod, FORMULA, INSIDE, ITERATIONS, METHOD, POINTS, POWER, WHOLE,
};
use crate::base::{Decimal, FloatExp, Sign};
use crate::fractal::escape::Folding;
use crate::picture::{ExactPoint, View};
use crate::scene::setting::SettingType;
use crate::scene::{ActionContext, Direction, SceneAction, SceneError, StepSize, planar};

const TURN_DEGREES: f64 = 15.0;

pub fn perform(
    scene: &mut Escape,
    action: SceneAction,
    context: &ActionContext<'_>,
) -> Result<(), SceneError> {
    let orientation = &mut scene.view.orientation;
    match (action, scene.method) {
        (SceneAction::Zoom(way), _) => scene.view = planar::zoomed(&scene.view, way)?,
        (SceneAction::Dial(way), EscapeMethod::Escape) => {
            let limit = scene
                .iterations
                .or(context.stats.iterations.filter(|_| context.stats.is_automatic).map(u64::from))
                .unwrap_or(500);
            scene.iterations = ITERATIONS.turn(&limit, way).or(Some(limit));
        }
        (SceneAction::Dial(way), EscapeMethod::Backward) => {
            scene.points = POINTS.turn(&scene.points, way).unwrap_or(scene.points);
        }
        (SceneAction::Rewind, EscapeMethod::Escape) => scene.iterations = None,
        (SceneAction::Rewind, EscapeMethod::Backward) => scene.points = 0,
        (SceneAction::Flip, _) => *scene = flipped(scene, context)?,
        (SceneAction::Steer(heading, step_size), _) => {
            scene.c = scene
                .c
                .as_ref()
                .map(|c| steered(c, &scene.view, heading, step_size))
                .transpose()?;
        }
        (SceneAction::Method, _) => scene.method = METHOD.next(scene.method, Sign::Plus),
        (SceneAction::Coloring, _) => scene.coloring = COLORING.next(scene.coloring, Sign::Plus),
        (SceneAction::Inside, _) => scene.inside = INSIDE.next(scene.inside, Sign::Plus),
        (SceneAction::Compare, _) => scene.inset = !scene.inset,
        (SceneAction::Orbit, _) => scene.orbit = !scene.orbit,
        (SceneAction::Mirror, _) => orientation.is_mirrored = !orientation.is_mirrored,
        (SceneAction::Rotate(way), _) => {
            let turn = TURN_DEGREES
                * f64::from(if orientation.is_mirrored { -way.unit() } else { way.unit() });
            orientation.degrees =
                (((orientation.degrees + turn) % 360.0 * 1e9).round() / 1e9) + 0.0;
        }
        (SceneAction::Tune(way), _) => {
            reformulate(scene, scene.folding, POWER.turn(&scene.power, way).unwrap_or(scene.power));
        }
        (SceneAction::Formula, _) => {
            reformulate(scene, FORMULA.next(scene.folding, Sign::Plus), scene.power);
        }
        _ => {}
    }
    Ok(())
}

/// A close view of one set would show nothing of another, so the new one is shown whole.
fn reformulate(scene: &mut Escape, folding: Folding, power: u64) {
    if (folding, power) == (scene.folding, scene.power) {
        return;
    }
    if folding != scene.folding && scene.c.is_none() {
        // The ship floats only upside down.
        scene.view.orientation.is_mirrored = folding == Folding::Ship;
    }
    (scene.folding, scene.power) = (folding, power);
    scene.view = scene.whole(scene.c.clone()).view;
}

fn flipped(scene: &Escape, context: &ActionContext<'_>) -> Result<Escape, SceneError> {
    let Some(c) = &scene.c else {
        return Ok(scene.whole(Some(checked(scene.view.center.clone())?)));
    };
    let left = context
        .twin
        .and_then(|twin| twin.as_kind::<Escape>())
        .filter(|twin| twin.c.is_none() && twin.formula() == scene.formula());
    let near = left.map_or_else(
        || View { radius: (WHOLE / 8.0).into(), ..scene.view.clone() },
        |left| left.view.clone(),
    );
    Ok(Escape {
        view: View { center: c.clone(), ..near },
        iterations: left.and_then(|left| left.iterations),
        points: Escape::mandelbrot().points,
        ..scene.whole(None)
    })
}

/// The closer one looks, the less c moves.
fn steered(
    c: &ExactPoint,
    view: &View,
    heading: Direction,
    step_size: StepSize,
) -> Result<ExactPoint, SceneError> {
    let share = if step_size == StepSize::Fine { 1.0 / 5000.0 } else { 1.0 / 250.0 };
    let radius = if view.radius.to_f64() > WHOLE { FloatExp::from(WHOLE) } else { view.radius };
    let (step, unit) = (Decimal::from_float_exp(radius * share, 1), heading.unit());
    checked(ExactPoint { x: &c.x + &(&step * unit.x), y: &c.y - &(&step * unit.y) })
}

fn checked(c: ExactPoint) -> Result<ExactPoint, SceneError> {
    let is_near = c.to_point().amax() <= C.furthest;
    if is_near { Ok(c) } else { Err(SceneError::new(format!("c must be {}.", C.accepts()))) }
}
