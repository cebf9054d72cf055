//! Perturbation of one orbit at a time, with a derivative along each axis. It can follow a fold, and
//! show each point to a statistic, neither of which the batches can.

use num_complex::Complex64;

use super::DeepEvaluator;
use super::bla::{FoldedBla, LEAF};
use super::reference::ReferenceOrbit;
use crate::base::{Cancel, Cancelled, ComplexExp, rough_log2, two_to};
use crate::fractal::escape::formula::signed;
use crate::fractal::escape::{
    EscapedOrbit, Folding, Formula, Growth, OrbitResult, OrbitTally, Statistic,
};

/// δ gets a new unit when its square leaves this range.
const ORDINARY: std::ops::Range<f64> = 1e-60..1e60;
/// From this exponent up, δ needs no unit.
const PLAIN_EXPONENT: i32 = -95;
/// A z whose square is below this gets a unit too, or its power could underflow.
const TINY: f64 = 1e-20;
/// An orbit is trapped once it has shrunk distances by this many bits, for good.
const TRAPPED_BITS: f64 = 60.0;
/// The exponent that stands for that of 0.
const LOWEST: i32 = -(1 << 24);

/// An orbit's difference from the reference and its two derivatives, in units of `2^unit`.
#[derive(Clone, Copy)]
struct Delta {
    value: Complex64,
    slopes: [Complex64; 2],
    unit: i32,
}

/// A point's δc, and what a step of one pixel adds to it, in units of `2^unit`.
#[derive(Clone, Copy)]
struct ParameterDelta {
    value: Complex64,
    pixel: f64,
    unit: i32,
}

impl Delta {
    #[inline]
    fn rescale(&mut self, unit: i32) {
        let factor = two_to(self.unit - unit);
        *self = Self {
            value: self.value * factor,
            slopes: self.slopes.map(|slope| slope * factor),
            unit,
        };
    }

    #[inline]
    fn normalise(&mut self) {
        if !ORDINARY.contains(&self.value.norm_sqr()) {
            let size = if self.value == Complex64::ZERO { self.slopes[0] } else { self.value };
            if size != Complex64::ZERO && size.is_finite() {
                let exponent = (self.unit + ComplexExp::from(size).exponent()).max(LOWEST);
                self.rescale(exponent);
            }
        }
        if self.unit > PLAIN_EXPONENT && self.unit != 0 {
            self.rescale(0);
        }
    }

    #[inline]
    fn skip(&mut self, bla: FoldedBla, dc: ParameterDelta) {
        let added = bla.b[0].exponent().max(bla.b[1].exponent()) + dc.unit;
        let unit = (bla.a.exponent() + self.unit).max(added).max(LOWEST);
        let (a, b) =
            (bla.a.in_units_of(unit - self.unit), bla.b.map(|b| b.in_units_of(unit - dc.unit)));
        let through = |value: Complex64| a * if bla.conjugates { value.conj() } else { value };
        *self = Self {
            value: through(self.value) + b[0] * dc.value.re + b[1] * dc.value.im,
            slopes: [0, 1].map(|axis| through(self.slopes[axis]) + b[axis] * dc.pixel),
            unit,
        };
    }

    /// One exact step from the reference's point at `at`, which is `scaled` in δ's unit. Returns
    /// the square of the factor by which it stretches distances, and an exponent for that factor.
    #[inline]
    fn step(
        &mut self,
        reference: &ReferenceOrbit,
        at: usize,
        scaled: Complex64,
        dc: ParameterDelta,
    ) -> (f64, i32) {
        let Formula { power, folding } = reference.formula();
        let mut point = reference.points()[at];
        let mut shift = 0;
        if point.norm_sqr() < TINY && (self.value * two_to(self.unit)).norm_sqr() < TINY {
            let own = self.unit + ComplexExp::from(self.value).exponent();
            shift = reference.point(at).exponent().max(own).max(LOWEST);
            point = reference.in_units_of(at, shift);
        }
        let own_signs = folding.signs(scaled + self.value);
        let signs = folding.signs(scaled);
        // Where the two lie on one side of a crease, this is just δ with a sign, so nothing cancels.
        let crossing = if folding == Folding::Ship {
            signed(scaled, own_signs - signs)
        } else {
            Complex64::ZERO
        };
        let folded = signed(self.value, own_signs) + crossing;
        let from = signed(point, signs);
        let z = from + folded * two_to(self.unit - shift);
        let mut quotient = z + from;
        let mut lower = z;
        for _ in 2..power {
            lower *= z;
            quotient = quotient * from + lower;
        }
        let rate = lower * f64::from(power);
        let exponent = shift * (power as i32 - 1);
        let unit = (self.unit + exponent).max(dc.unit);
        let kept = two_to(self.unit + exponent - unit);
        let added = two_to(dc.unit - unit);
        let pixels = [Complex64::ONE, Complex64::I].map(|axis| axis * (dc.pixel * added));
        *self = Self {
            value: quotient * folded * kept + dc.value * added,
            slopes: [0, 1]
                .map(|axis| rate * kept * signed(self.slopes[axis], own_signs) + pixels[axis]),
            unit,
        };
        (rate.norm_sqr(), exponent)
    }
}

