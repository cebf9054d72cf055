//! Reads the times of a table's rows, to find the dates that are absent.

use rayon::prelude::*;

use super::layout::ColumnRole;
use super::{Table, cell};
use crate::base::statistics::{deviation, differences, mean, quantiles};
use crate::base::text::{counted, grouped};
use crate::formats::data::Remarks;
use crate::measure::hurst::Prior;

/// A market is closed on up to this fraction of its working days.
const HOLIDAYS: f64 = 0.08;
/// If more than this fraction of the times is absent, the gaps are closed.
const MOST_ABSENT: f64 = 0.9;
/// Times are widely uneven if their steps have a standard deviation of this fraction of their mean.
const WIDELY: f64 = 0.5;
/// The names of a column of numbers that are times, by which rows may be sorted.
const CLOCK_NAMES: &[&str] = &["t", "time", "date", "year", "yr", "decimal date", "timestamp"];
const SECONDS_PER_DAY: f64 = 86_400.0;

/// How the rows lie in time.
pub enum Spacing {
    /// They have no times, or none that can be read.
    Unknown,
    /// Some times occur more than once.
    Repeated,
    Uneven {
        is_widely: bool,
    },
    /// The place of each row on an even grid, which may skip the days that are never worked.
    Even {
        slots: Vec<usize>,
        skips_weekends: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    Days,
    Months,
    Other,
}

/// A year, a month, a day, and the fraction of that day that has passed.
#[derive(Clone, Copy)]
pub struct Date(i32, i32, i32, f64);

/// The time of each row, in the order of the file.
pub struct Times {
    values: Vec<f64>,
    unit: Unit,
    dates: Vec<Date>,
    /// Whether they surely come from a clock or a calendar, and are no row numbers or positions.
    pub is_clock: bool,
}

impl Date {
    /// `order` has the indices of the year, the month and the day among the written `parts`.
    fn new(parts: &[u32], order: [usize; 3]) -> Option<Self> {
        let [year, month, day] = match *parts {
            [year @ (32..), month] | [month, year @ (32..)] => [year, month, 1],
            [_, _, _, ..] => order.map(|at| parts[at]),
            _ => return None,
        }
        .map(|part| part.min(100_000) as i32);
        let year = year
            + if year < 50 {
                2000
            } else if year < 100 {
                1900
            } else {
                0
            };
        let time = parts
            .iter()
            .skip(3)
            .zip([24.0, 1440.0, SECONDS_PER_DAY, SECONDS_PER_DAY * 1e6])
            .map(|(&part, per_day)| f64::from(part) / per_day);
        ((1..=12).contains(&month) && (1..=31).contains(&day))
            .then(|| Self(year, month, day, time.sum()))
    }

    /// It as a year, a month, a day and a minute, each written in full.
    pub fn labels(self) -> [String; 4] {
        let Self(year, month, day, _) = self;
        let minutes = (self.3 * 1440.0 + 1e-6) as u32;
        let date = format!("{year}-{month:02}-{day:02}");
        [
            year.to_string(),
            format!("{year}-{month:02}"),
            date.clone(),
            format!("{date} {:02}:{:02}", minutes / 60, minutes % 60),
        ]
    }

