//! All that the library makes public. It is small because it can never change.

mod error;
mod measurement;
mod scene;

pub use error::{Error, ErrorKind};
pub use measurement::Measurement;
pub use scene::{Image, Scene};
