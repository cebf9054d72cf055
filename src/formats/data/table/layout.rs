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

/// What a row at the end is called if it sums the others up.
const SUMMARIES: &[&str] =
    &["total", "totals", "grand total", "sum", "mean", "average", "summe", "gesamt"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnRole {
    Values,
    /// Numbers that only count the rows, or the time.
    Index,
    /// Numbers that name something.
    Identifiers,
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
    /// The fraction of consecutive rows that go back in time.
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
        records.cell(row, width - 1).starts_with(|character: char| character.is_ascii_digit())
    };
    let fits = |row: &usize| {
        records.width(*row) + 1 >= width && (records.width(*row) <= width || filled(*row) <= width)
    };
    (0..first)
        .filter(is_named)
        .filter(fits)
        .max_by_key(|&row| (!is_units(row), distinct(row).min(width.max(2) - 1), !is_damaged(row)))
}

/// Each column's name in a header of several `rows`, where a cell may stand for the empty ones to its right.
fn joined_names(records: &Records, rows: Range<usize>, width: usize) -> Vec<String> {
    let name = |column: usize| {
        let part = |row: usize| {
            (column.min(1)..=column)
                .rev()
                .map(|at| records.cell(row, at))
                .find(|cell| !cell.is_empty())
        };
        rows.clone().filter_map(part).collect::<Vec<_>>().join(" ")
    };
    (0..width).map(name).collect()
}

/// The rows without those at their ends that sum the others up.
fn without_summaries(records: &Records, mut rows: Range<usize>, words: &[usize]) -> Range<usize> {
    let middle = rows.start + rows.len() / 4..rows.start + (rows.len() * 3 / 4).min(SAMPLED);
    let is_summary = |row: usize| {
        words.iter().any(|&column| {
            let label = records.cell(row, column);
            SUMMARIES.contains(&label.trim_end_matches(':').to_lowercase().as_str())
                && !middle.clone().any(|other| records.cell(other, column) == label)
        })
    };
    while rows.len() > 1 && is_summary(rows.end - 1) {
        rows.end -= 1;
    }
    while rows.len() > 1 && is_summary(rows.start) {
        rows.start += 1;
    }
    rows
}

/// What each column's cells are, judged by some rows.
fn roles(records: &Records, sample: &Range<usize>, width: usize) -> Vec<ColumnRole> {
    let role = |column: usize| {
        let roles = |rows: Range<usize>| -> Vec<ColumnRole> {
            rows.map(|row| records.cell(row, column))
                .filter(|cell| !cell::is_missing(cell))
                .map(role_of)
                .collect()
        };
        // A short column may end before the sample starts.
        let early = || Some(roles(1..sample.start)).filter(|roles| roles.len() >= FEWEST_SAMPLES);
        commonest(&roles(sample.clone()))
            .or_else(|| commonest(&early()?))
            .unwrap_or(ColumnRole::Words)
    };
    (0..width).map(role).collect()
}

/// The rows of data.
fn data_rows(records: &Records, roles: &[ColumnRole]) -> Option<Range<usize>> {
    let width = roles.len();
    let cells = |row: usize| {
        let typed = roles.iter().enumerate().filter(|(_, role)| **role != ColumnRole::Words);
        typed.map(move |(column, role)| (records.cell(row, column), *role))
    };
    let is_partly = |row: usize| {
        records.width(row) >= width && cells(row).any(|(cell, role)| role_of(cell) == role)
    };
    // A first row with an empty first cell is a header, even if its names are numbers.
    let has_empty_corner = |row: usize| row == 0 && width > 1 && records.cell(0, 0).is_empty();
    let is_data = |&row: &usize| {
        !has_empty_corner(row)
            && is_partly(row)
            && cells(row).all(|(cell, role)| role_of(cell) == role || cell::is_missing(cell))
    };
    let (first, last) = ((0..records.len()).find(is_data)?, (0..records.len()).rfind(is_data)?);
    let is_all_missing = |&row: &usize| {
        records.width(row) >= width
            && cells(row).all(|(cell, _)| !cell.is_empty() && cell::is_missing(cell))
    };
    let first = (0..first).rev().take_while(is_all_missing).last().unwrap_or(first);
    // A first row with one bad cell is still a row, if something above it can be the header.
    let is_titled = |row: usize| records.width(row) >= width && !is_partly(row);
    let first = (1..first)
        .rev()
        .take_while(|&row| is_partly(row))
        .find(|&row| is_titled(row - 1))
        .unwrap_or(first);
    let words: Vec<usize> =
        (0..width).filter(|&column| roles[column] == ColumnRole::Words).collect();
    Some(without_summaries(records, first..last + 1, &words))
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
        let roles = roles(records, &sample, width);
        let rows = data_rows(records, &roles)?;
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
        // R leaves the name of its index out altogether. Delimiters at the end of each row name nothing.
        let filled = (0..width)
            .rfind(|&column| present(column).next().is_some())
            .map_or(width, |last| last + 1);
        let name = |(records, row): (&Records, usize), column: usize| {
            (column + records.width(row).min(filled))
                .checked_sub(filled)
                .map_or("", |at| records.cell(row, at))
                .to_owned()
        };
        let mut names: Option<Vec<String>> =
            source.map(|source| (0..width).map(|column| name(source, column)).collect());
        let is_full = |&row: &usize| (1..width).any(|column| !records.cell(row, column).is_empty());
        let block = header.map(|row| {
            (0..=row).rev().take_while(is_full).last().unwrap_or(row)
                ..(row..rows.start).take_while(is_full).last().unwrap_or(row) + 1
        });
        // A header's other rows tell apart the columns that have one name.
        if let Some(block) = block.filter(|block| block.len() > 1)
            && names
                .as_ref()
                .is_some_and(|names| names.iter().collect::<HashSet<_>>().len() < width)
        {
            names = Some(joined_names(records, block, width));
        }
        let column = |(column, &role): (usize, &ColumnRole)| {
            let name = names.as_ref().map(|names| names[column].as_str());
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
                role: match role {
                    ColumnRole::Values if is_index() => ColumnRole::Index,
                    ColumnRole::Values
                        if name.is_some_and(|name| name.eq_ignore_ascii_case("id")) =>
                    {
                        ColumnRole::Identifiers
                    }
                    _ => role,
                },
            }
        };
        let columns: Vec<Column> = roles.iter().enumerate().map(column).collect();
        let mut layout = Self { rows, columns, header, backwards: 0.0 };
        layout.backwards = layout.fraction_backwards(records).unwrap_or(0.0);
        roles.contains(&ColumnRole::Values).then_some(layout)
    }

    /// The fraction of consecutive rows that go back in time, judged by the first date or index
    /// column.
    fn fraction_backwards(&self, records: &Records) -> Option<f64> {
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
        let fraction = |order: [usize; 3]| {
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
            .map(fraction)
            .into_iter()
            .max_by(|a, b| (a - 0.5).abs().total_cmp(&(b - 0.5).abs()))
    }
}
