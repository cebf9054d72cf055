//! The raw escape count (dwell) of every pixel. Each is computed, and none is interpolated.

use rayon::prelude::*;

use super::Escape;
use super::cache::{EscapeCache, report_orbit};
use crate::base::Cancelled;
use crate::fractal::escape::{BATCH, Tracking, complex};
use crate::picture::{Frame, Grid, Point};
use crate::scene::Job;

/// The dwell at the centre of every pixel, or −1.
pub fn grid(scene: &Escape, job: &Job<'_>) -> Result<Grid<i32>, Cancelled> {
    let Job { frame, cancel, observer, progress, .. } = *job;
    let (Frame { width, height, .. }, share) = (frame, EscapeCache::probe_share(scene));
    let mut escape_cache = EscapeCache::new(scene, frame, scene.bailout, None);
    let report = |escape_cache: &mut EscapeCache, _| {
        report_orbit(&escape_cache.evaluator, observer);
        Ok(())
    };
    let (limit, rest) = if let Some(limit) = escape_cache.probe_key.fixed {
        escape_cache.evaluator.prepare(limit, progress.part(0.0..share))?;
        (limit, progress.part(share..1.0))
    } else {
        let plan = escape_cache.plan(scene, frame, progress.part(0.0..share), report)?;
        (plan.iterations, escape_cache.after_probe(scene, progress))
    };
    report_orbit(&escape_cache.evaluator, observer);
    let (offsets, batches) = (scene.view.offsets(frame), rest.tasks(frame.area().div_ceil(BATCH)));
    let center = |at: u32| {
        complex(offsets(Point::new(
            f64::from(at % width as u32) + 0.5,
            f64::from(at / width as u32) + 0.5,
        )))
    };
    let mut dwells = Grid::filled(width, height, 0);
    let parts = dwells.cells_mut().chunks_mut(BATCH).enumerate().par_bridge();
    parts.try_for_each_init(
        || escape_cache.evaluator.workspace(Tracking::Dwell),
        |workspace, (part, dwells)| {
            let first = (part * BATCH) as u32;
            let outcomes =
                workspace.trace((first..first + dwells.len() as u32).map(center), limit, cancel)?;
            for (dwell, outcome) in dwells.iter_mut().zip(outcomes) {
                *dwell = outcome.escape().map_or(-1, |escape| escape.dwell as i32);
            }
            batches.finish_one()
        },
    )?;
    Ok(dwells)
}
