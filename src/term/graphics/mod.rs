//! Real pixels: images, and the three protocols that carry them to a terminal.

mod image;
pub(super) mod iterm2;
pub(super) mod kitty;
mod sixel;
mod tile;

use ratatui::layout::Size;

pub(super) use image::CellDigest;
pub use image::{IMAGE_CELL, ImageSurface, ScreenImage};
pub(super) use tile::{Encoding, Tile, png_with_alpha, transparent_png};

use crate::picture::CellSize;

/// A way to send an image to a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Kitty,
    /// Kitty's protocol through tmux. Special characters in the cells stand for the image.
    KittyPlaceholders,
    Sixel,
    /// Sixel that tmux itself keeps, and draws again when it has to.
    TmuxSixel,
    Iterm2,
}

impl Protocol {
    /// Whether an image lies over the text and can be moved. Otherwise it replaces the text in its
    /// cells, and new text replaces it.
    pub fn has_placements(self) -> bool {
        self == Self::Kitty
    }
}

/// A sequence as tmux passes it on to the terminal outside, with each doubled Esc made single.
pub(super) fn passed_through(sequence: &[u8]) -> Vec<u8> {
    let parts: Vec<&[u8]> = sequence.split(|&byte| byte == 0x1b).collect();
    [b"\x1bPtmux;", &parts.join(&b"\x1b\x1b"[..])[..], b"\x1b\\"].concat()
}

/// How one terminal takes images.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Graphics {
    pub protocol: Protocol,
    /// In the screen's pixels.
    pub cell: CellSize,
    /// The largest Sixel image, in pixels.
    pub largest_sixel: Size,
    /// Whether it is known to edit a stored image.
    pub edits_images: bool,
    /// How many images it can draw again when its window is uncovered, if not all.
    pub kept_images: Option<u64>,
    /// Whether an image also erases the text in the column on its right, as in Konsole.
    pub erases_next_column: bool,
}

impl Graphics {
    /// The most cells that one tile may cover.
    pub(super) fn largest_tile(self) -> Size {
        let cells = |pixels: u16, side: usize| (usize::from(pixels) / side).max(1) as u16;
        match self.protocol {
            Protocol::Sixel | Protocol::TmuxSixel => Size::new(
                cells(self.largest_sixel.width, self.cell.width),
                cells(self.largest_sixel.height, self.cell.height),
            ),
            Protocol::KittyPlaceholders => Size::new(kitty::MOST_CELLS, kitty::MOST_CELLS),
            Protocol::Kitty | Protocol::Iterm2 => Size::new(u16::MAX, u16::MAX),
        }
    }

    /// A tile's pixels as a Sixel string, or else as a PNG file.
    pub(super) fn payload(self, tile: &Tile, encoding: Encoding) -> Vec<u8> {
        let width = usize::from(tile.area.width) * self.cell.width;
        let height = usize::from(tile.area.height) * self.cell.height;
        match self.protocol {
            Protocol::Sixel => sixel::encoded(tile, (width, height), encoding),
            // tmux counts a last band in full, and so would cover another row of cells.
            Protocol::TmuxSixel => {
                sixel::encoded(tile, (width, (height / sixel::BAND).max(1) * sixel::BAND), encoding)
            }
            // Placeholders keep an image's shape, and do not stretch it over their cells.
            Protocol::KittyPlaceholders => tile.shaped(self.cell).png(encoding),
            Protocol::Kitty | Protocol::Iterm2 => tile.png(encoding),
        }
    }

    /// About how many bytes a tile of this many cells takes on the wire.
    pub(super) fn cost(self, payload: &[u8], cells: u32) -> usize {
        let in_base64 = payload.len() * 4 / 3 + 120;
        match self.protocol {
            Protocol::Sixel | Protocol::TmuxSixel => payload.len(),
            Protocol::KittyPlaceholders => in_base64 + kitty::PLACEHOLDER_BYTES * cells as usize,
            Protocol::Kitty | Protocol::Iterm2 => in_base64,
        }
    }
}
