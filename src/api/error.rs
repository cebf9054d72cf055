//! The library's one error.

use std::sync::Arc;

use crate::formats::FileError;

/// What went wrong. It displays as a sentence that names the place and the cause. Its source is that
/// cause alone, and for a file that cannot be read the sources lead on to a [`std::io::Error`].
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    source: Cause,
}

type Cause = Arc<dyn std::error::Error + Send + Sync>;

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A name, a file or a text gives no valid scene.
    Open,
    /// The scene has no such setting, or cannot take the value.
    Setting,
    /// The scene cannot be drawn, or not at that size.
    Render,
    /// The data cannot be measured, or no number would be right for them.
    Measure,
}

impl Error {
    /// What it is about.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl ErrorKind {
    pub(super) fn because(self, cause: impl std::error::Error + Send + Sync + 'static) -> Error {
        Error { kind: self, message: cause.to_string(), source: Arc::new(cause) }
    }

    pub(super) fn in_file(self, error: FileError) -> Error {
        Error { kind: self, message: error.to_string(), source: error.cause }
    }
}