    fn days(self) -> f64 {
        // Years are counted from March, so that a leap day comes last.
        let year = self.0 - i32::from(self.1 < 3);
        let month = (self.1 + 9) % 12;
        f64::from(365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + self.2)
            + self.3
    }
}

/// The written parts of each row's date: from a column of dates, from columns for the year, the
/// month and the day, or from numbers such as 20010314.
fn date_parts(table: &Table) -> Option<Vec<Vec<u32>>> {
    let records = &table.records;
    let indices = table.with(&[ColumnRole::Index]);
    let each = |parts: &(dyn Fn(usize) -> Option<Vec<u32>> + Sync)| {
        table.layout.rows.clone().into_par_iter().map(parts).collect()
    };
    let dated = table.with(&[ColumnRole::Dates]);
    let is_time_of_day = |column: &&usize| {
        records
            .cell(table.layout.rows.start, **column)
            .trim_start_matches(|character: char| character.is_ascii_digit())
            .starts_with(':')
    };
    if !dated.is_empty() {
        let date = *dated.iter().find(|column| !is_time_of_day(column))?;
        let time = dated.iter().find(is_time_of_day);
        return each(&|row| {
            let mut parts = cell::date(records.cell(row, date))?;
            let last = records.cell(row, *time.unwrap_or(&date));
            if time.is_some() {
                parts.truncate(3);
                parts.extend(cell::date(last)?);
            }
            // A time zone may follow the seconds, and its place is taken by their fraction in millionths.
            parts.truncate(6);
            parts.extend(
                (parts.len() == 6).then(|| (cell::second_fraction(last) * 1e6).round() as u32),
            );
            let half = ["AM", "PM"].iter().position(|half| last.to_uppercase().ends_with(half));
            if let Some((hour, half)) = parts.get_mut(3).zip(half) {
                *hour = *hour % 12 + 12 * half as u32;
            }
            Some(parts)
        });
    }
    let whole = |row: usize, column: usize| {
        cell::any_number(records.cell(row, column))
            .filter(|number| number.fract() == 0.0 && *number >= 0.0)
            .map(|number| number as u32)
    };
    let most = |column: usize| table.first_numbers(column).into_iter().fold(0.0, f64::max);
    let first = *indices.first()?;
    match most(first) {
        1000.0..2200.0 => {
            let limits = (first + 1..).zip([12.0, 31.0, 24.0]);
            let more = limits
                .take_while(|(column, limit)| indices.contains(column) && most(*column) <= *limit)
                .count();
            each(&|row| (first..=first + more).map(|column| whole(row, column)).collect())
                .filter(|_| more > 0)
        }
        1.5e5..2.2e5 => each(&|row| whole(row, first).map(|stamp| vec![stamp / 100, stamp % 100])),
        1.5e7..2.2e7 => each(&|row| {
            whole(row, first).map(|stamp| vec![stamp / 10_000, stamp / 100 % 100, stamp % 100])
        }),
        // These may be seconds since 1970 instead, which make no valid dates.
        1.5e9..2.2e9 => each(&|row| {
            let stamp = whole(row, first).filter(|stamp| stamp % 100 <= 24)?;
            Some(vec![stamp / 1_000_000, stamp / 10_000 % 100, stamp / 100 % 100, stamp % 100])
        }),
        _ => None,
    }
}

/// Years of two digits are taken to lie from 1950 on, but rows that run from 49 to 50 began a century earlier.
fn in_one_century(mut dates: Vec<Date>) -> Vec<Date> {
    if dates
        .windows(2)
        .any(|pair| pair[0].0.min(pair[1].0) == 1950 && pair[0].0.max(pair[1].0) == 2049)
    {
        let ends = [dates[0].0, dates[dates.len() - 1].0];
        let oldest = if dates.windows(2).any(|pair| (pair[0].0, pair[1].0) == (2049, 1950)) {
            ends[0]
        } else {
            ends[1]
        };
        dates.iter_mut().filter(|date| date.0 >= oldest).for_each(|date| date.0 -= 100);
    }
    dates
}

pub fn times(table: &Table) -> Option<Times> {
    let dates = date_parts(table).and_then(|parts| {
        // The right order of year, month and day makes the shortest way through the rows.
        let in_order = |order: [usize; 3]| {
            parts.iter().map(|parts| Date::new(parts, order)).collect::<Option<Vec<_>>>()
        };
        let way = |dates: &[Date]| {
            dates.windows(2).map(|pair| (pair[1].days() - pair[0].days()).abs()).sum::<f64>()
        };
        [[0, 1, 2], [2, 1, 0], [2, 0, 1]]
            .into_iter()
            .filter_map(in_order)
            .min_by(|a, b| way(a).total_cmp(&way(b)))
    });
    let Some(dates) = dates.map(in_one_century) else {
        let column = *table.with(&[ColumnRole::Index]).first()?;
        let values = table
            .column(column)
            .ok()
            .filter(|values| values.iter().all(|time| time.is_finite()))?;
        let is_clock = CLOCK_NAMES.contains(&table.name(column).to_lowercase().as_str());
        return Some(Times { values, unit: Unit::Other, dates: Vec::new(), is_clock });
    };
    let days: Vec<f64> = dates.iter().map(|date| date.days()).collect();
    let mut sorted = days.clone();
    sorted.par_sort_unstable_by(f64::total_cmp);
    let (values, unit) =
        if sorted.windows(2).all(|pair| !(1e-9..25.0).contains(&(pair[1] - pair[0]))) {
            (dates.iter().map(|date| f64::from(12 * date.0 + date.1)).collect(), Unit::Months)
        } else {
            (days, Unit::Days)
        };
    Some(Times { values, unit, dates, is_clock: true })
}

/// Counts daily times in working days, if one or two days of the week are never among them.
fn in_working_days(times: &[f64]) -> Option<Vec<f64>> {
    let mut counts = [0; 7];
    for &day in times {
        counts[day as usize % 7] += 1;
    }
    let worked = counts.map(|count| usize::from(count > 0));
    let per_week: usize = worked.iter().sum();
    let count = |&day: &f64| {
        (day as usize / 7 * per_week + worked[..day as usize % 7].iter().sum::<usize>()) as f64
    };
    (5..7).contains(&per_week).then(|| times.iter().map(count).collect())
}

/// The number of `typical` steps in each step, if nearly all are whole.
fn multiples(steps: &[f64], typical: f64) -> Option<Vec<usize>> {
    let whole = |step: &f64| ((step / typical + 0.5) as usize).max(1);
    let is_off = |step: &&f64| (*step / typical - whole(step) as f64).abs() > 0.2;
    (20 * steps.iter().filter(is_off).count() <= steps.len())
        .then(|| steps.iter().map(whole).collect())
}

/// Whether these are even times that were rounded: many steps are long, yet none strays from an even
/// scale by more than the short and the long ones differ.
fn are_rounded(times: &[f64], steps: &[f64]) -> bool {
    let [short, nearly_long, long] = quantiles(steps.iter().copied(), [0.0, 0.98, 1.0]);
    let step = mean(steps);
    let strays = (0..).zip(times).map(|(at, time)| (time - times[0] - f64::from(at) * step).abs());
    nearly_long > 0.99 * long
        && long < 2.01 * short
        && strays.fold(0.0, f64::max) <= 1.01 * (long - short)
}

impl Times {
    pub fn of(&self, row: u32) -> f64 {
        self.values[row as usize]
    }

