//! Averages each pixel's samples, before the palette is applied.

use super::coloring::{Coloring, LEVEL_LIGHT, Sample, UnitFraction, magnified};
use super::sample_key::KEPT_HUES;
use super::samples::SampleGrid;
use super::{Averaging, ColorRange};
use crate::picture::{DraftLevel, Grid};

/// At this nearness or more, the boundary of the set passes through the pixel.
pub const ON_THE_EDGE: f32 = 0.66;
/// A fraction of a pixel's samples is counted in these parts, which five and nine both divide.
const PARTS: u8 = 180;

/// The average of a pixel's samples. It is small, since a large picture keeps one for each pixel.
#[derive(Clone, Copy, Debug)]
pub struct PixelAverage {
    position: UnitFraction,
    /// The mean position of the counts alone, from which another range of colours can be applied.
    lateness: UnitFraction,
    nearness: u8,
    /// The `PARTS` of its samples that escaped.
    escaped: u8,
    pub light: u8,
    pub hues: Hues,
    pub draft_level: DraftLevel,
}

/// What cannot be averaged before it has a colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hues {
    None,
    /// The hue and the brightness of the interior.
    Inside([u8; 2]),
    /// For each sample, the hue of its root or the number of its colour.
    Roots([u8; KEPT_HUES]),
    Indices([u8; KEPT_HUES]),
}

/// A change of the range of colours, and of the glow as the picture is magnified.
pub struct Recoloring<'a> {
    coloring: &'a Coloring,
    old: ColorRange,
    new: ColorRange,
    /// What each nearness becomes.
    nearnesses: [u8; 256],
}

impl<'a> Recoloring<'a> {
    pub fn new(
        coloring: &'a Coloring,
        old: ColorRange,
        new: ColorRange,
        magnification: f32,
    ) -> Self {
        let nearnesses = std::array::from_fn(|nearness| {
            let average = PixelAverage { nearness: nearness as u8, ..PixelAverage::UNKNOWN };
            average.with_magnified_nearness(magnification).nearness
        });
        Self { coloring, old, new, nearnesses }
    }
}

fn to_byte(fraction: f32) -> u8 {
    (fraction * 255.0 + 0.5) as u8
}

/// The hue of each sample. One that has none takes that of the first that has.
fn hues(samples: &[Sample]) -> [u8; KEPT_HUES] {
    let hue = |sample: &Sample| match *sample {
        Sample::Escaped { level, .. } => Some(to_byte(level.get())),
        Sample::Indexed { index, .. } => Some(index),
        _ => None,
    };
    let first = samples.iter().find_map(hue).unwrap_or(0);
    std::array::from_fn(|at| samples.get(at).and_then(hue).unwrap_or(first))
}

impl PixelAverage {
    pub const UNKNOWN: Self = Self {
        position: UnitFraction::ZERO,
        lateness: UnitFraction::ZERO,
        nearness: 0,
        escaped: PARTS,
        light: LEVEL_LIGHT,
        hues: Hues::None,
        draft_level: DraftLevel::UNKNOWN,
    };

    /// Averages the samples. `None` if none has been computed.
    pub fn of(
        samples: &[Sample],
        color_range: ColorRange,
        limit: u32,
        coloring: &Coloring,
    ) -> Option<Self> {
        let mut known = 0;
        let mut escaped = 0;
        let mut lights = 0;
        let mut near = 0.0;
        let mut positions = 0.0;
        let mut lateness = 0.0;
        for &sample in samples {
            known += u16::from(sample != Sample::Unknown);
            match sample {
                Sample::Escaped { dwell, fraction, nearness, light, .. } if dwell <= limit => {
                    escaped += 1;
                    lights += u16::from(light);
                    near += nearness;
                    lateness += color_range.position(f64::from(dwell) + f64::from(fraction));
                    positions += coloring.position(sample, |count| color_range.position(count));
                }
                Sample::Indexed { light, .. } => {
                    escaped += 1;
                    lights += u16::from(light);
                }
                _ => {}
            }
        }
        let draft_level = match samples.iter().position(|sample| !sample.is_settled(limit)) {
            None => DraftLevel::FINISHED,
            Some(0) => DraftLevel::of_block(8),
            Some(_) => DraftLevel::of_block(1),
        };
        let hues = match (samples[0], coloring.abilities().averaging) {
            (Sample::Inside { hue, light }, _) => Hues::Inside([hue, light].map(to_byte)),
            (_, Averaging::Roots) => Hues::Roots(hues(samples)),
            (_, Averaging::Indices) => Hues::Indices(hues(samples)),
            _ => Hues::None,
        };
        let count = f32::from(escaped.max(1));
        Some(Self {
            position: UnitFraction::new(positions / count),
            lateness: UnitFraction::new(lateness / count),
            nearness: to_byte(near / count),
            escaped: (escaped * u16::from(PARTS)).checked_div(known)? as u8,
            light: lights.checked_div(escaped).map_or(LEVEL_LIGHT, |mean| mean as u8),
            hues,
            draft_level,
        })
    }

