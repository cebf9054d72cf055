//! A picture with several samples for each pixel of a frame. All the frames until the next halving
//! of the radius are cut from it. Positions on the ramp are resampled, not colours.

use rayon::prelude::*;

use crate::base::{FloatExp, Progress};
use crate::fractal::escape::EscapeSystem;
use crate::picture::{Frame, Grid};
use crate::render::escape::average::PixelAverage;
use crate::render::escape::bands::{BandWork, Bands};
use crate::render::escape::coloring::{Coloring, Interior, Sample, magnified};
use crate::render::escape::plane::EscapeTime;
use crate::render::escape::planner::{Planner, picture_bailout};
use crate::render::escape::sample_key::SampleKey;
use crate::render::escape::samples::{Pass, SampleGrid, Tracer};
use crate::render::escape::{ColorRange, interpolation};
use crate::scene::RenderError;

/// The samples along a pixel's side.
const SUPERSAMPLING: usize = 2;
/// A larger frame's key pictures would take too much memory.
const MOST_PIXELS: usize = 2_100_000;
/// The rows that are computed together.
const ROWS: usize = 64;
/// The steps in the table that converts nearness.
const LEVELS: usize = 1024;
/// The next key picture fades in from its edge over this fraction of its size.
const FEATHER: f32 = 0.1;

/// A pixel overlaps at most this many samples along each axis.
const TAPS: usize = 2 * SUPERSAMPLING + 2;
/// Positions on the ramp are kept in these parts. A single sample's can lie off its ends.
const PARTS: f32 = 16_384.0;

/// A sample between two knots: its position on the ramp at each, its light, and 1. Inside the set all
/// are 0. Pixels and frames need only weighted sums of these.
type Terms<T> = [T; 4];

/// How the film looks at a knot.
#[derive(Clone, Copy)]
pub struct KnotView {
    pub radius: FloatExp,
    pub color_range: ColorRange,
}

pub struct KeyPicture {
    /// From the knot before to its own, and from that to the next.
    arriving: Grid<Terms<i16>>,
    leaving: Grid<Terms<i16>>,
    radius: FloatExp,
}

impl KeyPicture {
    /// `knots` are the one before, its own and the next. `None` for a scene that has more to it than
    /// positions on the ramp.
    pub fn of(
        scene: &dyn EscapeTime,
        frame: Frame,
        knots: [KnotView; 3],
        progress: Progress<'_>,
    ) -> Result<Option<Self>, RenderError> {
        let plane = scene.plane();
        let coloring = scene.coloring(frame, progress.cancel)?;
        let is_plain = coloring.abilities().has_key_pictures
            && !matches!(scene.system(frame, scene.bailout()), EscapeSystem::Code(code) if code.screen.is_some())
            && scene.interior() == Interior::Black
            && plane.scheme.antialias
            && !plane.orbit
            && !plane.inset;
        let fine = frame.finer(SUPERSAMPLING);
        if !is_plain || frame.area() > MOST_PIXELS || scene.check_frame(fine).is_err() {
            return Ok(None);
        }
        let mut planner = Planner::new(scene, fine, picture_bailout(scene, fine), None);
        let plan = planner.plan(scene, fine, Progress::silent(progress.cancel), |_, _| Ok(()))?;
        // It is first seen at half of its size.
        let sample_key = SampleKey::new(scene, planner.probe_key.system.clone(), coloring, fine);
        let is_interpolated = sample_key.may_interpolate();
        let sample_key = SampleKey {
            is_antialiased: false,
            nearness_unit: 2.0 * SUPERSAMPLING as f64,
            ..sample_key
        };
        let tracer = Tracer { sampler: &planner.sampler, plan, cancel: progress.cancel };
        let knot_colors = knots.map(|knot| KnotColors::new(knot, plane.view.radius));
        let [mut arriving, mut leaving] =
            [(); 2].map(|()| Grid::filled(fine.width, fine.height, [0; 4]));
        let [first, second] = [&mut arriving, &mut leaving]
            .map(|terms| terms.cells_mut().chunks_mut(ROWS * fine.width));
        let bands = Bands { height: fine.height, rows: ROWS, until: None, progress };
        bands.for_each(first.zip(second), |rows, (arriving, leaving)| {
            let mut samples = SampleGrid::new(sample_key.clone(), &plane.view, rows);
            if is_interpolated {
                interpolation::fill_centers(&mut samples, |_, _| true, tracer)?;
            } else {
                samples.compute(tracer, &samples.missing(Pass::Centers(1), plan.limit), None)?;
            }
            for ((&sample, arriving), leaving) in samples.all().iter().zip(arriving).zip(leaving) {
                if let Sample::Escaped { light, .. } = sample {
                    let position =
                        |knot: usize| knot_colors[knot].position(sample, &sample_key.coloring);
                    let own = position(1);
                    let light = light.into();
                    *arriving = [position(0), own, light, 1];
                    *leaving = [own, position(2), light, 1];
                }
            }
            Ok(BandWork::Done)
        })?;
        Ok(Some(Self { arriving, leaving, radius: plane.view.radius }))
    }
}

/// Places a key picture's samples on the ramp, as one knot sees them.
struct KnotColors {
    color_range: ColorRange,
    nearness: Vec<f32>,
}

