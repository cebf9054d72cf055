//! A number kept exactly as it was written, so that 1/3 stays exact at any zoom.

use std::fmt;
use std::str::FromStr;

use dashu_int::IBig;

use super::decimal::{Decimal, NotDecimal};

/// A computed number this close to a simple one is snapped to it, so that edits which cancel leave
/// no rounding error.
const SNAP_TOLERANCE: f64 = 1e-11;
/// A computed number is written as a fraction up to this denominator.
const LARGEST_DENOMINATOR: u32 = 729;

/// A decimal or a quotient of two decimals, with its value as an `f64`.
#[derive(Clone, Debug, PartialEq)]
pub struct Fraction {
    numerator: Decimal,
    denominator: Option<Decimal>,
    value: f64,
}

impl Fraction {
    /// The simplest number within rounding error of a finite `value`.
    pub fn near(value: f64) -> Self {
        let whole = |denominator: f64| {
            let numerator = (value * denominator).round();
            ((numerator / denominator - value).abs() < SNAP_TOLERANCE && numerator.abs() < 1e15)
                .then_some(numerator as i64)
        };
        if let Some(digits) = whole(1e7) {
            return Decimal::new(digits, -7).into();
        }
        (3..=LARGEST_DENOMINATOR)
            .find_map(|denominator| {
                format!("{}/{denominator}", whole(denominator.into())?).parse().ok()
            })
            .unwrap_or_else(|| Decimal::from_float_exp(value.into(), 15).into())
    }

    /// The shortest decimal that reads back as a finite `value`.
    pub fn shortest(value: f64) -> Self {
        format!("{value:e}").parse().unwrap_or_else(|_| Decimal::default().into())
    }

    pub fn to_f64(&self) -> f64 {
        self.value
    }

    /// A numerator and a denominator.
    pub fn parts(&self) -> (IBig, IBig) {
        let (numerator, scale) = self.numerator.parts();
        match self.denominator.as_ref().map(Decimal::parts) {
            Some((denominator, denominator_scale)) => {
                (numerator * denominator_scale, denominator * scale)
            }
            None => (numerator, scale),
        }
    }
}

impl From<Decimal> for Fraction {
    fn from(numerator: Decimal) -> Self {
        Self { value: numerator.to_f64(), numerator, denominator: None }
    }
}

impl FromStr for Fraction {
    type Err = NotDecimal;

    fn from_str(text: &str) -> Result<Self, NotDecimal> {
        let whole: Decimal = text.parse()?;
        let Some((numerator, denominator)) = text.split_once('/') else { return Ok(whole.into()) };
        Ok(Self {
            numerator: numerator.parse()?,
            denominator: Some(denominator.parse()?),
            value: whole.to_f64(),
        })
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.denominator {
            Some(denominator) => write!(out, "{}/{denominator}", self.numerator),
            None => out.write_str(&self.numerator.compact()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fraction_keeps_its_parts() {
        let fraction: Fraction = "0.5/-3".parse().unwrap();
        assert_eq!(fraction.parts(), (5.into(), (-30).into()));
        assert_eq!((fraction.to_string(), fraction.to_f64()), ("0.5/-3".to_owned(), -1.0 / 6.0));
    }

    #[test]
    fn computed_numbers_come_out_plain() {
        let written = [0.1 + 0.2, 1.0 - 1.0 / 3.0, 6e-17, 0.75f64.sqrt()]
            .map(|value| Fraction::near(value).to_string());
        assert_eq!(written, ["0.3", "2/3", "0", "0.866025403784439"]);
    }
}
