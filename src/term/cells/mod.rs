//! From pixels to cells: read a cell's pixels, then choose its glyph and its two colours.

mod fallback;
mod mosaic;
mod shades;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::Color;

pub use fallback::with_fallback;

use super::color_depth::indexed_in_field;
use super::{Capabilities, ColorDepth, Repertoire};
use crate::picture::{CellSize, Frame, Output, Pixel, PixelMode, Quality, Raster, Rgb, Texture};

/// The fraction of a cell's colour used as the background of its dots, in a field and in a fully
/// covered cell of a figure.
const FIELD_GLOW: f32 = 0.42;
const FIGURE_GLOW: f32 = 0.42;
const BRAILLE: u32 = 0x2800;

/// The set of characters that pixels are drawn with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glyphs {
    Half,
    Braille,
    Quadrant,
    Sextant,
    Octant,
    Ascii,
}

impl Glyphs {
    /// The pixels of one cell, across and down.
    pub fn grid(self) -> (usize, usize) {
        match self {
            Self::Half | Self::Ascii => (1, 2),
            Self::Quadrant => (2, 2),
            Self::Sextant => (2, 3),
            Self::Braille | Self::Octant => (2, 4),
        }
    }

    /// The best glyph set that the terminal has for a pixel mode.
    pub fn best_for(pixel_mode: PixelMode, depth: ColorDepth, terminal: &Capabilities) -> Self {
        match (terminal.repertoire, pixel_mode, depth) {
            (Repertoire::Ascii, ..) => Self::Ascii,
            (Repertoire::Console, ..) => Self::Half,
            (_, PixelMode::Dots, _) | (_, _, ColorDepth::None) => Self::Braille,
            (_, PixelMode::Solid, _) => Self::Half,
        }
    }
}

/// Everything that decides how pixels become cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CellStyle {
    pub glyphs: Glyphs,
    pub depth: ColorDepth,
    /// A cell's height over its width.
    pub cell_aspect: f64,
}

/// A glyph, its foreground colour and its background colour.
type ColoredGlyph = (char, Color, Color);

impl CellStyle {
    /// The frame of pixels that fills an area of this size.
    pub fn frame(self, cells: Size) -> Frame {
        let (across, down) = self.glyphs.grid();
        let is_on_or_off =
            self.glyphs == Glyphs::Braille || (self.depth == ColorDepth::None && across > 1);
        Frame {
            width: usize::from(cells.width) * across,
            height: usize::from(cells.height) * down,
            aspect: self.cell_aspect * across as f64 / down as f64,
            pixel_mode: if is_on_or_off { PixelMode::Dots } else { PixelMode::Solid },
            output: Output::Glyphs,
        }
    }

    /// The frame of an image that fills an area of this size, with `cell` pixels in each cell.
    pub fn image_frame(self, cells: Size, cell: CellSize, quality: Quality) -> Frame {
        let aspect = self.cell_aspect * cell.width as f64 / cell.height as f64;
        Frame {
            width: usize::from(cells.width) * cell.width,
            height: usize::from(cells.height) * cell.height,
            // Square pixels stay exactly square.
            aspect: if (aspect - 1.0).abs() < 1e-9 { 1.0 } else { aspect },
            pixel_mode: PixelMode::Solid,
            output: Output::Image(cell, quality),
        }
    }

    /// Draws a raster into `area`. One of a different size is centred.
    pub fn draw(self, raster: &Raster, area: Rect, buffer: &mut Buffer) {
        let (across, down) = self.glyphs.grid();
        let frame = self.frame(area.as_size());
        let left = (raster.pixels.width() as isize - frame.width as isize) / 2;
        let top = (raster.pixels.height() as isize - frame.height as isize) / 2;
        let outside = Pixel::new(raster.backdrop, 0);
        for position in area.intersection(buffer.area).positions() {
            let (column, row) =
                (usize::from(position.x - area.x), usize::from(position.y - area.y));
            let mut pixels = [outside; 8];
            for (at, pixel) in pixels[..across * down].iter_mut().enumerate() {
                let (x, y) = (column * across + at % across, row * down + at / across);
                *pixel =
                    *raster.pixels.get(left + x as isize, top + y as isize).unwrap_or(&outside);
            }
            let (glyph, fg, bg) = self.choose(&pixels[..across * down], raster);
            buffer[position].reset();
            buffer[position].set_char(glyph).set_fg(fg).set_bg(bg);
        }
    }

