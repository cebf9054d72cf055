//! Why a system, or an edit of one, is refused. Indices count from 0, and messages from 1.

use super::maps::{LARGEST, letters};
use crate::base::text::{quoted, trimmed};
use crate::scene::SceneError;

#[derive(Clone, Debug, thiserror::Error)]
pub enum IfsError {
    #[error("map {} {}, so its copies never settle. Make it smaller than 1.", index + 1, if *factor < 1.00005 { "does not shrink".to_owned() } else { format!("stretches by {}", trimmed(*factor, 4)) })]
    Stretches { index: usize, factor: f64 },
    #[error("{noun} {} has {}, which is not a number within ±{LARGEST:e}.", index + 1, quoted(found))]
    NotANumber { noun: &'static str, index: usize, found: String },
    #[error("map {} has the weight {weight}. A weight cannot be negative.", index + 1)]
    NegativeWeight { index: usize, weight: f64 },
    #[error("every map has the weight 0, so none would ever be picked.")]
    NoWeight,
    #[error("map {} has {count} numbers, as a 3D map does. Those need the kind `solid`.", index + 1)]
    MapOfSpace { index: usize, count: usize },
    #[error("map {} has {count} numbers. It needs {}, and may have a weight.", index + 1, letters(*dimensions))]
    MapLength { index: usize, count: usize, dimensions: usize },
    #[error("corner {} needs {}.", index + 1, if *dimensions == 2 { "two numbers, x and y" } else { "three numbers, x, y and z" })]
    CornerLength { index: usize, dimensions: usize },
    #[error("a collage needs a picture to cover. Give one as target=FILE.")]
    NoTarget,
    #[error("None of the attractor is in view. Zoom out first.")]
    NothingInView,
    #[error("There can be {0} at most.")]
    TooMany(usize),
    #[error("The start is a picture, which has no corners.")]
    NoCorners,
    #[error("The last one cannot be deleted.")]
    LastOne,
    #[error("That would take a number out of range.")]
    OutOfRange,
    #[error("Type the numbers with spaces between them.")]
    NotARow,
    #[error("A corner needs {0} numbers.")]
    TypedCornerLength(usize),
}

impl From<IfsError> for SceneError {
    fn from(cause: IfsError) -> Self {
        Self::new(cause)
    }
}
