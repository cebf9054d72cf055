//! The samples computed so far for each pixel. They are cached between jobs, so a pan computes only
//! the newly exposed strip.

use std::ops::Range;
use std::time::Instant;

use rayon::prelude::*;

use super::coloring::Sample;
use super::plan::RenderPlan;
use super::reader::OrbitReader;
use super::sample_key::SampleKey;
use crate::base::{Cancel, Cancelled};
use crate::fractal::escape::{OrbitWorkspace, PlaneSampler, complex};
use crate::picture::{Point, View};

/// Below this nearness, a pixel is about five pixels or more from the set, and needs only one
/// sample.
const SMOOTH_BELOW: f32 = 0.38;
/// Below each nearness, which means a distance estimate of about one and a half pixels and a fifth of
/// one, a pixel of a large picture takes only so many samples.
const FEWER_SAMPLES: [(f32, usize); 2] = [(0.58, 1), (0.86, 3)];
/// One pass of progressive rendering. Each is finer than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// The centre of one pixel in each square of this side.
    Centers(usize),
    /// The other samples of each pixel that needs them.
    Rest,
}

impl Pass {
    pub const ALL: [Self; 4] = [Self::Centers(4), Self::Centers(2), Self::Centers(1), Self::Rest];

    /// The distance between the pixels that it visits.
    pub fn spacing(self) -> usize {
        if let Self::Centers(spacing) = self { spacing } else { 1 }
    }

    /// Its part of a picture's work.
    pub fn work(self) -> Range<f64> {
        match self {
            Self::Centers(4..) => 0.0..0.02,
            Self::Centers(2..) => 0.02..0.06,
            Self::Centers(_) => 0.06..0.2,
            Self::Rest => 0.2..1.0,
        }
    }
}

/// What tracing the orbits of a picture needs.
#[derive(Clone, Copy)]
pub struct Tracer<'a> {
    pub sampler: &'a PlaneSampler,
    pub plan: RenderPlan,
    pub cancel: &'a Cancel,
}

/// The samples of some rows of a frame.
#[derive(Debug)]
pub struct SampleGrid {
    pub sample_key: SampleKey,
    view: View,
    /// The rows of the frame that are held.
    rows: Range<usize>,
    pattern: &'static [[f64; 2]],
    all: Vec<Sample>,
}

impl SampleGrid {
    pub fn new(sample_key: SampleKey, view: &View, rows: Range<usize>) -> Self {
        let pattern = sample_key.pattern();
        let all = vec![Sample::Unknown; rows.len() * sample_key.frame.width * pattern.len()];
        Self { sample_key, view: view.clone(), rows, pattern, all }
    }

    /// Copies the samples shared with `older`, if the two differ only by a pan. Both must hold all
    /// rows.
    pub fn inherit(&mut self, older: &Self) {
        let frame = self.sample_key.frame;
        let Some(pan) =
            self.view.pan_from(&older.view, frame).filter(|_| older.sample_key == self.sample_key)
        else {
            return;
        };
        let pixel = self.pattern.len();
        for (from, to) in pan.shared_runs(frame.width, frame.height) {
            self.all[to * pixel..][..from.len() * pixel]
                .copy_from_slice(&older.all[from.start * pixel..from.end * pixel]);
        }
    }

