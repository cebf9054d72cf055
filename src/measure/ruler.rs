//! Richardson's divider method: walking a curve with a ruler of length s takes about s^−D steps.

use rayon::prelude::*;

use super::scaling::{Scaling, Unmeasurable};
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

/// The divider dimension of a polyline.
pub fn dimension(curve: &[Point], progress: Progress<'_>) -> Result<Scaling, Unmeasurable> {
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
    let shortest =
        (SIDES_PER_RULER * median).min(width * WIDEST / 4.0).max(width * SHORTEST).max(whole / 1e7);
    let lengths: Vec<f64> = (3..60)
        .rev()
        .map(|third| width * (-f64::from(third) / 3.0).exp2())
        .filter(|&length| length >= shortest / 2.1)
        .collect();
    let walks = progress.tasks(lengths.len());
    let count = |&length: &f64| {
        let steps = mean_steps(curve, length);
        walks.finish_one().map(|()| [length, steps])
    };
    let scales: Vec<[f64; 2]> = lengths.par_iter().map(count).collect::<Result<_, _>>()?;
    let fitted = lengths.partition_point(|&length| length < shortest * 0.999)
        ..lengths.partition_point(|&length| length <= width * WIDEST * 1.001);
    let mut scaling =
        Scaling::straight(scales, fitted.start.min(fitted.end)..fitted.end, METHOD_ERROR)?;
    if sides.iter().any(|&side| side > (width * WIDEST).max(100.0 * median)) {
        scaling.warnings.push(
            "the curve jumps far in one step, as if it were several. The ruler walked that too."
                .to_owned(),
        );
    }
    if median > width * WIDEST / 4.0 {
        scaling.warnings.push("the curve's own sides are as long as the rulers: too few points, or rows out of order.".to_owned());
    }
    Ok(scaling)
}