/// The factor by which an orbit has stretched distances. Inside the set it falls for good, and
/// elsewhere it recovers within as many steps as came before.
struct Contraction {
    squared: f64,
    /// log₂ of the rest of the factor.
    bits: f64,
    /// log₂ of the greatest factor since the last check, and the step of the next check.
    peak: f64,
    due: u64,
}

impl Contraction {
    #[inline]
    fn multiply(&mut self, (squared, exponent): (f64, i32)) {
        self.squared *= squared.max(1e-230);
        self.bits += f64::from(exponent);
        if !ORDINARY.contains(&self.squared) {
            self.bits += self.squared.log2() / 2.0;
            self.squared = 1.0;
        }
        self.peak = self.peak.max(self.bits + rough_log2(self.squared) / 2.0);
    }

    #[inline]
    fn stays_below(&mut self, bits: f64, steps: u64) -> bool {
        if steps < self.due {
            return false;
        }
        self.due = 2 * steps;
        std::mem::replace(&mut self.peak, f64::MIN) < bits
    }
}

pub struct ScalarPerturber<'a> {
    deep: &'a DeepEvaluator,
    bailout: f64,
}

impl<'a> ScalarPerturber<'a> {
    pub fn new(deep: &'a DeepEvaluator, bailout: f64) -> Self {
        Self { deep, bailout }
    }

    /// The first δ, the δc, and log₂ of the contraction below which an orbit is trapped.
    fn start(&self, offset: Complex64) -> (Delta, ParameterDelta, f64) {
        let DeepEvaluator { pitch, shift, formula, .. } = *self.deep;
        let pixel = pitch.mantissa();
        let unit = pitch.exponent();
        let value = (offset + shift) * pixel;
        if self.deep.julia_orbit.is_none() {
            let delta = Delta { value: Complex64::ZERO, slopes: [Complex64::ZERO; 2], unit };
            return (delta, ParameterDelta { value, pixel, unit }, -TRAPPED_BITS);
        }
        // A point of a Julia set may pass within a pixel of 0, and escape long after.
        let delta = Delta { value, slopes: [pixel.into(), Complex64::I * pixel], unit };
        let none = ParameterDelta { value: Complex64::ZERO, pixel: 0.0, unit: LOWEST };
        (delta, none, f64::from(unit) * f64::from(formula.power) - TRAPPED_BITS)
    }

    /// Iterates the point at `offset` for up to `limit` steps.
    pub fn trace(
        &self,
        offset: Complex64,
        limit: u32,
        mut watched: Option<(Statistic, &mut OrbitTally)>,
        cancel: &Cancel,
    ) -> Result<OrbitResult, Cancelled> {
        let mut reference = self.deep.first();
        let (mut delta, dc, trapped) = self.start(offset);
        let mut at = 0;
        let mut steps = 0;
        let limit = u64::from(limit);
        let mut contraction = Contraction { squared: 1.0, bits: 0.0, peak: f64::MIN, due: 64 };
        let may_skip = watched.as_ref().is_none_or(|(statistic, _)| statistic.forgets());
        let may_stop = watched.as_ref().is_none_or(|(statistic, _)| !statistic.needs_whole_orbit());
        for turn in 0u64.. {
            delta.normalise();
            let z = reference.points()[at] + delta.value * two_to(delta.unit);
            let has_escaped = z.norm_sqr() > self.bailout * self.bailout;
            match &mut watched {
                Some((_, tally)) if steps == 0 => **tally = OrbitTally::new(z),
                Some((statistic, tally)) => statistic.observe(tally, z, steps as u32, has_escaped),
                None => {}
            }
            if has_escaped && steps <= limit {
                let slopes = delta.slopes.map(|slope| slope * two_to(delta.unit));
                let growth = Growth::Power { power: self.deep.formula.power, slopes };
                return Ok(OrbitResult::Escaped(EscapedOrbit { dwell: steps as u32, z, growth }));
            }
            if steps >= limit || at == reference.end() && !reference.is_complete() {
                break;
            }
            if may_stop && contraction.stays_below(trapped, steps) {
                return Ok(OrbitResult::Trapped);
            }
            if turn % 4096 == 0 {
                cancel.check()?;
            }

            let mut scaled = reference.in_units_of(at, delta.unit);
            if at == reference.end() || (scaled + delta.value).norm_sqr() < delta.value.norm_sqr() {
                if scaled.norm_sqr() > ORDINARY.end {
                    delta.rescale(reference.point(at).exponent());
                }
                delta.value += reference.in_units_of(at, delta.unit);
                reference = &self.deep.critical;
                at = 0;
                scaled = Complex64::ZERO;
            }
            let size = || rough_log2(delta.value.l1_norm()) + 0.1 + f64::from(delta.unit);
            let bla = (may_skip && at % LEAF == 1)
                .then(|| reference.longest_folded_bla(at, size()))
                .flatten();
            let (count, factor) = if let Some((bla, count)) = bla {
                delta.skip(bla, dc);
                (count, (bla.a.in_units_of(bla.a.exponent()).norm_sqr(), bla.a.exponent()))
            } else {
                (1, delta.step(reference, at, scaled, dc))
            };
            // The step from the critical point multiplies by 0.
            if steps > 0 || self.deep.julia_orbit.is_some() {
                contraction.multiply(factor);
            }
            at += count;
            steps += count as u64;
        }
        Ok(OrbitResult::Undecided)
    }
}
