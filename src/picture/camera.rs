//! From space to the picture. The subject lies in a ball of radius 1 about the origin.

use nalgebra::{Matrix3, Rotation3};

use super::{Frame, Point, Point3};

/// The tangent of half the angle that the picture's shorter side takes up.
const OPENING: f64 = 0.3;
/// What is nearer than this share of the camera's distance is cut away.
const NEAREST: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Projection {
    Perspective,
    Parallel,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// Degrees round the vertical axis, and above the level.
    pub yaw: f64,
    pub pitch: f64,
    pub distance: f64,
    pub projection: Projection,
}

/// A lamp that goes where the camera goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    /// Degrees to the right of the camera, and above the level.
    pub bearing: f64,
    pub elevation: f64,
}

impl Light {
    /// Towards the lamp, for a camera that has not turned.
    pub fn direction(self) -> Point3 {
        let (sin, cos) = self.bearing.to_radians().sin_cos();
        let (up, level) = self.elevation.to_radians().sin_cos();
        Point3::new(sin * level, up, cos * level)
    }
}

impl Camera {
    /// From space to the camera's own axes: right, up and towards it.
    pub fn turn(self) -> Matrix3<f64> {
        let pitch = Rotation3::from_axis_angle(&Point3::x_axis(), self.pitch.to_radians());
        (pitch * Rotation3::from_axis_angle(&Point3::y_axis(), -self.yaw.to_radians())).into()
    }

    pub fn projector(self, frame: Frame) -> Projector {
        let focus = frame.shorter_side() / 2.0 / OPENING;
        Projector {
            distance: self.distance,
            projection: self.projection,
            focus: Point::new(focus, -focus / frame.aspect),
            middle: frame.middle(),
        }
    }
}

/// A camera with its frame. It takes points in the camera's own axes.
#[derive(Clone, Copy, Debug)]
pub struct Projector {
    distance: f64,
    projection: Projection,
    /// Pixels for a slope of 1, right and up.
    focus: Point,
    middle: Point,
}

impl Projector {
    /// The z past which nothing is drawn.
    pub fn front(&self) -> f64 {
        match self.projection {
            Projection::Perspective => self.distance * (1.0 - NEAREST),
            Projection::Parallel => f64::INFINITY,
        }
    }

    /// How far away a z looks.
    fn away(&self, z: f64) -> f64 {
        match self.projection {
            Projection::Perspective => self.distance - z,
            Projection::Parallel => self.distance,
        }
    }

    /// The position among the pixels of a point behind `front`.
    pub fn position(&self, point: Point3) -> Point {
        self.middle + point.xy().component_mul(&self.focus) / self.away(point.z)
    }

    /// The pixel widths that a length of 1 takes up at a z.
    pub fn scale(&self, z: f64) -> f64 {
        self.focus.x / self.away(z)
    }

    /// Grows towards the camera, and changes evenly across the picture of a flat face.
    pub fn nearness(&self, z: f64) -> f64 {
        match self.projection {
            Projection::Perspective => self.distance * z / (self.distance - z),
            Projection::Parallel => z,
        }
    }

    /// The point that shows at a position with a nearness.
    pub fn point(&self, position: Point, nearness: f64) -> Point3 {
        let z = match self.projection {
            Projection::Perspective => self.distance * nearness / (self.distance + nearness),
            Projection::Parallel => nearness,
        };
        ((position - self.middle).component_div(&self.focus) * self.away(z)).push(z)
    }

    /// From a point to the camera, at any length.
    pub fn gaze(&self, point: Point3) -> Point3 {
        match self.projection {
            Projection::Perspective => Point3::z() * self.distance - point,
            Projection::Parallel => Point3::z(),
        }
    }

    /// The line of sight through a position: its point nearest the origin, and the way to the camera.
    pub fn ray(&self, position: Point) -> (Point3, Point3) {
        let point = self.point(position, 0.0);
        let gaze = self.gaze(point).normalize();
        (point - gaze * point.dot(&gaze), gaze)
    }

    /// Orders points from the camera outwards.
    pub fn remoteness(&self, point: Point3) -> f64 {
        match self.projection {
            Projection::Perspective => self.gaze(point).norm_squared(),
            Projection::Parallel => -point.z,
        }
    }

    /// Two corners of a rectangle that holds the picture of a ball, as far as that lies behind `front`.
    pub fn around(&self, center: Point3, radius: f64) -> [Point; 2] {
        let depths = [center.z - radius, (center.z + radius).min(self.front())];
        let reach = Point::new(radius, -radius);
        let at = |corner: Point| depths.map(|z| self.position(corner.push(z)));
        let ([a, b], [c, d]) = (at(center.xy() - reach), at(center.xy() + reach));
        [a.inf(&b), c.sup(&d)]
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn a_camera_to_the_right_and_above_sees_those_sides() {
        let camera =
            Camera { yaw: 90.0, pitch: 0.0, distance: 4.0, projection: Projection::Perspective };
        assert_abs_diff_eq!(camera.turn() * Point3::x(), Point3::z(), epsilon = 1e-12);
        assert_abs_diff_eq!(
            Camera { pitch: 90.0, ..camera }.turn() * Point3::y(),
            Point3::z(),
            epsilon = 1e-12
        );

        // Half as far away is twice as large.
        let (projector, point) =
            (camera.projector(Frame::square(60, 60)), Point3::new(0.2, 0.4, 2.0));
        assert_abs_diff_eq!(
            projector.position(Point3::new(0.2, 0.4, 0.0)),
            Point::new(35.0, 20.0),
            epsilon = 1e-9
        );
        assert_abs_diff_eq!(projector.position(point), Point::new(40.0, 10.0), epsilon = 1e-9);
        assert_abs_diff_eq!(
            projector.point(projector.position(point), projector.nearness(2.0)),
            point,
            epsilon = 1e-9
        );
    }
}
