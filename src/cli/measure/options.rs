//! The options of `selfsame measure`, and which measures take them.

use std::path::PathBuf;

use crate::base::text;
use crate::cli::failure::Failure;
use crate::cli::picture::PictureArgs;
use crate::cli::values::{count, number, one_of};
use crate::formats::data::DataOptions;
use crate::formats::data::picture::{Mass, PictureOptions};
use crate::formats::data::table::{ALL_COLUMNS, DecimalMark, Delimiter, Dialect};
use crate::formats::output::Existing;
use crate::measure::FitRange;
use crate::measure::boxes::BoxOptions;
use crate::measure::correlation::MOST_AXES;
use crate::measure::dfa::{DfaOptions, HIGHEST_ORDER};
use crate::measure::hurst::SeriesModel;
use crate::measure::series::FEWEST_SAMPLES;

/// The limits on the orders q: their magnitude, and their number.
const HIGHEST_MOMENT: f64 = 100.0;
const MOST_MOMENTS: usize = 201;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Measure {
    /// The Hurst exponent of a series
    Hurst,
    /// Detrended fluctuation analysis of a series as it is given, such as heartbeat intervals
    Dfa,
    /// The dimension of a picture, a stack, a map or a set of points, by counting boxes
    Box,
    /// The dimension of a height map, or of a photograph's shades
    Surface,
    /// The dimension of a curve, and its length for each ruler
    Ruler,
    /// The correlation dimension of a set of points, or of a series' attractor
    Correlation,
}

impl Measure {
    /// Whether the option of this long name has an effect on the measure.
    pub fn uses(self, option: &str) -> bool {
        match option {
            "as" => self == Self::Hurst,
            "order" | "kmax" => self == Self::Dfa,
            "save-mask" | "mass" => self == Self::Box,
            "embed" | "delay" => self == Self::Correlation,
            "q" => matches!(self, Self::Dfa | Self::Box),
            "period" | "window" | "step" => matches!(self, Self::Hurst | Self::Dfa),
            "page" | "region" | "channel" => {
                matches!(self, Self::Box | Self::Surface | Self::Correlation)
            }
            "level" | "threshold" | "ink" | "outline" | "edges" | "keep-frame" => {
                matches!(self, Self::Box | Self::Correlation)
            }
            "coordinates" => matches!(self, Self::Box | Self::Ruler | Self::Correlation),
            "column" | "transpose" => self != Self::Surface,
            _ => true,
        }
    }

    /// The four oldest measures accept each other's oldest options, since scripts may pass them.
    fn accepts(self, option: &str) -> bool {
        let is_shared =
            ["as", "threshold", "ink", "embed", "delay", "outline", "edges"].contains(&option);
        self.uses(option) || is_shared && !matches!(self, Self::Dfa | Self::Surface)
    }
}

