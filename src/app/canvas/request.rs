//! What the explorer can ask of the canvas.

use ratatui::layout::Rect;

use crate::picture::{Annotations, CellSize, Frame, Offset};
use crate::scene::Scene;
use crate::term::{CellStyle, Graphics, MovingPicture};

/// Everything that a picture depends on.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub scene: Scene,
    pub frame: Frame,
    pub cell_style: CellStyle,
    /// Whether to compute the facts that take extra work.
    pub wants_facts: bool,
    pub task: RenderTask,
}

impl Request {
    /// The same picture for another frame. An automatic view depends on the frame, so it is pinned.
    pub fn for_frame(&self, frame: Frame) -> Self {
        let view = self
            .scene
            .view(self.frame)
            .filter(|view| Some(view) != self.scene.view(frame).as_ref());
        let scene = view.map_or_else(|| self.scene.clone(), |view| self.scene.placed(view));
        Self { scene, frame, wants_facts: false, ..*self }
    }

    /// The pan that leads to this view from the other's, in cells of this size.
    pub fn pan_from(&self, other: &Self, cell: CellSize) -> Option<Offset> {
        let (to, from) = (self.scene.view(self.frame)?, other.scene.view(other.frame)?);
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
    pub moving_picture: MovingPicture,
    pub annotations: Option<Annotations>,
    pub has_center_mark: bool,
}

impl ImageRequest {
    /// The pan in cells that leads here, if the pictures differ in nothing else.
    pub fn pan_from(&self, other: &Self) -> Option<Offset> {
        let (new, old) = (&self.request, &other.request);
        if (self.area, new.frame, &self.annotations) != (other.area, old.frame, &other.annotations)
        {
            None
        } else if new.scene == old.scene {
            Some(Offset::default())
        } else {
            new.pan_from(old, new.frame.alignment()).filter(|_| new.scene.shows_same_as(&old.scene))
        }
    }
}
