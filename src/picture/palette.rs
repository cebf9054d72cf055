//! The palettes, and the smooth ramp that each one gives.

use std::sync::Arc;

use palette::Mix;

use super::Rgb;
use crate::base::Sign;

/// The most colours in a custom palette.
pub const MOST_COLORS: usize = 256;

/// Each starts at the backdrop, and is bright just past its middle.
#[expect(clippy::unreadable_literal, reason = "colours are known by their six digits")]
const BUILT_IN: &[(&str, [u32; 8])] = &[
    ("dusk", [0x05061a, 0x0b1b4d, 0x1456a0, 0x2fb3c9, 0xffe9a8, 0xff9a2e, 0xc2255c, 0x3a0a4a]),
    ("ember", [0x0a0305, 0x3d0a14, 0x9c1c1c, 0xf26a1b, 0xffe08a, 0xfff8e8, 0x58a6e0, 0x14286e]),
    ("forest", [0x030a08, 0x06301f, 0x13713a, 0x5cc23f, 0xf1f7a3, 0xf5b031, 0xc4501b, 0x451208]),
    ("orchid", [0x090414, 0x2a0d52, 0x7a1fa2, 0xec4f9e, 0xffe0cf, 0x6fe3d8, 0x1f86c9, 0x101c5c]),
    ("glacier", [0x02070f, 0x07284a, 0x0f6a8f, 0x4cc9dc, 0xf2fdff, 0xa9b4ff, 0x7451d9, 0x26105a]),
    ("gold", [0x090503, 0x421606, 0x9c5410, 0xd9a033, 0xfff4cc, 0x5fd0b5, 0x14807f, 0x082c3d]),
    // Blue against yellow with rising lightness, readable with every common colour blindness.
    (
        "colorblind",
        [0x03061a, 0x0a2160, 0x1f52b0, 0x5f93dc, 0xc9c5ae, 0xffd83d, 0xfff3b0, 0xffffff],
    ),
    // From the deep sea to the snow, as an atlas colours heights.
    ("earth", [0x050918, 0x0b2f6b, 0x2a8bc4, 0x3f9647, 0xb5bd62, 0xc49a58, 0x94796a, 0xffffff]),
    ("silver", [0x050505, 0x242424, 0x585858, 0xa0a0a0, 0xf4f4f4, 0xc4c4c4, 0x808080, 0x303030]),
    // Ink on white, for handouts. It is dark where the others are bright.
    ("paper", [0xffffff, 0xe6eef8, 0x9fc2e6, 0x3a78bd, 0x11285a, 0x7d1a4a, 0xd1492b, 0xf0ad3f]),
];

/// A list of colour stops, built in or custom.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Palette(PaletteSource);

#[derive(Clone, Debug, PartialEq, Eq)]
enum PaletteSource {
    BuiltIn(usize),
    Custom(Arc<[Rgb]>),
}

impl Default for Palette {
    fn default() -> Self {
        Self(PaletteSource::BuiltIn(0))
    }
}

impl Palette {
    pub fn names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|&(name, _)| name)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::names()
            .position(|known| known == name)
            .map(|index| Self(PaletteSource::BuiltIn(index)))
    }

    /// `None` for fewer than two colours, or more than `MOST_COLORS`.
    pub fn custom(stops: Vec<Rgb>) -> Option<Self> {
        (2..=MOST_COLORS).contains(&stops.len()).then(|| Self(PaletteSource::Custom(stops.into())))
    }

    pub fn name(&self) -> Option<&'static str> {
        match self.0 {
            PaletteSource::BuiltIn(index) => Some(BUILT_IN[index].0),
            PaletteSource::Custom(_) => None,
        }
    }

    pub fn stops(&self) -> Vec<Rgb> {
        match &self.0 {
            PaletteSource::BuiltIn(index) => BUILT_IN[*index].1.map(Rgb::hex).to_vec(),
            PaletteSource::Custom(stops) => stops.to_vec(),
        }
    }

    /// The next or previous built-in palette. A custom palette gives the default.
    pub fn next(&self, way: Sign) -> Self {
        match self.0 {
            PaletteSource::BuiltIn(index) => {
                Self(PaletteSource::BuiltIn(way.around(index, BUILT_IN.len())))
            }
            PaletteSource::Custom(_) => Self::default(),
        }
    }

    pub fn ramp(&self) -> Ramp {
        let stops: Vec<_> = self.stops().into_iter().map(Rgb::to_oklab).collect();
        Ramp(Arc::new(std::array::from_fn(|level| {
            let position = (level * (stops.len() - 1)) as f32 / (LEVELS - 1) as f32;
            let below = (position as usize).min(stops.len() - 2);
            Rgb::from_oklab(stops[below].mix(stops[below + 1], position - below as f32))
        })))
    }
}

const LEVELS: usize = 256;

/// A palette's stops, evenly spaced and blended in Oklab.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ramp(Arc<[Rgb; LEVELS]>);

impl Ramp {
    /// The colour at a position from 0 to 1.
    pub fn at(&self, position: f32) -> Rgb {
        self.0[((position * (LEVELS - 1) as f32 + 0.5) as usize).min(LEVELS - 1)]
    }

    /// One of its 256 levels. For a palette of 256 colours, it is that colour.
    pub fn level(&self, index: u8) -> Rgb {
        self.0[usize::from(index)]
    }

    pub fn backdrop(&self) -> Rgb {
        self.0[0]
    }

    /// A colour from the part of the ramp that contrasts with the backdrop. `fraction` is from 0 to 1.
    pub fn vivid(&self, fraction: f32) -> Rgb {
        self.at(0.36 + 0.47 * fraction)
    }

    /// A colour from the part of the ramp where lightness only rises. `fraction` is from 0 to 1.
    pub fn glow(&self, fraction: f32) -> Rgb {
        self.at(0.32 + 0.26 * fraction)
    }

    /// The colour of one among `count` things that should be told apart.
    pub fn accent(&self, index: usize, count: usize) -> Rgb {
        let margin = if count <= 3 { 0.25 } else { 0.0 };
        self.vivid((index as f32 + margin) / (count as f32 - 1.0 + 2.0 * margin))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_runs_from_its_first_stop_to_its_last() {
        let ramp = Palette::default().ramp();
        assert_eq!([ramp.at(-1.0), ramp.at(2.0)].map(|c| c.to_string()), ["#05061a", "#3a0a4a"]);
    }

    #[test]
    fn the_colour_blind_palette_can_be_read_by_lightness_alone() {
        let stops = Palette::named("colorblind").unwrap().stops();
        assert!(stops.windows(2).all(|pair| pair[1].to_oklab().l > pair[0].to_oklab().l + 0.03));
    }
}
