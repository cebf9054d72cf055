//! Which part of the plane a picture shows.

use nalgebra::Matrix2;

use super::{Frame, Offset, Orientation, Point};
use crate::base::{Decimal, FloatExp};

/// A pan rounds the pixel size to this many significant digits, which keeps coordinates short.
const PAN_DIGITS: u32 = 8;
/// Two views share their pixels if they are this close to a whole number of pixels apart.
const SAME_PIXEL: f64 = 1e-4;
/// However long a zoom is, its target is centred after this many powers of ten.
const CENTERED_AFTER: f64 = 1.5;

/// A point of the plane, known exactly.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ExactPoint {
    pub x: Decimal,
    pub y: Decimal,
}

impl ExactPoint {
    pub fn to_point(&self) -> Point {
        Point::new(self.x.to_f64(), self.y.to_f64())
    }

    pub fn snapped(&self, step: &Decimal) -> Self {
        Self { x: self.x.snapped(step), y: self.y.snapped(step) }
    }
}

/// A viewport on the plane, at any zoom depth.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    pub center: ExactPoint,
    /// Half of the picture's shorter side.
    pub radius: FloatExp,
    pub orientation: Orientation,
}

impl View {
    pub fn upright(center: ExactPoint, radius: FloatExp) -> Self {
        Self { center, radius, orientation: Orientation::default() }
    }

    /// The width of one pixel.
    pub fn pitch(&self, frame: Frame) -> FloatExp {
        self.radius * 2.0 / frame.shorter_side().into()
    }

    /// Maps pixel coordinates to the offset from the centre in the plane, in pixel widths.
    pub fn offsets(&self, frame: Frame) -> impl Fn(Point) -> Point + Copy + use<> {
        let steps = self.steps(frame);
        let middle = frame.middle();
        move |position| steps * (position - middle)
    }

    /// The inverse of `offsets`.
    pub fn position(&self, offset: Point, frame: Frame) -> Point {
        frame.middle()
            + (self.orientation.inverse_axes() * offset)
                .component_div(&Point::new(1.0, frame.aspect))
    }

    /// A matrix whose columns are one pixel right and one down, in the plane, in pixel widths.
    fn steps(&self, frame: Frame) -> Matrix2<f64> {
        self.orientation.axes() * Matrix2::new(1.0, 0.0, 0.0, frame.aspect)
    }

    /// Pans by whole pixels. The opposite offset leads back to exactly this view.
    pub fn panned(&self, by: Offset, frame: Frame) -> Self {
        let pitch = self.pitch(frame);
        let steps = self.steps(frame);
        let along = |from: &Decimal, row: usize| {
            let step = |column: usize| {
                Decimal::from_float_exp(pitch * steps[(row, column)], self.pan_digits())
            };
            &(from + &(&step(0) * by.x)) + &(&step(1) * by.y)
        };
        Self {
            center: ExactPoint { x: along(&self.center.x, 0), y: along(&self.center.y, 1) },
            ..*self
        }
    }

    /// Pans by a fractional number of pixels, and rounds the centre to the digits that it needs.
    pub fn moved(&self, by: Point, frame: Frame) -> Self {
        let pitch = self.pitch(frame);
        let offset = self.steps(frame) * by;
        let along = |from: &Decimal, offset: f64| {
            from + &Decimal::from_float_exp(pitch * offset, self.pan_digits())
        };
        let center =
            ExactPoint { x: along(&self.center.x, offset.x), y: along(&self.center.y, offset.y) };
        let finest = pitch * self.orientation.longest_step().recip();
        Self { center: center.snapped(&Decimal::new(1, finest.log10() as i32 - 3)), ..*self }
    }

    fn pan_digits(&self) -> u32 {
        (PAN_DIGITS + (2.0 * self.orientation.longest_step().log10()) as u32).min(17)
    }

    /// Interpolates by `fraction` towards `goal`, at a constant zoom rate. The centre arrives first.
    pub fn towards(&self, goal: &Self, fraction: f64) -> Self {
        if fraction >= 1.0 {
            return goal.clone();
        }
        let radius = FloatExp::from_log10(
            self.radius.log10() + fraction * (goal.radius / self.radius).log10(),
        )
        .rounded(4);
        let zoomed = (self.radius / radius).log10() / CENTERED_AFTER;
        let left = radius / self.radius * (1.0 - zoomed.max(4.0 * fraction)).max(0.0);
        let along = |from: &Decimal, to: &Decimal| {
            to + &Decimal::from_float_exp((from - to).to_float_exp() * left, self.pan_digits() - 4)
        };
        let center = ExactPoint {
            x: along(&self.center.x, &goal.center.x),
            y: along(&self.center.y, &goal.center.y),
        };
        Self { center, radius, orientation: self.orientation.towards(goal.orientation, fraction) }
    }

