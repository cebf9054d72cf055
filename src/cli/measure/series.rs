//! Measures series: each column, whole or in sliding windows.

use std::ops::Range;

use rayon::prelude::*;

use super::report::{Report, Row};
use super::{Measure, MeasureArgs};
use crate::base::Progress;
use crate::base::text::counted;
use crate::cli::failure::Failure;
use crate::formats::data::{DataSeries, NamedSeries};
use crate::measure::hurst::{self, Prior};
use crate::measure::{Estimate, Unmeasurable, dfa, series};

/// Longer columns are measured one after another, to bound the memory.
const LONGEST_SIDE_BY_SIDE: usize = 1 << 16;

/// A column with no name is a scene's series.
pub fn measure(
    input: &str,
    columns: Vec<NamedSeries>,
    arguments: &MeasureArgs,
    progress: Progress<'_>,
) -> Vec<Row> {
    let count = columns.len();
    let of_column = |(name, found): NamedSeries, progress: Progress<'_>| {
        let column = Some(name).filter(|name| !name.is_empty());
        let row = |window: Option<Range<usize>>, result: Result<Report, Unmeasurable>| {
            let place = Row::place(input, column.as_deref(), window.as_ref());
            let outcome = result.map_err(|cause| Failure::Unmeasurable { place, cause });
            Row { input: input.to_owned(), column: column.clone(), window, outcome }
        };
        let found = match found {
            Ok(found) => found,
            Err(error) => {
                return vec![Row {
                    input: input.to_owned(),
                    column,
                    window: None,
                    outcome: Err(error.into()),
                }];
            }
        };
        let rows =
            without_cycles(found, &arguments.series.period).and_then(|mut found| {
                let Some(window) = arguments.series.window else {
                    return Ok(vec![row(None, report(&found.values, &found, arguments, progress))]);
                };
                let windows = series::windows(
                    found.values.len(),
                    window,
                    arguments.series.step.unwrap_or(window),
                )?;
                let rest = found.values.len() - windows[windows.len() - 1].end;
                found.remarks.notes.extend((rest > 0).then(|| {
                    format!("no window reaches the last {}", counted(rest as u64, "sample"))
                }));
                let done = progress.tasks(windows.len());
                let one = |window: Range<usize>| {
                    let result = report(
                        &found.values[window.clone()],
                        &found,
                        arguments,
                        Progress::silent(progress.cancel),
                    );
                    done.finish_one()?;
                    Ok(row(Some(window), result))
                };
                windows.into_par_iter().map(one).collect()
            });
        rows.unwrap_or_else(|cause| vec![row(None, Err(cause))])
    };
    let is_long = |(_, found): &NamedSeries| {
        found.as_ref().is_ok_and(|found| found.values.len() > LONGEST_SIDE_BY_SIDE)
    };
    if count == 1 || columns.iter().any(is_long) {
        let each = columns.into_iter().enumerate();
        return each
            .flat_map(|(index, column)| of_column(column, progress.nth(index, count)))
            .collect();
    }
    let done = progress.tasks(count);
    let counted = |column: NamedSeries| {
        let rows = of_column(column, Progress::silent(progress.cancel));
        let _ = done.finish_one();
        rows
    };
    columns.into_par_iter().flat_map_iter(counted).collect()
}

fn without_cycles(mut found: DataSeries, periods: &[f64]) -> Result<DataSeries, Unmeasurable> {
    for &period in periods {
        series::remove_cycle(&mut found.values, period)?;
        found.remarks.notes.push(format!("took out a cycle of {period} samples"));
    }
    Ok(found)
}

/// Measures `values`, which are all or part of `whole`.
fn report(
    values: &[f64],
    whole: &DataSeries,
    arguments: &MeasureArgs,
    progress: Progress<'_>,
) -> Result<Report, Unmeasurable> {
    let (estimate, treatment) = if arguments.measure == Measure::Hurst {
        let prior = arguments.reading.map_or(whole.prior, Prior::Given);
        (
            Estimate::Hurst(hurst::estimate(values, prior, arguments.common.fit, progress)?),
            "kept the place of",
        )
    } else {
        (
            Estimate::Dfa(dfa::estimate(values, &arguments.dfa(), progress)?),
            "joined the series across",
        )
    };
    let (gaps, mut remarks) = (
        series::without_outer_gaps(values).iter().filter(|value| value.is_nan()).count(),
        whole.remarks.clone(),
    );
    remarks.notes.extend(
        (gaps > 0).then(|| format!("{treatment} {}", counted(gaps as u64, "missing value"))),
    );
    let known = series::present(values).len();
    remarks.warnings.extend(
        (arguments.series.window.is_some() && 4 * known < 3 * values.len())
            .then(|| format!("this window has only {}.", counted(known as u64, "value"))),
    );
    Ok(Report { estimate, remarks, unit: None, theory: None })
}
