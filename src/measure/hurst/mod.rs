//! Estimates a series' Hurst exponent, detects the kind of series, and checks the model's fit.

mod classic;
mod whittle;

use super::fit::LineFit;
use super::scaling::Unmeasurable;
use super::spectrum::banded;
use crate::base::statistics::{deviation, differences, mean, normalised};
use crate::base::text::significant;
use crate::base::{Cancelled, Progress};
use crate::picture::Point;
use whittle::WhittleFit;

const FEWEST: usize = 32;
/// One model is clearly better than another if its log-likelihood is higher by this much.
const CLEAR_LOG_RATIO: f64 = 2.0;
/// An estimate this near to 0 or 1 is at the edge.
const EDGE: f64 = 0.03;

/// How a series is interpreted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeriesModel {
    /// A position that wanders, as fractional Brownian motion does.
    Path,
    /// The steps of such a path, which stay around one level.
    Increments,
    /// A path whose changes are proportional to its value, so that its logarithm is modelled.
    Prices,
}

impl SeriesModel {
    pub fn name(self) -> &'static str {
        match self {
            Self::Path => "path",
            Self::Increments => "increments",
            Self::Prices => "prices",
        }
    }

    fn noise(self, series: &[f64]) -> Vec<f64> {
        match self {
            Self::Increments => series.to_vec(),
            Self::Path => differences(series),
            Self::Prices => series.windows(2).map(|pair| (pair[1] / pair[0]).ln()).collect(),
        }
    }
}

/// What is known of a series beforehand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prior {
    Nothing,
    /// Its name suggests prices, so it is read as prices if it is a positive path.
    NamedLikePrices,
    Given(SeriesModel),
}

/// The Whittle estimate of H, with the classic estimates and any warnings.
#[derive(Clone, Debug, PartialEq)]
pub struct HurstEstimate {
    pub hurst: f64,
    /// The 95% confidence interval.
    pub interval: [f64; 2],
    pub reading: SeriesModel,
    pub rescaled_range: Option<f64>,
    pub dfa: Option<f64>,
    /// The increments' spectrum and the model's, as log₁₀ of cycles per sample and of power.
    pub spectra: [Vec<Point>; 2],
    pub warnings: Vec<String>,
}

/// Estimates the Hurst exponent. All values of `series` must be finite.
pub fn estimate(
    series: &[f64],
    prior: Prior,
    progress: Progress<'_>,
) -> Result<HurstEstimate, Unmeasurable> {
    if series.len() < FEWEST {
        return Err(Unmeasurable::TooFewSamples { samples: series.len(), needed: FEWEST });
    }
    let (series, largest) = normalised(series);
    let is_positive = series.iter().all(|&value| value > 1e-300);
    if prior == Prior::Given(SeriesModel::Prices) && !is_positive {
        return Err(Unmeasurable::NonPositivePrices);
    }
    if deviation(&differences(&series)) < 1e-13 {
        return Err(Unmeasurable::NoRoughness { is_constant: deviation(&series) < 1e-13 });
    }
    let mut warnings = Vec::new();
    progress.reach(0.1)?;
    let (reading, fit) = match prior {
        Prior::Given(reading) => (reading, whittle::fit(&reading.noise(&series))),
        _ => detect(&series, is_positive, prior, &mut warnings, progress.part(0.1..0.6))?,
    };
    progress.reach(0.6)?;
    let (noise, windows) = (reading.noise(&series), progress.part(0.6..1.0));
    let ((rescaled_range, dfa), diagnostics) = rayon::join(
        || {
            (
                classic::rescaled_range(&noise, windows.nth(0, 2)),
                classic::detrended_fluctuation(&noise, windows.nth(1, 2)),
            )
        },
        || diagnostics(&noise, reading, &fit),
    );
    progress.reach(1.0)?;
    warnings.extend(diagnostics);
    let shift = Point::new(
        -(noise.len() as f64).log10(),
        if reading == SeriesModel::Prices { 0.0 } else { 2.0 * largest.log10() },
    );
    Ok(HurstEstimate {
        hurst: fit.hurst,
        interval: [-1.96, 1.96]
            .map(|sigmas| (fit.hurst + sigmas * fit.standard_error).clamp(0.0, 1.0)),
        reading,
        rescaled_range,
        dfa,
        spectra: [&fit.powers, &fit.expected]
            .map(|powers| banded(powers, 48).iter().map(|point| point + shift).collect()),
        warnings,
    })
}

