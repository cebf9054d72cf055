//! Fitting: lines by least squares, the search for a best parameter, and the range of scales.

use std::ops::Range;

use super::{Caveat, Unmeasurable};
use crate::picture::Point;

const GRID: u32 = 10;

/// The scales that the user wants fitted, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FitRange {
    pub from: f64,
    pub to: f64,
}

impl FitRange {
    /// Sizes that were copied from a printed result may be off by this fraction.
    const ROUNDING: f64 = 1e-3;

    /// The indices of the ascending `scales` that lie in the range, of which there must be three.
    pub(super) fn among(self, scales: &[[f64; 2]]) -> Result<Range<usize>, Unmeasurable> {
        let start = scales.partition_point(|scale| scale[0] < self.from * (1.0 - Self::ROUNDING));
        let end = scales.partition_point(|scale| scale[0] <= self.to * (1.0 + Self::ROUNDING));
        let (least, most) = scales.first().zip(scales.last()).ok_or(Unmeasurable::TooFewScales)?;
        let error = Unmeasurable::FitOutOfRange { least: least[0], most: most[0] };
        if end >= start + 3 { Ok(start..end) } else { Err(error) }
    }

    /// The first and the last whole size in the range that is within `least` to `most`.
    pub(super) fn whole(self, least: usize, most: usize) -> Result<(usize, usize), Unmeasurable> {
        let from = ((self.from - Self::ROUNDING).ceil() as usize).max(least);
        let to = ((self.to + Self::ROUNDING) as usize).min(most);
        let error = Unmeasurable::FitOutOfRange { least: least as f64, most: most as f64 };
        if to >= from.saturating_add(2) { Ok((from, to)) } else { Err(error) }
    }

    /// A caveat if the scales that could be fitted fall short of the range.
    pub(super) fn shortfall(self, [from, to]: [f64; 2]) -> Option<Caveat> {
        (from > 1.45 * self.from || 1.45 * to < self.to).then_some(Caveat::ShortFit([from, to]))
    }
}

/// Whole sizes that rise by powers of the `per_octave`th root of 2, between and with `from` and `to`.
pub(super) fn geometric_sizes(from: usize, to: usize, per_octave: u32) -> Vec<usize> {
    let powers = (0..).map(|k| (f64::from(k) / f64::from(per_octave)).exp2().round() as usize);
    let between = powers.skip_while(|&size| size <= from).take_while(|&size| size < to);
    let mut sizes: Vec<usize> = [from].into_iter().chain(between).chain([to]).collect();
    sizes.dedup();
    sizes
}

/// An estimate with its interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uncertain {
    pub value: f64,
    pub interval: [f64; 2],
}

impl Uncertain {
    pub fn new(value: f64, half_width: f64) -> Self {
        Self { value, interval: [value - half_width, value + half_width] }
    }

    pub fn half_width(self) -> f64 {
        (self.interval[1] - self.interval[0]) / 2.0
    }

    pub fn contains(self, value: f64) -> bool {
        (self.interval[0]..=self.interval[1]).contains(&value)
    }

    /// Whether the two differ by more than `least`, and by clearly more than their intervals allow.
    pub(super) fn differs_from(self, other: Self, least: f64) -> bool {
        (self.value - other.value).abs()
            > least.max(1.5 * self.half_width().hypot(other.half_width()))
    }

    /// The same, with an interval that holds these values too.
    pub(super) fn covering<const N: usize>(self, values: [f64; N]) -> Self {
        let [low, high] = self.interval;
        Self {
            interval: [
                values.into_iter().fold(low, f64::min),
                values.into_iter().fold(high, f64::max),
            ],
            ..self
        }
    }

    /// The same, with the value and the interval kept within what is possible.
    pub fn clamped(self, least: f64, most: f64) -> Self {
        let clamp = |value: f64| value.clamp(least, most);
        Self { value: clamp(self.value), interval: self.interval.map(clamp) }
    }
}

impl std::fmt::Display for Uncertain {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let places = out.precision().unwrap_or(3);
        let value = self.value;
        let [low, high] = self.interval;
        if (f64::midpoint(low, high) - value).abs() > self.half_width() / 4.0 {
            write!(out, "{value:.places$} ({low:.places$} to {high:.places$})")
        } else {
            write!(out, "{value:.places$} ± {:.places$}", self.half_width())
        }
    }
}

