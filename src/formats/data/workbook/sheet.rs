//! Turns the scattered cells of a sheet into the rows of a table.

use calamine::Data;

use super::MOST_CELLS;
use crate::base::text::counted;
use crate::formats::FileError;
use crate::formats::data::table::{ALL_COLUMNS, MOST_COLUMNS, Records, Table};
use crate::formats::data::{DataError, DataOptions, Remarks};
use crate::measure::series::FEWEST_SAMPLES;

/// A column of at most this many cells, beyond all fuller ones, is no part of a long table.
const MOST_STRAYS: usize = 3;

struct Cell {
    row: u32,
    column: usize,
    text: Box<str>,
}

/// What a column holds.
#[derive(Clone, Copy, Default)]
struct Tally {
    cells: usize,
    formulas: usize,
    /// Programs that cannot calculate a formula leave its value out, or write 0.
    uncalculated: usize,
}

/// The cells that hold anything, row by row.
#[derive(Default)]
pub struct Cells {
    all: Vec<Cell>,
    columns: Vec<Tally>,
    /// Their number, with a long text counted as the numbers that take as much memory.
    weight: usize,
}

impl Cells {
    pub fn add(
        &mut self,
        (row, column): (u32, u32),
        text: String,
        is_formula: bool,
    ) -> Result<(), DataError> {
        if text.is_empty() && !is_formula {
            return Ok(());
        }
        let column = column as usize;
        self.weight += 1 + text.len() / 32;
        if self.weight > MOST_CELLS || column >= MOST_COLUMNS {
            return Err(DataError::TooManyCells);
        }
        self.columns.resize(self.columns.len().max(column + 1), Tally::default());
        let tally = &mut self.columns[column];
        tally.cells += 1;
        tally.formulas += usize::from(is_formula);
        tally.uncalculated += usize::from(is_formula && ["", "0"].contains(&text.as_str()));
        self.all.push(Cell { row, column, text: text.into() });
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// How many are numbers, or are formulas that may give one.
    pub fn numbers(&self) -> usize {
        let is_number = |cell: &&Cell| {
            cell.text.chars().next().is_none_or(|first| first.is_ascii_digit() || first == '-')
        };
        self.all.iter().filter(is_number).count()
    }

    pub fn into_table(
        self,
        options: &DataOptions,
        remarks: &mut Remarks,
    ) -> Result<Table, FileError> {
        let Self { all, columns, .. } = self;
        let rows = || all.chunk_by(|a, b| a.row == b.row);
        let fewest = if rows().count() >= FEWEST_SAMPLES { MOST_STRAYS + 1 } else { 1 };
        let margin = columns.iter().position(|tally| tally.cells > 0).unwrap_or(0);
        let end = columns
            .iter()
            .rposition(|tally| tally.cells >= fewest)
            .map_or(columns.len(), |last| last + 1);
        let strays: usize = columns[end..].iter().map(|tally| tally.cells).sum();
        remarks.notes.extend((strays > 0).then(|| {
            format!("left out {} to the right of the table", counted(strays as u64, "cell"))
        }));
        if rows().count() * (end - margin) > MOST_CELLS {
            return Err(FileError::new(DataError::TooManyCells));
        }
        let mut records = Records::default();
        let mut texts = Vec::new();
        for row in rows() {
            texts.clear();
            texts.resize(end - margin, "");
            for cell in row.iter().filter(|cell| cell.column < end) {
                texts[cell.column - margin] = &cell.text;
            }
            records.push(row[0].row.saturating_add(1), texts.iter());
        }
        let table = Table::of_records(records, options.dialect);
        let is_uncalculated = |&column: &usize| {
            let Tally { cells, formulas, uncalculated } = columns[column];
            2 * formulas > cells && uncalculated == formulas
        };
        let chosen = table.as_ref().ok().and_then(|table| table.chosen(&options.columns).ok()?);
        let chosen =
            chosen.filter(|_| options.columns != [ALL_COLUMNS] && !options.dialect.is_transposed);
        let is_wanted = |column: &usize| {
            chosen.as_ref().is_none_or(|chosen| chosen.contains(&(column - margin)))
        };
        match (margin..end).filter(is_uncalculated).find(is_wanted) {
            Some(column) => Err(FileError::new(DataError::Uncalculated(column_letters(column)))),
            None => table,
        }
    }
}

/// A column's name in a spreadsheet program, given its index.
fn column_letters(column: usize) -> String {
    let higher = (column / 26).checked_sub(1).map(column_letters).unwrap_or_default();
    format!("{higher}{}", char::from(b'A' + (column % 26) as u8))
}

pub fn text_of(value: &Data) -> String {
    match value {
        Data::Int(number) => number.to_string(),
        // With an exponent, 1.234 cannot be taken for a thousand and more.
        Data::Float(number) if number.fract() != 0.0 => format!("{number:e}"),
        Data::Float(number) => number.to_string(),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text.clone(),
        Data::Bool(flag) => u8::from(*flag).to_string(),
        Data::DateTime(time) if time.is_duration() || !(0.0..3e6).contains(&time.as_f64()) => {
            format!("{:e}", time.as_f64())
        }
        Data::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let date = if time.as_f64() < 1.0 {
                String::new()
            } else {
                format!("{year}-{month:02}-{day:02} ")
            };
            format!("{date}{hour:02}:{minute:02}:{second:02}")
        }
        Data::Error(_) => "NA".to_owned(),
        Data::Empty => String::new(),
    }
}
