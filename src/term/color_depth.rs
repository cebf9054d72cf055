//! Colour depths, and quantising a colour to the nearest that a terminal has.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU8, Ordering};

use palette::Oklab;
use ratatui::style::Color;

use crate::picture::Rgb;

/// How many colours a terminal has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColorDepth {
    None,
    Sixteen,
    /// The 240 fixed colours of the 256.
    Indexed,
    True,
}

/// The 16 ANSI colours vary by theme. These lie between xterm's and the Linux console's.
#[expect(clippy::unreadable_literal, reason = "colours are known by their six digits")]
const SIXTEEN: [u32; 16] = [
    0x000000, 0xbb0000, 0x00bb00, 0xbb9000, 0x0a1ecc, 0xbb00bb, 0x00bbbb, 0xc8c8c8, 0x6a6a6a,
    0xff3030, 0x30ff30, 0xffff30, 0x5a5aff, 0xff30ff, 0x30ffff, 0xffffff,
];

/// The colour at an index of the 256-colour palette.
pub fn indexed(index: u8) -> Rgb {
    match index {
        0..16 => Rgb::hex(SIXTEEN[usize::from(index)]),
        16..232 => Rgb([36, 6, 1]
            .map(|place| [0, 95, 135, 175, 215, 255][usize::from((index - 16) / place % 6)])),
        _ => Rgb([8 + 10 * (index - 232); 3]),
    }
}

/// A terminal colour as RGB. `None` for the terminal's default.
pub fn rgb_of(color: Color) -> Option<Rgb> {
    match color {
        Color::Rgb(red, green, blue) => Some(Rgb([red, green, blue])),
        Color::Indexed(index) => Some(indexed(index)),
        _ => None,
    }
}

pub fn oklab_of(index: u8) -> Oklab {
    static ALL: LazyLock<[Oklab; 256]> =
        LazyLock::new(|| std::array::from_fn(|index| indexed(index as u8).to_oklab()));
    ALL[usize::from(index)]
}

/// A squared distance in Oklab. Chroma weighs more than lightness, or every dark tint would come
/// out grey.
pub fn difference(a: Oklab, b: Oklab) -> f32 {
    (a.l - b.l).powi(2) + 3.0 * ((a.a - b.a).powi(2) + (a.b - b.b).powi(2))
}

/// The nearest of the indices in `among`, and its difference.
pub fn nearest(color: Oklab, among: impl Iterator<Item = u8>) -> (u8, f32) {
    let differences = among.map(|index| (index, difference(color, oklab_of(index))));
    differences.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0))
}

/// A lazily filled lookup table from colours, at six bits a channel, to a byte.
pub struct ColorCache([AtomicU8; 1 << 18]);

impl ColorCache {
    #[expect(clippy::large_stack_arrays, reason = "it is only ever made as a static")]
    pub const fn new() -> Self {
        Self([const { AtomicU8::new(0) }; 1 << 18])
    }

    /// The cached value for a colour. `compute` must not return 0, which marks an empty slot.
    pub fn get(&self, color: Rgb, compute: impl FnOnce(Oklab) -> u8) -> u8 {
        let slot =
            &self.0[color.0.iter().fold(0, |key, &channel| key << 6 | usize::from(channel >> 2))];
        if slot.load(Ordering::Relaxed) == 0 {
            let typical = Rgb(color.0.map(|channel| channel & !3 | channel >> 6));
            slot.store(compute(typical.to_oklab()), Ordering::Relaxed);
        }
        slot.load(Ordering::Relaxed)
    }
}

impl ColorDepth {
    /// The nearest foreground colour at this depth.
    pub fn color(self, color: Rgb) -> Color {
        static INDEXED: ColorCache = ColorCache::new();
        static SIXTEEN: ColorCache = ColorCache::new();
        match self {
            Self::None => Color::Reset,
            Self::Sixteen => {
                Color::Indexed(SIXTEEN.get(color, |color| nearest(color, 0..16).0 + 1) - 1)
            }
            Self::Indexed => Color::Indexed(INDEXED.get(color, |color| nearest(color, 16..=255).0)),
            Self::True => Color::Rgb(color.0[0], color.0[1], color.0[2]),
        }
    }

    /// The nearest background colour. Not every terminal has the eight bright ones as backgrounds.
    pub fn background(self, color: Rgb) -> Color {
        static EIGHT: ColorCache = ColorCache::new();
        match self {
            Self::Sixteen => {
                Color::Indexed(EIGHT.get(color, |color| nearest(color, 0..8).0 + 1) - 1)
            }
            _ => self.color(color),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fixed_colours_are_xterms_and_stand_for_themselves() {
        assert_eq!([17, 208, 244].map(indexed), [0x00_00_5f, 0xff_87_00, 0x80_80_80].map(Rgb::hex));
        for index in 16..=255 {
            let found = rgb_of(ColorDepth::Indexed.color(indexed(index))).unwrap();
            assert!(found.luma().abs_diff(indexed(index).luma()) <= 4, "{index}");
        }
    }
}
