//! What is forgiven in a real picture: stray specks, and a pen that is thicker than the attractor.

use crate::picture::Grid;

/// Below this overlap a fit is poor, unless the ink is only drawn thicker than the attractor.
const POOR: f64 = 0.75;
/// That is so if this fraction of each lies within a pen's reach of the other.
const WITHIN_PEN: f64 = 0.98;
/// The pen's reach, in pixels and as a fraction of the picture's side, whichever is more.
const PEN: (f64, f64) = (1.5, 0.003);
/// A speck has less than this fraction of the ink, and no other ink within about this fraction of
/// the picture's side. Specks that have more than ten times as much in all are the picture's own dust.
const SPECK_INK: f64 = 0.001;
const SPECK_GAP: f64 = 1.0 / 32.0;

/// Whether an attractor, which has these hits and this overlap, is unlike the ink.
pub fn is_poor(overlap: f64, ink: &Grid<bool>, hits: &Grid<bool>) -> bool {
    let reach = PEN.0.max(PEN.1 * ink.width().max(ink.height()) as f64);
    let strays = |(set, other): (&Grid<bool>, &Grid<bool>)| {
        let far = set.far_from(other, reach).inked().count();
        far as f64 >= (1.0 - WITHIN_PEN) * set.inked().count() as f64
    };
    overlap < POOR && [(ink, hits), (hits, ink)].into_iter().any(strays)
}

/// Erases small bits of ink that lie far from the rest, and returns their number.
pub fn erase_specks(shades: &mut Grid<f32>) -> usize {
    let side = (shades.width().max(shades.height()) as f64 * SPECK_GAP).ceil() as usize;
    let ink = shades.map(|&shade| shade > 0.0);
    let mut counts = Grid::filled(ink.width().div_ceil(side), ink.height().div_ceil(side), 0usize);
    ink.inked().for_each(|(x, y)| counts[(x / side, y / side)] += 1);
    let total = counts.cells().iter().sum::<usize>() as f64;
    let fraction = |blocks: &[(usize, usize)]| {
        blocks.iter().map(|&block| counts[block]).sum::<usize>() as f64 / total
    };
    let mut specks = counts.map(|&count| count > 0).components();
    specks.retain(|blocks| fraction(blocks) < SPECK_INK.max(1.5 / total));
    let blocks = specks.concat();
    if fraction(&blocks) > 10.0 * SPECK_INK {
        return 0;
    }
    for (x, y) in ink.inked().filter(|(x, y)| blocks.contains(&(x / side, y / side))) {
        shades[(x, y)] = 0.0;
    }
    specks.len()
}
