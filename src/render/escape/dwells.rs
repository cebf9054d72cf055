//! The raw escape count (dwell) of every pixel. Each is computed, and none is interpolated.

use super::bands::{BandWork, Bands};
use super::plane::EscapeTime;
use super::planner::{Planner, report_orbit};
use crate::base::Progress;
use crate::fractal::escape::{BATCH, OrbitResult, Tracking, complex};
use crate::picture::{Frame, Grid, Point};
use crate::scene::{Job, RenderError};

/// A band has up to this many batches, which fraction their buffers, if that leaves enough bands for all threads.
const MOST_BATCHES: usize = 8;
const LEAST_BANDS: usize = 64;

/// The dwell at the centre of every pixel, or −1.
pub fn grid(scene: &dyn EscapeTime, job: &Job<'_>) -> Result<Grid<i32>, RenderError> {
    values(scene, job, |result| result.escape().map_or(-1, |escape| escape.dwell as i32))
}

/// A value of the orbit at the centre of every pixel.
pub fn values<T: Copy + Default + Send>(
    scene: &dyn EscapeTime,
    job: &Job<'_>,
    value: impl Fn(OrbitResult) -> T + Sync,
) -> Result<Grid<T>, RenderError> {
    let Job { frame, cancel, observer, progress, .. } = *job;
    let Frame { width, height, .. } = frame;
    let fraction = Planner::probe_fraction(scene);
    let mut planner = Planner::new(scene, frame, scene.bailout(), None);
    let report = |planner: &mut Planner, _| {
        report_orbit(&planner.sampler, observer);
        Ok(())
    };
    let (limit, rest) = if let Some(limit) = planner.probe_key.fixed {
        planner.sampler.prepare(limit, progress.part(0.0..fraction))?;
        planner.check_reference(scene, frame, Progress::silent(cancel))?;
        (limit, progress.part(fraction..1.0))
    } else {
        let plan = planner.plan(scene, frame, progress.part(0.0..fraction), report)?;
        (plan.iterations, planner.after_probe(scene, progress))
    };
    report_orbit(&planner.sampler, observer);
    let offsets = scene.plane().view.offsets(frame);
    let center = |at: u32| {
        complex(offsets(Point::new(
            f64::from(at % width as u32) + 0.5,
            f64::from(at / width as u32) + 0.5,
        )))
    };
    let mut dwells = Grid::filled(width, height, T::default());
    let rows = (BATCH * (frame.area() / (LEAST_BANDS * BATCH)).clamp(1, MOST_BATCHES)
        / width.max(1))
    .max(1);
    let bands = Bands { height, rows, until: None, progress: rest };
    bands.for_each(dwells.cells_mut().chunks_mut(rows * width.max(1)), |rows, dwells| {
        let mut workspace = planner.sampler.workspace(Tracking::Dwell, None);
        let batch = dwells.len().div_ceil(dwells.len().div_ceil(BATCH));
        for (first, dwells) in (rows.start * width..).step_by(batch).zip(dwells.chunks_mut(batch)) {
            let pixels = first as u32..(first + dwells.len()) as u32;
            let outcomes = workspace.trace(pixels.map(center), limit, cancel)?;
            for (dwell, outcome) in dwells.iter_mut().zip(outcomes) {
                *dwell = value(*outcome);
            }
        }
        Ok(BandWork::Done)
    })?;
    Ok(dwells)
}
