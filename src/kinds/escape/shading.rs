//! What is kept of each orbit, and where that puts it on the palette.
//!
//! A palette that repeats turns to noise when a pixel is as large as a spiral. So each sample gets
//! a position on one ramp that never repeats, from its nearness to the set and its smooth count,
//! and a pixel averages the positions, not the colours.

use std::f64::consts::PI;

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::indexed::{IndexRules, Indexer};
use super::samples::SampleKey;
use crate::base::{Cancel, Cancelled, quick_log2};
use crate::fractal::escape::code::Roots;
use crate::fractal::escape::{
    EscapedOrbit, Inside, OrbitResult, OrbitTally, OrbitWorkspace, PlaneSampler, Statistic,
    Tracking, TrapShape,
};
use crate::picture::{Point, View};

/// The share of a position that comes from nearness. The rest comes from the count.
const NEARNESS: f32 = 0.45;
/// The iterations allowed for finding an interior pixel's cycle.
const CYCLE_ITERATIONS: u32 = 1 << 12;
/// The light on level ground.
pub const LEVEL_LIGHT: u8 = 128;

#[derive(Clone, Debug, PartialEq)]
pub enum Shading {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interior {
    Black,
    Period,
    Basin,
}

/// A number from 0 to 1, in 16 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnitShare(u16);

impl UnitShare {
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
        /// The value of the shading's own pattern.
        level: UnitShare,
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
    fn inside(Inside { cycle, arrival }: Inside, interior: Interior) -> Self {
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
        // shading comparable between sets.
        let usual = 1.0 - 4.0 / cycle.multiplier.norm().max(1e-9).ln();
        let pull = arrival.map_or(1.0 - cycle.multiplier.norm_sqr(), |steps| {
            1.0 / (1.0 + ((steps / cycle.period) as f64 / usual).powi(2) * 0.3)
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

impl Shading {
    /// Whether it shows the dwell at the scene's own bailout. The others need a large one.
    pub fn shows_dwell(&self) -> bool {
        matches!(self, Self::Bands | Self::Indexed(..))
    }

    /// Whether its colours change gradually away from the set, so that one sample is enough there.
    pub fn is_continuous(&self) -> bool {
        !matches!(self, Self::Bands | Self::Decomposition | Self::Indexed(..))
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

/// Turns the orbits of one picture into samples.
pub struct OrbitReader<'a> {
    sample_key: &'a SampleKey,
    sampler: &'a PlaneSampler,
    limit: u32,
    indexer: Option<Indexer<'a>>,
    pitch: f64,
    axes: Matrix2<f64>,
    /// The direction of the light, right and down.
    light: Option<Point>,
}

impl<'a> OrbitReader<'a> {
    pub fn new(
        sample_key: &'a SampleKey,
        view: &View,
        sampler: &'a PlaneSampler,
        limit: u32,
    ) -> Self {
        let indexer = match &sample_key.shading {
            Shading::Indexed(rules, bailout) => {
                Some(Indexer::new(rules, *bailout, &sample_key.system, limit))
            }
            _ => None,
        };
        let light = sample_key
            .light
            .map(f64::to_radians)
            .map(|angle| Point::new(angle.cos(), -angle.sin()));
        let (pitch, axes) = (
            view.pitch(sample_key.frame).to_f64(),
            view.orientation.axes() * sample_key.nearness_unit,
        );
        Self { sample_key, sampler, limit, indexer, pitch, axes, light }
    }

    /// The steps that an orbit gets.
    pub fn steps(&self) -> u32 {
        self.indexer.map_or(self.limit, Indexer::steps)
    }

    pub fn workspace(&self) -> OrbitWorkspace<'a> {
        let statistic = match self.sample_key.shading {
            Shading::Stripes => Some(Statistic::Stripes),
            Shading::Trap(shape) => Some(Statistic::Trap(shape)),
            _ => self.indexer.and_then(|indexer| indexer.statistic(self.pitch)),
        };
        let is_flat = self.indexer.is_some() && self.light.is_none();
        self.sampler
            .workspace(if is_flat { Tracking::Dwell } else { Tracking::Distance }, statistic)
    }

    /// The samples of the points that `workspace` traced last. `is_center` is given a point's place
    /// among them.
    pub fn samples(
        &self,
        workspace: &OrbitWorkspace<'_>,
        is_center: impl Fn(usize) -> bool,
        cancel: &Cancel,
    ) -> Result<Vec<Sample>, Cancelled> {
        let results = workspace.results();
        let mut samples = vec![Sample::Unknown; results.len()];
        let is_plain = matches!(self.sample_key.shading, Shading::Smooth | Shading::Folded)
            && self.light.is_none();
        for (at, (sample, result)) in samples.iter_mut().zip(results).enumerate() {
            match result {
                // Nearly every sample of the default look is one of these.
                OrbitResult::Escaped(escape) if is_plain => *sample = self.plain(*escape),
                _ => {
                    // The search for a cycle takes long.
                    cancel.check()?;
                    *sample = self.sample(workspace.orbit(at), is_center(at));
                }
            }
        }
        Ok(samples)
    }

    /// A pixel's centre colours the inside for all of its samples, so only it looks for a cycle.
    fn sample(
        &self,
        (offset, result, tally): (Complex64, OrbitResult, Option<&OrbitTally>),
        is_center: bool,
    ) -> Sample {
        let interior = self.sample_key.interior;
        match (self.indexer, result) {
            (Some(indexer), _) => Sample::Indexed {
                index: indexer.index(result.escape(), tally),
                limit: self.limit,
                light: result.escape().map_or(LEVEL_LIGHT, |escape| self.light(escape)),
            },
            (None, OrbitResult::Escaped(escape)) => self.escaped(escape, tally),
            (None, _) => {
                let bounded = Sample::Bounded(if result == OrbitResult::Trapped {
                    u32::MAX
                } else {
                    self.limit
                });
                let is_colored = is_center && interior != Interior::Black;
                let inside =
                    is_colored.then(|| self.sampler.inside(offset, CYCLE_ITERATIONS)).flatten();
                inside.map_or(bounded, |inside| Sample::inside(inside, interior))
            }
        }
    }

    /// A sample with no pattern and no relief.
    #[expect(clippy::inline_always, reason = "the logarithms of successive samples must overlap")]
    #[inline(always)]
    fn plain(&self, escape: EscapedOrbit) -> Sample {
        Sample::Escaped {
            dwell: escape.dwell,
            fraction: escape.past_dwell(quick_log2) as f32,
            nearness: nearness(escape.distance(self.axes, quick_log2) as f32),
            level: UnitShare::ZERO,
            light: LEVEL_LIGHT,
        }
    }

    fn escaped(&self, escape: EscapedOrbit, tally: Option<&OrbitTally>) -> Sample {
        let gathered = || {
            tally
                .map_or(0.0, |tally| tally.level(escape.fraction(self.sample_key.system.bailout())))
        };
        let mut sample = self.plain(escape);
        if let Sample::Escaped { nearness, level, light, .. } = &mut sample {
            *light = self.light(escape);
            *level = UnitShare::new(match &self.sample_key.shading {
                Shading::Stripes => 0.5 + 0.5 * gathered(),
                Shading::Trap(_) => gathered(),
                Shading::Decomposition => f64::from(u8::from(escape.z.im > 0.0)),
                Shading::Roots(roots) => roots.hue(escape.z),
                Shading::Exponent => {
                    // An orbit that overflowed is as chaotic as can be.
                    let exponent =
                        if escape.dwell < self.limit { f64::INFINITY } else { escape.z.re };
                    *nearness = (-4.0 * exponent.abs()).exp().max(0.0) as f32;
                    exponent_position(exponent)
                }
                Shading::Smooth | Shading::Folded | Shading::Bands | Shading::Indexed(..) => 0.0,
            } as f32);
        }
        sample
    }

    /// The ground falls away from the set, so it is bright where that is towards the light.
    #[inline]
    fn light(&self, escape: EscapedOrbit) -> u8 {
        let facing = self.light.map(|light| escape.outward(self.axes).normalize().dot(&light));
        facing
            .filter(|facing| facing.is_finite())
            .map_or(LEVEL_LIGHT, |facing| (128.5 + 127.0 * facing) as u8)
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

/// Order takes the ramp from its bright middle on, and chaos its dark beginning.
fn exponent_position(exponent: f64) -> f64 {
    if exponent < 0.0 { 1.0 - 0.46 * (1.2 * exponent).exp() } else { 0.3 * (-3.5 * exponent).exp() }
}
