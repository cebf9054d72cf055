//! The animations: the autopilot, which zooms towards detail, and the cycling of colours.

use nalgebra::Matrix2;

use super::EscapeKind;
use super::dive_state::DiveState;
use super::plane::{EscapeAnimation, WHOLE};
use super::samples::SampleKey;
use super::shade::{ON_THE_EDGE, Shade};
use super::shading::Shading;
use crate::base::{Cancel, Cancelled, Decimal};
use crate::fractal::escape::{EscapeSystem, PlaneSampler, Tracking, complex};
use crate::picture::{ExactPoint, Frame, Grid, Orientation, Point, View, pixel_center};
use crate::scene::{ActionContext, Tick, TickResult, planar};

/// Each tick multiplies the radius by this while no detail is in view.
const ZOOM_OUT: f64 = 1.25;
/// The share of the way to the target, and to the right stretch, that one tick moves.
const PAN_SHARE: f64 = 0.14;
const STRETCH_SHARE: f64 = 0.06;
/// Zooming pauses while the target is further from the centre than this fraction of the radius.
const NEAR: f64 = 0.45;
/// The autopilot looks at about this many rows.
const TARGET_ROWS: usize = 72;
/// It avoids positions on the ramp past this, where orbits take ever longer.
const LATE: f32 = 0.67;
const LATE_WHEN_FOLDED: f32 = 0.42;
/// Coloured by the exponent, chaos lies below this position.
const CHAOS: f32 = 0.4;
/// Neighbours whose positions differ by this much have an edge between them.
const JUMP: f32 = 0.04;
/// It leaves detail alone that is squashed by less than this.
const NEGLIGIBLE_STRETCH: f64 = 1.3;
/// The share of a cycle that one tick shifts the colours by.
const CYCLE_STEP: f64 = 0.008;

pub fn tick(scene: &mut dyn EscapeKind, context: &ActionContext<'_>) -> TickResult {
    let plane = scene.plane_mut();
    match plane.animation {
        EscapeAnimation::Cycle => plane.scheme.shift(CYCLE_STEP),
        EscapeAnimation::Dive => {
            let mut dive_state = plane
                .dive_state()
                .cloned()
                .unwrap_or_else(|| DiveState::new(&plane.view, context.stats));
            dive_state.update(context.stats);
            plane.view = planar::check_limits(dived(&plane.view, dive_state.waypoint(), context))?;
            dive_state.view = plane.view.clone();
            plane.kept_dive_state.0 = Some(dive_state);
            scene.check_frame(context.frame)?;
        }
    }
    Ok(Some(Tick::after(Tick::FRAME)))
}

pub fn is_diving(scene: &dyn EscapeKind) -> bool {
    scene.plane().animation == EscapeAnimation::Dive
}

/// See `Animation::zoom_start`.
pub fn zoom_start(scene: &dyn EscapeKind) -> Option<View> {
    let whole = scene.whole_view();
    (is_diving(scene) && (whole.radius / scene.plane().view.radius).log10() > 0.5).then_some(whole)
}

/// The view one tick further towards the waypoint, or else towards detail.
fn dived(view: &View, waypoint: Option<&View>, context: &ActionContext<'_>) -> View {
    let frame = context.frame;
    let detail = context.stats.target.map(|at| at.component_mul(&frame.middle()));
    let Some(at) = waypoint.map(|waypoint| waypoint.pixels_from(view, frame)).or(detail) else {
        let radius =
            if view.radius.to_f64() < 4.0 * WHOLE { view.radius * ZOOM_OUT } else { view.radius };
        // Far from the set, move towards the origin to find it.
        let shrunk = |along: &Decimal| Decimal::from_float_exp(along.to_float_exp() * 0.8, 6);
        let center = if radius == view.radius {
            ExactPoint { x: shrunk(&view.center.x), y: shrunk(&view.center.y) }
        } else {
            view.center.clone()
        };
        return View { center, radius: radius.rounded(4), ..*view };
    };
    let is_near = at.norm() < NEAR * frame.shorter_side() / 2.0;
    let radius = (view.radius * if is_near { Tick::DIVE_ZOOM } else { 1.0 }).rounded(4);
    let orientation = context
        .stats
        .orientation
        .map_or(view.orientation, |goal| view.orientation.towards(goal, STRETCH_SHARE));
    View { radius, orientation, ..view.moved(at * PAN_SHARE, frame) }
}

/// The autopilot's target, in the units of `RenderStats::target`. It prefers boundary pixels with
/// some open space and no interior nearby: iteration counts are unbounded next to the interior, and
/// dense boundary looks uniform.
pub fn target(shades: &Grid<Shade>, sample_key: &SampleKey) -> Option<Point> {
    let frame = sample_key.frame;
    // In a picture of real pixels, each block is judged by its pixel nearest to the set.
    let shorter = frame.height.min(frame.width);
    let side = if frame.has_smooth_lines() { (shorter / TARGET_ROWS).max(1) } else { 1 };
    let blocks = Grid::from_par_fn(frame.width / side, frame.height / side, |x, y| {
        let nearest = shades.block(x, y, side).max_by(|a, b| a.nearness().total_cmp(&b.nearness()));
        *nearest.unwrap_or(&Shade::UNKNOWN)
    });
    let peak = |score: &(dyn Fn(usize, usize) -> f32 + Sync)| {
        nearest_peak(&Grid::from_par_fn(blocks.width(), blocks.height(), score))
    };
    // Numbered colours come without distances, and a formula that jumps has edges where no distance is small.
    let may_jump = matches!(sample_key.system, EscapeSystem::Code(_))
        || matches!(sample_key.shading, Shading::Indexed(..));
    let late = if sample_key.shading == Shading::Folded { LATE_WHEN_FOLDED } else { LATE };
    let pixels = peak(&|x, y| match sample_key.shading {
        Shading::Exponent => island(&blocks, x, y),
        _ => score(&blocks, x, y, late),
    })
    .or_else(|| may_jump.then(|| peak(&|x, y| jumps(&blocks, x, y)))?)?;
    Some((pixels * side as f64).component_div(&frame.middle()))
}

