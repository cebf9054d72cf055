//! Why a file could not be read or written: the place, and a typed cause.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use crate::base::text::printable;
use crate::scene::{RenderError, SceneError};

/// An error that displays as `path:line: cause`. Each cause is defined beside the code that detects
/// it.
#[derive(Clone, Debug, thiserror::Error)]
pub struct FileError {
    pub path: Option<PathBuf>,
    /// Counted from 1.
    pub line: Option<usize>,
    pub cause: Arc<dyn Error + Send + Sync>,
    pub blame: Blame,
}

/// Whose fault an error is, which decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blame {
    /// A wrong name or wrong contents, which the user can correct.
    Input,
    /// The machine failed, as when a disk is full.
    System,
}

impl FileError {
    /// An input error with no path or line yet.
    pub fn new(cause: impl Error + Send + Sync + 'static) -> Self {
        Self { path: None, line: None, cause: Arc::new(cause), blame: Blame::Input }
    }

    /// An error in the file at `path`.
    pub fn of(path: &Path, cause: impl Error + Send + Sync + 'static) -> Self {
        Self::new(cause).within(path)
    }

    /// An error on a line of a text whose path the caller adds with `within`.
    pub fn at(line: usize, cause: impl Error + Send + Sync + 'static) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    /// A failure of the machine while the file at `path` was written.
    pub fn failed(path: &Path, error: io::Error) -> Self {
        Self::of(path, SystemError(error)).by_system()
    }

    /// The same error, blamed on the machine.
    pub fn by_system(self) -> Self {
        Self { blame: Blame::System, ..self }
    }

    /// Whether the reader of a pipe has stopped reading.
    pub fn is_broken_pipe(&self) -> bool {
        let cause = self.cause.downcast_ref::<SystemError>();
        cause.is_some_and(|cause| cause.0.kind() == io::ErrorKind::BrokenPipe)
    }

    pub fn within(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { path, line, cause, .. } = self;
        out.write_str(&printable(&match (path, line) {
            (Some(path), Some(line)) => format!("{}:{line}: {cause}", path.display()),
            (Some(path), None) => format!("{}: {cause}", path.display()),
            (None, _) => cause.to_string(),
        }))
    }
}

impl From<SceneError> for FileError {
    fn from(error: SceneError) -> Self {
        Self::new(error)
    }
}

impl From<RenderError> for FileError {
    fn from(error: RenderError) -> Self {
        match error {
            RenderError::Cancelled(cause) => Self::new(cause).by_system(),
            RenderError::Refused(cause) => cause.into(),
        }
    }
}

/// An operating system error, displayed without its error number.
#[derive(Debug, thiserror::Error)]
pub struct SystemError(#[source] pub io::Error);

impl fmt::Display for SystemError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.raw_os_error() {
            Some(code) => write!(out, "{}.", errno::Errno(code)),
            None => write!(out, "{}.", self.0.to_string().trim_end_matches('.')),
        }
    }
}
