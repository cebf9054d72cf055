//! Measures the parts of an input, whole or in sliding windows, and gives a row for each result.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::report::Report;
use super::{MeasureArgs, advice};
use crate::base::Progress;
use crate::base::text::counted;
use crate::cli::failure::Failure;
use crate::formats::data::table::Date;
use crate::formats::data::{Part, Reading};
use crate::measure::hurst::SeriesModel;
use crate::measure::{self, Data, Dataset, Details, Estimate, Method, Unmeasurable, windows};

/// Longer series are measured one after another, to bound the memory.
const LONGEST_SIDE_BY_SIDE: usize = 1 << 16;

/// Where a result belongs.
#[derive(Clone, Default)]
pub struct ResultOrigin {
    pub input: String,
    pub column: Option<String>,
    pub part: Option<String>,
    pub window: Option<Range<usize>>,
    /// The places in the series that have a date, if it is measured in windows.
    pub dates: Arc<[(usize, Date)]>,
}

/// What was measured, and the result or why there is none.
pub struct Row {
    pub place: ResultOrigin,
    pub outcome: Result<Report, Failure>,
    /// Kept if the rest of the batch may yet decide how it is read.
    close_call: Option<Dataset>,
}

impl ResultOrigin {
    /// The first and the last date in its window.
    pub fn window_dates(&self) -> Option<[String; 2]> {
        let window = self.window.as_ref()?;
        let [start, end] =
            [window.start, window.end].map(|at| self.dates.partition_point(|date| date.0 < at));
        let within = &self.dates[start..end];
        let has_times =
            self.dates.iter().take(4).any(|date| !date.1.labels()[3].ends_with("00:00"));
        Some(
            [within.first()?, within.last()?]
                .map(|date| date.1.labels()[2 + usize::from(has_times)].clone()),
        )
    }

    /// The row for a result here.
    fn with(self, result: Result<Report, Unmeasurable>) -> Row {
        let column = self.column.iter().map(|column| format!(", column `{column}`"));
        let part = self.part.iter().map(|part| format!(", {part}"));
        let window = self
            .window
            .iter()
            .map(|window| format!(", samples {}-{}", window.start + 1, window.end));
        let place =
            column.chain(part).chain(window).fold(self.input.clone(), |all, more| all + &more);
        Row {
            outcome: result
                .map_err(|cause| Failure::Unmeasurable { place, cause: advice::error(&cause) }),
            place: self,
            close_call: None,
        }
    }

    pub fn failed(self, failure: Failure) -> Row {
        Row { place: self, outcome: Err(failure), close_call: None }
    }
}

impl Row {
    pub fn estimate(&self) -> Option<&Estimate> {
        self.outcome.as_ref().ok().map(|report| &report.estimate)
    }

    /// How its series was read, and the other way if that fits almost as well.
    fn readings(&self) -> Option<(SeriesModel, Option<SeriesModel>)> {
        if let Details::Hurst(found) = &self.estimate()?.details {
            Some((found.reading, found.rival))
        } else {
            None
        }
    }
}

pub fn measured(
    input: &str,
    parts: Vec<Part>,
    arguments: &MeasureArgs,
    progress: Progress<'_>,
) -> Vec<Row> {
    let count = parts.len();
    let is_short = |part: &Part| {
        let data = part.reading.as_ref().map(|reading| &reading.dataset.data);
        data.map_or(true, |data| matches!(data, Data::Series(series) if series.values.len() <= LONGEST_SIDE_BY_SIDE))
    };
    if count == 1 || !parts.iter().all(is_short) {
        let each = parts.into_iter().enumerate();
        return each
            .flat_map(|(index, part)| of_part(input, part, arguments, progress.nth(index, count)))
            .collect();
    }
    let done = progress.tasks(count);
    let counted = |part: Part| {
        let rows = of_part(input, part, arguments, Progress::silent(progress.cancel));
        let _ = done.finish_one();
        rows
    };
    parts.into_par_iter().flat_map_iter(counted).collect()
}

fn of_part(
    input: &str,
    Part { column, name, reading }: Part,
    arguments: &MeasureArgs,
    progress: Progress<'_>,
) -> Vec<Row> {
    let place =
        ResultOrigin { input: input.to_owned(), column, part: name, ..ResultOrigin::default() };
    let method = arguments.method();
    let Reading { dataset, mut remarks, dates } = match reading {
        Ok(reading) => reading,
        Err(error) => return vec![place.failed(error.into())],
    };
    remarks.notes.extend(
        method.periods.iter().map(|period| format!("took out a cycle of {period} samples")),
    );
    let Some(length) = arguments.series.window else {
        drop(dates);
        let mut result = measure::estimate(&dataset, &method, progress);
        // A batch could not hold the masks of all its pictures.
        if let (Ok(Estimate { details: Details::Boxes(found), .. }), None) =
            (&mut result, &arguments.boxes.save_mask)
        {
            found.forget_cells();
        }
        let row = place.with(result.map(|estimate| Report { estimate, remarks }));
        return vec![Row {
            close_call: row.readings().and_then(|readings| readings.1).map(|_| dataset),
            ..row
        }];
    };
    let found = match windows::estimates(
        &dataset,
        &method,
        (length, arguments.series.step.unwrap_or(length)),
        progress,
    ) {
        Ok(found) => found,
        Err(cause) => return vec![place.with(Err(cause))],
    };
    if let (Data::Series(series), Some((last, _))) = (&dataset.data, found.last()) {
        let rest = (series.values.len() - last.end) as u64;
        remarks.notes.extend(
            (rest > 0).then(|| format!("no window reaches the last {}", counted(rest, "sample"))),
        );
    }
    let place = ResultOrigin { dates: dates.into(), ..place };
    let row = |(window, result): windows::WindowEstimate| {
        ResultOrigin { window: Some(window), ..place.clone() }
            .with(result.map(|estimate| Report { estimate, remarks: remarks.clone() }))
    };
    found.into_iter().map(row).collect()
}

/// Reads each series as most of the batch is read, if that fits it almost as well.
pub fn harmonise(rows: &mut [Row], method: &Method) {
    let is_noise = |reading: SeriesModel| reading == SeriesModel::Increments;
    let readings: Vec<SeriesModel> =
        rows.iter().filter_map(|row| Some(row.readings()?.0)).collect();
    let noises = readings.iter().filter(|&&reading| is_noise(reading)).count();
    if readings.len() < 3 || 2 * noises == readings.len() {
        return;
    }
    for row in rows {
        let (Some((own, Some(rival))), Some(dataset), Ok(report)) =
            (row.readings(), &row.close_call, &mut row.outcome)
        else {
            continue;
        };
        let reading = if is_noise(own) == (2 * noises > readings.len()) { own } else { rival };
        if (reading != own || report.estimate.answer().is_none())
            && let Ok(estimate) = measure::estimate(
                dataset,
                &Method { reading: Some(reading), ..method.clone() },
                Progress::default(),
            )
        {
            report.estimate = estimate;
            report.remarks.notes.push("it was read like most of the batch".to_owned());
        }
    }
}
