//! Renders terrain from above, as shaded relief or as contours.

use super::relief::Relief;
use crate::base::{Cancelled, Progress};
use crate::picture::{
    Frame, Grid, Light, Pixel, Point, Raster, Rgb, View, coverage, lighting, pixel_center,
};

/// Pixels of the shorter side for each contour, and the limits on the number of contours.
const PIXELS_PER_CONTOUR: f64 = 24.0;
const CONTOURS: (f64, f64) = (4.0, 16.0);

/// Maps a pixel to grid coordinates, or to `None` outside the terrain.
fn cells(
    relief: &Relief<'_>,
    view: &View,
    frame: Frame,
) -> impl Fn(usize, usize) -> Option<Point> + Sync {
    let window = view.window(frame);
    let last = relief.last() as f64;
    move |x, y| {
        let point = window.to_plane(pixel_center(x, y));
        (point.min() >= 0.0 && point.max() <= 1.0)
            .then(|| Point::new(point.x, 1.0 - point.y) * last)
    }
}

/// Shaded relief. The light's bearing is measured from the top of the map, since light from below
/// makes hills look like hollows.
pub fn hillshaded(
    relief: &Relief<'_>,
    light: Light,
    view: &View,
    frame: Frame,
    progress: Progress<'_>,
) -> Result<Raster, Cancelled> {
    let lights = relief.lights(Light { bearing: 180.0 - light.bearing, ..light }.direction());
    let fine = frame.sampled();
    let cell = cells(relief, view, fine);
    let sample = |x: usize, y: usize| Some(relief.lit(&lights, cell(x, y)?));
    lighting::lit_raster(sample, fine, frame, relief.ramp.backdrop(), progress)
}

/// The coast is the contour of height zero, and the brightest.
pub fn contours(relief: &Relief<'_>, view: &View, frame: Frame) -> Raster {
    let cell = cells(relief, view, frame);
    let count =
        (frame.shorter_side() / PIXELS_PER_CONTOUR).clamp(CONTOURS.0, CONTOURS.1).round() as f32;
    let levels = Grid::from_par_fn(frame.width, frame.height, |x, y| {
        cell(x, y)
            .map(|at| (relief.elevations.between(at.x, at.y) * count).floor().max(-1.0) as i32)
    });
    // The sea is stippled.
    let gap = 4 * frame.hairline().round() as usize;
    let pixels = Grid::from_par_fn(frame.width, frame.height, |x, y| {
        let around = [(1, 0), (-1, 0), (0, 1), (0, -1)]
            .into_iter()
            .filter_map(|(dx, dy)| *levels.get(x as isize + dx, y as isize + dy)?);
        match (levels[(x, y)], around.min()) {
            (Some(0..), Some(-1)) => Pixel::inked(Rgb::WHITE),
            (Some(own), Some(lowest)) if lowest < own => {
                Pixel::inked(relief.color((own - 1) as f32 / count))
            }
            (Some(-1), _) if y % gap == 1 && (x + y / gap * gap / 2).is_multiple_of(gap) => {
                Pixel::inked(relief.color(-0.01))
            }
            _ => Pixel::BLANK,
        }
    });
    Raster::figure(coverage::thickened(pixels, frame), relief.ramp.backdrop())
}
