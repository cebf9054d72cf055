//! Plots a Julia set by inverse iteration. Each point is coloured by its depth in the preimage
//! tree.

use std::ops::Range;

use super::Polynomial;
use crate::base::Cancelled;
use crate::fractal::escape::inverse::{PreimageWalk, Preimages};
use crate::fractal::escape::{PlaneSampler, complex};
use crate::picture::{Drawing, ExactPoint, Grid, Pixel, Point, Ramp, Raster, coverage};
use crate::render::density::PointSource;
use crate::render::escape::{self, EscapeTime, overlay};
use crate::scene::{Job, RenderError, RenderStats, Rendering};

/// A millisecond or two of work.
const BATCH_POINTS: u64 = 1 << 13;

/// The number of hits on a pixel, and the depth of the first.
#[derive(Clone, Copy, Default)]
struct PreimageHits {
    count: i32,
    level: u32,
}

/// Its statistics have these details once the tree has no more points.
pub struct Exhausted;

struct PreimageTally {
    hits: Grid<PreimageHits>,
    walk: PreimageWalk,
    points: u64,
}

fn walk<R>(
    scene: &Polynomial,
    c: &ExactPoint,
    job: &mut Job<'_>,
    on_finish: impl FnOnce(&PreimageTally) -> R,
) -> Result<R, Cancelled> {
    let frame = job.frame;
    let view = &scene.plane.view;
    let center = complex(view.center.to_point());
    let pitch = view.pitch(frame).to_f64();
    let tree = Preimages { power: scene.power as u32, c: complex(c.to_point()), center, pitch };
    let count = |points: Range<u64>, tally: &mut PreimageTally| {
        for (z, level) in tally.walk.by_ref().take(points.count()) {
            tally.points += 1;
            let offset = (z - center) / pitch;
            let position = view.position(Point::new(offset.re, offset.im), frame).map(f64::floor);
            if tally.hits.get(position.x as isize, position.y as isize).is_some() {
                let pixel = &mut tally.hits[(position.x as usize, position.y as usize)];
                pixel.level = if pixel.count == 0 { level } else { pixel.level };
                pixel.count += 1;
            }
        }
        Ok(())
    };
    let empty = || PreimageTally {
        hits: Grid::filled(frame.width, frame.height, PreimageHits::default()),
        walk: tree.walk(),
        points: 0,
    };
    let source = PointSource {
        key: (tree, view.clone()),
        total: scene.point_count(frame),
        batch: BATCH_POINTS,
        count,
    };
    source.accumulate_into(empty, job, |_, _| {}, on_finish)
}

pub fn counts(
    scene: &Polynomial,
    c: &ExactPoint,
    job: &mut Job<'_>,
) -> Result<Grid<i32>, Cancelled> {
    walk(scene, c, job, |tally| tally.hits.map(|pixel| pixel.count))
}

pub fn picture(
    scene: &Polynomial,
    c: &ExactPoint,
    ramp: &Ramp,
    job: &mut Job<'_>,
) -> Result<Rendering, RenderError> {
    let color = |level: u32| ramp.vivid((level as f32 / 8.0).max(1.0).log2().min(2.5) / 2.5);
    let pixel = |hits: &PreimageHits| {
        if hits.count > 0 { Pixel::inked(color(hits.level)) } else { Pixel::BLANK }
    };
    let (pixels, points) = walk(scene, c, job, |tally| (tally.hits.map(pixel), tally.points))?;
    let mut raster = Raster::figure(coverage::thickened(pixels, job.frame), ramp.backdrop());
    let system = scene.system(job.frame, scene.bailout());
    let sampler = PlaneSampler::new(scene.plane.region(job.frame, system), None);
    overlay::draw_orbit(scene, &sampler, ramp, job.frame, &mut raster);
    let drawing = Drawing::Raster(raster, escape::inset(scene, ramp, job.frame, job.cancel)?);
    let stats = RenderStats::default();
    let is_exhausted = points < scene.point_count(job.frame);
    Ok(Rendering {
        drawing,
        stats: if is_exhausted { stats.with_details(Exhausted) } else { stats },
    })
}
