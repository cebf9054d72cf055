//! Reading a text file however it was saved.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::FileError;
use super::error::plainly;

/// The largest text file that is read. The longest scene is a fifth of this.
pub const LARGEST_TEXT: usize = 1 << 20;

pub fn open(path: &Path) -> Result<BufReader<File>, FileError> {
    File::open(path).map(BufReader::new).map_err(|error| FileError::bad(path, plainly(&error)))
}

/// Takes UTF-8, UTF-16 with its byte-order mark, and Latin-1, with any kind of line ending.
pub fn text(file: impl Read, path: &Path) -> Result<String, FileError> {
    let mut bytes = Vec::new();
    file.take(LARGEST_TEXT as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| FileError::bad(path, plainly(&error)))?;
    if bytes.len() > LARGEST_TEXT {
        return Err(FileError::bad(
            path,
            "the file is larger than 1 MB, which no scene or palette is.",
        ));
    }
    let fallback: &Encoding = if str::from_utf8(&bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    let (text, ..) = fallback.decode(&bytes);
    if text.contains('\0') {
        return Err(FileError::bad(path, "this is not a text file."));
    }
    // DOS programs end a file with Ctrl-Z.
    Ok(text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n"))
}
