//! Iterated function systems: a few maps that each shrink the plane, and the set they leave alone.

mod affine;
pub mod chaos;
mod cloud;
mod hull;
mod start;
pub mod steps;
mod system;

pub use affine::Affine;
pub use start::Shape;
pub use system::{MAX_MAPS, System, WeightedMap};

#[cfg(test)]
mod tests;
