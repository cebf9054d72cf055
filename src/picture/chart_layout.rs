//! A chart with its axes and labels, laid out for a picture file.

use super::marks::{Anchor, Layer, Mark};
use super::{Bounds, Chart, Frame, Plot, Point, Rgb, Series, SeriesStyle, font};

/// Text height scales with the picture, within these limits in pixels.
const TEXT_HEIGHTS: (f64, f64) = (11.0, 400.0);

impl Chart {
    /// Lays the chart out in the part of the frame to the right of `left`.
    pub fn layers(&self, left: f64, frame: Frame) -> Vec<Layer> {
        let whole = frame.middle() * 2.0;
        let text = ((whole.x - left) / 34.0)
            .min(whole.y / (21.0 + 3.0 * self.plots.len() as f64))
            .clamp(TEXT_HEIGHTS.0, TEXT_HEIGHTS.1)
            .round();
        let band = whole.y / self.plots.len() as f64;
        let each = self.plots.iter().enumerate().flat_map(|(index, plot)| {
            let widths = plot.y.ticks(10).into_iter().map(|tick| font::width(&tick.1, text));
            let low = Point::new(
                left + widths.fold(2.2 * text, f64::max) + 1.2 * text,
                band * index as f64 + 1.8 * text,
            );
            let high = Point::new(whole.x - 1.5 * text, band * (index + 1) as f64 - 2.9 * text);
            // If there is no room for axes, the curves fill the whole area.
            if (high - low).min() < 2.0 * text {
                let within = Bounds {
                    low: Point::new(left, band * index as f64),
                    high: Point::new(whole.x, band * (index + 1) as f64),
                };
                return self.without_axes(plot, within, text, frame);
            }
            self.with_axes(
                plot,
                Bounds { low: low.map(f64::round), high: high.map(f64::round) },
                text,
                frame,
            )
        });
        let corner = Point::new(whole.x - 1.5 * text, 0.9 * text);
        let size = self.caption_size(whole.x - left, text).filter(|_| band > 7.0 * text);
        let caption = size.map(|size| Mark::Words(self.caption.clone(), corner, Anchor::End, size));
        each.chain(caption.map(|caption| Layer::new(vec![caption], self.text_color(), frame)))
            .collect()
    }

    /// Nearly white on a dark backdrop, and nearly black on a light one.
    fn text_color(&self) -> Rgb {
        self.ramp.backdrop().mix(self.ramp.backdrop().contrasting(), 0.92)
    }

    /// The size at which the caption fits in `width`, beside the first plot's name and the margins. `None` if
    /// that is too small to read.
    fn caption_size(&self, width: f64, text: f64) -> Option<f64> {
        let name = self.plots.first().map_or(0.0, |plot| font::width(&plot.y.name, text));
        let scale = (width - name - 7.0 * text) / font::width(&self.caption, text);
        (!self.caption.is_empty() && scale > 0.55).then(|| text * scale.min(1.0))
    }

    /// A plot without axes: its curves, and its name if there are several plots.
    fn without_axes(&self, plot: &Plot, within: Bounds, text: f64, frame: Frame) -> Vec<Layer> {
        let name = Mark::Words(
            plot.y.name.clone(),
            within.low.add_scalar(0.6 * text),
            Anchor::Start,
            text,
        );
        let is_named = within.high.y - within.low.y >= 3.0 * text && self.plots.len() > 1;
        let curves = plot.series.iter().map(|series| curve(series, plot, within, frame.hairline()));
        curves.chain(is_named.then(|| Layer::new(vec![name], self.text_color(), frame))).collect()
    }

