//! The result of rendering a scene for a frame.

use super::marks::{Anchor, Layer, Mark, rasterised};
use super::{Brush, Chart, Frame, Pixel, Point, Raster, Rgb, font};

/// A rendered scene: a raster, a chart, or both.
#[derive(Clone, Debug, PartialEq)]
pub enum Drawing {
    Raster(Raster, Overlay),
    Chart(Chart),
    /// A raster that is narrower than the frame, and its labels, with a chart in the rest.
    Beside(Raster, Vec<Label>, Chart),
}

/// What lies over a raster, and does not move or scale with it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overlay {
    pub labels: Vec<Label>,
    /// A small picture for the top right corner, with its title.
    pub inset: Option<(&'static str, Raster)>,
    /// One for the top left corner of a terminal, which shows where the view lies.
    pub map: Option<Raster>,
}

/// A short text drawn over a raster.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    /// In the raster's pixel coordinates.
    pub position: Point,
    pub text: String,
    pub color: Rgb,
}

impl Label {
    /// The height of its letters in a picture file.
    fn height(frame: Frame) -> f64 {
        (frame.shorter_side() / 26.0).max(11.0).round()
    }

    /// The label's centre in a picture file, moved so that all of it shows. `None` if it lies
    /// outside, or if the picture is too small for text.
    fn middle(&self, frame: Frame) -> Option<Point> {
        let whole = frame.middle() * 2.0;
        let height = Self::height(frame);
        let half = Point::new(font::width(&self.text, height), height) / 2.0;
        let is_shown = frame.shorter_side() >= 8.0 * height
            && self.position.inf(&(whole - self.position)).min() >= 0.0;
        is_shown.then(|| self.position.sup(&half).inf(&(whole - half)))
    }

    /// The label as vector marks, or `None` if it would not be shown.
    pub fn layer(&self, frame: Frame) -> Option<Layer> {
        let words = Mark::Words(
            self.text.clone(),
            self.middle(frame)?,
            Anchor::Middle,
            Self::height(frame),
        );
        Some(Layer::new(vec![words], self.color, frame))
    }
}

impl Overlay {
    fn draw_onto(&self, raster: &mut Raster, frame: Frame) {
        for label in &self.labels {
            if let Some(middle) = label.middle(frame) {
                Brush::new(frame)
                    .text(&label.text, middle, Anchor::Middle, Label::height(frame))
                    .paint(raster, label.color);
            }
        }
        let Some((_, inset)) = &self.inset else { return };
        let left = frame.width - inset.pixels.width();
        let height = inset.pixels.height();
        for (x, y) in (left - 1..frame.width).flat_map(|x| (0..=height).map(move |y| (x, y))) {
            let within = inset.pixels.get(x as isize - left as isize, y as isize);
            raster.pixels[(x, y)] =
                Pixel::inked(within.map_or(Rgb([0x80; 3]), |&pixel| inset.solid(pixel)));
        }
    }
}

impl Drawing {
    /// Flattens the drawing to pixels, for a picture file.
    pub fn into_raster(self, frame: Frame) -> Raster {
        match self {
            Self::Raster(mut raster, overlay) => {
                overlay.draw_onto(&mut raster, frame);
                raster
            }
            Self::Beside(mut left, labels, chart) => {
                let pane = Frame { width: left.pixels.width(), ..frame };
                Overlay { labels, ..Overlay::default() }.draw_onto(&mut left, pane);
                let mut raster = rasterised(
                    &chart.layers(left.pixels.width() as f64, frame),
                    &chart.ramp,
                    frame,
                );
                raster.pixels.paste(&left.pixels, (0, 0));
                raster
            }
            Self::Chart(chart) => rasterised(&chart.layers(0.0, frame), &chart.ramp, frame),
        }
    }
}

impl From<Raster> for Drawing {
    fn from(raster: Raster) -> Self {
        Self::Raster(raster, Overlay::default())
    }
}
