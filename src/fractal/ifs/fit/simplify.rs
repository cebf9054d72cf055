//! Replaces matrices by the simple ones that they are near to, or that draw the same copy.
//!
//! A symmetric picture has several maps for each copy, and the search finds any one of them.

use nalgebra::{Matrix2, Rotation2};

use super::collage::{Collage, Criteria};
use super::target::Target;
use crate::fractal::ifs::Affine;

const STRICT: Criteria = Criteria { tolerance: 0.7, stray_cost: 2.0, map_cost: 0.0 };
/// A simpler map may add this much to the collage's loss.
const SLACK: f64 = 0.004;
/// A ratio within this fraction of 1/√n is taken to be that.
const NEAR: f64 = 0.012;
/// So is one that changes the size of a copy by at most this many pixels.
const NEAR_PIXELS: f64 = 1.5;

/// Similarities with the same change of area, the simplest first.
fn similarities(map: &Affine, side: f64) -> impl Iterator<Item = Matrix2<f64>> {
    let own = map.determinant().abs().sqrt();
    let linear = map.linear;
    let round = own.powi(-2).round().sqrt().recip();
    let is_round = (round - own).abs() < (NEAR * own).max(NEAR_PIXELS / side) && own > 0.19;
    let mirror = |sign: f64| Matrix2::new(1.0, 0.0, 0.0, sign);
    let poses = [360, 180, 90, 15].into_iter().flat_map(|step| (0..360).step_by(step)).flat_map(
        move |degrees| {
            [1.0, -1.0].map(|sign| Rotation2::new(f64::from(degrees).to_radians()) * mirror(sign))
        },
    );
    let sign = map.determinant().signum();
    let angle = (linear.m21 - sign * linear.m12).atan2(linear.m11 + sign * linear.m22);
    let poses = poses.chain([Rotation2::new(angle) * mirror(sign)]);
    poses.map(move |pose| pose * if is_round { round } else { own })
}

/// The maps, and the indices of those that were made simple.
pub fn simplified(target: &Target, maps: &[Affine]) -> (Vec<Affine>, Vec<usize>) {
    let mut maps = maps.to_vec();
    let mut simple = Vec::new();
    let center = target.centroid;
    for index in 0..maps.len() {
        let collage = Collage::new(target, STRICT, &maps);
        let open = collage.open(Some(index));
        let registration = collage.registration(&open, 384, STRICT.tolerance);
        let own = maps[index];
        let least = registration.run(&maps[index], 0).1 - SLACK;
        let mut candidates = similarities(&own, target.bounds.size().max())
            .map(|linear| Affine { linear, offset: own.apply(center) - linear * center });
        if let Some(found) = candidates.find(|map| registration.run(map, 0).1 > least) {
            maps[index] = found;
            simple.push(index);
        }
    }
    (maps, simple)
}

/// The maps, if all are simple, shifted so that their copies begin at the corners of pixels. A picture that
/// was drawn cell by cell has such maps, and no polish finds them: the least shift spoils every straight edge.
pub fn aligned(target: &Target, maps: &[Affine]) -> Option<Vec<Affine>> {
    let (maps, simple) = simplified(target, maps);
    let mut distinct: Vec<Affine> = Vec::new();
    for map in &maps {
        let corner = map.apply(target.bounds.low);
        let map = Affine { offset: map.offset + corner.map(f64::round) - corner, ..*map };
        if distinct.iter().all(|other| {
            (other.linear - map.linear).norm() + (other.offset - map.offset).norm() > 1e-9
        }) {
            distinct.push(map);
        }
    }
    (simple.len() == maps.len()).then_some(distinct)
}
