//! Tables of numbers, as people and their spreadsheets save them.

mod cell;
mod layout;
mod records;

use rayon::prelude::*;

use super::DataError;
use crate::base::Progress;
use crate::base::text::{counted, printable, quoted};
use crate::formats::FileError;
use layout::{ColumnRole, Layout};
use records::Records;

pub use cell::DecimalMark;
pub(super) use layout::MOST_COLUMNS;
pub use records::Delimiter;

/// The names of a price column, in order of preference.
const PRICES: &[&str] = &[
    "close", "closing", "schluss", "cierre", "dernier", "clôture", "chiusura", "last", "price",
    "kurs",
];
/// Parts of the names of auxiliary columns, which are never the default series.
const AUXILIARY: &[&str] = &["volum", "flag", "quality", "openinterest"];
/// Rows are in order if this share of their steps goes one way.
const SORTED_SHARE: f64 = 0.85;
/// Values that data archives use to mean "missing".
const SENTINELS: &[f64] = &[-99.9, -99.99, -999.0, -999.9, -9999.0, -99_999.0];

/// The table format that the user specified. A field that is `None` is detected.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    pub delimiter: Option<Delimiter>,
    pub mark: Option<DecimalMark>,
}

/// Notes and warnings about how the data were read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Remarks {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

pub struct Table {
    records: Records,
    layout: Layout,
    delimiter: Delimiter,
    mark: Option<DecimalMark>,
}

fn letters(name: &str) -> String {
    name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")
}

impl Table {
    pub fn read(
        text: &str,
        Dialect { delimiter, mark }: Dialect,
        progress: Progress<'_>,
    ) -> Result<Self, FileError> {
        let delimiter = delimiter.map_or_else(|| records::sniff(text, mark), Ok)?;
        let records = Records::split(text, delimiter, progress).map_err(FileError::new)?;
        if let Some(row) = (0..records.len()).find(|&row| records.width(row) > MOST_COLUMNS) {
            return Err(FileError::at(records.line(row), DataError::TooWide(records.width(row))));
        }
        let reason = || FileError::new(DataError::NoNumbers);
        Ok(Self {
            layout: Layout::of(&records, delimiter).ok_or_else(reason)?,
            records,
            delimiter,
            mark,
        })
    }

    /// A column's name, or else its number from 1.
    pub fn name(&self, column: usize) -> String {
        self.layout.columns[column]
            .name
            .as_deref()
            .map_or_else(|| (column + 1).to_string(), printable)
    }

    /// The numeric column with the first of these names, ignoring case and punctuation. Failing
    /// that, one whose name contains one of them that is five letters or longer.
    pub fn called(&self, names: &[&str]) -> Option<usize> {
        let numeric = self.with(&[ColumnRole::Values, ColumnRole::Index]);
        let find = |is_match: fn(&str, &str) -> bool| {
            names.iter().find_map(|name| {
                numeric.iter().copied().find(|&column| is_match(&letters(&self.name(column)), name))
            })
        };
        find(|own, name| own == name)
            .or_else(|| find(|own, name| name.len() > 4 && own.contains(name)))
    }

