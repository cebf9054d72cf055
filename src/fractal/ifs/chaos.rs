//! The chaos game: hop by a map picked at random, again and again, and count where one lands.
//!
//! Hops come in fixed batches, each with a random stream of its own, so more points only ever add
//! to fewer, on any number of threads. The first batch is one walker, whose hops can be watched.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x2};
use rand::Rng;
use rayon::prelude::*;

use super::{Affine, System};
use crate::fractal::random;
use crate::picture::{Grid, Point, Window};

const OPENING: u64 = 1 << 13;
const BATCH: u64 = 1 << 17;
/// Each hop waits for the one before it, so this many walkers take turns.
const WALKERS: usize = 8;
/// Threads count in grids of their own, which may hold this many pixels together.
const SPARE_PIXELS: usize = 1 << 24;

/// What has landed on one pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hits {
    pub count: u32,
    /// Bit i is set if a map whose index is i modulo 32 has led here.
    pub maps: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hop {
    pub from: Point,
    pub map: usize,
    pub to: Point,
}

#[derive(Debug)]
pub struct Game<'a> {
    system: &'a System,
    seed: u64,
    /// Sixteen random bits pick a map by looking here.
    lots: Vec<u8>,
}

impl<'a> Game<'a> {
    pub fn new(system: &'a System, seed: u64) -> Self {
        let mut lots = vec![0; 1 << 16];
        let (mut drawn, mut sum) = (0, 0.0);
        for (index, &chance) in system.chances().iter().enumerate() {
            sum += chance;
            // However small its weight, a map that has one keeps a lot.
            let kept = system.chances()[index + 1..].iter().filter(|&&later| later > 0.0).count();
            let least = drawn + usize::from(chance > 0.0);
            let end =
                ((sum * lots.len() as f64).round() as usize).max(least).min(lots.len() - kept);
            lots[drawn..end].fill(index as u8);
            drawn = end;
        }
        Self { system, seed, lots }
    }

    /// The hops of the first batch. They start from a fixed point, so all land on the attractor.
    pub fn opening(&self) -> impl Iterator<Item = Hop> {
        let mut stream = random::stream(self.seed, &[0]);
        let mut point = self.home();
        (0..OPENING).map(move |_| {
            let map = usize::from(self.lots[usize::from(stream.next_u64() as u16)]);
            let (from, to) = (point, self.system.maps()[map].apply(point));
            point = to;
            Hop { from, map, to }
        })
    }

    /// Adds the hops numbered `hops` to `hits`.
    pub fn play(&self, hops: Range<u64>, window: Window, hits: &mut Grid<Hits>) {
        let mut board = Board::new(hits, window);
        for hop in self
            .opening()
            .take(hops.end.min(OPENING) as usize)
            .skip(hops.start.min(OPENING) as usize)
        {
            board.land(hop.to, hop.map);
        }

        let later = hops.start.saturating_sub(OPENING)..hops.end.saturating_sub(OPENING);
        let batches = later.start / BATCH..later.end.div_ceil(BATCH);
        let (width, height) = (hits.width(), hits.height());
        // Another thread pays only if its hops outnumber the pixels that must be added up after it.
        let helpers = ((later.end - later.start) / BATCH.max(4 * (width * height) as u64)) as usize;
        let helpers = helpers
            .min(rayon::current_num_threads() - 1)
            .min(SPARE_PIXELS / (width * height).max(1));
        let mut spares: Vec<_> =
            (0..helpers).map(|_| Grid::filled(width, height, Hits::default())).collect();
        let grids: Vec<&mut Grid<Hits>> = spares.iter_mut().chain([&mut *hits]).collect();
        grids.into_par_iter().enumerate().for_each(|(thread, grid)| {
            for batch in batches.clone().skip(thread).step_by(helpers + 1) {
                let within = |hop: u64| hop.saturating_sub(batch * BATCH).min(BATCH) as usize;
                let (counted, board) =
                    (within(later.start)..within(later.end), Board::new(grid, window));
                dispatch!(Level::new(), simd => self.play_batch(simd, batch, counted, board));
            }
        });
        for spare in &spares {
            for (total, part) in hits.cells_mut().iter_mut().zip(spare.cells()) {
                *total = Hits { count: total.count + part.count, maps: total.maps | part.maps };
            }
        }
    }