    /// `pixels` run row by row.
    fn choose(self, pixels: &[Pixel], raster: &Raster) -> ColoredGlyph {
        let solid = |at: usize| raster.solid(pixels[at]);
        match (self.glyphs, self.depth) {
            _ if raster.texture == Texture::Figure && pixels.iter().all(|pixel| pixel.ink == 0) => {
                (' ', Color::Reset, self.depth.background(raster.backdrop))
            }
            (Glyphs::Braille, _) => self.dots(pixels, raster),
            (Glyphs::Ascii, _) => {
                self.inked(shades::letter(pixels[0].ink, pixels[1].ink), pixels, raster)
            }
            (Glyphs::Half, ColorDepth::None) => {
                (shades::block(pixels[0].ink, pixels[1].ink), Color::Reset, Color::Reset)
            }
            (Glyphs::Half, ColorDepth::Sixteen) if raster.texture == Texture::Figure => {
                self.inked(shades::block(pixels[0].ink, pixels[1].ink), pixels, raster)
            }
            (Glyphs::Half, ColorDepth::Sixteen) => shades::in_sixteen(solid(0), solid(1)),
            // Where a font's block falls short of its cell, only the backdrop should show.
            (Glyphs::Half, _) if raster.texture == Texture::Figure && pixels[1].ink == 0 => {
                self.two_colors('▀', solid(0), solid(1), raster.texture)
            }
            // The lower half, since the upper one leaves hairlines in xterm.
            (Glyphs::Half, _) => self.two_colors('▄', solid(1), solid(0), raster.texture),
            (_, ColorDepth::None) => {
                (mosaic::glyph(self.glyphs, lit(pixels)), Color::Reset, Color::Reset)
            }
            _ => {
                let colors: [Rgb; 8] = std::array::from_fn(|at| solid(at % pixels.len()));
                let (pattern, light, dark) = mosaic::split(&colors[..pixels.len()]);
                self.two_colors(mosaic::glyph(self.glyphs, pattern), light, dark, raster.texture)
            }
        }
    }

    fn two_colors(self, glyph: char, fg: Rgb, bg: Rgb, texture: Texture) -> ColoredGlyph {
        let [fg, bg] = match (self.depth, texture) {
            (ColorDepth::Indexed, Texture::Field) => [fg, bg].map(indexed_in_field),
            (depth, _) => [depth.color(fg), depth.background(bg)],
        };
        (if fg == bg { ' ' } else { glyph }, fg, bg)
    }

    fn dots(self, pixels: &[Pixel], raster: &Raster) -> ColoredGlyph {
        // Braille numbers its dots down the columns, and added the bottom row last.
        let dots = [0, 3, 1, 4, 2, 5, 6, 7]
            .into_iter()
            .zip(pixels)
            .map(|(dot, pixel)| u32::from(pixel.is_on()) << dot)
            .sum::<u32>();
        self.inked(
            char::from_u32(BRAILLE + dots).filter(|_| dots > 0).unwrap_or(' '),
            pixels,
            raster,
        )
    }

    /// Colours a sparse glyph: the ink's colour in front, and a dim tint of the cell behind.
    fn inked(self, glyph: char, pixels: &[Pixel], raster: &Raster) -> ColoredGlyph {
        let most = pixels.iter().map(|pixel| pixel.ink).max().unwrap_or(0);
        let ink =
            Rgb::mean(pixels.iter().filter(|pixel| pixel.ink > most / 2).map(|pixel| pixel.color))
                .unwrap_or_default();
        let all = Rgb::mean(pixels.iter().map(|&pixel| raster.solid(pixel))).unwrap_or_default();
        // With few colours, a tinted background would come out in blotches.
        let behind = match (raster.texture, self.depth) {
            (Texture::Field, ColorDepth::True) => Rgb::BLACK.mix(all, FIELD_GLOW),
            (Texture::Figure, ColorDepth::True) => raster
                .backdrop
                .mix(all, FIGURE_GLOW * (lit(pixels).count_ones() as f32 / 8.0).powi(3)),
            (Texture::Field, ColorDepth::Indexed) => {
                Rgb([(f32::from(all.luma()) * FIELD_GLOW * 0.35) as u8; 3])
            }
            _ => raster.backdrop,
        };
        // Thin glyphs look dim, so brighten them as far as their hue allows.
        let ink = if raster.texture == Texture::Field {
            ink.brightened().mix(Rgb::WHITE, if self.depth == ColorDepth::True { 0.3 } else { 0.0 })
        } else {
            ink.mix(ink.brightened(), 0.7)
        };
        let fg = if self.depth == ColorDepth::Sixteen {
            shades::vivid(ink)
        } else {
            self.depth.color(ink)
        };
        (glyph, fg, self.depth.background(behind))
    }
}

