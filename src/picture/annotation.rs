//! Lines and labels that are laid over a finished picture.

use super::scan::{self, Clip};
use super::{Brush, Drawing, Frame, Grid, Label, Pixel, Point, Rgb};

/// The lines and labels to draw over one picture.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotations {
    /// In pixel coordinates. Later lines are drawn on top.
    pub lines: Vec<([Point; 2], Rgb)>,
    pub labels: Vec<Label>,
}

impl Annotations {
    /// Dims a raster drawing, and draws the annotations over it. Charts are left unchanged.
    pub fn lay_over(self, drawing: &mut Drawing, frame: Frame) {
        let Drawing::Raster(raster, overlay) = drawing else { return };
        let backdrop = raster.backdrop;
        let pixels = &mut raster.pixels;
        for pixel in pixels.cells_mut() {
            pixel.color = backdrop.mix(pixel.color, 0.6);
        }
        // Just after a resize, the raster may still have its old size.
        let frame = Frame { width: pixels.width(), height: pixels.height(), ..frame };
        let mut brush = Brush::new(frame);
        for &(ends, _) in self.lines.iter().filter(|_| !frame.has_smooth_lines()) {
            clear_beside_line(ends, &brush.clip, pixels);
        }
        for (ends, color) in self.lines {
            brush.line(&ends, frame.hairline()).paint(raster, color);
        }
        overlay.labels = self.labels;
    }

    /// The same annotations, for a picture of the same view in another frame.
    pub fn scaled(mut self, from: Frame, to: Frame) -> Self {
        let by = to.middle().component_div(&from.middle());
        let ends = self.lines.iter_mut().flat_map(|(ends, _)| ends);
        for point in ends.chain(self.labels.iter_mut().map(|label| &mut label.position)) {
            point.component_mul_assign(&by);
        }
        self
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
