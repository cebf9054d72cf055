//! How a command can fail, and the exit status of each way.

use std::io::{self, Write};
use std::process::ExitCode;

use super::warn;
use crate::base::text::printable;
use crate::formats::FileError;
use crate::scene::{RenderError, SceneError};

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// A wrong call, or a request for the help or the version.
    #[error("{0}")]
    Usage(clap::Error),
    #[error("{0}")]
    Bad(String),
    #[error("{0}")]
    Other(String),
    /// The reader of the output has gone, as `head` does. That is no fault.
    #[error("nobody reads the output")]
    Unread,
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Usage(error) if error.use_stderr() => {
                let lines: Vec<String> = error.to_string().lines().map(printable).collect();
                let _ = writeln!(io::stderr(), "{}", lines.join("\n"));
                return ExitCode::from(2);
            }
            Self::Usage(help) => {
                return help
                    .print()
                    .map_or_else(|error| Self::from(error).report(), |()| ExitCode::SUCCESS);
            }
            Self::Unread => return ExitCode::SUCCESS,
            Self::Bad(message) => (message, 2),
            Self::Other(message) => (message, 1),
        };
        warn(&message);
        ExitCode::from(status)
    }
}

impl From<SceneError> for Failure {
    fn from(error: SceneError) -> Self {
        Self::Bad(error.to_string())
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        match error {
            FileError::Bad(message) => Self::Bad(message),
            FileError::Failed(message) => Self::Other(message),
        }
    }
}

impl From<RenderError> for Failure {
    fn from(stop: RenderError) -> Self {
        match stop {
            RenderError::Cancelled(cancelled) => Self::Other(cancelled.to_string()),
            RenderError::Refused(error) => error.into(),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::Unread
        } else {
            Self::Other(format!("cannot write the output: {error}"))
        }
    }
}
