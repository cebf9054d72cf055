//! Affine maps in arbitrary precision, which keep a piece's position accurate at any depth.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{Abs, Gcd};

use super::hull::Extent;
use super::{Affine, WrittenMap};
use crate::base::{FloatExp, Fraction};
use crate::picture::Point;

/// A position in units of 2^-bits.
pub type FixedPoint = [IBig; 2];

/// Rational numbers with a common denominator.
pub struct Ratios {
    numerators: Vec<IBig>,
    denominator: IBig,
}

impl Ratios {
    fn new(numbers: &[Fraction]) -> Self {
        let parts: Vec<(IBig, IBig)> = numbers.iter().map(Fraction::parts).collect();
        let denominator = parts.iter().fold(IBig::ONE, |common, (_, denominator)| {
            &common * denominator / (&common).gcd(denominator)
        });
        Self {
            numerators: parts
                .iter()
                .map(|(numerators, own)| numerators * (&denominator / own))
                .collect(),
            denominator,
        }
    }

    pub fn of_map(row: &WrittenMap) -> Self {
        Self::new(&row.numbers)
    }

    pub fn of_point(point: Point) -> Self {
        Self::new(&[point.x, point.y].map(Fraction::shortest))
    }

    /// The fixed point of a contracting map: (I − A)⁻¹t.
    pub fn fixed_point(&self) -> Self {
        let [a, b, c, d, e, f] = std::array::from_fn(|at| &self.numerators[at]);
        let (p, q) = (&self.denominator - a, &self.denominator - d);
        Self { numerators: vec![&q * e + b * f, c * e + &p * f], denominator: p * q - b * c }
    }
}

/// A composition of maps, followed by a shift that takes the view's centre to the origin.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Composition {
    /// By rows.
    linear: [FixedPoint; 2],
    offset: FixedPoint,
}

impl Composition {
    pub fn identity(center: FixedPoint, bits: usize) -> Self {
        let one = || IBig::ONE << bits;
        Self {
            linear: [[one(), IBig::ZERO], [IBig::ZERO, one()]],
            offset: center.map(|along| -along),
        }
    }

    /// The matrix times the vector whose components are at indices `x` and `y` of `ratios`.
    fn times(&self, ratios: &Ratios, [x, y]: [usize; 2]) -> FixedPoint {
        self.linear.each_ref().map(|[a, b]| {
            (a * &ratios.numerators[x] + b * &ratios.numerators[y]) / &ratios.denominator
        })
    }

    fn moved(&self, [x, y]: FixedPoint) -> FixedPoint {
        [x + &self.offset[0], y + &self.offset[1]]
    }

    pub fn after(&self, map: &Ratios) -> Self {
        let [a, c] = self.times(map, [0, 2]);
        let [b, d] = self.times(map, [1, 3]);
        Self { linear: [[a, b], [c, d]], offset: self.moved(self.times(map, [4, 5])) }
    }

    pub fn apply(&self, point: &Ratios) -> FixedPoint {
        self.moved(self.times(point, [0, 1]))
    }

    /// The map in `f64`, with its coefficients divided by `2^shift`.
    pub fn rounded(&self, shift: i32) -> Affine {
        let [[a, b], [c, d]] = &self.linear;
        let [e, f] = &self.offset;
        Affine::new([a, b, c, d, e, f].map(|units| FloatExp::from_big(units, -shift).to_f64()))
    }

    /// A separating-axis test: whether the extent's image misses the rectangle of `reach` around
    /// the origin. A piece may be 10³⁰ times as long as it is wide, so `f64` cannot tell.
    pub fn misses(&self, extent: &Extent, reach: &FixedPoint) -> bool {
        let [[a, b], [c, d]] = &self.linear;
        let [e, f] = &self.offset;
        let determinant = a * d - b * c;
        let sides = [(d * e - b * f, [d, b]), (a * f - c * e, [c, a])];
        sides.iter().enumerate().any(|(axis, (across, [x, y]))| {
            // The last term is for the rounding of the composition itself.
            let view =
                (*x).abs() * &reach[0] + (*y).abs() * &reach[1] + ((e.abs() + f.abs()) << 20);
            let unit = FloatExp::from_big(&(across.abs() + (&determinant).abs() + &view + 1), 0);
            let [across, determinant, view] = [across, &determinant, &view]
                .map(|big| (FloatExp::from_big(big, 0) / unit).to_f64());
            (across + determinant * extent.center[axis]).abs()
                > (determinant.abs() * extent.half[axis] + view) * 1.001 + 1e-12
        })
    }
}

/// The part of a point, a segment or a polygon that lies within `reach` of the origin, by
/// Sutherland and Hodgman's method.
pub fn clipped(mut corners: Vec<FixedPoint>, reach: &FixedPoint) -> Vec<FixedPoint> {
    for (axis, outside) in
        [(0, Ordering::Less), (0, Ordering::Greater), (1, Ordering::Less), (1, Ordering::Greater)]
    {
        let edge = &reach[axis] * outside as i8;
        let is_in = |corner: &FixedPoint| corner[axis].cmp(&edge) != outside;
        let mut kept = Vec::new();
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            kept.extend(is_in(from).then(|| from.clone()));
            if is_in(from) != is_in(to) {
                let part = &edge - &from[axis];
                let whole = &to[axis] - &from[axis];
                kept.push([0, 1].map(|at| &from[at] + (&to[at] - &from[at]) * &part / &whole));
            }
        }
        corners = kept;
    }
    corners
}
