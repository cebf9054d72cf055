//! Draws lines, discs and text onto a raster, anti-aliased where the frame's pixels are small.

use super::marks::Anchor;
use super::scan::{self, Clip};
use super::{Bounds, Frame, Grid, Pixel, Point, Raster, Rgb, font, pixel_center};

/// Collects the coverage of some shapes, and then paints them together. Where they overlap, as the
/// segments of a polyline do, a pixel is still painted only once.
pub struct Brush {
    /// Shapes are limited to this rectangle.
    pub clip: Clip,
    is_smooth: bool,
    coverage: Grid<u8>,
    /// The pixels whose coverage is not 0.
    touched: Vec<(u32, u32)>,
}

impl Brush {
    pub fn new(frame: Frame) -> Self {
        Self {
            clip: Clip::all(frame.width, frame.height),
            is_smooth: frame.has_smooth_lines(),
            coverage: Grid::filled(frame.width, frame.height, 0),
            touched: Vec::new(),
        }
    }

    /// A polyline with round joins and ends. Without smooth lines it is one pixel wide.
    pub fn line(&mut self, corners: &[Point], width: f64) -> &mut Self {
        let clip = self.clip.clone();
        for ends in corners.windows(2) {
            if self.is_smooth {
                capsule(ends[0], ends[1], width, &clip, |x, y, fraction| {
                    self.cover(x, y, fraction);
                });
            } else {
                scan::stroke(ends[0], ends[1], &clip, |x, y| self.cover(x, y, 1.0));
            }
        }
        self
    }

    /// A small upright cross that marks a point of a picture with this frame.
    pub fn cross(&mut self, center: Point, frame: Frame) -> &mut Self {
        let arm = (frame.height as f64 / 14.0).max(1.0).round();
        for offset in [Point::new(arm, 0.0), Point::new(0.0, arm)] {
            self.line(&[center - offset, center + offset], 1.5 * frame.hairline());
        }
        self
    }

    /// A disc. Without smooth lines it is a square.
    pub fn dot(&mut self, center: Point, radius: f64) -> &mut Self {
        if self.is_smooth {
            self.line(&[center; 2], 2.0 * radius)
        } else {
            self.rectangle(Bounds::about(center, Point::repeat(radius)))
        }
    }

    /// Every pixel that the rectangle overlaps.
    pub fn rectangle(&mut self, bounds: Bounds) -> &mut Self {
        scan::rectangle(bounds, &self.clip.clone(), |x, y| self.cover(x, y, 1.0));
        self
    }

    /// Every pixel that the polygon covers or crosses.
    pub fn polygon(&mut self, corners: &[Point]) -> &mut Self {
        scan::shape(corners, &self.clip.clone(), |y, columns| {
            columns.for_each(|x| self.cover(x, y, 1.0));
        });
        self
    }

    /// A line of text, centred vertically on `position`.
    pub fn text(&mut self, text: &str, position: Point, anchor: Anchor, height: f64) -> &mut Self {
        let clip = self.clip.clone();
        font::rasterise(text, position, anchor, height, |x, y, fraction| {
            if clip.columns.contains(&(x as usize)) && clip.rows.contains(&(y as usize)) {
                self.cover(x as usize, y as usize, fraction);
            }
        });
        self
    }

    /// Paints the shapes collected so far in one colour, and forgets them.
    pub fn paint(&mut self, raster: &mut Raster, color: Rgb) {
        self.paint_with(raster, |_, _| color);
    }

    /// Like `paint`. `color` is given a pixel's row and its present colour.
    pub fn paint_with(&mut self, raster: &mut Raster, color: impl Fn(usize, Rgb) -> Rgb) {
        for (x, y) in self.touched.drain(..) {
            let at = (x as usize, y as usize);
            let old = raster.pixels[at];
            let fraction = std::mem::take(&mut self.coverage[at]);
            let under = raster.solid(old);
            let blended = under.mix(color(at.1, under), f32::from(fraction) / 255.0);
            raster.pixels[at] = Pixel::inked(blended);
        }
    }

    fn cover(&mut self, x: usize, y: usize, fraction: f32) {
        let known = &mut self.coverage[(x, y)];
        let level = (fraction * 255.0) as u8;
        if level > *known {
            self.touched.extend((*known == 0).then_some((x as u32, y as u32)));
            *known = level;
        }
    }
}

/// Visits the pixels of a segment with round ends, with the fraction of each that it covers.
pub fn capsule(
    from: Point,
    to: Point,
    width: f64,
    clip: &Clip,
    mut visit: impl FnMut(usize, usize, f32),
) {
    let reach = width / 2.0 + 0.5;
    let along = to - from;
    let scaled = along / along.norm_squared().max(1e-12);
    let x_at = |y: f64| from.x + along.x * ((y - from.y) / along.y).clamp(0.0, 1.0);
    for y in scan::reach(from.y.min(to.y) - reach, from.y.max(to.y) + reach, &clip.rows) {
        let [a, b] = if along.y.abs() < 1e-9 {
            [from.x, to.x]
        } else {
            [-reach, reach].map(|rise| x_at(y as f64 + 0.5 + rise))
        };
        for x in scan::reach(a.min(b) - reach, a.max(b) + reach, &clip.columns) {
            let offset = pixel_center(x, y) - from;
            let distance = (offset - along * offset.dot(&scaled).clamp(0.0, 1.0)).norm();
            if distance < reach {
                visit(x, y, (reach - distance).min(1.0) as f32);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    /// The white that `draw` leaves on black, in pixels.
    fn painted_area(draw: impl FnOnce(&mut Brush)) -> f64 {
        let frame = Frame::square(200, 100);
        let mut raster = Raster::blank(frame, Rgb::BLACK);
        let mut brush = Brush::new(frame);
        draw(&mut brush);
        brush.paint(&mut raster, Rgb::WHITE);
        raster.rgb().iter().map(|&level| f64::from(level) / 255.0).sum::<f64>() / 3.0
    }

    #[test]
    fn a_line_has_its_area_at_any_slope_and_in_any_number_of_pieces() {
        for (degrees, pieces) in [(0.0f64, 1), (17.0, 1), (45.0, 500), (90.0, 7)] {
            let along = Point::new(degrees.to_radians().cos(), degrees.to_radians().sin()) * 70.0;
            let corners: Vec<Point> = (0..=pieces)
                .map(|at| Point::new(20.3, 10.6) + along * f64::from(at) / f64::from(pieces))
                .collect();
            let area = painted_area(|brush| _ = brush.line(&corners, 3.0));
            assert!((area / (70.0 * 3.0 + PI * 1.5 * 1.5) - 1.0).abs() < 0.03, "{degrees}: {area}");
        }
    }

    #[test]
    fn a_line_from_far_outside_is_clipped() {
        let ends = [Point::new(-1e9, 50.0), Point::new(1e9, 50.0)];
        assert!((painted_area(|brush| _ = brush.line(&ends, 2.0)) - 400.0).abs() < 2.0);
    }

    #[test]
    fn text_grows_smoothly_with_its_height() {
        let area = |height: f64| {
            painted_area(|brush| {
                brush.text("H β", Point::new(100.0, 50.0), Anchor::Middle, height);
            })
        };
        assert!((area(50.0) / area(20.0) / 6.25 - 1.0).abs() < 0.05);
    }
}
