//! Line charts: curves in their own units, with the axes to read them by.

use super::scan::{self, Clip};
use super::{Grid, Pixel, Point, Ramp, Raster, Rgb};
use crate::base::text::trimmed;

/// Plots stacked over one horizontal axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub x: Axis,
    pub plots: Vec<Plot>,
    pub ramp: Ramp,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    pub y: Axis,
    pub series: Vec<Series>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub points: Vec<Point>,
    pub tint: Tint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tint {
    Flat(Rgb),
    /// Along the ramp, from the bottom of the plot to its top.
    ByHeight,
}

impl Tint {
    pub fn flat(self) -> Option<Rgb> {
        if let Self::Flat(color) = self { Some(color) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub name: String,
    pub low: f64,
    pub high: f64,
}

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|m| m * power >= least * (1.0 - 1e-9)).unwrap_or(10.0) * power
}

impl Axis {
    /// An axis that holds the heights of all `series`. Its ends are round, so it keeps still while
    /// they change a little.
    pub fn holding(name: String, series: &[Series]) -> Self {
        let heights = series.iter().flat_map(|series| &series.points).map(|point| point.y);
        let (low, high) = heights.fold((f64::MAX, f64::MIN), |(l, h), y| (l.min(y), h.max(y)));
        let (low, high) = match high - low {
            // Heights that differ by rounding alone are one height.
            spread if spread > 1e-9 * low.abs().max(high.abs()) => (low, high),
            0.0.. => (low - 1.0, high + 1.0),
            _ => (-1.0, 1.0),
        };
        let step = round_step((high - low) / 16.0);
        Self { name, low: (low / step).floor() * step, high: (high / step).ceil() * step }
    }

    /// 0 at the low end, 1 at the high end.
    pub fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// Round values along the axis with their text, at most `gaps` gaps apart from end to end.
    pub fn ticks(&self, gaps: usize) -> Vec<(f64, String)> {
        let step = round_step((self.high - self.low) / gaps.max(1) as f64);
        let places = (-step.log10().floor()).max(0.0) as usize;
        let (first, last) = ((self.low / step - 1e-9).ceil(), (self.high / step + 1e-9).floor());
        (first as i64..=last as i64)
            .map(|count| (count as f64 * step, trimmed(count as f64 * step, places)))
            .collect()
    }
}

impl Series {
    /// Evenly spaced `heights` from `x(0)` on, thinned to the first, lowest, highest and last of
    /// each of `columns` stretches. The line through those covers the same pixels as the whole.
    pub fn thinned(heights: &[f64], x: impl Fn(usize) -> f64, columns: usize, tint: Tint) -> Self {
        let stretch = (heights.len() / columns.max(1)).max(1);
        let mut kept = Vec::new();
        for (index, part) in heights.chunks(stretch).enumerate() {
            let (mut lowest, mut highest) = (0, 0);
            for (at, &height) in part.iter().enumerate() {
                lowest = if height < part[lowest] { at } else { lowest };
                highest = if height > part[highest] { at } else { highest };
            }
            let turns = [0, lowest.min(highest), lowest.max(highest), part.len() - 1];
            kept.extend(turns.map(|at| index * stretch + at));
        }
        kept.dedup();
        Self { points: kept.into_iter().map(|at| Point::new(x(at), heights[at])).collect(), tint }
    }
}

impl Chart {
    /// The curves of one plot. The axes' ends lie `inset` pixels inside the raster's edges.
    pub fn curves(&self, plot: &Plot, width: usize, height: usize, inset: Point) -> Raster {
        let mut pixels = Grid::filled(width, height, Pixel::BLANK);
        let clip = Clip { columns: 0..width, rows: 0..height };
        let inner = Point::new(width as f64, height as f64) - 2.0 * inset;
        let position = |point: &Point| {
            inset
                + Point::new(self.x.share(point.x), 1.0 - plot.y.share(point.y))
                    .component_mul(&inner)
        };
        for series in &plot.series {
            for pair in series.points.windows(2) {
                scan::stroke(position(&pair[0]), position(&pair[1]), &clip, |x, y| {
                    pixels[(x, y)] = Pixel::inked(match series.tint {
                        Tint::Flat(color) => color,
                        Tint::ByHeight => self.ramp.vivid(1.0 - y as f32 / height as f32),
                    });
                });
            }
        }
        Raster::figure(pixels, self.ramp.backdrop())
    }

    /// The whole chart as one raster, for a picture file.
    pub fn rasterised(&self, width: usize, height: usize) -> Raster {
        let mut pixels = Grid::filled(width, height, Pixel::BLANK);
        let rule = Pixel::new(Rgb::WHITE, 28);
        let margin = (width.min(height) / 40) as f64 + 0.5;
        for (index, plot) in self.plots.iter().enumerate() {
            let top = height * index / self.plots.len();
            let rows = height * (index + 1) / self.plots.len() - top;
            let curves = self.curves(plot, width, rows, Point::repeat(margin));
            let place =
                |share: f64, side: usize| (margin + share * (side as f64 - 2.0 * margin)) as usize;
            let columns: Vec<_> =
                self.x.ticks(10).iter().map(|t| place(self.x.share(t.0), width)).collect();
            let levels: Vec<_> =
                plot.y.ticks(6).iter().map(|t| place(1.0 - plot.y.share(t.0), rows)).collect();
            for (y, row) in curves.pixels.rows().enumerate() {
                for (x, &pixel) in row.iter().enumerate() {
                    let ruled = !pixel.is_on() && (columns.contains(&x) || levels.contains(&y));
                    pixels[(x, top + y)] = if ruled { rule } else { pixel };
                }
            }
        }
        Raster::figure(pixels, self.ramp.backdrop())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::Palette;

    #[test]
    fn ticks_are_round() {
        let axis = Axis { name: String::new(), low: -0.25, high: 0.6 };
        let labels: Vec<String> = axis.ticks(5).into_iter().map(|(_, text)| text).collect();
        assert_eq!(labels, ["-0.2", "0", "0.2", "0.4", "0.6"]);
    }

    #[test]
    fn heights_that_differ_by_rounding_get_a_usable_axis() {
        let series = [Series::thinned(&[0.1 + 0.2, 0.3], |at| at as f64, 9, Tint::ByHeight)];
        let ticks = Axis::holding(String::new(), &series).ticks(3);
        assert_eq!(ticks, [(0.0, "0".to_owned()), (1.0, "1".to_owned())]);
    }

    #[test]
    fn one_peak_among_a_million_samples_is_drawn() {
        let mut heights = vec![0.0; 1_000_001];
        (heights[255_001], heights[755_002]) = (1.0, -1.0);
        let series = vec![Series::thinned(&heights, |at| at as f64 / 1e6, 100, Tint::ByHeight)];
        let plot = Plot { y: Axis::holding(String::new(), &series), series };
        let x = Axis { name: String::new(), low: 0.0, high: 1.0 };
        let chart = Chart { x, plots: Vec::new(), ramp: Palette::default().ramp() };
        let pixels = chart.curves(&plot, 101, 21, Point::repeat(0.5)).pixels;
        assert!(pixels[(26, 0)].is_on() && pixels[(76, 20)].is_on());
        assert_eq!(pixels.rows().next().unwrap().iter().filter(|pixel| pixel.is_on()).count(), 1);
    }
}
