//! Palettes with `R G B` on each line and any text after: Fractint's `.map` and GIMP's `.gpl`.

use std::path::Path;

use super::error::ForeignError;
use crate::formats::{FileError, input};
use crate::picture::{MOST_COLORS, Rgb};

const GIMP_HEADER: [&str; 4] = ["gimp palette", "name:", "columns:", "channels:"];

pub fn is_named(path: &Path) -> bool {
    ["map", "gpl"].contains(&input::extension(path).as_str())
}

pub fn read(path: &Path) -> Result<Vec<Rgb>, FileError> {
    parse(&input::text(input::open(path)?, path)?, path)
}

pub(super) fn parse(text: &str, path: &Path) -> Result<Vec<Rgb>, FileError> {
    let is_header =
        |line: &str| GIMP_HEADER.iter().any(|start| line.trim().to_lowercase().starts_with(start));
    let lines = text
        .lines()
        .enumerate()
        .filter(|(_, line)| !line.trim().is_empty() && !line.trim().starts_with([';', '#']))
        .skip_while(|(_, line)| is_header(line));
    let color = |(index, line): (usize, &str)| {
        let mut words = line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
        let mut channel = || words.next()?.parse::<u8>().ok();
        let channels = channel()
            .zip(channel())
            .zip(channel())
            .map(|((red, green), blue)| Rgb([red, green, blue]));
        channels.ok_or_else(|| {
            FileError::at(index + 1, ForeignError::NotAColor(line.trim().to_owned())).within(path)
        })
    };
    // Fractint reads no further, but all of a longer GIMP palette counts, so it is thinned out.
    let most = if input::extension(path) == "gpl" { usize::MAX } else { MOST_COLORS };
    let mut colors: Vec<Rgb> = lines.take(most).map(color).collect::<Result<_, _>>()?;
    if colors.len() > MOST_COLORS {
        let last = colors.len() - 1;
        colors = (0..MOST_COLORS).map(|at| colors[at * last / (MOST_COLORS - 1)]).collect();
    }
    if colors.len() < 2 { Err(FileError::of(path, ForeignError::TooFewColors)) } else { Ok(colors) }
}
