//! Files, one module for each format.

mod bitmap;
pub mod bookmarks;
mod color_map;
pub mod config;
mod csv;
pub mod data;
mod document;
mod error;
pub mod export;
mod foreign;
mod geo;
mod gif;
pub mod home;
mod indexed_tiff;
mod input;
pub mod invocation;
mod open;
pub mod output;
pub mod png;
pub mod presets;
mod resolve;
pub mod scene_file;
mod svg;
pub mod table;
pub mod tour;
mod wav;

use error::Fault;
pub use error::FileError;
pub use open::{Item, Opened, browse, holds_scenes, open, read};
pub use resolve::resolved;
