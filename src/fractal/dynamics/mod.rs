//! Chaotic dynamical systems: the logistic map, and strange attractors in the plane and in space.

pub mod attractor;
pub mod logistic;
pub mod probe;

#[cfg(test)]
mod tests;
