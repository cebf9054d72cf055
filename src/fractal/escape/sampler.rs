//! The one interface through which a renderer gets orbits, whatever is iterated.

use fearless_simd::Level;
use num_complex::Complex64;

use super::code::{CodeEvaluator, CodeSystem, CodeTracer, Iteration};
use super::deep::{Perturber, ScalarPerturber};
use super::direct::OrbitBatch;
use super::{
    Dynamics, Folding, Inside, OrbitEvaluator, OrbitResult, OrbitTally, Region, Statistic,
    Tracking, complex,
};
use crate::base::{Cancel, Cancelled, Progress};

/// What is iterated.
#[derive(Clone, Debug, PartialEq)]
pub enum EscapeSystem {
    Power(Dynamics),
    Code(Box<CodeSystem>),
}

impl EscapeSystem {
    pub fn is_lyapunov(&self) -> bool {
        matches!(self, Self::Code(system) if matches!(system.iteration, Iteration::Lyapunov(_)))
    }

    pub fn bailout(&self) -> f64 {
        match self {
            Self::Power(dynamics) => dynamics.bailout,
            Self::Code(system) => system.bailout,
        }
    }
}

/// Iterates the points of a region, given their offsets in pixels from its centre.
#[derive(Debug)]
pub enum PlaneSampler {
    Power(Box<OrbitEvaluator>),
    Code(Box<CodeEvaluator>),
}

impl PlaneSampler {
    /// Reuses what is still valid of an `older` one.
    pub fn new(region: Region<EscapeSystem>, older: Option<Self>) -> Self {
        let Region { dynamics, center, pitch, reach, spacing } = region;
        match dynamics {
            EscapeSystem::Power(dynamics) => {
                let older = if let Some(Self::Power(older)) = older { Some(*older) } else { None };
                let region = Region { dynamics, center, pitch, reach, spacing };
                Self::Power(Box::new(OrbitEvaluator::new(region, older)))
            }
            EscapeSystem::Code(system) => {
                let center = complex(center.to_point());
                Self::Code(Box::new(CodeEvaluator::new(&system, center, pitch.to_f64())))
            }
        }
    }

    /// Its evaluator, if the map is a power. Only those go deep, and have known cycles.
    pub fn power(&self) -> Option<&OrbitEvaluator> {
        if let Self::Power(evaluator) = self { Some(evaluator) } else { None }
    }

    /// Whether the map is zᵖ + c itself. Any other may have orbits that wander without end.
    pub fn is_polynomial(&self) -> bool {
        self.power().is_some_and(|power| power.formula().folding == Folding::None)
    }

    pub fn is_newton(&self) -> bool {
        matches!(self, Self::Code(evaluator) if evaluator.is_newton())
    }

    /// The work of one iteration, where that of z² + c is 1.
    pub fn cost(&self) -> f64 {
        if let Self::Code(evaluator) = self { 2.0 * evaluator.cost() as f64 + 1.0 } else { 1.0 }
    }

    /// The fewest points in a batch that keep the vector lanes full.
    pub fn smallest_batch(&self) -> usize {
        match self {
            Self::Code(_) => 384,
            Self::Power(_) if self.is_polynomial() && self.reference_length().is_some() => 768,
            Self::Power(_) => 96,
        }
    }

    /// The result of the centre's orbit, at a bailout that may be smaller than the region's.
    pub fn center_result(
        &self,
        bailout: f64,
        limit: u32,
        cancel: &Cancel,
    ) -> Result<OrbitResult, Cancelled> {
        let first = |mut workspace: OrbitWorkspace<'_>| {
            Ok(workspace.trace(std::iter::once(Complex64::ZERO), limit, cancel)?[0])
        };
        match self {
            Self::Power(evaluator) => first(evaluator.dwell_workspace(bailout)),
            Self::Code(evaluator) => first(
                Self::Code(Box::new(evaluator.with_bailout(bailout)))
                    .workspace(Tracking::Dwell, None),
            ),
        }
    }

    /// Does what tracing to `limit` needs first. It can resume if cancelled.
    pub fn prepare(&mut self, limit: u32, progress: Progress<'_>) -> Result<(), Cancelled> {
        if let Self::Power(evaluator) = self { evaluator.prepare(limit, progress) } else { Ok(()) }
    }

    pub fn reference_length(&self) -> Option<usize> {
        self.power()?.reference_length()
    }

    pub fn inside(&self, offset: Complex64, max_steps: u32) -> Option<Inside> {
        self.power()?.inside(offset, max_steps)
    }

    /// The first points of the centre's own orbit, up to its escape.
    pub fn center_orbit(&self, count: usize) -> Vec<Complex64> {
        match self {
            Self::Power(evaluator) => evaluator.center_orbit(count),
            Self::Code(evaluator) => evaluator.center_orbit(count),
        }
    }

    pub fn workspace(
        &self,
        tracking: Tracking,
        statistic: Option<Statistic>,
    ) -> OrbitWorkspace<'_> {
        match self {
            Self::Power(evaluator) => evaluator.workspace(tracking, statistic),
            Self::Code(evaluator) => OrbitWorkspace::new(
                Level::new(),
                Engine::Code(evaluator.tracer(tracking)),
                statistic,
            ),
        }
    }
}

