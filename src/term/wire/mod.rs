//! From cells to bytes, and no more of them than the link can carry.
//!
//! ```text
//! ratatui ─► Screen ─► Link ─┬► Encoder ─► TerminalState ─► text
//!                       ▲    └► ImageEncoder ─► ImageStore ─► tiles
//!                     Pacer ◄─ acknowledgements
//! ```

mod cell;
mod encoder;
mod fidelity;
mod images;
mod link;
mod pacer;
mod print;
mod screen;
mod state;
mod store;
mod tiling;
mod writer;

pub use encoder::{FrameHints, FrameStage};
pub use images::{IN_MOTION, ImageLayer, MovingPicture, PictureId};
pub use link::Link;
pub use pacer::LinkStats;
pub use print::Printer;
pub use screen::Screen;

#[cfg(test)]
mod tests;
