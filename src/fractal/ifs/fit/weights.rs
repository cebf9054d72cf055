//! The weights with which the chaos game's density follows a picture's grey levels.

use crate::fractal::ifs::Affine;
use crate::picture::{Grid, Point, pixel_center};

/// Densities are compared in this many cells along the picture's longer side.
const CELLS: usize = 64;
const ROUNDS: usize = 60;
/// No map gets less than this fraction of an equal weight, so that its copy is still drawn.
const LEAST_FRACTION: f64 = 0.02;

/// The sums of some masses in coarse cells.
fn binned(like: &Grid<f32>, masses: impl Iterator<Item = (Point, f64)>) -> Vec<f64> {
    let side = like.width().max(like.height()).div_ceil(CELLS) as f64;
    let mut sums = vec![0.0; CELLS * CELLS];
    for (point, mass) in masses {
        let [x, y] = [point.x, point.y].map(|along| ((along / side) as usize).min(CELLS - 1));
        sums[y * CELLS + x] += mass;
    }
    sums
}

fn inked(shades: &Grid<f32>) -> impl Iterator<Item = (Point, f64)> {
    let all = shades.cells().iter().enumerate().filter(|&(_, &shade)| shade > 0.0);
    all.map(|(at, &shade)| (pixel_center(at % shades.width(), at / shades.width()), shade.into()))
}

/// Whether the ink is clearly stronger in some parts than in others. Soft edges do not count.
pub fn has_grey_levels(shades: &Grid<f32>) -> bool {
    let sums = binned(shades, inked(shades));
    let counts = binned(shades, inked(shades).map(|(point, _)| (point, 1.0)));
    let full = counts.iter().copied().fold(0.0, f64::max) / 3.0;
    let mut means: Vec<f64> = sums
        .iter()
        .zip(counts)
        .filter(|&(_, count)| count > full)
        .map(|(sum, count)| sum / count)
        .collect();
    means.sort_by(f64::total_cmp);
    !means.is_empty() && means[means.len() * 9 / 10] > 1.3 * means[means.len() / 10]
}

/// The mixture of the picture's copies that is most like the picture, by expectation-maximisation.
/// `shades` is 0 where there is no ink.
pub fn weights(shades: &Grid<f32>, maps: &[Affine]) -> Vec<f64> {
    let whole = binned(shades, inked(shades));
    let copies: Vec<Vec<f64>> = maps
        .iter()
        .map(|map| binned(shades, inked(shades).map(|(point, mass)| (map.image(point), mass))))
        .collect();
    let mut weights = vec![1.0 / maps.len() as f64; maps.len()];
    for _ in 0..ROUNDS {
        let mixed = |cell: usize| {
            copies.iter().zip(&weights).map(|(copy, weight)| copy[cell] * weight).sum::<f64>()
        };
        let ratios: Vec<f64> =
            (0..whole.len()).map(|cell| whole[cell] / mixed(cell).max(1e-12)).collect();
        for (weight, copy) in weights.iter_mut().zip(&copies) {
            *weight *= copy.iter().zip(&ratios).map(|(mass, ratio)| mass * ratio).sum::<f64>();
        }
        let total = weights.iter().sum::<f64>().max(1e-12);
        for weight in &mut weights {
            *weight = (*weight / total).max(LEAST_FRACTION / maps.len() as f64);
        }
    }
    weights
}
