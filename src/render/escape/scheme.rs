//! The settings that colour an escape-time picture, besides its palette.

use super::indexed::IndexRules;
use crate::fractal::escape::TrapShape;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EscapeColoring {
    Smooth,
    Bands,
    Stripes,
    Trap,
    Decomposition,
    Indexed,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ColorScheme {
    pub coloring: EscapeColoring,
    pub trap: TrapShape,
    pub rules: IndexRules,
    pub offset: f64,
    pub density: f64,
    pub range: Option<[f64; 2]>,
    pub relief: f64,
    pub light: f64,
    pub antialias: bool,
}

impl Default for ColorScheme {
    fn default() -> Self {
        Self {
            coloring: EscapeColoring::Smooth,
            trap: TrapShape::Cross,
            rules: IndexRules::default(),
            offset: 0.0,
            density: 1.0,
            range: None,
            relief: 0.0,
            light: 135.0,
            antialias: true,
        }
    }
}

impl ColorScheme {
    /// Moves the offset round its cycle.
    pub fn shift(&mut self, by: f64) {
        self.offset = ((self.offset + by) * 1e6).round().rem_euclid(1e6) / 1e6;
    }
}
