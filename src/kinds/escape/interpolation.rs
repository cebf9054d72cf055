//! Spares the orbits of a large picture where nothing happens: far from the set, and inside it.
//!
//! No point of the boundary lies within about a quarter of the distance estimate (Koebe's theorem). So a
//! square whose corners are all far from the set is smooth, and its samples can be interpolated.

use super::cache::RenderPlan;
use super::samples::{Pass, SampleGrid, SampleKey};
use super::shading::{Interior, Sample, Shading, nearness};
use crate::base::{Cancel, Cancelled};
use crate::fractal::escape::{EscapeSystem, PlaneSampler};

/// A square's corners must have distance estimates of this many of its sides.
const CLEARANCE: f32 = 2.0;

/// Whether the samples of a picture change smoothly wherever its distance estimates are large.
pub fn is_possible(key: &SampleKey) -> bool {
    key.shading == Shading::Smooth
        && key.is_antialiased
        && !matches!(key.system, EscapeSystem::Code(_))
}

/// Computes the centres of these pixels, first on coarse lattices, and interpolates what it can.
pub fn fill_centers(
    grid: &mut SampleGrid,
    pixels: &[(usize, usize)],
    sampler: &PlaneSampler,
    plan: RenderPlan,
    cancel: &Cancel,
) -> Result<(), Cancelled> {
    for spacing in [4, 2, 1] {
        let on_lattice = || pixels.iter().copied().filter(|&(x, y)| (x | y) & (spacing - 1) == 0);
        let (side, key) = (2 * spacing, &grid.sample_key);
        let (most_nearness, is_inside_plain) = (
            nearness(CLEARANCE * side as f32 / key.nearness_unit as f32),
            key.interior == Interior::Black && side == 2,
        );
        for (x, y) in on_lattice().filter(|&(x, y)| spacing < 4 && (x | y) & spacing != 0) {
            // It lies midway between two corners, or among four.
            let ([left, right], [top, bottom]) = (
                [x - (x & spacing), x - (x & spacing) + side],
                [y - (y & spacing), y - (y & spacing) + side],
            );
            if right >= grid.width() || bottom >= grid.height() {
                continue;
            }
            let corners = [(left, top), (right, top), (left, bottom), (right, bottom)]
                .map(|(x, y)| grid.center(x, y));
            let is_far = |corner: &Sample| matches!(corner, Sample::Escaped { nearness, .. } if *nearness < most_nearness);
            if corners.iter().all(is_far) {
                let [across, down] = [x, y].map(|along| usize::from(along & spacing != 0));
                grid.set_center(
                    x,
                    y,
                    mean([0, across, 2 * down, across + 2 * down].map(|at| corners[at])),
                );
            } else if is_inside_plain
                && corners.iter().all(|corner| matches!(corner, Sample::Bounded(_)))
            {
                grid.set_center(x, y, corners[0]);
            }
        }
        let missing = grid.missing_of(on_lattice(), Pass::Centers(1), plan.limit);
        grid.compute(sampler, &missing, plan.batch, plan.limit, None, cancel)?;
    }
    Ok(())
}

/// The mean of samples that have escaped.
fn mean(samples: [Sample; 4]) -> Sample {
    let Sample::Escaped { dwell: first, level, .. } = samples[0] else { return samples[0] };
    let (mut fractions, mut nearnesses, mut lights) = (0.0, 0.0, 0);
    for sample in samples {
        if let Sample::Escaped { dwell, fraction, nearness, light, .. } = sample {
            fractions += dwell.wrapping_sub(first) as i32 as f32 + fraction;
            (nearnesses, lights) = (nearnesses + nearness, lights + u16::from(light));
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
