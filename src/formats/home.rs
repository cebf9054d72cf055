//! Where the user's own files are kept.

use std::path::PathBuf;

use directories::ProjectDirs;

use super::FileError;

fn folders() -> Result<ProjectDirs, FileError> {
    ProjectDirs::from("", "", "selfsame")
        .ok_or_else(|| FileError::Failed("There is no home folder.".to_owned()))
}

pub fn config() -> Result<PathBuf, FileError> {
    Ok(folders()?.config_dir().join("config.toml"))
}

pub fn bookmarks() -> Result<PathBuf, FileError> {
    Ok(folders()?.config_dir().join("bookmarks"))
}

/// The scene that `--resume` returns to.
pub fn last_scene() -> Result<PathBuf, FileError> {
    let folders = folders()?;
    Ok(folders.state_dir().unwrap_or(folders.data_local_dir()).join("last.toml"))
}

/// A path that was typed where no shell expands its `~`.
pub fn expanded(typed: &str) -> PathBuf {
    typed
        .strip_prefix("~/")
        .zip(std::env::home_dir())
        .map_or_else(|| typed.into(), |(rest, home)| home.join(rest))
}
