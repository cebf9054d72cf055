//! Reading a text file however it was saved.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::FileError;
use super::error::plainly;

/// The largest text file that is read. The longest scene is a fifth of this.
pub const LARGEST_TEXT: usize = 1 << 20;

/// The largest file of data or picture that is read.
pub const LARGEST_DATA: usize = 256 << 20;

pub fn open(path: &Path) -> Result<BufReader<File>, FileError> {
    File::open(path).map(BufReader::new).map_err(|error| FileError::bad(path, plainly(&error)))
}

/// `limit` is a whole number of megabytes.
pub fn bytes(file: impl Read, limit: usize, path: &Path) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    file.take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| FileError::bad(path, plainly(&error)))?;
    if bytes.len() > limit { Err(too_large(limit, path)) } else { Ok(bytes) }
}

pub fn too_large(limit: usize, path: &Path) -> FileError {
    FileError::bad(
        path,
        format!("the file is larger than {} MB, which is the limit for its sort.", limit >> 20),
    )
}

pub fn text(file: impl Read, path: &Path) -> Result<String, FileError> {
    decoded(&bytes(file, LARGEST_TEXT, path)?, path)
}

/// Takes UTF-8, UTF-16 and Latin-1, with any kind of line ending.
pub fn decoded(bytes: &[u8], path: &Path) -> Result<String, FileError> {
    let fallback: &Encoding = match bytes {
        [1..=127, 0, _, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (text, ..) = fallback.decode(bytes);
    if text.contains('\0') {
        return Err(FileError::bad(path, "this is not a text file."));
    }
    // DOS programs end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    })
}

/// In small letters, and empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
