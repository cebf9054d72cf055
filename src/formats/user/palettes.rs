//! Palettes that the user has kept under a name, each a TOML file in one folder.

use std::path::{Path, PathBuf};

use super::folders;
use crate::base::text::quoted;
use crate::formats::output::{Destination, Durability, Existing};
use crate::formats::{FileError, document, input};
use crate::picture::Palette;
use crate::scene::SceneError;
use crate::scene::setting::{PaletteType, Setting, SettingType};

const KEY: &str = "palette";
const LONGEST_NAME: usize = 40;

#[derive(Debug, thiserror::Error)]
enum PaletteError {
    #[error(
        "A palette needs a short name of letters, digits and hyphens, as in :keep-palette sunset"
    )]
    BadName,
    #[error("{} is built in. Choose another name.", quoted(.0))]
    BuiltIn(String),
    #[error("That name is taken. To replace it, type :keep-palette! {0}")]
    Taken(String),
    #[error(
        "this is not a palette, since it has no line such as palette = [\"#000020\", \"#ffcc66\"]."
    )]
    NoPalette,
}

#[derive(Clone, Debug)]
pub struct KeptPalette {
    pub name: String,
    pub palette: Palette,
}

/// A name must be one word after `palette=`, and mean nothing else there.
fn path(name: &str) -> Result<PathBuf, FileError> {
    let name = name.to_lowercase();
    let is_word =
        name.chars().all(|character| character.is_alphanumeric() || "-_".contains(character));
    if !is_word || !(1..=LONGEST_NAME).contains(&name.chars().count()) {
        Err(FileError::new(PaletteError::BadName))
    } else if name == "auto" || Palette::named(&name).is_some() {
        Err(FileError::new(PaletteError::BuiltIn(name)))
    } else {
        Ok(folders::palettes()?.join(format!("{name}.toml")))
    }
}

/// The file that a palette of this name would have.
pub fn file(name: &str) -> Option<PathBuf> {
    path(name.trim()).ok()
}

pub fn keep(name: &str, palette: &Palette, existing: Existing) -> Result<(), FileError> {
    let path = path(name)?;
    if existing == Existing::Keep && path.exists() {
        return Err(FileError::new(PaletteError::Taken(name.to_owned())));
    }
    let spelled_out = Palette::of_stops(palette.stops()).unwrap_or_default();
    let text = format!("{KEY} = {}\n", document::written(&PaletteType.write(&spelled_out)));
    Destination::own(&path, existing, Durability::Synced)?.write_text(&text)
}

pub fn read(path: &Path) -> Result<Palette, FileError> {
    let text = input::text(input::open(path)?, path)?;
    let statements = document::read(&text, path)?;
    let statement = statements.iter().find(|statement| statement.assignment.name == KEY);
    let statement = statement.ok_or_else(|| FileError::of(path, PaletteError::NoPalette))?;
    let located = |error: SceneError| {
        FileError::at(document::LineIndex::of(&text).at(statement.span.start), error).within(path)
    };
    let mut palette = Palette::default();
    Setting::new(KEY, &mut palette, PaletteType, "")
        .set(&statement.assignment.value)
        .map_err(located)?;
    Ok(palette)
}

/// Those that can be read, in the order of their names.
pub fn all() -> Vec<KeptPalette> {
    let files = folders::palettes().map(|folder| folders::toml_files(&folder)).unwrap_or_default();
    let kept = |path: PathBuf| {
        let name = path.file_stem()?.to_str()?.to_owned();
        Some(KeptPalette { palette: read(&file(&name)?).ok()?, name })
    };
    files.into_iter().filter_map(kept).collect()
}
