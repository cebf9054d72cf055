//! The attracting cycle that the inside of a set falls into.

use num_complex::Complex64;

use super::Formula;

/// An orbit this near (squared) to where it was has settled.
const SETTLED: f64 = 1e-26;
/// Two points of a settled orbit this near (squared) are one. An orbit that spirals in comes back
/// nearest after several turns of its cycle, so this is looser.
const SAME: f64 = 1e-18;
/// An orbit this near (squared) to the cycle is in its hold.
const CAUGHT: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cycle {
    pub period: u64,
    /// The factor by which one turn shrinks a small distance from the cycle.
    pub multiplier: Complex64,
    /// Its point nearest to 0.
    point: Complex64,
}

/// How a point inside a set stays there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Inside {
    pub cycle: Cycle,
    /// In a Julia set, the steps until the orbit is caught at the cycle's point nearest to 0.
    /// Their remainder by the period tells the basins apart.
    pub arrival: Option<u64>,
}

impl Cycle {
    /// The cycle that draws in the orbit of 0 within about `patience` steps, if one does.
    pub fn of(formula: Formula, c: Complex64, patience: u32) -> Option<Self> {
        let orbit = |from: Complex64| {
            std::iter::successors(Some(formula.step(from, c)), move |&z| Some(formula.step(z, c)))
        };
        let nearer = |a: Complex64, b: Complex64| if b.norm_sqr() < a.norm_sqr() { b } else { a };
        // Orbits are compared where they pass nearest to 0, since they lie furthest apart there.
        let (mut z, mut stretch) = (Complex64::ZERO, 8);
        while stretch <= patience as usize && z.norm_sqr() < 1e6 {
            let point = orbit(z).take(stretch).reduce(nearer)?;
            for (steps, next) in orbit(point).take(stretch).enumerate() {
                z = next;
                if (z - point).norm_sqr() < SETTLED {
                    let period = 1 + orbit(point)
                        .take(steps)
                        .position(|z| (z - point).norm_sqr() < SAME)
                        .unwrap_or(steps);
                    let multiplier: Complex64 =
                        orbit(point).take(period).map(|z| formula.slope(z)).product();
                    return (multiplier.norm() < 1.0).then_some(Self {
                        period: period as u64,
                        multiplier,
                        point,
                    });
                }
            }
            stretch *= 2;
        }
        None
    }

    /// The steps that the orbit of `z` takes to be caught, if it is within `patience`.
    pub fn arrival(
        self,
        formula: Formula,
        c: Complex64,
        z: Complex64,
        patience: u32,
    ) -> Option<u64> {
        let mut orbit =
            std::iter::successors(Some(z), |&z| Some(formula.step(z, c))).take(patience as usize);
        orbit.position(|z| (z - self.point).norm_sqr() < CAUGHT).map(|steps| steps as u64)
    }
}
