//! The chaos game: hop by a map picked at random, again and again, and count where one lands.
//!
//! Hops come in fixed batches, each with a random stream of its own, so more points only ever add
//! to fewer, on any number of threads. The first batch is one walker, whose hops can be watched.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x2};
use rand::Rng;
use rayon::prelude::*;

use super::descent::{Piece, SystemView};
use super::{Affine, System};
use crate::base::{Cancel, Cancelled};
use crate::fractal::random;
use crate::picture::{Grid, Point, Vector, Window};

const LOTS: usize = 1 << 16;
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
pub struct Hop<const D: usize = 2> {
    pub from: Vector<D>,
    pub map: usize,
    pub to: Vector<D>,
}

#[derive(Debug)]
pub struct ChaosGame<'a, const D: usize = 2> {
    system: &'a System<D>,
    seed: u64,
    /// Sixteen random bits pick a map by looking here.
    lots: Vec<u8>,
}

/// For each number of sixteen bits, one of things that have these `chances`, by its `name`.
fn lots<T: Copy>(chances: &[f64], name: impl Fn(usize) -> T) -> Vec<T> {
    let (mut lots, mut sum) = (Vec::with_capacity(LOTS), 0.0);
    let mut later = chances.iter().filter(|&&chance| chance > 0.0).count();
    for (index, &chance) in chances.iter().enumerate().filter(|&(_, &chance)| chance > 0.0) {
        (sum, later) = (sum + chance, later - 1);
        // However small its weight, a thing that has one keeps a lot.
        let end = ((sum * LOTS as f64).round() as usize).clamp(lots.len() + 1, LOTS - later);
        lots.resize(end, name(index));
    }
    lots
}

impl<'a, const D: usize> ChaosGame<'a, D> {
    pub fn new(system: &'a System<D>, seed: u64) -> Self {
        Self { system, seed, lots: lots(system.chances(), |index| index as u8) }
    }

    /// The hops of one walker. They start from a fixed point, so all land on the attractor.
    pub fn walk(&self, walker: u64) -> impl Iterator<Item = Hop<D>> {
        let mut stream = random::stream(self.seed, &[walker]);
        let mut point = self.home();
        std::iter::repeat_with(move || {
            let map = usize::from(self.lots[usize::from(stream.next_u64() as u16)]);
            let (from, to) = (point, self.system.maps()[map].apply(point));
            point = to;
            Hop { from, map, to }
        })
    }

    /// The hops of the first batch.
    pub fn opening(&self) -> impl Iterator<Item = Hop<D>> {
        self.walk(0).take(OPENING as usize)
    }

    fn home(&self) -> Vector<D> {
        self.system.anchors().next().unwrap_or_else(Vector::zeros)
    }

    /// Enough hops for the walkers to forget that they all started in one place.
    pub(super) fn rounds_to_forget(&self) -> usize {
        (1e-6f64.ln() / self.system.mean_contraction().ln()).clamp(32.0, 4096.0) as usize
    }
}

impl<'a> ChaosGame<'a> {
    pub fn seen(
        self,
        system_view: SystemView<'_>,
        cancel: &Cancel,
    ) -> Result<GameView<'a>, Cancelled> {
        let is_whole = system_view.depth() < 1.0 || self.system.stretching_map().is_some();
        let transform = if is_whole {
            PointTransform::Window(system_view.view.window(system_view.frame))
        } else {
            let pieces = system_view.attractor(cancel)?;
            let weights: Vec<f64> = pieces.iter().map(|piece| piece.weight).collect();
            PointTransform::Pieces(pieces, lots(&weights, |index| index as u16))
        };
        Ok(GameView { game: self, transform })
    }
}

/// How a point gets into the picture.
enum PointTransform {
    Window(Window),
    /// Through one of the pieces that meet the view, picked by lot, so that none is wasted.
    Pieces(Vec<Piece>, Vec<u16>),
}

