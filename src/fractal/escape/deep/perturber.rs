//! Sends orbits along the reference in cohorts, round after round.
//!
//! Every rebased orbit starts again from step 0, whatever its own count. So each round sorts the
//! waiting orbits by the size of δ, and cuts them into cohorts that can take the same skips.
#![expect(clippy::inline_always, reason = "the vector loops must be compiled within the dispatch")]

use fearless_simd::{Level, Simd, dispatch};
use num_complex::Complex64;

use super::DeepEvaluator;
use super::batch::{DeltaBatch, DeltaOrbit, ExitedDelta, PlainSteps, Polynomial};
use super::bla::LEAF;
use super::reference::ReferenceOrbit;
use crate::base::{Cancel, Cancelled, ComplexExp, rough_log2, two_to};
use crate::fractal::escape::{EscapedOrbit, Formula, OrbitResult, Tracking};

/// A cohort ends at this many members, or with fewer once their sizes spread over so many bits.
const CUTS: [(usize, i32); 3] = [(384, 0), (64, 3), (1, 100)];
/// Above this exponent, differences are too large for any skip and count as one size.
const CHAOTIC: i32 = -16;
/// Plain floats hold a δ whose power has at least this exponent, with room to shrink.
const PLAIN: f64 = -600.0;
/// An orbit is rebased when zᵖ is this many bits under Zᵖ. Doing it late loses no more than a skip
/// does, and keeps cohorts together.
const GLITCH_BITS: f64 = 16.0;

/// A reference under this exponent is passing by 0.
const NEAR_ZERO: f64 = -32.0;

/// An orbit at step 0 of a reference.
#[derive(Clone, Copy, Debug)]
struct PendingOrbit {
    id: u32,
    delta: ComplexExp,
    slope: ComplexExp,
}

/// What is kept of each point between rounds.
#[derive(Clone, Copy, Debug)]
struct PointState {
    dc: Complex64,
    /// The steps taken before the current round.
    steps: u32,
    /// How often it has reached the reference's end, and its z when that was a power of two.
    laps: u32,
    mark: ComplexExp,
}

/// Where a cohort is.
struct BatchPosition<'a> {
    reference: &'a ReferenceOrbit,
    step: usize,
    /// The exponent of the unit of δ, and the binary logarithm of a bound on δ itself.
    unit: i32,
    size: f64,
}

impl BatchPosition<'_> {
    fn moved(&mut self, steps: usize, unit: i32, largest: f64) {
        let size = if largest > 0.0 {
            rough_log2(largest) + 0.6 + f64::from(unit)
        } else {
            ComplexExp::ZERO.magnitude()
        };
        (self.step, self.unit, self.size) = (self.step + steps, unit, size);
    }
}

pub struct Perturber<'a> {
    deep: &'a DeepEvaluator,
    tracking: Tracking,
    bailout: f64,
    limit: u32,
    records: Vec<PointState>,
    waiting: Vec<PendingOrbit>,
    batch: DeltaBatch,
    leavers: Vec<ExitedDelta>,
    /// The binary logarithm of the largest δc, if there is any.
    drift: Option<f64>,
}

impl<'a> Perturber<'a> {
    pub fn new(deep: &'a DeepEvaluator, tracking: Tracking, bailout: f64) -> Self {
        let (records, waiting, batch, leavers) = Default::default();
        Self {
            deep,
            tracking,
            bailout,
            limit: 0,
            records,
            waiting,
            batch,
            leavers,
            drift: deep.opening.is_none().then_some(deep.reach),
        }
    }

    pub fn seed(&mut self, offsets: impl Iterator<Item = Complex64>) {
        self.records.clear();
        self.waiting.clear();
        self.batch.clear();
        let (deep, zero) = (self.deep, ComplexExp::ZERO);
        for (id, offset) in offsets.enumerate() {
            let (dc, delta, slope) = match self.drift {
                Some(_) => ((offset + deep.shift) * deep.pitch.mantissa(), zero, zero),
                None => (Complex64::ZERO, deep.difference(offset), deep.pitch.into()),
            };
            self.records.push(PointState { dc, steps: 0, laps: 0, mark: ComplexExp::ONE * 1e9 });
            self.waiting.push(PendingOrbit { id: id as u32, delta, slope });
        }
    }

