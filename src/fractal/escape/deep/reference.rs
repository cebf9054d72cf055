//! The reference orbit: computed in arbitrary precision, and stored as `f64`. It is only as long as
//! the view needs, and can be extended when the view zooms in.

use num_complex::Complex64;

use super::bla::{Bla, BlaTable, FoldedBla};
use super::fixed::FixedComplex;
use crate::base::{Cancelled, ComplexExp, FloatExp, Progress, two_to};
use crate::fractal::escape::{Folding, Formula};

/// The longest reference orbit. With its BLA table, it takes 400 MB, or 1 GB for the Burning Ship.
pub const LONGEST: usize = 1 << 24;
/// A point with a lower exponent is also stored as a `ComplexExp`, since `f64` could underflow.
const TINY: i32 = -900;
/// A minibrot is an accurate copy of the whole set if log₂ of its derivative by z₁ exceeds this.
const ACCURATE_COPY_BITS: f64 = 24.0;

/// The variable in which the pixels' orbits differ from this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PerturbedVariable {
    /// c.
    Parameter,
    /// z₀.
    Start,
    /// z₁, for the orbit of 0, onto which a Julia set's points are rebased.
    FirstImage,
}

/// A step at which the orbit came nearer to 0 than ever before.
#[derive(Clone, Copy, Debug)]
struct CloseApproach {
    step: usize,
    slope: ComplexExp,
    /// The derivative of this z by z₁.
    slope_by_z1: ComplexExp,
}

/// One high-precision orbit that other points are perturbed from, with its BLA table.
#[derive(Debug)]
pub struct ReferenceOrbit {
    formula: Formula,
    perturbed: PerturbedVariable,
    c: FixedComplex,
    z: FixedComplex,
    /// The derivatives of the last point by the perturbed variable, and by z₁.
    slope: ComplexExp,
    slope_by_z1: ComplexExp,
    points: Vec<Complex64>,
    tiny: Vec<(usize, ComplexExp)>,
    /// For the Burning Ship, each part with its own exponent, since the fold depends on the sign of
    /// one that may be far smaller than the other.
    parts: Vec<[FloatExp; 2]>,
    approaches: Vec<CloseApproach>,
    /// Whether orbits can be rebased at the end. If not, the orbit merely stopped at a limit.
    is_complete: bool,
    /// Only the one that suits the formula is built.
    bla_table: BlaTable<Bla>,
    folded_table: BlaTable<FoldedBla>,
}

impl ReferenceOrbit {
    pub fn new(
        formula: Formula,
        z: FixedComplex,
        c: FixedComplex,
        perturbed: PerturbedVariable,
    ) -> Self {
        let slope =
            if perturbed == PerturbedVariable::Start { ComplexExp::ONE } else { ComplexExp::ZERO };
        let (points, tiny, parts, approaches, bla_table, folded_table) = Default::default();
        let mut reference = Self {
            formula,
            perturbed,
            c,
            z,
            slope,
            slope_by_z1: ComplexExp::ONE,
            points,
            tiny,
            parts,
            approaches,
            is_complete: false,
            bla_table,
            folded_table,
        };
        reference.record();
        reference
    }

    /// Extends the orbit until it escapes, reaches `limit`, or comes so near 0 that a change of
    /// `2^reach` in the perturbed variable could bring it there. By then the view's orbits have all
    /// diverged from it, and lose no precision by rebasing. A folded orbit does not end there, since it
    /// may have diverged in one direction only. Then updates the BLA table.
    pub fn prepare(
        &mut self,
        limit: u32,
        reach: f64,
        bailout: f64,
        progress: Progress<'_>,
    ) -> Result<(), Cancelled> {
        let first = self.end();
        let is_folded = self.formula.folding != Folding::None;
        loop {
            let step = self.end();
            let last = self.point(self.end());
            let may_end = step > 0 || self.perturbed == PerturbedVariable::Start;
            self.is_complete = may_end
                && (self.points[step].norm_sqr() > bailout * bailout
                    || !is_folded && last.magnitude() < reach + self.slope.magnitude());
            if self.is_complete || step >= LONGEST.min(limit as usize) {
                break;
            }
            if step.is_multiple_of(256) {
                progress.report((step - first) as f64 / (limit as usize - first) as f64);
            }
            progress.cancel.check()?;
            let factor = self.slope_at(step);
            self.slope = match self.perturbed {
                PerturbedVariable::Parameter => self.slope * factor + ComplexExp::ONE,
                PerturbedVariable::FirstImage if step == 0 => ComplexExp::ONE,
                _ => self.slope * factor,
            };
            self.slope_by_z1 = if step == 0 { ComplexExp::ONE } else { self.slope_by_z1 * factor };
            self.z = std::mem::replace(&mut self.z, FixedComplex::EMPTY)
                .folded(self.formula.folding)
                .powi(self.formula.power)
                .plus(&self.c);
            self.record();
        }
        let log_dc =
            if self.perturbed == PerturbedVariable::Parameter { reach } else { f64::NEG_INFINITY };
        if is_folded && !self.folded_table.is_valid_for(self.end(), log_dc) {
            self.folded_table = BlaTable::default();
            self.folded_table = BlaTable::build(self, log_dc, bailout, progress.cancel)?;
        } else if !is_folded && !self.bla_table.is_valid_for(self.end(), log_dc) {
            self.bla_table = BlaTable::default();
            self.bla_table = BlaTable::build(self, log_dc, bailout, progress.cancel)?;
        }
        Ok(())
    }

