//! Colour depths, and quantising a colour to the nearest that a terminal has.

use std::ops::Range;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU8, Ordering};

use palette::{FromColor, Oklab, Oklch};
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

/// The hues in Oklab, in degrees, and the least chroma over lightness of a colour that counts as blue.
const BLUE_HUES: Range<f32> = 245.0..300.0;
const LEAST_BLUE_SATURATION: f32 = 0.15;
/// The three darkest blues of the 256, each with the lightnesses that it stands for.
const DARK_BLUES: [(u8, Range<f32>); 3] = [(17, 0.1..0.27), (18, 0.27..0.34), (19, 0.34..0.41)];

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

/// One of the 256 colours, for a smooth field. The nearest to a dark blue glow would be grey, navy and
/// teal by turns, so that stays among the blues.
pub fn indexed_in_field(color: Rgb) -> Color {
    static CHOSEN: ColorCache = ColorCache::new();
    Color::Indexed(CHOSEN.get(color, |color| {
        let Oklch { l, chroma, hue } = Oklch::from_color(color);
        let is_blue =
            BLUE_HUES.contains(&hue.into_positive_degrees()) && chroma > LEAST_BLUE_SATURATION * l;
        let blue = DARK_BLUES.iter().find(|(_, lightnesses)| is_blue && lightnesses.contains(&l));
        blue.map_or_else(|| nearest(color, 16..=255).0, |&(index, _)| index)
    }))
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
    fn a_blue_glow_rises_through_the_blues_and_black_stays_black() {
        let stops = [0x05_06_1a, 0x0b_1b_4d, 0x14_56_a0].map(Rgb::hex);
        let glow = stops
            .windows(2)
            .flat_map(|pair| (0..=20u8).map(|step| pair[0].mix(pair[1], f32::from(step) / 20.0)));
        let mut indices: Vec<Color> = glow.map(indexed_in_field).collect();
        indices.dedup();
        assert_eq!(indices, [17, 18, 19, 25].map(Color::Indexed));
        assert_eq!(indexed_in_field(Rgb::BLACK), Color::Indexed(16));
    }

    #[test]
    fn the_fixed_colours_are_xterms_and_stand_for_themselves() {
        assert_eq!([17, 208, 244].map(indexed), [0x00_00_5f, 0xff_87_00, 0x80_80_80].map(Rgb::hex));
        for index in 16..=255 {
            let found = rgb_of(ColorDepth::Indexed.color(indexed(index))).unwrap();
            assert!(found.luma().abs_diff(indexed(index).luma()) <= 4, "{index}");
        }
    }
}
