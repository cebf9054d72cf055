//! Lines and points, from a map or from the columns of a table.

use super::content::Content;
use super::table::Table;
use super::{DataError, DataOptions, Part, Remarks, geo};
use crate::base::statistics::quantiles;
use crate::base::text::counted;
use crate::formats::FileError;
use crate::measure::{Data, Dataset, Measure, PointSet};
use crate::picture::{self, Point};

const LONGITUDES: &[&str] = &["lon", "lng", "long", "longitude"];
const LATITUDES: &[&str] = &["lat", "latitude"];

const WEIGHTS: &[&str] = &["weight", "weights", "mass"];
/// A missing row parts a curve if the step across it is this many times the default.
const BREAK: f64 = 10.0;
/// A piece gets a result if it has this fraction of the longest one's length, and more than so many points.
const SHORTEST_PIECE: (f64, usize) = (0.1, 16);

/// Polylines in the plane.
pub struct Shapes {
    pub lines: Vec<Vec<Point>>,
    are_degrees: bool,
    pub unit: Option<String>,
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
    let others = || {
        table
            .values(2)
            .into_iter()
            .filter(|&column| Some(column) != table.called(WEIGHTS))
            .collect()
    };
    let typical =
        || named.into_iter().find_map(|names| called(table, names)).unwrap_or_else(others);
    Ok(table.chosen(&options.columns)?.unwrap_or_else(typical))
}

/// Whether the table holds series to embed, and not the coordinates of points.
pub fn are_series(table: &Table, options: &DataOptions) -> Result<bool, FileError> {
    let typical =
        || !has_points(table) && (!table.closes().is_empty() || table.values(1).len() == 1);
    Ok(table.chosen(&options.columns)?.map_or_else(typical, |columns| columns.len() == 1))
}

/// The points of two columns, parted wherever a missing row lies between two that are far apart.
fn pieces(x: &[f64], y: &[f64]) -> Vec<Vec<Point>> {
    let all: Vec<Point> = x.iter().zip(y).map(|(&x, &y)| Point::new(x, y)).collect();
    let [typical] = quantiles(picture::sides(&all).filter(|&side| side > 0.0), [0.5]);
    let mut lines: Vec<Vec<Point>> = Vec::new();
    for piece in
        all.split(|point| point.x.is_nan() || point.y.is_nan()).filter(|piece| !piece.is_empty())
    {
        match lines
            .last_mut()
            .filter(|line| (line[line.len() - 1] - piece[0]).norm() <= BREAK * typical)
        {
            Some(line) => line.extend(piece),
            None => lines.push(piece.to_vec()),
        }
    }
    lines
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
                let [x, y] = &table.numbers_with_gaps(&columns, &options.missing, remarks)?[..]
                else {
                    return Err(FileError::new(DataError::NotTwoColumns(columns.len())));
                };
                (pieces(x, y), called(&table, &[LONGITUDES, LATITUDES]) == Some(columns))
            }
            Content::Picture(_) | Content::Array(_) => {
                return Err(FileError::new(DataError::PictureIsNoCurve));
            }
        };
        let shapes = Self::checked(lines, seem_degrees, options)?;
        Ok(if shapes.are_degrees {
            Self { lines: geo::without_seams(shapes.lines), ..shapes }
        } else {
            shapes
        })
    }

    fn checked(
        lines: Vec<Vec<Point>>,
        seem_degrees: bool,
        options: &DataOptions,
    ) -> Result<Self, FileError> {
        let are_degrees = options.are_degrees.unwrap_or(seem_degrees);
        if are_degrees && !geo::are_degrees(&lines) {
            return Err(FileError::new(DataError::NotDegrees));
        }
        Ok(Self { lines, are_degrees, unit: None })
    }

    /// A part for each of the longer lines, the longest first.
    pub fn into_pieces(self, shared: &Remarks) -> Vec<Part> {
        let Self { lines, are_degrees, .. } = self;
        let length = |line: &[Point]| {
            if are_degrees { geo::length(line) } else { picture::sides(line).sum() }
        };
        let mut pieces: Vec<(f64, usize, Vec<Point>)> =
            (1..).zip(lines).map(|(number, line)| (length(&line), number, line)).collect();
        pieces.sort_by(|a, b| b.0.total_cmp(&a.0));
        let all = pieces.len();
        let (longest, first, _) = pieces.first().cloned().unwrap_or_default();
        pieces.retain(|(length, number, line)| {
            *number == first
                || *length >= SHORTEST_PIECE.0 * longest && line.len() > SHORTEST_PIECE.1
        });
        let short = all - pieces.len();
        pieces.resize(pieces.len().max(1), Default::default());
        let part = |(_, number, line): (f64, usize, Vec<Point>)| {
            let mut remarks = shared.clone();
            remarks.notes.extend(
                (short > 0).then(|| format!("left out {}", counted(short as u64, "short piece"))),
            );
            let Self { lines, unit, .. } =
                Self { lines: vec![line], are_degrees, unit: None }.projected(&mut remarks);
            let whole = Part::whole(Dataset { unit, ..Data::Lines(lines).into() }, remarks);
            Part { name: (all > 1).then(|| format!("piece {number}")), ..whole }
        };
        pieces.into_iter().map(part).collect()
    }

    /// In kilometres, if they were in degrees.
    pub fn projected(mut self, remarks: &mut Remarks) -> Self {
        if self.are_degrees {
            self.unit = Some("km".to_owned());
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

/// A table's rows as points. Longitudes and latitudes are projected, and boxes use a column of weights.
pub fn points(
    table: &Table,
    measure: Measure,
    options: &DataOptions,
    remarks: &mut Remarks,
) -> Result<Dataset, FileError> {
    let columns = coordinate_columns(table, options)?;
    if measure == Measure::Boxes && !(2..=3).contains(&columns.len()) {
        return Err(FileError::new(DataError::NotTwoColumns(columns.len())));
    }
    let weight = table
        .called(WEIGHTS)
        .filter(|column| measure == Measure::Boxes && !columns.contains(column));
    let mut numbers =
        table.numbers(&[&columns[..], weight.as_slice()].concat(), &options.missing, remarks)?;
    let weights = weight.and_then(|_| numbers.pop());
    if weights.as_ref().is_some_and(|weights| {
        weights.iter().any(|&weight| weight < 0.0) || weights.iter().all(|&weight| weight == 0.0)
    }) {
        return Err(FileError::new(DataError::NoWeights));
    }
    let mut unit = None;
    if let [x, y] = &numbers[..] {
        let line = x.iter().zip(y).map(|(&x, &y)| Point::new(x, y)).collect();
        let seem_degrees = called(table, &[LONGITUDES, LATITUDES]) == Some(columns);
        let shapes = Shapes::checked(vec![line], seem_degrees, options)?.projected(remarks);
        numbers = PointSet::of_vertices(&shapes.lines).columns;
        unit = shapes.unit;
    }
    Ok(Dataset { unit, ..Data::Points(PointSet { columns: numbers, weights }).into() })
}
