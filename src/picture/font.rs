//! Lays out and rasterises text for picture files, in DejaVu Sans.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, Glyph, ScaleFont, point};

use super::Point;
use super::marks::Anchor;

/// The baseline lies this fraction of a line's height below its middle.
pub const BASELINE: f64 = 0.3;
/// The font size, as a fraction of a line's height.
pub const EM: f64 = 0.85;

static FONT: LazyLock<Option<FontRef<'static>>> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).ok());

/// The glyphs of a line that starts at the origin, and its width.
fn layout(text: &str, height: f64) -> (Vec<Glyph>, f64) {
    let Some(font) = &*FONT else { return (Vec::new(), 0.0) };
    let font = font.as_scaled(height as f32);
    let mut width = 0.0;
    let place = |character: char| {
        let glyph = Glyph { position: point(width, 0.0), ..font.scaled_glyph(character) };
        width += font.h_advance(glyph.id);
        glyph
    };
    (text.chars().map(place).collect(), width.into())
}

/// Whether the font can draw a letter.
pub fn has(character: char) -> bool {
    FONT.as_ref().is_some_and(|font| font.glyph_id(character).0 != 0)
}

/// The width of a line of text, in pixels.
pub fn width(text: &str, height: f64) -> f64 {
    layout(text, height).1
}

/// Visits the pixels of a line of text, with the fraction of each that it covers.
pub fn rasterise(
    text: &str,
    position: Point,
    anchor: Anchor,
    height: f64,
    mut visit: impl FnMut(isize, isize, f32),
) {
    let (glyphs, width) = layout(text, height);
    let left = position.x - width * f64::from(anchor as u8) / 2.0;
    // A baseline on a pixel's edge is sharp.
    let origin = point(left as f32, (position.y + BASELINE * height).round() as f32);
    let outline = |glyph: Glyph| {
        FONT.as_ref()?.outline_glyph(Glyph { position: glyph.position + origin, ..glyph })
    };
    for outline in glyphs.into_iter().filter_map(outline) {
        let corner = outline.px_bounds().min;
        outline.draw(|x, y, fraction| {
            visit(
                corner.x as isize + x as isize,
                corner.y as isize + y as isize,
                fraction.min(1.0),
            );
        });
    }
}
