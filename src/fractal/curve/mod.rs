//! Curves and trees: sets that are made of strokes.

mod grammar;
mod lsystem;
mod stochastic;
mod summary;
mod tree;
mod weierstrass;

pub use grammar::{Grammar, Notation};
pub use lsystem::{Derivation, MOST_STEPS};
pub use tree::BinaryTree;
pub use weierstrass::WeierstrassFunction;

use num_complex::Complex64;

use crate::base::{Cancelled, Progress};
use crate::picture::Point;

/// One straight segment of a curve or a tree.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stroke {
    pub from: Point,
    pub to: Point,
    /// The width at each end. Zero widths give a hairline.
    pub widths: [f64; 2],
    /// Its position from 0 to 1: in drawing order, or from a tree's root to its tips.
    pub fraction: f64,
    /// The colour index set by an L-system's rules.
    pub color: i32,
}

/// Receives strokes, and says which can be culled, so that the cost depends on the pixels.
pub trait Pen {
    /// The level of detail: anything within a disc of this radius may be drawn as one stroke.
    fn finest(&self) -> f64;

    /// Whether anything within a disc could still change the picture.
    fn needs(&self, center: Point, radius: f64) -> bool;

    /// Draws a stroke, and returns its cost in turtle moves, to be charged to the budget.
    fn stroke(&mut self, stroke: Stroke) -> usize;

    /// One unbroken line through `corners`.
    fn line(&mut self, corners: &[Point]) {
        for (at, ends) in corners.windows(2).enumerate() {
            let fraction = at as f64 / corners.len() as f64;
            self.stroke(Stroke { from: ends[0], to: ends[1], fraction, ..Stroke::default() });
        }
    }

    /// Called in place of a part of the curve that was culled.
    fn pass(&mut self, _from: Point, _to: Point) {}
}

/// A pen that records the vertices of one polyline.
pub struct PolylinePen {
    pub finest: f64,
    pub points: Vec<Point>,
    /// Whether some stroke did not start where the previous one ended.
    pub is_broken: bool,
}

impl Pen for PolylinePen {
    fn finest(&self) -> f64 {
        self.finest
    }

    fn needs(&self, _center: Point, _radius: f64) -> bool {
        !self.is_broken
    }

    /// Storing a point has a high cost, so that the budget limits memory too.
    fn stroke(&mut self, stroke: Stroke) -> usize {
        match self.points.last() {
            Some(last) => self.is_broken |= (last - stroke.from).norm() > self.finest / 100.0,
            None => self.points.push(stroke.from),
        }
        self.points.push(stroke.to);
        8
    }
}

/// Why a drawing was left unfinished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfinished {
    Cancelled,
    OverBudget,
}

/// The work that a drawing may still do.
pub struct Budget<'a> {
    pub left: u64,
    pub progress: Progress<'a>,
}

impl Budget<'_> {
    fn spend(&mut self, work: usize) -> Result<(), Unfinished> {
        self.left = self.left.checked_sub(work as u64).ok_or(Unfinished::OverBudget)?;
        self.progress.cancel.check().map_err(|Cancelled| Unfinished::Cancelled)
    }
}

fn point(z: Complex64) -> Point {
    Point::new(z.re, z.im)
}

#[cfg(test)]
mod tests;
