//! The picture that is to be fitted, prepared for quick questions about its nearest ink.
//!
//! Positions are in its pixels: pixel (i, j) reaches from (i, j) to (i + 1, j + 1).

use nalgebra::Matrix2;

use crate::fractal::ifs::Affine;
use crate::picture::{Bounds, Grid, Point, pixel_center};

/// No map has a greater contraction factor.
pub const MOST_CONTRACTION: f64 = 0.93;
/// Blank pixels are added on each side, in which stray points can be told apart.
pub const MARGIN: usize = 16;
const SAMPLES: usize = 1536;
/// A boundary shows more of the maps than an interior does, so its samples lie this much closer.
const BOUNDARY_PREFERENCE: f64 = 2.5;

/// For every pixel, the nearest pixel of some set.
pub struct NearestTable(Grid<[u16; 2]>);

impl NearestTable {
    pub fn of(set: &Grid<bool>) -> Option<Self> {
        set.nearest().map(Self)
    }

    #[inline]
    pub fn pixel(&self, point: Point) -> [u16; 2] {
        let within = |along: f64, side: usize| (along as i32).clamp(0, side as i32 - 1) as usize;
        self.0[(within(point.x, self.0.width()), within(point.y, self.0.height()))]
    }

    /// The centre of that pixel.
    #[inline]
    pub fn center(&self, point: Point) -> Point {
        let [x, y] = self.pixel(point);
        Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)
    }
}

/// The mean of some points, and a square root of their covariance.
#[derive(Clone, Copy, Debug)]
pub struct Moments {
    pub mean: Point,
    pub spread: Matrix2<f64>,
}

impl Moments {
    pub fn of(points: &[Point]) -> Self {
        let count = points.len().max(1) as f64;
        let mean = points.iter().sum::<Point>() / count;
        let scatter: Matrix2<f64> =
            points.iter().map(|point| (point - mean) * (point - mean).transpose()).sum();
        // A pixel has a variance of its own, which keeps the matrix regular.
        let covariance = scatter / count + Matrix2::identity() / 12.0;
        let root = covariance.determinant().sqrt();
        let spread =
            (covariance + Matrix2::identity() * root) / (covariance.trace() + 2.0 * root).sqrt();
        Self { mean, spread }
    }
}

/// The centre of a pixel of ink.
#[derive(Clone, Copy, Debug)]
pub struct InkSample {
    pub point: Point,
    pub is_boundary: bool,
}

/// The ink at one resolution.
pub struct InkLevel {
    pub ink: Grid<bool>,
    pub nearest: NearestTable,
    pub count: usize,
    /// The side of its pixels, in those of the picture.
    pub pitch: f64,
}

impl InkLevel {
    fn new(ink: &Grid<bool>, pitch: usize) -> Option<Self> {
        let mut coarse =
            Grid::filled(ink.width().div_ceil(pitch), ink.height().div_ceil(pitch), false);
        ink.inked().for_each(|(x, y)| coarse[(x / pitch, y / pitch)] = true);
        Some(Self {
            nearest: NearestTable::of(&coarse)?,
            count: coarse.inked().count(),
            ink: coarse,
            pitch: pitch as f64,
        })
    }
}

pub struct Target {
    /// With pixels 1, 2 and 4 times as large as the picture's.
    pub levels: [InkLevel; 3],
    pub nearest_boundary: NearestTable,
    /// Each lies as far as it can from those before it, so any first few are spread evenly.
    pub samples: Vec<InkSample>,
    pub moments: Moments,
    /// The mean of all ink, which every symmetry of the picture leaves in place.
    pub centroid: Point,
    /// The map to coordinates in which the ink has the mean 0 and the covariance 1.
    pub whitening: Affine,
    /// A rough box dimension, which tells how much ink a copy has.
    pub dimension: f64,
    pub bounds: Bounds,
}

impl Target {
    /// `ink` must have its margin already. `None` if it is blank.
    pub fn new(ink: &Grid<bool>) -> Option<Self> {
        let levels = [InkLevel::new(ink, 1)?, InkLevel::new(ink, 2)?, InkLevel::new(ink, 4)?];
        let boundary = Grid::from_fn(ink.width(), ink.height(), |x, y| {
            ink[(x, y)] && ink.around(x, y, 1).any(|near| !near)
        });
        let all: Vec<InkSample> = ink
            .inked()
            .map(|(x, y)| InkSample { point: pixel_center(x, y), is_boundary: boundary[(x, y)] })
            .collect();
        let samples = farthest_first(&all);
        let moments = Moments::of(&samples.iter().map(|sample| sample.point).collect::<Vec<_>>());
        Some(Self {
            bounds: ink.ink_bounds()?,
            nearest_boundary: NearestTable::of(&boundary)?,
            whitening: Affine { linear: moments.spread, offset: moments.mean }.inverse()?,
            dimension: (levels[0].count as f64 / levels[2].count as f64).log(4.0).clamp(0.7, 2.0),
            centroid: all.iter().map(|sample| sample.point).sum::<Point>() / all.len() as f64,
            levels,
            samples,
            moments,
        })
    }

    pub fn nearest_ink(&self) -> &NearestTable {
        &self.levels[0].nearest
    }

    /// About what fraction of the ink a copy by this map has. A thin copy is still a pixel wide.
    pub fn fraction(&self, map: &Affine) -> f64 {
        let (most, least) = map.stretches();
        (most * (least + 0.02)).powf(self.dimension / 2.0)
    }

    /// The map after a step whose matrix and offset act on whitened points.
    pub fn stepped(&self, map: &Affine, step: &[f64]) -> Affine {
        let change = Affine::new([step[0], step[1], step[3], step[4], step[2], step[5]])
            .after(&self.whitening);
        self.contracting(&Affine {
            linear: map.linear + change.linear,
            offset: map.offset + change.offset,
        })
    }

    /// The map, shrunk about its copy's centre if it does not contract enough.
    pub fn contracting(&self, map: &Affine) -> Affine {
        let linear = map.linear * (MOST_CONTRACTION / map.contraction()).min(1.0);
        self.placed(linear, map.apply(self.moments.mean))
    }

    /// The map with this matrix whose copy has its centre at `center`.
    pub fn placed(&self, linear: Matrix2<f64>, center: Point) -> Affine {
        Affine { linear, offset: center - linear * self.moments.mean }
    }
}

/// Farthest-point sampling, which does not overlook thin parts.
fn farthest_first(all: &[InkSample]) -> Vec<InkSample> {
    let mut gaps = vec![f32::MAX; all.len()];
    let [xs, ys] =
        [0, 1].map(|axis| all.iter().map(|sample| sample.point[axis] as f32).collect::<Vec<_>>());
    let preferences: Vec<f32> = all
        .iter()
        .map(|sample| if sample.is_boundary { BOUNDARY_PREFERENCE.powi(2) as f32 } else { 1.0 })
        .collect();
    let mut samples = Vec::new();
    let mut next = 0;
    while samples.len() < SAMPLES.min(all.len()) {
        samples.push(all[next]);
        let (x, y) = (xs[next], ys[next]);
        for (((gap, other_x), other_y), preference) in
            gaps.iter_mut().zip(&xs).zip(&ys).zip(&preferences)
        {
            *gap = gap.min(((other_x - x).powi(2) + (other_y - y).powi(2)) * preference);
        }
        let widest = gaps.iter().map(|gap| gap.to_bits()).max();
        next = gaps.iter().position(|gap| Some(gap.to_bits()) == widest).unwrap_or(0);
    }
    samples
}
