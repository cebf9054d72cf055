//! How a view is turned, mirrored and stretched. Together they make every linear map that keeps
//! areas.

use nalgebra::Matrix2;

use super::Point;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orientation {
    /// The direction in the plane that points right, anticlockwise from the x axis.
    pub degrees: f64,
    pub is_mirrored: bool,
    /// A circle in the plane is drawn this many times as long as it is wide.
    pub stretch: f64,
    /// The direction of that length on the screen, anticlockwise from the right.
    pub stretch_degrees: f64,
}

impl Default for Orientation {
    fn default() -> Self {
        Self { degrees: 0.0, is_mirrored: false, stretch: 1.0, stretch_degrees: 0.0 }
    }
}

/// Quarter turns are exact, so that they keep coordinates short.
pub fn rotation(degrees: f64) -> Matrix2<f64> {
    let exact = |part: f64| if part.abs() < 1e-15 { 0.0 } else { part };
    let (sin, cos) = degrees.to_radians().sin_cos();
    Matrix2::new(cos, -sin, sin, cos).map(exact)
}

/// Lengthens by `factor` in a direction, and shortens by as much across it.
pub fn squeeze(factor: f64, degrees: f64) -> Matrix2<f64> {
    if factor.ln() == 0.0 {
        return Matrix2::identity();
    }
    rotation(degrees) * Matrix2::new(factor, 0.0, 0.0, factor.recip()) * rotation(-degrees)
}

/// Negates y, or does nothing.
pub fn reflection(is_mirrored: bool) -> Matrix2<f64> {
    Matrix2::new(1.0, 0.0, 0.0, if is_mirrored { -1.0 } else { 1.0 })
}

/// The direction in which a matrix lengthens least, in degrees, and its greatest lengthening over
/// that.
fn principal_axis(matrix: Matrix2<f64>) -> (f64, f64) {
    // As a map of complex numbers it is a·z + b·z̄.
    let a = Point::new(matrix.m11 + matrix.m22, matrix.m21 - matrix.m12);
    let b = Point::new(matrix.m11 - matrix.m22, matrix.m21 + matrix.m12);
    let longest = (b.y.atan2(b.x) - a.y.atan2(a.x)).to_degrees() / 2.0;
    let degrees = 90.0 - (-longest).rem_euclid(180.0);
    (degrees, (a.norm() + b.norm()) / (a.norm() - b.norm()).abs())
}

fn rounded(number: f64, places: i32) -> f64 {
    format!("{number:.*}", places.max(0) as usize).parse().unwrap_or(number) + 0.0
}

impl Orientation {
    /// `f64` can place the pixels of a view that is stretched this far.
    pub const MOST_STRETCH: f64 = 1e12;

    /// The orientation whose screen's right and up point along the columns, whatever their scale.
    pub fn along(columns: Matrix2<f64>) -> Self {
        let is_mirrored = columns.determinant() < 0.0;
        let turned = columns * reflection(is_mirrored);
        let degrees = (turned.m21 - turned.m12).atan2(turned.m11 + turned.m22).to_degrees();
        let (stretch_degrees, stretch) = principal_axis(columns);
        Self { degrees, is_mirrored, stretch, stretch_degrees }
    }

    /// The same, with only the digits that show. A stretch up to `negligible` becomes none.
    pub fn rounded(self, negligible: f64) -> Self {
        if self.stretch <= negligible {
            return Self {
                degrees: rounded(self.degrees, 4),
                stretch: 1.0,
                stretch_degrees: 0.0,
                ..self
            };
        }
        let digits = self.stretch.log10() as i32;
        Self {
            degrees: rounded(self.degrees, 4 + digits),
            stretch: rounded(self.stretch, 5 - digits),
            stretch_degrees: rounded(self.stretch_degrees, 4 + digits),
            ..self
        }
    }

    /// A matrix whose columns are the screen's right and up, as steps in the plane.
    pub fn right_and_up(self) -> Matrix2<f64> {
        rotation(self.degrees)
            * reflection(self.is_mirrored)
            * squeeze(self.stretch.sqrt().recip(), self.stretch_degrees)
    }

