//! What is kept of each orbit, and where that puts it on the palette.
//!
//! A palette that repeats turns to noise when a pixel is as large as a spiral. So each sample gets
//! a position on one ramp that never repeats, from its nearness to the set and its smooth count,
//! and a pixel averages the positions, not the colours.

use std::f64::consts::PI;

use super::indexed::IndexRules;
use crate::base::quick_log2;
use crate::fractal::escape::code::Roots;
use crate::fractal::escape::{Inside, TrapShape};

/// The fraction of a position that comes from nearness. The rest comes from the count.
const NEARNESS: f32 = 0.45;
/// The light on level ground.
pub const LEVEL_LIGHT: u8 = 128;

#[derive(Clone, Debug, PartialEq)]
pub enum Coloring {
    Smooth,
    /// Smooth, for the Burning Ship. Its rigging is all boundary, so nearness would burn it out, and its
    /// distances jump at each fold, which would put seams in a wide glow.
    Folded,
    Bands,
    Stripes,
    Trap(TrapShape),
    Decomposition,
    /// By the root that Newton's method finds.
    Roots(Roots),
    /// By the Lyapunov exponent.
    Exponent,
    /// By Fractint's rules, with this bailout.
    Indexed(IndexRules, f64),
}

/// What a colouring needs of the renderer, and which shortcuts it allows.
#[derive(Clone, Copy)]
#[expect(clippy::struct_excessive_bools, reason = "they are the columns of a table")]
pub struct Abilities {
    pub averaging: Averaging,
    /// Its colours change gradually away from the set, so that one sample is enough there.
    pub is_continuous: bool,
    /// It is smooth wherever the distance estimate is large, so that samples can be interpolated there.
    pub follows_distance: bool,
    /// It shows the dwell at the scene's own bailout. The others need a large one.
    pub shows_dwell: bool,
    /// Another iteration limit changes its colours.
    pub depends_on_limit: bool,
    /// The frames of a zoom can be cut from larger pictures.
    pub has_key_pictures: bool,
}

/// What a pixel keeps of its samples.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Averaging {
    /// The mean of their positions on the ramp.
    Positions,
    /// That, and the hue of each one's root.
    Roots,
    /// The number of each one's colour. These come without distances.
    Indices,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interior {
    Black,
    Period,
    Basin,
}

/// A number from 0 to 1, in 16 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnitFraction(u16);

impl UnitFraction {
    pub const ZERO: Self = Self(0);

    pub fn new(value: f32) -> Self {
        Self((value * f32::from(u16::MAX) + 0.5) as u16)
    }

    pub fn get(self) -> f32 {
        f32::from(self.0) / f32::from(u16::MAX)
    }
}

/// What is known about one sample's orbit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sample {
    Unknown,
    /// It does not escape within this many steps.
    Bounded(u32),
    /// Its attracting cycle was found, which gives it a colour. Both values are from 0 to 1.
    Inside {
        hue: f32,
        light: f32,
    },
    Escaped {
        dwell: u32,
        /// What the smooth count adds to the dwell.
        fraction: f32,
        /// 1 on the set, falling with the logarithm of the distance in pixels to 0.
        nearness: f32,
        /// The value of the colouring's own pattern.
        level: UnitFraction,
        light: u8,
    },
    /// Its colour's number at this iteration limit.
    Indexed {
        index: u8,
        limit: u32,
        light: u8,
    },
}

