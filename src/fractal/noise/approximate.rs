//! The textbook approximations of fractional Brownian motion, each scaled so that Var X(1) = 1.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::BrownianMotion;
use crate::base::fourier;
use crate::fractal::random;

/// Midpoint displacement: each level adds a tent function of random height over every interval.
pub fn midpoint(motion: BrownianMotion, path: u64) -> Vec<f64> {
    let BrownianMotion { hurst, samples, seed, step, .. } = motion;
    let whole = samples.next_power_of_two();
    let mut heights = vec![0.0; whole + 1];
    heights[whole] = random::gaussians(seed, &[path, 0]).next().unwrap_or_default();
    let mut variance = (samples as f64 / whole as f64).powi(2);
    for level in 1..=u64::from(whole.ilog2()) {
        let half = whole >> level;
        let spread = (-(level as f64) * hurst).exp2() * (1.0 - (2.0 * hurst - 2.0).exp2()).sqrt();
        let shown = if step.is_none_or(|step| level <= step) { spread } else { 0.0 };
        for (at, noise) in
            (half..whole).step_by(2 * half).zip(random::gaussians(seed, &[path, level]))
        {
            heights[at] = f64::midpoint(heights[at - half], heights[at + half]) + shown * noise;
        }
        let tent = 1.0 - (samples % (2 * half)).abs_diff(half) as f64 / half as f64;
        variance += (tent * spread).powi(2);
    }
    heights[..=samples].iter().map(|height| height / variance.sqrt()).collect()
}

/// A periodic series of even length, whose frequency k has a Gaussian amplitude times `gain(k)`.
fn filtered(
    length: usize,
    noise: impl Iterator<Item = f64>,
    gain: impl Fn(f64) -> f64,
) -> Vec<f64> {
    let mut noise = noise.map(|noise| noise / 2.0);
    let wave = |k: usize| {
        let parts =
            Complex64::new(noise.next().unwrap_or_default(), noise.next().unwrap_or_default());
        if k == 0 || 2 * k == length { Complex64::ZERO } else { parts * gain(k as f64) }
    };
    fourier::signal((0..=length / 2).map(wave).collect())
}

/// Noise of variance 1 with the spectrum 1/f^β, from `lowest` cycles in the series upwards.
/// `length` must be even.
pub fn colored(length: usize, beta: f64, lowest: f64, seed: u64, voice: u64) -> Vec<f64> {
    let gain = |k: f64| if k < lowest { 0.0 } else { k.powf(-beta / 2.0) };
    let variance: f64 = (1..length / 2).map(|k| gain(k as f64).powi(2)).sum();
    filtered(length, random::gaussians(seed, &[voice]), |k| gain(k) / variance.sqrt())
}

/// Spectral synthesis. A filtered series is periodic, so only a quarter of it is kept.
pub fn fourier(BrownianMotion { hurst, samples, seed, .. }: BrownianMotion, path: u64) -> Vec<f64> {
    let length = 4 * samples.next_power_of_two();
    let gain = |k: f64| k.powf(-hurst - 0.5);
    let apart = |k: f64| 2.0 * (1.0 - (TAU * k * samples as f64 / length as f64).cos());
    let variance: f64 = (1..length / 2).map(|k| gain(k as f64).powi(2) * apart(k as f64)).sum();
    let heights = filtered(length, random::gaussians(seed, &[path]), gain);
    heights[..=samples].iter().map(|height| (height - heights[0]) / variance.sqrt()).collect()
}

/// Random cuts. For each cut within the path, one falls before it and one after. All have the same
/// profile, so their sum is a convolution.
pub fn cuts(motion: BrownianMotion, path: u64) -> Vec<f64> {
    let BrownianMotion { hurst, samples, seed, .. } = motion;
    let count = motion.step.into_iter().chain(motion.last_step()).min().unwrap_or_default();
    let length = (4 * samples).next_power_of_two();
    let mut jumps = vec![0.0; length];
    let mut stream = random::stream(seed, &[path]);
    for third in (0..count).flat_map(|_| 0..3) {
        let gap = (stream.random::<f64>() * samples as f64) as usize;
        jumps[third * samples + gap] += stream.sample::<f64, _>(StandardNormal);
    }
    // The profile of a cut, `after` samples past the interval that it falls in.
    let shape =
        |after: isize| (after as f64 - 0.5).signum() * (after as f64 - 0.5).abs().powf(hurst - 0.5);
    let around = |at: usize| {
        shape(if at <= length / 2 { at as isize } else { at as isize - length as isize })
    };
    let (jumps, shapes) = rayon::join(
        || fourier::spectrum(jumps),
        || fourier::spectrum((0..length).map(around).collect()),
    );
    let sums =
        fourier::signal(jumps.iter().zip(shapes).map(|(jump, shape)| jump * shape).collect());
    let n = samples as isize;
    let each: f64 = (0..3 * n).map(|gap| (shape(2 * n - gap) - shape(n - gap)).powi(2)).sum();
    let spread = (each * count.max(1) as f64 / samples as f64).sqrt() * length as f64;
    sums[samples..=2 * samples].iter().map(|sum| (sum - sums[samples]) / spread).collect()
}
