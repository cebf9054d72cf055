//! Spares the orbits of a large picture where nothing happens: far from the set, and inside it.
//!
//! No point of the boundary lies within about a quarter of the distance estimate (Koebe's theorem). So a
//! square whose corners are all far from the set is smooth, and its samples can be interpolated.

use super::coloring::{Interior, Sample, nearness};
use super::samples::{SampleGrid, Tracer};
use crate::base::Cancelled;

/// A square's corners must have distance estimates of this many of its sides.
const CLEARANCE: f32 = 2.0;
/// The spacing of the first lattice, all of which is computed.
const COARSEST: usize = 4;

/// Computes the centres of the pixels that are due, first on coarse lattices, and interpolates what
/// it can.
pub fn fill_centers(
    grid: &mut SampleGrid,
    is_due: impl Fn(usize, usize) -> bool,
    tracer: Tracer<'_>,
) -> Result<(), Cancelled> {
    let mut missing = Vec::new();
    for spacing in [COARSEST, 2, 1] {
        let side = 2 * spacing;
        let key = &grid.sample_key;
        let lattice = Lattice {
            spacing,
            most_nearness: nearness(CLEARANCE * side as f32 / key.nearness_unit as f32),
            fills_inside: key.interior == Interior::Black && side == 2,
        };
        missing.clear();
        for y in (0..grid.height()).step_by(spacing) {
            // The coarser lattice has every other pixel of every other row.
            let (first, step) =
                if spacing < COARSEST && y & spacing == 0 { (spacing, side) } else { (0, spacing) };
            for x in (first..grid.width()).step_by(step).filter(|&x| is_due(x, y)) {
                match lattice.interpolated(grid, x, y) {
                    Some(sample) => grid.set_center(x, y, sample),
                    None => missing.push(grid.index(x, y)),
                }
            }
        }
        grid.compute(tracer, &missing, None)?;
    }
    Ok(())
}

/// The pixels at one spacing, and what lets them be interpolated from the lattice of twice that.
struct Lattice {
    spacing: usize,
    most_nearness: f32,
    fills_inside: bool,
}

impl Lattice {
    /// The pixel lies midway between two corners of a square, or among all four.
    #[inline]
    fn interpolated(&self, grid: &SampleGrid, x: usize, y: usize) -> Option<Sample> {
        let spacing = self.spacing;
        let side = 2 * self.spacing;
        let (left, top) = (x & !spacing, y & !spacing);
        if spacing == COARSEST || left + side >= grid.width() || top + side >= grid.height() {
            return None;
        }
        let corner = |across: usize, down: usize| grid.center(left + across, top + down);
        let corners = [corner(0, 0), corner(side, 0), corner(0, side), corner(side, side)];
        let is_far = |corner: &&Sample| matches!(corner, Sample::Escaped { nearness, .. } if *nearness < self.most_nearness);
        if corners.iter().all(is_far) {
            let (across, down) = (usize::from(x != left), 2 * usize::from(y != top));
            return Some(mean([
                corners[0],
                corners[across],
                corners[down],
                corners[across + down],
            ]));
        }
        let is_inside =
            self.fills_inside && corners.iter().all(|corner| matches!(corner, Sample::Bounded(_)));
        is_inside.then_some(*corners[0])
    }
}

/// The mean of samples that have escaped.
#[inline]
fn mean(samples: [&Sample; 4]) -> Sample {
    let Sample::Escaped { dwell: first, level, .. } = *samples[0] else { return *samples[0] };
    let mut fractions = 0.0;
    let mut nearnesses = 0.0;
    let mut lights = 0;
    for sample in samples {
        if let Sample::Escaped { dwell, fraction, nearness, light, .. } = *sample {
            fractions += dwell.wrapping_sub(first) as i32 as f32 + fraction;
            nearnesses += nearness;
            lights += u16::from(light);
        }
    }
    Sample::Escaped {
        dwell: first,
        fraction: fractions / 4.0,
        nearness: nearnesses / 4.0,
        level,
        light: ((lights + 2) / 4) as u8,
    }
}
