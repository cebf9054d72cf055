//! Whittle's likelihood for fractional Gaussian noise, with Paxson's form of its spectrum.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use crate::measure::spectrum::periodogram;

/// The range of H that is searched.
const RANGE: [f64; 2] = [0.001, 0.999];
/// Frequencies within one part in this many of each other share one value of the model.
const BAND: usize = 256;

/// The spectral density at λ radians per sample, up to a constant factor.
fn density(lambda: f64, hurst: f64) -> f64 {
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

/// The maximum-likelihood fit of fractional Gaussian noise to a series.
pub struct WhittleFit {
    pub hurst: f64,
    pub standard_error: f64,
    /// The logarithm of the innovation variance. A lower value is a better fit.
    pub log_variance: f64,
    /// The periodogram and the fitted spectrum, from one cycle in the whole series upwards.
    pub powers: Vec<f64>,
    pub expected: Vec<f64>,
}

pub fn fit(noise: &[f64]) -> WhittleFit {
    let powers = periodogram(noise);
    let count = powers.len() as f64;
    let ranges = std::iter::successors(Some(0..1), |last| {
        (last.end < powers.len())
            .then(|| last.end..(last.end + 1 + last.end / BAND).min(powers.len()))
    });
    let band = |waves: Range<usize>| FrequencyBand {
        lambda: PI * (waves.start + waves.end + 1) as f64 / noise.len() as f64,
        power: powers[waves.clone()].iter().sum(),
        waves,
    };
    let bands: Vec<FrequencyBand> = ranges.map(band).collect();
    let mean = |value: &dyn Fn(&FrequencyBand) -> f64| {
        bands.iter().map(|band| value(band) * band.waves.len() as f64).sum::<f64>() / count
    };
    let scale = |hurst: f64| {
        bands.iter().map(|band| band.power / density(band.lambda, hurst)).sum::<f64>() / count
    };
    let log_variance =
        |hurst: f64| scale(hurst).max(1e-300).ln() + mean(&|band| density(band.lambda, hurst).ln());
    let hurst = minimise(log_variance);
    // Fisher information: the variance, over the frequencies, of the log spectrum's derivative by
    // H.
    let score = |band: &FrequencyBand| {
        (density(band.lambda, hurst + 1e-4) / density(band.lambda, hurst - 1e-4)).ln() / 2e-4
    };
    let information = count * (mean(&|band| score(band).powi(2)) - mean(&score).powi(2));
    let level = scale(hurst);
    let expected = bands
        .iter()
        .flat_map(|band| std::iter::repeat_n(level * density(band.lambda, hurst), band.waves.len()))
        .collect();
    WhittleFit {
        hurst,
        standard_error: information.sqrt().recip(),
        log_variance: log_variance(hurst),
        powers,
        expected,
    }
}

/// The H that minimises `cost`, by golden-section search.
fn minimise(cost: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let [mut near, mut far] = RANGE;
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
