//! Scenes that the user has kept under a name, each a scene file in one folder.

use std::fs;
use std::path::PathBuf;

use super::folders;
use crate::formats::output::{Destination, Existing};
use crate::formats::scenes::{presets, scene_file};
use crate::formats::{FileError, Item};
use crate::scene::Scene;

/// The longest name, in bytes. It leaves room for the extension on any file system.
const LONGEST_NAME: usize = 120;

#[derive(Debug, thiserror::Error)]
enum BookmarkError {
    #[error("A bookmark needs a short name, without a slash or a leading dot.")]
    BadName,
    #[error("That name is taken. To replace it, type :bookmark! {0}")]
    Taken(String),
}

/// The bookmark's file. A name that could lead out of the folder is refused.
fn path(name: &str) -> Result<PathBuf, FileError> {
    if name.is_empty()
        || name.len() > LONGEST_NAME
        || name.starts_with('.')
        || name.contains(['/', '\\'])
    {
        return Err(FileError::new(BookmarkError::BadName));
    }
    let folder = folders::bookmarks()?;
    Ok(folder.join(format!("{name}.toml")))
}

/// Saves a scene as a bookmark.
pub fn keep(name: &str, scene: &Scene, existing: Existing) -> Result<(), FileError> {
    let path = path(name)?;
    if existing == Existing::Keep && path.exists() {
        return Err(FileError::new(BookmarkError::Taken(name.to_owned())));
    }
    Destination::own(&path)
        .and_then(|_| Destination::new(&path, existing))?
        .write_text(&scene_file::written(scene))
}

/// Reads every bookmark, in the order of their names.
pub fn all() -> Vec<Item> {
    let files = folders::bookmarks()
        .ok()
        .and_then(|folder| fs::read_dir(folder).ok())
        .into_iter()
        .flatten();
    let mut paths: Vec<PathBuf> = files.filter_map(|file| Some(file.ok()?.path())).collect();
    paths.retain(|path| {
        path.extension().is_some_and(|extension| extension == "toml") && path.is_file()
    });
    paths.sort();
    let item = |path: PathBuf| {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let scene = crate::formats::open(&path, &[]);
        Item::new(&name, || scene)
    };
    paths.into_iter().map(item).collect()
}

/// The path of the bookmark called `name`. If there is none, or if `name` is also a preset or a
/// file, returns `name` itself.
pub fn or_itself(name: PathBuf) -> PathBuf {
    let text = name.to_string_lossy();
    let is_free = presets::named(&text).is_none() && !name.exists();
    path(&text).ok().filter(|file| is_free && file.is_file()).unwrap_or(name)
}
