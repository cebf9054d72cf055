//! The mathematics of each fractal, independent of colours, terminals and files.

pub mod curve;
pub mod dynamics;
pub mod escape;
pub mod hits;
pub mod ifs;
pub mod noise;
pub mod random;
pub mod sound;
pub mod terrain;