pub(super) enum Engine<'a> {
    Direct { batch: OrbitBatch, center: Complex64, pitch: f64 },
    Deep(Perturber<'a>),
    DeepScalar(ScalarPerturber<'a>),
    Code(CodeTracer<'a>),
}

/// One thread's buffers for iterating orbits. Reusing it avoids allocating them again.
pub struct OrbitWorkspace<'a> {
    level: Level,
    engine: Engine<'a>,
    statistic: Option<Statistic>,
    offsets: Vec<Complex64>,
    results: Vec<OrbitResult>,
    tallies: Vec<OrbitTally>,
}

impl<'a> OrbitWorkspace<'a> {
    pub(super) fn new(level: Level, engine: Engine<'a>, statistic: Option<Statistic>) -> Self {
        let (offsets, results, tallies) = Default::default();
        Self { level, engine, statistic, offsets, results, tallies }
    }

    /// Iterates each point for up to `limit` steps, and returns the results.
    pub fn trace(
        &mut self,
        offsets: impl Iterator<Item = Complex64>,
        limit: u32,
        cancel: &Cancel,
    ) -> Result<&[OrbitResult], Cancelled> {
        self.offsets.clear();
        self.offsets.extend(offsets);
        self.trace_offsets(limit, cancel).map(|()| &self.results[..])
    }

    /// The results of the last trace.
    pub fn results(&self) -> &[OrbitResult] {
        &self.results
    }

    /// The offset, the result and the tally of the point that had this place in the last trace.
    #[inline]
    pub fn orbit(&self, index: usize) -> (Complex64, OrbitResult, Option<&OrbitTally>) {
        (self.offsets[index], self.results[index], self.tallies.get(index))
    }

    fn trace_offsets(&mut self, limit: u32, cancel: &Cancel) -> Result<(), Cancelled> {
        let Self { level, engine, statistic, offsets, results, tallies } = self;
        results.clear();
        results.resize(offsets.len(), OrbitResult::Undecided);
        tallies.resize(statistic.map_or(0, |_| offsets.len()), OrbitTally::default());
        match engine {
            Engine::Direct { batch, center, pitch } => {
                batch.seed(*center, offsets.iter().copied(), results);
                batch.run(*level, limit, results, cancel)?;
                let Some(statistic) = *statistic else { return Ok(()) };
                for ((tally, offset), result) in tallies.iter_mut().zip(offsets).zip(results) {
                    *tally = batch.tally(
                        *center + *offset * *pitch,
                        *result,
                        statistic,
                        limit,
                        cancel,
                    )?;
                }
            }
            Engine::Deep(perturber) => {
                perturber.seed(offsets.iter().copied());
                perturber.run(*level, limit, results, cancel)?;
            }
            Engine::DeepScalar(perturber) => {
                for (at, (result, offset)) in results.iter_mut().zip(offsets).enumerate() {
                    *result = perturber.trace(
                        *offset,
                        limit,
                        statistic.zip(tallies.get_mut(at)),
                        cancel,
                    )?;
                }
            }
            Engine::Code(tracer) => {
                let tallies = statistic.map(|statistic| (statistic, &mut tallies[..]));
                tracer.trace(*level, offsets, limit, results, tallies, cancel)?;
            }
        }
        Ok(())
    }
}
