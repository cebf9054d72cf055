//! Box counting. The number of boxes of side s that meet a set is proportional to s^−D.
//!
//! The set is cropped, and each count is a mean over offsets of the grid, so neither a margin nor a
//! lucky alignment affects it. The fit has a term in s for the boxes that straddle the set's edges.

mod drawn;
mod table;

use nalgebra::{Matrix3, Vector3};
use rayon::prelude::*;

use super::fit::{LineFit, geometric_sizes};
use super::scaling::{Scaling, logarithms};
use super::{FitRange, Uncertain, Unmeasurable};
use crate::base::statistics::mean;
use crate::base::{Cancelled, Progress};
use crate::picture::Grid;

pub use table::SummedTable;

/// The smallest box of the default fit.
const SMALLEST: usize = 8;
/// A set must span this many cells along its longest side to be measured at all.
const MIN_SIDE: usize = 24;
/// A set that is narrower than this many smallest boxes is measured with smaller ones, and less well.
const FEW_BOXES: usize = 32;
/// The method's error on sets of known dimension, which is the interval's least half-width.
const METHOD_ERROR: f64 = 0.03;
const STACK_ERROR: f64 = 0.08;
/// A stack is large enough from this side on, which takes in the 243 of five steps of thirds.
const LARGE_STACK: usize = 240;
/// Generalised dimensions come from boxes around this many points of the set.
const CENTERS: usize = 100_000;

/// A set on a grid: one page for a picture, and several for a stack.
#[derive(Clone, Debug, PartialEq)]
pub struct CellSet {
    pub pages: Vec<Grid<bool>>,
    /// The mass of each cell, if they are not all alike. These sum to less than 2³².
    pub masses: Option<Vec<Grid<u32>>>,
    /// The width of a cell, in the data's unit.
    pub cell: f64,
    origin: Origin,
}

/// What a set was made from, which limits the sizes at which it can be trusted.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Origin {
    Pixels,
    /// Lines with this many sides, whose median is given in cells.
    Lines {
        sides: usize,
        median: f64,
    },
    Points,
}

