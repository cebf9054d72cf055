//! Thresholding: separates a picture's ink (foreground) from its background.

mod light;
mod morphology;

use rayon::prelude::*;

use crate::picture::Grid;

pub use light::separate_evened;
pub use morphology::{border, outline, remove_border, widest_square};

/// Two classes of pixels whose means differ by less than this, of 255, are one noisy class.
const LEAST_CONTRAST: f64 = 6.0;
/// A background whose levels have this standard deviation is part of a photograph, and so is a
/// picture with a large area of ink if either class has the second.
const BUSY_BACKGROUND: f64 = 12.0;
const TEXTURED: f64 = 2.5;

/// A picture reduced to 8-bit levels for thresholding.
pub struct GreyImage {
    pub grey: Grid<u8>,
    /// For a colour picture: each pixel's distance from the colour of the picture's border.
    pub contrast: Option<Grid<u8>>,
}

/// Whether the ink is darker or lighter than the background.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Polarity {
    Dark,
    #[default]
    Light,
}

/// Overrides for thresholding. A field that is `None` is detected from the picture.
#[derive(Clone, Copy, Debug, Default)]
pub struct InkOptions {
    /// The lightest grey that counts as dark.
    pub threshold: Option<u8>,
    pub polarity: Option<Polarity>,
    /// That of a stack's ink, unless nearly all of its border has that shade.
    pub default_polarity: Polarity,
}

/// What made a pixel ink.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InkRule {
    Shade(Polarity),
    /// It differs enough from the colour of the border.
    Color,
    /// The picture is a mask of labelled objects, and the pixel has a label.
    Labels,
}

/// The result of thresholding a picture or a stack.
pub struct Ink {
    pub pages: Vec<Grid<bool>>,
    pub threshold: u8,
    pub rule: InkRule,
    /// Whether the shades run on from ink to background, so that the threshold is arbitrary.
    pub is_photograph: bool,
}

/// The number of pixels at each level.
struct Histogram([u64; 256]);

impl Histogram {
    fn of(pages: &[&Grid<u8>]) -> Self {
        let count = |levels: &[u8]| {
            let mut counts = [0; 256];
            for &level in levels {
                counts[usize::from(level)] += 1;
            }
            counts
        };
        let parts = pages.par_iter().flat_map(|page| page.cells().par_chunks(1 << 18)).map(count);
        Self(parts.reduce(|| [0; 256], |a, b| std::array::from_fn(|level| a[level] + b[level])))
    }

    /// The number of pixels at these levels, their mean and their standard deviation.
    fn moments(&self, levels: std::ops::Range<usize>) -> [f64; 3] {
        let sum = |power: i32| -> f64 {
            levels.clone().map(|level| self.0[level] as f64 * (level as f64).powi(power)).sum()
        };
        let count = sum(0);
        let mean = sum(1) / sum(0);
        [count, mean, (sum(2) / count - mean * mean).max(0.0).sqrt()]
    }

    /// A standard deviation from the deciles of these levels, which a thin rim does not sway.
    fn spread(&self, levels: std::ops::Range<usize>) -> f64 {
        let all = self.moments(levels.clone())[0];
        let decile = |fraction: f64| {
            levels
                .clone()
                .find(|&level| self.moments(levels.start..level + 1)[0] >= fraction * all)
                .unwrap_or(0) as f64
        };
        (decile(0.9) - decile(0.1)) / 2.56
    }

    /// The threshold that best separates the pixels into two classes, by Otsu's method.
    fn otsu(&self) -> Option<u8> {
        let splits = (1..256).filter_map(|first| {
            let [low, low_mean, _] = self.moments(0..first);
            let [high, high_mean, _] = self.moments(first..256);
            (low > 0.0 && high > 0.0)
                .then(|| (low * high * (high_mean - low_mean).powi(2), [low_mean, high_mean]))
        });
        let (_, [low, high]) = splits.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (high - low >= LEAST_CONTRAST).then(|| f64::midpoint(low, high) as u8)
    }
}

/// Thresholds a picture, or all the pages of a stack alike. `None` if it is blank.
pub fn separate(pages: &[GreyImage], options: InkOptions) -> Option<Ink> {
    let is_automatic = options.threshold.is_none() && options.polarity.is_none();
    let by_color = is_automatic && pages.iter().all(|page| page.contrast.is_some());
    let levels: Vec<&Grid<u8>> = pages
        .iter()
        .map(|page| page.contrast.as_ref().filter(|_| by_color).unwrap_or(&page.grey))
        .collect();
    let histogram = Histogram::of(&levels);
    let typical = options.threshold.or_else(|| histogram.otsu());
    let has_labels = is_automatic && loses_labels(&levels, &histogram, typical.unwrap_or(u8::MAX));
    let threshold = if has_labels { 0 } else { typical? };
    let mut cells: Vec<Grid<bool>> =
        levels.par_iter().map(|page| page.map(|&level| level > threshold)).collect();
    let is_inverted = || !has_labels && is_background(&cells, options.default_polarity);
    let polarity = options
        .polarity
        .unwrap_or_else(|| if is_inverted() { Polarity::Dark } else { Polarity::Light });
    if polarity == Polarity::Dark {
        cells.iter_mut().flat_map(Grid::cells_mut).for_each(|cell| *cell = !*cell);
    }
    let rule = match (has_labels, by_color) {
        (true, _) => InkRule::Labels,
        (_, true) => InkRule::Color,
        _ => InkRule::Shade(polarity),
    };
    let is_photograph =
        !has_labels && is_photograph(&histogram, threshold, polarity, &cells[cells.len() / 2]);
    let has_ink = cells.iter().any(|page| page.cells().contains(&true));
    has_ink.then_some(Ink { pages: cells, threshold, rule, is_photograph })
}

