//! Linear regression by least squares.

use crate::picture::Point;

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

    pub fn at(self, x: f64) -> Point {
        Point::new(x, self.intercept + self.slope * x)
    }
}
