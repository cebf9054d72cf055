//! A picture made of pixels.

use super::{CellSize, Frame, Grid, Point, Rgb, View};

/// Noise changes a block's mean brightness by at most the first number of levels, and its pixels by
/// at most the second on average.
const NOISE: (i32, i32) = (4, 16);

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
        let level = ((f64::from(self.0) * times).ceil() as u8).min(Self::UNKNOWN.0 - 1);
        Self(level.max(self.0).max(Self::FINISHED.0 + 1))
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

    /// A figure with no ink yet.
    pub fn blank(frame: Frame, backdrop: Rgb) -> Self {
        Self::figure(Grid::filled(frame.width, frame.height, Pixel::BLANK), backdrop)
    }

    /// A pixel's opaque colour, after any blending with the backdrop.
    #[inline]
    pub fn solid(&self, pixel: Pixel) -> Rgb {
        match (self.texture, pixel.ink) {
            (Texture::Field, _) | (Texture::Figure, u8::MAX) => pixel.color,
            (Texture::Figure, 0) => self.backdrop,
            (Texture::Figure, ink) => self.backdrop.mix(pixel.color, f32::from(ink) / 255.0),
        }
    }

    /// Three bytes for each pixel, row by row.
    pub fn rgb(&self) -> Vec<u8> {
        self.pixels.cells().iter().flat_map(|&pixel| self.solid(pixel).0).collect()
    }

    /// The picture that `resampling` cuts from this one, at the size of `frame`.
    pub fn resampled(&self, resampling: &Resampling, frame: Frame) -> Self {
        let unknown = Pixel { color: self.backdrop, ink: 0, draft_level: DraftLevel::UNKNOWN };
        let mut result = Self { pixels: Grid::filled(frame.width, frame.height, unknown), ..*self };
        result.take_finer(self, resampling);
        result
    }

    /// Takes each pixel of `other`, as `resampling` maps it here, that has a lower draft level.
    pub fn take_finer(&mut self, other: &Self, resampling: &Resampling) {
        let size = |raster: &Self| [raster.pixels.width(), raster.pixels.height()];
        let own = size(self);
        let others = size(other);
        // The column or the row of `other` that each of these shows.
        let sources = |axis: usize| -> Vec<usize> {
            let source = |at: usize| {
                let fraction = (at as f64 + 0.5) / own[axis] as f64;
                let source = resampling.corner[axis] + fraction * resampling.scale;
                (source * others[axis] as f64).floor() as isize as usize
            };
            (0..own[axis]).map(source).collect()
        };
        let times = own[0] as f64 / others[0] as f64 / resampling.scale;
        let levels: [DraftLevel; 256] = std::array::from_fn(|level| {
            let level = DraftLevel(level as u8);
            if resampling.is_whole_pixels && own == others { level } else { level.magnified(times) }
        });
        let (columns, rows) = (sources(0), sources(1));
        for (row, y) in self.pixels.cells_mut().chunks_mut(own[0].max(1)).zip(rows) {
            let Some(line) = other.pixels.rows().nth(y) else { continue };
            for (pixel, &x) in row.iter_mut().zip(&columns) {
                if let Some(&source) = line.get(x) {
                    let draft_level = levels[usize::from(source.draft_level.0)];
                    if draft_level < pixel.draft_level {
                        *pixel = Pixel { draft_level, ..source };
                    }
                }
            }
        }
    }

    /// Takes from `older`, a picture of the same view, each finished block of pixels that differs only
    /// by noise.
    pub fn keep_similar(&mut self, older: &Self, block: CellSize) {
        let (columns, rows) =
            (self.pixels.width() / block.width, self.pixels.height() / block.height);
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)))
        {
            let places = (row * block.height..)
                .take(block.height)
                .flat_map(|y| (column * block.width..).take(block.width).map(move |x| (x, y)));
            let mut net = 0;
            let mut total = 0;
            let is_finished = places.clone().all(|at| {
                let (new, old) = (self.pixels[at], older.pixels[at]);
                if new != old {
                    let gap =
                        i32::from(self.solid(new).luma()) - i32::from(older.solid(old).luma());
                    net += gap;
                    total += gap.abs();
                }
                old.draft_level == DraftLevel::FINISHED
            });
            let area = block.area() as i32;
            if is_finished && net.abs() <= NOISE.0 * area && total <= NOISE.1 * area {
                places.for_each(|at| self.pixels[at] = older.pixels[at]);
            }
        }
    }

    /// Raises each pixel's draft level to at least `draft_level`. The colours do not change.
    pub fn blurred(mut self, draft_level: DraftLevel) -> Self {
        for pixel in self.pixels.cells_mut() {
            pixel.draft_level = pixel.draft_level.max(draft_level);
        }
        self
    }
}

/// Which part of one picture another shows, whatever their sizes in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resampling {
    /// The top left corner of that part, as fractions of the first picture's width and height.
    corner: Point,
    /// Its size, as a fraction of the first picture's.
    scale: f64,
    /// Whether it is a shift by whole pixels, which blurs nothing.
    pub is_whole_pixels: bool,
}

impl Resampling {
    pub const SAME: Self = Self { corner: Point::new(0.0, 0.0), scale: 1.0, is_whole_pixels: true };

    /// The part of view `from` that view `to` shows. `frame` is that of the picture of `from`.
    pub fn between(from: &View, to: &View, frame: Frame) -> Self {
        let scale = (to.radius / from.radius).to_f64().clamp(1e-9, 1e9);
        let moved = to.pixels_from(from, frame).component_div(&(frame.middle() * 2.0));
        Self {
            corner: moved.add_scalar(0.5 - 0.5 * scale),
            scale,
            is_whole_pixels: to.pan_from(from, frame).is_some(),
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
            raster.resampled(&Resampling::between(&from, &to, frame), frame).pixels.cells()[..4]
                .iter()
                .map(|p| p.ink)
                .collect()
        };
        assert_eq!(top_row(from.panned(Offset { x: 1, y: 0 }, frame)), [2, 3, 4, 0]);
        assert_eq!(top_row(View { radius: 0.5.into(), ..from.clone() }), [2, 2, 3, 3]);
    }
}
