//! The dimension of a surface. The mean square of its second differences at a distance r is
//! proportional to r²ᴴ, and D = 3 − H. Second differences ignore a tilt, and hold up near H = 1.

mod faults;
mod laws;

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::fit::{LineFit, geometric_sizes, slope_error};
use super::scaling::{Scaling, logarithms};
use super::{Adjustment, Caveat, Findings, Method, Reason, Uncertain, Unmeasurable};
use crate::base::{Cancelled, Progress};
use crate::picture::Grid;

const SHORTEST_SIDE: usize = 16;
/// The default fit spans this factor of distances, if the surface is large enough.
const FITTED_RATIO: usize = 16;
/// The default fit starts where the mean square is this many times that of the rounding errors.
const ABOVE_ROUNDING: f64 = 4.0;
/// With N second differences at a distance r, the logarithm of their mean square has a standard
/// error of about this times r/√N. It and the decay were fitted to simulations.
const SPREAD: f64 = 1.1;
const CORRELATION_DECAY: f64 = 0.7;
const METHOD_ERROR: f64 = 0.015;
/// D must change by this much for two ranges.
const CLEAR_CHANGE: f64 = 0.35;

#[derive(Clone, Debug, PartialEq)]
pub struct SurfaceEstimate {
    /// D, and the mean square of the second differences at each distance in pixels.
    pub scaling: Scaling,
    /// The dimension by differential box counting.
    pub differential_boxes: Option<f64>,
}

/// The second differences in one direction at one distance.
#[derive(Clone, Copy, Default)]
struct Squares {
    sum: f64,
    count: f64,
    largest: f32,
}

impl Squares {
    fn of(before: &[f32], middle: &[f32], after: &[f32]) -> Self {
        let mut squares = Self::default();
        for ((before, middle), after) in before.iter().zip(middle).zip(after) {
            let difference = (before - middle) + (after - middle);
            if !difference.is_nan() {
                squares.sum += f64::from(difference).powi(2);
                squares.count += 1.0;
                squares.largest = squares.largest.max(difference.abs());
            }
        }
        squares
    }

    fn joined(self, other: Self) -> Self {
        let largest = self.largest.max(other.largest);
        Self { sum: self.sum + other.sum, count: self.count + other.count, largest }
    }

    fn mean(self) -> f64 {
        self.sum / self.count
    }
}

/// Along the rows, and down the columns.
fn second_differences(heights: &Grid<f32>, lag: usize) -> [Squares; 2] {
    // Rows much nearer than the distance tell nearly the same.
    let rows = (0..heights.height()).step_by(lag.div_ceil(4));
    rows.fold([Squares::default(); 2], |[along, down], y| {
        let row = heights.row(y);
        let below = (y + 2 * lag < heights.height())
            .then(|| Squares::of(row, heights.row(y + lag), heights.row(y + 2 * lag)));
        [
            along.joined(Squares::of(row, &row[lag..], &row[2 * lag..])),
            down.joined(below.unwrap_or_default()),
        ]
    })
}

/// The step to which the heights were rounded, such as 1 for the greys of a picture.
fn rounding_step(heights: &Grid<f32>) -> f64 {
    let sample = heights.cells().iter().step_by((heights.cells().len() / 200_000) | 1);
    let mut levels: Vec<f32> = sample.copied().filter(|height| !height.is_nan()).collect();
    levels.sort_unstable_by(f32::total_cmp);
    levels.dedup();
    let gaps = levels.windows(2).map(|pair| f64::from(pair[1] - pair[0]));
    // A few levels are terraces or a mask, which no finer height was rounded to.
    if levels.len() < 16 { 0.0 } else { gaps.fold(f64::MAX, f64::min) }
}

