//! All that the library makes public. It is small because it can never change.

mod measurement;
mod scene;

use std::fmt;

pub use measurement::Measurement;
pub use scene::{Image, Scene};

/// What went wrong, as a sentence that names the place and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

fn error(cause: impl fmt::Display) -> Error {
    Error(cause.to_string())
}
