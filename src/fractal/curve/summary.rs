//! Summaries of L-system words: what the turtle does and draws, without expanding the word.
//!
//! The turtle has two headings that turn independently. So a position is a pair: the displacement
//! along the first heading, and that along the second.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::grammar::{Letter, Notation, Token};
use super::point;
use crate::picture::{Bounds, Point, convex_hull, thinned};

/// Turns are counted in millionths of a degree, and so add up without rounding.
const FULL_TURN: i64 = 360_000_000;
const MOST_CORNERS: usize = 24;

pub type Pair<T> = [T; 2];

/// The system's angle, a half turn, and a full turn of each heading, in integer units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AngleUnits {
    angle: i64,
    half_turn: i64,
    full: Pair<i64>,
}

impl AngleUnits {
    pub fn new(degrees: f64, notation: Notation) -> Self {
        let parts = (360.0 / degrees).round();
        if (parts * degrees - 360.0).abs() < 1e-9 && parts > 0.0 {
            // With an odd number of directions, Fractint's half turn stops at the last one to the right.
            let shortfall = if notation == Notation::Fractint { parts as i64 % 2 } else { 0 };
            Self {
                angle: 2,
                half_turn: shortfall - parts as i64,
                full: [2 * parts as i64, FULL_TURN],
            }
        } else {
            Self {
                angle: (degrees * 1e6).round() as i64,
                half_turn: FULL_TURN / 2,
                full: [FULL_TURN; 2],
            }
        }
    }
}

/// A word's net effect on a turtle that starts at the origin with unit steps to the right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TurtleMove {
    pub shift: Pair<Complex64>,
    turns: Pair<i64>,
    pub scale: f64,
    /// Its next step along each heading, which follows from `turns` and `scale`.
    pub steps: Pair<Complex64>,
    pub swaps: bool,
    /// The colour becomes the old one times the first number, plus the second.
    pub color: [i32; 2],
}

impl TurtleMove {
    const NONE: Self = Self {
        shift: [Complex64::ZERO; 2],
        turns: [0; 2],
        scale: 1.0,
        steps: [Complex64::ONE; 2],
        swaps: false,
        color: [1, 0],
    };

    fn then(&self, next: &Self, units: AngleUnits) -> Self {
        let turns = [0, 1].map(|at| (self.turns[at] + next.turns[at]).rem_euclid(units.full[at]));
        let scale = self.scale * next.scale;
        // Quarter turns are exact, so that a square closes.
        let exact = |part: f64| if part.abs() < 1e-15 { 0.0 } else { part * scale };
        let step = |at: usize| {
            let (sin, cos) = (TAU * turns[at] as f64 / units.full[at] as f64).sin_cos();
            Complex64::new(exact(cos), exact(sin))
        };
        Self {
            shift: [0, 1].map(|at| self.shift[at] + self.steps[at] * next.shift[at]),
            turns,
            scale,
            steps: [0, 1].map(step),
            swaps: self.swaps != next.swaps,
            color: [
                self.color[0] * next.color[0],
                (self.color[1] * next.color[0] + next.color[1]) % 256,
            ],
        }
    }
}

/// Totals over the strokes that a word draws.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StrokeTotals {
    pub segments: f64,
    pub length: f64,
    /// For each heading, the area swept by a line from the origin. Anticlockwise is positive.
    pub areas: Pair<f64>,
    /// Whether the pen is ever lifted, by a move or at the end of a branch.
    pub is_broken: bool,
}

/// Convex hulls and a bounding disc of a word's strokes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StrokeExtent {
    hulls: Pair<Vec<Point>>,
    /// How far a stroke may lie outside the hulls.
    error: f64,
    /// The centre of a disc that contains all strokes.
    pub center: Pair<Complex64>,
    pub radius: f64,
}

impl StrokeExtent {
    fn new(points: Pair<Vec<Point>>, mut error: f64) -> Self {
        let mut radius = 0.0;
        let mut center = [Complex64::ZERO; 2];
        let mut hulls = points.map(convex_hull);
        for (hull, center) in hulls.iter_mut().zip(&mut center).filter(|(hull, _)| !hull.is_empty())
        {
            let bounds = Bounds::around(hull.iter().copied());
            radius +=
                hull.iter().map(|corner| (corner - bounds.center()).norm()).fold(0.0, f64::max);
            *center = Complex64::new(bounds.center().x, bounds.center().y);
            let (thinner, lost) =
                thinned(std::mem::take(hull), 1e-4 * bounds.size().max(), MOST_CORNERS);
            *hull = thinner;
            error += lost;
        }
        Self { hulls, error, center, radius: radius + error }
    }

