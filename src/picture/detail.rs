//! Finds where a picture has something to zoom into.

use super::{DraftLevel, Point, Raster, pixel_center};

/// About this many rows are searched.
const ROWS: usize = 120;
/// A pixel is detail if its brightness differs from the mean of two opposite neighbours by this much.
const CONTRAST: i32 = 10;

impl Raster {
    /// Places with detail, as fractions of its width and height.
    pub fn detail(&self) -> Vec<Point> {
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
        // Every column is searched, so that no thin line slips through, but one place stands for a run.
        let step = height / ROWS + 1;
        let rows = (1..height.saturating_sub(1)).step_by(step);
        let last = width.saturating_sub(1);
        let runs =
            rows.flat_map(|y| (1..last).step_by(step).map(move |x| (x..last.min(x + step), y)));
        let places = runs.filter_map(|(columns, y)| columns.map(|x| (x, y)).find(is_detail));
        places.map(|(x, y)| pixel_center(x, y).component_div(&size)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::{Grid, Pixel, Rgb};

    #[test]
    fn a_steep_gradient_is_no_detail_and_a_speck_is() {
        let pixels = Grid::from_fn(40, 20, |x, _| Pixel::inked(Rgb([6 * x as u8; 3])));
        let mut raster = Raster::figure(pixels, Rgb::BLACK);
        assert!(raster.detail().is_empty());
        raster.pixels[(9, 10)] = Pixel::inked(Rgb::WHITE);
        // Its four neighbours stand out too.
        let places = [(9, 9), (8, 10), (9, 10), (10, 10), (9, 11)];
        assert_eq!(
            raster.detail(),
            places.map(|(x, y)| pixel_center(x, y).component_div(&Point::new(40.0, 20.0)))
        );
    }
}
