//! Writes a picture as lines, at the cursor of a terminal or to a file.

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::Modifier;

use super::cell::Cell;
use super::state::{TerminalState, control};
use super::tiling::{blocks, covering};
use super::tmux_sixel;
use crate::term::graphics::kitty::{self, ImageId};
use crate::term::graphics::{Encoding, Graphics, IMAGE_CELL, Protocol, ScreenImage, iterm2};
use crate::term::{ColorDepth, Repertoire};

const SAVE_CURSOR: &[u8] = b"\x1b7";
const RESTORE_CURSOR: &[u8] = b"\x1b8";

/// How text is printed.
#[derive(Clone, Copy, Debug)]
pub struct Printer {
    pub depth: ColorDepth,
    pub repertoire: Repertoire,
}

impl Printer {
    /// A buffer as lines of text.
    pub fn text(self, buffer: &Buffer) -> Vec<u8> {
        let mut out = Vec::new();
        self.lines(buffer, buffer.area, &mut out);
        out
    }

    /// A buffer with an image in its marked cells, for a screen of `screen_rows` rows. The lines of
    /// each strip come first and scroll the screen, and the image is then drawn back over them.
    pub fn with_image(
        self,
        buffer: &Buffer,
        image: &ScreenImage,
        graphics: Graphics,
        screen_rows: u16,
    ) -> Vec<u8> {
        let mut out = Vec::new();
        let mut buffer = buffer.clone();
        if graphics.protocol == Protocol::TmuxSixel {
            tmux_sixel::underlay(image, &mut buffer);
        }
        let buffer = &buffer;
        let largest = graphics.largest_tile();
        let height = largest.height.min(screen_rows.saturating_sub(1)).max(1);
        let mut strips = blocks(buffer.area, Size::new(u16::MAX, height));
        strips.sort_by_key(|strip| strip.y);
        for strip in strips {
            self.lines(buffer, strip, &mut out);
            let shows_image = |position| buffer[position].modifier.contains(IMAGE_CELL);
            let tiles = if graphics.protocol == Protocol::TmuxSixel {
                tmux_sixel::fitted(image, strip, shows_image, graphics)
            } else {
                let areas = blocks(strip, largest)
                    .into_iter()
                    .flat_map(|block| covering(block, |_| true, shows_image));
                let payload =
                    |area: Rect| graphics.payload(&image.tile(area, image.cell()), Encoding::Quick);
                areas.map(|area| (area, payload(area))).collect()
            };
            for (area, payload) in tiles {
                let at = |row: u16, out: &mut Vec<u8>| {
                    control(out, &[strip.bottom() - row], b'A');
                    control(out, &[area.x + 1], b'G');
                };
                out.extend(SAVE_CURSOR);
                at(area.y, &mut out);
                match graphics.protocol {
                    Protocol::Kitty => kitty::show(&payload, area.as_size(), &mut out),
                    Protocol::Sixel | Protocol::TmuxSixel => out.extend(payload),
                    Protocol::Iterm2 => iterm2::show(&payload, area.as_size(), &mut out),
                    Protocol::KittyPlaceholders => {
                        let id = ImageId::for_printing();
                        kitty::store_for_placeholders(id, &payload, area.as_size(), &mut out);
                        for row in area.rows() {
                            out.extend(RESTORE_CURSOR);
                            at(row.y, &mut out);
                            kitty::placeholders(id, row.y - area.y, row.width, &mut out);
                        }
                    }
                }
                out.extend(RESTORE_CURSOR);
            }
        }
        out
    }

    fn lines(self, buffer: &Buffer, area: Rect, out: &mut Vec<u8>) {
        for row in area.rows() {
            let mut state = TerminalState::plain();
            for position in row.positions() {
                let cell = Cell::of(&buffer[position], self.depth, self.repertoire);
                // Without colour it is plain text, fit for a file or a pipe.
                let style =
                    if self.depth == ColorDepth::None { Modifier::empty() } else { cell.style };
                state.write(Cell { style, ..cell }, out);
            }
            state.reset(out);
            out.push(b'\n');
        }
    }
}
