//! Craters: bowls with raised rims. The number with an area above A is proportional to 1/A.

use rand::RngExt;

use crate::base::{Cancelled, Progress};
use crate::fractal::random;
use crate::picture::scan::reach;
use crate::picture::{Grid, Point, pixel_center};

/// Radii, as fractions of the side.
const SMALLEST: f64 = 0.005;
const LARGEST: f64 = 0.2;
/// Ejecta fall within this many radii.
const EJECTA_RADIUS: f64 = 1.9;

/// The parameters of a cratered surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Craters {
    pub count: u64,
    /// A rim's height over its bowl's depth.
    pub rim: f64,
    pub seed: u64,
}

impl Craters {
    /// Each crater's centre and radius, oldest first.
    pub fn impacts(self) -> impl Iterator<Item = (Point, f64)> {
        let mut stream = random::stream(self.seed, &[]);
        let rarest = (SMALLEST / LARGEST).powi(2);
        (0..self.count).map(move |_| {
            let [x, y, rank]: [f64; 3] = stream.random();
            (Point::new(x, y), SMALLEST / (rarest + rank * (1.0 - rarest)).sqrt())
        })
    }

    /// The height map, in units of its side. A new crater almost erases what was there before.
    pub fn heights(self, side: usize, progress: Progress<'_>) -> Result<Grid<f32>, Cancelled> {
        let mut heights = Grid::filled(side, side, 0f32);
        let all = 0..side;
        for (done, (center, radius)) in self.impacts().enumerate() {
            progress.reach(done as f64 / self.count as f64)?;
            let middle = center * side as f64;
            let cells = radius * side as f64;
            let around =
                [Point::x(), -Point::x(), Point::y(), -Point::y()].map(|way| middle + way * cells);
            let ground = around
                .iter()
                .map(|at| f64::from(heights.between(at.x - 0.5, at.y - 0.5)))
                .sum::<f64>()
                / 4.0;
            // Large craters are shallower for their size.
            let depth = 0.36 * radius * (SMALLEST / radius).powf(0.15);
            for y in reach(middle.y - EJECTA_RADIUS * cells, middle.y + EJECTA_RADIUS * cells, &all)
            {
                for x in
                    reach(middle.x - EJECTA_RADIUS * cells, middle.x + EJECTA_RADIUS * cells, &all)
                {
                    let away = (pixel_center(x, y) - middle).norm() / cells;
                    let (shape, kept) = match away {
                        ..1.0 => ((1.0 + self.rim) * away.powi(3) - 1.0, 0.2 + 0.8 * away.powi(4)),
                        _ => (
                            self.rim
                                * ((EJECTA_RADIUS - away).max(0.0) / (EJECTA_RADIUS - 1.0)).powi(3),
                            1.0,
                        ),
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
