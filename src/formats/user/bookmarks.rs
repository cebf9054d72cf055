//! Scenes that the user has kept under a name, each a scene file in one folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::{config, folders};
use crate::base::text::{printable, quoted};
use crate::formats::output::{self, Destination, Durability, Existing};
use crate::formats::scenes::{presets, scene_file};
use crate::formats::{FileError, Item};
use crate::scene::{Assignment, Scene};

/// Before a name, this means the bookmark, even if a preset or a file is called so.
pub const PREFIX: &str = "bookmark:";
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
    let entries = folders::bookmarks().ok().and_then(|folder| fs::read_dir(folder).ok());
    let mut paths: Vec<PathBuf> =
        entries.into_iter().flatten().filter_map(|file| Some(file.ok()?.path())).collect();
    paths.retain(|path| {
        path.extension().is_some_and(|extension| extension == "toml") && path.is_file()
    });
    paths.sort();
    paths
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
        Item::new(&name_of(&path), || scene)
    };
    files().into_iter().map(item).collect()
}

/// What to type to open each bookmark.
pub fn names() -> Vec<String> {
    files().iter().map(|file| typed(&name_of(file))).collect()
}

/// What to type to open the bookmark of this name.
pub fn typed(name: &str) -> String {
    if is_hidden(Path::new(name)) { format!("{PREFIX}{name}") } else { name.to_owned() }
}

/// What to type to open the preset of this name.
pub fn typed_preset(name: &str) -> String {
    let is_free = or_itself(name.into()) == Path::new(name)
        && presets::unless_hidden(Path::new(name)).is_some();
    if is_free { name.to_owned() } else { format!("{}{name}", presets::PREFIX) }
}

fn is_hidden(name: &Path) -> bool {
    presets::is_reserved(&name.to_string_lossy()) || (name.exists() && !name.is_dir())
}

/// The file of the bookmark that a typed name stands for, or else that name itself.
pub fn or_itself(name: PathBuf) -> PathBuf {
    let text = name.to_string_lossy();
    let file = path(text.strip_prefix(PREFIX).unwrap_or(&text)).ok();
    file.filter(|file| !is_hidden(&name) && file.is_file()).unwrap_or(name)
}
