//! Prepares a series for measuring. A gap in a series is a NaN, which keeps its place in time.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use super::Unmeasurable;
use crate::base::memory;
use crate::base::statistics::{deviation, differences, mean, normalised};

/// No measure takes a shorter series.
pub const FEWEST_SAMPLES: usize = 32;
pub const MOST_SAMPLES: usize = 1 << 25;
/// The memory that a measure takes for each sample, besides the series itself: without gaps, and with them.
const SAMPLE_BYTES: [usize; 2] = [48, 80];
/// A cycle is fitted with at most this many harmonics, which is all of them up to a period of 24.
const HARMONICS: usize = 12;
/// The limits on sliding windows: their number, and their samples in all.
const MOST_WINDOWS: usize = 20_000;
const MOST_WINDOW_SAMPLES: usize = 200_000_000;

/// The values that are present, with the gaps closed.
pub fn present(series: &[f64]) -> Vec<f64> {
    let mut values = series.to_vec();
    values.retain(|value| !value.is_nan());
    values
}

/// The series without the gaps at its ends.
pub fn without_outer_gaps(series: &[f64]) -> &[f64] {
    let end = series.iter().rposition(|value| !value.is_nan()).map_or(0, |last| last + 1);
    &series[series.iter().position(|value| !value.is_nan()).unwrap_or(0)..end]
}

/// The values that are present, divided by their largest magnitude, and that magnitude. They must
/// be enough to measure, and not on a straight line.
pub(super) fn measurable(series: &[f64]) -> Result<(Vec<f64>, f64), Unmeasurable> {
    if series.len() > MOST_SAMPLES {
        return Err(Unmeasurable::TooManySamples(series.len()));
    }
    let has_gaps = series.iter().any(|value| value.is_nan());
    memory::check(SAMPLE_BYTES[usize::from(has_gaps)] * series.len())?;
    let (values, largest) = normalised(&present(series));
    if values.len() < FEWEST_SAMPLES {
        return Err(Unmeasurable::TooFewSamples { samples: values.len(), needed: FEWEST_SAMPLES });
    }
    if deviation(&differences(&values)) < 1e-13 {
        return Err(Unmeasurable::NoRoughness { is_constant: deviation(&values) < 1e-13 });
    }
    Ok((values, largest))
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
        // A trend would leak into the waves as a sawtooth.
        let mut residuals = less_moving_mean(series, period.round() as usize);
        for harmonic in 1..=HARMONICS.min((period / 2.0) as usize) {
            let wave = wave(period / harmonic as f64);
            project_out(series, &mut residuals, &wave.clone().map(|at| at.re));
            project_out(series, &mut residuals, &wave.map(|at| at.im));
        }
    }
    Ok(())
}

/// Each value less the mean of the `length` values around it, and then less the mean of those
/// differences. It is NaN near the ends, where the mean would lie to one side.
fn less_moving_mean(series: &[f64], length: usize) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0)];
    for (at, &value) in series.iter().enumerate() {
        let (sum, count) = sums[at];
        sums.push(if value.is_nan() { (sum, count) } else { (sum + value, count + 1.0) });
    }
    let around = |at: usize| {
        let start = at.checked_sub(length / 2)?;
        let (first, last) = (sums[start], sums.get(start + length)?);
        Some((last.0 - first.0) / (last.1 - first.1))
    };
    let residuals: Vec<f64> = series
        .iter()
        .enumerate()
        .map(|(at, value)| value - around(at).unwrap_or(f64::NAN))
        .collect();
    let level = mean(&present(&residuals));
    residuals.iter().map(|residual| residual - level).collect()
}

/// Takes out of both series as much of the shape as the residuals have.
fn project_out(
    series: &mut [f64],
    residuals: &mut [f64],
    shape: &(impl Iterator<Item = f64> + Clone),
) {
    let pairs = residuals.iter().zip(shape.clone()).filter(|(value, _)| !value.is_nan());
    let (product, norm) = pairs
        .fold((0.0, 0.0), |(product, norm), (value, at)| (product + value * at, norm + at * at));
    // A sine of two samples is zero at every sample.
    if norm > 0.5 {
        for ((value, residual), at) in series.iter_mut().zip(residuals).zip(shape.clone()) {
            (*value, *residual) = (*value - product / norm * at, *residual - product / norm * at);
        }
    }
}

/// The period of the strongest wave that has about `cycles` cycles in the series.
pub(super) fn refined_period(series: &[f64], cycles: f64) -> f64 {
    let (level, length) = (mean(&present(series)), series.len() as f64);
    // Hann's window keeps other waves from pulling the peak aside.
    let tapered: Vec<f64> = series
        .iter()
        .zip(wave(length))
        .map(|(value, at)| (value - level) * (1.0 - at.re))
        .collect();
    let power = |cycles: f64| {
        let terms = tapered.iter().zip(wave(length / cycles)).filter(|(value, _)| !value.is_nan());
        terms.map(|(value, at)| at * value).sum::<Complex64>().norm_sqr()
    };
    length / super::hurst::minimise([cycles - 0.6, cycles + 0.6], |cycles| -power(cycles))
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

/// A warning if a few values of a noise have most of its variance.
pub(super) fn jumps(noise: &[f64]) -> Option<String> {
    let level = mean(&present(noise));
    let squares = noise.iter().map(|value| (value - level).powi(2)).zip(1..);
    let mut squares: Vec<(f64, usize)> = squares.filter(|square| !square.0.is_nan()).collect();
    let (all, count) = (squares.iter().map(|square| square.0).sum::<f64>(), 2 + squares.len() / 70);
    let (few, ..) = squares.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
    let at = few.iter().max_by(|a, b| a.0.total_cmp(&b.0))?.1;
    (few.iter().map(|square| square.0).sum::<f64>() > 0.7 * all).then(|| {
        format!("a few jumps outweigh all the rest, the largest at sample {at}. Are they errors? If a number stands for a missing value, give it to --missing.")
    })
}