    pub fn run(
        &mut self,
        level: Level,
        limit: u32,
        outcomes: &mut [OrbitResult],
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        self.limit = limit;
        let (mut round, mut reference) = (Vec::new(), self.deep.first());
        // Below this, δᵖ is lost in δc.
        let least =
            self.drift.map_or(i32::MIN / 2, |drift| drift as i32 / self.deep.formula.power as i32);
        let class = |orbit: &PendingOrbit| orbit.delta.exponent().max(least).min(CHAOTIC);
        while !self.waiting.is_empty() {
            std::mem::swap(&mut round, &mut self.waiting);
            round.sort_unstable_by_key(class);
            let mut rest = &round[..];
            while let Some(first) = rest.first() {
                let is_cut = |at: &usize| {
                    CUTS.iter().any(|&(count, bits)| {
                        *at >= count && class(&rest[*at]) - class(first) >= bits
                    })
                };
                let (members, later) =
                    rest.split_at((1..rest.len()).find(is_cut).unwrap_or(rest.len()));
                rest = later;
                let mut at = self.enlist(members, reference);
                let left = members
                    .iter()
                    .map(|orbit| limit - self.records[orbit.id as usize].steps)
                    .max()
                    .unwrap_or(0) as usize;
                match (self.tracking, self.deep.formula == Formula::QUADRATIC) {
                    (Tracking::Dwell, true) => {
                        dispatch!(level, simd => self.follow::<_, 4, false, true>(simd, &mut at, left, outcomes, cancel))
                    }
                    (Tracking::Distance, true) => {
                        dispatch!(level, simd => self.follow::<_, 3, true, true>(simd, &mut at, left, outcomes, cancel))
                    }
                    (_, false) => {
                        dispatch!(level, simd => self.follow::<_, 2, true, false>(simd, &mut at, left, outcomes, cancel))
                    }
                }?;
            }
            round.clear();
            reference = &self.deep.critical;
        }
        Ok(())
    }

