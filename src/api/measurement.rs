//! The measures, applied to the caller's own data.

use std::ops::RangeInclusive;

use super::{Error, error};
use crate::base::Progress;
use crate::measure::boxes::{self, BoxEstimate, BoxOptions, CellSet};
use crate::measure::correlation::{self, MOST_AXES};
use crate::measure::dfa::{self, DfaEstimate, DfaOptions, HIGHEST_ORDER};
use crate::measure::hurst::{self, HurstEstimate, Prior, SeriesModel};
use crate::measure::scaling::Scaling;
use crate::measure::{FitRange, Uncertain, ruler, surface};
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
    estimate: Uncertain,
    scales: Vec<[f64; 2]>,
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
    #[error("the order is {0}, and must be 1 to {HIGHEST_ORDER}.")]
    Order(usize),
    #[error("the masses must sum to less than 2³².")]
    TooMuchMass,
    #[error("that order gives no exponent for these data.")]
    NoExponent,
}

/// Cuts pixels in row-major order into pages. Without a height, there is one page.
fn pages<T: Copy>(
    pixels: &[T],
    width: usize,
    height: Option<usize>,
) -> Result<Vec<Grid<T>>, Error> {
    let area = height.map_or(pixels.len().max(1), |height| width.saturating_mul(height));
    let is_whole = width > 0
        && area > 0
        && pixels.len().is_multiple_of(width)
        && pixels.len().is_multiple_of(area);
    if !is_whole || u32::try_from(pixels.len()).is_err() {
        return Err(error(InputError::PictureSize { pixels: pixels.len(), width }));
    }
    Ok(pixels.chunks(area).map(|page| Grid::from_cells(width, page.to_vec())).collect())
}

fn count_boxes(set: &CellSet, moments: &[f64]) -> Result<BoxEstimate, Error> {
    let options = BoxOptions { fit: None, moments: moments.to_vec() };
    Ok(boxes::estimate(set, &options, Progress::default()).map_err(error)?.0)
}

