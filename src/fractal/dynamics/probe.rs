//! What a short orbit tells of a system: where it goes, and how large its attractor is.

use super::attractor::{DynamicalSystem, State, distance};
use crate::picture::{Bounds, Point3};

/// An orbit that gets this far from the origin has escaped.
const FAR: f64 = 1e6;
const SAMPLES: usize = 256;
const LONGEST_PERIOD: usize = 512;

/// What becomes of an orbit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LongRun {
    Chaotic,
    /// After this many steps.
    Escapes(usize),
    FixedPoint,
    /// A map's cycle of this period.
    Cycle(usize),
    /// A flow's limit cycle, or a map's invariant curve.
    Loop,
}

#[derive(Clone, Debug)]
pub struct OrbitProbe {
    pub long_run: LongRun,
    /// A rough largest Lyapunov exponent. An orbit that escapes has none.
    pub lyapunov: Option<f64>,
    /// Where the orbit that is shown begins: on the attractor if that is strange, and otherwise at the
    /// usual start, so that one sees it settle or escape.
    pub first: State,
    /// Some states on the attractor. There is at least one.
    pub samples: Vec<State>,
    pub bounds: Bounds<3>,
    /// The shortest and the longest steps, but for a few.
    pub step_lengths: [f64; 2],
}

/// Whether an orbit has not escaped yet.
pub fn is_bounded(state: &State) -> bool {
    distance(*state, [0.0; 3]) < FAR
}

/// A rough Lyapunov exponent, and how far from 0 that of a loop could be. It is the logarithm of the ratio of two
/// speeds on the loop, over the time that was watched. So a doubtful orbit is watched for longer.
fn exponent(dynamics: DynamicalSystem, state: State, steps: usize) -> (f64, f64) {
    let watched = |steps: usize| {
        (dynamics.lyapunov(state, steps), 8.0 / (steps as f64 * dynamics.equations.time_step()))
    };
    let (rate, noise) = watched(steps);
    if (noise / 4.0..2.0 * noise).contains(&rate.abs()) {
        watched(10 * steps)
    } else {
        (rate, noise)
    }
}

impl OrbitProbe {
    pub fn of(dynamics: DynamicalSystem) -> Self {
        let equations = dynamics.equations;
        let start = dynamics.equations.start();
        let (transient, length) =
            if equations.is_flow() { (24_000, 40_000) } else { (4000, 12_000) };

        let orbit: Vec<State> =
            dynamics.orbit(start).take(transient + length).take_while(is_bounded).collect();
        let has_escaped = orbit.len() < transient + length;
        let settled = if has_escaped { &orbit[..1] } else { &orbit[transient..] };
        let exponent = (!has_escaped).then(|| exponent(dynamics, settled[0], length));
        let lyapunov = exponent.map(|it| it.0);
        let noise = exponent.map_or(0.0, |it| it.1);
        let last = orbit[orbit.len() - 1];
        let period = orbit
            .iter()
            .rev()
            .skip(1)
            .take(LONGEST_PERIOD)
            .position(|&state| distance(state, last) < 1e-7);
        let long_run = match (lyapunov, period) {
            (None, _) => LongRun::Escapes(orbit.len()),
            (_, Some(0)) => LongRun::FixedPoint,
            (Some(rate), _) if rate > noise.max(0.002) => LongRun::Chaotic,
            (Some(rate), _) if equations.is_flow() && rate < -noise => LongRun::FixedPoint,
            (_, Some(before)) if !equations.is_flow() => LongRun::Cycle(before + 1),
            _ => LongRun::Loop,
        };
        let shown = if long_run == LongRun::Chaotic { settled } else { &orbit[..] };
        let mut lengths: Vec<f64> = shown
            .windows(2)
            .step_by(shown.len() / 1000 + 1)
            .map(|pair| distance(pair[0], pair[1]))
            .chain([0.0])
            .collect();
        lengths.sort_by(f64::total_cmp);
        // The last steps of an escape would make the rest look tiny.
        let limit = if equations.is_flow() { 1000.0 } else { 10.0 };
        let within =
            shown.iter().filter(|state| !has_escaped || distance(**state, [0.0; 3]) < limit);
        let bounds = Bounds::around(within.map(|&state| Point3::from(state)));
        Self {
            long_run,
            lyapunov,
            first: shown[0],
            samples: settled.iter().step_by(settled.len().div_ceil(SAMPLES) | 1).copied().collect(),
            bounds: Bounds::about(
                bounds.center(),
                (bounds.size() / 2.0).sup(&Point3::repeat(0.05)),
            ),
            step_lengths: [lengths[lengths.len() / 50], lengths[lengths.len() * 19 / 20]],
        }
    }
}