    pub fn date(&self, row: u32) -> Option<Date> {
        self.dates.get(row as usize).copied()
    }

    pub fn are_whole_days(&self) -> bool {
        self.unit != Unit::Other && self.values.iter().all(|time| time.fract() == 0.0)
    }

    /// Whether the `values` are the intervals between these rows' times, in seconds or milliseconds, as
    /// heartbeats are. Their stamps then say nothing more.
    pub fn are_summed_from(&self, rows: &[u32], values: &[f64]) -> bool {
        let per_unit = if self.unit == Unit::Days { SECONDS_PER_DAY } else { 1.0 };
        let elapsed = (self.of(rows[rows.len() - 1]) - self.of(rows[0])) * per_unit;
        let sum: f64 =
            rows[1..].iter().map(|&row| values[row as usize]).filter(|value| !value.is_nan()).sum();
        self.is_clock && [1.0, 1000.0].iter().any(|unit| (sum / unit / elapsed - 1.0).abs() < 0.005)
    }

    /// How these rows lie, whose times must rise.
    pub fn spacing(&self, rows: &[u32]) -> Spacing {
        let mut times: Vec<f64> = rows.iter().map(|&row| self.of(row)).collect();
        let mut steps = differences(&times);
        if steps.len() < 8 || !self.are_whole_days() && are_rounded(&times, &steps) {
            return Spacing::Unknown;
        }
        // Where most times are absent, few steps are single ones.
        let [shortest, typical] = quantiles(steps.iter().copied(), [0.05, 0.25]);
        let working = (self.unit == Unit::Days && (typical - 1.0).abs() < 0.01)
            .then(|| in_working_days(&times))
            .flatten();
        let skips_weekends = working.is_some();
        if let Some(working) = working {
            times = working;
            steps = differences(&times);
        }
        let Some(multiples) = multiples(&steps, typical).or_else(|| multiples(&steps, shortest))
        else {
            return Spacing::Uneven { is_widely: deviation(&steps) > WIDELY * mean(&steps) };
        };
        let slots = multiples.into_iter().scan(0usize, |slot, multiple| {
            *slot = slot.saturating_add(multiple);
            Some(*slot)
        });
        Spacing::Even { slots: [0].into_iter().chain(slots).collect(), skips_weekends }
    }
}

impl Spacing {
    /// Whether the rows, if they are joined, lie at very different distances.
    pub fn is_widely_uneven(&self) -> bool {
        match self {
            Self::Uneven { is_widely } => *is_widely,
            Self::Even { slots, skips_weekends } => {
                !skips_weekends && slots[slots.len() - 1] / 2 > slots.len()
            }
            Self::Unknown | Self::Repeated => false,
        }
    }

    /// The place of each row, if absent times are to keep theirs. Prices live in trading time, so
    /// their gaps are always closed.
    pub fn slots(&self, prior: Prior, remarks: &mut Remarks) -> Option<&[usize]> {
        let (slots, skips_weekends) = match self {
            Self::Even { slots, skips_weekends } => (slots, *skips_weekends),
            Self::Unknown => return None,
            Self::Repeated => {
                remarks.warnings.push("some dates occur more than once, as if it held several series, but no column tells them apart. The rows were taken as they stand.".to_owned());
                return None;
            }
            Self::Uneven { .. } => {
                remarks.notes.push(
                    "the times are not evenly spaced, and the rows were taken as if they were"
                        .to_owned(),
                );
                return None;
            }
        };
        let all = slots.last()?.saturating_add(1);
        let absent = all - slots.len();
        let fraction = 1.0 - slots.len() as f64 / all as f64;
        if skips_weekends && fraction <= HOLIDAYS {
            remarks.notes.push(format!(
                "counted in working days, without weekends and {}",
                counted(absent as u64, "holiday")
            ));
            return None;
        }
        let keeps_places = prior != Prior::NamedLikePrices && fraction <= MOST_ABSENT;
        remarks.warnings.extend((absent > 0).then(|| {
            format!(
                "{} of its {} dates or times are absent ({:.0}%), and {}.",
                grouped(absent as u64),
                grouped(all as u64),
                100.0 * fraction,
                if keeps_places {
                    "count as missing values"
                } else {
                    "the rows were joined across them"
                }
            )
        }));
        keeps_places.then_some(slots)
    }
}
