//! Weierstrass's function, W(x) = Σ aⁿ cos(bⁿπx), about any place and at any magnification.

use std::f64::consts::PI;

use dashu_int::IBig;
use rayon::prelude::*;

use crate::base::{Cancel, Cancelled, Decimal, FloatExp, Fraction};

/// Terms are taken until they wave this many times across the view,
const FEWEST_WAVES: f64 = 4096.0;
/// and then on while they are this share of the view's own term,
const FAINTEST: f64 = 1e-4;
/// but not past this many waves, where a float would no longer know their phase.
const MOST_WAVES: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WeierstrassFunction {
    pub a: f64,
    pub b: f64,
}

impl WeierstrassFunction {
    /// Of its graph. Up to ab = 1, that is a smooth line.
    pub fn dimension(self) -> f64 {
        (2.0 + self.a.ln() / self.b.ln()).max(1.0)
    }

    /// How many terms matter in a view that is `span` wide.
    pub fn terms(self, span: f64) -> usize {
        let beyond =
            (FAINTEST.ln() / self.a.ln()).clamp(FEWEST_WAVES.log(self.b), MOST_WAVES.log(self.b));
        (beyond - span.log(self.b)).ceil() as usize
    }

    /// The sum of so many terms at x, and by how much it differs from that at each x + offset. The
    /// differences are summed as such, so they keep their digits however small they are.
    pub fn around(
        self,
        x: &Decimal,
        offsets: &[f64],
        terms: usize,
        cancel: &Cancel,
    ) -> Result<(f64, Vec<f64>), Cancelled> {
        let bits = (terms as f64 * self.b.log2()) as usize + 64;
        let ((above, below), two) = (Fraction::shortest(self.b).parts(), IBig::from(2) << bits);
        let mut scaled = x.to_binary(bits);
        let waves: Vec<[f64; 3]> = (0..terms as i32)
            .map(|n| {
                let phase = PI * FloatExp::from_big(&(&scaled % &two), -(bits as i32)).to_f64();
                scaled = &scaled * &above / &below;
                [self.a.powi(n), PI * self.b.powi(n), phase]
            })
            .collect();
        let rise = |&offset: &f64| {
            let term = |[height, pace, phase]: &[f64; 3]| {
                let half = pace * offset / 2.0;
                -2.0 * height * (phase + half).sin() * half.sin()
            };
            cancel.check().map(|()| waves.iter().map(term).sum())
        };
        let value = waves.iter().map(|[height, _, phase]| height * phase.cos()).sum();
        Ok((value, offsets.par_iter().map(rise).collect::<Result<_, _>>()?))
    }
}
