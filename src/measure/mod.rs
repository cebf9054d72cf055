//! Measuring sets and series. Nothing here knows a scene.

pub mod distance;
pub mod ink;
