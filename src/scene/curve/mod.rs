//! Sets that are drawn with a pen.

mod lsystem;
mod rules;
mod tree;

pub use lsystem::Curve;
pub use tree::Forks;
