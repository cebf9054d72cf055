//! Renders text with a bitmap font.

use std::convert::Infallible;

use embedded_graphics::mono_font::{MonoFont, MonoTextStyle, iso_8859_7};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::{DrawTarget, Drawable, OriginDimensions, Size};
use embedded_graphics::text::{Baseline, Text};

use super::marks::Anchor;
use super::{Bounds, Point};

/// A draw target that collects the positions of the glyphs' dots.
struct FontDots(Vec<Point>);

impl OriginDimensions for FontDots {
    fn size(&self) -> Size {
        Size::new(1 << 16, 1 << 8)
    }
}

impl DrawTarget for FontDots {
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

/// One square for each dot of `text`, aligned to whole pixels. The fonts cover Latin and Greek.
pub fn text_squares(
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
    let (text, mut dots) = (
        text.replace('−', "-").replace('₀', "0").replace('●', "*").replace('×', "x"),
        FontDots(Vec::new()),
    );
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
