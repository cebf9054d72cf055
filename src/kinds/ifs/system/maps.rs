//! The settings that hold rows of numbers: maps, corners and a frame.

use std::sync::Arc;

use super::IfsError;
use crate::base::Fraction;
use crate::fractal::ifs::{Affine, MAX_MAPS, System, WrittenMap};
use crate::picture::{Bounds, Vector};
use crate::scene::Literal;
use crate::scene::setting::{SettingType, ValueError};

/// No number in a map or a start shape is larger.
pub const LARGEST: f64 = 1e9;

/// The numbers of row `index`, which an error calls `noun`.
fn row_numbers(
    row: &Literal,
    index: usize,
    noun: &'static str,
) -> Result<Vec<Fraction>, ValueError> {
    let number = |item: &Literal| {
        let number = item.word().ok().and_then(|word| word.parse::<Fraction>().ok());
        number.filter(|number| number.to_f64().abs() <= LARGEST).ok_or_else(|| {
            ValueError::item(index, IfsError::NotANumber { noun, index, found: item.to_string() })
        })
    };
    row.items().iter().map(number).collect()
}

/// What a map's numbers are called.
pub(super) const fn letters(dimensions: usize) -> &'static str {
    if dimensions == 2 { "a b c d e f" } else { "a 3×3 matrix by rows and an offset" }
}

/// Parses map number `index`, with or without a weight.
pub fn read_row<const D: usize>(literal: &Literal, index: usize) -> Result<WrittenMap, ValueError> {
    let refuse = |cause: IfsError| Err(ValueError::item(index, cause));
    let mut numbers = row_numbers(literal, index, "map")?;
    let count = numbers.len();
    let needed = Affine::<D>::NUMBERS;
    let weight = numbers.pop_if(|_| count == needed + 1).map(|weight| weight.to_f64());
    match weight {
        Some(weight) if weight < 0.0 => refuse(IfsError::NegativeWeight { index, weight }),
        _ if numbers.len() == needed => Ok(WrittenMap { numbers, weight }),
        _ if D == 2 && matches!(count, 12 | 13) => refuse(IfsError::MapOfSpace { index, count }),
        _ => refuse(IfsError::MapLength { index, count, dimensions: D }),
    }
}

pub fn write_row(row: &WrittenMap) -> Literal {
    let numbers = row.numbers.iter().map(|number| Literal::Bare(number.to_string()));
    Literal::List(numbers.chain(row.weight.map(Literal::number)).collect())
}

pub struct MapsType<const D: usize>;

impl<const D: usize> SettingType for MapsType<D> {
    type Value = Arc<System<D>>;

    fn accepts(&self) -> String {
        format!("1 to {MAX_MAPS} rows of {}, each with an optional weight", letters(D))
    }

    fn read(&self, literal: &Literal) -> Result<Self::Value, ValueError> {
        let rows = literal.rows();
        if !(1..=MAX_MAPS).contains(&rows.len()) {
            return Err(ValueError::Invalid);
        }
        let rows = rows.iter().enumerate().map(|(index, row)| read_row::<D>(row, index));
        let rows = rows.collect::<Result<Vec<_>, _>>()?;
        if rows.iter().all(|row| row.weight == Some(0.0)) {
            return Err(ValueError::item(0, IfsError::NoWeight));
        }
        Ok(Arc::new(System::new(rows)))
    }

    fn write(&self, system: &Self::Value) -> Literal {
        Literal::List(system.rows().iter().map(write_row).collect())
    }
}

/// One corner or more.
pub struct CornersType<const D: usize>;

impl<const D: usize> CornersType<D> {
    /// The most corners. In 3D, computing the hull of n corners takes O(n⁴) time.
    pub const MOST: usize = if D == 2 { 256 } else { 32 };
}

impl<const D: usize> SettingType for CornersType<D> {
    type Value = Vec<Vector<D>>;

    fn accepts(&self) -> String {
        let example = if D == 2 { "0,0;1,0;0.5,1" } else { "0,0,0;1,0,0;0,1,0;0,0,1" };
        format!("1 to {} corners such as {example}", Self::MOST)
    }

    fn read(&self, literal: &Literal) -> Result<Self::Value, ValueError> {
        let rows = literal.rows();
        if !(1..=Self::MOST).contains(&rows.len()) {
            return Err(ValueError::Invalid);
        }
        let corner = |(index, row): (usize, &Literal)| {
            let numbers = row_numbers(row, index, "corner")?;
            if numbers.len() != D {
                return Err(ValueError::item(
                    index,
                    IfsError::CornerLength { index, dimensions: D },
                ));
            }
            Ok(Vector::from_fn(|axis, _| numbers[axis].to_f64()))
        };
        rows.iter().enumerate().map(corner).collect()
    }

    fn write(&self, corners: &Self::Value) -> Literal {
        let corner = |corner: &Vector<D>| {
            Literal::List(corner.iter().copied().map(Literal::number).collect())
        };
        Literal::List(corners.iter().map(corner).collect())
    }
}

/// A rectangle or a box, by two opposite corners.
pub struct BoundsType<const D: usize>;

impl<const D: usize> SettingType for BoundsType<D> {
    type Value = Bounds<D>;

    fn accepts(&self) -> String {
        format!("two opposite corners, such as {}", if D == 2 { "0,0;1,1" } else { "0,0,0;1,1,1" })
    }

    fn read(&self, literal: &Literal) -> Result<Bounds<D>, ValueError> {
        let corners = CornersType::<D>.read(literal).map_err(|_| ValueError::Invalid)?;
        let bounds = Bounds::around(corners.iter().copied());
        if corners.len() == 2 && bounds.size().min() > 1e-100 {
            Ok(bounds)
        } else {
            Err(ValueError::Invalid)
        }
    }

    fn write(&self, bounds: &Bounds<D>) -> Literal {
        CornersType.write(&vec![bounds.low, bounds.high])
    }
}
