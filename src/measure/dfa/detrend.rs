//! Takes the least-squares polynomial out of windows of a series.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::base::statistics::mean;

/// The running sum of the values less their mean.
pub fn profile(values: &[f64]) -> Vec<f64> {
    let level = mean(values);
    let sums = values.iter().scan(0.0, |sum, value| {
        *sum += value - level;
        Some(*sum)
    });
    sums.collect()
}

/// Four partial sums let the compiler use vectors, which one sum in order would forbid.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a, a_rest) = a.as_chunks::<4>();
    let (b, b_rest) = b.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = [0, 1, 2, 3].map(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// An orthonormal basis of the polynomials up to some degree, over one window.
pub struct Detrender(Vec<Vec<f64>>);

impl Detrender {
    /// `size` must exceed `order`.
    pub fn new(size: usize, order: usize) -> Self {
        let mut basis = Self(Vec::new());
        let per_sample = 2.0 / (size - 1) as f64;
        for _ in 0..=order {
            let raised = |(at, value): (u32, &f64)| (f64::from(at) * per_sample - 1.0) * value;
            let mut power = basis
                .0
                .last()
                .map_or_else(|| vec![1.0; size], |lower| (0..).zip(lower).map(raised).collect());
            basis.detrend(&mut power);
            let scale = dot(&power, &power).sqrt().recip();
            for value in &mut power {
                *value *= scale;
            }
            basis.0.push(power);
        }
        basis
    }

    /// Leaves the residuals in `window`.
    pub fn detrend(&self, window: &mut [f64]) {
        for polynomial in &self.0 {
            let fraction = dot(window, polynomial);
            window.iter_mut().zip(polynomial).for_each(|(value, term)| *value -= fraction * term);
        }
    }

    /// The residual variance of each window. They start at the first sample and do not overlap.
    pub fn variances(&self, profile: &[f64]) -> Vec<f64> {
        if let [_, line] = &self.0[..] {
            return dispatch!(Level::new(), simd => about_lines(simd, profile, line));
        }
        let mut residuals = self.0[0].clone();
        let windows = profile.chunks_exact(residuals.len());
        let variance = |window: &[f64]| {
            residuals.copy_from_slice(window);
            self.detrend(&mut residuals);
            dot(&residuals, &residuals) / window.len() as f64
        };
        windows.map(variance).collect()
    }
}

/// The variance of each window about its straight line, in one pass. `line` is the basis vector of
/// degree 1. The chord of the window is taken out first, so that the sums do not cancel.
#[expect(clippy::inline_always, reason = "the loop must be compiled within the dispatch")]
#[inline(always)]
fn about_lines<S: Simd>(simd: S, profile: &[f64], line: &[f64]) -> Vec<f64> {
    let size = line.len();
    let width = S::f64s::LEN;
    let zero = S::f64s::splat(simd, 0.0);
    let per_sample = 1.0 / size as f64;
    let per_rise = 1.0 / (line[size - 1] - line[0]);
    let mut variances = Vec::with_capacity(profile.len() / size);
    for window in profile.chunks_exact(size) {
        let (first, last) = (window[0], window[size - 1]);
        let level = 0.5 * (first + last);
        let slope = (last - first) * per_rise;
        let mut sums = [zero; 3];
        for (values, terms) in window.chunks_exact(width).zip(line.chunks_exact(width)) {
            let terms = S::f64s::from_slice(simd, terms);
            let rest = S::f64s::from_slice(simd, values) - level - terms * slope;
            sums = [sums[0] + rest, sums[1] + rest * terms, sums[2] + rest * rest];
        }
        let mut sum = sums[0].reduce_sum();
        let mut along = sums[1].reduce_sum();
        let mut squares = sums[2].reduce_sum();
        for at in size - size % width..size {
            let rest = window[at] - level - line[at] * slope;
            sum += rest;
            along += rest * line[at];
            squares += rest * rest;
        }
        variances.push((squares - sum * sum * per_sample - along * along).max(0.0) * per_sample);
    }
    variances
}
