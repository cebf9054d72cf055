//! Rows of x, y and z whose x and y lie on a grid, as a height map.

use super::picture::{Metadata, Picture, PicturePage, PixelSize, check_size};
use super::table::Table;
use super::{DataError, Remarks};
use crate::base::statistics::{differences, quantiles};
use crate::formats::FileError;

/// At least one place of the grid in this many has a height.
const FILLED_ONE_IN: usize = 4;

/// The index of each coordinate on an even scale, and that scale's step. Printing may have rounded them.
fn indices(coordinates: &[f64]) -> Option<(Vec<usize>, f64)> {
    let mut levels = coordinates.to_vec();
    levels.sort_unstable_by(f64::total_cmp);
    levels.dedup();
    let steps = differences(&levels);
    let [typical] = quantiles(steps.iter().copied(), [0.5]);
    let count: f64 = steps.iter().map(|step| (step / typical).round()).sum();
    let step = (levels.last()? - levels[0]) / count;
    let index = |coordinate: &f64| {
        let exact = (coordinate - levels[0]) / step;
        ((exact - exact.round()).abs() < 0.3).then_some(exact.round() as usize)
    };
    Some((coordinates.iter().map(index).collect::<Option<_>>()?, step))
}

pub fn heights(table: &Table) -> Result<Picture, FileError> {
    let refusal = || FileError::new(DataError::NotASurface);
    let named: Option<Vec<usize>> =
        ["x", "y", "z"].iter().map(|&name| table.called(&[name])).collect();
    let columns = named.unwrap_or_else(|| table.values(3));
    let [xs, ys, zs] = &table.numbers(&columns, &[], &mut Remarks::default())?[..] else {
        return Err(refusal());
    };
    let ((columns, step), (rows, row_step)) = indices(xs).zip(indices(ys)).ok_or_else(refusal)?;
    let [width, height] = [&columns, &rows]
        .map(|indices| indices.iter().max().map_or(0, |last| last.saturating_add(1)));
    if width.saturating_mul(height) > FILLED_ONE_IN * zs.len() {
        return Err(refusal());
    }
    check_size([width, height, 1]).map_err(FileError::new)?;
    let mut heights = vec![f64::NAN; width * height];
    for ((column, row), &z) in columns.iter().zip(rows).zip(zs) {
        heights[(height - 1 - row) * width + column] = z;
    }
    let pixel_size = PixelSize::new((step * row_step).sqrt(), None, None);
    Ok(Picture {
        pages: vec![PicturePage::of_numbers(width, heights.into_iter())],
        metadata: Metadata { pixel_size, ..Metadata::of_matrix() },
    })
}