#[derive(clap::Args)]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag")]
pub struct MeasureArgs {
    pub measure: Measure,
    /// Files, - for standard input, or scenes with their KEY=VALUE settings
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// Write JSON
    #[arg(long)]
    pub json: bool,
    /// Write CSV, with a row for each result
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    /// Also write the plot, with the result on it, to a .png or an .svg
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The size of that plot in pixels
    #[arg(long, value_name = "WxH", requires = "output", value_parser = |size: &str| text::size(size).ok_or("write a size such as 1280x720"))]
    pub size: Option<(usize, usize)>,
    /// Replace the files that exist
    #[arg(long)]
    force: bool,
    /// The scales to fit, in samples, pixels or the data's unit [default: chosen by the measure]
    #[arg(long, value_name = "A-B", value_parser = fit_range)]
    pub fit: Option<FitRange>,
    /// The orders of multifractal DFA or of the generalised box dimensions, such as -2,2,4 or -5:5:0.5
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, value_parser = moments)]
    q: Option<Moments>,
    /// A number that stands for a missing value; it may be given several times
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, value_parser = number)]
    pub missing: Vec<f64>,

    /// How to interpret a series [default: whichever fits best]
    #[arg(long = "as", value_name = "TYPE", help_heading = "Series")]
    #[arg(value_parser = one_of(&[("path", SeriesModel::Path), ("increments", SeriesModel::Increments), ("prices", SeriesModel::Prices)]))]
    pub reading: Option<SeriesModel>,
    /// Take out a cycle of N samples, which need not be whole; it may be given several times
    #[arg(long, value_name = "N", help_heading = "Series", value_parser = period)]
    pub period: Vec<f64>,
    /// Measure each window of N samples
    #[arg(long, value_name = "N", help_heading = "Series", value_parser = count(FEWEST_SAMPLES..=1 << 30))]
    pub window: Option<usize>,
    /// The samples from one window to the next [default: the window's length]
    #[arg(long, value_name = "N", help_heading = "Series", requires = "window", value_parser = count(1..=1 << 30))]
    pub step: Option<usize>,
    /// The degree of the polynomial that DFA takes out [default: 1]
    #[arg(long, value_name = "N", help_heading = "Series", value_parser = count(1..=HIGHEST_ORDER))]
    order: Option<usize>,
    /// The longest interval of Higuchi's dimension, which `dfa` also gives [default: 10]
    #[arg(long, value_name = "N", help_heading = "Series", value_parser = count(2..=1000))]
    kmax: Option<usize>,
    /// The embedding dimension of a series [default: raised until the result settles]
    #[arg(long, value_name = "N", help_heading = "Series", value_parser = count(1..=MOST_AXES))]
    pub embed: Option<usize>,
    /// The delay of the embedding, in samples [default: from the autocorrelation]
    #[arg(long, value_name = "N", help_heading = "Series", value_parser = count(1..=10_000))]
    pub delay: Option<usize>,

    /// The column to read, several separated by commas, or all [default: detected]
    #[arg(long, alias = "columns", value_name = "NAME|NUMBER", help_heading = "Tables")]
    column: Vec<String>,
    /// Each row is a series, and not each column
    #[arg(long, help_heading = "Tables")]
    transpose: bool,
    /// The sheet of a workbook [default: the first with numbers]
    #[arg(long, value_name = "NAME|NUMBER", help_heading = "Tables")]
    sheet: Option<String>,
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

    #[command(flatten)]
    pub picture: PictureArgs,
    /// What a pixel weighs for --q [default: its value in a matrix or a 16-bit picture, else ink]
    #[arg(long, value_name = "WHAT", help_heading = "Pictures", requires = "q", value_parser = one_of(&[("ink", Mass::Ink), ("value", Mass::Value)]))]
    mass: Option<Mass>,
    /// Write the mask that was counted, to a .png or a .tif
    #[arg(long, value_name = "FILE", help_heading = "Pictures")]
    pub save_mask: Option<PathBuf>,
}

const DELIMITERS: &[(&str, Delimiter)] = &[
    ("comma", Delimiter::Letter(b',')),
    ("semicolon", Delimiter::Letter(b';')),
    ("tab", Delimiter::Letter(b'\t')),
    ("bar", Delimiter::Letter(b'|')),
    ("spaces", Delimiter::Spaces),
    ("none", Delimiter::Nothing),
];

#[derive(Clone)]
struct Moments(Vec<f64>);

fn period(text: &str) -> Result<f64, &'static str> {
    number(text).ok().filter(|&period| period >= 2.0).ok_or("a cycle has 2 samples or more")
}

fn fit_range(text: &str) -> Result<FitRange, &'static str> {
    // A hyphen may also belong to an exponent, as in 1e-3-0.1.
    let at = |(at, separator): (usize, &str)| {
        Some(FitRange {
            from: number(&text[..at]).ok()?,
            to: number(&text[at + separator.len()..]).ok()?,
        })
    };
    let range = text.match_indices(['-', '–', ':']).chain(text.match_indices("..")).find_map(at);
    range
        .filter(|range| 0.0 < range.from && range.from < range.to)
        .ok_or("write two rising scales above 0, such as 4-16")
}

