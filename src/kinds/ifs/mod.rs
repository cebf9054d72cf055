//! Iterated function systems, in the plane and in space.

pub mod design;
pub mod plane;
pub mod solid;
pub mod system;
