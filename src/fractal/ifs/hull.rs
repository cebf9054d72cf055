//! How far each iterate Wⁿ(B) reaches, so that a piece can be judged before it is opened.

use super::{Affine, System};
use crate::base::{Cancel, Cancelled};
use crate::picture::{Bounds, Point, convex_hull, thinned};

/// A hull drops corners that add less than this share of its size, times (1 − contraction).
const SLACK: f64 = 1e-4;
/// Past this many corners a hull is thinned further, which bounds the cost of a step.
const MOST_CORNERS: usize = 200;
/// Once the iterates can move by only this share of their size, one box serves for all later ones.
const SETTLED: f64 = 1e-9;
/// No more hulls are made than map this many corners together.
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

/// Of steps 0, 1 and on. The last one holds for all that follow.
pub struct Extents(Vec<Extent>);

impl Extents {
    /// Boxes around boxes grow without end under maps that turn. Convex hulls do not, since the
    /// hull of W(B) is the hull of the images of B's hull.
    pub fn new(
        system: &System,
        start: Vec<Point>,
        step: u32,
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let contraction = system.contraction();
        let (mut witness, mut hull, mut error) = (start[0], convex_hull(start), 0.0);
        // h(B, W(B)) is at most this, and each later step moves by `contraction` times less.
        let mut stride = system
            .maps()
            .iter()
            .flat_map(|map| hull.iter().map(|&corner| (map.apply(corner) - corner).norm()))
            .fold(0.0, f64::max);
        let (mut extents, mut work) = (Vec::new(), 0);
        loop {
            cancel.check()?;
            let (bounds, drift) =
                (Bounds::around(hull.iter().copied()), stride / (1.0 - contraction));
            let is_last = drift <= SETTLED * bounds.size().max() || work > MOST_WORK;
            let half = (bounds.size() / 2.0).add_scalar(error + if is_last { drift } else { 0.0 });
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
            let (thinner, lost) = thinned(convex_hull(images), slack, MOST_CORNERS);
            (hull, error, stride) = (thinner, error * contraction + lost, stride * contraction);
            witness = system.maps()[0].apply(witness);
        }
    }

    pub fn at(&self, step: u32) -> &Extent {
        &self.0[(step as usize).min(self.0.len() - 1)]
    }
}
