//! The chaos game: repeatedly apply a randomly chosen map to a point, and count the hits per pixel.
//!
//! Hops come in fixed batches, each with its own random stream, so a longer run extends a shorter
//! one, on any number of threads. The first batch has a single walker, so its hops can be animated.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x2};
use rand::Rng;

use super::descent::{Piece, SystemView};
use super::owner::Owner;
use super::walker::{FIRST_BATCH, LOOKUP_SIZE, lookup, walk};
use super::{Affine, Hop, System};
use crate::base::{Cancel, Cancelled};
use crate::fractal::hits::{Histogram, Hits, ROUNDER, in_batches};
use crate::fractal::random;
use crate::picture::{Grid, Orientation, Point, Vector, Window};

const BATCH: u64 = 1 << 17;
/// Each hop depends on the one before, so this many walkers are interleaved to hide the latency.
const WALKERS: usize = 8;

/// The chaos game for one system and one seed.
#[derive(Debug)]
pub struct ChaosGame<'a, const D: usize = 2> {
    system: &'a System<D>,
    seed: u64,
    /// A lookup table from 16 random bits to the index of a map.
    lookup: Vec<u8>,
}

impl<'a, const D: usize> ChaosGame<'a, D> {
    pub fn new(system: &'a System<D>, seed: u64) -> Self {
        Self { system, seed, lookup: lookup(system.chances(), |index| index as u8) }
    }

    /// The hops of one walker. They start from a fixed point, so all land on the attractor.
    pub fn walk(&self, walker: u64) -> impl Iterator<Item = Hop<D>> {
        walk(self.system.maps(), &self.lookup, self.start_point(), self.seed, walker)
    }

    /// The hops of the first batch.
    pub fn opening(&self) -> impl Iterator<Item = Hop<D>> {
        self.walk(0).take(FIRST_BATCH as usize)
    }

    fn start_point(&self) -> Vector<D> {
        self.system.fixed_points().next().unwrap_or_else(Vector::zeros)
    }

    /// The burn-in: enough hops for walkers that start at one point to become independent of it.
    pub fn burn_in(&self) -> usize {
        (1e-6f64.ln() / self.system.mean_contraction().ln()).clamp(32.0, 4096.0) as usize
    }
}

impl<'a> ChaosGame<'a> {
    /// Prepares the game for a view. When zoomed in, it finds the pieces that are visible.
    pub fn seen(
        self,
        system_view: SystemView<'_>,
        cancel: &Cancel,
    ) -> Result<GameView<'a>, Cancelled> {
        let is_whole = system_view.depth() < 1.0 || self.system.expanding_map().is_some();
        let SystemView { view, frame, .. } = system_view;
        let transform = if is_whole && view.orientation == Orientation::default() {
            PointTransform::Window(view.window(frame))
        } else if is_whole {
            let whole = Piece {
                place: Affine::to_pixels(view, frame),
                steps: 0,
                owner: Owner::NONE,
                weight: 1.0,
            };
            PointTransform::Pieces(vec![whole], vec![0; LOOKUP_SIZE])
        } else {
            let pieces = system_view.attractor(cancel)?;
            let weights: Vec<f64> = pieces.iter().map(|piece| piece.weight).collect();
            PointTransform::Pieces(pieces, lookup(&weights, |index| index as u16))
        };
        Ok(GameView { game: self, transform })
    }
}

/// How a point of the game is mapped to pixel coordinates.
enum PointTransform {
    Window(Window),
    /// Through a visible piece, chosen at random by weight, so that no point is wasted.
    Pieces(Vec<Piece>, Vec<u16>),
}

/// A chaos game, prepared for drawing into one view.
pub struct GameView<'a> {
    game: ChaosGame<'a>,
    transform: PointTransform,
}

