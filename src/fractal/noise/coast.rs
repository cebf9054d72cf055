//! A coastline by midpoint displacement: each segment's midpoint moves sideways by a Gaussian
//! fraction of its length.

use crate::fractal::random;
use crate::picture::Point;

/// The parameters of a random coastline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RandomCoast {
    /// The spread is multiplied by 2^(1 − β/2) at each level.
    pub beta: f64,
    pub spread: f64,
    pub levels: u64,
    pub seed: u64,
}

impl RandomCoast {
    /// Subdivides the polyline through `corners`, `levels` times.
    pub fn bend(self, mut corners: Vec<Point>) -> Vec<Point> {
        for level in 0..self.levels {
            let spread = self.spread * (level as f64 * (1.0 - self.beta / 2.0)).exp2();
            let sides = corners.windows(2).zip(random::gaussians(self.seed, &[level]));
            let bent = sides.flat_map(|(ends, noise)| {
                let along = ends[1] - ends[0];
                [ends[0], ends[0] + along / 2.0 + Point::new(-along.y, along.x) * (spread * noise)]
            });
            corners = bent.chain(corners.last().copied()).collect();
        }
        corners
    }
}
