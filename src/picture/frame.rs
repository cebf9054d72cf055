//! The size and pixel shape of a render target.

use super::Point;

/// The limits on a picture file: pixels along a side, and pixels in all.
const LONGEST_SIDE: usize = 32_768;
const MOST_PIXELS: usize = 64_000_000;

/// A width and height that are outside the limits for a picture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}x{1}` is not a size for a picture, which has 1 to {LONGEST_SIDE} pixels a side and {millions} million in all.", millions = MOST_PIXELS / 1_000_000)]
pub struct SizeError(usize, usize);

/// How pixels will be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PixelMode {
    /// Each pixel has a colour of its own, as half-blocks and picture files do.
    Solid,
    /// Each pixel is on or off, and shares its colour with its neighbours, as braille dots do.
    Dots,
}

/// The pixel grid that a scene is rendered for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub width: usize,
    pub height: usize,
    /// A pixel's height over its width.
    pub aspect: f64,
    pub pixel_mode: PixelMode,
}

/// A move by whole pixels, right and down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Offset {
    pub x: i32,
    pub y: i32,
}

impl Frame {
    /// With square, solid pixels.
    pub fn square(width: usize, height: usize) -> Self {
        Self { width, height, aspect: 1.0, pixel_mode: PixelMode::Solid }
    }

    /// A frame for a picture file, if its size is within the limits.
    pub fn for_file(width: usize, height: usize) -> Result<Self, SizeError> {
        let fits = [width, height].iter().all(|side| (1..=LONGEST_SIDE).contains(side))
            && width * height <= MOST_PIXELS;
        if fits { Ok(Self::square(width, height)) } else { Err(SizeError(width, height)) }
    }

    pub fn area(self) -> usize {
        self.width * self.height
    }

    /// The position of the picture's centre.
    pub fn middle(self) -> Point {
        Point::new(self.width as f64, self.height as f64) / 2.0
    }

    /// Its width and height, in pixel widths.
    pub fn room(self) -> Point {
        Point::new(self.width as f64, self.height as f64 * self.aspect).sup(&Point::repeat(1.0))
    }

    /// In pixel widths.
    pub fn shorter_side(self) -> f64 {
        self.room().min()
    }

    /// The supersampling factor along each axis, for anti-aliasing.
    pub fn fineness(self) -> usize {
        match (self.pixel_mode, self.area()) {
            (PixelMode::Solid, ..0x20_0000) => 3,
            (_, ..0x100_0000) => 2,
            _ => 1,
        }
    }

    /// The supersampled frame for a 3D scene. Its samples are expensive, so only small frames get
    /// 3×3.
    pub fn sampled(self) -> Self {
        self.finer(self.fineness().min(if self.area() < 8000 { 3 } else { 2 }))
    }

    /// The default line width, in pixels.
    pub fn hairline(self) -> f64 {
        (self.shorter_side() / 500.0).max(1.0)
    }

    /// The same picture with each pixel cut into `times` by `times`.
    pub fn finer(self, times: usize) -> Self {
        Self { width: self.width * times, height: self.height * times, ..self }
    }
}
