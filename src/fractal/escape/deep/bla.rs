//! Skipping iterations (bilinear approximation). While δ is far smaller than Z, a step is linear,
//! δ ← Aδ + Bδc, and linear steps merge into one. The merges form a binary tree along the orbit.

use rayon::prelude::*;

use super::reference::ReferenceOrbit;
use crate::base::{Cancel, Cancelled, ComplexExp, rough_log2};

/// The steps of the shortest skip. Skips start at step 1, since the step from 0 is never linear.
pub const LEAF: usize = 16;
/// A step counts as linear while δ is this many bits smaller than Z.
const LINEAR_BITS: f64 = 36.0;

#[derive(Clone, Copy, Debug)]
pub struct Bla {
    pub a: ComplexExp,
    pub b: ComplexExp,
    /// The binary logarithm of the largest δ for which it holds.
    radius: f64,
}

impl Bla {
    /// This skip and then `next`, where δc is at most `2^drift`.
    #[inline]
    fn then(self, next: Self, drift: f64) -> Self {
        let radius = if self.b.magnitude() + drift < next.radius {
            next.radius - self.a.magnitude()
        } else {
            f64::NEG_INFINITY
        };
        Self { a: next.a * self.a, b: next.a * self.b + next.b, radius: self.radius.min(radius) }
    }
}

#[derive(Debug, Default)]
pub struct BlaTable {
    /// Each level's skips are twice as long as the last one's.
    levels: Vec<Vec<Bla>>,
    /// The orbit's end and the drift that they were made for.
    made_for: Option<(usize, f64)>,
}

impl BlaTable {
    pub fn along(
        reference: &ReferenceOrbit,
        drift: f64,
        bailout: f64,
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let spare = LINEAR_BITS + f64::from(reference.formula().power - 1).log2();
        let single = |step: usize| {
            // Nor may a skip pass over an escape.
            let to_bailout =
                (bailout * bailout - reference.points()[step].norm_sqr()) / (2.0 * bailout);
            let to_bailout =
                if to_bailout > 0.0 { rough_log2(to_bailout) } else { f64::NEG_INFINITY };
            let radius = (reference.point(step).magnitude() - spare).min(to_bailout);
            Bla { a: reference.slope_at(step), b: ComplexExp::ONE, radius }
        };
        let leaf = |index: usize| {
            cancel.check()?;
            let first = 1 + index * LEAF;
            Ok((first + 1..first + LEAF)
                .fold(single(first), |skip, step| skip.then(single(step), drift)))
        };
        let leaves = (0..reference.end().saturating_sub(1) / LEAF)
            .into_par_iter()
            .with_min_len(256)
            .map(leaf);
        let mut levels: Vec<Vec<Bla>> = vec![leaves.collect::<Result<_, _>>()?];
        while let Some(last) = levels.last().filter(|last| last.len() > 1) {
            levels.push(last.chunks_exact(2).map(|pair| pair[0].then(pair[1], drift)).collect());
        }
        Ok(Self { levels, made_for: Some((reference.end(), drift)) })
    }

    /// Whether these are the skips for an orbit with this end, and about this drift.
    pub fn serve(&self, end: usize, drift: f64) -> bool {
        self.made_for
            .is_some_and(|(own_end, own)| own_end == end && (drift..=drift + 1.0).contains(&own))
    }

    /// The longest skip from `step` that holds for differences up to `2^size`, and its steps.
    #[inline]
    pub fn longest(&self, step: usize, size: f64) -> Option<(&Bla, usize)> {
        let index = step.checked_sub(1).filter(|along| along % LEAF == 0)? / LEAF;
        // A skip never holds further than its first half does.
        let starting = self.levels.iter().enumerate().take(index.trailing_zeros() as usize + 1);
        starting
            .map_while(|(level, skips)| {
                Some((skips.get(index >> level).filter(|skip| size < skip.radius)?, LEAF << level))
            })
            .last()
    }
}
