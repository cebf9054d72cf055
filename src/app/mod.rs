//! The explorer: its state, its keys, its panels, and the canvas that renders for it.
//!
//! Imports run one way: `event_loop`, then `view`, `explorer`, `panel`, `widgets` and the rest.

mod autosave;
mod canvas;
mod event_loop;
mod explorer;
mod glide;
mod held_keys;
mod history;
mod io_tasks;
mod keymap;
mod mouse;
mod panel;
mod playback;
mod prompt_command;
#[cfg(test)]
mod reference;
mod route;
mod search;
mod setup;
mod thumbnails;
mod transition;
mod view;
mod widgets;

pub use event_loop::explore;
pub use explorer::{Origin, Start, StartPanel, stored_tabs};
pub use setup::Setup;
pub use view::picture_frame;
