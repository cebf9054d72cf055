//! Box counting. The number of boxes of side s that meet a set is proportional to s^−D.
//!
//! The set is cropped, and each count is a mean over 64 grid offsets, so neither a margin nor a
//! lucky alignment affects it. The fit has a term in s for the boxes that straddle the set's edges.

use nalgebra::{Matrix3, Vector3};
use rayon::prelude::*;

use super::fit::LineFit;
use super::scaling::{Scaling, Unmeasurable, logarithms};
use crate::base::{Cancelled, Progress};
use crate::picture::scan::{self, Clip};
use crate::picture::{self, Bounds, Grid, Point};

const SMALLEST: usize = 8;
const OFFSETS: usize = 8;
/// A set must span this many cells along its longer side to be measured at all.
const MIN_SIDE: usize = 24;
/// A set that is narrower than this many cells is measured with smaller boxes, and less well.
const SMALL: usize = 256;
/// Lines and points are drawn on a grid of at most this side.
const FINEST: usize = 4096;
/// For a point set, the smallest boxes must hold this many points on average.
const POINTS_PER_BOX: f64 = 12.0;
/// The method's error on sets of known dimension, which is the interval's least half-width.
const METHOD_ERROR: f64 = 0.03;

/// A cropped set, stored as the number of its cells above and left of each grid corner.
pub struct SummedAreaTable(Grid<u32>);

impl SummedAreaTable {
    pub fn new(cells: &Grid<bool>) -> Result<Self, Unmeasurable> {
        let cells = cells.cropped().ok_or(Unmeasurable::BlankPicture)?;
        let mut sums = Grid::filled(cells.width() + 1, cells.height() + 1, 0);
        for (y, row) in cells.rows().enumerate() {
            let mut along = 0;
            for (x, &cell) in row.iter().enumerate() {
                along += u32::from(cell);
                sums[(x + 1, y + 1)] = sums[(x + 1, y)] + along;
            }
        }
        Ok(Self(sums))
    }

    /// In cells.
    pub fn size(&self) -> [usize; 2] {
        [self.0.width() - 1, self.0.height() - 1]
    }

    /// The number of set cells between two corners, which may lie outside the table.
    pub fn within(&self, from: [usize; 2], to: [usize; 2]) -> u32 {
        let [width, height] = self.size();
        let sum = |x: usize, y: usize| self.0[(x.min(width), y.min(height))];
        sum(to[0], to[1]) + sum(from[0], from[1]) - sum(from[0], to[1]) - sum(to[0], from[1])
    }

    fn mean_count(&self, side: usize) -> f64 {
        let [width, height] = self.size();
        let edges = |offset: usize, end: usize| -> Vec<usize> {
            let inner = (side - offset * side / OFFSETS..end).step_by(side);
            std::iter::once(0).chain(inner).chain([end]).collect()
        };
        let columns: Vec<Vec<usize>> = (0..OFFSETS).map(|offset| edges(offset, width)).collect();
        let in_band = |rows: &[usize]| -> usize {
            let [upper, lower] =
                [rows[0], rows[1]].map(|row| &self.0.cells()[row * (width + 1)..][..=width]);
            let holds = |pair: &&[usize]| {
                lower[pair[1]] - upper[pair[1]] != lower[pair[0]] - upper[pair[0]]
            };
            columns.iter().map(|columns| columns.windows(2).filter(holds).count()).sum()
        };
        let count: usize = (0..OFFSETS)
            .into_par_iter()
            .map(|offset| edges(offset, height).windows(2).map(in_band).sum::<usize>())
            .sum();
        count as f64 / (OFFSETS * OFFSETS) as f64
    }

