//! Iterates perturbed orbits in batches, and rebases them between rounds.
//!
//! Every rebased orbit restarts at step 0 of the reference, whatever its own iteration count. So
//! each round sorts the waiting orbits by the size of δ, and splits them into batches that can use
//! the same bilinear approximations (BLAs).
#![expect(clippy::inline_always, reason = "the vector loops must be compiled within the dispatch")]

use fearless_simd::{Level, Simd, dispatch};
use num_complex::Complex64;

use super::DeepEvaluator;
use super::batch::{DeltaBatch, DeltaOrbit, DeltaPolynomial, ExitedDelta, PlainSteps};
use super::bla::{Bla, LEAF};
use super::reference::ReferenceOrbit;
use super::renormalised::RenormalisedMap;
use crate::base::{Cancel, Cancelled, ComplexExp, rough_log2, two_to};
use crate::fractal::escape::{EscapedOrbit, Formula, Growth, OrbitResult, Tracking};

/// A batch ends once, for some pair, it has that many orbits and their δ exponents span that many
/// bits or more.
const BATCH_LIMITS: [(usize, i32); 3] = [(384, 0), (64, 3), (1, 100)];
/// Above this exponent, δ is too large for any BLA, so all such orbits sort as one size.
const NO_BLA_EXPONENT: i32 = -16;
/// Plain `f64` is used while δᵖ has at least this exponent, which leaves room for it to shrink.
const MIN_PLAIN_EXPONENT: f64 = -600.0;
/// An orbit is rebased when zᵖ is this many bits below Zᵖ. Rebasing this late loses no more
/// precision than a BLA does, and keeps batches together.
const GLITCH_BITS: f64 = 16.0;

/// A reference point with a lower exponent than this counts as passing near 0.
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
    /// For cycle detection: how often it has reached the reference's end, and its z when that count
    /// was last a power of two.
    laps: u32,
    checkpoint: ComplexExp,
}

/// A batch's step along the reference orbit, and its scale.
struct BatchPosition<'a> {
    reference: &'a ReferenceOrbit,
    step: usize,
    /// The exponent of the unit of δ, and log₂ of an upper bound on δ itself.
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
        self.step += steps;
        self.unit = unit;
        self.size = size;
    }
}

/// One thread's state for iterating points by perturbation.
pub struct Perturber<'a> {
    deep: &'a DeepEvaluator,
    tracking: Tracking,
    bailout: f64,
    limit: u32,
    states: Vec<PointState>,
    waiting: Vec<PendingOrbit>,
    batch: DeltaBatch,
    exited: Vec<ExitedDelta>,
    /// log₂ of the largest δc. `None` in a Julia set, which has no δc.
    log_dc: Option<f64>,
    renormalised: Option<Box<RenormalisedMap>>,
}

impl<'a> Perturber<'a> {
    pub fn new(deep: &'a DeepEvaluator, tracking: Tracking, bailout: f64) -> Self {
        let (states, waiting, batch, exited) = Default::default();
        Self {
            deep,
            tracking,
            bailout,
            limit: 0,
            states,
            waiting,
            batch,
            exited,
            log_dc: deep.julia_orbit.is_none().then_some(deep.reach),
            renormalised: RenormalisedMap::of(deep, tracking).map(Box::new),
        }
    }

    /// Starts over with the points at these offsets from the centre, in pixels.
    pub fn seed(&mut self, offsets: impl Iterator<Item = Complex64>) {
        self.states.clear();
        self.waiting.clear();
        self.batch.clear();
        let deep = self.deep;
        let zero = ComplexExp::ZERO;
        for (id, offset) in offsets.enumerate() {
            let (dc, delta, slope) = match self.log_dc {
                Some(_) => ((offset + deep.shift) * deep.pitch.mantissa(), zero, zero),
                None => (Complex64::ZERO, deep.difference(offset), deep.pitch.into()),
            };
            self.states.push(PointState {
                dc,
                steps: 0,
                laps: 0,
                checkpoint: ComplexExp::ONE * 1e9,
            });
            self.waiting.push(PendingOrbit { id: id as u32, delta, slope });
        }
    }

