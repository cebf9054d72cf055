//! The size and pixel shape of a render target.

use std::ops::Range;

use super::Point;

/// The limits on a picture file: pixels along a side, and pixels in all.
const LONGEST_SIDE: usize = 32_768;
const MOST_PIXELS: usize = 64_000_000;
/// From this many pixels on, each matters less and gets fewer samples.
const LARGE: usize = 1 << 21;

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

/// Where pixels will be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    File,
    /// In a terminal, as braille, blocks or letters.
    Glyphs,
    /// In a terminal, as an image with this many pixels in each cell.
    Image(CellSize, Quality),
}

/// The pixels across and down one cell of a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellSize {
    pub width: usize,
    pub height: usize,
}

impl CellSize {
    pub const fn new(width: usize, height: usize) -> Self {
        Self { width, height }
    }

    pub fn area(self) -> usize {
        self.width * self.height
    }

    pub fn within(self, largest: Self) -> Self {
        Self::new(self.width.min(largest.width), self.height.min(largest.height))
    }

    /// A cell of about the same shape, with at most this many pixels but at least one.
    pub fn reduced(self, pixels: f64) -> Self {
        let scale = (pixels / self.area() as f64).sqrt().min(1.0);
        let width = ((self.width as f64 * scale).round() as usize).max(1);
        let highest = (width * self.height).div_ceil(self.width);
        Self::new(width, ((pixels / width as f64) as usize).clamp(1, highest))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quality {
    /// It is shown for a moment, while the picture moves, so speed matters most. The finished picture
    /// has cells of this size.
    Preview(CellSize),
    Finished,
}

/// The pixel grid that a scene is rendered for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub width: usize,
    pub height: usize,
    /// A pixel's height over its width.
    pub aspect: f64,
    pub pixel_mode: PixelMode,
    pub output: Output,
}

/// A move by whole pixels, right and down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Offset {
    pub x: i32,
    pub y: i32,
}

impl Offset {
    pub fn wrapping_add(self, other: Self) -> Self {
        Self { x: self.x.wrapping_add(other.x), y: self.y.wrapping_add(other.y) }
    }

    pub fn wrapping_sub(self, other: Self) -> Self {
        Self { x: self.x.wrapping_sub(other.x), y: self.y.wrapping_sub(other.y) }
    }

    /// What a grid keeps after a pan by this offset: for each row, the indices of the cells that stay
    /// in view, and the index that the first of them moves to.
    pub fn shared_runs(
        self,
        width: usize,
        height: usize,
    ) -> impl Iterator<Item = (Range<usize>, usize)> {
        let shared =
            |side: usize, by: i32| (-by).max(0) as usize..side.saturating_sub(by.max(0) as usize);
        let (columns, rows) = (shared(width, self.x), shared(height, self.y));
        let rows = if columns.is_empty() { 0..0 } else { rows };
        let shift = self.y as isize * width as isize + self.x as isize;
        rows.map(move |y| {
            let to = y * width + columns.start;
            let from = to.wrapping_add_signed(shift);
            (from..from + columns.len(), to)
        })
    }
}

impl Frame {
    /// With square, solid pixels, as a file has.
    pub fn square(width: usize, height: usize) -> Self {
        Self { width, height, aspect: 1.0, pixel_mode: PixelMode::Solid, output: Output::File }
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

    pub fn is_preview(self) -> bool {
        matches!(self.output, Output::Image(_, Quality::Preview(_)))
    }

    /// The frame that a preview stands in for. Any other frame gives itself.
    pub fn finished(self) -> Self {
        let Output::Image(own, Quality::Preview(cell)) = self.output else { return self };
        Self {
            width: self.width / own.width * cell.width,
            height: self.height / own.height * cell.height,
            aspect: self.aspect * (cell.width * own.height) as f64
                / (cell.height * own.width) as f64,
            output: Output::Image(cell, Quality::Finished),
            ..self
        }
    }

    /// Whether pixels are small enough for lines to be anti-aliased and given a width.
    pub fn has_smooth_lines(self) -> bool {
        self.output != Output::Glyphs && self.pixel_mode == PixelMode::Solid
    }

    /// The parts of a picture are multiples of this size, so that no cell holds two of them.
    pub fn alignment(self) -> CellSize {
        if let Output::Image(cell, _) = self.output { cell } else { CellSize::new(2, 4) }
    }

    /// About this fraction of the frame, on its left, in whole cells.
    pub fn left_part(self, fraction: f64) -> Self {
        let cell = self.alignment().width;
        let width = (self.width as f64 * fraction) as usize / cell * cell;
        Self { width: width.max(cell).min(self.width), ..self }
    }

    /// The supersampling factor along each axis, for anti-aliasing.
    pub fn supersampling(self) -> usize {
        match (self.pixel_mode, self.area()) {
            _ if self.is_preview() => 2,
            (PixelMode::Solid, ..LARGE) => 3,
            (_, ..0x100_0000) => 2,
            _ => 1,
        }
    }

    /// The supersampled frame for a 3D scene. Its samples are expensive, so only small frames get
    /// 3×3, and a preview or a very large window gets one sample a pixel.
    pub fn sampled(self) -> Self {
        match self.output {
            Output::Image(..) if self.is_preview() || self.area() >= LARGE => self,
            _ => self.finer(self.supersampling().min(if self.area() < 8000 { 3 } else { 2 })),
        }
    }

    /// The default line width, in pixels. It is thick enough to be seen on a projector, and in a
    /// large picture it is a fixed fraction of the size.
    pub fn hairline(self) -> f64 {
        let side = self.shorter_side();
        if self.has_smooth_lines() { (0.6 + side / 450.0).max(side / 330.0).max(1.0) } else { 1.0 }
    }

    /// The same picture with each pixel cut into `times` by `times`.
    pub fn finer(self, times: usize) -> Self {
        Self { width: self.width * times, height: self.height * times, ..self }
    }
}
