//! Draws lines and points on a grid that is as fine as the data allow.

use std::collections::HashMap;

use super::{CellSet, FEW_BOXES, Origin, SMALLEST, SummedTable, smallest_box};
use crate::base::Progress;
use crate::measure::{FitRange, Unmeasurable};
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
    /// Rasterises polylines. If the user has chosen the sizes to `fit`, the grid is the finest.
    pub fn of_lines(lines: &[Vec<Point>], fit: Option<FitRange>) -> Result<Self, Unmeasurable> {
        let mut sides: Vec<f64> =
            lines.iter().flat_map(|line| picture::sides(line)).filter(|&side| side > 0.0).collect();
        let Some(last) = sides.len().checked_sub(1) else {
            let points: Vec<Point3> = lines.iter().flatten().map(|point| point.push(0.0)).collect();
            return Self::of_points(&points, fit);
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
        let (mut cells, clip) = (Grid::filled(side, side, false), Clip::all(side, side));
        for (from, to) in
            lines.iter().flat_map(|line| line.iter().zip(line.iter().skip(1).chain(line.last())))
        {
            scan::stroke(place(from), place(to), &clip, |x, y| cells[(x, y)] = true);
        }
        Ok(Self {
            cell,
            origin: Origin::Lines { sides: sides.len(), median: median / cell },
            ..Self::of(vec![cells])
        })
    }

    /// Whether so many boxes of this side hold a single point that many others must have been missed.
    pub(super) fn is_undersampled(&self, side: usize) -> bool {
        let mut boxes: HashMap<[usize; 3], u32> = HashMap::new();
        for (z, (page, masses)) in self.pages.iter().zip(self.masses.iter().flatten()).enumerate() {
            for (x, y) in page.inked() {
                *boxes.entry([x / side, y / side, z / side]).or_default() += masses[(x, y)];
            }
        }
        8 * boxes.values().filter(|&&points| points == 1).count() > boxes.len()
    }

    /// Counts points into cells. They lie in the plane if all have the same z.
    pub fn of_points(points: &[Point3], fit: Option<FitRange>) -> Result<Self, Unmeasurable> {
        let bounds = Bounds::around(points.iter().copied());
        let (width, is_flat) = (checked(bounds.size().max())?, bounds.size().z == 0.0);
        let (mut side, coarsest) =
            if is_flat { (FINEST, FEW_BOXES * SMALLEST) } else { (FINEST_STACK, FINEST_STACK / 2) };
        loop {
            let cell = width / (side as f64 - 1.0);
            let mut masses = vec![Grid::filled(side, side, 0); if is_flat { 1 } else { side }];
            for point in points {
                let from_corner = Point3::new(
                    point.x - bounds.low.x,
                    bounds.high.y - point.y,
                    point.z - bounds.low.z,
                );
                let [x, y, z] = from_corner.map(|along| (along / cell + 0.5) as usize).into();
                masses[z][(x, y)] += 1u32;
            }
            let boxes = || {
                Ok::<_, Unmeasurable>(
                    SummedTable::new(&masses, Progress::default())?
                        .mean_count(smallest_box(side, !is_flat)),
                )
            };
            let per_box = if side > coarsest { POINTS_PER_BOX } else { 3.0 };
            if fit.is_some() || boxes()? * per_box <= points.len() as f64 {
                let pages = masses.iter().map(|page| page.map(|&mass| mass > 0)).collect();
                return Ok(Self { pages, masses: Some(masses), cell, origin: Origin::Points });
            }
            if side <= coarsest {
                return Err(Unmeasurable::TooFewPointsForBoxes { points: points.len() });
            }
            side /= 2;
        }
    }
}
