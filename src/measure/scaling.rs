//! A power law fitted on log-log axes, with its counts and its uncertainty.

use std::ops::Range;

use super::fit::LineFit;
use super::{Caveat, Findings, Method, ScalingRange, Uncertain, Unmeasurable};
use crate::picture::Point;

/// Neighbouring scales have correlated errors, so each octave counts as one independent sample.
const INDEPENDENT_RATIO: f64 = 2.0;
/// A range of scales spans at least this many decades.
const NARROWEST_RANGE: f64 = 0.44;
/// A count's slope must change by this much for two ranges. That of real coasts and vessels drifts by less.
const CLEAR_CHANGE: f64 = 0.6;
/// Half of a clear change is enough if two lines fit this much better than one.
const SHARP_KINK: f64 = 40.0;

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
    /// The fitted law at those scales, if it is no straight line.
    pub law: Vec<[f64; 2]>,
    /// The middle size of each factor-of-four window of the fitted scales, and the estimate from
    /// that window alone.
    pub local_slopes: Vec<[f64; 2]>,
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
        Ok(Self { estimate, scales, fitted, line, law: Vec::new(), local_slopes })
    }

    /// Fits counts whose absolute slope is a dimension. The interval comes from their scatter and
    /// from `floor`, which is the method's own error.
    pub(super) fn dimension(
        scales: &[[f64; 2]],
        fitted: Range<usize>,
        floor: f64,
        method: &Method,
        findings: &mut Findings,
    ) -> Result<Self, Unmeasurable> {
        let with_scatter = |fitted: Range<usize>| {
            let mut scaling = Self::fit(scales.to_vec(), fitted, f64::abs)?;
            scaling.estimate =
                Uncertain::new(scaling.estimate.value, scaling.scatter().hypot(floor));
            Ok::<_, Unmeasurable>(scaling)
        };
        let mut scaling = with_scatter(fitted)?;
        let [from, to] = scaling.fitted_sizes();
        findings.caveats.extend((to / from < 7.9).then_some(Caveat::FewScales(to / from)));
        scaling.judge(
            CLEAR_CHANGE,
            |part| Some(with_scatter(part).ok()?.estimate),
            method,
            findings,
        );
        scaling.estimate = scaling.estimate.clamped(0.0, f64::MAX);
        Ok(scaling)
    }

    /// Twice the standard error of the slope, judged by how far the points lie from the line.
    pub(super) fn scatter(&self) -> f64 {
        let [from, to] = self.fitted_sizes();
        let independent_samples = (to / from).log(INDEPENDENT_RATIO).max(1.0);
        // Misses that change sign within an octave, as those of an exactly self-similar set do, cancel.
        let misses: Vec<f64> = logarithms(&self.scales[self.fitted.clone()])
            .iter()
            .map(|point| point.y - self.line.at(point.x).y)
            .collect();
        let product =
            |lag: usize| misses.iter().zip(&misses[lag..]).map(|(a, b)| a * b).sum::<f64>();
        let correlated = (product(0) + product(1)) / (product(0) - product(1));
        2.0 * self.line.error
            * (self.fitted.len() as f64 / independent_samples).min(correlated).max(1.0).sqrt()
    }

    /// Tests whether one slope fits. If it changes by `clear` or more, each range gets its own
    /// number. If it only drifts, the interval covers the slopes of both halves. `estimate_over`
    /// gives the estimate from some of the scales.
    pub(super) fn judge(
        &mut self,
        clear: f64,
        estimate_over: impl Fn(Range<usize>) -> Option<Uncertain>,
        method: &Method,
        findings: &mut Findings,
    ) {
        let points = logarithms(&self.scales);
        let Range { start, end } = self.fitted.clone();
        let margin =
            |at: usize| (points[at].x - points[start].x).min(points[end - 1].x - points[at].x);
        let splits =
            || (start + 2..end.saturating_sub(2)).filter(|&at| margin(at) > NARROWEST_RANGE);
        let misfit =
            |at: usize| LineFit::misfit(&points[start..=at]) + LineFit::misfit(&points[at..end]);
        let sides = |at: usize| {
            let range = |part: Range<usize>| {
                let (from, to) = (self.scales[part.start][0], self.scales[part.end - 1][0]);
                Some(ScalingRange { from, to, estimate: estimate_over(part)? })
            };
            Some([range(start..at + 1)?, range(at..end)?])
        };
        let Some(kink) = splits().min_by(|&a, &b| misfit(a).total_cmp(&misfit(b))) else { return };
        let is_sharp = SHARP_KINK * misfit(kink) < LineFit::misfit(&points[start..end]);
        let least = if is_sharp { clear / 2.0 } else { clear };
        if let Some(ranges) =
            sides(kink).filter(|[fine, coarse]| fine.estimate.differs_from(coarse.estimate, least))
        {
            return findings.split(ranges);
        }
        let middle = splits().max_by(|&a, &b| margin(a).total_cmp(&margin(b)));
        if let Some([fine, coarse]) = middle.and_then(sides)
            && fine.estimate.differs_from(coarse.estimate, 0.0)
        {
            let both = [fine.estimate.value, coarse.estimate.value];
            findings.caveats.push(Caveat::Drift(both));
            if method.models() {
                self.estimate = self.estimate.covering(both);
            }
        }
    }

    /// The smallest and the largest size that were fitted.
    pub fn fitted_sizes(&self) -> [f64; 2] {
        [self.fitted.start, self.fitted.end - 1].map(|at| self.scales[at][0])
    }

    /// Measures the sizes in another unit, in which each is `factor` times as large.
    pub(super) fn rescale(&mut self, factor: f64) {
        self.scales
            .iter_mut()
            .chain(&mut self.local_slopes)
            .chain(&mut self.law)
            .for_each(|scale| scale[0] *= factor);
        self.line.intercept -= self.line.slope * factor.log10();
    }
}
