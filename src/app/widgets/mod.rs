//! The widgets that the panels and the screen are drawn with. They do not depend on the explorer.

mod chart;
pub mod drawing;
pub mod layout;
pub mod list_rows;
mod target;
pub mod text;
pub mod text_input;
pub mod theme;
