//! The numbers that a probe chooses for a picture, and what a picture tells about its view.

use super::{ColorRange, Plane};
use crate::picture::{Orientation, Point, View};

/// The rendering parameters that a probe chooses.
#[derive(Clone, Copy, Debug)]
pub struct RenderPlan {
    pub iterations: u32,
    /// `iterations`, plus `SPARE_STEPS` if the bailout was raised for smooth colouring.
    pub limit: u32,
    pub color_range: ColorRange,
    /// The range that the probe found, before any rounding or holding.
    pub view_range: ColorRange,
    pub batch: usize,
    pub origin: PlanOrigin,
}

/// A plan is kept through pans, since with a new one every pixel changes and must be sent again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlanOrigin {
    /// It is the view's own, or as good.
    Own,
    /// It is kept from before a pan, until the view rests.
    Provisional,
    /// It replaces a provisional one, whose pixels may be recoloured.
    AfterProvisional,
}

impl RenderPlan {
    /// The same, with the scene's own range of colours if it has one.
    pub fn colored_for(self, plane: &Plane) -> Self {
        Self {
            color_range: plane.scheme.range.map_or(self.color_range, ColorRange::between),
            ..self
        }
    }

    pub fn stats(self, plane: &Plane) -> EscapeStats {
        EscapeStats {
            iterations: self.iterations,
            is_automatic: plane.iterations.is_none(),
            color_range: self.color_range,
            view_range: Some(self.view_range).filter(|range| !range.is_blank()),
            target: None,
            orientation: None,
            waypoints: Vec::new(),
        }
    }
}

/// The details of an escape-time picture's `RenderStats`.
#[derive(Clone, Debug)]
pub struct EscapeStats {
    /// The iteration limit that was used.
    pub iterations: u32,
    /// Whether that limit was chosen automatically.
    pub is_automatic: bool,
    pub color_range: ColorRange,
    /// The same as it would be for this view alone, and not rounded.
    pub view_range: Option<ColorRange>,
    /// Where the autopilot should head, from the centre. The picture's right and bottom edges are at 1.
    pub target: Option<Point>,
    /// The orientation that the autopilot should turn to, if the detail is squashed in this one.
    pub orientation: Option<Orientation>,
    /// Views for the autopilot to pass through, each deeper than the one before.
    pub waypoints: Vec<View>,
}
