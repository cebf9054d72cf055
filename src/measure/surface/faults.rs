//! Leaves out the heights that are no measurements: markers, flat margins and spikes. Also finds scan lines.

use std::borrow::Cow;

use rayon::prelude::*;

use super::second_differences;
use crate::measure::{Adjustment, Findings, outliers, series};
use crate::picture::Grid;

/// A margin has at least one height in this many, and this many times as many as the next level has.
const MARGIN_ONE_IN: usize = 50;
const MARGIN_EXCESS: usize = 5;
/// No second difference of a Gaussian surface has so many standard deviations.
const SUSPECT: f64 = 6.5;
const MOST_MARKERS: usize = 3;
/// Scan lines are offset if that makes this fraction of the second differences across them.
const OFFSET_FRACTION: f64 = 0.2;

pub fn mended<'a>(heights: &'a Grid<f32>, findings: &mut Findings) -> Cow<'a, Grid<f32>> {
    let mut heights = Cow::Borrowed(heights);
    for _ in 0..MOST_MARKERS {
        let Some((value, is_margin)) = stand_in(heights.cells()) else { break };
        let marked = heights
            .to_mut()
            .cells_mut()
            .iter_mut()
            .filter(|height| f64::from(**height) - value == 0.0);
        let count = marked.map(|height| *height = f32::NAN).count();
        findings.adjust(if is_margin {
            Adjustment::Margin { value, count }
        } else {
            Adjustment::MissingMarker { value, count }
        });
    }
    let is_suspect = second_differences(&heights, 1)
        .iter()
        .any(|squares| f64::from(squares.largest) > SUSPECT * squares.mean().sqrt());
    let spikes = if is_suspect { spikes(&heights) } else { Vec::new() };
    findings.adjustments.extend((!spikes.is_empty()).then_some(Adjustment::Spikes(spikes.len())));
    for place in spikes {
        heights.to_mut()[place] = f32::NAN;
    }
    heights
}

/// A value that stands for no height, and whether it covers a whole area.
fn stand_in(heights: &[f32]) -> Option<(f64, bool)> {
    let values = heights.iter().map(|&height| f64::from(height));
    let ends = outliers::Extremes::of(values.clone());
    let margin = ends.crowded((heights.len() / MARGIN_ONE_IN, MARGIN_EXCESS));
    let found = ends.marker().map(|value| (value, false)).or(margin.map(|value| (value, true)));
    found.filter(|_| outliers::has_many_levels(values))
}

/// The places that are spikes in their row or in their column, as the scar of a scan is.
fn spikes(heights: &Grid<f32>) -> Vec<(usize, usize)> {
    let in_line = |places: Vec<(usize, usize)>| {
        let values: Vec<f64> = places.iter().map(|&place| heights[place].into()).collect();
        let mut mended = Cow::Borrowed(&values[..]);
        series::leave_out(&mut mended, outliers::spikes);
        let is_spike = |&at: &usize| mended[at].is_nan() && !values[at].is_nan();
        (0..places.len()).filter(is_spike).map(|at| places[at]).collect::<Vec<_>>()
    };
    let (width, height) = (heights.width(), heights.height());
    let rows = (0..height).into_par_iter().map(|y| (0..width).map(|x| (x, y)).collect());
    let columns = (0..width).into_par_iter().map(|x| (0..height).map(|y| (x, y)).collect());
    let mut places: Vec<(usize, usize)> = rows.chain(columns).flat_map_iter(in_line).collect();
    places.sort_unstable();
    places.dedup();
    places
}

/// The axis of the lines that a scanning instrument has offset from each other: 0 for rows, 1 for columns.
pub fn scan_lines(heights: &Grid<f32>) -> Option<usize> {
    let size = [heights.width(), heights.height()];
    let are_offset = |&axis: &usize| {
        let at = |along: usize, line: usize| {
            f64::from(heights[if axis == 0 { (along, line) } else { (line, along) }])
        };
        let mut shared = 0.0;
        let mut squares = 0.0;
        let mut roughness = 0.0;
        for line in (2..size[1 - axis]).step_by(size[1 - axis] / 256 + 1) {
            let places = || (2..size[axis]).step_by(size[axis] / 256 + 1);
            let across = places()
                .map(|along| at(along, line) - 2.0 * at(along, line - 1) + at(along, line - 2));
            let across: Vec<f64> = across.filter(|difference| !difference.is_nan()).collect();
            shared += across.iter().sum::<f64>().powi(2) / across.len().max(1) as f64;
            squares += across.iter().map(|difference| difference * difference).sum::<f64>();
            let within = places().map(|along| {
                (at(along, line) - 2.0 * at(along - 1, line) + at(along - 2, line)).powi(2)
            });
            roughness += within.filter(|square| !square.is_nan()).sum::<f64>();
        }
        // Lines that are smooth in themselves are ridges, and belong to the surface.
        shared > OFFSET_FRACTION * squares
            && roughness > (squares - shared) / 4.0
            && roughness > 1e-6 * squares
    };
    (0..2).find(are_offset)
}