/// Measures a height map. A range to fit is of distances in pixels.
pub(super) fn estimate(
    heights: &Grid<f32>,
    method: &Method,
    findings: &mut Findings,
    progress: Progress<'_>,
) -> Result<SurfaceEstimate, Unmeasurable> {
    let (width, height) = (heights.width(), heights.height());
    let side = width.min(height);
    if side < SHORTEST_SIDE {
        return Err(Unmeasurable::SurfaceTooSmall { width, height, needed: SHORTEST_SIDE });
    }
    let heights =
        &*if method.mends() { faults::mended(heights, findings) } else { Cow::Borrowed(heights) };
    let mut lags = geometric_sizes(1, side / 4, 2);
    if let Some(range) = method.fit {
        let (from, to) = range.whole(1, (side - 1) / 2)?;
        lags.retain(|lag| !(from..=to).contains(lag));
        lags.extend(geometric_sizes(from, to, 4));
        lags.sort_unstable();
    }
    let lines = if method.mends() { faults::scan_lines(heights) } else { None };
    findings.adjustments.extend(lines.map(|_| Adjustment::ScanLines));
    let done = progress.tasks(lags.len() + 1);
    let at = |&lag: &usize| {
        let squares = second_differences(heights, lag);
        done.finish_one().map(|()| (lag as f64, lines.map_or(squares, |axis| [squares[axis]; 2])))
    };
    let (found, differential_boxes) = rayon::join(
        || lags.par_iter().map(at).collect::<Result<Vec<_>, Cancelled>>(),
        || differential_box_dimension(heights),
    );
    let mut found = found?;
    let step = rounding_step(heights);
    let both = |[along, down]: [Squares; 2]| along.joined(down);
    found.retain(|(_, squares)| both(*squares).mean() > 0.0);
    let largest = heights.cells().iter().fold(0.0, |most: f32, height| most.max(height.abs()));
    if found.iter().all(|(_, squares)| both(*squares).largest <= 8.0 * f32::EPSILON * largest) {
        return Err(Unmeasurable::FlatSurface);
    }
    // Sheppard's correction: rounding adds a variance of step²/12 to each of the terms 1, −2 and 1.
    let rounding = step * step / 2.0;
    let clear =
        found.iter().position(|(_, squares)| both(*squares).mean() > ABOVE_ROUNDING * rounding);
    let corrected = |mean: f64| (mean - rounding).max(mean / 2.0);
    let scales: Vec<[f64; 2]> =
        found.iter().map(|(lag, squares)| [*lag, corrected(both(*squares).mean())]).collect();
    let fitted = if let Some(range) = method.fit {
        range.among(&scales)?
    } else {
        let start = clear.unwrap_or(0).min(scales.len().saturating_sub(3));
        let longest = (FITTED_RATIO as f64 * scales[start][0]).min(side as f64 / 16.0);
        start..scales.partition_point(|scale| scale[0] <= longest).max(start + 3).min(scales.len())
    };
    findings.caveats.extend(
        clear.is_none_or(|clear| clear > fitted.start).then_some(Caveat::CoarseHeights(step)),
    );
    let present = heights.cells().iter().filter(|height| !height.is_nan()).count() as f64;
    let present = if lines.is_some() { present / 2.0 } else { present };
    let (mut scaling, sampling) = fit(&scales, fitted, (present, side), method, findings)?;
    if let Some([along, down]) = anisotropy(sampling, &found[scaling.fitted.clone()]) {
        findings.caveats.push(Caveat::Anisotropy { along, down });
        let apart = if method.models() { (along - down) / 2.0 } else { 0.0 };
        scaling.estimate = scaling
            .estimate
            .covering([-apart, apart].map(|by| scaling.estimate.value + by))
            .clamped(2.0, 3.0);
    }
    Ok(SurfaceEstimate { scaling, differential_boxes })
}

