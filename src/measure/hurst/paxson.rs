//! Paxson's approximation to the spectrum of fractional Gaussian noise.
//!
//! The spectrum is sin²(λ/2) times a sum of powers of 2πk ± λ. A fit needs it at thousands of λ for
//! each H, so all but the first power are summed as one binomial series in λ².

use std::f64::consts::{PI, TAU};

/// Up to λ = π, the series is then exact to eleven digits.
const TERMS: usize = 24;

/// An angular frequency λ up to π, with what the spectrum needs of it for any H.
#[derive(Clone, Copy)]
pub struct Frequency {
    square: f64,
    log: f64,
    sine_squared: f64,
}

impl Frequency {
    pub fn new(lambda: f64) -> Self {
        Self {
            square: lambda * lambda,
            log: lambda.ln(),
            sine_squared: (lambda / 2.0).sin().powi(2),
        }
    }
}

pub struct NoiseSpectrum {
    power: f64,
    /// The coefficients of the aliases' series, the lowest first.
    aliases: [f64; TERMS],
}

impl NoiseSpectrum {
    pub fn new(hurst: f64) -> Self {
        let power = -2.0 * hurst - 1.0;
        // Three pairs of aliases are summed, and the rest are estimated by two integrals.
        let near = [1.0, 2.0, 3.0].map(|k| (TAU * k, power, 1.0));
        let far = [3.0, 4.0].map(|k| (TAU * k, power + 1.0, 1.0 / (8.0 * hurst * PI)));
        let mut aliases = [0.0; TERMS];
        for (center, power, weight) in near.into_iter().chain(far) {
            let mut term = 2.0 * weight * center.powf(power);
            for (sum, order) in aliases.iter_mut().zip((0..).step_by(2).map(f64::from)) {
                *sum += term;
                term *= (power - order) * (power - order - 1.0)
                    / ((order + 1.0) * (order + 2.0) * center * center);
            }
        }
        Self { power, aliases }
    }

    #[inline]
    pub fn at(&self, Frequency { square, log, sine_squared }: Frequency) -> f64 {
        // Horner's rule on four interleaved series, whose steps need not wait for each other.
        let eighth = square.powi(4);
        let [a, b, c, d] =
            self.aliases.as_chunks::<4>().0.iter().rfold([0.0; 4], |sums, terms| {
                std::array::from_fn(|at| sums[at] * eighth + terms[at])
            });
        sine_squared * ((self.power * log).exp() + a + square * (b + square * (c + square * d)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_gives_the_sum_of_the_powers() {
        for hurst in [0.001, 0.2, 0.5, 0.8, 0.999] {
            for lambda in [1e-6, 0.01, 1.0, 2.5, PI] {
                let pair = |k: f64, power: f64| {
                    (TAU * k + lambda).powf(power) + (TAU * k - lambda).powf(power)
                };
                let near: f64 = [1.0, 2.0, 3.0].iter().map(|&k| pair(k, -2.0 * hurst - 1.0)).sum();
                let far = (pair(3.0, -2.0 * hurst) + pair(4.0, -2.0 * hurst)) / (8.0 * hurst * PI);
                let direct =
                    (lambda / 2.0).sin().powi(2) * (lambda.powf(-2.0 * hurst - 1.0) + near + far);
                let series = NoiseSpectrum::new(hurst).at(Frequency::new(lambda));
                assert!((series / direct - 1.0).abs() < 1e-11, "{hurst} {lambda}");
            }
        }
    }
}
