//! The measures, applied to the caller's own data.

use std::ops::RangeInclusive;

use super::{Error, ErrorKind};
use crate::base::Progress;
use crate::measure::boxes::{CellSet, SetSource};
use crate::measure::correlation::MOST_AXES;
use crate::measure::dfa::{self, HIGHEST_ORDER};
use crate::measure::hurst::{Prior, SeriesModel};
use crate::measure::{self, Data, Details, Estimate, FitRange, Measure, Method, Uncertain};
use crate::picture::{Grid, Point};

/// A dimension or a Hurst exponent, and how far it can be trusted.
///
/// Each function mends or models the faults that it finds in the data, such as spikes, a cycle or a
/// thick pen, and [`Self::adjustments`] lists them. Where no single number is right, it gives an
/// error that says why.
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
    adjustments: Vec<String>,
    raw: Option<f64>,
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

fn error(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    ErrorKind::Measure.because(cause)
}

fn estimate(data: Data, method: &Method) -> Result<Estimate, Error> {
    check_finite(&method.moments)?;
    measure::estimate(&data.into(), method, Progress::default()).map_err(error)
}

fn mask(pages: Vec<Grid<bool>>) -> Data {
    CellSet::new(pages, SetSource::Pixels).into()
}

fn fluctuation(
    series: &[f64],
    order: usize,
    windows: Option<RangeInclusive<usize>>,
    moments: Vec<f64>,
) -> Result<Estimate, Error> {
    check_finite(series)?;
    if !(1..=HIGHEST_ORDER).contains(&order) {
        return Err(error(InputError::Order(order)));
    }
    let fit =
        windows.map(|sizes| FitRange { from: *sizes.start() as f64, to: *sizes.end() as f64 });
    let method = Method { order: Some(order), fit, moments, ..Method::of(Measure::Dfa) };
    estimate(Data::series(series.to_vec(), Prior::Nothing), &method)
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
        Self::of(Data::series(path.to_vec(), Prior::Given(SeriesModel::Path)), Measure::Hurst)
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
        Self::answer(&fluctuation(series, order, windows, Vec::new())?)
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
        Self::of_order(&fluctuation(series, order, windows, vec![q])?)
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
        Self::of(Data::Heights(heights), Measure::Surface)
    }

    /// The box-counting dimension of the pixels that are `true`. The pixels are in row-major order.
    ///
    /// # Errors
    /// If the pixels do not fill rows of this width, or the set is too small to be measured.
    pub fn boxes(pixels: &[bool], width: usize) -> Result<Self, Error> {
        Self::of(mask(pages(pixels, width, None)?), Measure::Boxes)
    }

    /// The box-counting dimension of the voxels that are `true`, given page by page and row by row.
    ///
    /// # Errors
    /// If the voxels do not fill pages of this size, or the set is too small to be measured.
    pub fn boxes_3d(voxels: &[bool], width: usize, height: usize) -> Result<Self, Error> {
        Self::of(mask(pages(voxels, width, Some(height))?), Measure::Boxes)
    }

    /// The generalised dimension D(`q`) of the masses in a picture's pixels, in row-major order.
    ///
    /// # Errors
    /// As for [`Self::boxes`], or if the masses sum to 2³² or more, or `q` is not finite.
    pub fn generalized_dimension(masses: &[u32], width: usize, q: f64) -> Result<Self, Error> {
        masses
            .iter()
            .try_fold(0u32, |sum, &mass| sum.checked_add(mass))
            .ok_or_else(|| error(InputError::TooMuchMass))?;
        let masses = pages(masses, width, None)?;
        let pages = masses.iter().map(|page| page.map(|&mass| mass > 0)).collect();
        let set = CellSet { masses: Some(masses), ..CellSet::new(pages, SetSource::Pixels) };
        Self::of_order(&estimate(
            set.into(),
            &Method { moments: vec![q], ..Method::of(Measure::Boxes) },
        )?)
    }

    /// Each size of gliding box, with the lacunarity of the pixels that are `true`.
    ///
    /// # Errors
    /// As for [`Self::boxes`].
    pub fn lacunarity(pixels: &[bool], width: usize) -> Result<Vec<[f64; 2]>, Error> {
        match estimate(mask(pages(pixels, width, None)?), &Method::of(Measure::Boxes))?.details {
            Details::Boxes(found) => Ok(found.lacunarity),
            _ => Err(error(InputError::NoExponent)),
        }
    }

    /// The dimension of the line through these points, by walking it with ever shorter rulers.
    ///
    /// # Errors
    /// If it has fewer than 16 sides, or a number is not finite.
    pub fn ruler(curve: &[[f64; 2]]) -> Result<Self, Error> {
        check_finite(curve.as_flattened())?;
        Self::of(
            Data::Lines(vec![curve.iter().copied().map(Point::from).collect()]),
            Measure::Ruler,
        )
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
        Self::of(Data::points((0..axes).map(column).collect()), Measure::Correlation)
    }

    fn of(data: Data, measure: Measure) -> Result<Self, Error> {
        Self::answer(&estimate(data, &Method::of(measure))?)
    }

    fn answer(found: &Estimate) -> Result<Self, Error> {
        let scales =
            found.details.scaling().map(|scaling| scaling.scales.clone()).unwrap_or_default();
        let answer = Self { scales, raw: found.raw, ..Self::beside(found.details.fit(), found) };
        found.findings.verdict.reason().map_or(Ok(answer), |reason| Err(error(reason)))
    }

    /// The exponent of its one order q.
    fn of_order(found: &Estimate) -> Result<Self, Error> {
        let estimate = match &found.details {
            Details::Dfa(own) => own.generalized.first().map(|order| order.hurst),
            Details::Boxes(own) => own.generalized.first().map(|order| order.1),
            _ => None,
        };
        Self::answer(found)?;
        Ok(Self::beside(estimate.ok_or_else(|| error(InputError::NoExponent))?, found))
    }

    fn beside(estimate: Uncertain, found: &Estimate) -> Self {
        let adjustments = found.findings.adjustments.iter().map(ToString::to_string).collect();
        Self {
            estimate,
            scales: Vec::new(),
            warnings: found.findings.doubts(),
            adjustments,
            raw: None,
        }
    }

    /// The dimension, or the exponent.
    #[must_use]
    pub fn value(&self) -> f64 {
        self.estimate.value
    }

    /// For `hurst`, `dfa` and `surface`, a 95% confidence interval. For the others, it covers the scatter about the
    /// fitted line and the method's own error. Each also covers any drift of the slope.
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

    /// What was done to the data, or added to the model, in words.
    #[must_use]
    pub fn adjustments(&self) -> &[String] {
        &self.adjustments
    }

    /// The plain estimate, without those adjustments. It is `None` for the measures that take a `q`,
    /// and if the data as they stand give none.
    #[must_use]
    pub fn raw(&self) -> Option<f64> {
        self.raw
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
    fn a_fault_is_mended_and_listed_and_no_number_is_an_error_that_names_no_option() {
        let mut white: Vec<f64> = random::gaussians(1, &[]).take(4096).collect();
        white
            .iter_mut()
            .zip(0..)
            .for_each(|(value, at)| *value += 3.0 * (f64::from(at) / 9.0).sin());
        let found = Measurement::dfa(&white, 1, None).unwrap();
        assert!(
            found.adjustments()[0].contains("cycle")
                && found.raw().is_some_and(|raw| (raw - found.value()).abs() > 0.02)
        );
        assert_abs_diff_eq!(found.value(), 0.5, epsilon = 0.08);
        let sine: Vec<f64> = (0..2000).map(|at| (f64::from(at) / 7.3).sin()).collect();
        assert_eq!(
            Measurement::hurst(&sine).unwrap_err().to_string(),
            "the series is a cycle, with next to nothing besides."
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
