//! What the panels and the screen are drawn with. Nothing here knows the explorer.

mod chart;
pub mod drawing;
pub mod layout;
pub mod text;
pub mod text_input;
pub mod theme;