    fn with_axes(&self, plot: &Plot, within: Bounds, text: f64, frame: Frame) -> Vec<Layer> {
        let Bounds { low, high } = within;
        let line_width = (text / 20.0).max(1.0);
        let words = |label: &str, x: f64, y: f64, anchor: Anchor| {
            Mark::Words(label.to_owned(), Point::new(x, y), anchor, text)
        };
        let mut grid_lines = Vec::new();
        let mut labels = vec![
            Mark::Line(vec![low, Point::new(low.x, high.y), high], line_width),
            words(&plot.y.name, low.x, low.y - 0.9 * text, Anchor::Start),
            words(&plot.x.name, high.x, high.y + 2.1 * text, Anchor::End),
        ];
        for (value, label) in plot.x.ticks(((within.size().x / text / 5.0) as usize).clamp(1, 10)) {
            let x = low.x + plot.x.fraction(value) * within.size().x;
            grid_lines
                .push(Mark::Line(vec![Point::new(x, low.y), Point::new(x, high.y)], line_width));
            labels.push(words(&label, x, high.y + 0.9 * text, Anchor::Middle));
        }
        for (value, label) in
            plot.y.two_ticks_or_more(((within.size().y / text / 2.0) as usize).clamp(2, 10)..=10)
        {
            let y = high.y - plot.y.fraction(value) * within.size().y;
            grid_lines
                .push(Mark::Line(vec![Point::new(low.x, y), Point::new(high.x, y)], line_width));
            labels.push(words(&label, low.x - 0.4 * text, y, Anchor::End));
        }
        let drawn = |is_shade: bool| {
            let series = plot
                .series
                .iter()
                .filter(move |series| (series.style == SeriesStyle::Shade) == is_shade);
            series.map(|series| curve(series, plot, within, frame.hairline()))
        };
        let axes = [
            Layer::new(grid_lines, self.ramp.backdrop().mix(self.text_color(), 0.15), frame),
            Layer::new(labels, self.text_color(), frame),
        ];
        drawn(true)
            .chain(axes)
            .chain(drawn(false))
            .chain(self.legend(plot, within, text, frame))
            .collect()
    }

    /// A sample and the label of each series, below the plot and left of its axis's name.
    fn legend(&self, plot: &Plot, within: Bounds, text: f64, frame: Frame) -> Vec<Layer> {
        let mut layers = Vec::new();
        let mut labels = vec![""];
        let mut left = within.low.x;
        let y = within.high.y + 2.1 * text;
        let size = 0.8 * text;
        let end = within.high.x - font::width(&plot.x.name, text) - text;
        for series in plot.series.iter().rev() {
            let right = left + 1.8 * size + font::width(series.label, size);
            if labels.contains(&series.label) || right > end {
                continue;
            }
            let ends = [left, left + 1.3 * size].map(|x| Point::new(x, y));
            let sample = match series.style {
                SeriesStyle::Line => Mark::Line(ends.into(), frame.hairline()),
                SeriesStyle::Dots => {
                    Mark::Line(vec![ends[0].lerp(&ends[1], 0.5); 2], 4.4 * frame.hairline())
                }
                SeriesStyle::Bars | SeriesStyle::Shade => {
                    rectangle(ends[0] - Point::y() * size / 2.0, ends[1] + Point::y() * size / 2.0)
                }
            };
            let words = Mark::Words(
                series.label.to_owned(),
                Point::new(left + 1.8 * size, y),
                Anchor::Start,
                size,
            );
            layers.push(Layer::new(
                vec![sample],
                series.tint.flat().unwrap_or_else(|| self.text_color()),
                frame,
            ));
            layers.push(Layer::new(vec![words], self.text_color(), frame));
            labels.push(series.label);
            left = right + 1.5 * size;
        }
        layers
    }
}

fn rectangle(a: Point, b: Point) -> Mark {
    Mark::Area(vec![a, Point::new(b.x, a.y), b, Point::new(a.x, b.y)])
}

fn curve(series: &Series, plot: &Plot, within: Bounds, line_width: f64) -> Layer {
    let points: Vec<Point> = series
        .points
        .iter()
        .map(|point| {
            within.at(Point::new(plot.x.fraction(point.x), 1.0 - plot.y.fraction(point.y)))
        })
        .collect();
    let marks = match series.style {
        SeriesStyle::Line => vec![Mark::Line(points, series.width(line_width, within.size().x))],
        SeriesStyle::Dots => {
            points.iter().map(|&point| Mark::Line(vec![point; 2], 4.4 * line_width)).collect()
        }
        SeriesStyle::Bars | SeriesStyle::Shade => points
            .chunks_exact(2)
            .map(|pair| rectangle(pair[0], pair[1].sup(&Point::new(pair[0].x + 1.0, f64::MIN))))
            .collect(),
    };
    Layer { marks, tint: series.tint, within }
}
