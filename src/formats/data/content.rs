//! Opens a data file, and parses it in the format that its first bytes show.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use image::ImageFormat;

use super::npy::{self, Array};
use super::picture::{Metadata, Picture, bitmap, tiff};
use super::table::Table;
use super::workbook::{self, LARGEST_WORKBOOK};
use super::{DataError, DataOptions, Remarks, esri, geo, unread, wav};
use crate::base::{Progress, memory};
use crate::formats::FileError;
use crate::formats::error::SystemError;
use crate::formats::input::{self, LARGEST_DATA, Source};
use crate::picture::Grid;

/// `GeoJSON` takes many times its size in memory.
const LARGEST_GEOJSON: usize = 64 << 20;
/// TIFF and `.npy` are decoded as they are read, so they may be larger than other files.
const LARGEST_STACK: usize = 1280 << 20;

#[derive(Clone)]
pub enum Content {
    Picture(Picture),
    Map(geo::Map),
    Table(Arc<Table>),
    /// Numbers that may be columns or a picture, as the measure requires.
    Array(Grid<f64>),
}

/// A file that reports how much of it has been read.
struct ReportingFile<'a> {
    file: File,
    unread: u64,
    length: u64,
    progress: Progress<'a>,
}

impl Read for ReportingFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.unread = self.unread.saturating_sub(count as u64);
        self.progress
            .reach(1.0 - self.unread as f64 / self.length as f64)
            .map_err(io::Error::other)?;
        Ok(count)
    }
}

impl Seek for ReportingFile<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

/// Reads a file, or standard input for `-`. An error has no path yet.
pub fn read(
    path: &Path,
    options: &DataOptions,
    remarks: &mut Remarks,
    progress: Progress<'_>,
) -> Result<Content, FileError> {
    let content = if let Some(length) =
        path.metadata().ok().filter(|file| file.is_file() && path != "-").map(|file| file.len())
    {
        let file = input::open(path)?.into_inner();
        let reading = progress.part(0.0..0.5);
        let mut source = BufReader::new(ReportingFile {
            file,
            unread: length,
            length: length.max(1),
            progress: reading,
        });
        parse(&mut source, length as usize, path, options, remarks, progress.part(0.5..1.0))
    } else {
        let bytes = if path == "-" {
            input::bytes(io::stdin(), LARGEST_DATA, path)
        } else {
            input::bytes(input::open(path)?, LARGEST_DATA, path)
        }?;
        parse(&mut Cursor::new(&bytes), bytes.len(), path, options, remarks, progress)
    };
    progress.cancel.check().map_err(FileError::new)?;
    content
}

/// Whether the extension is that of a picture.
pub fn is_picture_name(path: &Path) -> bool {
    ImageFormat::from_path(path).is_ok()
}

fn parse(
    source: &mut dyn Source,
    length: usize,
    path: &Path,
    options: &DataOptions,
    remarks: &mut Remarks,
    progress: Progress<'_>,
) -> Result<Content, FileError> {
    let head = source.fill_buf().map_err(|error| FileError::new(SystemError(error)))?;
    let is_animated = [&b"NETSCAPE2.0"[..], b"acTL"]
        .iter()
        .any(|mark| head.windows(mark.len()).take(1024).any(|bytes| bytes == *mark));
    let head = head[..head.len().min(64)].to_vec();
    if let Some(error) = unread::named(path, &head) {
        return Err(FileError::new(error));
    }
    let is_tiff = tiff::is_tiff(&head);
    let is_array = head.starts_with(npy::MAGIC);
    let is_workbook = workbook::is_workbook(&head);
    let limit = match (is_tiff || is_array, is_workbook) {
        (true, _) => LARGEST_STACK,
        (_, true) => LARGEST_WORKBOOK,
        _ => LARGEST_DATA,
    };
    if length > limit {
        return Err(input::too_large(limit, path));
    }
    // A table whose header starts with "BMI" looks like a BMP, so require a binary byte too.
    let is_bitmap = image::guess_format(&head).is_ok_and(|format| {
        head.iter().any(|byte| *byte < 9)
            || format == ImageFormat::Pnm && head.get(2) == Some(&b'\n') && path == "-"
    });
    if is_tiff {
        tiff::decode(source, remarks).map(Content::Picture).map_err(FileError::new)
    } else if is_array {
        Ok(match npy::read(source).map_err(FileError::new)? {
            Array::Flat(numbers) => Content::Array(numbers),
            Array::Pages(pages) => {
                Content::Picture(Picture { pages, metadata: Metadata::of_matrix() })
            }
        })
    } else if is_workbook {
        Ok(Content::Table(Arc::new(workbook::read(source, options, remarks)?)))
    } else if wav::is_wav(&head) || input::extension(path) == "wav" {
        wav::read(source).map(Content::Array).map_err(FileError::new)
    } else if is_bitmap || is_picture_name(path) {
        remarks.warnings.extend(
            is_animated
                .then(|| "it is an animation, and only its first frame was measured.".to_owned()),
        );
        bitmap::decode(source)
            .map(|page| Content::Picture(Picture::of(vec![page])))
            .map_err(FileError::new)
    } else {
        // The bytes and the text are held together for a moment.
        memory::check(2 * length).map_err(|error| FileError::new(DataError::from(error)))?;
        let text = input::decoded(&input::bytes(source, limit, path)?, path)?;
        of_text(text, path, options, progress)
    }
}

fn of_text(
    text: String,
    path: &Path,
    options: &DataOptions,
    progress: Progress<'_>,
) -> Result<Content, FileError> {
    let start = text.trim_start();
    if esri::is_grid(&text) {
        esri::read(&text).map(Content::Picture)
    } else if start.starts_with('[') && input::extension(path) == "json" {
        Err(FileError::new(DataError::Unread { format: "a JSON array", advice: "CSV" }))
    } else if !start.starts_with('{') {
        Ok(Content::Table(Arc::new(Table::read(text, options.dialect, progress)?)))
    } else if text.len() > LARGEST_GEOJSON {
        Err(input::too_large(LARGEST_GEOJSON, path))
    } else {
        geo::read(&text).map(Content::Map).map_err(FileError::new)
    }
}
