//! A tree whose every branch forks in two.

use num_complex::Complex64;

use super::{Budget, Pen, Stroke, Unfinished, point};
use crate::fractal::random;
use crate::picture::{Bounds, Point};

/// At full randomness, a branch's angle varies by up to this many degrees, and its length by up to
/// this fraction.
const ANGLE_JITTER: f64 = 40.0;
const LENGTH_JITTER: f64 = 0.3;
/// The width of the trunk, whose length is 1, and the factor by which a branch narrows.
const TRUNK_WIDTH: f64 = 0.13;
const TAPER: f64 = 0.68;
/// The bounding box is computed from this many levels of branches.
const BOUNDS_LEVELS: u32 = 10;

/// The parameters of a binary tree with a trunk of length 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BinaryTree {
    /// Degrees between a branch and each of its two children.
    pub angle: f64,
    pub ratio: f64,
    /// From 0 to 1.
    pub randomness: f64,
    pub seed: u64,
    /// The number of forks between the root and a tip.
    pub step: u32,
}

#[derive(Clone, Copy)]
struct Branch {
    root: Complex64,
    along: Complex64,
    length: f64,
    width: f64,
    forks: u32,
    /// The seed of this branch's subtree, so that its random numbers stay fixed as settings change.
    key: u64,
}

impl BinaryTree {
    fn trunk(&self) -> Branch {
        Branch {
            root: Complex64::ZERO,
            along: Complex64::I,
            length: 1.0,
            width: TRUNK_WIDTH,
            forks: 0,
            key: self.seed,
        }
    }

    fn children(&self, branch: &Branch) -> [Branch; 2] {
        let (draws, key) = random::draws(branch.key);
        [(0, 1.0), (1, -1.0)].map(|(at, side)| {
            let degrees = side * self.angle + self.randomness * ANGLE_JITTER * draws[at];
            let ratio = self.ratio * (1.0 + self.randomness * LENGTH_JITTER * draws[at + 2]);
            Branch {
                root: branch.root + branch.along,
                along: branch.along * Complex64::from_polar(ratio, degrees.to_radians()),
                length: branch.length * ratio,
                width: branch.width * TAPER.min(ratio),
                forks: branch.forks + 1,
                key: key ^ at as u64,
            }
        })
    }

    /// The geometric series r + r² + … with `count` terms.
    fn series(ratio: f64, count: u32) -> f64 {
        (0..count).fold(0.0, |sum, _| (sum + 1.0) * ratio)
    }

    /// The total length of all branches, on average over the seeds.
    pub fn length(&self) -> f64 {
        1.0 + Self::series(2.0 * self.ratio, self.step)
    }

    /// An approximate bounding box, which contains nearly all of the tree.
    pub fn bounds(&self) -> Bounds {
        let mut branches = vec![self.trunk()];
        let mut bounds = Bounds::around([Point::zeros(), Point::y()]);
        for forks in 1..=self.step.min(BOUNDS_LEVELS) {
            branches = branches.iter().flat_map(|branch| self.children(branch)).collect();
            let beyond = if forks == BOUNDS_LEVELS {
                0.8 * Self::series(self.ratio, self.step - forks)
            } else {
                0.0
            };
            let tip = |branch: &Branch| {
                Bounds::about(
                    point(branch.root + branch.along),
                    Point::repeat(branch.length * beyond),
                )
            };
            bounds = branches.iter().map(tip).fold(bounds, Bounds::joined);
        }
        bounds
    }

    pub fn draw(&self, pen: &mut impl Pen, mut budget: Budget<'_>) -> Result<(), Unfinished> {
        let longest = self.ratio * (1.0 + self.randomness * LENGTH_JITTER);
        let subtree_radii: Vec<f64> =
            (0..=self.step).map(|forks| Self::series(longest, self.step - forks)).collect();
        let mut pending = vec![self.trunk()];
        while let Some(branch) = pending.pop() {
            let (from, to) = (point(branch.root), point(branch.root + branch.along));
            let subtree_radius = branch.length * subtree_radii[branch.forks as usize];
            let fraction = f64::from(branch.forks) / f64::from(self.step.max(1));
            let widths = [branch.width, branch.width * TAPER.min(self.ratio)];
            budget.spend(pen.stroke(Stroke { from, to, widths, fraction, color: 0 }))?;
            if subtree_radius > pen.finest() && pen.needs(to, subtree_radius) {
                budget.spend(8)?;
                pending.extend(self.children(&branch));
            }
        }
        Ok(())
    }
}
