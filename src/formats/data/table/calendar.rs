//! Reads the times of a table's rows, to find the dates that are absent.

use rayon::prelude::*;

use super::layout::ColumnRole;
use super::{Table, cell};
use crate::base::statistics::differences;
use crate::base::text::{counted, grouped};
use crate::formats::data::Remarks;

/// A market is closed on up to this share of its working days.
const HOLIDAYS: f64 = 0.08;
/// If more than this share of the times is absent, the gaps are closed.
const MOST_ABSENT: f64 = 0.7;

/// How the rows lie in time.
pub enum Spacing {
    /// They have no times, or none that can be read.
    Unknown,
    /// Some times occur more than once.
    Repeated,
    Disordered,
    Uneven {
        are_dates: bool,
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

/// A year, a month, a day, and the share of that day that has passed.
#[derive(Clone, Copy)]
struct Date(i64, i64, i64, f64);

impl Date {
    /// `order` has the indices of the year, the month and the day among the written `parts`.
    fn new(parts: &[u32], order: [usize; 3]) -> Option<Self> {
        let [year, month, day] = match *parts {
            [year @ (32..), month] | [month, year @ (32..)] => [year, month, 1],
            [_, _, _, ..] => order.map(|at| parts[at]),
            _ => return None,
        }
        .map(i64::from);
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
            .zip([24.0, 1440.0, 86_400.0])
            .map(|(&part, per_day)| f64::from(part) / per_day);
        ((1..=12).contains(&month) && (1..=31).contains(&day))
            .then(|| Self(year, month, day, time.sum()))
    }

    fn days(self) -> f64 {
        // Years are counted from March, so that a leap day comes last.
        let (year, month) = (self.0 - i64::from(self.1 < 3), (self.1 + 9) % 12);
        (365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + self.2) as f64
            + self.3
    }
}

/// The written parts of each row's date: from a column of dates, from columns for the year, the
/// month and the day, or from numbers such as 20010314.
fn date_parts(table: &Table) -> Option<Vec<Vec<u32>>> {
    let (records, indices) = (&table.records, table.with(&[ColumnRole::Index]));
    let each = |parts: &(dyn Fn(usize) -> Option<Vec<u32>> + Sync)| {
        table.layout.rows.clone().into_par_iter().map(parts).collect()
    };
    let dated = table.with(&[ColumnRole::Dates]);
    let is_time_of_day = |column: &&usize| {
        records
            .cell(table.layout.rows.start, **column)
            .trim_start_matches(|letter: char| letter.is_ascii_digit())
            .starts_with(':')
    };
    if !dated.is_empty() {
        let (date, time) = (
            *dated.iter().find(|column| !is_time_of_day(column))?,
            dated.iter().find(is_time_of_day),
        );
        return each(&|row| {
            let (mut parts, last) =
                (cell::date(records.cell(row, date))?, records.cell(row, *time.unwrap_or(&date)));
            if time.is_some() {
                parts.truncate(3);
                parts.extend(cell::date(last)?);
            }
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

/// The time of each row, in the order of the file.
fn times(table: &Table) -> Option<(Vec<f64>, Unit)> {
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
    let Some(dates) = dates else {
        let numbers = table.column(*table.with(&[ColumnRole::Index]).first()?).ok()?;
        return numbers.iter().all(|number| number.is_finite()).then_some((numbers, Unit::Other));
    };
    Some(if dates.windows(2).all(|pair| (pair[1].days() - pair[0].days()).abs() >= 25.0) {
        (dates.iter().map(|date| (12 * date.0 + date.1) as f64).collect(), Unit::Months)
    } else {
        (dates.into_iter().map(Date::days).collect(), Unit::Days)
    })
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

pub fn spacing(table: &Table) -> Spacing {
    let Some((mut times, unit)) = times(table) else { return Spacing::Unknown };
    if table.is_reversed() {
        times.reverse();
    }
    let mut steps = differences(&times);
    if steps.len() < 8 || steps.iter().any(|&step| step <= 0.0) {
        // Another column, or a fraction of a second, may tell the rows apart.
        let is_alone = table.with(&[ColumnRole::Dates]).len() <= 1
            && (table.with(&[ColumnRole::Dates]).is_empty()
                || table.with(&[ColumnRole::Index]).is_empty());
        let are_dates = unit != Unit::Other && times.iter().all(|time| time.fract() == 0.0);
        times.sort_unstable_by(f64::total_cmp);
        return match (steps.len() >= 8 && is_alone && are_dates, differences(&times).contains(&0.0))
        {
            (false, _) => Spacing::Unknown,
            (true, true) => Spacing::Repeated,
            (true, false) => Spacing::Disordered,
        };
    }
    let usual = *steps.clone().select_nth_unstable_by(times.len() / 4, f64::total_cmp).1;
    let working = (unit == Unit::Days && (usual - 1.0).abs() < 0.01)
        .then(|| in_working_days(&times))
        .flatten();
    steps = working.as_deref().map_or(steps, differences);
    let multiples = || steps.iter().map(|step| step / usual);
    let whole = |multiple: f64| ((multiple + 0.5) as usize).max(1);
    let is_off = |multiple: &f64| (multiple - whole(*multiple) as f64).abs() > 0.2;
    if 20 * multiples().filter(is_off).count() > steps.len() {
        return Spacing::Uneven { are_dates: unit != Unit::Other };
    }
    let slots = multiples().scan(0usize, |slot, multiple| {
        *slot = slot.saturating_add(whole(multiple));
        Some(*slot)
    });
    Spacing::Even {
        slots: [0].into_iter().chain(slots).collect(),
        skips_weekends: working.is_some(),
    }
}

impl Spacing {
    /// The place of each row, if absent times are to keep theirs. Prices live in trading time, so
    /// their gaps are always closed.
    pub fn slots(&self, is_price: bool, remarks: &mut Remarks) -> Option<&[usize]> {
        let (slots, skips_weekends) = match self {
            Self::Even { slots, skips_weekends } => (slots, *skips_weekends),
            Self::Unknown => return None,
            Self::Repeated => {
                remarks.warnings.push("some dates occur more than once, as if it held several series. Give each its own column or file.".to_owned());
                return None;
            }
            Self::Disordered => {
                remarks.warnings.retain(|warning| warning != super::DISORDERED);
                remarks.warnings.push(super::DISORDERED.to_owned());
                return None;
            }
            Self::Uneven { are_dates } => {
                let remark =
                    "the times are not evenly spaced, and the rows were taken as if they were";
                if *are_dates {
                    remarks.warnings.push(format!("{remark}."));
                } else {
                    remarks.notes.push(remark.to_owned());
                }
                return None;
            }
        };
        let all = slots.last()?.saturating_add(1);
        let (absent, share) = (all - slots.len(), 1.0 - slots.len() as f64 / all as f64);
        if skips_weekends && share <= HOLIDAYS {
            remarks.notes.push(format!(
                "counted in working days, without weekends and {}",
                counted(absent as u64, "holiday")
            ));
            return None;
        }
        let keeps_places = !is_price && share <= MOST_ABSENT;
        remarks.warnings.extend((absent > 0).then(|| {
            format!(
                "{} of its {} dates or times are absent ({:.0}%), and {}.",
                grouped(absent as u64),
                grouped(all as u64),
                100.0 * share,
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
