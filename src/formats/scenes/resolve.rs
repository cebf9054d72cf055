//! Replaces a file name in a setting with the file's contents, since a scene holds no paths.

use std::path::{Path, PathBuf};

use crate::base::Progress;
use crate::formats::FileError;
use crate::formats::data::picture::PictureOptions;
use crate::formats::data::{self, DataFile, DataOptions};
use crate::formats::foreign::color_map;
use crate::formats::user::palettes;
use crate::picture::Mask;
use crate::scene::setting::{PaletteType, SettingType};
use crate::scene::{Assignment, Literal};

/// What a setting's file holds.
#[derive(Clone, Copy, Debug)]
enum Contents {
    Palette,
    KeptPalette,
    Picture,
}

#[derive(Debug, thiserror::Error)]
enum ResolveError {
    #[error("no such palette file.")]
    NoPalette,
    #[error("no such picture file.")]
    NoPicture,
    #[error("the picture is blank.")]
    BlankPicture,
}

/// The file that a setting names, and what it holds.
fn source(Assignment { name, value }: &Assignment) -> Option<(PathBuf, Contents)> {
    let path = PathBuf::from(value.to_string());
    match name.as_str() {
        "palette" if color_map::is_named(&path) => Some((path, Contents::Palette)),
        "palette" => Some((palettes::file(&value.to_string())?, Contents::KeptPalette)),
        "start" | "target" if data::is_picture_name(&path) => Some((path, Contents::Picture)),
        _ => None,
    }
}

/// The files that `resolved` would read.
pub fn named_files(assignments: &[Assignment]) -> impl Iterator<Item = PathBuf> {
    assignments.iter().filter_map(source).map(|(path, _)| path)
}

/// Turns `palette=x.map` and a kept palette's name into colours, and `start=x.png` into a mask. Paths
/// are relative to `folder`.
pub fn resolved(assignment: Assignment, folder: &Path) -> Result<Assignment, FileError> {
    let Some((path, contents)) = source(&assignment) else { return Ok(assignment) };
    let path = &folder.join(path);
    let value = match (contents, path.is_file()) {
        // The setting itself will say which names there are.
        (Contents::KeptPalette, false) => return Ok(assignment),
        (Contents::KeptPalette, true) => PaletteType.write(&palettes::read(path)?),
        (Contents::Palette, false) => return Err(FileError::of(path, ResolveError::NoPalette)),
        (Contents::Picture, false) => return Err(FileError::of(path, ResolveError::NoPicture)),
        (Contents::Palette, true) => {
            Literal::List(color_map::read(path)?.iter().map(Literal::text).collect())
        }
        (Contents::Picture, true) => {
            let picture =
                PictureOptions { page: Some(1), keeps_border: true, ..PictureOptions::default() };
            let file = DataFile::read(
                path,
                &DataOptions { picture, ..DataOptions::default() },
                Progress::default(),
            )?;
            let ink = file.into_cells().ok();
            let mask = ink.and_then(|(set, _)| Mask::new(&set.pages[0]));
            Literal::text(mask.ok_or_else(|| FileError::of(path, ResolveError::BlankPicture))?)
        }
    };
    Ok(Assignment { value, ..assignment })
}
