//! One way to ask about the points of a view, however deep it lies.

use fearless_simd::Level;
use num_complex::Complex64;

use super::deep::{DeepEvaluator, Perturber};
use super::direct::OrbitBatch;
use super::{Cycle, Dynamics, Folding, Inside, OrbitResult, Tracking, complex};
use crate::base::{Cancel, Cancelled, FloatExp};
use crate::picture::ExactPoint;

/// Plain floats serve while a pixel is this many of their smallest steps wide.
const DIRECT_STEPS: f64 = 4096.0;

/// A stretch of the plane. Its points are named by their offsets from the centre, in pixels.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    pub dynamics: Dynamics,
    pub center: ExactPoint,
    /// The size of a pixel.
    pub pitch: FloatExp,
    /// No offset is longer.
    pub reach: f64,
}

impl Region {
    /// The smallest distance that `f64` still tells apart among the orbits here.
    pub fn resolution(&self) -> f64 {
        let center = self.center.to_point().norm();
        // Near 0, the power shrinks differences before a Julia set's c is added to them.
        let shrunk = self.dynamics.c.as_ref().map_or(0.0, |c| {
            let z = center + (self.pitch * self.reach).to_f64() / 4.0;
            c.to_point().norm() / self.dynamics.formula.slope(z.into()).norm()
        });
        f64::EPSILON * center.max(shrunk).max(0.5)
    }

    /// Whether there is a way on where plain floats end.
    pub fn can_go_deep(&self) -> bool {
        self.dynamics.formula.folding == Folding::None
    }
}

#[derive(Debug)]
pub struct OrbitEvaluator {
    field: Region,
    /// The centre and a Julia set's c in plain floats, and the cycle that attracts for that c.
    center: Complex64,
    julia: Option<(Complex64, Option<Cycle>)>,
    deep: Option<DeepEvaluator>,
}

impl OrbitEvaluator {
    /// Takes over the reference orbits of an `older` lens, where they still serve.
    pub fn new(field: Region, older: Option<Self>) -> Self {
        let is_deep =
            field.can_go_deep() && field.pitch.to_f64() < DIRECT_STEPS * field.resolution();
        let older = older
            .filter(|older| older.field.dynamics == field.dynamics)
            .and_then(|older| older.deep);
        let c = field.dynamics.c.as_ref().map(|c| complex(c.to_point()));
        Self {
            center: complex(field.center.to_point()),
            julia: c.map(|c| (c, Cycle::of(field.dynamics.formula, c, 1 << 14))),
            deep: is_deep.then(|| DeepEvaluator::new(&field, older)),
            field,
        }
    }

    /// Must come before tracing to `limit`. Work that is cancelled is kept.
    pub fn prepare(&mut self, limit: u32, cancel: &Cancel) -> Result<(), Cancelled> {
        self.deep.as_mut().map_or(Ok(()), |deep| deep.prepare(limit, cancel))
    }

    /// The length of the reference orbit, if the lens needs one.
    pub fn reference_length(&self) -> Option<usize> {
        self.deep.as_ref().map(DeepEvaluator::length)
    }

    /// Whether the reference orbit is as long as it may grow, and still too short.
    pub fn is_exhausted(&self) -> bool {
        self.deep.as_ref().is_some_and(DeepEvaluator::is_exhausted)
    }

    /// Whether every step must be paid for, with no sign that the orbits will ever part.
    pub fn is_plodding(&self) -> bool {
        self.deep.as_ref().is_none_or(DeepEvaluator::is_sluggish)
    }

    pub fn workspace(&self, tracking: Tracking) -> OrbitWorkspace<'_> {
        self.tracer_at(Level::new(), tracking, self.field.dynamics.bailout)
    }

    /// For the dwell at a bailout that may be smaller than the field's. Near the needle's tip, a
    /// skip made for the larger one can hide an escape for a few steps.
    pub fn dwell_workspace(&self, bailout: f64) -> OrbitWorkspace<'_> {
        self.tracer_at(Level::new(), Tracking::Dwell, bailout)
    }

    pub(super) fn tracer_at(
        &self,
        level: Level,
        tracking: Tracking,
        bailout: f64,
    ) -> OrbitWorkspace<'_> {
        let formula = self.field.dynamics.formula;
        let engine = match &self.deep {
            Some(deep) => Engine::Deep(Perturber::new(deep, tracking, bailout)),
            None => Engine::Direct(OrbitBatch::new(
                formula,
                self.julia.map(|(c, _)| c),
                bailout,
                self.field.pitch.to_f64(),
                tracking,
            )),
        };
        OrbitWorkspace { center: self.center, level, engine, outcomes: Vec::new() }
    }

    /// How the point at `offset` stays inside the set, if that shows within `patience` steps.
    pub fn inside(&self, offset: Complex64, patience: u32) -> Option<Inside> {
        let (formula, point) =
            (self.field.dynamics.formula, self.center + offset * self.field.pitch.to_f64());
        let Some((c, cycle)) = self.julia else {
            let cycle = match &self.deep {
                Some(deep) => deep.cycle(offset, patience),
                None => Cycle::of(formula, point, patience),
            };
            return Some(Inside { cycle: cycle?, arrival: None });
        };
        let cycle = cycle?;
        let (z, steps) = self.deep.as_ref().map_or((point, 0), |deep| deep.surfaced(offset));
        Some(Inside { cycle, arrival: Some(steps + cycle.arrival(formula, c, z, patience)?) })
    }

    /// The first points of the centre's own orbit, up to its escape.
    pub fn center_orbit(&self, count: usize) -> Vec<Complex64> {
        if let Some(deep) = &self.deep {
            return deep.first_points(count).to_vec();
        }
        let (z, c) = self.julia.map_or((Complex64::ZERO, self.center), |(c, _)| (self.center, c));
        let next =
            |&z: &Complex64| (z.norm() < 100.0).then(|| self.field.dynamics.formula.step(z, c));
        std::iter::successors(Some(z), next).take(count).collect()
    }
}

enum Engine<'a> {
    Direct(OrbitBatch),
    Deep(Perturber<'a>),
}

/// One thread's room for following orbits. Using it again spares its memory being mapped again.
pub struct OrbitWorkspace<'a> {
    center: Complex64,
    level: Level,
    engine: Engine<'a>,
    outcomes: Vec<OrbitResult>,
}

impl OrbitWorkspace<'_> {
    /// The fate of each point within `limit` steps.
    pub fn trace(
        &mut self,
        offsets: impl ExactSizeIterator<Item = Complex64>,
        limit: u32,
        cancel: &Cancel,
    ) -> Result<&[OrbitResult], Cancelled> {
        self.outcomes.clear();
        self.outcomes.resize(offsets.len(), OrbitResult::Undecided);
        match &mut self.engine {
            Engine::Direct(batch) => {
                batch.seed(self.center, offsets, &mut self.outcomes);
                batch.run(self.level, limit, &mut self.outcomes, cancel)?;
            }
            Engine::Deep(perturber) => {
                perturber.seed(offsets);
                perturber.run(self.level, limit, &mut self.outcomes, cancel)?;
            }
        }
        Ok(&self.outcomes)
    }
}
