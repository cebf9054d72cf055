//! Logarithms for inner loops, read from the bits of a float.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

/// A fast approximate log₂ of a positive number: at most 0.1 too low, and never too high.
#[inline]
pub fn rough_log2(number: f64) -> f64 {
    number.to_bits() as f64 / (1u64 << 52) as f64 - 1023.0
}

/// log₂ of a positive number, to within 1e-7. It has no call and no branch, so that those of
/// several samples overlap. Infinity gives 1024.
#[inline]
pub fn quick_log2(number: f64) -> f64 {
    let exponent = (number.to_bits() as i64).wrapping_sub(FRAC_1_SQRT_2.to_bits() as i64) >> 52;
    // This lies between √½ and √2, where the series of 2·artanh converges quickly.
    let mantissa = f64::from_bits(number.to_bits().wrapping_sub((exponent << 52) as u64));
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let square = s * s;
    let series = (1.0 + square * (1.0 / 3.0)) + square * square * (0.2 + square * (1.0 / 7.0));
    exponent as f64 + 2.0 * LOG2_E * s * series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_logarithms_keep_their_bounds() {
        for log in (-100_000..100_000).map(|step| f64::from(step) * 0.010_07) {
            assert!((quick_log2(log.exp2()) - log).abs() < 1e-7, "{log}");
            assert!((-1e-9..0.1).contains(&(log - rough_log2(log.exp2()))), "{log}");
        }
        assert!((quick_log2(f64::INFINITY) - 1024.0).abs() < 1e-7);
    }
}
