//! Draws an attractor as the density of its orbit, and the ensemble of neighbours over it.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use nalgebra::Matrix3;
use rayon::prelude::*;

use super::{Attractor, AttractorColoring, AttractorDisplay, DynamicalSystem};
use crate::base::Cancelled;
use crate::base::text::significant;
use crate::fractal::dynamics::attractor::{State, distance};
use crate::fractal::dynamics::probe::{LongRun, is_bounded};
use crate::fractal::hits::{Histogram, Hits, in_batches};
use crate::fractal::ifs::Affine;
use crate::fractal::random;
use crate::picture::{Brush, Frame, Grid, PixelMode, Point, Point3, Projector, Ramp, Raster, Rgb};
use crate::render::density::{self, PointSource};
use crate::scene::{Job, RenderObserver, Rendering};

/// The first steps belong to one orbit. If a flow has no more than these, they are joined into a line.
pub const JOINED_STEPS: u64 = 200_000;
/// Later ones come in batches, each from this many orbits that run side by side in vectors.
const BATCH: u64 = 1 << 18;
const WALKERS: usize = 32;
const SPEED_CLASSES: usize = 16;
const ENSEMBLE_SIZE: usize = 2000;
/// The ensemble starts within this fraction of the attractor's size.
const ENSEMBLE_RADIUS: f64 = 1e-3;
/// Up to this many points of a map are drawn as dots that can be seen one by one.
const FEW_POINTS: u64 = 200;

/// The way from a state to pixel coordinates.
#[derive(Clone, Copy)]
enum ToPixels {
    Plane(Affine),
    Space(Affine<3>, Projector),
}

impl ToPixels {
    fn of(scene: &Attractor, frame: Frame) -> Self {
        if !scene.is_flow() {
            return Self::Plane(Affine::to_pixels(&scene.placed(frame), frame));
        }
        let bounds = scene.probe().bounds;
        let camera = scene.viewpoint.camera;
        // The equations have z up, and the camera y.
        let linear = camera.turn()
            * Matrix3::new(1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, -1.0, 0.0)
            * (2.5 / bounds.size().norm());
        Self::Space(Affine { linear, offset: -linear * bounds.center() }, camera.projector(frame))
    }

    /// It is not a number for a point behind the camera.
    #[inline]
    fn position(&self, [x, y, z]: State) -> Point {
        match self {
            Self::Plane(map) => map.image(Point::new(x, y)),
            Self::Space(Affine { linear, offset }, projector) => {
                let along = |row: usize| {
                    linear[(row, 0)] * x + linear[(row, 1)] * y + linear[(row, 2)] * z + offset[row]
                };
                let point = Point3::new(along(0), along(1), along(2));
                if point.z < projector.front() {
                    projector.position(point)
                } else {
                    Point::new(f64::NAN, f64::NAN)
                }
            }
        }
    }
}

/// Counts the orbit's points.
struct OrbitCounter<'a> {
    scene: &'a Attractor,
    to_pixels: ToPixels,
    is_joined: bool,
    /// The step length of class 0, and the classes for each unit of length. `None` unless they are shown.
    speeds: Option<(f64, f64)>,
}