/// How much a block is a small island of order in chaos, which grows into a new shape. Along a band of
/// order there is nothing more to see, and chaos alone is noise at any depth.
fn island(blocks: &Grid<Shade>, x: usize, y: usize) -> f32 {
    let ordered = |from: isize, to: isize| {
        let square = (from..=to).flat_map(|down| (from..=to).map(move |right| (right, down)));
        let shades = square.map(|(right, down)| blocks.get(x as isize + right, y as isize + down));
        shades.filter(|shade| shade.is_none_or(|shade| shade.position() > CHAOS)).count() as f32
    };
    if ordered(-1, 0) < 4.0 {
        return 0.0;
    }
    let chaos_around = 1.0 - (ordered(-5, 5) - ordered(-3, 3)) / (11.0 * 11.0 - 7.0 * 7.0);
    ordered(-2, 2) * chaos_around.powi(16)
}

/// How many of its neighbours a block differs from.
fn jumps(blocks: &Grid<Shade>, x: usize, y: usize) -> f32 {
    let own = blocks[(x, y)];
    let differs =
        |other: &&Shade| other.hues != own.hues || (other.position() - own.position()).abs() > JUMP;
    blocks.around(x, y, 1).filter(differs).count() as f32
}

fn score(blocks: &Grid<Shade>, x: usize, y: usize, late: f32) -> f32 {
    let shade = blocks[(x, y)];
    if shade.outside() == 0.0 || shade.nearness() < ON_THE_EDGE {
        return 0.0;
    }
    let (mut edge, mut outside, mut all) = (0.0, 0.0, 0.0);
    for other in blocks.around(x, y, 3) {
        edge += f32::from(other.nearness() >= ON_THE_EDGE);
        (outside, all) = (outside + other.outside(), all + 1.0);
    }
    let (edge, lateness) = (edge / all, (shade.position() - late).max(0.0));
    shade.nearness().powi(3) * edge * (1.25 - edge) * (outside / all).powi(8)
        / (1.0 + 150.0 * lateness * lateness)
}

/// The best point to dive towards, in pixels from the centre. Points near the centre are preferred,
/// so that the dive keeps its course, and so that a pan can steer it.
fn nearest_peak(score: &Grid<f32>) -> Option<Point> {
    let middle = Point::new(score.width() as f64, score.height() as f64) / 2.0;
    let places = score
        .rows()
        .enumerate()
        .flat_map(|(y, row)| row.iter().enumerate().map(move |(x, &score)| (x, y, score)));
    let scored = places.filter(|&(.., score)| score > 0.0).map(|(x, y, score)| {
        let at = pixel_center(x, y) - middle;
        (f64::from(score) / (1.0 + (at.norm() / (0.3 * middle.min())).powi(2)), at)
    });
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, at)| at)
}

/// The orientation in which the detail round the centre has its own shape, if this view's is far
/// from that. A fold squashes the plane early in an orbit, and alike for all points of a deep view,
/// so the mean of `JᵀJ` over their Jacobians J measures it.
pub fn unsquashed(
    view: &View,
    frame: Frame,
    sampler: &PlaneSampler,
    limit: u32,
    cancel: &Cancel,
) -> Result<Option<Orientation>, Cancelled> {
    const SIDE: u32 = 12;
    if sampler.power().is_none() || sampler.is_polynomial() {
        return Ok(None);
    }
    let (axes, offsets) = (view.orientation.axes(), view.offsets(frame));
    let along = |index: u32| (f64::from(index) + 0.37) / f64::from(SIDE) + 0.5;
    let points = (0..SIDE * SIDE).map(|at| {
        complex(offsets(
            frame.middle().component_mul(&Point::new(along(at % SIDE), along(at / SIDE))),
        ))
    });
    let mut workspace = sampler.workspace(Tracking::Distance, None);
    let shapes = workspace.trace(points, limit, cancel)?.iter().filter_map(|result| {
        let steps = result.escape()?.jacobian()? * axes;
        let shape = steps / steps.amax();
        Some(shape.tr_mul(&shape) / shape.norm_squared()).filter(|shape| shape.sum().is_finite())
    });
    let Some(root) = shapes.sum::<Matrix2<f64>>().cholesky().map(|factors| factors.l().transpose())
    else {
        return Ok(None);
    };
    let goal = view.orientation.undoing(root * view.orientation.inverse_axes());
    Ok((Orientation::along(root).stretch > NEGLIGIBLE_STRETCH).then_some(goal))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_island_of_order_draws_the_dive_past_a_band_and_past_noise() {
        let blocks = Grid::from_par_fn(60, 40, |x, y| {
            let is_band = (29..32).contains(&x);
            let is_noise = x < 29 && (x * 7 + y * y) % 5 < 2;
            let is_island = x.abs_diff(45) <= 2 && y.abs_diff(12) <= 2;
            Shade::of_means(if is_band || is_noise || is_island { 0.7 } else { 0.1 }, 0.5, 1.0)
        });
        let scores = Grid::from_par_fn(60, 40, |x, y| island(&blocks, x, y));
        let island_center = Point::new(45.5 - 30.0, 12.5 - 20.0);
        assert!((nearest_peak(&scores).unwrap() - island_center).norm() < 1.5);
    }
}