    /// The view at `fraction` of one even zoom, pan and turn to `goal`, which is near. The zoom has a
    /// fixed point, so a goal within this view is never left. A fraction over 1 goes past the goal.
    pub fn evenly_towards(&self, goal: &Self, fraction: f64, frame: Frame) -> Self {
        let zoom = (goal.radius / self.radius).to_f64();
        let zoomed = zoom.powf(fraction);
        let is_zoom = (zoom - 1.0).abs() > 1e-6;
        let way = if is_zoom { (zoomed - 1.0) / (zoom - 1.0) } else { fraction };
        let moved = self.moved(goal.pixels_from(self, frame) * way, frame);
        View {
            center: if self.center == goal.center { goal.center.clone() } else { moved.center },
            radius: if is_zoom { (self.radius * zoomed).rounded(6) } else { goal.radius },
            orientation: self.orientation.turned_towards(goal.orientation, fraction),
        }
    }

    /// Where this view's centre lies from the other's, in the other's pixels, right and down.
    pub fn pixels_from(&self, other: &Self, frame: Frame) -> Point {
        let along = |to: &Decimal, from: &Decimal| {
            ((to - from).to_float_exp() / other.pitch(frame)).to_f64().clamp(-1e300, 1e300)
        };
        let offset = Point::new(
            along(&self.center.x, &other.center.x),
            along(&self.center.y, &other.center.y),
        );
        other.position(offset, frame) - frame.middle()
    }

    /// The offset from the other view to this one, if they differ only by a whole-pixel pan.
    pub fn pan_from(&self, other: &Self, frame: Frame) -> Option<Offset> {
        let moved = self.pixels_from(other, frame);
        let whole = moved.map(f64::round);
        let is_pan = (self.radius, self.orientation) == (other.radius, other.orientation)
            && (moved - whole).amax() < SAME_PIXEL
            && whole.amax() < f64::from(1 << 20);
        is_pan.then_some(Offset { x: whole.x as i32, y: whole.y as i32 })
    }

    /// The view in `f64`. It ignores the orientation, so the view must be upright.
    pub fn window(&self, frame: Frame) -> Window {
        let pitch = self.pitch(frame).to_f64();
        Window {
            center: self.center.to_point(),
            step: Point::new(pitch, -pitch * frame.aspect),
            middle: frame.middle(),
        }
    }
}

/// A view in `f64`: the map between the plane and a frame's pixel coordinates, where pixel (i, j)
/// spans from (i, j) to (i + 1, j + 1).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    center: Point,
    /// What one pixel to the right and one down add to x and to y.
    pub step: Point,
    /// The position of the centre.
    middle: Point,
}

impl Window {
    pub fn to_plane(self, position: Point) -> Point {
        self.center + (position - self.middle).component_mul(&self.step)
    }

    pub fn to_pixels(self, point: Point) -> Point {
        (point - self.center).component_div(&self.step) + self.middle
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pan_is_recognised_and_undone_far_below_f64() {
        let frame = Frame { aspect: 1.07, ..Frame::square(200, 98) };
        let center = ExactPoint { x: Decimal::new(-75, -2), y: Decimal::new(1, -1) };
        let view = View {
            center,
            radius: FloatExp::new(1.3, -5000),
            orientation: Orientation {
                degrees: 33.0,
                is_mirrored: true,
                stretch: 1e6,
                stretch_degrees: 20.0,
            },
        };
        let moved = view.panned(Offset { x: 17, y: -6 }, frame);
        assert_eq!(moved.pan_from(&view, frame), Some(Offset { x: 17, y: -6 }));
        assert_eq!(moved.panned(Offset { x: -17, y: 6 }, frame), view);
    }

    #[test]
    fn the_radius_is_half_the_side_that_looks_shorter() {
        let view = View::upright(ExactPoint::default(), 1.0.into());
        let window = view.window(Frame { aspect: 2.0, ..Frame::square(80, 20) });
        assert_eq!(window.to_plane(Point::zeros()), Point::new(-2.0, 1.0));
        assert_eq!(window.to_pixels(Point::new(1.0, -1.0)), Point::new(60.0, 20.0));
    }

    #[test]
    fn a_long_zoom_has_its_goal_in_the_middle_early() {
        let whole = View::upright(ExactPoint::default(), 1.0.into());
        let goal = View::upright(
            ExactPoint { x: Decimal::default(), y: Decimal::new(1, 0) },
            FloatExp::from_log10(-200.0),
        );
        assert_eq!(whole.towards(&goal, 0.01).center, goal.center);
        assert_ne!(whole.towards(&goal, 0.001).center, goal.center);
    }
}
