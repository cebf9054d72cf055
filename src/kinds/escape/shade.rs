//! Turns samples into colours.
//!
//! A palette that repeats turns to noise when a pixel is as large as a spiral. So each sample gets
//! a position on one ramp that never repeats, from its nearness to the set and its smooth count,
//! and a pixel averages the positions, not the colours.

use super::samples::{Sample, SampleGrid};
use super::{EscapeColoring, autopilot};
use crate::picture::{
    DraftLevel, Frame, Grid, Pixel, PixelMode, Point, Ramp, Raster, Rgb, Texture,
};

/// The share of a position that comes from nearness. The rest comes from the count.
const NEARNESS: f32 = 0.45;
/// At this nearness or more, the boundary of the set passes through the pixel.
const ON_THE_EDGE: f32 = 0.66;

/// The autopilot looks at about this many rows.
const TARGET_ROWS: usize = 72;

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

    /// Whether the two differ by one step of their rounding at most.
    pub fn resembles(self, other: Self) -> bool {
        (self.span / other.span).log2().abs() < 0.6
            && (self.floor - other.floor).abs() < self.span.max(other.span) / 6.0
            && self.is_blank == other.is_blank
    }

    fn position(self, count: f64) -> f32 {
        let above = (count - self.floor).max(0.0);
        (above / (above + self.span)) as f32
    }
}

/// The average of a pixel's samples, before the palette is applied. It is small, since a large
/// picture keeps one for each pixel.
#[derive(Clone, Copy, Debug)]
pub struct Shade {
    position: Fraction,
    nearness: u8,
    /// How many of its samples have been computed, and how many of those escaped.
    known: u8,
    escaped: u8,
    /// The hue and brightness of the interior samples. A brightness of 0 means no colour.
    inside: [u8; 2],
    pub draft_level: DraftLevel,
}

/// A number from 0 to 1, in 16 bits.
#[derive(Clone, Copy, Debug)]
struct Fraction(u16);

impl Fraction {
    fn new(value: f32) -> Self {
        Self((value * f32::from(u16::MAX) + 0.5) as u16)
    }

    fn get(self) -> f32 {
        f32::from(self.0) / f32::from(u16::MAX)
    }
}

fn to_byte(fraction: f32) -> u8 {
    (fraction * 255.0 + 0.5) as u8
}

impl Shade {
    pub const UNKNOWN: Self = Self {
        position: Fraction(0),
        nearness: 0,
        known: 1,
        escaped: 1,
        inside: [0; 2],
        draft_level: DraftLevel::UNKNOWN,
    };

