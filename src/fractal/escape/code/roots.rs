//! The roots that Newton's method finds, so that each basin can have a colour of its own.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::{CodeEvaluator, CodeSystem};
use crate::base::{Cancel, Cancelled};
use crate::fractal::escape::{PlaneSampler, Tracking};

/// The search starts from points on a spiral, whose radius grows from 0.02 to 200.
const STARTS: u32 = 512;
const STEPS: u32 = 200;
const MOST_ROOTS: usize = 32;
/// Two orbits that end this near each other have found the same root.
const SAME_ROOT: f64 = 3e-5;
const GOLDEN: f64 = 0.618_033_988_749_895;

/// The roots nearest to 0, anticlockwise from the positive real axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Roots(Vec<Complex64>);

impl Roots {
    /// In a parameter plane the roots move with the pixel, and none are listed.
    pub fn of(system: &CodeSystem, cancel: &Cancel) -> Result<Self, Cancelled> {
        if system.c.is_none() && system.has_julia_sets() {
            return Ok(Self(Vec::new()));
        }
        let sampler =
            PlaneSampler::Code(Box::new(CodeEvaluator::new(system, Complex64::ZERO, 1.0)));
        let starts = (0..STARTS).map(f64::from).map(|at| {
            Complex64::from_polar(0.02 * 1e4f64.powf(at / f64::from(STARTS)), TAU * GOLDEN * at)
        });
        let mut workspace = sampler.workspace(Tracking::Dwell, None);
        let ends = workspace
            .trace(starts, STEPS, cancel)?
            .iter()
            .filter_map(|result| Some(result.escape()?.z));
        let mut ends: Vec<_> = ends.collect();
        ends.sort_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()));
        let mut roots = Self(Vec::new());
        for z in ends {
            if roots.0.len() < MOST_ROOTS && roots.index(z).is_none() {
                roots.0.push(z);
            }
        }
        // Rounding must not move a real root from the first place to the last.
        let order = |z: &Complex64| {
            if z.norm() < SAME_ROOT { -1 } else { ((z.arg() + 0.01).rem_euclid(TAU) * 50.0) as i32 }
        };
        roots.0.sort_by_key(order);
        Ok(roots)
    }

    pub fn points(&self) -> &[Complex64] {
        &self.0
    }

    fn index(&self, z: Complex64) -> Option<usize> {
        self.0.iter().position(|root| (root - z).norm_sqr() < SAME_ROOT * SAME_ROOT)
    }

    /// A number from 0 to 1 that tells the root at `z` from its neighbours. One that is not listed
    /// goes by its direction.
    pub fn hue(&self, z: Complex64) -> f64 {
        match (self.index(z), self.0.len()) {
            (Some(index), count) => index as f64 / (count - 1).max(1) as f64,
            (None, _) => (z * Complex64::cis(1.0)).arg().abs() / PI,
        }
    }
}
