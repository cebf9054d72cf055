//! Bilinear approximation (BLA), which skips iterations. While δ is far smaller than Z, a step is
//! linear, δ ← Aδ + Bδc, and linear steps merge into one. The merged steps form a binary tree along
//! the reference orbit.

use rayon::prelude::*;

use super::reference::ReferenceOrbit;
use crate::base::{Cancel, Cancelled, ComplexExp, rough_log2};

/// The steps in the shortest BLA. BLAs start at step 1, since the step from 0 is never linear.
pub const LEAF: usize = 16;
/// A step counts as linear while δ is this many bits smaller than Z.
const LINEAR_BITS: f64 = 36.0;

/// A run of iterations merged into one linear step, δ ← aδ + bδc.
#[derive(Clone, Copy, Debug)]
pub struct Bla {
    pub a: ComplexExp,
    pub b: ComplexExp,
    /// log₂ of the largest δ for which it is valid.
    radius: f64,
}

impl Bla {
    /// Merges this BLA with the one that follows it, for δc up to `2^log_dc`.
    #[inline]
    fn then(self, next: Self, log_dc: f64) -> Self {
        let radius = if self.b.magnitude() + log_dc < next.radius {
            next.radius - self.a.magnitude()
        } else {
            f64::NEG_INFINITY
        };
        Self { a: next.a * self.a, b: next.a * self.b + next.b, radius: self.radius.min(radius) }
    }
}

/// All BLAs along one reference orbit.
#[derive(Debug, Default)]
pub struct BlaTable {
    /// Each level's BLAs span twice as many steps as those of the level before.
    levels: Vec<Vec<Bla>>,
    /// The reference orbit's last step and the `log_dc` that the table was built for.
    built_for: Option<(usize, f64)>,
}

impl BlaTable {
    /// Builds the table for a reference orbit, and for δc up to `2^log_dc`.
    pub fn build(
        reference: &ReferenceOrbit,
        log_dc: f64,
        bailout: f64,
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let spare = LINEAR_BITS + f64::from(reference.formula().power - 1).log2();
        let single = |step: usize| {
            // A BLA must not skip over an escape either.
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
                .fold(single(first), |bla, step| bla.then(single(step), log_dc)))
        };
        let leaves = (0..reference.end().saturating_sub(1) / LEAF)
            .into_par_iter()
            .with_min_len(256)
            .map(leaf);
        let mut levels: Vec<Vec<Bla>> = vec![leaves.collect::<Result<_, _>>()?];
        while let Some(last) = levels.last().filter(|last| last.len() > 1) {
            levels.push(last.chunks_exact(2).map(|pair| pair[0].then(pair[1], log_dc)).collect());
        }
        Ok(Self { levels, built_for: Some((reference.end(), log_dc)) })
    }

    /// Whether the table was built for an orbit with this end, and for about this `log_dc`.
    pub fn is_valid_for(&self, end: usize, log_dc: f64) -> bool {
        self.built_for
            .is_some_and(|(own_end, own)| own_end == end && (log_dc..=log_dc + 1.0).contains(&own))
    }

    /// The longest BLA from `step` that is valid for δ up to `2^size`, and its number of steps.
    #[inline]
    pub fn longest(&self, step: usize, size: f64) -> Option<(&Bla, usize)> {
        let index = step.checked_sub(1).filter(|build| build % LEAF == 0)? / LEAF;
        // A BLA's radius never exceeds that of its first half, so stop at the first failure.
        let starting = self.levels.iter().enumerate().take(index.trailing_zeros() as usize + 1);
        starting
            .map_while(|(level, blas)| {
                Some((blas.get(index >> level).filter(|bla| size < bla.radius)?, LEAF << level))
            })
            .last()
    }
}
