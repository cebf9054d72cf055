//! Scenes that the user has kept under a name, each a scene file in one folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::{config, folders};
use crate::base::text::{printable, quoted};
use crate::formats::output::{self, Destination, Durability, Existing};
use crate::formats::scenes::scene_file;
use crate::formats::{FileError, Item, LoadedScene};
use crate::scene::{Assignment, Scene};

/// The longest name, in bytes. It leaves room for the extension on any file system.
const LONGEST_NAME: usize = 120;

#[derive(Debug, thiserror::Error)]
enum BookmarkError {
    #[error("A bookmark needs a short name, without a slash or a leading dot.")]
    BadName,
    #[error("That name is taken. To replace it, type :bookmark! {0}")]
    Taken(String),
    #[error("There is already a bookmark called {}.", quoted(.0))]
    NewNameTaken(String),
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
    Destination::own(&path, existing, Durability::Synced)?.write_text(&scene_file::written(scene))
}

/// Gives a bookmark another name, and its scene that title if the old name was its title.
pub fn rename(name: &str, new_name: &str) -> Result<(), FileError> {
    let (old, new) = (path(name)?, path(new_name)?);
    if new.symlink_metadata().is_ok() {
        return Err(FileError::new(BookmarkError::NewNameTaken(new_name.to_owned())));
    }
    if crate::formats::open(&old, &[]).is_ok_and(|scene| scene.title() == name) {
        config::keep(&old, &Assignment::text("title", new_name))?;
    }
    fs::rename(&old, &new).map_err(|error| FileError::failed(&old, error))
}

pub fn delete(name: &str) -> Result<(), FileError> {
    let path = path(name)?;
    fs::remove_file(&path).map_err(|error| FileError::failed(&path, error))
}

/// Every bookmark's file, in the order of their names.
fn files() -> Vec<PathBuf> {
    folders::bookmarks().map(|folder| folders::toml_files(&folder)).unwrap_or_default()
}

fn name_of(file: &Path) -> String {
    printable(&file.file_stem().unwrap_or_default().to_string_lossy())
}

/// Reads every bookmark, and clears their folder of what killed programs have left.
pub fn all() -> Vec<Item> {
    if let Ok(folder) = folders::bookmarks() {
        output::sweep(&folder);
    }
    let item = |path: PathBuf| {
        let scene = crate::formats::open(&path, &[]);
        Item::new(&name_of(&path), || scene.map(LoadedScene::from))
    };
    files().into_iter().map(item).collect()
}

pub fn names() -> Vec<String> {
    files().iter().map(|file| name_of(file)).collect()
}

/// The file of the bookmark of this name, if there is one.
pub fn file(name: &str) -> Option<PathBuf> {
    path(name).ok().filter(|file| file.is_file())
}
