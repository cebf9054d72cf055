//! Where the user's own files are, and paths as they are typed.

use std::fs;
use std::path::{Path, PathBuf};

use directories::ProjectDirs;

use crate::base::text::printable;
use crate::formats::FileError;

#[derive(Debug, thiserror::Error)]
#[error("There is no home folder.")]
struct NoHome;

fn folders() -> Result<ProjectDirs, FileError> {
    ProjectDirs::from("", "", "selfsame").ok_or_else(|| FileError::new(NoHome).by_system())
}

pub fn config() -> Result<PathBuf, FileError> {
    Ok(folders()?.config_dir().join("config.toml"))
}

pub fn bookmarks() -> Result<PathBuf, FileError> {
    Ok(folders()?.config_dir().join("bookmarks"))
}

pub fn palettes() -> Result<PathBuf, FileError> {
    Ok(folders()?.config_dir().join("palettes"))
}

/// The folder of what the program keeps by itself.
pub fn state() -> Result<PathBuf, FileError> {
    let folders = folders()?;
    Ok(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
}

/// The TOML files in a folder, in the order of their names.
pub fn toml_files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "toml") && path.is_file());
    paths.sort();
    paths
}

/// Whether a name has a folder or an extension, which a preset's has not.
pub fn looks_like_path(name: &str) -> bool {
    name.contains(|character| character == '.' || std::path::is_separator(character))
}

/// Expands a leading `~/`, for paths that did not come through a shell.
pub fn expanded(typed: &str) -> PathBuf {
    typed
        .strip_prefix("~/")
        .zip(std::env::home_dir())
        .map_or_else(|| typed.into(), |(rest, home)| home.join(rest))
}

/// The sorted paths that start with `typed`. Folders end in a slash.
pub fn paths_from(typed: &str) -> Vec<String> {
    /// The most entries that are read from a folder.
    const MOST: usize = 5000;
    let (folder, start) =
        typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |slash| slash + 1));
    let entries =
        fs::read_dir(expanded(if folder.is_empty() { "." } else { folder })).into_iter().flatten();
    let path = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|name| {
            name.starts_with(start)
                && (!start.is_empty() || !name.starts_with('.'))
                && printable(name) == *name
        })?;
        Some(format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
    };
    let mut paths: Vec<String> = entries.flatten().take(MOST).filter_map(path).collect();
    paths.sort();
    paths
}
