//! The explorer: its state, its keys, its panels, and the worker that paints for it.

mod autosave;
mod canvas;
mod event_loop;
mod explorer;
mod history;
mod keymap;
mod mouse;
mod panel;
mod player;
mod preferences;
mod prompt_command;
#[cfg(test)]
mod reference;
mod setup;
mod transition;
mod view;
mod worker;

pub use event_loop::{Origin, StartPanel, explore};
pub use preferences::Preferences;
pub use setup::Setup;
pub use view::drawing::draw_drawing;
pub use view::picture_frame;
