//! Why a file could not be read or written.

use std::fmt::Display;
use std::io;
use std::path::Path;

use crate::base::text::printable;
use crate::scene::{RenderError, SceneError};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FileError {
    /// The user can mend it: a wrong name, or wrong contents.
    #[error("{0}")]
    Bad(String),
    /// The machine failed: a full disk, say.
    #[error("{0}")]
    Failed(String),
}

impl FileError {
    pub fn bad(path: &Path, reason: impl Display) -> Self {
        Self::Bad(printable(&format!("{}: {reason}", path.display())))
    }

    pub fn at_line(path: &Path, line: usize, reason: impl Display) -> Self {
        Self::Bad(printable(&format!("{}:{line}: {reason}", path.display())))
    }

    pub fn failed(path: &Path, error: &io::Error) -> Self {
        Self::Failed(printable(&format!("{}: {}", path.display(), plainly(error))))
    }
}

/// An error of the system, without its number.
pub fn plainly(error: &io::Error) -> String {
    let text = error.to_string();
    format!("{}.", text.split(" (os error").next().unwrap_or(&text))
}

impl From<FileError> for SceneError {
    fn from(error: FileError) -> Self {
        Self::new(error.to_string())
    }
}

impl From<RenderError> for FileError {
    fn from(stop: RenderError) -> Self {
        match stop {
            RenderError::Cancelled(cancelled) => Self::Failed(cancelled.to_string()),
            RenderError::Refused(error) => Self::Bad(error.to_string()),
        }
    }
}

/// A sentence, and the line that it is about, if one is to blame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub line: Option<usize>,
    pub reason: String,
}

impl Fault {
    pub fn new(reason: impl Into<String>) -> Self {
        Self { line: None, reason: reason.into() }
    }

    pub fn at(line: usize, reason: impl Into<String>) -> Self {
        Self { line: Some(line), reason: reason.into() }
    }

    pub fn within(self, path: &Path) -> FileError {
        match self.line {
            Some(line) => FileError::at_line(path, line, self.reason),
            None => FileError::bad(path, self.reason),
        }
    }
}
