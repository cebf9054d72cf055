//! Iterates the points of a view at any depth, choosing between direct iteration and perturbation.

use fearless_simd::Level;
use num_complex::Complex64;

use super::deep::{DeepEvaluator, Perturber, ScalarPerturber};
use super::direct::OrbitBatch;
use super::sampler::{Engine, OrbitWorkspace};
use super::{Cycle, Dynamics, Folding, Formula, Inside, Statistic, Tracking, complex};
use crate::base::{Cancelled, FloatExp, Progress};
use crate::picture::ExactPoint;

/// Direct iteration is used while a pixel is at least this many times `Region::resolution`.
const DIRECT_STEPS: f64 = 4096.0;

/// A part of the plane. Its points are given as offsets from the centre, in pixels.
#[derive(Clone, Debug, PartialEq)]
pub struct Region<D = Dynamics> {
    pub dynamics: D,
    pub center: ExactPoint,
    /// The size of a pixel.
    pub pitch: FloatExp,
    /// An upper bound on the length of any offset.
    pub reach: f64,
    /// The least offset between neighbouring pixels, which is below 1 in a stretched view.
    pub spacing: f64,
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
}

/// Iterates the points of a region, given their offsets in pixels from its centre.
#[derive(Debug)]
pub struct OrbitEvaluator {
    region: Region,
    /// The centre and a Julia set's c as `f64`, and the attracting cycle for that c.
    center: Complex64,
    julia: Option<(Complex64, Option<Cycle>)>,
    deep: Option<DeepEvaluator>,
}

impl OrbitEvaluator {
    /// Reuses the reference orbits of an `older` evaluator, where they are still valid.
    pub fn new(region: Region, older: Option<Self>) -> Self {
        let is_deep = region.pitch.to_f64() * region.spacing < DIRECT_STEPS * region.resolution();
        let older = older
            .filter(|older| older.region.dynamics == region.dynamics)
            .and_then(|older| older.deep);
        let c = region.dynamics.c.as_ref().map(|c| complex(c.to_point()));
        Self {
            center: complex(region.center.to_point()),
            julia: c.map(|c| (c, Cycle::of(region.dynamics.formula, c, 1 << 14))),
            deep: is_deep.then(|| DeepEvaluator::new(&region, older)),
            region,
        }
    }

    /// Computes the reference orbits, which tracing to `limit` needs. It can resume if cancelled.
    pub fn prepare(&mut self, limit: u32, progress: Progress<'_>) -> Result<(), Cancelled> {
        self.deep.as_mut().map_or(Ok(()), |deep| deep.prepare(limit, progress))
    }

    /// The length of the reference orbit, if perturbation is in use.
    pub fn reference_length(&self) -> Option<usize> {
        self.deep.as_ref().map(DeepEvaluator::length)
    }

    /// Whether the reference orbit is as long as it may grow, and still too short.
    pub fn is_exhausted(&self) -> bool {
        self.deep.as_ref().is_some_and(DeepEvaluator::is_exhausted)
    }

    /// Whether iterating further is costly and unpromising: no steps are skipped, or the reference
    /// orbit shows no sign that nearby orbits diverge.
    pub fn is_unpromising(&self) -> bool {
        self.deep.as_ref().is_none_or(DeepEvaluator::diverges_slowly)
    }

    pub fn workspace(
        &self,
        tracking: Tracking,
        statistic: Option<Statistic>,
    ) -> OrbitWorkspace<'_> {
        self.workspace_at(Level::new(), tracking, statistic, self.region.dynamics.bailout)
    }

    /// A workspace for the dwell at a bailout that may be smaller than the region's. Near the
    /// needle's tip, a BLA built for the larger bailout can hide an escape for a few steps.
    pub fn dwell_workspace(&self, bailout: f64) -> OrbitWorkspace<'_> {
        self.workspace_at(Level::new(), Tracking::Dwell, None, bailout)
    }

    pub(super) fn workspace_at(
        &self,
        level: Level,
        tracking: Tracking,
        statistic: Option<Statistic>,
        bailout: f64,
    ) -> OrbitWorkspace<'_> {
        let formula = self.region.dynamics.formula;
        let engine = match &self.deep {
            Some(deep) if formula.folding == Folding::None && statistic.is_none() => {
                Engine::Deep(Perturber::new(deep, tracking, bailout))
            }
            Some(deep) => Engine::DeepScalar(ScalarPerturber::new(deep, bailout)),
            None => {
                let c = self.julia.map(|(c, _)| c);
                let pitch = self.region.pitch.to_f64();
                let batch = OrbitBatch::new(formula, c, bailout, pitch, tracking);
                Engine::Direct { batch, center: self.center, pitch }
            }
        };
        OrbitWorkspace::new(level, engine, statistic)
    }

    pub fn formula(&self) -> Formula {
        self.region.dynamics.formula
    }

    /// The attracting cycle of the point at `offset`, if found within `max_steps` iterations.
    pub fn inside(&self, offset: Complex64, max_steps: u32) -> Option<Inside> {
        let formula = self.region.dynamics.formula;
        let point = self.center + offset * self.region.pitch.to_f64();
        let Some((c, cycle)) = self.julia else {
            let cycle = match &self.deep {
                Some(deep) => deep.cycle(offset, max_steps),
                None => Cycle::of(formula, point, max_steps),
            };
            return Some(Inside { cycle: cycle?, arrival: None });
        };
        let cycle = cycle?;
        let (z, steps) =
            self.deep.as_ref().map_or((point, 0), |deep| deep.iterate_until_resolved(offset));
        Some(Inside { cycle, arrival: Some(steps + cycle.arrival(formula, c, z, max_steps)?) })
    }

    /// The first points of the centre's own orbit, up to its escape.
    pub fn center_orbit(&self, count: usize) -> Vec<Complex64> {
        if let Some(deep) = &self.deep {
            return deep.first_points(count).to_vec();
        }
        let (z, c) = self.julia.map_or((Complex64::ZERO, self.center), |(c, _)| (self.center, c));
        let next =
            |&z: &Complex64| (z.norm() < 100.0).then(|| self.region.dynamics.formula.step(z, c));
        std::iter::successors(Some(z), next).take(count).collect()
    }
}
