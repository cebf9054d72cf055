//! Weierstrass's function, W(x) = Σ aⁿ cos(bⁿπx), around any point and at any magnification.

use std::f64::consts::PI;

use dashu_int::IBig;
use rayon::prelude::*;

use crate::base::{Cancel, Cancelled, Decimal, FloatExp, Fraction};

/// Terms are summed until they have this many oscillations across the view,
const FEWEST_WAVES: f64 = 4096.0;
/// and further while their amplitude is this fraction of that of the term as wide as the view,
const MIN_AMPLITUDE: f64 = 1e-4;
/// but not past this many oscillations, where an `f64` loses their phase.
const MOST_WAVES: f64 = 1e9;

/// Each term has `a` times the amplitude and `b` times the frequency of the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WeierstrassFunction {
    pub a: f64,
    pub b: f64,
}

impl WeierstrassFunction {
    /// The dimension of its graph. It is 1 for ab ≤ 1, where the graph is smooth.
    pub fn dimension(self) -> f64 {
        (2.0 + self.a.ln() / self.b.ln()).max(1.0)
    }

    /// How many terms matter in a view that is `span` wide.
    pub fn terms(self, span: f64) -> usize {
        let beyond = (MIN_AMPLITUDE.ln() / self.a.ln())
            .clamp(FEWEST_WAVES.log(self.b), MOST_WAVES.log(self.b));
        (beyond - span.log(self.b)).ceil() as usize
    }

    /// W(x), and W(x + offset) − W(x) for each offset, from the first `terms` terms. The
    /// differences are summed term by term, so they keep their precision however small they are.
    pub fn around(
        self,
        x: &Decimal,
        offsets: &[f64],
        terms: usize,
        cancel: &Cancel,
    ) -> Result<(f64, Vec<f64>), Cancelled> {
        let bits = (terms as f64 * self.b.log2()) as usize + 64;
        let (numerator, denominator) = Fraction::shortest(self.b).parts();
        let two = IBig::from(2) << bits;
        let mut scaled = x.to_binary(bits);
        let waves: Vec<[f64; 3]> = (0..terms as i32)
            .map(|n| {
                let phase = PI * FloatExp::from_big(&(&scaled % &two), -(bits as i32)).to_f64();
                scaled = &scaled * &numerator / &denominator;
                [self.a.powi(n), PI * self.b.powi(n), phase]
            })
            .collect();
        let rise = |&offset: &f64| {
            let term = |[amplitude, frequency, phase]: &[f64; 3]| {
                let half = frequency * offset / 2.0;
                -2.0 * amplitude * (phase + half).sin() * half.sin()
            };
            cancel.check().map(|()| waves.iter().map(term).sum())
        };
        let value = waves.iter().map(|[amplitude, _, phase]| amplitude * phase.cos()).sum();
        Ok((value, offsets.par_iter().map(rise).collect::<Result<_, _>>()?))
    }
}
