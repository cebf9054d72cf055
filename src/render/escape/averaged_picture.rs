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
    Grid::par_filled(frame.width, frame.height, PixelAverage::UNKNOWN)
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
