//! The renderer of escape-time planes. An orbit becomes a `Sample`, a pixel's samples a `PixelAverage`,
//! and the `Painter` gives that its colour.

mod average;
mod averaged_picture;
mod bands;
mod color_range;
mod coloring;
pub mod dwells;
mod indexed;
mod interpolation;
pub mod overlay;
mod paint;
mod plan;
mod plane;
mod planner;
mod reader;
mod renderer;
mod sample_key;
mod sampled_picture;
mod samples;
mod scheme;
mod target;
mod zoom;

pub use color_range::ColorRange;
pub use coloring::{Averaging, Coloring, Interior};
pub use indexed::{FRACTINT_COLOR_KEYS, IndexRulesType};
pub use plan::EscapeStats;
pub use plane::{EscapeAnimation, EscapeTime, Plane, WHOLE};
pub use planner::stats;
pub use renderer::{inset, picture};
pub use scheme::{ColorScheme, EscapeColoring};
