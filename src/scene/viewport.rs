//! The part of a scene that panning and zooming change.

use super::SceneError;
use super::planar::{self, Placement};
use super::timeline::Timeline;
use super::viewpoint::Viewpoint;
use crate::base::text::rough;
use crate::base::{FloatExp, Sign};
use crate::picture::{Camera, ExactPoint, Frame, Offset, Orientation, View};

/// A mutable borrow of whatever a kind pans and zooms.
pub enum Viewport<'a> {
    /// A view of the plane that fits the subject until the user moves it.
    Auto(&'a mut dyn AutoView),
    /// A view of the plane whose centre and radius are always given.
    Explicit(&'a mut View),
    /// The horizontal axis of a chart.
    Axis(&'a mut Timeline),
    Camera(&'a mut Viewpoint),
    /// It cannot be moved, because the named thing is always shown whole.
    Whole(&'static str),
    /// It cannot be moved, and ignores the keys.
    Fixed,
}

/// A kind whose `center` and `radius` may be `auto`.
pub trait AutoView {
    /// The view that `auto` stands for.
    fn auto_view(&self, frame: Frame) -> View;

    /// The `center` and `radius` that were set.
    fn placement(&mut self) -> &mut Placement;

    /// The part of a frame, on its left, in which the view is drawn.
    fn pane(&self, frame: Frame) -> Frame {
        frame
    }
}

/// A pan or a zoom has reached a limit.
#[derive(Clone, Debug, thiserror::Error)]
pub enum ViewError {
    #[error("The whole {0} is in view.")]
    Whole(&'static str),
    #[error("There is nothing further out.")]
    TooFar,
    #[error("Zoom stops at a {length} of 1e{power}.")]
    TooDeep { length: &'static str, power: i32 },
    #[error("{subject} stops where 64-bit floats run out, here at a radius of {}. At {} the picture would be blocky.", rough(least.log10()), rough(radius.log10()))]
    PastPrecision { subject: &'static str, least: f64, radius: FloatExp },
    #[error("The axis runs from {low} to {high}.")]
    OffAxis { low: f64, high: f64 },
    #[error("The chart is as wide as the whole axis.")]
    WholeAxis,
    #[error("The camera goes no further.")]
    CameraLimit,
}

impl From<ViewError> for SceneError {
    fn from(cause: ViewError) -> Self {
        Self::new(cause)
    }
}

impl Viewport<'_> {
    /// What the status line calls the arrow keys, if they do anything.
    pub fn label(&self) -> Option<&'static str> {
        match self {
            Self::Auto(_) | Self::Explicit(_) | Self::Axis(_) => Some("pan"),
            Self::Camera(_) => Some("turn"),
            Self::Whole(_) | Self::Fixed => None,
        }
    }

    /// The part of the plane that is shown, if it is a view of the plane.
    pub fn view(self, frame: Frame) -> Option<View> {
        match self {
            Self::Auto(kind) => {
                let auto_view = kind.auto_view(frame);
                Some(kind.placement().view(auto_view))
            }
            Self::Explicit(view) => Some(view.clone()),
            _ => None,
        }
    }

    pub fn pan(self, by: Offset, frame: Frame) -> Result<(), SceneError> {
        match self {
            Self::Axis(timeline) => timeline.pan(by, frame)?,
            Self::Camera(viewpoint) => viewpoint.turn(by, frame),
            other => other.change_view(frame, |view| view.panned(by, frame))?,
        }
        Ok(())
    }

    pub fn zoom(self, sign: Sign, frame: Frame) -> Result<(), SceneError> {
        Ok(match self {
            Self::Axis(timeline) => timeline.zoom(sign),
            Self::Camera(viewpoint) => viewpoint.zoom(sign),
            other => other.change_view(frame, |view| View {
                radius: view.radius.half_octave(sign.opposite()),
                ..view.clone()
            }),
        }?)
    }

    /// Zooms a chart or a camera by any factor. A view of the plane stays as it is.
    pub fn magnify(self, factor: f64) -> Result<(), ViewError> {
        match self {
            Self::Axis(timeline) => timeline.magnify(factor),
            Self::Camera(viewpoint) => viewpoint.magnify(factor),
            _ => Ok(()),
        }
    }

    fn change_view(
        self,
        frame: Frame,
        change: impl FnOnce(&View) -> View,
    ) -> Result<(), ViewError> {
        match self {
            Self::Auto(kind) => {
                let auto_view = kind.auto_view(frame);
                let view = planar::check_limits(change(&kind.placement().view(auto_view.clone())))?;
                kind.placement().go_to(view, &auto_view);
            }
            Self::Explicit(view) => *view = planar::check_limits(change(view))?,
            Self::Whole(what) => return Err(ViewError::Whole(what)),
            _ => {}
        }
        Ok(())
    }

    /// Shows exactly this view of the plane.
    pub fn place(self, view: View) {
        match self {
            Self::Auto(kind) => *kind.placement() = view.into(),
            Self::Explicit(own) => *own = view,
            _ => {}
        }
    }

    /// Goes to where the other is, if both are of one sort.
    pub fn copy_from(self, other: Viewport<'_>) {
        match (self, other) {
            (Self::Auto(own), Viewport::Auto(other)) => {
                own.placement().clone_from(other.placement());
            }
            (Self::Explicit(own), Viewport::Explicit(other)) => own.clone_from(other),
            (Self::Axis(own), Viewport::Axis(other)) => own.clone_from(other),
            (Self::Camera(own), Viewport::Camera(other)) => {
                own.camera = Camera { projection: own.camera.projection, ..other.camera };
            }
            _ => {}
        }
    }

    /// Resets the centre, the radius and the orientation, so that two scenes can be compared without them.
    pub fn unplace(self) {
        match self {
            Self::Auto(kind) => *kind.placement() = Placement::default(),
            Self::Explicit(view) => {
                view.center = ExactPoint::default();
                view.radius = 1.0.into();
                view.orientation = Orientation::default();
            }
            _ => {}
        }
    }
}
