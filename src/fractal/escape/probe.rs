//! Chooses the iteration limit for a view, from the escape times of a small grid of points.

use num_complex::Complex64;
use rayon::prelude::*;

use super::{LONGEST_REFERENCE, OrbitEvaluator, OrbitResult, PlaneSampler, Tracking};
use crate::base::{Cancelled, Progress};

/// The grid extends this many steps to each side, horizontally and vertically.
const REACH: (i32, i32) = (26, 16);
const POINTS: usize = (4 * REACH.0 * REACH.1) as usize;
/// The grid step, as a fraction of the radius.
const STEP: f64 = 1.0 / 15.0;
const FIRST_DEPTH: u32 = 125;
/// The automatic limit lies within these.
const LEAST_LIMIT: u32 = 500;
const GREATEST_LIMIT: u32 = FIRST_DEPTH << 23;
/// If nothing escapes and no iterations are skipped, the probe gives up at this depth.
const GIVE_UP_DEPTH: u32 = FIRST_DEPTH << 14;
/// If the centre is known to be inside, it gives up after this many periods of its cycle.
const GIVE_UP_PERIODS: u64 = 4096;
/// A higher limit is not worth its time if less than this fraction of the points would escape.
const NEGLIGIBLE: f64 = 0.003;
/// For maps other than zᵖ + c: the depth at which to give up if nothing escapes, the same
/// in lengths of the reference orbit, and else the multiple of the median dwell.
const BLIND_DEPTH: u32 = FIRST_DEPTH << 8;
const BLIND_REFERENCES: u32 = 32;
const WANDERING_FACTOR: f64 = 8.0;
/// Newton's method does not wander, but a polynomial of high degree brings it back slowly from afar.
const NEWTON_DEPTH: u32 = FIRST_DEPTH << 5;
const MANY_UNDECIDED: f64 = 0.05;
/// From this depth on, a blank view whose steps are slow is probed at a few points of its edge first.
const SCOUTING_DEPTH: u32 = FIRST_DEPTH << 6;
/// Where its orbits also hardly diverge, the probe gives up at this depth, which takes 20 ms a point.
const SLOW_GIVE_UP_DEPTH: u32 = FIRST_DEPTH << 12;
/// One point in this many along the edge is a scout.
const SCOUT_SPACING: usize = 7;

/// A sample grid that is iterated ever deeper, until it can choose an iteration limit.
#[derive(Debug)]
pub struct IterationProbe {
    results: Vec<OrbitResult>,
    /// The iterations done so far, and whether the probe has given up on going deeper.
    depth: u32,
    has_given_up: bool,
    /// The limit that the user chose, if any.
    fixed: Option<u32>,
}

impl IterationProbe {
    /// No point lies further from the probe's centre than this many radii.
    pub const REACH: f64 = 2.1;

    pub fn new(fixed: Option<u32>) -> Self {
        Self { results: vec![OrbitResult::Undecided; POINTS], depth: 0, has_given_up: false, fixed }
    }

    /// Iterates the undecided points to twice the depth. `locate` converts an offset from the
    /// probe's centre, in radii, to an offset for the evaluator.
    pub fn deepen(
        &mut self,
        sampler: &mut PlaneSampler,
        locate: impl Fn(Complex64) -> Complex64 + Sync,
        progress: Progress<'_>,
    ) -> Result<(), Cancelled> {
        let depth =
            self.depth.saturating_mul(2).max(FIRST_DEPTH).min(self.fixed.unwrap_or(u32::MAX));
        let round = progress.part(self.fraction(self.depth)..self.fraction(depth));
        let cancel = progress.cancel;
        sampler.prepare(depth, round)?;
        // Shift the grid off the axes, or a Julia set's symmetry would count every point twice.
        let point = |at: usize| {
            let (x, y) = (at as i32 % (2 * REACH.0) - REACH.0, at as i32 / (2 * REACH.0) - REACH.1);
            locate(Complex64::new(f64::from(x) + 0.31, f64::from(y) + 0.43) * STEP)
        };
        let sampler = &*sampler;
        let trace = |places: &[usize]| {
            let traced = |places: &[usize]| {
                let mut workspace = sampler.workspace(Tracking::Dwell, None);
                Ok(workspace.trace(places.iter().map(|&at| point(at)), depth, cancel)?.to_vec())
            };
            let parts = places.par_chunks(places.len().div_ceil(4).max(1)).map(traced);
            parts.collect::<Result<Vec<_>, Cancelled>>().map(|parts| parts.concat())
        };
        let open: Vec<usize> =
            (0..POINTS).filter(|&at| self.results[at] == OrbitResult::Undecided).collect();
        // |z| is greatest on the edge of a view, so orbits escape there first.
        let scouts: Vec<usize> =
            open.iter().copied().filter(|&at| is_on_edge(at)).step_by(SCOUT_SPACING).collect();
        let is_still_blank = self.is_scouting(sampler)
            && !scouts.is_empty()
            && trace(&scouts)?.iter().all(|&result| result == OrbitResult::Undecided);
        if !is_still_blank {
            for (&at, result) in open.iter().zip(trace(&open)?) {
                self.results[at] = result;
            }
        }
        self.depth = depth;

        let none_escaped = self.escaped_after(0) <= NEGLIGIBLE;
        let is_within = || {
            let inside = sampler.inside(locate(Complex64::ZERO), 1 << 14);
            inside.is_some_and(|inside| {
                u64::from(depth) > GIVE_UP_PERIODS * inside.cycle.period.max(16)
                    && (inside.arrival.is_none() || depth >= GIVE_UP_DEPTH)
            })
        };
        self.has_given_up = depth >= GREATEST_LIMIT
            || sampler.power().is_some_and(OrbitEvaluator::is_exhausted)
            || (!sampler.is_polynomial() && self.has_waited_enough(sampler))
            || (sampler.power().is_none_or(OrbitEvaluator::is_unpromising)
                && depth >= if none_escaped { GIVE_UP_DEPTH } else { 8 * GIVE_UP_DEPTH })
            || (none_escaped && depth > 16 * LEAST_LIMIT && is_within());
        round.reach(1.0)
    }

