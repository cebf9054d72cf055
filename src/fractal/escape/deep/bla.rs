//! Bilinear approximation (BLA), which skips iterations. While δ is far smaller than Z, a step is
//! linear, δ ← Aδ + Bδc, and linear steps merge into one. The merged steps form a binary tree along
//! the reference orbit.

use num_complex::Complex64;
use rayon::prelude::*;

use super::reference::ReferenceOrbit;
use crate::base::{Cancel, Cancelled, ComplexExp, rough_log2};
use crate::fractal::escape::formula::signed;

/// The steps in the shortest BLA. BLAs start at step 1, since the step from 0 is never linear.
pub const LEAF: usize = 16;
/// A step counts as linear while δ is this many bits smaller than Z.
const LINEAR_BITS: f64 = 36.0;

/// A run of iterations merged into one linear step.
pub trait LinearStep: Copy + Send + Sync {
    /// The step of the reference orbit at `step`, and log₂ of the largest δ that its fold allows.
    fn single(reference: &ReferenceOrbit, step: usize) -> (Self, f64);
    /// This step followed by the next.
    fn then(self, next: Self) -> Self;
    /// log₂ of the most that it multiplies δ by, and δc.
    fn magnitudes(self) -> (f64, f64);
}

/// δ ← aδ + bδc.
#[derive(Clone, Copy, Debug)]
pub struct Bla {
    pub a: ComplexExp,
    pub b: ComplexExp,
}

impl LinearStep for Bla {
    #[inline]
    fn single(reference: &ReferenceOrbit, step: usize) -> (Self, f64) {
        (Self { a: reference.slope_at(step), b: ComplexExp::ONE }, f64::INFINITY)
    }

    #[inline]
    fn then(self, next: Self) -> Self {
        Self { a: next.a * self.a, b: next.a * self.b + next.b }
    }

    #[inline]
    fn magnitudes(self) -> (f64, f64) {
        (self.a.magnitude(), self.b.magnitude())
    }
}

/// δ ← aδ + b₀·Re δc + b₁·Im δc, where δ may be conjugated first. Away from its creases, a fold
/// only negates or conjugates.
#[derive(Clone, Copy, Debug)]
pub struct FoldedBla {
    pub a: ComplexExp,
    pub conjugates: bool,
    pub b: [ComplexExp; 2],
}

impl From<Bla> for FoldedBla {
    fn from(Bla { a, b }: Bla) -> Self {
        Self { a, conjugates: false, b: [b, b * ComplexExp::from(Complex64::I)] }
    }
}

impl FoldedBla {
    /// The step from a z, whose parts have these signs after the fold.
    pub fn of(z: ComplexExp, signs: Complex64, power: u32) -> Self {
        let folded = ComplexExp::new(signed(z.in_units_of(z.exponent()), signs), z.exponent());
        let a = folded.powi(power - 1) * (f64::from(power) * signs.re);
        Self { conjugates: signs.re * signs.im < 0.0, ..Bla { a, b: ComplexExp::ONE }.into() }
    }
}

impl LinearStep for FoldedBla {
    fn single(reference: &ReferenceOrbit, step: usize) -> (Self, f64) {
        let (signs, to_crease) = reference.fold_at(step);
        (Self::of(reference.point(step), signs, reference.formula().power), to_crease - 1.0)
    }

    #[inline]
    fn then(self, next: Self) -> Self {
        let through =
            |value: ComplexExp| next.a * if next.conjugates { value.conj() } else { value };
        let b = [0, 1].map(|axis| through(self.b[axis]) + next.b[axis]);
        Self { a: through(self.a), conjugates: self.conjugates != next.conjugates, b }
    }

    /// They are rounded up, since a δ that crossed a crease would be wrong altogether.
    #[inline]
    fn magnitudes(self) -> (f64, f64) {
        (self.a.magnitude() + 0.6, self.b[0].magnitude().max(self.b[1].magnitude()) + 2.0)
    }
}

/// A linear step, and log₂ of the largest δ for which it is valid.
type Bounded<T> = (T, f64);

/// Merges two steps, for δc up to `2^log_dc`.
#[inline]
fn merged<T: LinearStep>(
    (first, radius): Bounded<T>,
    (next, next_radius): Bounded<T>,
    log_dc: f64,
) -> Bounded<T> {
    let (a, b) = first.magnitudes();
    (
        first.then(next),
        if b + log_dc < next_radius { radius.min(next_radius - a) } else { f64::NEG_INFINITY },
    )
}

/// All BLAs along one reference orbit.
#[derive(Debug)]
pub struct BlaTable<T> {
    /// Each level's BLAs span twice as many steps as those of the level before.
    levels: Vec<Vec<Bounded<T>>>,
    /// All steps from the first to the end of the reference.
    whole: Option<Bounded<T>>,
    /// The reference orbit's last step and the `log_dc` that the table was built for.
    built_for: Option<(usize, f64)>,
}

impl<T> Default for BlaTable<T> {
    fn default() -> Self {
        Self { levels: Vec::new(), whole: None, built_for: None }
    }
}

impl<T: LinearStep> BlaTable<T> {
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
            let (linear, to_crease) = T::single(reference, step);
            (linear, radius.min(to_crease))
        };
        let leaf = |index: usize| {
            cancel.check()?;
            let first = 1 + index * LEAF;
            Ok((first + 1..first + LEAF)
                .fold(single(first), |bla, step| merged(bla, single(step), log_dc)))
        };
        let leaves = (0..reference.end().saturating_sub(1) / LEAF)
            .into_par_iter()
            .with_min_len(256)
            .map(leaf);
        let mut levels: Vec<Vec<Bounded<T>>> = vec![leaves.collect::<Result<_, _>>()?];
        while let Some(last) = levels.last().filter(|last| last.len() > 1) {
            levels
                .push(last.chunks_exact(2).map(|pair| merged(pair[0], pair[1], log_dc)).collect());
        }
        // A level with an odd number of BLAs ends with one that no longer one covers.
        let unpaired = levels
            .iter()
            .rev()
            .filter(|level| level.len() % 2 == 1)
            .filter_map(|level| level.last().copied());
        let rest = (1 + levels[0].len() * LEAF..reference.end()).map(single);
        let whole = unpaired.chain(rest).reduce(|first, next| merged(first, next, log_dc));
        Ok(Self { levels, whole, built_for: Some((reference.end(), log_dc)) })
    }

    /// The BLA from step 1 to the end, and log₂ of the largest δ for which it is valid.
    pub fn whole(&self) -> Option<Bounded<T>> {
        self.whole
    }

    /// Whether the table was built for an orbit with this end, and for about this `log_dc`.
    pub fn is_valid_for(&self, end: usize, log_dc: f64) -> bool {
        self.built_for
            .is_some_and(|(own_end, own)| own_end == end && (log_dc..=log_dc + 1.0).contains(&own))
    }

    /// The longest BLA from `step` that is valid for δ up to `2^size`, and its number of steps.
    #[inline]
    pub fn longest(&self, step: usize, size: f64) -> Option<(&T, usize)> {
        let index = step.checked_sub(1).filter(|build| build % LEAF == 0)? / LEAF;
        // A BLA's radius never exceeds that of its first half, so stop at the first failure.
        let starting = self.levels.iter().enumerate().take(index.trailing_zeros() as usize + 1);
        starting
            .map_while(|(level, blas)| {
                Some((
                    &blas.get(index >> level).filter(|(_, radius)| size < *radius)?.0,
                    LEAF << level,
                ))
            })
            .last()
    }
}
