//! Reads the user's own data, from any format, as a series, a set or a curve to measure.

pub mod bitmap;
mod error;
mod geo;
mod indexed_tiff;
pub mod table;

pub use error::DataError;

use std::io;
use std::path::{Path, PathBuf};

use super::FileError;
use super::input::{self, LARGEST_DATA};
use crate::base::Progress;
use crate::base::text::counted;
use crate::kinds::data::Dataset;
use crate::measure::hurst::{self, Prior, SeriesModel};
use crate::measure::ink::{self, GreyImage, InkOptions, Polarity};
use crate::measure::{boxes, correlation};
use crate::picture::{self, Bounds, Grid, Point};
use crate::scene::{MeasureInput, Scene};
use table::{Dialect, Remarks, Table};

/// `GeoJSON` takes many times its size in memory.
const LARGEST_GEOJSON: usize = 64 << 20;
const EXTENSIONS: &[&str] = &["csv", "tsv", "tab", "txt", "dat", "prn", "xy", "json", "geojson"];
const LONGITUDES: &[&str] = &["lon", "lng", "long", "longitude"];
const LATITUDES: &[&str] = &["lat", "latitude"];

/// The options that say how to read a data file.
#[derive(Clone, Debug, Default)]
pub struct DataOptions {
    pub dialect: Dialect,
    /// The columns to read, by name or by number from 1.
    pub columns: Vec<String>,
    pub reading: Option<SeriesModel>,
    pub ink: InkOptions,
    pub edges: bool,
    /// Whether coordinates are longitude and latitude.
    pub are_degrees: Option<bool>,
}

enum Content {
    Picture(GreyImage),
    Lines(Vec<Vec<Point>>),
    Table(Table),
}

/// A parsed data file, with notes on how it was interpreted.
pub struct DataFile {
    path: PathBuf,
    content: Content,
    options: DataOptions,
    pub remarks: Remarks,
    /// The column that a series was taken from.
    pub column: Option<String>,
    /// The unit of length, if it is known.
    pub unit: Option<&'static str>,
}

/// Whether the extension is that of data, and not of a scene.
pub fn is_named(path: &Path) -> bool {
    bitmap::is_named(path) || EXTENSIONS.contains(&input::extension(path).as_str())
}

impl DataFile {
    /// Reads a file, or standard input for `-`. The format is detected from the contents.
    pub fn read(
        path: &Path,
        options: &DataOptions,
        progress: Progress<'_>,
    ) -> Result<Self, FileError> {
        if path.metadata().is_ok_and(|file| file.len() > LARGEST_DATA as u64) {
            return Err(input::too_large(LARGEST_DATA, path));
        }
        let bytes = if path == "-" {
            input::bytes(io::stdin(), LARGEST_DATA, path)
        } else {
            input::bytes(input::open(path)?, LARGEST_DATA, path)
        };
        Self::parse(
            &bytes?,
            if path == "-" { Path::new("standard input") } else { path },
            options,
            progress,
        )
    }

    fn parse(
        bytes: &[u8],
        path: &Path,
        options: &DataOptions,
        progress: Progress<'_>,
    ) -> Result<Self, FileError> {
        // A table whose header starts with "BMI" looks like a BMP, so require a binary byte too.
        let is_picture =
            image::guess_format(bytes).is_ok() && bytes.iter().take(64).any(|byte| *byte < 9);
        let content = if is_picture || bitmap::is_named(path) {
            Content::Picture(bitmap::decode(bytes, path)?)
        } else if bytes.starts_with(b"PK\x03\x04") {
            return Err(FileError::of(path, DataError::Archive));
        } else {
            match input::decoded(bytes, path)? {
                text if !text.trim_start().starts_with('{') => Content::Table(
                    Table::read(&text, options.dialect, progress)
                        .map_err(|error| error.within(path))?,
                ),
                text if text.len() > LARGEST_GEOJSON => {
                    return Err(input::too_large(LARGEST_GEOJSON, path));
                }
                text => {
                    Content::Lines(geo::lines(&text).map_err(|reason| FileError::of(path, reason))?)
                }
            }
        };
        Ok(Self {
            path: path.to_owned(),
            content,
            options: options.clone(),
            remarks: Remarks::default(),
            column: None,
            unit: None,
        })
    }

