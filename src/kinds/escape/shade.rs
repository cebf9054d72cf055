//! Turns samples into colours.
//!
//! A palette that repeats turns to noise when a pixel is as large as a spiral. So each sample gets
//! a position on one ramp that never repeats, from its nearness to the set and its smooth count,
//! and a pixel averages the positions, not the colours.

use super::samples::{Sample, SampleGrid};
use super::{EscapeColoring, autopilot};
use crate::picture::{DraftLevel, Grid, Pixel, PixelMode, Point, Ramp, Raster, Rgb, Texture};

/// The share of a position that comes from nearness. The rest comes from the count.
const NEARNESS: f32 = 0.45;
/// At this nearness or more, the boundary of the set passes through the pixel.
const ON_THE_EDGE: f32 = 0.66;

/// The range of smooth iteration counts that is spread over the ramp.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColorRange {
    floor: f64,
    span: f64,
    is_blank: bool,
}

impl ColorRange {
    /// The range of sorted `counts`. It is rounded coarsely, so that most pans change no colours.
    pub fn of(counts: &[f64]) -> Self {
        let percentile =
            |rank: usize| counts.get(counts.len() * rank / 100).copied().unwrap_or(0.0);
        let span = (((percentile(90) - percentile(2) + 4.0).log2() * 2.0).round() / 2.0).exp2();
        let step = span / 8.0;
        Self { floor: (percentile(2) / step).round() * step, span, is_blank: counts.is_empty() }
    }

    /// Whether it was made from no counts at all.
    pub fn is_blank(self) -> bool {
        self.is_blank
    }

    fn position(self, count: f64) -> f32 {
        let above = (count - self.floor).max(0.0);
        (above / (above + self.span)) as f32
    }
}

/// The average of a pixel's samples, before the palette is applied.
#[derive(Clone, Copy, Debug)]
struct Shade {
    position: f32,
    nearness: f32,
    /// The share of its samples that escaped.
    outside: f32,
    /// The hue and brightness of the interior samples, if they have a colour.
    inside: Option<(f32, f32)>,
    draft_level: DraftLevel,
}

impl Shade {
    const UNKNOWN: Self = Self {
        position: 0.0,
        nearness: 0.0,
        outside: 1.0,
        inside: None,
        draft_level: DraftLevel::UNKNOWN,
    };

    /// Averages the samples. `None` if none has been computed.
    fn of(
        samples: &[Sample],
        color_range: ColorRange,
        limit: u32,
        coloring: EscapeColoring,
    ) -> Option<Self> {
        let (mut known, mut escaped, mut near, mut positions) = (0.0, 0.0, 0.0, 0.0);
        for &sample in samples {
            known += f32::from(sample != Sample::Unknown);
            if let Sample::Escaped { dwell, fraction, nearness } = sample
                && dwell <= limit
            {
                escaped += 1.0;
                near += nearness;
                positions += match coloring {
                    EscapeColoring::Smooth => {
                        NEARNESS * nearness
                            + (1.0 - NEARNESS)
                                * color_range.position(f64::from(dwell) + f64::from(fraction))
                    }
                    // Odd bands stand out from even ones, until they are too thin and average away.
                    EscapeColoring::Bands => {
                        0.1 + 0.74 * color_range.position(dwell.into()) + 0.07 * (dwell % 2) as f32
                    }
                };
            }
        }
        let draft_level = match samples.iter().position(|sample| !sample.is_settled(limit)) {
            None => DraftLevel::FINISHED,
            Some(0) => DraftLevel::of_block(8),
            Some(_) => DraftLevel::of_block(1),
        };
        let inside =
            if let Sample::Inside { hue, light } = samples[0] { Some((hue, light)) } else { None };
        let count = f32::max(escaped, 1.0);
        (known > 0.0).then_some(Self {
            position: positions / count,
            nearness: near / count,
            outside: escaped / known,
            inside,
            draft_level,
        })
    }

