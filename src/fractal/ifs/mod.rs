//! Iterated function systems (IFS): sets of contracting affine maps, and their attractors.

mod affine;
pub mod chaos;
mod cloud;
pub mod descent;
mod exact;
mod figure;
pub mod fit;
mod hull;
mod overlap;
mod polyhedron;
pub mod solid;
pub mod steps;
mod system;

pub use affine::Affine;
pub use figure::{Figure, Shape};
pub use polyhedron::Polyhedron;
pub use system::{MAX_MAPS, System, WrittenMap, chances};

#[cfg(test)]
mod tests;
