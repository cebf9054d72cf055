//! A system as the workbench edits it. Unlike a scene, it may be one that cannot be drawn.
//!
//! A 2D system is edited as the plane z = 0 in 3D, so one set of edits serves both.

mod edit;

pub use edit::Edit;

use nalgebra::Matrix3;

use super::system::{CornersType, IfsError, maps, tight_box};
use crate::base::Fraction;
use crate::base::text::trimmed;
use crate::fractal::ifs::{Affine, System, WrittenMap, chances};
use crate::picture::{Bounds, Frame, Point, Point3, Vector};
use crate::scene::setting::{SettingType, ValueError};
use crate::scene::{Assignment, Literal, SceneError};

/// A kind whose maps the workbench can edit.
pub trait Editable {
    /// Its maps, its frame and the corners of its start shape.
    fn design(&self) -> Design;

    /// Where a point of the design lies among the frame's pixels, if it can be seen.
    fn position(&self, point: Point3, frame: Frame) -> Option<Point>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    Plane,
    Solid,
}

impl Space {
    pub fn dimensions(self) -> usize {
        if self == Self::Plane { 2 } else { 3 }
    }
}

/// The map or the corner that an edit applies to, by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Map(usize),
    Corner(usize),
}

impl Selection {
    pub fn index(self) -> usize {
        let (Self::Map(index) | Self::Corner(index)) = self;
        index
    }

    /// The map, or the corner, at another index.
    pub fn at(self, index: usize) -> Self {
        if let Self::Map(_) = self { Self::Map(index) } else { Self::Corner(index) }
    }
}

/// How a map's numbers are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MapNotation {
    Matrix,
    /// `r s θ φ e f`, in the plane.
    Polar,
}

/// The properties of one map that the workbench shows.
#[derive(Clone, Debug, PartialEq)]
pub struct MapCheck {
    pub contraction: f64,
    pub determinant: f64,
    pub fixed_point: Option<Point3>,
    pub chance: f64,
    /// Why the map is invalid, if it is.
    pub error: Option<String>,
}

/// The maps, the frame and the start shape's corners, as they are being edited.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    pub space: Space,
    rows: Vec<WrittenMap>,
    start_box: Bounds<3>,
    corners: Vec<Point3>,
    /// Whether the corners were edited. Until they are, a named start shape keeps its name.
    has_own_corners: bool,
}

fn point_3d<const D: usize>(point: Vector<D>) -> Point3 {
    Point3::from_fn(|axis, _| point.get(axis).copied().unwrap_or(0.0))
}

fn map_3d<const D: usize>(map: &Affine<D>) -> Affine<3> {
    let linear =
        Matrix3::from_fn(|row, column| map.linear.get((row, column)).copied().unwrap_or(0.0));
    Affine { linear, offset: point_3d(map.offset) }
}

fn checks<const D: usize>(rows: &[WrittenMap]) -> Vec<MapCheck> {
    let check = |(row, chance): (&WrittenMap, f64)| {
        let map = row.map::<D>();
        let contraction = map.contraction();
        let determinant = map.determinant();
        let fixed_point = map.fixed_point();
        let error = (!map.contracts()).then(|| {
            let mut problems = vec![if contraction < 1.0005 {
                "does not shrink".to_owned()
            } else {
                format!("stretches by {}", trimmed(contraction, 3))
            }];
            let measure = if D == 2 { "area" } else { "volume" };
            problems.extend(
                (determinant.abs() > 1.0 - 1e-9).then(|| format!("does not reduce {measure}")),
            );
            problems.extend(fixed_point.is_none().then(|| "has no single fixed point".to_owned()));
            problems.join(", ")
        });
        MapCheck { contraction, determinant, fixed_point: fixed_point.map(point_3d), chance, error }
    };
    rows.iter().zip(chances::<D>(rows)).map(check).collect()
}

fn typing_error(error: ValueError) -> SceneError {
    match error {
        ValueError::Item(error) => error,
        ValueError::Invalid => IfsError::NotARow.into(),
    }
}

impl Design {
    pub(super) fn new<const D: usize>(
        system: &System<D>,
        start_box: Option<Bounds<D>>,
        corners: &[Vector<D>],
    ) -> Self {
        let Bounds { low, high } = start_box.unwrap_or_else(|| tight_box(system));
        Self {
            space: if D == 2 { Space::Plane } else { Space::Solid },
            rows: system.rows().to_vec(),
            start_box: Bounds { low: point_3d(low), high: point_3d(high) },
            corners: corners.iter().copied().map(point_3d).collect(),
            has_own_corners: false,
        }
    }

