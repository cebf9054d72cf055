//! Vector graphics: lines, polygons and text, for vector file formats. Positions are in pixels.

use super::scan::{self, Clip};
use super::{Bounds, Brush, Frame, Point, Ramp, Raster, Rgb, Tint};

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

    pub fn draw(&self, ramp: &Ramp, brush: &mut Brush, raster: &mut Raster) {
        let Bounds { low, high } = self.within;
        brush.clip = Clip {
            columns: scan::reach(low.x, high.x, &(0..raster.pixels.width())),
            rows: scan::reach(low.y, high.y, &(0..raster.pixels.height())),
        };
        for mark in &self.marks {
            match mark {
                Mark::Area(corners) => brush.polygon(corners),
                Mark::Line(points, width) => brush.line(points, *width),
                Mark::Words(text, position, anchor, height) => {
                    brush.text(text, *position, *anchor, *height)
                }
            };
        }
        brush.paint_with(raster, |y, _| {
            let by_height = || ramp.vivid(((high.y - y as f64) / (high.y - low.y)) as f32);
            self.tint.flat().unwrap_or_else(by_height)
        });
    }
}

/// Rasterises the layers in order, over the ramp's backdrop.
pub fn rasterised(layers: &[Layer], ramp: &Ramp, frame: Frame) -> Raster {
    let mut raster = Raster::blank(frame, ramp.backdrop());
    let mut brush = Brush::new(frame);
    for layer in layers {
        layer.draw(ramp, &mut brush, &mut raster);
    }
    raster
}
