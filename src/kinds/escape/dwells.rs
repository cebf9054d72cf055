//! The raw escape count (dwell) of every pixel. Each is computed, and none is interpolated.

use rayon::prelude::*;

use super::EscapeKind;
use super::cache::{EscapeCache, report_orbit};
use crate::base::Progress;
use crate::fractal::escape::{BATCH, OrbitResult, Tracking, complex};
use crate::picture::{Frame, Grid, Point};
use crate::scene::{Job, RenderError};

/// The dwell at the centre of every pixel, or −1.
pub fn grid(scene: &dyn EscapeKind, job: &Job<'_>) -> Result<Grid<i32>, RenderError> {
    values(scene, job, |result| result.escape().map_or(-1, |escape| escape.dwell as i32))
}

/// A value of the orbit at the centre of every pixel.
pub fn values<T: Copy + Default + Send>(
    scene: &dyn EscapeKind,
    job: &Job<'_>,
    value: impl Fn(OrbitResult) -> T + Sync,
) -> Result<Grid<T>, RenderError> {
    let Job { frame, cancel, observer, progress, .. } = *job;
    let (Frame { width, height, .. }, share) = (frame, EscapeCache::probe_share(scene));
    let mut escape_cache = EscapeCache::new(scene, frame, scene.bailout(), None);
    let report = |escape_cache: &mut EscapeCache, _| {
        report_orbit(&escape_cache.sampler, observer);
        Ok(())
    };
    let (limit, rest) = if let Some(limit) = escape_cache.probe_key.fixed {
        escape_cache.sampler.prepare(limit, progress.part(0.0..share))?;
        escape_cache.check_reference(scene, frame, Progress::silent(cancel))?;
        (limit, progress.part(share..1.0))
    } else {
        let plan = escape_cache.plan(scene, frame, progress.part(0.0..share), report)?;
        (plan.iterations, escape_cache.after_probe(scene, progress))
    };
    report_orbit(&escape_cache.sampler, observer);
    let (offsets, batches) =
        (scene.plane().view.offsets(frame), rest.tasks(frame.area().div_ceil(BATCH)));
    let center = |at: u32| {
        complex(offsets(Point::new(
            f64::from(at % width as u32) + 0.5,
            f64::from(at / width as u32) + 0.5,
        )))
    };
    let mut dwells = Grid::filled(width, height, T::default());
    let parts = dwells.cells_mut().chunks_mut(BATCH).enumerate().par_bridge();
    parts.try_for_each_init(
        || escape_cache.sampler.workspace(Tracking::Dwell, None),
        |workspace, (part, dwells)| {
            let first = (part * BATCH) as u32;
            let outcomes =
                workspace.trace((first..first + dwells.len() as u32).map(center), limit, cancel)?;
            for (dwell, outcome) in dwells.iter_mut().zip(outcomes) {
                *dwell = value(*outcome);
            }
            batches.finish_one()
        },
    )?;
    Ok(dwells)
}
