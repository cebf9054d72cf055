//! One orbit in big numbers, kept in small ones. It is only ever as long as a view needs, and can
//! be taken further when the view goes deeper.

use num_complex::Complex64;

use super::bla::{Bla, BlaTable};
use super::fixed::FixedComplex;
use crate::base::{Cancel, Cancelled, ComplexExp};
use crate::fractal::escape::Formula;

/// With its skips, an orbit this long takes 400 MB.
const LONGEST: usize = 1 << 24;
/// A point with a lower exponent is also kept as a wide number.
const TINY: i32 = -900;
/// A minibrot whose orbit stretches by this many bits is a faithful copy of the whole set.
const FAITHFUL: f64 = 24.0;

/// What tells the points of a picture apart along this orbit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PerturbedVariable {
    /// c.
    Parameter,
    /// z₀.
    Start,
    /// z₁, for the orbits that a Julia set's points join on passing by 0.
    FirstImage,
}

/// A step at which the orbit came nearer to 0 than ever before.
#[derive(Clone, Copy, Debug)]
struct CloseApproach {
    step: usize,
    slope: ComplexExp,
    /// The derivative of this z by z₁.
    stretch: ComplexExp,
}

#[derive(Debug)]
pub struct ReferenceOrbit {
    formula: Formula,
    varied: PerturbedVariable,
    c: FixedComplex,
    z: FixedComplex,
    /// The derivatives of the last point by what is varied, and by z₁.
    slope: ComplexExp,
    stretch: ComplexExp,
    points: Vec<Complex64>,
    tiny: Vec<(usize, ComplexExp)>,
    returns: Vec<CloseApproach>,
    /// Whether the end is one that orbits can be rebased from, and not just where work stopped.
    is_spent: bool,
    skips: BlaTable,
}

impl ReferenceOrbit {
    pub fn new(
        formula: Formula,
        z: FixedComplex,
        c: FixedComplex,
        varied: PerturbedVariable,
    ) -> Self {
        let slope =
            if varied == PerturbedVariable::Start { ComplexExp::ONE } else { ComplexExp::ZERO };
        let (points, tiny, returns, skips) = Default::default();
        let mut reference = Self {
            formula,
            varied,
            c,
            z,
            slope,
            stretch: ComplexExp::ONE,
            points,
            tiny,
            returns,
            is_spent: false,
            skips,
        };
        reference.record();
        reference
    }

    /// Follows the orbit until it escapes, reaches `limit`, or lies so near 0 that a change of
    /// `2^reach` in what is varied could bring it there. From then on the points of the view have
    /// all gone their own ways, and lose nothing by starting again from 0.
    pub fn prepare(
        &mut self,
        limit: u32,
        reach: f64,
        bailout: f64,
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        loop {
            let (step, last) = (self.end(), self.point(self.end()));
            let may_end = step > 0 || self.varied == PerturbedVariable::Start;
            self.is_spent = may_end
                && (self.points[step].norm_sqr() > bailout * bailout
                    || last.magnitude() < reach + self.slope.magnitude());
            if self.is_spent || step >= LONGEST.min(limit as usize) {
                break;
            }
            cancel.check()?;
            let factor = self.slope_at(step);
            self.slope = match self.varied {
                PerturbedVariable::Parameter => self.slope * factor + ComplexExp::ONE,
                PerturbedVariable::FirstImage if step == 0 => ComplexExp::ONE,
                _ => self.slope * factor,
            };
            self.stretch = if step == 0 { ComplexExp::ONE } else { self.stretch * factor };
            self.z = std::mem::replace(&mut self.z, FixedComplex::EMPTY)
                .powi(self.formula.power)
                .plus(&self.c);
            self.record();
        }
        let drift =
            if self.varied == PerturbedVariable::Parameter { reach } else { f64::NEG_INFINITY };
        if !self.skips.serve(self.end(), drift) {
            self.skips = BlaTable::default();
            self.skips = BlaTable::along(self, drift, bailout, cancel)?;
        }
        Ok(())
    }

    fn record(&mut self) {
        let (step, point) = (self.points.len(), self.z.to_float_exp());
        self.points.push(point.to_complex());
        if point.exponent() < TINY {
            self.tiny.push((step, point));
        }
        // Only a clear record counts, or an orbit that settles would set one at every turn.
        let is_record = self
            .returns
            .last()
            .is_none_or(|last| point.magnitude() < self.point(last.step).magnitude() - 1.0);
        if step > 0 && is_record {
            self.returns.push(CloseApproach { step, slope: self.slope, stretch: self.stretch });
        }
    }

    pub fn formula(&self) -> Formula {
        self.formula
    }

    /// The index of the last point.
    pub fn end(&self) -> usize {
        self.points.len() - 1
    }

    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    pub fn is_exhausted(&self) -> bool {
        !self.is_spent && self.end() >= LONGEST
    }

    /// In plain floats, where the tiniest are zero.
    pub fn points(&self) -> &[Complex64] {
        &self.points
    }

    #[inline]
    pub fn point(&self, step: usize) -> ComplexExp {
        let plain = ComplexExp::from(self.points[step]);
        if plain.exponent() >= TINY {
            return plain;
        }
        self.tiny
            .binary_search_by_key(&step, |&(step, _)| step)
            .map_or(plain, |found| self.tiny[found].1)
    }

    /// The factor by which this step stretches a small δ.
    #[inline]
    pub fn slope_at(&self, step: usize) -> ComplexExp {
        self.point(step).powi(self.formula.power - 1) * f64::from(self.formula.power)
    }

    /// The derivative of the last point by what is varied.
    pub fn last_slope(&self) -> ComplexExp {
        self.slope
    }

    /// The longest skip from `step` that holds for differences up to `2^size`.
    #[inline]
    pub fn skip(&self, step: usize, size: f64) -> Option<(&Bla, usize)> {
        self.skips.longest(step, size)
    }

    /// For each minibrot that the point `dc` from this orbit's c may lie in: its period, and the
    /// c of the whole set that behaves alike. Seen once a period, z ↦ Z + D·δc + Λ·zᵖ.
    pub fn counterparts(&self, dc: ComplexExp) -> impl Iterator<Item = (usize, Complex64)> {
        let faithful = self
            .returns
            .iter()
            .filter(|near| near.step == 1 || near.stretch.magnitude() > FAITHFUL);
        faithful
            .map(move |near| {
                (
                    near.step,
                    (self.point(near.step) + near.slope * dc)
                        * near.stretch.root(self.formula.power - 1),
                )
            })
            .filter(|(_, c)| c.exponent() < 2)
            .map(|(period, c)| (period, c.to_complex()))
    }
}
