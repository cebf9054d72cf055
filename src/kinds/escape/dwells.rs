//! The raw escape count (dwell) of every pixel. Each is computed, and none is interpolated.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::Escape;
use super::cache::{EscapeCache, report_orbit};
use crate::base::Cancelled;
use crate::fractal::escape::{BATCH, Tracking, complex};
use crate::picture::{Frame, Grid, Point};
use crate::scene::Job;

/// The reference orbit's progress is reported at this length, and then at each doubling.
const LONG_ORBIT: u32 = 1 << 18;

/// The dwell at the centre of every pixel, or −1.
pub fn grid(scene: &Escape, job: &Job<'_>) -> Result<Grid<i32>, Cancelled> {
    let (frame @ Frame { width, height, .. }, cancel, observer) =
        (job.frame, job.cancel, job.observer);
    let mut escape_cache = EscapeCache::new(scene, frame, scene.bailout, None);
    let limit = escape_cache.probe_key.fixed.map_or_else(
        || {
            escape_cache
                .plan(scene, frame, cancel, |escape_cache, _| {
                    report_orbit(&escape_cache.evaluator, observer);
                    Ok(())
                })
                .map(|plan| plan.iterations)
        },
        Ok,
    )?;
    let stages = std::iter::successors(Some(LONG_ORBIT), |stage| stage.checked_mul(2));
    for stage in stages.take_while(|&stage| stage < limit).chain([limit]) {
        escape_cache.evaluator.prepare(stage, cancel)?;
        report_orbit(&escape_cache.evaluator, observer);
    }
    let (offsets, done) = (scene.view.offsets(frame), AtomicUsize::new(0));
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
            observer.progress(
                (done.fetch_add(dwells.len(), Ordering::Relaxed) + dwells.len()) as f64
                    / (width * height) as f64,
            );
            Ok(())
        },
    )?;
    Ok(dwells)
}