fn moments(text: &str) -> Result<Moments, String> {
    let mut orders = Vec::new();
    for part in text.split(',') {
        let numbers = part.split(':').map(number).collect::<Result<Vec<f64>, _>>()?;
        let (from, to, step) = match numbers[..] {
            [order] => (order, order, 1.0),
            [from, to] if from <= to => (from, to, 1.0),
            [from, to, step] if from <= to && step > 0.0 => (from, to, step),
            _ => return Err("a range is FIRST:LAST or FIRST:LAST:STEP".to_owned()),
        };
        let steps = (((to - from) / step + 1e-9) as usize).min(MOST_MOMENTS);
        orders.extend((0..=steps).map(|at| ((from + at as f64 * step) * 1e9).round() / 1e9 + 0.0));
    }
    if orders.len() > MOST_MOMENTS || orders.iter().any(|order| order.abs() > HIGHEST_MOMENT) {
        return Err(format!("there may be {MOST_MOMENTS} orders, each within ±{HIGHEST_MOMENT}"));
    }
    Ok(Moments(orders))
}

impl MeasureArgs {
    /// Refuses an option that the measure would ignore.
    pub fn check(&self) -> Result<(), Failure> {
        let given = [
            ("q", self.q.is_some()),
            ("as", self.reading.is_some()),
            ("period", !self.period.is_empty()),
            ("window", self.window.is_some()),
            ("order", self.order.is_some()),
            ("kmax", self.kmax.is_some()),
            ("page", self.picture.page.is_some()),
            ("region", self.picture.region.is_some()),
            ("channel", self.picture.channel.is_some()),
            ("level", self.picture.level.is_some()),
            ("save-mask", self.save_mask.is_some()),
            ("mass", self.mass.is_some()),
            ("threshold", self.picture.threshold.is_some()),
            ("ink", self.picture.ink.is_some()),
            ("embed", self.embed.is_some()),
            ("delay", self.delay.is_some()),
            ("keep-frame", self.picture.keep_frame),
            ("outline", self.picture.outline),
            ("edges", self.picture.edges),
            ("column", !self.column.is_empty()),
        ];
        match given
            .into_iter()
            .find(|&(option, is_given)| is_given && !self.measure.accepts(option))
        {
            Some((option, _)) => Err(Failure::OptionForOtherMeasure(option)),
            None if self.save_mask.is_some() && self.subjects().len() > 1 => {
                Err(Failure::SeveralMasks)
            }
            None => Ok(()),
        }
    }

    /// The first option that only a file can take.
    pub fn file_option(&self) -> Option<&'static str> {
        let options = [
            ("--column", !self.column.is_empty()),
            ("--threshold", self.picture.threshold.is_some()),
            ("--level", self.picture.level.is_some()),
            ("--ink", self.picture.ink.is_some()),
            ("--edges", self.picture.edges),
            ("--region", self.picture.region.is_some()),
            ("--channel", self.picture.channel.is_some()),
            ("--page", self.picture.page.is_some()),
            ("--missing", !self.missing.is_empty()),
        ];
        options.into_iter().find(|option| option.1).map(|option| option.0)
    }

    /// Whether the results are a list even if there turns out to be only one.
    pub fn asks_for_several(&self) -> bool {
        let is_series = matches!(self.measure, Measure::Hurst | Measure::Dfa);
        self.window.is_some()
            || is_series && self.column.iter().any(|name| name.eq_ignore_ascii_case(ALL_COLUMNS))
    }

    pub fn existing(&self) -> Existing {
        if self.force { Existing::Replace } else { Existing::Keep }
    }

    pub fn moments(&self) -> &[f64] {
        self.q.as_ref().map_or(&[], |moments| &moments.0)
    }

    pub fn boxes(&self) -> BoxOptions {
        BoxOptions { fit: self.fit, moments: self.moments().to_vec() }
    }

    pub fn dfa(&self) -> DfaOptions {
        let usual = DfaOptions::default();
        let (order, kmax) = (self.order.unwrap_or(usual.order), self.kmax.unwrap_or(usual.kmax));
        DfaOptions { order, kmax, fit: self.fit, moments: self.moments().to_vec() }
    }

    pub fn data(&self) -> DataOptions {
        DataOptions {
            dialect: Dialect {
                delimiter: self.delimiter,
                mark: self.decimal,
                is_transposed: self.transpose,
            },
            sheet: self.sheet.clone(),
            columns: self.column.clone(),
            missing: self.missing.clone(),
            picture: PictureOptions { mass: self.mass, ..self.picture.options() },
            are_degrees: self.coordinates,
        }
    }

    /// Each input with the settings that follow it.
    pub fn subjects(&self) -> Vec<(PathBuf, Vec<String>)> {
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
