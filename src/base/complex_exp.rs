//! A complex number with an extended exponent range.

use std::ops::{Add, Div, Mul, Sub};

use num_complex::Complex64;

use super::FloatExp;

/// `mantissa · 2^exponent`, where the larger part of the mantissa is in `[1, 2)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ComplexExp {
    mantissa: Complex64,
    exponent: i32,
}

/// Exponents are clamped to ± this, so that adding two cannot overflow. Zero has the lowest.
const MAX_EXPONENT: i32 = 1 << 29;

/// `2^power`. Below the range of an `f64` it is 0, and above it the largest power of two.
#[inline]
pub fn two_to(power: i32) -> f64 {
    f64::from_bits(((power.clamp(-1023, 1023) + 1023) as u64) << 52)
}

impl ComplexExp {
    pub const ZERO: Self = Self { mantissa: Complex64::ZERO, exponent: -MAX_EXPONENT };
    pub const ONE: Self = Self { mantissa: Complex64::ONE, exponent: 0 };

    /// `value · 2^exponent`.
    #[inline]
    pub fn new(value: Complex64, exponent: i32) -> Self {
        let larger = value.re.abs().max(value.im.abs());
        if larger == 0.0 {
            return Self::ZERO;
        }
        let shift = ((larger.to_bits() >> 52) as i32 - 1023).min(1022);
        Self {
            mantissa: value * two_to(-shift),
            exponent: (exponent + shift).clamp(-MAX_EXPONENT, MAX_EXPONENT),
        }
    }

    #[inline]
    pub fn exponent(self) -> i32 {
        self.exponent
    }

    /// The number in units of `2^exponent`.
    #[inline]
    pub fn in_units_of(self, exponent: i32) -> Complex64 {
        self.mantissa * two_to(self.exponent - exponent)
    }

    #[inline]
    pub fn to_complex(self) -> Complex64 {
        self.in_units_of(0)
    }

    /// An approximate log₂ of the modulus, up to 0.6 too low.
    #[inline]
    pub fn magnitude(self) -> f64 {
        f64::from(self.exponent) + self.mantissa.re.abs().max(self.mantissa.im.abs()) - 1.0
    }

    #[inline]
    pub fn conj(self) -> Self {
        Self { mantissa: self.mantissa.conj(), ..self }
    }

    pub fn norm(self) -> FloatExp {
        FloatExp::new(self.mantissa.norm(), self.exponent)
    }

    #[inline]
    pub fn powi(self, power: u32) -> Self {
        (1..power).fold(if power == 0 { Self::ONE } else { self }, |product, _| product * self)
    }

    /// One of the `degree`th roots.
    pub fn root(self, degree: u32) -> Self {
        let whole = self.exponent.div_euclid(degree as i32);
        let rest = self.exponent.rem_euclid(degree as i32);
        Self::new((self.mantissa * two_to(rest)).powf(1.0 / f64::from(degree)), whole)
    }
}

impl From<Complex64> for ComplexExp {
    #[inline]
    fn from(value: Complex64) -> Self {
        Self::new(value, 0)
    }
}

impl From<FloatExp> for ComplexExp {
    fn from(value: FloatExp) -> Self {
        Self::new(value.mantissa().into(), value.exponent())
    }
}

impl Add for ComplexExp {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.in_units_of(exponent) + other.in_units_of(exponent), exponent)
    }
}

impl Sub for ComplexExp {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.add(Self { mantissa: -other.mantissa, ..other })
    }
}

impl Mul for ComplexExp {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Mul<f64> for ComplexExp {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.mantissa * factor, self.exponent)
    }
}

impl Div for ComplexExp {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_goes_on_far_below_f64() {
        let tiny = ComplexExp::new(Complex64::new(3.0, 4.0), -5000);
        assert_eq!(
            (tiny * tiny + ComplexExp::ZERO).in_units_of(-10_000),
            Complex64::new(-7.0, 24.0)
        );
        assert_eq!(
            (tiny.norm(), tiny - tiny, tiny + ComplexExp::ONE),
            (FloatExp::new(5.0, -5000), ComplexExp::ZERO, ComplexExp::ONE)
        );
        assert!(((tiny.root(3).powi(3) / tiny).to_complex() - 1.0).norm() < 1e-14);
    }
}
