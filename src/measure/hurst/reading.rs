//! Fits one reading of a series with its best model, and decides which reading is most likely.

use super::exact::{self, Products};
use super::terms::{self, ChosenModel, NoiseSource, TermChoice};
use super::whittle::{Periodogram, WhittleFit};
use super::{Prior, SeriesModel};
use crate::base::statistics::mean;
use crate::base::{Cancelled, Progress};
use crate::measure::series::LevelChange;

/// Within this much log-likelihood, a column's name or the rest of a batch counts for more.
pub const WEAK_LOG_RATIO: f64 = 8.0;
/// One reading is clearly better than another if its log-likelihood is higher by this much.
pub const CLEAR_LOG_RATIO: f64 = 2.0;
/// A path this rough is hardly different from 1/f noise, as heartbeats are. No price is.
const ROUGH: f64 = 0.25;
/// Increments with a higher H than this are hardly stationary.
const NEARLY_A_PATH: f64 = 0.99;
/// A path with a lower H than this is white noise, whose steps look so.
pub const HARDLY_A_PATH: f64 = 0.03;
/// Within this much log-likelihood, the readings are compared exactly.
const CLOSE_LOG_RATIO: f64 = 30.0;
/// A change of level must gain this much more than BIC asks.
const LEVEL_CAUTION: f64 = 3.5;
const MOST_LEVEL_CHANGES: usize = 3;
/// Two transforms at once take twice the memory.
const LONGEST_IN_PARALLEL: usize = 1 << 19;

/// One reading of a series, with its model.
pub(super) struct Candidate {
    pub reading: SeriesModel,
    pub periodogram: Periodogram,
    pub plain: WhittleFit,
    pub level_changes: Vec<LevelChange>,
    pub choice: ChosenModel,
}

fn parameter_cost(samples: usize) -> f64 {
    (samples as f64).ln() / 2.0
}

impl Candidate {
    pub fn plain(reading: SeriesModel, periodogram: Periodogram) -> Self {
        let plain = periodogram.fit();
        let choice = terms::choose(&periodogram, &plain, NoiseSource::Values, TermChoice::Plain);
        Self { reading, periodogram, plain, level_changes: Vec::new(), choice }
    }

    fn of(series: &[f64], reading: SeriesModel) -> Self {
        Self::plain(reading, Periodogram::new(reading.noise(series)))
    }

    /// Takes trends and shifts out of its `noise` for as long as BIC prefers that.
    pub fn levelled(mut self, mut noise: Vec<f64>) -> Self {
        let samples = noise.len();
        while self.level_changes.len() < MOST_LEVEL_CHANGES {
            // Fractional noise has trends of its own, which explain about this fraction of it.
            let own_fraction = (samples as f64).powf(2.0 * self.plain.hurst - 2.0);
            let fitted = |change: LevelChange| {
                let mut rest = noise.clone();
                change.subtract_from(&mut rest);
                let other = Self::plain(self.reading, self.periodogram.alike(rest));
                let gain = self.periodogram.log_ratio(&other.plain, &self.plain);
                (gain - change.parameters() * parameter_cost(samples), change, other)
            };
            let likely = LevelChange::candidates(&noise)
                .into_iter()
                .filter(|change| change.fraction > (2.0 * own_fraction).min(0.3));
            let best = likely
                .map(fitted)
                .filter(|found| found.0 > LEVEL_CAUTION)
                .max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, change, other)) = best else { break };
            change.subtract_from(&mut noise);
            self = Self { level_changes: [self.level_changes, vec![change]].concat(), ..other };
        }
        self
    }

    pub fn with_term(self, choice: TermChoice) -> Self {
        let noise = if self.reading == SeriesModel::Increments {
            NoiseSource::Values
        } else {
            NoiseSource::Steps
        };
        Self { choice: terms::choose(&self.periodogram, &self.plain, noise, choice), ..self }
    }

    pub fn log_likelihood(&self, samples: usize) -> f64 {
        self.choice.gain - samples as f64 / 2.0 * self.plain.log_variance
    }

    /// The log-likelihood, less the cost of the model's terms.
    fn criterion(&self, samples: usize) -> f64 {
        let levels: f64 = self.level_changes.iter().map(|change| change.parameters()).sum();
        self.log_likelihood(samples) - self.choice.cost - levels * parameter_cost(samples)
    }
}

