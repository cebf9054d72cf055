//! Plans each picture by a probe of its view.

use num_complex::Complex64;

use super::ColorRange;
use super::plan::{PlanOrigin, RenderPlan};
use super::plane::EscapeTime;
use crate::base::text::{counted, grouped};
use crate::base::{Cancel, Cancelled, Decimal, Progress};
use crate::fractal::escape::{
    BATCH, EscapeSystem, IterationProbe, LONGEST_REFERENCE, OrbitEvaluator, PlaneSampler, complex,
};
use crate::picture::{Frame, Output, Point, View};
use crate::scene::{Job, RenderError, RenderObserver, RenderStats, SceneError};

/// Smooth counts and distances need a bailout this large.
const SMOOTH_BAILOUT: f64 = 256.0;

/// The extra iterations that an orbit needs to get from radius 2 to `SMOOTH_BAILOUT`.
const SPARE_STEPS: u32 = 3;

/// The iterations in a batch: a millisecond or two of work, so that drafts come on time.
const BATCH_WORK: f64 = 3e6;

#[derive(Debug, thiserror::Error)]
#[error(
    "this place needs a reference orbit of more than {} steps, which is the limit, so it cannot be drawn.",
    grouped(LONGEST_REFERENCE as u64)
)]
struct ReferenceTooLong;

/// Everything that a probe depends on. The centre is snapped, so several pans share one probe.
#[derive(Clone, Debug, PartialEq)]
pub struct ProbeKey {
    pub system: EscapeSystem,
    view: View,
    pub fixed: Option<u32>,
}

/// The orbits and the probe of a view. One job leaves them for the next.
pub struct Planner {
    pub sampler: PlaneSampler,
    pub probe_key: ProbeKey,
    probe: IterationProbe,
    /// The plan of the last picture, if only pans have happened since.
    plan_before_pan: Option<RenderPlan>,
    /// See `RenderObserver::is_moving`.
    is_moving: bool,
}

impl Planner {
    pub fn new(scene: &dyn EscapeTime, frame: Frame, bailout: f64, older: Option<Self>) -> Self {
        let region = scene.plane().region(frame, scene.system(frame, bailout));
        let view = &scene.plane().view;
        let center =
            view.center.snapped(&Decimal::from_float_exp(view.radius * (0.75 * region.spacing), 2));
        let probe_key = ProbeKey {
            system: region.dynamics.clone(),
            view: View { center, ..*view },
            fixed: scene.fixed_limit(),
        };
        let is_panned = |older: &&Self| {
            let view = View { center: probe_key.view.center.clone(), ..older.probe_key.view };
            probe_key == ProbeKey { view, ..older.probe_key.clone() }
                && probe_key.view.pixels_from(&older.probe_key.view, frame).amax()
                    < frame.room().max()
        };
        let plan_before_pan =
            older.as_ref().filter(is_panned).and_then(|older| older.plan_before_pan);
        let (older_sampler, probe) = older
            .map(|older| (older.sampler, (older.probe_key == probe_key).then_some(older.probe)))
            .unzip();
        Self {
            sampler: PlaneSampler::new(region, older_sampler),
            probe: probe.flatten().unwrap_or_else(|| IterationProbe::new(probe_key.fixed)),
            probe_key,
            plan_before_pan,
            is_moving: false,
        }
    }

    /// Probes until the iteration limit is known. Between rounds, `meanwhile` gets a provisional
    /// plan.
    pub fn plan(
        &mut self,
        scene: &dyn EscapeTime,
        frame: Frame,
        progress: Progress<'_>,
        mut meanwhile: impl FnMut(&mut Self, RenderPlan) -> Result<(), Cancelled>,
    ) -> Result<RenderPlan, RenderError> {
        let center = frame.middle() + self.probe_key.view.pixels_from(&scene.plane().view, frame);
        let offsets = scene.plane().view.offsets(frame);
        let radius = frame.shorter_side() / 2.0;
        let locate = |at: Complex64| {
            complex(offsets(center + Point::new(at.re, -at.im / frame.aspect) * radius))
        };
        loop {
            if self.probe.is_cut_off(&self.sampler) {
                return Err(SceneError::new(ReferenceTooLong).into());
            }
            if let Some(iterations) = self.probe.limit() {
                let plan = self
                    .steadied(self.plan_for(scene, iterations), scene, frame)
                    .colored_for(scene.plane());
                self.sampler.prepare(plan.limit, Progress::silent(progress.cancel))?;
                return Ok(plan);
            }
            self.probe.deepen(&mut self.sampler, locate, progress)?;
            if self.probe.limit().is_none() {
                let depth = self.probe.depth();
                meanwhile(
                    self,
                    RenderPlan { limit: depth, ..self.plan_for(scene, depth) }
                        .colored_for(scene.plane()),
                )?;
            }
        }
    }

    /// For work that needs no probe, unless the reference orbit has turned out too short.
    pub fn check_reference(
        &mut self,
        scene: &dyn EscapeTime,
        frame: Frame,
        progress: Progress<'_>,
    ) -> Result<(), RenderError> {
        if self.sampler.power().is_some_and(OrbitEvaluator::is_exhausted) {
            self.plan(scene, frame, progress, |_, _| Ok(()))?;
        }
        Ok(())
    }

