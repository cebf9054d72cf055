//! Reads ESRI's ASCII grid, `.asc`: a few lines of keys and values, and then the heights.

use super::DataError;
use super::picture::{Metadata, Picture, PicturePage, PixelSize, check_size};
use crate::formats::FileError;

pub fn is_grid(text: &str) -> bool {
    let start = text.trim_start().get(..5).unwrap_or_default();
    ["ncols", "nrows"].iter().any(|key| start.eq_ignore_ascii_case(key))
}

pub fn read(text: &str) -> Result<Picture, FileError> {
    let is_header = |line: &str| {
        let word = line.split_whitespace().next().unwrap_or("blank");
        word.starts_with(char::is_alphabetic) && word.parse::<f64>().is_err()
    };
    // GDAL writes a decimal comma in some languages.
    let number = |word: &str| word.parse::<f64>().or_else(|_| word.replace(',', ".").parse()).ok();
    let header: Vec<&str> = text.lines().take_while(|line| is_header(line)).collect();
    let value = |key: &str| {
        let mut pairs =
            header.iter().filter_map(|line| line.trim().split_once(char::is_whitespace));
        number(pairs.find(|pair| pair.0.eq_ignore_ascii_case(key))?.1.trim())
    };
    let size =
        value("ncols").zip(value("nrows")).ok_or_else(|| FileError::new(DataError::NoGridSize))?;
    let (width, height) = (size.0 as usize, size.1 as usize);
    check_size([width, height, 1]).map_err(FileError::new)?;
    let mut heights = Vec::new();
    for (line, content) in (1..).zip(text.lines()).skip(header.len()) {
        for word in content.split_whitespace() {
            heights.push(
                number(word)
                    .ok_or_else(|| FileError::at(line, DataError::NotAHeight(word.to_owned())))?,
            );
        }
    }
    if heights.len() != width * height {
        return Err(FileError::new(DataError::GridCount { width, height, found: heights.len() }));
    }
    // The format's own default.
    let page = PicturePage::of_numbers(width, heights.into_iter())
        .without(value("nodata_value").unwrap_or(-9999.0));
    let pixel_size = value("cellsize").and_then(|size| PixelSize::new(size, None, None));
    Ok(Picture { pages: vec![page], metadata: Metadata { pixel_size, ..Metadata::of_matrix() } })
}
