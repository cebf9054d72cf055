//! An L-system at one step. Its string is never built: each letter's effect is known at each depth,
//! so the turtle leaps over whatever is out of view or smaller than a pixel.

mod turtle;

use num_complex::Complex64;

use super::grammar::{Grammar, Letter, Token};
use super::summary::{AngleUnits, StrokeTotals, WordSummary};
use crate::picture::{Bounds, Point};

pub const MOST_STEPS: usize = 64;
/// Growth is measured between these steps, by which it has settled.
const SETTLED: (usize, usize) = (36, 48);
/// A step is worth showing while its strokes together are at most this many times as long as it is wide,
const MOST_INK: f64 = 42.0;
/// and each is this share of its width.
const SHORTEST_STROKE: f64 = 1.0 / 400.0;
const HIGHEST_CHOSEN_STEP: usize = 16;

/// The effects of all letters, rewritten 0, 1 and more times.
#[derive(Clone, Debug, PartialEq)]
struct SummaryTable {
    compass: AngleUnits,
    finds_reach: bool,
    /// By depth, by whether the sides are swapped, and by letter. Without a rule, a letter is at depth 0 only.
    effects: Vec<Vec<Vec<Option<WordSummary>>>>,
}

impl SummaryTable {
    fn new(grammar: &Grammar, compass: AngleUnits, finds_reach: bool) -> Self {
        let can_swap = grammar.letters.iter().any(|known| known.0 == Letter::SwapSides);
        let sides = [false, true].into_iter().take(1 + usize::from(can_swap)).map(|is_swapped| {
            grammar
                .letters
                .iter()
                .map(|known| Some(WordSummary::of_letter(known.0, is_swapped, compass)))
                .collect()
        });
        Self { compass, finds_reach, effects: vec![sides.collect()] }
    }

    /// `None` for a letter that is drawn as it stands.
    fn rewritten(&self, letter: usize, depth: usize, is_swapped: bool) -> Option<&WordSummary> {
        self.effects[depth][usize::from(is_swapped)][letter].as_ref().filter(|_| depth > 0)
    }

    fn effect(&self, letter: usize, depth: usize, is_swapped: bool) -> &WordSummary {
        match &self.effects[depth][usize::from(is_swapped)][letter] {
            Some(effect) => effect,
            None => self.effect(letter, 0, is_swapped),
        }
    }

    fn of_word(&self, word: &[Token], depth: usize, is_swapped: bool) -> WordSummary {
        WordSummary::of_word(
            word,
            is_swapped,
            self.compass,
            self.finds_reach,
            |letter, is_swapped| self.effect(letter, depth, is_swapped),
        )
    }