    fn error(&self, reason: impl std::error::Error + Send + Sync + 'static) -> FileError {
        FileError::of(&self.path, reason)
    }

    /// The columns that the user has named, or else `usual` ones.
    fn chosen(
        &self,
        table: &Table,
        usual: impl FnOnce() -> Vec<usize>,
    ) -> Result<Vec<usize>, FileError> {
        let named: Result<Vec<usize>, FileError> =
            self.options.columns.iter().map(|name| table.find(name)).collect();
        Ok(Some(named.map_err(|error| error.within(&self.path))?)
            .filter(|named| !named.is_empty())
            .unwrap_or_else(usual))
    }

    pub fn series(&mut self) -> Result<(Vec<f64>, Prior), FileError> {
        let Content::Table(table) = &self.content else {
            return Err(self.error(DataError::NotATable));
        };
        let [column] = self.chosen(table, || vec![table.series()])?[..] else {
            return Err(self.error(DataError::SeveralColumns));
        };
        let mut numbers = table
            .numbers(&[column], &mut self.remarks)
            .map_err(|error| error.within(&self.path))?;
        self.column = Some(table.name(column));
        if self.options.columns.is_empty() && table.called(&["jan", "january"]).is_some() {
            self.remarks.warnings.push("each month seems to have a column, and only one was measured. Put them all in one.".to_owned());
        }
        let guess = if table.is_price(column) { Prior::NamedLikePrices } else { Prior::Nothing };
        Ok((numbers.swap_remove(0), self.options.reading.map_or(guess, Prior::Given)))
    }

    /// The data as points, with a column for each axis. A single column is a series.
    pub fn coordinates(&mut self) -> Result<Vec<Vec<f64>>, FileError> {
        let points: Vec<Point> = match &self.content {
            Content::Table(table) => {
                let columns = self.chosen(table, || {
                    if table.close().is_some() { vec![table.series()] } else { table.values(1) }
                })?;
                return table
                    .numbers(&columns, &mut self.remarks)
                    .map_err(|error| error.within(&self.path));
            }
            Content::Lines(_) => self.lines(false)?.concat(),
            Content::Picture(_) => return Ok(correlation::coordinates(&self.ink()?.0)),
        };
        Ok([0, 1].map(|axis| points.iter().map(|point| point[axis]).collect()).into())
    }

    /// The data as polylines, projected to kilometres if they were in degrees. With `is_single`,
    /// only the longest.
    fn lines(&mut self, is_single: bool) -> Result<Vec<Vec<Point>>, FileError> {
        let (mut lines, seem_degrees) = match &self.content {
            Content::Picture(_) => {
                return Err(self.error(DataError::PictureIsNoCurve));
            }
            Content::Lines(lines) => (lines.clone(), geo::are_degrees(lines)),
            Content::Table(table) => {
                let pair = |x: &[&str], y: &[&str]| Some(vec![table.called(x)?, table.called(y)?]);
                let columns = self.chosen(table, || {
                    pair(LONGITUDES, LATITUDES)
                        .or_else(|| pair(&["x"], &["y"]).filter(|_| table.called(&["z"]).is_none()))
                        .unwrap_or_else(|| table.values(2))
                })?;
                if columns.len() != 2 {
                    return Err(self.error(DataError::NotTwoColumns(columns.len())));
                }
                let numbers = table
                    .numbers(&columns, &mut self.remarks)
                    .map_err(|error| error.within(&self.path))?;
                (
                    vec![
                        numbers[0]
                            .iter()
                            .zip(&numbers[1])
                            .map(|(&x, &y)| Point::new(x, y))
                            .collect(),
                    ],
                    pair(LONGITUDES, LATITUDES) == Some(columns),
                )
            }
        };
        if is_single && lines.len() > 1 {
            let length = |line: &Vec<Point>| picture::sides(line).sum::<f64>();
            self.remarks.warnings.push(format!(
                "walked the longest of {}, and left out the others.",
                counted(lines.len() as u64, "line")
            ));
            lines = lines
                .into_iter()
                .max_by(|a, b| length(a).total_cmp(&length(b)))
                .into_iter()
                .collect();
        }
        if self.options.are_degrees.unwrap_or(seem_degrees) {
            if !geo::are_degrees(&lines) {
                return Err(self.error(DataError::NotDegrees));
            }
            let stretch = geo::project(&mut lines);
            self.unit = Some("km");
            self.remarks.notes.push("taken as longitude and latitude".to_owned());
            self.remarks.warnings.extend((stretch > 0.05).then(|| {
                format!(
                    "it spans so much of the Earth that the map stretches lengths by up to {:.0}%.",
                    stretch * 100.0
                )
            }));
        }
        Ok(lines)
    }

