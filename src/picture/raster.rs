//! A picture made of pixels.

use super::{Frame, Grid, Point, Rgb, View, pixel_center};

/// How blurred a pixel is, in quarters of a pixel. Of two drafts of a pixel, the lower level wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DraftLevel(u8);

impl DraftLevel {
    pub const FINISHED: Self = Self(2);
    pub const UNKNOWN: Self = Self(u8::MAX);

    /// The level of one sample that fills a square of `side` by `side` pixels.
    pub fn of_block(side: usize) -> Self {
        Self((side * 4).min(254) as u8)
    }

    /// The level after zooming in by `times`. A resampled pixel is never as good as a finished one.
    fn magnified(self, times: f64) -> Self {
        Self(((f64::from(self.0) * times).ceil() as u8).max(self.0).max(Self::FINISHED.0 + 1))
    }
}

/// One pixel of a raster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pixel {
    pub color: Rgb,
    /// Coverage: how much of the pixel belongs to the subject. Monochrome output shows only this.
    pub ink: u8,
    pub draft_level: DraftLevel,
}

impl Pixel {
    pub const BLANK: Self = Self::new(Rgb::BLACK, 0);

    pub const fn new(color: Rgb, ink: u8) -> Self {
        Self { color, ink, draft_level: DraftLevel::FINISHED }
    }

    pub const fn inked(color: Rgb) -> Self {
        Self::new(color, u8::MAX)
    }

    /// Whether a dot shows here.
    pub fn is_on(self) -> bool {
        self.ink >= 128
    }
}

/// Whether a raster's colours are opaque, or blended over the backdrop by their ink.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Texture {
    /// Colour everywhere.
    Field,
    /// Ink on the backdrop.
    Figure,
}

/// A grid of pixels, with its backdrop colour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Raster {
    pub pixels: Grid<Pixel>,
    pub texture: Texture,
    pub backdrop: Rgb,
}

impl Raster {
    pub fn figure(pixels: Grid<Pixel>, backdrop: Rgb) -> Self {
        Self { pixels, texture: Texture::Figure, backdrop }
    }

    /// A pixel's opaque colour, after any blending with the backdrop.
    pub fn solid(&self, pixel: Pixel) -> Rgb {
        match self.texture {
            Texture::Field => pixel.color,
            Texture::Figure => self.backdrop.mix(pixel.color, f32::from(pixel.ink) / 255.0),
        }
    }

    /// Three bytes for each pixel, row by row.
    pub fn rgb(&self) -> Vec<u8> {
        self.pixels.cells().iter().flat_map(|&pixel| self.solid(pixel).0).collect()
    }

    /// Shifts and scales this picture of view `from`, as a preview of view `to`.
    pub fn reprojected(&self, from: &View, to: &View, frame: Frame) -> Self {
        let (width, height) = (self.pixels.width(), self.pixels.height());
        let scale = (to.radius / from.radius).to_f64().clamp(1e-9, 1e9);
        let is_pan = to.pan_from(from, frame).is_some();
        let middle = Point::new(width as f64, height as f64) / 2.0;
        let corner = middle + to.pixels_from(from, frame) - middle * scale;
        let pixels = Grid::from_fn(width, height, |x, y| {
            let source = corner + pixel_center(x, y) * scale;
            let (x, y) = (source.x.floor() as isize, source.y.floor() as isize);
            match self.pixels.get(x, y) {
                Some(&pixel) if is_pan => pixel,
                Some(&pixel) => {
                    Pixel { draft_level: pixel.draft_level.magnified(1.0 / scale), ..pixel }
                }
                None => Pixel { color: self.backdrop, ink: 0, draft_level: DraftLevel::UNKNOWN },
            }
        });
        Self { pixels, ..*self }
    }

    /// Raises each pixel's draft level to at least `draft_level`. The colours do not change.
    pub fn blurred(mut self, draft_level: DraftLevel) -> Self {
        for pixel in self.pixels.cells_mut() {
            pixel.draft_level = pixel.draft_level.max(draft_level);
        }
        self
    }

    /// Takes from `older`, a picture of the same view, each pixel that has a lower draft level.
    pub fn keep_finer(&mut self, older: &Self) {
        for (pixel, old) in self.pixels.cells_mut().iter_mut().zip(older.pixels.cells()) {
            if old.draft_level < pixel.draft_level {
                *pixel = *old;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::{ExactPoint, Offset};

    #[test]
    fn a_stand_in_moves_against_the_pan_and_grows_with_the_zoom() {
        let frame = Frame::square(4, 4);
        let pixels = Grid::from_fn(4, 4, |x, _| Pixel::new(Rgb::WHITE, x as u8 + 1));
        let raster = Raster::figure(pixels, Rgb::BLACK);
        let from = View::upright(ExactPoint::default(), 1.0.into());
        let top_row = |to: View| -> Vec<u8> {
            raster.reprojected(&from, &to, frame).pixels.cells()[..4]
                .iter()
                .map(|p| p.ink)
                .collect()
        };
        assert_eq!(top_row(from.panned(Offset { x: 1, y: 0 }, frame)), [2, 3, 4, 0]);
        assert_eq!(top_row(View { radius: 0.5.into(), ..from.clone() }), [2, 2, 3, 3]);
    }
}
