//! A planet whose every fault is a random great circle that lifts one hemisphere.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use rayon::prelude::*;

use crate::base::{Cancelled, Progress};
use crate::fractal::random;
use crate::picture::{Grid, Point3};

/// Faults are added in batches of this size.
const BATCH: u64 = 2048;

/// Heights by longitude from 180° west, and by latitude from the north pole.
pub struct Globe {
    seed: u64,
    faults: u64,
    /// The height change on going east into each cell. The first column holds the height itself.
    rises: Grid<i32>,
}

/// The pole of the hemisphere that a fault lifts. y is north, and z is longitude 0.
pub(super) fn pole(seed: u64, fault: u64) -> Point3 {
    Point3::from_iterator(random::gaussians(seed, &[fault]))
}

impl Globe {
    pub fn new(seed: u64, width: usize, height: usize) -> Self {
        Self { seed, faults: 0, rises: Grid::filled(width, height, 0) }
    }

    /// Adds faults until there are `faults`, or starts over if there are already too many.
    pub fn reach(&mut self, faults: u64, progress: Progress<'_>) -> Result<(), Cancelled> {
        if faults < self.faults {
            *self = Self::new(self.seed, self.rises.width(), self.rises.height());
        }
        while self.faults < faults {
            progress.reach(self.faults as f64 / faults as f64)?;
            self.add(self.faults..faults.min(self.faults + BATCH));
        }
        Ok(())
    }

    /// A hemisphere meets a parallel in one arc, so a fault changes only its two ends in each row.
    fn add(&mut self, faults: Range<u64>) {
        self.faults = faults.end;
        let poles = faults.map(|fault| pole(self.seed, fault));
        let arcs: Vec<(f64, f64)> = poles
            .map(|pole| (pole.x.atan2(pole.z) / TAU + 0.5, pole.y / pole.xz().norm()))
            .collect();
        let (width, height) = (self.rises.width(), self.rises.height());
        self.rises.cells_mut().par_chunks_mut(width).enumerate().for_each(|(y, row)| {
            let tangent = (PI * (0.5 - (y as f64 + 0.5) / height as f64)).tan();
            for &(middle, tilt) in &arcs {
                let half = (-tilt * tangent).clamp(-1.0, 1.0).acos() / TAU;
                let [from, to] = [middle - half, middle + half]
                    .map(|turns| ((turns + 1.0) * width as f64 + 0.5) as usize);
                row[from % width] += 2;
                row[to % width] -= 2;
                row[0] += 2 * (to / width - from / width) as i32 - 1;
            }
        });
    }

    /// The height map. Each fault contributes +1 or −1 to each cell.
    pub fn heights(&self) -> Grid<f32> {
        let width = self.rises.width();
        let mut heights = Grid::filled(width, self.rises.height(), 0.0);
        heights.cells_mut().par_chunks_mut(width).enumerate().for_each(|(y, row)| {
            let mut sum = 0;
            for (height, rise) in row.iter_mut().zip(self.rises.row(y)) {
                sum += rise;
                *height = sum as f32;
            }
        });
        heights
    }
}
