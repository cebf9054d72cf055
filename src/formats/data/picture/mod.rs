//! Pictures, stacks and height maps, as pages of pixels, and the parts of them that the user picks.

pub(super) mod bitmap;
mod labels;
mod levels;
mod mask;
pub(super) mod tiff;
mod tiff_patch;

use std::str::FromStr;

use super::{DataError, Remarks};
use crate::base::memory;
use crate::base::text::{counted, grouped};
use crate::measure::ink::InkOptions;
use crate::picture::{Grid, Rgb};

pub use mask::{InkSet, Mass};

pub(super) const MOST_PIXELS: usize = 100_000_000;
pub(super) const MOST_VOXELS: usize = 160_000_000;
/// The memory that a page takes at least, with its levels and its mask.
const BYTES_PER_PIXEL: usize = 4;

/// One plane of pixels.
#[derive(Clone)]
pub enum PicturePage {
    Bytes(Grid<u8>),
    /// A missing value is NaN.
    Numbers(Grid<f32>),
    /// Red, green, blue and opacity.
    Colors(Grid<[u8; 4]>),
}

/// A picture has one page, and a stack has several of one size.
pub struct Picture {
    pub pages: Vec<PicturePage>,
    /// Whether it came from a table or an array, whose numbers are amounts and not shades.
    pub is_matrix: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
    Grey,
}

/// A rectangle of pixels, counted from 0 at the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PixelRegion {
    left: usize,
    top: usize,
    width: usize,
    height: usize,
}

/// Which part of a picture is measured, and how its ink is found.
#[derive(Clone, Copy, Debug, Default)]
pub struct PictureOptions {
    /// Counted from 1.
    pub page: Option<usize>,
    pub region: Option<PixelRegion>,
    pub channel: Option<Channel>,
    pub ink: InkOptions,
    /// A threshold in the file's own numbers.
    pub level: Option<f64>,
    pub edges: bool,
    pub keeps_frame: bool,
    pub mass: Option<Mass>,
}

impl FromStr for PixelRegion {
    type Err = &'static str;

    /// Reads `X,Y,W,H`, or `WxH+X+Y` as many other programs write it.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers: Option<Vec<u32>> =
            text.split([',', 'x', '+']).map(|part| part.trim().parse().ok()).collect();
        let [left, top, width, height] = match numbers.as_deref() {
            Some(&[width, height, left, top]) if text.contains('x') => [left, top, width, height],
            Some(&[left, top, width, height]) => [left, top, width, height],
            _ => return Err("write the left edge, the top edge, the width and the height, as in 100,50,640,480"),
        }
        .map(|number| number as usize);
        Ok(Self { left, top, width, height })
    }
}

impl PixelRegion {
    fn of<T: Copy>(self, grid: &Grid<T>) -> Grid<T> {
        Grid::from_fn(self.width, self.height, |x, y| grid[(self.left + x, self.top + y)])
    }
}

/// Refuses a width, a height and a number of pages that are past the limits.
pub(super) fn check_size([width, height, pages]: [usize; 3]) -> Result<(), DataError> {
    match width.saturating_mul(height) {
        1..=MOST_PIXELS if (width * height).saturating_mul(pages) <= MOST_VOXELS => {
            Ok(memory::check(BYTES_PER_PIXEL * width * height * pages)?)
        }
        1..=MOST_PIXELS => Err(DataError::StackSize { width, height }),
        _ => Err(DataError::PictureSize { width, height }),
    }
}

impl PicturePage {
    /// Anything that is not finite, or is as large as the marks for "no data", is missing.
    pub fn of_numbers(width: usize, numbers: impl Iterator<Item = f64>) -> Self {
        let narrowed =
            numbers.map(|number| if number.abs() < 1e30 { number as f32 } else { f32::NAN });
        Self::Numbers(Grid::from_cells(width, narrowed.collect()))
    }

    pub fn size(&self) -> (usize, usize) {
        match self {
            Self::Bytes(grid) => (grid.width(), grid.height()),
            Self::Numbers(grid) => (grid.width(), grid.height()),
            Self::Colors(grid) => (grid.width(), grid.height()),
        }
    }

