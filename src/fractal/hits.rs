//! Counts the points of an orbit that fall in each pixel.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::picture::{Grid, Point, Window};

/// Each thread counts into a grid of its own, which is quickest, while those have at most this many
/// pixels in all. Otherwise they share one, in at most `MOST_BANDS` parts that each have a lock.
pub const OWN_PIXELS: usize = 1 << 22;
const MOST_BANDS: usize = 128;
/// A thread saves up this many points for a band before it takes the lock.
const QUEUE: usize = 512;

/// Adding this rounds a number to an integer, and leaves that in its lowest bits. Then one
/// comparison also rejects negative, huge and NaN values, where a cast needs four.
pub const ROUNDER: f64 = (3u64 << 51) as f64;

/// What a pixel keeps of the points that land on it.
pub trait HitCell: Copy + Default + Send {
    /// What a point brings with it, such as its class or its colour.
    type Mark: Copy;

    fn add(&mut self, mark: Self::Mark);

    /// Takes in the points that another thread has counted.
    fn merge(&mut self, other: Self);
}

/// The hits on one pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hits {
    pub count: u32,
    /// Bit i is set if a point of class i modulo 32 has landed here, such as one that map i has led to.
    pub classes: u32,
}

impl HitCell for Hits {
    type Mark = u8;

    #[inline]
    fn add(&mut self, class: u8) {
        self.merge(Self { count: 1, classes: 1 << (class % 32) });
    }

    #[inline]
    fn merge(&mut self, other: Self) {
        *self = Self { count: self.count + other.count, classes: self.classes | other.classes };
    }
}

/// Adds the points numbered `points` to `hits`, on several threads. `play` gets the number of a batch of
/// `length` points, which of those to count, and a histogram of pixels.
pub fn in_batches<C: HitCell>(
    points: Range<u64>,
    length: u64,
    hits: &mut Grid<C>,
    play: impl Fn(u64, Range<usize>, Histogram<'_, '_, C>) + Sync,
) {
    let next = AtomicU64::new(points.start / length);
    let end = points.end.div_ceil(length);
    let play_next = |histogram: Histogram<'_, '_, C>| {
        let batch = next.fetch_add(1, Ordering::Relaxed);
        let within = |point: u64| point.saturating_sub(batch * length).min(length) as usize;
        (batch < end).then(|| play(batch, within(points.start)..within(points.end), histogram))
    };
    let (width, height) = (hits.width(), hits.height());
    let threads = |each: u64| {
        (1 + ((points.end - points.start) / each) as usize).min(rayon::current_num_threads())
    };
    if width * height * rayon::current_num_threads() > OWN_PIXELS {
        let shift = (width * height).div_ceil(MOST_BANDS).next_power_of_two().ilog2();
        let bands: Vec<_> = hits.cells_mut().chunks_mut(1 << shift).map(Mutex::new).collect();
        (0..threads(length)).into_par_iter().with_max_len(1).for_each(|_| {
            let mut queues =
                BandQueues { bands: &bands, shift, queues: vec![Vec::new(); bands.len()] };
            while play_next(Histogram::of(Tally::Shared(&mut queues), width, height)).is_some() {}
            queues.finish();
        });
        return;
    }
    // An extra thread helps only if its points outnumber the pixels that must then be merged.
    let extra = threads(length.max(4 * (width * height) as u64)) - 1;
    let mut spares = vec![Grid::filled(width, height, C::default()); extra];
    let grids: Vec<&mut Grid<C>> = spares.iter_mut().chain([&mut *hits]).collect();
    grids
        .into_par_iter()
        .with_max_len(1)
        .for_each(|grid| while play_next(Histogram::of_pixels(grid)).is_some() {});
    for spare in &spares {
        for (total, part) in hits.cells_mut().iter_mut().zip(spare.cells()) {
            total.merge(*part);
        }
    }
}

/// One thread's points that have yet to go into the bands of a shared grid.
struct BandQueues<'a, C: HitCell> {
    bands: &'a [Mutex<&'a mut [C]>],
    /// A band has two to this power of pixels.
    shift: u32,
    /// For each band, the points with their pixels in it.
    queues: Vec<Vec<(u32, C::Mark)>>,
}

