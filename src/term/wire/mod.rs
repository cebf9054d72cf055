//! From cells to bytes, and no more of them than the link can carry.
//!
//! ```text
//! ratatui ─► Screen ─► Link ─┬► Encoder ─► TerminalState ─► text
//!                       ▲    └► TileSender ─► ImageStore, InlineImages ─► tiles
//!                     Pacer ◄─ acknowledgements
//! ```

mod acknowledgement;
mod batch;
mod cell;
mod cell_map;
mod encoder;
mod fidelity;
mod flow;
mod inline;
mod layer;
mod link;
mod pacer;
mod print;
mod screen;
mod state;
mod store;
mod tile_sender;
mod tiling;
mod tmux_sixel;
mod writer;
mod xterm;

pub use acknowledgement::LinkRoute;
pub use encoder::{FrameHints, FrameStage};
pub use layer::{
    CenterMark, IN_MOTION, ImageLayer, LayerImage, LinkSpeed, MovingPicture, PictureId, Priority,
};
pub use link::Link;
pub use pacer::LinkStats;
pub use print::Printer;
pub use screen::Screen;

#[cfg(test)]
mod tests;
#[cfg(test)]
mod tile_tests;
