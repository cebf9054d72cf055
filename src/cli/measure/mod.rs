//! `selfsame measure hurst|dfa|box|surface|ruler|correlation INPUT...`

mod advice;
mod command;
mod input;
mod json;
mod options;
mod plot;
mod report;
mod rows;
mod table;

use serde_json::Value;

use super::failure::Failure;
use super::progress::with_progress_bar;
use super::{print, print_json, print_text, warn};
use crate::base::text::printable;
use crate::display::DisplaySetup;
use crate::formats::export::mask::MaskFile;
use crate::measure::plots::Medium;
use crate::measure::{Details, Estimate};
use crate::picture::Palette;
use crate::scene::measuring_frame;
use options::MeasureArgs;
use plot::PlotFile;
use rows::{ResultOrigin, Row};

pub use command::MeasureCommand;

pub fn run(arguments: &MeasureArgs, display: &DisplaySetup) -> Result<(), Failure> {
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
    let mut rows: Vec<Row> = with_progress_bar(measuring_frame(), |job| {
        let each = subjects.iter().enumerate().flat_map(|(index, (path, settings))| {
            let [start, end] = [index, index + 1].map(|done| done as f64 / subjects.len() as f64);
            let mut job = job.part(start..end);
            let input = printable(&path.to_string_lossy());
            job.progress.report(0.0);
            job.observer.remark(&input);
            match input::parts((path, settings), arguments, display, &mut job.part(0.0..0.5)) {
                Ok(parts) if parts.len() > 1 && mask_file.is_some() => {
                    vec![
                        ResultOrigin { input, ..ResultOrigin::default() }
                            .failed(Failure::SeveralMasks),
                    ]
                }
                Ok(parts) => rows::measured(&input, parts, arguments, job.progress.part(0.5..1.0)),
                Err(failure) => {
                    vec![ResultOrigin { input, ..ResultOrigin::default() }.failed(failure)]
                }
            }
        });
        each.collect()
    });
    rows::harmonise(&mut rows, &arguments.method());
    if let (Some(file), Some(Estimate { details: Details::Boxes(found), .. })) =
        (&mask_file, rows[0].estimate())
    {
        file.write(&found.set.pages)?;
    }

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
        _ if arguments.common.csv => {
            print(&table::csv(&rows, &arguments.method(), arguments.series.window.is_some())?)?;
        }
        [row] if arguments.common.json && is_single => {
            print_json(&json::of(row))?;
        }
        _ if arguments.common.json => {
            print_json(&rows.iter().map(json::of).collect::<Value>())?;
        }
        [Row { outcome: Ok(report), .. }] if is_single => {
            print_text(&report.text())?;
            plot::print(plot::of(&rows, Medium::Screen, &Palette::default().ramp()), display)?;
            print_text(&report.lengths())?;
        }
        _ => {
            print_text(&table::text(&rows, arguments.measure))?;
            if arguments.series.window.is_some() {
                plot::print(plot::of(&rows, Medium::Screen, &Palette::default().ramp()), display)?;
            }
        }
    }
    match failures.len() {
        0 => Ok(()),
        failures => Err(Failure::SomeNotMeasured { failures, inputs: rows.len() }),
    }
}
