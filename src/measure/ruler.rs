//! Richardson's divider method: walking a curve with a ruler of length s takes about s^−D steps.

use rayon::prelude::*;

use super::scaling::Scaling;
use super::{
    Adjustment, Caveat, Findings, FitRange, Method, PointSet, Reason, Unmeasurable, outliers,
};
use crate::base::Progress;
use crate::base::statistics::quantiles;
use crate::picture::{self, Bounds, Point};

/// The counts are means over this many starts, each walked both ways.
const STARTS: usize = 6;
/// A curve needs this many segments to be measured at all.
const MIN_SIDES: usize = 16;
/// The fitted ruler lengths run from this many median segments to this fraction of the width.
const SIDES_PER_RULER: f64 = 3.0;
const WIDEST: f64 = 1.0 / 8.0;
/// A shorter ruler than this fraction of the width is never used, which bounds the work.
const SHORTEST: f64 = 1.0 / 8192.0;
/// The method's error on curves of known dimension, which is the interval's least half-width.
const METHOD_ERROR: f64 = 0.02;

/// A side this many times as long as the median, and as long as the widest ruler, is a jump.
const JUMP: f64 = 100.0;

/// Walks the curve in steps of `length`, and calls `stop` at each point reached. Returns the number
/// of steps, including a fractional last one.
pub fn walk(
    mut points: impl Iterator<Item = Point>,
    length: f64,
    mut stop: impl FnMut(Point),
) -> f64 {
    let Some(start) = points.next() else { return 0.0 };
    let mut foot = Point::zeros();
    let mut from = Point::zeros();
    let mut steps = 0.0;
    stop(start);
    // Work relative to the start. Far from the origin, a short step could round to nothing, and the
    // walk would never end.
    for to in points.map(|point| point - start) {
        while (to - foot).norm_squared() >= length * length {
            let along = to - from;
            let away = from - foot;
            let (a, b) = (along.norm_squared(), along.dot(&away));
            foot = from
                + along
                    * ((-b
                        + (b * b - a * (away.norm_squared() - length * length)).max(0.0).sqrt())
                        / a);
            from = foot;
            steps += 1.0;
            stop(start + foot);
        }
        from = to;
    }
    steps + (from - foot).norm() / length
}

fn mean_steps(curve: &[Point], length: f64) -> f64 {
    let count = |start: usize| {
        let (before, after) = (&curve[..=start], &curve[start..]);
        walk(after.iter().copied(), length, drop) + walk(before.iter().rev().copied(), length, drop)
    };
    (0..STARTS).map(|start| count(start * (curve.len() - 1) / (STARTS - 1))).sum::<f64>()
        / STARTS as f64
}

/// The error that comes from knowing a rough curve by only this many sides. A mapmaker smooths a
/// coast as well as thinning its points, so this is more than their sampling error.
pub(super) fn coarseness_error(sides: usize) -> f64 {
    1.2 / (sides as f64).sqrt()
}

/// The curve without its far points, cut wherever it jumps.
fn mended(curve: &[Point], findings: &mut Findings) -> Vec<Vec<Point>> {
    let far = outliers::far_points(&PointSet::of_vertices(&[curve.to_vec()]).columns);
    findings.adjustments.extend((!far.is_empty()).then_some(Adjustment::FarPoints(far.len())));
    let curve: Vec<Point> =
        (0..curve.len()).filter(|at| far.binary_search(at).is_err()).map(|at| curve[at]).collect();
    let [median] = quantiles(picture::sides(&curve).filter(|&side| side > 0.0), [0.5]);
    let longest = (JUMP * median).max(WIDEST * Bounds::around(curve.iter().copied()).size().max());
    let pieces: Vec<Vec<Point>> =
        curve.chunk_by(|a, b| (b - a).norm() <= longest).map(<[Point]>::to_vec).collect();
    // Very many long sides are the curve's own.
    if pieces.len() * MIN_SIDES * MIN_SIDES > curve.len() {
        return vec![curve];
    }
    findings.adjustments.extend((pieces.len() > 1).then_some(Adjustment::Jumps(pieces.len() - 1)));
    pieces
}

/// The divider dimension of a polyline. A range to fit is of rulers, in the curve's unit.
pub(super) fn estimate(
    curve: &[Point],
    method: &Method,
    findings: &mut Findings,
    progress: Progress<'_>,
) -> Result<Scaling, Unmeasurable> {
    let pieces = if method.mends() && curve.len() > MIN_SIDES {
        mended(curve, findings)
    } else {
        vec![curve.to_vec()]
    };
    let mut sides: Vec<f64> =
        pieces.iter().flat_map(|piece| picture::sides(piece)).filter(|&side| side > 0.0).collect();
    if sides.len() < MIN_SIDES {
        return Err(Unmeasurable::TooFewSides { sides: sides.len(), needed: MIN_SIDES });
    }
    let widths = pieces.iter().map(|piece| Bounds::around(piece.iter().copied()).size().max());
    let width = widths.fold(0.0, f64::max);
    let whole = sides.iter().sum::<f64>();
    let middle = sides.len() / 2;
    let median =
        sides.select_nth_unstable_by(middle, f64::total_cmp).1.max(whole / middle as f64 / 8.0);
    if !(1e-100..1e100).contains(&width) {
        return Err(Unmeasurable::CurveSizeOutOfRange);
    }
    let finest = (width * SHORTEST).max(whole / 1e7);
    let (shortest, longest, lengths): (f64, f64, Vec<f64>) = if let Some(fit) = method.fit {
        let (from, to) = (fit.from.max(finest), fit.to.min(width));
        if from >= to {
            return Err(Unmeasurable::FitOutOfRange { least: finest, most: width });
        }
        let steps = (3.0 * (to / from).log2()).round().max(2.0);
        (
            from,
            to,
            (0..=steps as u32).map(|at| from * (to / from).powf(f64::from(at) / steps)).collect(),
        )
    } else {
        let shortest = (SIDES_PER_RULER * median).min(width * WIDEST / 4.0).max(finest);
        let lengths = (3..60).rev().map(|third| width * (-f64::from(third) / 3.0).exp2());
        (shortest, width * WIDEST, lengths.filter(|&length| length >= shortest / 2.1).collect())
    };
    let walks = progress.tasks(lengths.len());
    let count = |&length: &f64| {
        let steps: f64 = pieces.iter().map(|piece| mean_steps(piece, length)).sum();
        walks.finish_one().map(|()| [length, steps])
    };
    let scales: Vec<[f64; 2]> = lengths.par_iter().map(count).collect::<Result<_, _>>()?;
    let fitted = FitRange { from: shortest, to: longest }
        .among(&scales)
        .map_err(|_| Unmeasurable::TooFewScales)?;
    let in_long_sides: f64 = sides.iter().filter(|&&side| side > longest / 4.0).sum();
    if 2.0 * in_long_sides > whole && whole > 8.0 * width {
        findings.withhold(Reason::Zigzag);
    } else if median > shortest / 1.5 {
        findings.caveats.push(Caveat::CoarseLines);
    }
    Scaling::dimension(
        &scales,
        fitted,
        METHOD_ERROR.hypot(coarseness_error(sides.len())),
        method,
        findings,
    )
}