    pub fn curve(&mut self) -> Result<Vec<Point>, FileError> {
        Ok(self.lines(true)?.concat())
    }

    /// The set as cells, and the width of a cell.
    pub fn ink(&mut self) -> Result<(Grid<bool>, f64), FileError> {
        let Content::Picture(shades) = &self.content else {
            let mut lines = self.lines(false)?;
            if let Content::Table(_) = self.content {
                // Scaling an axis does not change the dimension, so very unequal ranges are
                // equalised.
                let size = Bounds::around(lines[0].iter().copied()).size();
                let is_lopsided = size.max() > 8.0 * size.min() && size.min() > 0.0;
                self.remarks.notes.extend(
                    is_lopsided.then(|| "each axis was scaled to its own range".to_owned()),
                );
                lines = lines[0]
                    .iter()
                    .map(|point| {
                        vec![if is_lopsided { point.component_div(&size) } else { *point }]
                    })
                    .collect();
            }
            return boxes::drawn(&lines).map_err(|error| self.error(error));
        };
        let found = if self.options.edges {
            ink::separate(
                &ink::edges(shades),
                InkOptions { polarity: Some(Polarity::Dark), ..self.options.ink },
            )
        } else {
            ink::separate(shades, self.options.ink)
        };
        let ink = found.ok_or_else(|| self.error(DataError::BlankPicture))?;
        self.remarks.notes.push(match ink.polarity {
            _ if self.options.edges => "ink is where the shade changes".to_owned(),
            Some(Polarity::Dark) => format!("ink is dark, up to grey {}", ink.threshold),
            Some(Polarity::Light) => format!("ink is light, above grey {}", ink.threshold),
            None => "ink is what differs from the background's colour".to_owned(),
        });
        self.remarks.warnings.extend(ink.is_ambiguous.then(|| "the ink is not clearly separate from the background, perhaps because of uneven light. Try --threshold or --edges.".to_owned()));
        self.unit = Some("px");
        Ok((ink.cells, 1.0))
    }

    /// The data with its measurement, for the explorer.
    pub fn into_scene(mut self, progress: Progress<'_>) -> Result<Scene, FileError> {
        let is_series = matches!(&self.content, Content::Table(table) if table.called(LATITUDES).is_none() && table.called(&["x"]).zip(table.called(&["y"])).is_none());
        let dataset = if is_series {
            let (values, prior) = self.series()?;
            let estimate =
                hurst::estimate(&values, prior, progress).map_err(|error| self.error(error))?;
            Dataset::Series { values, estimate }
        } else {
            let curve = if let Content::Lines(_) = self.content {
                Some(self.curve()?).filter(|curve| curve.len() > 16)
            } else {
                None
            };
            Dataset::Set {
                measure_input: MeasureInput::of("its ink", self.ink()?.0),
                curve,
                unit: self.unit,
            }
        };
        self.remarks.notes.dedup();
        let title = self.path.file_name().unwrap_or(self.path.as_os_str()).to_string_lossy();
        let title =
            self.column.map_or_else(|| title.to_string(), |column| format!("{title}:{column}"));
        Ok(dataset.into_scene(&title, &self.remarks.notes, self.remarks.warnings))
    }
}
