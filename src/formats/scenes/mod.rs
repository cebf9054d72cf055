//! Scene files, presets and tours, and how a name leads to a scene.

mod migration;
pub mod names;
pub mod open;
pub mod presets;
pub mod resolve;
pub mod scene_file;
pub mod shell_command;
pub mod tour;
