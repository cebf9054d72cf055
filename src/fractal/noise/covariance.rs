//! The autocovariance of the increments of fractional Brownian motion.

use rayon::prelude::*;

/// From this lag on, the closed form loses too many digits to cancellation.
const SERIES_FROM: usize = 16;
const SERIES_TERMS: usize = 7;

/// ½((k+1)²ᴴ − 2k²ᴴ + (k−1)²ᴴ) for the first `lags` values of k.
pub fn covariances(hurst: f64, lags: usize) -> Vec<f64> {
    let power = 2.0 * hurst;
    // The same sum, expanded: k²ᴴ · Σ C(2H, 2j)·k⁻²ʲ.
    let mut binomial = 1.0;
    let binomials: [f64; SERIES_TERMS] = std::array::from_fn(|term| {
        let below = 2.0 * term as f64;
        binomial *= (power - below) * (power - below - 1.0) / ((below + 1.0) * (below + 2.0));
        binomial
    });
    let at = |lag: usize| {
        let k = lag as f64;
        if lag < SERIES_FROM {
            return f64::midpoint((k + 1.0).powf(power), (k - 1.0).abs().powf(power))
                - k.powf(power);
        }
        let shrink = 1.0 / (k * k);
        k.powf(power) * binomials.iter().rev().fold(0.0, |sum, binomial| (sum + binomial) * shrink)
    };
    (0..lags).into_par_iter().with_min_len(1 << 12).map(at).collect()
}
