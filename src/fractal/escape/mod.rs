//! Escape-time fractals: the orbit of a point under z ← zᵖ + c.

mod cycle;
mod deep;
mod direct;
mod evaluator;
mod formula;
pub mod inverse;
mod lanes;
mod probe;

use num_complex::Complex64;

pub use cycle::{Cycle, Inside};
pub use deep::nucleus::{self, Minibrot};
pub use evaluator::{OrbitEvaluator, OrbitWorkspace, Region};
pub use formula::{Folding, Formula};
pub use probe::IterationProbe;

use crate::picture::{ExactPoint, Point};

/// The most points that should be traced together: more would not stay in the processor's cache.
pub const BATCH: usize = 2048;

/// The iteration that defines a Mandelbrot or a Julia set.
#[derive(Clone, Debug, PartialEq)]
pub struct Dynamics {
    pub formula: Formula,
    /// A Julia set's c, whose points are values of z₀. Without one, the points are values of c.
    pub c: Option<ExactPoint>,
    pub bailout: f64,
}

/// What to compute for an orbit that escapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tracking {
    Dwell,
    /// Its distance from the set too, at about twice the cost.
    Distance,
}

/// What is known of one orbit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OrbitResult {
    Escaped(EscapedOrbit),
    /// It never will escape.
    Trapped,
    /// It has not escaped yet.
    Undecided,
}

impl OrbitResult {
    pub fn escape(self) -> Option<EscapedOrbit> {
        if let Self::Escaped(escape) = self { Some(escape) } else { None }
    }
}

/// The state of an orbit at the step at which it escaped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EscapedOrbit {
    /// The first n with |zₙ| above the bailout.
    pub dwell: u32,
    /// |z|² at that step.
    size: f64,
    /// |dz|² at that step, for a displacement of one pixel, if the derivative was tracked.
    slope: f64,
}

impl EscapedOrbit {
    /// The smooth (fractional) iteration count. It needs a large bailout.
    pub fn smooth_count(self, formula: Formula) -> f64 {
        let octaves = if formula.power == 2 { 1.0 } else { f64::from(formula.power).log2() };
        f64::from(self.dwell) + 1.0 - (0.5 * self.size.ln()).log2() / octaves
    }

    /// The distance estimate 2|z|·ln|z| / |dz|, in pixels. It is 1 to 4 times the true distance.
    pub fn distance(self) -> f64 {
        // A derivative that overflowed gives NaN, which `max` turns into the 0 that it means.
        ((self.size / self.slope).sqrt() * self.size.ln()).max(0.0)
    }
}

pub fn complex(point: Point) -> Complex64 {
    Complex64::new(point.x, point.y)
}

#[cfg(test)]
mod tests;
