//! The order of the work: a survey of the place, then ever finer passes over its pixels.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use num_complex::Complex64;
use rayon::prelude::*;

use super::samples::{Pass, Recipe, Samples};
use super::shade::{Shades, Tone};
use super::{Coloring, Escape, describe, overlay};
use crate::base::text::counted;
use crate::base::{Cancel, Cancelled, Decimal};
use crate::fractal::escape::{BATCH, Dynamics, Lens, Survey, Tracking, complex};
use crate::picture::{
    Drawing, Frame, Grid, Medium, Overlay, Pixel, Point, Ramp, Raster, Texture, View,
};
use crate::scene::{Findings, Job, Painting, Watcher};

/// Smooth counts and distances need a bailout this large.
const SMOOTH_BAILOUT: f64 = 256.0;
/// An orbit takes this many more steps to get from 2 to there.
const SPARE_STEPS: u32 = 3;
/// A batch is cut to about this many iterations, a millisecond or two, so drafts come on time.
const BATCH_WORK: f64 = 3e6;
/// The smallest batches that fill the vectors, and in deep zoom the cohorts.
const SMALLEST_BATCHES: (usize, usize) = (96, 768);
/// A picture that nobody watches is made in bands of this many pixels, to bound its memory.
const BAND_PIXELS: usize = 1 << 13;
/// The least time that a sketch is given.
const SKETCH_TIME: Duration = Duration::from_millis(3);
/// A survey that has taken this long says how its reference orbit is getting on.
const LONG_SURVEY: Duration = Duration::from_millis(200);

/// Without a survey, a reference orbit reports from this length on, at each doubling.
const LONG_ORBIT: u32 = 1 << 18;

/// All that a survey depends on. The centre is snapped, so that several pans share one survey.
#[derive(Clone, Debug, PartialEq)]
struct Site {
    dynamics: Dynamics,
    view: View,
    fixed: Option<u32>,
}

/// What one job leaves for the next.
struct Bench {
    lens: Lens,
    site: Site,
    survey: Survey,
    samples: Option<Samples>,
}

/// What a survey decides for the picture.
#[derive(Clone, Copy, Debug)]
struct Plan {
    iterations: u32,
    /// With the steps to spare.
    limit: u32,
    tone: Tone,
    batch: usize,
}

