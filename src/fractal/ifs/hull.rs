//! How far each iterate Wⁿ(B) reaches, so that a piece can be judged before it is opened.

use super::{Affine, System};
use crate::base::{Cancel, Cancelled};
use crate::picture::{Bounds, Point};

/// A hull drops corners that add less than this share of its size, times (1 − contraction).
const SLACK: f64 = 1e-4;
/// Past this many corners a hull is thinned further, which bounds the cost of a step.
const MOST_CORNERS: usize = 200;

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
        let (center, half) = (map.apply(self.center), map.linear.abs() * self.half);
        Bounds { low: center - half, high: center + half }
    }
}

/// The extents of steps 0 to `step`.
///
/// Boxes around boxes grow without end under maps that turn. Convex hulls do not, since the hull
/// of W(B) is the hull of the images of B's hull.
pub fn extents(
    system: &System,
    start: &[Point],
    step: u32,
    cancel: &Cancel,
) -> Result<Vec<Extent>, Cancelled> {
    let contraction = system.contraction();
    let (mut hull, mut witness, mut error) = (start.to_vec(), start[0], 0.0);
    let mut extents = Vec::new();
    for _ in 0..=step {
        cancel.check()?;
        let bounds = Bounds::around(hull.iter().copied());
        extents.push(Extent {
            center: bounds.center(),
            half: (bounds.size() / 2.0).add_scalar(error),
            witness,
        });

        let images =
            system.maps().iter().flat_map(|map| hull.iter().map(|&corner| map.apply(corner)));
        let (thinner, lost) = thinned(
            convex_hull(images.collect()),
            SLACK * (1.0 - contraction) * bounds.size().max(),
        );
        (hull, error) = (thinner, error * contraction + lost);
        witness = system.maps()[0].apply(witness);
    }
    Ok(extents)
}

/// Andrew's monotone chain.
fn convex_hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let chain = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain: Vec<Point> = Vec::new();
        for &point in points {
            while matches!(chain[..], [.., a, b] if (b - a).perp(&(point - a)) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [chain(&mut points.iter()), chain(&mut points.iter().rev())].concat()
}

/// Drops corners that lie within `slack` of the last one kept, and says how far any was moved.
fn thinned(mut hull: Vec<Point>, mut slack: f64) -> (Vec<Point>, f64) {
    let mut lost = 0.0;
    loop {
        let mut furthest: f64 = 0.0;
        hull.dedup_by(|corner, kept| {
            let gap = (*corner - *kept).norm();
            furthest = if gap <= slack { furthest.max(gap) } else { furthest };
            gap <= slack
        });
        lost += furthest;
        if hull.len() <= MOST_CORNERS {
            return (hull, lost);
        }
        slack = (slack * 2.0).max(f64::MIN_POSITIVE);
    }
}
