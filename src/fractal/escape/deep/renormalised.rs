//! Takes a whole period in one step, near a minibrot.
//!
//! If the reference orbit ends near 0 after P steps, and all but the first of them are linear, a
//! period takes z to Z + A·z² + (A + B)·δc. For u = A·z that is u ← u² + c′, which the kernel for
//! shallow views iterates in plain floats.

use fearless_simd::Level;
use num_complex::Complex64;

use super::DeepEvaluator;
use super::bla::Bla;
use crate::base::{Cancel, Cancelled, ComplexExp};
use crate::fractal::escape::direct::OrbitBatch;
use crate::fractal::escape::{EscapedOrbit, Formula, OrbitResult, Tracking};

/// log₂ of the largest |u| and |c′|, which keeps their squares and derivatives within `f64`.
const LARGEST_BITS: f64 = 160.0;
/// A pixel must be this large in the plane of c′, relative to c′ itself.
const FINEST_PIXEL: f64 = 4096.0 * f64::EPSILON;

pub struct RenormalisedMap {
    pub period: u32,
    a: ComplexExp,
    /// c′ at the reference, and the direction in which a step of one pixel moves it.
    origin: Complex64,
    direction: Complex64,
    batch: OrbitBatch,
    results: Vec<OrbitResult>,
}

impl RenormalisedMap {
    /// `None` unless the view is near enough to a minibrot for the map to hold.
    pub fn of(deep: &DeepEvaluator, tracking: Tracking) -> Option<Self> {
        let reference = &deep.critical;
        let is_plain = deep.formula == Formula::QUADRATIC && deep.julia_orbit.is_none();
        let (Bla { a, b }, radius) =
            reference.whole_bla().filter(|_| is_plain && reference.is_complete())?;
        // After the first step δ is z² + δc, and each part gets half of the radius.
        let bailout_bits = ((radius - 1.0) / 2.0 + a.magnitude()).min(LARGEST_BITS);
        let origin = a * reference.point(reference.end());
        let per_unit = a * (a + b);
        let largest = origin.magnitude().max(per_unit.magnitude() + deep.reach);
        let origin = origin.to_complex();
        let pixel = (per_unit * ComplexExp::from(deep.pitch)).to_complex();
        let holds = deep.reach < radius - 1.0 && bailout_bits >= 1.0 && largest < LARGEST_BITS;
        (holds && pixel.norm() > FINEST_PIXEL * origin.norm().max(0.5)).then(|| Self {
            period: reference.end() as u32,
            a,
            origin,
            direction: pixel / pixel.norm(),
            batch: OrbitBatch::new(
                Formula::QUADRATIC,
                None,
                bailout_bits.exp2(),
                pixel.norm(),
                tracking,
            ),
            results: Vec::new(),
        })
    }

    /// Iterates the points at these offsets from the reference, in pixels, for as many whole periods as
    /// `limit` allows. One that "escapes" has only left the region in which the map holds.
    pub fn run(
        &mut self,
        level: Level,
        offsets: impl ExactSizeIterator<Item = Complex64>,
        limit: u32,
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        self.results.clear();
        self.results.resize(offsets.len(), OrbitResult::Undecided);
        self.batch.seed(
            self.origin,
            offsets.map(|offset| offset * self.direction),
            &mut self.results,
        );
        self.batch.run(level, limit / self.period, &mut self.results, cancel)
    }

    pub fn result(&self, index: usize) -> OrbitResult {
        self.results[index]
    }

    /// The z of an orbit that has left the region, and its derivative for a step of one pixel.
    pub fn resumed(&self, left: EscapedOrbit) -> (ComplexExp, ComplexExp) {
        let slope = left
            .jacobian()
            .map_or(Complex64::ZERO, |slopes| Complex64::new(slopes.m11, slopes.m21));
        (ComplexExp::from(left.z) / self.a, ComplexExp::from(slope * self.direction) / self.a)
    }
}
