//! Whittle's likelihood, which compares a series' periodogram with a model's spectrum.
//!
//! A series with gaps is compared with the periodogram that the model would have with the same
//! gaps (the debiased likelihood of Guillaumin, Sykulski, Olhede and others).

use std::f64::consts::PI;
use std::ops::Range;

use realfft::RealFftPlanner;

use super::paxson::{Frequency, NoiseSpectrum};
use crate::base::fourier;
use crate::fractal::noise::covariances;
use crate::measure::fit::minimise;
use crate::measure::spectrum::periodogram;
use crate::measure::{FitRange, Unmeasurable};

/// Frequencies within one part in this many of each other share one value of the model.
const BAND: usize = 256;
/// A chosen range of periods must hold this many frequencies.
const FEWEST_WAVES: usize = 8;

/// A longer noise is padded with zeros, by under 1%, to a length whose transform takes little memory.
const LONGEST_UNPADDED: usize = 1 << 16;

pub const HURST_RANGE: [f64; 2] = [0.001, 0.999];

#[derive(Clone)]
struct FrequencyBand {
    waves: Range<usize>,
    frequency: Frequency,
    /// The periodogram summed over the band.
    power: f64,
}

/// The periodogram of a noise, ready for models to be fitted to it.
#[derive(Clone)]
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
    /// The fraction of the samples that is present.
    pub presence: f64,
}

/// The maximum-likelihood fit of fractional Gaussian noise.
#[derive(Clone)]
pub struct WhittleFit {
    pub hurst: f64,
    pub standard_error: f64,
    /// The logarithm of the innovation variance. A lower value is a better fit.
    pub log_variance: f64,
    /// The model's power in each band.
    levels: Vec<f64>,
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

    /// The shorter and the longer periods of those that are fitted, if there are enough of each.
    pub fn halves(&self) -> Option<[Self; 2]> {
        let Range { start, end } = self.fitted;
        let middle = ((start + FEWEST_WAVES) * end).isqrt();
        (end > start + 4 * FEWEST_WAVES).then(|| {
            [middle..end, start..middle].map(|fitted| {
                let mut half = Self { fitted, ..self.clone() };
                half.group();
                half
            })
        })
    }

    /// The shortest and the longest period that are fitted.
    pub fn periods(&self) -> [f64; 2] {
        [self.fitted.end, self.fitted.start + 1].map(|cycles| self.length as f64 / cycles as f64)
    }

    /// The fitted waves, in bands that are one part in `resolution` wide.
    pub fn grouped(&self, resolution: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let Range { start, end } = self.fitted;
        let after = move |first: usize| {
            (first < end).then(|| first..(first + 1 + first / resolution).min(end))
        };
        std::iter::successors(after(start), move |last| after(last.end))
    }

    fn lambda(&self, waves: &Range<usize>) -> f64 {
        PI * (waves.start + waves.end + 1) as f64 / self.length as f64
    }

    fn group(&mut self) {
        let band = |waves: Range<usize>| FrequencyBand {
            frequency: Frequency::new(self.lambda(&waves)),
            power: self.powers[waves.clone()].iter().sum(),
            waves,
        };
        self.bands = self.grouped(BAND).map(band).collect();
    }

    /// The model's value for each power that was fitted.
    pub fn expected(&self, fit: &WhittleFit) -> Vec<f64> {
        let mut expected = Vec::with_capacity(self.fitted.len());
        for (band, &level) in self.bands.iter().zip(&fit.levels) {
            expected.extend(std::iter::repeat_n(level, band.waves.len()));
        }
        expected
    }

    /// For each of some wider bands: its frequency, its number of waves, and the sum of their powers
    /// over the model's.
    pub fn coarse_ratios(&self, fit: &WhittleFit, resolution: usize) -> Vec<(f64, f64, f64)> {
        let expected = self.expected(fit);
        let band = |waves: Range<usize>| {
            let ratios = waves.clone().map(|at| self.powers[at] / expected[at - self.fitted.start]);
            (self.lambda(&waves), waves.len() as f64, ratios.sum())
        };
        self.grouped(resolution).map(band).collect()
    }

    /// The fraction of the variance that the gaps spread over all frequencies.
    pub fn leakage(&self) -> f64 {
        self.pairs.as_ref().map_or(0.0, |pairs| 1.0 - pairs[1] / pairs[0])
    }

    /// Bartlett's test: the running sum of the powers over the model's strays if the model is wrong.
    pub fn is_bent(&self, expected: &[f64]) -> bool {
        let sums = self.powers[self.fitted.clone()].iter().zip(expected).scan(
            0.0,
            |sum: &mut f64, (power, model)| {
                *sum += power / model - 1.0;
                Some(sum.abs())
            },
        );
        sums.fold(0.0, f64::max) > 2.0 * (expected.len() as f64 / self.presence).sqrt()
    }

    pub fn fit(&self) -> WhittleFit {
        let count = self.fitted.len() as f64;
        let fft = self
            .pairs
            .as_ref()
            .map(|pairs| (pairs, RealFftPlanner::new().plan_fft_forward(pairs.len())));
        let shape = |hurst: f64| -> Vec<f64> {
            let Some((pairs, fft)) = &fft else {
                let spectrum = NoiseSpectrum::new(hurst);
                return self.bands.iter().map(|band| spectrum.at(band.frequency)).collect();
            };
            let waves = fourier::transform(&**fft, gapped(covariances(hurst, pairs.len()), pairs));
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
        let hurst = minimise(HURST_RANGE, |hurst| log_variance(&shape(hurst)));
        let best = shape(hurst);
        let above = shape(hurst + 1e-5);
        // Fisher information: the variance, over the frequencies, of the log spectrum's derivative.
        let scores = || above.iter().zip(&best).map(|(above, best)| (above / best).ln() / 1e-5);
        let variance = mean(&mut scores().map(|score| score * score)) - mean(&mut scores()).powi(2);
        let level = scale(&best);
        WhittleFit {
            hurst,
            // Gaps make neighbouring powers depend on each other, so they count for less.
            standard_error: (count * variance * self.presence.sqrt()).sqrt().recip(),
            log_variance: log_variance(&best),
            levels: best.iter().map(|value| (level * value).max(1e-300)).collect(),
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
    let mut within = spectrum(0);
    let mut across = spectrum(half);
    for (early, late) in within.iter_mut().zip(&mut across) {
        (*early, *late) = ((early.norm_sqr() + late.norm_sqr()).into(), early.conj() * *late);
    }
    let within = fourier::signal(within);
    let across = fourier::signal(across);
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
