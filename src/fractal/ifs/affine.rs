//! Affine maps in two or three dimensions.

use nalgebra::{Matrix2, Matrix3, SMatrix};

use crate::picture::{Bounds, Frame, Orientation, Point, Vector, View};

/// A map is a similarity if its singular values differ by at most this fraction of the larger. The
/// tolerance allows for coefficients typed with four digits.
const SIMILAR: f64 = 1e-3;

/// x ↦ linear·x + offset, in two dimensions or three.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Affine<const D: usize = 2> {
    pub linear: SMatrix<f64, D, D>,
    pub offset: Vector<D>,
}

impl Affine {
    /// The same as `apply`, in a form that is quick without optimisation too.
    #[inline]
    pub fn image(&self, point: Vector<2>) -> Vector<2> {
        let Self { linear, offset } = self;
        Vector::<2>::new(
            linear.m11 * point.x + linear.m12 * point.y + offset.x,
            linear.m21 * point.x + linear.m22 * point.y + offset.y,
        )
    }

    /// x′ = ax + by + e, y′ = cx + dy + f.
    pub const fn new([a, b, c, d, e, f]: [f64; 6]) -> Self {
        Self { linear: Matrix2::new(a, b, c, d), offset: Point::new(e, f) }
    }

    /// From `r s θ φ e f`: the scales of x and of y, and the degrees by which each axis turns.
    pub fn from_polar([r, s, theta, phi, e, f]: [f64; 6]) -> Self {
        let [(sin_theta, cos_theta), (sin_phi, cos_phi)] =
            [theta, phi].map(|degrees| degrees.to_radians().sin_cos());
        Self::new([r * cos_theta, -s * sin_phi, r * sin_theta, s * cos_phi, e, f])
    }

    pub fn to_polar(self) -> [f64; 6] {
        let m = self.linear;
        let t = self.offset;
        let theta = m.m21.atan2(m.m11);
        let phi = (0.0 - m.m12).atan2(m.m22);
        [m.m11.hypot(m.m21), m.m12.hypot(m.m22), theta.to_degrees(), phi.to_degrees(), t.x, t.y]
    }

    /// The map from the plane to a view's pixel coordinates.
    pub fn to_pixels(view: &View, frame: Frame) -> Self {
        let window = view.window(frame);
        if view.orientation == Orientation::default() {
            return Self {
                linear: Matrix2::from_diagonal(&window.step.map(f64::recip)),
                offset: window.to_pixels(Point::zeros()),
            };
        }
        let linear = Matrix2::from_diagonal(&window.step.abs().map(f64::recip))
            * view.orientation.inverse_axes();
        Self { linear, offset: frame.middle() - linear * view.center.to_point() }
    }

    pub fn inverse(&self) -> Option<Self> {
        let linear = self.linear.try_inverse()?;
        Some(Self { linear, offset: -linear * self.offset })
    }

    /// The same map in other coordinates, which `change` leads to.
    pub fn conjugated(&self, change: &Self) -> Self {
        change.inverse().map_or(*self, |back| change.after(self).after(&back))
    }
}

impl<const D: usize> Affine<D> {
    /// The number of coefficients: the matrix by rows, then the offset.
    pub const NUMBERS: usize = D * D + D;

    pub fn from_numbers(numbers: &[f64]) -> Self {
        Self {
            linear: SMatrix::from_fn(|row, column| numbers[row * D + column]),
            offset: Vector::from_fn(|row, _| numbers[D * D + row]),
        }
    }

    pub fn numbers(&self) -> Vec<f64> {
        self.linear.transpose().iter().chain(&self.offset).copied().collect()
    }

    /// The map with this linear part and with `center` as its fixed point.
    pub fn about(center: Vector<D>, linear: SMatrix<f64, D, D>) -> Self {
        Self { linear, offset: center - linear * center }
    }

    /// The map from the unit square or cube onto a box.
    pub fn onto(bounds: Bounds<D>) -> Self {
        Self { linear: SMatrix::from_diagonal(&bounds.size()), offset: bounds.low }
    }

    pub fn apply(&self, point: Vector<D>) -> Vector<D> {
        self.linear * point + self.offset
    }

    /// `inner` first, then this map.
    pub fn after(&self, inner: &Self) -> Self {
        Self { linear: self.linear * inner.linear, offset: self.apply(inner.offset) }
    }

    /// The largest and the smallest factor by which a length changes: the singular values.
    pub fn stretches(&self) -> (f64, f64) {
        if D == 3 {
            let values = to_3d(&self.linear).singular_values();
            return (values.max(), values.min());
        }
        let [a, b, c, d] = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|at| self.linear[at]);
        let turning = (a + d).hypot(c - b);
        let mirroring = (a - d).hypot(c + b);
        (f64::midpoint(turning, mirroring), (turning - mirroring).abs() / 2.0)
    }

    /// The Lipschitz constant: the largest factor by which a length changes.
    pub fn contraction(&self) -> f64 {
        self.stretches().0
    }

    pub fn contracts(&self) -> bool {
        // The margin catches a pure rotation, whose factor may round to just under 1.
        self.contraction() <= 1.0 - 1e-9
    }

    pub fn determinant(&self) -> f64 {
        to_3d(&self.linear).determinant()
    }

    pub fn is_similarity(&self) -> bool {
        let (most, least) = self.stretches();
        most > 0.0 && most - least <= SIMILAR * most
    }

    /// `None` if there is no unique fixed point.
    pub fn fixed_point(&self) -> Option<Vector<D>> {
        let moved = to_3d(&(SMatrix::identity() - self.linear));
        let inverse = moved.try_inverse().filter(|inverse| inverse.amax() < 1e12)?;
        Some(inverse.fixed_view::<D, D>(0, 0) * self.offset)
    }
}

/// Embeds a 2×2 matrix in a 3×3 one that leaves z unchanged.
fn to_3d<const D: usize>(matrix: &SMatrix<f64, D, D>) -> Matrix3<f64> {
    Matrix3::from_fn(|row, column| *matrix.get((row, column)).unwrap_or(&f64::from(row == column)))
}