/// Whether this is a mask of labels on a background of 0, of which `threshold` would lose some. A
/// label is the same all over its object, while the dim rim of a bright shape is not.
fn loses_labels(pages: &[&Grid<u8>], histogram: &Histogram, threshold: u8) -> bool {
    let [lost, ..] = histogram.moments(1..usize::from(threshold) + 1);
    if lost == 0.0 || 10.0 * (histogram.0[0] as f64) < histogram.moments(0..256)[0] {
        return false;
    }
    let tally = |page: &&Grid<u8>| {
        let across = page.rows().flat_map(|row| row.iter().zip(&row[1..]));
        let pairs = across.chain(page.cells().iter().zip(&page.cells()[page.width()..]));
        let touching = pairs.filter(|(a, b)| (1..=threshold).contains(a.min(b)));
        touching.fold([0u64; 2], |[same, all], (a, b)| [same + u64::from(a == b), all + 1])
    };
    let [same, all] =
        pages.par_iter().map(tally).reduce(|| [0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
    // If another level has most of the border, that is the background, as white is for a drawing.
    let mut border = [0u64; 256];
    for level in pages.iter().flat_map(|page| morphology::border(page)) {
        border[usize::from(level)] += 1;
    }
    let has_other_background = border[1..].iter().any(|&count| 2 * count > border.iter().sum());
    10 * same >= 8 * all && all > 0 && !has_other_background
}

fn is_photograph(
    histogram: &Histogram,
    threshold: u8,
    polarity: Polarity,
    cells: &Grid<bool>,
) -> bool {
    let first = usize::from(threshold) + 1;
    let (ink, background) =
        if polarity == Polarity::Dark { (0..first, first..256) } else { (first..256, 0..first) };
    let contrast =
        (histogram.moments(ink.clone())[1] - histogram.moments(background.clone())[1]).abs();
    let ink = histogram.spread(ink);
    let background = histogram.spread(background);
    let [near, ..] = histogram.moments(first.saturating_sub(3)..(first + 2).min(256));
    let is_solid = || 24 * widest_square(cells, true) as usize > cells.width().min(cells.height());
    let shades = histogram.0.iter().filter(|&&count| count > 0).count();
    let is_shaded = || {
        contrast < 2.5 * (ink + background)
            || background > BUSY_BACKGROUND.max(contrast / 7.0)
            || ink.max(background) > TEXTURED && is_solid()
    };
    shades > 4 && (50.0 * near > histogram.moments(0..256)[0] || shades > 16 && is_shaded())
}

/// Whether the set cells are the background. The background is the value of most of the border,
/// unless that value forms thin lines around large holes, as in a carpet without a margin or a
/// framed drawing. In a stack, the `typical` shade of ink must have all of the border to be the background.
fn is_background(pages: &[Grid<bool>], typical: Polarity) -> bool {
    let border = || pages.iter().flat_map(morphology::border);
    let set_fraction = border().filter(|&cell| cell).count() as f64 / border().count() as f64;
    let [cells] = pages else {
        return set_fraction > if typical == Polarity::Light { 0.95 } else { 0.05 };
    };
    let width = cells.width();
    let height = cells.height();
    let outer = set_fraction > 0.5;
    let middle = (height / 5..height - height / 5)
        .flat_map(|y| (width / 5..width - width / 5).map(move |x| (x, y)));
    let is_within = 2000 * middle.filter(|&place| cells[place] == outer).count() > width * height;
    let (own, other) = rayon::join(|| widest_square(cells, outer), || widest_square(cells, !outer));
    outer != (is_within && 6 * own < other)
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
                separate(&[GreyImage { grey, contrast: None }], InkOptions::default())
                    .unwrap()
                    .pages[0]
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
                    separate(&[GreyImage { grey, contrast: None }], InkOptions::default()).unwrap();
                assert!(found.pages[0] == cells, "margin {margin}, ink {ink}");
                assert_eq!(
                    (found.threshold, found.rule == InkRule::Shade(Polarity::Dark)),
                    (120, ink < ground)
                );
            }
        }
    }
}
