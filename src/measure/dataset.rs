//! What is measured. Files, scenes and library calls differ only in how they make it.

use std::sync::Arc;

use super::Adjustment;
use super::boxes::CellSet;
use super::hurst::Prior;
use crate::picture::{Grid, Point};

#[derive(Clone, Debug, PartialEq)]
pub struct Dataset {
    pub data: Data,
    /// What its reader has mended, and the data as they were before that.
    pub adjustments: Vec<Adjustment>,
    pub unadjusted: Option<Data>,
    /// The unit of length, if it is known.
    pub unit: Option<String>,
    /// The side of a picture's pixels in that unit, if its file states one.
    pub pixel_size: Option<f64>,
    /// Its dimension, where that is known.
    pub theory: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    Series(TimeSeries),
    Cells(Arc<CellSet>),
    Lines(Vec<Vec<Point>>),
    Points(PointSet),
    /// A missing height is NaN.
    Heights(Grid<f32>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct TimeSeries {
    /// The oldest first. A gap is a NaN, which keeps its place in time.
    pub values: Vec<f64>,
    pub prior: Prior,
    /// Whether the times between the values differ widely.
    pub is_uneven: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PointSet {
    /// One for each axis. The first two show it best.
    pub columns: Vec<Vec<f64>>,
    /// None is negative. Without them, all points weigh the same.
    pub weights: Option<Vec<f64>>,
}

impl From<Data> for Dataset {
    fn from(data: Data) -> Self {
        Self {
            data,
            adjustments: Vec::new(),
            unadjusted: None,
            unit: None,
            pixel_size: None,
            theory: None,
        }
    }
}

impl Data {
    pub fn series(values: Vec<f64>, prior: Prior) -> Self {
        Self::Series(TimeSeries { values, prior, is_uneven: false })
    }

    pub fn points(columns: Vec<Vec<f64>>) -> Self {
        Self::Points(PointSet { columns, weights: None })
    }
}

impl From<CellSet> for Data {
    fn from(set: CellSet) -> Self {
        Self::Cells(Arc::new(set))
    }
}

impl PointSet {
    pub fn of_vertices(lines: &[Vec<Point>]) -> Self {
        let axis = |axis: usize| lines.iter().flatten().map(|point| point[axis]).collect();
        Self { columns: vec![axis(0), axis(1)], weights: None }
    }

    /// The set cells, evenly subsampled if there are very many.
    pub fn of_cells(pages: &[Grid<bool>]) -> Self {
        let cells = || {
            let each = pages.iter().enumerate();
            each.flat_map(|(z, page)| page.inked().map(move |(x, y)| [x, y, z]))
        };
        let kept: Vec<[usize; 3]> = cells().step_by((cells().count() / 500_000) | 1).collect();
        let axis = |axis: usize| kept.iter().map(|cell| cell[axis] as f64).collect();
        Self { columns: (0..3).map(axis).collect(), weights: None }
    }

    /// Any data as points of at least two axes. Each value of a series goes with the next.
    pub fn to_show(data: &Data) -> Self {
        match data {
            Data::Points(points) => points.clone(),
            Data::Cells(set) => Self::of_cells(&set.pages),
            Data::Lines(lines) => Self::of_vertices(lines),
            Data::Series(series) => {
                let values = super::series::present(&series.values);
                Self {
                    columns: vec![values[..values.len() - 1].to_vec(), values[1..].to_vec()],
                    weights: None,
                }
            }
            Data::Heights(_) => Self::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    /// Without the points in these rows, which must be in order.
    pub(super) fn without(&self, rows: &[usize]) -> Self {
        let kept = |column: &Vec<f64>| {
            let all = column.iter().enumerate();
            all.filter(|(row, _)| rows.binary_search(row).is_err()).map(|(_, &at)| at).collect()
        };
        Self {
            columns: self.columns.iter().map(kept).collect(),
            weights: self.weights.as_ref().map(kept),
        }
    }
}
