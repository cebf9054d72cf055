//! The `maps` setting: rows of `a b c d e f`, each with a weight or without.

use std::sync::Arc;

use crate::base::text::quoted;
use crate::fractal::ifs::{Affine, MAX_MAPS, System, WeightedMap};
use crate::scene::setting::{Literal, Objection, Type};

/// No number in a map or a start shape is larger.
const LARGEST: f64 = 1e9;

pub struct Maps;

/// The numbers of row `index`, which an error calls `noun`.
pub fn row_numbers(row: &Literal, index: usize, noun: &str) -> Result<Vec<f64>, Objection> {
    let number = |item: &Literal| {
        item.decimal()
            .ok()
            .map(|number| number.to_f64())
            .filter(|number| number.abs() <= LARGEST)
            .ok_or_else(|| {
                let found = quoted(&item.to_string());
                Objection::Item(
                    index,
                    format!(
                        "{noun} {} has {found}, which is not a number within ±{LARGEST:e}.",
                        index + 1
                    ),
                )
            })
    };
    row.items().iter().map(number).collect()
}

fn weighted_map(row: &Literal, index: usize) -> Result<WeightedMap, Objection> {
    let object =
        |reason: String| Err(Objection::Item(index, format!("map {} {reason}", index + 1)));
    match row_numbers(row, index, "map")?[..] {
        [a, b, c, d, e, f] => {
            Ok(WeightedMap { map: Affine::new([a, b, c, d, e, f]), weight: None })
        }
        [_, _, _, _, _, _, weight] if weight < 0.0 => {
            object(format!("has the weight {weight}. A weight cannot be negative."))
        }
        [a, b, c, d, e, f, weight] => {
            Ok(WeightedMap { map: Affine::new([a, b, c, d, e, f]), weight: Some(weight) })
        }
        ref numbers => object(format!(
            "has {} numbers. It needs a b c d e f, and may have a weight.",
            numbers.len()
        )),
    }
}

impl Type for Maps {
    type Value = Arc<System>;

    fn accepts(&self) -> String {
        format!("1 to {MAX_MAPS} rows of a,b,c,d,e,f or a,b,c,d,e,f,weight")
    }

    fn read(&self, literal: &Literal) -> Result<Arc<System>, Objection> {
        let rows = literal.rows();
        if !(1..=MAX_MAPS).contains(&rows.len()) {
            return Err(Objection::Unfit);
        }
        let maps = rows
            .iter()
            .enumerate()
            .map(|(index, row)| weighted_map(row, index))
            .collect::<Result<Vec<_>, _>>()?;
        if maps.iter().all(|map| map.weight == Some(0.0)) {
            return Err(Objection::Item(
                0,
                "every map has the weight 0, so none would ever be picked.".to_owned(),
            ));
        }
        Ok(Arc::new(System::new(maps)))
    }

    fn write(&self, system: &Arc<System>) -> Literal {
        let row = |given: &WeightedMap| {
            Literal::List(
                given
                    .map
                    .coefficients()
                    .into_iter()
                    .chain(given.weight)
                    .map(Literal::number)
                    .collect(),
            )
        };
        Literal::List(system.given().iter().map(row).collect())
    }
}