    /// Its values, with a colour as its brightness and a transparent pixel as missing.
    pub fn into_numbers(self) -> Grid<f32> {
        match self {
            Self::Bytes(grid) => grid.map(|&level| level.into()),
            Self::Numbers(grid) => grid,
            Self::Colors(grid) => {
                grid.map(
                    |&[red, green, blue, alpha]| {
                        if alpha < 128 { f32::NAN } else { Rgb([red, green, blue]).luma().into() }
                    },
                )
            }
        }
    }

    /// The same page, with this value missing.
    pub fn without(self, missing: f64) -> Self {
        let mut numbers = self.into_numbers();
        let marked = numbers
            .cells_mut()
            .iter_mut()
            .filter(|value| value.to_bits() == (missing as f32).to_bits());
        marked.for_each(|value| *value = f32::NAN);
        Self::Numbers(numbers)
    }

    fn cropped(&self, region: PixelRegion) -> Self {
        match self {
            Self::Bytes(grid) => Self::Bytes(region.of(grid)),
            Self::Numbers(grid) => Self::Numbers(region.of(grid)),
            Self::Colors(grid) => Self::Colors(region.of(grid)),
        }
    }

    fn channel(self, channel: Channel) -> Result<Self, DataError> {
        let colors = match (self, channel) {
            (Self::Colors(colors), _) => colors,
            (_, Channel::Alpha) => return Err(DataError::NoAlpha),
            (grey, _) => return Ok(grey),
        };
        Ok(Self::Bytes(colors.map(|&[red, green, blue, alpha]| match channel {
            Channel::Red => red,
            Channel::Green => green,
            Channel::Blue => blue,
            Channel::Alpha => alpha,
            Channel::Grey => Rgb([red, green, blue]).luma(),
        })))
    }
}

impl Picture {
    pub fn of(pages: Vec<PicturePage>) -> Self {
        Self { pages, is_matrix: false }
    }

    /// Only the page, the region and the channel that are asked for, and without `missing` values.
    pub fn selected(
        mut self,
        options: &PictureOptions,
        missing: &[f64],
    ) -> Result<Self, DataError> {
        let (pages, (width, height)) = (self.pages.len(), self.pages[0].size());
        match options.page {
            Some(page) if page > pages => return Err(DataError::NoSuchPage { page, pages }),
            Some(page) => self.pages = vec![self.pages.swap_remove(page - 1)],
            None => {}
        }
        let is_within = |region: PixelRegion| {
            region.width * region.height > 0
                && region.left + region.width <= width
                && region.top + region.height <= height
        };
        if !options.region.is_none_or(is_within) {
            return Err(DataError::RegionOutside { width, height });
        }
        let select = |page: PicturePage| -> Result<PicturePage, DataError> {
            let page = options.region.map(|region| page.cropped(region)).unwrap_or(page);
            let page = options.channel.into_iter().try_fold(page, PicturePage::channel)?;
            Ok(missing.iter().copied().fold(page, PicturePage::without))
        };
        Ok(Self { pages: self.pages.into_iter().map(select).collect::<Result<_, _>>()?, ..self })
    }

    /// The single page as heights.
    pub fn into_heights(mut self, remarks: &mut Remarks) -> Result<Grid<f32>, DataError> {
        if self.pages.len() > 1 {
            return Err(DataError::StackIsNoSurface(self.pages.len()));
        }
        let page = self.pages.swap_remove(0);
        let is_colored = matches!(&page, PicturePage::Colors(colors) if levels::is_colored(colors));
        let heights = page.into_numbers();
        remarks.notes.push(format!("{}x{} heights", heights.width(), heights.height()));
        remarks.warnings.extend(is_colored.then(|| {
            "it is in colour, and its brightness was taken as the height. That is wrong for a colour-coded map. --channel grey accepts it, or names one colour.".to_owned()
        }));
        let missing = heights.cells().iter().filter(|height| height.is_nan()).count();
        remarks.notes.extend(
            (missing > 0)
                .then(|| format!("left out {}", counted(missing as u64, "missing height"))),
        );
        let (low, high) = levels::range(heights.cells().iter().copied());
        for end in [low, high] {
            let count =
                heights.cells().iter().filter(|height| height.to_bits() == end.to_bits()).count();
            if 50 * count > heights.cells().len() && low < high {
                remarks.warnings.push(format!(
                    "{} heights are exactly {end}, as a sea, a margin or clipped light would be. --missing {end} leaves them out.",
                    grouped(count as u64)
                ));
            }
        }
        Ok(heights)
    }
}