    /// The same for right and down.
    pub fn axes(self) -> Matrix2<f64> {
        self.right_and_up() * reflection(true)
    }

    pub fn inverse_axes(self) -> Matrix2<f64> {
        let axes = self.axes();
        Matrix2::new(axes.m22, -axes.m12, -axes.m21, axes.m11)
            * if self.is_mirrored { 1.0 } else { -1.0 }
    }

    /// The longest step in the plane that a unit step on the screen makes. The shortest is its
    /// reciprocal.
    pub fn longest_step(self) -> f64 {
        self.stretch.max(self.stretch.recip()).sqrt()
    }

    /// The stretch that undoes `distortion`, a map from the plane, with the rotation kept.
    pub fn undoing(self, distortion: Matrix2<f64>) -> Self {
        let (degrees, stretch) =
            principal_axis(distortion * rotation(self.degrees) * reflection(self.is_mirrored));
        let stretch_degrees = degrees - 90f64.copysign(degrees);
        Self { stretch: stretch.min(Self::MOST_STRETCH), stretch_degrees, ..self }
    }

    /// The orientation at `fraction` of the way to `goal`, in its rotation and in its stretch.
    pub fn turned_towards(self, goal: Self, fraction: f64) -> Self {
        let turn = (goal.degrees - self.degrees + 180.0).rem_euclid(360.0) - 180.0;
        if turn == 0.0 {
            return self.towards(goal, fraction.min(1.0));
        }
        // A stretch belongs to the place, so it turns with the picture.
        let left = turn * (1.0 - fraction);
        let on_screen = if goal.is_mirrored { -left } else { left };
        Self {
            degrees: goal.degrees - left,
            stretch_degrees: goal.stretch_degrees + on_screen,
            ..goal
        }
    }

    /// `goal`, with only `fraction` of the way from this stretch to its own.
    pub fn towards(self, goal: Self, fraction: f64) -> Self {
        let own = Self { degrees: goal.degrees, is_mirrored: goal.is_mirrored, ..self };
        if own == goal {
            return goal;
        }
        let change = Self::along(own.inverse_axes() * goal.axes());
        let part = squeeze(change.stretch.powf(-fraction / 2.0), change.stretch_degrees);
        let (stretch_degrees, stretch) = principal_axis(
            own.axes() * rotation(change.degrees * fraction) * part * reflection(true),
        );
        Self { stretch, stretch_degrees, ..goal }.rounded(1.0)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn any_map_that_keeps_areas_is_an_orientation() {
        for entries in [
            [1.0, 0.4, 0.0, 1.0],
            [2.0, 3.0, 1.0, 1.0],
            [0.0, -4.0, 0.25, 0.0],
            [-0.6, 0.8, 0.8, 0.6],
        ] {
            let columns = Matrix2::from_row_slice(&entries);
            let orientation = Orientation::along(columns);
            assert_abs_diff_eq!(
                (orientation.right_and_up() - columns).norm(),
                0.0,
                epsilon = 1e-12
            );
            let product = orientation.inverse_axes() * orientation.axes();
            assert_abs_diff_eq!((product - Matrix2::identity()).norm(), 0.0, epsilon = 1e-12);
        }
    }

    #[test]
    fn a_stretch_draws_the_plane_longer_in_its_direction() {
        let wide = Orientation { stretch: 4.0, ..Orientation::default() };
        assert_eq!(wide.right_and_up(), Matrix2::new(0.5, 0.0, 0.0, 2.0));
    }

    #[test]
    fn undoing_a_distortion_makes_circles_round() {
        let distortion = Matrix2::new(3.0, 100.0, 1.0, 35.0);
        let turned = Orientation { degrees: 30.0, is_mirrored: true, ..Orientation::default() };
        let goal = turned.undoing(distortion);
        for orientation in [goal, Orientation { stretch: 3.0, ..turned }.towards(goal, 1.0)] {
            let left = Orientation::along(distortion * orientation.axes());
            assert_abs_diff_eq!(left.stretch, 1.0, epsilon = 1e-3);
        }
        assert_abs_diff_eq!(turned.towards(goal, 0.5).stretch, goal.stretch.sqrt(), epsilon = 1e-3);
    }
}
