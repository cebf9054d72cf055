//! Reads the user's own data, from any format, as series, a set, a surface or a curve to measure.

mod content;
mod error;
mod esri;
mod geo;
mod lattice;
mod npy;
pub mod picture;
mod scene;
mod shades;
mod shapes;
pub mod table;
mod unread;
mod wav;
mod workbook;

pub use content::is_picture_name;
pub use error::DataError;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{FileError, input};
use crate::base::Progress;
use crate::measure::boxes::CellSet;
use crate::measure::{Data, Dataset, Measure, Method, Treatment};
use crate::picture::Grid;
use content::Content;
use picture::{Metadata, Picture, PictureOptions, PicturePage};
use shapes::Shapes;
use table::{Date, Dialect, Table};

const EXTENSIONS: &[&str] = &[
    "csv", "tsv", "tab", "txt", "dat", "prn", "xy", "xyz", "json", "geojson", "asc", "npy", "xlsx",
    "xlsm", "xlsb", "xls", "ods", "wav",
];
/// A table with at least this many rows and columns of numbers is a grid.
const GRID_SIDE: usize = 16;

/// The options that say how to read a data file.
#[derive(Clone, Debug, Default)]
pub struct DataOptions {
    pub dialect: Dialect,
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// The columns to read, by name or by number from 1, or `all`.
    pub columns: Vec<String>,
    /// The numbers that stand for a missing value.
    pub missing: Vec<f64>,
    pub picture: PictureOptions,
    /// Whether coordinates are longitude and latitude.
    pub are_degrees: Option<bool>,
}

/// Notes and warnings about how the data were read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Remarks {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// What a measure takes from a file, with how it was found.
pub struct Reading {
    pub dataset: Dataset,
    pub remarks: Remarks,
    /// The places in a series that have a date, in order.
    pub dates: Vec<(usize, Date)>,
}

impl From<Dataset> for Reading {
    fn from(dataset: Dataset) -> Self {
        Self { dataset, remarks: Remarks::default(), dates: Vec::new() }
    }
}

/// One of the things in a file that each get a result.
pub struct Part {
    pub column: Option<String>,
    /// The value of a key column, a stack's channel and time, or a curve's piece.
    pub name: Option<String>,
    pub reading: Result<Reading, FileError>,
}

impl Part {
    /// All that there is.
    pub fn whole(dataset: Dataset, remarks: Remarks) -> Self {
        Self { column: None, name: None, reading: Ok(Reading { remarks, ..dataset.into() }) }
    }

    pub fn label(&self) -> String {
        self.column.iter().chain(&self.name).map(String::as_str).collect::<Vec<_>>().join(" ")
    }
}

/// A parsed data file.
#[derive(Clone)]
pub struct DataFile {
    path: PathBuf,
    content: Content,
    options: DataOptions,
    remarks: Remarks,
}

/// Whether the extension is that of data, and not of a scene.
pub fn is_named(path: &Path) -> bool {
    is_picture_name(path) || EXTENSIONS.contains(&input::extension(path).as_str())
}

impl DataFile {
    /// Reads a file, or standard input for `-`. The format is detected from the contents.
    pub fn read(
        path: &Path,
        options: &DataOptions,
        progress: Progress<'_>,
    ) -> Result<Self, FileError> {
        let name = if path == "-" { Path::new("standard input") } else { path };
        let mut remarks = Remarks::default();
        let content = content::read(path, options, &mut remarks, progress)
            .map_err(|error| error.within(name))?;
        Ok(Self { path: name.to_owned(), content, options: options.clone(), remarks })
    }

    /// Everything in it that the method could be meant for. There is at least one part.
    pub fn into_parts(self, method: &Method) -> Result<Vec<Part>, FileError> {
        let Self { path, content, options, remarks } = self;
        let parts =
            content.into_parts(method, &options, remarks).map_err(|error| error.within(&path))?;
        let placed = |part: Part| Part {
            reading: part.reading.map_err(|error| error.within(&path)),
            ..part
        };
        Ok(parts.into_iter().map(placed).collect())
    }

    fn parts(&self, method: &Method) -> Result<Vec<Part>, FileError> {
        self.clone().into_parts(method)
    }

