//! The user's own files: the configuration, the bookmarks, the scenes that are kept unasked, and the folders that hold them.

pub mod bookmarks;
pub mod config;
pub mod folders;
pub mod palettes;
pub mod state;
