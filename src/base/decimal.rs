//! Arbitrary-precision decimal numbers, which add without rounding.

use std::fmt;
use std::num::{IntErrorKind, ParseIntError};
use std::ops::{Add, Mul, Sub};
use std::str::FromStr;

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::FloatExp;

/// Limits the digits and the exponent of a parsed number, and so the cost of any arithmetic.
pub const MAX_DIGITS: usize = 50_000;
/// A fraction with an endless decimal expansion is rounded to about this many digits.
const FRACTION_DIGITS: usize = 40;

/// `digits · 10^exponent`, with no trailing zero in `digits`, so equal numbers compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    digits: IBig,
    exponent: i32,
}

/// Why text could not be parsed as a `Decimal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NotDecimal {
    #[error("is not a number")]
    Syntax,
    #[error("has more than {MAX_DIGITS} digits")]
    TooLong,
    #[error("divides by zero")]
    ZeroDivisor,
}

fn ten_to(power: usize) -> UBig {
    UBig::from(10u8).pow(power)
}

/// `numerator / denominator` to the nearest whole number, halves away from zero.
fn divide_rounding(numerator: IBig, denominator: &UBig) -> IBig {
    let (sign, size) = numerator.into_parts();
    IBig::from_parts(sign, (size + (denominator >> 1)) / denominator)
}

impl Decimal {
    pub fn new(digits: impl Into<IBig>, mut exponent: i32) -> Self {
        let mut digits: IBig = digits.into();
        if digits.is_zero() {
            return Self::default();
        }
        for (power, zeros) in [(10_i64.pow(18), 18), (10, 1)] {
            while &digits % power == 0 {
                digits /= power;
                exponent += zeros;
            }
        }
        Self { digits, exponent }
    }

    /// `value`, rounded to this many significant digits.
    pub fn from_float_exp(value: FloatExp, significant: u32) -> Self {
        if value == FloatExp::ZERO {
            return Self::default();
        }
        // The bias keeps a number just under a power of ten from losing a digit to rounding.
        let exponent = (value.log10() - 1e-11).floor() as i32 + 1 - significant as i32;
        let twos = value.exponent() - 52;
        let whole = IBig::from((value.mantissa() * 2f64.powi(52)) as i64);
        let numerator = (whole * ten_to((-exponent).max(0) as usize)) << twos.max(0) as usize;
        let denominator = ten_to(exponent.max(0) as usize) << (-twos).max(0) as usize;
        Self::new(divide_rounding(numerator, &denominator), exponent)
    }

    /// The nearest `FloatExp`.
    pub fn to_float_exp(&self) -> FloatExp {
        let numerator = (&self.digits).unsigned_abs() * ten_to(self.exponent.max(0) as usize);
        let denominator = ten_to((-self.exponent).max(0) as usize);
        let shift = 100 + denominator.bit_len() as i32 - numerator.bit_len() as i32;
        let (quotient, rest) =
            (numerator << shift.max(0) as usize).div_rem(denominator << (-shift).max(0) as usize);
        // A sticky bit records any remainder, so that the conversion rounds correctly.
        let size = (u128::try_from(quotient).unwrap_or(0) | u128::from(!rest.is_zero())) as f64;
        FloatExp::new(if self.is_negative() { -size } else { size }, -shift)
    }

    pub fn to_f64(&self) -> f64 {
        self.to_float_exp().to_f64()
    }

    /// A numerator, and the power of ten that divides it.
    pub fn parts(&self) -> (IBig, IBig) {
        (self.scaled(self.exponent.min(0)), ten_to(self.places()).into())
    }

    /// The number in fixed point, in units of `2^-bits`.
    pub fn to_binary(&self, bits: usize) -> IBig {
        divide_rounding(self.scaled(self.exponent.min(0)) << bits, &ten_to(self.places()))
    }

