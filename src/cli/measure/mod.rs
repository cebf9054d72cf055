//! `selfsame measure hurst|dfa|box|surface|ruler|correlation INPUT...`

mod command;
mod input;
mod json;
mod options;
mod plot;
mod report;
mod series;
mod table;

use serde_json::Value;

use super::failure::Failure;
use super::progress::with_progress_bar;
use super::{print, warn};
use crate::app::Setup;
use crate::formats::export::mask::MaskFile;
use crate::measure::{Estimate, hurst};
use crate::picture::Frame;
use options::{Measure, MeasureArgs};
use plot::PlotFile;
use report::Row;

pub use command::MeasureCommand;

/// The side of the grid that a scene is measured on.
const CELLS: usize = 2048;

pub fn run(arguments: &MeasureArgs, setup: &Setup) -> Result<(), Failure> {
    arguments.check_outputs()?;
    let plot_file = PlotFile::new(arguments)?;
    let mask_file = arguments
        .boxes
        .save_mask
        .as_deref()
        .map(|path| MaskFile::new(path, arguments.existing()))
        .transpose()?;
    super::process::clean_up_on_signal();
    let subjects = arguments.subjects();
    let mut rows: Vec<Row> = with_progress_bar(Frame::square(CELLS, CELLS), |job| {
        let each = subjects.iter().enumerate().flat_map(|(index, (path, settings))| {
            let [start, end] = [index, index + 1].map(|done| done as f64 / subjects.len() as f64);
            let input =
                input::InputToMeasure { path, settings, arguments, mask_file: mask_file.as_ref() };
            input.measure(setup, &mut job.part(start..end))
        });
        each.collect()
    });
    let reports = rows.iter_mut().filter_map(|row| row.outcome.as_mut().ok());
    let estimates = reports.filter_map(|report| {
        if let Estimate::Hurst(estimate) = &mut report.estimate { Some(estimate) } else { None }
    });
    hurst::harmonise(&mut estimates.collect::<Vec<_>>());

    let is_whole_failure = |row: &mut Row| subjects.len() == 1 && row.outcome.is_err();
    if rows.len() == 1
        && let Some(Row { outcome: Err(failure), .. }) = rows.pop_if(is_whole_failure)
    {
        return Err(failure);
    }
    plot_file.map(|file| file.write(&rows)).transpose()?;
    let failures: Vec<&Failure> =
        rows.iter().filter_map(|row| row.outcome.as_ref().err()).collect();
    failures.iter().for_each(warn);
    let is_single = rows.len() == 1 && !arguments.asks_for_several();
    match &rows[..] {
        _ if arguments.common.csv => print(&table::csv(&rows, arguments)?)?,
        [row] if arguments.common.json && is_single => {
            print(format!("{:#}\n", json::of(row)).as_bytes())?;
        }
        _ if arguments.common.json => {
            print(format!("{:#}\n", rows.iter().map(json::of).collect::<Value>()).as_bytes())?;
        }
        [Row { outcome: Ok(report), .. }] if is_single => {
            print(report.text().as_bytes())?;
            plot::print(plot::of(&rows), setup)?;
            print(report.lengths().as_bytes())?;
        }
        _ => {
            print(table::text(&rows, arguments.measure).as_bytes())?;
            if arguments.series.window.is_some() {
                plot::print(plot::of(&rows), setup)?;
            }
        }
    }
    match failures.len() {
        0 => Ok(()),
        failures => Err(Failure::SomeNotMeasured { failures, inputs: rows.len() }),
    }
}
