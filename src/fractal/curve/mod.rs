//! Curves and trees: sets that are made of strokes.

mod grammar;
mod lsystem;
mod summary;
mod tree;
mod weierstrass;

pub use grammar::{Grammar, GrammarError};
pub use lsystem::{Derivation, MOST_STEPS};
pub use tree::BinaryTree;
pub use weierstrass::WeierstrassFunction;

use num_complex::Complex64;

use crate::base::{Cancel, Cancelled};
use crate::picture::Point;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stroke {
    pub from: Point,
    pub to: Point,
    /// At its two ends. A stroke without any is a hairline.
    pub widths: [f64; 2],
    /// How far along it comes, from 0 to 1: in the order of drawing, or from a tree's root to its tips.
    pub share: f64,
    /// The number that an L-system's rules gave it.
    pub color: i32,
}

/// What strokes are drawn with. It says what is not worth drawing, so the cost follows the pixels.
pub trait Pen {
    /// What lies within a disc of this radius is as good as a dot.
    fn finest(&self) -> f64;

    /// Whether anything within a disc could still change the picture.
    fn needs(&self, center: Point, radius: f64) -> bool;

    /// Says how many moves of the turtle its work was worth.
    fn stroke(&mut self, stroke: Stroke) -> usize;

    /// One unbroken line through `corners`.
    fn line(&mut self, corners: &[Point]) {
        for (at, ends) in corners.windows(2).enumerate() {
            let share = at as f64 / corners.len() as f64;
            self.stroke(Stroke { from: ends[0], to: ends[1], share, ..Stroke::default() });
        }
    }

    /// Stands for a part of the curve that was not needed.
    fn pass(&mut self, _from: Point, _to: Point) {}
}

/// A pen that keeps the corners of one line.
pub struct PolylinePen {
    pub finest: f64,
    pub points: Vec<Point>,
    /// Whether some stroke did not go on from the last.
    pub is_broken: bool,
}

impl Pen for PolylinePen {
    fn finest(&self) -> f64 {
        self.finest
    }

    fn needs(&self, _center: Point, _radius: f64) -> bool {
        !self.is_broken
    }

    /// Keeping a point counts as much work, so that the budget bounds the memory too.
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
    pub cancel: &'a Cancel,
}

impl Budget<'_> {
    fn spend(&mut self, work: usize) -> Result<(), Unfinished> {
        self.left = self.left.checked_sub(work as u64).ok_or(Unfinished::OverBudget)?;
        self.cancel.check().map_err(|Cancelled| Unfinished::Cancelled)
    }
}

fn point(z: Complex64) -> Point {
    Point::new(z.re, z.im)
}

#[cfg(test)]
mod tests;
