//! `selfsame measure hurst|box|ruler|correlation INPUT...`

mod input;
mod report;

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use serde_json::{Value, json};

use super::failure::Failure;
use super::progress::with_progress_bar;
use super::{one_of, print, warn};
use crate::app::Setup;
use crate::base::text::printable;
use crate::formats::data::DataOptions;
use crate::formats::data::table::{DecimalMark, Delimiter, Dialect};
use crate::measure::correlation::MOST_AXES;
use crate::measure::hurst::SeriesModel;
use crate::measure::ink::{InkOptions, Polarity};
use crate::picture::Frame;
use report::Report;

/// The side of the grid that a scene is measured on.
const CELLS: usize = 2048;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Measure {
    /// The Hurst exponent of a series
    Hurst,
    /// The dimension of a picture, a map or a set of points, by counting boxes
    Box,
    /// The dimension of a curve, and its length for each ruler
    Ruler,
    /// The correlation dimension of a set of points, or of a series' attractor
    Correlation,
}

#[derive(clap::Args)]
pub struct MeasureArgs {
    measure: Measure,
    /// Files, - for standard input, or scenes with their KEY=VALUE settings
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// Write JSON
    #[arg(long)]
    json: bool,
    /// The column to read, or several separated by commas [default: detected]
    #[arg(long, alias = "columns", value_name = "NAME|NUMBER", help_heading = "Tables")]
    column: Vec<String>,
    /// How to interpret a series [default: whichever fits best]
    #[arg(long = "as", value_name = "TYPE", help_heading = "Tables")]
    #[arg(value_parser = one_of(&[("path", SeriesModel::Path), ("increments", SeriesModel::Increments), ("prices", SeriesModel::Prices)]))]
    reading: Option<SeriesModel>,
    /// The separator between cells
    #[arg(long, help_heading = "Tables", value_parser = one_of(DELIMITERS))]
    delimiter: Option<Delimiter>,
    /// The decimal mark
    #[arg(long, value_name = "MARK", help_heading = "Tables", value_parser = one_of(&[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)]))]
    decimal: Option<DecimalMark>,
    /// Whether x and y are longitude and latitude [default: in a .geojson file, or if the header
    /// says so]
    #[arg(long, value_name = "TYPE", help_heading = "Tables", value_parser = one_of(&[("degrees", true), ("plane", false)]))]
    coordinates: Option<bool>,
    /// The embedding dimension of a series [default: raised until the result settles]
    #[arg(long, value_name = "N", help_heading = "Tables", value_parser = RangedU64ValueParser::<usize>::new().range(1..=MOST_AXES as u64))]
    embed: Option<usize>,
    /// The delay of the embedding, in samples [default: from the autocorrelation]
    #[arg(long, value_name = "N", help_heading = "Tables", value_parser = RangedU64ValueParser::<usize>::new().range(1..=10_000))]
    delay: Option<usize>,
    /// The lightest grey that counts as dark, from 0 to 255 [default: by Otsu's method]
    #[arg(long, value_name = "GREY", help_heading = "Pictures")]
    threshold: Option<u8>,
    /// Which side of the threshold is the ink [default: the opposite of the background]
    #[arg(long, value_name = "SIDE", help_heading = "Pictures", value_parser = one_of(&[("dark", Polarity::Dark), ("light", Polarity::Light)]))]
    ink: Option<Polarity>,
    /// Measure only the boundary of the ink
    #[arg(long, help_heading = "Pictures")]
    outline: bool,
    /// Measure where the shade changes, as in a photograph
    #[arg(long, help_heading = "Pictures")]
    edges: bool,
}

const DELIMITERS: &[(&str, Delimiter)] = &[
    ("comma", Delimiter::Letter(b',')),
    ("semicolon", Delimiter::Letter(b';')),
    ("tab", Delimiter::Letter(b'\t')),
    ("bar", Delimiter::Letter(b'|')),
    ("spaces", Delimiter::Spaces),
    ("none", Delimiter::Nothing),
];

impl MeasureArgs {
    fn options(&self) -> DataOptions {
        // A series is one column, so a comma there belongs to its name.
        let split = |names: &String| {
            names
                .split(|letter| letter == ',' && self.measure != Measure::Hurst)
                .map(|name| name.trim().to_owned())
                .collect::<Vec<_>>()
        };
        DataOptions {
            dialect: Dialect { delimiter: self.delimiter, mark: self.decimal },
            columns: self.column.iter().flat_map(split).collect(),
            reading: self.reading,
            ink: InkOptions { threshold: self.threshold, polarity: self.ink },
            edges: self.edges,
            are_degrees: self.coordinates,
        }
    }

    /// Each input with the settings that follow it.
    fn subjects(&self) -> Vec<(PathBuf, Vec<String>)> {
        let mut subjects: Vec<(PathBuf, Vec<String>)> = Vec::new();
        for input in &self.inputs {
            match subjects.last_mut() {
                Some((_, settings)) if input.to_string_lossy().contains('=') && !input.exists() => {
                    settings.push(input.to_string_lossy().into_owned());
                }
                _ => subjects.push((input.clone(), Vec::new())),
            }
        }
        subjects
    }
}

pub fn run(arguments: &MeasureArgs, setup: Setup) -> Result<(), Failure> {
    let subjects = arguments.subjects();
    let mut reports: Vec<(String, Result<Report, Failure>)> =
        with_progress_bar(Frame::square(CELLS, CELLS), |job| {
            let each = subjects.iter().enumerate().map(|(index, (input, settings))| {
                let name = printable(&input.to_string_lossy());
                let [start, end] =
                    [index, index + 1].map(|done| done as f64 / subjects.len() as f64);
                job.progress.report(start);
                job.observer.remark(&name);
                (
                    name,
                    input::measure(input, settings, arguments, &setup, &mut job.part(start..end)),
                )
            });
            each.collect()
        });
    if let Some((name, report)) = reports.pop_if(|_| subjects.len() == 1) {
        let report = report?;
        return if arguments.json {
            print(format!("{:#}\n", report.json(&name)).as_bytes())
        } else {
            report.print(setup)
        };
    }
    let width = reports.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let mut lines = vec![format!(
        "{:width$}  {:6} {:15} {}",
        "input",
        if arguments.measure == Measure::Hurst { "H" } else { "D" },
        if arguments.measure == Measure::Hurst { "95% interval" } else { "interval" },
        "notes"
    )];
    let (mut objects, mut failures): (Vec<Value>, usize) = (Vec::new(), 0);
    for (name, report) in &reports {
        let (row, object) = match report {
            Ok(report) => (report.row(), report.json(name)),
            Err(failure) => {
                failures += 1;
                warn(failure);
                (
                    format!("{:23}not measured", "-"),
                    json!({ "input": name, "error": failure.to_string() }),
                )
            }
        };
        lines.push(format!("{name:width$}  {row}"));
        objects.push(object);
    }
    print(
        if arguments.json {
            format!("{:#}\n", Value::from(objects))
        } else {
            lines.join("\n") + "\n"
        }
        .as_bytes(),
    )?;
    if failures == 0 {
        Ok(())
    } else {
        Err(Failure::SomeNotMeasured { failures, inputs: reports.len() })
    }
}
