//! Fractint's `.map` palettes: `R G B` on each line, with any text after.

use std::path::Path;

use super::error::ForeignError;
use crate::formats::{FileError, input};
use crate::picture::{MOST_COLORS, Rgb};

pub fn read(path: &Path) -> Result<Vec<Rgb>, FileError> {
    parse(&input::text(input::open(path)?, path)?, path)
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
            FileError::at(index + 1, ForeignError::NotAColor(line.trim().to_owned())).within(path)
        })
    };
    let colors: Vec<Rgb> = lines.take(MOST_COLORS).map(color).collect::<Result<_, _>>()?;
    if colors.len() < 2 { Err(FileError::of(path, ForeignError::TooFewColors)) } else { Ok(colors) }
}
