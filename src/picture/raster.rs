//! A picture made of pixels.

use super::{CellSize, Frame, Grid, PixelMode, Resampler, Resampling, Rgb};
use crate::base::smoothstep;

/// Noise changes a block's mean brightness by at most the first number of levels, and its pixels by
/// at most the second on average.
const NOISE: (i32, i32) = (4, 16);
/// The fractions of a picture's width or height over which its detail fades, and its slight differences
/// of colour. A wider rim would hand an old glow on from one picture to the next.
const FEATHERS: [f64; 2] = [0.1, 0.22];
/// A difference in a channel is slight up to so many levels.
const SLIGHT: f32 = 16.0;
/// A picture that is shrunk further than this shimmers.
const LEAST_MAGNIFICATION: f64 = 0.55;

/// How blurred a pixel is, in quarters of a pixel. Of two drafts of a pixel, the lower level wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DraftLevel(u8);

impl DraftLevel {
    pub const FINISHED: Self = Self(2);
    /// The best that a pixel can be which is not computed for its picture.
    pub const RESAMPLED: Self = Self(3);
    /// It shows another picture, which is only better than nothing.
    pub const OUTDATED: Self = Self(u8::MAX - 1);
    pub const UNKNOWN: Self = Self(u8::MAX);

    /// The level of one sample that fills a square of `side` by `side` pixels.
    pub const fn of_block(side: usize) -> Self {
        Self(if side < 63 { 4 * side as u8 } else { Self::OUTDATED.0 - 1 })
    }

    /// The level after zooming in by `times`.
    pub fn magnified(self, times: f64) -> Self {
        let least = if times < LEAST_MAGNIFICATION { Self::of_block(1) } else { Self::RESAMPLED };
        let level = (f64::from(self.0) * times + 0.5) as u8;
        Self(level.min(Self::OUTDATED.0 - 1)).max(self).max(least)
    }

    /// The level once squares of `times` by `times` pixels are averaged into one.
    pub fn averaged(self, times: f64) -> Self {
        let level = Self((f64::from(self.0) / times.max(1.0)).ceil() as u8);
        if self < Self::OUTDATED { level.max(Self::FINISHED) } else { self }
    }

    /// How many times as blurred it is as the other.
    pub fn ratio(self, other: Self) -> f64 {
        f64::from(self.0) / f64::from(other.0)
    }

    fn table(convert: impl Fn(Self) -> Self) -> [Self; 256] {
        std::array::from_fn(|level| convert(Self(level as u8)))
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

    /// One with the same texture and backdrop, at the size of `frame`, of which no pixel is known.
    pub fn unknown(&self, frame: Frame) -> Self {
        let unknown = Pixel { color: self.backdrop, ink: 0, draft_level: DraftLevel::UNKNOWN };
        Self { pixels: Grid::filled(frame.width, frame.height, unknown), ..*self }
    }

    /// The picture that `resampling` cuts from this one, at the size of `frame`.
    pub fn resampled(&self, resampling: &Resampling, frame: Frame) -> Self {
        let mut result = self.unknown(frame);
        result.take_finer(self, resampling, frame.pixel_mode);
        result
    }

    /// Takes each pixel of `other`, as `resampling` maps it here, that has a lower draft level.
    pub fn take_finer(&mut self, other: &Self, resampling: &Resampling, pixel_mode: PixelMode) {
        let size = |raster: &Self| (raster.pixels.width(), raster.pixels.height());
        let is_shifted = resampling.is_whole_pixels && size(self) == size(other);
        let times = resampling.magnification() * size(self).0 as f64 / size(other).0 as f64;
        let levels =
            DraftLevel::table(|level| if is_shifted { level } else { level.magnified(times) });
        let level = |pixel: Pixel| levels[usize::from(pixel.draft_level.0)];
        let is_finer = |_: usize, own: &Pixel, source: Pixel| level(source) < own.draft_level;
        let resampler = Resampler::new(&other.pixels, resampling, &self.pixels);
        let width = self.pixels.width().max(1);
        for (y, row) in self.pixels.cells_mut().chunks_mut(width).enumerate() {
            // A dot is on or off.
            if is_shifted || pixel_mode == PixelMode::Dots {
                resampler.row(
                    y,
                    row,
                    |_| [],
                    is_finer,
                    |_, own, nearest, []| {
                        *own = Pixel { draft_level: level(nearest), ..nearest };
                    },
                );
            } else {
                resampler.row(
                    y,
                    row,
                    |pixel| other.channels(pixel),
                    is_finer,
                    |_, own, nearest, value| {
                        *own = other.pixel(value, level(nearest));
                    },
                );
            }
        }
    }

    /// Fades into `under` towards its edges, so that no rectangle shows when it lies over that. Detail
    /// fades in a narrow rim, and slight differences of colour in a wider one.
    pub fn feather(&mut self, under: &Self, resampling: &Resampling) {
        let (width, height) = (self.pixels.width().max(1), self.pixels.height());
        let weights = |at: usize, count: usize| {
            let inside = at.min(count - 1 - at) as f64 / count as f64;
            FEATHERS.map(|rim| smoothstep(inside / rim) as f32)
        };
        let columns: Vec<[f32; 2]> = (0..width).map(|x| weights(x, width)).collect();
        let resampler = Resampler::new(&under.pixels, resampling, &self.pixels);
        let is_known = |_: usize, _: &Pixel, below: Pixel| below.draft_level < DraftLevel::UNKNOWN;
        for (y, row) in self.pixels.cells_mut().chunks_mut(width).enumerate() {
            let [narrow, wide] = weights(y, height);
            resampler.row(
                y,
                row,
                |pixel| under.channels(pixel),
                is_known,
                |x, own, _, below| {
                    let above = under.channels(*own);
                    let mixed = std::array::from_fn(|at| {
                        let difference = above[at] - below[at];
                        let slight = difference.clamp(-SLIGHT, SLIGHT);
                        below[at]
                            + slight * wide * columns[x][1]
                            + (difference - slight) * narrow * columns[x][0]
                    });
                    *own = under.pixel(mixed, own.draft_level);
                },
            );
        }
    }

    /// A pixel as numbers that can be interpolated: its opaque colour and its ink.
    #[inline]
    fn channels(&self, pixel: Pixel) -> [f32; 4] {
        let [red, green, blue] = pixel.color.0;
        let own = [red, green, blue, pixel.ink].map(f32::from);
        if self.texture == Texture::Field {
            return own;
        }
        let [red, green, blue] = self.backdrop.0.map(f32::from);
        let under = [red, green, blue, own[3]];
        std::array::from_fn(|at| under[at] + (own[at] - under[at]) * (own[3] * (1.0 / 255.0)))
    }

    /// The inverse of `channels`.
    #[inline]
    fn pixel(&self, [red, green, blue, ink]: [f32; 4], draft_level: DraftLevel) -> Pixel {
        let mut color = [red, green, blue];
        let ink = (ink + 0.5) as u8;
        if self.texture == Texture::Figure && ink > 0 {
            for (channel, backdrop) in color.iter_mut().zip(self.backdrop.0.map(f32::from)) {
                *channel = backdrop + (*channel - backdrop) * 255.0 / f32::from(ink);
            }
        }
        Pixel { color: Rgb(color.map(|channel| (channel + 0.5) as u8)), ink, draft_level }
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
    pub fn blur(&mut self, draft_level: DraftLevel) {
        for pixel in self.pixels.cells_mut() {
            pixel.draft_level = pixel.draft_level.max(draft_level);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::{ExactPoint, Offset, View};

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
