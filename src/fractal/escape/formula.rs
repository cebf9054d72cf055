//! The map that is iterated.

use num_complex::Complex64;

/// What is done to z before it is raised to the power.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Folding {
    None,
    /// The Burning Ship's: both parts of z lose their signs before the power is taken.
    Ship,
    /// The Tricorn's: z is conjugated.
    Tricorn,
}

impl Folding {
    /// What the fold multiplies each part of `z` by.
    #[inline]
    pub fn signs(self, z: Complex64) -> Complex64 {
        let sign = |part: f64| if part < 0.0 { -1.0 } else { 1.0 };
        match self {
            Self::None => Complex64::new(1.0, 1.0),
            Self::Ship => Complex64::new(sign(z.re), sign(z.im)),
            Self::Tricorn => Complex64::new(1.0, -1.0),
        }
    }
}

/// Each part of `z` times that of `signs`.
#[inline]
pub fn signed(z: Complex64, signs: Complex64) -> Complex64 {
    Complex64::new(z.re * signs.re, z.im * signs.im)
}

/// z ← fold(z)ᵖ + c.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Formula {
    pub power: u32,
    pub folding: Folding,
}

impl Formula {
    pub const QUADRATIC: Self = Self { power: 2, folding: Folding::None };
    pub const HIGHEST_POWER: u32 = 12;

    #[inline]
    pub fn step(self, z: Complex64, c: Complex64) -> Complex64 {
        if self == Self::QUADRATIC {
            return z * z + c;
        }
        let z = self.folded(z);
        (1..self.power).fold(z, |product, _| product * z) + c
    }

    /// The derivative of a step by z. With folding, only its modulus is meaningful.
    pub fn slope(self, z: Complex64) -> Complex64 {
        self.folded(z).powu(self.power - 1) * f64::from(self.power)
    }

    fn folded(self, z: Complex64) -> Complex64 {
        signed(z, self.folding.signs(z))
    }

    /// Whether `c` lies in the main cardioid or the period-2 disc, which hold nine tenths of the
    /// Mandelbrot set.
    #[inline]
    pub(super) fn surely_traps(self, c: Complex64) -> bool {
        let q = (c - 0.25).norm_sqr();
        self == Self::QUADRATIC
            && (q * (q + c.re - 0.25) < 0.25 * c.im * c.im || (c + 1.0).norm_sqr() < 0.0625)
    }
}
