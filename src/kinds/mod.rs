//! The kinds of fractal, grouped by family, and the list of them.

pub mod curves;
pub mod data;
pub mod escape;
pub mod ifs;
pub mod signals;
pub mod terrain;
