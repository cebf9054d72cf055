//! All that the library makes public. It is small because it can never change.

mod measurement;
mod scene;

pub use measurement::Measurement;
pub use scene::{Image, Scene};

/// What went wrong, as a sentence that names the place and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

fn error(cause: impl std::error::Error) -> Error {
    Error(cause.to_string())
}