    /// Iterates the seeded points up to `limit`, and writes the results of those that it decides.
    pub fn run(
        &mut self,
        level: Level,
        limit: u32,
        results: &mut [OrbitResult],
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        self.limit = limit;
        self.take_whole_periods(level, results, cancel)?;
        let mut round = Vec::new();
        let mut reference = self.deep.first();
        // Below this exponent, δᵖ is negligible beside δc.
        let least = self
            .log_dc
            .map_or(i32::MIN / 2, |log_dc| log_dc as i32 / self.deep.formula.power as i32);
        let class = |orbit: &PendingOrbit| orbit.delta.exponent().max(least).min(NO_BLA_EXPONENT);
        while !self.waiting.is_empty() {
            std::mem::swap(&mut round, &mut self.waiting);
            round.sort_unstable_by_key(class);
            let mut rest = &round[..];
            while let Some(first) = rest.first() {
                let is_cut = |at: &usize| {
                    BATCH_LIMITS.iter().any(|&(count, bits)| {
                        *at >= count && class(&rest[*at]) - class(first) >= bits
                    })
                };
                let (members, later) =
                    rest.split_at((1..rest.len()).find(is_cut).unwrap_or(rest.len()));
                rest = later;
                let mut at = self.load_batch(members, reference);
                let left = members
                    .iter()
                    .map(|orbit| limit - self.states[orbit.id as usize].steps)
                    .max()
                    .unwrap_or(0) as usize;
                match (self.tracking, self.deep.formula == Formula::QUADRATIC) {
                    (Tracking::Dwell, true) => {
                        dispatch!(level, simd => self.iterate_batch::<_, 4, false, true>(simd, &mut at, left, results, cancel))
                    }
                    (Tracking::Distance, true) => {
                        dispatch!(level, simd => self.iterate_batch::<_, 3, true, true>(simd, &mut at, left, results, cancel))
                    }
                    (_, false) => {
                        dispatch!(level, simd => self.iterate_batch::<_, 2, true, false>(simd, &mut at, left, results, cancel))
                    }
                }?;
            }
            round.clear();
            reference = &self.deep.critical;
        }
        Ok(())
    }

    /// Moves the seeded points on by whole periods, for as long as the renormalised map holds.
    fn take_whole_periods(
        &mut self,
        level: Level,
        results: &mut [OrbitResult],
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        let Some(mut map) = self.renormalised.take() else { return Ok(()) };
        let pixel = self.deep.pitch.mantissa();
        let outcome =
            map.run(level, self.states.iter().map(|state| state.dc / pixel), self.limit, cancel);
        self.waiting.clear();
        for id in (0..self.states.len()).filter(|_| outcome.is_ok()) {
            match map.result(id) {
                OrbitResult::Escaped(left) => {
                    let (delta, slope) = map.resumed(left);
                    self.finish_or_rebase(
                        PendingOrbit { id: id as u32, delta, slope },
                        (left.dwell * map.period) as usize,
                        results,
                    );
                }
                bounded => results[id] = bounded,
            }
        }
        self.renormalised = Some(map);
        outcome
    }

