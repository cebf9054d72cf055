//! The `center` and `radius` settings of 2D scenes, and their limits.

use super::setting::{Coordinates, Flag, OrAuto, Real, Scale, Setting, SettingType};
use super::{SceneError, ViewError};
use crate::base::text::rough;
use crate::base::{Decimal, FloatExp, Sign};
use crate::picture::{Bounds, ExactPoint, Frame, Orientation, Point, View};

/// The largest coordinate or radius. Its square is still well within the range of an `f64`.
const FURTHEST: f64 = 1e12;
pub const CENTER: Coordinates = Coordinates { furthest: FURTHEST };
pub const RADIUS: Scale = Scale { least_power: -10_000, most: FURTHEST };

pub fn center<'a, T: SettingType + 'a>(value: &'a mut T::Value, accepts: T) -> Setting<'a> {
    Setting::new("center", value, accepts, "The point in the middle of the picture. y points up.")
        .of_view()
}

pub fn radius<'a, T: SettingType + 'a>(value: &'a mut T::Value, accepts: T) -> Setting<'a> {
    Setting::new("radius", value, accepts, "Half of the picture's shorter side.").of_view()
}

const TURN_DEGREES: f64 = 15.0;
const ANGLE: Real = Real {
    least: -360.0,
    most: 360.0,
    stops: &[-180.0, -135.0, -90.0, -45.0, 0.0, 45.0, 90.0, 135.0, 180.0],
};
const STRETCH: Real = Real {
    least: 1.0,
    most: Orientation::MOST_STRETCH,
    stops: &[1.0, 1.2, 1.5, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0, 100.0, 1000.0],
};

/// The settings `rotate`, `mirror`, `stretch` and `stretch_angle`.
pub fn orientation(
    Orientation { degrees, is_mirrored, stretch, stretch_degrees }: &mut Orientation,
) -> [Setting<'_>; 4] {
    [
        Setting::new(
            "rotate",
            degrees,
            ANGLE,
            "The direction in the plane that points right, in degrees.",
        )
        .of_view(),
        Setting::new("mirror", is_mirrored, Flag, "Whether the picture is upside down.").of_view(),
        Setting::new(
            "stretch",
            stretch,
            STRETCH,
            "A circle in the plane is drawn this many times as long as it is wide.",
        )
        .of_view(),
        Setting::new(
            "stretch_angle",
            stretch_degrees,
            ANGLE,
            "The direction of that length on the screen, in degrees.",
        )
        .of_view(),
    ]
}

/// Turns the picture by one press of a key.
pub fn rotate(orientation: &mut Orientation, sign: Sign) {
    let turned = |degrees: f64, sign: Sign| {
        (((degrees + TURN_DEGREES * f64::from(sign.unit())) % 360.0) * 1e12).round() / 1e12 + 0.0
    };
    orientation.degrees =
        turned(orientation.degrees, if orientation.is_mirrored { sign.opposite() } else { sign });
    // A stretch belongs to the place, so it turns with the picture.
    if orientation.stretch > 1.0 {
        orientation.stretch_degrees = turned(orientation.stretch_degrees, sign.opposite());
    }
}

/// Refuses a view whose pixels are smaller than `finest`.
pub fn check_depth(
    subject: &'static str,
    view: &View,
    frame: Frame,
    finest: f64,
) -> Result<(), SceneError> {
    if view.pitch(frame).to_f64() >= finest {
        return Ok(());
    }
    let least = finest * frame.shorter_side() * 0.53;
    let radius = view.radius.rounded(3);
    Err(SceneError::about("radius", ViewError::PastPrecision { subject, least, radius }))
}

/// Refuses a view that a key has taken past what the settings accept.
pub fn check_limits(view: View) -> Result<View, ViewError> {
    let is_near = view.center.to_point().amax().max(view.radius.to_f64()) <= FURTHEST;
    match (is_near, view.radius.log10() < f64::from(RADIUS.least_power)) {
        (true, false) => Ok(view),
        (false, _) => Err(ViewError::TooFar),
        (_, true) => Err(ViewError::TooDeep { length: "radius", power: RADIUS.least_power }),
    }
}

/// How many times smaller `radius` is than `whole`, written as `×6.2e5`.
pub fn magnification(radius: FloatExp, whole: FloatExp) -> String {
    format!("×{}", rough((whole / radius).log10()))
}

/// The fraction of the frame that a fitted subject may fill.
const FILL: f64 = 0.95;

/// The smallest pixel width at which all of `bounds` is visible.
pub fn pitch_to_show(bounds: Bounds, frame: Frame) -> f64 {
    let pitch = bounds.size().component_div(&frame.room()).max() / FILL;
    if pitch > 0.0 { pitch } else { 2.0 / frame.shorter_side() }
}

/// The view that shows `bounds` as large as the frame allows.
pub fn view_of(bounds: Bounds, frame: Frame) -> View {
    rounded_view(bounds.center(), pitch_to_show(bounds, frame), frame, 4)
}

/// The view with pixels `pitch` wide that puts the low corner of `bounds` on a pixel corner. `None`
/// unless the pixels are square.
pub fn aligned(bounds: Bounds, pitch: f64, frame: Frame) -> Option<View> {
    let margin =
        ((frame.room() - bounds.size() / pitch) / 2.0).map(|margin| (margin + 1e-6).floor());
    let center = bounds.low + (frame.room() / 2.0 - margin) * pitch;
    ((frame.aspect - 1.0).abs() < 1e-9).then(|| rounded_view(center, pitch, frame, 12))
}

pub fn rounded_view(center: Point, pitch: f64, frame: Frame, digits: u32) -> View {
    let radius = FloatExp::from(pitch * frame.shorter_side() / 2.0);
    let step = Decimal::new(1, radius.log10().floor() as i32 - digits as i32);
    let exact = |along: f64| Decimal::from_float_exp(along.into(), 17);
    View::upright(
        ExactPoint { x: exact(center.x), y: exact(center.y) }.snapped(&step),
        radius.rounded(digits),
    )
}

/// A centre and a radius. Each is `auto`, and taken from the automatic view, until it is set.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Placement {
    center: Option<ExactPoint>,
    radius: Option<FloatExp>,
    pub orientation: Orientation,
}

impl Placement {
    pub fn settings(&mut self) -> [Setting<'_>; 2] {
        [center(&mut self.center, OrAuto(CENTER)), radius(&mut self.radius, OrAuto(RADIUS))]
    }

    pub fn settings_with_rotation(&mut self) -> [Setting<'_>; 4] {
        let [rotate, mirror, ..] = orientation(&mut self.orientation);
        [
            center(&mut self.center, OrAuto(CENTER)),
            radius(&mut self.radius, OrAuto(RADIUS)),
            rotate,
            mirror,
        ]
    }

    /// A placement whose stretch is along the vertical axis.
    pub fn tall() -> Self {
        Self {
            orientation: Orientation { stretch_degrees: 90.0, ..Orientation::default() },
            ..Self::default()
        }
    }

    pub fn settings_with_stretch(&mut self) -> [Setting<'_>; 3] {
        let help = if self.orientation.stretch_degrees == 0.0 {
            "How many times the horizontal axis is magnified, against the vertical one."
        } else {
            "How many times the vertical axis is magnified, against the horizontal one."
        };
        let stretch =
            Setting::new("stretch", &mut self.orientation.stretch, STRETCH, help).of_view();
        [
            center(&mut self.center, OrAuto(CENTER)),
            radius(&mut self.radius, OrAuto(RADIUS)),
            stretch,
        ]
    }

    pub fn view(&self, auto_view: View) -> View {
        View {
            center: self.center.clone().unwrap_or(auto_view.center),
            radius: self.radius.unwrap_or(auto_view.radius),
            orientation: self.orientation,
        }
    }

    /// Moves to `view`. A value equal to the automatic one becomes `auto` again, so that opposite keys
    /// cancel exactly.
    pub(super) fn go_to(&mut self, view: View, auto_view: &View) {
        self.center = Some(view.center).filter(|center| *center != auto_view.center);
        self.radius = Some(view.radius).filter(|&radius| radius != auto_view.radius);
    }

    /// The magnification relative to the view that holds `whole`, unless the radius is `auto`.
    pub fn magnification(&self, whole: Bounds) -> Option<String> {
        let auto_view = (whole.size().y.max(whole.size().x / 2.0) * 0.55).max(1e-300);
        self.radius.map(|radius| magnification(radius, auto_view.into()))
    }

    /// Refuses a view that is too deep for `f64`. The error message names `what`.
    pub fn check_floats(
        &self,
        what: &'static str,
        subject: Bounds,
        frame: Frame,
    ) -> Result<(), SceneError> {
        /// The minimum pixel width, in rounding errors of a coordinate, since those errors
        /// accumulate.
        const ROUNDINGS: f64 = 256.0;
        let view = self.view(view_of(subject, frame));
        let reach =
            subject.low.abs().sup(&subject.high.abs()).sup(&view.center.to_point().abs()).max();
        check_depth(what, &view, frame, ROUNDINGS * f64::EPSILON * reach.max(1e-100))
    }
}

impl From<View> for Placement {
    fn from(view: View) -> Self {
        Self { center: Some(view.center), radius: Some(view.radius), orientation: view.orientation }
    }
}
