//! Turns orbits into samples.

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::coloring::{LEVEL_LIGHT, Sample, UnitFraction, nearness};
use super::indexed::Indexer;
use super::sample_key::SampleKey;
use super::{Coloring, Interior};
use crate::base::{Cancel, Cancelled, quick_log2};
use crate::fractal::escape::{
    EscapedOrbit, OrbitResult, OrbitTally, OrbitWorkspace, PlaneSampler, Statistic, Tracking,
};
use crate::picture::{Point, View};

/// The iterations allowed for finding an interior pixel's cycle.
const CYCLE_ITERATIONS: u32 = 1 << 12;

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
        let indexer = match &sample_key.coloring {
            Coloring::Indexed(rules, bailout) => {
                Some(Indexer::new(rules, *bailout, &sample_key.system, limit))
            }
            _ => None,
        };
        let light = sample_key
            .light
            .map(f64::to_radians)
            .map(|angle| Point::new(angle.cos(), -angle.sin()));
        let pitch = view.pitch(sample_key.frame).to_f64();
        let axes = view.orientation.axes() * sample_key.nearness_unit;
        Self { sample_key, sampler, limit, indexer, pitch, axes, light }
    }

    /// The steps that an orbit gets.
    pub fn steps(&self) -> u32 {
        self.indexer.map_or(self.limit, Indexer::steps)
    }

    pub fn workspace(&self) -> OrbitWorkspace<'a> {
        let statistic = match self.sample_key.coloring {
            Coloring::Stripes => Some(Statistic::Stripes),
            Coloring::Trap(shape) => Some(Statistic::Trap(shape)),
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
        let is_plain = matches!(self.sample_key.coloring, Coloring::Smooth | Coloring::Folded)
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
            level: UnitFraction::ZERO,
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
            *level = UnitFraction::new(match &self.sample_key.coloring {
                Coloring::Stripes => 0.5 + 0.5 * gathered(),
                Coloring::Trap(_) => gathered(),
                Coloring::Decomposition => f64::from(u8::from(escape.z.im > 0.0)),
                Coloring::Roots(roots) => roots.hue(escape.z),
                Coloring::Exponent => {
                    // An orbit that overflowed is as chaotic as can be.
                    let exponent =
                        if escape.dwell < self.limit { f64::INFINITY } else { escape.z.re };
                    *nearness = (-4.0 * exponent.abs()).exp().max(0.0) as f32;
                    exponent_position(exponent)
                }
                Coloring::Smooth | Coloring::Folded | Coloring::Bands | Coloring::Indexed(..) => {
                    0.0
                }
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

/// Order takes the ramp from its bright middle on, and chaos its dark beginning.
fn exponent_position(exponent: f64) -> f64 {
    if exponent < 0.0 { 1.0 - 0.46 * (1.2 * exponent).exp() } else { 0.3 * (-3.5 * exponent).exp() }
}
