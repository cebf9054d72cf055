//! Warnings about the ways in which a series departs from fractional Gaussian noise.

use super::whittle::{Model, Periodogram, WhittleFit};
use super::{EDGE, SeriesModel};
use crate::base::statistics::{deviation, mean};
use crate::base::text::trimmed;
use crate::measure::fit::LineFit;
use crate::measure::series::{jumps, present, refined_period};
use crate::picture::Point;

/// AR(1) must have a log-likelihood this much higher for the memory to count as short. A path
/// needs more, because Brownian motion is itself nearly AR(1).
const SHORT_MEMORY_LOG_RATIO: f64 = 1.0;
const REVERTING_LOG_RATIO: f64 = 3.0;

/// A NaN in `noise` is a gap.
pub fn warnings(
    noise: &[f64],
    reading: SeriesModel,
    periodogram: &Periodogram,
    fit: &WhittleFit,
) -> Vec<String> {
    let edge = (!(EDGE..1.0 - EDGE).contains(&fit.parameter)).then(|| {
        "the estimate is at the edge of the range from 0 to 1, so the model does not fit. It may be of another sort: try --as path, increments or prices. For heartbeats and other 1/f noise, use `measure dfa`.".to_owned()
    });
    // Under the model these are exponential with a mean of 1.
    let powers = &periodogram.powers[periodogram.fitted.clone()];
    let ratios: Vec<f64> =
        powers.iter().zip(&fit.expected).map(|(power, model)| power / model).collect();
    let misfit = cycle(noise, &ratios, periodogram, fit)
        .or_else(|| short_memory(noise.len(), reading, periodogram, fit))
        .or_else(|| bend(&ratios, periodogram.presence));
    drop(ratios);
    [edge, misfit, jumps(noise), trend(noise, reading, periodogram, fit)]
        .into_iter()
        .flatten()
        .collect()
}

fn cycle(
    noise: &[f64],
    ratios: &[f64],
    periodogram: &Periodogram,
    fit: &WhittleFit,
) -> Option<String> {
    // The largest of n exponential numbers is near ln n.
    let limit = (ratios.len() as f64).ln() + 8.0;
    let peak = ratios.iter().zip(periodogram.fitted.start + 1..).filter(|(_, cycles)| *cycles > 2);
    // Where the model lies too low over a whole band, a peak must stand out from that band.
    let band_level = |cycles: usize| {
        let at = cycles - 1 - periodogram.fitted.start;
        let mut band = ratios[at.saturating_sub(15)..(at + 16).min(ratios.len())].to_vec();
        let middle = band.len() / 2;
        (*band.select_nth_unstable_by(middle, f64::total_cmp).1).max(1.0)
    };
    let peaks =
        peak.filter(|&(&ratio, cycles)| ratio > limit && ratio > limit * band_level(cycles));
    let peak = peaks.max_by(|a, b| a.0.total_cmp(b.0));
    // The periodogram stops short of a period of two samples, where the power varies twice as much.
    let alternates = periodogram.fitted.end == periodogram.powers.len()
        && alternating_power(noise) > 2.0 * limit * fit.expected.last()?;
    let period = if alternates {
        2.0
    } else {
        refined_period(noise, peak?.1 as f64 * noise.len() as f64 / periodogram.length as f64)
    };
    // Most cycles are whole, so one is if it would stay in step over the series.
    let drift = (period - period.round()).abs() * noise.len() as f64 / (period * period);
    let period = if drift < 0.06 && period < 200.0 { period.round() } else { period };
    // A period that is off by more than this drifts out of step over the series.
    let places =
        (20.0 * noise.len() as f64 / (period * period)).log10().ceil().clamp(0.0, 6.0) as usize;
    Some(format!(
        "a strong cycle of about {} samples distorts the estimate. Take it out with --period {}.",
        trimmed(period, 1),
        trimmed(period, places)
    ))
}

fn alternating_power(noise: &[f64]) -> f64 {
    let level = mean(&present(noise));
    let signed = noise
        .iter()
        .zip([1.0, -1.0].into_iter().cycle())
        .map(|(value, sign)| (value - level) * sign);
    signed.filter(|term| !term.is_nan()).sum::<f64>().powi(2) / noise.len() as f64
}