    /// The plain set of its first part, on a grid.
    pub fn into_cells(self) -> Result<(CellSet, Remarks), FileError> {
        let path = self.path.clone();
        let method = Method { treatment: Treatment::Raw, ..Method::of(Measure::Boxes) };
        let Reading { dataset, remarks, .. } = self.into_parts(&method)?.swap_remove(0).reading?;
        let set = CellSet::of(dataset.data).map_err(|error| FileError::of(&path, error))?;
        Ok((set, remarks))
    }
}

impl Content {
    fn into_parts(
        self,
        method: &Method,
        options: &DataOptions,
        mut remarks: Remarks,
    ) -> Result<Vec<Part>, FileError> {
        let measure = method.measure;
        let is_pictured =
            matches!(measure, Measure::Boxes | Measure::Correlation) && self.is_picture(options);
        if is_pictured || measure == Measure::Surface {
            let part = |(name, picture): (Option<String>, Picture)| {
                let mut remarks = remarks.clone();
                let dataset = picture
                    .into_dataset(method, &options.picture, &mut remarks)
                    .map_err(FileError::new);
                Part {
                    column: None,
                    name,
                    reading: dataset.map(|dataset| Reading { remarks, ..dataset.into() }),
                }
            };
            return Ok(self.into_picture(options)?.into_parts().into_iter().map(part).collect());
        }
        let PictureOptions { page, region, channel, level, .. } = options.picture;
        let given = [
            ("--page", page.is_some()),
            ("--region", region.is_some()),
            ("--channel", channel.is_some()),
            ("--level", level.is_some()),
        ];
        if let Some((option, _)) = given.into_iter().find(|given| given.1) {
            return Err(FileError::new(DataError::NotAPicture(option)));
        }
        let dataset = match (measure, self.with_table(options)?) {
            (Measure::Hurst | Measure::Dfa, Self::Table(table)) => {
                return table.series(options, &remarks);
            }
            (Measure::Hurst | Measure::Dfa, _) => return Err(FileError::new(DataError::NotATable)),
            (Measure::Correlation, Self::Table(table)) if shapes::are_series(&table, options)? => {
                return table.series(options, &remarks);
            }
            (Measure::Ruler, content) => {
                return Ok(Shapes::of(content, options, &mut remarks)?.into_pieces(&remarks));
            }
            (_, Self::Table(table)) => shapes::points(&table, measure, options, &mut remarks)?,
            (_, content) => {
                let Shapes { lines, unit, .. } =
                    Shapes::of(content, options, &mut remarks)?.projected(&mut remarks);
                Dataset { unit, ..Data::Lines(lines).into() }
            }
        };
        Ok(vec![Part::whole(dataset, remarks)])
    }

    /// Whether it is a picture, or a grid of numbers of which no column was asked for.
    fn is_picture(&self, options: &DataOptions) -> bool {
        match self {
            Self::Picture(_) => true,
            Self::Map(_) => false,
            Self::Table(table) => {
                options.columns.is_empty() && table.is_grid() && !shapes::has_points(table)
            }
            Self::Array(numbers) => {
                options.columns.is_empty() && numbers.width().min(numbers.height()) >= GRID_SIDE
            }
        }
    }

    /// The part of the picture that the options ask for.
    fn into_picture(self, options: &DataOptions) -> Result<Picture, FileError> {
        let matrix = |numbers: Grid<f64>| Picture {
            pages: vec![PicturePage::of_numbers(numbers.width(), numbers.cells().iter().copied())],
            metadata: Metadata::of_matrix(),
        };
        let picture = match self {
            Self::Picture(picture) => picture,
            Self::Table(table) if table.is_grid() => matrix(table.grid()?),
            Self::Table(table) => lattice::heights(&table)?,
            Self::Array(numbers) if numbers.width() == 3 => {
                return Self::Array(numbers).with_table(options)?.into_picture(options);
            }
            Self::Array(numbers) if numbers.width() > 1 => matrix(numbers),
            _ => return Err(FileError::new(DataError::NotASurface)),
        };
        picture.selected(&options.picture, &options.missing).map_err(FileError::new)
    }

    /// The same, with an array as a table.
    fn with_table(self, options: &DataOptions) -> Result<Self, FileError> {
        Ok(match self {
            Self::Array(numbers) => {
                Self::Table(Arc::new(Table::of_numbers(&numbers, options.dialect)?))
            }
            other => other,
        })
    }
}
