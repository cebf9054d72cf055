//! A picture as far as it has been sampled. It is cached between jobs, so a pan computes only the newly
//! exposed strip, and a new palette nothing.

use std::borrow::Cow;
use std::time::Instant;

use super::average::PixelAverage;
use super::averaged_picture::AveragedPicture;
use super::plan::RenderPlan;
use super::sample_key::SampleKey;
use super::samples::{Pass, SampleGrid, Tracer};
use crate::base::{Cancelled, Progress};
use crate::picture::{Grid, View};

/// Progress is reported at least this often.
const SAMPLES_PER_REPORT: usize = 1 << 18;

pub enum SampledPicture {
    /// A small picture is one band whose samples are kept, so that they serve other plans too.
    Samples(SampleGrid),
    Averages(AveragedPicture),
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

    /// Takes over the pixels of `older`, if the two differ only in their views.
    pub fn of_averages(key: SampleKey, view: &View, older: Option<Self>) -> Self {
        let older = if let Some(Self::Averages(older)) = older { Some(older) } else { None };
        Self::Averages(AveragedPicture::new(key, view, older))
    }

    /// Makes what it has taken over fit the plan. That must come before the first pass.
    pub fn adopt(&mut self, plan: RenderPlan, has_drafts: bool) {
        if let Self::Averages(picture) = self {
            picture.adopt(plan, has_drafts);
        }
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
            Self::Averages(picture) => Cow::Borrowed(picture.averages()),
        }
    }
}