    /// `units · 2^-bits`, rounded to `places` decimal places.
    pub fn from_binary(units: &IBig, bits: usize, places: usize) -> Self {
        Self::new(divide_rounding(units * ten_to(places), &(UBig::ONE << bits)), -(places as i32))
    }

    /// The number of digits after the point.
    pub fn places(&self) -> usize {
        (-self.exponent).max(0) as usize
    }

    /// `None` for a fraction, a negative number, or one too large.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.digits)
            .ok()?
            .checked_mul(10u64.checked_pow(self.exponent.try_into().ok()?)?)
    }

    pub fn halved(&self) -> Self {
        Self::new(&self.digits * 5, self.exponent - 1)
    }

    pub fn is_negative(&self) -> bool {
        self.digits < IBig::ZERO
    }

    /// The nearest multiple of a positive `step`.
    pub fn snapped(&self, step: &Self) -> Self {
        let exponent = self.exponent.min(step.exponent);
        let count = divide_rounding(self.scaled(exponent), &step.scaled(exponent).unsigned_abs());
        Self::new(count * &step.digits, step.exponent)
    }

    /// Rounded, with exactly this many digits after the point.
    pub fn fixed(&self, places: usize) -> String {
        let exponent = -(places as i32);
        let rounded = self.snapped(&Self::new(1, exponent));
        let sign = if rounded.is_negative() { "-" } else { "" };
        let digits = rounded.scaled(exponent).unsigned_abs().to_string();
        let padded = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = padded.split_at(padded.len() - places);
        format!("{sign}{whole}{}{fraction}", if places > 0 { "." } else { "" })
    }

    /// Like `to_string`, but with an exponent as soon as that is easier to read.
    pub fn compact(&self) -> String {
        self.format_within(-4..=15)
    }

    /// Positional notation if the first digit's power of ten is within `plain`, else scientific.
    fn format_within(&self, plain: std::ops::RangeInclusive<i32>) -> String {
        let digits = (&self.digits).unsigned_abs().to_string();
        let magnitude = self.exponent + digits.len() as i32 - 1;
        if plain.contains(&magnitude) {
            return self.fixed(self.places());
        }
        let sign = if self.is_negative() { "-" } else { "" };
        let (first, rest) = digits.split_at(1);
        format!("{sign}{first}{}{rest}e{magnitude}", if rest.is_empty() { "" } else { "." })
    }

    /// The number in units of `10^exponent`, which must not exceed its own exponent.
    fn scaled(&self, exponent: i32) -> IBig {
        &self.digits * ten_to((self.exponent - exponent).max(0) as usize)
    }

    /// Checks the size limit, so that a number can be printed in either notation and parsed again.
    fn bounded(self) -> Result<Self, NotDecimal> {
        let digits = (&self.digits).unsigned_abs().bit_len() * 302 / 1000;
        if digits.max(self.exponent.unsigned_abs() as usize) <= MAX_DIGITS {
            Ok(self)
        } else {
            Err(NotDecimal::TooLong)
        }
    }

    fn parse_plain(text: &str) -> Result<Self, NotDecimal> {
        let text = text.trim().replace('−', "-").replace('_', "");
        let (number, power) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let unsigned = number.strip_prefix(['-', '+']).unwrap_or(number);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = format!("{whole}{fraction}");
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(NotDecimal::Syntax);
        }
        let power: i64 = power.parse().map_err(|error: ParseIntError| match error.kind() {
            IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => NotDecimal::TooLong,
            _ => NotDecimal::Syntax,
        })?;
        if digits.len() > 3 * MAX_DIGITS || power.unsigned_abs() > 3 * MAX_DIGITS as u64 {
            return Err(NotDecimal::TooLong);
        }
        let size: IBig = digits.parse().map_err(|_| NotDecimal::Syntax)?;
        let digits = if number.starts_with('-') { -size } else { size };
        Self::new(digits, power as i32 - fraction.len() as i32).bounded()
    }
}