    /// Finds a column by its name, or by its number from 1.
    pub fn find(&self, wanted: &str) -> Result<usize, FileError> {
        let names: Vec<String> =
            (0..self.layout.columns.len()).map(|column| self.name(column)).collect();
        let numbered = wanted
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1))
            .filter(|&column| column < names.len());
        let called = names
            .iter()
            .position(|name| name == wanted)
            .or_else(|| names.iter().position(|name| letters(name) == letters(wanted)));
        numbered.or(called).ok_or_else(|| {
            FileError::new(DataError::NoSuchColumn { wanted: wanted.to_owned(), names })
        })
    }

    fn with(&self, roles: &[ColumnRole]) -> Vec<usize> {
        (0..self.layout.columns.len())
            .filter(|&column| roles.contains(&self.layout.columns[column].role))
            .collect()
    }

    /// The numeric columns that are not indices. If there are fewer than `least`, the last `least`
    /// numeric columns.
    pub fn values(&self, least: usize) -> Vec<usize> {
        let (values, numeric) =
            (self.with(&[ColumnRole::Values]), self.with(&[ColumnRole::Values, ColumnRole::Index]));
        if values.len() >= least {
            values
        } else {
            numeric[numeric.len().saturating_sub(least)..].to_vec()
        }
    }

    /// The default series: the closing price in a table of quotes, or else the last column of
    /// values that is not a flag or a volume.
    pub fn series(&self) -> usize {
        let is_auxiliary = |column: &usize| {
            let (name, mut some) = (letters(&self.name(*column)), self.first_numbers(*column));
            some.sort_by(f64::total_cmp);
            some.dedup();
            some.len() < 4 || AUXILIARY.iter().any(|part| name.contains(part))
        };
        let values = self.values(1);
        self.close()
            .or_else(|| values.iter().copied().rfind(|column| !is_auxiliary(column)))
            .or(values.last().copied())
            .unwrap_or_default()
    }

    /// The column of closing prices: by name, or the last of four that behave as open, high, low
    /// and close.
    pub fn close(&self) -> Option<usize> {
        let are_quotes = |columns: &&[usize]| {
            let [open, high, low, close] = [0, 1, 2, 3].map(|at| self.first_numbers(columns[at]));
            let mut days = open.iter().zip(&close).zip(low.iter().zip(&high));
            open.len() > 20
                && open != close
                && days.all(|((open, close), (low, high))| {
                    *low <= open.min(*close) && open.max(*close) <= *high
                })
        };
        self.called(PRICES).or_else(|| Some(self.values(1).windows(4).find(are_quotes)?[3]))
    }

    pub fn is_price(&self, column: usize) -> bool {
        let name = letters(&self.name(column));
        self.close().is_some_and(|close| {
            close == column
                || PRICES.iter().chain(&["open", "high", "low"]).any(|part| name.contains(part))
        })
    }

    /// The first numbers of a column.
    fn first_numbers(&self, column: usize) -> Vec<f64> {
        self.layout
            .rows
            .clone()
            .take(300)
            .filter_map(|row| cell::any_number(self.records.cell(row, column)))
            .collect()
    }

    /// The numbers of these columns, the oldest row first. A row that lacks one is left out.
    pub fn numbers(
        &self,
        columns: &[usize],
        remarks: &mut Remarks,
    ) -> Result<Vec<Vec<f64>>, FileError> {
        let (records, rows) = (&self.records, self.layout.rows.clone());
        self.check_rows()?;
        let mut numbers =
            columns.iter().map(|&column| self.column(column)).collect::<Result<Vec<_>, _>>()?;
        let is_whole: Vec<bool> =
            (0..rows.len()).map(|at| numbers.iter().all(|column| !column[at].is_nan())).collect();
        let names: Vec<String> = columns.iter().map(|&column| quoted(&self.name(column))).collect();
        remarks.notes.push(format!(
            "used {} {}",
            if names.len() == 1 { "column" } else { "columns" },
            names.join(", ")
        ));
        self.remark_on_rows(&is_whole, remarks);
        let backwards = self.layout.backwards(records).unwrap_or(0.0);
        for column in &mut numbers {
            let mut is_whole = is_whole.iter();
            column.retain(|_| is_whole.next() == Some(&true));
            if backwards >= SORTED_SHARE {
                column.reverse();
            }
            let sentinel = SENTINELS.iter().find(|sentinel| {
                column.contains(sentinel)
                    && column.iter().all(|value| {
                        !(**sentinel + 1e-9..**sentinel * 0.6).contains(value) && value >= *sentinel
                    })
            });
            remarks.warnings.extend(sentinel.map(|sentinel| format!("{sentinel} was taken as a value. If it stands for a missing one, empty those cells.")));
        }
        remarks.notes.extend(
            (backwards >= SORTED_SHARE)
                .then(|| "the newest row came first, so the order was reversed".to_owned()),
        );
        remarks.warnings.extend((1.0 - SORTED_SHARE..SORTED_SHARE).contains(&backwards).then(
            || {
                "the rows are not in the order of their dates, and were taken as they stand."
                    .to_owned()
            },
        ));
        Ok(numbers)
    }

    fn check_rows(&self) -> Result<(), FileError> {
        let (records, width, mut rows) =
            (&self.records, self.layout.columns.len(), self.layout.rows.clone());
        if rows.len() == 1 && width > 2 {
            return Err(FileError::new(DataError::OneRow));
        }
        // With spaces as the delimiter, there is no telling which cell a short row lacks.
        let is_odd = |&row: &usize| {
            (self.delimiter == Delimiter::Spaces && records.width(row) < width)
                || (width..records.width(row)).any(|column| !records.cell(row, column).is_empty())
        };
        rows.find(is_odd).map_or(Ok(()), |row| {
            Err(FileError::at(
                records.line(row),
                DataError::RaggedRow { cells: records.width(row), usual: width },
            ))
        })
    }

    /// A column's numbers, with NaN for each missing value.
    fn column(&self, column: usize) -> Result<Vec<f64>, FileError> {
        let (records, rows) = (&self.records, self.layout.rows.clone());
        let mark = self
            .mark
            .unwrap_or_else(|| cell::mark_of(&rows.clone().map(|row| records.cell(row, column))));
        let heading = self.layout.header.map(|row| records.cell(row, column));
        let read = |row: usize| {
            let cell = records.cell(row, column);
            cell::number(cell, mark)
                .or_else(|| (cell::is_missing(cell) || Some(cell) == heading).then_some(f64::NAN))
                .unwrap_or(f64::INFINITY)
        };
        let numbers: Vec<f64> = rows.clone().into_par_iter().map(read).collect();
        let Some(row) =
            numbers.iter().position(|number| number.is_infinite()).map(|at| rows.start + at)
        else {
            return Ok(numbers);
        };
        let cell = records.cell(row, column);
        let (cell, column) = (cell.to_owned(), self.name(column));
        let cause = if cell::any_number(&cell).is_some() {
            DataError::OtherDecimalMark { cell, column }
        } else {
            DataError::NotANumber { cell, column }
        };
        Err(FileError::at(records.line(row), cause))
    }

    fn remark_on_rows(&self, is_whole: &[bool], remarks: &mut Remarks) {
        let (records, rows) = (&self.records, &self.layout.rows);
        let (first, last) = (records.line(rows.start), records.line(rows.end - 1));
        let lines = |count: usize| counted(count as u64, "line");
        let above = rows.start - usize::from(self.layout.header.is_some());
        remarks
            .notes
            .extend((above > 0).then(|| format!("skipped {} above line {first}", lines(above))));
        let is_numeric = |row: &usize| {
            (0..records.width(*row))
                .any(|column| cell::any_number(records.cell(*row, column)).is_some())
        };
        remarks.notes.extend(
            self.layout
                .header
                .filter(is_numeric)
                .map(|row| format!("took line {} for the header", records.line(row))),
        );
        let empty = last + 1 - first - rows.len();
        remarks.notes.extend(
            (empty > 0)
                .then(|| format!("skipped {} with nothing but blanks or a comment", lines(empty))),
        );
        let below = records.len() - rows.end;
        remarks.warnings.extend((below > 0).then(|| {
            format!("left out {} after line {last}, as not part of the table.", lines(below))
        }));
        let Some(at) = is_whole.iter().position(|is_whole| !is_whole) else {
            return remarks.notes.push("no value is missing".to_owned());
        };
        let missing = counted(is_whole.iter().filter(|is_whole| !**is_whole).count() as u64, "row");
        remarks.warnings.push(format!(
            "left out {missing} with a missing value, the first on line {}, and closed the gaps.",
            records.line(rows.start + at)
        ));
    }
}

#[cfg(test)]
mod tests;
