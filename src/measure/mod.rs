//! Measuring sets and series. Nothing here knows a scene.

pub mod distance;
pub mod fit;
pub mod ink;
pub mod ruler;
pub mod scaling;
pub mod spectrum;
