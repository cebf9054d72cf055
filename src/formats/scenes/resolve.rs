//! Replaces a file name in a setting with the file's contents, since a scene holds no paths.

use std::path::{Path, PathBuf};

use crate::base::Progress;
use crate::formats::FileError;
use crate::formats::data::picture::PictureOptions;
use crate::formats::data::{self, DataFile, DataOptions};
use crate::formats::foreign::color_map;
use crate::picture::Mask;
use crate::scene::{Assignment, Literal};

/// What a setting's file holds.
#[derive(Clone, Copy, Debug)]
enum Contents {
    Palette,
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

fn contents(Assignment { name, value }: &Assignment) -> Option<Contents> {
    let path = PathBuf::from(value.to_string());
    match name.as_str() {
        "palette" if color_map::is_named(&path) => Some(Contents::Palette),
        "start" | "target" if data::is_picture_name(&path) => Some(Contents::Picture),
        _ => None,
    }
}

/// The files that `resolved` would read.
pub fn named_files(assignments: &[Assignment]) -> impl Iterator<Item = PathBuf> {
    let naming = assignments.iter().filter(|assignment| contents(assignment).is_some());
    naming.map(|assignment| assignment.value.to_string().into())
}

/// Turns `palette=x.map` into colours, and `start=x.png` into a mask. Paths are relative to
/// `folder`.
pub fn resolved(assignment: Assignment, folder: &Path) -> Result<Assignment, FileError> {
    let Some(contents) = contents(&assignment) else { return Ok(assignment) };
    let path = &folder.join(assignment.value.to_string());
    let value = match (contents, path.is_file()) {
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
