//! The families of kinds. The explorer keeps one tab for each, in this order.

use crate::scene::Family;

pub const ESCAPE: Family = Family { rank: 0, name: "Mandelbrot" };
pub const STEPS: Family = Family { rank: 1, name: "IFS" };
pub const CHAOS: Family = Family { rank: 2, name: "chaos game" };
pub const NOISE: Family = Family { rank: 3, name: "fBm" };
pub const CURVES: Family = Family { rank: 4, name: "curves" };
pub const SOLIDS: Family = Family { rank: 5, name: "solids" };
pub const WORLDS: Family = Family { rank: 6, name: "worlds" };
pub const DYNAMICS: Family = Family { rank: 7, name: "attractors" };
