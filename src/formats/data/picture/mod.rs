//! Pictures, stacks and height maps, as pages of pixels, and the parts of them that the user picks.

pub(super) mod bitmap;
mod labels;
mod levels;
mod mask;
mod metadata;
pub(super) mod tiff;
mod tiff_patch;

use std::str::FromStr;

use super::{DataError, Remarks};
use crate::base::memory;
use crate::base::text::{counted, significant};
use crate::measure::ink::InkOptions;
use crate::measure::{Data, Dataset, Measure, Method};
use crate::picture::{Grid, Rgb};

pub use mask::Mass;
pub use metadata::{Metadata, PixelSize};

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
    /// The same from 0 to 255, but finer than whole numbers. The file's own number for 255 follows.
    DeepColors(Grid<[f32; 4]>, f32),
}

/// A picture has one page, and a stack has several of one size.
#[derive(Clone)]
pub struct Picture {
    pub pages: Vec<PicturePage>,
    pub metadata: Metadata,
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
    pub keeps_border: bool,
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

/// The number in the file for a level from 0 to 255, where `full` is that for 255.
fn own_number(level: f32, full: f32) -> f32 {
    let number = level * full / 255.0;
    // Whole numbers must come back whole, or no marker would match them.
    if full > 1.0 && (number - number.round()).abs() < 0.02 { number.round() } else { number }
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
            Self::DeepColors(grid, _) => (grid.width(), grid.height()),
        }
    }

    /// Its values, with a colour as its brightness and a transparent pixel as missing.
    pub fn into_numbers(self) -> Grid<f32> {
        match self {
            Self::Bytes(grid) => grid.map(|&level| level.into()),
            Self::Numbers(grid) => grid,
            Self::DeepColors(grid, full) => grid.map(|&[red, green, blue, alpha]| {
                let luma = green + 0.299 * (red - green) + 0.114 * (blue - green);
                if alpha < 128.0 { f32::NAN } else { own_number(luma, full) }
            }),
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

    /// The same page in 256 levels of each colour, as finding its ink needs. If it is all opaque and
    /// grey, it keeps every level.
    fn shallow(self) -> Self {
        let Self::DeepColors(colors, _) = &self else { return self };
        let is_grey = |&[red, green, blue, alpha]: &[f32; 4]| {
            red.max(green).max(blue) <= red.min(green).min(blue) && alpha >= 255.0
        };
        if colors.cells().iter().all(is_grey) {
            return Self::Numbers(self.into_numbers());
        }
        // Twelve bits that were stored in sixteen are very dark.
        let brightest = colors
            .cells()
            .iter()
            .flat_map(|color| &color[..3])
            .fold(f32::MIN_POSITIVE, |most, &level| most.max(level));
        let gain = if brightest < 64.0 { 255.0 / brightest } else { 1.0 };
        Self::Colors(colors.map(|&[red, green, blue, alpha]| {
            [red * gain, green * gain, blue * gain, alpha].map(|level| level.round() as u8)
        }))
    }

    fn cropped(&self, region: PixelRegion) -> Self {
        match self {
            Self::Bytes(grid) => Self::Bytes(region.of(grid)),
            Self::Numbers(grid) => Self::Numbers(region.of(grid)),
            Self::Colors(grid) => Self::Colors(region.of(grid)),
            Self::DeepColors(grid, full) => Self::DeepColors(region.of(grid), *full),
        }
    }

    fn channel(self, channel: Channel) -> Result<Self, DataError> {
        let colors = match (self, channel) {
            (Self::Colors(colors), _) => colors,
            (deep @ Self::DeepColors(..), Channel::Grey) => {
                return Ok(Self::Numbers(deep.into_numbers()));
            }
            (Self::DeepColors(colors, full), _) => {
                return Ok(Self::Numbers(
                    colors.map(|color| own_number(color[channel as usize], full)),
                ));
            }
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
        Self { pages, metadata: Metadata::default() }
    }

    /// Only the page, the region and the channel that are asked for, and without `missing` values.
    pub fn selected(
        mut self,
        options: &PictureOptions,
        missing: &[f64],
    ) -> Result<Self, DataError> {
        let pages = self.pages.len();
        let (width, height) = self.pages[0].size();
        match options.page {
            Some(page) if page > pages => return Err(DataError::NoSuchPage { page, pages }),
            Some(page) => {
                self.pages = vec![self.pages.swap_remove(page - 1)];
                self.metadata.axes = Vec::new();
            }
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

    /// A picture or a stack for each channel and time, with its name.
    pub fn into_parts(self) -> Vec<(Option<String>, Self)> {
        let mut parts: Vec<(Option<String>, Self)> = Vec::new();
        for (index, page) in self.pages.into_iter().enumerate() {
            let name = Some(self.metadata.part_of(index)).filter(|name| !name.is_empty());
            match parts.iter_mut().rfind(|part| part.0 == name) {
                Some((_, part)) => part.pages.push(page),
                None => {
                    parts.push((name, Self { pages: vec![page], metadata: self.metadata.clone() }));
                }
            }
        }
        parts
    }

    /// Its heights or its ink, as the method needs.
    pub fn into_dataset(
        self,
        method: &Method,
        options: &PictureOptions,
        remarks: &mut Remarks,
    ) -> Result<Dataset, DataError> {
        let size = self.metadata.pixel_size.clone();
        let dataset = match method.measure {
            Measure::Surface => Data::Heights(self.into_heights(remarks)?).into(),
            _ => self.into_mask(method, options, remarks)?,
        };
        Ok(match size {
            Some(PixelSize { width, unit, .. }) => {
                remarks.notes.push(format!(
                    "a pixel is {} {}",
                    significant(width, 4),
                    unit.as_deref().unwrap_or("of the file's units")
                ));
                Dataset { unit, pixel_size: Some(width), ..dataset }
            }
            None => Dataset { unit: Some("px".to_owned()), ..dataset },
        })
    }

    /// The single page as heights.
    fn into_heights(mut self, remarks: &mut Remarks) -> Result<Grid<f32>, DataError> {
        if self.pages.len() > 1 {
            return Err(DataError::StackIsNoSurface(self.pages.len()));
        }
        let page = self.pages.swap_remove(0);
        let is_colored = match &page {
            PicturePage::Colors(colors) => levels::is_colored(colors),
            PicturePage::DeepColors(..) => {
                matches!(&page.clone().shallow(), PicturePage::Colors(colors) if levels::is_colored(colors))
            }
            _ => false,
        };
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
        Ok(heights)
    }
}
