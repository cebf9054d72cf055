//! What a typed name stands for: a file, or else a bookmark, or else a preset.

use std::path::{Path, PathBuf};

use super::presets;
use crate::formats::user::bookmarks;
use crate::formats::user::folders::looks_like_path;

/// Before a name, these mean the preset or the bookmark, whatever else is called so.
pub const PRESET: &str = "preset:";
pub const BOOKMARK: &str = "bookmark:";

/// What to open for a typed name: a path, or the preset's name with its prefix.
pub fn locate(typed: &Path) -> PathBuf {
    locate_in(Path::new(""), typed)
}

/// The same, with files looked for in `folder`.
pub fn locate_in(folder: &Path, typed: &Path) -> PathBuf {
    let text = typed.to_string_lossy();
    let file = folder.join(typed);
    if text.starts_with(PRESET) {
        typed.to_owned()
    } else if let Some(name) = text.strip_prefix(BOOKMARK) {
        bookmarks::file(name).unwrap_or_else(|| typed.to_owned())
    } else if is_file(&file) {
        file
    } else if let Some(bookmark) = bookmarks::file(&text) {
        bookmark
    } else if presets::names().any(|name| name == text) {
        format!("{PRESET}{text}").into()
    } else if looks_like_path(&text) {
        file
    } else {
        typed.to_owned()
    }
}

/// A pipe counts too, but a folder hides nothing.
fn is_file(path: &Path) -> bool {
    path.exists() && !path.is_dir()
}

/// The preset that a name stands for, unless it is that of a file.
pub fn preset(name: &Path) -> Option<&'static str> {
    let text = name.to_str()?;
    let wanted = text.strip_prefix(PRESET).or((!is_file(name)).then_some(text))?;
    presets::names().find(|&known| known == wanted)
}

/// The parts of `FILE:ENTRY`, unless the whole is a file's name.
pub fn file_and_entry(name: &Path) -> Option<(&Path, &str)> {
    let text = name.to_str().filter(|_| !name.exists())?;
    let mut splits =
        text.rmatch_indices(':').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
    splits.find(|(file, _)| file.is_file())
}

/// The file that opening a located name would read, if there is one.
pub fn file_of(name: &Path) -> Option<PathBuf> {
    let path = file_and_entry(name).map_or(name, |(file, _)| file);
    preset(name).is_none().then(|| path.to_owned())
}

/// What to type to open the preset of this name.
pub fn for_preset(name: &str) -> String {
    let prefixed = format!("{PRESET}{name}");
    if locate(Path::new(name)) == Path::new(&prefixed) { name.to_owned() } else { prefixed }
}

/// What to type to open the bookmark of this name.
pub fn for_bookmark(name: &str) -> String {
    let is_hidden = is_file(Path::new(name))
        || [PRESET, BOOKMARK].iter().any(|prefix| name.starts_with(prefix));
    if is_hidden { format!("{BOOKMARK}{name}") } else { name.to_owned() }
}

/// What to type to open each bookmark.
pub fn of_bookmarks() -> Vec<String> {
    bookmarks::names().iter().map(|name| for_bookmark(name)).collect()
}
