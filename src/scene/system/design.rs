//! A system as it lies on the workbench. Unlike a scene, it may be one that cannot be drawn.
//!
//! The plane is edited as the floor of space, so one set of edits serves both.

use nalgebra::{Matrix3, Rotation3};

use super::maps::{self, Corners, LARGEST};
use super::snug_frame;
use crate::base::text::trimmed;
use crate::base::{Fraction, Sign, Wide};
use crate::fractal::ifs::{Affine, MAX_MAPS, Row, System, chances};
use crate::fractal::random::draws;
use crate::picture::{Bounds, Spot, Vector};
use crate::scene::setting::{Objection, Type};
use crate::scene::{Assignment, Literal, SceneError, Stride};

/// A move goes by one of this many parts of the frame, which reaches its halves, thirds and eighths.
const PARTS: f64 = 24.0;
const DEGREES: f64 = 15.0;
/// A mutation changes each number by up to this much, and then makes sure that the map contracts.
const MUTATION: f64 = 0.09;
const LARGEST_MUTANT: f64 = 0.92;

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

/// Axes are numbered from x = 0. They are the map's own, but for `Move` and `Turn`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    Move(usize, Sign),
    Scale(Sign),
    Stretch(usize, Sign),
    Turn(usize, Sign),
    Shear(usize, Sign),
    Reflect(usize),
    Weigh(Sign),
    Add,
    Copy,
    Delete,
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
        values
            .into_iter()
            .map(|(name, value)| Assignment { name: name.to_owned(), value })
            .collect()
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

    /// The design after an edit, and the part that is chosen then.
    pub fn edited(
        &self,
        part: Part,
        edit: Edit,
        stride: Stride,
    ) -> Result<(Self, Part), SceneError> {
        let (mut design, count) = (self.clone(), self.count(part));
        let most = match (part, self.space) {
            (Part::Map(_), _) => MAX_MAPS,
            (_, Space::Plane) => Corners::<2>::MOST,
            (_, Space::Solid) => Corners::<3>::MOST,
        };
        match edit {
            Edit::Add | Edit::Copy if count >= most => {
                return Err(SceneError::new(format!("There can be {most} at most.")));
            }
            Edit::Delete if count == 1 => return Err(SceneError::new("The last one must stay.")),
            _ => {}
        }
        let share = if stride == Stride::Fine { 0.1 } else { 1.0 };
        let part = match part {
            Part::Map(index) => Part::Map(design.edit_map(index, edit, share)),
            Part::Corner(index) => Part::Corner(design.edit_corner(index, edit, share)),
        };
        let is_in_range = design
            .rows
            .iter()
            .flat_map(|row| &row.numbers)
            .all(|number| number.to_f64().abs() <= LARGEST);
        if is_in_range {
            Ok((design, part))
        } else {
            Err(SceneError::new("The numbers go no further."))
        }
    }

    fn shift(&self, axis: usize, way: Sign, share: f64) -> Spot {
        Spot::ith(axis, f64::from(way.unit()) * share * self.frame.size()[axis] / PARTS)
    }

    fn edit_map(&mut self, index: usize, edit: Edit, share: f64) -> usize {
        let (map, weight, center) =
            (self.maps()[index], self.rows[index].weight, self.frame.center());
        let amount = |way: Sign| f64::from(way.unit()) * share;
        // The size goes by the same parts as a move, so that a half and a third are both reached.
        let factor =
            |size: f64, way: Sign| (size + amount(way) / PARTS).max(share / PARTS) / size.max(1e-9);
        let along = |axis: usize, times: f64| {
            Matrix3::from_diagonal(&(Spot::repeat(1.0) + Spot::ith(axis, times - 1.0)))
        };
        let inner = |linear: Matrix3<f64>| map.after(&Affine::about(center, linear));
        let changed = match edit {
            Edit::Move(axis, way) => {
                Affine { offset: map.offset + self.shift(axis, way, share), ..map }
            }
            Edit::Scale(way) => inner(Matrix3::identity() * factor(map.contraction(), way)),
            Edit::Stretch(axis, way) => {
                let (mut linear, column) = (map.linear, map.linear.column(axis));
                let direction = column.try_normalize(1e-9).unwrap_or_else(|| Spot::ith(axis, 1.0));
                linear.set_column(
                    axis,
                    &(direction * (column.norm() + amount(way) / PARTS).max(0.0)),
                );
                Affine { linear, offset: map.apply(center) - linear * center }
            }
            Edit::Turn(axis, way) => {
                let turn = Rotation3::new(Spot::ith(axis, (amount(way) * DEGREES).to_radians()));
                Affine::about(map.apply(center), turn.into()).after(&map)
            }
            Edit::Shear(axis, way) => {
                let mut shear = Matrix3::identity();
                shear[(axis, (axis + 1) % self.space.dimensions())] = amount(way) / 8.0;
                inner(shear)
            }
            Edit::Reflect(axis) => inner(along(axis, -1.0)),
            Edit::Weigh(way) => {
                self.weigh(index, amount(way));
                return index;
            }
            Edit::Add | Edit::Copy => {
                let new = if edit == Edit::Copy {
                    map
                } else {
                    Affine::about(center, Matrix3::identity() / 2.0)
                };
                let mean = self.rows.iter().filter_map(|row| row.weight).sum::<f64>()
                    / self.rows.len() as f64;
                self.rows.push(
                    self.row(&new, weight.map(|own| if edit == Edit::Copy { own } else { mean })),
                );
                return self.rows.len() - 1;
            }
            Edit::Delete => {
                self.rows.remove(index);
                return index.min(self.rows.len() - 1);
            }
        };
        self.rows[index] = self.row(&changed, weight);
        index
    }

    /// One map's chance changes by hundredths, and the others share the rest as they did.
    fn weigh(&mut self, index: usize, amount: f64) {
        let chances: Vec<f64> = self.checks().iter().map(|check| check.chance).collect();
        let own = (chances[index] + amount * 0.02).clamp(0.002, 0.998);
        let rest = (1.0 - own) / (1.0 - chances[index]).max(1e-9);
        for (at, (row, chance)) in self.rows.iter_mut().zip(&chances).enumerate() {
            row.weight = Some((if at == index { own } else { chance * rest } * 1e4).round() / 1e4);
        }
    }

    fn edit_corner(&mut self, index: usize, edit: Edit, share: f64) -> usize {
        let tidy = |spot: Spot| spot.map(|along| Fraction::near(along).to_f64());
        let (corner, next) = (self.corners[index], self.corners[(index + 1) % self.corners.len()]);
        let chosen = match edit {
            Edit::Move(axis, way) => {
                self.corners[index] = tidy(corner + self.shift(axis, way, share));
                index
            }
            Edit::Add | Edit::Copy => {
                self.corners.insert(
                    index + 1,
                    if edit == Edit::Add { tidy(corner.lerp(&next, 0.5)) } else { corner },
                );
                index + 1
            }
            Edit::Delete => {
                self.corners.remove(index);
                index.min(self.corners.len() - 1)
            }
            _ => return index,
        };
        self.has_own_corners = true;
        chosen
    }

    /// Every map a little different, and all of them contracting. The design and the seed decide how.
    pub fn mutated(&self, seed: u64) -> Self {
        let mut key = self
            .rows
            .iter()
            .flat_map(|row| &row.numbers)
            .fold(seed, |key, number| draws(key ^ number.to_f64().to_bits()).1);
        let mut draw = || {
            let ([number, ..], next) = draws(key);
            key = next;
            number * MUTATION
        };
        let (center, is_used) = (self.frame.center(), |axis: usize| axis < self.space.dimensions());
        let mut design = self.clone();
        for (row, map) in design.rows.iter_mut().zip(self.maps()) {
            let change =
                Matrix3::from_fn(|row, column| if is_used(row.max(column)) { draw() } else { 0.0 });
            let linear = map.linear + change;
            let linear =
                linear * (LARGEST_MUTANT / Affine { linear, ..map }.contraction()).min(1.0);
            let linear = linear.map(|number| (number * 1e3).round() / 1e3);
            let middle = map.apply(center) + self.frame.size().map(|side| side * draw() / 2.0);
            let offset =
                (middle - linear * center).map(|along| Wide::from(along).rounded(4).to_f64());
            *row = self.row(&Affine { linear, offset }, None);
        }
        design
    }

    fn row(&self, map: &Affine<3>, weight: Option<f64>) -> Row {
        let floor = Affine::<2> {
            linear: map.linear.fixed_view::<2, 2>(0, 0).into(),
            offset: map.offset.xy(),
        };
        Row { weight, ..if self.space == Space::Plane { Row::of(&floor) } else { Row::of(map) } }
    }
}
