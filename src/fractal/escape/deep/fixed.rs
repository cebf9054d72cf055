//! Arbitrary-precision complex numbers in fixed point.

use dashu_int::{IBig, UBig, Word, high};
use num_complex::Complex64;

use crate::base::{ComplexExp, Decimal, FloatExp};
use crate::fractal::escape::Folding;
use crate::picture::ExactPoint;

const WORD_BITS: usize = Word::BITS as usize;

/// Both parts are integers, scaled so that `words` machine words lie after the binary point.
#[derive(Clone, Debug)]
pub struct FixedComplex {
    re: IBig,
    im: IBig,
    words: usize,
}

/// A fixed-point product. Only the high words that are kept are computed, which halves the work.
fn multiply(a: IBig, b: IBig, words: usize) -> IBig {
    let (a_sign, a) = a.into_parts();
    let (b_sign, b) = b.into_parts();
    let lengths = (a.as_words().len(), b.as_words().len());
    let size = match (lengths.0 + lengths.1).saturating_sub(words) {
        0 => UBig::ZERO,
        kept if kept <= lengths.0.min(lengths.1) + 2 => high::mul_high(&a, &b, kept).0,
        _ => (a * b) >> (words * WORD_BITS),
    };
    IBig::from_parts(a_sign * b_sign, size)
}

/// The leading bits of a number, and the exponent that goes with them.
fn leading(number: &IBig) -> (f64, i32) {
    let (sign, words) = number.as_sign_words();
    let skipped = words.len().saturating_sub(128 / WORD_BITS);
    let size = words[skipped..]
        .iter()
        .rev()
        .fold(0.0, |sum, &word| sum * 2f64.powi(Word::BITS as i32) + word as f64);
    (sign * size, (skipped * WORD_BITS) as i32)
}

impl FixedComplex {
    /// A placeholder for `mem::replace`.
    pub const EMPTY: Self = Self { re: IBig::ZERO, im: IBig::ZERO, words: 0 };

    /// With at least `bits` bits after the point.
    pub fn of(point: &ExactPoint, bits: f64) -> Self {
        let words = (bits as usize).div_ceil(WORD_BITS);
        Self {
            re: point.x.to_binary(words * WORD_BITS),
            im: point.y.to_binary(words * WORD_BITS),
            words,
        }
    }

    /// The number as a point, rounded to `places` decimal places.
    pub fn to_point(&self, places: usize) -> ExactPoint {
        let along = |part: &IBig| Decimal::from_binary(part, self.words * WORD_BITS, places);
        ExactPoint { x: along(&self.re), y: along(&self.im) }
    }

    pub fn to_float_exp(&self) -> ComplexExp {
        let (re, re_exponent) = leading(&self.re);
        let (im, im_exponent) = leading(&self.im);
        let fraction_bits = (self.words * WORD_BITS) as i32;
        ComplexExp::new(Complex64::new(re, 0.0), re_exponent - fraction_bits)
            + ComplexExp::new(Complex64::new(0.0, im), im_exponent - fraction_bits)
    }

    pub fn parts(&self) -> [FloatExp; 2] {
        [&self.re, &self.im].map(|part| {
            let (leading, exponent) = leading(part);
            FloatExp::new(leading, exponent - (self.words * WORD_BITS) as i32)
        })
    }

    /// What a fold multiplies each of its parts by.
    pub fn signs(&self, folding: Folding) -> Complex64 {
        folding.signs(Complex64::new(self.re.sign() * 1.0, self.im.sign() * 1.0))
    }

    pub fn signed(self, signs: Complex64) -> Self {
        let signed = |part: IBig, sign: f64| if sign < 0.0 { -part } else { part };
        Self { re: signed(self.re, signs.re), im: signed(self.im, signs.im), words: self.words }
    }

    pub fn folded(self, folding: Folding) -> Self {
        let signs = self.signs(folding);
        self.signed(signs)
    }

    /// It times i.
    pub fn turned(self) -> Self {
        Self { re: -self.im, im: self.re, words: self.words }
    }

    /// The x + iy for which x·`across` + y·`up` is this number. `None` if the two are parallel.
    pub fn in_basis(&self, across: &Self, up: &Self) -> Option<Self> {
        let cross = |a: &Self, b: &Self| &a.re * &b.im - &a.im * &b.re;
        let area = Some(cross(across, up)).filter(|area| !area.is_zero())?;
        let part = |product: IBig| (product << (self.words * WORD_BITS)) / &area;
        Some(Self { re: part(cross(self, up)), im: part(cross(across, self)), words: self.words })
    }

    /// A whole number with this one's precision.
    pub fn whole(&self, number: u32) -> Self {
        Self {
            re: IBig::from(number) << (self.words * WORD_BITS),
            im: IBig::ZERO,
            words: self.words,
        }
    }

    pub fn plus(self, other: &Self) -> Self {
        Self { re: self.re + &other.re, im: self.im + &other.im, words: self.words }
    }

    pub fn minus(self, other: &Self) -> Self {
        Self { re: self.re - &other.re, im: self.im - &other.im, words: self.words }
    }

    pub fn scaled(self, factor: u32) -> Self {
        Self { re: self.re * factor, im: self.im * factor, words: self.words }
    }

    /// In three real multiplications.
    pub fn times(&self, other: &Self) -> Self {
        let both = multiply(&self.re + &self.im, other.re.clone(), self.words);
        let re = &both - multiply(self.im.clone(), &other.re + &other.im, self.words);
        let im = both + multiply(self.re.clone(), &other.im - &other.re, self.words);
        Self { re, im, words: self.words }
    }

    /// `None` for a division by zero.
    pub fn over(&self, other: &Self) -> Option<Self> {
        let norm =
            Some(&other.re * &other.re + &other.im * &other.im).filter(|norm| !norm.is_zero())?;
        let part = |product: IBig| (product << (self.words * WORD_BITS)) / &norm;
        let (re, im) = (
            &self.re * &other.re + &self.im * &other.im,
            &self.im * &other.re - &self.re * &other.im,
        );
        Some(Self { re: part(re), im: part(im), words: self.words })
    }

    /// To a power of 1 or more.
    pub fn powi(self, power: u32) -> Self {
        match power {
            0 | 1 => self,
            _ if power % 2 == 1 => self.clone().powi(power - 1).times(&self),
            _ => {
                let Self { re, im, words } = self.powi(power / 2);
                Self {
                    re: multiply(&re + &im, &re - &im, words),
                    im: multiply(re, im, words) << 1,
                    words,
                }
            }
        }
    }
}
