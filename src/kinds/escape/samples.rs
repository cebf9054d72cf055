//! The samples computed so far for each pixel. They are cached between jobs, so a pan computes only
//! the newly exposed strip.

use std::ops::Range;
use std::time::Instant;

use num_complex::Complex64;
use rayon::prelude::*;

use super::{EscapeColoring, Interior};
use crate::base::{Cancel, Cancelled};
use crate::fractal::escape::{
    Dynamics, Inside, OrbitEvaluator, OrbitResult, OrbitWorkspace, Tracking, complex,
};
use crate::picture::{Frame, Point, View};

const THIRD: f64 = 1.0 / 3.0;
/// The offsets of a pixel's samples from its centre. The centre comes first.
#[rustfmt::skip]
const NINE: &[[f64; 2]] = &[
    [0.0, 0.0], [-THIRD, -THIRD], [0.0, -THIRD], [THIRD, -THIRD], [-THIRD, 0.0],
    [THIRD, 0.0], [-THIRD, THIRD], [0.0, THIRD], [THIRD, THIRD],
];
/// A cheaper pattern for dots and very large pictures, where each pixel matters less.
const FIVE: &[[f64; 2]] = &[[0.0, 0.0], [-0.2, -0.4], [0.4, -0.2], [0.2, 0.4], [-0.4, 0.2]];
/// A preview is not anti-aliased.
const ONE: &[[f64; 2]] = &[[0.0, 0.0]];
/// Below this nearness, a pixel is about five pixels or more from the set, and needs only one
/// sample.
const SMOOTH_BELOW: f32 = 0.38;
/// The iterations allowed for finding an interior pixel's cycle.
const CYCLE_ITERATIONS: u32 = 1 << 12;

/// What is known about one sample's orbit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sample {
    Unknown,
    /// It does not escape within this many steps.
    Bounded(u32),
    /// Its attracting cycle was found, which gives it a colour. Both values are from 0 to 1.
    Inside {
        hue: f32,
        light: f32,
    },
    Escaped {
        dwell: u32,
        /// What the smooth count adds to the dwell.
        fraction: f32,
        /// 1 on the set, falling with the logarithm of the distance in pixels to 0.
        nearness: f32,
    },
}

impl Sample {
    fn inside(Inside { cycle, arrival }: Inside, interior: Interior) -> Self {
        // Steps of the golden ratio keep any few periods apart.
        let by_period = (cycle.period as f64 * 0.618_034 + 0.45).fract();
        let hue = match (interior, arrival) {
            (Interior::Basin, Some(steps)) => {
                ((steps % cycle.period) as f64 + 0.2) / (cycle.period as f64 - 0.3)
            }
            (Interior::Basin, None) => cycle.multiplier.arg().abs() / std::f64::consts::PI,
            _ => by_period,
        };
        // The typical number of cycles that an orbit takes to converge. Dividing by it makes the
        // shading comparable between sets.
        let usual = 1.0 - 4.0 / cycle.multiplier.norm().max(1e-9).ln();
        let pull = arrival.map_or(1.0 - cycle.multiplier.norm_sqr(), |steps| {
            1.0 / (1.0 + ((steps / cycle.period) as f64 / usual).powi(2) * 0.3)
        });
        Self::Inside { hue: hue as f32, light: (0.04 + 0.5 * pull * pull) as f32 }
    }

    /// Whether the sample needs no more work at this iteration limit.
    pub fn is_settled(self, limit: u32) -> bool {
        match self {
            Self::Unknown => false,
            Self::Bounded(steps) => steps >= limit,
            Self::Inside { .. } | Self::Escaped { .. } => true,
        }
    }
}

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

    /// The share of a picture's work that is done once `done` of this pass is.
    pub fn progress(self, done: f64) -> f64 {
        let (before, share) = match self {
            Self::Centers(4..) => (0.0, 0.02),
            Self::Centers(2..) => (0.02, 0.04),
            Self::Centers(_) => (0.06, 0.14),
            Self::Rest => (0.2, 0.8),
        };
        before + share * done
    }
}

