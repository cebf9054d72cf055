//! Vector graphics: lines, polygons and text, for vector file formats. Positions are in pixels.

use super::font::text_squares;
use super::scan::{self, Clip};
use super::{Bounds, Frame, Grid, Pixel, Point, Ramp, Raster, Rgb, Tint, coverage};

/// Which part of a text lies at its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// One vector primitive.
#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    /// A polyline and its width.
    Line(Vec<Point>, f64),
    Area(Vec<Point>),
    /// Text, its position, its anchor and its height. It is centred vertically on the position.
    Words(String, Point, Anchor, f64),
}

/// Marks of one tint, clipped to a rectangle. `Tint::ByHeight` runs over that rectangle's height.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    pub marks: Vec<Mark>,
    pub tint: Tint,
    pub within: Bounds,
}

impl Layer {
    pub fn new(marks: Vec<Mark>, color: Rgb, frame: Frame) -> Self {
        Self {
            marks,
            tint: Tint::Flat(color),
            within: Bounds { low: Point::zeros(), high: frame.middle() * 2.0 },
        }
    }

    pub fn shifted(mut self, by: Point) -> Self {
        for mark in &mut self.marks {
            match mark {
                Mark::Line(points, _) | Mark::Area(points) => {
                    for point in points {
                        *point += by;
                    }
                }
                Mark::Words(_, position, ..) => *position += by,
            }
        }
        Self { within: Bounds { low: self.within.low + by, high: self.within.high + by }, ..self }
    }

    fn draw(&self, ramp: &Ramp, scale: f64, samples: &mut Grid<Option<Rgb>>) {
        let (low, high) = (self.within.low * scale, self.within.high * scale);
        let clip = Clip {
            columns: scan::reach(low.x, high.x, &(0..samples.width())),
            rows: scan::reach(low.y, high.y, &(0..samples.height())),
        };
        let mut fill = |corners: &[Point]| {
            scan::shape(
                &corners.iter().map(|corner| corner * scale).collect::<Vec<_>>(),
                &clip,
                |y, columns| {
                    let color = self.tint.flat().unwrap_or_else(|| {
                        ramp.vivid(((high.y - y as f64) / (high.y - low.y)) as f32)
                    });
                    columns.for_each(|x| samples[(x, y)] = Some(color));
                },
            );
        };
        for mark in &self.marks {
            match mark {
                Mark::Area(corners) => fill(corners),
                Mark::Line(points, width) => {
                    // Every sample that a shape touches is filled, which widens it by one sample.
                    let reach = ((width - 1.0 / scale) / 2.0).max(0.0);
                    for ends in points.windows(2) {
                        let along =
                            (ends[1] - ends[0]).try_normalize(0.0).unwrap_or_else(Point::x) * reach;
                        let (from, to, across) = (
                            ends[0] - along / 2.0,
                            ends[1] + along / 2.0,
                            Point::new(-along.y, along.x),
                        );
                        fill(&[from + across, to + across, to - across, from - across]);
                    }
                }
                Mark::Words(text, position, anchor, height) => {
                    for Bounds { low, high } in text_squares(text, *position, *anchor, *height) {
                        fill(&[low, Point::new(high.x, low.y), high, Point::new(low.x, high.y)]);
                    }
                }
            }
        }
    }
}

/// Rasterises the layers in order, anti-aliased, over the ramp's backdrop.
pub fn rasterised(layers: &[Layer], ramp: &Ramp, frame: Frame) -> Raster {
    let fineness = frame.fineness();
    let mut samples = Grid::filled(frame.width * fineness, frame.height * fineness, None);
    for layer in layers {
        layer.draw(ramp, fineness as f64, &mut samples);
    }
    let pixels: Grid<Pixel> = coverage::downsampled(&samples, frame, |sample| *sample);
    Raster::figure(pixels, ramp.backdrop())
}
