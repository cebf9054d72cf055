//! The 3D camera and its projection. The subject lies in the unit ball around the origin.

use nalgebra::{Matrix3, Rotation3};

use super::{Frame, Point, Point3};

/// The tangent of half the field of view along the picture's shorter side.
const TAN_HALF_FOV: f64 = 0.3;
/// The distance of the near clipping plane, as a fraction of the camera's distance.
const NEAR_PLANE: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Projection {
    Perspective,
    Parallel,
}

/// A camera that orbits the origin and looks at it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// Degrees around the vertical axis, and above the horizon.
    pub yaw: f64,
    pub pitch: f64,
    pub distance: f64,
    pub projection: Projection,
}

/// A directional light that turns with the camera.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    /// Degrees to the right of the camera, and above the horizon.
    pub bearing: f64,
    pub elevation: f64,
}

impl Light {
    /// The unit vector towards the light, for a camera with no yaw or pitch.
    pub fn direction(self) -> Point3 {
        let (sin, cos) = self.bearing.to_radians().sin_cos();
        let (up, level) = self.elevation.to_radians().sin_cos();
        Point3::new(sin * level, up, cos * level)
    }
}

impl Camera {
    /// The rotation into camera space, whose axes are right, up and towards the camera.
    pub fn turn(self) -> Matrix3<f64> {
        let pitch = Rotation3::from_axis_angle(&Point3::x_axis(), self.pitch.to_radians());
        (pitch * Rotation3::from_axis_angle(&Point3::y_axis(), -self.yaw.to_radians())).into()
    }

    pub fn projector(self, frame: Frame) -> Projector {
        self.wide_projector(frame, 1.0)
    }

    /// The projector for a subject that is `aspect` times as wide as it is high.
    pub fn wide_projector(self, frame: Frame, aspect: f64) -> Projector {
        let focal_length = frame.room().y.min(frame.room().x / aspect) / 2.0 / TAN_HALF_FOV;
        Projector {
            distance: self.distance,
            projection: self.projection,
            focal_length: Point::new(focal_length, -focal_length / frame.aspect),
            middle: frame.middle(),
        }
    }
}

/// Projects points in camera space onto a frame's pixels.
#[derive(Clone, Copy, Debug)]
pub struct Projector {
    distance: f64,
    projection: Projection,
    /// The focal length in pixels, along x and y.
    focal_length: Point,
    middle: Point,
}

impl Projector {
    /// The z of the near clipping plane. Nothing with a greater z is drawn.
    pub fn front(&self) -> f64 {
        match self.projection {
            Projection::Perspective => self.distance * (1.0 - NEAR_PLANE),
            Projection::Parallel => f64::INFINITY,
        }
    }

    /// The divisor of the projection at depth `z`: the apparent distance from the camera.
    fn divisor(&self, z: f64) -> f64 {
        match self.projection {
            Projection::Perspective => self.distance - z,
            Projection::Parallel => self.distance,
        }
    }

    /// The pixel coordinates of a point behind the near plane.
    pub fn position(&self, point: Point3) -> Point {
        self.middle + point.xy().component_mul(&self.focal_length) / self.divisor(point.z)
    }

    /// The size in pixel widths of a unit length at depth `z`.
    pub fn scale(&self, z: f64) -> f64 {
        self.focal_length.x / self.divisor(z)
    }

    /// The depth-buffer value for `z`. It grows towards the camera, and is linear in screen space
    /// across a flat face.
    pub fn nearness(&self, z: f64) -> f64 {
        match self.projection {
            Projection::Perspective => self.distance * z / (self.distance - z),
            Projection::Parallel => z,
        }
    }

    /// Unprojects pixel coordinates and a `nearness` to a point in camera space.
    pub fn point(&self, position: Point, nearness: f64) -> Point3 {
        let z = match self.projection {
            Projection::Perspective => self.distance * nearness / (self.distance + nearness),
            Projection::Parallel => nearness,
        };
        ((position - self.middle).component_div(&self.focal_length) * self.divisor(z)).push(z)
    }

    /// The direction from a point to the camera, not normalised.
    pub fn gaze(&self, point: Point3) -> Point3 {
        match self.projection {
            Projection::Perspective => Point3::z() * self.distance - point,
            Projection::Parallel => Point3::z(),
        }
    }

    /// The view ray through a pixel position: its point nearest the origin, and the unit vector
    /// towards the camera.
    pub fn ray(&self, position: Point) -> (Point3, Point3) {
        let point = self.point(position, 0.0);
        let gaze = self.gaze(point).normalize();
        (point - gaze * point.dot(&gaze), gaze)
    }

    /// A sort key that grows with a point's distance from the camera.
    pub fn remoteness(&self, point: Point3) -> f64 {
        match self.projection {
            Projection::Perspective => self.gaze(point).norm_squared(),
            Projection::Parallel => -point.z,
        }
    }

    /// Two corners of a screen rectangle that bounds the part of a ball behind the near plane.
    pub fn around(&self, center: Point3, radius: f64) -> [Point; 2] {
        let depths = [center.z - radius, (center.z + radius).min(self.front())];
        let reach = Point::new(radius, -radius);
        let at = |corner: Point| depths.map(|z| self.position(corner.push(z)));
        let [a, b] = at(center.xy() - reach);
        let [c, d] = at(center.xy() + reach);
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
        let projector = camera.projector(Frame::square(60, 60));
        let point = Point3::new(0.2, 0.4, 2.0);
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
