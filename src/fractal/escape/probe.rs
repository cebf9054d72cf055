//! A small sample of a place, which tells how long its orbits take to escape.

use num_complex::Complex64;
use rayon::prelude::*;

use super::{Formula, OrbitEvaluator, OrbitResult, Tracking};
use crate::base::{Cancel, Cancelled};

/// Points reach this many lattice steps to each side, across and up.
const REACH: (i32, i32) = (26, 16);
const POINTS: usize = (4 * REACH.0 * REACH.1) as usize;
/// The lattice step, as a share of the radius.
const STEP: f64 = 1.0 / 15.0;
const FIRST_DEPTH: u32 = 125;
/// The automatic limit lies within these.
const LEAST_LIMIT: u32 = 500;
const GREATEST_LIMIT: u32 = FIRST_DEPTH << 23;
/// Where nothing escapes and nothing is skipped, the survey gives up here.
const HOPELESS: u32 = FIRST_DEPTH << 14;
/// Or, with the centre known to be inside, after this many turns of its cycle.
const HOPELESS_TURNS: u64 = 4096;
/// A higher limit is not worth its time if it would free fewer than this share of the points.
const NEGLIGIBLE: f64 = 0.003;
const MUCH: f64 = 0.05;

#[derive(Debug)]
pub struct IterationProbe {
    formula: Formula,
    outcomes: Vec<OrbitResult>,
    /// How far the orbits have been followed, and whether going further could tell more.
    depth: u32,
    is_hopeless: bool,
    /// The limit that the user chose, if any.
    fixed: Option<u32>,
}

impl IterationProbe {
    /// No point lies further from the survey's centre than this many radii.
    pub const REACH: f64 = 2.1;

    pub fn new(formula: Formula, fixed: Option<u32>) -> Self {
        Self {
            formula,
            outcomes: vec![OrbitResult::Undecided; POINTS],
            depth: 0,
            is_hopeless: false,
            fixed,
        }
    }

    /// Follows the undecided orbits further. `locate` turns an offset from the survey's centre,
    /// in radii, into one of the lens's.
    pub fn deepen(
        &mut self,
        evaluator: &mut OrbitEvaluator,
        locate: impl Fn(Complex64) -> Complex64 + Sync,
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        let depth =
            self.depth.saturating_mul(2).max(FIRST_DEPTH).min(self.fixed.unwrap_or(u32::MAX));
        evaluator.prepare(depth, cancel)?;
        // Off the axes, where a Julia set's symmetry would count every point twice.
        let point = |at: usize| {
            let (x, y) = (at as i32 % (2 * REACH.0) - REACH.0, at as i32 / (2 * REACH.0) - REACH.1);
            locate(Complex64::new(f64::from(x) + 0.31, f64::from(y) + 0.43) * STEP)
        };
        let mut open: Vec<(usize, &mut OrbitResult)> = self
            .outcomes
            .iter_mut()
            .enumerate()
            .filter(|(_, outcome)| **outcome == OrbitResult::Undecided)
            .collect();
        let (share, evaluator) = (open.len().div_ceil(4).max(1), &*evaluator);
        let traced = |open: &[(usize, &mut OrbitResult)]| {
            Ok(evaluator
                .workspace(Tracking::Dwell)
                .trace(open.iter().map(|&(at, _)| point(at)), depth, cancel)?
                .to_vec())
        };
        let outcomes = open.par_chunks(share).map(traced).collect::<Result<Vec<_>, Cancelled>>()?;
        for ((_, kept), outcome) in open.iter_mut().zip(outcomes.concat()) {
            **kept = outcome;
        }
        self.depth = depth;

        let is_barren = self.escaped_after(0) <= NEGLIGIBLE;
        let is_within = || {
            let inside = evaluator.inside(locate(Complex64::ZERO), 1 << 14);
            inside.is_some_and(|inside| {
                u64::from(depth) > HOPELESS_TURNS * inside.cycle.period.max(16)
                    && (inside.arrival.is_none() || depth >= HOPELESS)
            })
        };
        self.is_hopeless = depth >= GREATEST_LIMIT
            || evaluator.is_exhausted()
            || (evaluator.is_plodding()
                && depth >= if is_barren { HOPELESS } else { 8 * HOPELESS })
            || (is_barren && depth > 16 * LEAST_LIMIT && is_within());
        Ok(())
    }

    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// The iteration limit for a picture of the place, once the survey is deep enough to tell.
    pub fn limit(&self) -> Option<u32> {
        let undecided =
            self.outcomes.iter().filter(|&&outcome| outcome == OrbitResult::Undecided).count();
        let is_decided = undecided == 0;
        if let Some(fixed) = self.fixed {
            return (self.depth >= fixed || is_decided).then_some(fixed);
        }
        // While nothing has escaped, all of the detail may still lie ahead.
        // Where much is undecided, a second wave may come long after the first, as just past c = ¼.
        let (least, lull) = if undecided as f64 > MUCH * POINTS as f64 {
            (64 * LEAST_LIMIT, 8)
        } else {
            (4 * LEAST_LIMIT, 4)
        };
        let has_dried_up = self.depth >= least
            && self.escaped_after(self.depth / lull) < NEGLIGIBLE
            && self.escaped_after(0) > NEGLIGIBLE;
        let mut limits = std::iter::successors(Some(LEAST_LIMIT), |limit| limit.checked_mul(2));
        limits
            .find(|&limit| limit >= GREATEST_LIMIT || self.escaped_after(limit / 2) < NEGLIGIBLE)
            .filter(|_| is_decided || has_dried_up || self.is_hopeless)
    }

    /// The smooth counts of the points that escaped, in rising order.
    pub fn counts(&self) -> Vec<f64> {
        let mut counts: Vec<f64> = self
            .outcomes
            .iter()
            .filter_map(|outcome| Some(outcome.escape()?.smooth_count(self.formula)))
            .collect();
        counts.sort_by(f64::total_cmp);
        counts
    }

    /// How many steps a point has taken so far, on average.
    pub fn mean_steps(&self) -> f64 {
        let steps = self
            .outcomes
            .iter()
            .map(|outcome| outcome.escape().map_or(self.depth, |escape| escape.dwell));
        steps.map(f64::from).sum::<f64>() / POINTS as f64
    }

    /// The share of the points that escaped, but not before so many steps.
    fn escaped_after(&self, steps: u32) -> f64 {
        self.outcomes
            .iter()
            .filter_map(|outcome| outcome.escape())
            .filter(|escape| escape.dwell >= steps)
            .count() as f64
            / POINTS as f64
    }
}