    /// The strokes' bounding box, when both headings start as `step`. It may be too large if the
    /// word moves along both.
    pub fn bounds(&self, step: Complex64) -> Bounds {
        let [first, second] = self.hulls.each_ref().map(|hull| {
            Bounds::around(
                hull.iter().map(|corner| point(step * Complex64::new(corner.x, corner.y))),
            )
        });
        Bounds { low: first.low + second.low, high: first.high + second.high }
    }

    /// Whether the strokes extend along both headings.
    pub fn is_mixed(&self) -> bool {
        self.hulls.iter().all(|hull| hull.len() > 1)
    }
}

/// What a word does once expanded: its net move, its totals and its extent.
#[derive(Clone, Debug, PartialEq)]
pub struct WordSummary {
    pub motion: TurtleMove,
    pub totals: StrokeTotals,
    pub extent: StrokeExtent,
}

impl WordSummary {
    /// The summary of a letter that is not rewritten. `is_swapped` exchanges left and right.
    pub fn of_letter(letter: Letter, is_swapped: bool, units: AngleUnits) -> Self {
        let mut motion = TurtleMove::NONE;
        let mut totals = StrokeTotals::default();
        let mut ends = Pair::default();
        let left = if is_swapped { -1 } else { 1 };
        match letter {
            Letter::Symbol(_, Some(stride)) => {
                motion.shift[stride.heading] = Complex64::ONE;
                if stride.draws {
                    totals.segments = 1.0;
                    totals.length = 1.0;
                    ends = motion.shift.map(|end| vec![Point::zeros(), point(end)]);
                } else {
                    totals.is_broken = true;
                }
            }
            Letter::Symbol(_, None) => {}
            Letter::Turn(way) => motion.turns[0] = way * left * units.angle,
            Letter::TurnAbout => motion.turns[0] = units.half_turn,
            Letter::SwapSides => motion.swaps = true,
            Letter::TurnSecond(degrees) => motion.turns[1] = left * (degrees * 1e6).round() as i64,
            Letter::Scale(scale) => motion.scale = scale,
            Letter::SetColor(color) => motion.color = [0, color % 256],
            Letter::ShiftColor(by) => motion.color = [1, by % 256],
        }
        Self {
            motion: TurtleMove::NONE.then(&motion, units),
            totals,
            extent: StrokeExtent::new(ends, 0.0),
        }
    }

    /// Combines the summaries of a word's letters. Without `finds_extent`, the extent is left
    /// empty, which is far faster.
    pub fn of_word<'a>(
        word: &[Token],
        is_swapped: bool,
        units: AngleUnits,
        finds_extent: bool,
        summary: impl Fn(usize, bool) -> &'a Self,
    ) -> Self {
        let mut motion = TurtleMove::NONE;
        let mut saved = Vec::new();
        let mut totals = StrokeTotals::default();
        let (mut points, mut error): (Pair<Vec<Point>>, f64) = Default::default();
        for token in word {
            match *token {
                Token::Push => saved.push(motion),
                Token::Pop => (motion, totals.is_broken) = (saved.pop().unwrap_or(motion), true),
                Token::Letter(letter) => {
                    let part = summary(letter, is_swapped != motion.swaps);
                    let next = motion.then(&part.motion, units);
                    totals.segments += part.totals.segments;
                    totals.length += part.totals.length * motion.scale;
                    totals.is_broken |= part.totals.is_broken;
                    error = error.max(part.extent.error * motion.scale);
                    for (at, points) in points.iter_mut().enumerate() {
                        let swept = point(motion.shift[at]).perp(&point(next.shift[at])) / 2.0;
                        totals.areas[at] += swept + part.totals.areas[at] * motion.scale.powi(2);
                        let placed = |corner: &Point| {
                            point(
                                motion.shift[at]
                                    + motion.steps[at] * Complex64::new(corner.x, corner.y),
                            )
                        };
                        points.extend(
                            part.extent.hulls[at].iter().filter(|_| finds_extent).map(placed),
                        );
                    }
                    motion = next;
                }
            }
        }
        Self { motion, totals, extent: StrokeExtent::new(points, error) }
    }
}
