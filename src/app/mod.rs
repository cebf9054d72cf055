//! The explorer: its state, its keys, its panels, and the worker that paints for it.

mod autosave;
mod canvas;
mod event_loop;
mod explorer;
mod flight;
mod history;
mod keymap;
mod mouse;
mod order;
mod panel;
mod player;
mod preferences;
#[cfg(test)]
mod reference;
mod setup;
mod view;
mod worker;

pub use event_loop::{Origin, Prelude, explore};
pub use preferences::Preferences;
pub use setup::Setup;
pub use view::drawing::draw_drawing;
pub use view::picture_frame;