/// Reads `-0.75`, `.5`, `3e-1000` and `1/3`.
impl FromStr for Decimal {
    type Err = NotDecimal;

    fn from_str(text: &str) -> Result<Self, NotDecimal> {
        let Some((numerator, denominator)) = text.split_once('/') else {
            return Self::parse_plain(text);
        };
        let (numerator, denominator) =
            (Self::parse_plain(numerator)?, Self::parse_plain(denominator)?);
        let (sign, divisor) = denominator.digits.into_parts();
        if divisor.is_zero() {
            return Err(NotDecimal::ZeroDivisor);
        }
        let extra = FRACTION_DIGITS + divisor.bit_len() / 3;
        let digits = divide_rounding(numerator.digits * ten_to(extra) * sign, &divisor);
        Self::new(digits, numerator.exponent - denominator.exponent - extra as i32).bounded()
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.format_within(-9..=20))
    }
}

impl Add for &Decimal {
    type Output = Decimal;

    fn add(self, other: Self) -> Decimal {
        let exponent = self.exponent.min(other.exponent);
        Decimal::new(self.scaled(exponent) + other.scaled(exponent), exponent)
    }
}

impl Sub for &Decimal {
    type Output = Decimal;

    fn sub(self, other: Self) -> Decimal {
        let exponent = self.exponent.min(other.exponent);
        Decimal::new(self.scaled(exponent) - other.scaled(exponent), exponent)
    }
}

impl Mul<i32> for &Decimal {
    type Output = Decimal;

    fn mul(self, times: i32) -> Decimal {
        Decimal::new(&self.digits * times, self.exponent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn decimal(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn sums_are_exact_at_any_depth() {
        assert_eq!(&decimal("0.1") + &decimal("0.2"), decimal("0.3"));
        let moved = &decimal("-0.75") + &decimal("3e-1000");
        assert_eq!(moved.to_string(), format!("-0.74{}7", "9".repeat(997)));
        assert_eq!(&moved - &decimal("3e-1000"), decimal("-.750"));
    }

    #[test]
    fn fractions_are_read() {
        assert_eq!(decimal("-3/4"), decimal("-0.75"));
        assert_eq!(decimal("1/-3").to_f64().to_bits(), (-1.0f64 / 3.0).to_bits());
    }

    #[test]
    fn what_is_no_number_is_refused() {
        for text in ["", ".", "nan", "inf", "1e", "--1", "1.2.3", "0x10", "1 2", "e5"] {
            assert_eq!(text.parse::<Decimal>(), Err(NotDecimal::Syntax), "{text}");
        }
        assert_eq!("1e999999999".parse::<Decimal>(), Err(NotDecimal::TooLong));
        assert_eq!("1e-50000/1e50000".parse::<Decimal>(), Err(NotDecimal::TooLong));
        assert_eq!("1/0".parse::<Decimal>(), Err(NotDecimal::ZeroDivisor));
    }

    #[test]
    fn rounding_goes_to_the_nearest() {
        assert_eq!(decimal("-0.7436438").fixed(4), "-0.7436");
        assert_eq!(decimal("0.0996").fixed(2), "0.10");
        assert_eq!(decimal("-0.0001").fixed(2), "0.00");
        assert_eq!(decimal("1200").fixed(1), "1200.0");
        assert_eq!(decimal("1.4").snapped(&decimal("0.25")), decimal("1.5"));
    }

    proptest! {
        #![proptest_config(seeded(512))]

        #[test]
        fn conversion_agrees_with_the_standard_library(text in "-?[1-9]\\.[0-9]{1,30}e-?[0-9]{1,2}") {
            let expected: f64 = text.parse().unwrap();
            prop_assert_eq!(decimal(&text).to_f64().to_bits(), expected.to_bits());
            prop_assert_eq!(decimal(&decimal(&text).to_string()), decimal(&text));
        }
    }
}
