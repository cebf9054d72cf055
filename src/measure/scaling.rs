//! A dimension estimate from a log-log fit, with its counts and its uncertainty.

use std::ops::Range;

use super::fit::LineFit;
use crate::base::Cancelled;
use crate::base::text::counted;
use crate::picture::Point;

/// Neighbouring scales have correlated errors, so each octave counts as one independent sample.
const INDEPENDENT_RATIO: f64 = 2.0;
/// If local slopes differ by more than this, no single dimension fits.
const MAX_SLOPE_RANGE: f64 = 0.2;

/// Why the data cannot be measured. Each message is a sentence that can follow a colon.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unmeasurable {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("it is too small to be seen at three scales.")]
    TooFewScales,
    #[error("the picture is blank.")]
    BlankPicture,
    #[error("the ink is only {width}x{height} pixels, and needs {needed} along a side.")]
    InkTooSmall { width: usize, height: usize, needed: usize },
    #[error("the points all lie in one place, or too far apart.")]
    PointSpreadOutOfRange,
    #[error("{points} points are too few to fill boxes. `measure correlation` needs fewer.")]
    TooFewPointsForBoxes { points: usize },
    #[error("there are {points} points, and {needed} are needed.")]
    TooFewPoints { points: usize, needed: usize },
    #[error("the points vary along {axes} axes, and must along 1 to {most}.")]
    AxisCountOutOfRange { axes: usize, most: usize },
    #[error("a curve needs {needed} sides to be measured, and this has {sides}.")]
    TooFewSides { sides: usize, needed: usize },
    #[error("the curve's size is not within 1e-100 to 1e100.")]
    CurveSizeOutOfRange,
    #[error("the series has {}, and needs {needed}.", counted(*.samples as u64, "sample"))]
    TooFewSamples { samples: usize, needed: usize },
    #[error("prices must be above 0, and some of these are not. Try --as path.")]
    NonPositivePrices,
    /// A constant series has no delay embedding.
    #[error("the series is constant.")]
    ConstantSeries,
    /// A constant or linear series has no Hurst exponent.
    #[error(
        "the series is {}, so it has no roughness.",
        if *.is_constant { "constant" } else { "a straight line" }
    )]
    NoRoughness { is_constant: bool },
}

/// A power law fitted to counts at several scales.
#[derive(Clone, Debug, PartialEq)]
pub struct Scaling {
    pub dimension: f64,
    pub interval: [f64; 2],
    /// Each size with its count, the smallest size first.
    pub scales: Vec<[f64; 2]>,
    /// The indices of the scales that were fitted.
    pub fitted: Range<usize>,
    /// The least-squares line through the common logarithms of those scales.
    pub line: LineFit,
    pub warnings: Vec<String>,
}

pub fn logarithms(scales: &[[f64; 2]]) -> Vec<Point> {
    scales.iter().map(|&scale| Point::from(scale).map(f64::log10)).collect()
}

impl Scaling {
    /// Fits a line on log-log axes. The dimension is its absolute slope. `floor` is the method's
    /// own error, which is added to the fit's.
    pub fn straight(
        scales: Vec<[f64; 2]>,
        fitted: Range<usize>,
        floor: f64,
    ) -> Result<Self, Unmeasurable> {
        let line =
            LineFit::through(&logarithms(&scales[fitted.clone()])).filter(|_| fitted.len() >= 3);
        let line = line.ok_or(Unmeasurable::TooFewScales)?;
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
        if most - least > MAX_SLOPE_RANGE {
            scaling.warnings.push(format!("the slope runs from {least:.2} to {most:.2} over the scales, so no single dimension fits."));
        }
        let independent_samples = ratio.log(INDEPENDENT_RATIO).max(1.0);
        let half_width = (2.0
            * line.error
            * (scaling.fitted.len() as f64 / independent_samples).max(1.0).sqrt())
        .hypot(floor);
        scaling.interval =
            [(scaling.dimension - half_width).max(0.0), scaling.dimension + half_width];
        Ok(scaling)
    }

    /// Adds a warning if the theoretical dimension lies outside the interval.
    pub fn compare(&mut self, theory: Option<f64>) {
        if theory.is_some_and(|theory| !(self.interval[0]..=self.interval[1]).contains(&theory)) {
            self.warnings.push("the theory lies outside the interval: the set overlaps itself, or nears its limit only at finer scales.".to_owned());
        }
    }

    /// The middle size and the local slope of each factor-of-four window of the fitted scales.
    pub fn local_slopes(&self) -> Vec<[f64; 2]> {
        let points = logarithms(&self.scales[self.fitted.clone()]);
        let window = |first: usize| {
            let last =
                (first + 2..points.len()).find(|&last| points[last].x - points[first].x > 0.59)?;
            Some([
                10f64.powf(f64::midpoint(points[first].x, points[last].x)),
                LineFit::through(&points[first..=last])?.slope.abs(),
            ])
        };
        (0..points.len()).step_by(2).filter_map(window).collect()
    }
}
