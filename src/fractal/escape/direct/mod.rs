//! Direct iteration of many orbits in lockstep, in `f64`.

mod kernel;

use fearless_simd::{Level, Simd, dispatch};
use num_complex::Complex64;

use super::{EscapedOrbit, Formula, Growth, OrbitResult, OrbitTally, Statistic, Tracking};
use crate::base::{Cancel, Cancelled};
use kernel::{ExitedOrbit, IterationBlock, LONGEST_BLOCK, Orbit, OrbitColumns};

/// One thread's state for iterating points without perturbation.
#[derive(Debug)]
pub struct OrbitBatch {
    formula: Formula,
    /// A Julia set's c. `None` for the Mandelbrot set.
    c: Option<Complex64>,
    bailout: f64,
    pitch: f64,
    tracking: Tracking,
    undecided: OrbitColumns,
    exited_orbits: Vec<ExitedOrbit>,
}

impl OrbitBatch {
    pub fn new(
        formula: Formula,
        c: Option<Complex64>,
        bailout: f64,
        pitch: f64,
        tracking: Tracking,
    ) -> Self {
        Self {
            formula,
            c,
            bailout,
            pitch,
            tracking,
            undecided: OrbitColumns::default(),
            exited_orbits: Vec::new(),
        }
    }

    /// Starts over with these points, and writes the results that are known without iterating.
    pub fn seed(
        &mut self,
        center: Complex64,
        offsets: impl Iterator<Item = Complex64>,
        results: &mut [OrbitResult],
    ) {
        self.undecided.clear(results.len());
        for (id, (offset, result)) in offsets.zip(results).enumerate() {
            let point = center + offset * self.pitch;
            let (z, c, step) = match self.c {
                None if self.formula.surely_traps(point) => {
                    *result = OrbitResult::Trapped;
                    continue;
                }
                Some(_) if point.norm_sqr() > self.bailout.powi(2) => {
                    let growth = Growth::analytic(self.formula.power, self.pitch.into());
                    *result = OrbitResult::Escaped(EscapedOrbit { dwell: 0, z: point, growth });
                    continue;
                }
                None => (Complex64::ZERO, point, 0.0),
                Some(c) => (point, c, self.pitch),
            };
            let orbit =
                Orbit { z: [z.re, z.im], c: [c.re, c.im], dz: [step, 0.0], dz_up: [0.0, step] };
            self.undecided.push(id as u32, orbit);
        }
    }

    /// Follows one point's orbit again, alone, to gather a statistic. `result` is what `run` found.
    pub fn tally(
        &self,
        point: Complex64,
        result: OrbitResult,
        statistic: Statistic,
        limit: u32,
        cancel: &Cancel,
    ) -> Result<OrbitTally, Cancelled> {
        let (mut z, c) = self.c.map_or((Complex64::ZERO, point), |c| (point, c));
        let mut tally = OrbitTally::new(z);
        let mut checkpoint = z;
        let steps = match result.escape() {
            Some(escape) if statistic.forgets() => {
                escape.dwell.saturating_sub(Statistic::REMEMBERED)..=escape.dwell
            }
            None if statistic.forgets() => return Ok(tally),
            escape => 0..=escape.map_or(limit, |escape| escape.dwell),
        };
        for step in 1..=*steps.end() {
            z = self.formula.step(z, c);
            let has_escaped = z.norm_sqr() > self.bailout * self.bailout;
            if steps.contains(&step) {
                statistic.observe(&mut tally, z, step, has_escaped);
            }
            if has_escaped
                || !statistic.needs_whole_orbit() && (z - checkpoint).norm_sqr() < kernel::PERIODIC
            {
                break;
            }
            checkpoint = if step.is_power_of_two() { z } else { checkpoint };
            if step % 4096 == 0 {
                cancel.check()?;
            }
        }
        Ok(tally)
    }

    /// Iterates the seeded points up to `limit`, and writes the results of those that it decides.
    pub fn run(
        &mut self,
        level: Level,
        limit: u32,
        results: &mut [OrbitResult],
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        // As many vectors are in flight as fit sixteen registers.
        match (self.tracking, self.formula == Formula::QUADRATIC) {
            (Tracking::Dwell, true) => {
                dispatch!(level, simd => self.iterate::<_, 5, false, true>(simd, limit, results, cancel))
            }
            (Tracking::Distance, true) => {
                dispatch!(level, simd => self.iterate::<_, 3, true, true>(simd, limit, results, cancel))
            }
            (Tracking::Dwell, false) => {
                dispatch!(level, simd => self.iterate::<_, 3, false, false>(simd, limit, results, cancel))
            }
            (Tracking::Distance, false) => {
                dispatch!(level, simd => self.iterate::<_, 3, true, false>(simd, limit, results, cancel))
            }
        }
    }

    #[expect(clippy::inline_always, reason = "the kernel must be compiled within the dispatch")]
    #[inline(always)]
    fn iterate<S: Simd, const V: usize, const SLOPE: bool, const SQUARE: bool>(
        &mut self,
        simd: S,
        limit: u32,
        results: &mut [OrbitResult],
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        self.exited_orbits.clear();
        let mut steps = 0;
        let mut next_checkpoint = 1;
        while steps < limit && self.undecided.len() > 0 {
            cancel.check()?;
            let block = self.block(steps, limit);
            kernel::run_block::<S, V, SLOPE, SQUARE>(
                simd,
                block,
                &mut self.undecided,
                &mut self.exited_orbits,
                results,
            );
            steps += block.steps;
            // Checkpoints ever further apart find a cycle of any length (Brent's method).
            if steps >= next_checkpoint {
                self.undecided.checkpoint();
                next_checkpoint = steps.saturating_mul(2);
            }
        }
        kernel::replay::<S, V, SLOPE, SQUARE>(
            simd,
            self.block(steps, limit),
            &self.exited_orbits,
            results,
        );
        Ok(())
    }

    fn block(&self, start: u32, limit: u32) -> IterationBlock {
        let bailout = self.bailout;
        let may_return = self.c.is_some_and(|c| bailout * bailout - c.norm() < bailout);
        // An escaping orbit wastes half a block on average, so blocks start short and grow.
        let length = match start {
            _ if may_return => 1,
            0..32 => 16,
            32..1024 => 32,
            1024..4096 => 64,
            _ => LONGEST_BLOCK,
        };
        let dc = if self.c.is_some() { 0.0 } else { self.pitch };
        IterationBlock {
            formula: self.formula,
            start,
            steps: length.min(limit.saturating_sub(start)),
            bailout_squared: bailout * bailout,
            dc,
        }
    }
}
