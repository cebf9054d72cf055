//! Finds in a picture what the autopilot steers by: the detail to head for, and its true shape.

use nalgebra::Matrix2;

use super::Averaging;
use super::average::{ON_THE_EDGE, PixelAverage};
use super::coloring::Coloring;
use super::sample_key::SampleKey;
use super::samples::Tracer;
use crate::base::Cancelled;
use crate::fractal::escape::{EscapeSystem, Tracking, complex};
use crate::picture::{Frame, Grid, Orientation, Point, View, pixel_center};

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

/// The autopilot's target, in the units of `EscapeStats::target`. It prefers boundary pixels with
/// some open space and no interior nearby: iteration counts are unbounded next to the interior, and
/// dense boundary looks uniform.
pub fn find(averages: &Grid<PixelAverage>, sample_key: &SampleKey) -> Option<Point> {
    let frame = sample_key.frame;
    // In a picture of real pixels, each block is judged by its pixel nearest to the set.
    let shorter = frame.height.min(frame.width);
    let side = if frame.has_smooth_lines() { (shorter / TARGET_ROWS).max(1) } else { 1 };
    let blocks = Grid::from_par_fn(frame.width / side, frame.height / side, |x, y| {
        let nearest =
            averages.block(x, y, side).max_by(|a, b| a.nearness().total_cmp(&b.nearness()));
        // Whether the set passes through a pixel depends on that pixel's own size.
        nearest
            .unwrap_or(&PixelAverage::UNKNOWN)
            .with_magnified_nearness(sample_key.nearness_unit as f32)
    });
    let peak = |score: &(dyn Fn(usize, usize) -> f32 + Sync)| {
        nearest_peak(&Grid::from_par_fn(blocks.width(), blocks.height(), score))
    };
    // Numbered colours come without distances, and a formula that jumps has edges where no distance is small.
    let may_jump = matches!(sample_key.system, EscapeSystem::Code(_))
        || sample_key.coloring.abilities().averaging == Averaging::Indices;
    let late = if sample_key.coloring == Coloring::Folded { LATE_WHEN_FOLDED } else { LATE };
    let pixels = peak(&|x, y| match sample_key.coloring {
        Coloring::Exponent => island(&blocks, x, y),
        _ => score(&blocks, x, y, late),
    })
    .or_else(|| may_jump.then(|| peak(&|x, y| jumps(&blocks, x, y)))?)?;
    Some((pixels * side as f64).component_div(&frame.middle()))
}

/// How much a block is a small island of order in chaos, which grows into a new shape. Along a band of
/// order there is nothing more to see, and chaos alone is noise at any depth.
fn island(blocks: &Grid<PixelAverage>, x: usize, y: usize) -> f32 {
    let ordered = |from: isize, to: isize| {
        let square = (from..=to).flat_map(|down| (from..=to).map(move |right| (right, down)));
        let averages =
            square.map(|(right, down)| blocks.get(x as isize + right, y as isize + down));
        averages.filter(|average| average.is_none_or(|average| average.position() > CHAOS)).count()
            as f32
    };
    if ordered(-1, 0) < 4.0 {
        return 0.0;
    }
    let chaos_around = 1.0 - (ordered(-5, 5) - ordered(-3, 3)) / (11.0 * 11.0 - 7.0 * 7.0);
    ordered(-2, 2) * chaos_around.powi(16)
}

/// How many of its neighbours a block differs from.
fn jumps(blocks: &Grid<PixelAverage>, x: usize, y: usize) -> f32 {
    let own = blocks[(x, y)];
    let differs = |other: &&PixelAverage| {
        other.hues != own.hues || (other.position() - own.position()).abs() > JUMP
    };
    blocks.around(x, y, 1).filter(differs).count() as f32
}

fn score(blocks: &Grid<PixelAverage>, x: usize, y: usize, late: f32) -> f32 {
    let average = blocks[(x, y)];
    if average.outside() == 0.0 || average.nearness() < ON_THE_EDGE {
        return 0.0;
    }
    let mut edge = 0.0;
    let mut outside = 0.0;
    let mut all = 0.0;
    for other in blocks.around(x, y, 3) {
        edge += f32::from(other.nearness() >= ON_THE_EDGE);
        outside += other.outside();
        all += 1.0;
    }
    let edge = edge / all;
    let lateness = (average.position() - late).max(0.0);
    average.nearness().powi(3) * edge * (1.25 - edge) * (outside / all).powi(8)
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
pub fn undistorted_orientation(
    view: &View,
    frame: Frame,
    Tracer { sampler, plan, cancel }: Tracer<'_>,
) -> Result<Option<Orientation>, Cancelled> {
    const SIDE: u32 = 12;
    if sampler.power().is_none() || sampler.is_polynomial() {
        return Ok(None);
    }
    let axes = view.orientation.axes();
    let offsets = view.offsets(frame);
    let along = |index: u32| (f64::from(index) + 0.37) / f64::from(SIDE) + 0.5;
    let points = (0..SIDE * SIDE).map(|at| {
        complex(offsets(
            frame.middle().component_mul(&Point::new(along(at % SIDE), along(at / SIDE))),
        ))
    });
    let mut workspace = sampler.workspace(Tracking::Distance, None);
    let shapes = workspace.trace(points, plan.limit, cancel)?.iter().filter_map(|result| {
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
            PixelAverage::of_means(
                if is_band || is_noise || is_island { 0.7 } else { 0.1 },
                0.5,
                1.0,
            )
        });
        let scores = Grid::from_par_fn(60, 40, |x, y| island(&blocks, x, y));
        let island_center = Point::new(45.5 - 30.0, 12.5 - 20.0);
        assert!((nearest_peak(&scores).unwrap() - island_center).norm() < 1.5);
    }
}