    /// The box-counting dimension, with sizes in cells. `line` is the fit without the edge term.
    pub fn dimension(&self, progress: Progress<'_>) -> Result<Scaling, Unmeasurable> {
        let [width, height] = self.size();
        let longer = width.max(height);
        if longer < MIN_SIDE {
            return Err(Unmeasurable::InkTooSmall { width, height, needed: MIN_SIDE });
        }
        let smallest = (longer * SMALLEST / SMALL).clamp(1, SMALLEST);
        let mut sides: Vec<usize> = (0..80)
            .map(|k| (f64::from(k) / 4.0).exp2().round() as usize)
            .filter(|side| (smallest..=longer / 4).contains(side))
            .collect();
        sides.dedup();
        // The work for a size is as the number of its boxes.
        let count = |&side: &usize| {
            progress.reach(1.0 - (smallest as f64 / side as f64).powi(2))?;
            Ok([side as f64, self.mean_count(side)])
        };
        let scales: Vec<[f64; 2]> = sides.iter().map(count).collect::<Result<_, Cancelled>>()?;
        let terms = |side: f64| Vector3::new(1.0, side.ln(), side / longer as f64);
        let normal: Matrix3<f64> =
            scales.iter().map(|scale| terms(scale[0]) * terms(scale[0]).transpose()).sum();
        let moments: Vector3<f64> =
            scales.iter().map(|scale| terms(scale[0]) * scale[1].ln()).sum();
        let ends = normal.lu().solve(&moments).map_or(0.0, |fit| fit.z);
        let inner = scales
            .iter()
            .map(|&[side, count]| [side, count * (-ends * side / longer as f64).exp()])
            .collect();
        let mut scaling = Scaling::straight(
            inner,
            0..scales.len(),
            if longer < SMALL { 3.0 * METHOD_ERROR } else { METHOD_ERROR },
        )?;
        scaling.line = LineFit::through(&logarithms(&scales)).unwrap_or(scaling.line);
        scaling.scales = scales;
        if longer < SMALL {
            scaling.warnings.push(format!("the ink is only {longer} pixels across, so the boxes are nearly as small as its pixels."));
        }
        // A line of width w has w cells of ink for each one that it is long.
        let thickness = f64::from(self.within([0, 0], [width, height]))
            / (self.mean_count(smallest) * smallest as f64);
        if smallest == SMALLEST && thickness > 3.2 && scaling.dimension < 1.5 {
            scaling.warnings.push("the strokes are thick, so small boxes see them as areas. Measure their outline, or use a thinner pen.".to_owned());
        }
        Ok(scaling)
    }
}

/// Rasterises polylines as finely as the data allow. A point is a polyline with one vertex. Also
/// returns the width of a cell.
pub fn drawn(lines: &[Vec<Point>]) -> Result<(Grid<bool>, f64), Unmeasurable> {
    let bounds = Bounds::around(lines.iter().flatten().copied());
    let width = bounds.size().max();
    if !(1e-100..1e100).contains(&width) {
        return Err(Unmeasurable::PointSpreadOutOfRange);
    }
    let on = |side: usize| {
        let cell = width / (side as f64 - 1.0);
        let place = |point: &Point| {
            (Point::new(point.x - bounds.low.x, bounds.high.y - point.y) / cell).add_scalar(0.5)
        };
        let (mut cells, clip) = (Grid::filled(side, side, false), Clip::all(side, side));
        for (from, to) in
            lines.iter().flat_map(|line| line.iter().zip(line.iter().skip(1).chain(line.last())))
        {
            scan::stroke(place(from), place(to), &clip, |x, y| cells[(x, y)] = true);
        }
        (cells, cell)
    };
    let mut sides: Vec<f64> =
        lines.iter().flat_map(|line| picture::sides(line)).filter(|&side| side > 0.0).collect();
    if let Some(middle) = sides.len().checked_sub(1).map(|last| last / 2) {
        let median = *sides.select_nth_unstable_by(middle, f64::total_cmp).1;
        return Ok(on(((SMALLEST as f64 * width / median) as usize).clamp(2 * SMALL, FINEST)));
    }
    let mut side = FINEST;
    loop {
        let (cells, cell) = on(side);
        if SummedAreaTable::new(&cells)?.mean_count(SMALLEST)
            * if side > SMALL { POINTS_PER_BOX } else { 3.0 }
            <= lines.len() as f64
        {
            return Ok((cells, cell));
        }
        if side <= SMALL {
            return Err(Unmeasurable::TooFewPointsForBoxes { points: lines.len() });
        }
        side /= 2;
    }
}
