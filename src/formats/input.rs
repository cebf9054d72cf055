//! Reads a file within a size limit, and decodes its text.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::FileError;
use super::error::SystemError;

/// The largest text file that is read. The longest scene is a fifth of this.
pub const LARGEST_TEXT: usize = 1 << 20;

/// The largest file of data or picture that is read.
pub const LARGEST_DATA: usize = 256 << 20;

#[derive(Debug, thiserror::Error)]
enum ReadError {
    #[error("the file is larger than {} MB, which is the limit for this kind of file.", .0 >> 20)]
    TooLarge(usize),
    #[error(
        "this is not a text file. If it is UTF-16 without a byte-order mark, save it as UTF-8."
    )]
    NotText,
}

/// A file, or bytes in memory. Decoders take it as a trait object, since each copy of one is large.
pub trait Source: BufRead + Seek {}

impl<T: BufRead + Seek> Source for T {}

pub fn open(path: &Path) -> Result<BufReader<File>, FileError> {
    File::open(path).map(BufReader::new).map_err(|error| FileError::of(path, SystemError(error)))
}

/// Reads at most `limit` bytes, which must be a whole number of megabytes. More is an error.
pub fn bytes(file: impl Read, limit: usize, path: &Path) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    file.take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| FileError::of(path, SystemError(error)))?;
    if bytes.len() > limit { Err(too_large(limit, path)) } else { Ok(bytes) }
}

pub fn too_large(limit: usize, path: &Path) -> FileError {
    FileError::of(path, ReadError::TooLarge(limit))
}

pub fn text(file: impl Read, path: &Path) -> Result<String, FileError> {
    // Collections of formulas are larger than any other.
    let limit = if extension(path) == "frm" { 8 * LARGEST_TEXT } else { LARGEST_TEXT };
    decoded(&bytes(file, limit, path)?, path)
}

/// The encoding of a text file.
pub fn encoding(bytes: &[u8]) -> &'static Encoding {
    // A statistical detector would misread short Latin-1 texts.
    let unmarked = || if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    Encoding::for_bom(bytes).map_or_else(unmarked, |(marked, _)| marked)
}

/// Decodes UTF-8, UTF-16 with a byte-order mark, or Latin-1, and turns every line ending into LF.
pub fn decoded(bytes: &[u8], path: &Path) -> Result<String, FileError> {
    let (text, ..) = encoding(bytes).decode(bytes);
    if text.contains('\0') {
        return Err(FileError::of(path, ReadError::NotText));
    }
    // DOS programs end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    })
}

/// The extension in lower case, or an empty string.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
