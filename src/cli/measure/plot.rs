//! The plots of the results, in the terminal or in a file.

use ratatui::layout::Size;

use super::MeasureArgs;
use super::report::Report;
use super::rows::{ResultOrigin, Row};
use crate::base::statistics::mean;
use crate::base::text::counted;
use crate::cli::failure::Failure;
use crate::cli::{self, render};
use crate::display::DisplaySetup;
use crate::formats::export::chart::ChartFile;
use crate::measure::Uncertain;
use crate::measure::plots::{self, Medium};
use crate::picture::{Axis, AxisScale, Chart, Drawing, Frame, Palette, PixelMode, Plot, Ramp};

/// The size of the first plot in cells, and the height of each later one.
const FIRST: Size = Size::new(72, 16);
const LATER_ROWS: u16 = 11;
/// A file's width, the height that each plot adds to it, and the height that it has besides.
const PIXELS: (usize, usize, usize) = (1280, 360, 360);
/// The windows of up to this many series get a plot each.
const MOST_PLOTS: usize = 6;

/// Up to this many results are named on the axis, each in at most so many letters.
const NAMED: (usize, usize) = (8, 14);

fn answer(row: &Row) -> Option<Uncertain> {
    row.estimate()?.answer()
}

/// An axis of `length` samples. With dates, it has a tick wherever the year changes, or else the month,
/// the day or the minute.
fn time_axis(place: &ResultOrigin, length: usize) -> Axis {
    let dates = || place.dates.iter().step_by(place.dates.len() / 20_000 + 1);
    let changes = |fineness: usize| {
        let mut ticks: Vec<(f64, String)> =
            dates().map(|(at, date)| (*at as f64, date.labels()[fineness].clone())).collect();
        ticks.dedup_by(|a, b| a.1 == b.1);
        ticks.split_off(1.min(ticks.len()))
    };
    match (0..4).map(changes).find(|ticks| ticks.len() >= 3) {
        Some(ticks) => {
            Axis { scale: AxisScale::Named(ticks), ..Axis::new("date", 0.0, length as f64) }
        }
        None => Axis::new("sample", 0.0, length as f64),
    }
}

/// What tells this row from the others.
fn own_name(ResultOrigin { input, column, part, .. }: &ResultOrigin, rows: &[Row]) -> String {
    let input = Some(input).filter(|_| rows.iter().any(|row| row.place.input != *input));
    let column = column
        .as_ref()
        .filter(|_| input.is_none() && rows.iter().any(|row| row.place.column != *column));
    input.into_iter().chain(column).chain(part).map(String::as_str).collect::<Vec<_>>().join(" ")
}

/// The plots of one result, or the estimates of several: over time, or side by side.
pub fn of(rows: &[Row], medium: Medium, ramp: &Ramp) -> Vec<Plot> {
    let Some(first) = rows.iter().find_map(Row::estimate) else { return Vec::new() };
    let symbol = first.symbol();
    let series: Vec<&[Row]> = rows
        .chunk_by(|_, next| next.place.window.as_ref().is_some_and(|window| window.start > 0))
        .collect();
    if rows.iter().any(|row| row.place.window.is_some()) && series.len() <= MOST_PLOTS {
        let over_time = |own: &&[Row]| {
            let middle = |row: &Row| {
                Some((
                    row.place.window.as_ref().map(|window| window.start + window.end)? as f64 / 2.0,
                    answer(row)?,
                ))
            };
            let windows: Vec<_> = own.iter().filter_map(middle).collect();
            let last = &own[own.len() - 1].place;
            let name = if series.len() == 1 {
                symbol.to_owned()
            } else {
                format!("{symbol} of {}", own_name(last, rows))
            };
            let time = time_axis(last, last.window.as_ref()?.end);
            (!windows.is_empty()).then(|| plots::over_time(&name, &windows, time, ramp))
        };
        series.iter().filter_map(over_time).collect()
    } else if rows.len() == 1 {
        first.plots(medium, ramp)
    } else {
        let estimates: Vec<_> = (1..)
            .zip(rows)
            .filter_map(|(number, row)| Some((f64::from(number), answer(row)?)))
            .collect();
        let names: Vec<String> = rows.iter().map(|row| own_name(&row.place, rows)).collect();
        let are_short = names.len() <= NAMED.0
            && names.iter().all(|name| (1..=NAMED.1).contains(&name.chars().count()));
        let (axis, names) = if are_short {
            ("", names)
        } else {
            ("row of the table", (1..=rows.len()).map(|row| row.to_string()).collect())
        };
        Vec::from_iter(
            (!estimates.is_empty())
                .then(|| plots::side_by_side([axis, symbol], &estimates, names, ramp)),
        )
    }
}

/// Prints each plot below the last.
pub fn print(plots: Vec<Plot>, display: &DisplaySetup) -> Result<(), Failure> {
    for (index, plot) in plots.into_iter().enumerate() {
        let chart = Drawing::Chart(Chart::new(vec![plot], Palette::default().ramp()));
        let size = |known: Size| {
            Ok(Size::new(
                known.width.min(FIRST.width),
                if index == 0 { FIRST.height } else { LATER_ROWS },
            ))
        };
        cli::print(b"\n")?;
        render::print_drawing(PixelMode::Dots, size, display.clone(), |_| true, |_| Ok(chart))?;
    }
    Ok(())
}

/// The result in one line, with the numbers of adjustments and warnings that a reader of the plot cannot see.
fn caption(rows: &[Row]) -> Option<String> {
    let reports: Vec<&Report> = rows.iter().filter_map(|row| row.outcome.as_ref().ok()).collect();
    let values: Vec<f64> = rows.iter().filter_map(|row| Some(answer(row)?.value)).collect();
    let result = match reports[..] {
        [report] => [report.estimate.summary()]
            .into_iter()
            .chain(report.estimate.findings.tally())
            .collect::<Vec<_>>()
            .join(", "),
        _ => format!(
            "{} from {:.3} to {:.3}, mean {:.3}",
            reports.first()?.estimate.symbol(),
            values.iter().copied().reduce(f64::min)?,
            values.iter().copied().reduce(f64::max)?,
            mean(&values)
        ),
    };
    Some(match reports.iter().map(|report| report.warnings().len()).sum::<usize>() {
        0 => result,
        warnings => format!("{result} ({})", counted(warnings as u64, "warning")),
    })
}

/// The file that `-o` names, checked before anything is measured.
pub struct PlotFile {
    file: ChartFile,
    frame: Option<Frame>,
}

impl PlotFile {
    pub fn new(arguments: &MeasureArgs) -> Result<Option<Self>, Failure> {
        let Some(path) = &arguments.common.output else { return Ok(None) };
        let frame =
            arguments.common.size.map(|(width, height)| Frame::for_file(width, height)).transpose();
        Ok(Some(Self {
            frame: frame.map_err(Failure::PixelSize)?,
            file: ChartFile::new(path, arguments.existing())?,
        }))
    }

    /// Writes nothing if nothing was measured.
    pub fn write(&self, rows: &[Row]) -> Result<(), Failure> {
        let ramp = Palette::named("paper").unwrap_or_default().ramp();
        let (plots, Some(caption)) = (of(rows, Medium::Paper, &ramp), caption(rows)) else {
            return Ok(());
        };
        let frame = self
            .frame
            .unwrap_or_else(|| Frame::square(PIXELS.0, PIXELS.1 * plots.len() + PIXELS.2));
        let chart = Chart { caption, ..Chart::new(plots, ramp) };
        Ok(self.file.write(chart, &rows[0].place.input, frame)?)
    }
}
