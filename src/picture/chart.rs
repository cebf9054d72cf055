//! Line charts: data series in their own units, with axes.

use super::scan::{self, Clip};
use super::{Axis, Bounds, Grid, Pixel, Point, Ramp, Raster, Rgb};

/// Plots, one above the other. Neighbours with the same horizontal axis share it.
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub plots: Vec<Plot>,
    pub ramp: Ramp,
    /// Shown only in files, which have no status line for the chart's numbers.
    pub caption: String,
}

/// Series that share one pair of axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

/// One set of data points, and how to draw it.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub points: Vec<Point>,
    pub tint: Tint,
    pub style: SeriesStyle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeriesStyle {
    Line,
    Dots,
    /// Each two points are opposite corners of a filled rectangle.
    Bars,
}

/// How a series or a layer is coloured.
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

impl Series {
    pub fn line(points: Vec<Point>, tint: Tint) -> Self {
        Self { points, tint, style: SeriesStyle::Line }
    }

    /// A line through evenly spaced `heights`, decimated to the first, lowest, highest and last
    /// sample of each of `columns` buckets. It covers the same pixels as the full line.
    pub fn thinned(heights: &[f64], x: impl Fn(usize) -> f64, columns: usize, tint: Tint) -> Self {
        let bucket = (heights.len() / columns.max(1)).max(1);
        let mut kept = Vec::new();
        for (index, part) in heights.chunks(bucket).enumerate() {
            let (mut lowest, mut highest) = (0, 0);
            for (at, &height) in part.iter().enumerate() {
                lowest = if height < part[lowest] { at } else { lowest };
                highest = if height > part[highest] { at } else { highest };
            }
            let extremes = [0, lowest.min(highest), lowest.max(highest), part.len() - 1];
            kept.extend(extremes.map(|at| index * bucket + at));
        }
        kept.dedup();
        Self::line(kept.into_iter().map(|at| Point::new(x(at), heights[at])).collect(), tint)
    }
}

impl Chart {
    pub fn new(plots: Vec<Plot>, ramp: Ramp) -> Self {
        Self { plots, ramp, caption: String::new() }
    }

    /// Rasterises the series of one plot. The axes end `inset` pixels inside the raster's edges.
    pub fn curves(&self, plot: &Plot, width: usize, height: usize, inset: Point) -> Raster {
        let mut pixels = Grid::filled(width, height, Pixel::BLANK);
        let clip = Clip::all(width, height);
        let inner = Point::new(width as f64, height as f64) - 2.0 * inset;
        let position = |point: &Point| {
            inset
                + Point::new(plot.x.share(point.x), 1.0 - plot.y.share(point.y))
                    .component_mul(&inner)
        };
        for series in &plot.series {
            let mut ink = |x: usize, y: usize| {
                let color = series
                    .tint
                    .flat()
                    .unwrap_or_else(|| self.ramp.vivid(1.0 - y as f32 / height as f32));
                pixels[(x, y)] = Pixel::inked(color);
            };
            let positions: Vec<Point> = series.points.iter().map(position).collect();
            let dot = Point::repeat((width.min(height) as f64 / 200.0).max(0.75));
            let boxes: Vec<Bounds> = match series.style {
                SeriesStyle::Line => {
                    positions
                        .windows(2)
                        .for_each(|pair| scan::stroke(pair[0], pair[1], &clip, &mut ink));
                    continue;
                }
                SeriesStyle::Dots => {
                    positions.iter().map(|&center| Bounds::about(center, dot)).collect()
                }
                SeriesStyle::Bars => positions
                    .chunks(2)
                    .map(|pair| Bounds::around(pair.iter().map(|corner| corner.map(f64::round))))
                    .collect(),
            };
            for bounds in boxes {
                scan::rectangle(bounds, &clip, &mut ink);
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
    fn one_peak_among_a_million_samples_is_drawn() {
        let mut heights = vec![0.0; 1_000_001];
        (heights[255_001], heights[755_002]) = (1.0, -1.0);
        let series = vec![Series::thinned(&heights, |at| at as f64 / 1e6, 100, Tint::ByHeight)];
        let plot =
            Plot { x: Axis::new("", 0.0, 1.0), y: Axis::holding(String::new(), &series), series };

        let chart = Chart::new(Vec::new(), Palette::default().ramp());
        let pixels = chart.curves(&plot, 101, 21, Point::repeat(0.5)).pixels;
        assert!(pixels[(26, 0)].is_on() && pixels[(76, 20)].is_on());
        assert_eq!(pixels.rows().next().unwrap().iter().filter(|pixel| pixel.is_on()).count(), 1);
    }
}
