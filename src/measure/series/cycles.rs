//! Finds cycles in a series, and takes them out. The work is done on its steps under Hann's window,
//! so that neither a trend nor the wandering of a path leaks into a wave.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::base::statistics::{mean, quantiles};
use crate::base::{Cancel, Cancelled, fourier};
use crate::measure::Unmeasurable;

/// A given cycle is fitted with at most this many harmonics, which is all of them up to a period of 24.
const HARMONICS: usize = 12;
/// The largest of n powers of a noise is near ln n times their mean. A line exceeds that by this.
const PROMINENCE: f64 = 14.0;
/// The series must hold this many turns of a cycle for it to be found.
const FEWEST_TURNS: usize = 4;
/// A line's own power spreads over this many frequencies to each side.
const LOBE: usize = 2;
/// Gaps hide a part of each wave, so the waves are taken out in several rounds.
const ROUNDS: usize = 5;
const MOST_LINES: usize = 24;

/// A wave of this frequency in cycles a sample, as points on the unit circle.
fn wave(frequency: f64) -> impl Iterator<Item = Complex64> {
    let turn = Complex64::cis(TAU * frequency);
    std::iter::successors(Some(Complex64::ONE), move |last| Some(last * turn))
}

/// The steps less their mean, under a window whose own mean is 1. A gap is crossed in even steps.
fn tapered_steps(series: &[f64]) -> Vec<f64> {
    let mut steps = vec![0.0; series.len() - 1];
    let mut known = series.iter().enumerate().filter(|(_, value)| !value.is_nan());
    let mut last = known.next();
    for (at, value) in known {
        if let Some((from, earlier)) = last.replace((at, value)) {
            steps[from..at].fill((value - earlier) / (at - from) as f64);
        }
    }
    let window = || wave((series.len() as f64 - 1.0).recip()).map(|turn| 1.0 - turn.re);
    let level =
        mean(&steps.iter().zip(window()).map(|(step, weight)| step * weight).collect::<Vec<_>>());
    steps.iter_mut().zip(window()).for_each(|(step, weight)| *step = (*step - level) * weight);
    steps
}

/// Subtracts the wave of this frequency that the tapered `steps` show.
fn subtract(series: &mut [f64], steps: &[f64], frequency: f64) {
    let in_steps: Complex64 = steps.iter().zip(wave(-frequency)).map(|(step, at)| at * step).sum();
    // Every wave but the fastest has a mirror image, which holds the other half of it.
    let halves = if frequency < 0.5 { 2.0 } else { 1.0 };
    let amplitude =
        halves * in_steps / steps.len() as f64 / (Complex64::cis(TAU * frequency) - 1.0);
    series.iter_mut().zip(wave(frequency)).for_each(|(value, at)| *value -= (amplitude * at).re);
}

/// Takes out the mean cycle of `period` samples. The mean stays.
pub fn remove(series: &mut [f64], period: f64) -> Result<(), Unmeasurable> {
    if 2.0 * period > series.len() as f64 {
        return Err(Unmeasurable::PeriodTooLong { period, samples: series.len() });
    }
    let has_gaps = series.iter().any(|value| value.is_nan());
    for _ in 0..if has_gaps { ROUNDS } else { 2 } {
        let steps = tapered_steps(series);
        for harmonic in 1..=HARMONICS.min((period / 2.0) as usize) {
            subtract(series, &steps, harmonic as f64 / period);
        }
    }
    Ok(())
}

/// The frequencies of the lines that stand out of the spectrum, in rising order.
fn lines(steps: &[f64]) -> Vec<f64> {
    let length = fourier::smooth_length(steps.len());
    let mut padded = Vec::with_capacity(length);
    padded.extend(steps.iter().copied().chain(std::iter::repeat(0.0)).take(length));
    let powers: Vec<f64> = fourier::spectrum(padded).iter().map(Complex64::norm_sqr).collect();
    let last = powers.len() - 1;
    let needed = (length as f64).ln() + PROMINENCE;
    let reach = |at: usize| (at / 16).clamp(48, 512);
    let prominence = |at: usize| {
        let below = &powers[at.saturating_sub(reach(at)).max(1)..at - LOBE];
        let above = &powers[(at + LOBE + 1).min(last + 1)..(at + reach(at)).min(last + 1)];
        // The higher side counts, so that the steep end of a spectrum is no line.
        let [[below], [above]] = [below, above].map(|side| quantiles(side.iter().copied(), [0.5]));
        powers[at] / below.max(above) * std::f64::consts::LN_2
    };
    let is_peak =
        |&at: &usize| powers[at - 1] < powers[at] && (at == last || powers[at + 1] <= powers[at]);
    let starts =
        std::iter::successors(Some(FEWEST_TURNS), |&at| Some(at + (at / 2).min(reach(at))));
    let blocks = starts
        .take_while(|&at| at <= last)
        .map(|at| at..(at + (at / 2).min(reach(at))).min(last + 1));
    let peaks = blocks
        .filter_map(|block| block.filter(is_peak).max_by(|&a, &b| powers[a].total_cmp(&powers[b])));
    let frequency = |at: usize| {
        if at + 1 >= last {
            return 0.5;
        }
        // Under Hann's window, three magnitudes give a pure wave's frequency exactly.
        let [low, own, high] = [at - 1, at, at + 1].map(|at| powers[at].sqrt());
        (at as f64 + 2.0 * (high - low) / (low + 2.0 * own + high)) / length as f64
    };
    // The slowest waves have few neighbours to be judged by.
    peaks
        .filter(|&at| prominence(at) > if at < 3 * FEWEST_TURNS { 2.0 * needed } else { needed })
        .take(MOST_LINES)
        .map(frequency)
        .collect()
}

fn typical_step(series: &[f64]) -> f64 {
    quantiles(series.windows(2).map(|pair| (pair[1] - pair[0]).abs()), [0.5])[0]
}

/// A series without its cycles, and their periods. Harmonics are not listed.
pub struct Removal {
    pub rest: Vec<f64>,
    pub periods: Vec<f64>,
}

/// Takes out the cycles that stand out in the series, if there are any.
pub fn without_found(series: &[f64], cancel: &Cancel) -> Result<Option<Removal>, Cancelled> {
    let mut rest = None;
    let mut fundamentals = Vec::<f64>::new();
    for _ in 0..ROUNDS {
        let steps = tapered_steps(rest.as_deref().unwrap_or(series));
        let found = lines(&steps);
        for &frequency in &found {
            cancel.check()?;
            subtract(rest.get_or_insert_with(|| series.to_vec()), &steps, frequency);
            let is_harmonic = |known: &f64| {
                let harmonic = (frequency / known).round();
                (frequency - harmonic * known).abs() * (series.len() as f64) < 3.0 + harmonic / 4.0
            };
            if !fundamentals.iter().any(is_harmonic) {
                fundamentals.push(frequency);
            }
        }
        if found.is_empty() {
            break;
        }
    }
    // The lines of a cascade belong to its few bursts. Subtracting them roughens all the rest.
    let is_calmer = |rest: &Vec<f64>| {
        let before = typical_step(series);
        before == 0.0 || typical_step(rest) < 1.25 * before
    };
    Ok(rest
        .filter(is_calmer)
        .map(|rest| Removal { rest, periods: fundamentals.into_iter().map(f64::recip).collect() }))
}