    /// A point is one vector of two numbers. Nothing is fused, so all processors give the same hits.
    #[expect(clippy::inline_always, reason = "it must be compiled within the dispatch")]
    #[inline(always)]
    fn play_batch<S: Simd>(
        &self,
        simd: S,
        batch: u64,
        counted: Range<usize>,
        mut board: Board<'_>,
    ) {
        let pair = |point: Point| f64x2::simd_from(simd, [point.x, point.y]);
        // With an entry for every byte and a lot for every sixteen bits, no index needs a check.
        let mut maps = [[pair(Point::zeros()); 4]; 256];
        for (entry, Affine { linear, offset }) in maps.iter_mut().zip(self.system.maps()) {
            entry[..3].copy_from_slice(
                &[linear.column(0).into(), linear.column(1).into(), *offset].map(pair),
            );
        }
        let lots = &self.lots[..1 << 16];
        let (scale, shift) = (pair(board.scale), pair(board.shift));
        let mut stream = random::stream(self.seed, &[batch + 1]);
        let mut walkers = [pair(self.home()); WALKERS];
        // The walkers warm up with hops that are numbered below the first that counts.
        let warm_up = self.rounds_to_forget() * WALKERS;
        let (skipped, count) = (warm_up + counted.start, counted.len());
        for first in (0..skipped + count).step_by(WALKERS) {
            let mut picks = [0; WALKERS];
            for picks in picks.chunks_exact_mut(4) {
                let bits = stream.next_u64();
                for (at, pick) in picks.iter_mut().enumerate() {
                    *pick = usize::from(lots[usize::from((bits >> (16 * at)) as u16)]);
                }
            }
            for (walker, &pick) in walkers.iter_mut().zip(&picks) {
                let [across, up, offset, _] = maps[pick];
                *walker = across * walker.zip_low(*walker) + up * walker.zip_high(*walker) + offset;
            }
            let landing = skipped.saturating_sub(first)..skipped + count - first;
            if landing.start == 0 && landing.end >= WALKERS {
                for at in 0..WALKERS {
                    board.count(
                        (walkers[at] * scale + shift + Board::ROUNDER).to_array(),
                        picks[at],
                    );
                }
            } else {
                for at in landing.start..landing.end.min(WALKERS) {
                    board.land(walkers[at].to_array().into(), picks[at]);
                }
            }
        }
    }

    fn home(&self) -> Point {
        self.system.anchors().next().unwrap_or_default()
    }

    /// Enough hops for the walkers to forget that they all started in one place.
    fn rounds_to_forget(&self) -> usize {
        (1e-6f64.ln() / self.system.mean_contraction().ln()).clamp(32.0, 4096.0) as usize
    }
}

/// A grid of hits, laid over the plane.
struct Board<'a> {
    cells: &'a mut [Hits],
    width: u64,
    height: u64,
    scale: Point,
    shift: Point,
}

impl<'a> Board<'a> {
    /// Adding this rounds a number to a whole one, and leaves that in its lowest bits. One
    /// comparison then also rejects what is negative, huge or not a number, where a cast needs four.
    const ROUNDER: f64 = (3u64 << 51) as f64;

    fn new(hits: &'a mut Grid<Hits>, window: Window) -> Self {
        let (width, height, to_pixels) =
            (hits.width() as u64, hits.height() as u64, Affine::to_pixels(window));
        // The half turns rounding into flooring.
        let (scale, shift) = (to_pixels.linear.diagonal(), to_pixels.offset.add_scalar(-0.5));
        Self { cells: hits.cells_mut(), width, height, scale, shift }
    }

    #[inline]
    fn land(&mut self, point: Point, map: usize) {
        let position = point.component_mul(&self.scale) + self.shift;
        self.count(position.add_scalar(Self::ROUNDER).into(), map);
    }

    #[inline]
    fn count(&mut self, rounded: [f64; 2], map: usize) {
        let [x, y] = rounded.map(|along| along.to_bits().wrapping_sub(Self::ROUNDER.to_bits()));
        if x < self.width && y < self.height {
            let pixel = &mut self.cells[(y * self.width + x) as usize];
            *pixel = Hits { count: pixel.count + 1, maps: pixel.maps | 1 << (map % 32) };
        }
    }
}
