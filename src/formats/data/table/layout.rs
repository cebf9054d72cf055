//! Detects a table's header, its range of data rows, and the role of each column.

use std::collections::HashSet;
use std::ops::Range;

use super::cell;
use super::records::{Delimiter, Records};
use crate::base::Progress;
use crate::base::statistics::{differences, mean};
use crate::measure::series::FEWEST_SAMPLES;

/// The number of rows sampled to decide what a column holds.
const SAMPLED: usize = 1000;
pub const MOST_COLUMNS: usize = 16_384;
const INDEX_NAMES: &[&str] = &[
    "",
    "index",
    "idx",
    "id",
    "no",
    "nr",
    "row",
    "t",
    "time",
    "date",
    "year",
    "month",
    "day",
    "hour",
    "yr",
    "mo",
    "mn",
    "decimal date",
    "timestamp",
    "unnamed: 0",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnRole {
    Values,
    /// Numbers that only count the rows, or the time.
    Index,
    Dates,
    Words,
}

pub struct Column {
    pub name: Option<String>,
    pub role: ColumnRole,
}

pub struct Layout {
    pub rows: Range<usize>,
    pub columns: Vec<Column>,
    pub header: Option<usize>,
    /// The share of consecutive rows that go back in time.
    pub backwards: f64,
}

fn role_of(cell: &str) -> ColumnRole {
    match cell::any_number(cell) {
        Some(_) => ColumnRole::Values,
        None if cell::date(cell).is_some() => ColumnRole::Dates,
        None => ColumnRole::Words,
    }
}

fn commonest<T: Copy + PartialEq>(items: &[T]) -> Option<T> {
    let few = || items.iter().copied().step_by(items.len() / 32 + 1);
    few().max_by_key(|item| items.iter().filter(|other| *other == item).count())
}

/// Whether numbers look like an index: monotonic, and either evenly spaced or like timestamps.
pub fn looks_like_index(numbers: &[f64]) -> bool {
    let steps = differences(numbers);
    let mean = mean(&steps);
    let is_even = 10
        * steps.iter().filter(|step| (*step / steps[steps.len() / 2] - 1.0).abs() < 0.05).count()
        > 7 * steps.len();
    let is_stamp = numbers
        .iter()
        .all(|number| number.fract() == 0.0 && ((1.5e7..2.2e7).contains(number) || *number > 1e8));
    steps.len() > 2 && steps.iter().all(|step| step * mean > 0.0) && (is_even || is_stamp)
}

/// Whether numbers are one part of a date: years that repeat, or months or days that go round.
fn looks_like_calendar(numbers: &[f64]) -> bool {
    let steps = differences(numbers);
    let rises = steps.iter().filter(|step| step.to_bits() == 1f64.to_bits()).count();
    let stays = steps.iter().filter(|&&step| step == 0.0).count();
    let within = |least: f64, most: f64| {
        numbers.iter().all(|number| number.fract() == 0.0 && (least..=most).contains(number))
    };
    let restarts = numbers.windows(2).filter(|pair| pair[0] >= 12.0 && pair[1] < 2.0).count();
    rises > 0
        && rises + stays + restarts == steps.len()
        && (within(1000.0, 2200.0) || within(0.0, 31.0) && restarts > 0)
}

/// The row above row `first` that is most like the names of `width` columns.
fn header_row(records: &Records, first: usize, width: usize) -> Option<usize> {
    let is_named =
        |row: &usize| (0..width).any(|column| !cell::is_missing(records.cell(*row, column)));
    let filled = |row: usize| {
        (0..records.width(row)).filter(|&column| !records.cell(row, column).is_empty()).count()
    };
    let distinct = |row: usize| {
        (0..records.width(row))
            .map(|column| records.cell(row, column))
            .filter(|cell| !cell.is_empty())
            .collect::<HashSet<_>>()
            .len()
    };
    let is_units =
        |row: usize| (0..width).any(|column| records.cell(row, column).starts_with(['[', '(']));
    let is_damaged = |row: usize| {
        records.cell(row, width - 1).starts_with(|letter: char| letter.is_ascii_digit())
    };
    let fits = |row: &usize| {
        records.width(*row) + 1 >= width && (records.width(*row) <= width || filled(*row) <= width)
    };
    (0..first)
        .filter(is_named)
        .filter(fits)
        .max_by_key(|&row| (!is_units(row), distinct(row).min(width.max(2) - 1), !is_damaged(row)))
}

impl Layout {
    /// Detects the layout. `None` if no column holds numbers.
    pub fn of(records: &Records, delimiter: Delimiter) -> Option<Self> {
        let sample = records.len().min(SAMPLED) / 4..records.len().min(SAMPLED);
        let width = commonest(&sample.clone().map(|row| records.width(row)).collect::<Vec<_>>())?;
        let present = |column: usize| {
            sample
                .clone()
                .map(move |row| records.cell(row, column))
                .filter(|cell| !cell::is_missing(cell))
        };
        let roles: Vec<ColumnRole> = (0..width)
            .map(|column| {
                // A short column may end before the sample starts.
                let early = || {
                    (1..sample.start)
                        .map(|row| records.cell(row, column))
                        .filter(|cell| !cell::is_missing(cell))
                };
                commonest(&present(column).map(role_of).collect::<Vec<_>>())
                    .or_else(|| {
                        commonest(&early().map(role_of).collect::<Vec<_>>())
                            .filter(|_| early().count() >= FEWEST_SAMPLES)
                    })
                    .unwrap_or(ColumnRole::Words)
            })
            .collect();
        let is_data = |row: usize| {
            let cells = || {
                roles
                    .iter()
                    .enumerate()
                    .filter(|(_, role)| **role != ColumnRole::Words)
                    .map(|(column, role)| (records.cell(row, column), *role))
            };
            // A first row with an empty first cell is a header, even if its names are numbers.
            let has_empty_corner = row == 0 && width > 1 && records.cell(0, 0).is_empty();
            !has_empty_corner
                && records.width(row) >= width
                && cells().all(|(cell, role)| role_of(cell) == role || cell::is_missing(cell))
                && cells().any(|(cell, role)| role_of(cell) == role)
        };
        let rows = (0..records.len()).find(|&row| is_data(row))?
            ..(0..records.len()).rfind(|&row| is_data(row))? + 1;
        // A first row with one bad cell is still a row, if something above it can be the header.
        let is_partly = |row: usize| {
            records.width(row) >= width
                && roles.iter().enumerate().any(|(column, role)| {
                    *role != ColumnRole::Words && role_of(records.cell(row, column)) == *role
                })
        };
        let is_titled = |row: usize| records.width(row) >= width && !is_partly(row);
        let rows = (1..rows.start)
            .rev()
            .take_while(|&row| is_partly(row))
            .find(|&row| is_titled(row - 1))
            .unwrap_or(rows.start)..rows.end;
        let header = header_row(records, rows.start, width);
        let commented = Records::split(
            records.comment.clone().filter(|_| header.is_none()).unwrap_or_default(),
            delimiter,
            Progress::default(),
        )
        .unwrap_or_default();
        let source = header.map(|row| (records, row)).or_else(|| {
            (commented.len() == 1 && commented.width(0) == width).then_some((&commented, 0))
        });
        let column = |(column, &role): (usize, &ColumnRole)| {
            // R leaves the name of its index out altogether.
            let name = source.map(|(records, row)| {
                (column + records.width(row).min(width))
                    .checked_sub(width)
                    .map_or("", |at| records.cell(row, at))
            });
            let is_index = || {
                name.is_some_and(|name| INDEX_NAMES.contains(&name.to_lowercase().as_str()))
                    || (name.is_none_or(|name| !["x", "y", "z"].contains(&name)) && {
                        let numbers: Vec<f64> =
                            present(column).filter_map(cell::any_number).collect();
                        looks_like_index(&numbers)
                            || name.is_none() && looks_like_calendar(&numbers)
                    })
            };
            Column {
                name: name.filter(|name| !name.is_empty()).map(str::to_owned),
                role: if role == ColumnRole::Values && is_index() {
                    ColumnRole::Index
                } else {
                    role
                },
            }
        };
        let columns: Vec<Column> = roles.iter().enumerate().map(column).collect();
        let mut layout = Self { rows, columns, header, backwards: 0.0 };
        layout.backwards = layout.share_backwards(records).unwrap_or(0.0);
        roles.contains(&ColumnRole::Values).then_some(layout)
    }

    /// The fraction of consecutive rows that go back in time, judged by the first date or index
    /// column.
    fn share_backwards(&self, records: &Records) -> Option<f64> {
        let column = [ColumnRole::Dates, ColumnRole::Index]
            .iter()
            .find_map(|role| self.columns.iter().position(|column| column.role == *role))?;
        let parts = |row: usize| {
            let cell = records.cell(row, column);
            cell::date(cell)
                .map(|parts| parts.into_iter().map(f64::from).collect())
                .or_else(|| Some(vec![cell::any_number(cell)?]))
        };
        let stamps: Vec<Vec<f64>> = self.rows.clone().take(SAMPLED).filter_map(parts).collect();
        // Assume the order of year, month and day under which the rows are most nearly sorted.
        let share = |order: [usize; 3]| {
            let key = |stamp: &Vec<f64>| {
                order
                    .into_iter()
                    .chain(3..6)
                    .filter_map(|at| stamp.get(at).copied())
                    .collect::<Vec<_>>()
            };
            let moves: Vec<bool> = stamps
                .windows(2)
                .filter(|pair| pair[0] != pair[1])
                .map(|pair| key(&pair[1]) < key(&pair[0]))
                .collect();
            moves.iter().filter(|&&is_back| is_back).count() as f64 / moves.len().max(1) as f64
        };
        [[0, 1, 2], [2, 1, 0], [2, 0, 1]]
            .map(share)
            .into_iter()
            .max_by(|a, b| (a - 0.5).abs().total_cmp(&(b - 0.5).abs()))
    }
}
