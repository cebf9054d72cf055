//! Escape-time fractals: the orbit of a point under z ← zᵖ + c, or under any formula.

pub mod code;
mod cycle;
mod deep;
mod direct;
mod evaluator;
mod formula;
pub mod inverse;
mod lanes;
mod probe;
mod sampler;
mod statistic;

use std::f64::consts::LN_2;

use nalgebra::Matrix2;
use num_complex::Complex64;

pub use cycle::{Cycle, Inside};
pub use deep::LONGEST_REFERENCE;
pub use deep::nucleus::{self, Minibrot};
pub use evaluator::{OrbitEvaluator, Region};
pub use formula::{Folding, Formula};
pub use probe::IterationProbe;
pub use sampler::{EscapeSystem, OrbitWorkspace, PlaneSampler};
pub use statistic::{CrossedAxis, OrbitTally, OrbitWatch, Statistic, TrapShape};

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
    pub z: Complex64,
    growth: Growth,
}

/// How an orbit grew as it escaped. Derivatives are for a step of one pixel along each axis of the
/// plane, and mean nothing unless they were tracked.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Growth {
    Power {
        power: u32,
        slopes: [Complex64; 2],
    },
    /// The fraction of the last step that it took to escape, and the gradient of ln ln|z|.
    Measured {
        fraction: f64,
        gradient: Point,
    },
}

impl Growth {
    /// That of an analytic map, whose derivative along one axis gives the other.
    fn analytic(power: u32, slope: Complex64) -> Self {
        Self::Power { power, slopes: [slope, Complex64::new(-slope.im, slope.re)] }
    }
}

impl EscapedOrbit {
    /// The smooth (fractional) iteration count. That of a power needs a large bailout.
    pub fn smooth_count(self) -> f64 {
        f64::from(self.dwell) + self.past_dwell(f64::log2)
    }

    /// What the smooth count adds to the dwell, with this function for log₂.
    #[inline]
    pub fn past_dwell(self, log2: impl Fn(f64) -> f64) -> f64 {
        match self.growth {
            Growth::Power { power, .. } => {
                let steps = log2(0.5 * LN_2 * log2(self.z.norm_sqr()));
                1.0 - if power == 2 { steps } else { steps / log2(power.into()) }
            }
            Growth::Measured { fraction, .. } => fraction - 1.0,
        }
    }

    /// The fraction of its last step that it took to pass the bailout.
    #[inline]
    pub fn fraction(self, bailout: f64) -> f64 {
        match self.growth {
            Growth::Power { power, .. } => {
                self.past_dwell(f64::log2) + bailout.ln().log(power.into())
            }
            Growth::Measured { fraction, .. } => fraction,
        }
    }

    /// The derivative of z by the point, if the map is a power.
    #[inline]
    pub fn jacobian(self) -> Option<Matrix2<f64>> {
        let Growth::Power { slopes: [x, y], .. } = self.growth else { return None };
        Some(Matrix2::new(x.re, y.re, x.im, y.im))
    }

    /// The distance estimate 2|z|·ln|z| / |dz|, in pixels whose steps are the columns of `axes`. It
    /// is 1 to 4 times the true distance.
    #[inline]
    pub fn distance(self, axes: Matrix2<f64>, log2: impl Fn(f64) -> f64) -> f64 {
        let distance = match self.growth {
            Growth::Power { slopes: [x, y], .. } => {
                let size = self.z.norm_sqr();
                let steps = [x * axes.m11 + y * axes.m21, x * axes.m12 + y * axes.m22];
                (2.0 * size / (steps[0].norm_sqr() + steps[1].norm_sqr())).sqrt()
                    * (LN_2 * log2(size))
            }
            Growth::Measured { .. } => 2.0 / self.outward(axes).norm(),
        };
        // A derivative that overflowed gives NaN, which `max` turns into the 0 that it means.
        distance.max(0.0)
    }

    /// A vector that points away from the set, in the same pixels.
    pub fn outward(self, axes: Matrix2<f64>) -> Point {
        axes.transpose()
            * match self.growth {
                Growth::Power { slopes, .. } => {
                    slopes.map(|slope| (self.z.conj() * slope).re).into()
                }
                Growth::Measured { gradient, .. } => gradient,
            }
    }
}

pub fn complex(point: Point) -> Complex64 {
    Complex64::new(point.x, point.y)
}

#[cfg(test)]
mod tests;
