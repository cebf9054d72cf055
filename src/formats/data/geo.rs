//! Reads `GeoJSON`, and projects longitudes and latitudes to kilometres.

use std::collections::HashMap;

use geojson::{GeoJson, Geometry, GeometryValue, JsonObject, Position};
use serde_json::Value;

use super::DataError;
use crate::picture::{Point, Point3};

const EARTH_RADIUS: f64 = 6371.0088;

/// The EPSG's codes of systems in longitude and latitude, besides those from 4000 to 4999.
const NEWER_GEOGRAPHIC: [u32; 10] = [5340, 5360, 6318, 6319, 6668, 6706, 7843, 7844, 8252, 9057];
/// The systems in metres among those from 4000 to 4999 that cover the world or a country.
const PROJECTED: [u32; 4] = [4087, 4088, 4647, 4839];

/// The lines of a `GeoJSON` file.
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    /// Every line and ring, with each point as a line of one vertex.
    pub lines: Vec<Vec<Point>>,
    /// Whether its `crs` names a system that is not in longitude and latitude.
    pub is_projected: bool,
}

/// The `crs` of the format's first version, such as `urn:ogc:def:crs:EPSG::27700`.
fn is_projected(members: Option<&JsonObject>) -> bool {
    let Some(crs) = members.and_then(|members| members.get("crs")?.get("properties")) else {
        return false;
    };
    let name = crs["name"].as_str().map_or_else(|| crs["code"].to_string(), str::to_uppercase);
    let code = name.rsplit([':', '/']).next().and_then(|last| last.trim_matches('"').parse().ok());
    code.is_some_and(|code: u32| {
        !(4000..5000).contains(&code) && !NEWER_GEOGRAPHIC.contains(&code) && code != 84
            || PROJECTED.contains(&code)
    })
}

/// A line that starts where the previous one ends is joined to it.
pub fn read(text: &str) -> Result<Map, DataError> {
    let (is_projected, geometries): (bool, Vec<Geometry>) = match parsed(text)? {
        GeoJson::Geometry(geometry) => {
            (is_projected(geometry.foreign_members.as_ref()), vec![geometry])
        }
        GeoJson::Feature(feature) => {
            (is_projected(feature.foreign_members.as_ref()), feature.geometry.into_iter().collect())
        }
        GeoJson::FeatureCollection(all) => (
            is_projected(all.foreign_members.as_ref()),
            all.features.into_iter().filter_map(|feature| feature.geometry).collect(),
        ),
    };
    let mut lines: Vec<Vec<Point>> = Vec::new();
    for positions in geometries.into_iter().flat_map(flattened) {
        let point = |position: &Position| {
            if let [x, y, ..] = *position.as_slice() {
                Ok(Point::new(x, y))
            } else {
                Err(DataError::ShortPosition)
            }
        };
        let line = positions.iter().map(point).collect::<Result<Vec<_>, _>>()?;
        match lines.last_mut() {
            _ if line.is_empty() => {}
            Some(last)
                if last.len() > 1 && last.last() == line.first() && last.first() != last.last() =>
            {
                last.extend(&line[1..]);
            }
            _ => lines.push(line),
        }
    }
    if lines.is_empty() { Err(DataError::NoGeometry) } else { Ok(Map { lines, is_projected }) }
}

fn parsed(text: &str) -> Result<GeoJson, DataError> {
    // The tree of values takes far more memory, so it is built only for a file that needs mending.
    text.parse().or_else(|_| {
        let mut tree: Value = serde_json::from_str(text)
            .map_err(|error| DataError::NotJson { line: error.line(), column: error.column() })?;
        if is_empty_geometry(&tree) && tree.get("coordinates").is_some() {
            return Err(DataError::NoGeometry);
        }
        drop_empty_geometries(&mut tree);
        serde_json::from_value(tree).map_err(|_| DataError::NotGeoJson)
    })
}

fn has_number(value: &Value) -> bool {
    value.is_number() || value.as_array().is_some_and(|items| items.iter().any(has_number))
}

fn is_empty_geometry(geometry: &Value) -> bool {
    geometry.is_object()
        && geometry.get("geometries").is_none()
        && !has_number(&geometry["coordinates"])
}

