//! Reduces pages of any depth to the 256 levels on which ink is found.

use rayon::prelude::*;

use super::PicturePage;
use crate::measure::ink::GreyImage;
use crate::picture::{Bounds, Grid, Point, Rgb};

/// The alpha channel is taken as the ink if more than one pixel in this many is transparent.
const TRANSPARENT_ONE_IN: usize = 50;
/// At most one pixel in this many can be a hot or a dead one.
const OUTLIER_ONE_IN: usize = 10_000;

/// The least and the greatest of the numbers that are not missing.
pub fn range(numbers: impl Iterator<Item = f32>) -> (f32, f32) {
    numbers.fold((f32::MAX, f32::MIN), |(low, high), number| (low.min(number), high.max(number)))
}

/// The numbers that become levels 0 and 255.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub low: f32,
    pub high: f32,
    /// Whether a few pixels lie far outside, and are clipped.
    pub has_outliers: bool,
}

impl Stretch {
    /// `None` unless the pages are numbers.
    pub fn of(pages: &[PicturePage]) -> Option<Self> {
        let cells: Vec<&[f32]> = pages
            .iter()
            .map(
                |page| {
                    if let PicturePage::Numbers(grid) = page { Some(grid.cells()) } else { None }
                },
            )
            .collect::<Option<_>>()?;
        let ranges = cells.par_iter().map(|cells| range(cells.iter().copied()));
        let (least, most) =
            ranges.reduce(|| (f32::MAX, f32::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        let every = (cells.len() * cells[0].len() / 2_000_000) | 1;
        let sampled = cells.iter().flat_map(|cells| cells.iter().step_by(every));
        let mut sample: Vec<f32> = sampled.copied().filter(|number| !number.is_nan()).collect();
        let (mut low, mut high) = (least, most);
        if let Some(last) = sample.len().checked_sub(1) {
            let few = (2 + last / OUTLIER_ONE_IN).min(last / 2);
            let [bottom, top] =
                [few, last - few].map(|at| *sample.select_nth_unstable_by(at, f32::total_cmp).1);
            let is_far = |gap: f32| top > bottom && gap > top - bottom;
            low = if is_far(bottom - least) { bottom } else { least };
            high = if is_far(most - top) { top } else { most };
        }
        let has_outliers = low > least || high < most;
        // Where 0 is near, it stays 0, so that a level is a plain fraction of the brightest.
        Some(Self {
            low: if (0.0..high / 2.0).contains(&low) { 0.0 } else { low },
            high,
            has_outliers,
        })
    }

    /// It rounds up, so that only the lowest number is level 0, as the background of labels must be.
    fn level(self, number: f32) -> u8 {
        let exact = (number - self.low) / (self.high - self.low) * 255.0;
        let floor = exact as u8;
        floor.saturating_add(u8::from(exact > f32::from(floor)))
    }

    /// The greatest number at this level.
    pub fn number(self, level: u8) -> f64 {
        (self.low + (self.high - self.low) * f32::from(level) / 255.0).into()
    }
}

pub fn grey(page: PicturePage, stretch: Option<Stretch>) -> GreyImage {
    let grey = match page {
        PicturePage::Bytes(grid) => grid,
        PicturePage::Numbers(grid) => {
            grid.map(|&number| stretch.map_or(0, |stretch| stretch.level(number)))
        }
        PicturePage::Colors(colors) => return shades(&colors),
        deep @ PicturePage::DeepColors(..) => return grey(deep.shallow(), stretch),
    };
    GreyImage { grey, contrast: None }
}

pub fn is_colored(colors: &Grid<[u8; 4]>) -> bool {
    colors
        .cells()
        .par_iter()
        .any(|pixel| pixel[0].abs_diff(pixel[1]).max(pixel[1].abs_diff(pixel[2])) > 24)
}

fn shades(colors: &Grid<[u8; 4]>) -> GreyImage {
    let (width, height) = (colors.width(), colors.height());
    let each = |level: &(dyn Fn([u8; 4]) -> u8 + Sync)| {
        Grid::from_cells(width, colors.cells().par_iter().map(|&pixel| level(pixel)).collect())
    };
    if colors.cells().iter().filter(|pixel| pixel[3] < 128).count() * TRANSPARENT_ONE_IN
        > width * height
    {
        let alpha = || GreyImage { grey: each(&|pixel| u8::MAX - pixel[3]), contrast: None };
        return opaque_rectangle(colors).as_ref().map_or_else(alpha, shades);
    }
    // Coloured ink may be as light as its background, so it is found by its distance from the
    // border's colour.
    let edge: Vec<[u8; 4]> = crate::measure::ink::border(colors).collect();
    let background = [0, 1, 2].map(|channel| {
        let mut levels: Vec<u8> = edge.iter().map(|pixel| pixel[channel]).collect();
        *levels.select_nth_unstable(edge.len() / 2).1
    });
    let apart = |pixel: [u8; 4]| {
        (0..3).map(|channel| pixel[channel].abs_diff(background[channel])).fold(0, u8::max)
    };
    GreyImage {
        grey: each(&|[red, green, blue, _]| Rgb([red, green, blue]).luma()),
        contrast: is_colored(colors).then(|| each(&apart)),
    }
}

/// The opaque part, if it is a rectangle of more than one colour, such as a window in a screenshot.
fn opaque_rectangle(colors: &Grid<[u8; 4]>) -> Option<Grid<[u8; 4]>> {
    let width = colors.width();
    let opaque = || colors.cells().iter().enumerate().filter(|(_, pixel)| pixel[3] == u8::MAX);
    let Bounds { low, high } = Bounds::around(
        opaque().map(|(at, _)| Point::new((at % width) as f64, (at / width) as f64)),
    );
    let first = opaque().next()?.1;
    let size = (high - low).add_scalar(1.0);
    let is_rectangle = opaque().count() as f64 > 0.98 * size.product()
        && opaque().any(|(_, pixel)| pixel != first);
    let pixel = |x: usize, y: usize| {
        let [red, green, blue, _] = colors[(low.x as usize + x, low.y as usize + y)];
        [red, green, blue, u8::MAX]
    };
    is_rectangle.then(|| Grid::from_fn(size.x as usize, size.y as usize, pixel))
}
