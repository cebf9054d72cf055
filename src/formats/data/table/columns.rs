//! Finds a table's columns by name, and those that hold prices.

use super::layout::ColumnRole;
use super::{Table, cell};
use crate::base::text::printable;
use crate::formats::FileError;
use crate::formats::data::DataError;

/// This name stands for every column of values.
pub const ALL_COLUMNS: &str = "all";
/// The names of a closing price, in order of preference. The last three are one only among quotes.
const PRICES: &[&str] = &[
    "close", "closing", "schluss", "cierre", "dernier", "clôture", "chiusura", "last", "price",
    "kurs",
];
const QUOTES: &[&str] = &["open", "high", "low", "volume", "vol"];

fn characters(name: &str) -> String {
    name.to_lowercase().replace(|character: char| !character.is_alphanumeric(), "")
}

impl Table {
    /// A column's name, or else its number from 1.
    pub fn name(&self, column: usize) -> String {
        self.layout.columns[column]
            .name
            .as_deref()
            .map_or_else(|| (column + 1).to_string(), printable)
    }

    /// The numeric columns with the first of these names, ignoring case and punctuation. Failing
    /// that, those whose names contain one of them that is five letters or longer.
    fn all_called(&self, names: &[&str]) -> Vec<usize> {
        let numeric = self.with(&[ColumnRole::Values, ColumnRole::Index]);
        let own: Vec<String> =
            numeric.iter().map(|&column| characters(&self.name(column))).collect();
        let rules: [fn(&str, &str) -> bool; 2] =
            [|own, name| own == name, |own, name| name.len() > 4 && own.contains(name)];
        let matching = |is_match: fn(&str, &str) -> bool, name: &str| -> Vec<usize> {
            numeric
                .iter()
                .zip(&own)
                .filter(|(_, own)| is_match(own, name))
                .map(|(&column, _)| column)
                .collect()
        };
        let mut all = rules.into_iter().flat_map(|rule| names.iter().map(move |name| (rule, name)));
        all.find_map(|(rule, name)| Some(matching(rule, name)).filter(|found| !found.is_empty()))
            .unwrap_or_default()
    }

    pub fn called(&self, names: &[&str]) -> Option<usize> {
        self.all_called(names).first().copied()
    }

