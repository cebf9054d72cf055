//! How a drawing is shown in a terminal: the user's preferences, and the cells and images that follow.

mod chart;
pub mod drawing;
pub mod preferences;
mod setup;
mod target;
pub mod theme;

pub use drawing::{draw_glyphs, draw_image};
pub use preferences::Preferences;
pub use setup::{DisplaySetup, PictureForm};
