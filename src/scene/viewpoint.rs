//! What all scenes in space share: a camera and a lamp, with their settings and keys.

use super::setting::{Choice, Real, Setting, SettingType, SteppedReal};
use super::{Direction, SceneAction, SceneError, Tick};
use crate::base::Sign;
use crate::base::text::trimmed;
use crate::picture::{Camera, Frame, Light, Offset, Projection};

const AROUND: SteppedReal = SteppedReal::new(-360.0, 360.0, 15.0);
const ABOVE: SteppedReal = SteppedReal::new(-90.0, 90.0, 5.0);
#[rustfmt::skip]
const DISTANCE: Real = Real { least: 0.01, most: 100.0, rungs: &[
    0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0, 1.2, 1.4, 1.65, 1.9, 2.2, 2.5,
    2.8, 3.2, 3.6, 4.2, 5.0, 6.0, 8.0, 12.0, 20.0,
] };
const PROJECTION: Choice<Projection> =
    Choice(&[("perspective", Projection::Perspective), ("parallel", Projection::Parallel)]);
/// A pan across the picture's shorter side turns it by this many degrees.
const SWEEP: f64 = 120.0;
/// In degrees for each beat of play.
const SPIN: f64 = 1.5;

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

/// From −180 up to 180, and to a tenth of a degree, so that a turn and its opposite cancel.
fn wrapped(degrees: f64) -> f64 {
    (((degrees * 10.0).round() + 1800.0).rem_euclid(3600.0) - 1800.0) / 10.0
}

impl Viewpoint {
    pub fn settings(&mut self) -> [Setting<'_>; 6] {
        let Self { camera, light } = self;
        [
            Setting::new("yaw", &mut camera.yaw, AROUND, "Degrees that the camera has gone round."),
            Setting::new(
                "pitch",
                &mut camera.pitch,
                ABOVE,
                "Degrees that it stands above the level.",
            ),
            Setting::new(
                "distance",
                &mut camera.distance,
                DISTANCE,
                "How far away it is, in radii of the subject.",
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
                AROUND,
                "Degrees that the light stands to the right of the camera.",
            ),
            Setting::new(
                "elevation",
                &mut light.elevation,
                ABOVE,
                "Degrees that the light stands above the level.",
            ),
        ]
    }

    pub fn label(&self, action: SceneAction) -> Option<&'static str> {
        match action {
            SceneAction::Zoom(_) => Some("zoom"),
            SceneAction::Play => Some("spin"),
            SceneAction::Steer(..) => Some("light"),
            SceneAction::View => {
                Some(PROJECTION.name(PROJECTION.next(self.camera.projection, Sign::Plus)))
            }
            _ => None,
        }
    }

    pub fn status(&self) -> String {
        format!("from {}°, {}°", trimmed(self.camera.yaw, 0), trimmed(self.camera.pitch, 0))
    }

    pub fn turn(&mut self, by: Offset, frame: Frame) {
        let degrees = |pixels: i32, size: f64| {
            wrapped(SWEEP * f64::from(pixels) * size / frame.shorter_side())
        };
        self.camera.yaw = wrapped(self.camera.yaw + degrees(by.x, 1.0));
        self.camera.pitch = wrapped(
            (self.camera.pitch - degrees(by.y, frame.aspect)).clamp(ABOVE.least, ABOVE.most),
        );
    }

    pub fn perform(&mut self, action: SceneAction) -> Result<(), SceneError> {
        let Self { camera, light } = self;
        match action {
            SceneAction::Zoom(way) => {
                let refusal = || SceneError::new("The camera goes no further.");
                camera.distance =
                    DISTANCE.turn(&camera.distance, way.opposite()).ok_or_else(refusal)?;
            }
            SceneAction::View => camera.projection = PROJECTION.next(camera.projection, Sign::Plus),
            SceneAction::Steer(heading @ (Direction::Left | Direction::Right), step_size) => {
                light.bearing = wrapped(light.bearing);
                step_size.of(AROUND).nudge(&mut light.bearing, heading.way());
            }
            SceneAction::Steer(heading, step_size) => {
                step_size.of(ABOVE).nudge(&mut light.elevation, heading.way());
            }
            _ => {}
        }
        Ok(())
    }

    pub fn spin(&mut self) -> Tick {
        self.camera.yaw = wrapped(self.camera.yaw - SPIN);
        Tick::after(Tick::FRAME)
    }
}