/// Everything that a sample depends on, except its position.
#[derive(Clone, Debug, PartialEq)]
pub struct SampleKey {
    pub dynamics: Dynamics,
    pub frame: Frame,
    pub coloring: EscapeColoring,
    pub interior: Interior,
}

impl SampleKey {
    fn pattern(&self) -> &'static [[f64; 2]] {
        match self.frame.fineness() {
            _ if self.frame.is_preview() => ONE,
            ..3 => FIVE,
            _ => NINE,
        }
    }

    /// The number of samples in the whole frame.
    pub fn count(&self) -> usize {
        self.frame.area() * self.pattern().len()
    }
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

    /// The samples that a finished pixel is made of, its centre first.
    pub fn of_pixel(&self, x: usize, y: usize) -> &[Sample] {
        let all = &self.all[self.index(x, y)..][..self.pattern.len()];
        match (all[0], self.sample_key.coloring) {
            (Sample::Escaped { nearness, .. }, EscapeColoring::Smooth)
                if nearness < SMOOTH_BELOW =>
            {
                &all[..1]
            }
            _ => all,
        }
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

    /// Computes `missing` in batches of `batch` samples. No batch but the first starts after
    /// `until`. Returns the length of the prefix that was computed.
    pub fn compute(
        &mut self,
        evaluator: &OrbitEvaluator,
        missing: &[usize],
        batch: usize,
        limit: u32,
        until: Option<Instant>,
        cancel: &Cancel,
    ) -> Result<usize, Cancelled> {
        let offsets = self.view.offsets(self.sample_key.frame);
        let offset = |index: usize| complex(offsets(self.position(index)));
        let run = |workspace: &mut OrbitWorkspace<'_>,
                   indices: &[usize]|
         -> Result<Vec<Sample>, Cancelled> {
            let outcomes =
                workspace.trace(indices.iter().map(|&index| offset(index)), limit, cancel)?;
            // A pixel's centre colours the inside for all of its samples.
            let colored = |index: usize| {
                (self.sample_key.interior != Interior::Black
                    && index.is_multiple_of(self.pattern.len()))
                .then(|| offset(index))
            };
            outcomes
                .iter()
                .zip(indices)
                .map(|(&outcome, &index)| {
                    cancel.check().map(|()| self.sample(outcome, limit, evaluator, colored(index)))
                })
                .collect()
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
                || evaluator.workspace(Tracking::Distance),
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

    /// Converts an orbit's result to a sample. `colored` is the sample's offset, if an interior
    /// point should get a colour.
    fn sample(
        &self,
        outcome: OrbitResult,
        limit: u32,
        evaluator: &OrbitEvaluator,
        colored: Option<Complex64>,
    ) -> Sample {
        let OrbitResult::Escaped(escape) = outcome else {
            let bounded =
                Sample::Bounded(if outcome == OrbitResult::Trapped { u32::MAX } else { limit });
            let inside = colored.and_then(|offset| evaluator.inside(offset, CYCLE_ITERATIONS));
            return inside
                .map_or(bounded, |inside| Sample::inside(inside, self.sample_key.interior));
        };
        Sample::Escaped {
            dwell: escape.dwell,
            fraction: (escape.smooth_count(self.sample_key.dynamics.formula)
                - f64::from(escape.dwell)) as f32,
            nearness: (1.0 - (1.0 + 6.0 * escape.distance() as f32).log2() / 8.0).max(0.0),
        }
    }

    fn index(&self, x: usize, y: usize) -> usize {
        (y * self.width() + x) * self.pattern.len()
    }

    /// A sample's position in the frame's pixel coordinates.
    fn position(&self, index: usize) -> Point {
        let (index, count, width) = (index as u32, self.pattern.len() as u32, self.width() as u32);
        let (pixel, [dx, dy]) = (index / count, self.pattern[(index % count) as usize]);
        Point::new(
            f64::from(pixel % width) + 0.5 + dx,
            f64::from(pixel / width) + self.rows.start as f64 + 0.5 + dy,
        )
    }
}
