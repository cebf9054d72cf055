//! Estimators of fractal dimension and of the Hurst exponent, independent of scenes.

pub mod boxes;
pub mod correlation;
pub mod dfa;
pub mod distance;
mod error;
mod estimate;
mod fit;
pub mod hurst;
pub mod ink;
pub mod plots;
pub mod ruler;
pub mod scaling;
pub mod series;
pub mod spectrum;
pub mod surface;

pub use error::Unmeasurable;
pub use estimate::Estimate;
pub use fit::{FitRange, Uncertain};

#[cfg(test)]
mod tests;