    /// The effect of the whole system at a step.
    fn whole(&mut self, grammar: &Grammar, step: usize) -> WordSummary {
        for depth in self.effects.len()..=step {
            let sides = (0..self.effects[0].len()).map(|side| {
                let rules = grammar.letters.iter().map(|(_, rule)| rule.as_ref());
                rules.map(|rule| Some(self.of_word(rule?, depth - 1, side == 1))).collect()
            });
            self.effects.push(sides.collect());
        }
        self.of_word(&grammar.axiom, step, false)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Derivation {
    grammar: Grammar,
    table: SummaryTable,
    step: usize,
    whole: WordSummary,
    /// The turtle's first step.
    unit: Complex64,
    growth: f64,
    first: StrokeTotals,
    bounds: Bounds,
}

impl Default for Derivation {
    fn default() -> Self {
        Self::grown(Grammar::default(), 90.0, 0.0, Some(0))
    }
}

impl Derivation {
    /// Angles are in degrees. Without a `step`, it takes the highest at which strokes can still be told
    /// apart. `None` if its numbers outgrow a float.
    pub fn new(grammar: Grammar, angle: f64, heading: f64, step: Option<usize>) -> Option<Self> {
        let mut system =
            Some(Self::grown(grammar, angle, heading, step)).filter(Self::is_finite)?;
        if system.whole.reach.is_mixed() {
            system.tighten_bounds();
        }
        Some(system)
    }

    fn grown(grammar: Grammar, angle: f64, heading: f64, step: Option<usize>) -> Self {
        let mut table = SummaryTable::new(&grammar, AngleUnits::new(angle), true);
        let step = step.unwrap_or_else(|| best_step(&grammar, &mut table));
        let (first, whole) = (table.whole(&grammar, 0).totals, table.whole(&grammar, step));
        table.effects.truncate(step + 1);
        let growth = growth(&grammar, table.compass);
        let unit = Complex64::from_polar(growth.powi(-(step as i32)), heading.to_radians());
        let is_drawn = whole.totals.segments > 0.0;
        let bounds =
            if is_drawn { whole.reach.bounds(unit) } else { Bounds::around([Point::zeros()]) };
        Self { grammar, table, step, whole, unit, growth, first, bounds }
    }

    fn is_finite(&self) -> bool {
        let WordSummary { stride, totals, reach } = &self.whole;
        let sizes = [
            totals.segments,
            totals.length,
            reach.radius.powi(2),
            stride.shift[0].norm(),
            stride.shift[1].norm(),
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

    /// Of the limit of an unbroken curve, if that does not run over itself.
    pub fn dimension(&self) -> Option<f64> {
        let mut table = SummaryTable::new(&self.grammar, self.table.compass, false);
        let [before, after] =
            [SETTLED.0, SETTLED.1].map(|step| table.whole(&self.grammar, step).totals);
        let dimension =
            (after.segments / before.segments).log(self.growth) / (SETTLED.1 - SETTLED.0) as f64;
        (!after.is_broken && dimension <= 2.001).then_some(dimension)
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

    /// Now, and at step 0.
    pub fn lengths(&self) -> [f64; 2] {
        [self.whole.totals.length * self.stroke_length(), self.first.length]
    }

    /// Now and at step 0, if the curve is one closed line. Where it winds twice, that counts twice.
    pub fn areas(&self) -> Option<[f64; 2]> {
        let WordSummary { stride, totals, reach } = &self.whole;
        let is_closed = (stride.shift[0] + stride.shift[1]).norm() < 1e-6 * reach.radius;
        let area = |totals: &StrokeTotals| (totals.areas[0] + totals.areas[1]).abs();
        (is_closed && !totals.is_broken && !reach.is_mixed())
            .then(|| [area(totals) * self.unit.norm_sqr(), area(&self.first)])
    }
}

/// By how much the letters' strides grow with each step in the end.
fn growth(grammar: &Grammar, compass: AngleUnits) -> f64 {
    let mut table = SummaryTable::new(grammar, compass, false);
    table.whole(grammar, SETTLED.1);
    let longest = |depth: usize| {
        let strides = table.effects[depth][0].iter().flatten().map(|effect| effect.stride.shift);
        strides.map(|[first, second]| first.norm() + second.norm()).fold(0.0, f64::max)
    };
    let growth =
        (longest(SETTLED.1) / longest(SETTLED.0)).powf(1.0 / (SETTLED.1 - SETTLED.0) as f64);
    // The root of a whole number is meant exactly, and so slow a growth is no growth by a factor.
    match growth {
        1.1..1e6 if (growth.powi(2) - growth.powi(2).round()).abs() < 1e-5 => {
            growth.powi(2).round().sqrt()
        }
        1.1..1e6 => growth,
        _ => 1.0,
    }
}

fn best_step(grammar: &Grammar, table: &mut SummaryTable) -> usize {
    let mut best = None;
    for step in 0..=HIGHEST_CHOSEN_STEP {
        let WordSummary { totals, reach, .. } = table.whole(grammar, step);
        let width = reach.bounds(Complex64::ONE).size().max();
        let is_clear = totals.length <= MOST_INK * width
            && totals.length / totals.segments >= SHORTEST_STROKE * width;
        match best {
            _ if totals.segments < 1.0 => {}
            Some((_, segments)) if !is_clear && segments > 12.0 => break,
            _ => best = Some((step, totals.segments)),
        }
    }
    best.map_or(0, |(step, _)| step)
}
