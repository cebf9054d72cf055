//! Approximates an iterate by a set of points, when its pieces overlap too heavily to be walked.
//!
//! The Hutchinson operator W is applied to a set of points that is thinned to one point in each grid cell,
//! so a step costs the same however many pieces there are. The kept points are never rounded.

use super::descent::SystemView;
use super::hull::{Extent, Extents};
use super::owner::Owner;
use super::{Affine, Figure};
use crate::base::{Cancelled, Progress};
use crate::picture::scan::{self, Clip};
use crate::picture::{Grid, Point};

/// The grid's side follows the iterate's size in pixels, within these limits.
const SIDES: (f64, f64) = (48.0, 1024.0);

/// The grid is made coarser where the steps would map more points than this for each pixel.
const WORK_PER_PIXEL: f64 = 60.0;

/// No more steps than this are taken, whatever is asked.
const MAX_STEPS: u32 = 5000;

/// Square cells over a rectangle.
struct CellGrid {
    corner: Point,
    cell: f64,
    side: usize,
}

impl CellGrid {
    fn over(extent: &Extent, side: usize) -> Self {
        let cell = (2.0 * extent.half.max() / (side - 1) as f64).max(f64::MIN_POSITIVE);
        Self { corner: extent.center - extent.half, cell, side }
    }

    fn index(&self, point: Point) -> usize {
        let cell =
            ((point - self.corner) / self.cell).map(|along| (along as usize).min(self.side - 1));
        cell.y * self.side + cell.x
    }
}

/// The pixels that the iterate covers, each with the map that owns it.
pub fn cover(
    start: &Figure,
    step: u32,
    system_view: SystemView<'_>,
    extents: &Extents,
    progress: Progress<'_>,
) -> Result<Grid<Owner>, Cancelled> {
    let SystemView { system, view, frame } = system_view;
    let to_pixels = Affine::to_pixels(view, frame);
    let side = extents.at(step).under(&to_pixels).size().max().clamp(SIDES.0, SIDES.1) as usize;
    // The start shape shrinks to less than a cell within this many steps. So if there are more,
    // only the last ones are taken, starting from a single point.
    let spread =
        (extents.at(0).half.max() + extents.at(step).half.max()) / extents.at(step).half.max();
    let needed_steps = ((side as f64 * spread).ln() / -system.contraction().ln()).ceil() as u32;
    let first = step.saturating_sub(needed_steps.clamp(1, MAX_STEPS));
    let work = WORK_PER_PIXEL * frame.area().max(1 << 17) as f64;
    let affordable = (work / ((step - first).max(1) as usize * system.maps().len()) as f64).sqrt();
    let side = side.min(affordable.max(SIDES.0) as usize);
    let mut kept = if first == 0 {
        let grid = CellGrid::over(extents.at(0), side);
        start.outlines().iter().flat_map(|outline| sampled(outline, &grid)).collect()
    } else {
        vec![extents.at(first).witness]
    };

    let mut taken = vec![false; side * side];
    let mapped = progress.part(0.0..0.2).tasks((step - first) as usize * system.maps().len());
    for extent in (first + 1..step).map(|step| extents.at(step)) {
        let grid = CellGrid::over(extent, side);
        taken.fill(false);
        let mut next = Vec::new();
        for map in system.maps() {
            mapped.finish_one()?;
            let images = kept.iter().map(|&point| map.apply(point));
            next.extend(
                images.filter(|&image| !std::mem::replace(&mut taken[grid.index(image)], true)),
            );
        }
        kept = next;
    }

    let mut owners = Grid::filled(frame.width, frame.height, Owner::NONE);
    let cell = Point::repeat(CellGrid::over(extents.at(step.saturating_sub(1)), side).cell * 0.75);
    // Draw the last map first, so that the first map owns the pixels that they share.
    for (index, map) in system.maps().iter().enumerate().rev() {
        progress.reach(1.0 - 0.8 * (index + 1) as f64 / system.maps().len() as f64)?;
        let place = to_pixels.after(map);
        for &point in &kept {
            let bounds = Extent { center: point, half: cell, witness: point }.under(&place);
            scan::rectangle(bounds, &Clip::all(frame.width, frame.height), |x, y| {
                owners[(x, y)] = Owner::of(index);
            });
        }
    }
    Ok(owners)
}

/// A point for each cell that the shape meets.
fn sampled(corners: &[Point], grid: &CellGrid) -> Vec<Point> {
    let in_cells: Vec<Point> =
        corners.iter().map(|corner| ((corner - grid.corner) / grid.cell).add_scalar(0.5)).collect();
    let mut points = Vec::new();
    scan::shape(&in_cells, &Clip::all(grid.side, grid.side), |y, columns| {
        points.extend(columns.map(|x| grid.corner + Point::new(x as f64, y as f64) * grid.cell));
    });
    points
}
