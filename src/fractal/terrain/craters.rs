//! Bowls with raised rims. The number that are larger than an area A goes as 1/A.

use rand::RngExt;

use crate::base::{Cancel, Cancelled};
use crate::fractal::random;
use crate::picture::scan::reach;
use crate::picture::{Grid, Point, pixel_center};

/// Radii, as shares of the side.
const SMALLEST: f64 = 0.005;
const LARGEST: f64 = 0.2;
/// What is thrown out falls within this many radii.
const APRON: f64 = 1.9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Craters {
    pub count: u64,
    /// A rim's height over its bowl's depth.
    pub rim: f64,
    pub seed: u64,
}

impl Craters {
    /// Each one's centre and radius, in the order of their falling.
    pub fn impacts(self) -> impl Iterator<Item = (Point, f64)> {
        let (mut stream, rarest) = (random::stream(self.seed, &[]), (SMALLEST / LARGEST).powi(2));
        (0..self.count).map(move |_| {
            let [x, y, rank]: [f64; 3] = stream.random();
            (Point::new(x, y), SMALLEST / (rarest + rank * (1.0 - rarest)).sqrt())
        })
    }

    /// In sides. A new bowl all but wipes out what lay in its place.
    pub fn heights(self, side: usize, cancel: &Cancel) -> Result<Grid<f32>, Cancelled> {
        let (mut heights, all) = (Grid::filled(side, side, 0f32), 0..side);
        for (center, radius) in self.impacts() {
            cancel.check()?;
            let (middle, cells) = (center * side as f64, radius * side as f64);
            let around =
                [Point::x(), -Point::x(), Point::y(), -Point::y()].map(|way| middle + way * cells);
            let ground = around
                .iter()
                .map(|at| f64::from(heights.between(at.x - 0.5, at.y - 0.5)))
                .sum::<f64>()
                / 4.0;
            // Large craters are shallower for their size.
            let depth = 0.36 * radius * (SMALLEST / radius).powf(0.15);
            for y in reach(middle.y - APRON * cells, middle.y + APRON * cells, &all) {
                for x in reach(middle.x - APRON * cells, middle.x + APRON * cells, &all) {
                    let away = (pixel_center(x, y) - middle).norm() / cells;
                    let (shape, kept) = match away {
                        ..1.0 => ((1.0 + self.rim) * away.powi(3) - 1.0, 0.2 + 0.8 * away.powi(4)),
                        _ => (self.rim * ((APRON - away).max(0.0) / (APRON - 1.0)).powi(3), 1.0),
                    };
                    heights[(x, y)] = (ground
                        + (f64::from(heights[(x, y)]) - ground) * kept
                        + depth * shape) as f32;
                }
            }
        }
        Ok(heights)
    }
}
