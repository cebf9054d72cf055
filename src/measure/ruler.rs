//! Richardson's divider method: walking a curve with a ruler of length s takes about s^−D steps.

use rayon::prelude::*;

use super::scaling::Scaling;
use super::{FitRange, Unmeasurable};
use crate::base::Progress;
use crate::picture::{self, Bounds, Point};

/// The counts are means over this many starts, each walked both ways.
const STARTS: usize = 6;
/// A curve needs this many segments to be measured at all.
const MIN_SIDES: usize = 16;
/// The fitted ruler lengths run from this many median segments to this fraction of the width.
const SIDES_PER_RULER: f64 = 3.0;
const WIDEST: f64 = 1.0 / 8.0;
/// A shorter ruler than this share of the width is never used, which bounds the work.
const SHORTEST: f64 = 1.0 / 8192.0;
/// The method's error on curves of known dimension, which is the interval's least half-width.
const METHOD_ERROR: f64 = 0.02;

/// Walks the curve in steps of `length`, and calls `stop` at each point reached. Returns the number
/// of steps, including a fractional last one.
pub fn walk(
    mut points: impl Iterator<Item = Point>,
    length: f64,
    mut stop: impl FnMut(Point),
) -> f64 {
    let Some(start) = points.next() else { return 0.0 };
    let (mut foot, mut from, mut steps) = (Point::zeros(), Point::zeros(), 0.0);
    stop(start);
    // Work relative to the start. Far from the origin, a short step could round to nothing, and the
    // walk would never end.
    for to in points.map(|point| point - start) {
        while (to - foot).norm_squared() >= length * length {
            let (along, away) = (to - from, from - foot);
            let (a, b) = (along.norm_squared(), along.dot(&away));
            foot = from
                + along
                    * ((-b
                        + (b * b - a * (away.norm_squared() - length * length)).max(0.0).sqrt())
                        / a);
            (from, steps) = (foot, steps + 1.0);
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

/// The divider dimension of a polyline. `fit` is a range of rulers, in the curve's unit.
pub fn dimension(
    curve: &[Point],
    fit: Option<FitRange>,
    progress: Progress<'_>,
) -> Result<Scaling, Unmeasurable> {
    let mut sides: Vec<f64> = picture::sides(curve).filter(|&side| side > 0.0).collect();
    if sides.len() < MIN_SIDES {
        return Err(Unmeasurable::TooFewSides { sides: sides.len(), needed: MIN_SIDES });
    }
    let (width, whole, middle) = (
        Bounds::around(curve.iter().copied()).size().max(),
        sides.iter().sum::<f64>(),
        sides.len() / 2,
    );
    let median =
        sides.select_nth_unstable_by(middle, f64::total_cmp).1.max(whole / middle as f64 / 8.0);
    if !(1e-100..1e100).contains(&width) {
        return Err(Unmeasurable::CurveSizeOutOfRange);
    }
    let finest = (width * SHORTEST).max(whole / 1e7);
    let (shortest, longest, lengths): (f64, f64, Vec<f64>) = if let Some(fit) = fit {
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
        let steps = mean_steps(curve, length);
        walks.finish_one().map(|()| [length, steps])
    };
    let scales: Vec<[f64; 2]> = lengths.par_iter().map(count).collect::<Result<_, _>>()?;
    let fitted = FitRange { from: shortest, to: longest }
        .among(&scales)
        .map_err(|_| Unmeasurable::TooFewScales)?;
    let mut scaling =
        Scaling::dimension(scales, fitted, METHOD_ERROR.hypot(coarseness_error(sides.len())))?;
    scaling.warnings.extend(fit.and_then(|fit| fit.shortfall(scaling.fitted_sizes())));
    if sides.iter().any(|&side| side > (width * WIDEST).max(100.0 * median)) {
        scaling.warnings.push(
            "the curve jumps far in one step, as if it were several. The ruler walked that too."
                .to_owned(),
        );
    }
    if median > shortest / 1.5 {
        scaling.warnings.push("the curve's own sides are as long as the rulers, so D reads too near 1. It has too few points, or its rows are out of order. --fit A-B can take longer rulers.".to_owned());
    }
    Ok(scaling)
}
