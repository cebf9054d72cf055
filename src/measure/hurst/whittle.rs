//! Whittle's likelihood, which compares a series' periodogram with a model's spectrum.
//!
//! A series with gaps is compared with the periodogram that the model would have with the same
//! gaps (the debiased likelihood of Guillaumin, Sykulski, Olhede and others).

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use realfft::RealFftPlanner;

use crate::base::fourier;
use crate::fractal::noise::covariances;
use crate::measure::spectrum::periodogram;
use crate::measure::{FitRange, Unmeasurable};

/// Frequencies within one part in this many of each other share one value of the model.
const BAND: usize = 256;
/// A chosen range of periods must hold this many frequencies.
const FEWEST_WAVES: usize = 8;

/// A longer noise is padded with zeros, by under 1%, to a length whose transform takes little memory.
const LONGEST_UNPADDED: usize = 1 << 16;

/// A stationary noise with one parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// Fractional Gaussian noise, whose parameter is H.
    Fractional,
    /// AR(1), in which each value is φ times the last, plus white noise.
    Autoregressive,
    /// The steps of AR(1).
    AutoregressiveSteps,
}

impl Model {
    fn parameters(self) -> [f64; 2] {
        if self == Self::Fractional { [0.001, 0.999] } else { [-0.999, 0.999] }
    }

    /// The spectral density at λ radians per sample, up to a constant factor.
    fn density(self, lambda: f64, parameter: f64) -> f64 {
        let autoregressive = || (1.0 + parameter * (parameter - 2.0 * lambda.cos())).recip();
        match self {
            Self::Fractional => paxson(lambda, parameter),
            Self::Autoregressive => autoregressive(),
            Self::AutoregressiveSteps => (lambda / 2.0).sin().powi(2) * autoregressive(),
        }
    }

    /// The covariances at the first `lags` lags, up to a constant factor.
    fn covariances(self, parameter: f64, lags: usize) -> Vec<f64> {
        let decaying = |first: f64| {
            std::iter::successors(Some(first), move |last| {
                Some(last * parameter).filter(|next| next.abs() > 1e-20)
            })
            .chain(std::iter::repeat(0.0))
        };
        match self {
            Self::Fractional => covariances(parameter, lags),
            Self::Autoregressive => decaying(1.0).take(lags).collect(),
            Self::AutoregressiveSteps => {
                [2.0].into_iter().chain(decaying(parameter - 1.0)).take(lags).collect()
            }
        }
    }
}

/// Paxson's approximation to the spectrum of fractional Gaussian noise.
fn paxson(lambda: f64, hurst: f64) -> f64 {
    let aliases =
        |k: f64, power: f64| (TAU * k + lambda).powf(power) + (TAU * k - lambda).powf(power);
    let near: f64 = [1.0, 2.0, 3.0].iter().map(|&k| aliases(k, -2.0 * hurst - 1.0)).sum();
    let far = (aliases(3.0, -2.0 * hurst) + aliases(4.0, -2.0 * hurst)) / (8.0 * hurst * PI);
    (lambda / 2.0).sin().powi(2) * (lambda.powf(-2.0 * hurst - 1.0) + near + far)
}

struct FrequencyBand {
    waves: Range<usize>,
    lambda: f64,
    /// The periodogram summed over the band.
    power: f64,
}

/// The periodogram of a noise, ready for models to be fitted to it.
pub struct Periodogram {
    /// The length that was transformed.
    pub length: usize,
    /// From one cycle in that length upwards.
    pub powers: Vec<f64>,
    /// The indices of the powers that are fitted.
    pub fitted: Range<usize>,
    bands: Vec<FrequencyBand>,
    /// If there are gaps, the number of pairs of values that are present at each lag.
    pairs: Option<Vec<f64>>,
    /// The share of the samples that is present.
    pub presence: f64,
}

/// The maximum-likelihood fit of a model.
#[derive(Clone)]
pub struct WhittleFit {
    pub parameter: f64,
    pub standard_error: f64,
    /// The logarithm of the innovation variance. A lower value is a better fit.
    pub log_variance: f64,
    /// The model's value for each power that was fitted.
    pub expected: Vec<f64>,
}

impl Periodogram {
    /// A NaN in `noise` is a gap.
    pub fn new(mut noise: Vec<f64>) -> Self {
        let samples = noise.len();
        let length =
            if samples > LONGEST_UNPADDED { fourier::smooth_length(samples) } else { samples };
        let present = || noise.iter().filter(|value| !value.is_nan());
        let count = present().count();
        let level = present().sum::<f64>() / count as f64;
        // So few gaps leak less power than the estimate could show, and are far quicker to ignore.
        let pairs = (2000 * (samples - count) > samples).then(|| pairs_present(&noise, length));
        for value in &mut noise {
            *value = if value.is_nan() { 0.0 } else { *value - level };
        }
        noise.reserve_exact(length - samples);
        noise.resize(length, 0.0);
        let powers = periodogram(noise);
        let presence = count as f64 / samples as f64;
        let mut all =
            Self { length, fitted: 0..powers.len(), powers, bands: Vec::new(), pairs, presence };
        all.group();
        all
    }

    /// The same, fitted only at these periods.
    pub fn within(mut self, periods: FitRange) -> Result<Self, Unmeasurable> {
        let cycles = |period: f64| self.length as f64 / period;
        let end = (cycles(periods.from) as usize).min(self.powers.len());
        self.fitted = (cycles(periods.to).ceil() as usize).max(1) - 1..end;
        if self.fitted.len() < FEWEST_WAVES {
            return Err(Unmeasurable::TooFewWaves { needed: FEWEST_WAVES, samples: self.length });
        }
        self.group();
        Ok(self)
    }

