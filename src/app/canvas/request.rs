//! What the explorer can ask of the canvas.

use std::sync::Arc;

use by_address::ByAddress;
use ratatui::layout::Rect;

use super::map::OverviewMap;
use crate::picture::{Annotations, CellSize, Frame, Offset, Quality, View};
use crate::scene::Scene;
use crate::term::{CellStyle, Graphics, LinkSpeed, MovingPicture};

/// Everything that a picture depends on.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub scene: Scene,
    /// The range of colours that a dive gives to it.
    pub colors: Option<[f64; 2]>,
    pub frame: Frame,
    pub cell_style: CellStyle,
    /// Whether to compute the facts that take extra work.
    pub wants_facts: bool,
    pub task: RenderTask,
}

impl Request {
    pub fn view(&self) -> Option<View> {
        self.scene.view(self.frame)
    }

    pub fn placed(&self, view: View) -> Self {
        Self { scene: self.scene.placed(view), ..*self }
    }

    /// The same picture for another frame. An automatic view depends on the frame, so it is pinned.
    pub fn for_frame(&self, frame: Frame) -> Self {
        let view = self.view().filter(|view| Some(view) != self.scene.view(frame).as_ref());
        let scene = view.map_or_else(|| self.scene.clone(), |view| self.scene.placed(view));
        Self { scene, frame, wants_facts: false, ..*self }
    }

    /// The pan that leads to this view from the other's, in cells of this size.
    pub fn pan_from(&self, other: &Self, cell: CellSize) -> Option<Offset> {
        let (to, from) = (self.view()?, other.view()?);
        let pixels = to.pan_from(&from, self.frame)?;
        let (across, down) = (cell.width as i32, cell.height as i32);
        (pixels.x % across == 0 && pixels.y % down == 0)
            .then_some(Offset { x: pixels.x / across, y: pixels.y / down })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RenderTask {
    Render,
    /// Render, and find waypoints for the autopilot.
    RenderWithWaypoints,
    Search,
}

/// Everything that an image depends on.
#[derive(Clone, Debug, PartialEq)]
pub struct ImageRequest {
    /// For the full resolution.
    pub request: Request,
    pub area: Rect,
    pub graphics: Graphics,
    pub link_speed: LinkSpeed,
    pub moving_picture: MovingPicture,
    /// Whether the picture is one view of the plane, with nothing drawn over it.
    pub is_planar: bool,
    pub annotations: Option<Annotations>,
    pub map: Option<ByAddress<Arc<OverviewMap>>>,
    pub has_center_mark: bool,
}

impl ImageRequest {
    pub fn has_overlays_of(&self, other: &Self) -> bool {
        (&self.annotations, &self.map) == (&other.annotations, &other.map)
    }

    /// Its frame with at most this many pixels, but never coarser than half-blocks.
    pub fn reduced(&self, pixels: f64, quality: Quality) -> Frame {
        let Request { frame, cell_style, .. } = self.request;
        let cell =
            frame.alignment().reduced((pixels / f64::from(self.area.area().max(1))).max(2.0));
        cell_style.image_frame(self.area.as_size(), cell, quality)
    }

    pub fn preview(&self, pixels: f64) -> Frame {
        self.reduced(pixels, Quality::Preview(self.request.frame.alignment()))
    }
}
