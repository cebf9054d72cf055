//! Pixels, colours and where they lie. Nothing here knows a fractal.

mod axis;
mod bounds;
mod camera;
mod chart;
mod color;
pub mod depth;
mod drawing;
mod frame;
mod grid;
pub mod ink;
mod lettering;
pub mod marks;
mod palette;
mod plate;
mod raster;
pub mod scan;
pub mod shade;
mod sketch;
mod stencil;
mod view;

pub use axis::{Axis, Ruling};
pub use bounds::{Bounds, convex_hull, thinned};
pub use camera::{Camera, Eye, Light, Projection};
pub use chart::{Chart, Plot, Series, Style, Tint};
pub use color::Rgb;
pub use drawing::{Drawing, Label, Overlay};
pub use frame::{Frame, Medium, Offset};
pub use grid::Grid;
pub use palette::{MOST_COLORS, Palette, Ramp};
pub use raster::{Grain, Pixel, Raster, Texture};
pub use sketch::{Sketch, make_way};
pub use stencil::Stencil;
pub use view::{Place, View, Window};

/// A point of the plane, or a position among pixels.
pub type Point = Vector<2>;
/// A point of space. y points up, and z towards a viewer who has not turned.
pub type Spot = Vector<3>;
pub type Vector<const D: usize> = nalgebra::SVector<f64, D>;

#[inline]
pub fn pixel_center(x: usize, y: usize) -> Point {
    Point::new(x as f64 + 0.5, y as f64 + 0.5)
}

/// The length of each side of the line through `corners`.
pub fn sides(corners: &[Point]) -> impl Iterator<Item = f64> {
    corners.windows(2).map(|ends| (ends[1] - ends[0]).norm())
}