    /// One map that halves the unit frame towards its low corner.
    pub fn blank(space: Space) -> Self {
        let high =
            if space == Space::Plane { Point3::new(1.0, 1.0, 0.0) } else { Point3::repeat(1.0) };
        let start_box = Bounds { low: Point3::zeros(), high };
        let mut design = Self {
            space,
            rows: Vec::new(),
            start_box,
            corners: Vec::new(),
            has_own_corners: false,
        };
        design
            .rows
            .push(design.row(&Affine::about(Point3::zeros(), Matrix3::identity() / 2.0), None));
        design
    }

    /// The assignments that give a scene this design.
    pub fn assignments(&self) -> Vec<Assignment> {
        let flat = |points: &[Point3]| match self.space {
            Space::Plane => CornersType.write(&points.iter().map(Point3::xy).collect()),
            Space::Solid => CornersType.write(&points.to_vec()),
        };
        let start_box = flat(&[self.start_box.low, self.start_box.high]);
        let mut values = vec![
            ("maps", Literal::List(self.rows.iter().map(maps::write_row).collect())),
            ("frame", start_box),
        ];
        values.extend(self.has_own_corners.then(|| ("start", flat(&self.corners))));
        values.into_iter().map(|(name, value)| Assignment::new(name, value)).collect()
    }

    pub fn start_box(&self) -> Bounds<3> {
        self.start_box
    }

    pub fn corners(&self) -> &[Point3] {
        &self.corners
    }

    pub fn first_corner(&self) -> Result<Selection, SceneError> {
        if self.corners.is_empty() {
            Err(IfsError::NoCorners.into())
        } else {
            Ok(Selection::Corner(0))
        }
    }

    pub fn maps(&self) -> Vec<Affine<3>> {
        let lift = |row: &WrittenMap| {
            if self.space == Space::Plane { map_3d(&row.map::<2>()) } else { row.map() }
        };
        self.rows.iter().map(lift).collect()
    }

    pub fn checks(&self) -> Vec<MapCheck> {
        if self.space == Space::Plane { checks::<2>(&self.rows) } else { checks::<3>(&self.rows) }
    }

    /// The number of maps, or of corners, whichever `part` is one of.
    pub fn count(&self, part: Selection) -> usize {
        match part {
            Selection::Map(_) => self.rows.len(),
            Selection::Corner(_) => self.corners.len(),
        }
    }

    /// A part's numbers, as they would be typed. A map's weight comes last, if it has one.
    pub fn numbers(&self, part: Selection, notation: MapNotation) -> Vec<String> {
        let plain = |&number: &f64| Fraction::near(number).to_string();
        match (part, notation) {
            (Selection::Corner(index), _) => {
                self.corners[index].iter().take(self.space.dimensions()).map(plain).collect()
            }
            (Selection::Map(index), MapNotation::Polar) if self.space == Space::Plane => {
                let row = &self.rows[index];
                row.map::<2>().to_polar().iter().chain(&row.weight).map(plain).collect()
            }
            (Selection::Map(index), _) => {
                maps::write_row(&self.rows[index]).items().iter().map(Literal::to_string).collect()
            }
        }
    }

    /// The design with one part replaced by the numbers in `text`.
    pub fn typed(
        &self,
        part: Selection,
        notation: MapNotation,
        text: &str,
    ) -> Result<Self, SceneError> {
        let mut design = self.clone();
        let literal = Literal::text(text.replace(',', " "));
        match (part, self.space) {
            (Selection::Map(index), Space::Solid) => {
                design.rows[index] = maps::read_row::<3>(&literal, index).map_err(typing_error)?;
            }
            (Selection::Map(index), Space::Plane) => {
                let mut row = maps::read_row::<2>(&literal, index).map_err(typing_error)?;
                if notation == MapNotation::Polar {
                    let polar =
                        Affine::from_polar(std::array::from_fn(|at| row.numbers[at].to_f64()));
                    row = WrittenMap { weight: row.weight, ..WrittenMap::of(&polar) };
                }
                design.rows[index] = row;
            }
            (Selection::Corner(index), space) => {
                let corner = match space {
                    Space::Plane => {
                        CornersType::<2>.read(&literal).map(|corners| point_3d(corners[0]))
                    }
                    Space::Solid => CornersType::<3>.read(&literal).map(|corners| corners[0]),
                };
                let needed = || IfsError::TypedCornerLength(space.dimensions());
                design.corners[index] = corner.map_err(|_| needed())?;
                design.has_own_corners = true;
            }
        }
        Ok(design)
    }

    fn row(&self, map: &Affine<3>, weight: Option<f64>) -> WrittenMap {
        let planar = Affine::<2> {
            linear: map.linear.fixed_view::<2, 2>(0, 0).into(),
            offset: map.offset.xy(),
        };
        WrittenMap {
            weight,
            ..if self.space == Space::Plane { WrittenMap::of(&planar) } else { WrittenMap::of(map) }
        }
    }
}
