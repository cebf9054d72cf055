//! A dimension, with the counts that it comes from and how far it can be trusted.

use std::ops::Range;

use super::fit::LineFit;
use crate::picture::Point;

/// Neighbouring scales share their errors, so a stretch of this ratio counts as one look.
const INDEPENDENT: f64 = 2.0;
/// Local slopes that differ by more than this are not those of one dimension.
const MOST_DRIFT: f64 = 0.2;

/// Why something cannot be measured: a sentence about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unmeasurable(pub String);

#[derive(Clone, Debug, PartialEq)]
pub struct Scaling {
    pub dimension: f64,
    pub interval: [f64; 2],
    /// Each size with its count, the smallest size first.
    pub scales: Vec<[f64; 2]>,
    /// Those among them that were fitted.
    pub fitted: Range<usize>,
    /// The straight line through the common logarithms of those.
    pub line: LineFit,
    pub warnings: Vec<String>,
}

pub fn logarithms(scales: &[[f64; 2]]) -> Vec<Point> {
    scales.iter().map(|&scale| Point::from(scale).map(f64::log10)).collect()
}

impl Scaling {
    /// The dimension is the size of the straight line's slope. `floor` is the method's own error.
    pub fn straight(
        scales: Vec<[f64; 2]>,
        fitted: Range<usize>,
        floor: f64,
    ) -> Result<Self, Unmeasurable> {
        let line =
            LineFit::through(&logarithms(&scales[fitted.clone()])).filter(|_| fitted.len() >= 3);
        let line = line.ok_or_else(|| {
            Unmeasurable("it is too small to be seen at three scales.".to_owned())
        })?;
        let ratio = scales[fitted.end - 1][0] / scales[fitted.start][0];
        let mut scaling = Self {
            dimension: line.slope.abs(),
            interval: [0.0; 2],
            scales,
            fitted,
            line,
            warnings: Vec::new(),
        };
        if ratio < 7.9 {
            scaling.warnings.push(format!(
                "the scales span a factor of only {ratio:.1}, which is little to go by."
            ));
        }
        let slopes: Vec<f64> = scaling.local_slopes().iter().map(|slope| slope[1]).collect();
        let (least, most) = slopes.iter().fold((f64::MAX, f64::MIN), |(least, most), &slope| {
            (least.min(slope), most.max(slope))
        });
        if most - least > MOST_DRIFT {
            scaling.warnings.push(format!("the slope runs from {least:.2} to {most:.2} over the scales, so no single dimension fits."));
        }
        let looks = ratio.log(INDEPENDENT).max(1.0);
        let reach =
            (2.0 * line.error * (scaling.fitted.len() as f64 / looks).max(1.0).sqrt()).hypot(floor);
        scaling.interval = [(scaling.dimension - reach).max(0.0), scaling.dimension + reach];
        Ok(scaling)
    }

    /// Warns if a dimension that is known in theory was not found.
    pub fn compare(&mut self, theory: Option<f64>) {
        if theory.is_some_and(|theory| !(self.interval[0]..=self.interval[1]).contains(&theory)) {
            self.warnings.push("the theory lies outside the interval: the set overlaps itself, or nears its limit only at finer scales.".to_owned());
        }
    }

    /// The dimension over each stretch of the fitted scales by a factor of four, with its middle size.
    pub fn local_slopes(&self) -> Vec<[f64; 2]> {
        let points = logarithms(&self.scales[self.fitted.clone()]);
        let stretch = |first: usize| {
            let last =
                (first + 2..points.len()).find(|&last| points[last].x - points[first].x > 0.59)?;
            Some([
                10f64.powf(f64::midpoint(points[first].x, points[last].x)),
                LineFit::through(&points[first..=last])?.slope.abs(),
            ])
        };
        (0..points.len()).step_by(2).filter_map(stretch).collect()
    }
}
