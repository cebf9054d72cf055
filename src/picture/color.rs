//! sRGB colours, and their conversion to and from Oklab.

use std::fmt;

use palette::{FromColor, Okhsl, Oklab, Srgb};

/// An 8-bit sRGB colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rgb(pub [u8; 3]);

impl Rgb {
    pub const BLACK: Self = Self::hex(0x00_00_00);
    pub const WHITE: Self = Self::hex(0xff_ff_ff);

    pub const fn hex(code: u32) -> Self {
        let [_, red, green, blue] = code.to_be_bytes();
        Self([red, green, blue])
    }

    /// Reads `#rrggbb`, with or without the `#`.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = text.strip_prefix('#').unwrap_or(text);
        let valid = digits.len() == 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        u32::from_str_radix(digits, 16).ok().filter(|_| valid).map(Self::hex)
    }

    pub fn to_oklab(self) -> Oklab {
        Oklab::from_color(Srgb::from(self.0).into_linear::<f32>())
    }

    pub fn from_oklab(color: Oklab) -> Self {
        Self(Srgb::from_color(color).into_format::<u8>().into())
    }

    pub fn to_okhsl(self) -> Okhsl {
        Okhsl::from_color(self.to_oklab())
    }

    pub fn from_okhsl(color: Okhsl) -> Self {
        Self::from_oklab(Oklab::from_color(color))
    }

    /// Linear interpolation: this colour at `fraction` 0, the other at 1.
    pub fn mix(self, other: Self, fraction: f32) -> Self {
        Self(std::array::from_fn(|channel| {
            let (from, to) = (f32::from(self.0[channel]), f32::from(other.0[channel]));
            (from + (to - from) * fraction + 0.5) as u8
        }))
    }

    /// This colour scaled by `fraction` in linear light.
    pub fn lit(self, fraction: f32) -> Self {
        let light = Srgb::from(self.0).into_linear::<f32>() * fraction;
        Self(Srgb::<u8>::from_linear(light).into())
    }

    /// The brightest colour of the same hue.
    pub fn brightened(self) -> Self {
        let most = self.0.into_iter().max().unwrap_or(0).max(1);
        Self(self.0.map(|channel| (u16::from(channel) * 255 / u16::from(most)) as u8))
    }

    /// The average colour, or `None` if there are none.
    pub fn mean(colors: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut sums = [0u32; 3];
        let mut count = 0;
        for color in colors {
            sums = std::array::from_fn(|channel| sums[channel] + u32::from(color.0[channel]));
            count += 1;
        }
        (count > 0).then(|| Self(sums.map(|sum| ((sum + count / 2) / count) as u8)))
    }

    /// Black or white, whichever shows better on this colour.
    pub fn contrasting(self) -> Self {
        if self.luma() > 140 { Self::BLACK } else { Self::WHITE }
    }

    /// A fast approximation of lightness, from 0 to 255.
    pub fn luma(self) -> u8 {
        let [red, green, blue] = self.0.map(u32::from);
        ((red * 77 + green * 150 + blue * 29) >> 8) as u8
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(out, "#{red:02x}{green:02x}{blue:02x}")
    }
}
