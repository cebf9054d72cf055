//! Reads the user's own data, from any format, as series, a set, a surface or a curve to measure.

mod content;
mod error;
mod esri;
mod geo;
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

use super::{FileError, input};
use crate::base::Progress;
use crate::measure::boxes::{BoxOptions, CellSet};
use crate::measure::correlation;
use crate::measure::hurst::Prior;
use crate::picture::{Grid, Point};
use content::Content;
use picture::{InkSet, Picture, PictureOptions, PicturePage};
use shapes::Shapes;
use table::{Dialect, Table};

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

/// One series of a file.
pub struct DataSeries {
    /// Evenly spaced in time, the oldest first. A gap is NaN.
    pub values: Vec<f64>,
    pub prior: Prior,
    pub remarks: Remarks,
}

/// The name of a column, and its series or why it has none.
pub type NamedSeries = (String, Result<DataSeries, FileError>);

/// What a measure takes from a file, with how it was found.
pub struct Found<T> {
    pub data: T,
    pub remarks: Remarks,
    /// The unit of length, if it is known.
    pub unit: Option<&'static str>,
}

impl<T> Found<T> {
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Found<U> {
        Found { data: convert(self.data), remarks: self.remarks, unit: self.unit }
    }
}

/// A parsed data file.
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
        let (name, mut remarks) =
            (if path == "-" { Path::new("standard input") } else { path }, Remarks::default());
        let content = content::read(path, options, &mut remarks, progress)
            .map_err(|error| error.within(name))?;
        Ok(Self { path: name.to_owned(), content, options: options.clone(), remarks })
    }

    /// Runs `take` on the contents, and gives any error the file's path.
    fn take<T>(
        self,
        take: impl FnOnce(
            Content,
            &DataOptions,
            &mut Remarks,
        ) -> Result<(T, Option<&'static str>), FileError>,
    ) -> Result<Found<T>, FileError> {
        let Self { path, content, options, mut remarks } = self;
        let (data, unit) =
            take(content, &options, &mut remarks).map_err(|error| error.within(&path))?;
        Ok(Found { data, remarks, unit })
    }

    /// The columns that the user has named, or else the likeliest one.
    pub fn series(self) -> Result<Vec<NamedSeries>, FileError> {
        let path = self.path.clone();
        let found = self.take(|content, options, remarks| {
            let Content::Table(table) = content.with_table(options)? else {
                return Err(FileError::new(DataError::NotATable));
            };
            Ok((table.series(&options.columns, &options.missing, remarks)?, None))
        })?;
        Ok(found
            .data
            .into_iter()
            .map(|(name, series)| (name, series.map_err(|error| error.within(&path))))
            .collect())
    }

    /// The data as points, with a column for each axis. A single column is a series.
    pub fn coordinates(self) -> Result<Found<Vec<Vec<f64>>>, FileError> {
        if self.content.is_picture(&self.options) {
            return Ok(self
                .mask(&BoxOptions::default())?
                .map(|mask| correlation::coordinates(&mask.set.pages)));
        }
        self.take(|content, options, remarks| match content.with_table(options)? {
            Content::Table(table) => {
                let usual = || {
                    if table.close().is_some() {
                        vec![table.usual_series().0]
                    } else {
                        table.values(1)
                    }
                };
                let columns = table.chosen(&options.columns)?.unwrap_or_else(usual);
                Ok((table.numbers(&columns, &options.missing, remarks)?, None))
            }
            content => {
                let shapes = Shapes::of(content, options, remarks)?.projected(remarks);
                let axis =
                    |axis: usize| shapes.lines.iter().flatten().map(|point| point[axis]).collect();
                Ok((vec![axis(0), axis(1)], shapes.unit))
            }
        })
    }

    /// The longest line.
    pub fn curve(self) -> Result<Found<Vec<Point>>, FileError> {
        self.take(|content, options, remarks| {
            let shapes = Shapes::of(content.with_table(options)?, options, remarks)?;
            let shapes = shapes.longest(remarks).projected(remarks);
            Ok((shapes.lines.concat(), shapes.unit))
        })
    }

    /// The set whose boxes are counted.
    pub fn mask(self, boxes: &BoxOptions) -> Result<Found<InkSet>, FileError> {
        self.take(|content, options, remarks| {
            if content.is_picture(options) {
                let mask = content.into_picture(options)?.into_mask(
                    &options.picture,
                    !boxes.moments.is_empty(),
                    remarks,
                );
                return Ok((mask.map_err(FileError::new)?, Some("px")));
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
            let (set, unit): (CellSet, _) =
                shapes::cells(content.with_table(options)?, options, boxes.fit, remarks)?;
            Ok((InkSet { set, is_photograph: false }, unit))
        })
    }

    pub fn heights(self) -> Result<Found<Grid<f32>>, FileError> {
        self.take(|content, options, remarks| {
            Ok((
                content.into_picture(options)?.into_heights(remarks).map_err(FileError::new)?,
                Some("px"),
            ))
        })
    }
}

impl Content {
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
            is_matrix: true,
        };
        let picture = match self {
            Self::Picture(picture) => picture,
            Self::Table(table) if table.is_grid() => matrix(table.grid()?),
            Self::Array(numbers) if numbers.width() > 1 => matrix(numbers),
            _ => return Err(FileError::new(DataError::NotASurface)),
        };
        picture.selected(&options.picture, &options.missing).map_err(FileError::new)
    }

    /// The same, with an array as a table.
    fn with_table(self, options: &DataOptions) -> Result<Self, FileError> {
        Ok(match self {
            Self::Array(numbers) => {
                Self::Table(Box::new(Table::of_numbers(&numbers, options.dialect)?))
            }
            other => other,
        })
    }
}
