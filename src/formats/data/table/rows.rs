//! Which rows of a table make a series, and in what order: by a key column, and by their times.

use std::collections::{HashMap, HashSet};

use super::Table;
use super::calendar::{Spacing, Times};
use super::layout::ColumnRole;
use crate::base::text::printable;
use crate::measure::Adjustment;
use crate::measure::series::FEWEST_SAMPLES;

/// If more than one row in this many repeats a time with other values, those are rows of their own.
const CONFLICT_ONE_IN: usize = 20;

/// A column with such a name, or with names of months or days, tells the time and is no key.
const CALENDAR_NAMES: &[&str] =
    &["month", "quarter", "qtr", "season", "week", "weekday", "hour", "hr", "h", "period"];
const FIRST_OF_CYCLES: &[&str] = &["jan", "january", "q1", "mon", "monday"];

/// The rows of one series, counted from the first row of data.
pub struct RowGroup {
    /// The value that its rows have in the key column, if the table has one.
    pub key: Option<String>,
    pub rows: Vec<u32>,
}

/// A series' rows in the order of time.
pub struct Arrangement {
    /// As they stand in the file, or backwards if the newest comes first.
    pub given: Vec<u32>,
    pub is_reversed: bool,
    /// The rows sorted and without repeats, if that changes anything.
    pub mended: Option<Vec<u32>>,
    pub adjustments: Vec<Adjustment>,
    pub spacing: Spacing,
}

impl Table {
    fn cell(&self, row: u32, column: usize) -> &str {
        self.records.cell(self.layout.rows.start + row as usize, column)
    }

    fn all_rows(&self) -> Vec<u32> {
        (0..self.layout.rows.len() as u32).collect()
    }

    /// The rows of each value of a column, if each has enough for a series.
    fn split_by(&self, column: usize) -> Option<Vec<RowGroup>> {
        let mut places = HashMap::new();
        let mut groups = Vec::<RowGroup>::new();
        for row in self.all_rows() {
            let key = self.cell(row, column);
            let place = *places.entry(key).or_insert(groups.len());
            if place == groups.len() {
                groups.push(RowGroup { key: Some(printable(key)), rows: Vec::new() });
            }
            groups[place].rows.push(row);
            if groups.len() * FEWEST_SAMPLES > self.layout.rows.len() {
                return None;
            }
        }
        let is_calendar = CALENDAR_NAMES.contains(&self.name(column).to_lowercase().as_str())
            || groups.len() >= 4
                && places.keys().any(|key| FIRST_OF_CYCLES.contains(&key.to_lowercase().as_str()));
        (groups.len() > 1 && !is_calendar).then_some(groups)
    }

    /// The key column of a long table and its groups, or else all rows as one. A key tells apart the rows
    /// of one time. Without times, it is a column of words that come in blocks, or in turn.
    pub(super) fn groups(&self, times: Option<&Times>) -> (Option<usize>, Vec<RowGroup>) {
        let repeats = |rows: &[u32]| {
            times.map_or(0, |times| {
                rows.len()
                    - rows.iter().map(|&row| times.of(row).to_bits()).collect::<HashSet<_>>().len()
            })
        };
        let all = self.all_rows();
        let is_monotonic = |times: &Times| {
            let mut steps = all.windows(2).map(|pair| times.of(pair[1]) - times.of(pair[0]));
            steps.clone().all(|step| step > 0.0) || steps.all(|step| step < 0.0)
        };
        let is_long = times.is_some_and(|times| !is_monotonic(times))
            && CONFLICT_ONE_IN * repeats(&all) > all.len();
        let roles: &[ColumnRole] = match times {
            None => &[ColumnRole::Words],
            Some(_) if is_long => &[ColumnRole::Words, ColumnRole::Identifiers, ColumnRole::Values],
            Some(_) => &[],
        };
        let is_key = |groups: &Vec<RowGroup>| {
            let is_regular = |rows: &[u32]| {
                rows.len() >= FEWEST_SAMPLES
                    && [1, groups.len() as u32]
                        .iter()
                        .any(|&step| rows.windows(2).all(|pair| pair[1] - pair[0] == step))
            };
            if is_long {
                CONFLICT_ONE_IN * groups.iter().map(|group| repeats(&group.rows)).sum::<usize>()
                    < all.len()
            } else {
                groups.iter().all(|group| is_regular(&group.rows))
            }
        };
        let mut columns = roles.iter().flat_map(|&role| self.with(&[role]));
        let found =
            columns.find_map(|column| Some((Some(column), self.split_by(column).filter(is_key)?)));
        found.unwrap_or_else(|| (None, vec![RowGroup { key: None, rows: all }]))
    }

    pub(super) fn arranged(&self, mut given: Vec<u32>, times: Option<&Times>) -> Arrangement {
        let backwards = |times: &Times| {
            let steps = || given.windows(2).map(|pair| times.of(pair[1]) - times.of(pair[0]));
            steps().filter(|&step| step < 0.0).count() as f64
                / steps().filter(|&step| step != 0.0).count() as f64
        };
        let is_reversed = times.map_or(self.layout.backwards, backwards) >= super::SORTED_FRACTION;
        if is_reversed {
            given.reverse();
        }
        let mut arrangement = Arrangement {
            given,
            is_reversed,
            mended: None,
            adjustments: Vec::new(),
            spacing: Spacing::Unknown,
        };
        let Some(times) = times else { return arrangement };
        let given = &arrangement.given;
        let by_time = |a: &u32, b: &u32| times.of(*a).total_cmp(&times.of(*b));
        if given.is_sorted_by(|a, b| by_time(a, b).is_lt()) {
            arrangement.spacing = times.spacing(given);
            return arrangement;
        }
        if !times.is_clock {
            return arrangement;
        }
        let mut rows = given.clone();
        rows.sort_by(by_time);
        let values = self.with(&[ColumnRole::Values]);
        let conflicts = |pair: &&[u32]| {
            by_time(&pair[0], &pair[1]).is_eq()
                && values
                    .iter()
                    .any(|&column| self.cell(pair[0], column) != self.cell(pair[1], column))
        };
        if CONFLICT_ONE_IN * rows.windows(2).filter(conflicts).count() > rows.len() {
            // Stamps that are coarser than the sampling are in order, and several series are not.
            if times.are_whole_days() || rows != *given {
                arrangement.spacing = Spacing::Repeated;
            }
            return arrangement;
        }
        arrangement.adjustments.extend((rows != *given).then_some(Adjustment::SortedRows));
        rows.dedup_by(|a, b| by_time(a, b).is_eq());
        let repeated = given.len() - rows.len();
        arrangement
            .adjustments
            .extend((repeated > 0).then_some(Adjustment::RepeatedRows(repeated)));
        Arrangement { spacing: times.spacing(&rows), mended: Some(rows), ..arrangement }
    }
}
