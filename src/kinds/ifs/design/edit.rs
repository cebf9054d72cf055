//! The changes that a key can make to a design.

use nalgebra::{Matrix3, Rotation3};

use super::{Design, Selection, Space};
use crate::base::{FloatExp, Fraction, Sign};
use crate::fractal::ifs::{Affine, MAX_MAPS};
use crate::fractal::random::draws;
use crate::kinds::ifs::system::maps::LARGEST;
use crate::kinds::ifs::system::{CornersType, IfsError};
use crate::picture::Point3;
use crate::scene::{SceneError, StepSize};

/// A move is the frame's size divided by this, so it can reach halves, thirds and eighths.
const PARTS: f64 = 24.0;
const DEGREES: f64 = 15.0;
/// A mutation changes each number by up to this much, and then makes sure that the map contracts.
const MUTATION: f64 = 0.09;
const MAX_MUTATED_CONTRACTION: f64 = 0.92;

/// One edit. Axes are numbered from x = 0. `Move` and `Turn` use the frame's axes, and the others
/// use the map's own.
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

impl Design {
    /// The design after an edit, and the new selection.
    pub fn edited(
        &self,
        part: Selection,
        edit: Edit,
        step_size: StepSize,
    ) -> Result<(Self, Selection), SceneError> {
        let mut design = self.clone();
        let count = self.count(part);
        let most = match (part, self.space) {
            (Selection::Map(_), _) => MAX_MAPS,
            (_, Space::Plane) => CornersType::<2>::MOST,
            (_, Space::Solid) => CornersType::<3>::MOST,
        };
        match edit {
            Edit::Add | Edit::Copy if count >= most => {
                return Err(IfsError::TooMany(most).into());
            }
            Edit::Delete if count == 1 => return Err(IfsError::LastOne.into()),
            _ => {}
        }
        let fraction = if step_size == StepSize::Fine { 0.1 } else { 1.0 };
        let part = match part {
            Selection::Map(index) => Selection::Map(design.edit_map(index, edit, fraction)),
            Selection::Corner(index) => {
                Selection::Corner(design.edit_corner(index, edit, fraction))
            }
        };
        let is_in_range = design
            .rows
            .iter()
            .flat_map(|row| &row.numbers)
            .all(|number| number.to_f64().abs() <= LARGEST);
        if is_in_range { Ok((design, part)) } else { Err(IfsError::OutOfRange.into()) }
    }

    /// The design with a map or a corner moved, by a round amount.
    pub fn shifted(&self, part: Selection, by: Point3) -> Self {
        let mut design = self.clone();
        let by = by.map(|along| FloatExp::from(along).rounded(3).to_f64());
        match part {
            Selection::Map(index) => {
                let map = self.maps()[index];
                design.rows[index] =
                    self.row(&Affine { offset: map.offset + by, ..map }, self.rows[index].weight);
            }
            Selection::Corner(index) => {
                design.corners[index] =
                    (self.corners[index] + by).map(|along| Fraction::near(along).to_f64());
                design.has_own_corners = true;
            }
        }
        design
    }

    fn shift(&self, axis: usize, sign: Sign, fraction: f64) -> Point3 {
        Point3::ith(axis, f64::from(sign.unit()) * fraction * self.start_box.size()[axis] / PARTS)
    }

    fn edit_map(&mut self, index: usize, edit: Edit, fraction: f64) -> usize {
        let map = self.maps()[index];
        let weight = self.rows[index].weight;
        let center = self.start_box.center();
        let amount = |sign: Sign| f64::from(sign.unit()) * fraction;
        // Sizes change in the same steps as moves, so both a half and a third can be reached.
        let factor = |size: f64, sign: Sign| {
            (size + amount(sign) / PARTS).max(fraction / PARTS) / size.max(1e-9)
        };
        let along = |axis: usize, times: f64| {
            Matrix3::from_diagonal(&(Point3::repeat(1.0) + Point3::ith(axis, times - 1.0)))
        };
        let inner = |linear: Matrix3<f64>| map.after(&Affine::about(center, linear));
        let changed = match edit {
            Edit::Move(axis, sign) => {
                Affine { offset: map.offset + self.shift(axis, sign, fraction), ..map }
            }
            Edit::Scale(sign) => inner(Matrix3::identity() * factor(map.contraction(), sign)),
            Edit::Stretch(axis, sign) => {
                let mut linear = map.linear;
                let column = map.linear.column(axis);
                let direction =
                    column.try_normalize(1e-9).unwrap_or_else(|| Point3::ith(axis, 1.0));
                linear.set_column(
                    axis,
                    &(direction * (column.norm() + amount(sign) / PARTS).max(0.0)),
                );
                Affine { linear, offset: map.apply(center) - linear * center }
            }
            Edit::Turn(axis, sign) => {
                let turn = Rotation3::new(Point3::ith(axis, (amount(sign) * DEGREES).to_radians()));
                Affine::about(map.apply(center), turn.into()).after(&map)
            }
            Edit::Shear(axis, sign) => {
                let mut shear = Matrix3::identity();
                shear[(axis, (axis + 1) % self.space.dimensions())] = amount(sign) / 8.0;
                inner(shear)
            }
            Edit::Reflect(axis) => inner(along(axis, -1.0)),
            Edit::Weigh(sign) => {
                self.weigh(index, amount(sign));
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

    /// Changes one map's probability, and rescales the others in proportion.
    fn weigh(&mut self, index: usize, amount: f64) {
        let chances: Vec<f64> = self.checks().iter().map(|check| check.chance).collect();
        let own = (chances[index] + amount * 0.02).clamp(0.002, 0.998);
        let rest = (1.0 - own) / (1.0 - chances[index]).max(1e-9);
        for (at, (row, chance)) in self.rows.iter_mut().zip(&chances).enumerate() {
            row.weight = Some((if at == index { own } else { chance * rest } * 1e4).round() / 1e4);
        }
    }

    fn edit_corner(&mut self, index: usize, edit: Edit, fraction: f64) -> usize {
        let tidy = |point: Point3| point.map(|along| Fraction::near(along).to_f64());
        let corner = self.corners[index];
        let next = self.corners[(index + 1) % self.corners.len()];
        let chosen = match edit {
            Edit::Move(axis, sign) => {
                self.corners[index] = tidy(corner + self.shift(axis, sign, fraction));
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

    /// Perturbs every map at random, keeping each a contraction. The result depends only on the
    /// design and the seed.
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
        let center = self.start_box.center();
        let is_used = |axis: usize| axis < self.space.dimensions();
        let mut design = self.clone();
        for (row, map) in design.rows.iter_mut().zip(self.maps()) {
            let change =
                Matrix3::from_fn(|row, column| if is_used(row.max(column)) { draw() } else { 0.0 });
            let linear = map.linear + change;
            let linear = linear
                * (MAX_MUTATED_CONTRACTION / Affine { linear, ..map }.contraction()).min(1.0);
            let linear = linear.map(|number| (number * 1e3).round() / 1e3);
            let middle = map.apply(center) + self.start_box.size().map(|side| side * draw() / 2.0);
            let offset =
                (middle - linear * center).map(|along| FloatExp::from(along).rounded(4).to_f64());
            *row = self.row(&Affine { linear, offset }, None);
        }
        design
    }
}
