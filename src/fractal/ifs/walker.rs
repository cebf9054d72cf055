//! One walker of the chaos game, which needs only the maps and their chances.

use rand::Rng;

use super::Affine;
use crate::fractal::random;
use crate::picture::Vector;

pub const LOOKUP_SIZE: usize = 1 << 16;

pub const FIRST_BATCH: u64 = 1 << 13;

/// One step of the chaos game: a point, the index of the chosen map, and the image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hop<const D: usize = 2> {
    pub from: Vector<D>,
    pub map: usize,
    pub to: Vector<D>,
}

/// A lookup table from 16 random bits to `name(index)`, where each index has its fraction of
/// `chances`.
pub fn lookup<T: Copy>(chances: &[f64], name: impl Fn(usize) -> T) -> Vec<T> {
    let mut lookup = Vec::with_capacity(LOOKUP_SIZE);
    let mut sum = 0.0;
    let mut later = chances.iter().filter(|&&chance| chance > 0.0).count();
    for (index, &chance) in chances.iter().enumerate().filter(|&(_, &chance)| chance > 0.0) {
        sum += chance;
        later -= 1;
        // Every non-zero chance gets at least one entry, however small it is.
        let end = ((sum * LOOKUP_SIZE as f64).round() as usize)
            .clamp(lookup.len() + 1, LOOKUP_SIZE - later);
        lookup.resize(end, name(index));
    }
    lookup
}

/// The hops from `start` on, chosen by a `lookup` table from the walker's own random stream.
pub fn walk<const D: usize>(
    maps: &[Affine<D>],
    lookup: &[u8],
    start: Vector<D>,
    seed: u64,
    walker: u64,
) -> impl Iterator<Item = Hop<D>> {
    let mut stream = random::stream(seed, &[walker]);
    let mut point = start;
    std::iter::repeat_with(move || {
        let map = usize::from(lookup[usize::from(stream.next_u64() as u16)]);
        let from = point;
        point = maps[map].apply(from);
        Hop { from, map, to: point }
    })
}
