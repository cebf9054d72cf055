//! Measures fractal dimension and the Hurst exponent. A `Dataset` and a `Method` give an `Estimate`,
//! through the one function `estimate`.

pub mod boxes;
pub mod correlation;
mod dataset;
pub mod dfa;
pub mod distance;
mod error;
mod estimate;
mod estimator;
mod finding;
mod fit;
pub mod hurst;
pub mod ink;
mod method;
mod outliers;
pub mod plots;
pub mod ruler;
pub mod scaling;
pub mod series;
pub mod spectrum;
pub mod surface;
pub mod windows;

pub use dataset::{Data, Dataset, PointSet, TimeSeries};
pub use error::Unmeasurable;
pub use estimate::{Details, Estimate};
pub use estimator::estimate;
pub use finding::{Adjustment, Caveat, Findings, Reason, ScalingRange, Verdict};
pub use fit::{FitRange, Uncertain};
pub use method::{Measure, Method, Treatment};

#[cfg(test)]
mod tests;
