//! Line charts: curves in their own units, with the axes to read them by.

use super::scan::{self, Clip};
use super::{Bounds, Grid, Pixel, Point, Ramp, Raster, Rgb};
use crate::base::text::trimmed;

/// Plots, one above the other. Neighbours with the same horizontal axis share it.
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub plots: Vec<Plot>,
    pub ramp: Ramp,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub points: Vec<Point>,
    pub tint: Tint,
    pub style: Style,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Line,
    Dots,
    /// Each two points are opposite corners of a filled rectangle.
    Bars,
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
    pub ruling: Ruling,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Ruling {
    Linear,
    /// The values are common logarithms, and are labelled with what they are the logarithms of.
    Logarithmic,
    Named(Vec<(f64, String)>),
}

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|m| m * power >= least * (1.0 - 1e-9)).unwrap_or(10.0) * power
}

impl Axis {
    pub fn new(name: impl Into<String>, low: f64, high: f64) -> Self {
        Self { name: name.into(), low, high, ruling: Ruling::Linear }
    }

    pub fn logarithmic(self) -> Self {
        Self { ruling: Ruling::Logarithmic, ..self }
    }

    /// An axis that holds the heights of all `series`. Its ends are round, so it keeps still while
    /// they change a little.
    pub fn holding(name: impl Into<String>, series: &[Series]) -> Self {
        let heights = series.iter().flat_map(|series| &series.points).map(|point| point.y);
        let (low, high) = heights.fold((f64::MAX, f64::MIN), |(l, h), y| (l.min(y), h.max(y)));
        let (low, high) = match high - low {
            // Heights that differ by rounding alone are one height.
            spread if spread > 1e-9 * low.abs().max(high.abs()) => (low, high),
            0.0.. => (low - 1.0, high + 1.0),
            _ => (-1.0, 1.0),
        };
        let step = round_step((high - low) / 16.0);
        Self::new(name, (low / step).floor() * step, (high / step).ceil() * step)
    }

    /// 0 at the low end, 1 at the high end.
    pub fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// Round values along the axis with their text, at most `gaps` gaps apart from end to end.
    pub fn ticks(&self, gaps: usize) -> Vec<(f64, String)> {
        let least = (self.high - self.low) / gaps.max(1) as f64;
        let multiples = |step: f64| {
            (self.low / step - 1e-9).ceil() as i64..=(self.high / step + 1e-9).floor() as i64
        };
        match &self.ruling {
            Ruling::Linear => {
                let step = round_step(least);
                let power = (step.log10() + 1e-9).floor() as i32;
                let leading = (step / 10f64.powi(power)).round() as i64;
                let is_tiny = power < -4 && self.low.abs().max(self.high.abs()) < 1e-3;
                let text = |count: i64| match count {
                    _ if count != 0 && (is_tiny || power > 5) => {
                        format!("{}e{power}", count * leading)
                    }
                    _ => trimmed(count as f64 * step, (-power).max(0) as usize),
                };
                multiples(step).map(|count| (count as f64 * step, text(count))).collect()
            }
            Ruling::Logarithmic => {
                let (step, leads) = if least <= 1.0 / 3.0 {
                    (1.0, &[1, 2, 5][..])
                } else {
                    (round_step(least.max(1.0)), &[1][..])
                };
                let powers = (multiples(step).start() - 1..=*multiples(step).end())
                    .map(|count| (count as f64 * step) as i32);
                let tick = |power: i32, lead: i32| {
                    let text = if power.abs() > 3 {
                        format!("{lead}e{power}")
                    } else {
                        trimmed(f64::from(lead) * 10f64.powi(power), 3)
                    };
                    (f64::from(power) + f64::from(lead).log10(), text)
                };
                let ticks =
                    powers.flat_map(|power| leads.iter().map(move |&lead| tick(power, lead)));
                ticks
                    .filter(|(value, _)| (self.low - 1e-9..=self.high + 1e-9).contains(value))
                    .collect()
            }
            Ruling::Named(ticks) => {
                ticks.iter().step_by(ticks.len().div_ceil(gaps + 1).max(1)).cloned().collect()
            }
        }
    }
}

impl Series {
    pub fn line(points: Vec<Point>, tint: Tint) -> Self {
        Self { points, tint, style: Style::Line }
    }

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
        Self::line(kept.into_iter().map(|at| Point::new(x(at), heights[at])).collect(), tint)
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
                Style::Line => {
                    positions
                        .windows(2)
                        .for_each(|pair| scan::stroke(pair[0], pair[1], &clip, &mut ink));
                    continue;
                }
                Style::Dots => positions.iter().map(|&center| Bounds::about(center, dot)).collect(),
                Style::Bars => positions
                    .chunks(2)
                    .map(|pair| Bounds::around(pair.iter().map(|corner| corner.map(f64::round))))
                    .collect(),
            };
            for Bounds { low, high } in boxes {
                for y in scan::reach(low.y, high.y, &clip.rows) {
                    scan::reach(low.x, high.x, &clip.columns).for_each(|x| ink(x, y));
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
        let axis = Axis::new("", -0.25, 0.6);
        let labels: Vec<String> = axis.ticks(5).into_iter().map(|(_, text)| text).collect();
        assert_eq!(labels, ["-0.2", "0", "0.2", "0.4", "0.6"]);
        let labels = |axis: Axis| -> Vec<String> {
            axis.ticks(4).into_iter().map(|(_, text)| text).collect()
        };
        assert_eq!(labels(Axis::new("", -1e-40, 6e-41)), ["-10e-41", "-5e-41", "0", "5e-41"]);
        assert_eq!(labels(Axis::new("", 0.2, 1.4).logarithmic()), ["2", "5", "10", "20"]);
        assert_eq!(labels(Axis::new("", -7.0, 0.5).logarithmic()), ["1e-6", "1e-4", "0.01", "1"]);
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
        let plot =
            Plot { x: Axis::new("", 0.0, 1.0), y: Axis::holding(String::new(), &series), series };

        let chart = Chart { plots: Vec::new(), ramp: Palette::default().ramp() };
        let pixels = chart.curves(&plot, 101, 21, Point::repeat(0.5)).pixels;
        assert!(pixels[(26, 0)].is_on() && pixels[(76, 20)].is_on());
        assert_eq!(pixels.rows().next().unwrap().iter().filter(|pixel| pixel.is_on()).count(), 1);
    }
}
