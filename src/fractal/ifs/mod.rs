//! Iterated function systems (IFS): sets of contracting affine maps, and their attractors.

mod affine;
pub mod chaos;
pub mod descent;
mod exact;
mod figure;
pub mod fit;
mod hull;
mod overlap;
mod owner;
mod polyhedron;
pub mod solid;
pub mod steps;
mod system;
mod thinning;
mod walker;

pub use affine::Affine;
pub use figure::{Figure, Shape};
pub use polyhedron::Polyhedron;
pub use system::{MAX_MAPS, System, WrittenMap, chances};
pub use walker::Hop;

#[cfg(test)]
mod tests;
