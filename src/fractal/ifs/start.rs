//! The shapes that the steps can start from.

use super::System;
use crate::picture::{Bounds, Point};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Point,
    Segment,
    Triangle,
    Square,
    /// It has no symmetry, so it shows how each map turns and mirrors.
    LetterF,
}

const TRIANGLE: &[[f64; 2]] = &[[0.0, 0.0], [1.0, 0.0], [0.5, 1.0]];
const SQUARE: &[[f64; 2]] = &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
#[rustfmt::skip]
const LETTER_F: &[[f64; 2]] = &[
    [0.15, 0.0], [0.38, 0.0], [0.38, 0.4], [0.72, 0.4], [0.72, 0.6],
    [0.38, 0.6], [0.38, 0.8], [0.88, 0.8], [0.88, 1.0], [0.15, 1.0],
];

impl Shape {
    /// The square in which the shapes stand: in the middle of the attractor, and about its size.
    pub fn stage(system: &System) -> Bounds {
        let bounds = system.bounds();
        let side = bounds.size().min().max(bounds.size().max() / 2.0);
        let half = Point::repeat(if side > 1e-9 * bounds.high.amax() { side / 2.0 } else { 0.5 });
        Bounds { low: bounds.center() - half, high: bounds.center() + half }
    }

    pub fn corners(self, system: &System) -> Vec<Point> {
        let stage = Self::stage(system);
        let staged = |corners: &[[f64; 2]]| -> Vec<Point> {
            corners
                .iter()
                .map(|&corner| stage.low + Point::from(corner).component_mul(&stage.size()))
                .collect()
        };
        match self {
            Self::Point => vec![stage.center()],
            // Between the fixed points that lie furthest apart, a curve's pieces join up.
            Self::Segment => system
                .anchors()
                .flat_map(|from| system.anchors().map(move |to| [from, to]))
                .filter(|[from, to]| from != to)
                .max_by(|a, b| (a[0] - a[1]).norm().total_cmp(&(b[0] - b[1]).norm()))
                .map_or_else(|| staged(&[[0.0, 0.5], [1.0, 0.5]]), Vec::from),
            Self::Triangle => staged(TRIANGLE),
            Self::Square => staged(SQUARE),
            Self::LetterF => staged(LETTER_F),
        }
    }
}