    fn color(self, ramp: &Ramp) -> Rgb {
        let outside = ramp.at(self.position);
        match self.inside {
            Some((hue, light)) => ramp.vivid(hue).lit(light).mix(outside, self.outside.powi(2)),
            None if self.outside < 1.0 => outside.lit(self.outside.powi(2)),
            None => outside,
        }
    }

    /// How much it stands out, from 0 far outside and deep inside to 1 on the edge.
    fn strength(self) -> f32 {
        (self.position * 1.45).min(1.0) * self.outside
    }
}

/// The shade of every pixel.
pub struct ShadeGrid {
    grid: Grid<Shade>,
    pixel_mode: PixelMode,
}

impl ShadeGrid {
    /// Shades every pixel. One with no sample yet uses the nearest from a coarser pass.
    pub fn of(samples: &SampleGrid, color_range: ColorRange, limit: u32) -> Self {
        let shade_at = |x: usize, y: usize| {
            let borrowed = |side: usize| {
                let shade = Shade::of(
                    samples.of_pixel(x / side * side, y / side * side),
                    color_range,
                    limit,
                    samples.sample_key.coloring,
                )?;
                Some(if side == 1 {
                    shade
                } else {
                    Shade {
                        draft_level: shade.draft_level.max(DraftLevel::of_block(side)),
                        ..shade
                    }
                })
            };
            [1, 2, 4].into_iter().find_map(borrowed).unwrap_or(Shade::UNKNOWN)
        };
        Self {
            grid: Grid::from_par_fn(samples.width(), samples.height(), shade_at),
            pixel_mode: samples.sample_key.frame.pixel_mode,
        }
    }

    pub fn raster(&self, ramp: &Ramp) -> Raster {
        let pixels = Grid::from_par_fn(self.grid.width(), self.grid.height(), |x, y| {
            let shade = self.grid[(x, y)];
            let ink = match self.pixel_mode {
                PixelMode::Solid => (shade.strength().powi(2) * 255.0) as u8,
                PixelMode::Dots => u8::from(self.is_dot(x, y)) * u8::MAX,
            };
            Pixel { color: shade.color(ramp), ink, draft_level: shade.draft_level }
        });
        Raster { pixels, texture: Texture::Field, backdrop: ramp.backdrop() }
    }

    /// The autopilot's target. It prefers boundary pixels with some open space and no interior
    /// nearby: iteration counts are unbounded next to the interior, and dense boundary looks
    /// uniform.
    pub fn target(&self) -> Option<Point> {
        autopilot::zoom_target(&Grid::from_par_fn(self.grid.width(), self.grid.height(), |x, y| {
            let shade = self.grid[(x, y)];
            if shade.outside == 0.0 || shade.nearness < ON_THE_EDGE {
                return 0.0;
            }
            let (mut edge, mut outside, mut all) = (0.0, 0.0, 0.0);
            for other in self.grid.around(x, y, 3) {
                (edge, outside, all) = (
                    edge + f32::from(other.nearness >= ON_THE_EDGE),
                    outside + other.outside,
                    all + 1.0,
                );
            }
            let (edge, lateness) = (edge / all, (shade.position - 0.67).max(0.0));
            shade.nearness.powi(3) * edge * (1.25 - edge) * (outside / all).powi(8)
                / (1.0 + 150.0 * lateness * lateness)
        }))
    }

    /// Whether a pixel gets a dot. Dots trace the boundary of the set, or only its ridges where the
    /// boundary fills the area.
    fn is_dot(&self, x: usize, y: usize) -> bool {
        let shade = self.grid[(x, y)];
        if shade.outside < 0.5 || shade.nearness < ON_THE_EDGE {
            return false;
        }
        let outside = self.grid.around(x, y, 3).filter(|other| other.outside > 0.0);
        let (sum, count) =
            outside.fold((0.0, 0.0), |(sum, count), other| (sum + other.position, count + 1.0));
        shade.position >= sum / count - 0.012
    }
}
