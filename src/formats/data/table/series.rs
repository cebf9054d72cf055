//! Takes series out of a table, with each value at its place in time.

use rayon::prelude::*;

use super::calendar::{self, Spacing};
use super::{Table, layout::ColumnRole};
use crate::base::statistics::mean;
use crate::base::text::{counted, listed, quoted};
use crate::formats::FileError;
use crate::formats::data::{DataSeries, NamedSeries, Remarks};
use crate::measure::hurst::Prior;
use crate::measure::series::present;

/// Values that data archives use to mean "missing".
const SENTINELS: &[f64] = &[
    -99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -99_999.0, -32_768.0, 99.99, 999.9,
    9999.0, 9999.9, 99_999.0,
];

impl Table {
    /// The columns of these `names`, or else the likeliest series. `shared` are the file's remarks.
    pub fn series(
        &self,
        names: &[String],
        missing: &[f64],
        shared: &Remarks,
    ) -> Result<Vec<NamedSeries>, FileError> {
        let (spacing, mut remarks) = (calendar::spacing(self), shared.clone());
        let columns = if let Some(columns) = self.chosen(names)? {
            columns
        } else if let Some(months) = self.months() {
            remarks.notes.push("unfolded years by months into one series".to_owned());
            remarks.warnings.extend(self.layout.columns[months[0]].name.is_none().then(|| {
                "that the columns are months is a guess. --column chooses one instead.".to_owned()
            }));
            let name = format!("{}-{}", self.name(months[0]), self.name(months[11]));
            return Ok(vec![(name, self.interleaved(&months, missing, &spacing, remarks))]);
        } else {
            vec![self.guessed(&mut remarks)]
        };
        let one = |column: usize| {
            (self.name(column), self.interleaved(&[column], missing, &spacing, remarks.clone()))
        };
        Ok(columns.into_par_iter().map(one).collect())
    }

    /// The default column, with a warning if others could be meant.
    fn guessed(&self, remarks: &mut Remarks) -> usize {
        let (column, others) = self.usual_series();
        let names = |columns: &[usize]| {
            listed(
                columns
                    .iter()
                    .map(|&column| self.name(column))
                    .collect::<Vec<_>>()
                    .iter()
                    .map(String::as_str),
            )
        };
        let (width, height) = (self.layout.columns.len(), self.layout.rows.len());
        if self.is_grid() && !self.dialect.is_transposed {
            remarks.warnings.push(format!(
                "this is a grid of {width}x{height} numbers, and only column {} was measured. Use `measure surface` for heights, --column all for every column, or --transpose if each row is a series.",
                quoted(&self.name(column))
            ));
        } else if width > 1 && self.layout.columns[column].role == ColumnRole::Index
            || self.layout.columns[column].name.is_some()
                && self.with(&[ColumnRole::Values]).is_empty()
        {
            remarks.warnings.push(format!(
                "column {} seems to hold times or row numbers, but no other has values.",
                quoted(&self.name(column))
            ));
        } else if !others.is_empty() {
            let what = if self.dialect.is_transposed { "row" } else { "column" };
            remarks.warnings.push(format!(
                "{what} {} is a guess. --column chooses another, or all: {}.",
                quoted(&self.name(column)),
                names(&others)
            ));
        } else if self.close().is_none() {
            let mut passed = self.with(&[ColumnRole::Values]);
            passed.retain(|&other| other != column);
            remarks
                .notes
                .extend((!passed.is_empty()).then(|| format!("passed over {}", names(&passed))));
        }
        column
    }

    /// The series that runs through these columns, row by row.
    fn interleaved(
        &self,
        columns: &[usize],
        missing: &[f64],
        spacing: &Spacing,
        mut remarks: Remarks,
    ) -> Result<DataSeries, FileError> {
        let numbers = self.columns_in_order(columns, missing, &mut remarks)?;
        let is_price = self.is_price(columns[0]);
        let slots = spacing.slots(is_price, &mut remarks);
        let slot = |row: usize| slots.map_or(row, |slots| slots[row]);
        let mut values = vec![f64::NAN; (slot(numbers[0].len() - 1) + 1) * columns.len()];
        for (index, column) in numbers.iter().enumerate() {
            column
                .iter()
                .enumerate()
                .for_each(|(row, &value)| values[slot(row) * columns.len() + index] = value);
        }
        drop(numbers);
        let known = present(&values);
        remarks.warnings.extend(sentinel(&known).into_iter().chain(dropouts(&known)));
        Ok(DataSeries {
            values,
            prior: if is_price { Prior::NamedLikePrices } else { Prior::Nothing },
            remarks,
        })
    }
}

/// A warning if the most extreme value is one that archives use for "missing", and stands apart.
pub fn sentinel(values: &[f64]) -> Option<String> {
    let ends =
        values.iter().fold([f64::MAX, f64::MIN], |[low, high], &at| [low.min(at), high.max(at)]);
    let stands_apart = |sentinel: &&f64| {
        let is_clear =
            |value: &f64| value.to_bits() == sentinel.to_bits() || value / **sentinel < 0.6;
        ends.contains(sentinel) && values.iter().all(is_clear)
    };
    let sentinel = SENTINELS.iter().find(stands_apart)?;
    Some(format!(
        "{sentinel} was taken as a value. If it stands for a missing one, add --missing {sentinel}."
    ))
}

/// A warning if zeros lie far from all other values, or are far commoner than any of them.
fn dropouts(values: &[f64]) -> Option<String> {
    // A path may start at 0.
    let zeros = values.iter().skip(1).filter(|&&value| value == 0.0).count();
    if zeros == 0 {
        return None;
    }
    let mut others: Vec<f64> = values.iter().copied().filter(|&value| value != 0.0).collect();
    let mut steps: Vec<f64> = others
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).abs())
        .filter(|&step| step > 0.0)
        .collect();
    let middle = steps.len().checked_sub(1)? / 2;
    let usual_step = *steps.select_nth_unstable_by(middle, f64::total_cmp).1;
    drop(steps);
    let is_far = others.iter().all(|value| value.abs() > 4.0 * usual_step);
    others.sort_unstable_by(f64::total_cmp);
    let runs = || others.chunk_by(|a, b| a.to_bits() == b.to_bits()).map(<[f64]>::len);
    // True zeros, as of rain or sunspots, lie among small values.
    let beside = values.windows(2).filter(|pair| (pair[0] == 0.0) != (pair[1] == 0.0));
    let beside: Vec<f64> = beside.map(|pair| (pair[0] + pair[1]).abs()).collect();
    let mean_size = others.iter().map(|value| value.abs()).sum::<f64>() / others.len() as f64;
    let is_common = zeros > 5.max(4 * runs().max()?) && mean(&beside) > 0.6 * mean_size;
    (runs().count() >= 8 && (is_far || is_common)).then(|| {
        format!(
            "it has {}, unlike its other values. If they are dropouts, add --missing 0.",
            counted(zeros as u64, "zero")
        )
    })
}
