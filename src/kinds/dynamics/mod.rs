//! Chaos: the logistic map, and strange attractors.

mod attractor;
mod logistic;

pub use attractor::Attractor;
pub use logistic::Logistic;

use crate::base::text::grouped;

/// The orbit in a CSV file has this many rows unless more are asked for.
const DEFAULT_ROWS: u64 = 100_000;
const MOST_ROWS: u64 = 10_000_000;

#[derive(Debug, thiserror::Error)]
enum DynamicsError {
    #[error("the orbit in a CSV file may have {} points at most.", grouped(MOST_ROWS))]
    TooManyRows,
    #[error(
        "64-bit floats can follow the doublings no further. Press f at a smaller r, or r to start again."
    )]
    NoMoreDoublings,
    #[error("The orbit is not chaotic, so it has no strange attractor to look into or to measure.")]
    NotChaotic,
}
