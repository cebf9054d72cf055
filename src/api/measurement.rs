//! The four measures, applied to the caller's own data.

use super::{Error, error};
use crate::base::Progress;
use crate::measure::boxes::SummedAreaTable;
use crate::measure::correlation::{self, MOST_AXES};
use crate::measure::hurst::{self, HurstEstimate, Prior, SeriesModel};
use crate::measure::ruler;
use crate::measure::scaling::Scaling;
use crate::picture::{Grid, Point};

/// A dimension or a Hurst exponent, and how far it can be trusted.
///
/// ```
/// let angles = (0..=3600).map(|at| f64::from(at).to_radians() / 10.0);
/// let circle: Vec<[f64; 2]> = angles.map(|angle| [angle.cos(), angle.sin()]).collect();
/// let [low, high] = selfsame::Measurement::ruler(&circle)?.interval();
/// assert!(0.95 < low && low < 1.0 && 1.0 < high && high < 1.05);
/// # Ok::<(), selfsame::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    value: f64,
    interval: [f64; 2],
    warnings: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
enum InputError {
    #[error("`{0}` is among the numbers, which must all be finite.")]
    NonFinite(f64),
    #[error("{pixels} pixels do not make a picture that is {width} wide.")]
    PictureSize { pixels: usize, width: usize },
    #[error(
        "{numbers} numbers do not make points in {axes} axes. There may be 1 to {MOST_AXES} axes."
    )]
    PointCount { numbers: usize, axes: usize },
}

fn check_finite(numbers: &[f64]) -> Result<(), Error> {
    match numbers.iter().find(|number| !number.is_finite()) {
        Some(number) => Err(error(InputError::NonFinite(*number))),
        None => Ok(()),
    }
}

impl Measurement {
    /// The Hurst exponent of a path's evenly spaced heights, by Whittle's likelihood. For
    /// increments, pass their cumulative sum. For prices, pass their logarithms.
    ///
    /// # Errors
    /// If there are fewer than 32 heights, or they lie on a straight line, or one is not finite.
    pub fn hurst(path: &[f64]) -> Result<Self, Error> {
        check_finite(path)?;
        let HurstEstimate { hurst, interval, warnings, .. } =
            hurst::estimate(path, Prior::Given(SeriesModel::Path), Progress::default())
                .map_err(error)?;
        Ok(Self { value: hurst, interval, warnings })
    }

    /// The box-counting dimension of the pixels that are `true`. The pixels are in row-major order.
    ///
    /// # Errors
    /// If the pixels do not fill rows of this width, or the set is too small to be measured.
    pub fn boxes(pixels: &[bool], width: usize) -> Result<Self, Error> {
        if width == 0 || !pixels.len().is_multiple_of(width) || u32::try_from(pixels.len()).is_err()
        {
            return Err(error(InputError::PictureSize { pixels: pixels.len(), width }));
        }
        SummedAreaTable::new(&Grid::from_cells(width, pixels.to_vec()))
            .and_then(|counter| counter.dimension(Progress::default()))
            .map(Self::of)
            .map_err(error)
    }

    /// The dimension of the line through these points, by walking it with ever shorter rulers.
    ///
    /// # Errors
    /// If it has fewer than 16 sides, or a number is not finite.
    pub fn ruler(curve: &[[f64; 2]]) -> Result<Self, Error> {
        check_finite(curve.as_flattened())?;
        ruler::dimension(
            &curve.iter().copied().map(Point::from).collect::<Vec<_>>(),
            Progress::default(),
        )
        .map(Self::of)
        .map_err(error)
    }

    /// The correlation dimension of points, each given as `axes` consecutive `coordinates`. With
    /// one axis they are points on a line, and no delay embedding is applied.
    ///
    /// # Errors
    /// If there are fewer than 100 points, or they do not vary along 1 to 12 axes, or they show
    /// fewer than three scales, or a number is not finite.
    pub fn correlation(coordinates: &[f64], axes: usize) -> Result<Self, Error> {
        check_finite(coordinates)?;
        if !(1..=MOST_AXES).contains(&axes) || !coordinates.len().is_multiple_of(axes) {
            return Err(error(InputError::PointCount { numbers: coordinates.len(), axes }));
        }
        let column = |axis: usize| coordinates.iter().copied().skip(axis).step_by(axes).collect();
        let columns: Vec<Vec<f64>> = (0..axes).map(column).collect();
        correlation::dimension(
            &columns.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            0,
            Progress::default(),
        )
        .map(Self::of)
        .map_err(error)
    }

    fn of(Scaling { dimension, interval, warnings, .. }: Scaling) -> Self {
        Self { value: dimension, interval, warnings }
    }

    /// The dimension, or the exponent.
    #[must_use]
    pub fn value(&self) -> f64 {
        self.value
    }

    /// For `hurst`, a 95% confidence interval. For the others, it covers the scatter about the
    /// fitted line and the method's own error. Box counting can underestimate rough random sets by
    /// more than this.
    #[must_use]
    pub fn interval(&self) -> [f64; 2] {
        self.interval
    }

    /// Human-readable reasons to doubt the result.
    #[must_use]
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::fractal::random;

    #[test]
    fn each_measure_finds_a_known_value() {
        let steps = random::gaussians(1, &[]).take(4096);
        let walk: Vec<f64> = steps
            .scan(0.0, |sum, step| {
                *sum += step;
                Some(*sum)
            })
            .collect();
        assert_abs_diff_eq!(Measurement::hurst(&walk).unwrap().value(), 0.5, epsilon = 0.03);

        let odd_binomials: Vec<bool> =
            (0..1024 * 1024).map(|at| (at % 1024) & (at / 1024) == 0).collect();
        assert_abs_diff_eq!(
            Measurement::boxes(&odd_binomials, 1024).unwrap().value(),
            3f64.log2(),
            epsilon = 0.03
        );

        let plane: Vec<[f64; 3]> = (0..5000)
            .map(|at| [random::uniform(2 * at), random::uniform(2 * at + 1)])
            .map(|[x, y]| [x, y, x + y])
            .collect();
        assert_abs_diff_eq!(
            Measurement::correlation(plane.as_flattened(), 3).unwrap().value(),
            2.0,
            epsilon = 0.1
        );
    }

    #[test]
    fn what_cannot_be_measured_is_an_error() {
        let refusals = [
            (Measurement::hurst(&[]), "needs 32"),
            (Measurement::hurst(&[f64::NAN; 64]), "`NaN`"),
            (Measurement::boxes(&[true; 10], 3), "3 wide"),
            (Measurement::boxes(&[], 0), "0 wide"),
            (Measurement::boxes(&[], 4), "blank"),
            (Measurement::ruler(&[]), "16 sides"),
            (Measurement::ruler(&[[0.0, f64::INFINITY]]), "`inf`"),
            (Measurement::correlation(&[1.0; 400], 2), "along 0 axes"),
            (Measurement::correlation(&[], 0), "in 0 axes"),
        ];
        for (refusal, reason) in refusals {
            let message = refusal.unwrap_err().to_string();
            assert!(message.contains(reason), "{message}");
        }
    }
}
