//! What the arrows move in a scene.

use super::SceneError;
use super::planar::{self, Placement};
use super::timeline::Timeline;
use super::viewpoint::Viewpoint;
use crate::picture::{ExactPoint, Frame, Offset, View};

pub enum Viewport<'a> {
    /// A view of the plane that fits the subject until it is moved.
    Fitted(&'a mut Placement),
    /// A view of the plane that is always given.
    Given(&'a mut View),
    Axis(&'a mut Timeline),
    Camera(&'a mut Viewpoint),
    /// Nothing, for this reason.
    Fixed(&'static str),
}

impl Viewport<'_> {
    pub fn label(&self) -> Option<&'static str> {
        match self {
            Self::Fitted(_) | Self::Given(_) | Self::Axis(_) => Some("pan"),
            Self::Camera(_) => Some("turn"),
            Self::Fixed(_) => None,
        }
    }

    /// `fitted` is the scene's view before any move, if it is planar.
    pub fn pan(self, by: Offset, frame: Frame, fitted: Option<View>) -> Result<(), SceneError> {
        match (self, fitted) {
            (Self::Fitted(placement), Some(fitted)) => placement.pan(by, frame, &fitted)?,
            (Self::Fitted(_), None) => {}
            (Self::Given(view), _) => *view = planar::check_reach(view.panned(by, frame))?,
            (Self::Axis(timeline), _) => timeline.pan(by, frame)?,
            (Self::Camera(viewpoint), _) => viewpoint.turn(by, frame),
            (Self::Fixed(reason), _) => return Err(SceneError::new(reason)),
        }
        Ok(())
    }

    pub fn place(self, view: View) {
        match self {
            Self::Fitted(placement) => *placement = view.into(),
            Self::Given(given) => *given = view,
            _ => {}
        }
    }

    /// Forgets every pan and zoom in the plane.
    pub fn unplace(self) {
        match self {
            Self::Fitted(placement) => *placement = Placement::default(),
            Self::Given(view) => (view.center, view.radius) = (ExactPoint::default(), 1.0.into()),
            _ => {}
        }
    }
}
