//! The image that goes with a frame of text, and whether the link lets it be the moving picture.

use std::sync::Arc;
use std::time::Duration;

use ratatui::layout::{Position, Rect};

use super::pacer::LinkStats;
use crate::picture::{Grid, Offset};
use crate::term::graphics::{Graphics, Protocol, ScreenImage};

/// Changes that follow each other this closely come from a held key or an animation.
pub const IN_MOTION: Duration = Duration::from_millis(250);
/// Exact cells and sharp tiles are sent once the picture has been unchanged for this long.
pub const STILL_AFTER: Duration = Duration::from_millis(120);
/// A terminal with a round trip below this is on the same machine or network.
const NEARBY: Duration = Duration::from_millis(10);

/// What shows the picture while it moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MovingPicture {
    /// The link is slow, and tiles cover the glyphs only at rest.
    Glyphs,
    Image,
}

impl MovingPicture {
    /// The choice for a link, after this one. The thresholds differ by direction, so that it does not
    /// flap. `cap` is in bytes a second.
    pub fn for_link(self, link: LinkStats, cap: Option<f64>, protocol: Protocol) -> Self {
        let (slow, fast) = match protocol {
            Protocol::Kitty | Protocol::Iterm2 => (0.4e6, 1e6),
            Protocol::Sixel => (1e6, 2e6),
            // Placeholders cost as much as glyphs, on top of the image.
            Protocol::KittyPlaceholders => return Self::Glyphs,
        };
        let Some(round_trip) = link.round_trip.filter(|_| cap.is_none_or(|cap| cap >= fast)) else {
            return Self::Glyphs;
        };
        let is_presumed_fast = !link.was_saturated && (self == Self::Image || round_trip < NEARBY);
        let needed = if self == Self::Image { slow } else { fast };
        if is_presumed_fast || link.rate.is_some_and(|rate| rate >= needed) {
            Self::Image
        } else {
            Self::Glyphs
        }
    }
}

/// Tells one picture from another, and a pan from any other change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PictureId {
    /// Changes with everything but a pan.
    pub subject: u64,
    /// The sum of all pans, in cells.
    pub panned: Offset,
}

/// The image that should show in a frame's marked cells.
#[derive(Clone)]
pub struct ImageLayer {
    pub graphics: Graphics,
    pub moving_picture: MovingPicture,
    pub area: Rect,
    pub id: PictureId,
    /// `None` until it is rendered. What the terminal holds of the same subject stays meanwhile.
    pub image: Option<Arc<ScreenImage>>,
}

/// An image layer, and for each cell of the screen whether the image shows there.
pub struct TargetImage {
    pub layer: ImageLayer,
    pub exposed: Grid<bool>,
}

impl TargetImage {
    /// The layer's area, as far as it is on the screen.
    pub fn area(&self) -> Rect {
        let (width, height) = (self.exposed.width() as u16, self.exposed.height() as u16);
        self.layer.area.intersection(Rect::new(0, 0, width, height))
    }

    pub fn is_exposed(&self, position: Position) -> bool {
        self.layer.area.contains(position) && self.exposed[(position.x.into(), position.y.into())]
    }
}