/// A bit for each pixel that is on.
fn lit(pixels: &[Pixel]) -> u8 {
    pixels.iter().enumerate().map(|(at, pixel)| u8::from(pixel.is_on()) << at).sum()
}

/// The number of dots in which two glyphs differ, if both are braille or blank.
pub fn dots_between(a: char, b: char) -> Option<u32> {
    let dots = |glyph: char| {
        if glyph == ' ' {
            Some(0)
        } else {
            u32::from(glyph).checked_sub(BRAILLE).filter(|&dots| dots < 256)
        }
    };
    Some((dots(a)? ^ dots(b)?).count_ones())
}

/// Whether a glyph is made of filled blocks.
pub fn is_block(glyph: char) -> bool {
    matches!(glyph, ' ' | '\u{2580}'..='\u{259f}' | '\u{1cd00}'..='\u{1ceaf}' | '\u{1fb00}'..='\u{1fbef}')
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::Grid;

    fn cell(glyphs: Glyphs, depth: ColorDepth, lit: &[(usize, usize)]) -> ratatui::buffer::Cell {
        let (across, down) = glyphs.grid();
        let pixels = Grid::from_fn(across, down, |x, y| {
            if lit.contains(&(x, y)) { Pixel::inked(Rgb::WHITE) } else { Pixel::BLANK }
        });
        let mut buffer = Buffer::empty(Rect::new(0, 0, 1, 1));
        CellStyle { glyphs, depth, cell_aspect: 2.0 }.draw(
            &Raster::figure(pixels, Rgb::BLACK),
            buffer.area,
            &mut buffer,
        );
        buffer[(0, 0)].clone()
    }

    #[test]
    fn pixels_become_the_glyphs_that_unicode_names_for_them() {
        for (glyphs, lit, expected) in [
            (Glyphs::Braille, &[(0, 0), (1, 1), (0, 3)][..], "⡑"),
            (Glyphs::Half, &[(0, 0)], "▀"),
            (Glyphs::Ascii, &[(0, 0), (0, 1)], "#"),
            (Glyphs::Quadrant, &[(1, 0), (0, 1)], "▞"),
            // BLOCK SEXTANT-1 and -246 (which is the right half) and -23456.
            (Glyphs::Sextant, &[(0, 0)], "\u{1fb00}"),
            (Glyphs::Sextant, &[(1, 0), (1, 1), (1, 2)], "▐"),
            (Glyphs::Sextant, &[(1, 0), (0, 1), (1, 1), (0, 2), (1, 2)], "\u{1fb3b}"),
            // BLOCK OCTANT-3 and -2345678.
            (Glyphs::Octant, &[(0, 1)], "\u{1cd00}"),
            (
                Glyphs::Octant,
                &[(1, 0), (0, 1), (1, 1), (0, 2), (1, 2), (0, 3), (1, 3)],
                "\u{1cde5}",
            ),
        ] {
            assert_eq!(cell(glyphs, ColorDepth::None, lit).symbol(), expected, "{glyphs:?}");
        }
    }

    #[test]
    fn a_figure_s_half_block_has_the_backdrop_behind_it() {
        for (row, glyph) in [(0, "▀"), (1, "▄")] {
            let cell = cell(Glyphs::Half, ColorDepth::True, &[(0, row)]);
            assert_eq!(
                (cell.symbol(), cell.fg, cell.bg),
                (glyph, Color::Rgb(255, 255, 255), Color::Rgb(0, 0, 0))
            );
        }
    }
}
