//! Estimators of fractal dimension and of the Hurst exponent, independent of scenes.

pub mod boxes;
pub mod correlation;
pub mod distance;
mod fit;
pub mod hurst;
pub mod ink;
mod plots;
pub mod ruler;
pub mod scaling;
pub mod spectrum;

#[cfg(test)]
mod tests;
