//! Tables of numbers, as people and their spreadsheets save them.

mod cell;
mod layout;
mod records;

use rayon::prelude::*;

pub use cell::Mark;
pub use records::Delimiter;

use self::layout::{Layout, Role};
use self::records::Records;
use super::places::Fault;
use crate::base::text::{counted, printable, quoted, suggestion};

/// The names of a price, the most telling first.
const PRICES: &[&str] =
    &["close", "adjclose", "adjustedclose", "closelast", "closingprice", "last", "price"];
/// What archives write where they have no value.
const SENTINELS: &[f64] = &[-99.9, -99.99, -999.0, -999.9, -9999.0, -99_999.0];

/// What the user has said of a table. The rest is found out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    pub delimiter: Option<Delimiter>,
    pub mark: Option<Mark>,
}

/// What the user should be told of how their data were read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Remarks {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

pub struct Table {
    records: Records,
    layout: Layout,
    mark: Option<Mark>,
}

fn fault(reason: String) -> Fault {
    Fault { line: None, reason }
}

fn letters(name: &str) -> String {
    name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")
}

impl Table {
    pub fn read(text: &str, Dialect { delimiter, mark }: Dialect) -> Result<Self, Fault> {
        let delimiter = delimiter.map_or_else(|| records::sniff(text, mark), Ok)?;
        let records = Records::split(text, delimiter);
        let reason = || {
            fault("no column of numbers was found. If there is one, say what parts the columns with --delimiter.".to_owned())
        };
        Ok(Self { layout: Layout::of(&records, delimiter).ok_or_else(reason)?, records, mark })
    }

    /// Its name, or else its number from 1.
    pub fn name(&self, column: usize) -> String {
        self.layout.columns[column]
            .name
            .as_deref()
            .map_or_else(|| (column + 1).to_string(), printable)
    }

    /// The column whose name is the first of these to be there, in any case and spacing.
    pub fn called(&self, names: &[&str]) -> Option<usize> {
        let numeric = self.with(&[Role::Values, Role::Index]);
        names.iter().find_map(|name| {
            numeric.iter().copied().find(|&column| letters(&self.name(column)) == *name)
        })
    }

    /// By its name, or by its number from 1.
    pub fn find(&self, wanted: &str) -> Result<usize, Fault> {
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
            let help = suggestion(wanted, names.iter().map(String::as_str))
                .unwrap_or_else(|| format!(" It has {}.", names[..names.len().min(12)].join(", ")));
            fault(format!("there is no column {}.{help}", quoted(wanted)))
        })
    }

    fn with(&self, roles: &[Role]) -> Vec<usize> {
        (0..self.layout.columns.len())
            .filter(|&column| roles.contains(&self.layout.columns[column].role))
            .collect()
    }

    /// The columns of numbers that are no index, or else the last `least` of all that hold numbers.
    pub fn values(&self, least: usize) -> Vec<usize> {
        let (values, numeric) =
            (self.with(&[Role::Values]), self.with(&[Role::Values, Role::Index]));
        if values.len() >= least {
            values
        } else {
            numeric[numeric.len().saturating_sub(least)..].to_vec()
        }
    }

    /// The closing price in a table of quotes, or else the last column of values.
    pub fn series(&self) -> usize {
        self.called(PRICES).or_else(|| self.values(1).pop()).unwrap_or_default()
    }

    pub fn is_price(&self, column: usize) -> bool {
        let name = letters(&self.name(column));
        ["close", "price", "open", "kurs"].iter().any(|word| name.contains(word))
            || self.called(&["close"]).is_some()
    }

    /// The numbers of these columns, the oldest row first. A row that lacks one is left out.
    pub fn numbers(
        &self,
        columns: &[usize],
        remarks: &mut Remarks,
    ) -> Result<Vec<Vec<f64>>, Fault> {
        let (records, rows) = (&self.records, self.layout.rows.clone());
        let width = self.layout.columns.len();
        if let Some(row) = rows.clone().find(|&row| {
            (width..records.width(row)).any(|column| !records.cell(row, column).is_empty())
        }) {
            let reason = format!(
                "this row has {} cells, and most have {width}. Is a number with a comma not in quotes? --delimiter says what parts them.",
                records.width(row)
            );
            return Err(Fault { line: Some(records.line(row)), reason });
        }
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
            if backwards > 0.5 {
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
            (backwards > 0.5)
                .then(|| "the newest row came first, so the order was reversed".to_owned()),
        );
        remarks.warnings.extend((0.15..0.85).contains(&backwards).then(|| {
            "the rows are not in the order of their dates, and were taken as they stand.".to_owned()
        }));
        Ok(numbers)
    }

    /// Not a number where a value is missing.
    fn column(&self, column: usize) -> Result<Vec<f64>, Fault> {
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
        let advice = if cell::any_number(cell).is_some() {
            " as the others are written. --decimal says which mark they use"
        } else {
            ". Mend or empty it, or choose another with --column"
        };
        Err(Fault {
            line: Some(records.line(row)),
            reason: format!(
                "{} in column {} is not a number{advice}.",
                quoted(cell),
                quoted(&self.name(column))
            ),
        })
    }

    fn remark_on_rows(&self, is_whole: &[bool], remarks: &mut Remarks) {
        let (records, rows) = (&self.records, &self.layout.rows);
        let (first, last) = (records.line(rows.start), records.line(rows.end - 1));
        let lines = |count: usize| counted(count as u64, "line");
        let above = rows.start - usize::from(self.layout.header.is_some());
        remarks
            .notes
            .extend((above > 0).then(|| format!("skipped {} above line {first}", lines(above))));
        let empty = last + 1 - first - rows.len();
        remarks.notes.extend(
            (empty > 0)
                .then(|| format!("skipped {} with nothing but blanks or a comment", lines(empty))),
        );
        let below = records.len() - rows.end;
        remarks.warnings.extend((below > 0).then(|| {
            format!("left out {} after line {last}, as no part of the table.", lines(below))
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
