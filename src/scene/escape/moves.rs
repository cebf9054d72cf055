//! What each verb does to an escape-time scene.

use super::{
    C, COLORING, Escape, FORMULA, INSIDE, ITERATIONS, METHOD, Method, POINTS, POWER, WHOLE,
};
use crate::base::{Decimal, Sign, Wide};
use crate::fractal::escape::Folding;
use crate::picture::{Place, View};
use crate::scene::setting::Type;
use crate::scene::{Context, Heading, SceneError, Stride, Verb, planar};

const TURN_DEGREES: f64 = 15.0;

pub fn perform(scene: &mut Escape, verb: Verb, context: &Context<'_>) -> Result<(), SceneError> {
    let orientation = &mut scene.view.orientation;
    match (verb, scene.method) {
        (Verb::Zoom(way), _) => scene.view = planar::zoomed(&scene.view, way)?,
        (Verb::Dial(way), Method::Escape) => {
            let limit = scene
                .iterations
                .or(context
                    .findings
                    .iterations
                    .filter(|_| context.findings.is_automatic)
                    .map(u64::from))
                .unwrap_or(500);
            scene.iterations = ITERATIONS.turn(&limit, way).or(Some(limit));
        }
        (Verb::Dial(way), Method::Backward) => {
            scene.points = POINTS.turn(&scene.points, way).unwrap_or(scene.points);
        }
        (Verb::Rewind, Method::Escape) => scene.iterations = None,
        (Verb::Rewind, Method::Backward) => scene.points = 0,
        (Verb::Flip, _) => *scene = flipped(scene, context)?,
        (Verb::Steer(heading, stride), _) => {
            scene.c =
                scene.c.as_ref().map(|c| steered(c, &scene.view, heading, stride)).transpose()?;
        }
        (Verb::Method, _) => scene.method = METHOD.next(scene.method, Sign::Plus),
        (Verb::Coloring, _) => scene.coloring = COLORING.next(scene.coloring, Sign::Plus),
        (Verb::Inside, _) => scene.inside = INSIDE.next(scene.inside, Sign::Plus),
        (Verb::Compare, _) => scene.inset = !scene.inset,
        (Verb::Orbit, _) => scene.orbit = !scene.orbit,
        (Verb::Mirror, _) => orientation.is_mirrored = !orientation.is_mirrored,
        (Verb::Rotate(way), _) => {
            let turn = TURN_DEGREES
                * f64::from(if orientation.is_mirrored { -way.unit() } else { way.unit() });
            orientation.degrees =
                (((orientation.degrees + turn) % 360.0 * 1e9).round() / 1e9) + 0.0;
        }
        (Verb::Tune(way), _) => {
            reformulate(scene, scene.folding, POWER.turn(&scene.power, way).unwrap_or(scene.power));
        }
        (Verb::Formula, _) => {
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

fn flipped(scene: &Escape, context: &Context<'_>) -> Result<Escape, SceneError> {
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
fn steered(c: &Place, view: &View, heading: Heading, stride: Stride) -> Result<Place, SceneError> {
    let share = if stride == Stride::Fine { 1.0 / 5000.0 } else { 1.0 / 250.0 };
    let radius = if view.radius.to_f64() > WHOLE { Wide::from(WHOLE) } else { view.radius };
    let (step, unit) = (Decimal::from_wide(radius * share, 1), heading.unit());
    checked(Place { x: &c.x + &(&step * unit.x), y: &c.y - &(&step * unit.y) })
}

fn checked(c: Place) -> Result<Place, SceneError> {
    let is_near = c.to_point().amax() <= C.furthest;
    if is_near { Ok(c) } else { Err(SceneError::new(format!("c must be {}.", C.accepts()))) }
}