    /// Finds a column by its name, or by its number from 1.
    fn find(&self, wanted: &str) -> Result<usize, FileError> {
        let names: Vec<String> =
            (0..self.layout.columns.len()).map(|column| self.name(column)).collect();
        let numbered = wanted
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1))
            .filter(|&column| column < names.len());
        let called = names.iter().position(|name| name == wanted).or_else(|| {
            let is_list = |name: &str| wanted.contains(',') && !name.contains(',');
            names.iter().position(|name| characters(name) == characters(wanted) && !is_list(name))
        });
        numbered.or(called).ok_or_else(|| {
            FileError::new(DataError::NoSuchColumn { wanted: wanted.to_owned(), names })
        })
    }

    pub(super) fn with(&self, roles: &[ColumnRole]) -> Vec<usize> {
        (0..self.layout.columns.len())
            .filter(|&column| roles.contains(&self.layout.columns[column].role))
            .collect()
    }

    /// The numeric columns that are not indices. If there are fewer than `least`, the last `least`
    /// numeric columns.
    pub fn values(&self, least: usize) -> Vec<usize> {
        let values = self.with(&[ColumnRole::Values]);
        let numeric = self.with(&[ColumnRole::Values, ColumnRole::Index]);
        if values.len() >= least {
            values
        } else {
            numeric[numeric.len().saturating_sub(least)..].to_vec()
        }
    }

    /// The columns that the user has named, if any.
    pub fn chosen(&self, names: &[String]) -> Result<Option<Vec<usize>>, FileError> {
        let mut columns = Vec::new();
        for name in names {
            match self.find(name) {
                Ok(column) => columns.push(column),
                Err(_) if name.eq_ignore_ascii_case(ALL_COLUMNS) => columns.extend(self.values(1)),
                // A comma may belong to a name, so it separates names only if there is no such column.
                Err(error) if !name.contains(',') => return Err(error),
                Err(_) => {
                    let parts: Vec<String> =
                        name.split(',').map(|part| part.trim().to_owned()).collect();
                    columns.extend(self.chosen(&parts)?.into_iter().flatten());
                }
            }
        }
        Ok(Some(columns).filter(|columns| !columns.is_empty()))
    }

    pub(super) fn is_constant(&self, column: usize) -> bool {
        let cells = self.layout.rows.clone().map(|row| self.records.cell(row, column));
        let mut known = cells.filter(|cell| !cell::is_missing(cell));
        known.next().is_none_or(|first| known.all(|cell| cell == first))
    }

    /// The twelve columns of a table of years by months.
    pub(super) fn months(&self) -> Option<Vec<usize>> {
        let numeric = self.with(&[ColumnRole::Values, ColumnRole::Index]);
        let is_month = |column: &usize, month: u32| {
            cell::month(&self.name(*column).to_lowercase()) == Some(month)
        };
        let named: Option<Vec<usize>> = (1..=12)
            .map(|month| numeric.iter().copied().find(|column| is_month(column, month)))
            .collect();
        let is_numbered = |(month, &column): (usize, &usize)| {
            self.layout.columns[column].name.as_ref().is_none_or(|name| name.parse() == Ok(month))
        };
        let after_years = || {
            let years = self.first_numbers(*numeric.first()?);
            let is_yearly = years
                .iter()
                .all(|year| year.fract() == 0.0 && (1000.0..2200.0).contains(year))
                && years.windows(2).all(|pair| (1.0..10.0).contains(&(pair[1] - pair[0]).abs()));
            numeric.get(1..13).filter(|months| {
                is_yearly && numeric.len() <= 14 && (1..).zip(*months).all(is_numbered)
            })
        };
        named.or_else(|| after_years().map(<[usize]>::to_vec))
    }

    /// The columns of closing prices in a table of quotes: by name, or the last of four that behave as
    /// open, high, low and close.
    pub fn closes(&self) -> &[usize] {
        let are_quotes = |columns: &&[usize]| {
            let [open, high, low, close] = [0, 1, 2, 3].map(|at| self.first_numbers(columns[at]));
            let mut days = open.iter().zip(&close).zip(low.iter().zip(&high));
            open.len() > 20
                && open != close
                && days.all(|((open, close), (low, high))| {
                    *low <= open.min(*close) && open.max(*close) <= *high
                })
        };
        // In a grid, some four columns may look like quotes by chance.
        let unnamed = || {
            Some(self.values(1).windows(4).take(8).find(are_quotes).filter(|_| !self.is_grid())?[3])
        };
        self.closes.get_or_init(|| {
            let names =
                if self.called(QUOTES).is_some() { PRICES } else { &PRICES[..PRICES.len() - 3] };
            Some(self.all_called(names))
                .filter(|named| !named.is_empty())
                .unwrap_or_else(|| Vec::from_iter(unnamed()))
        })
    }

    pub fn is_price(&self, column: usize) -> bool {
        let name = characters(&self.name(column));
        let is_among = |names: &[&str]| {
            names.iter().any(|part| name == *part || part.len() > 4 && name.contains(part))
        };
        self.closes().contains(&column)
            || is_among(PRICES)
            || !self.closes().is_empty() && QUOTES[..3].iter().any(|part| name.contains(part))
    }

    /// The first numbers of a column.
    pub(super) fn first_numbers(&self, column: usize) -> Vec<f64> {
        self.layout
            .rows
            .clone()
            .take(300)
            .filter_map(|row| cell::any_number(self.records.cell(row, column)))
            .collect()
    }
}
