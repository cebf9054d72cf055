//! Finds the attracting cycle that interior orbits converge to.

use num_complex::Complex64;

use super::Formula;

/// An orbit that returns within this squared distance has converged.
const CONVERGED: f64 = 1e-26;
/// Two points of a converged orbit within this squared distance are equal. It is looser than
/// `CONVERGED`, since an orbit that spirals in returns closest only after several periods.
const SAME: f64 = 1e-18;
/// An orbit within this squared distance of the cycle has been captured by it.
const CAPTURED: f64 = 1e-5;

/// An attracting periodic orbit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cycle {
    pub period: u64,
    /// The derivative over one period: the factor by which a small distance from the cycle shrinks.
    pub multiplier: Complex64,
    /// Its point nearest to 0.
    point: Complex64,
}

/// The long-term behaviour of an interior point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Inside {
    pub cycle: Cycle,
    /// In a Julia set, the iterations until the orbit is captured at the cycle's point nearest to
    /// 0. This modulo the period tells the basins apart.
    pub arrival: Option<u64>,
}

impl Cycle {
    /// The cycle that attracts the orbit of 0 within about `max_steps` iterations, if there is one.
    pub fn of(formula: Formula, c: Complex64, max_steps: u32) -> Option<Self> {
        Self::in_closed_form(c)
            .filter(|_| formula == Formula::QUADRATIC)
            .or_else(|| Self::iterated(formula, c, max_steps))
    }

    /// The cycle of z² + c in the main cardioid or the period-2 disc, which hold nine tenths of the set.
    fn in_closed_form(c: Complex64) -> Option<Self> {
        if !Formula::QUADRATIC.surely_traps(c) {
            None
        } else if c.re > -0.75 {
            let multiplier = 1.0 - (1.0 - 4.0 * c).sqrt();
            Some(Self { period: 1, multiplier, point: multiplier / 2.0 })
        } else {
            Some(Self {
                period: 2,
                multiplier: 4.0 * (c + 1.0),
                point: ((-3.0 - 4.0 * c).sqrt() - 1.0) / 2.0,
            })
        }
    }

    fn iterated(formula: Formula, c: Complex64, max_steps: u32) -> Option<Self> {
        let orbit = |from: Complex64| {
            std::iter::successors(Some(formula.step(from, c)), move |&z| Some(formula.step(z, c)))
        };
        let nearer = |a: Complex64, b: Complex64| if b.norm_sqr() < a.norm_sqr() { b } else { a };
        // Orbits are compared where they pass nearest to 0, since they lie furthest apart there.
        let mut z = Complex64::ZERO;
        let mut window = 8;
        while window <= max_steps as usize && z.norm_sqr() < 1e6 {
            let point = orbit(z).take(window).reduce(nearer)?;
            for (steps, next) in orbit(point).take(window).enumerate() {
                z = next;
                if (z - point).norm_sqr() < CONVERGED {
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
            window *= 2;
        }
        None
    }

    /// The iterations until the orbit of `z` is captured by the cycle, if fewer than `max_steps`.
    pub fn arrival(
        self,
        formula: Formula,
        c: Complex64,
        z: Complex64,
        max_steps: u32,
    ) -> Option<u64> {
        let mut orbit =
            std::iter::successors(Some(z), |&z| Some(formula.step(z, c))).take(max_steps as usize);
        orbit.position(|z| (z - self.point).norm_sqr() < CAPTURED).map(|steps| steps as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_closed_forms_agree_with_iteration() {
        for (re, im) in
            [(0.0, 0.0), (0.2, 0.1), (-0.7, -0.1), (-0.1, 0.6), (-0.8, 0.05), (-1.1, -0.2)]
        {
            let c = Complex64::new(re, im);
            let closed = Cycle::in_closed_form(c).unwrap();
            let iterated = Cycle::iterated(Formula::QUADRATIC, c, 1 << 14).unwrap();
            assert_eq!(closed.period, iterated.period, "{c}");
            let error = (closed.multiplier - iterated.multiplier).norm()
                + (closed.point - iterated.point).norm();
            assert!(error < 1e-9, "{c}");
        }
    }
}
