//! Finds the maps of an iterated function system that draw a picture or a word.

mod error;
mod live;
mod picture;
mod text;

pub use crate::fractal::ifs::fit::{FitOptions, MOST_MAPS};
pub use live::{FitMode, LiveFit};
pub use picture::{Fit, FitPicture};
pub use text::of_text;
