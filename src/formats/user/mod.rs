//! The user's own files: the configuration, the bookmarks and the folders that hold them.

pub mod bookmarks;
pub mod config;
pub mod folders;
