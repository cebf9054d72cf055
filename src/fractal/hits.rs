//! Counts the points of an orbit that fall in each pixel.

use std::ops::Range;

use rayon::prelude::*;

use crate::picture::{Grid, Point, Window};

/// Each extra thread counts into its own grid. Those grids may have this many pixels in all.
const SPARE_PIXELS: usize = 1 << 24;

/// The hits on one pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hits {
    pub count: u32,
    /// Bit i is set if a point of class i modulo 32 has landed here, such as one that map i has led to.
    pub classes: u32,
}

/// Adds the points numbered `points` to `hits`, on several threads. `play` gets the number of a batch of
/// `length` points, and which of those to count.
pub fn in_batches(
    points: Range<u64>,
    length: u64,
    hits: &mut Grid<Hits>,
    play: impl Fn(u64, Range<usize>, &mut Grid<Hits>) + Sync,
) {
    let (batches, width, height) =
        (points.start / length..points.end.div_ceil(length), hits.width(), hits.height());
    // An extra thread helps only if its points outnumber the pixels that must then be merged.
    let extra_threads =
        ((points.end - points.start) / length.max(4 * (width * height) as u64)) as usize;
    let extra_threads = extra_threads
        .min(rayon::current_num_threads() - 1)
        .min(SPARE_PIXELS / (width * height).max(1));
    let mut spares: Vec<_> =
        (0..extra_threads).map(|_| Grid::filled(width, height, Hits::default())).collect();
    let grids: Vec<&mut Grid<Hits>> = spares.iter_mut().chain([&mut *hits]).collect();
    grids.into_par_iter().enumerate().for_each(|(thread, grid)| {
        for batch in batches.clone().skip(thread).step_by(extra_threads + 1) {
            let within = |point: u64| point.saturating_sub(batch * length).min(length) as usize;
            play(batch, within(points.start)..within(points.end), grid);
        }
    });
    for spare in &spares {
        for (total, part) in hits.cells_mut().iter_mut().zip(spare.cells()) {
            *total =
                Hits { count: total.count + part.count, classes: total.classes | part.classes };
        }
    }
}

/// A grid of hit counts, with its map from the plane.
pub struct Histogram<'a> {
    cells: &'a mut [Hits],
    width: u64,
    height: u64,
    pub scale: Point,
    pub shift: Point,
}

impl<'a> Histogram<'a> {
    /// Adding this rounds a number to an integer, and leaves that in its lowest bits. Then one
    /// comparison also rejects negative, huge and NaN values, where a cast needs four.
    pub const ROUNDER: f64 = (3u64 << 51) as f64;

    pub fn new(hits: &'a mut Grid<Hits>, window: Window) -> Self {
        let plain = Self::of_pixels(hits);
        Self {
            scale: window.step.map(f64::recip),
            shift: window.to_pixels(Point::zeros()) + plain.shift,
            ..plain
        }
    }

    /// For points that are given in pixel coordinates.
    pub fn of_pixels(hits: &'a mut Grid<Hits>) -> Self {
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
    pub fn add_point(&mut self, point: Point, class: usize) {
        let position = point.component_mul(&self.scale) + self.shift;
        self.count(position.add_scalar(Self::ROUNDER).into(), class);
    }

    #[inline]
    pub fn count(&mut self, rounded: [f64; 2], class: usize) {
        let [x, y] = rounded.map(|along| along.to_bits().wrapping_sub(Self::ROUNDER.to_bits()));
        if x < self.width && y < self.height {
            let pixel = &mut self.cells[(y * self.width + x) as usize];
            *pixel = Hits { count: pixel.count + 1, classes: pixel.classes | 1 << (class % 32) };
        }
    }
}
