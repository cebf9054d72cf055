//! Reading and writing files, grouped by job.

pub mod data;
mod document;
mod error;
pub mod export;
mod foreign;
mod input;
mod loaded;
pub mod output;
pub mod scenes;
pub mod user;

pub use error::{Blame, FileError};
pub use input::decoded;
pub use loaded::LoadedScene;
pub use scenes::open::{Item, Opened, browse, holds_scenes, open, read};
pub use scenes::resolve::{named_files, resolved};