/// A game, and the view that it is watched in.
pub struct GameView<'a> {
    game: ChaosGame<'a>,
    transform: PointTransform,
}

impl GameView<'_> {
    /// Adds the hops numbered `hops` to `hits`.
    pub fn play(&self, hops: Range<u64>, hits: &mut Grid<Hits>) {
        self.play_alone(0, hops.start.min(OPENING) as usize..hops.end.min(OPENING) as usize, hits);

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
                let counted = within(later.start)..within(later.end);
                if let PointTransform::Window(window) = self.transform {
                    let board = Histogram::new(grid, Affine::to_pixels(window));
                    dispatch!(Level::new(), simd => self.game.play_batch(simd, batch, counted, board));
                } else {
                    let warm_up = self.game.rounds_to_forget();
                    self.play_alone(batch + 1, warm_up + counted.start..warm_up + counted.end, grid);
                }
            }
        });
        for spare in &spares {
            for (total, part) in hits.cells_mut().iter_mut().zip(spare.cells()) {
                *total = Hits { count: total.count + part.count, maps: total.maps | part.maps };
            }
        }
    }

    /// Some of the hops of one walker.
    fn play_alone(&self, walker: u64, counted: Range<usize>, hits: &mut Grid<Hits>) {
        let hops = self.game.walk(walker).take(if counted.is_empty() { 0 } else { counted.end });
        match &self.transform {
            PointTransform::Window(window) => {
                let mut board = Histogram::new(hits, Affine::to_pixels(*window));
                hops.skip(counted.start).for_each(|hop| board.land(hop.to, hop.map));
            }
            PointTransform::Pieces(pieces, _) if pieces.is_empty() => {}
            PointTransform::Pieces(pieces, lots) => {
                let mut board = Histogram::new(hits, Affine::new([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]));
                let mut stream = random::stream(self.game.seed, &[walker, 1]);
                let picks = std::iter::repeat_with(|| lots[usize::from(stream.next_u64() as u16)]);
                for (hop, pick) in hops.zip(picks).skip(counted.start) {
                    let piece = &pieces[usize::from(pick)];
                    board.land(piece.place.apply(hop.to), piece.owner.map().unwrap_or(hop.map));
                }
            }
        }
    }
}

impl ChaosGame<'_> {
    /// A point is one vector of two numbers. Nothing is fused, so all processors give the same hits.
    #[expect(clippy::inline_always, reason = "it must be compiled within the dispatch")]
    #[inline(always)]
    fn play_batch<S: Simd>(
        &self,
        simd: S,
        batch: u64,
        counted: Range<usize>,
        mut board: Histogram<'_>,
    ) {
        let pair = |point: Point| f64x2::simd_from(simd, [point.x, point.y]);
        // With an entry for every byte and a lot for every sixteen bits, no index needs a check.
        let mut maps = [[pair(Point::zeros()); 4]; 256];
        for (entry, Affine { linear, offset }) in maps.iter_mut().zip(self.system.maps()) {
            entry[..3].copy_from_slice(
                &[linear.column(0).into(), linear.column(1).into(), *offset].map(pair),
            );
        }
        let lots = &self.lots[..LOTS];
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
                        (walkers[at] * scale + shift + Histogram::ROUNDER).to_array(),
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
}

/// A grid of hits, laid over the plane.
struct Histogram<'a> {
    cells: &'a mut [Hits],
    width: u64,
    height: u64,
    scale: Point,
    shift: Point,
}

impl<'a> Histogram<'a> {
    /// Adding this rounds a number to a whole one, and leaves that in its lowest bits. One
    /// comparison then also rejects what is negative, huge or not a number, where a cast needs four.
    const ROUNDER: f64 = (3u64 << 51) as f64;

    fn new(hits: &'a mut Grid<Hits>, to_pixels: Affine) -> Self {
        let (width, height) = (hits.width() as u64, hits.height() as u64);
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
