//! Fractint's `.map` palettes: `R G B` on each line, with any text after.

use std::path::Path;

use super::{FileError, input};
use crate::base::text::quoted;
use crate::picture::Rgb;
use crate::scene::{Assignment, Literal};

const MOST_COLORS: usize = 256;

/// A scene holds colours, never a path. So `palette=x.map` becomes the colours of that file, whose
/// path starts from `folder`.
pub fn resolved(assignment: Assignment, folder: &Path) -> Result<Assignment, FileError> {
    let name = assignment.value.to_string();
    if assignment.name != "palette" || !name.to_lowercase().ends_with(".map") {
        return Ok(assignment);
    }
    let path = folder.join(name);
    if !path.is_file() {
        return Err(FileError::bad(&path, "no such palette file."));
    }
    let colors = parse(&input::text(input::open(&path)?, &path)?, &path)?;
    Ok(Assignment {
        value: Literal::List(colors.iter().map(Literal::text).collect()),
        ..assignment
    })
}

pub(super) fn parse(text: &str, path: &Path) -> Result<Vec<Rgb>, FileError> {
    let lines = text
        .lines()
        .enumerate()
        .filter(|(_, line)| !line.trim().is_empty() && !line.trim().starts_with([';', '#']));
    let color = |(index, line): (usize, &str)| {
        let mut words = line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
        let mut channel = || words.next()?.parse::<u8>().ok();
        let channels = channel()
            .zip(channel())
            .zip(channel())
            .map(|((red, green), blue)| Rgb([red, green, blue]));
        channels.ok_or_else(|| {
            FileError::at_line(
                path,
                index + 1,
                format!("{} does not start with three numbers from 0 to 255.", quoted(line.trim())),
            )
        })
    };
    let colors: Vec<Rgb> = lines.take(MOST_COLORS).map(color).collect::<Result<_, _>>()?;
    if colors.len() < 2 {
        Err(FileError::bad(path, "a palette needs two colours at least."))
    } else {
        Ok(colors)
    }
}