/// The parameter of another model, if its log-likelihood is higher by `needed`.
fn better(periodogram: &Periodogram, fit: &WhittleFit, model: Model, needed: f64) -> Option<f64> {
    let rival = periodogram.fit(model);
    (periodogram.log_ratio(&rival, fit) > needed).then_some(rival.parameter)
}

/// The φ with which a path returns to its level, if its steps show that it does.
pub fn reversion(steps: &Periodogram, fit: &WhittleFit) -> Option<f64> {
    better(steps, fit, Model::AutoregressiveSteps, REVERTING_LOG_RATIO)
}

fn short_memory(
    samples: usize,
    reading: SeriesModel,
    periodogram: &Periodogram,
    fit: &WhittleFit,
) -> Option<String> {
    let is_white = (fit.parameter - 0.5).abs() < 1.96 * fit.standard_error;
    let advice = |phi: f64| {
        let from = (12.0 / (1.0 - phi.abs())).ceil() as usize;
        if 12 * from <= samples {
            format!("--fit {from}-{samples} measures the long scales alone.")
        } else {
            "--fit A-B could measure the long scales alone, but the series is too short.".to_owned()
        }
    };
    if reading != SeriesModel::Increments
        && let Some(phi) = reversion(periodogram, fit)
    {
        return Some(format!(
            "it keeps returning to a level, and fits short memory (AR(1) with φ = {phi:.2}) better than a path. Use `measure dfa`, or --as increments with --fit A-B at long scales."
        ));
    }
    let phi = if is_white {
        None
    } else {
        better(periodogram, fit, Model::Autoregressive, SHORT_MEMORY_LOG_RATIO)
    }?;
    Some(format!(
        "short memory (AR(1) with φ = {phi:.2}) fits better than long memory, so the true H may be 0.5. {}",
        advice(phi)
    ))
}

/// Bartlett's test: the running sum of the ratios strays from its mean if the spectrum is bent.
fn bend(ratios: &[f64], presence: f64) -> Option<String> {
    let sums = ratios.iter().scan(0.0, |sum: &mut f64, ratio| {
        *sum += ratio - 1.0;
        Some(sum.abs())
    });
    (sums.fold(0.0, f64::max) > 2.0 * (ratios.len() as f64 / presence).sqrt()).then(|| {
        "the spectrum is no power law, so H differs from scale to scale. --fit A-B chooses the scales.".to_owned()
    })
}

fn trend(
    noise: &[f64],
    reading: SeriesModel,
    periodogram: &Periodogram,
    fit: &WhittleFit,
) -> Option<String> {
    let (values, hurst) = (present(noise), fit.parameter);
    // The mean of fractional noise varies by its standard deviation times n^(H − 1), and the rise
    // of its linear trend by less than four times that.
    let (count, absence) = (values.len() as f64, 1.0 - periodogram.presence);
    let mean_error = deviation(&values) * count.powf(hurst - 1.0).hypot((absence / count).sqrt());
    let has_drift = mean(&values).abs() > 4.0 * mean_error;
    drop(values);
    let (rise, level) = detrended(noise);
    let without = (rise.abs() > 3.0 * mean_error)
        .then(|| periodogram.alike(level).fit(Model::Fractional).parameter)
        .filter(|without| (without - hurst).abs() > fit.standard_error.max(0.01));
    if let Some(hurst) = without {
        return Some(format!(
            "a trend in the increments distorts the estimate. Without it, H = {hurst:.2}."
        ));
    }
    (reading != SeriesModel::Increments && has_drift && hurst < 0.9)
        .then(|| "the series has a steady trend. H describes how it strays from that.".to_owned())
}

/// The total rise of the values' linear trend, and the values with that trend removed.
pub fn detrended(values: &[f64]) -> (f64, Vec<f64>) {
    let points = || {
        values
            .iter()
            .enumerate()
            .map(|(at, &value)| Point::new(at as f64 / values.len() as f64, value))
    };
    let known: Vec<Point> = points().filter(|point| !point.y.is_nan()).collect();
    let rise = LineFit::through(&known).map_or(0.0, |line| line.slope);
    (rise, points().map(|point| point.y - rise * point.x).collect())
}
