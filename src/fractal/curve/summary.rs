//! What a word does to the turtle and to the paper, known without spelling the word out.
//!
//! The turtle has two headings that turn apart from each other. So a place is a pair: how far the
//! first heading has led, and how far the second.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::grammar::{Letter, Token};
use super::point;
use crate::picture::{Bounds, Point, convex_hull, thinned};

/// Turns are counted in millionths of a degree, and so add up without rounding.
const FULL_TURN: i64 = 360_000_000;
const MOST_CORNERS: usize = 24;

pub type Pair<T> = [T; 2];

/// The system's angle, and a full turn of each heading, in one unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AngleUnits {
    angle: i64,
    about: i64,
    full: Pair<i64>,
}

impl AngleUnits {
    pub fn new(degrees: f64) -> Self {
        let parts = (360.0 / degrees).round();
        if (parts * degrees - 360.0).abs() < 1e-9 && parts > 0.0 {
            // With an odd number of directions, about is as near to it as they allow.
            Self { angle: 1, about: parts as i64 / 2, full: [parts as i64, FULL_TURN] }
        } else {
            Self {
                angle: (degrees * 1e6).round() as i64,
                about: FULL_TURN / 2,
                full: [FULL_TURN; 2],
            }
        }
    }
}

/// What a word does to the turtle, which starts at the origin with steps of 1 to the right.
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

    fn then(&self, next: &Self, compass: AngleUnits) -> Self {
        let turns = [0, 1].map(|at| (self.turns[at] + next.turns[at]).rem_euclid(compass.full[at]));
        let scale = self.scale * next.scale;
        // Quarter turns are exact, so that a square closes.
        let exact = |part: f64| if part.abs() < 1e-15 { 0.0 } else { part * scale };
        let step = |at: usize| {
            let (sin, cos) = (TAU * turns[at] as f64 / compass.full[at] as f64).sin_cos();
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

/// What a word leaves on the paper, in sum.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StrokeTotals {
    pub segments: f64,
    pub length: f64,
    /// Swept by a line from the origin, anticlockwise, along each heading.
    pub areas: Pair<f64>,
    /// Whether the pen is ever lifted, by a move or at the end of a branch.
    pub is_broken: bool,
}

/// Where a word's strokes lie.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StrokeExtent {
    hulls: Pair<Vec<Point>>,
    /// How far a stroke may lie outside the hulls.
    error: f64,
    /// A disc that holds them all.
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
            (*hull, error) = (thinner, error + lost);
        }
        Self { hulls, error, center, radius: radius + error }
    }

    /// Of the strokes, when both headings start as `step`. Where both lead anywhere, it may be too large.
    pub fn bounds(&self, step: Complex64) -> Bounds {
        let [first, second] = self.hulls.each_ref().map(|hull| {
            Bounds::around(
                hull.iter().map(|corner| point(step * Complex64::new(corner.x, corner.y))),
            )
        });
        Bounds { low: first.low + second.low, high: first.high + second.high }
    }

    /// Whether both headings lead anywhere.
    pub fn is_mixed(&self) -> bool {
        self.hulls.iter().all(|hull| hull.len() > 1)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct WordSummary {
    pub stride: TurtleMove,
    pub totals: StrokeTotals,
    pub reach: StrokeExtent,
}

impl WordSummary {
    /// Of a letter that is not rewritten, for a turtle whose sides are swapped or not.
    pub fn of_letter(letter: Letter, is_swapped: bool, compass: AngleUnits) -> Self {
        let (mut stride, mut totals, mut ends) =
            (TurtleMove::NONE, StrokeTotals::default(), Pair::default());
        let left = if is_swapped { -1 } else { 1 };
        match letter {
            Letter::Symbol(symbol @ ('F' | 'G' | 'D' | 'M')) => {
                stride.shift[usize::from(matches!(symbol, 'D' | 'M'))] = Complex64::ONE;
                if matches!(symbol, 'F' | 'D') {
                    (totals.segments, totals.length) = (1.0, 1.0);
                    ends = stride.shift.map(|end| vec![Point::zeros(), point(end)]);
                } else {
                    totals.is_broken = true;
                }
            }
            Letter::Symbol(_) => {}
            Letter::Turn(way) => stride.turns[0] = way * left * compass.angle,
            Letter::TurnAbout => stride.turns[0] = compass.about,
            Letter::SwapSides => stride.swaps = true,
            Letter::Veer(degrees) => stride.turns[1] = left * (degrees * 1e6).round() as i64,
            Letter::Scale(scale) => stride.scale = scale,
            Letter::SetColor(color) => stride.color = [0, color % 256],
            Letter::ShiftColor(by) => stride.color = [1, by % 256],
        }
        Self {
            stride: TurtleMove::NONE.then(&stride, compass),
            totals,
            reach: StrokeExtent::new(ends, 0.0),
        }
    }

    /// Of a word, from those of its letters. Without `finds_reach`, the reach is left empty, which is far quicker.
    pub fn of_word<'a>(
        word: &[Token],
        is_swapped: bool,
        compass: AngleUnits,
        finds_reach: bool,
        effect: impl Fn(usize, bool) -> &'a Self,
    ) -> Self {
        let (mut stride, mut saved, mut totals) =
            (TurtleMove::NONE, Vec::new(), StrokeTotals::default());
        let (mut points, mut error): (Pair<Vec<Point>>, f64) = Default::default();
        for token in word {
            match *token {
                Token::Push => saved.push(stride),
                Token::Pop => (stride, totals.is_broken) = (saved.pop().unwrap_or(stride), true),
                Token::Letter(letter) => {
                    let part = effect(letter, is_swapped != stride.swaps);
                    let next = stride.then(&part.stride, compass);
                    totals.segments += part.totals.segments;
                    totals.length += part.totals.length * stride.scale;
                    totals.is_broken |= part.totals.is_broken;
                    error = error.max(part.reach.error * stride.scale);
                    for (at, points) in points.iter_mut().enumerate() {
                        let swept = point(stride.shift[at]).perp(&point(next.shift[at])) / 2.0;
                        totals.areas[at] += swept + part.totals.areas[at] * stride.scale.powi(2);
                        let placed = |corner: &Point| {
                            point(
                                stride.shift[at]
                                    + stride.steps[at] * Complex64::new(corner.x, corner.y),
                            )
                        };
                        points.extend(
                            part.reach.hulls[at].iter().filter(|_| finds_reach).map(placed),
                        );
                    }
                    stride = next;
                }
            }
        }
        Self { stride, totals, reach: StrokeExtent::new(points, error) }
    }
}
