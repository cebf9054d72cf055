//! A terminal cell, and a measure of how different two cells look.

use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthChar;

use crate::picture::Rgb;
use crate::term::cells::{dots_between, is_block, with_fallback};
use crate::term::color_depth::rgb_of;
use crate::term::{ColorDepth, Repertoire};

/// One cell, normalised so that cells that look the same are equal: a blank has no foreground.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub glyph: char,
    pub fg: Color,
    pub bg: Color,
    /// Bold and reversed only.
    pub style: Modifier,
}

/// The error of a cell with wrong text. Two colours differ by at most 255.
pub const WRONG_TEXT: u32 = 1000;
const WRONG_DOT: u32 = 40;

impl Cell {
    /// The right half of a wide character.
    pub const COVERED: Self = Self { glyph: '\0', ..Self::blank(Color::Reset) };

    /// A cell that belongs to an image, so that no text is written there.
    pub const IMAGE: Self = Self { glyph: '\u{1}', ..Self::blank(Color::Reset) };

    pub const fn blank(bg: Color) -> Self {
        Self { glyph: ' ', fg: Color::Reset, bg, style: Modifier::empty() }
    }

    /// Converts ratatui's cell to the colours and characters that the terminal has.
    pub fn of(cell: &ratatui::buffer::Cell, depth: ColorDepth, repertoire: Repertoire) -> Self {
        // Terminals disagree on a grapheme cluster's width, so send only its first character.
        let first = cell
            .symbol()
            .chars()
            .next()
            .filter(|character| character.width().is_some_and(|width| width > 0));
        let fit = |color: Color, quantise: fn(ColorDepth, Rgb) -> Color| match color {
            Color::Rgb(red, green, blue) => quantise(depth, Rgb([red, green, blue])),
            Color::Indexed(_) if depth != ColorDepth::None => color,
            _ => Color::Reset,
        };
        let style = cell.modifier & (Modifier::BOLD | Modifier::REVERSED);
        let fg = fit(cell.fg, ColorDepth::color);
        let bg = fit(cell.bg, ColorDepth::background);
        Self { glyph: with_fallback(first.unwrap_or(' '), repertoire), fg, bg, style }.normalised()
    }

    pub fn normalised(self) -> Self {
        let is_one_color = self.glyph == ' ' || (self.fg == self.bg && self.fg != Color::Reset);
        if is_one_color && !self.style.contains(Modifier::REVERSED) {
            Self::blank(self.bg)
        } else {
            self
        }
    }

    pub fn is_blank(self) -> bool {
        self == Self::blank(self.bg)
    }

    pub fn is_wide(self) -> bool {
        self.glyph.width() == Some(2)
    }

    /// The colours of its upper and lower half, if it is a block of colour.
    pub fn halves(self) -> Option<[Rgb; 2]> {
        let bg = rgb_of(self.bg).filter(|_| is_block(self.glyph) && self.style.is_empty())?;
        let fg = rgb_of(self.fg).unwrap_or(bg);
        Some(match self.glyph {
            ' ' | '▄' => [bg, fg],
            '▀' => [fg, bg],
            '█' => [fg; 2],
            _ => [bg.mix(fg, 0.5); 2],
        })
    }

    /// Whether it is part of a picture, which may be approximated, rather than text.
    pub fn is_picture(self) -> bool {
        self.style.is_empty() && (is_block(self.glyph) || dots_between(self.glyph, ' ').is_some())
    }

    /// The visual error of showing this cell in place of `wanted`.
    pub fn error(self, wanted: Self) -> u32 {
        if self == wanted {
            return 0;
        }
        if let (Some(own), Some(wanted)) = (self.halves(), wanted.halves()) {
            return u32::midpoint(gap(own[0], wanted[0]), gap(own[1], wanted[1]));
        }
        let between = |a: Color, b: Color| rgb_of(a).zip(rgb_of(b)).map_or(0, |(a, b)| gap(a, b));
        match dots_between(self.glyph, wanted.glyph) {
            Some(dots) => {
                dots * WRONG_DOT + between(self.fg, wanted.fg) / 3 + between(self.bg, wanted.bg)
            }
            None if self.is_picture() && wanted.is_picture() => 255,
            None => WRONG_TEXT,
        }
    }
}

/// The largest difference in any channel.
pub fn gap(a: Rgb, b: Rgb) -> u32 {
    (0..3).map(|channel| a.0[channel].abs_diff(b.0[channel])).max().unwrap_or(0).into()
}
