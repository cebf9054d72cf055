//! A tree whose every branch forks in two.

use num_complex::Complex64;

use super::{Budget, Pen, Stroke, Unfinished, point};
use crate::fractal::random;
use crate::picture::{Bounds, Point};

/// At full randomness, a branch's angle may be off by this many degrees, and its length by this share.
const STRAY_DEGREES: f64 = 40.0;
const STRAY_LENGTH: f64 = 0.3;
/// The trunk's width, which is 1 long, and by how much a branch narrows along its length.
const TRUNK: f64 = 0.13;
const TAPER: f64 = 0.68;
/// The bounds come from the branches of so many forks.
const SURVEYED: u32 = 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BinaryTree {
    /// Degrees between a branch and each of its two shoots.
    pub angle: f64,
    pub ratio: f64,
    /// From 0 to 1.
    pub randomness: f64,
    pub seed: u64,
    /// The forks between the root and a tip.
    pub step: u32,
}

#[derive(Clone, Copy)]
struct Branch {
    root: Complex64,
    along: Complex64,
    length: f64,
    width: f64,
    forks: u32,
    /// All that is random above a branch follows from this, so it stays as the dials turn.
    key: u64,
}

impl BinaryTree {
    fn trunk(&self) -> Branch {
        Branch {
            root: Complex64::ZERO,
            along: Complex64::I,
            length: 1.0,
            width: TRUNK,
            forks: 0,
            key: self.seed,
        }
    }

    fn shoots(&self, branch: &Branch) -> [Branch; 2] {
        let (draws, key) = random::draws(branch.key);
        [(0, 1.0), (1, -1.0)].map(|(at, side)| {
            let degrees = side * self.angle + self.randomness * STRAY_DEGREES * draws[at];
            let ratio = self.ratio * (1.0 + self.randomness * STRAY_LENGTH * draws[at + 2]);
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

    /// The sum of the first `count` powers of a ratio, from the first power on.
    fn series(ratio: f64, count: u32) -> f64 {
        (0..count).fold(0.0, |sum, _| (sum + 1.0) * ratio)
    }

    /// Of all branches together, on average over the seeds.
    pub fn length(&self) -> f64 {
        1.0 + Self::series(2.0 * self.ratio, self.step)
    }

    /// Nearly all of the tree lies within these.
    pub fn bounds(&self) -> Bounds {
        let mut branches = vec![self.trunk()];
        let mut bounds = Bounds::around([Point::zeros(), Point::y()]);
        for forks in 1..=self.step.min(SURVEYED) {
            branches = branches.iter().flat_map(|branch| self.shoots(branch)).collect();
            let beyond = if forks == SURVEYED {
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
        let longest = self.ratio * (1.0 + self.randomness * STRAY_LENGTH);
        let crowns: Vec<f64> =
            (0..=self.step).map(|forks| Self::series(longest, self.step - forks)).collect();
        let mut pending = vec![self.trunk()];
        while let Some(branch) = pending.pop() {
            let (from, to) = (point(branch.root), point(branch.root + branch.along));
            let crown = branch.length * crowns[branch.forks as usize];
            let share = f64::from(branch.forks) / f64::from(self.step.max(1));
            let widths = [branch.width, branch.width * TAPER.min(self.ratio)];
            budget.spend(pen.stroke(Stroke { from, to, widths, share, color: 0 }))?;
            if crown > pen.finest() && pen.needs(to, crown) {
                budget.spend(8)?;
                pending.extend(self.shoots(&branch));
            }
        }
        Ok(())
    }
}
