//! Deep zoom, by perturbation.
//!
//! One reference orbit Z is computed in big numbers, and each pixel follows only its small
//! difference δ from that. Where δ is small enough for the steps to be linear, many are skipped at
//! once. Where an orbit comes far nearer to 0 than the reference does, or the reference ends, the
//! orbit is rebased: its whole z becomes its δ from the start of the orbit of 0.

mod batch;
mod bla;
mod fixed;
pub mod nucleus;
mod perturber;
mod reference;

use num_complex::Complex64;

pub use perturber::Perturber;

use super::{Cycle, Formula, Region};
use crate::base::{Cancel, Cancelled, ComplexExp, Decimal, FloatExp};
use crate::picture::ExactPoint;
use fixed::FixedComplex;
use reference::{PerturbedVariable, ReferenceOrbit};

/// A reference has this many bits beyond a pixel's, and when new, as many again to zoom into.
const GUARD_BITS: f64 = 56.0;
/// A reference is kept while it lies within this many times the view's reach.
const FURTHEST_REFERENCE: f64 = 32.0;

#[derive(Debug)]
pub struct DeepEvaluator {
    formula: Formula,
    bailout: f64,
    /// The point whose orbit is the reference, and the bits that it is followed with.
    origin: ExactPoint,
    bits: f64,
    /// The orbit of 0, which is the origin's own in the Mandelbrot set.
    critical: ReferenceOrbit,
    /// In a Julia set, the origin's orbit.
    opening: Option<ReferenceOrbit>,
    pitch: FloatExp,
    /// Where the view's centre lies from the origin, in pixels.
    shift: Complex64,
    /// The binary logarithm of a distance from the origin that no point exceeds.
    reach: f64,
}

impl DeepEvaluator {
    pub fn new(field: &Region, older: Option<Self>) -> Self {
        let (formula, bailout, pitch) =
            (field.dynamics.formula, field.dynamics.bailout, field.pitch);
        // Passing by 0 raises a Julia set's differences to the power, with no δc to lift them again.
        let times = if field.dynamics.c.is_some() { f64::from(formula.power) } else { 1.0 };
        let bits = times * -f64::from(pitch.exponent().min(0)) + GUARD_BITS;
        let shift_from = |origin: &ExactPoint| {
            let along =
                |to: &Decimal, from: &Decimal| ((to - from).to_float_exp() / pitch).to_f64();
            Complex64::new(along(&field.center.x, &origin.x), along(&field.center.y, &origin.y))
        };
        let reach = |shift: Complex64| {
            ((shift.norm() + field.reach).log2() + f64::from(pitch.exponent() + 1)).ceil()
        };

        if let Some(older) = older.filter(|older| older.bits >= bits) {
            let shift = shift_from(&older.origin);
            if shift.norm() <= FURTHEST_REFERENCE * field.reach {
                return Self { pitch, shift, reach: reach(shift), ..older };
            }
        }
        let bits = bits + GUARD_BITS;
        let (zero, center) =
            (FixedComplex::of(&ExactPoint::default(), bits), FixedComplex::of(&field.center, bits));
        let (critical, opening) = match field.dynamics.c.as_ref().map(|c| FixedComplex::of(c, bits))
        {
            None => {
                (ReferenceOrbit::new(formula, zero, center, PerturbedVariable::Parameter), None)
            }
            Some(c) => (
                ReferenceOrbit::new(formula, zero, c.clone(), PerturbedVariable::FirstImage),
                Some(ReferenceOrbit::new(formula, center, c, PerturbedVariable::Start)),
            ),
        };
        let shift = Complex64::ZERO;
        Self {
            formula,
            bailout,
            origin: field.center.clone(),
            bits,
            critical,
            opening,
            pitch,
            shift,
            reach: reach(shift),
        }
    }

    pub fn prepare(&mut self, limit: u32, cancel: &Cancel) -> Result<(), Cancelled> {
        let bailout = self.bailout;
        let Some(opening) = &mut self.opening else {
            return self.critical.prepare(limit, self.reach, bailout, cancel);
        };
        // After passing by 0, even neighbouring pixels lie this far apart.
        let least = f64::from(self.formula.power) * f64::from(self.pitch.exponent() - 8);
        let (first, second) = rayon::join(
            || opening.prepare(limit, self.reach, bailout, cancel),
            || self.critical.prepare(limit, least, bailout, cancel),
        );
        first.and(second)
    }

    fn first(&self) -> &ReferenceOrbit {
        self.opening.as_ref().unwrap_or(&self.critical)
    }

    pub fn length(&self) -> usize {
        self.first().end().max(self.critical.end())
    }

    pub fn is_exhausted(&self) -> bool {
        self.first().is_exhausted() || self.critical.is_exhausted()
    }

    /// Whether the reference has drawn its neighbours apart no faster than its length squared, as
    /// on the inside and at a cusp. On the way to detail it does so exponentially.
    pub fn is_sluggish(&self) -> bool {
        let reference = self.first();
        !reference.is_spent()
            && reference.last_slope().magnitude() < 2.0 * (reference.end() as f64).log2()
    }

    /// Of the reference, which at such a depth no picture can tell from the centre's orbit.
    pub fn first_points(&self, count: usize) -> &[Complex64] {
        let points = self.first().points();
        &points[..count.min(points.len())]
    }

    /// How far the point at `offset` lies from the origin.
    fn difference(&self, offset: Complex64) -> ComplexExp {
        ComplexExp::from(offset + self.shift) * ComplexExp::from(self.pitch)
    }

    /// The cycle of a c inside a minibrot, from that of its counterpart in the whole set.
    pub fn cycle(&self, offset: Complex64, patience: u32) -> Option<Cycle> {
        self.critical.counterparts(self.difference(offset)).find_map(|(period, c)| {
            let mut cycle = Cycle::of(self.formula, c, patience)?;
            cycle.period *= period as u64;
            Some(cycle)
        })
    }

    /// Follows a Julia set's point until plain floats can tell it from its neighbours. Gives its z
    /// then, and the steps taken.
    pub fn surfaced(&self, offset: Complex64) -> (Complex64, u64) {
        let (reference, mut delta) = (self.first(), self.difference(offset));
        let mut step = 0;
        while step < reference.end().min(1 << 16)
            && delta.magnitude() < reference.point(step).magnitude() - 30.0
        {
            delta = delta * reference.slope_at(step);
            step += 1;
        }
        ((reference.point(step) + delta).to_complex(), step as u64)
    }
}

#[cfg(test)]
mod tests;
