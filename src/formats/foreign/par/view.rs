//! The region that a `.par` entry shows.

use nalgebra::Matrix2;

use crate::base::{Decimal, FloatExp};
use crate::formats::FileError;
use crate::formats::foreign::error::FieldProblem;
use crate::formats::foreign::{Field, Fields, SceneBuilder};
use crate::picture::orientation::rotation;
use crate::picture::{ExactPoint, Orientation, Point};

/// Corners are written with few digits, so a stretch or a skew up to this size is ignored.
const TOLERANCE: f64 = 0.025;
const DEFAULT_SCREEN: f64 = 4.0 / 3.0;
/// A file does not record its screen. A region of one of these shapes was made on such a screen.
const WIDE_SCREENS: [f64; 2] = [16.0 / 9.0, 1.6];

/// A parallelogram of the plane.
pub struct ParView<'a> {
    pub center: ExactPoint,
    /// Its bottom edge and its left edge, as the columns, in units of `unit`.
    sides: Matrix2<f64>,
    unit: FloatExp,
    source: &'a Field,
}

impl<'a> ParView<'a> {
    pub fn of(fields: &'a Fields) -> Result<Self, FileError> {
        // Without a value, either word only says how Fractint should write the view.
        let is_view = |field: &&Field| {
            ["center-mag", "corners"].contains(&field.name.to_lowercase().as_str())
                && !field.value.is_empty()
        };
        let source =
            fields.0.iter().rfind(is_view).map_or_else(|| fields.require("corners"), Ok)?;
        let view = if source.name.eq_ignore_ascii_case("corners") {
            Self::by_corners(source)
        } else {
            Self::by_center(source)
        }?;
        if view.sides.determinant().is_normal() {
            Ok(view)
        } else {
            Err(source.error(FieldProblem::NoArea))
        }
    }

    /// Reads `x/y/magnification`, optionally followed by `/stretch/rotation/skew`.
    fn by_center(source: &'a Field) -> Result<Self, FileError> {
        let numbers = source.numbers()?;
        let [x, y, magnification, ..] = &numbers[..] else {
            return Err(source.error(FieldProblem::Count("three numbers at least")));
        };
        if magnification.is_negative() || *magnification == Decimal::default() {
            return Err(source.error(FieldProblem::Magnification));
        }
        let rest = |at: usize| numbers.get(at).map_or(0.0, Decimal::to_f64);
        let width = DEFAULT_SCREEN / if rest(3) == 0.0 { 1.0 } else { rest(3) };
        // Fractint's angle turns the picture, not the view.
        let sides = rotation(-rest(4)) * Matrix2::new(width, rest(5).to_radians().tan(), 0.0, 1.0);
        let unit = FloatExp::from(2.0) / magnification.to_float_exp();
        Ok(Self { center: ExactPoint { x: x.clone(), y: y.clone() }, sides, unit, source })
    }

    /// Reads `left/right/bottom/top`, optionally followed by the bottom left corner.
    fn by_corners(source: &'a Field) -> Result<Self, FileError> {
        let numbers = source.numbers()?;
        let ([left, right, bottom, top], [x, y]) = match &numbers[..] {
            [left, right, bottom, top] => ([left, right, bottom, top], [left, bottom]),
            [left, right, bottom, top, x, y] => ([left, right, bottom, top], [x, y]),
            _ => return Err(source.error(FieldProblem::Count("four or six numbers"))),
        };
        let sides = [right - x, bottom - y, left - x, top - y].map(|side| side.to_float_exp());
        let longest = sides
            .into_iter()
            .max_by(|a, b| a.log10().total_cmp(&b.log10()))
            .filter(|&side| side != FloatExp::ZERO);
        let unit = longest
            .map(|side| side * side.mantissa().signum())
            .ok_or_else(|| source.error(FieldProblem::NoArea))?;
        let sides = Matrix2::from_column_slice(&sides.map(|side| (side / unit).to_f64()));
        Ok(Self {
            center: ExactPoint { x: (left + right).halved(), y: (bottom + top).halved() },
            sides,
            unit,
            source,
        })
    }

    /// Its width and its height.
    pub fn size(&self) -> Point {
        Point::new(self.sides.column(0).norm(), self.sides.column(1).norm()) * self.unit.to_f64()
    }

    /// Whether its sides run along the axes.
    pub fn is_upright(&self) -> bool {
        self.sides.m12 == 0.0 && self.sides.m21 == 0.0
    }

    /// The width over the height of the picture that its author saw.
    fn screen(&self, fields: &Fields) -> f64 {
        let shape = self.sides.column(0).norm() / self.sides.column(1).norm();
        let wide =
            WIDE_SCREENS.into_iter().find(|screen| (shape / screen - 1.0).abs() <= TOLERANCE);
        let window = fields.get("viewwindows").and_then(|window| {
            let part = |at: usize| {
                window.value.split('/').nth(at)?.parse::<f64>().ok().filter(|&part| part > 0.0)
            };
            part(3).zip(part(4)).map(|(width, height)| width / height).or(part(1).map(f64::recip))
        });
        window.filter(|shape| (0.01..100.0).contains(shape)).or(wide).unwrap_or(DEFAULT_SCREEN)
    }

    pub fn write(&self, fields: &Fields, builder: &mut SceneBuilder) -> Result<(), FileError> {
        let screen = self.screen(fields);
        let source = Some(self.source);
        let right_and_up = self.sides * Matrix2::new(screen.recip(), 0.0, 0.0, 1.0);
        let is_square = Orientation::along(right_and_up).stretch <= 1.0 + TOLERANCE;
        let across = self.sides.column(0);
        let up = self.sides.column(1);
        let shorter = if is_square {
            builder.set("mirror", self.sides.determinant() < 0.0, None);
            builder.set(
                "rotate",
                (across.y.atan2(across.x).to_degrees() * 1e4).round() / 1e4,
                None,
            );
            across.norm().min(up.norm())
        } else {
            builder.orient(right_and_up, source);
            right_and_up.determinant().abs().sqrt() * screen.min(1.0)
        };
        builder.set("center", format!("{},{}", self.center.x, self.center.y), source);
        builder.set_radius((self.unit * (shorter / 2.0)).rounded(12), self.source)
    }
}