fn fluctuation(
    series: &[f64],
    order: usize,
    windows: Option<RangeInclusive<usize>>,
    moments: &[f64],
) -> Result<DfaEstimate, Error> {
    check_finite(series).and(check_finite(moments))?;
    if !(1..=HIGHEST_ORDER).contains(&order) {
        return Err(error(InputError::Order(order)));
    }
    let fit =
        windows.map(|sizes| FitRange { from: *sizes.start() as f64, to: *sizes.end() as f64 });
    let options = DfaOptions { order, fit, moments: moments.to_vec(), ..DfaOptions::default() };
    dfa::estimate(series, &options, Progress::default()).map_err(error)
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
        let HurstEstimate { hurst, warnings, .. } =
            hurst::estimate(path, Prior::Given(SeriesModel::Path), None, Progress::default())
                .map_err(error)?;
        Ok(Self { estimate: hurst, scales: Vec::new(), warnings })
    }

    /// The exponent α of detrended fluctuation analysis, of the series as it is given. `order` is
    /// the degree of the polynomial, usually 1. `windows` are the sizes to fit: `Some(4..=16)` gives
    /// the α₁ of heartbeats, `Some(16..=64)` their α₂, and `None` a range that suits the length.
    ///
    /// # Errors
    /// If there are fewer than 32 values, or one is not finite, or the order is not 1 to 5, or
    /// fewer than three sizes of window can be fitted.
    pub fn dfa(
        series: &[f64],
        order: usize,
        windows: Option<RangeInclusive<usize>>,
    ) -> Result<Self, Error> {
        fluctuation(series, order, windows, &[]).map(|estimate| Self::of(estimate.scaling))
    }

    /// The generalised Hurst exponent h(`q`) of multifractal DFA. See [`Self::dfa`].
    ///
    /// # Errors
    /// As for [`Self::dfa`], or if `q` is not finite.
    pub fn multifractal_dfa(
        series: &[f64],
        order: usize,
        windows: Option<RangeInclusive<usize>>,
        q: f64,
    ) -> Result<Self, Error> {
        let DfaEstimate { scaling, generalized, .. } = fluctuation(series, order, windows, &[q])?;
        let estimate = generalized.first().ok_or_else(|| error(InputError::NoExponent))?.hurst;
        Ok(Self { estimate, scales: Vec::new(), warnings: scaling.warnings })
    }

    /// Higuchi's dimension of a series' graph, over the intervals from 1 to `kmax`.
    ///
    /// # Errors
    /// If a value is not finite, or the graph has no length at two of those intervals.
    pub fn higuchi(series: &[f64], kmax: usize) -> Result<f64, Error> {
        check_finite(series)?;
        dfa::higuchi::dimension(series, kmax).ok_or_else(|| error(InputError::NoExponent))
    }

    /// The dimension of a surface, from its heights in row-major order. A NaN is a missing height.
    ///
    /// # Errors
    /// If the heights do not fill rows of this width, or a side is under 16, or they lie in a plane.
    pub fn surface(heights: &[f32], width: usize) -> Result<Self, Error> {
        if let Some(&height) = heights.iter().find(|height| height.is_infinite()) {
            return Err(error(InputError::NonFinite(height.into())));
        }
        let heights = pages(heights, width, None)?.pop().unwrap_or_else(|| Grid::filled(0, 0, 0.0));
        surface::estimate(&heights, None, Progress::default())
            .map(|estimate| Self::of(estimate.scaling))
            .map_err(error)
    }

    /// The box-counting dimension of the pixels that are `true`. The pixels are in row-major order.
    ///
    /// # Errors
    /// If the pixels do not fill rows of this width, or the set is too small to be measured.
    pub fn boxes(pixels: &[bool], width: usize) -> Result<Self, Error> {
        count_boxes(&CellSet::of(pages(pixels, width, None)?), &[])
            .map(|estimate| Self::of(estimate.scaling))
    }

    /// The box-counting dimension of the voxels that are `true`, given page by page and row by row.
    ///
    /// # Errors
    /// If the voxels do not fill pages of this size, or the set is too small to be measured.
    pub fn boxes_3d(voxels: &[bool], width: usize, height: usize) -> Result<Self, Error> {
        count_boxes(&CellSet::of(pages(voxels, width, Some(height))?), &[])
            .map(|estimate| Self::of(estimate.scaling))
    }

    /// The generalised dimension D(`q`) of the masses in a picture's pixels, in row-major order.
    ///
    /// # Errors
    /// As for [`Self::boxes`], or if the masses sum to 2³² or more, or `q` is not finite.
    pub fn generalized_dimension(masses: &[u32], width: usize, q: f64) -> Result<Self, Error> {
        check_finite(&[q])?;
        masses
            .iter()
            .try_fold(0u32, |sum, &mass| sum.checked_add(mass))
            .ok_or_else(|| error(InputError::TooMuchMass))?;
        let masses = pages(masses, width, None)?;
        let mut set = CellSet::of(masses.iter().map(|page| page.map(|&mass| mass > 0)).collect());
        set.masses = Some(masses);
        let BoxEstimate { scaling, generalized, .. } = count_boxes(&set, &[q])?;
        Ok(Self { estimate: generalized[0].1, scales: Vec::new(), warnings: scaling.warnings })
    }

    /// Each size of gliding box, with the lacunarity of the pixels that are `true`.
    ///
    /// # Errors
    /// As for [`Self::boxes`].
    pub fn lacunarity(pixels: &[bool], width: usize) -> Result<Vec<[f64; 2]>, Error> {
        count_boxes(&CellSet::of(pages(pixels, width, None)?), &[])
            .map(|estimate| estimate.lacunarity)
    }

    /// The dimension of the line through these points, by walking it with ever shorter rulers.
    ///
    /// # Errors
    /// If it has fewer than 16 sides, or a number is not finite.
    pub fn ruler(curve: &[[f64; 2]]) -> Result<Self, Error> {
        check_finite(curve.as_flattened())?;
        ruler::dimension(
            &curve.iter().copied().map(Point::from).collect::<Vec<_>>(),
            None,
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
            None,
            Progress::default(),
        )
        .map(Self::of)
        .map_err(error)
    }

    fn of(Scaling { estimate, scales, warnings, .. }: Scaling) -> Self {
        Self { estimate, scales, warnings }
    }

    /// The dimension, or the exponent.
    #[must_use]
    pub fn value(&self) -> f64 {
        self.estimate.value
    }

    /// For `hurst`, `dfa` and `surface`, a 95% confidence interval. For the others, it covers the scatter about the
    /// fitted line and the method's own error. Box counting can underestimate rough random sets by
    /// more than this.
    #[must_use]
    pub fn interval(&self) -> [f64; 2] {
        self.estimate.interval
    }

    /// Each size with what was found at it, such as the number of boxes or F(n). It is empty for
    /// `hurst` and for the measures that take a `q`.
    #[must_use]
    pub fn scales(&self) -> &[[f64; 2]] {
        &self.scales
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
    fn the_measures_of_series_surfaces_and_bodies_find_known_values() {
        let near = |found: Result<Measurement, Error>, known: f64| {
            assert_abs_diff_eq!(found.unwrap().value(), known, epsilon = 0.06);
        };
        let white: Vec<f64> = random::gaussians(1, &[]).take(1 << 16).collect();
        near(Measurement::dfa(&white, 2, None), 0.5);
        near(Measurement::multifractal_dfa(&white, 1, Some(16..=1024), 4.0), 0.5);
        assert_abs_diff_eq!(Measurement::higuchi(&white, 10).unwrap(), 2.0, epsilon = 0.01);
        assert_eq!(Measurement::dfa(&white, 1, Some(4..=16)).unwrap().scales()[12][0] as usize, 16);
        near(
            Measurement::surface(
                &white.iter().map(|&height| height as f32).collect::<Vec<_>>(),
                256,
            ),
            3.0,
        );
        near(Measurement::boxes_3d(&vec![true; 100 * 100 * 100], 100, 100), 3.0);
        near(Measurement::generalized_dimension(&vec![7; 1 << 18], 512, 2.0), 2.0);
        assert_abs_diff_eq!(Measurement::lacunarity(&[true; 10_000], 100).unwrap()[3][1], 1.0);
    }

    #[test]
    fn what_cannot_be_measured_is_an_error() {
        let refusals = [
            (Measurement::hurst(&[]), "needs 32"),
            (Measurement::hurst(&[f64::NAN; 64]), "`NaN`"),
            (Measurement::boxes(&[true; 10], 3), "3 wide"),
            (Measurement::boxes(&[], 0), "0 wide"),
            (Measurement::boxes(&[], 4), "blank"),
            (Measurement::dfa(&[1.0; 99], 0, None), "order is 0"),
            (Measurement::surface(&[], 4), "needs 16"),
            (Measurement::boxes_3d(&[true; 10], 2, 0), "2 wide"),
            (Measurement::generalized_dimension(&[u32::MAX; 4], 2, 2.0), "must sum"),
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
