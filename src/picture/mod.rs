//! Pixels, colours, views and 2D and 3D drawing. Nothing here depends on any fractal.

mod annotation;
mod axis;
mod bounds;
mod brush;
mod camera;
mod chart;
mod chart_layout;
mod color;
mod components;
pub mod coverage;
pub mod depth;
mod detail;
mod drawing;
pub mod font;
mod frame;
mod grid;
pub mod harmony;
pub mod lighting;
pub mod marks;
mod mask;
mod nearest;
pub mod orientation;
mod palette;
mod raster;
mod resampling;
pub mod scan;
mod view;

pub use annotation::{Annotations, clear_beside_line};
pub use axis::{Axis, AxisScale};
pub use bounds::{Bounds, convex_hull, thinned};
pub use brush::Brush;
pub use camera::{Camera, Light, Projection, Projector};
pub use chart::{Chart, Plot, Series, SeriesStyle, Tint};
pub use color::Rgb;
pub use drawing::{Drawing, Label, Overlay};
pub use frame::{CellSize, Frame, Offset, Output, PixelMode, Quality, SizeError};
pub use grid::Grid;
pub use mask::Mask;
pub use orientation::Orientation;
pub use palette::{MOST_COLORS, Palette, Ramp, Stop};
pub use raster::{DraftLevel, Pixel, Raster, Texture};
pub use resampling::{Resampler, Resampling};
pub use view::{ExactPoint, View, Window};

/// A point of the plane, or a position in pixel coordinates.
pub type Point = Vector<2>;
/// A point in 3D. y points up, and z towards a camera with no yaw or pitch.
pub type Point3 = Vector<3>;
pub type Vector<const D: usize> = nalgebra::SVector<f64, D>;

#[inline]
pub fn pixel_center(x: usize, y: usize) -> Point {
    Point::new(x as f64 + 0.5, y as f64 + 0.5)
}

/// The length of each segment of the polyline through `corners`.
pub fn sides(corners: &[Point]) -> impl Iterator<Item = f64> {
    corners.windows(2).map(|ends| (ends[1] - ends[0]).norm())
}
