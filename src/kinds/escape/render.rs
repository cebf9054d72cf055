//! Renders an escape-time picture in ever finer passes, with a draft whenever one is due.

use std::time::{Duration, Instant};

use super::bands::{BandWork, BandedPicture};
use super::cache::{EscapeCache, RenderPlan, orbit_so_far, plan_stats, report_orbit, with_cache};
use super::dive_state::DiveState;
use super::paint::Painter;
use super::samples::{Pass, SampleGrid, SampleKey};
use super::shade::Shade;
use super::{EscapeKind, autopilot, overlay};
use crate::base::{Cancel, Cancelled, Progress};
use crate::fractal::escape::PlaneSampler;
use crate::picture::{Drawing, Grid, Overlay, PixelMode, Point, Ramp};
use crate::scene::{Job, RenderError, RenderObserver, RenderStats, Rendering};

/// A picture with more samples than this is rendered in bands, to bound its memory.
const MOST_KEPT_SAMPLES: usize = 1 << 20;
/// Progress is reported at least this often.
const SAMPLES_PER_REPORT: usize = 1 << 18;
/// The minimum time spent on each preview during a probe.
const PREVIEW_TIME: Duration = Duration::from_millis(3);
/// After a probe has run this long, the status line shows the reference orbit's progress.
const LONG_PROBE: Duration = Duration::from_millis(200);

struct EscapeRenderer<'a> {
    scene: &'a dyn EscapeKind,
    sample_key: SampleKey,
    overlay: Overlay,
    painter: Painter<'a>,
    cancel: &'a Cancel,
    observer: &'a dyn RenderObserver,
    progress: Progress<'a>,
}

pub fn picture(
    scene: &dyn EscapeKind,
    ramp: &Ramp,
    job: &mut Job<'_>,
) -> Result<Rendering, RenderError> {
    let Job { frame, cancel, observer, progress, .. } = *job;
    let overlay = overlay::of(scene, ramp, frame, cancel)?;
    let (shading, scheme) = (scene.shading(frame, cancel)?, &scene.plane().scheme);
    with_cache(scene, job, |escape_cache| {
        let sample_key =
            SampleKey::new(scene, escape_cache.probe_key.system.clone(), shading, frame);
        let painter = Painter::new(ramp, scheme);
        let renderer =
            EscapeRenderer { scene, sample_key, overlay, painter, cancel, observer, progress };
        let is_kept =
            observer.next_draft().is_some() && renderer.sample_key.count() <= MOST_KEPT_SAMPLES;
        // Whether a pixel gets a dot depends on its neighbours.
        if !is_kept && frame.pixel_mode == PixelMode::Solid {
            renderer.in_bands(escape_cache)
        } else {
            renderer.in_passes(escape_cache)
        }
    })
}

