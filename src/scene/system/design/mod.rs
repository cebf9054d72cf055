//! A system as it lies on the workbench. Unlike a scene, it may be one that cannot be drawn.
//!
//! The plane is edited as the floor of space, so one set of edits serves both.

mod edit;

pub use edit::Edit;

use nalgebra::Matrix3;

use super::maps::{self, Corners};
use super::snug_frame;
use crate::base::Fraction;
use crate::base::text::trimmed;
use crate::fractal::ifs::{Affine, Row, System, chances};
use crate::picture::{Bounds, Spot, Vector};
use crate::scene::setting::{Objection, Type};
use crate::scene::{Assignment, Literal, SceneError};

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

/// What an edit is made to, by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Map(usize),
    Corner(usize),
}

impl Part {
    pub fn index(self) -> usize {
        let (Self::Map(index) | Self::Corner(index)) = self;
        index
    }

    /// Another part of the same sort.
    pub fn at(self, index: usize) -> Self {
        if let Self::Map(_) = self { Self::Map(index) } else { Self::Corner(index) }
    }
}

/// How a map's numbers are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Matrix,
    /// `r s θ φ e f`, in the plane.
    Polar,
}

/// What the workbench says of one map.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    pub contraction: f64,
    pub determinant: f64,
    pub fixed_point: Option<Spot>,
    pub chance: f64,
    /// Why the map is a bad one.
    pub fault: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    pub space: Space,
    rows: Vec<Row>,
    frame: Bounds<3>,
    corners: Vec<Spot>,
    /// A start that has not been touched keeps its name.
    has_own_corners: bool,
}

fn raised<const D: usize>(point: Vector<D>) -> Spot {
    Spot::from_fn(|axis, _| point.get(axis).copied().unwrap_or(0.0))
}

fn lifted<const D: usize>(map: &Affine<D>) -> Affine<3> {
    let linear =
        Matrix3::from_fn(|row, column| map.linear.get((row, column)).copied().unwrap_or(0.0));
    Affine { linear, offset: raised(map.offset) }
}

fn checks<const D: usize>(rows: &[Row]) -> Vec<Check> {
    let check = |(row, chance): (&Row, f64)| {
        let map = row.map::<D>();
        let (contraction, determinant, fixed_point) =
            (map.contraction(), map.determinant(), map.fixed_point());
        let fault = (!map.contracts()).then(|| {
            let mut faults = vec![format!("stretches by {}", trimmed(contraction, 3))];
            let measure = if D == 2 { "area" } else { "volume" };
            faults.extend(
                (determinant.abs() > 1.0 - 1e-9).then(|| format!("does not shrink {measure}")),
            );
            faults.extend(fixed_point.is_none().then(|| "has no single fixed point".to_owned()));
            faults.join(", ")
        });
        Check { contraction, determinant, fixed_point: fixed_point.map(raised), chance, fault }
    };
    rows.iter().zip(chances::<D>(rows)).map(check).collect()
}

fn refusal(objection: Objection) -> SceneError {
    SceneError::new(match objection {
        Objection::Item(_, reason) => reason,
        Objection::Unfit => "Type the numbers with spaces between them.".to_owned(),
    })
}

impl Design {
    pub(in crate::scene) fn new<const D: usize>(
        system: &System<D>,
        frame: Option<Bounds<D>>,
        corners: &[Vector<D>],
    ) -> Self {
        let Bounds { low, high } = frame.unwrap_or_else(|| snug_frame(system));
        Self {
            space: if D == 2 { Space::Plane } else { Space::Solid },
            rows: system.rows().to_vec(),
            frame: Bounds { low: raised(low), high: raised(high) },
            corners: corners.iter().copied().map(raised).collect(),
            has_own_corners: false,
        }
    }

    /// One map that halves the unit frame towards its low corner.
    pub fn blank(space: Space) -> Self {
        let high = if space == Space::Plane { Spot::new(1.0, 1.0, 0.0) } else { Spot::repeat(1.0) };
        let frame = Bounds { low: Spot::zeros(), high };
        let mut design =
            Self { space, rows: Vec::new(), frame, corners: Vec::new(), has_own_corners: false };
        design
            .rows
            .push(design.row(&Affine::about(Spot::zeros(), Matrix3::identity() / 2.0), None));
        design
    }

