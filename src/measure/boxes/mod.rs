//! Box counting. The number of boxes of side s that meet a set is proportional to s^−D.
//!
//! The set is cropped, and each count is a mean over offsets of the grid, so neither a margin nor a
//! lucky alignment affects it. The fit has a term in s for the boxes that straddle the set's edges.

mod drawn;
mod mask;
mod table;

use std::sync::Arc;

use nalgebra::{Matrix3, Vector3};
use rayon::prelude::*;

use super::fit::{LineFit, geometric_sizes};
use super::scaling::{Scaling, logarithms};
use super::{Adjustment, Caveat, Findings, FitRange, Method, Reason, Uncertain, Unmeasurable};
use crate::base::statistics::mean;
use crate::base::{Cancelled, Progress};
use crate::picture::Grid;

pub(super) use mask::mended;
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
/// Weights are scaled to whole masses that sum to about this.
pub const TOTAL_MASS: f64 = 4e9;
/// A pen adds this fraction of its width, less a pixel, to the side of every box.
const PEN_REACH: f64 = 0.8;
/// A set may have an area if this fraction of its boxes of half the smallest size is full, and its D is over the second.
const SOLID: (f64, f64) = (0.02, 1.65);
/// If more than this fraction of the smallest boxes holds a single point, too many others are missed.
const MOST_SINGLES: f64 = 0.35;

/// A set on a grid: one page for a picture, and several for a stack.
#[derive(Clone, Debug, PartialEq)]
pub struct CellSet {
    pub pages: Vec<Grid<bool>>,
    /// The mass of each cell, if they are not all alike. These sum to less than 2³².
    pub masses: Option<Vec<Grid<u32>>>,
    /// The width of a cell, in the data's unit.
    pub cell: f64,
    pub origin: SetSource,
}

/// What a set was made from, which tells its faults, and the sizes at which it can be trusted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SetSource {
    /// A real picture's mask.
    Pixels,
    /// The light or the dark part of a picture in which no shape stands out.
    Photograph,
    /// A set that was drawn exactly.
    Computed,
    /// The same for a curve, which is drawn too thin to show an area that it fills.
    Curve,
    /// The graph of a rough function, drawn through its samples.
    Graph,
    /// A contour of a rough field, known at the points of a grid.
    Contour,
    /// Lines with this many sides, whose median is given in cells.
    Lines { sides: usize, median: f64 },
    /// Points, whose axes may each have been scaled to its own range. Of the smallest boxes, the
    /// fraction `singles` holds just one.
    Points { has_scaled_axes: bool, singles: f64 },
}

impl CellSet {
    pub fn new(pages: Vec<Grid<bool>>, origin: SetSource) -> Self {
        Self { pages, masses: None, cell: 1.0, origin }
    }