/// Fits the mean squares of a surface of so many heights, with this shorter side. Also gives the half-width
/// that sampling alone would give the interval.
fn fit(
    scales: &[[f64; 2]],
    fitted: Range<usize>,
    (present, side): (f64, usize),
    method: &Method,
    findings: &mut Findings,
) -> Result<(Scaling, f64), Unmeasurable> {
    let error = |lag: f64| SPREAD * lag / present.sqrt();
    let plain = |fitted: Range<usize>| {
        let (sizes, errors): (Vec<f64>, Vec<f64>) =
            scales[fitted.clone()].iter().map(|&[lag, _]| (lag, error(lag))).unzip();
        let sampling = 1.96 * slope_error(&sizes, &errors, CORRELATION_DECAY) / 2.0;
        let mut scaling = Scaling::fit(scales.to_vec(), fitted, |slope| 3.0 - slope / 2.0)?;
        let half_width = sampling.max(scaling.scatter() / 2.0).hypot(METHOD_ERROR);
        scaling.estimate = Uncertain::new(scaling.estimate.value, half_width);
        Ok::<_, Unmeasurable>((scaling, sampling))
    };
    let (mut scaling, mut sampling) = plain(fitted.clone())?;
    // A further parameter needs a further octave.
    let longest = (2.0 * scaling.fitted_sizes()[1]).min(side as f64 / 6.0);
    let longer = fitted.start..scales.partition_point(|scale| scale[0] <= longest).max(fitted.end);
    let covariance =
        |a: f64, b: f64| error(a) * error(b) * (a.min(b) / a.max(b)).powf(CORRELATION_DECAY);
    let better = (method.models() && longer.len() >= 6)
        .then(|| laws::better_law(&scales[longer.clone()], covariance));
    if let Some(laws::BetterLaw { hurst, adjustment, curve }) = better.flatten() {
        (scaling, sampling) = plain(longer)?;
        findings.adjust(adjustment);
        let [up, down] = hurst.interval.map(|end| (end - hurst.value).hypot(2.0 * METHOD_ERROR));
        let value = 3.0 - hurst.value;
        scaling.estimate = Uncertain { value, interval: [value - down, value + up] };
        scaling.law = curve;
    } else {
        scaling.judge(CLEAR_CHANGE, |part| Some(plain(part).ok()?.0.estimate), method, findings);
        if scaling.estimate.interval[1] < 2.0 && findings.verdict.ranges().is_empty() {
            findings.withhold(Reason::SmoothSurface);
        }
        findings.caveats.extend((scaling.estimate.value > 2.97).then_some(Caveat::WhiteSurface));
    }
    scaling.estimate = scaling.estimate.clamped(2.0, 3.0);
    Ok((scaling, sampling))
}

/// The dimensions along the rows and down the columns, if they differ.
fn anisotropy(sampling: f64, fitted: &[(f64, [Squares; 2])]) -> Option<[f64; 2]> {
    let towards = |axis: usize| {
        let scales: Vec<[f64; 2]> =
            fitted.iter().map(|(lag, squares)| [*lag, squares[axis].mean()]).collect();
        LineFit::through(&logarithms(&scales)).map(|line| 3.0 - line.slope / 2.0)
    };
    let along = towards(0)?;
    let down = towards(1)?;
    ((along - down).abs() > (3.0 * sampling).max(0.15)).then_some([along, down])
}

/// Sarkar and Chaudhuri's method. The heights are scaled so that the surface fills a cube, and each
/// column of boxes counts from its lowest to its highest height. The sizes are powers of two.
fn differential_box_dimension(heights: &Grid<f32>) -> Option<f64> {
    let wider = |a: [f32; 2], b: [f32; 2]| [a[0].min(b[0]), a[1].max(b[1])];
    let halved = |width: usize, height: usize, at: &(dyn Fn(usize, usize) -> [f32; 2] + Sync)| {
        Grid::from_par_fn(width / 2, height / 2, |x, y| {
            let [top, bottom] = [2 * y, 2 * y + 1].map(|y| wider(at(2 * x, y), at(2 * x + 1, y)));
            wider(top, bottom)
        })
    };
    let mut ranges = halved(heights.width(), heights.height(), &|x, y| [heights[(x, y)]; 2]);
    let [low, high] = ranges.cells().iter().copied().reduce(wider)?.map(f64::from);
    let side = heights.width().min(heights.height());
    let mut scales = Vec::new();
    for size in (1..).map(|power| 1 << power).take_while(|size| 2 * size <= side) {
        let level = |height: f32| {
            let boxes = side as f64 / size as f64;
            ((f64::from(height) - low) / (high - low) * boxes).min(boxes - 1e-9).floor()
        };
        let known = ranges.cells().iter().filter(|range| !range[0].is_nan());
        let (boxes, columns) = known.fold((0.0, 0.0), |(boxes, columns), range| {
            (boxes + level(range[1]) - level(range[0]) + 1.0, columns + 1.0)
        });
        scales.push([size as f64, boxes / columns / (size * size) as f64]);
        ranges = halved(ranges.width(), ranges.height(), &|x, y| ranges[(x, y)]);
    }
    LineFit::through(&logarithms(&scales)).map(|line| -line.slope)
}