impl KnotColors {
    fn new(knot: KnotView, key_radius: FloatExp) -> Self {
        let factor = 2.0 * (key_radius / knot.radius).to_f64() as f32;
        let nearness = (0..=LEVELS).map(|level| magnified(level as f32 / LEVELS as f32, factor));
        Self { color_range: knot.color_range, nearness: nearness.collect() }
    }

    #[expect(clippy::inline_always, reason = "the three knots share most of the work")]
    #[inline(always)]
    fn position(&self, mut sample: Sample, coloring: &Coloring) -> i16 {
        if let Sample::Escaped { nearness, .. } = &mut sample {
            *nearness =
                self.nearness[((*nearness * LEVELS as f32 + 0.5) as u32 as usize).min(LEVELS)];
        }
        (PARTS * coloring.position(sample, |count| self.color_range.position(count))) as i16
    }
}

/// The samples that a pixel covers along one axis.
struct Footprint {
    first: usize,
    /// The fraction of the pixel that each sample has, from the first on.
    weights: [f32; TAPS],
    /// How far out the pixel's far side lies, where the key picture's edge is at 1.
    reach: f32,
}

impl Footprint {
    /// `side` is the number of samples along a pixel.
    fn of(pixel: usize, pixels: usize, samples: usize, side: f32) -> Self {
        let from_middle = 2.0 * pixel as f32 - pixels as f32;
        let start = f32::midpoint(samples as f32, from_middle * side);
        let first = (start as usize).min(samples);
        let weights = std::array::from_fn(|tap| {
            let at = (first + tap) as f32;
            ((start + side).min(at + 1.0) - start.max(at)).max(0.0) / side
        });
        Self { first, weights, reach: ((from_middle + 1.0).abs() + 1.0) * side / samples as f32 }
    }
}

fn plus(sums: Terms<f32>, weight: f32, terms: Terms<f32>) -> Terms<f32> {
    std::array::from_fn(|part| sums[part] + weight * terms[part])
}

/// A key picture, as one frame sees it.
struct Cut<'a> {
    terms: &'a Grid<Terms<i16>>,
    columns: Vec<Footprint>,
    rows: Vec<Footprint>,
}

impl<'a> Cut<'a> {
    fn new(terms: &'a Grid<Terms<i16>>, magnification: FloatExp, frame: Frame) -> Self {
        let side = SUPERSAMPLING as f32 / magnification.to_f64() as f32;
        let along = |pixels: usize, samples: usize| {
            (0..pixels).map(|pixel| Footprint::of(pixel, pixels, samples, side)).collect()
        };
        Self {
            terms,
            columns: along(frame.width, terms.width()),
            rows: along(frame.height, terms.height()),
        }
    }

    /// For each column of samples, its means over this row of pixels.
    fn mean_columns(&self, y: usize, means: &mut Vec<Terms<f32>>) {
        let width = self.terms.width();
        let margin = self.columns[0].first;
        let row = &self.rows[y];
        means.clear();
        means.resize(width + TAPS, [0.0; 4]);
        let covered = (row.first..self.terms.height()).zip(row.weights);
        for (at, weight) in covered.filter(|&(_, weight)| weight > 0.0) {
            let terms = self.terms.row(at)[margin..width - margin].as_flattened();
            for (mean, &term) in means[margin..].as_flattened_mut().iter_mut().zip(terms) {
                *mean += weight * f32::from(term);
            }
        }
    }

    /// The means over a pixel.
    #[inline]
    fn means(&self, x: usize, columns: &[Terms<f32>]) -> Terms<f32> {
        let Footprint { first, weights, .. } = self.columns[x];
        (columns[first..first + TAPS].iter().zip(weights))
            .fold([0.0; 4], |sums, (&terms, weight)| plus(sums, weight, terms))
    }
}

/// The averages of a frame that lies `fraction` of the way between two key pictures. The deeper one
/// covers its middle, and fades in.
pub fn blended(
    [outer, inner]: [&KeyPicture; 2],
    fraction: f32,
    radius: FloatExp,
    frame: Frame,
) -> Grid<PixelAverage> {
    let outer = Cut::new(&outer.leaving, outer.radius / radius, frame);
    let inner = Cut::new(&inner.arriving, inner.radius / radius, frame);
    let fade = |pixel: &Footprint| {
        ((1.0 - pixel.reach) / (FEATHER * (1.0 - fraction) + 1e-6)).clamp(0.0, 1.0)
    };
    let fades: Vec<f32> = inner.columns.iter().map(fade).collect();
    let mut averages = Grid::filled(frame.width, frame.height, PixelAverage::UNKNOWN);
    let rows = averages.cells_mut().par_chunks_mut(frame.width).enumerate();
    rows.for_each_init(<[Vec<Terms<f32>>; 2]>::default, |[wide, narrow], (y, row)| {
        let down = fraction * fade(&inner.rows[y]);
        outer.mean_columns(y, wide);
        if down > 0.0 {
            inner.mean_columns(y, narrow);
        }
        for (x, (average, across)) in row.iter_mut().zip(&fades).enumerate() {
            let mut means = outer.means(x, wide);
            let weight = down * across;
            if weight > 0.0 {
                means = plus(plus(means, -weight, means), weight, inner.means(x, narrow));
            }
            let [before, after, light, outside] = means;
            let position = before + fraction * (after - before);
            let per_area = outside.max(1e-9).recip();
            *average = PixelAverage::of_means(
                position * per_area / PARTS,
                light * per_area,
                outside.min(1.0),
            );
        }
    });
    averages
}
