//! Lines and labels that are laid over a finished picture.

use super::scan::{self, Clip};
use super::{Drawing, Grid, Label, Pixel, Point, Rgb};

/// The lines and labels to draw over one picture.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotations {
    /// In pixel coordinates. Later lines are drawn on top.
    pub lines: Vec<([Point; 2], Rgb)>,
    pub labels: Vec<Label>,
}

impl Annotations {
    /// Dims a raster drawing, and draws the annotations over it. Charts are left unchanged.
    pub fn lay_over(self, drawing: &mut Drawing) {
        let Drawing::Raster(raster, overlay) = drawing else { return };
        let (backdrop, pixels) = (raster.backdrop, &mut raster.pixels);
        for pixel in pixels.cells_mut() {
            pixel.color = backdrop.mix(pixel.color, 0.6);
        }
        let clip = Clip::all(pixels.width(), pixels.height());
        for &(ends, _) in &self.lines {
            clear_beside_line(ends, &clip, pixels);
        }
        for ([from, to], color) in self.lines {
            scan::stroke(from, to, &clip, |x, y| pixels[(x, y)] = Pixel::inked(color));
        }
        overlay.labels = self.labels;
    }
}

/// Turns off the dots on both sides of a line, so that it shows even in braille.
pub fn clear_beside_line([from, to]: [Point; 2], clip: &Clip, pixels: &mut Grid<Pixel>) {
    for beside in [Point::x(), -Point::x(), Point::y(), -Point::y()] {
        scan::stroke(from + beside, to + beside, clip, |x, y| {
            pixels[(x, y)].ink = pixels[(x, y)].ink.min(100);
        });
    }
}
