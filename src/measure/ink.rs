//! Thresholding: separates a picture's ink (foreground) from its background.

use crate::picture::Grid;

/// Two classes of pixels whose means differ by less than this, of 255, are one noisy class.
const LEAST_CONTRAST: f64 = 6.0;

/// A picture reduced to 8-bit levels for thresholding.
pub struct GreyImage {
    pub grey: Grid<u8>,
    /// For a colour picture: each pixel's distance from the colour of the picture's border.
    pub contrast: Option<Grid<u8>>,
}

/// Whether the ink is darker or lighter than the background.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    Dark,
    Light,
}

/// Overrides for thresholding. A field that is `None` is detected from the picture.
#[derive(Clone, Copy, Debug, Default)]
pub struct InkOptions {
    /// The lightest grey that counts as dark.
    pub threshold: Option<u8>,
    pub polarity: Option<Polarity>,
}

/// The result of thresholding a picture.
pub struct Ink {
    pub cells: Grid<bool>,

    pub threshold: u8,
    /// Whether so many pixels lie near the threshold that it probably splits one class of them.
    pub is_ambiguous: bool,
    /// `None` if the ink was separated by colour.
    pub polarity: Option<Polarity>,
}

/// Thresholds a picture. `None` if it is blank.
pub fn separate(image: &GreyImage, options: InkOptions) -> Option<Ink> {
    let by_color = image
        .contrast
        .as_ref()
        .filter(|_| options.threshold.is_none() && options.polarity.is_none());
    let levels = by_color.unwrap_or(&image.grey);
    let threshold = options.threshold.or_else(|| otsu(levels))?;
    let mut cells = levels.map(|&level| level > threshold);
    let polarity = options
        .polarity
        .unwrap_or_else(|| if is_background(&cells) { Polarity::Dark } else { Polarity::Light });
    if polarity == Polarity::Dark {
        cells.cells_mut().iter_mut().for_each(|cell| *cell = !*cell);
    }
    let near = levels.cells().iter().filter(|level| level.abs_diff(threshold) < 3).count();
    let is_ambiguous = 50 * near > levels.cells().len();
    cells.cells().contains(&true).then(|| Ink {
        cells,
        threshold,
        is_ambiguous,
        polarity: by_color.is_none().then_some(polarity),
    })
}

/// The threshold that best separates the pixels into two classes, by Otsu's method.
fn otsu(levels: &Grid<u8>) -> Option<u8> {
    let mut counts = [0u32; 256];
    levels.cells().iter().for_each(|&level| counts[usize::from(level)] += 1);
    let tally = |levels: std::ops::Range<usize>| {
        levels.fold((0.0, 0.0), |(count, sum), level| {
            (count + f64::from(counts[level]), sum + f64::from(counts[level]) * level as f64)
        })
    };
    let splits = (0..255).filter_map(|level| {
        let ((low, low_sum), (high, high_sum)) = (tally(0..level + 1), tally(level + 1..256));
        let means = (low > 0.0 && high > 0.0).then(|| [low_sum / low, high_sum / high])?;
        Some((low * high * (means[1] - means[0]).powi(2), means))
    });
    let (_, [low, high]) = splits.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (high - low >= LEAST_CONTRAST).then(|| f64::midpoint(low, high) as u8)
}

/// Whether the set cells are the background. The background is the value of most of the border,
/// unless that value forms thin lines around large holes, as in a carpet without a margin or a
/// framed drawing.
fn is_background(cells: &Grid<bool>) -> bool {
    let (width, height) = (cells.width(), cells.height());
    let edge = (0..width)
        .flat_map(|x| [(x, 0), (x, height - 1)])
        .chain((0..height).flat_map(|y| [(0, y), (width - 1, y)]));
    let outer = edge.filter(|&place| cells[place]).count() > width + height;
    let middle = (height / 5..height - height / 5)
        .flat_map(|y| (width / 5..width - width / 5).map(move |x| (x, y)));
    let is_within = 2000 * middle.filter(|&place| cells[place] == outer).count() > width * height;
    let (own, other) = rayon::join(|| widest_square(cells, outer), || widest_square(cells, !outer));
    outer != (is_within && 6 * own < other)
}

