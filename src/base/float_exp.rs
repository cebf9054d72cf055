//! A floating-point number with an extended exponent range.

use std::f64::consts::LOG10_2;
use std::fmt;
use std::ops::{Div, Mul};

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::{Decimal, Sign, two_to};

/// `mantissa · 2^exponent`, with the precision of an `f64`. The mantissa's size is in `[1, 2)`,
/// or the whole number is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FloatExp {
    mantissa: f64,
    exponent: i32,
}

const EXPONENT_BITS: u64 = 0x7ff << 52;
const BIAS: i32 = 1023;

impl FloatExp {
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: 0 };

    /// `value · 2^exponent`, for any finite `value`.
    pub fn new(value: f64, exponent: i32) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        if value.is_subnormal() {
            return Self::new(value * two_to(64), exponent - 64);
        }
        let bits = value.to_bits();
        Self {
            mantissa: f64::from_bits(bits & !EXPONENT_BITS | 1f64.to_bits()),
            exponent: exponent + ((bits & EXPONENT_BITS) >> 52) as i32 - BIAS,
        }
    }

    /// `units · 2^exponent`.
    pub fn from_big(units: &IBig, exponent: i32) -> Self {
        let dropped = units.bit_len().saturating_sub(62);
        Self::new(i64::try_from(units >> dropped).unwrap_or(0) as f64, exponent + dropped as i32)
    }

    pub fn mantissa(self) -> f64 {
        self.mantissa
    }

    pub fn exponent(self) -> i32 {
        self.exponent
    }

    pub fn from_log10(power: f64) -> Self {
        let twos = power / LOG10_2;
        Self::new((twos - twos.floor()).exp2(), twos.floor() as i32)
    }

    /// Zero or infinite where an `f64` cannot hold it.
    pub fn to_f64(self) -> f64 {
        let exponent = self.exponent.clamp(-2000, 2000);
        self.mantissa * two_to(exponent / 2) * two_to(exponent - exponent / 2)
    }

    /// The common logarithm of the absolute value.
    pub fn log10(self) -> f64 {
        self.mantissa.abs().log10() + f64::from(self.exponent) * LOG10_2
    }

    /// A positive number times about √2 or 1/√2. Adding ±½ to the mantissa, unlike multiplying,
    /// never rounds. So opposite steps cancel exactly, and two steps are exactly a factor of two.
    pub fn half_octave(self, direction: Sign) -> Self {
        let (mantissa, carry) = match (direction, self.mantissa >= 1.5) {
            (Sign::Plus, false) => (self.mantissa + 0.5, 0),
            (Sign::Plus, true) => (self.mantissa - 0.5, 1),
            (Sign::Minus, true) => (self.mantissa - 0.5, 0),
            (Sign::Minus, false) => (self.mantissa + 0.5, -1),
        };
        Self { mantissa, exponent: self.exponent + carry }
    }

    /// The nearest number that is written with this many significant digits.
    pub fn rounded(self, digits: u32) -> Self {
        Decimal::from_float_exp(self, digits).to_float_exp()
    }
}

impl From<f64> for FloatExp {
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

impl Mul<f64> for FloatExp {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self * Self::from(factor)
    }
}

impl Mul for FloatExp {
    type Output = Self;

    fn mul(self, factor: Self) -> Self {
        Self::new(self.mantissa * factor.mantissa, self.exponent + factor.exponent)
    }
}

impl Div for FloatExp {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        Self::new(self.mantissa / divisor.mantissa, self.exponent - divisor.exponent)
    }
}

/// The fewest digits that read back as the same number.
impl fmt::Display for FloatExp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = (1..17).find(|&digits| self.rounded(digits) == *self).unwrap_or(17);
        out.write_str(&Decimal::from_float_exp(*self, digits).compact())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    #[test]
    fn numbers_past_f64_print_as_they_were_written() {
        for text in ["3e-1000", "1.25", "2e-6", "7.125e4000", "0.001"] {
            assert_eq!(text.parse::<Decimal>().unwrap().to_float_exp().to_string(), text);
        }
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn every_f64_survives(value in prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL) {
            prop_assert_eq!(FloatExp::from(value).to_f64().to_bits(), value.to_bits());
        }

        #[test]
        fn half_octaves_cancel_and_add_up(mantissa in 1.0..2.0, exponent in -9000..9000) {
            let start = FloatExp::new(mantissa, exponent);
            let smaller = start.half_octave(Sign::Minus);
            prop_assert_eq!(smaller.half_octave(Sign::Plus), start);
            prop_assert_eq!(smaller.half_octave(Sign::Minus), start * 0.5);
            prop_assert!((0.66..0.76).contains(&(smaller / start).to_f64()));
        }

        #[test]
        fn printing_loses_nothing(mantissa in 1.0..2.0, exponent in -4000..4000) {
            let value = FloatExp::new(mantissa, exponent);
            prop_assert_eq!(value.to_string().parse::<Decimal>().unwrap().to_float_exp(), value);
        }
    }
}
