//! Deep zoom, by perturbation.
//!
//! One reference orbit Z is computed in arbitrary precision, and each pixel iterates only its small
//! difference δ from that. Where δ is small enough for the steps to be linear, bilinear
//! approximation (BLA) skips many at once. Where an orbit comes far nearer to 0 than the reference
//! does, or the reference ends, the orbit is rebased: its full z becomes its δ from the start of
//! the orbit of 0.

mod batch;
mod bla;
mod fixed;
pub mod nucleus;
mod perturber;
mod reference;
mod renormalised;
mod scalar;

pub use reference::LONGEST as LONGEST_REFERENCE;

use num_complex::Complex64;

pub use perturber::Perturber;
pub use scalar::ScalarPerturber;

use super::{Cycle, Folding, Formula, Region};
use crate::base::{Cancelled, ComplexExp, Decimal, FloatExp, Progress};
use crate::picture::ExactPoint;
use fixed::FixedComplex;
use reference::{PerturbedVariable, ReferenceOrbit};

/// A reference orbit needs this many bits beyond a pixel's. A new one gets twice that, so that it
/// can be reused while zooming in.
const GUARD_BITS: f64 = 56.0;
/// A reference orbit is reused while its origin is within this many times `Region::reach`.
const FURTHEST_REFERENCE: f64 = 32.0;

/// The reference orbits for one region, and the region's position relative to them.
#[derive(Debug)]
pub struct DeepEvaluator {
    formula: Formula,
    bailout: f64,
    /// The point whose orbit is the reference, and the precision of that orbit in bits.
    origin: ExactPoint,
    bits: f64,
    /// The orbit of 0, which is the origin's own in the Mandelbrot set.
    critical: ReferenceOrbit,
    /// In a Julia set, the origin's orbit.
    julia_orbit: Option<ReferenceOrbit>,
    pitch: FloatExp,
    /// The offset of the view's centre from the origin, in pixels.
    shift: Complex64,
    /// log₂ of an upper bound on any point's distance from the origin.
    reach: f64,
}

impl DeepEvaluator {
    /// Reuses the reference orbits of `older` if they are precise and near enough.
    pub fn new(region: &Region, older: Option<Self>) -> Self {
        let formula = region.dynamics.formula;
        let bailout = region.dynamics.bailout;
        let pitch = region.pitch;
        // In a Julia set, passing near 0 raises δ to the power, and no δc is added to restore its
        // size. So it needs `power` times the bits.
        let times = if region.dynamics.c.is_some() { f64::from(formula.power) } else { 1.0 };
        let bits = times * -f64::from((pitch * region.spacing).exponent().min(0)) + GUARD_BITS;
        let shift_from = |origin: &ExactPoint| {
            let along =
                |to: &Decimal, from: &Decimal| ((to - from).to_float_exp() / pitch).to_f64();
            Complex64::new(along(&region.center.x, &origin.x), along(&region.center.y, &origin.y))
        };
        let reach = |shift: Complex64| {
            ((shift.norm() + region.reach).log2() + f64::from(pitch.exponent() + 1)).ceil()
        };

        if let Some(older) = older.filter(|older| older.bits >= bits) {
            let shift = shift_from(&older.origin);
            if shift.norm() <= FURTHEST_REFERENCE * region.reach {
                return Self { pitch, shift, reach: reach(shift), ..older };
            }
        }
        let bits = bits + GUARD_BITS;
        let zero = FixedComplex::of(&ExactPoint::default(), bits);
        let center = FixedComplex::of(&region.center, bits);
        let (critical, julia_orbit) =
            match region.dynamics.c.as_ref().map(|c| FixedComplex::of(c, bits)) {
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
            origin: region.center.clone(),
            bits,
            critical,
            julia_orbit,
            pitch,
            shift,
            reach: reach(shift),
        }
    }

    /// Extends the reference orbits for `limit` iterations, and builds their BLA tables.
    pub fn prepare(&mut self, limit: u32, progress: Progress<'_>) -> Result<(), Cancelled> {
        let bailout = self.bailout;
        let Some(julia_orbit) = &mut self.julia_orbit else {
            return self.critical.prepare(limit, self.reach, bailout, progress);
        };
        // log₂ of a lower bound on the distance between neighbouring pixels after passing near 0.
        let least = f64::from(self.formula.power) * f64::from(self.pitch.exponent() - 8);
        let (first, second) = rayon::join(
            || julia_orbit.prepare(limit, self.reach, bailout, progress),
            || self.critical.prepare(limit, least, bailout, progress),
        );
        first.and(second)
    }

    fn first(&self) -> &ReferenceOrbit {
        self.julia_orbit.as_ref().unwrap_or(&self.critical)
    }

    pub fn length(&self) -> usize {
        self.first().end().max(self.critical.end())
    }

    pub fn is_exhausted(&self) -> bool {
        self.first().is_exhausted() || self.critical.is_exhausted()
    }

    /// Whether the reference orbit's derivative has grown no faster than its length squared, as in
    /// the interior and at a cusp. Near visible detail it grows exponentially.
    pub fn diverges_slowly(&self) -> bool {
        let reference = self.first();
        !reference.is_complete()
            && reference.last_slope().magnitude() < 2.0 * (reference.end() as f64).log2()
    }

    /// The first points of the reference orbit. At this depth they look the same as the centre's.
    pub fn first_points(&self, count: usize) -> &[Complex64] {
        let points = self.first().points();
        &points[..count.min(points.len())]
    }

    /// How far the point at `offset` lies from the origin.
    fn difference(&self, offset: Complex64) -> ComplexExp {
        ComplexExp::from(offset + self.shift) * ComplexExp::from(self.pitch)
    }

    /// The cycle of a c inside a minibrot, derived from the corresponding c in the whole set.
    pub fn cycle(&self, offset: Complex64, max_steps: u32) -> Option<Cycle> {
        if self.formula.folding != Folding::None {
            return None;
        }
        self.critical.counterparts(self.difference(offset)).find_map(|(period, c)| {
            let mut cycle = Cycle::of(self.formula, c, max_steps)?;
            cycle.period *= period as u64;
            Some(cycle)
        })
    }

    /// Iterates a Julia set's point until `f64` can tell it from its neighbours. Returns its z at
    /// that step, and the number of steps.
    pub fn iterate_until_resolved(&self, offset: Complex64) -> (Complex64, u64) {
        let reference = self.first();
        let mut delta = self.difference(offset);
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
