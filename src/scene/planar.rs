//! What all scenes in the plane share: `center`, `radius`, and where the numbers run out.

use super::SceneError;
use super::setting::{Coordinates, Scale, Setting, Type};
use crate::base::text::rough;
use crate::base::{Sign, Wide};
use crate::picture::{Frame, View};

/// No coordinate and no radius is larger, which keeps every square well within an `f64`.
pub const FURTHEST: f64 = 1e12;
pub const CENTER: Coordinates = Coordinates { furthest: FURTHEST };
pub const RADIUS: Scale = Scale { least_power: -10_000, most: FURTHEST };

pub fn center<'a, T: Type + 'a>(value: &'a mut T::Value, accepts: T) -> Setting<'a> {
    Setting::new("center", value, accepts, "The point in the middle of the picture. y points up.")
}

pub fn radius<'a, T: Type + 'a>(value: &'a mut T::Value, accepts: T) -> Setting<'a> {
    Setting::new("radius", value, accepts, "Half of the picture's shorter side.")
}

/// Refuses a view whose pixels are smaller than `finest`.
pub fn check_depth(what: &str, view: &View, frame: Frame, finest: f64) -> Result<(), SceneError> {
    if view.pitch(frame).to_f64() >= finest {
        return Ok(());
    }
    let least = rough((finest * frame.shorter_side() * 0.53).log10());
    let radius = view.radius.rounded(3);
    let message = format!(
        "{what} stops where 64-bit floats run out, here at a radius of {least}. `{radius}` would draw blocks."
    );
    Err(SceneError::about("radius", message))
}

/// Refuses a view that a key has taken past what the settings accept.
pub fn check_reach(view: View) -> Result<View, SceneError> {
    let is_near = view.center.to_point().amax().max(view.radius.to_f64()) <= FURTHEST;
    match (is_near, view.radius.log10() < f64::from(RADIUS.least_power)) {
        (true, false) => Ok(view),
        (false, _) => Err(SceneError::new("There is nothing further out.")),
        (_, true) => {
            Err(SceneError::new(format!("Zoom stops at a radius of 1e{}.", RADIUS.least_power)))
        }
    }
}

pub fn zoomed(view: &View, way: Sign) -> Result<View, SceneError> {
    check_reach(View { radius: view.radius.half_octave(way.opposite()), ..view.clone() })
}

/// `×6.2e5`.
pub fn magnification(radius: Wide, whole: Wide) -> String {
    format!("×{}", rough((whole / radius).log10()))
}