    /// Fills the batch with `members`, scaled to a common unit.
    fn load_batch(
        &mut self,
        members: &[PendingOrbit],
        reference: &'a ReferenceOrbit,
    ) -> BatchPosition<'a> {
        let largest = members.iter().map(|orbit| orbit.delta.exponent()).max().unwrap_or(0);
        // The unit must keep a derivative from overflowing when δ is zero.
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
                dc: self.states[id as usize].dc,
            });
        }
        BatchPosition { reference, step: 0, unit, size: f64::from(largest) + 1.5 }
    }

    /// Iterates the batch until every orbit has exited, or `left` steps are taken.
    #[inline(always)]
    fn iterate_batch<S: Simd, const V: usize, const SLOPE: bool, const SQUARE: bool>(
        &mut self,
        simd: S,
        at: &mut BatchPosition<'_>,
        left: usize,
        results: &mut [OrbitResult],
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        let &DeepEvaluator { formula, pitch, .. } = self.deep;
        let reference = at.reference;
        let bailout = self.bailout;
        let power = f64::from(formula.power);
        let pixel = if self.log_dc.is_some() { pitch.mantissa() } else { 0.0 };
        let mut coefficients = [Complex64::ZERO; Formula::HIGHEST_POWER as usize];
        // Plain steps check for exits as they go. After any other step, a separate check is needed.
        let mut is_plain = false;
        loop {
            cancel.check()?;
            if at.step == reference.end() && reference.is_complete() {
                self.end_lap(at, is_plain, results);
            } else if !is_plain || at.step == reference.end() {
                self.remove_exited(at, results);
            }
            if self.batch.len() == 0 || at.step >= left.min(reference.end()) {
                self.batch.clear();
                return Ok(());
            }

            let bla = reference.longest_bla(at.step, at.size);
            is_plain = bla.is_none() && at.size * power > MIN_PLAIN_EXPONENT;
            if !is_plain || at.unit != 0 {
                let (steps, count, unit, b) = self.leap(at, bla, is_plain, &mut coefficients);
                let largest = self.batch.apply::<S, SLOPE>(
                    simd,
                    &DeltaPolynomial { coefficients: &coefficients[..count], b, pixel },
                );
                at.moved(steps, unit, largest);
            }
            if is_plain {
                let to_next_bla = LEAF - (at.step + LEAF - 1) % LEAF;
                let steps = (to_next_bla
                    + if at.size > f64::from(NO_BLA_EXPONENT) { LEAF } else { 0 })
                .min(reference.end() - at.step);
                let plain = PlainSteps {
                    points: &reference.points()[at.step..=at.step + steps],
                    power: formula.power,
                    // Whatever underflows here is negligible beside δ anyway.
                    unit: if pitch.exponent() > -900 { two_to(pitch.exponent()) } else { 0.0 },
                    pixel,
                    bailout_squared: bailout * bailout,
                    glitch: two_to((-2.0 * GLITCH_BITS / power) as i32),
                };
                let largest =
                    self.batch.iterate_plain::<S, V, SLOPE, SQUARE>(simd, &plain, &mut self.exited);
                while let Some(ExitedDelta { id, steps, z, slope }) = self.exited.pop() {
                    self.finish_or_rebase(
                        PendingOrbit { id, delta: z.into(), slope: slope.into() },
                        at.step + steps,
                        results,
                    );
                }
                at.moved(steps, 0, largest);
            }
        }
    }

    /// The polynomial that takes the batch on by an approximation, by one step of its expansion, or to plain
    /// units. Gives its steps, the number of its `coefficients`, the new unit, and the factor of δc.
    #[inline]
    fn leap(
        &self,
        at: &BatchPosition<'_>,
        bla: Option<(&Bla, usize)>,
        is_plain: bool,
        coefficients: &mut [Complex64],
    ) -> (usize, usize, i32, Complex64) {
        let formula = self.deep.formula;
        match bla {
            _ if is_plain => {
                coefficients[0] = two_to(at.unit).into();
                (0, 1, 0, Complex64::ZERO)
            }
            Some((bla, steps)) => {
                let (unit, b) = self.rescaled(at, &[bla.a], bla.b, coefficients);
                (steps, 1, unit, b)
            }
            None => {
                let terms = expansion(at.reference.point(at.step), formula.power);
                let (unit, b) = self.rescaled(
                    at,
                    &terms[..formula.power as usize],
                    ComplexExp::ONE,
                    coefficients,
                );
                (1, formula.power as usize, unit, b)
            }
        }
    }

    /// Chooses a unit that suits δ after δ ← Σ termsₖ·δᵏ + b·δc. Fills in `coefficients` for that
    /// unit, and returns its exponent and the scaled coefficient of δc.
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
        let unit = sizes
            .chain(self.log_dc.map(|log_dc| b.magnitude() + log_dc))
            .fold(-1e6, f64::max) as i32;
        for ((coefficient, term), degree) in coefficients.iter_mut().zip(terms).zip(1..) {
            *coefficient = term.in_units_of(unit - degree * at.unit.max(-1_000_000));
        }
        (
            unit,
            self.log_dc
                .map_or(Complex64::ZERO, |_| b.in_units_of(unit - self.deep.pitch.exponent())),
        )
    }

    /// Removes the orbits that have escaped or must be rebased.
    fn remove_exited(&mut self, at: &BatchPosition<'_>, results: &mut [OrbitResult]) {
        let point = at.reference.point(at.step);
        let bailout = self.bailout;
        let may_cancel = at.step > 0 && (point.magnitude() - at.size) < 2.0;
        let may_escape = point.to_complex().l1_norm() + two_to(at.size as i32 + 2) > bailout;
        let floor = point.magnitude() - GLITCH_BITS / f64::from(self.deep.formula.power);
        // Most orbits go on, which plain floats can tell much sooner, unless the point is tiny.
        let plain_point = point.to_complex();
        let scale = two_to(at.unit);
        let is_plain = point.magnitude() > NEAR_ZERO;
        let sizes = two_to(2 * floor as i32 + 4)..bailout * bailout;
        // Beside a tiny point, a δ that is far smaller still goes on too.
        let far_smaller =
            two_to((2.0 * (point.magnitude() - f64::from(at.unit)) - 9.0).clamp(-2000.0, 1000.0)
                as i32);
        let stays_plainly = |delta: Complex64| {
            if is_plain {
                sizes.contains(&(plain_point + delta * scale).norm_sqr())
            } else {
                delta.norm_sqr() < far_smaller
            }
        };
        for index in (0..self.batch.len()).rev().filter(|_| may_cancel || may_escape) {
            if stays_plainly(self.batch.delta(index)) {
                continue;
            }
            let DeltaOrbit { id, delta, slope, .. } = self.batch.get(index);
            let delta = ComplexExp::new(delta, at.unit);
            let z = point + delta;
            // Passing near 0 multiplies the range of δ's exponents, which one shared unit could
            // soon not cover.
            let must_rebase = z.magnitude() < floor
                || (point.magnitude() < NEAR_ZERO && point.magnitude() < delta.magnitude() + 2.0);
            if (may_cancel && must_rebase) || z.to_complex().norm_sqr() > bailout * bailout {
                self.batch.swap_remove(index);
                let slope = ComplexExp::new(slope, at.unit);
                self.finish_or_rebase(PendingOrbit { id, delta: z, slope }, at.step, results);
            }
        }
    }

    /// Removes every orbit, at the end of the reference. After plain steps, δ has no unit.
    fn end_lap(&mut self, at: &BatchPosition<'_>, is_plain: bool, results: &mut [OrbitResult]) {
        let point = at.reference.point(at.step);
        let plain_point =
            Some(point.to_complex()).filter(|plain| is_plain && plain.l1_norm() > 0.0);
        let by_pixel =
            f64::from(self.deep.pitch.exponent()) + at.reference.last_slope().magnitude() - 10.0;
        for index in (0..self.batch.len()).rev() {
            let DeltaOrbit { id, delta, slope, .. } = self.batch.get(index);
            let z = match plain_point {
                Some(point) => (point + delta).into(),
                None => point + ComplexExp::new(delta, at.unit),
            };
            if self.is_periodic(id, z, by_pixel) {
                results[id as usize] = OrbitResult::Trapped;
            } else {
                let slope = ComplexExp::new(slope, at.unit);
                self.finish_or_rebase(PendingOrbit { id, delta: z, slope }, at.step, results);
            }
        }
        self.batch.clear();
    }

    /// Cycle detection by Brent's method: whether an orbit has returned to its checkpoint, more
    /// closely than `2^by_pixel`, which moving c by a thousandth of a pixel could explain.
    #[inline]
    fn is_periodic(&mut self, id: u32, z: ComplexExp, by_pixel: f64) -> bool {
        let state = &mut self.states[id as usize];
        // Numbers of very different sizes are not close, unless both are tiny.
        let may_be_close = z.exponent().abs_diff(state.checkpoint.exponent()) <= 2
            || f64::from(z.exponent().max(state.checkpoint.exponent())) <= by_pixel + 2.0;
        let is_periodic = self.log_dc.is_some()
            && may_be_close
            && (z - state.checkpoint).magnitude()
                <= by_pixel.min(z.magnitude().max(by_pixel) - 14.0);
        state.laps += 1;
        if state.laps.is_power_of_two() {
            state.checkpoint = z;
        }
        is_periodic && z.exponent() < 1
    }

    /// Records an escape, or queues the orbit for rebasing. `orbit.delta` holds its full z, after
    /// `steps` steps of this round.
    #[inline(always)]
    fn finish_or_rebase(&mut self, orbit: PendingOrbit, steps: usize, results: &mut [OrbitResult]) {
        let state = &mut self.states[orbit.id as usize];
        state.steps = state.steps.saturating_add(steps as u32);
        let size = orbit.delta.to_complex().norm_sqr();
        if size <= self.bailout.powi(2) {
            self.waiting.extend((state.steps < self.limit).then_some(orbit));
        } else if state.steps <= self.limit {
            results[orbit.id as usize] = OrbitResult::Escaped(EscapedOrbit {
                dwell: state.steps,
                z: orbit.delta.to_complex(),
                growth: Growth::analytic(self.deep.formula.power, orbit.slope.to_complex()),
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
