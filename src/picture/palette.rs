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
    /// Evenly spaced.
    Custom(Arc<[Rgb]>),
    Placed(Arc<[Stop]>),
}

/// A colour, and where it lies on the ramp.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    pub color: Rgb,
    /// From 0 to `Stop::END`.
    pub position: u16,
}

impl Stop {
    pub const END: u16 = 1000;

    pub fn fraction(self) -> f64 {
        f64::from(self.position) / f64::from(Self::END)
    }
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

    /// A palette of stops with rising positions, which need not be evenly spaced.
    pub fn of_stops(stops: Vec<Stop>) -> Option<Self> {
        let even = Self::custom(stops.iter().map(|stop| stop.color).collect())?;
        Some(if even.stops() == stops { even } else { Self(PaletteSource::Placed(stops.into())) })
    }

    pub fn is_evenly_spaced(&self) -> bool {
        !matches!(self.0, PaletteSource::Placed(_))
    }

    pub fn name(&self) -> Option<&'static str> {
        match self.0 {
            PaletteSource::BuiltIn(index) => Some(BUILT_IN[index].0),
            _ => None,
        }
    }

    pub fn colors(&self) -> Vec<Rgb> {
        self.stops().iter().map(|stop| stop.color).collect()
    }

    pub fn stops(&self) -> Vec<Stop> {
        let spread = |colors: &[Rgb]| {
            let spacing = f64::from(Stop::END) / (colors.len() - 1) as f64;
            let stop = |(at, &color): (usize, &Rgb)| Stop {
                color,
                position: (at as f64 * spacing).round() as u16,
            };
            colors.iter().enumerate().map(stop).collect()
        };
        match &self.0 {
            PaletteSource::BuiltIn(index) => spread(&BUILT_IN[*index].1.map(Rgb::hex)),
            PaletteSource::Custom(colors) => spread(colors),
            PaletteSource::Placed(stops) => stops.to_vec(),
        }
    }

    /// The next or previous built-in palette. A custom palette gives the default.
    pub fn next(&self, way: Sign) -> Self {
        match self.0 {
            PaletteSource::BuiltIn(index) => {
                Self(PaletteSource::BuiltIn(way.around(index, BUILT_IN.len())))
            }
            _ => Self::default(),
        }
    }

    pub fn ramp(&self) -> Ramp {
        let colors: Vec<_> = self.colors().into_iter().map(Rgb::to_oklab).collect();
        Ramp(Arc::new(std::array::from_fn(|level| {
            let index = self.index_at(level, colors.len());
            let below = (index as usize).min(colors.len() - 2);
            Rgb::from_oklab(colors[below].mix(colors[below + 1], index - below as f32))
        })))
    }

    /// Where a level of the ramp lies among its `count` stops, as an index with a fraction.
    fn index_at(&self, level: usize, count: usize) -> f32 {
        let PaletteSource::Placed(stops) = &self.0 else {
            return (level * (count - 1)) as f32 / (LEVELS - 1) as f32;
        };
        let position = level as f32 * f32::from(Stop::END) / (LEVELS - 1) as f32;
        let passed = |pair: &[Stop]| {
            let [from, to] = [pair[0], pair[1]].map(|stop| f32::from(stop.position));
            if position >= to { 1.0 } else { ((position - from) / (to - from)).max(0.0) }
        };
        stops.windows(2).map(passed).sum()
    }
}

const LEVELS: usize = 256;

/// A palette's stops, blended in Oklab.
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

    /// A colour for marks on a picture: green, or magenta on a green palette.
    pub fn marker(&self) -> Rgb {
        let Rgb([red, green, blue]) = self.vivid(0.1);
        Rgb::hex(if green > red.max(blue).saturating_add(30) { 0xff_5c_f0 } else { 0x7d_ff_9e })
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
    fn a_ramp_has_each_stop_at_its_position_and_is_flat_beyond_the_last() {
        let red = Rgb::hex(0xff_00_00);
        let stops = [(Rgb::BLACK, 0), (red, 200), (Rgb::WHITE, 600)];
        let stops = stops.map(|(color, position)| Stop { color, position });
        let ramp = Palette::of_stops(stops.into()).unwrap().ramp();
        let colors = [0.0, 0.2, 0.6, 0.9].map(|position| ramp.at(position));
        assert_eq!(colors, [Rgb::BLACK, red, Rgb::WHITE, Rgb::WHITE]);
    }

    #[test]
    fn the_colour_blind_palette_can_be_read_by_lightness_alone() {
        let stops = Palette::named("colorblind").unwrap().colors();
        assert!(stops.windows(2).all(|pair| pair[1].to_oklab().l > pair[0].to_oklab().l + 0.03));
    }
}
