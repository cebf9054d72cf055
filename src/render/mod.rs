//! The renderers that kinds share. Nothing here knows any one fractal.

pub mod density;
pub mod escape;
pub mod plotter;
pub mod recorder;