    /// Averages the samples. `None` if none has been computed.
    pub fn of(
        samples: &[Sample],
        color_range: ColorRange,
        limit: u32,
        coloring: EscapeColoring,
    ) -> Option<Self> {
        let (mut known, mut escaped, mut near, mut positions) = (0, 0, 0.0, 0.0);
        for &sample in samples {
            known += u8::from(sample != Sample::Unknown);
            if let Sample::Escaped { dwell, fraction, nearness } = sample
                && dwell <= limit
            {
                escaped += 1;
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
        let inside = match samples[0] {
            Sample::Inside { hue, light } => [hue, light].map(to_byte),
            _ => [0; 2],
        };
        let count = f32::from(escaped.max(1));
        (known > 0).then(|| Self {
            position: Fraction::new(positions / count),
            nearness: to_byte(near / count),
            known,
            escaped,
            inside,
            draft_level,
        })
    }

    /// The same shade, standing in for a square of pixels with this side.
    pub fn spread(self, side: usize) -> Self {
        let least = if side == 1 { DraftLevel::FINISHED } else { DraftLevel::of_block(side) };
        Self { draft_level: self.draft_level.max(least), ..self }
    }

    fn position(self) -> f32 {
        self.position.get()
    }

    fn nearness(self) -> f32 {
        f32::from(self.nearness) / 255.0
    }

    /// The share of its samples that escaped.
    fn outside(self) -> f32 {
        f32::from(self.escaped) / f32::from(self.known)
    }

    fn color(self, ramp: &Ramp) -> Rgb {
        let outside = ramp.at(self.position());
        match self.inside.map(|level| f32::from(level) / 255.0) {
            [_, 0.0] if self.escaped == self.known => outside,
            [_, 0.0] if self.escaped == 0 => Rgb::BLACK,
            [_, 0.0] => outside.lit(self.outside().powi(2)),
            [hue, light] => ramp.vivid(hue).lit(light).mix(outside, self.outside().powi(2)),
        }
    }

    /// Its pixel. The ink is how much it stands out: 0 far outside and deep inside, 1 on the edge.
    pub fn pixel(self, ramp: &Ramp) -> Pixel {
        let strength = (self.position() * 1.45).min(1.0) * self.outside();
        let ink = (strength.powi(2) * 255.0) as u8;
        Pixel { color: self.color(ramp), ink, draft_level: self.draft_level }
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
                let own = samples.of_pixel(x / side * side, y / side * side);
                Some(Shade::of(own, color_range, limit, samples.sample_key.coloring)?.spread(side))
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
            let pixel = self.grid[(x, y)].pixel(ramp);
            match self.pixel_mode {
                PixelMode::Solid => pixel,
                PixelMode::Dots => Pixel { ink: u8::from(self.is_dot(x, y)) * u8::MAX, ..pixel },
            }
        });
        Raster { pixels, texture: Texture::Field, backdrop: ramp.backdrop() }
    }

    pub fn target(&self, frame: Frame) -> Option<Point> {
        target(&self.grid, frame)
    }

    /// Whether a pixel gets a dot. Dots trace the boundary of the set, or only its ridges where the
    /// boundary fills the area.
    fn is_dot(&self, x: usize, y: usize) -> bool {
        let shade = self.grid[(x, y)];
        if shade.outside() < 0.5 || shade.nearness() < ON_THE_EDGE {
            return false;
        }
        let outside = self.grid.around(x, y, 3).filter(|other| other.outside() > 0.0);
        let (sum, count) =
            outside.fold((0.0, 0.0), |(sum, count), other| (sum + other.position(), count + 1.0));
        shade.position() >= sum / count - 0.012
    }
}

/// The autopilot's target, in the units of `RenderStats::target`. It prefers boundary pixels with
/// some open space and no interior nearby: iteration counts are unbounded next to the interior, and
/// dense boundary looks uniform.
pub fn target(shades: &Grid<Shade>, frame: Frame) -> Option<Point> {
    // In a picture of real pixels, each block is judged by its pixel nearest to the set.
    let shorter = frame.height.min(frame.width);
    let side = if frame.has_smooth_lines() { (shorter / TARGET_ROWS).max(1) } else { 1 };
    let blocks = Grid::from_par_fn(frame.width / side, frame.height / side, |x, y| {
        *shades.block(x, y, side).max_by_key(|shade| shade.nearness).unwrap_or(&Shade::UNKNOWN)
    });
    let scores = Grid::from_par_fn(blocks.width(), blocks.height(), |x, y| {
        let shade = blocks[(x, y)];
        if shade.escaped == 0 || shade.nearness() < ON_THE_EDGE {
            return 0.0;
        }
        let (mut edge, mut outside, mut all) = (0.0, 0.0, 0.0);
        for other in blocks.around(x, y, 3) {
            edge += f32::from(other.nearness() >= ON_THE_EDGE);
            (outside, all) = (outside + other.outside(), all + 1.0);
        }
        let (edge, lateness) = (edge / all, (shade.position() - 0.67).max(0.0));
        shade.nearness().powi(3) * edge * (1.25 - edge) * (outside / all).powi(8)
            / (1.0 + 150.0 * lateness * lateness)
    });
    let pixels = autopilot::zoom_target(&scores)? * side as f64;
    Some(pixels.component_div(&frame.middle()))
}