    /// The periodogram of another noise of the same length, fitted at the same periods.
    pub fn alike(&self, noise: Vec<f64>) -> Self {
        let mut other = Self { fitted: self.fitted.clone(), ..Self::new(noise) };
        other.group();
        other
    }

    fn group(&mut self) {
        let Range { start, end } = self.fitted;
        let after =
            |first: usize| (first < end).then(|| first..(first + 1 + first / BAND).min(end));
        let band = |waves: Range<usize>| FrequencyBand {
            lambda: PI * (waves.start + waves.end + 1) as f64 / self.length as f64,
            power: self.powers[waves.clone()].iter().sum(),
            waves,
        };
        self.bands =
            std::iter::successors(after(start), |last| after(last.end)).map(band).collect();
    }

    pub fn fit(&self, model: Model) -> WhittleFit {
        let count = self.fitted.len() as f64;
        let fft = self
            .pairs
            .as_ref()
            .map(|pairs| (pairs, RealFftPlanner::new().plan_fft_forward(pairs.len())));
        let shape = |parameter: f64| -> Vec<f64> {
            let Some((pairs, fft)) = &fft else {
                return self
                    .bands
                    .iter()
                    .map(|band| model.density(band.lambda, parameter))
                    .collect();
            };
            let waves = fourier::transform(
                &**fft,
                gapped(model.covariances(parameter, pairs.len()), pairs),
            );
            let in_band = |band: &FrequencyBand| {
                let sum: f64 = waves[1..][band.waves.clone()].iter().map(|wave| wave.re).sum();
                (sum / band.waves.len() as f64).max(1e-12)
            };
            self.bands.iter().map(in_band).collect()
        };
        let mean = |values: &mut dyn Iterator<Item = f64>| {
            self.bands
                .iter()
                .zip(values)
                .map(|(band, value)| value * band.waves.len() as f64)
                .sum::<f64>()
                / count
        };
        let scale = |shape: &[f64]| {
            self.bands.iter().zip(shape).map(|(band, value)| band.power / value).sum::<f64>()
                / count
        };
        let log_variance = |shape: &[f64]| {
            scale(shape).max(1e-300).ln() + mean(&mut shape.iter().map(|value| value.ln()))
        };
        let parameter = minimise(model.parameters(), |parameter| log_variance(&shape(parameter)));
        let (best, above) = (shape(parameter), shape(parameter + 1e-5));
        // Fisher information: the variance, over the frequencies, of the log spectrum's derivative.
        let scores = || above.iter().zip(&best).map(|(above, best)| (above / best).ln() / 1e-5);
        let variance = mean(&mut scores().map(|score| score * score)) - mean(&mut scores()).powi(2);
        let level = scale(&best);
        let each = self.bands.iter().zip(&best);
        WhittleFit {
            parameter,
            // Gaps make neighbouring powers depend on each other, so they count for less.
            standard_error: (count * variance * self.presence.sqrt()).sqrt().recip(),
            log_variance: log_variance(&best),
            expected: each
                .flat_map(|(band, value)| std::iter::repeat_n(level * value, band.waves.len()))
                .collect(),
        }
    }

    /// The log-likelihood of `better`, less that of `worse`.
    pub fn log_ratio(&self, better: &WhittleFit, worse: &WhittleFit) -> f64 {
        self.fitted.len() as f64 * self.presence * (worse.log_variance - better.log_variance)
    }
}

/// The autocorrelation of the pattern of gaps, at the first `lags` lags. The two halves are
/// transformed apart, which halves the memory.
fn pairs_present(noise: &[f64], lags: usize) -> Vec<f64> {
    let length = fourier::smooth_length(noise.len());
    let half = length / 2;
    let spectrum = |start: usize| {
        let is_present =
            |at: usize| at < half && noise.get(start + at).is_some_and(|value| !value.is_nan());
        fourier::spectrum((0..length).map(|at| f64::from(is_present(at))).collect())
    };
    let (mut within, mut across) = (spectrum(0), spectrum(half));
    for (early, late) in within.iter_mut().zip(&mut across) {
        (*early, *late) = ((early.norm_sqr() + late.norm_sqr()).into(), early.conj() * *late);
    }
    let (within, across) = (fourier::signal(within), fourier::signal(across));
    let sum =
        |lag: usize| across[(lag + half) % length] + if lag < half { within[lag] } else { 0.0 };
    (0..lags).map(|lag| (sum(lag) / length as f64).round()).collect()
}

/// The sequence whose Fourier transform has the expected periodogram as its real part.
fn gapped(mut covariances: Vec<f64>, pairs: &[f64]) -> Vec<f64> {
    let total: f64 =
        covariances.iter().zip(pairs).map(|(covariance, pairs)| covariance * pairs).sum();
    // Taking out the mean lowers every covariance by the mean's own variance.
    let of_mean = (2.0 * total - covariances[0] * pairs[0]) / (pairs[0] * pairs[0]);
    for (covariance, count) in covariances.iter_mut().zip(pairs) {
        *covariance = (*covariance - of_mean) * count / pairs[0];
    }
    covariances[0] /= 2.0;
    covariances
}

/// The argument in `range` that minimises `cost`, by golden-section search.
pub fn minimise(range: [f64; 2], cost: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let [mut near, mut far] = range;
    let mut best = near + GOLDEN * (far - near);
    let mut least = cost(best);
    for _ in 0..24 {
        let probe = near + GOLDEN * (best - near);
        match cost(probe) {
            found if found < least => (far, best, least) = (best, probe, found),
            _ => (near, far) = (far, probe),
        }
    }
    best
}
