//! Renders an escape-time picture: in progressive passes for the screen, or in bands for a file.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::cache::{EscapeCache, RenderPlan, orbit_so_far, plan_stats, report_orbit, with_cache};
use super::samples::{Pass, SampleGrid, SampleKey};
use super::shade::ShadeGrid;
use super::{Escape, overlay};
use crate::base::{Cancel, Cancelled};
use crate::fractal::escape::{BATCH, OrbitEvaluator};
use crate::picture::{Drawing, Frame, Grid, Overlay, Pixel, PixelMode, Ramp, Raster, Texture};
use crate::scene::{Job, RenderObserver, RenderStats, Rendering};

/// A picture that needs no drafts is rendered in bands of this many pixels, to bound its memory.
const BAND_PIXELS: usize = 1 << 13;
/// The minimum time spent on each preview during a probe.
const PREVIEW_TIME: Duration = Duration::from_millis(3);
/// After a probe has run this long, the status line shows the reference orbit's progress.
const LONG_PROBE: Duration = Duration::from_millis(200);

struct EscapeRenderer<'a> {
    scene: &'a Escape,
    sample_key: SampleKey,
    overlay: Overlay,
    ramp: &'a Ramp,
    cancel: &'a Cancel,
    observer: &'a dyn RenderObserver,
}