    pub fn has_scaled_axes(&self) -> bool {
        matches!(self.origin, SetSource::Points { has_scaled_axes: true, .. })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct BoxEstimate {
    /// Its `line` is the fit without the edge term, and its local slopes are with it, as D is.
    pub scaling: Scaling,
    /// The set that was counted.
    pub set: Arc<CellSet>,
    /// 2 or 3.
    pub axes: usize,
    /// Each size of gliding box with its lacunarity.
    pub lacunarity: Vec<[f64; 2]>,
    /// Each order q with its dimension.
    pub generalized: Vec<(f64, Uncertain)>,
}

impl BoxEstimate {
    /// Frees the memory of the set.
    pub fn forget_cells(&mut self) {
        self.set = Arc::new(CellSet { pages: Vec::new(), masses: None, ..*self.set });
    }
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
    /// What the pen adds to the side of every box.
    pen: f64,
    error: f64,
}

impl Plan {
    fn new(
        set: &CellSet,
        table: &SummedTable,
        method: &Method,
        findings: &mut Findings,
    ) -> Result<Self, Unmeasurable> {
        let [width, height, depth] = table.size();
        let longest = table.longest_side();
        if longest < MIN_SIDE {
            return Err(Unmeasurable::InkTooSmall { width, height, needed: MIN_SIDE });
        }
        let is_stack = depth > 1;
        let smallest = smallest_box(longest, is_stack);
        let mut error = if is_stack { STACK_ERROR } else { METHOD_ERROR };
        if smallest < SMALLEST {
            let large =
                if is_stack { LARGE_STACK } else { FEW_BOXES * SMALLEST } as f64 / longest as f64;
            error *= if is_stack { large.min(4.0) } else { large.max(3.0) };
            findings.caveats.push(Caveat::SmallSet(longest));
        }
        // A chosen range gets a plain straight line, as in published protocols.
        let mut plan = if let Some(FitRange { from, to }) = method.fit {
            let in_cells = FitRange { from: from / set.cell, to: to / set.cell };
            let (from, to) = in_cells.whole(1, longest).map_err(|_| {
                Unmeasurable::FitOutOfRange { least: set.cell, most: longest as f64 * set.cell }
            })?;
            Self { sides: geometric_sizes(from, to, 4), edges: None, pen: 0.0, error }
        } else {
            let mut sides = geometric_sizes(1, 2 * longest, 4);
            sides.retain(|side| (smallest..=longest / 4).contains(side));
            Self {
                sides,
                edges: Some(Edges { longest: longest as f64, is_stack }),
                pen: 0.0,
                error,
            }
        };
        match (set.origin, &set.pages[..]) {
            (SetSource::Lines { sides, median }, _) => {
                plan.error = plan.error.hypot(super::ruler::coarseness_error(sides));
                findings
                    .caveats
                    .extend((median > 2.0 * plan.sides[0] as f64).then_some(Caveat::CoarseLines));
            }
            (SetSource::Pixels, [page]) if method.models() && !method.is_outline => {
                if let Some(width) = mask::pen_width(page, longest) {
                    findings.adjust(Adjustment::Pen { width: width * set.cell });
                    plan.pen = PEN_REACH * (width - 1.0);
                }
            }
            _ => {}
        }
        findings
            .caveats
            .extend((is_stack && 8 * depth < longest).then_some(Caveat::FlatStack(depth)));
        Ok(plan)
    }

    /// Fits values that fall as s^−D, one for each side.
    fn fit(
        &self,
        values: &[f64],
        pen: f64,
        method: &Method,
        findings: &mut Findings,
    ) -> Result<Scaling, Unmeasurable> {
        let scales: Vec<[f64; 2]> =
            self.sides.iter().zip(values).map(|(&side, &value)| [side as f64, value]).collect();
        // Boxes of side s around a drawn set cover as much as boxes of side s + pen around the set itself.
        let thin: Vec<[f64; 2]> = scales
            .iter()
            .map(|&[side, count]| [side + pen, count * (side / (side + pen)).powi(2)])
            .collect();
        let fitted = self.edges.map(|edges| (edges, edge_factor(&thin, edges)));
        let straddling =
            |side: f64| fitted.map_or(0.0, |(edges, factor)| factor * edges.term(side));
        let inner = thin.iter().map(|&[side, count]| [side, count * (-straddling(side)).exp()]);
        let mut scaling = Scaling::dimension(
            &inner.collect::<Vec<_>>(),
            0..scales.len(),
            self.error,
            method,
            findings,
        )?;
        let law = |&[side, _]: &[f64; 2]| {
            let thin =
                10f64.powf(scaling.line.at((side + pen).log10()).y) * straddling(side + pen).exp();
            [side, thin * ((side + pen) / side).powi(2)]
        };
        scaling.law = scales.iter().map(law).collect();
        scaling.line = LineFit::through(&logarithms(&scales)).unwrap_or(scaling.line);
        scaling.scales = scales;
        Ok(scaling)
    }
}

/// Raises the upper end of the interval by what box counting misses on a set of this origin.
fn allow_for_missed_detail(
    dimension: &mut Uncertain,
    set: &CellSet,
    table: &SummedTable,
    side: usize,
    findings: &mut Findings,
) {
    let roughness = (dimension.value - 1.0).max(0.0);
    // These factors were fitted to fractional Brownian paths and surfaces.
    dimension.interval[1] += match set.origin {
        SetSource::Graph => 0.15 * roughness,
        SetSource::Contour => {
            0.35 * roughness * (2048.0 / table.longest_side() as f64).powf(0.4).max(1.0)
        }
        SetSource::Points { singles, .. } => {
            if singles > MOST_SINGLES {
                findings.withhold(Reason::TooFewPoints);
            }
            singles / 2.0
        }
        _ => 0.0,
    };
    let is_plane = table.size()[2] == 1;
    if is_plane
        && (SOLID.1..).contains(&dimension.value)
        && dimension.interval[1] < 2.0
        && (set.origin == SetSource::Curve || table.full_fraction(side.div_ceil(2)) > SOLID.0)
    {
        findings.caveats.push(Caveat::MayFillArea);
        *dimension = dimension.covering([2.0]);
    }
}

pub(super) fn estimate(
    set: Arc<CellSet>,
    method: &Method,
    findings: &mut Findings,
    progress: Progress<'_>,
) -> Result<BoxEstimate, Unmeasurable> {
    let table = SummedTable::new(&set.pages, progress.part(0.0..0.2))?;
    let plan = Plan::new(&set, &table, method, findings)?;
    let [.., depth] = table.size();
    // The work for a size falls as the size grows.
    let count = |&side: &usize| {
        progress.part(0.2..0.7).reach(1.0 - plan.sides[0] as f64 / side as f64)?;
        Ok(table.mean_count(side))
    };
    let counts: Vec<f64> = plan.sides.iter().map(count).collect::<Result<_, Cancelled>>()?;
    let mut scaling = plan.fit(&counts, plan.pen, method, findings)?;
    if plan.pen > 0.0 {
        // How much of the pen counts depends on the shape.
        let with = |fraction: f64| {
            plan.fit(&counts, fraction * plan.pen, method, &mut Findings::default())
        };
        scaling.estimate = scaling
            .estimate
            .covering(with(0.8)?.estimate.interval)
            .covering(with(1.2)?.estimate.interval);
    }
    if method.models() {
        allow_for_missed_detail(&mut scaling.estimate, &set, &table, plan.sides[0], findings);
    }
    scaling.rescale(set.cell);
    findings.verdict.rescale(set.cell);

    let sides = geometric_sizes(1, table.longest_side() / 2, if depth > 1 { 1 } else { 2 });
    let done = progress.part(0.7..0.9).tasks(sides.len());
    let mut lacunarity = Vec::new();
    for side in sides {
        lacunarity.extend(table.lacunarity(side).map(|value| [side as f64 * set.cell, value]));
        done.finish_one()?;
    }
    let generalized = match &set.masses {
        _ if method.moments.is_empty() => Vec::new(),
        Some(masses) => {
            let table = SummedTable::new(masses, Progress::silent(progress.cancel))?;
            generalized(&table, &plan, method, progress.part(0.9..1.0))?
        }
        None => generalized(&table, &plan, method, progress.part(0.9..1.0))?,
    };
    let axes = if depth > 1 { 3 } else { 2 };
    Ok(BoxEstimate { scaling, set, axes, lacunarity, generalized })
}

/// The sandbox method: for boxes of mass M centred on the set's own points, the power mean of order
/// q − 1 is proportional to s^D(q). A fixed grid has boxes that barely touch the set, which would
/// swamp every negative order.
fn generalized(
    table: &SummedTable,
    plan: &Plan,
    method: &Method,
    progress: Progress<'_>,
) -> Result<Vec<(f64, Uncertain)>, Unmeasurable> {
    let orders = &method.moments;
    let centers = table.cells_by_mass(CENTERS);
    let done = progress.tasks(plan.sides.len());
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
        let found = plan.fit(&inverses, 0.0, method, &mut Findings::default())?.estimate;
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
