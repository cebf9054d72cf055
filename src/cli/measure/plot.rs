//! The plots of the results, in the terminal or in a file.

use ratatui::layout::Size;

use super::MeasureArgs;
use super::report::{Report, Row};
use crate::app::Setup;
use crate::base::text::counted;
use crate::cli::failure::Failure;
use crate::cli::{self, render};
use crate::formats::export::chart::ChartFile;
use crate::measure::plots;
use crate::picture::{Chart, Drawing, Frame, Palette, PixelMode, Plot};

/// The size of the first plot in cells, and the height of each later one.
const FIRST: Size = Size::new(72, 16);
const LATER_ROWS: u16 = 11;
/// A file's width, the height that each plot adds to it, and the height that it has besides.
const PIXELS: (usize, usize, usize) = (1280, 360, 360);
/// The windows of up to this many series get a plot each.
const MOST_PLOTS: usize = 6;

fn measured(rows: &[Row]) -> impl Iterator<Item = (usize, &Row, &Report)> {
    (1..).zip(rows).filter_map(|(number, row)| Some((number, row, row.outcome.as_ref().ok()?)))
}

/// The plots of one result, or the estimates of several: over time, or side by side.
pub fn of(rows: &[Row]) -> Vec<Plot> {
    let (ramp, Some((.., first))) = (Palette::default().ramp(), measured(rows).next()) else {
        return Vec::new();
    };
    let symbol = first.estimate.symbol();
    let series: Vec<&[Row]> =
        rows.chunk_by(|a, b| (&a.input, &a.column) == (&b.input, &b.column)).collect();
    if rows.iter().any(|row| row.window.is_some()) && series.len() <= MOST_PLOTS {
        let over_time = |rows: &&[Row]| {
            let windows = measured(rows).filter_map(|(_, row, report)| {
                Some((row.window.clone()?, report.estimate.answer().0))
            });
            let (windows, row): (Vec<_>, _) = (windows.collect(), &rows[0]);
            let name = match &row.column {
                _ if series.len() == 1 => symbol.to_owned(),
                Some(column) if series.iter().all(|other| other[0].input == row.input) => {
                    format!("{symbol} of {column}")
                }
                _ => format!("{symbol} of {}", row.input),
            };
            (!windows.is_empty()).then(|| plots::over_time(&name, &windows, &ramp))
        };
        series.iter().filter_map(over_time).collect()
    } else if rows.len() == 1 {
        first.estimate.plots(&ramp)
    } else {
        let estimates =
            measured(rows).map(|(number, _, report)| (number as f64, report.estimate.answer().0));
        vec![plots::side_by_side(symbol, &estimates.collect::<Vec<_>>(), &ramp)]
    }
}

/// Prints each plot below the last.
pub fn print(plots: Vec<Plot>, setup: &Setup) -> Result<(), Failure> {
    for (index, plot) in plots.into_iter().enumerate() {
        let chart = Drawing::Chart(Chart::new(vec![plot], Palette::default().ramp()));
        let size = |known: Size| {
            Ok(Size::new(
                known.width.min(FIRST.width),
                if index == 0 { FIRST.height } else { LATER_ROWS },
            ))
        };
        cli::print(b"\n")?;
        render::print_drawing(PixelMode::Dots, size, setup.clone(), |_| true, |_| Ok(chart))?;
    }
    Ok(())
}

/// The result in one line, with the number of warnings that a reader of the plot cannot see.
fn caption(rows: &[Row]) -> Option<String> {
    let reports: Vec<&Report> = measured(rows).map(|(.., report)| report).collect();
    let values = || reports.iter().map(|report| report.estimate.answer().0.value);
    let result = match reports[..] {
        [] => return None,
        [report] => report.estimate.summary(),
        [first, ..] => format!(
            "{} from {:.3} to {:.3}, mean {:.3}",
            first.estimate.symbol(),
            values().fold(f64::MAX, f64::min),
            values().fold(f64::MIN, f64::max),
            values().sum::<f64>() / reports.len() as f64
        ),
    };
    Some(match reports.iter().map(|report| report.warnings().count()).sum::<usize>() {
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
        let (plots, Some(caption)) = (of(rows), caption(rows)) else { return Ok(()) };
        let frame = self
            .frame
            .unwrap_or_else(|| Frame::square(PIXELS.0, PIXELS.1 * plots.len() + PIXELS.2));
        let chart = Chart { caption, ..Chart::new(plots, Palette::default().ramp()) };
        Ok(self.file.write(chart, &rows[0].input, frame)?)
    }
}
