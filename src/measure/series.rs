//! Prepares a series for measuring. A gap in a series is a NaN, which keeps its place in time.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use super::Unmeasurable;
use crate::base::statistics::mean;

/// No measure takes a shorter series.
pub const FEWEST_SAMPLES: usize = 32;
/// A cycle is fitted with at most this many harmonics, which is all of them up to a period of 24.
const HARMONICS: usize = 12;
/// The limits on sliding windows: their number, and their samples in all.
const MOST_WINDOWS: usize = 20_000;
const MOST_WINDOW_SAMPLES: usize = 200_000_000;

/// The values that are present, with the gaps closed.
pub fn present(series: &[f64]) -> Vec<f64> {
    series.iter().copied().filter(|value| !value.is_nan()).collect()
}

/// Like `present`, but there must be enough to measure.
pub(super) fn enough_present(series: &[f64]) -> Result<Vec<f64>, Unmeasurable> {
    let values = present(series);
    match values.len() {
        samples @ ..FEWEST_SAMPLES => {
            Err(Unmeasurable::TooFewSamples { samples, needed: FEWEST_SAMPLES })
        }
        _ => Ok(values),
    }
}

/// A wave of `period` samples, as points on the unit circle.
fn wave(period: f64) -> impl Iterator<Item = Complex64> + Clone {
    let turn = Complex64::cis(TAU / period);
    std::iter::successors(Some(Complex64::ONE), move |last| Some(last * turn))
}

/// Takes out the mean cycle of `period` samples, by least squares. The mean stays.
pub fn remove_cycle(series: &mut [f64], period: f64) -> Result<(), Unmeasurable> {
    if 2.0 * period > series.len() as f64 {
        return Err(Unmeasurable::PeriodTooLong { period, samples: series.len() });
    }
    // The waves are only nearly orthogonal, if there are gaps or a part of a cycle, so they are
    // fitted in turn several times.
    for _ in 0..4 {
        for harmonic in 1..=HARMONICS.min((period / 2.0) as usize) {
            let (level, wave) = (mean(&present(series)), wave(period / harmonic as f64));
            project_out(series, level, &wave.clone().map(|at| at.re));
            project_out(series, level, &wave.map(|at| at.im));
        }
    }
    Ok(())
}

fn project_out(series: &mut [f64], level: f64, shape: &(impl Iterator<Item = f64> + Clone)) {
    let pairs = series.iter().zip(shape.clone()).filter(|(value, _)| !value.is_nan());
    let (product, norm) = pairs.fold((0.0, 0.0), |(product, norm), (value, at)| {
        (product + (value - level) * at, norm + at * at)
    });
    // A sine of two samples is zero at every sample.
    if norm > 0.5 {
        series.iter_mut().zip(shape.clone()).for_each(|(value, at)| *value -= product / norm * at);
    }
}

/// The period of the strongest wave that has about `cycles` cycles in the series.
pub(super) fn refined_period(series: &[f64], cycles: usize) -> f64 {
    let (level, length) = (mean(&present(series)), series.len() as f64);
    let power = |cycles: f64| {
        let terms = series.iter().zip(wave(length / cycles)).filter(|(value, _)| !value.is_nan());
        terms.map(|(value, at)| at * (value - level)).sum::<Complex64>().norm_sqr()
    };
    let around = cycles as f64;
    length / super::hurst::minimise([around - 0.6, around + 0.6], |cycles| -power(cycles))
}

/// The places of the windows that slide along a series.
pub fn windows(
    samples: usize,
    window: usize,
    step: usize,
) -> Result<Vec<Range<usize>>, Unmeasurable> {
    let last =
        samples.checked_sub(window).ok_or(Unmeasurable::WindowTooLong { window, samples })?;
    let (windows, most) = (last / step + 1, MOST_WINDOWS.min(MOST_WINDOW_SAMPLES / window));
    if windows > most {
        return Err(Unmeasurable::TooManyWindows { windows, most });
    }
    Ok((0..=last).step_by(step).map(|start| start..start + window).collect())
}