impl CellSet {
    pub fn of(pages: Vec<Grid<bool>>) -> Self {
        Self { pages, masses: None, cell: 1.0, origin: Origin::Pixels }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct BoxOptions {
    /// In the data's unit. A chosen range gets a plain straight line, as published protocols do.
    pub fit: Option<FitRange>,
    /// The orders q of the generalised dimensions.
    pub moments: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct BoxEstimate {
    /// Its `line` is the fit without the edge term, and its local slopes are with it, as D is.
    pub scaling: Scaling,
    /// 2 or 3.
    pub axes: usize,
    /// Each size of gliding box with its lacunarity.
    pub lacunarity: Vec<[f64; 2]>,
    /// Each order q with its dimension.
    pub generalized: Vec<(f64, Uncertain)>,
}

/// The smallest box of the default fit, for a set with this longest side.
fn smallest_box(longest: usize, is_stack: bool) -> usize {
    let large = if is_stack { LARGE_STACK } else { FEW_BOXES * SMALLEST };
    (longest * SMALLEST / large).clamp(1, SMALLEST)
}

/// How the boxes that straddle a set's edges grow with their side s, for a set of side L.
#[derive(Clone, Copy)]
struct Edges {
    longest: f64,
    is_stack: bool,
}

impl Edges {
    /// It is s/L in the plane. A body has so much surface that the next order matters too.
    fn term(self, side: f64) -> f64 {
        if self.is_stack { (2.0 * side / self.longest).ln_1p() } else { side / self.longest }
    }
}

/// The b of the fit ln y = a + c·ln s + b·(the edges' term).
fn edge_factor(scales: &[[f64; 2]], edges: Edges) -> f64 {
    let terms = |scale: &[f64; 2]| Vector3::new(1.0, scale[0].ln(), edges.term(scale[0]));
    let normal: Matrix3<f64> =
        scales.iter().map(|scale| terms(scale) * terms(scale).transpose()).sum();
    let moments: Vector3<f64> = scales.iter().map(|scale| terms(scale) * scale[1].ln()).sum();
    // Edges can only add boxes. A negative term would extrapolate a real bend of the slopes.
    normal.lu().solve(&moments).map_or(0.0, |fit| fit.z.max(0.0))
}

/// The sizes to count, and how they are fitted.
struct Plan {
    sides: Vec<usize>,
    /// `None` for a plain straight line.
    edges: Option<Edges>,
    error: f64,
    warnings: Vec<String>,
}

impl Plan {
    fn new(
        set: &CellSet,
        table: &SummedTable,
        fit: Option<FitRange>,
    ) -> Result<Self, Unmeasurable> {
        let ([width, height, depth], longest) = (table.size(), table.longest_side());
        if longest < MIN_SIDE {
            return Err(Unmeasurable::InkTooSmall { width, height, needed: MIN_SIDE });
        }
        let (is_stack, mut warnings) = (depth > 1, Vec::new());
        let smallest = smallest_box(longest, is_stack);
        let mut error = if is_stack { STACK_ERROR } else { METHOD_ERROR };
        if smallest < SMALLEST {
            error *= if is_stack { (LARGE_STACK as f64 / longest as f64).min(4.0) } else { 3.0 };
            warnings.push(if set.origin == Origin::Pixels {
 format!("the ink is only {longest} pixels across, so the boxes are nearly as small as its pixels.") } else { format!("the points fill a grid only {longest} cells across, which leaves few scales.") });
        }
        let mut plan = if let Some(FitRange { from, to }) = fit {
            let in_cells = FitRange { from: from / set.cell, to: to / set.cell };
            let (from, to) = in_cells.whole(1, longest).map_err(|_| {
                Unmeasurable::FitOutOfRange { least: set.cell, most: longest as f64 * set.cell }
            })?;
            Self { sides: geometric_sizes(from, to, 4), edges: None, error, warnings }
        } else {
            let mut sides = geometric_sizes(1, 2 * longest, 4);
            sides.retain(|side| (smallest..=longest / 4).contains(side));
            Self {
                sides,
                edges: Some(Edges { longest: longest as f64, is_stack }),
                error,
                warnings,
            }
        };
        if let Origin::Lines { sides, median } = set.origin {
            plan.error = plan.error.hypot(super::ruler::coarseness_error(sides));
            if median > 2.0 * plan.sides[0] as f64 {
                plan.warnings.push("the lines are coarse: their sides are longer than the small boxes, so D reads too near 1. Use finer data, or larger boxes with --fit A-B.".to_owned());
            }
        }
        if depth > 1 && 8 * depth < longest {
            plan.warnings.push(format!("the ink spans only {depth} pages, so larger boxes see it as flat. Use --fit A-B within that, or --page."));
        }
        Ok(plan)
    }

    /// Fits values that fall as s^−D, one for each side.
    fn fit(&self, values: &[f64]) -> Result<Scaling, Unmeasurable> {
        let scales: Vec<[f64; 2]> =
            self.sides.iter().zip(values).map(|(&side, &value)| [side as f64, value]).collect();
        let fitted = self.edges.map(|edges| (edges, edge_factor(&scales, edges)));
        let straddling =
            |side: f64| fitted.map_or(0.0, |(edges, factor)| factor * edges.term(side));
        let inner = scales.iter().map(|&[side, count]| [side, count * (-straddling(side)).exp()]);
        let mut scaling = Scaling::dimension(inner.collect(), 0..scales.len(), self.error)?;
        scaling.line = LineFit::through(&logarithms(&scales)).unwrap_or(scaling.line);
        scaling.scales = scales;
        Ok(scaling)
    }
}

/// Measures a set. Also gives its table, from which the boxes can be drawn.
pub fn estimate(
    set: &CellSet,
    options: &BoxOptions,
    progress: Progress<'_>,
) -> Result<(BoxEstimate, SummedTable), Unmeasurable> {
    let table = SummedTable::new(&set.pages, progress.part(0.0..0.2))?;
    let (plan, [.., depth]) = (Plan::new(set, &table, options.fit)?, table.size());
    // The work for a size falls as the size grows.
    let count = |&side: &usize| {
        progress.part(0.2..0.7).reach(1.0 - plan.sides[0] as f64 / side as f64)?;
        Ok(table.mean_count(side))
    };
    let counts: Vec<f64> = plan.sides.iter().map(count).collect::<Result<_, Cancelled>>()?;
    let mut scaling = plan.fit(&counts)?;
    scaling.warnings.extend(plan.warnings.iter().cloned());
    // A line of width w has w cells of ink for each one that it is long.
    let thickness =
        f64::from(table.within([0; 2], [usize::MAX; 2])) / (counts[0] * plan.sides[0] as f64);
    if set.origin == Origin::Points && set.is_undersampled(plan.sides[0]) {
        scaling.warnings.push("the points are too few to fill the small boxes, so D reads low. Take larger ones with --fit A-B, or use `measure correlation`.".to_owned());
    }
    if plan.sides[0] == SMALLEST && depth == 1 && thickness > 3.2 && scaling.estimate.value < 1.5 {
        scaling.warnings.push("the strokes are thick, so small boxes see them as areas. Measure their outline, or use a thinner pen.".to_owned());
    }
    scaling.rescale(set.cell);
    scaling.warnings.extend(options.fit.and_then(|fit| fit.shortfall(scaling.fitted_sizes())));

    let sides = geometric_sizes(1, table.longest_side() / 2, if depth > 1 { 1 } else { 2 });
    let done = progress.part(0.7..0.9).tasks(sides.len());
    let mut lacunarity = Vec::new();
    for side in sides {
        lacunarity.extend(table.lacunarity(side).map(|value| [side as f64 * set.cell, value]));
        done.finish_one()?;
    }
    let generalized = match &set.masses {
        _ if options.moments.is_empty() => Vec::new(),
        Some(masses) => {
            let table = SummedTable::new(masses, Progress::silent(progress.cancel))?;
            generalized(&table, &plan, &options.moments, progress.part(0.9..1.0))?
        }
        None => generalized(&table, &plan, &options.moments, progress.part(0.9..1.0))?,
    };
    let axes = if depth > 1 { 3 } else { 2 };
    Ok((BoxEstimate { scaling, axes, lacunarity, generalized }, table))
}

/// The sandbox method: for boxes of mass M centred on the set's own points, the power mean of order
/// q − 1 is proportional to s^D(q). A fixed grid has boxes that barely touch the set, which would
/// swamp every negative order.
fn generalized(
    table: &SummedTable,
    plan: &Plan,
    orders: &[f64],
    progress: Progress<'_>,
) -> Result<Vec<(f64, Uncertain)>, Unmeasurable> {
    let (centers, done) = (table.cells_by_mass(CENTERS), progress.tasks(plan.sides.len()));
    let means = |&side: &usize| {
        let log_mass = |center: &[usize; 3]| {
            let from = center.map(|at| at.saturating_sub(side / 2));
            f64::from(table.mass(from, center.map(|at| at + side.div_ceil(2)))).ln()
        };
        let logs: Vec<f64> = centers.iter().map(log_mass).collect();
        let means: Vec<f64> = orders.iter().map(|q| log_power_mean(&logs, q - 1.0)).collect();
        done.finish_one().map(|()| means)
    };
    let means: Vec<Vec<f64>> =
        plan.sides.par_iter().map(means).collect::<Result<_, Cancelled>>()?;
    let of_order = |(index, &q): (usize, &f64)| {
        let inverses: Vec<f64> = means.iter().map(|means| (-means[index]).exp()).collect();
        let found = plan.fit(&inverses)?.estimate;
        // Negative orders rest on the few lightest places, which a sample shows badly.
        let half_width = found.half_width() * (1.0 + (1.0 - q).clamp(0.0, 4.0) / 2.0);
        Ok((q, Uncertain::new(found.value, half_width)))
    };
    orders.iter().enumerate().map(of_order).collect()
}

/// The logarithm of the power mean of numbers, given their logarithms.
fn log_power_mean(logs: &[f64], power: f64) -> f64 {
    if power.abs() < 1e-6 {
        return mean(logs);
    }
    let top = logs.iter().map(|log| power * log).fold(f64::MIN, f64::max);
    let sum: f64 = logs.iter().map(|log| (power * log - top).exp()).sum();
    (top + (sum / logs.len() as f64).ln()) / power
}
