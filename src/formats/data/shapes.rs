//! Lines and points, from a map or from the columns of a table.

use super::content::Content;
use super::table::Table;
use super::{DataError, DataOptions, Remarks, geo};
use crate::base::text::counted;
use crate::formats::FileError;
use crate::measure::FitRange;
use crate::measure::boxes::CellSet;
use crate::picture::{self, Bounds, Point, Point3};

const LONGITUDES: &[&str] = &["lon", "lng", "long", "longitude"];
const LATITUDES: &[&str] = &["lat", "latitude"];

/// Polylines in the plane.
pub struct Shapes {
    pub lines: Vec<Vec<Point>>,
    are_degrees: bool,
    pub unit: Option<&'static str>,
}

fn called(table: &Table, names: &[&[&str]]) -> Option<Vec<usize>> {
    names.iter().map(|names| table.called(names)).collect()
}

/// Whether its header names coordinates.
pub fn has_points(table: &Table) -> bool {
    table.called(LATITUDES).is_some() || called(table, &[&["x"], &["y"]]).is_some()
}

fn coordinate_columns(table: &Table, options: &DataOptions) -> Result<Vec<usize>, FileError> {
    let named = [&[LONGITUDES, LATITUDES][..], &[&["x"], &["y"], &["z"]], &[&["x"], &["y"]]];
    let usual = || {
        named.into_iter().find_map(|names| called(table, names)).unwrap_or_else(|| table.values(2))
    };
    Ok(table.chosen(&options.columns)?.unwrap_or_else(usual))
}

impl Shapes {
    pub fn of(
        content: Content,
        options: &DataOptions,
        remarks: &mut Remarks,
    ) -> Result<Self, FileError> {
        let (lines, seem_degrees) = match content {
            Content::Map(geo::Map { lines, is_projected }) => {
                let seem_degrees = !is_projected && geo::are_degrees(&lines);
                (lines, seem_degrees)
            }
            Content::Table(table) => {
                let columns = coordinate_columns(&table, options)?;
                let [x, y] = &table.numbers(&columns, &options.missing, remarks)?[..] else {
                    return Err(FileError::new(DataError::NotTwoColumns(columns.len())));
                };
                let line = x.iter().zip(y).map(|(&x, &y)| Point::new(x, y)).collect();
                (vec![line], called(&table, &[LONGITUDES, LATITUDES]) == Some(columns))
            }
            Content::Picture(_) | Content::Array(_) => {
                return Err(FileError::new(DataError::PictureIsNoCurve));
            }
        };
        let are_degrees = options.are_degrees.unwrap_or(seem_degrees);
        if are_degrees && !geo::are_degrees(&lines) {
            return Err(FileError::new(DataError::NotDegrees));
        }
        let lines = if are_degrees { geo::without_seams(lines) } else { lines };
        Ok(Self { lines, are_degrees, unit: None })
    }

    pub fn longest(mut self, remarks: &mut Remarks) -> Self {
        if self.lines.len() > 1 {
            remarks.warnings.push(format!(
                "walked the longest of {}, and left out the others.",
                counted(self.lines.len() as u64, "line")
            ));
            let length = |line: &[Point]| {
                if self.are_degrees { geo::length(line) } else { picture::sides(line).sum() }
            };
            let lengths = self.lines.into_iter().map(|line| (length(&line), line));
            self.lines = lengths
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .map(|longest| longest.1)
                .into_iter()
                .collect();
        }
        self
    }

    /// In kilometres, if they were in degrees.
    pub fn projected(mut self, remarks: &mut Remarks) -> Self {
        if self.are_degrees {
            self.unit = Some("km");
            remarks.notes.push("taken as longitude and latitude".to_owned());
            match geo::project(&mut self.lines) {
                geo::MapProjection::Azimuthal { stretch } => remarks.warnings.extend((stretch > 0.05).then(|| {
                    format!("it spans so much of the Earth that the map stretches lengths by up to {:.0}%.", stretch * 100.0)
                })),
                geo::MapProjection::EqualEarth => remarks.warnings.push(
                    "it spans the globe, so it was drawn in the Equal Earth projection, which keeps areas but bends shapes near the poles.".to_owned(),
                ),
            }
        }
        self
    }
}

/// A map's lines, or a table's points in two or three dimensions, on a grid. Also gives their unit.
pub fn cells(
    content: Content,
    options: &DataOptions,
    fit: Option<FitRange>,
    remarks: &mut Remarks,
) -> Result<(CellSet, Option<&'static str>), FileError> {
    let Content::Table(table) = &content else {
        let shapes = Shapes::of(content, options, remarks)?.projected(remarks);
        return Ok((CellSet::of_lines(&shapes.lines, fit).map_err(FileError::new)?, shapes.unit));
    };
    let columns = coordinate_columns(table, options)?;
    remarks.warnings.extend(
        table
            .called(&["weight", "weights", "mass"])
            .map(|_| "its column of weights was not used: every point weighs the same.".to_owned()),
    );
    let (mut points, mut unit): (Vec<Point3>, _) = if columns.len() == 3 {
        let numbers = table.numbers(&columns, &options.missing, remarks)?;
        (
            (0..numbers[0].len())
                .map(|row| Point3::from_fn(|axis, _| numbers[axis][row]))
                .collect(),
            None,
        )
    } else {
        let shapes = Shapes::of(content, options, remarks)?.projected(remarks);
        (shapes.lines.iter().flatten().map(|point| point.push(0.0)).collect(), shapes.unit)
    };
    // Scaling an axis does not change the dimension, so very unequal ranges are equalised.
    let size = Bounds::around(points.iter().copied()).size();
    let ranges = size.map(|range| if range > 0.0 { range } else { size.max() });
    if ranges.max() > 8.0 * ranges.min() && ranges.min() > 0.0 && fit.is_none() {
        remarks.notes.push("each axis was scaled to its own range".to_owned());
        for point in &mut points {
            point.component_div_assign(&ranges);
        }
        unit = None;
    }
    Ok((CellSet::of_points(&points, fit).map_err(FileError::new)?, unit))
}
