//! Decides whether a series is a path, its increments or prices, by which is most likely.

use super::diagnostics::{detrended, reversion};
use super::whittle::{Model, Periodogram, WhittleFit};
use super::{EDGE, Prior, SeriesModel};
use crate::base::{Cancelled, Progress};

/// One model is clearly better than another if its log-likelihood is higher by this much.
const CLEAR_LOG_RATIO: f64 = 2.0;
/// Within this much, what the rest of a batch is like counts for more.
const BATCH_LOG_RATIO: f64 = 8.0;
/// A path this rough is hardly different from 1/f noise, as heartbeats are. No price is.
const ROUGH: f64 = 0.25;
/// Two transforms at once take twice the memory.
const LONGEST_IN_PARALLEL: usize = 1 << 19;

pub struct Detected {
    pub reading: SeriesModel,
    /// The other of path and increments, if it fits almost as well.
    pub rival: Option<SeriesModel>,
    pub warnings: Vec<String>,
}

fn fit(noise: Vec<f64>) -> WhittleFit {
    Periodogram::new(noise).fit(Model::Fractional)
}

/// `series` has no gaps.
pub fn model(series: &[f64], prior: Prior, progress: Progress<'_>) -> Result<Detected, Cancelled> {
    let (half, mut warnings) = (series.len() as f64 / 2.0, Vec::new());
    let of_path = || fit(SeriesModel::Path.noise(series));
    let of_increments = || fit(series.to_vec());
    let (as_path, as_increments) = if series.len() > LONGEST_IN_PARALLEL {
        (of_path(), of_increments())
    } else {
        rayon::join(of_path, of_increments)
    };
    progress.reach(0.6)?;
    let mut log_ratio = half * (as_increments.log_variance - as_path.log_variance);
    // Noise around a linear trend looks like a very rough path, so compare it detrended too.
    let was_path = log_ratio > 0.0;
    if was_path && as_path.parameter < 0.15 {
        let level = fit(detrended(series).1);
        log_ratio = log_ratio
            .min(half * (level.log_variance - as_path.log_variance) + 2.0 * CLEAR_LOG_RATIO);
    }
    // Increments with H very near 1 are more likely a rough path than stationary noise.
    if as_increments.parameter > 1.0 - EDGE / 3.0 && as_path.parameter > 2.0 * EDGE && !was_path {
        log_ratio = log_ratio.max(CLEAR_LOG_RATIO);
    }
    let is_positive = series.iter().all(|&value| value > 1e-300);
    let grows_with_level = || {
        // Add the Jacobian of the logarithm, which makes the two likelihoods comparable.
        let returns = Periodogram::new(SeriesModel::Prices.noise(series));
        let prices = returns.fit(Model::Fractional);
        let jacobian = series.iter().map(|value| value.ln()).sum::<f64>() / half;
        (ROUGH..1.0 - ROUGH / 2.0).contains(&prices.parameter)
            && reversion(&returns, &prices).is_none()
            && half * (as_path.log_variance - prices.log_variance - jacobian) > CLEAR_LOG_RATIO
    };
    let wandering = match prior {
        Prior::NamedLikePrices if is_positive => SeriesModel::Prices,
        _ if log_ratio > CLEAR_LOG_RATIO && is_positive && grows_with_level() => {
            warnings.push("reading it as prices is a guess: its steps grow with its level. Say which it is with --as, or use `measure dfa` for heartbeats.".to_owned());
            SeriesModel::Prices
        }
        _ => SeriesModel::Path,
    };
    let (reading, other, other_fit) = if log_ratio > 0.0 {
        (wandering, SeriesModel::Increments, &as_increments)
    } else {
        (SeriesModel::Increments, wandering, &as_path)
    };
    if log_ratio.abs() < CLEAR_LOG_RATIO {
        warnings.push(format!(
            "it fits almost as well with --as {}, which gives H = {:.2}. Say which it is.",
            other.name(),
            other_fit.parameter
        ));
    } else if reading == SeriesModel::Path && as_path.parameter < ROUGH && is_positive {
        warnings.push("it was read as a very rough path, so H, R/S and DFA are those of its steps. For heartbeats and other 1/f noise, use `measure dfa`.".to_owned());
    }
    Ok(Detected { reading, rival: (log_ratio.abs() < BATCH_LOG_RATIO).then_some(other), warnings })
}
