//! A scene holds what it needs, never a path. So a setting that names a file gets its contents.

use std::path::Path;

use crate::formats::data::bitmap;
use crate::formats::foreign::color_map;
use crate::formats::{FileError, input};
use crate::measure::ink::{self, InkOptions};
use crate::picture::Mask;
use crate::scene::{Assignment, Literal};

/// `palette=x.map` becomes colours, and `start=x.png` a stencil. Paths start from `folder`.
pub fn resolved(assignment: Assignment, folder: &Path) -> Result<Assignment, FileError> {
    let path = folder.join(assignment.value.to_string());

    let require = |what: &str| {
        if path.is_file() {
            Ok(())
        } else {
            Err(FileError::bad(&path, format!("no such {what} file.")))
        }
    };
    let value = match assignment.name.as_str() {
        "palette" if input::extension(&path) == "map" => {
            require("palette")?;
            Literal::List(color_map::read(&path)?.iter().map(Literal::text).collect())
        }
        "start" | "target" if bitmap::is_named(&path) => {
            require("picture")?;
            let ink = ink::separate(&bitmap::read(&path)?, InkOptions::default());
            let mask = ink.and_then(|ink| Mask::new(&ink.cells));
            Literal::text(mask.ok_or_else(|| FileError::bad(&path, "the picture is blank."))?)
        }
        _ => return Ok(assignment),
    };
    Ok(Assignment { value, ..assignment })
}
