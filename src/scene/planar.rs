//! The `center` and `radius` settings of 2D scenes, and their limits.

use super::setting::{Coordinates, OrAuto, Scale, Setting, SettingType};
use super::{SceneError, ViewError};
use crate::base::text::rough;
use crate::base::{Decimal, FloatExp};
use crate::picture::{Bounds, ExactPoint, Frame, Point, View};

/// The largest coordinate or radius. Its square is still well within the range of an `f64`.
const FURTHEST: f64 = 1e12;
pub const CENTER: Coordinates = Coordinates { furthest: FURTHEST };
pub const RADIUS: Scale = Scale { least_power: -10_000, most: FURTHEST };

pub fn center<'a, T: SettingType + 'a>(value: &'a mut T::Value, accepts: T) -> Setting<'a> {
    Setting::new("center", value, accepts, "The point in the middle of the picture. y points up.")
}

pub fn radius<'a, T: SettingType + 'a>(value: &'a mut T::Value, accepts: T) -> Setting<'a> {
    Setting::new("radius", value, accepts, "Half of the picture's shorter side.")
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
    let (least, radius) = (finest * frame.shorter_side() * 0.53, view.radius.rounded(3));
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

/// The share of the frame that a fitted subject may fill.
const FILL: f64 = 0.95;

/// The smallest pixel width at which all of `bounds` is visible.
pub fn fitting_pitch(bounds: Bounds, frame: Frame) -> f64 {
    let pitch = bounds.size().component_div(&frame.room()).max() / FILL;
    if pitch > 0.0 { pitch } else { 2.0 / frame.shorter_side() }
}

/// The view that shows `bounds` as large as the frame allows.
pub fn fitted(bounds: Bounds, frame: Frame) -> View {
    rounded_view(bounds.center(), fitting_pitch(bounds, frame), frame, 4)
}

/// The view with pixels `pitch` wide that puts the low corner of `bounds` on a pixel corner. `None`
/// unless the pixels are square.
pub fn aligned(bounds: Bounds, pitch: f64, frame: Frame) -> Option<View> {
    let margin =
        ((frame.room() - bounds.size() / pitch) / 2.0).map(|margin| (margin + 1e-6).floor());
    let center = bounds.low + (frame.room() / 2.0 - margin) * pitch;
    ((frame.aspect - 1.0).abs() < 1e-9).then(|| rounded_view(center, pitch, frame, 12))
}

fn rounded_view(center: Point, pitch: f64, frame: Frame, digits: u32) -> View {
    let radius = FloatExp::from(pitch * frame.shorter_side() / 2.0);
    let step = Decimal::new(1, radius.log10().floor() as i32 - digits as i32);
    let exact = |along: f64| Decimal::from_float_exp(along.into(), 17);
    View::upright(
        ExactPoint { x: exact(center.x), y: exact(center.y) }.snapped(&step),
        radius.rounded(digits),
    )
}

/// A centre and a radius. Each is `auto`, and taken from the fitted view, until it is set.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Placement {
    center: Option<ExactPoint>,
    radius: Option<FloatExp>,
}

impl Placement {
    pub fn settings(&mut self) -> [Setting<'_>; 2] {
        [center(&mut self.center, OrAuto(CENTER)), radius(&mut self.radius, OrAuto(RADIUS))]
    }

    pub fn view(&self, fitted: View) -> View {
        View::upright(
            self.center.clone().unwrap_or(fitted.center),
            self.radius.unwrap_or(fitted.radius),
        )
    }

    /// Moves to `view`. A value equal to the fitted one becomes `auto` again, so that opposite keys
    /// cancel exactly.
    pub(super) fn go_to(&mut self, view: View, fitted: &View) {
        self.center = Some(view.center).filter(|center| *center != fitted.center);
        self.radius = Some(view.radius).filter(|&radius| radius != fitted.radius);
    }

    /// The magnification relative to the view that holds `whole`, unless the radius is `auto`.
    pub fn magnification(&self, whole: Bounds) -> Option<String> {
        let fitted = (whole.size().y.max(whole.size().x / 2.0) * 0.55).max(1e-300);
        self.radius.map(|radius| magnification(radius, fitted.into()))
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
        let view = self.view(fitted(subject, frame));
        let reach =
            subject.low.abs().sup(&subject.high.abs()).sup(&view.center.to_point().abs()).max();
        check_depth(what, &view, frame, ROUNDINGS * f64::EPSILON * reach.max(1e-100))
    }
}

impl From<View> for Placement {
    fn from(view: View) -> Self {
        Self { center: Some(view.center), radius: Some(view.radius) }
    }
}
