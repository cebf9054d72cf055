//! The subcommands of `selfsame measure`, each with its own options.

use std::path::PathBuf;

use crate::base::text;
use crate::cli::picture::{InkArgs, PartArgs};
use crate::cli::values::{count, number, one_of};
use crate::formats::data::picture::Mass;
use crate::formats::data::table::{DecimalMark, Delimiter};
use crate::measure::FitRange;
use crate::measure::correlation::MOST_AXES;
use crate::measure::dfa::HIGHEST_ORDER;
use crate::measure::hurst::SeriesModel;
use crate::measure::series::FEWEST_SAMPLES;

/// The limits on the orders q: their magnitude, and their number.
const HIGHEST_MOMENT: f64 = 100.0;
const MOST_MOMENTS: usize = 201;

#[derive(clap::Subcommand)]
pub enum MeasureCommand {
    /// The Hurst exponent of a series
    Hurst {
        #[command(flatten)]
        common: CommonArgs,
        #[command(flatten)]
        table: ColumnArgs,
        #[command(flatten)]
        series: SeriesArgs,
        /// How to interpret a series [default: whichever fits best]
        #[arg(long = "as", value_name = "TYPE", help_heading = "Series")]
        #[arg(value_parser = one_of(&[("path", SeriesModel::Path), ("increments", SeriesModel::Increments), ("prices", SeriesModel::Prices)]))]
        reading: Option<SeriesModel>,
    },
    /// Detrended fluctuation analysis of a series as it is given, such as heartbeat intervals
    Dfa {
        #[command(flatten)]
        common: CommonArgs,
        #[command(flatten)]
        table: ColumnArgs,
        #[command(flatten)]
        moments: MomentArgs,
        #[command(flatten)]
        series: SeriesArgs,
        #[command(flatten)]
        dfa: DfaArgs,
    },
    /// The dimension of a picture, a stack, a map or a set of points, by counting boxes
    Box {
        #[command(flatten)]
        common: CommonArgs,
        #[command(flatten)]
        table: ColumnArgs,
        #[command(flatten)]
        map: MapArgs,
        #[command(flatten)]
        moments: MomentArgs,
        #[command(flatten)]
        part: PartArgs,
        #[command(flatten)]
        ink: InkArgs,
        #[command(flatten)]
        boxes: BoxArgs,
    },
    /// The dimension of a height map, or of a photograph's shades
    Surface {
        #[command(flatten)]
        common: CommonArgs,
        #[command(flatten)]
        part: PartArgs,
    },
    /// The dimension of a curve, and its length for each ruler
    Ruler {
        #[command(flatten)]
        common: CommonArgs,
        #[command(flatten)]
        table: ColumnArgs,
        #[command(flatten)]
        map: MapArgs,
    },
    /// The correlation dimension of a set of points, or of a series' attractor
    Correlation {
        #[command(flatten)]
        common: CommonArgs,
        #[command(flatten)]
        table: ColumnArgs,
        #[command(flatten)]
        map: MapArgs,
        #[command(flatten)]
        embedding: EmbeddingArgs,
        #[command(flatten)]
        part: PartArgs,
        #[command(flatten)]
        ink: InkArgs,
    },
}

#[derive(Default, clap::Args)]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag of the command line")]
pub struct CommonArgs {
    /// Files, - for standard input, or scenes with their KEY=VALUE settings
    #[arg(value_name = "INPUT", required = true)]
    pub inputs: Vec<PathBuf>,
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
    pub force: bool,
    /// Give the plain estimate of the data as they stand, whether or not it fits
    #[arg(long)]
    pub raw: bool,
    /// The scales to fit, in samples, pixels or the data's unit [default: chosen by the measure]
    #[arg(long, value_name = "A-B", value_parser = fit_range)]
    pub fit: Option<FitRange>,
    /// A number that stands for a missing value; it may be given several times
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, value_parser = number)]
    pub missing: Vec<f64>,
    /// The sheet of a workbook [default: the first visible one with numbers]
    #[arg(long, value_name = "NAME|NUMBER", help_heading = "Tables")]
    pub sheet: Option<String>,
    /// The separator between cells
    #[arg(long, help_heading = "Tables", value_parser = one_of(DELIMITERS))]
    pub delimiter: Option<Delimiter>,
    /// The decimal mark
    #[arg(long, value_name = "MARK", help_heading = "Tables", value_parser = one_of(&[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)]))]
    pub decimal: Option<DecimalMark>,
}

#[derive(Default, clap::Args)]
pub struct ColumnArgs {
    /// The column to read, several separated by commas, or all [default: every one that could be meant]
    #[arg(long, value_name = "NAME|NUMBER", help_heading = "Tables")]
    pub column: Vec<String>,
    /// Each row is a series, and not each column
    #[arg(long, help_heading = "Tables")]
    pub transpose: bool,
}

#[derive(Default, clap::Args)]
pub struct MapArgs {
    /// Whether x and y are longitude and latitude [default: in a .geojson file, or if the header
    /// says so]
    #[arg(long, value_name = "TYPE", help_heading = "Tables", value_parser = one_of(&[("degrees", true), ("plane", false)]))]
    pub coordinates: Option<bool>,
}

#[derive(Default, clap::Args)]
pub struct MomentArgs {
    /// The orders of multifractal DFA or of the generalised box dimensions, such as -2,2,4 or -5:5:0.5
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, value_parser = moments)]
    pub q: Option<MomentList>,
}

#[derive(Default, clap::Args)]
pub struct SeriesArgs {
    /// Take out a cycle of N samples, which need not be whole; it may be given several times
    #[arg(long, value_name = "N", help_heading = "Series", value_parser = period)]
    pub period: Vec<f64>,
    /// Measure each window of N samples
    #[arg(long, value_name = "N", help_heading = "Series", value_parser = count(FEWEST_SAMPLES..=1 << 30))]
    pub window: Option<usize>,
    /// The samples from one window to the next [default: the window's length]
    #[arg(long, value_name = "N", help_heading = "Series", requires = "window", value_parser = count(1..=1 << 30))]
    pub step: Option<usize>,
}

#[derive(Default, clap::Args)]
pub struct DfaArgs {
    /// The degree of the polynomial that DFA takes out [default: 1, or higher if that cannot follow the series]
    #[arg(long, value_name = "N", help_heading = "Series", value_parser = count(1..=HIGHEST_ORDER))]
    pub order: Option<usize>,
    /// The longest interval of Higuchi's dimension [default: 10]
    #[arg(long, value_name = "N", help_heading = "Series", value_parser = count(2..=1000))]
    pub kmax: Option<usize>,
}

#[derive(Default, clap::Args)]
pub struct EmbeddingArgs {
    /// The embedding dimension of a series [default: raised until the result settles]
    #[arg(long, value_name = "N", help_heading = "Series", value_parser = count(1..=MOST_AXES))]
    pub embed: Option<usize>,
    /// The delay of the embedding, in samples [default: from the autocorrelation]
    #[arg(long, value_name = "N", help_heading = "Series", value_parser = count(1..=10_000))]
    pub delay: Option<usize>,
}

#[derive(Default, clap::Args)]
pub struct BoxArgs {
    /// What a pixel weighs for --q [default: its value in a matrix or a 16-bit picture, else ink]
    #[arg(long, value_name = "WHAT", help_heading = "Pictures", requires = "q", value_parser = one_of(&[("ink", Mass::Ink), ("value", Mass::Value)]))]
    pub mass: Option<Mass>,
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
pub struct MomentList(pub Vec<f64>);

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

fn moments(text: &str) -> Result<MomentList, String> {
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
    Ok(MomentList(orders))
}
