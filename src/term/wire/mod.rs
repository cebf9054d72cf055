//! From cells to bytes, and no more of them than the link can carry.
//!
//! ```text
//! ratatui ─► Screen ─► Link ─► Encoder ─► TerminalState ─► bytes
//!                       ▲ Pacer ◄─ acknowledgements
//! ```

mod cell;
mod encoder;
mod fidelity;
mod link;
mod pacer;
mod screen;
mod state;

use ratatui::buffer::Buffer;
use ratatui::style::Modifier;

pub use encoder::{FrameHints, FrameStage};
pub use link::Link;
pub use pacer::LinkStats;
pub use screen::Screen;

use super::{ColorDepth, Repertoire};
use cell::Cell;
use state::TerminalState;

/// A buffer as lines of text, for printing.
pub fn printed(buffer: &Buffer, depth: ColorDepth, repertoire: Repertoire) -> Vec<u8> {
    let mut out = Vec::new();
    for row in buffer.content.chunks(usize::from(buffer.area.width.max(1))) {
        let mut state = TerminalState::plain();
        for cell in row.iter().map(|cell| Cell::of(cell, depth, repertoire)) {
            // Without colour it is plain text, fit for a file or a pipe.
            let style = if depth == ColorDepth::None { Modifier::empty() } else { cell.style };
            state.write(Cell { style, ..cell }, &mut out);
        }
        state.reset(&mut out);
        out.push(b'\n');
    }
    out
}

#[cfg(test)]
mod tests;
