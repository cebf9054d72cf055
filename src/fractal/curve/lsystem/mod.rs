//! An L-system at one step. Its string is never built: each letter has a summary at each depth, so
//! the turtle can skip whatever is out of view or smaller than a pixel.

mod turtle;

use num_complex::Complex64;

use super::grammar::{Grammar, Letter, Token};
use super::summary::{AngleUnits, StrokeTotals, WordSummary};
use crate::picture::{Bounds, Point};

pub const MOST_STEPS: usize = 64;
/// The growth rate is measured between these steps, by which it has converged.
const GROWTH_STEPS: (usize, usize) = (36, 48);
/// The default step is the highest whose total stroke length is at most this many times its width,
const MAX_LENGTH_PER_WIDTH: f64 = 42.0;
/// and whose mean stroke is at least this fraction of its width.
const SHORTEST_STROKE: f64 = 1.0 / 400.0;
/// Past this step, the default goes on only for as long as strokes are added.
const DEFAULT_STEPS: usize = 16;

/// The summary of every letter after 0, 1 and more rewritings.
#[derive(Clone, Debug, PartialEq)]
struct SummaryTable {
    units: AngleUnits,
    finds_extent: bool,
    /// Indexed by depth, by whether left and right are swapped, and by letter. A letter without a
    /// rule has an entry only at depth 0.
    summaries: Vec<Vec<Vec<Option<WordSummary>>>>,
}

impl SummaryTable {
    fn new(grammar: &Grammar, units: AngleUnits, finds_extent: bool) -> Self {
        let can_swap = grammar.letters.iter().any(|known| known.0 == Letter::SwapSides);
        let sides = [false, true].into_iter().take(1 + usize::from(can_swap)).map(|is_swapped| {
            grammar
                .letters
                .iter()
                .map(|known| Some(WordSummary::of_letter(known.0, is_swapped, units)))
                .collect()
        });
        Self { units, finds_extent, summaries: vec![sides.collect()] }
    }

    /// The summary of a letter that is rewritten at this depth. `None` if it is drawn as it is.
    fn rewritten(&self, letter: usize, depth: usize, is_swapped: bool) -> Option<&WordSummary> {
        self.summaries[depth][usize::from(is_swapped)][letter].as_ref().filter(|_| depth > 0)
    }

    fn summary(&self, letter: usize, depth: usize, is_swapped: bool) -> &WordSummary {
        match &self.summaries[depth][usize::from(is_swapped)][letter] {
            Some(summary) => summary,
            None => self.summary(letter, 0, is_swapped),
        }
    }

    fn of_word(&self, word: &[Token], depth: usize, is_swapped: bool) -> WordSummary {
        WordSummary::of_word(
            word,
            is_swapped,
            self.units,
            self.finds_extent,
            |letter, is_swapped| self.summary(letter, depth, is_swapped),
        )
    }

    /// The summary of the axiom at a step. Extends the table as needed.
    fn whole(&mut self, grammar: &Grammar, step: usize) -> WordSummary {
        for depth in self.summaries.len()..=step {
            let sides = (0..self.summaries[0].len()).map(|side| {
                let rules = grammar.letters.iter().map(|(_, rule)| rule.as_ref());
                rules.map(|rule| Some(self.of_word(rule?, depth - 1, side == 1))).collect()
            });
            self.summaries.push(sides.collect());
        }
        self.of_word(&grammar.axiom, step, false)
    }
}

/// An L-system after some rewriting steps, ready to be drawn or measured.
#[derive(Clone, Debug, PartialEq)]
pub struct Derivation {
    grammar: Grammar,
    table: SummaryTable,
    step: usize,
    whole: WordSummary,
    /// The turtle's initial step vector.
    unit: Complex64,
    growth: f64,
    first: StrokeTotals,
    bounds: Bounds,
}

impl Default for Derivation {
    fn default() -> Self {
        Self::build(Grammar::default(), 90.0, 0.0, Some(0))
    }
}

impl Derivation {
    /// Angles are in degrees. Without a `step`, it takes the highest at which strokes can still be
    /// told apart. `None` if its numbers overflow an `f64`.
    pub fn new(grammar: Grammar, angle: f64, heading: f64, step: Option<usize>) -> Option<Self> {
        let mut system =
            Some(Self::build(grammar, angle, heading, step)).filter(Self::is_finite)?;
        if system.whole.extent.is_mixed() {
            system.tighten_bounds();
        }
        Some(system)
    }