impl OrbitCounter<'_> {
    #[inline]
    fn class(&self, from: State, to: State) -> u8 {
        self.speeds.map_or(0, |(least, scale)| {
            (((distance(from, to) - least) * scale) as usize).min(SPEED_CLASSES - 1) as u8
        })
    }

    fn count(&self, points: Range<u64>, hits: &mut Grid<Hits>) {
        self.count_first(
            points.start.min(JOINED_STEPS) as usize..points.end.min(JOINED_STEPS) as usize,
            hits,
        );
        if !matches!(self.scene.probe().long_run, LongRun::Escapes(_)) {
            let later =
                points.start.saturating_sub(JOINED_STEPS)..points.end.saturating_sub(JOINED_STEPS);
            in_batches(later, BATCH, hits, |batch, counted, histogram| {
                dispatch!(Level::new(), _ => self.count_batch(batch, &counted, histogram));
            });
        }
    }

    fn count_first(&self, counted: Range<usize>, hits: &mut Grid<Hits>) {
        let size = Point::new(hits.width() as f64, hits.height() as f64);
        let mut histogram = Histogram::of_pixels(hits);
        let mut last = self.scene.probe().first;
        for (at, state) in
            self.scene.orbit().take(if counted.is_empty() { 0 } else { counted.end }).enumerate()
        {
            if at >= counted.start {
                let class = self.class(last, state);
                let from = self.to_pixels.position(last);
                let to = self.to_pixels.position(state);
                let is_in_view = from.sup(&to).min() >= 0.0
                    && (size - from.inf(&to)).min() > 0.0
                    && (to - from).norm().is_finite();
                let parts = if self.is_joined && is_in_view {
                    (2.0 * (to - from).norm().min(size.sum())) as u32 + 1
                } else {
                    1
                };
                (0..parts).for_each(|part| {
                    histogram.add_point(
                        if part == 0 {
                            to
                        } else {
                            to.lerp(&from, f64::from(part) / f64::from(parts))
                        },
                        class,
                    );
                });
            }
            last = state;
        }
    }

    #[expect(clippy::inline_always, reason = "it must be compiled within the dispatch")]
    #[inline(always)]
    fn count_batch(&self, batch: u64, counted: &Range<usize>, mut histogram: Histogram<'_, '_>) {
        let dynamics = self.scene.dynamics;
        let samples = &self.scene.probe().samples;
        // Each walker starts a little off the attractor, and has forgotten that when it is first counted.
        let mut noise = random::gaussians(self.scene.seed, &[batch]);
        let mut walkers: [[f64; WALKERS]; 3] = std::array::from_fn(|axis| {
            std::array::from_fn(|walker| {
                let sample = samples[(batch as usize * WALKERS + walker) % samples.len()];
                sample[axis] * (1.0 + 1e-4 * noise.next().unwrap_or_default())
            })
        });
        for _ in 0..if self.scene.is_flow() { 2000 } else { 100 } {
            dynamics.step_all(&mut walkers);
        }
        for first in (0..counted.end).step_by(WALKERS) {
            let before = walkers;
            dynamics.step_all(&mut walkers);
            for at in counted.start.saturating_sub(first)..(counted.end - first).min(WALKERS) {
                let state = |[x, y, z]: &[[f64; WALKERS]; 3]| [x[at], y[at], z[at]];
                let to = state(&walkers);
                histogram.add_point(self.to_pixels.position(to), self.class(state(&before), to));
            }
        }
    }
}

fn accumulate<R>(
    scene: &Attractor,
    job: &mut Job<'_>,
    on_draft: impl Fn(&Grid<Hits>, &dyn RenderObserver),
    on_finish: impl FnOnce(&Grid<Hits>) -> R,
) -> Result<R, Cancelled> {
    let frame = job.frame;
    let total = scene.point_count(job.frame);
    let [shortest, longest] = scene.probe().step_lengths;
    let counter = OrbitCounter {
        scene,
        to_pixels: ToPixels::of(scene, frame),
        is_joined: scene.is_flow() && total <= JOINED_STEPS,
        speeds: (scene.coloring == AttractorColoring::Speed)
            .then(|| (shortest, SPEED_CLASSES as f64 / (longest - shortest).max(1e-12))),
    };
    let key = (
        Attractor { points: 0.into(), show: AttractorDisplay::Orbit, step: 0, ..scene.clone() },
        counter.is_joined,
    );
    let count = |points: Range<u64>, hits: &mut Grid<Hits>| {
        counter.count(points, hits);
        Ok(())
    };
    PointSource { key, total, batch: density::default_batch(frame), count }
        .accumulate(job, on_draft, on_finish)
}

/// The pixels that the orbit hits.
pub fn hits(scene: &Attractor, job: &mut Job<'_>) -> Result<Grid<bool>, Cancelled> {
    accumulate(scene, job, |_, _| {}, |hits| hits.map(|pixel| pixel.count > 0))
}

