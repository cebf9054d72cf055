//! The widgets that the panels and the screen are drawn with. They do not depend on the explorer.

pub mod form;
pub mod layout;
pub mod scrolled_list;
pub mod text;
pub mod text_input;
