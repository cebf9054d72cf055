//! Bounding boxes and convex hulls.

use super::{Point, Vector};

/// An axis-aligned bounding box in `D` dimensions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds<const D: usize = 2> {
    pub low: Vector<D>,
    pub high: Vector<D>,
}

impl<const D: usize> Bounds<D> {
    /// The smallest box that contains the points, of which there must be at least one.
    pub fn around(points: impl IntoIterator<Item = Vector<D>>) -> Self {
        let empty = Self { low: Vector::repeat(f64::MAX), high: Vector::repeat(f64::MIN) };
        points.into_iter().fold(empty, |bounds, point| Self {
            low: bounds.low.inf(&point),
            high: bounds.high.sup(&point),
        })
    }

    /// The box with this centre and these half-extents.
    pub fn about(center: Vector<D>, half: Vector<D>) -> Self {
        Self { low: center - half, high: center + half }
    }

    pub fn joined(self, other: Self) -> Self {
        Self { low: self.low.inf(&other.low), high: self.high.sup(&other.high) }
    }

    pub fn center(self) -> Vector<D> {
        (self.low + self.high) / 2.0
    }

    pub fn size(self) -> Vector<D> {
        self.high - self.low
    }

    /// The point at these fractions of the way from the low corner to the high one.
    pub fn at(self, fractions: Vector<D>) -> Vector<D> {
        self.low + fractions.component_mul(&self.size())
    }

    /// Bit i of a corner's index says whether it is high along axis i.
    pub fn corners(self) -> impl Iterator<Item = Vector<D>> {
        (0..1 << D).map(move |index| {
            Vector::from_fn(
                |axis, _| if index >> axis & 1 == 0 { self.low[axis] } else { self.high[axis] },
            )
        })
    }
}

/// The convex hull, by Andrew's monotone chain.
pub fn convex_hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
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

/// Simplifies a hull: drops vertices within `slack` of the last one kept, and doubles `slack` until
/// at most `most` are left. Also returns a bound on how far any vertex moved.
pub fn thinned(mut hull: Vec<Point>, mut slack: f64, most: usize) -> (Vec<Point>, f64) {
    let mut error = 0.0;
    loop {
        let mut furthest: f64 = 0.0;
        hull.dedup_by(|corner, kept| {
            let gap = (*corner - *kept).norm();
            furthest = if gap <= slack { furthest.max(gap) } else { furthest };
            gap <= slack
        });
        error += furthest;
        if hull.len() <= most || slack.is_infinite() {
            return (hull, error);
        }
        slack = (slack * 2.0).max(f64::MIN_POSITIVE);
    }
}
