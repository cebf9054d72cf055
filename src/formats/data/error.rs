//! Why a file of data cannot be read as it was asked to be.

use super::npy::LONGEST_HEADER;
use super::picture::bitmap::LARGEST_PROFILE;
use super::picture::{MOST_PIXELS, MOST_VOXELS};
use super::table::MOST_COLUMNS;
use super::workbook::MOST_CELLS;
use crate::base::memory::OutOfMemory;
use crate::base::text::{grouped, listed, quoted, suggestion};
use crate::measure::series::MOST_SAMPLES;

#[derive(Debug, thiserror::Error)]
pub enum DataError {
    #[error("this is {format}, which selfsame does not read. Convert it to {advice}.")]
    Unread { format: &'static str, advice: &'static str },
    #[error(
        "this is not a PNG, JPEG, GIF, BMP, PGM or TIFF picture of a kind that selfsame reads. Convert it to TIFF."
    )]
    UnknownPicture,
    #[error(
        "this TIFF is compressed by {0}, which selfsame does not read. Save it with Deflate, LZW or no compression."
    )]
    TiffCompression(String),
    #[error(
        "this TIFF's samples are of a kind that selfsame does not read. Save it as a TIFF of one band, or in RGB."
    )]
    TiffSamples,
    #[error("the picture's colour profile expands to more than {} MB. Save it without the profile.", LARGEST_PROFILE >> 20)]
    HugeProfile,
    #[error("the sound is damaged or cut short.")]
    DamagedSound,
    #[error("reading it {0}")]
    Memory(#[from] OutOfMemory),
    #[error("it has more than {} lines, which is the limit for a table.", grouped(MOST_SAMPLES as u64))]
    TooManyLines,
    #[error("the picture is damaged or cut short.")]
    DamagedPicture,
    #[error("the picture is {width}x{height}, and may have 1 to {} million pixels.", MOST_PIXELS / 1_000_000)]
    PictureSize { width: usize, height: usize },
    #[error("the stack has too many pages of {width}x{height}. It may have {} million pixels in all.", MOST_VOXELS / 1_000_000)]
    StackSize { width: usize, height: usize },
    #[error("the pages of a stack must all be grey, or all 8-bit RGB. Convert it to greyscale.")]
    ColorStack,
    #[error(
        "it has {0} pages in ImageJ's own layout. Save it as a standard TIFF stack, or as .npy."
    )]
    UnlistedPages(usize),
    #[error("the colour picture is in Fortran's order. Save it with ascontiguousarray.")]
    FortranColors,
    #[error("this is a stack of {0} pages, and a surface is one. Choose it with --page.")]
    StackIsNoSurface(usize),
    #[error("this is a stack of {0} pages, and only one can be fitted. Choose it with --page.")]
    StackIsNoPicture(usize),
    #[error("there is no page {page}: it has {pages}.")]
    NoSuchPage { page: usize, pages: usize },
    #[error("--region must lie within the picture, which is {width}x{height}.")]
    RegionOutside { width: usize, height: usize },
    #[error("the picture has no alpha channel.")]
    NoAlpha,
    #[error("--mass value needs numbers that are not negative.")]
    NoMasses,
    #[error("its weights must not be negative, or all be 0.")]
    NoWeights,
    #[error("{0} is for pictures and grids, and this is none.")]
    NotAPicture(&'static str),
    #[error("a surface is a picture, or a grid of numbers with at least 16 rows and columns.")]
    NotASurface,
    #[error("the array is damaged or cut short.")]
    DamagedArray,
    #[error("the array does not hold plain real numbers. Save it with astype(float).")]
    ArrayType,
    #[error("the array has {0} axes, and may have 1 to 3.")]
    ArrayAxes(usize),
    #[error("the array's header claims {} bytes, and may have {}.", grouped(*.0 as u64), grouped(LONGEST_HEADER as u64))]
    ArrayHeader(usize),
    #[error("it has {} numbers, and the limit is {}.", grouped(*.0 as u64), grouped(MOST_SAMPLES as u64))]
    ArraySize(usize),
    #[error("the grid's header lacks ncols or nrows.")]
    NoGridSize,
    #[error("{} is not a height.", quoted(.0))]
    NotAHeight(String),
    #[error("the header says {width}x{height}, but {} heights follow.", grouped(*.found as u64))]
    GridCount { width: usize, height: usize, found: usize },
    #[error(
        "this is an archive, or a workbook that is damaged or has a password. Unpack it, or save the sheet as .xlsx or CSV."
    )]
    NotAWorkbook,
    #[error("the sheet has more than {} cells. Save it as CSV.", grouped(MOST_CELLS as u64))]
    TooManyCells,
    #[error(
        "its part {} expands to {} MB, which is past the limit for a workbook. Save the sheet as CSV.",
        quoted(part),
        grouped(size >> 20)
    )]
    Expands { part: String, size: u64 },
    #[error(
        "column {0} holds formulas that have not been calculated. Open the workbook in a spreadsheet program and save it, or choose another column with --column."
    )]
    Uncalculated(String),
    #[error("there is no sheet {}. It has {}.", quoted(wanted), listed(names.iter().map(String::as_str)))]
    NoSuchSheet { wanted: String, names: Vec<String> },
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
    #[error("this is not a table of numbers. Try `measure box` or `measure surface`.")]
    NotATable,
    #[error("a ruler needs a curve, and this is a picture. Try `measure box`.")]
    PictureIsNoCurve,
    #[error(
        "points have two columns of numbers, or three for `measure box`, not {0}. Name them as --column x,y or --column 1,2,3."
    )]
    NotTwoColumns(usize),
    #[error("these are not longitudes and latitudes. Try --coordinates plane.")]
    NotDegrees,
    #[error("the picture is blank. If its ink is very faint, give --threshold.")]
    BlankPicture,
    #[error(
        "no column of numbers was found. If there is one, say what separates the columns with --delimiter."
    )]
    NoNumbers,
    #[error("its {0} numbers are in one row, and are too few for a series.")]
    OneRow(usize),
    #[error(
        "this row has {0} cells, and a table may have {MOST_COLUMNS} columns. If each row is a series, add --transpose."
    )]
    TooWide(usize),
    #[error("there is no column {}.{}", quoted(wanted), suggestion(wanted, names.iter().map(String::as_str)).unwrap_or_else(|| format!(" It has {}.", names[..names.len().min(12)].join(", "))))]
    NoSuchColumn { wanted: String, names: Vec<String> },
    #[error(
        "this row has {cells} cells, and most have {typical}. Is a number with grouped thousands not in quotes? --delimiter says what separates the cells."
    )]
    RaggedRow { cells: usize, typical: usize },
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