    /// What turns the scene that this came from into the one that it describes.
    pub fn assignments(&self) -> Vec<Assignment> {
        let flat = |spots: &[Spot]| match self.space {
            Space::Plane => Corners.write(&spots.iter().map(Spot::xy).collect()),
            Space::Solid => Corners.write(&spots.to_vec()),
        };
        let frame = flat(&[self.frame.low, self.frame.high]);
        let mut values = vec![
            ("maps", Literal::List(self.rows.iter().map(maps::write_row).collect())),
            ("frame", frame),
        ];
        values.extend(self.has_own_corners.then(|| ("start", flat(&self.corners))));
        values.into_iter().map(|(name, value)| Assignment::new(name, value)).collect()
    }

    pub fn frame(&self) -> Bounds<3> {
        self.frame
    }

    pub fn corners(&self) -> &[Spot] {
        &self.corners
    }

    pub fn maps(&self) -> Vec<Affine<3>> {
        let lift = |row: &Row| {
            if self.space == Space::Plane { lifted(&row.map::<2>()) } else { row.map() }
        };
        self.rows.iter().map(lift).collect()
    }

    pub fn checks(&self) -> Vec<Check> {
        if self.space == Space::Plane { checks::<2>(&self.rows) } else { checks::<3>(&self.rows) }
    }

    /// How many parts there are of this one's sort.
    pub fn count(&self, part: Part) -> usize {
        match part {
            Part::Map(_) => self.rows.len(),
            Part::Corner(_) => self.corners.len(),
        }
    }

    /// A part's numbers, as they would be typed. A map's weight comes last, if it has one.
    pub fn numbers(&self, part: Part, notation: Notation) -> Vec<String> {
        let plain = |&number: &f64| Fraction::near(number).to_string();
        match (part, notation) {
            (Part::Corner(index), _) => {
                self.corners[index].iter().take(self.space.dimensions()).map(plain).collect()
            }
            (Part::Map(index), Notation::Polar) if self.space == Space::Plane => {
                let row = &self.rows[index];
                row.map::<2>().to_polar().iter().chain(&row.weight).map(plain).collect()
            }
            (Part::Map(index), _) => {
                maps::write_row(&self.rows[index]).items().iter().map(Literal::to_string).collect()
            }
        }
    }

    pub fn typed(&self, part: Part, notation: Notation, text: &str) -> Result<Self, SceneError> {
        let (mut design, literal) = (self.clone(), Literal::text(text.replace(',', " ")));
        match (part, self.space) {
            (Part::Map(index), Space::Solid) => {
                design.rows[index] = maps::read_row::<3>(&literal, index).map_err(refusal)?;
            }
            (Part::Map(index), Space::Plane) => {
                let mut row = maps::read_row::<2>(&literal, index).map_err(refusal)?;
                if notation == Notation::Polar {
                    let polar =
                        Affine::from_polar(std::array::from_fn(|at| row.numbers[at].to_f64()));
                    row = Row { weight: row.weight, ..Row::of(&polar) };
                }
                design.rows[index] = row;
            }
            (Part::Corner(index), space) => {
                let corner = match space {
                    Space::Plane => Corners::<2>.read(&literal).map(|corners| raised(corners[0])),
                    Space::Solid => Corners::<3>.read(&literal).map(|corners| corners[0]),
                };
                let needed =
                    || SceneError::new(format!("A corner needs {} numbers.", space.dimensions()));
                (design.corners[index], design.has_own_corners) =
                    (corner.map_err(|_| needed())?, true);
            }
        }
        Ok(design)
    }

    fn row(&self, map: &Affine<3>, weight: Option<f64>) -> Row {
        let floor = Affine::<2> {
            linear: map.linear.fixed_view::<2, 2>(0, 0).into(),
            offset: map.offset.xy(),
        };
        Row { weight, ..if self.space == Space::Plane { Row::of(&floor) } else { Row::of(map) } }
    }
}
