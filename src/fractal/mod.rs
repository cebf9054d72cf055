//! The mathematics. Nothing here knows of colours, terminals or files.

pub mod escape;
pub mod ifs;
pub mod noise;
mod random;
