//! A power law fitted on log-log axes, with its counts and its uncertainty.

use std::ops::Range;

use super::fit::LineFit;
use super::{Uncertain, Unmeasurable};
use crate::picture::Point;

/// Neighbouring scales have correlated errors, so each octave counts as one independent sample.
const INDEPENDENT_RATIO: f64 = 2.0;
/// If local slopes differ by more than this, no single dimension fits.
const MAX_SLOPE_RANGE: f64 = 0.2;

/// A power law fitted to a statistic at several scales.
#[derive(Clone, Debug, PartialEq)]
pub struct Scaling {
    /// The dimension or the exponent that the slope stands for.
    pub estimate: Uncertain,
    /// Each size with its statistic, the smallest size first.
    pub scales: Vec<[f64; 2]>,
    /// The indices of the scales that were fitted.
    pub fitted: Range<usize>,
    /// The least-squares line through the common logarithms of those scales.
    pub line: LineFit,
    /// The middle size of each factor-of-four window of the fitted scales, and the estimate from
    /// that window alone.
    pub local_slopes: Vec<[f64; 2]>,
    pub warnings: Vec<String>,
}

pub fn logarithms(scales: &[[f64; 2]]) -> Vec<Point> {
    scales.iter().map(|&scale| Point::from(scale).map(f64::log10)).collect()
}

impl Scaling {
    /// Fits a line on log-log axes. `meaning` turns a slope into the estimate, which has no width
    /// yet.
    pub(super) fn fit(
        scales: Vec<[f64; 2]>,
        fitted: Range<usize>,
        meaning: fn(f64) -> f64,
    ) -> Result<Self, Unmeasurable> {
        let points = logarithms(&scales[fitted.clone()]);
        let line = LineFit::through(&points).filter(|_| fitted.len() >= 3);
        let line = line.ok_or(Unmeasurable::TooFewScales)?;
        let mut local_slopes: Vec<[f64; 2]> = Vec::new();
        let mut next_start = f64::MIN;
        for first in 0..points.len() {
            let last = (first + 2..points.len()).find(|&at| points[at].x - points[first].x > 0.59);
            let Some(last) = last else { break };
            // The windows are about half an octave apart, and the last one reaches the end.
            if points[first].x >= next_start || last + 1 == points.len() {
                next_start = points[first].x + 0.13;
                let middle = 10f64.powf(f64::midpoint(points[first].x, points[last].x));
                let slope = LineFit::through(&points[first..=last]);
                local_slopes.extend(slope.map(|line| [middle, meaning(line.slope)]));
            }
        }
        let estimate = Uncertain::new(meaning(line.slope), 0.0);
        Ok(Self { estimate, scales, fitted, line, local_slopes, warnings: Vec::new() })
    }

    /// Fits counts whose absolute slope is a dimension. The interval comes from their scatter and
    /// from `floor`, which is the method's own error.
    pub(super) fn dimension(
        scales: Vec<[f64; 2]>,
        fitted: Range<usize>,
        floor: f64,
    ) -> Result<Self, Unmeasurable> {
        let mut scaling = Self::fit(scales, fitted, f64::abs)?;
        let [from, to] = scaling.fitted_sizes();
        if to / from < 7.9 {
            scaling.warnings.push(format!(
                "the scales span a factor of only {:.1}, which is little to go by.",
                to / from
            ));
        }
        scaling.warn_of_bend(MAX_SLOPE_RANGE);
        scaling.estimate = Uncertain::new(scaling.estimate.value, scaling.scatter().hypot(floor))
            .clamped(0.0, f64::MAX);
        Ok(scaling)
    }

    /// Twice the standard error of the slope, judged by how far the points lie from the line.
    pub(super) fn scatter(&self) -> f64 {
        let [from, to] = self.fitted_sizes();
        let independent_samples = (to / from).log(INDEPENDENT_RATIO).max(1.0);
        2.0 * self.line.error * (self.fitted.len() as f64 / independent_samples).max(1.0).sqrt()
    }

    /// Adds a warning if the local slopes differ by more than `most`.
    pub(super) fn warn_of_bend(&mut self, most: f64) {
        let slopes = || self.local_slopes.iter().map(|slope| slope[1]);
        let (low, high) = (slopes().fold(f64::MAX, f64::min), slopes().fold(f64::MIN, f64::max));
        if high - low > most {
            self.warnings.push(format!("the slope runs from {low:.2} to {high:.2} over the scales, so no single dimension fits. --fit A-B chooses a range."));
        }
    }

    /// The smallest and the largest size that were fitted.
    pub fn fitted_sizes(&self) -> [f64; 2] {
        [self.fitted.start, self.fitted.end - 1].map(|at| self.scales[at][0])
    }

    /// Measures the sizes in another unit, in which each is `factor` times as large.
    pub(super) fn rescale(&mut self, factor: f64) {
        self.scales.iter_mut().chain(&mut self.local_slopes).for_each(|scale| scale[0] *= factor);
        self.line.intercept -= self.line.slope * factor.log10();
    }
}
