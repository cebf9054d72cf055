//! Takes series out of a table, with each value at its place in time.

use rayon::prelude::*;

use super::calendar::{self, Times};
use super::layout::ColumnRole;
use super::rows::{Arrangement, RowGroup};
use super::{REVERSED, Table};
use crate::base::text::{listed, quoted};
use crate::formats::FileError;
use crate::formats::data::{DataOptions, Part, Reading, Remarks};
use crate::measure::hurst::Prior;
use crate::measure::{Data, Dataset, TimeSeries};

impl Table {
    /// A series for each column that the options name or that could be meant, and for each value of
    /// a key column. `shared` are the file's remarks.
    pub fn series(&self, options: &DataOptions, shared: &Remarks) -> Result<Vec<Part>, FileError> {
        self.check_rows()?;
        let times = calendar::times(self);
        let mut remarks = shared.clone();
        let (key, groups) = self.groups(times.as_ref());
        let sources: Vec<(String, Vec<usize>)> =
            match (self.chosen(&options.columns)?, self.months()) {
                (None, Some(months)) => {
                    remarks.notes.push("unfolded years by months into one series".to_owned());
                    remarks.warnings.extend(self.layout.columns[months[0]].name.is_none().then(
                        || {
                            "that the columns are months is a guess. --column chooses one instead."
                                .to_owned()
                        },
                    ));
                    vec![(format!("{}-{}", self.name(months[0]), self.name(months[11])), months)]
                }
                (chosen, _) => {
                    let columns = chosen.unwrap_or_else(|| self.typical(key, &mut remarks));
                    columns.into_iter().map(|column| (self.name(column), vec![column])).collect()
                }
            };
        let arranged = |group: RowGroup| (group.key, self.arranged(group.rows, times.as_ref()));
        let groups: Vec<(Option<String>, Arrangement)> = groups.into_iter().map(arranged).collect();
        let parts = |(name, columns): (String, Vec<usize>)| {
            let mut remarks = remarks.clone();
            let numbers = self.numbers_with_gaps(&columns, &options.missing, &mut remarks);
            let part = |(key, arrangement): &(Option<String>, Arrangement)| Part {
                column: Some(name.clone()),
                name: key.clone(),
                reading: numbers.as_ref().map_err(FileError::clone).map(|numbers| {
                    let prior = if self.is_price(columns[0]) {
                        Prior::NamedLikePrices
                    } else {
                        Prior::Nothing
                    };
                    in_time(numbers, prior, (arrangement, times.as_ref()), remarks.clone())
                }),
            };
            groups.iter().map(part).collect::<Vec<_>>()
        };
        Ok(sources.into_par_iter().flat_map_iter(parts).collect())
    }

    /// The closing prices of a table of quotes, or else every column of values but the key and those
    /// that never change.
    fn typical(&self, key: Option<usize>, remarks: &mut Remarks) -> Vec<usize> {
        if !self.closes().is_empty() {
            return self.closes().to_vec();
        }
        let values = self.values(1).into_iter().filter(|&column| Some(column) != key);
        let (constant, varying): (Vec<usize>, Vec<usize>) =
            values.partition(|&column| self.is_constant(column));
        if varying.is_empty() {
            return constant;
        }
        let names: Vec<String> = constant.iter().map(|&column| self.name(column)).collect();
        remarks.notes.extend((!names.is_empty()).then(|| {
            format!("passed over the constant {}", listed(names.iter().map(String::as_str)))
        }));
        let (width, height) = (self.layout.columns.len(), self.layout.rows.len());
        if self.is_grid() && !self.dialect.is_transposed {
            remarks.notes.push(format!("each column of a grid of {width}x{height} was taken as a series (or --transpose, or `measure surface`)"));
        } else if self.with(&[ColumnRole::Values]).is_empty()
            && (width > 1 || self.layout.columns[0].name.is_some())
        {
            remarks.warnings.push(format!(
                "column {} seems to hold times or row numbers, but no other has values.",
                quoted(&self.name(varying[0]))
            ));
        }
        varying
    }
}

/// The series that runs through these columns, row by row.
fn in_time(
    numbers: &[Vec<f64>],
    prior: Prior,
    (arrangement, times): (&Arrangement, Option<&Times>),
    mut remarks: Remarks,
) -> Reading {
    let Arrangement { given, is_reversed, mended, adjustments, spacing } = arrangement;
    remarks.notes.extend(is_reversed.then(|| REVERSED.to_owned()));
    let as_they_stand = |rows: &[u32]| -> Vec<f64> {
        rows.iter()
            .flat_map(|&row| numbers.iter().map(move |column| column[row as usize]))
            .collect()
    };
    if times.is_some_and(|times| times.are_summed_from(given, &numbers[0])) {
        return Reading {
            remarks,
            ..Dataset::from(Data::series(as_they_stand(given), prior)).into()
        };
    }
    let rows = mended.as_ref().unwrap_or(given);
    let slots = spacing.slots(prior, &mut remarks);
    let slot = |at: usize| slots.map_or(at, |slots| slots[at]) * numbers.len();
    let mut values = vec![f64::NAN; slot(rows.len() - 1) + numbers.len()];
    for (at, &row) in rows.iter().enumerate() {
        (0..)
            .zip(numbers)
            .for_each(|(index, column)| values[slot(at) + index] = column[row as usize]);
    }
    let dates =
        (0..).zip(rows).filter_map(|(at, &row)| Some((slot(at), times?.date(row)?))).collect();
    let is_uneven = prior == Prior::Nothing && slots.is_none() && spacing.is_widely_uneven();
    let dataset = Dataset {
        adjustments: adjustments.clone(),
        unadjusted: mended.as_ref().map(|_| Data::series(as_they_stand(given), prior)),
        ..Data::Series(TimeSeries { values, prior, is_uneven }).into()
    };
    Reading { dataset, remarks, dates }
}
