//! A picture that has too many samples to keep. After a move it starts from its own last pixels, so
//! that each pass goes only where the picture is coarser than that pass.

use std::time::Instant;

use rayon::prelude::*;

use super::average::{PixelAverage, Recoloring};
use super::bands::{BandWork, Bands};
use super::interpolation;
use super::plan::{PlanOrigin, RenderPlan};
use super::sample_key::SampleKey;
use super::samples::{Pass, SampleGrid, Tracer};
use crate::base::{Cancelled, Progress};
use crate::picture::{DraftLevel, Frame, Grid, Resampler, Resampling, View};

/// A band has about this many pixels.
const BAND_PIXELS: usize = 1 << 13;
/// After a longer zoom than this many powers of ten, the old pixels are of no use.
const MOST_DECADES: f64 = 1.0;

pub struct AveragedPicture {
    key: SampleKey,
    view: View,
    /// The view and the plan that the averages belong to.
    made_for: Option<(View, RenderPlan)>,
    averages: Grid<PixelAverage>,
}

impl AveragedPicture {
    pub fn new(key: SampleKey, view: &View, older: Option<Self>) -> Self {
        let view = view.clone();
        match older.filter(|older| older.key == key) {
            Some(older) => Self { view, ..older },
            None => Self { averages: unknown(key.frame), key, view, made_for: None },
        }
    }

    pub fn averages(&self) -> &Grid<PixelAverage> {
        &self.averages
    }

    /// Moves the averages to the view, and gives them the plan's colours. Those that are not exact after
    /// that serve in drafts, until a pass improves on them.
    pub fn adopt(&mut self, plan: RenderPlan, has_drafts: bool) {
        let frame = self.key.frame;
        let Some((view, old)) = self.made_for.replace((self.view.clone(), plan)) else { return };
        if let Some(pan) = self.view.pan_from(&view, frame) {
            self.averages = self.averages.panned(pan, PixelAverage::UNKNOWN);
            if (old.color_range, old.limit) != (plan.color_range, plan.limit) {
                self.replan(old, plan);
            }
        } else {
            let older = std::mem::replace(&mut self.averages, unknown(frame));
            if has_drafts && view.radius.log10() - self.view.radius.log10() < MOST_DECADES {
                self.resample(older, &Resampling::between(&view, &self.view, frame), old, plan);
            }
        }
    }

    fn replan(&mut self, old: RenderPlan, plan: RenderPlan) {
        let recoloring =
            Recoloring::new(&self.key.coloring, old.color_range, plan.color_range, 1.0);
        let has_lower_floor = plan.color_range.ends()[0] < old.color_range.ends()[0];
        self.averages.cells_mut().par_iter_mut().for_each(|average| {
            let is_right = plan.origin == PlanOrigin::AfterProvisional
                && !(has_lower_floor && average.is_under_range())
                && (plan.limit <= old.limit || average.outside() >= 1.0);
            *average = average.recolored(&recoloring);
            if !is_right {
                average.draft_level = average.draft_level.max(DraftLevel::RESAMPLED);
            }
        });
    }

    fn resample(
        &mut self,
        mut older: Grid<PixelAverage>,
        resampling: &Resampling,
        old: RenderPlan,
        plan: RenderPlan,
    ) {
        let times = resampling.magnification();
        let recoloring =
            Recoloring::new(&self.key.coloring, old.color_range, plan.color_range, times as f32);
        older.cells_mut().par_iter_mut().for_each(|average| {
            *average = average.recolored(&recoloring);
            average.draft_level = average.draft_level.magnified(times);
        });
        let resampler = Resampler::new(&older, resampling, &self.averages);
        let rows = self.averages.cells_mut().par_chunks_mut(self.key.frame.width.max(1));
        rows.enumerate().for_each(|(y, row)| {
            resampler.row(
                y,
                row,
                PixelAverage::channels,
                |_, _, _| true,
                |_, own, nearest, value| {
                    *own = nearest.with_channels(value);
                },
            );
        });
    }

