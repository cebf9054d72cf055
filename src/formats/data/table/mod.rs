//! Tables of numbers, as people and their spreadsheets save them.

mod calendar;
mod cell;
mod columns;
mod layout;
mod records;
mod rows;
mod series;

use std::sync::OnceLock;

use rayon::prelude::*;

use super::{DataError, GRID_SIDE, Remarks};
use crate::base::text::{counted, quoted};
use crate::base::{Progress, memory};
use crate::formats::FileError;
use crate::measure::series::{FEWEST_SAMPLES, MOST_SAMPLES};
use crate::picture::Grid;
use layout::{ColumnRole, Layout};

pub use calendar::Date;
pub use cell::DecimalMark;
pub use columns::ALL_COLUMNS;
pub(super) use layout::MOST_COLUMNS;
pub use records::Delimiter;
pub(super) use records::Records;

/// Rows are in order if this fraction of their steps goes one way.
const SORTED_FRACTION: f64 = 0.85;
const REVERSED: &str = "the newest row came first, so the order was reversed";
/// The decimal mark is judged by at most this many columns.
const MARKED_COLUMNS: usize = 64;
/// The memory that reading takes for each cell, and for each row until its series is complete.
const CELL_BYTES: usize = 12;
const ROW_BYTES: usize = 48;
/// The longest text of a number in an array.
const NUMBER_BYTES: usize = 24;

/// The table format that the user specified. A field that is `None` is detected.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    pub delimiter: Option<Delimiter>,
    pub mark: Option<DecimalMark>,
    /// Whether each row is a series. This is detected if the columns are too short to be.
    pub is_transposed: bool,
}

pub struct Table {
    records: Records,
    layout: Layout,
    dialect: Dialect,
    /// These are slow to find in a large table.
    closes: OnceLock<Vec<usize>>,
    mark: OnceLock<DecimalMark>,
    /// Whether the header has a number in it, and the first row of another length than the rest. They
    /// are the same for each of thousands of columns.
    has_numeric_header: bool,
    ragged_row: OnceLock<Option<usize>>,
}

fn check_memory(bytes: usize) -> Result<(), FileError> {
    memory::check(bytes).map_err(|error| FileError::new(DataError::from(error)))
}

impl Table {
    pub fn read(text: String, dialect: Dialect, progress: Progress<'_>) -> Result<Self, FileError> {
        let delimiter =
            dialect.delimiter.map_or_else(|| records::sniff(&text, dialect.mark), Ok)?;
        let count = |byte: u8| memchr::memchr_iter(byte, text.as_bytes()).count();
        let lines = count(b'\n');
        if lines > MOST_SAMPLES + 1 {
            return Err(FileError::new(DataError::TooManyLines));
        }
        let cells = lines
            + match delimiter {
                Delimiter::Letter(character) => count(character),
                Delimiter::Spaces => count(b' ').min(text.len() / 8),
                Delimiter::Nothing => 0,
            };
        check_memory(CELL_BYTES * cells + ROW_BYTES * lines)?;
        let records = Records::split(text, delimiter, progress).map_err(FileError::new)?;
        Self::of_records(records, Dialect { delimiter: Some(delimiter), ..dialect })
    }

    pub fn of_numbers(numbers: &Grid<f64>, dialect: Dialect) -> Result<Self, FileError> {
        check_memory(
            (CELL_BYTES + NUMBER_BYTES) * numbers.cells().len() + ROW_BYTES * numbers.height(),
        )?;
        let mut records = Records::default();
        let mut buffer = zmij::Buffer::new();
        for (line, row) in (1..).zip(numbers.rows()) {
            records.push(line, row.iter().map(|&number| buffer.format(number).to_owned()));
        }
        Self::of_records(records, Dialect { mark: Some(DecimalMark::Point), ..dialect })
    }

    pub fn of_records(mut records: Records, mut dialect: Dialect) -> Result<Self, FileError> {
        let widest = |records: &Records| (0..records.len()).max_by_key(|&row| records.width(row));
        let width = widest(&records).map_or(0, |row| records.width(row));
        dialect.is_transposed |=
            records.len() < FEWEST_SAMPLES && width >= FEWEST_SAMPLES.max(4 * records.len());
        if dialect.is_transposed {
            records = records.transposed(width);
        }
        if let Some(row) = widest(&records).filter(|&row| records.width(row) > MOST_COLUMNS) {
            return Err(FileError::at(records.line(row), DataError::TooWide(records.width(row))));
        }
        let layout = Layout::of(&records, dialect.delimiter.unwrap_or(Delimiter::Nothing));
        let layout = layout.ok_or_else(|| FileError::new(DataError::NoNumbers))?;
        let has_numeric_header = layout.header.is_some_and(|row| {
            (0..records.width(row))
                .any(|column| cell::any_number(records.cell(row, column)).is_some())
        });
        let (closes, mark, ragged_row) = Default::default();
        Ok(Self { records, layout, dialect, closes, mark, has_numeric_header, ragged_row })
    }

