//! The shape, colours and lighting of a terrain, which all of its views share.

use super::source::HeightSource;
use crate::kinds::terrain::levels;
use crate::picture::lighting::LitColor;
use crate::picture::{Grid, Point, Point3, Ramp, Rgb};

/// A landscape's highest peak, as a fraction of its side.
const PEAK: f64 = 0.2;
/// Half of the terrain's side, in the camera's units.
const HALF_SIDE: f64 = 0.85;

pub struct Relief<'a> {
    /// From −1 to 1, and under water where it is negative.
    pub elevations: Grid<f32>,
    /// The height of an elevation of 1, as a fraction of the side.
    scale: f64,
    is_bare: bool,
    pub ramp: &'a Ramp,
}

impl<'a> Relief<'a> {
    pub fn new(source: HeightSource, heights: &Grid<f32>, stretch: f64, ramp: &'a Ramp) -> Self {
        match source {
            HeightSource::Fractal { sea, power, .. } => Self {
                elevations: levels::elevations(heights, sea, power),
                scale: PEAK * stretch,
                is_bare: false,
                ramp,
            },
            HeightSource::Craters(_) => {
                const RANGE: f32 = 0.12;
                let elevations = heights.map(|height| (0.65 + height / RANGE).clamp(0.0, 1.0));
                Self { elevations, scale: f64::from(RANGE) * stretch, is_bare: true, ramp }
            }
        }
    }

    /// The index of the last row and column.
    pub fn last(&self) -> usize {
        self.elevations.width() - 1
    }

    pub fn color(&self, elevation: f32) -> Rgb {
        if self.is_bare {
            self.ramp.at(0.36 + 0.23 * elevation)
        } else {
            levels::color(elevation, self.ramp)
        }
    }

    /// The position of a cell's surface, before the camera's rotation. The sea is flat.
    pub fn point(&self, x: usize, y: usize) -> Point3 {
        let [across, towards] = [x, y].map(|cell| cell as f64 / self.last() as f64 * 2.0 - 1.0);
        Point3::new(
            across,
            2.0 * self.scale * (f64::from(self.elevations[(x, y)].max(0.0)) - 0.05),
            towards,
        ) * HALF_SIDE
    }

    /// The light on each cell, from a sun in this direction. x is east, y up and z south.
    pub fn lights(&self, sun: Point3) -> Grid<f32> {
        let side = self.last() + 1;
        let tall = (self.scale * self.last() as f64) as f32;
        let heights = self.elevations.map(|elevation| elevation.max(0.0) * tall);
        let shadows = shadows(&heights, sun);
        let level = (0.25 + sun.y.max(0.0)) as f32;
        let sun = sun.cast::<f32>();
        Grid::from_par_fn(side, side, |x, y| {
            let rise =
                |from: (usize, usize), to: (usize, usize)| (heights[to] - heights[from]) / 2.0;
            let east = rise((x.saturating_sub(1), y), ((x + 1).min(side - 1), y));
            let south = rise((x, y.saturating_sub(1)), (x, (y + 1).min(side - 1)));
            let direct = (sun.y - east * sun.x - south * sun.z).max(0.0)
                / (1.0 + east * east + south * south).sqrt();
            let sunlit = (1.0 - (shadows[(x, y)] - heights[(x, y)]) * 1.5).clamp(0.0, 1.0);
            // Dividing by `level` keeps flat ground about equally bright at any height of the sun.
            match (self.is_bare, self.elevations[(x, y)] < 0.0) {
                (true, _) => 0.015 + 0.8 * direct * sunlit / level,
                (false, true) => 0.55 + 0.35 * sunlit,
                (false, false) => 0.13 + 0.95 * direct * sunlit / level,
            }
        })
    }

    /// The colour and light at grid coordinates `at`, interpolated between cells.
    pub fn lit(&self, lights: &Grid<f32>, at: Point) -> LitColor {
        LitColor {
            color: self.color(self.elevations.between(at.x, at.y)),
            light: lights.between(at.x, at.y),
        }
    }
}

/// The height of the shadow over each cell, propagated line by line away from the sun.
fn shadows(heights: &Grid<f32>, sun: Point3) -> Grid<f32> {
    let side = heights.width();
    let level = sun.xz();
    let axis = level.iamax();
    let step = level / level[axis].abs().max(1e-9);
    let fall = (sun.y / level[axis].abs().max(1e-9)) as f32;
    let mut shadows = heights.clone();
    for line in (1..side).map(|line| if step[axis] > 0.0 { side - 1 - line } else { line }) {
        for (x, y) in (0..side).map(|along| if axis == 0 { (line, along) } else { (along, line) }) {
            shadows[(x, y)] =
                heights[(x, y)].max(shadows.between(x as f64 + step.x, y as f64 + step.y) - fall);
        }
    }
    shadows
}
