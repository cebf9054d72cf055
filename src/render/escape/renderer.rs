//! Renders an escape-time picture in ever finer passes, with a draft whenever one is due.

use std::time::{Duration, Instant};

use super::average::PixelAverage;
use super::paint::Painter;
use super::plan::PlanOrigin;
use super::plane::EscapeTime;
use super::planner::{Planner, orbit_so_far, report_orbit, with_planner};
use super::sample_key::SampleKey;
use super::sampled_picture::SampledPicture;
use super::samples::{Pass, Tracer};
use super::{EscapeStats, overlay, target};
use crate::base::{Cancel, Cancelled, Progress};
use crate::picture::{Drawing, Frame, Grid, Overlay, PixelMode, Ramp};
use crate::scene::{Cache, Job, RenderError, RenderObserver, RenderStats, Rendering};

/// A picture with more samples than this keeps only their averages, to bound its memory.
const MOST_KEPT_SAMPLES: usize = 1 << 20;
/// The minimum time spent on each preview during a probe.
const PREVIEW_TIME: Duration = Duration::from_millis(3);
/// After a probe has run this long, the status line shows the reference orbit's progress.
const LONG_PROBE: Duration = Duration::from_millis(200);

struct EscapeRenderer<'a> {
    scene: &'a dyn EscapeTime,
    sample_key: SampleKey,
    overlay: Overlay,
    painter: Painter<'a>,
    observer: &'a dyn RenderObserver,
    progress: Progress<'a>,
}

pub fn picture(
    scene: &dyn EscapeTime,
    ramp: &Ramp,
    job: &mut Job<'_>,
) -> Result<Rendering, RenderError> {
    let Job { frame, cancel, observer, progress, .. } = *job;
    let overlay = inset(scene, ramp, frame, cancel)?;
    let coloring = scene.coloring(frame, cancel)?;
    let plane = scene.plane();
    with_planner(scene, job, |planner, job| {
        let sample_key = SampleKey::new(scene, planner.probe_key.system.clone(), coloring, frame);
        // Whether a pixel gets a dot depends on its neighbours.
        let keeps_samples = frame.pixel_mode == PixelMode::Dots
            || observer.next_draft().is_some() && sample_key.count() <= MOST_KEPT_SAMPLES;
        let start =
            if keeps_samples { SampledPicture::of_samples } else { SampledPicture::of_averages };
        job.cached(|cached: &mut Option<SampledPicture>, _| {
            let picture = start(sample_key.clone(), &plane.view, cached.take());
            let painter = Painter::new(ramp, &plane.scheme).for_coloring(&sample_key.coloring);
            EscapeRenderer { scene, sample_key, overlay, painter, observer, progress }
                .run(planner, cached.insert(picture))
        })
    })
}

/// See `overlay::inset`.
pub fn inset(
    scene: &dyn EscapeTime,
    ramp: &Ramp,
    frame: Frame,
    cancel: &Cancel,
) -> Result<Overlay, RenderError> {
    overlay::inset(scene, ramp, frame, |other, small| {
        let rendering =
            picture(other, ramp, &mut Job::new(small, cancel, &mut Cache::default(), &()))?;
        Ok(rendering.drawing.into_raster(small))
    })
}

impl EscapeRenderer<'_> {
    fn run(
        &self,
        planner: &mut Planner,
        picture: &mut SampledPicture,
    ) -> Result<Rendering, RenderError> {
        let Self { scene, observer, progress, .. } = *self;
        let started = Instant::now();
        let probing = progress.part(0.0..Planner::probe_fraction(scene));
        let plan = planner.plan(scene, self.sample_key.frame, probing, |planner, plan| {
            report_orbit(&planner.sampler, observer);
            self.preview(
                picture,
                Tracer { sampler: &planner.sampler, plan, cancel: progress.cancel },
                started,
            )
        })?;
        let tracer = Tracer { sampler: &planner.sampler, plan, cancel: progress.cancel };
        self.refine(picture, tracer, planner.after_probe(scene, progress))?;

        let averages = picture.averages(plan);
        let mut details = EscapeStats {
            target: target::find(&averages, &self.sample_key),
            ..plan.stats(scene.plane())
        };
        let mut stats = RenderStats::default();
        if observer.is_explorer() || observer.wants_facts() {
            stats = planner.stats(scene, plan, progress.cancel)?;
            details.orientation = target::undistorted_orientation(
                &scene.plane().view,
                self.sample_key.frame,
                tracer,
            )?;
            stats.remark =
                stats.remark.or(details.target.is_none().then(|| "no detail in view".to_owned()));
        }
        stats.is_lost = details.target.is_none();
        stats.is_provisional = plan.origin == PlanOrigin::Provisional;
        Ok(self.rendering(&averages, tracer, stats.with_details(details)))
    }

    fn refine(
        &self,
        picture: &mut SampledPicture,
        tracer: Tracer<'_>,
        progress: Progress<'_>,
    ) -> Result<(), Cancelled> {
        let has_drafts = self.observer.next_draft().is_some();
        let passes = picture.passes(has_drafts);
        picture.adopt(tracer.plan, has_drafts);
        let draft = |picture: &SampledPicture| {
            let stats = RenderStats::default().with_details(tracer.plan.stats(self.scene.plane()));
            self.observer.draft(self.rendering(&picture.averages(tracer.plan), tracer, stats));
        };
        for &pass in passes {
            let part = if passes.len() > 1 { progress.part(pass.work()) } else { progress };
            let mut is_slow = false;
            while !picture.refine(pass, self.observer.next_draft(), tracer, part)? {
                draft(picture);
                is_slow = true;
            }
            // A large picture is sharp now, which should not wait for the next draft.
            if is_slow && pass == Pass::Centers(1) && matches!(picture, SampledPicture::Averages(_))
            {
                draft(picture);
            }
        }
        Ok(())
    }

    /// Sends a draft of the points that escape early, while a long probe is still running.
    fn preview(
        &self,
        picture: &mut SampledPicture,
        tracer: Tracer<'_>,
        started: Instant,
    ) -> Result<(), Cancelled> {
        let (SampledPicture::Samples(samples), true) = (&mut *picture, self.observer.wants_draft())
        else {
            return Ok(());
        };
        let until = Instant::now() + PREVIEW_TIME.max(started.elapsed() / 4);
        for &pass in Pass::ALL[..3].iter().filter(|_| !tracer.plan.color_range.is_blank()) {
            let deadline = Some(until).filter(|_| pass != Pass::ALL[0]);
            if deadline.is_none_or(|until| Instant::now() < until) {
                samples.compute(tracer, &samples.missing(pass, tracer.plan.limit), deadline)?;
            }
        }
        let remark = orbit_so_far(tracer.sampler).filter(|_| started.elapsed() > LONG_PROBE);
        self.observer.draft(self.rendering(
            &picture.averages(tracer.plan),
            tracer,
            RenderStats::with_remark(remark),
        ));
        Ok(())
    }

    fn rendering(
        &self,
        averages: &Grid<PixelAverage>,
        tracer: Tracer<'_>,
        stats: RenderStats,
    ) -> Rendering {
        let frame = self.sample_key.frame;
        let mut raster = self.painter.raster(averages, frame.pixel_mode);
        overlay::draw_orbit(self.scene, tracer.sampler, self.painter.ramp, frame, &mut raster);
        Rendering { drawing: Drawing::Raster(raster, self.overlay.clone()), stats }
    }
}