    /// See `SampledPicture::refine`.
    pub fn refine(
        &mut self,
        pass: Pass,
        until: Option<Instant>,
        tracer: Tracer<'_>,
        progress: Progress<'_>,
    ) -> Result<bool, Cancelled> {
        let width = self.key.frame.width.max(1);
        // A band's last rows cannot be interpolated, so it gets more rows where others can.
        let pixels =
            if self.key.is_large() && pass.spacing() == 1 { 4 * BAND_PIXELS } else { BAND_PIXELS };
        // The squares of the coarse pass must not cross from one band to the next.
        let rows = pixels.div_ceil(width).next_multiple_of(Pass::ALL[0].spacing());
        let bands = Bands { height: self.key.frame.height, rows, until, progress };
        bands.for_each(self.averages.cells_mut().chunks_mut(rows * width), |rows, averages| {
            let due = due_pixels(averages, width, pass);
            if due.is_empty() {
                return Ok(BandWork::NotNeeded);
            }
            let mut samples = SampleGrid::new(self.key.clone(), &self.view, rows);
            compute(&mut samples, &due, pass, averages, tracer)?;
            average(&samples, &due, pass.spacing(), averages, tracer.plan);
            Ok(BandWork::Done)
        })
    }
}

fn unknown(frame: Frame) -> Grid<PixelAverage> {
    Grid::filled(frame.width, frame.height, PixelAverage::UNKNOWN)
}

/// Whether a pass would improve this pixel.
fn is_due(average: PixelAverage, pass: Pass) -> bool {
    average.draft_level
        > match pass {
            Pass::Centers(spacing) => DraftLevel::of_block(spacing),
            Pass::Rest => DraftLevel::FINISHED,
        }
}

fn due_pixels(averages: &[PixelAverage], width: usize, pass: Pass) -> Vec<(usize, usize)> {
    let rows = (0..averages.len() / width).step_by(pass.spacing());
    let pixels = rows.flat_map(|y| (0..width).step_by(pass.spacing()).map(move |x| (x, y)));
    pixels.filter(|&(x, y)| is_due(averages[y * width + x], pass)).collect()
}

/// Computes the samples of a band's `due` pixels.
fn compute(
    samples: &mut SampleGrid,
    due: &[(usize, usize)],
    pass: Pass,
    averages: &[PixelAverage],
    tracer: Tracer<'_>,
) -> Result<(), Cancelled> {
    let width = samples.width();
    let compute = |samples: &mut SampleGrid, stage: Pass| {
        let missing = samples.missing_of(due.iter().copied(), stage, tracer.plan.limit);
        samples.compute(tracer, &missing, None)
    };
    if pass.spacing() == 1 && samples.sample_key.is_large() && samples.sample_key.may_interpolate()
    {
        interpolation::fill_centers(samples, |x, y| is_due(averages[y * width + x], pass), tracer)?;
    } else {
        compute(samples, Pass::Centers(1))?;
    }
    // A pixel's centre decides whether it needs the rest of its samples.
    if pass == Pass::Rest {
        compute(samples, pass)?;
    }
    Ok(())
}

