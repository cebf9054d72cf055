//! Bounding boxes of the iterates Wⁿ(B), so that a piece can be culled before it is subdivided.

use super::{Affine, System};
use crate::base::{Cancel, Cancelled};
use crate::picture::{Bounds, Point, convex_hull, thinned};

/// A hull drops corners that add less than this fraction of its size, times (1 − contraction).
const SLACK: f64 = 1e-4;
/// Past this many corners a hull is thinned further, which bounds the cost of a step.
const MOST_CORNERS: usize = 200;
/// Once the iterates can move by only this fraction of their size, one box serves for the rest.
const CONVERGED: f64 = 1e-9;
/// No more hulls are computed once this many vertices have been mapped in all.
const MOST_WORK: usize = 4_000_000;

/// What is known of one iterate without drawing it.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub center: Point,
    /// Half the width and the height of a box that holds the iterate.
    pub half: Point,
    /// A point of the iterate itself.
    pub witness: Point,
}

impl Extent {
    /// A box that holds the iterate's image under `map`.
    pub fn under(&self, map: &Affine) -> Bounds {
        Bounds::about(map.apply(self.center), map.linear.abs() * self.half)
    }
}

/// The extents at steps 0, 1 and so on. The last one is valid for all later steps.
pub struct Extents(Vec<Extent>);

impl Extents {
    /// Iterates convex hulls, since the hull of W(B) is the hull of the images of B's hull.
    /// Iterated boxes would grow without bound under maps that rotate.
    pub fn new(
        system: &System,
        start: Vec<Point>,
        step: u32,
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let contraction = system.contraction();
        let mut witness = start[0];
        let mut hull = convex_hull(start);
        let mut error = 0.0;
        // A bound on the Hausdorff distance h(B, W(B)). It shrinks by `contraction` each step.
        let mut step_distance = system
            .maps()
            .iter()
            .flat_map(|map| hull.iter().map(|&corner| (map.apply(corner) - corner).norm()))
            .fold(0.0, f64::max);
        let mut extents = Vec::new();
        let mut work = 0;
        loop {
            cancel.check()?;
            let bounds = Bounds::around(hull.iter().copied());
            let remaining_distance = step_distance / (1.0 - contraction);
            let is_last = remaining_distance <= CONVERGED * bounds.size().max() || work > MOST_WORK;
            let half = (bounds.size() / 2.0)
                .add_scalar(error + if is_last { remaining_distance } else { 0.0 });
            extents.push(Extent { center: bounds.center(), half, witness });
            if is_last || extents.len() > step as usize {
                return Ok(Self(extents));
            }
            let images: Vec<Point> = system
                .maps()
                .iter()
                .flat_map(|map| hull.iter().map(|&corner| map.apply(corner)))
                .collect();
            work += images.len().max(100);
            let slack = SLACK * (1.0 - contraction) * bounds.size().max();
            let (thinner, thinning_error) = thinned(convex_hull(images), slack, MOST_CORNERS);
            hull = thinner;
            error = error * contraction + thinning_error;
            step_distance *= contraction;
            witness = system.maps()[0].apply(witness);
        }
    }

    pub fn at(&self, step: u32) -> &Extent {
        &self.0[(step as usize).min(self.0.len() - 1)]
    }
}