    fn enlist(
        &mut self,
        members: &[PendingOrbit],
        reference: &'a ReferenceOrbit,
    ) -> BatchPosition<'a> {
        let largest = members.iter().map(|orbit| orbit.delta.exponent()).max().unwrap_or(0);
        // A derivative must not overflow beside a δ that is zero.
        let unit = members
            .iter()
            .map(|orbit| orbit.slope.exponent() - 600)
            .fold(largest, i32::max)
            .min(largest.max(0));
        for &PendingOrbit { id, delta, slope } in members {
            self.batch.push(DeltaOrbit {
                id,
                delta: delta.in_units_of(unit),
                slope: slope.in_units_of(unit),
                dc: self.records[id as usize].dc,
            });
        }
        BatchPosition { reference, step: 0, unit, size: f64::from(largest) + 1.5 }
    }

    /// Until every member has left, or `left` steps are taken.
    #[inline(always)]
    fn follow<S: Simd, const V: usize, const SLOPE: bool, const SQUARE: bool>(
        &mut self,
        simd: S,
        at: &mut BatchPosition<'_>,
        left: usize,
        outcomes: &mut [OrbitResult],
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        let (&DeepEvaluator { formula, pitch, .. }, reference, bailout) =
            (self.deep, at.reference, self.bailout);
        let (power, pixel) =
            (f64::from(formula.power), if self.drift.is_some() { pitch.mantissa() } else { 0.0 });
        let mut coefficients = [Complex64::ZERO; Formula::HIGHEST_POWER as usize];
        // The stretches look for leavers as they go. After anything else, that is still to do.
        let mut is_swept = false;
        loop {
            cancel.check()?;
            if !is_swept || at.step == reference.end() {
                self.sweep(at, outcomes);
            }
            if self.batch.len() == 0 || at.step >= left.min(reference.end()) {
                self.batch.clear();
                return Ok(());
            }

            let skip = reference.skip(at.step, at.size);
            is_swept = skip.is_none() && at.size * power > PLAIN;
            if !is_swept || at.unit != 0 {
                let (steps, count, unit, b) = match skip {
                    _ if is_swept => {
                        coefficients[0] = two_to(at.unit).into();
                        (0, 1, 0, Complex64::ZERO)
                    }
                    Some((skip, steps)) => {
                        let (unit, b) = self.rescaled(at, &[skip.a], skip.b, &mut coefficients);
                        (steps, 1, unit, b)
                    }
                    None => {
                        let terms = expansion(reference.point(at.step), formula.power);
                        let (unit, b) = self.rescaled(
                            at,
                            &terms[..formula.power as usize],
                            ComplexExp::ONE,
                            &mut coefficients,
                        );
                        (1, formula.power as usize, unit, b)
                    }
                };
                let largest = self.batch.apply::<S, SLOPE>(
                    simd,
                    &Polynomial { coefficients: &coefficients[..count], b, pixel },
                );
                at.moved(steps, unit, largest);
            }
            if is_swept {
                let to_next_skip = LEAF - (at.step + LEAF - 1) % LEAF;
                let steps = (to_next_skip + if at.size > f64::from(CHAOTIC) { LEAF } else { 0 })
                    .min(reference.end() - at.step);
                let stretch = PlainSteps {
                    points: &reference.points()[at.step..=at.step + steps],
                    power: formula.power,
                    // What is lost to underflow here is lost beside δ anyway.
                    unit: if pitch.exponent() > -900 { two_to(pitch.exponent()) } else { 0.0 },
                    pixel,
                    bailout_squared: bailout * bailout,
                    glitch: two_to((-2.0 * GLITCH_BITS / power) as i32),
                };
                let largest =
                    self.batch.march::<S, V, SLOPE, SQUARE>(simd, &stretch, &mut self.leavers);
                while let Some(ExitedDelta { id, steps, z, slope }) = self.leavers.pop() {
                    self.leave(
                        PendingOrbit { id, delta: z.into(), slope: slope.into() },
                        at.step + steps,
                        outcomes,
                    );
                }
                at.moved(steps, 0, largest);
            }
        }
    }

    /// Finds a unit that suits δ after δ ← Σ termsₖ·δᵏ + b·δc. Fills in the coefficients for it,
    /// and returns it with that of δc.
    fn rescaled(
        &self,
        at: &BatchPosition<'_>,
        terms: &[ComplexExp],
        b: ComplexExp,
        coefficients: &mut [Complex64],
    ) -> (i32, Complex64) {
        // A δ of zero still has a derivative, for which its unit was chosen.
        let size = at.size.max(f64::from(at.unit) - 400.0).max(-1e6);
        let sizes =
            terms.iter().zip(1..).map(|(term, degree)| term.magnitude() + f64::from(degree) * size);
        let unit =
            sizes.chain(self.drift.map(|drift| b.magnitude() + drift)).fold(-1e6, f64::max) as i32;
        for ((coefficient, term), degree) in coefficients.iter_mut().zip(terms).zip(1..) {
            *coefficient = term.in_units_of(unit - degree * at.unit.max(-1_000_000));
        }
        (
            unit,
            self.drift
                .map_or(Complex64::ZERO, |_| b.in_units_of(unit - self.deep.pitch.exponent())),
        )
    }

    /// Takes out the members that have escaped or must be rebased.
    fn sweep(&mut self, at: &BatchPosition<'_>, outcomes: &mut [OrbitResult]) {
        let (point, bailout) = (at.reference.point(at.step), self.bailout);
        let is_end = at.step == at.reference.end() && at.reference.is_spent();
        let may_cancel = at.step > 0 && (point.magnitude() - at.size) < 2.0;
        let may_escape = point.to_complex().l1_norm() + two_to(at.size as i32 + 2) > bailout;
        let floor = point.magnitude() - GLITCH_BITS / f64::from(self.deep.formula.power);
        for index in (0..self.batch.len()).rev().filter(|_| is_end || may_cancel || may_escape) {
            let DeltaOrbit { id, delta, slope, .. } = self.batch.get(index);
            let delta = ComplexExp::new(delta, at.unit);
            let z = point + delta;
            // Passing by 0 multiplies the spread of sizes, which one exponent could soon not hold.
            let must_restart = z.magnitude() < floor
                || (point.magnitude() < NEAR_ZERO && point.magnitude() < delta.magnitude() + 2.0);
            if is_end
                || (may_cancel && must_restart)
                || z.to_complex().norm_sqr() > bailout * bailout
            {
                self.batch.swap_remove(index);
                if is_end && self.has_closed(id, z, at.reference) {
                    outcomes[id as usize] = OrbitResult::Trapped;
                } else {
                    self.leave(
                        PendingOrbit { id, delta: z, slope: ComplexExp::new(slope, at.unit) },
                        at.step,
                        outcomes,
                    );
                }
            }
        }
    }

    /// Whether an orbit is back where it was some laps ago, more nearly than a thousandth of a
    /// pixel could explain (Brent's method).
    fn has_closed(&mut self, id: u32, z: ComplexExp, reference: &ReferenceOrbit) -> bool {
        let record = &mut self.records[id as usize];
        let by_pixel =
            f64::from(self.deep.pitch.exponent()) + reference.last_slope().magnitude() - 10.0;
        let has_closed = self.drift.is_some()
            && (z - record.mark).magnitude() <= by_pixel.min(z.magnitude().max(by_pixel) - 14.0);
        record.laps += 1;
        if record.laps.is_power_of_two() {
            record.mark = z;
        }
        has_closed && z.exponent() < 1
    }

    /// `orbit` holds its whole z, after `steps` steps of this round.
    #[inline]
    fn leave(&mut self, orbit: PendingOrbit, steps: usize, outcomes: &mut [OrbitResult]) {
        let record = &mut self.records[orbit.id as usize];
        record.steps = record.steps.saturating_add(steps as u32);
        let size = orbit.delta.to_complex().norm_sqr();
        if size <= self.bailout.powi(2) {
            self.waiting.extend((record.steps < self.limit).then_some(orbit));
        } else if record.steps <= self.limit {
            outcomes[orbit.id as usize] = OrbitResult::Escaped(EscapedOrbit {
                dwell: record.steps,
                size,
                slope: orbit.slope.to_complex().norm_sqr(),
            });
        }
    }
}

/// The coefficients of δ, δ², … in (Z + δ)ᵖ − Zᵖ.
fn expansion(point: ComplexExp, power: u32) -> [ComplexExp; Formula::HIGHEST_POWER as usize] {
    let mut terms = [ComplexExp::ZERO; Formula::HIGHEST_POWER as usize];
    let mut term = ComplexExp::ONE;
    for degree in (1..=power).rev() {
        terms[degree as usize - 1] = term;
        term = term * point * (f64::from(degree) / f64::from(power - degree + 1));
    }
    terms
}
