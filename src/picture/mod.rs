//! Pixels, colours and where they lie. Nothing here knows a fractal.

mod chart;
mod color;
mod drawing;
mod frame;
mod grid;
mod palette;
mod raster;
pub mod scan;
mod view;

pub use chart::{Axis, Chart, Plot, Series, Tint};
pub use color::Rgb;
pub use drawing::{Drawing, Label, Overlay};
pub use frame::{Frame, Medium, Offset};
pub use grid::Grid;
pub use palette::{Palette, Ramp};
pub use raster::{Grain, Pixel, Raster, Texture};
pub use view::{Bounds, Place, View, Window};

/// A point of the plane, or a position among pixels.
pub type Point = nalgebra::Vector2<f64>;
