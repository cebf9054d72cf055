//! The mathematics of each fractal, independent of colours, terminals and files.

pub mod curve;
pub mod escape;
pub mod ifs;
pub mod noise;
pub mod random;
pub mod sound;
pub mod terrain;
