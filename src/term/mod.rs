//! The terminal: its capabilities, its input, and paced output to it. Independent of fractals.

mod capabilities;
mod cells;
mod color_depth;
mod event;
mod graphics;
mod input;
mod inquiry;
mod platform;
mod reader;
mod session;
mod tmux;
mod wire;

pub use capabilities::{Capabilities, Consent, NoPixels, Relay, Repertoire};
pub use cells::{CellStyle, Glyphs};
pub use color_depth::{ColorDepth, rgb_of};
pub use event::{Ending, Event};
pub use graphics::{Graphics, IMAGE_CELL, ImageSurface, Protocol, ScreenImage};
pub use input::{Input, Key, Mouse, MouseAction, TerminalReply, layout};
pub use inquiry::{ask_tmux, inquire};
pub use platform::{
    ChildEnding, conserve_address_space, enable_escape_sequences, lower_priority, on_fatal_signal,
};
pub use session::{LARGEST, Session, SessionOptions, WindowSize};
pub use tmux::{Presence, TmuxPane, TmuxState};
pub use wire::{
    CenterMark, FrameHints, FrameStage, IN_MOTION, ImageLayer, LayerImage, LinkRoute, LinkSpeed,
    LinkStats, MovingPicture, PictureId, Printer, Priority,
};