/// The greatest log-likelihood near Whittle's H, which is a little off too, on a parabola.
fn peak(hurst: f64, log_likelihood: impl Fn(f64) -> f64) -> f64 {
    let middle = hurst.clamp(0.025, 0.975);
    let [low, own, high] = [-0.02, 0.0, 0.02].map(|by| log_likelihood(middle + by));
    let slope = (high - low) / 2.0;
    let bend = low - 2.0 * own + high;
    let best = (-slope / bend.min(-1e-9)).clamp(-1.2, 1.2);
    own + slope * best + bend * best * best / 2.0
}

/// How much more the exact likelihoods of the plain models favour the path than Whittle's do.
fn whittle_error(series: &[f64], path: &Candidate, increments: &Candidate) -> f64 {
    let level = mean(series);
    let mut levelled: Vec<f64> = series.iter().map(|value| value - level).collect();
    increments.level_changes.iter().for_each(|change| change.subtract_from(&mut levelled));
    let steps = path.reading.noise(series);
    let drift_cost = parameter_cost(series.len());
    let exact = peak(path.plain.hurst, |hurst| Products::new(&steps, hurst).of_steps(drift_cost))
        - peak(increments.plain.hurst, |hurst| Products::new(&levelled, hurst).of_values());
    let error = exact
        - series.len() as f64 / 2.0 * (increments.plain.log_variance - path.plain.log_variance);
    if error.is_finite() { error } else { 0.0 }
}

/// The likelier reading, the other one, and the log-likelihood between them.
pub(super) struct Detected {
    pub best: Candidate,
    pub rival: (SeriesModel, f64),
    pub log_ratio: f64,
}

/// `series` has no gaps.
pub(super) fn detect(
    series: &[f64],
    prior: Prior,
    term: TermChoice,
    progress: Progress<'_>,
) -> Result<Detected, Cancelled> {
    let samples = series.len();
    let of_path = || Candidate::of(series, SeriesModel::Path);
    let of_increments = || Candidate::of(series, SeriesModel::Increments);
    let (path, mut increments) = if samples > LONGEST_IN_PARALLEL {
        (of_path(), of_increments())
    } else {
        rayon::join(of_path, of_increments)
    };
    progress.reach(0.5)?;
    // Noise around a steep trend or a large shift looks like a very rough path.
    if increments.plain.hurst < NEARLY_A_PATH || path.plain.hurst < ROUGH {
        increments = increments.levelled(series.to_vec());
    }
    let (increments, path) = rayon::join(|| increments.with_term(term), || path.with_term(term));
    let mut log_ratio = path.criterion(samples) - increments.criterion(samples);
    // A term of the path's has already made up for Whittle's error.
    let is_close = log_ratio.abs() < CLOSE_LOG_RATIO && path.choice.term.is_none();
    log_ratio += if is_close && samples <= exact::LONGEST {
        whittle_error(series, &path, &increments)
    } else {
        // Taking steps has a Jacobian of √n, against taking out the mean.
        parameter_cost(samples)
    };
    if path.plain.hurst < 2.0 * HARDLY_A_PATH
        && log_ratio < WEAK_LOG_RATIO
        && increments.choice.hurst < NEARLY_A_PATH
    {
        log_ratio = log_ratio.min(-CLEAR_LOG_RATIO);
    }
    if (increments.choice.hurst > NEARLY_A_PATH || increments.choice.wanders)
        && path.choice.hurst > 2.0 * HARDLY_A_PATH
    {
        log_ratio = log_ratio.max(CLEAR_LOG_RATIO);
    }
    progress.reach(0.8)?;
    let is_positive = series.iter().all(|&value| value > 1e-300);
    let is_named = prior == Prior::NamedLikePrices && is_positive;
    log_ratio += if is_named { WEAK_LOG_RATIO } else { 0.0 };
    let is_likelier = |prices: &Candidate| {
        // The Jacobian of the logarithm makes the two likelihoods comparable.
        let jacobian: f64 = series.iter().map(|value| value.ln()).sum();
        let gain =
            samples as f64 / 2.0 * (path.plain.log_variance - prices.plain.log_variance) - jacobian;
        is_named
            || (ROUGH..1.0 - ROUGH / 2.0).contains(&prices.plain.hurst) && gain > CLEAR_LOG_RATIO
    };
    let prices = (is_named || is_positive && log_ratio > 0.0)
        .then(|| Candidate::of(series, SeriesModel::Prices))
        .filter(is_likelier);
    let wandering = prices.map_or(path, |prices| prices.with_term(term));
    let (best, other) =
        if log_ratio > 0.0 { (wandering, increments) } else { (increments, wandering) };
    Ok(Detected { best, rival: (other.reading, other.choice.hurst), log_ratio: log_ratio.abs() })
}
