//! The terminal: its capabilities, its input, and paced output to it. Independent of fractals.

mod capabilities;
mod cells;
mod color_depth;
mod input;
mod session;
mod unix;
mod wire;

pub use capabilities::{Capabilities, Repertoire};
pub use cells::{CellStyle, Glyphs};
pub use color_depth::{ColorDepth, rgb_of};
pub use input::{Input, Key, Mouse, MouseAction, TerminalReply};
pub use session::{Ending, Event, LARGEST, Session, SessionOptions, size};
pub use unix::{lower_priority, on_fatal_signal};
pub use wire::{FrameHints, FrameStage, LinkStats, printed};