    /// Whether it is a grid of numbers, such as a picture, and not a few named quantities.
    pub fn is_grid(&self) -> bool {
        let is_word =
            |name: &String| cell::any_number(name.trim_start_matches(['V', 'X', 'x'])).is_none();
        let words =
            self.layout.columns.iter().filter(|column| column.name.as_ref().is_some_and(is_word));
        let numeric = self.with(&[ColumnRole::Values, ColumnRole::Index]).len();
        numeric.min(self.layout.rows.len()) >= GRID_SIDE
            && (words.count() <= 1 || numeric >= 4 * GRID_SIDE)
    }

    /// All the numbers, without a first row or column that only counts them. A missing one is NaN.
    pub fn grid(&self) -> Result<Grid<f64>, FileError> {
        self.check_rows()?;
        let records = &self.records;
        let mut rows = self.layout.rows.clone();
        let mut columns = self.with(&[ColumnRole::Values, ColumnRole::Index]);
        // A first row with a bad or an empty cell looks like a header, but its numbers are no scale.
        if let Some(header) = self.layout.header.filter(|header| header + 1 == rows.start) {
            let numbers: Vec<f64> = columns
                .iter()
                .filter_map(|&column| cell::any_number(records.cell(header, column)))
                .collect();
            rows.start -= usize::from(
                2 * numbers.len() > columns.len() && !layout::looks_like_index(&numbers),
            );
        }
        let is_count = |cells: &mut dyn Iterator<Item = &str>| {
            let numbers: Option<Vec<usize>> = cells.map(|cell| cell.parse().ok()).collect();
            numbers.is_some_and(|numbers| {
                numbers[0] <= 1 && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1)
            })
        };
        if self.layout.header.is_some_and(|header| header < rows.start)
            && self.layout.columns[columns[0]].role == ColumnRole::Index
            || is_count(&mut rows.clone().map(|row| records.cell(row, columns[0])))
        {
            columns.remove(0);
        }
        rows.start += usize::from(is_count(
            &mut columns.iter().map(|&column| records.cell(rows.start, column)),
        ));
        let mark = self.mark();
        let of_row =
            |row: usize| columns.iter().map(|&column| self.number(row, column, mark)).collect();
        let numbers: Vec<Vec<f64>> = rows.into_par_iter().map(of_row).collect::<Result<_, _>>()?;
        Ok(Grid::from_cells(columns.len(), numbers.concat()))
    }

    /// The decimal mark of the whole file.
    fn mark(&self) -> DecimalMark {
        let detected = || {
            let columns = self.values(1);
            let column = |&column: &usize| {
                self.layout.rows.clone().map(move |row| self.records.cell(row, column))
            };
            // Semicolons are there so that commas can be decimal.
            let has_semicolons = self.dialect.delimiter == Some(Delimiter::Letter(b';'));
            cell::mark_of(&columns.iter().take(MARKED_COLUMNS).flat_map(column), has_semicolons)
        };
        *self.mark.get_or_init(|| self.dialect.mark.unwrap_or_else(detected))
    }

    /// The numbers of these columns. A row that lacks one is left out.
    pub fn numbers(
        &self,
        columns: &[usize],
        missing: &[f64],
        remarks: &mut Remarks,
    ) -> Result<Vec<Vec<f64>>, FileError> {
        let mut numbers = self.numbers_with_gaps(columns, missing, remarks)?;
        let is_whole: Vec<bool> = (0..self.layout.rows.len())
            .map(|at| numbers.iter().all(|column| !column[at].is_nan()))
            .collect();
        for column in &mut numbers {
            let mut is_whole = is_whole.iter();
            column.retain(|_| is_whole.next() == Some(&true));
        }
        Ok(numbers)
    }

    /// The numbers of these columns, with NaN for each missing one.
    pub fn numbers_with_gaps(
        &self,
        columns: &[usize],
        missing: &[f64],
        remarks: &mut Remarks,
    ) -> Result<Vec<Vec<f64>>, FileError> {
        self.check_rows()?;
        let mut numbers =
            columns.iter().map(|&column| self.column(column)).collect::<Result<Vec<_>, _>>()?;
        let names: Vec<String> = columns.iter().map(|&column| quoted(&self.name(column))).collect();
        remarks.notes.push(match (self.dialect.is_transposed, &names[..]) {
            (true, _) => format!("read along row {}, whose cells count as lines", names.join(", ")),
            (_, [name]) => format!("used column {name}"),
            (_, [first, _, _, _, .., last]) => {
                format!("used {} columns, from {first} to {last}", names.len())
            }
            _ => format!("used columns {}", names.join(", ")),
        });
        let is_whole = |at: usize| numbers.iter().all(|column| !column[at].is_nan());
        self.remark_on_rows(
            &(0..self.layout.rows.len()).map(is_whole).collect::<Vec<_>>(),
            remarks,
        );
        for value in missing {
            let marked = numbers
                .iter_mut()
                .flatten()
                .filter(|number| (**number - value).abs() <= 1e-7 * value.abs());
            let count = marked.map(|number| *number = f64::NAN).count();
            remarks
                .notes
                .push(format!("took {} of {value} as missing", counted(count as u64, "value")));
        }
        Ok(numbers)
    }

    fn check_rows(&self) -> Result<(), FileError> {
        let records = &self.records;
        let width = self.layout.columns.len();
        let mut rows = self.layout.rows.clone();
        if rows.len() == 1 && width > 2 {
            return Err(FileError::new(DataError::OneRow(width)));
        }
        // With spaces as the delimiter, there is no telling which cell a short row lacks.
        let is_odd = |&row: &usize| {
            (self.dialect.delimiter == Some(Delimiter::Spaces) && records.width(row) < width)
                || (width..records.width(row)).any(|column| !records.cell(row, column).is_empty())
        };
        self.ragged_row.get_or_init(|| rows.find(is_odd)).map_or(Ok(()), |row| {
            Err(FileError::at(
                records.line(row),
                DataError::RaggedRow { cells: records.width(row), typical: width },
            ))
        })
    }

    /// A column's numbers, with NaN for each missing value.
    fn column(&self, column: usize) -> Result<Vec<f64>, FileError> {
        let rows = self.layout.rows.clone();
        let mark = self.mark();
        let mut numbers = vec![0.0; rows.len()];
        let read = numbers.par_iter_mut().zip(rows.clone()).try_for_each(|(number, row)| {
            self.number(row, column, mark).map(|found| *number = found)
        });
        // The threads may meet any of several errors, and the user should get the first.
        read.map(|()| numbers).or_else(|_| rows.map(|row| self.number(row, column, mark)).collect())
    }

    /// NaN if the cell is a missing value, or a repeat of the header.
    fn number(&self, row: usize, column: usize, mark: DecimalMark) -> Result<f64, FileError> {
        let cell = self.records.cell(row, column);
        let is_heading = || {
            self.layout
                .header
                .is_some_and(|header| header != row && self.records.cell(header, column) == cell)
        };
        let found = cell::number(cell, mark)
            .or_else(|| (cell::is_missing(cell) || is_heading()).then_some(f64::NAN));
        found.ok_or_else(|| {
            let cell = cell.to_owned();
            let column = self.name(column);
            let cause = if cell::any_number(&cell).is_some() {
                DataError::OtherDecimalMark { cell, column }
            } else {
                DataError::NotANumber { cell, column }
            };
            FileError::at(self.records.line(row), cause)
        })
    }

    fn remark_on_rows(&self, is_whole: &[bool], remarks: &mut Remarks) {
        let records = &self.records;
        let rows = &self.layout.rows;
        let (first, last) = (records.line(rows.start), records.line(rows.end - 1));
        let lines = |count: usize| counted(count as u64, "line");
        let above = rows.start - usize::from(self.layout.header.is_some());
        remarks
            .notes
            .extend((above > 0).then(|| format!("skipped {} above line {first}", lines(above))));
        remarks.notes.extend(
            self.layout
                .header
                .filter(|_| self.has_numeric_header)
                .map(|row| format!("took line {} for the header", records.line(row))),
        );
        let continued =
            records.continued.iter().filter(|&&line| (first..last).contains(&(line as usize)));
        let empty = (last + 1).saturating_sub(first + rows.len() + continued.count());
        remarks.notes.extend(
            (empty > 0)
                .then(|| format!("skipped {} with nothing but blanks or a comment", lines(empty))),
        );
        let below = records.len() - rows.end;
        remarks.warnings.extend((below > 0).then(|| {
            format!("left out {} after line {last}, as not part of the table.", lines(below))
        }));
        let Some(at) = is_whole.iter().position(|is_whole| !is_whole) else { return };
        let missing = counted(is_whole.iter().filter(|is_whole| !**is_whole).count() as u64, "row");
        remarks.warnings.push(format!(
            "left out {missing} with a missing value, the first on line {}.",
            records.line(rows.start + at)
        ));
    }
}

#[cfg(test)]
mod tests;
