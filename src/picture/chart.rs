//! Line charts: data series in their own units, with axes.

use super::{Axis, Bounds, Brush, Frame, Point, Ramp, Raster, Rgb};

/// Plots, one above the other. Neighbours with the same horizontal axis share it.
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub plots: Vec<Plot>,
    pub ramp: Ramp,
    /// Shown only in files, which have no status line for the chart's numbers.
    pub caption: String,
}

/// Series that fraction one pair of axes.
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
    /// Its entry in the legend of a picture file, unless it is empty.
    pub label: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeriesStyle {
    Line,
    Dots,
    /// Each two points are opposite corners of a filled rectangle.
    Bars,
    /// The same, behind the grid.
    Shade,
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
    pub fn new(points: Vec<Point>, tint: Tint, style: SeriesStyle) -> Self {
        Self { points, tint, style, label: "" }
    }

    pub fn line(points: Vec<Point>, tint: Tint) -> Self {
        Self::new(points, tint, SeriesStyle::Line)
    }

    pub fn labelled(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    /// Whether it is dots that get lower from each to the next.
    pub fn falls(&self) -> bool {
        self.style == SeriesStyle::Dots
            && self.points.windows(2).all(|pair| pair[1].y <= pair[0].y)
            && self.points.first().is_some_and(|point| point.y > 0.0)
    }

    /// The width of its line in a plot `columns` pixels wide. A line with a vertex in most columns
    /// is thinner than `typical`, or its wiggles would merge.
    pub fn width(&self, typical: f64, columns: f64) -> f64 {
        if self.points.len() as f64 > columns / 2.0 { (0.6 * typical).max(1.0) } else { typical }
    }

    /// A line through evenly spaced `heights`, decimated to the first, lowest, highest and last
    /// sample of each of `columns` buckets. It covers the same pixels as the full line.
    pub fn thinned(heights: &[f64], x: impl Fn(usize) -> f64, columns: usize, tint: Tint) -> Self {
        let bucket = (heights.len() / columns.max(1)).max(1);
        let mut kept = Vec::new();
        for (index, part) in heights.chunks(bucket).enumerate() {
            let mut lowest = 0;
            let mut highest = 0;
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
    pub fn curves(&self, plot: &Plot, frame: Frame, inset: Point) -> Raster {
        let mut raster = Raster::blank(frame, self.ramp.backdrop());
        let mut brush = Brush::new(frame);
        let inner = 2.0 * (frame.middle() - inset);
        let position = |point: &Point| {
            inset
                + Point::new(plot.x.fraction(point.x), 1.0 - plot.y.fraction(point.y))
                    .component_mul(&inner)
        };
        let dot_radius = if frame.has_smooth_lines() {
            2.2 * frame.hairline()
        } else {
            (frame.width.min(frame.height) as f64 / 200.0).max(0.75)
        };
        for series in &plot.series {
            let positions: Vec<Point> = series.points.iter().map(position).collect();
            match series.style {
                SeriesStyle::Line => {
                    brush.line(&positions, series.width(frame.hairline(), inner.x));
                }
                SeriesStyle::Dots => {
                    for center in positions {
                        brush.dot(center, dot_radius);
                    }
                }
                SeriesStyle::Bars | SeriesStyle::Shade => {
                    for pair in positions.chunks(2) {
                        brush.rectangle(Bounds::around(pair.iter().map(|at| at.map(f64::round))));
                    }
                }
            }
            brush.paint_with(&mut raster, |y, _| {
                let by_height = || self.ramp.vivid(1.0 - y as f32 / frame.height as f32);
                series.tint.flat().unwrap_or_else(by_height)
            });
        }
        raster
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::{Output, Palette};

    #[test]
    fn one_peak_among_a_million_samples_is_drawn() {
        let mut heights = vec![0.0; 1_000_001];
        (heights[255_001], heights[755_002]) = (1.0, -1.0);
        let series = vec![Series::thinned(&heights, |at| at as f64 / 1e6, 100, Tint::ByHeight)];
        let plot =
            Plot { x: Axis::new("", 0.0, 1.0), y: Axis::holding(String::new(), &series), series };

        let frame = Frame { output: Output::Glyphs, ..Frame::square(101, 21) };
        let chart = Chart::new(Vec::new(), Palette::default().ramp());
        let pixels = chart.curves(&plot, frame, Point::repeat(0.5)).pixels;
        assert!(pixels[(26, 0)].is_on() && pixels[(76, 20)].is_on());
        assert_eq!(pixels.rows().next().unwrap().iter().filter(|pixel| pixel.is_on()).count(), 1);
    }
}
