//! One local search among collages. Each hop takes a few maps away, fills the gap anew, and is kept
//! unless it makes the collage much worse.

use std::ops::RangeInclusive;

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::collage::Collage;
use super::proposal;
use crate::base::{Cancel, Cancelled};
use crate::fractal::ifs::Affine;

/// The work of a race for a map, where refining one map is 1.
const RACE_WORK: u32 = 16;
/// A hop that raises the loss by about this fraction may still be kept.
const TEMPERATURE: f64 = 0.03;
/// The fraction of the hops that try a root of a map.
const ROOT_FRACTION: f64 = 0.15;

pub struct Chain<'a> {
    current: Collage<'a>,
    current_loss: f64,
    /// The best since the last restart, and its loss.
    pub best: Collage<'a>,
    pub best_loss: f64,
    /// How many maps a collage may have.
    counts: RangeInclusive<usize>,
    random: Xoshiro256PlusPlus,
    work: u32,
    /// The work that was done when the best was last improved much.
    improved_at: u32,
}

impl<'a> Chain<'a> {
    pub fn new(
        mut start: Collage<'a>,
        counts: RangeInclusive<usize>,
        random: Xoshiro256PlusPlus,
    ) -> Self {
        while start.len() > *counts.end() {
            let losses = (0..start.len()).map(|index| (index, start.loss_without(Some(index))));
            start.remove(losses.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index));
        }
        let loss = if counts.contains(&start.len()) { start.loss() } else { f64::MAX };
        Self {
            best: start.clone(),
            best_loss: loss,
            current: start,
            current_loss: loss,
            counts,
            random,
            work: 0,
            improved_at: 0,
        }
    }

    /// How much work has brought no gain, for each of its maps.
    pub fn stagnation(&self) -> u32 {
        (self.work - self.improved_at) / (self.best.len() as u32 + 2)
    }

    /// Hops until it has done this much more work.
    pub fn run(&mut self, work: u32, known: &[Affine], cancel: &Cancel) -> Result<(), Cancelled> {
        let end = self.work + work;
        while self.work < end {
            cancel.check()?;
            let next = self.hop(known);
            let loss = next.loss();
            let slack = -TEMPERATURE * loss * self.random.random::<f64>().ln() * 4.0
                / (next.len() + 4) as f64;
            if loss < self.best_loss {
                self.improved_at =
                    if loss < 0.97 * self.best_loss { self.work } else { self.improved_at };
                self.best = next.clone();
                self.best_loss = loss;
            }
            if loss - slack < self.current_loss {
                self.current = next;
                self.current_loss = loss;
            }
        }
        Ok(())
    }

    fn hop(&mut self, known: &[Affine]) -> Collage<'a> {
        let mut collage = self.current.clone();
        if self.random.random_bool(ROOT_FRACTION) && self.take_root(&mut collage) {
            self.settle(&mut collage);
            return collage;
        }
        let removed = self.ruin(&mut collage);
        let kept = collage.len();
        let mut failures = 0;
        while collage.len() < *self.counts.end() {
            let is_needed = collage.len() < *self.counts.start();
            if !is_needed
                && (failures > removed.len().min(1) || collage.len() > kept + removed.len() + 1)
            {
                break;
            }
            self.work += RACE_WORK;
            let before = collage.loss();
            let found = proposal::best_map(&collage, known, &removed, &mut self.random);
            // With nothing left to cover, a copy of a copy changes nothing.
            let Some(map) =
                found.or_else(|| collage.maps().last().map(|map| map.after(&collage.maps()[0])))
            else {
                break;
            };
            collage.push(&map);
            if !is_needed && collage.loss() > before {
                collage.remove(collage.len() - 1);
                failures += 1;
            } else if collage.len() >= kept + removed.len() {
                failures += 1;
            }
        }
        self.settle(&mut collage);
        collage
    }

    /// Replaces a map by a root of it. A map's powers fit the ink as well as it does, but need other maps to help them.
    fn take_root(&mut self, collage: &mut Collage<'a>) -> bool {
        let maps = collage.maps();
        if maps.len() < *self.counts.start() {
            return false;
        }
        let [a, b] = [(); 2].map(|()| self.random.random_range(0..maps.len()));
        let index = if maps[a].determinant() > maps[b].determinant() { a } else { b };
        let Some(root) = proposal::root(&maps[index], self.random.random_range(2..=3)) else {
            return false;
        };
        collage.remove(index);
        collage.push(&root);
        true
    }

    /// Takes out a map and perhaps its nearest neighbours, or none.
    fn ruin(&mut self, collage: &mut Collage<'a>) -> Vec<Affine> {
        let least = usize::from(collage.len() == *self.counts.end());
        let count = [0, 1, 1, 1, 1, 2, 2, 3][self.random.random_range(least..8)].min(collage.len());
        let mean = collage.target.moments.mean;
        let mut removed: Vec<Affine> = Vec::new();
        for _ in 0..count {
            let maps = collage.maps();
            let [a, b] = [(); 2].map(|()| self.random.random_range(0..maps.len()));
            let apart = |index: usize| {
                removed.first().map(|first| (first.apply(mean) - maps[index].apply(mean)).norm())
            };
            removed.push(collage.remove(if apart(b) < apart(a) { b } else { a }));
        }
        removed
    }

    /// Lets the maps make room for each other, and drops those that are not worth their cost.
    fn settle(&mut self, collage: &mut Collage<'a>) {
        let count = collage.len();
        for looseness in [2.0, 1.0] {
            for turn in 0..count.min(8) {
                let index = if count <= 8 || turn < 2 {
                    count - 1 - turn
                } else {
                    self.random.random_range(0..count)
                };
                collage.refine(index, looseness);
            }
        }
        self.work += 1 + 2 * count.min(8) as u32 + (count * count) as u32 / 128;
        let mut loss = collage.loss();
        for index in (0..count).rev() {
            let without = collage.loss_without(Some(index));
            if collage.len() > *self.counts.start() && without < loss {
                collage.remove(index);
                loss = without;
            }
        }
    }
}