impl Bench {
    fn new(scene: &Escape, frame: Frame, bailout: f64, older: Option<Self>) -> Self {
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
    fn plan(
        &mut self,
        scene: &Escape,
        frame: Frame,
        cancel: &Cancel,
        mut meanwhile: impl FnMut(&mut Self, Plan) -> Result<(), Cancelled>,
    ) -> Result<Plan, Cancelled> {
        let middle = Point::new(frame.width as f64, frame.height as f64) / 2.0;
        let (center, offsets) =
            (middle + self.site.view.pixels_from(&scene.view, frame), scene.view.offsets(frame));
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

    fn findings(&self, scene: &Escape, plan: Plan, cancel: &Cancel) -> Result<Findings, Cancelled> {
        let remark =
            self.lens.is_exhausted().then(|| "the reference orbit is at its longest".to_owned());
        let facts = describe::found(scene, &self.lens, plan.limit, cancel)?;
        Ok(Findings { facts, remark, ..drafted(scene, plan) })
    }
}

fn drafted(scene: &Escape, plan: Plan) -> Findings {
    Findings {
        iterations: Some(plan.iterations),
        is_automatic: scene.iterations.is_none(),
        ..Findings::default()
    }
}

fn orbit_so_far(lens: &Lens) -> Option<String> {
    lens.reference_length().map(|steps| format!("orbit: {}", counted(steps as u64, "step")))
}

fn report_orbit(lens: &Lens, watcher: &dyn Watcher) {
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
fn on_bench<R>(scene: &Escape, job: &mut Job<'_>, work: impl FnOnce(&mut Bench) -> R) -> R {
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

struct Painter<'a> {
    scene: &'a Escape,
    recipe: Recipe,
    overlay: Overlay,
    ramp: &'a Ramp,
    cancel: &'a Cancel,
    watcher: &'a dyn Watcher,
}

pub fn picture(scene: &Escape, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Cancelled> {
    let (frame, cancel, watcher) = (job.frame, job.cancel, job.watcher);
    let overlay = overlay::of(scene, ramp, frame, cancel)?;
    on_bench(scene, job, |bench| {
        let recipe = Recipe {
            dynamics: bench.site.dynamics.clone(),
            frame,
            coloring: scene.coloring,
            interior: scene.inside,
        };
        let painter = Painter { scene, recipe, overlay, ramp, cancel, watcher };
        if watcher.next_draft().is_none() && frame.medium == Medium::Solid {
            painter.in_bands(bench)
        } else {
            painter.in_passes(bench)
        }
    })
}

impl Painter<'_> {
    fn in_passes(&self, bench: &mut Bench) -> Result<Painting, Cancelled> {
        let (frame, started) = (self.recipe.frame, Instant::now());
        let mut samples = Samples::new(self.recipe.clone(), &self.scene.view, 0..frame.height);
        if let Some(older) = bench.samples.take() {
            samples.inherit(&older);
        }
        let sketch = |bench: &mut Bench, plan: Plan| {
            if self.watcher.wants_draft() {
                self.sketch(&bench.lens, &mut samples, plan, started)
            } else {
                Ok(())
            }
        };
        let painting = bench.plan(self.scene, frame, self.cancel, sketch).and_then(|plan| {
            self.refine(&bench.lens, &mut samples, plan)?;
            let shades = Shades::of(&samples, plan.tone, plan.limit);
            let mut findings =
                Findings { lure: shades.lure(), ..bench.findings(self.scene, plan, self.cancel)? };
            if findings.lure.is_none() {
                findings.remark.get_or_insert_with(|| "no detail in view".to_owned());
            }
            Ok(self.painting(shades.raster(self.ramp), &bench.lens, findings))
        });
        bench.samples = Some(samples);
        painting
    }

    fn refine(&self, lens: &Lens, samples: &mut Samples, plan: Plan) -> Result<(), Cancelled> {
        for (pass, (before, share)) in
            Pass::ALL.into_iter().zip([(0.0, 0.02), (0.02, 0.04), (0.06, 0.14), (0.2, 0.8)])
        {
            let missing = samples.missing(pass, plan.limit);
            let mut done = 0;
            while done < missing.len() {
                if self.watcher.wants_draft() && (done > 0 || pass != Pass::ALL[0]) {
                    self.watcher.progress(before + share * done as f64 / missing.len() as f64);
                    self.draft(lens, samples, plan, drafted(self.scene, plan));
                }
                done += samples.compute(
                    lens,
                    &missing[done..],
                    plan.batch,
                    plan.limit,
                    self.watcher.next_draft(),
                    self.cancel,
                )?;
            }
        }
        Ok(())
    }

    /// Shows the points that escape early while a long survey goes on.
    fn sketch(
        &self,
        lens: &Lens,
        samples: &mut Samples,
        plan: Plan,
        started: Instant,
    ) -> Result<(), Cancelled> {
        let until = Instant::now() + SKETCH_TIME.max(started.elapsed() / 4);
        for pass in [Pass::Centers(4), Pass::Centers(2), Pass::Centers(1)]
            .into_iter()
            .filter(|_| !plan.tone.is_blank())
        {
            let deadline = Some(until).filter(|_| pass != Pass::ALL[0]);
            if deadline.is_none_or(|until| Instant::now() < until) {
                samples.compute(
                    lens,
                    &samples.missing(pass, plan.limit),
                    plan.batch,
                    plan.limit,
                    deadline,
                    self.cancel,
                )?;
            }
        }
        let remark = orbit_so_far(lens).filter(|_| started.elapsed() > LONG_SURVEY);
        self.draft(lens, samples, plan, Findings { remark, ..Findings::default() });
        Ok(())
    }

    fn in_bands(&self, bench: &mut Bench) -> Result<Painting, Cancelled> {
        let frame @ Frame { width, height, .. } = self.recipe.frame;
        let plan = bench.plan(self.scene, frame, self.cancel, |bench, _| {
            report_orbit(&bench.lens, self.watcher);
            Ok(())
        })?;
        let mut pixels = Grid::filled(width, height, Pixel::BLANK);
        let (rows, done) = (BAND_PIXELS.div_ceil(width.max(1)), AtomicUsize::new(0));
        pixels.cells_mut().par_chunks_mut(rows * width.max(1)).enumerate().try_for_each(
            |(band, pixels)| {
                let mut samples = Samples::new(
                    self.recipe.clone(),
                    &self.scene.view,
                    band * rows..band * rows + pixels.len() / width,
                );
                for pass in [Pass::Centers(1), Pass::Rest] {
                    samples.compute(
                        &bench.lens,
                        &samples.missing(pass, plan.limit),
                        BATCH,
                        plan.limit,
                        None,
                        self.cancel,
                    )?;
                }
                pixels.copy_from_slice(
                    Shades::of(&samples, plan.tone, plan.limit).raster(self.ramp).pixels.cells(),
                );
                self.watcher.progress(
                    (done.fetch_add(rows, Ordering::Relaxed) + rows) as f64 / height as f64,
                );
                Ok(())
            },
        )?;
        Ok(self.painting(
            Raster { pixels, texture: Texture::Field, backdrop: self.ramp.backdrop() },
            &bench.lens,
            drafted(self.scene, plan),
        ))
    }

    fn draft(&self, lens: &Lens, samples: &Samples, plan: Plan, findings: Findings) {
        self.watcher.draft(self.painting(
            Shades::of(samples, plan.tone, plan.limit).raster(self.ramp),
            lens,
            findings,
        ));
    }

    fn painting(&self, mut raster: Raster, lens: &Lens, findings: Findings) -> Painting {
        overlay::draw_orbit(self.scene, lens, self.ramp, self.recipe.frame, &mut raster);
        Painting { drawing: Drawing::Raster(raster, self.overlay.clone()), findings }
    }
}

/// The dwell at the centre of every pixel, or −1.
pub fn dwells(scene: &Escape, job: &Job<'_>) -> Result<Grid<i32>, Cancelled> {
    let (frame @ Frame { width, height, .. }, cancel, watcher) =
        (job.frame, job.cancel, job.watcher);
    let mut bench = Bench::new(scene, frame, scene.bailout, None);
    let limit = bench.site.fixed.map_or_else(
        || {
            bench
                .plan(scene, frame, cancel, |bench, _| {
                    report_orbit(&bench.lens, watcher);
                    Ok(())
                })
                .map(|plan| plan.iterations)
        },
        Ok,
    )?;
    let stages = std::iter::successors(Some(LONG_ORBIT), |stage| stage.checked_mul(2));
    for stage in stages.take_while(|&stage| stage < limit).chain([limit]) {
        bench.lens.prepare(stage, cancel)?;
        report_orbit(&bench.lens, watcher);
    }
    let (offsets, done) = (scene.view.offsets(frame), AtomicUsize::new(0));
    let center = |at: u32| {
        complex(offsets(Point::new(
            f64::from(at % width as u32) + 0.5,
            f64::from(at / width as u32) + 0.5,
        )))
    };
    let mut dwells = Grid::filled(width, height, 0);
    let parts = dwells.cells_mut().chunks_mut(BATCH).enumerate().par_bridge();
    parts.try_for_each_init(
        || bench.lens.tracer(Tracking::Dwell),
        |tracer, (part, dwells)| {
            let first = (part * BATCH) as u32;
            let fates =
                tracer.trace((first..first + dwells.len() as u32).map(center), limit, cancel)?;
            for (dwell, fate) in dwells.iter_mut().zip(fates) {
                *dwell = fate.escape().map_or(-1, |escape| escape.dwell as i32);
            }
            watcher.progress(
                (done.fetch_add(dwells.len(), Ordering::Relaxed) + dwells.len()) as f64
                    / (width * height) as f64,
            );
            Ok(())
        },
    )?;
    Ok(dwells)
}
