//! What one job leaves for the next, and the survey that plans a picture.

use num_complex::Complex64;

use super::samples::Samples;
use super::shade::Tone;
use super::{Coloring, Escape, describe};
use crate::base::text::counted;
use crate::base::{Cancel, Cancelled, Decimal};
use crate::fractal::escape::{BATCH, Dynamics, Lens, Survey, complex};
use crate::picture::{Frame, Point, View};
use crate::scene::{Findings, Job, Watcher};

/// Smooth counts and distances need a bailout this large.
const SMOOTH_BAILOUT: f64 = 256.0;

/// An orbit takes this many more steps to get from 2 to there.
const SPARE_STEPS: u32 = 3;

/// A batch is cut to about this many iterations, a millisecond or two, so drafts come on time.
const BATCH_WORK: f64 = 3e6;

/// The smallest batches that fill the vectors, and in deep zoom the cohorts.
const SMALLEST_BATCHES: (usize, usize) = (96, 768);

/// All that a survey depends on. The centre is snapped, so that several pans share one survey.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    pub dynamics: Dynamics,
    view: View,
    pub fixed: Option<u32>,
}

/// What one job leaves for the next.
pub struct Bench {
    pub lens: Lens,
    pub site: Site,
    survey: Survey,
    pub samples: Option<Samples>,
}

/// What a survey decides for the picture.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub iterations: u32,
    /// With the steps to spare.
    pub limit: u32,
    pub tone: Tone,
    pub batch: usize,
}

impl Bench {
    pub fn new(scene: &Escape, frame: Frame, bailout: f64, older: Option<Self>) -> Self {
        let (field, radius) = (scene.field(frame, bailout), scene.view.radius);
        let center = scene.view.center.snapped(&Decimal::from_wide(radius * 0.75, 2));
        let site = Site {
            dynamics: field.dynamics.clone(),
            view: View { center, ..scene.view },
            fixed: scene.iterations.map(|limit| limit as u32),
        };
        let (lens, survey, samples) = older.map_or((None, None, None), |older| {
            (Some(older.lens), (older.site == site).then_some(older.survey), older.samples)
        });
        Self {
            lens: Lens::new(field, lens),
            survey: survey.unwrap_or_else(|| Survey::new(scene.formula(), site.fixed)),
            site,
            samples,
        }
    }

    /// Surveys until the limit is known, calling `meanwhile` with what is known between the rounds.
    pub fn plan(
        &mut self,
        scene: &Escape,
        frame: Frame,
        cancel: &Cancel,
        mut meanwhile: impl FnMut(&mut Self, Plan) -> Result<(), Cancelled>,
    ) -> Result<Plan, Cancelled> {
        let (center, offsets) = (
            frame.middle() + self.site.view.pixels_from(&scene.view, frame),
            scene.view.offsets(frame),
        );
        let radius = frame.shorter_side() / 2.0;
        let locate = |at: Complex64| {
            complex(offsets(center + Point::new(at.re, -at.im / frame.aspect) * radius))
        };
        loop {
            if let Some(iterations) = self.survey.limit() {
                let plan = self.plan_for(scene, iterations);
                return self.lens.prepare(plan.limit, cancel).map(|()| plan);
            }
            self.survey.deepen(&mut self.lens, locate, cancel)?;
            if self.survey.limit().is_none() {
                let depth = self.survey.depth();
                meanwhile(self, Plan { limit: depth, ..self.plan_for(scene, depth) })?;
            }
        }
    }

    fn plan_for(&self, scene: &Escape, iterations: u32) -> Plan {
        let smallest = if self.lens.reference_length().is_some() {
            SMALLEST_BATCHES.1
        } else {
            SMALLEST_BATCHES.0
        };
        Plan {
            iterations,
            limit: iterations
                + if self.site.dynamics.bailout > scene.bailout { SPARE_STEPS } else { 0 },
            tone: Tone::of(&self.survey.counts()),
            batch: ((BATCH_WORK / self.survey.mean_steps()) as usize).clamp(smallest, BATCH),
        }
    }

    pub fn findings(
        &self,
        scene: &Escape,
        plan: Plan,
        cancel: &Cancel,
    ) -> Result<Findings, Cancelled> {
        let remark =
            self.lens.is_exhausted().then(|| "the reference orbit is at its longest".to_owned());
        let facts = describe::found(scene, &self.lens, plan.limit, cancel)?;
        Ok(Findings { facts, remark, ..drafted(scene, plan) })
    }
}

pub fn drafted(scene: &Escape, plan: Plan) -> Findings {
    Findings {
        iterations: Some(plan.iterations),
        is_automatic: scene.iterations.is_none(),
        ..Findings::default()
    }
}

pub fn orbit_so_far(lens: &Lens) -> Option<String> {
    lens.reference_length().map(|steps| format!("orbit: {}", counted(steps as u64, "step")))
}

pub fn report_orbit(lens: &Lens, watcher: &dyn Watcher) {
    if let Some(words) = orbit_so_far(lens) {
        watcher.remark(&words);
    }
}

fn picture_bailout(scene: &Escape) -> f64 {
    if scene.coloring == Coloring::Smooth {
        scene.bailout.max(SMOOTH_BAILOUT)
    } else {
        scene.bailout
    }
}

/// Runs `work` on a bench for the scene, made from the last job's and left for the next.
pub fn on_bench<R>(scene: &Escape, job: &mut Job<'_>, work: impl FnOnce(&mut Bench) -> R) -> R {
    let frame = job.frame;
    job.cache.with(|kept: &mut Option<Bench>| {
        let bench = Bench::new(scene, frame, picture_bailout(scene), kept.take());
        work(kept.insert(bench))
    })
}

pub fn findings(scene: &Escape, job: &mut Job<'_>) -> Result<Findings, Cancelled> {
    let (frame, cancel) = (job.frame, job.cancel);
    on_bench(scene, job, |bench| {
        // One orbit needs no survey, where the limit is given.
        let plan = match bench.site.fixed {
            Some(iterations) => bench.plan_for(scene, iterations),
            None => bench.plan(scene, frame, cancel, |_, _| Ok(()))?,
        };
        bench.lens.prepare(plan.limit, cancel)?;
        bench.findings(scene, plan, cancel)
    })
}