/// The standard error of the log-log slope through `sizes`, given that of each natural logarithm.
/// Statistics of the same data at sizes a and b have the correlation (a/b)^`decay`.
pub(super) fn slope_error(sizes: &[f64], errors: &[f64], decay: f64) -> f64 {
    let logs: Vec<f64> = sizes.iter().map(|size| size.ln()).collect();
    let middle = crate::base::statistics::mean(&logs);
    let spread: f64 = logs.iter().map(|log| (log - middle).powi(2)).sum();
    let terms =
        || logs.iter().zip(errors).map(|(log, error)| (log, (log - middle) / spread * error));
    let products =
        terms().flat_map(|a| terms().map(move |b| a.1 * b.1 * (-decay * (a.0 - b.0).abs()).exp()));
    products.sum::<f64>().max(0.0).sqrt()
}

/// A fitted straight line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineFit {
    pub slope: f64,
    pub intercept: f64,
    /// The standard error of the slope, assuming independent residuals.
    pub error: f64,
}

impl LineFit {
    /// `None` unless the points have at least two different x values.
    pub fn through(points: &[Point]) -> Option<Self> {
        let mean = points.iter().sum::<Point>() / points.len() as f64;
        let sums = points.iter().map(|point| (point - mean) * (point.x - mean.x)).sum::<Point>();
        let slope = Some(sums.y / sums.x).filter(|slope| slope.is_finite())?;
        let intercept = mean.y - slope * mean.x;
        let misfit: f64 =
            points.iter().map(|point| (point.y - intercept - slope * point.x).powi(2)).sum();
        Some(Self {
            slope,
            intercept,
            error: (misfit / (points.len() as f64 - 2.0).max(1.0) / sums.x).sqrt(),
        })
    }

    /// The sum of the squares by which the points miss their own best line.
    pub(super) fn misfit(points: &[Point]) -> f64 {
        let squares =
            |line: Self| points.iter().map(|point| (point.y - line.at(point.x).y).powi(2)).sum();
        Self::through(points).map_or(f64::INFINITY, squares)
    }

    pub fn at(self, x: f64) -> Point {
        Point::new(x, self.intercept + self.slope * x)
    }
}

/// The argument in `range` that minimises `cost`, by golden-section search.
pub(super) fn minimise(range: [f64; 2], cost: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let [mut near, mut far] = range;
    let mut best = near + GOLDEN * (far - near);
    let mut least = cost(best);
    for _ in 0..24 {
        let probe = near + GOLDEN * (best - near);
        match cost(probe) {
            found if found < least => (far, best, least) = (best, probe, found),
            _ => (near, far) = (far, probe),
        }
    }
    best
}

/// The places at which `search` and `profile_interval` look first.
fn grid([low, high]: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..=GRID).map(move |at| low + (high - low) * f64::from(at) / f64::from(GRID))
}

/// The same as `minimise`, for a cost that may have several minima.
pub(super) fn search(range: [f64; 2], cost: impl Fn(f64) -> f64) -> f64 {
    let best = grid(range).map(|at| (at, cost(at))).min_by(|a, b| a.1.total_cmp(&b.1));
    let best = best.map_or(range[0], |best| best.0);
    let step = (range[1] - range[0]) / f64::from(GRID);
    minimise([(best - step).max(range[0]), (best + step).min(range[1])], cost)
}

/// The lowest and the highest argument in `range` whose cost is under `limit`, as that of `best` is.
pub(super) fn profile_interval(
    range: [f64; 2],
    best: f64,
    limit: f64,
    cost: impl Fn(f64) -> f64,
) -> [f64; 2] {
    let within: Vec<f64> = grid(range).filter(|&at| cost(at) < limit).collect();
    let outermost = [f64::min, f64::max].map(|outer| within.iter().copied().fold(best, outer));
    [0, 1].map(|side| {
        let mut inside = outermost[side];
        let mut outside = range[side];
        for _ in 0..13 {
            let middle = f64::midpoint(inside, outside);
            *(if cost(middle) < limit { &mut inside } else { &mut outside }) = middle;
        }
        outside
    })
}