    pub fn width(&self) -> usize {
        self.sample_key.frame.width
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// Its samples, pixel by pixel and row by row.
    pub fn all(&self) -> &[Sample] {
        &self.all
    }

    #[inline]
    pub fn center(&self, x: usize, y: usize) -> &Sample {
        &self.all[self.index(x, y)]
    }

    #[inline]
    pub fn set_center(&mut self, x: usize, y: usize, sample: Sample) {
        let index = self.index(x, y);
        self.all[index] = sample;
    }

    /// The samples that a finished pixel is made of, its centre first.
    #[inline]
    pub fn of_pixel(&self, x: usize, y: usize) -> &[Sample] {
        let all = &self.all[self.index(x, y)..][..self.pattern.len()];
        let is_large = self.sample_key.is_large();
        let is_continuous = self.sample_key.coloring.abilities().is_continuous;
        let needed = match all[0] {
            Sample::Escaped { nearness, .. } if is_continuous && is_large => {
                FEWER_SAMPLES.iter().find(|(below, _)| nearness < *below).map(|&(_, count)| count)
            }
            Sample::Escaped { nearness, .. } if is_continuous => {
                (nearness < SMOOTH_BELOW).then_some(1)
            }
            Sample::Bounded(_) | Sample::Inside { .. } if is_large => {
                self.is_deep_inside(x, y).then_some(1)
            }
            _ => None,
        };
        &all[..needed.map_or(all.len(), |needed| needed.min(all.len()))]
    }

    /// Whether no pixel next to this one is known to have escaped.
    fn is_deep_inside(&self, x: usize, y: usize) -> bool {
        let near = |at: usize, count: usize| at.saturating_sub(1)..(at + 2).min(count);
        let has_escaped =
            |x: usize, y: usize| matches!(self.all[self.index(x, y)], Sample::Escaped { .. });
        !near(y, self.height()).any(|y| near(x, self.width()).any(|x| has_escaped(x, y)))
    }

    /// The samples that a pass has still to compute, from the middle row outwards.
    pub fn missing(&self, pass: Pass, limit: u32) -> Vec<usize> {
        let mut rows: Vec<usize> = (0..self.height()).step_by(pass.spacing()).collect();
        rows.sort_by_key(|y| y.abs_diff(self.height() / 2));
        let columns = (0..self.width()).step_by(pass.spacing());
        let pixels = rows.into_iter().flat_map(|y| columns.clone().map(move |x| (x, y)));
        self.missing_of(pixels, pass, limit)
    }

    /// The samples of these pixels that a pass has still to compute.
    pub fn missing_of(
        &self,
        pixels: impl Iterator<Item = (usize, usize)>,
        pass: Pass,
        limit: u32,
    ) -> Vec<usize> {
        let mut missing = Vec::new();
        for (x, y) in pixels {
            let wanted = if pass == Pass::Rest { self.of_pixel(x, y).len() } else { 1 };
            let indices = self.index(x, y)..self.index(x, y) + wanted;
            missing.extend(indices.filter(|&index| !self.all[index].is_settled(limit)));
        }
        missing
    }

    /// Computes `missing` in batches. No batch but the first starts after `until`.
    /// Returns the length of the prefix that was computed.
    pub fn compute(
        &mut self,
        tracer: Tracer<'_>,
        missing: &[usize],
        until: Option<Instant>,
    ) -> Result<usize, Cancelled> {
        let Tracer { sampler, plan: RenderPlan { limit, batch, .. }, cancel } = tracer;
        let offsets = self.view.offsets(self.sample_key.frame);
        let offset = |index: usize| complex(offsets(self.position(index)));
        let reader = OrbitReader::new(&self.sample_key, &self.view, sampler, limit);
        let run = |workspace: &mut OrbitWorkspace<'_>,
                   indices: &[usize]|
         -> Result<Vec<Sample>, Cancelled> {
            workspace.trace(indices.iter().map(|&index| offset(index)), reader.steps(), cancel)?;
            reader.samples(workspace, |at| indices[at].is_multiple_of(self.pattern.len()), cancel)
        };
        let in_time =
            |number: usize| number == 0 || until.is_none_or(|until| Instant::now() < until);
        let parts = missing
            .chunks(batch)
            .enumerate()
            .take_while(|&(number, _)| in_time(number) && cancel.check().is_ok());
        let results: Vec<_> = parts
            .par_bridge()
            .map_init(
                || reader.workspace(),
                |workspace, (_, indices)| (indices, run(workspace, indices)),
            )
            .collect();
        let mut done = 0;
        for (indices, samples) in results {
            done += indices.len();
            for (&index, sample) in indices.iter().zip(samples.unwrap_or_default()) {
                self.all[index] = sample;
            }
        }
        cancel.check().map(|()| done)
    }

    /// Where a pixel's centre is among all the samples.
    #[inline]
    pub fn index(&self, x: usize, y: usize) -> usize {
        (y * self.width() + x) * self.pattern.len()
    }

    /// A sample's position in the frame's pixel coordinates.
    #[inline]
    fn position(&self, index: usize) -> Point {
        let index = index as u32;
        let count = self.pattern.len() as u32;
        let width = self.width() as u32;
        let pixel = index / count;
        let [dx, dy] = self.pattern[(index % count) as usize];
        Point::new(
            f64::from(pixel % width) + 0.5 + dx,
            f64::from(pixel / width) + self.rows.start as f64 + 0.5 + dy,
        )
    }
}