/// The model under which the series is most likely, and its fit.
fn detect(
    series: &[f64],
    is_positive: bool,
    prior: Prior,
    warnings: &mut Vec<String>,
    progress: Progress<'_>,
) -> Result<(SeriesModel, WhittleFit), Cancelled> {
    let (fit, half) =
        (|reading: SeriesModel| whittle::fit(&reading.noise(series)), series.len() as f64 / 2.0);
    let (mut as_path, as_increments) = rayon::join(
        || (SeriesModel::Path, fit(SeriesModel::Path)),
        || (SeriesModel::Increments, fit(SeriesModel::Increments)),
    );
    progress.reach(0.6)?;
    let mut log_ratio = half * (as_increments.1.log_variance - as_path.1.log_variance);
    // Noise around a linear trend looks like a very rough path, so compare it detrended too.
    let was_path = log_ratio > 0.0;
    if was_path && as_path.1.hurst < 0.15 {
        log_ratio = log_ratio.min(
            half * (whittle::fit(&detrended(series).1).log_variance - as_path.1.log_variance)
                + 2.0 * CLEAR_LOG_RATIO,
        );
    }
    // Increments with H very near 1 are more likely a rough path than stationary noise.
    if as_increments.1.hurst > 1.0 - EDGE / 3.0 && as_path.1.hurst > 2.0 * EDGE && !was_path {
        log_ratio = log_ratio.max(CLEAR_LOG_RATIO);
    }
    if log_ratio > 0.0 && is_positive {
        // Add the Jacobian of the logarithm, which makes the two likelihoods comparable.
        let (prices, jacobian) =
            (fit(SeriesModel::Prices), series.iter().map(|value| value.ln()).sum::<f64>() / half);
        if prior == Prior::NamedLikePrices
            || half * (as_path.1.log_variance - prices.log_variance - jacobian) > CLEAR_LOG_RATIO
        {
            as_path = (SeriesModel::Prices, prices);
        }
    }
    let (chosen, (other, other_fit)) =
        if log_ratio > 0.0 { (as_path, as_increments) } else { (as_increments, as_path) };
    if log_ratio.abs() < CLEAR_LOG_RATIO {
        warnings.push(format!(
            "it fits almost as well with --as {}, which gives H = {:.2}. Say which it is.",
            other.name(),
            other_fit.hurst
        ));
    }
    Ok(chosen)
}

/// The total rise of the values' linear trend, and the values with that trend removed.
fn detrended(values: &[f64]) -> (f64, Vec<f64>) {
    let points: Vec<Point> = values
        .iter()
        .enumerate()
        .map(|(at, &value)| Point::new(at as f64 / values.len() as f64, value))
        .collect();
    let rise = LineFit::through(&points).map_or(0.0, |line| line.slope);
    (rise, points.iter().map(|point| point.y - rise * point.x).collect())
}

/// Warnings about the ways in which the noise departs from the model.
fn diagnostics(noise: &[f64], reading: SeriesModel, fit: &WhittleFit) -> Vec<String> {
    let (mut diagnostics, n) = (Vec::new(), noise.len() as f64);
    if !(EDGE..1.0 - EDGE).contains(&fit.hurst) {
        diagnostics.push(
            "the estimate is at the edge of the range from 0 to 1, so the model does not fit. It may be of another sort: a path, increments or prices."
                .to_owned(),
        );
    }
    // Under the model these are independent and exponential, so the largest is near the logarithm
    // of their count.
    let ratios: Vec<f64> =
        fit.powers.iter().zip(&fit.expected).map(|(power, expected)| power / expected).collect();
    let count = ratios.len() as f64;
    let peak = ratios
        .iter()
        .enumerate()
        .skip(2)
        .max_by(|a, b| a.1.total_cmp(b.1))
        .filter(|peak| *peak.1 > count.ln() + 8.0);
    let mut sum = 0.0;
    let max_deviation = ratios
        .iter()
        .map(|ratio| {
            sum += ratio - 1.0;
            sum.abs()
        })
        .fold(0.0, f64::max)
        / count.sqrt();
    if let Some((at, _)) = peak {
        diagnostics.push(format!(
            "a strong cycle of about {} samples distorts the estimate. Take it out first.",
            significant(n / (at + 1) as f64, 1)
        ));
    } else if max_deviation > 2.0 {
        diagnostics
            .push("the spectrum is no power law, so H differs from scale to scale.".to_owned());
    }
    let (mean, deviation) = (mean(noise), deviation(noise));
    // The mean of fractional noise varies by its standard deviation times n^(H − 1), and the rise
    // of its linear trend by less than four times that.
    let mean_error = deviation * n.powf(fit.hurst - 1.0);
    let mut squares: Vec<(f64, usize)> =
        noise.iter().map(|value| (value - mean).powi(2)).zip(1..).collect();
    let (few, ..) =
        squares.select_nth_unstable_by(2 + noise.len() / 70, |a, b| b.0.total_cmp(&a.0));
    if few.iter().map(|square| square.0).sum::<f64>() > 0.7 * n * deviation * deviation {
        let at = few.iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |square| square.1);
        diagnostics.push(format!("a few jumps outweigh all the rest, the largest at sample {at}. Are they errors, or missing values?"));
    }
    let (rise, level) = detrended(noise);
    let without = (rise.abs() > 3.0 * mean_error).then(|| whittle::fit(&level).hurst);
    if let Some(hurst) =
        without.filter(|hurst| (hurst - fit.hurst).abs() > fit.standard_error.max(0.01))
    {
        diagnostics.push(format!(
            "a trend in the increments distorts the estimate. Without it, H = {hurst:.2}."
        ));
    } else if reading != SeriesModel::Increments && mean.abs() > 4.0 * mean_error && fit.hurst < 0.9
    {
        diagnostics
            .push("the series has a steady trend. H describes how it strays from that.".to_owned());
    }
    diagnostics
}
