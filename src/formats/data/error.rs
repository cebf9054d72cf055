//! Why a file of data cannot be read as it was asked to be.

use super::table::MOST_COLUMNS;
use crate::base::text::{quoted, suggestion};

#[derive(Debug, thiserror::Error)]
pub enum DataError {
    #[error(
        "this is not a PNG, JPEG, GIF, BMP or TIFF picture of a kind that selfsame reads. Convert it to PNG."
    )]
    UnknownPicture(#[source] image::ImageError),
    #[error("the picture is damaged or cut short.")]
    DamagedPicture(#[source] image::ImageError),
    #[error("the picture is {width}x{height}, and may have 1 to {most} million pixels.")]
    PictureSize { width: u32, height: u32, most: u64 },
    #[error("this is not GeoJSON: it breaks off or goes wrong at line {line}, column {column}.")]
    NotJson { line: usize, column: usize },
    #[error(
        "this is JSON but not GeoJSON, which has a feature, a geometry or a collection of them, with two numbers in each position."
    )]
    NotGeoJson,
    #[error("a position has fewer than two numbers.")]
    ShortPosition,
    #[error("it holds no geometry.")]
    NoGeometry,
    #[error("this is a workbook or an archive. Save the sheet as CSV.")]
    Archive,
    #[error("this is not a table of numbers. Try `measure box`.")]
    NotATable,
    #[error("a series is one column.")]
    SeveralColumns,
    #[error("a ruler needs a curve, and this is a picture. Try `measure box`.")]
    PictureIsNoCurve,
    #[error("two columns of numbers are needed, not {0}. Name them as --column x,y.")]
    NotTwoColumns(usize),
    #[error("these are not longitudes and latitudes. Try --coordinates plane.")]
    NotDegrees,
    #[error("the picture is blank. If its ink is very faint, give --threshold.")]
    BlankPicture,
    #[error(
        "no column of numbers was found. If there is one, say what separates the columns with --delimiter."
    )]
    NoNumbers,
    #[error("all its numbers are in one row. They must run down a column.")]
    OneRow,
    #[error(
        "this row has {0} cells, and a table may have {MOST_COLUMNS} columns. A series runs down a column."
    )]
    TooWide(usize),
    #[error("there is no column {}.{}", quoted(wanted), suggestion(wanted, names.iter().map(String::as_str)).unwrap_or_else(|| format!(" It has {}.", names[..names.len().min(12)].join(", "))))]
    NoSuchColumn { wanted: String, names: Vec<String> },
    #[error(
        "this row has {cells} cells, and most have {usual}. Is a number with grouped thousands not in quotes? --delimiter says what separates the cells."
    )]
    RaggedRow { cells: usize, usual: usize },
    #[error(
        "{} in column {} is not a number as the others are written. --decimal says which mark they use.",
        quoted(cell),
        quoted(column)
    )]
    OtherDecimalMark { cell: String, column: String },
    #[error(
        "{} in column {} is not a number. Correct or empty it, or choose another with --column.",
        quoted(cell),
        quoted(column)
    )]
    NotANumber { cell: String, column: String },
    #[error(
        "each line has one comma, which may separate two numbers or be a decimal comma. Say --decimal point or --decimal comma."
    )]
    AmbiguousComma,
}

impl DataError {
    /// Whether its advice names an option of `selfsame measure`.
    pub fn advises_option(&self) -> bool {
        matches!(
            self,
            Self::NotTwoColumns(_)
                | Self::NotDegrees
                | Self::BlankPicture
                | Self::NoNumbers
                | Self::RaggedRow { .. }
                | Self::OtherDecimalMark { .. }
                | Self::NotANumber { .. }
                | Self::AmbiguousComma
        )
    }
}