/// Programs write an empty geometry in several ways, of which the parser takes only some.
fn drop_empty_geometries(value: &mut Value) {
    let Some(object) = value.as_object_mut() else { return };
    for (key, member) in object {
        match (key.as_str(), member) {
            ("geometry", geometry) if is_empty_geometry(geometry) => *geometry = Value::Null,
            ("geometry", geometry) => drop_empty_geometries(geometry),
            ("features" | "geometries", Value::Array(items)) => {
                items.retain(|item| key == "features" || !is_empty_geometry(item));
                items.iter_mut().for_each(drop_empty_geometries);
            }
            ("coordinates", Value::Array(parts)) => {
                parts.retain(|part| !part.is_array() || has_number(part));
            }
            _ => {}
        }
    }
}

fn flattened(geometry: Geometry) -> Vec<Vec<Position>> {
    match geometry.value {
        GeometryValue::Point { coordinates } => vec![vec![coordinates]],
        GeometryValue::MultiPoint { coordinates } => {
            coordinates.into_iter().map(|point| vec![point]).collect()
        }
        GeometryValue::LineString { coordinates } => vec![coordinates],
        GeometryValue::MultiLineString { coordinates } | GeometryValue::Polygon { coordinates } => {
            coordinates
        }
        GeometryValue::MultiPolygon { coordinates } => coordinates.concat(),
        GeometryValue::GeometryCollection { geometries } => {
            geometries.into_iter().flat_map(flattened).collect()
        }
    }
}

pub fn are_degrees(lines: &[Vec<Point>]) -> bool {
    lines.iter().flatten().all(|point| point.x.abs() <= 360.0 && point.y.abs() <= 90.0)
}

fn on_sphere(point: &Point) -> Point3 {
    let (east, front) = point.x.to_radians().sin_cos();
    let (up, level) = point.y.to_radians().sin_cos();
    Point3::new(east * level, up, front * level)
}

/// In kilometres, for a line whose sides are short.
pub fn length(line: &[Point]) -> f64 {
    line.windows(2).map(|side| (on_sphere(&side[1]) - on_sphere(&side[0])).norm()).sum::<f64>()
        * EARTH_RADIUS
}

fn is_on_antimeridian(point: &Point) -> bool {
    (point.x.abs() - 180.0).abs() < 1e-3
}

/// The lines as they run on the globe: without the sides that only close a polygon along the
/// antimeridian or around a pole, and joined where the antimeridian has cut them.
pub fn without_seams(lines: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    let is_on_seam = |point: &Point| is_on_antimeridian(point) || point.y.abs() > 89.99;
    let is_seam = |a: &Point, b: &Point| {
        is_on_seam(a) && is_on_seam(b) && (a.y - b.y).abs().max(a.y.abs() - 89.0) > 1e-3
    };
    let pieces = |mut line: Vec<Point>| {
        // A ring is opened at a seam, or its own start would cut it once more.
        let seam = line.windows(2).position(|side| is_seam(&side[0], &side[1]));
        if let Some(seam) = seam.filter(|_| line.first() == line.last()) {
            line.pop();
            line.rotate_left(seam + 1);
        }
        let pieces =
            line.chunk_by(|a, b| !is_seam(a, b)).filter(|piece| piece.len() > 1 || line.len() == 1);
        pieces.map(<[Point]>::to_vec).collect::<Vec<_>>()
    };
    joined(lines.into_iter().flat_map(pieces).collect())
}

/// Joins the lines that end at the same latitude on the two sides of the antimeridian.
fn joined(mut lines: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    let crossing = |point: Option<&Point>| {
        point
            .filter(|point| is_on_antimeridian(point))
            .map(|point| (point.x > 0.0, (point.y * 1e5).round() as i64))
    };
    let mut ending_at: HashMap<(bool, i64), usize> = HashMap::new();
    for (index, line) in lines.iter().enumerate().filter(|(_, line)| line.len() > 1) {
        ending_at.extend(
            [line.first(), line.last()].into_iter().filter_map(crossing).map(|end| (end, index)),
        );
    }
    for index in 0..lines.len() {
        let mut line = std::mem::take(&mut lines[index]);
        for _ in 0..2 {
            while let Some(opposite) =
                crossing(line.last()).map(|(is_east, height)| (!is_east, height))
                && let Some(&other) = ending_at.get(&opposite)
                && [lines[other].first(), lines[other].last()]
                    .map(crossing)
                    .contains(&Some(opposite))
            {
                let mut next = std::mem::take(&mut lines[other]);
                if crossing(next.first()) != Some(opposite) {
                    next.reverse();
                }
                line.extend(&next[1..]);
            }
            line.reverse();
        }
        lines[index] = line;
    }
    lines.retain(|line| !line.is_empty());
    lines
}