    /// Whether nothing has escaped for long, in a deep view of a folded map. Those iterate one point at
    /// a time, and may skip no steps.
    fn is_scouting(&self, sampler: &PlaneSampler) -> bool {
        self.fixed.is_none()
            && self.depth >= SCOUTING_DEPTH
            && self.escaped_after(0) == 0.0
            && !sampler.is_polynomial()
            && sampler.reference_length().is_some()
    }

    /// Whether the picture lies beyond the end of the longest reference orbit: nothing has escaped
    /// before that, or orbits were still escaping there.
    pub fn is_cut_off(&self, sampler: &PlaneSampler) -> bool {
        sampler.power().is_some_and(OrbitEvaluator::is_exhausted)
            && self.depth as usize > LONGEST_REFERENCE
            && self.results.contains(&OrbitResult::Undecided)
            && (self.escaped_after(0) <= NEGLIGIBLE
                || self.escaped_after(LONGEST_REFERENCE as u32 / 2) >= NEGLIGIBLE)
    }

    /// Where orbits can wander chaotically, a few go on escaping at any depth, as dust that adds no
    /// detail. So the probe stops at a multiple of the dwell that the early ones have.
    fn has_waited_enough(&self, sampler: &PlaneSampler) -> bool {
        let counts = self.counts();
        // A reference orbit ends about where the view has grown as large as the whole set.
        let deep = |steps: usize| {
            (steps as u32).saturating_mul(BLIND_REFERENCES).clamp(BLIND_DEPTH / 4, GIVE_UP_DEPTH)
        };
        let is_slow = sampler.power().is_some_and(OrbitEvaluator::is_unpromising);
        let most = if is_slow { SLOW_GIVE_UP_DEPTH } else { GIVE_UP_DEPTH };
        let blind = sampler.reference_length().map_or(BLIND_DEPTH, deep).min(most);
        let enough = match counts.get(counts.len() / 2) {
            Some(&typical) if self.escaped_after(0) > NEGLIGIBLE => WANDERING_FACTOR * typical,
            _ => f64::from(blind) / sampler.cost(),
        };
        let least = if sampler.is_newton() { NEWTON_DEPTH } else { LEAST_LIMIT };
        f64::from(self.depth) >= enough.max(least.into())
    }

    /// The fraction of the probe's work that is done.
    pub fn fraction_done(&self) -> f64 {
        self.fraction(self.depth)
    }

    /// The fraction of the longest likely probe that this depth is. Most end far sooner, and a few go on.
    fn fraction(&self, depth: u32) -> f64 {
        let typical = f64::from(depth) / f64::from(self.fixed.unwrap_or(GIVE_UP_DEPTH));
        match self.fixed {
            Some(_) => typical,
            None if typical <= 1.0 => 0.9 * typical,
            None => 1.0 - 0.1 / typical,
        }
    }

    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// The iteration limit for the view, once the probe is deep enough to tell.
    pub fn limit(&self) -> Option<u32> {
        let undecided =
            self.results.iter().filter(|&&result| result == OrbitResult::Undecided).count();
        let is_decided = undecided == 0;
        if let Some(fixed) = self.fixed {
            return (self.depth >= fixed || is_decided).then_some(fixed);
        }
        // While nothing has escaped, all of the detail may still lie deeper. If many points are
        // undecided, more may escape long after the first ones, as just past c = ¼.
        let (least, quiet_factor) = if undecided as f64 > MANY_UNDECIDED * POINTS as f64 {
            (64 * LEAST_LIMIT, 8)
        } else {
            (4 * LEAST_LIMIT, 4)
        };
        let escapes_stopped = self.depth >= least
            && self.escaped_after(self.depth / quiet_factor) < NEGLIGIBLE
            && self.escaped_after(0) > NEGLIGIBLE;
        let mut limits = std::iter::successors(Some(LEAST_LIMIT), |limit| limit.checked_mul(2));
        limits
            .find(|&limit| limit >= GREATEST_LIMIT || self.escaped_after(limit / 2) < NEGLIGIBLE)
            .filter(|_| is_decided || escapes_stopped || self.has_given_up)
    }

    /// The smooth counts of the points that escaped, in rising order.
    pub fn counts(&self) -> Vec<f64> {
        let mut counts: Vec<f64> = self
            .results
            .iter()
            .filter_map(|result| Some(result.escape()?.smooth_count()))
            .collect();
        counts.sort_by(f64::total_cmp);
        counts
    }

    /// How many steps a point has taken so far, on average.
    pub fn mean_steps(&self) -> f64 {
        let steps = self
            .results
            .iter()
            .map(|result| result.escape().map_or(self.depth, |escape| escape.dwell));
        steps.map(f64::from).sum::<f64>() / POINTS as f64
    }

    /// The fraction of the points that escaped with a dwell of at least `steps`.
    fn escaped_after(&self, steps: u32) -> f64 {
        self.results
            .iter()
            .filter_map(|result| result.escape())
            .filter(|escape| escape.dwell >= steps)
            .count() as f64
            / POINTS as f64
    }
}

fn is_on_edge(at: usize) -> bool {
    let (x, y) = (at as i32 % (2 * REACH.0), at as i32 / (2 * REACH.0));
    [0, 2 * REACH.0 - 1].contains(&x) || [0, 2 * REACH.1 - 1].contains(&y)
}
