//! Counts the points of an orbit that fall in each pixel.

use std::ops::Range;

use rayon::prelude::*;

use crate::picture::{Grid, Point, Window};

/// Each extra thread counts into its own grid. Those grids may have this many pixels in all.
const SPARE_PIXELS: usize = 1 << 24;

/// Adding this rounds a number to an integer, and leaves that in its lowest bits. Then one
/// comparison also rejects negative, huge and NaN values, where a cast needs four.
pub const ROUNDER: f64 = (3u64 << 51) as f64;

/// What a pixel keeps of the points that land on it.
pub trait HitCell: Copy + Default + Send {
    /// What a point brings with it, such as its class or its colour.
    type Mark;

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
    type Mark = usize;

    #[inline]
    fn add(&mut self, class: usize) {
        self.merge(Self { count: 1, classes: 1 << (class % 32) });
    }

    #[inline]
    fn merge(&mut self, other: Self) {
        *self = Self { count: self.count + other.count, classes: self.classes | other.classes };
    }
}

/// Adds the points numbered `points` to `hits`, on several threads. `play` gets the number of a batch of
/// `length` points, and which of those to count.
pub fn in_batches<C: HitCell>(
    points: Range<u64>,
    length: u64,
    hits: &mut Grid<C>,
    play: impl Fn(u64, Range<usize>, &mut Grid<C>) + Sync,
) {
    let batches = points.start / length..points.end.div_ceil(length);
    let width = hits.width();
    let height = hits.height();
    // An extra thread helps only if its points outnumber the pixels that must then be merged.
    let extra_threads =
        ((points.end - points.start) / length.max(4 * (width * height) as u64)) as usize;
    let extra_threads = extra_threads
        .min(rayon::current_num_threads() - 1)
        .min(SPARE_PIXELS / (width * height).max(1));
    let mut spares: Vec<_> =
        (0..extra_threads).map(|_| Grid::filled(width, height, C::default())).collect();
    let grids: Vec<&mut Grid<C>> = spares.iter_mut().chain([&mut *hits]).collect();
    grids.into_par_iter().enumerate().for_each(|(thread, grid)| {
        for batch in batches.clone().skip(thread).step_by(extra_threads + 1) {
            let within = |point: u64| point.saturating_sub(batch * length).min(length) as usize;
            play(batch, within(points.start)..within(points.end), grid);
        }
    });
    for spare in &spares {
        for (total, part) in hits.cells_mut().iter_mut().zip(spare.cells()) {
            total.merge(*part);
        }
    }
}

/// A grid of hit counts, with its map from the plane.
pub struct Histogram<'a, C = Hits> {
    cells: &'a mut [C],
    width: u64,
    height: u64,
    pub scale: Point,
    pub shift: Point,
}

impl<'a, C: HitCell> Histogram<'a, C> {
    pub fn new(hits: &'a mut Grid<C>, window: Window) -> Self {
        let plain = Self::of_pixels(hits);
        Self {
            scale: window.step.map(f64::recip),
            shift: window.to_pixels(Point::zeros()) + plain.shift,
            ..plain
        }
    }

    /// For points that are given in pixel coordinates.
    pub fn of_pixels(hits: &'a mut Grid<C>) -> Self {
        let (width, height) = (hits.width() as u64, hits.height() as u64);
        // Subtracting a half turns rounding into flooring.
        Self {
            cells: hits.cells_mut(),
            width,
            height,
            scale: Point::repeat(1.0),
            shift: Point::repeat(-0.5),
        }
    }

    #[inline]
    pub fn add_point(&mut self, point: Point, mark: C::Mark) {
        let position = point.component_mul(&self.scale) + self.shift;
        self.count(position.add_scalar(ROUNDER).into(), mark);
    }

    #[inline]
    pub fn count(&mut self, rounded: [f64; 2], mark: C::Mark) {
        let [x, y] = rounded.map(|along| along.to_bits().wrapping_sub(ROUNDER.to_bits()));
        if x < self.width && y < self.height {
            self.cells[(y * self.width + x) as usize].add(mark);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sums of red, green and blue.
    impl HitCell for [u64; 3] {
        type Mark = Self;

        fn add(&mut self, color: Self) {
            self.merge(color);
        }

        fn merge(&mut self, other: Self) {
            *self = std::array::from_fn(|channel| self[channel] + other[channel]);
        }
    }

    #[test]
    fn a_cell_can_sum_colours_across_batches_and_threads() {
        let mut sums = Grid::filled(2, 1, [0; 3]);
        in_batches(0..1000, 64, &mut sums, |batch, counted, grid| {
            let mut histogram = Histogram::of_pixels(grid);
            for number in counted.map(|index| 64 * batch + index as u64) {
                histogram.add_point(Point::new((number % 2) as f64 + 0.5, 0.5), [1, number, 0]);
            }
        });
        assert_eq!(sums.cells(), [[500, 499 * 500, 0], [500, 500 * 500, 0]]);
    }
}