pub fn picture(scene: &Escape, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, Cancelled> {
    let (frame, cancel, observer) = (job.frame, job.cancel, job.observer);
    let overlay = overlay::of(scene, ramp, frame, cancel)?;
    with_cache(scene, job, |escape_cache| {
        let sample_key = SampleKey {
            dynamics: escape_cache.probe_key.dynamics.clone(),
            frame,
            coloring: scene.coloring,
            interior: scene.inside,
        };
        let renderer = EscapeRenderer { scene, sample_key, overlay, ramp, cancel, observer };
        if observer.next_draft().is_none()
            && !observer.wants_facts()
            && frame.pixel_mode == PixelMode::Solid
        {
            renderer.in_bands(escape_cache)
        } else {
            renderer.in_passes(escape_cache)
        }
    })
}

impl EscapeRenderer<'_> {
    fn in_passes(&self, escape_cache: &mut EscapeCache) -> Result<Rendering, Cancelled> {
        let (frame, started) = (self.sample_key.frame, Instant::now());
        let mut samples =
            SampleGrid::new(self.sample_key.clone(), &self.scene.view, 0..frame.height);
        if let Some(older) = escape_cache.samples.take() {
            samples.inherit(&older);
        }
        let preview = |escape_cache: &mut EscapeCache, plan: RenderPlan| {
            if self.observer.wants_draft() {
                self.preview(&escape_cache.evaluator, &mut samples, plan, started)
            } else {
                Ok(())
            }
        };
        let rendering =
            escape_cache.plan(self.scene, frame, self.cancel, preview).and_then(|plan| {
                self.refine(&escape_cache.evaluator, &mut samples, plan)?;
                let shades = ShadeGrid::of(&samples, plan.color_range, plan.limit);
                let mut stats = RenderStats {
                    target: shades.target(),
                    ..escape_cache.stats(self.scene, plan, self.cancel)?
                };
                stats.is_lost = stats.target.is_none();
                if stats.is_lost {
                    stats.remark.get_or_insert_with(|| "no detail in view".to_owned());
                }
                Ok(self.rendering(shades.raster(self.ramp), &escape_cache.evaluator, stats))
            });
        escape_cache.samples = Some(samples);
        rendering
    }

    fn refine(
        &self,
        evaluator: &OrbitEvaluator,
        samples: &mut SampleGrid,
        plan: RenderPlan,
    ) -> Result<(), Cancelled> {
        for (pass, (before, share)) in
            Pass::ALL.into_iter().zip([(0.0, 0.02), (0.02, 0.04), (0.06, 0.14), (0.2, 0.8)])
        {
            let missing = samples.missing(pass, plan.limit);
            let mut done = 0;
            while done < missing.len() {
                if self.observer.wants_draft() && (done > 0 || pass != Pass::ALL[0]) {
                    self.observer.progress(before + share * done as f64 / missing.len() as f64);
                    self.draft(evaluator, samples, plan, plan_stats(self.scene, plan));
                }
                done += samples.compute(
                    evaluator,
                    &missing[done..],
                    plan.batch,
                    plan.limit,
                    self.observer.next_draft(),
                    self.cancel,
                )?;
            }
        }
        Ok(())
    }

    /// Sends a draft of the points that escape early, while a long probe is still running.
    fn preview(
        &self,
        evaluator: &OrbitEvaluator,
        samples: &mut SampleGrid,
        plan: RenderPlan,
        started: Instant,
    ) -> Result<(), Cancelled> {
        let until = Instant::now() + PREVIEW_TIME.max(started.elapsed() / 4);
        for pass in [Pass::Centers(4), Pass::Centers(2), Pass::Centers(1)]
            .into_iter()
            .filter(|_| !plan.color_range.is_blank())
        {
            let deadline = Some(until).filter(|_| pass != Pass::ALL[0]);
            if deadline.is_none_or(|until| Instant::now() < until) {
                samples.compute(
                    evaluator,
                    &samples.missing(pass, plan.limit),
                    plan.batch,
                    plan.limit,
                    deadline,
                    self.cancel,
                )?;
            }
        }
        let remark = orbit_so_far(evaluator).filter(|_| started.elapsed() > LONG_PROBE);
        self.draft(evaluator, samples, plan, RenderStats::with_remark(remark));
        Ok(())
    }

    fn in_bands(&self, escape_cache: &mut EscapeCache) -> Result<Rendering, Cancelled> {
        let frame @ Frame { width, height, .. } = self.sample_key.frame;
        let plan = escape_cache.plan(self.scene, frame, self.cancel, |escape_cache, _| {
            report_orbit(&escape_cache.evaluator, self.observer);
            Ok(())
        })?;
        let mut pixels = Grid::filled(width, height, Pixel::BLANK);
        let (rows, done) = (BAND_PIXELS.div_ceil(width.max(1)), AtomicUsize::new(0));
        pixels.cells_mut().par_chunks_mut(rows * width.max(1)).enumerate().try_for_each(
            |(band, pixels)| {
                let mut samples = SampleGrid::new(
                    self.sample_key.clone(),
                    &self.scene.view,
                    band * rows..band * rows + pixels.len() / width,
                );
                for pass in [Pass::Centers(1), Pass::Rest] {
                    samples.compute(
                        &escape_cache.evaluator,
                        &samples.missing(pass, plan.limit),
                        BATCH,
                        plan.limit,
                        None,
                        self.cancel,
                    )?;
                }
                pixels.copy_from_slice(
                    ShadeGrid::of(&samples, plan.color_range, plan.limit)
                        .raster(self.ramp)
                        .pixels
                        .cells(),
                );
                self.observer.progress(
                    (done.fetch_add(rows, Ordering::Relaxed) + rows) as f64 / height as f64,
                );
                Ok(())
            },
        )?;
        Ok(self.rendering(
            Raster { pixels, texture: Texture::Field, backdrop: self.ramp.backdrop() },
            &escape_cache.evaluator,
            plan_stats(self.scene, plan),
        ))
    }

    fn draft(
        &self,
        evaluator: &OrbitEvaluator,
        samples: &SampleGrid,
        plan: RenderPlan,
        stats: RenderStats,
    ) {
        self.observer.draft(self.rendering(
            ShadeGrid::of(samples, plan.color_range, plan.limit).raster(self.ramp),
            evaluator,
            stats,
        ));
    }

    fn rendering(
        &self,
        mut raster: Raster,
        evaluator: &OrbitEvaluator,
        stats: RenderStats,
    ) -> Rendering {
        overlay::draw_orbit(self.scene, evaluator, self.ramp, self.sample_key.frame, &mut raster);
        Rendering { drawing: Drawing::Raster(raster, self.overlay.clone()), stats }
    }
}