impl EscapeRenderer<'_> {
    fn probing(&self) -> Progress<'_> {
        self.progress.part(0.0..EscapeCache::probe_share(self.scene))
    }

    fn in_passes(&self, escape_cache: &mut EscapeCache) -> Result<Rendering, RenderError> {
        let (frame, started) = (self.sample_key.frame, Instant::now());
        let mut samples =
            SampleGrid::new(self.sample_key.clone(), &self.scene.plane().view, 0..frame.height);
        if let Some(older) = escape_cache.samples.take() {
            samples.inherit(&older);
        }
        let preview = |escape_cache: &mut EscapeCache, plan: RenderPlan| {
            if self.observer.wants_draft() {
                self.preview(&escape_cache.sampler, &mut samples, plan, started)
            } else {
                Ok(())
            }
        };
        let rendering =
            escape_cache.plan(self.scene, frame, self.probing(), preview).and_then(|plan| {
                let progress = escape_cache.after_probe(self.scene, self.progress);
                self.refine(&escape_cache.sampler, &mut samples, plan, progress)?;
                let shades = Shade::grid(&samples, plan.color_range, plan.limit);
                let stats = self.final_stats(
                    escape_cache,
                    plan,
                    autopilot::target(&shades, &self.sample_key),
                )?;
                Ok(self.rendering(&shades, &escape_cache.sampler, stats))
            });
        escape_cache.samples = Some(samples);
        rendering
    }

    fn refine(
        &self,
        plane_sampler: &PlaneSampler,
        samples: &mut SampleGrid,
        plan: RenderPlan,
        progress: Progress<'_>,
    ) -> Result<(), Cancelled> {
        for pass in Pass::ALL {
            let missing = samples.missing(pass, plan.limit);
            let mut done = 0;
            while done < missing.len() {
                progress.report(pass.progress(done as f64 / missing.len() as f64));
                if self.observer.wants_draft() && (done > 0 || pass != Pass::ALL[0]) {
                    self.draft(plane_sampler, samples, plan, plan_stats(self.scene, plan));
                }
                done += samples.compute(
                    plane_sampler,
                    &missing[done..missing.len().min(done + SAMPLES_PER_REPORT)],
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
        plane_sampler: &PlaneSampler,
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
                    plane_sampler,
                    &samples.missing(pass, plan.limit),
                    plan.batch,
                    plan.limit,
                    deadline,
                    self.cancel,
                )?;
            }
        }
        let remark = orbit_so_far(plane_sampler).filter(|_| started.elapsed() > LONG_PROBE);
        self.draft(plane_sampler, samples, plan, RenderStats::with_remark(remark));
        Ok(())
    }

    fn in_bands(&self, escape_cache: &mut EscapeCache) -> Result<Rendering, RenderError> {
        let (frame, observer) = (self.sample_key.frame, self.observer);
        let plan = escape_cache.plan(self.scene, frame, self.probing(), |escape_cache, _| {
            report_orbit(&escape_cache.sampler, observer);
            Ok(())
        })?;
        let rest = escape_cache.after_probe(self.scene, self.progress);
        let EscapeCache { sampler: plane_sampler, banded, .. } = escape_cache;
        let picture = BandedPicture::new(
            self.sample_key.clone(),
            &self.scene.plane().view,
            plan,
            banded.take(),
        );
        let picture = banded.insert(picture);
        let (work, has_drafts) = (
            BandWork { sampler: plane_sampler, plan, cancel: self.cancel },
            observer.next_draft().is_some(),
        );
        let coarse = [Pass::Centers(4), Pass::Centers(1)].into_iter().filter(|_| has_drafts);
        for pass in coarse.chain([Pass::Rest]) {
            let progress =
                |done: f64| rest.report(if has_drafts { pass.progress(done) } else { done });
            let draft = |picture: &BandedPicture| {
                let stats = plan_stats(self.scene, plan);
                observer.draft(self.rendering(&picture.shades, plane_sampler, stats));
            };
            let mut is_slow = false;
            while !picture.refine(pass, observer.next_draft(), &work, progress)? {
                draft(picture);
                is_slow = true;
            }
            // The picture is sharp now, which should not wait for the next draft.
            if is_slow && pass == Pass::Centers(1) {
                draft(picture);
            }
        }
        let target = autopilot::target(&picture.shades, &self.sample_key);
        let mut rendering = self.rendering(&picture.shades, plane_sampler, RenderStats::default());
        rendering.stats = if has_drafts || observer.wants_facts() {
            self.final_stats(escape_cache, plan, target)?
        } else {
            RenderStats { is_lost: target.is_none(), ..plan_stats(self.scene, plan) }
        };
        Ok(rendering)
    }

    fn final_stats(
        &self,
        escape_cache: &EscapeCache,
        plan: RenderPlan,
        target: Option<Point>,
    ) -> Result<RenderStats, Cancelled> {
        let mut stats = escape_cache.stats(self.scene, plan, self.cancel)?;
        (stats.target, stats.is_lost) = (target, target.is_none());
        let (view, frame) = (&self.scene.plane().view, self.sample_key.frame);
        stats.orientation =
            autopilot::unsquashed(view, frame, &escape_cache.sampler, plan.limit, self.cancel)?;
        if self.scene.plane().dive_state().is_some_and(DiveState::wants_waypoints) {
            stats.waypoints = self.scene.waypoints(plan.iterations, self.cancel)?;
        }
        if stats.is_lost {
            stats.remark.get_or_insert_with(|| "no detail in view".to_owned());
        }
        Ok(stats)
    }

    fn draft(
        &self,
        plane_sampler: &PlaneSampler,
        samples: &SampleGrid,
        plan: RenderPlan,
        stats: RenderStats,
    ) {
        self.observer.draft(self.rendering(
            &Shade::grid(samples, plan.color_range, plan.limit),
            plane_sampler,
            stats,
        ));
    }

    fn rendering(
        &self,
        shades: &Grid<Shade>,
        plane_sampler: &PlaneSampler,
        stats: RenderStats,
    ) -> Rendering {
        let frame = self.sample_key.frame;
        let mut raster = self.painter.raster(shades, frame.pixel_mode);
        overlay::draw_orbit(self.scene, plane_sampler, self.painter.ramp, frame, &mut raster);
        Rendering { drawing: Drawing::Raster(raster, self.overlay.clone()), stats }
    }
}
