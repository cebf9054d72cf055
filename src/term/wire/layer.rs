//! The image that goes with a frame of text, and whether the link lets it be the moving picture.

use std::sync::Arc;
use std::time::Duration;

use ratatui::layout::{Position, Rect};

use super::pacer::LinkStats;
use crate::picture::{CellSize, DraftLevel, Frame, Grid, Raster, View};
use crate::term::graphics::{CellDigest, Encoding, Graphics, Protocol, ScreenImage};

/// Changes that follow each other this closely come from a held key or an animation.
pub const IN_MOTION: Duration = Duration::from_millis(250);
/// Exact cells and sharp tiles are sent once the picture has been unchanged for this long.
pub const STILL_AFTER: Duration = Duration::from_millis(120);
/// A terminal with a round trip below this is on the same machine or network.
const NEARBY: Duration = Duration::from_millis(10);

/// Whether a link can carry many whole pictures in a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkSpeed {
    Slow,
    Fast,
}

impl LinkSpeed {
    /// The verdict on a link, after this one. The thresholds differ by direction, so that it does not
    /// flap. `cap` is in bytes a second. Without a protocol, the pictures are in glyphs.
    pub fn of(self, link: LinkStats, cap: Option<f64>, protocol: Option<Protocol>) -> Self {
        let (slow, fast) = match protocol {
            Some(Protocol::Kitty | Protocol::KittyPlaceholders | Protocol::Iterm2) => (0.4e6, 1e6),
            Some(Protocol::Sixel | Protocol::TmuxSixel) | None => (1e6, 2e6),
        };
        let Some(round_trip) = link.round_trip.filter(|_| cap.is_none_or(|cap| cap >= fast)) else {
            return Self::Slow;
        };
        let is_presumed_fast = !link.was_saturated && (self == Self::Fast || round_trip < NEARBY);
        let needed = if self == Self::Fast { slow } else { fast };
        if is_presumed_fast || link.rate.is_some_and(|rate| rate >= needed) {
            Self::Fast
        } else {
            Self::Slow
        }
    }
}

/// What shows the picture while it moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MovingPicture {
    /// Tiles cover the glyphs only at rest.
    Glyphs,
    Image,
}

impl MovingPicture {
    /// `may_be_scaled` is whether the picture can move by being placed anew.
    pub fn of(protocol: Protocol, link_speed: LinkSpeed, may_be_scaled: bool) -> Self {
        match (protocol, link_speed) {
            (Protocol::TmuxSixel, _) => Self::Glyphs,
            (_, LinkSpeed::Fast) => Self::Image,
            _ if may_be_scaled && protocol.has_placements() => Self::Image,
            _ => Self::Glyphs,
        }
    }
}

/// Tells one picture from another. A move that the terminal can make by itself changes nothing here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PictureId {
    pub subject: u64,
    /// Whether an older subject is still showing in its place.
    pub is_stand_in: bool,
}

/// What a moving picture keeps, where the link cannot carry both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    FrameRate,
    Sharpness,
}

/// An image, and where it belongs.
#[derive(Clone)]
pub struct LayerImage {
    /// Each image has a higher one than the last.
    pub number: u64,
    pub pixels: Arc<ScreenImage>,
    /// The view that it shows, if the terminal may scale it to others.
    pub view: Option<View>,
    pub is_finished: bool,
    /// Whether it is computed ahead of a dive.
    pub is_ahead: bool,
    pub priority: Priority,
}

impl LayerImage {
    /// That of a cell which is sent with so many pixels.
    pub(super) fn digest(&self, position: Position, cell: CellSize) -> CellDigest {
        let CellDigest { hash, level } = self.pixels.digest(position);
        let times = (self.pixels.cell().area() as f64 / cell.area() as f64).sqrt();
        CellDigest {
            hash,
            level: if self.is_finished { DraftLevel::FINISHED } else { level.averaged(times) },
        }
    }
}

/// A figure that lies over these cells of an image, and stays there as that is scaled.
pub struct CenterMark {
    pub area: Rect,
    pub figure: Raster,
}

/// The image that should show in a frame's marked cells.
#[derive(Clone)]
pub struct ImageLayer {
    pub graphics: Graphics,
    pub link_speed: LinkSpeed,
    pub moving_picture: MovingPicture,
    pub area: Rect,
    /// That of the finished picture.
    pub frame: Frame,
    pub id: PictureId,
    /// The view to which the terminal scales all that it holds of this subject, if it does.
    pub view: Option<View>,
    /// `None` until it is rendered. What the terminal holds of the same subject stays meanwhile.
    pub image: Option<LayerImage>,
    pub mark: Option<Arc<CenterMark>>,
}

impl ImageLayer {
    /// Whether tiles that were sent for the one fit the other.
    pub(super) fn fits(&self, other: &Self) -> bool {
        let shape = |layer: &Self| (layer.graphics.protocol, layer.graphics.cell, layer.area);
        shape(self) == shape(other)
    }

    pub(super) fn encoding(&self) -> Encoding {
        match self.link_speed {
            LinkSpeed::Slow => Encoding::Compact,
            LinkSpeed::Fast => Encoding::Quick,
        }
    }

    /// How many times a tile with these pixels in a cell is enlarged, against the finished picture.
    pub(super) fn enlargement(&self, cell: CellSize) -> f64 {
        (self.frame.alignment().within(self.graphics.cell).area() as f64 / cell.area() as f64)
            .sqrt()
    }

    /// The level on the screen of such a tile's pixels, when it fills its own cells.
    pub(super) fn level_at(&self, level: DraftLevel, cell: CellSize) -> DraftLevel {
        match self.enlargement(cell) {
            ..=1.0 => level,
            times => level.magnified(times),
        }
    }

    /// The column and the row in its area of a cell of the screen.
    pub(super) fn index(&self, position: Position) -> (usize, usize) {
        ((position.x - self.area.x).into(), (position.y - self.area.y).into())
    }
}

/// The pixels that the terminal holds for one cell of an image.
#[derive(Clone, Copy)]
pub struct Held {
    /// Whether they were made from the image's own, and at which resolution.
    pub is_same: bool,
    pub cell: CellSize,
    pub level: DraftLevel,
    pub encoding: Encoding,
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