    /// From means over a pixel's area: of the position and the light where it is outside, and the fraction
    /// that is.
    pub fn of_means(position: f32, light: f32, outside: f32) -> Self {
        Self {
            position: UnitFraction::new(position),
            escaped: (outside * f32::from(PARTS) + 0.5) as u8,
            light: (light + 0.5) as u8,
            draft_level: DraftLevel::FINISHED,
            ..Self::UNKNOWN
        }
    }

    /// The average of every pixel. One with no sample yet uses the nearest from a coarser pass.
    pub fn grid(samples: &SampleGrid, color_range: ColorRange, limit: u32) -> Grid<Self> {
        Grid::from_par_fn(samples.width(), samples.height(), |x, y| {
            let borrowed = |side: usize| {
                let own = samples.of_pixel(x / side * side, y / side * side);
                Some(Self::of(own, color_range, limit, &samples.sample_key.coloring)?.spread(side))
            };
            [1, 2, 4].into_iter().find_map(borrowed).unwrap_or(Self::UNKNOWN)
        })
    }

    /// The same average, standing in for a square of pixels with this side.
    pub fn spread(self, side: usize) -> Self {
        let least = if side == 1 { DraftLevel::FINISHED } else { DraftLevel::of_block(side) };
        Self { draft_level: self.draft_level.max(least), ..self }
    }

    pub fn with_magnified_nearness(self, factor: f32) -> Self {
        if factor.ln() == 0.0 {
            return self;
        }
        Self { nearness: to_byte(magnified(self.nearness(), factor)), ..self }
    }

    /// The average as it would be after the change. That is exact for a single sample, and close for several.
    #[inline]
    pub fn recolored(self, change: &Recoloring<'_>) -> Self {
        if self.escaped == 0 {
            return self;
        }
        let position = |nearness: u8, lateness: f32| {
            let sample = Sample::Escaped {
                dwell: 0,
                fraction: 0.0,
                nearness: f32::from(nearness) / 255.0,
                level: UnitFraction::ZERO,
                light: LEVEL_LIGHT,
            };
            change.coloring.position(sample, |_| lateness)
        };
        let lateness = change.new.position(change.old.count(self.lateness.get()));
        let nearness = change.nearnesses[usize::from(self.nearness)];
        let shift = position(nearness, lateness) - position(self.nearness, self.lateness.get());
        Self {
            position: UnitFraction::new(self.position() + shift),
            lateness: UnitFraction::new(lateness),
            nearness,
            ..self
        }
    }

    /// Whether its counts lie under the range of colours, which has kept no trace of them.
    pub fn is_under_range(self) -> bool {
        self.escaped > 0 && self.lateness == UnitFraction::ZERO
    }

    /// The numbers that can be interpolated between pixels.
    #[inline]
    pub fn channels(self) -> [f32; 4] {
        let outside = self.outside();
        [self.position(), self.lateness.get(), f32::from(self.light), 1.0]
            .map(|value| value * outside)
    }

    /// The same, with those numbers replaced.
    #[inline]
    pub fn with_channels(self, [position, lateness, light, outside]: [f32; 4]) -> Self {
        let weight = outside.max(1e-3).recip();
        Self {
            position: UnitFraction::new(position * weight),
            lateness: UnitFraction::new(lateness * weight),
            light: (light * weight + 0.5) as u8,
            escaped: ((outside * f32::from(PARTS) + 0.5) as u8).min(PARTS),
            ..self
        }
    }

    pub fn position(self) -> f32 {
        self.position.get()
    }

    pub fn nearness(self) -> f32 {
        f32::from(self.nearness) / 255.0
    }

    /// The fraction of its samples that escaped.
    pub fn outside(self) -> f32 {
        f32::from(self.escaped) / f32::from(PARTS)
    }
}
