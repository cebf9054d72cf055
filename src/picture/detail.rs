//! Finds where a picture has something to zoom into.

use super::{DraftLevel, Point, Raster, Resampling, pixel_center};

/// About this many rows are searched.
const ROWS: usize = 200;
/// A pixel is detail if its brightness differs from the mean of two opposite neighbours by this much.
const CONTRAST: i32 = 10;

impl Raster {
    /// The detail that is nearest to the middle of a view which is cut from this picture. It is given
    /// from there, right and down, with the view's edges at 1.
    pub fn nearest_detail(&self, view: &Resampling) -> Option<Point> {
        let (width, height) = (self.pixels.width(), self.pixels.height());
        let size = Point::new(width as f64, height as f64);
        let brightness = |at: (usize, usize)| {
            let pixel = self.pixels[at];
            (pixel.draft_level < DraftLevel::UNKNOWN).then(|| i32::from(self.solid(pixel).luma()))
        };
        let stands_out = |before: (usize, usize), own: (usize, usize), after: (usize, usize)| {
            Some((brightness(before)? + brightness(after)? - 2 * brightness(own)?).abs() / 2)
        };
        let is_detail = |&(x, y): &(usize, usize)| {
            let across = stands_out((x - 1, y), (x, y), (x + 1, y));
            across.max(stands_out((x, y - 1), (x, y), (x, y + 1))) >= Some(CONTRAST)
        };
        let rows = (1..height.saturating_sub(1)).step_by(height / ROWS + 1);
        let places = rows.flat_map(|y| (1..width.saturating_sub(1)).map(move |x| (x, y)));
        let in_view = |(x, y): (usize, usize)| {
            (2.0 * view.in_target(pixel_center(x, y).component_div(&size))).add_scalar(-1.0)
        };
        places.filter(is_detail).map(in_view).min_by(|a, b| a.amax().total_cmp(&b.amax()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::{ExactPoint, Frame, Grid, Pixel, Rgb, View};

    #[test]
    fn a_steep_gradient_is_no_detail_and_a_speck_is() {
        let pixels = Grid::from_fn(40, 20, |x, _| Pixel::inked(Rgb([6 * x as u8; 3])));
        let mut raster = Raster::figure(pixels, Rgb::BLACK);
        assert_eq!(raster.nearest_detail(&Resampling::SAME), None);
        raster.pixels[(9, 10)] = Pixel::inked(Rgb::WHITE);
        let view = |radius: f64| View::upright(ExactPoint::default(), radius.into());
        let zoomed = Resampling::between(&view(1.0), &view(0.5), Frame::square(40, 20));
        // The speck's right neighbour stands out too, 9.5 pixels left of the middle.
        assert!((raster.nearest_detail(&zoomed).unwrap() - Point::new(-0.95, 0.1)).amax() < 1e-9);
    }
}
