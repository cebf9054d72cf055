//! Surfaces by midpoint displacement and by random cuts.

use std::f64::consts::{PI, SQRT_2};

use rayon::prelude::*;

use super::Surface;
use crate::base::{Cancelled, Progress};
use crate::fractal::noise::{BrownianMotion, PathMethod};
use crate::fractal::random;
use crate::picture::Grid;

/// The cuts run in this many directions, so that all of one direction are summed as one profile.
const DIRECTIONS: usize = 90;

/// Diamond-square: the centres of the squares and then of their sides, level by level. `side` is a
/// power of two.
pub fn midpoint(
    Surface { hurst, seed, .. }: Surface,
    side: usize,
    progress: Progress<'_>,
) -> Result<Grid<f32>, Cancelled> {
    let mut heights = Grid::filled(side + 1, side + 1, 0.0);
    for (corner, noise) in
        [(0, 0), (side, 0), (0, side), (side, side)].into_iter().zip(random::gaussians(seed, &[]))
    {
        heights[corner] = (noise / SQRT_2) as f32;
    }
    for pass in 0..2 * side.ilog2() {
        let half = side >> (pass / 2 + 1);
        let is_centers = pass % 2 == 0;
        let spread = 0.5
            * (-f64::from(pass + 1) * hurst / 2.0).exp2()
            * (2.0 - (2.0 * hurst - 1.0).exp2()).max(0.05).sqrt();
        let around = if is_centers {
            [(-1, -1), (1, -1), (-1, 1), (1, 1)]
        } else {
            [(-1, 0), (1, 0), (0, -1), (0, 1)]
        };
        let mut noise = random::gaussians(seed, &[pass.into()]);
        for y in (0..=side).step_by(half).filter(|y| !is_centers || y / half % 2 == 1) {
            // Each pass has twice the points of the last.
            progress.reach(
                (1.0 + y as f64 / side as f64) * f64::from(pass).exp2() / (side * side) as f64,
            )?;
            let first = if is_centers || (y / half).is_multiple_of(2) { half } else { 0 };
            for (x, noise) in (first..=side).step_by(2 * half).zip(&mut noise) {
                let near = around.iter().filter_map(|(dx, dy)| {
                    heights.get(x as isize + dx * half as isize, y as isize + dy * half as isize)
                });
                let (sum, count) =
                    near.fold((0.0, 0.0), |(sum, count), height| (sum + height, count + 1.0));
                heights[(x, y)] = sum / count + (spread * noise) as f32;
            }
        }
    }
    Ok(heights)
}

/// Straight faults, each with the profile of a cut in a path.
pub fn cuts(
    Surface { hurst, seed, .. }: Surface,
    side: usize,
    progress: Progress<'_>,
) -> Result<Grid<f32>, Cancelled> {
    let samples = 6 * side;
    let profiles =
        BrownianMotion { method: PathMethod::Cuts, hurst, samples, seed, step: Some(64) }
            .paths(DIRECTIONS, progress.part(0.0..0.3))?;
    let rows = progress.part(0.3..1.0).tasks(side);
    let mut heights = Grid::filled(side, side, 0.0);
    heights.cells_mut().par_chunks_mut(side).enumerate().try_for_each(|(y, row)| {
        for (index, profile) in profiles.iter().enumerate() {
            let (sin, cos) = (PI * (index as f64 + 0.5) / DIRECTIONS as f64).sin_cos();
            let start =
                samples as f64 / 2.0 + 4.0 * (sin * y as f64 - (sin + cos) * side as f64 / 2.0);
            for (x, height) in row.iter_mut().enumerate() {
                *height += (profile[(start + 4.0 * cos * x as f64) as usize]
                    * (2.0 / DIRECTIONS as f64).sqrt()) as f32;
            }
        }
        rows.finish_one()
    })?;
    Ok(heights)
}