/// How longitudes and latitudes were put on the plane.
pub enum MapProjection {
    /// Equidistant about their centre. It stretches lengths by up to this fraction.
    Azimuthal {
        stretch: f64,
    },
    EqualEarth,
}

/// The Equal Earth projection of Šavrič, Patterson and Jenny, in kilometres.
fn equal_earth(point: Point) -> Point {
    const TERMS: [(f64, i32); 4] =
        [(1.340_264, 1), (-0.081_106, 3), (0.000_893, 7), (0.003_796, 9)];
    let half_root = 0.75f64.sqrt();
    let theta = (half_root * point.y.to_radians().sin()).asin();
    let y: f64 = TERMS.iter().map(|&(factor, power)| factor * theta.powi(power)).sum();
    let slope: f64 = TERMS
        .iter()
        .map(|&(factor, power)| factor * f64::from(power) * theta.powi(power - 1))
        .sum();
    Point::new(point.x.to_radians() * theta.cos() / half_root / slope, y) * EARTH_RADIUS
}

/// Projects the lines to kilometres.
pub fn project(lines: &mut Vec<Vec<Point>>) -> MapProjection {
    let middle = lines
        .iter()
        .flatten()
        .map(on_sphere)
        .sum::<Point3>()
        .try_normalize(1e-9)
        .unwrap_or_else(Point3::z);
    let east = Point3::y().cross(&middle).try_normalize(1e-9).unwrap_or_else(Point3::x);
    // An azimuthal map smears the far side of the globe into a ring around the rest.
    if lines.iter().flatten().any(|point| on_sphere(point).dot(&middle) < -0.3) {
        let wrapped = |x: f64| if x.abs() > 180.0 { x - 360f64.copysign(x) } else { x };
        let pieces = lines
            .iter()
            .flat_map(|line| line.chunk_by(|a, b| (wrapped(a.x) - wrapped(b.x)).abs() < 180.0));
        let flat = |point: &Point| equal_earth(Point::new(wrapped(point.x), point.y));
        *lines = pieces.map(|piece| piece.iter().map(flat).collect()).collect();
        return MapProjection::EqualEarth;
    }
    let mut most: f64 = 1.0;
    for point in lines.iter_mut().flatten() {
        let place = on_sphere(point);
        let flat = Point::new(place.dot(&east), place.dot(&middle.cross(&east)));
        let stretch = if flat.norm() > 1e-9 {
            flat.norm().atan2(place.dot(&middle)) / flat.norm()
        } else {
            1.0
        };
        *point = flat * stretch * EARTH_RADIUS;
        most = most.max(stretch);
    }
    MapProjection::Azimuthal { stretch: most - 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_geometry_is_left_out_however_it_is_written() {
        let line = r#"{"type": "LineString", "coordinates": [[0, 1], [2, 3]]}"#;
        for empty in [
            r#"{"type": "Point", "coordinates": []}"#,
            r#"{"type": "Point", "coordinates": [null, null]}"#,
            r#"{"type": "LineString", "coordinates": [[]]}"#,
            r#"{"type": "Polygon", "coordinates": null}"#,
            r#"{"type": "Polygon"}"#,
            "{}",
        ] {
            let feature = |geometry: &str| {
                format!(r#"{{"type": "Feature", "properties": {{}}, "geometry": {geometry}}}"#)
            };
            for text in [
                format!(
                    r#"{{"type": "FeatureCollection", "features": [{}, {}]}}"#,
                    feature(empty),
                    feature(line)
                ),
                format!(r#"{{"type": "GeometryCollection", "geometries": [{empty}, {line}]}}"#),
            ] {
                assert_eq!(
                    read(&text).unwrap().lines,
                    [[Point::new(0.0, 1.0), Point::new(2.0, 3.0)]],
                    "{text}"
                );
            }
        }
    }
}