    fn record(&mut self) {
        let step = self.points.len();
        let point = self.z.to_float_exp();
        self.points.push(point.to_complex());
        if point.exponent() < TINY {
            self.tiny.push((step, point));
        }
        if self.formula.folding == Folding::Ship {
            self.parts.push(self.z.parts());
        }
        // Require half the previous distance, or a converging orbit would add one every period.
        let is_record = self
            .approaches
            .last()
            .is_none_or(|last| point.magnitude() < self.point(last.step).magnitude() - 1.0);
        if step > 0 && is_record {
            self.approaches.push(CloseApproach {
                step,
                slope: self.slope,
                slope_by_z1: self.slope_by_z1,
            });
        }
    }

    pub fn formula(&self) -> Formula {
        self.formula
    }

    /// The index of the last point.
    pub fn end(&self) -> usize {
        self.points.len() - 1
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Whether the orbit has reached its maximum length, and is still incomplete.
    pub fn is_exhausted(&self) -> bool {
        !self.is_complete && self.end() >= LONGEST
    }

    /// The points as `f64`, in which the smallest underflow to zero.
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

    /// A point in units of `2^unit`. A part that is too large for that is nearly the largest `f64`.
    #[inline]
    pub fn in_units_of(&self, step: usize, unit: i32) -> Complex64 {
        if unit == 0 {
            return self.points[step];
        }
        let scaled =
            |part: FloatExp| part.mantissa() * two_to(part.exponent().saturating_sub(unit));
        let own = self.parts.get(step).map(|&[re, im]| Complex64::new(scaled(re), scaled(im)));
        own.unwrap_or_else(|| self.point(step).in_units_of(unit))
    }

    /// What the fold multiplies each part of a point by, and log₂ of a lower bound on the point's
    /// distance from a crease.
    pub fn fold_at(&self, step: usize) -> (Complex64, f64) {
        let Some(&[re, im]) = self.parts.get(step) else {
            return (self.formula.folding.signs(self.points[step]), f64::INFINITY);
        };
        let mantissas = Complex64::new(re.mantissa(), im.mantissa());
        let is_on = mantissas.re * mantissas.im == 0.0;
        let distance =
            if is_on { f64::NEG_INFINITY } else { re.exponent().min(im.exponent()).into() };
        (self.formula.folding.signs(mantissas), distance)
    }

    /// The derivative of this step: the factor by which it multiplies a small δ.
    #[inline]
    pub fn slope_at(&self, step: usize) -> ComplexExp {
        self.point(step).powi(self.formula.power - 1) * f64::from(self.formula.power)
    }

    /// The derivative of the last point by the perturbed variable.
    pub fn last_slope(&self) -> ComplexExp {
        self.slope
    }

    /// The longest BLA from `step` that is valid for δ up to `2^size`, and its number of steps.
    #[inline]
    pub fn longest_bla(&self, step: usize, size: f64) -> Option<(&Bla, usize)> {
        self.bla_table.longest(step, size)
    }

    /// See `BlaTable::whole`.
    pub fn whole_bla(&self) -> Option<(Bla, f64)> {
        self.bla_table.whole()
    }

    /// Like `longest_bla`, for any formula.
    #[inline]
    pub fn longest_folded_bla(&self, step: usize, size: f64) -> Option<(FoldedBla, usize)> {
        let plain = || self.longest_bla(step, size).map(|(&bla, steps)| (bla.into(), steps));
        self.folded_table.longest(step, size).map(|(&bla, steps)| (bla, steps)).or_else(plain)
    }

    /// For each minibrot that may contain the point `dc` from this orbit's c: its period, and the
    /// corresponding c in the whole set. This is renormalisation: over one period,
    /// z ↦ Z + D·δc + Λ·zᵖ.
    pub fn counterparts(&self, dc: ComplexExp) -> impl Iterator<Item = (usize, Complex64)> {
        let accurate = self
            .approaches
            .iter()
            .filter(|near| near.step == 1 || near.slope_by_z1.magnitude() > ACCURATE_COPY_BITS);
        accurate
            .map(move |near| {
                (
                    near.step,
                    (self.point(near.step) + near.slope * dc)
                        * near.slope_by_z1.root(self.formula.power - 1),
                )
            })
            .filter(|(_, c)| c.exponent() < 2)
            .map(|(period, c)| (period, c.to_complex()))
    }
}