impl GameView<'_> {
    /// Adds the hops numbered `hops` to `hits`.
    pub fn play(&self, hops: Range<u64>, hits: &mut Grid<Hits>) {
        self.play_scalar(
            0,
            hops.start.min(FIRST_BATCH) as usize..hops.end.min(FIRST_BATCH) as usize,
            Histogram::of_pixels(hits),
        );

        let later = hops.start.saturating_sub(FIRST_BATCH)..hops.end.saturating_sub(FIRST_BATCH);
        in_batches(later, BATCH, hits, |batch, counted, histogram| {
            if let PointTransform::Window(window) = self.transform {
                let histogram = histogram.through(window);
                dispatch!(Level::new(), simd => self.game.play_batch(simd, batch, counted, histogram));
            } else {
                let warm_up = self.game.burn_in();
                self.play_scalar(
                    batch + 1,
                    warm_up + counted.start..warm_up + counted.end,
                    histogram,
                );
            }
        });
    }

    /// Plays the hops numbered `counted` of one walker, without SIMD.
    fn play_scalar(&self, walker: u64, counted: Range<usize>, mut histogram: Histogram<'_, '_>) {
        let hops = self.game.walk(walker).take(if counted.is_empty() { 0 } else { counted.end });
        match &self.transform {
            PointTransform::Window(window) => {
                let mut histogram = histogram.through(*window);
                hops.skip(counted.start).for_each(|hop| histogram.add_point(hop.to, hop.map as u8));
            }
            PointTransform::Pieces(pieces, _) if pieces.is_empty() => {}
            PointTransform::Pieces(pieces, lookup) => {
                let mut stream = random::stream(self.game.seed, &[walker, 1]);
                let picks =
                    std::iter::repeat_with(|| lookup[usize::from(stream.next_u64() as u16)]);
                for (hop, pick) in hops.zip(picks).skip(counted.start) {
                    let piece = &pieces[usize::from(pick)];
                    histogram.add_point(
                        piece.place.apply(hop.to),
                        piece.owner.map().unwrap_or(hop.map) as u8,
                    );
                }
            }
        }
    }
}

impl ChaosGame<'_> {
    /// Plays one batch, with each point in a two-lane vector. It avoids fused multiply-add, so that
    /// all processors give the same hits.
    #[expect(clippy::inline_always, reason = "it must be compiled within the dispatch")]
    #[inline(always)]
    fn play_batch<S: Simd>(
        &self,
        simd: S,
        batch: u64,
        counted: Range<usize>,
        mut histogram: Histogram<'_, '_>,
    ) {
        let pair = |point: Point| f64x2::simd_from(simd, [point.x, point.y]);
        // The tables cover every `u8` and every `u16`, so indexing needs no bounds checks.
        let mut maps = [[pair(Point::zeros()); 4]; 256];
        for (entry, Affine { linear, offset }) in maps.iter_mut().zip(self.system.maps()) {
            entry[..3].copy_from_slice(
                &[linear.column(0).into(), linear.column(1).into(), *offset].map(pair),
            );
        }
        let lookup = &self.lookup[..LOOKUP_SIZE];
        let scale = pair(histogram.scale);
        let shift = pair(histogram.shift);
        let mut stream = random::stream(self.seed, &[batch + 1]);
        let mut walkers = [pair(self.start_point()); WALKERS];
        // The burn-in hops are numbered below the first hop that is counted.
        let warm_up = self.burn_in() * WALKERS;
        let skipped = warm_up + counted.start;
        let count = counted.len();
        for first in (0..skipped + count).step_by(WALKERS) {
            let mut picks = [0; WALKERS];
            for picks in picks.chunks_exact_mut(4) {
                let bits = stream.next_u64();
                for (at, pick) in picks.iter_mut().enumerate() {
                    *pick = usize::from(lookup[usize::from((bits >> (16 * at)) as u16)]);
                }
            }
            for (walker, &pick) in walkers.iter_mut().zip(&picks) {
                let [across, up, offset, _] = maps[pick];
                *walker = across * walker.zip_low(*walker) + up * walker.zip_high(*walker) + offset;
            }
            let counted_walkers = skipped.saturating_sub(first)..skipped + count - first;
            if counted_walkers.start == 0 && counted_walkers.end >= WALKERS {
                histogram.count::<WALKERS>(|at| {
                    ((walkers[at] * scale + shift + ROUNDER).to_array(), picks[at] as u8)
                });
            } else {
                for at in counted_walkers.start..counted_walkers.end.min(WALKERS) {
                    histogram.add_point(walkers[at].to_array().into(), picks[at] as u8);
                }
            }
        }
    }
}
