//! Whether the copies of a self-similar set overlap so that its dimension is less than Moran's.
//!
//! Two things are known to cause that: a similarity dimension above that of the space that the set
//! spans, and two compositions of the maps that are the same map. Other overlaps seldom do.

use super::Affine;
use crate::picture::Vector;

/// Compositions are compared level by level, up to this many in all.
const MOST_COMPOSITIONS: usize = 1500;
/// What differs by less than this fraction of its size is the same.
const TOLERANCE: f64 = 1e-7;
/// A dimension may pass a whole number by this much through rounded coefficients alone.
const ROUNDING: f64 = 0.005;

/// `points` are spread over the attractor of the maps.
pub fn lowers_dimension<const D: usize>(
    maps: &[Affine<D>],
    dimension: f64,
    points: &[Vector<D>],
) -> bool {
    let Some(origin) = points.first() else { return false };
    let offsets: Vec<Vector<D>> = points.iter().map(|point| point - origin).collect();
    let size = offsets.iter().map(Vector::norm).fold(0.0, f64::max);
    let noise = (TOLERANCE * size).max(1e-12 * origin.norm());
    dimension > rank(offsets, noise) as f64 + ROUNDING
        || has_equal_compositions(maps, *origin, size)
}

/// The dimension of the space that the vectors span, by Gram and Schmidt's method.
fn rank<const D: usize>(mut vectors: Vec<Vector<D>>, noise: f64) -> usize {
    let spans_more = |_: &usize| {
        let longest = vectors.iter().max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
        let Some(axis) = longest.and_then(|longest| longest.try_normalize(noise)) else {
            return false;
        };
        for vector in &mut vectors {
            *vector -= axis * vector.dot(&axis);
        }
        true
    };
    (0..D).take_while(spans_more).count()
}

fn has_equal_compositions<const D: usize>(
    maps: &[Affine<D>],
    origin: Vector<D>,
    size: f64,
) -> bool {
    let mut all = maps.to_vec();
    let mut level = maps.to_vec();
    while maps.len() > 1 && all.len() + level.len() * maps.len() <= MOST_COMPOSITIONS {
        level =
            level.iter().flat_map(|outer| maps.iter().map(|inner| outer.after(inner))).collect();
        all.extend(&level);
    }
    // Rounding would make the smallest pieces look alike.
    all.retain(|map| map.linear.norm() > 1e-6);
    // Equal maps are neighbours in the order of any one number that mixes their coefficients.
    let key = |map: &Affine<D>| {
        let moved = (map.apply(origin) - origin) / size;
        map.linear.iter().chain(&moved).zip(2..).map(|(part, n)| part * f64::from(n).ln()).sum()
    };
    let mut keyed: Vec<(f64, Affine<D>)> = all.into_iter().map(|map| (key(&map), map)).collect();
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    keyed.windows(2).any(|pair| {
        let (a, b) = (pair[0].1, pair[1].1);
        let gap = (a.linear - b.linear).norm() + (a.apply(origin) - b.apply(origin)).norm() / size;
        gap < TOLERANCE * a.linear.norm()
    })
}
