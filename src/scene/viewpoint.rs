//! The camera and the light of a 3D scene, with their settings.

use super::setting::{Choice, Real, Setting, SettingType, SteppedReal};
use super::{Direction, StepSize, Tick, ViewError};
use crate::base::text::trimmed;
use crate::base::{FloatExp, Sign};
use crate::picture::{Camera, Frame, Light, Offset, Projection};

const AZIMUTH: SteppedReal = SteppedReal::new(-360.0, 360.0, 15.0);
const ELEVATION: SteppedReal = SteppedReal::new(-90.0, 90.0, 5.0);
#[rustfmt::skip]
const DISTANCE: Real = Real { least: 0.01, most: 100.0, stops: &[
    0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0, 1.2, 1.4, 1.65, 1.9, 2.2, 2.5,
    2.8, 3.2, 3.6, 4.2, 5.0, 6.0, 8.0, 12.0, 20.0,
] };
const PROJECTION: Choice<Projection> =
    Choice(&[("perspective", Projection::Perspective), ("parallel", Projection::Parallel)]);
/// A pan across the picture's shorter side turns the camera by this many degrees.
const PAN_DEGREES: f64 = 120.0;
/// Degrees per tick of the spin animation.
const SPIN_DEGREES: f64 = 1.5;

/// A camera and a light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    pub camera: Camera,
    pub light: Light,
}

impl Default for Viewpoint {
    fn default() -> Self {
        Self {
            camera: Camera {
                yaw: 30.0,
                pitch: 25.0,
                distance: 3.6,
                projection: Projection::Perspective,
            },
            light: Light { bearing: -45.0, elevation: 40.0 },
        }
    }
}

/// Wraps an angle to −180..180, and rounds it to 0.1° so that opposite turns cancel exactly.
fn wrapped(degrees: f64) -> f64 {
    (((degrees * 10.0).round() + 1800.0).rem_euclid(3600.0) - 1800.0) / 10.0
}

impl Viewpoint {
    pub fn settings(&mut self) -> [Setting<'_>; 6] {
        self.settings_beyond(DISTANCE.least)
    }

    /// The settings of a camera that may come no nearer than `least`.
    pub fn settings_beyond(&mut self, least: f64) -> [Setting<'_>; 6] {
        let Self { camera, light } = self;
        [
            Setting::new(
                "yaw",
                &mut camera.yaw,
                AZIMUTH,
                "The camera's angle around the vertical axis, in degrees.",
            ),
            Setting::new(
                "pitch",
                &mut camera.pitch,
                ELEVATION,
                "The camera's angle above the horizon, in degrees.",
            ),
            Setting::new(
                "distance",
                &mut camera.distance,
                Real { least, ..DISTANCE },
                "The camera's distance, in radii of the subject.",
            ),
            Setting::new(
                "projection",
                &mut camera.projection,
                PROJECTION,
                "Whether far things look smaller.",
            ),
            Setting::new(
                "light",
                &mut light.bearing,
                AZIMUTH,
                "The light's angle to the right of the camera, in degrees.",
            ),
            Setting::new(
                "elevation",
                &mut light.elevation,
                ELEVATION,
                "The light's angle above the horizon, in degrees.",
            ),
        ]
        .map(Setting::of_view)
    }

    pub fn status(&self) -> String {
        format!("from {}°, {}°", trimmed(self.camera.yaw, 0), trimmed(self.camera.pitch, 0))
    }

    pub fn turn(&mut self, by: Offset, frame: Frame) {
        let degrees = |pixels: i32, size: f64| {
            wrapped(PAN_DEGREES * f64::from(pixels) * size / frame.shorter_side())
        };
        self.camera.yaw = wrapped(self.camera.yaw + degrees(by.x, 1.0));
        self.camera.pitch = wrapped(
            (self.camera.pitch - degrees(by.y, frame.aspect))
                .clamp(ELEVATION.least, ELEVATION.most),
        );
    }

    pub fn zoom(&mut self, sign: Sign) -> Result<(), ViewError> {
        self.camera.distance =
            DISTANCE.turn(&self.camera.distance, sign.opposite()).ok_or(ViewError::CameraLimit)?;
        Ok(())
    }

    /// It goes as near and as far as `zoom` does.
    pub fn magnify(&mut self, factor: f64) -> Result<(), ViewError> {
        let sign = if factor > 1.0 { Sign::Minus } else { Sign::Plus };
        let stop = DISTANCE.turn(&self.camera.distance, sign).ok_or(ViewError::CameraLimit)?;
        let distance = FloatExp::from(self.camera.distance / factor).rounded(3).to_f64();
        let is_last = DISTANCE.turn(&stop, sign).is_none();
        self.camera.distance =
            if is_last && (distance < stop) == (factor > 1.0) { stop } else { distance };
        Ok(())
    }

    pub fn move_light(&mut self, direction: Direction, step_size: StepSize) {
        let Light { bearing, elevation } = &mut self.light;
        if direction.is_horizontal() {
            *bearing = wrapped(*bearing);
            step_size.of(AZIMUTH).nudge(bearing, direction.sign());
        } else {
            step_size.of(ELEVATION).nudge(elevation, direction.sign());
        }
    }

    /// The name of the projection that `swap_projection` leads to.
    pub fn other_projection(&self) -> &'static str {
        PROJECTION.next_name(self.camera.projection)
    }

    pub fn swap_projection(&mut self) {
        PROJECTION.nudge(&mut self.camera.projection, Sign::Plus);
    }

    pub fn spin(&mut self) -> Tick {
        self.camera.yaw = wrapped(self.camera.yaw - SPIN_DEGREES);
        Tick::after(Tick::FRAME_TIME)
    }
}
