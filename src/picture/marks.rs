//! A picture as lines, shapes and words, for files that can keep it so. Positions are in pixels.

use std::convert::Infallible;

use embedded_graphics::mono_font::{MonoFont, MonoTextStyle, iso_8859_7};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::{DrawTarget, Drawable, OriginDimensions, Size};
use embedded_graphics::text::{Baseline, Text};

use super::scan::{self, Clip};
use super::{Bounds, Frame, Grid, Pixel, Point, Ramp, Raster, Rgb, Tint, ink};

/// Which part of a text lies at its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// With its width.
    Line(Vec<Point>, f64),
    Area(Vec<Point>),
    /// The position is at half of its height, which comes last.
    Words(String, Point, Anchor, f64),
}

/// Forms of one tint, cut to a rectangle, whose height the tint may follow.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    pub forms: Vec<Form>,
    pub tint: Tint,
    pub within: Bounds,
}

impl Layer {
    pub fn new(forms: Vec<Form>, color: Rgb, frame: Frame) -> Self {
        Self {
            forms,
            tint: Tint::Flat(color),
            within: Bounds { low: Point::zeros(), high: frame.middle() * 2.0 },
        }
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
        for form in &self.forms {
            match form {
                Form::Area(corners) => fill(corners),
                Form::Line(points, width) => {
                    // Whatever a shape touches is filled, which widens it by a sample.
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
                Form::Words(text, position, anchor, height) => {
                    for Bounds { low, high } in lettered(text, *position, *anchor, *height) {
                        fill(&[low, Point::new(high.x, low.y), high, Point::new(low.x, high.y)]);
                    }
                }
            }
        }
    }
}

/// The layers one over the other, on the ramp's backdrop.
pub fn rasterised(layers: &[Layer], ramp: &Ramp, frame: Frame) -> Raster {
    let fineness = frame.fineness();
    let mut samples = Grid::filled(frame.width * fineness, frame.height * fineness, None);
    for layer in layers {
        layer.draw(ramp, fineness as f64, &mut samples);
    }
    let pixels: Grid<Pixel> = ink::gathered(&samples, frame, |sample| *sample);
    Raster::figure(pixels, ramp.backdrop())
}

/// The dots of a bitmap font, as they are drawn.
struct Dots(Vec<Point>);

impl OriginDimensions for Dots {
    fn size(&self) -> Size {
        Size::new(1 << 16, 1 << 8)
    }
}

impl DrawTarget for Dots {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = embedded_graphics::Pixel<BinaryColor>>>(
        &mut self,
        dots: I,
    ) -> Result<(), Infallible> {
        self.0.extend(dots.into_iter().map(|dot| Point::new(dot.0.x.into(), dot.0.y.into())));
        Ok(())
    }
}

/// Squares that spell `text`, on whole pixels. The fonts have Latin and Greek.
fn lettered(
    text: &str,
    position: Point,
    anchor: Anchor,
    height: f64,
) -> impl Iterator<Item = Bounds> + use<> {
    let font: &MonoFont<'_> = match height {
        ..12.0 => &iso_8859_7::FONT_6X10,
        ..17.0 => &iso_8859_7::FONT_7X14,
        _ => &iso_8859_7::FONT_10X20,
    };
    let (text, mut dots) = (text.replace('−', "-").replace('₀', "0"), Dots(Vec::new()));
    let Ok(end) = Text::with_baseline(
        &text,
        (0, 0).into(),
        MonoTextStyle::new(font, BinaryColor::On),
        Baseline::Top,
    )
    .draw(&mut dots);
    let tall = f64::from(font.character_size.height);
    let (scale, before) =
        ((height / tall).floor().max(1.0), f64::from(end.x) * f64::from(anchor as u8) / 2.0);
    let corner = (position - Point::new(before, tall / 2.0) * scale).map(f64::round);
    dots.0.into_iter().map(move |dot| Bounds {
        low: corner + dot * scale,
        high: corner + dot.add_scalar(1.0) * scale,
    })
}
