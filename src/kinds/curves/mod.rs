//! Sets that are drawn with a pen.

pub mod coastline;
mod lsystem;
mod rules;
mod tree;
pub mod weierstrass;

pub use lsystem::LSystem;
pub use tree::Tree;
