//! A picture as far as it has been sampled. It is cached between jobs, so a pan computes only the newly
//! exposed strip, and a new palette nothing.

use std::borrow::Cow;
use std::time::Instant;

use super::average::PixelAverage;
use super::bands::{BandWork, Bands};
use super::plan::RenderPlan;
use super::sample_key::SampleKey;
use super::samples::{Pass, SampleGrid, Tracer};
use super::{ColorRange, interpolation};
use crate::base::{Cancelled, Progress};
use crate::picture::{DraftLevel, Grid, View};

/// A band has about this many pixels.
const BAND_PIXELS: usize = 1 << 13;
/// Progress is reported at least this often.
const SAMPLES_PER_REPORT: usize = 1 << 18;

pub enum SampledPicture {
    /// A small picture is one band whose samples are kept, so that they serve other plans too.
    Samples(SampleGrid),
    Averages(AveragedPicture),
}

/// A picture that has too many samples to keep.
pub struct AveragedPicture {
    key: SampleKey,
    view: View,
    /// The colours and the iteration limit that the averages were made with.
    made_with: Option<(ColorRange, u32)>,
    averages: Grid<PixelAverage>,
}

impl SampledPicture {
    /// Takes over the samples of `older`, if the two differ only by a pan.
    pub fn of_samples(key: SampleKey, view: &View, older: Option<Self>) -> Self {
        let rows = 0..key.frame.height;
        let mut samples = SampleGrid::new(key, view, rows);
        if let Some(Self::Samples(older)) = older {
            samples.inherit(&older);
        }
        Self::Samples(samples)
    }

    /// Takes over the pixels of `older`, if the two differ only by a pan.
    pub fn of_averages(key: SampleKey, view: &View, older: Option<Self>) -> Self {
        let frame = key.frame;
        let (averages, made_with) = if let Some(Self::Averages(older)) = older
            && let Some(pan) = view.pan_from(&older.view, frame).filter(|_| older.key == key)
        {
            (older.averages.panned(pan, PixelAverage::UNKNOWN), older.made_with)
        } else {
            (Grid::filled(frame.width, frame.height, PixelAverage::UNKNOWN), None)
        };
        Self::Averages(AveragedPicture { key, view: view.clone(), made_with, averages })
    }

    pub fn passes(&self, has_drafts: bool) -> &'static [Pass] {
        match self {
            Self::Samples(_) => &Pass::ALL,
            Self::Averages(_) if has_drafts => &[Pass::Centers(4), Pass::Centers(1), Pass::Rest],
            Self::Averages(_) => &[Pass::Rest],
        }
    }

    /// Works on a pass for a moment at least, and then up to `until`. Returns whether the pass is complete.
    pub fn refine(
        &mut self,
        pass: Pass,
        until: Option<Instant>,
        tracer: Tracer<'_>,
        progress: Progress<'_>,
    ) -> Result<bool, Cancelled> {
        let samples = match self {
            Self::Samples(samples) => samples,
            Self::Averages(picture) => return picture.refine(pass, until, tracer, progress),
        };
        let missing = samples.missing(pass, tracer.plan.limit);
        for (index, part) in missing.chunks(SAMPLES_PER_REPORT).enumerate() {
            progress.report((index * SAMPLES_PER_REPORT) as f64 / missing.len() as f64);
            if samples.compute(tracer, part, until)? < part.len() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn averages(&self, plan: RenderPlan) -> Cow<'_, Grid<PixelAverage>> {
        match self {
            Self::Samples(samples) => {
                Cow::Owned(PixelAverage::grid(samples, plan.color_range, plan.limit))
            }
            Self::Averages(picture) => Cow::Borrowed(&picture.averages),
        }
    }
}

impl AveragedPicture {
    fn refine(
        &mut self,
        pass: Pass,
        until: Option<Instant>,
        tracer: Tracer<'_>,
        progress: Progress<'_>,
    ) -> Result<bool, Cancelled> {
        let wanted = (tracer.plan.color_range, tracer.plan.limit);
        if self.made_with.replace(wanted).is_some_and(|old| old != wanted) {
            self.averages.cells_mut().fill(PixelAverage::UNKNOWN);
        }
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
