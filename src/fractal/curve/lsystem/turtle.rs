//! Turtle interpretation of an L-system, skipping the parts that the pen does not need.

use num_complex::Complex64;

use super::Derivation;
use crate::base::Progress;
use crate::fractal::curve::grammar::Token;
use crate::fractal::curve::summary::{Pair, WordSummary};
use crate::fractal::curve::{Budget, Pen, Stroke, Unfinished, point};
use crate::picture::{Bounds, Point};

impl Derivation {
    /// Draws the first `strokes` strokes, and returns where the last one ends.
    pub fn draw(
        &self,
        strokes: f64,
        pen: &mut impl Pen,
        budget: Budget<'_>,
    ) -> Result<Point, Unfinished> {
        let turtle = Turtle {
            position: Complex64::ZERO,
            steps: [self.unit; 2],
            scale: self.stroke_length(),
            is_swapped: false,
            color: 15,
        };
        let mut walk = TurtleWalk {
            system: self,
            pen,
            budget,
            saved: Vec::new(),
            strokes,
            end: Point::zeros(),
        };
        walk.word(&self.grammar.axiom, self.step, turtle, 0.0).map(|()| walk.end)
    }

    pub(super) fn tighten_bounds(&mut self) {
        let mut outline =
            ExtentPen { finest: self.bounds.size().max() / 100.0, bounds: Bounds::around([]) };
        if self
            .draw(
                self.segments(),
                &mut outline,
                Budget { left: 300_000, progress: Progress::default() },
            )
            .is_ok()
        {
            self.bounds = Bounds::about(
                outline.bounds.center(),
                (outline.bounds.size() / 2.0).add_scalar(outline.finest),
            );
        }
    }
}

#[derive(Clone, Copy)]
struct Turtle {
    position: Complex64,
    steps: Pair<Complex64>,
    scale: f64,
    is_swapped: bool,
    color: i32,
}

impl Turtle {
    fn at(&self, offset: Pair<Complex64>) -> Complex64 {
        self.position + self.steps[0] * offset[0] + self.steps[1] * offset[1]
    }

    fn after(&self, WordSummary { motion, .. }: &WordSummary) -> Self {
        Self {
            position: self.at(motion.shift),
            steps: [0, 1].map(|at| self.steps[at] * motion.steps[at]),
            scale: self.scale * motion.scale,
            is_swapped: self.is_swapped != motion.swaps,
            color: (self.color * motion.color[0] + motion.color[1]).rem_euclid(256),
        }
    }
}

struct TurtleWalk<'a, P> {
    system: &'a Derivation,
    pen: &'a mut P,
    budget: Budget<'a>,
    saved: Vec<Turtle>,
    strokes: f64,
    end: Point,
}

impl<P: Pen> TurtleWalk<'_, P> {
    /// Draws a word. `before` is the number of strokes that precede it.
    fn word(
        &mut self,
        word: &[Token],
        depth: usize,
        mut turtle: Turtle,
        mut before: f64,
    ) -> Result<(), Unfinished> {
        self.budget.spend(word.len())?;
        let Derivation { grammar, table, .. } = self.system;
        for token in word {
            let letter = match *token {
                Token::Letter(letter) => letter,
                Token::Push => {
                    self.saved.push(turtle);
                    continue;
                }
                Token::Pop => {
                    turtle = self.saved.pop().unwrap_or(turtle);
                    continue;
                }
            };
            let summary = table.summary(letter, depth, turtle.is_swapped);
            let next = turtle.after(summary);
            let count = summary.totals.segments;
            if count > 0.0 && before <= self.strokes - 1.0 {
                let (from, to) = (point(turtle.position), point(next.position));
                let center = point(turtle.at(summary.extent.center));
                let radius = summary.extent.radius * turtle.scale;
                let rule = table
                    .rewritten(letter, depth, turtle.is_swapped)
                    .and(grammar.letters[letter].1.as_ref());
                self.end = to;
                match rule {
                    _ if !self.pen.needs(center, radius) && before + count <= self.strokes => {
                        self.pen.pass(from, to);
                    }
                    Some(rule) if radius > self.pen.finest() => {
                        if count > self.strokes / 100.0 {
                            self.budget.progress.report(before / self.strokes);
                        }
                        self.word(rule, depth - 1, turtle, before)?;
                    }
                    _ => {
                        let (from, to) =
                            if summary.totals.is_broken { (center, center) } else { (from, to) };
                        let fraction = (before + count / 2.0) / self.system.segments();
                        let stroke =
                            Stroke { from, to, fraction, color: turtle.color, ..Stroke::default() };
                        self.budget.spend(self.pen.stroke(stroke))?;
                    }
                }
            }
            turtle = next;
            before += count;
        }
        Ok(())
    }
}

/// A pen that only records the strokes' bounding box.
struct ExtentPen {
    finest: f64,
    bounds: Bounds,
}

impl Pen for ExtentPen {
    fn finest(&self) -> f64 {
        self.finest
    }

    fn needs(&self, center: Point, radius: f64) -> bool {
        self.bounds.joined(Bounds::about(center, Point::repeat(radius))) != self.bounds
    }

    fn stroke(&mut self, stroke: Stroke) -> usize {
        self.bounds = self.bounds.joined(Bounds::around([stroke.from, stroke.to]));
        0
    }
}
