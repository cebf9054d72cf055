//! The `hurst` setting, which several random kinds share.

use crate::scene::setting::{Real, SteppedReal};

/// The Hurst exponent, which lies strictly between 0 and 1.
#[rustfmt::skip]
pub const HURST: Real = Real { least: 0.001, most: 0.999, stops: &[
    0.01, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8,
    0.85, 0.9, 0.95, 0.99,
] };

/// The range that an animation sweeps it over.
pub const HURST_SWEEP: SteppedReal = SteppedReal::new(0.01, 0.99, 0.05);