    /// The part of a picture's work that its probe may take. That is most of it only where the
    /// reference orbit has thousands of digits.
    pub fn probe_fraction(scene: &dyn EscapeTime) -> f64 {
        (scene.plane().view.radius.log10() / -2500.0).clamp(0.02, 0.9)
    }

    /// The part of the work that is left for the pixels once there is a plan.
    pub fn after_probe<'a>(&self, scene: &dyn EscapeTime, progress: Progress<'a>) -> Progress<'a> {
        progress.part(Self::probe_fraction(scene) * self.probe.fraction_done()..1.0)
    }

    /// Keeps the plan through pans. An image keeps it at rest too, for as long as it is nearly right.
    fn steadied(&mut self, fresh: RenderPlan, scene: &dyn EscapeTime, frame: Frame) -> RenderPlan {
        let may_keep = |old: &RenderPlan| {
            !old.color_range.is_blank()
                && !scene.plane().coloring(frame, scene.bailout()).abilities().depends_on_limit
        };
        let plan = match self.plan_before_pan.filter(may_keep) {
            Some(old) if self.is_moving => {
                let is_right = if matches!(frame.output, Output::Image(..)) {
                    old.iterations >= fresh.iterations
                        && old.color_range.resembles(fresh.color_range)
                } else {
                    (old.iterations, old.color_range) == (fresh.iterations, fresh.color_range)
                };
                let origin = if is_right { PlanOrigin::Own } else { PlanOrigin::Provisional };
                RenderPlan { origin, view_range: fresh.view_range, ..old }
            }
            Some(RenderPlan { origin: PlanOrigin::Provisional, .. }) => {
                RenderPlan { origin: PlanOrigin::AfterProvisional, ..fresh }
            }
            _ => fresh,
        };
        *self.plan_before_pan.insert(plan)
    }

    fn plan_for(&self, scene: &dyn EscapeTime, iterations: u32) -> RenderPlan {
        let is_raised = self.probe_key.system.bailout() > scene.bailout();
        let view_range = ColorRange::of(&self.probe.counts());
        let work = self.probe.mean_steps() * self.sampler.cost();
        RenderPlan {
            iterations,
            limit: iterations + if is_raised { SPARE_STEPS } else { 0 },
            color_range: view_range.rounded(),
            view_range,
            batch: ((BATCH_WORK / work) as usize).clamp(self.sampler.smallest_batch(), BATCH),
            origin: PlanOrigin::Own,
        }
    }

    pub fn stats(
        &self,
        scene: &dyn EscapeTime,
        plan: RenderPlan,
        cancel: &Cancel,
    ) -> Result<RenderStats, Cancelled> {
        let remark = self
            .sampler
            .power()
            .is_some_and(OrbitEvaluator::is_exhausted)
            .then(|| "the reference orbit is at its longest".to_owned());
        let facts = scene.orbit_facts(&self.sampler, plan.limit, cancel)?;
        Ok(RenderStats { facts, remark, ..RenderStats::default() }
            .with_details(plan.stats(scene.plane())))
    }
}

/// A progress message with the length of the reference orbit, if there is one.
pub fn orbit_so_far(sampler: &PlaneSampler) -> Option<String> {
    sampler.reference_length().map(|steps| format!("orbit: {}", counted(steps as u64, "step")))
}

pub fn report_orbit(sampler: &PlaneSampler, observer: &dyn RenderObserver) {
    if let Some(words) = orbit_so_far(sampler) {
        observer.remark(&words);
    }
}

pub fn picture_bailout(scene: &dyn EscapeTime, frame: Frame) -> f64 {
    let is_smooth = scene.may_raise_bailout()
        && !scene.plane().coloring(frame, scene.bailout()).abilities().shows_dwell;
    scene.bailout().max(if is_smooth { SMOOTH_BAILOUT } else { 0.0 })
}

/// Runs `work` on the scene's planner, which is built from the last job's and kept for the next.
pub fn with_planner<R>(
    scene: &dyn EscapeTime,
    job: &mut Job<'_>,
    work: impl FnOnce(&mut Planner, &mut Job<'_>) -> R,
) -> R {
    job.cached(|kept: &mut Option<Planner>, job| {
        let planner =
            Planner::new(scene, job.frame, picture_bailout(scene, job.frame), kept.take());
        work(kept.insert(Planner { is_moving: job.observer.is_moving(), ..planner }), job)
    })
}

pub fn stats(scene: &dyn EscapeTime, job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
    let Job { frame, cancel, progress, .. } = *job;
    with_planner(scene, job, |planner, _| {
        // The statistics need only the centre's orbit, so a fixed limit makes the probe
        // unnecessary.
        let plan = match planner.probe_key.fixed {
            Some(iterations) => planner.plan_for(scene, iterations),
            None => planner.plan(scene, frame, progress, |_, _| Ok(()))?,
        };
        planner.sampler.prepare(plan.limit, progress)?;
        planner.check_reference(scene, frame, Progress::silent(cancel))?;
        Ok(planner.stats(scene, plan, cancel)?)
    })
}
