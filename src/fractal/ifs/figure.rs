//! The start shapes B for the iterates Wⁿ(B).

use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::Rotation2;

use super::System;
use crate::picture::{Bounds, Mask, Point};

/// A built-in start shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Point,
    Segment,
    Triangle,
    Square,
    /// It has no symmetry, so it shows how each map turns and mirrors.
    LetterF,
    Circle,
}

const CIRCLE_CORNERS: u32 = 96;
const TRIANGLE: &[[f64; 2]] = &[[0.0, 0.0], [1.0, 0.0], [0.5, 1.0]];
const SQUARE: &[[f64; 2]] = &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
#[rustfmt::skip]
const LETTER_F: &[[f64; 2]] = &[
    [0.15, 0.0], [0.38, 0.0], [0.38, 0.4], [0.72, 0.4], [0.72, 0.6],
    [0.38, 0.6], [0.38, 0.8], [0.88, 0.8], [0.88, 1.0], [0.15, 1.0],
];

/// A start shape, positioned in the plane.
#[derive(Clone, Debug, PartialEq)]
pub enum Figure {
    /// A point, a segment or a filled polygon.
    Outline(Vec<Point>),
    Picture(Arc<Mask>, Bounds),
}

impl Figure {
    /// Polygons whose union is the figure.
    pub fn outlines(&self) -> Vec<Vec<Point>> {
        match self {
            Self::Outline(corners) => vec![corners.clone()],
            Self::Picture(mask, placement) => {
                let outline = |strip: Bounds| {
                    SQUARE.iter().map(|&corner| placement.at(strip.at(corner.into()))).collect()
                };
                mask.strips().into_iter().map(outline).collect()
            }
        }
    }
}

impl Shape {
    /// The shape's vertices, fitted to `frame`.
    pub fn corners(self, system: &System, start_box: Bounds) -> Vec<Point> {
        let staged = |corners: &[[f64; 2]]| -> Vec<Point> {
            corners.iter().map(|&corner| start_box.at(corner.into())).collect()
        };
        match self {
            Self::Point => vec![start_box.center()],
            // Between the fixed points that lie furthest apart, a curve's pieces join up.
            Self::Segment => system
                .fixed_points()
                .flat_map(|from| system.fixed_points().map(move |to| [from, to]))
                .filter(|[from, to]| from != to)
                .max_by(|a, b| (a[0] - a[1]).norm().total_cmp(&(b[0] - b[1]).norm()))
                .map_or_else(|| staged(&[[0.0, 0.5], [1.0, 0.5]]), Vec::from),
            Self::Triangle => staged(TRIANGLE),
            Self::Square => staged(SQUARE),
            Self::LetterF => staged(LETTER_F),
            Self::Circle => {
                let corner = |at: u32| {
                    Rotation2::new(TAU * f64::from(at) / f64::from(CIRCLE_CORNERS)) * Point::x()
                };
                (0..CIRCLE_CORNERS)
                    .map(|at| start_box.center() + corner(at) * start_box.size().min() / 2.0)
                    .collect()
            }
        }
    }
}