pub fn picture(scene: &Attractor, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, Cancelled> {
    let frame = job.frame;
    let to_pixels = ToPixels::of(scene, job.frame);
    let ensemble =
        (scene.show == AttractorDisplay::Ensemble).then(|| ensemble(scene, job)).transpose()?;
    let marks = marks(scene, frame);
    let classes =
        (scene.coloring == AttractorColoring::Speed && ensemble.is_none()).then_some(SPEED_CLASSES);
    let unit = (frame.shorter_side() / 150.0).max(if frame.pixel_mode == PixelMode::Dots {
        1.0
    } else {
        0.5
    });
    let draw = |raster: &mut Raster, states: &[State], radius: f64, color: Rgb| {
        let mut brush = Brush::new(frame);
        for position in states
            .iter()
            .map(|&state| to_pixels.position(state))
            .filter(|position| position.amax() < 1e6 && !position.x.is_nan())
        {
            brush.dot(position, radius);
        }
        brush.paint(raster, color);
    };
    let rendering = |hits: &Grid<Hits>| {
        let mut raster = density::raster(hits, classes, ramp, frame);
        let mut stats = density::stats(hits, scene.point_count(frame));
        if let Some(ensemble) = &ensemble {
            let faint = ramp.backdrop().mix(ramp.glow(0.0), 0.75);
            raster.pixels.cells_mut().iter_mut().for_each(|pixel| pixel.color = faint);
            let spread = spread(ensemble);
            let is_tight = spread < 0.01 * scene.probe().bounds.size().norm();
            draw(
                &mut raster,
                ensemble,
                if is_tight { 2.0 * unit } else { (0.35 * unit).max(0.6) },
                ramp.vivid(0.6),
            );
            stats.remark = Some(format!("spread {}", significant(spread, 3)));
        } else if let Some((head, rest)) = marks.split_last() {
            draw(&mut raster, rest, unit, ramp.vivid(0.6));
            draw(&mut raster, &[*head], 2.0 * unit, ramp.backdrop().contrasting());
        }
        if scene.probe().long_run != LongRun::Chaotic {
            stats.remark = None;
        }
        Rendering { drawing: raster.into(), stats }
    };
    accumulate(scene, job, |hits, observer| observer.draft(rendering(hits)), rendering)
}

/// The states that get a dot: those of a short orbit or of a cycle, and last the orbit's head.
fn marks(scene: &Attractor, frame: Frame) -> Vec<State> {
    let probe = scene.probe();
    let points = scene.point_count(frame) as usize;
    match probe.long_run {
        _ if scene.is_flow() && scene.points.is_some() && points <= JOINED_STEPS as usize => {
            scene.orbit().take(points).last().into_iter().collect()
        }
        _ if !scene.is_flow() && points <= FEW_POINTS as usize => {
            scene.orbit().take(points).collect()
        }
        LongRun::FixedPoint => probe.samples.last().copied().into_iter().collect(),
        LongRun::Cycle(period) => scene.dynamics.orbit(probe.samples[0]).take(period).collect(),
        LongRun::Escapes(_) if !scene.is_flow() => {
            scene.orbit().take(FEW_POINTS as usize).collect()
        }
        _ => Vec::new(),
    }
}

/// Near neighbours of the orbit's first point, after the scene's steps. A later step continues from the
/// last picture's.
fn ensemble(scene: &Attractor, job: &mut Job<'_>) -> Result<Vec<State>, Cancelled> {
    let key = (scene.dynamics, scene.seed);
    job.cached(|cached: &mut Option<Ensemble>, job| {
        let earlier =
            cached.take().filter(|ensemble| ensemble.key == key && ensemble.step <= scene.step);
        let (step, mut states) = earlier
            .map_or_else(|| (0, neighbours(scene)), |ensemble| (ensemble.step, ensemble.states));
        states.par_chunks_mut(16).try_for_each(|states| {
            for _ in step..scene.step {
                for state in &mut *states {
                    *state = scene.dynamics.step(*state);
                }
            }
            job.cancel.check()
        })?;
        Ok(cached.insert(Ensemble { key, step: scene.step, states }).states.clone())
    })
}

fn neighbours(scene: &Attractor) -> Vec<State> {
    let probe = scene.probe();
    let radius = ENSEMBLE_RADIUS * probe.bounds.size().norm() / 2.0;
    let mut noise = random::gaussians(scene.seed, &[]);
    let axes = if scene.is_flow() { 3 } else { 2 };
    let mut along = |axis: usize| {
        probe.first[axis]
            + if axis < axes { radius * noise.next().unwrap_or_default() } else { 0.0 }
    };
    (0..ENSEMBLE_SIZE).map(|_| std::array::from_fn(&mut along)).collect()
}

/// An ensemble as it was last drawn.
struct Ensemble {
    key: (DynamicalSystem, u64),
    step: u64,
    states: Vec<State>,
}

/// The root mean square of the distances from the mean, among the states that have not escaped.
fn spread(states: &[State]) -> f64 {
    let points: Vec<Point3> = states.iter().copied().filter(is_bounded).map(Point3::from).collect();
    let (count, sum) = (points.len().max(1) as f64, points.iter().sum::<Point3>());
    (points.iter().map(|point| (point - sum / count).norm_squared()).sum::<f64>() / count).sqrt()
}
