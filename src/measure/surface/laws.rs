//! The laws that a surface's variogram may follow besides a plain power: one with a floor of noise,
//! and a blurred one. They are fitted by generalised least squares.

use nalgebra::{DMatrix, DVector};

use crate::measure::fit::{minimise, profile_interval, search};
use crate::measure::{Adjustment, Uncertain};

const HURST_RANGE: [f64; 2] = [0.01, 0.99];
/// No law is expected to hold more closely than this.
const MODEL_ERROR: f64 = 0.004;
/// A blur that is not Gaussian, such as a mean of 3 by 3, departs from the law by this much at one pixel.
const KERNEL_ERROR: f64 = 0.3;
/// A further parameter must lower χ² by this much. The fit then passes with so much for each distance.
const WORTH: f64 = 14.0;
const PASSES: f64 = 3.0;
const CHI_SQUARE_95: f64 = 3.84;

#[derive(Clone, Copy)]
enum Law {
    Plain,
    /// Its parameter is the logarithm of the floor, over the law's value at one pixel.
    Floor,
    /// Its parameter is the σ of a Gaussian blur, in pixels.
    Blurred,
}

/// Kummer's function ₁F₁(−H; 1; −x).
fn kummer(hurst: f64, x: f64) -> f64 {
    const FAR: f64 = 30.0;
    if x > FAR {
        let asymptote = |x: f64| x.powf(hurst) * (1.0 + hurst * hurst / x);
        return kummer(hurst, FAR) * asymptote(x) / asymptote(FAR);
    }
    let terms = (1..).scan((-x).exp(), |term: &mut f64, k: u32| {
        let own = *term;
        let k = f64::from(k);
        *term *= (hurst + k) * x / (k * k);
        Some(own)
    });
    terms.take(12 + (2.5 * x) as usize).sum()
}

impl Law {
    /// The mean square of the second differences at this distance, up to a factor.
    fn at(self, distance: f64, hurst: f64, parameter: f64) -> f64 {
        match self {
            Self::Plain => distance.powf(2.0 * hurst),
            Self::Floor => distance.powf(2.0 * hurst) + parameter.exp(),
            Self::Blurred => {
                let variogram = |r: f64| kummer(hurst, (r / (2.0 * parameter)).powi(2)) - 1.0;
                4.0 * variogram(distance) - variogram(2.0 * distance)
            }
        }
    }
}

/// A law that fits better than the plain one.
pub struct BetterLaw {
    pub hurst: Uncertain,
    pub adjustment: Adjustment,
    /// Its value at each distance.
    pub curve: Vec<[f64; 2]>,
}

/// `scales` are distances with their mean squares, and `covariance` gives that of two of their logarithms.
pub fn better_law(scales: &[[f64; 2]], covariance: impl Fn(f64, f64) -> f64) -> Option<BetterLaw> {
    best_of(&[Law::Floor, Law::Blurred], scales, &covariance, 0.0)
        .or_else(|| best_of(&[Law::Blurred], scales, &covariance, KERNEL_ERROR))
}

/// `nearest_error` is a further error of the law at one pixel, which falls as the square of the distance.
fn best_of(
    laws: &[Law],
    scales: &[[f64; 2]],
    covariance: &impl Fn(f64, f64) -> f64,
    nearest_error: f64,
) -> Option<BetterLaw> {
    let count = scales.len();
    let entry = |a: usize, b: usize| {
        covariance(scales[a][0], scales[b][0])
            + if a == b {
                MODEL_ERROR.hypot(nearest_error / scales[a][0].powi(2)).powi(2)
            } else {
                0.0
            }
    };
    let weights = DMatrix::from_fn(count, count, entry).try_inverse()?;
    // The best factor's logarithm, and χ² with it.
    let fit = |law: Law, hurst: f64, parameter: f64| {
        let misses = DVector::from_iterator(
            count,
            scales.iter().map(|&[r, mean]| (mean / law.at(r, hurst, parameter)).ln()),
        );
        let level = (&weights * &misses).sum() / weights.sum();
        let rest = misses.add_scalar(-level);
        (level, (&weights * &rest).dot(&rest))
    };
    let parameter = |law: Law, hurst: f64| {
        let range = if matches!(law, Law::Floor) { [-6.0, 7.0] } else { [0.15, 4.0] };
        minimise(range, |parameter| fit(law, hurst, parameter).1)
    };
    let profile = |law: Law| move |hurst: f64| fit(law, hurst, parameter(law, hurst)).1;
    let plain = profile(Law::Plain)(minimise([-0.5, 2.0], profile(Law::Plain)));
    if plain < WORTH {
        return None;
    }
    let best = |law: Law| {
        let hurst = search(HURST_RANGE, profile(law));
        (law, hurst, profile(law)(hurst))
    };
    let (law, hurst, least) = laws.iter().copied().map(best).min_by(|a, b| a.2.total_cmp(&b.2))?;
    if least > (plain - WORTH).min(PASSES * count as f64) || !(0.03..0.97).contains(&hurst) {
        return None;
    }
    let interval = profile_interval(HURST_RANGE, hurst, least + CHI_SQUARE_95, profile(law));
    let parameter = parameter(law, hurst);
    let factor = fit(law, hurst, parameter).0.exp();
    Some(BetterLaw {
        hurst: Uncertain { value: hurst, interval },
        adjustment: if matches!(law, Law::Floor) {
            Adjustment::NoiseFloor
        } else {
            Adjustment::Blur { sigma: parameter }
        },
        curve: scales.iter().map(|&[r, _]| [r, factor * law.at(r, hurst, parameter)]).collect(),
    })
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    #[test]
    fn kummers_function_has_its_closed_forms() {
        for x in [0.01, 1.0, 12.0, 29.0, 400.0] {
            assert_relative_eq!(super::kummer(0.0, x), 1.0, max_relative = 1e-9);
            assert_relative_eq!(super::kummer(1.0, x), 1.0 + x, max_relative = 1e-9);
        }
        // x^H / Γ(1 + H), with Γ(3/2) = √π / 2.
        assert_relative_eq!(
            super::kummer(0.5, 1e6),
            2e3 / std::f64::consts::PI.sqrt(),
            max_relative = 1e-4
        );
    }
}