impl<C: HitCell> BandQueues<'_, C> {
    #[inline]
    fn push(&mut self, pixel: usize, mark: C::Mark) {
        let band = pixel >> self.shift;
        let queue = &mut self.queues[band];
        queue.push(((pixel - (band << self.shift)) as u32, mark));
        // No thread waits for another. Its queue grows instead.
        if queue.len().is_multiple_of(QUEUE)
            && let Ok(mut cells) = self.bands[band].try_lock()
        {
            Self::empty(queue, &mut cells);
        }
    }

    #[inline(never)]
    fn empty(queue: &mut Vec<(u32, C::Mark)>, cells: &mut [C]) {
        for &(pixel, mark) in &*queue {
            cells[pixel as usize].add(mark);
        }
        queue.clear();
    }

    fn finish(mut self) {
        for (queue, band) in
            self.queues.iter_mut().zip(self.bands).filter(|(queue, _)| !queue.is_empty())
        {
            Self::empty(queue, &mut band.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }
}

enum Tally<'a, 'b, C: HitCell> {
    Own(&'a mut [C]),
    Shared(&'a mut BandQueues<'b, C>),
}

/// A grid of hit counts, with its map from the plane.
pub struct Histogram<'a, 'b, C: HitCell = Hits> {
    tally: Tally<'a, 'b, C>,
    width: u64,
    height: u64,
    pub scale: Point,
    pub shift: Point,
}

impl<'a, 'b, C: HitCell> Histogram<'a, 'b, C> {
    /// For points that are given in pixel coordinates.
    pub fn of_pixels(hits: &'a mut Grid<C>) -> Self {
        let (width, height) = (hits.width(), hits.height());
        Self::of(Tally::Own(hits.cells_mut()), width, height)
    }

    fn of(tally: Tally<'a, 'b, C>, width: usize, height: usize) -> Self {
        let (width, height) = (width as u64, height as u64);
        // Subtracting a half turns rounding into flooring.
        Self { tally, width, height, scale: Point::repeat(1.0), shift: Point::repeat(-0.5) }
    }

    /// The same pixels, for points of the plane.
    pub fn through(self, window: Window) -> Self {
        Self {
            scale: window.step.map(f64::recip),
            shift: window.to_pixels(Point::zeros()) + self.shift,
            ..self
        }
    }

    #[inline]
    pub fn add_point(&mut self, point: Point, mark: C::Mark) {
        let position = point.component_mul(&self.scale) + self.shift;
        self.count::<1>(|_| (position.add_scalar(ROUNDER).into(), mark));
    }

    /// Counts `N` points, whose pixel coordinates have had `ROUNDER` added.
    #[expect(clippy::inline_always, reason = "the loops must unroll within the caller's dispatch")]
    #[inline(always)]
    pub fn count<const N: usize>(&mut self, rounded: impl Fn(usize) -> ([f64; 2], C::Mark)) {
        let (width, height) = (self.width, self.height);
        let pixel = |point: [f64; 2]| {
            let [x, y] = point.map(|along| along.to_bits().wrapping_sub(ROUNDER.to_bits()));
            (x < width && y < height).then(|| (y * width + x) as usize)
        };
        match &mut self.tally {
            Tally::Own(cells) => {
                let cells = &mut **cells;
                for at in 0..N {
                    let (point, mark) = rounded(at);
                    if let Some(pixel) = pixel(point) {
                        cells[pixel].add(mark);
                    }
                }
            }
            Tally::Shared(queues) => {
                for at in 0..N {
                    let (point, mark) = rounded(at);
                    if let Some(pixel) = pixel(point) {
                        queues.push(pixel, mark);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sums of red, green and blue.
    impl HitCell for [u32; 3] {
        type Mark = Self;

        fn add(&mut self, color: Self) {
            self.merge(color);
        }

        fn merge(&mut self, other: Self) {
            *self = std::array::from_fn(|channel| self[channel] + other[channel]);
        }
    }

    #[test]
    fn a_cell_can_sum_colours_across_batches_and_threads_in_a_small_grid_and_a_large_one() {
        for width in [2, OWN_PIXELS + 1] {
            let mut sums = Grid::filled(width, 1, [0; 3]);
            in_batches(0..10_000, 64, &mut sums, |batch, counted, mut histogram| {
                for number in counted.map(|index| 64 * batch as u32 + index as u32) {
                    let x = (number % 2) as usize * (width - 1);
                    histogram.add_point(Point::new(x as f64 + 0.5, 0.5), [1, number, 0]);
                }
            });
            let ends = [0, width - 1].map(|x| sums[(x, 0)]);
            assert_eq!(ends, [[5000, 4999 * 5000, 0], [5000, 5000 * 5000, 0]]);
        }
    }
}