fn widest_square(cells: &Grid<bool>, value: bool) -> u32 {
    let (mut sides, mut widest) = (vec![0u32; cells.width()], 0);
    for row in cells.rows() {
        let (mut left, mut corner) = (0, 0);
        for (side, &cell) in sides.iter_mut().zip(row) {
            left = if cell == value { 1 + left.min(corner).min(*side) } else { 0 };
            (corner, widest) = (std::mem::replace(side, left), widest.max(left));
        }
    }
    widest
}

/// The cells that have a neighbour outside the set. The picture's own edge is no boundary.
pub fn outline(cells: &Grid<bool>) -> Grid<bool> {
    Grid::from_par_fn(cells.width(), cells.height(), |x, y| {
        let is_out =
            |(dx, dy): (isize, isize)| cells.get(x as isize + dx, y as isize + dy) == Some(&false);
        cells[(x, y)] && [(1, 0), (-1, 0), (0, 1), (0, -1)].into_iter().any(is_out)
    })
}

/// Edge detection: dark where a pixel differs from its neighbour, whatever their shades are.
pub fn edges(GreyImage { grey, contrast }: &GreyImage) -> GreyImage {
    let change = |x: usize, y: usize| {
        let next = [((x + 1).min(grey.width() - 1), y), (x, (y + 1).min(grey.height() - 1))];
        contrast
            .iter()
            .chain([grey])
            .flat_map(|levels| next.map(|next| levels[next].abs_diff(levels[(x, y)])))
            .fold(0, u8::max)
    };
    GreyImage {
        grey: Grid::from_par_fn(grey.width(), grey.height(), |x, y| u8::MAX - change(x, y)),
        contrast: None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_carpet(x: usize, y: usize) -> bool {
        x == 0 && y == 0 || (x % 3, y % 3) != (1, 1) && in_carpet(x / 3, y / 3)
    }

    #[test]
    fn ink_that_runs_along_the_edge_is_still_ink() {
        let framed = |x: usize, y: usize| {
            x.min(y) == 0
                || x.max(y) == 299
                || (x.min(y) >= 20 && x.max(y) < 276 && (x - 20) & (y - 20) == 0)
        };
        for cells in [Grid::from_fn(512, 512, |x, y| x & y == 0), Grid::from_fn(300, 300, framed)] {
            let grey = cells.map(|&cell| if cell { 0 } else { 255 });
            assert!(
                separate(&GreyImage { grey, contrast: None }, InkOptions::default()).unwrap().cells
                    == cells
            );
        }
    }

    #[test]
    fn ink_is_found_whatever_the_margin_and_the_polarity() {
        let disc = |x: usize, y: usize| (x as f64 - 121.0).hypot(y as f64 - 121.0) < 121.0;
        for shape in [&in_carpet as &dyn Fn(usize, usize) -> bool, &disc, &|x, y| x & y == 0] {
            for (margin, ink, ground) in [(0, 40, 200), (0, 200, 40), (1, 40, 200), (30, 200, 40)] {
                let within = |at: usize| at.checked_sub(margin).filter(|&at| at < 243);
                let side = 243 + 2 * margin;
                let cells = Grid::from_fn(side, side, |x, y| {
                    within(x).zip(within(y)).is_some_and(|(x, y)| shape(x, y))
                });
                let grey = cells.map(|&cell| if cell { ink } else { ground });
                let found =
                    separate(&GreyImage { grey, contrast: None }, InkOptions::default()).unwrap();
                assert!(found.cells == cells, "margin {margin}, ink {ink}");
                assert_eq!(
                    (found.threshold, found.polarity == Some(Polarity::Dark)),
                    (120, ink < ground)
                );
            }
        }
    }
}