    fn build(grammar: Grammar, angle: f64, heading: f64, step: Option<usize>) -> Self {
        let mut table = SummaryTable::new(&grammar, AngleUnits::new(angle, grammar.notation), true);
        let growth = growth(&grammar, table.units);
        let step = step.unwrap_or_else(|| best_step(&grammar, &mut table, growth));
        let first = table.whole(&grammar, 0).totals;
        let whole = table.whole(&grammar, step);
        table.summaries.truncate(step + 1);
        let unit = Complex64::from_polar(growth.powi(-(step as i32)), heading.to_radians());
        let is_drawn = whole.totals.segments > 0.0;
        let bounds =
            if is_drawn { whole.extent.bounds(unit) } else { Bounds::around([Point::zeros()]) };
        Self { grammar, table, step, whole, unit, growth, first, bounds }
    }

    fn is_finite(&self) -> bool {
        let WordSummary { motion, totals, extent } = &self.whole;
        let sizes = [
            totals.segments,
            totals.length,
            extent.radius.powi(2),
            motion.shift[0].norm(),
            motion.shift[1].norm(),
        ];
        sizes.iter().sum::<f64>().is_finite() && self.unit.norm() > 1e-150
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub fn step(&self) -> usize {
        self.step
    }

    /// How many times shorter each step makes a stroke, so that the whole keeps its size.
    pub fn growth(&self) -> f64 {
        self.growth
    }

    /// The dimension of the limit curve. `None` if the curve is broken or random, or if the result exceeds 2,
    /// which means that it overlaps itself.
    pub fn dimension(&self) -> Option<f64> {
        let mut table = SummaryTable::new(&self.grammar, self.table.units, false);
        let [before, after] =
            [GROWTH_STEPS.0, GROWTH_STEPS.1].map(|step| table.whole(&self.grammar, step).totals);
        let dimension = (after.segments / before.segments).log(self.growth)
            / (GROWTH_STEPS.1 - GROWTH_STEPS.0) as f64;
        (!after.is_broken && !self.grammar.is_random && dimension <= 2.001).then_some(dimension)
    }

    pub fn stroke_length(&self) -> f64 {
        self.unit.norm()
    }

    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    pub fn segments(&self) -> f64 {
        self.whole.totals.segments
    }

    /// The total length at this step and at step 0.
    pub fn lengths(&self) -> [f64; 2] {
        [self.whole.totals.length * self.stroke_length(), self.first.length]
    }

    /// The enclosed area at this step and at step 0, if the curve is one closed line. A region that
    /// it winds around twice counts twice.
    pub fn areas(&self) -> Option<[f64; 2]> {
        let WordSummary { motion, totals, extent } = &self.whole;
        let is_closed = (motion.shift[0] + motion.shift[1]).norm() < 1e-6 * extent.radius;
        let area = |totals: &StrokeTotals| (totals.areas[0] + totals.areas[1]).abs();
        (is_closed && !totals.is_broken && !extent.is_mixed())
            .then(|| [area(totals) * self.unit.norm_sqr(), area(&self.first)])
    }
}

/// The limiting factor by which the letters' displacements grow with each step.
fn growth(grammar: &Grammar, units: AngleUnits) -> f64 {
    let mut table = SummaryTable::new(grammar, units, false);
    table.whole(grammar, GROWTH_STEPS.1);
    let longest = |depth: usize| {
        let shifts = table.summaries[depth][0].iter().flatten().map(|summary| summary.motion.shift);
        shifts.map(|[first, second]| first.norm() + second.norm()).fold(0.0, f64::max)
    };
    let growth = (longest(GROWTH_STEPS.1) / longest(GROWTH_STEPS.0))
        .powf(1.0 / (GROWTH_STEPS.1 - GROWTH_STEPS.0) as f64);
    // Snap to the square root of a whole number. Growth below 1.1 is not exponential, and counts as
    // 1.
    match growth {
        1.1..1e6 if (growth.powi(2) - growth.powi(2).round()).abs() < 1e-5 => {
            growth.powi(2).round().sqrt()
        }
        1.1..1e6 => growth,
        _ => 1.0,
    }
}

fn best_step(grammar: &Grammar, table: &mut SummaryTable, growth: f64) -> usize {
    let mut best = None;
    for step in 0..=MOST_STEPS {
        let WordSummary { totals, extent, .. } = table.whole(grammar, step);
        let width = extent.bounds(Complex64::ONE).size().max();
        let is_clear = totals.length <= MAX_LENGTH_PER_WIDTH * width
            && totals.length / totals.segments >= SHORTEST_STROKE * width;
        match best {
            _ if step > DEFAULT_STEPS
                && (width.max(growth.powi(step as i32)) > 1e100 || width.is_nan()) =>
            {
                break;
            }
            _ if totals.segments < 1.0 => {}
            Some((_, segments)) if step > DEFAULT_STEPS && totals.segments <= segments => {}
            Some((_, segments)) if !is_clear && segments > 12.0 => break,
            _ => best = Some((step, totals.segments)),
        }
    }
    best.map_or(0, |(step, _)| step)
}