/// Averages the `due` pixels. In a coarse pass, each also fills its square of this `side`.
fn average(
    samples: &SampleGrid,
    due: &[(usize, usize)],
    side: usize,
    averages: &mut [PixelAverage],
    plan: RenderPlan,
) {
    let width = samples.width();
    for &(x, y) in due {
        let own = PixelAverage::of(
            samples.of_pixel(x, y),
            plan.color_range,
            plan.limit,
            &samples.sample_key.coloring,
        );
        let own = own.unwrap_or(PixelAverage::UNKNOWN);
        for row in averages.chunks_mut(width).skip(y).take(side).filter(|_| side > 1) {
            for average in row[x..].iter_mut().take(side) {
                if average.draft_level > DraftLevel::of_block(side) {
                    *average = own.spread(side);
                }
            }
        }
        averages[y * width + x] = own;
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;
    use std::time::Duration;

    use super::*;
    use crate::base::{Cancel, ProgressSink};
    use crate::picture::{CellSize, Offset, Output, Quality, Raster};
    use crate::scene::{Cache, Job, RenderObserver, Rendering, Scene};

    /// It wants a draft at every moment, and keeps the first.
    #[derive(Default)]
    struct Viewer {
        is_moving: bool,
        first_draft: Mutex<Option<Rendering>>,
    }

    impl ProgressSink for Viewer {}

    impl RenderObserver for Viewer {
        fn is_moving(&self) -> bool {
            self.is_moving
        }

        fn next_draft(&self) -> Option<Instant> {
            let has_draft = self.first_draft.lock().unwrap().is_some();
            Some(Instant::now() + Duration::from_secs(if has_draft { 3600 } else { 0 }))
        }

        fn draft(&self, rendering: Rendering) {
            self.first_draft.lock().unwrap().get_or_insert(rendering);
        }
    }

    fn frame() -> Frame {
        Frame {
            output: Output::Image(CellSize::new(10, 20), Quality::Finished),
            ..Frame::square(480, 280)
        }
    }

    fn rendered(scene: &Scene, cache: &mut Cache, viewer: &Viewer) -> Rendering {
        scene.render(&mut Job::new(frame(), &Cancel::default(), cache, viewer)).unwrap()
    }

    fn raster(rendering: Rendering) -> Raster {
        rendering.drawing.into_raster(frame())
    }

    fn fresh(scene: &Scene) -> Raster {
        raster(Job::standalone(frame(), &(), |job| scene.render(job)).unwrap())
    }

    /// The mean difference in a channel, from 0 to 255.
    fn mean_error(a: &Raster, b: &Raster) -> f64 {
        let total: f64 = a.rgb().iter().zip(b.rgb()).map(|(a, b)| f64::from(a.abs_diff(b))).sum();
        total / (3 * frame().area()) as f64
    }

    fn valley() -> Scene {
        let scene = crate::kinds::default_scene("mandelbrot").unwrap();
        let view = scene.view(frame()).unwrap().panned(Offset { x: -10, y: -60 }, frame());
        scene.placed(View { radius: 0.3.into(), ..view })
    }

    #[test]
    fn a_pan_keeps_its_colours_until_it_rests_and_then_has_the_views_own() {
        let moving = Viewer { is_moving: true, ..Viewer::default() };
        let mut cache = Cache::default();
        let mut scene = valley();
        let mut last = rendered(&scene, &mut cache, &moving);
        let step = Offset { x: 0, y: -40 };
        for _ in 0..20 {
            scene = scene.panned(step, frame()).unwrap();
            let before =
                raster(std::mem::replace(&mut last, rendered(&scene, &mut cache, &moving)));
            assert_eq!(raster(last.clone()).pixels.row(140), before.pixels.row(100));
            if last.stats.is_provisional {
                let own = fresh(&scene);
                let at_rest = rendered(&scene, &mut cache, &Viewer::default());
                assert!(!at_rest.stats.is_provisional);
                let errors = [last, at_rest].map(|rendering| mean_error(&raster(rendering), &own));
                return assert!(errors[0] > 1.0 && errors[1] < 0.1, "{errors:?}");
            }
        }
        unreachable!("the colours never had to change");
    }

    #[test]
    fn the_first_draft_after_a_zoom_has_the_finished_colours_and_glow() {
        let mut cache = Cache::default();
        let scene = valley();
        let view = scene.view(frame()).unwrap();
        let old = raster(rendered(&scene, &mut cache, &Viewer::default()));
        let closer = View { radius: view.radius * 0.5, ..view.clone() };
        let viewer = Viewer::default();
        let finished = raster(rendered(&scene.placed(closer.clone()), &mut cache, &viewer));
        assert_eq!(finished, fresh(&scene.placed(closer.clone())));
        let draft = raster(viewer.first_draft.into_inner().unwrap().unwrap());
        let enlarged = old.resampled(&Resampling::between(&view, &closer, frame()), frame());
        let errors = [draft, enlarged].map(|stand_in| mean_error(&stand_in, &finished));
        assert!(errors[0] < 0.5 * errors[1], "{errors:?}");
    }
}