impl Sample {
    pub fn inside(Inside { cycle, arrival }: Inside, interior: Interior) -> Self {
        // Steps of the golden ratio keep any few periods apart.
        let by_period = (cycle.period as f64 * 0.618_034 + 0.45).fract();
        let hue = match (interior, arrival) {
            (Interior::Basin, Some(steps)) => {
                ((steps % cycle.period) as f64 + 0.2) / (cycle.period as f64 - 0.3)
            }
            (Interior::Basin, None) => cycle.multiplier.arg().abs() / PI,
            _ => by_period,
        };
        // The typical number of cycles that an orbit takes to converge. Dividing by it makes the
        // brightness comparable between sets.
        let typical = 1.0 - 4.0 / cycle.multiplier.norm().max(1e-9).ln();
        let pull = arrival.map_or(1.0 - cycle.multiplier.norm_sqr(), |steps| {
            1.0 / (1.0 + ((steps / cycle.period) as f64 / typical).powi(2) * 0.3)
        });
        Self::Inside { hue: hue as f32, light: (0.04 + 0.5 * pull * pull) as f32 }
    }

    /// Whether the sample needs no more work at this iteration limit.
    pub fn is_settled(self, limit: u32) -> bool {
        match self {
            Self::Unknown => false,
            Self::Bounded(steps) => steps >= limit,
            Self::Indexed { limit: own, .. } => own == limit,
            Self::Inside { .. } | Self::Escaped { .. } => true,
        }
    }
}

impl Coloring {
    /// The one table of how colourings differ, besides their formulas.
    #[inline]
    pub const fn abilities(&self) -> Abilities {
        const RAMP: Abilities = Abilities {
            averaging: Averaging::Positions,
            is_continuous: true,
            follows_distance: false,
            shows_dwell: false,
            depends_on_limit: false,
            has_key_pictures: true,
        };
        match self {
            Self::Smooth => Abilities { follows_distance: true, ..RAMP },
            Self::Folded | Self::Stripes | Self::Trap(_) => RAMP,
            Self::Bands => Abilities { is_continuous: false, shows_dwell: true, ..RAMP },
            Self::Decomposition => Abilities { is_continuous: false, ..RAMP },
            Self::Roots(_) => {
                Abilities { averaging: Averaging::Roots, has_key_pictures: false, ..RAMP }
            }
            Self::Exponent => Abilities { has_key_pictures: false, ..RAMP },
            Self::Indexed(..) => Abilities {
                averaging: Averaging::Indices,
                is_continuous: false,
                follows_distance: false,
                shows_dwell: true,
                depends_on_limit: true,
                has_key_pictures: false,
            },
        }
    }

    /// The position on the ramp of a sample that escaped. `lateness` places a count from 0 to 1.
    #[inline]
    pub fn position(&self, sample: Sample, lateness: impl Fn(f64) -> f32) -> f32 {
        let Sample::Escaped { dwell, fraction, nearness, level, .. } = sample else { return 0.0 };
        let late = || lateness(f64::from(dwell) + f64::from(fraction));
        let smooth = || NEARNESS * nearness + (1.0 - NEARNESS) * late();
        match self {
            Self::Smooth | Self::Roots(_) | Self::Indexed(..) => smooth(),
            // The latest counts fill whole areas, and turn back down the ramp to show their shapes.
            Self::Folded => {
                let late = late();
                0.2 * nearness.powi(4) + 0.52 * late.powf(0.75) - 0.2 * late.powi(8)
            }
            // Odd bands stand out from even ones, until they are too thin and average away.
            Self::Bands => 0.1 + 0.74 * lateness(dwell.into()) + 0.07 * (dwell % 2) as f32,
            Self::Stripes => 0.6 * smooth() + 0.9 * (level.get() - 0.25),
            Self::Trap(_) => 0.55 * smooth() + 0.62 * level.get(),
            Self::Decomposition => 0.05 + 0.8 * smooth() + 0.17 * level.get(),
            Self::Exponent => level.get(),
        }
    }
}

/// For a distance in pixels.
#[inline]
pub fn nearness(distance: f32) -> f32 {
    (1.0 - quick_log2((1.0 + 6.0 * distance).into()) as f32 / 8.0).max(0.0)
}

/// A nearness, as it is once the picture is magnified.
pub fn magnified(near: f32, factor: f32) -> f32 {
    nearness(((8.0 - 8.0 * near).exp2() - 1.0) / 6.0 * factor)
}
