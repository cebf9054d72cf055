//! How far an iterate is from the next and from the attractor, measured on a grid.

use super::{Ifs, IfsMethod};
use crate::base::text::significant;
use crate::base::{Cancel, Cancelled, FloatExp, Progress};
use crate::fractal::ifs::descent::SystemView;
use crate::fractal::ifs::steps::Iterate;
use crate::fractal::ifs::{Figure, System};
use crate::measure::distance::hausdorff;
use crate::picture::{Bounds, Frame, convex_hull, thinned};
use crate::scene::{Fact, Job, RenderStats, planar};

/// The cells along a side of the grid. A collage is measured at every edit, so it has fewer.
const CELLS: usize = 1024;
const COLLAGE_CELLS: usize = 320;
/// A distance of fewer cells than this is below the grid's resolution.
const FEWEST_CELLS: f64 = 2.0;

/// The Hausdorff distance from iterate `step` to the next, and the width of a cell.
fn step_distance(
    system: &System,
    start: &Figure,
    step: u32,
    cells: usize,
    cancel: &Cancel,
) -> Result<[f64; 2], Cancelled> {
    let mut hull = convex_hull(start.outlines().concat());
    let mut bounds = Bounds::around(hull.iter().copied());
    for taken in 0..=step.min(8) {
        let images =
            system.maps().iter().flat_map(|map| hull.iter().map(|&corner| map.apply(corner)));
        hull = thinned(convex_hull(images.collect()), 0.0, 64).0;
        let reached = Bounds::around(hull.iter().copied());
        bounds = if taken < step.min(8) { reached } else { bounds.joined(reached) };
    }
    let frame = Frame::square(cells, cells);
    let view =
        planar::view_of(if step > 8 { bounds.joined(system.bounds()) } else { bounds }, frame);
    let set = |step: u32| {
        let cover = Iterate { start, step, smallest: 0.0 }.cover(
            SystemView { system, view: &view, frame },
            1.0,
            Progress::silent(cancel),
        )?;
        Ok(cover.owners.map(|owner| owner.map().is_some()))
    };
    let cell = view.pitch(frame).to_f64();
    Ok([hausdorff(&set(step)?, &set(step + 1)?) * cell, cell])
}

/// Adds the distances to `stats`. They are cached, and do not depend on the view.
pub fn measure(scene: &Ifs, job: &mut Job<'_>, stats: &mut RenderStats) -> Result<(), Cancelled> {
    let system = &*scene.system;
    let cancel = job.cancel;
    let (step, cells) = if scene.method == IfsMethod::Collage {
        (0, COLLAGE_CELLS)
    } else {
        (scene.step(job.frame) as u32, CELLS)
    };
    let key = (scene.system.clone(), scene.figure(), step, cells);
    let distances = |(_, start, ..): &(_, Figure, _, _)| {
        let first = step_distance(system, start, 0, cells, cancel)?;
        Ok::<_, Cancelled>([
            first,
            if step == 0 { first } else { step_distance(system, start, step, cells, cancel)? },
        ])
    };
    let [[first, first_cell], [last, cell]] =
        job.cache.memoized(key, distances, |distances| *distances)?;
    let s = system.contraction();
    if scene.method == IfsMethod::Collage {
        let bound = first / (1.0 - s);
        stats.remark =
            Some(format!("ε = {}  ε/(1 − s) = {}", significant(first, 2), significant(bound, 2)));
        stats.facts = vec![
            Fact::number("collage_distance", first).by("ε"),
            Fact::number("attractor_within", bound).by("ε/(1 − s)"),
        ];
        return Ok(());
    }
    // The first distance may be too low by one cell, so add that to keep this an upper bound.
    let shrunk = FloatExp::from_log10((f64::from(step) * s.max(1e-300).log10()).max(-1e8))
        * (first + first_cell);
    let at_most = |name: &'static str, bound: FloatExp| {
        Fact::new(name, bound.to_f64(), format!("at most {}", bound.rounded(3)))
    };
    stats.facts = vec![
        if last >= FEWEST_CELLS * cell {
            Fact::new("distance_to_next_step", last, significant(last, 3))
        } else {
            let seen = FloatExp::from(last + 1.5 * cell);
            at_most(
                "distance_to_next_step",
                if shrunk.log10() < seen.log10() { shrunk } else { seen },
            )
        },
        at_most("distance_to_attractor", shrunk * (1.0 - s).recip()),
    ];
    Ok(())
}
