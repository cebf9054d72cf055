//! Files, one module for each format.

pub mod data;
mod document;
mod error;
pub mod export;
mod foreign;
mod input;
pub mod output;
pub mod scenes;
pub mod user;

use error::Fault;
pub use error::FileError;
pub use scenes::open::{Item, Opened, browse, holds_scenes, open, read};
pub use scenes::resolve::resolved;
