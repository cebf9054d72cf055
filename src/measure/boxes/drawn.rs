//! Draws lines and points on a grid that is as fine as the data allow.

use std::sync::Arc;

use super::{CellSet, FEW_BOXES, SMALLEST, SetSource, TOTAL_MASS, smallest_box};
use crate::measure::{Data, FitRange, PointSet, Unmeasurable};
use crate::picture::scan::{self, Clip};
use crate::picture::{self, Bounds, Grid, Point, Point3};

/// The side of the finest grid, in 2D and in 3D.
const FINEST: usize = 4096;
const FINEST_STACK: usize = 256;
/// For a point set, the smallest boxes must hold this many points on average.
const POINTS_PER_BOX: f64 = 12.0;

fn checked(width: f64) -> Result<f64, Unmeasurable> {
    (1e-100..1e100).contains(&width).then_some(width).ok_or(Unmeasurable::PointSpreadOutOfRange)
}

impl CellSet {
    /// Any set as it stands, on the grid that suits it.
    pub fn of(data: Data) -> Result<Self, Unmeasurable> {
        match data {
            Data::Cells(set) => Ok(Arc::unwrap_or_clone(set)),
            Data::Lines(lines) => Self::of_lines(&lines, None),
            Data::Points(points) => Self::of_points(&points, None),
            Data::Series(_) | Data::Heights(_) => Err(Unmeasurable::OtherData),
        }
    }

    /// Rasterises polylines. If the user has chosen the sizes to `fit`, the grid is the finest.
    pub fn of_lines(lines: &[Vec<Point>], fit: Option<FitRange>) -> Result<Self, Unmeasurable> {
        let mut sides: Vec<f64> =
            lines.iter().flat_map(|line| picture::sides(line)).filter(|&side| side > 0.0).collect();
        let Some(last) = sides.len().checked_sub(1) else {
            return Self::of_points(&PointSet::of_vertices(lines), fit);
        };
        let median = *sides.select_nth_unstable_by(last / 2, f64::total_cmp).1;
        let bounds = Bounds::around(lines.iter().flatten().copied());
        let width = checked(bounds.size().max())?;
        let fine_enough = (SMALLEST as f64 * width / median) as usize;
        let side = fit.map_or(fine_enough, |_| FINEST).clamp(2 * FEW_BOXES * SMALLEST, FINEST);
        let cell = width / (side as f64 - 1.0);
        let place = |point: &Point| {
            (Point::new(point.x - bounds.low.x, bounds.high.y - point.y) / cell).add_scalar(0.5)
        };
        let mut cells = Grid::filled(side, side, false);
        let clip = Clip::all(side, side);
        for (from, to) in
            lines.iter().flat_map(|line| line.iter().zip(line.iter().skip(1).chain(line.last())))
        {
            scan::stroke(place(from), place(to), &clip, |x, y| cells[(x, y)] = true);
        }
        let origin = SetSource::Lines { sides: sides.len(), median: median / cell };
        Ok(Self { cell, ..Self::new(vec![cells], origin) })
    }

    /// Counts points of two or three axes into cells. They lie in the plane if all have the same z.
    pub fn of_points(set: &PointSet, fit: Option<FitRange>) -> Result<Self, Unmeasurable> {
        let point = |row: usize| {
            Point3::from_fn(|axis, _| set.columns.get(axis).map_or(0.0, |column| column[row]))
        };
        let points = || (0..set.count()).map(point);
        let bounds = Bounds::around(points());
        let width = checked(bounds.size().max())?;
        let is_flat = bounds.size().z == 0.0;
        // Scaling an axis does not change the dimension, so very unequal ranges are equalised.
        let ranges = bounds.size().map(|range| if range > 0.0 { range } else { width });
        let has_scaled_axes = ranges.max() > 8.0 * ranges.min() && fit.is_none();
        let (width, ranges) =
            if has_scaled_axes { (1.0, ranges) } else { (width, Point3::repeat(width)) };
        let (mut side, coarsest) =
            if is_flat { (FINEST, FEW_BOXES * SMALLEST) } else { (FINEST_STACK, FINEST_STACK / 2) };
        let places = |side: usize| {
            points().map(move |point| {
                let from_corner = Point3::new(
                    point.x - bounds.low.x,
                    bounds.high.y - point.y,
                    point.z - bounds.low.z,
                );
                <[usize; 3]>::from(
                    from_corner
                        .component_div(&ranges)
                        .map(|share| (share * (side - 1) as f64 + 0.5) as usize),
                )
            })
        };
        let singles = loop {
            let smallest = smallest_box(side, !is_flat);
            let across = side.div_ceil(smallest);
            let mut counts = vec![0u8; across.pow(if is_flat { 2 } else { 3 })];
            for [x, y, z] in places(side).map(|place| place.map(|along| along / smallest)) {
                let count = &mut counts[(z * across + y) * across + x];
                *count = count.saturating_add(1);
            }
            let boxes = counts.iter().filter(|&&count| count > 0).count() as f64;
            let per_box = if side > coarsest { POINTS_PER_BOX } else { 3.0 };
            if fit.is_some() || boxes * per_box <= set.count() as f64 {
                break counts.iter().map(|&count| f64::from(count == 1)).sum::<f64>() / boxes;
            }
            if side <= coarsest {
                return Err(Unmeasurable::TooFewPointsForBoxes { points: set.count() });
            }
            side /= 2;
        };
        let total: f64 = set.weights.iter().flatten().sum();
        let mass = |row: usize| {
            set.weights
                .as_ref()
                .map_or(1, |weights| (weights[row] / total * TOTAL_MASS).ceil() as u32)
        };
        let mut masses = vec![Grid::filled(side, side, 0); if is_flat { 1 } else { side }];
        places(side).enumerate().for_each(|(row, [x, y, z])| masses[z][(x, y)] += mass(row));
        Ok(Self {
            pages: masses.iter().map(|page| page.map(|&mass| mass > 0)).collect(),
            masses: Some(masses),
            cell: width / (side - 1) as f64,
            origin: SetSource::Points { has_scaled_axes, singles },
        })
    }
}
