//! Draws a Julia set by inverse iteration: z ← (z − c)^(1/p).
//!
//! Picking a root at random rarely reaches the inlets. So the whole tree of preimages is walked
//! breadth first, and a branch is pruned where it lands on a pixel that has had enough visits.

use std::collections::{HashMap, VecDeque};
use std::f64::consts::TAU;

use num_complex::Complex64;

/// The visits that a pixel takes before branches are cut there.
const VISITS: u8 = 6;
/// Far from the view, a cell's size is this fraction of its distance, which bounds their number.
const COARSENESS: f64 = 1.0 / 96.0;

/// The tree of preimages of one Julia set, pruned for one view.
#[derive(Clone, Copy, PartialEq)]
pub struct Preimages {
    pub power: u32,
    pub c: Complex64,
    /// The middle of the view, and the size of its pixels.
    pub center: Complex64,
    pub pitch: f64,
}

impl Preimages {
    pub fn walk(self) -> PreimageWalk {
        let turn = |turn: u32| Complex64::cis(TAU * f64::from(turn) / f64::from(self.power));
        // Inverse iteration converges to the set from any starting point.
        let start = (0..400).fold(Complex64::new(2.0, 0.1), |z, _| self.root(z));
        PreimageWalk {
            tree: self,
            turns: (0..self.power).map(turn).collect(),
            queue: VecDeque::from([(start, 0)]),
            visits: HashMap::new(),
        }
    }

    fn root(&self, z: Complex64) -> Complex64 {
        (z - self.c).powf(1.0 / f64::from(self.power))
    }

    fn cell(&self, z: Complex64) -> (i32, i32, u8) {
        let offset = (z - self.center) / self.pitch;
        let octave = (offset.l1_norm() * COARSENESS / 4.0).max(1.0).log2().floor();
        let cell = offset / octave.exp2();
        (cell.re.floor() as i32, cell.im.floor() as i32, octave as u8)
    }
}

/// The points of the set, each with its level in the tree.
pub struct PreimageWalk {
    tree: Preimages,
    turns: Vec<Complex64>,
    queue: VecDeque<(Complex64, u32)>,
    visits: HashMap<(i32, i32, u8), u8>,
}

impl Iterator for PreimageWalk {
    type Item = (Complex64, u32);

    fn next(&mut self) -> Option<Self::Item> {
        let (z, level) = self.queue.pop_front()?;
        let first = self.tree.root(z);
        for preimage in self.turns.iter().map(|turn| first * turn) {
            let visits = self.visits.entry(self.tree.cell(preimage)).or_default();
            if *visits < VISITS {
                *visits += 1;
                self.queue.push_back((preimage, level + 1));
            }
        }
        Some((z, level))
    }
}
