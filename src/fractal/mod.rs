//! The mathematics. Nothing here knows of colours, terminals or files.

pub mod curve;
pub mod escape;
pub mod ifs;
pub mod noise;
pub mod random;
pub mod sound;
pub mod terrain;
