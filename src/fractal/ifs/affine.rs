//! One map of the plane.

use nalgebra::Matrix2;

use crate::picture::{Point, Window};

/// Two singular values this close, as a share of the larger, make a similarity. It forgives
/// coefficients that were typed with four digits.
const SIMILAR: f64 = 1e-3;

/// x ↦ linear·x + offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Affine {
    pub linear: Matrix2<f64>,
    pub offset: Point,
}

impl Affine {
    /// x′ = ax + by + e, y′ = cx + dy + f.
    pub const fn new([a, b, c, d, e, f]: [f64; 6]) -> Self {
        Self { linear: Matrix2::new(a, b, c, d), offset: Point::new(e, f) }
    }

    /// From the plane to positions among a window's pixels.
    pub fn to_pixels(window: Window) -> Self {
        let linear = Matrix2::from_diagonal(&window.step.map(f64::recip));
        Self { linear, offset: window.to_pixels(Point::zeros()) }
    }

    pub fn coefficients(&self) -> [f64; 6] {
        let (m, t) = (&self.linear, &self.offset);
        [m.m11, m.m12, m.m21, m.m22, t.x, t.y]
    }

    pub fn apply(&self, point: Point) -> Point {
        self.linear * point + self.offset
    }

    /// `inner` first, then this map.
    pub fn after(&self, inner: &Self) -> Self {
        Self { linear: self.linear * inner.linear, offset: self.apply(inner.offset) }
    }

    /// The largest and the smallest factor by which a length changes: the singular values.
    pub fn stretches(&self) -> (f64, f64) {
        let [a, b, c, d, ..] = self.coefficients();
        let (turning, mirroring) = ((a + d).hypot(c - b), (a - d).hypot(c + b));
        (f64::midpoint(turning, mirroring), (turning - mirroring).abs() / 2.0)
    }

    pub fn contraction(&self) -> f64 {
        self.stretches().0
    }

    pub fn is_similarity(&self) -> bool {
        let (most, least) = self.stretches();
        most > 0.0 && most - least <= SIMILAR * most
    }

    /// `None` where there is no single one.
    pub fn fixed_point(&self) -> Option<Point> {
        Some((Matrix2::identity() - self.linear).try_inverse()? * self.offset)
    }
}
