//! The SIMD kernels for perturbation.
//!
//! A batch is many orbits at the same step of the reference orbit, with deltas of similar size.
//! They share each reference point, each bilinear approximation (BLA) and one exponent, so the
//! vectors hold only `f64`.
#![expect(clippy::inline_always, reason = "all must be compiled within the dispatch")]

use fearless_simd::prelude::*;
use num_complex::Complex64;

use crate::fractal::escape::lanes::{
    ColumnPair, Lanes, WIDEST_GROUP, choose, load, norm, part, product, product_plus, scaled,
    set_bits, splat, store, sum,
};

/// One orbit: δ and its derivative in the batch's unit, and δc in the unit of a pixel.
#[derive(Clone, Copy, Debug)]
pub struct DeltaOrbit {
    pub id: u32,
    pub delta: Complex64,
    pub slope: Complex64,
    pub dc: Complex64,
}

/// The orbits of a batch, as a structure of arrays.
#[derive(Debug, Default)]
pub struct DeltaBatch {
    ids: Vec<u32>,
    /// Entries past the last orbit are zero.
    delta: ColumnPair,
    slope: ColumnPair,
    dc: ColumnPair,
}

/// δ ← a₁δ + a₂δ² + … + b·δc. It expresses a BLA, an exact step, or a change of unit.
pub struct DeltaPolynomial<'a> {
    /// From a₁ up.
    pub coefficients: &'a [Complex64],
    pub b: Complex64,
    /// What a step of one pixel adds to δc.
    pub pixel: f64,
}

/// A run of iterations in plain `f64`, with δ unscaled.
pub struct PlainSteps<'a> {
    /// The reference's points, from the one before the first step to the one after the last.
    pub points: &'a [Complex64],
    pub power: u32,
    /// The unit of δc, and what a step of one pixel adds to it.
    pub unit: f64,
    pub pixel: f64,
    pub bailout_squared: f64,
    /// The glitch threshold: an orbit exits for rebasing when |z|² falls below this fraction of
    /// |Z|².
    pub glitch: f64,
}

/// An orbit that has escaped or must be rebased, after `steps` steps of a `PlainSteps` run.
#[derive(Clone, Copy, Debug)]
pub struct ExitedDelta {
    pub id: u32,
    pub steps: usize,
    pub z: Complex64,
    pub slope: Complex64,
}

impl DeltaBatch {
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    #[inline]
    pub fn push(&mut self, member: DeltaOrbit) {
        let at = self.len();
        self.ids.push(member.id);
        for ([xs, ys], value) in [
            (&mut self.delta, member.delta),
            (&mut self.slope, member.slope),
            (&mut self.dc, member.dc),
        ] {
            if xs.len() < at + WIDEST_GROUP {
                xs.resize(at + 2 * WIDEST_GROUP, 0.0);
                ys.resize(at + 2 * WIDEST_GROUP, 0.0);
            }
            xs[at] = value.re;
            ys[at] = value.im;
        }
    }

    #[inline]
    pub fn delta(&self, at: usize) -> Complex64 {
        Complex64::new(self.delta[0][at], self.delta[1][at])
    }

    #[inline]
    pub fn get(&self, at: usize) -> DeltaOrbit {
        let value = |[xs, ys]: &ColumnPair| Complex64::new(xs[at], ys[at]);
        DeltaOrbit {
            id: self.ids[at],
            delta: value(&self.delta),
            slope: value(&self.slope),
            dc: value(&self.dc),
        }
    }

    #[inline]
    pub fn swap_remove(&mut self, at: usize) {
        self.ids.swap_remove(at);
        let last = self.len();
        for column in [&mut self.delta, &mut self.slope, &mut self.dc].into_iter().flatten() {
            column[at] = column[last];
            column[last] = 0.0;
        }
    }

    pub fn clear(&mut self) {
        for column in [&mut self.delta, &mut self.slope, &mut self.dc].into_iter().flatten() {
            column[..self.ids.len()].fill(0.0);
        }
        self.ids.clear();
    }

    /// Applies the polynomial to every orbit. Returns the largest component of any δ afterwards.
    #[inline(always)]
    pub fn apply<S: Simd, const SLOPE: bool>(
        &mut self,
        simd: S,
        polynomial: &DeltaPolynomial<'_>,
    ) -> f64 {
        let DeltaPolynomial { coefficients, b, pixel } = *polynomial;
        let zero = splat(simd, Complex64::ZERO);
        let highest = coefficients.len() - 1;
        let top = splat(simd, coefficients[highest]);
        let step = splat(simd, b * pixel);
        let b = splat(simd, b);
        let mut largest = zero[0];
        for first in (0..self.len()).step_by(S::f64s::LEN) {
            let mut deltas = part::<S, 1>(&mut self.delta, first);
            let delta = load(simd, &deltas, 0);
            // Horner's rule, for the polynomial divided by δ and for that quotient's derivative.
            let mut value = top;
            let mut rate = zero;
            for &coefficient in coefficients[..highest].iter().rev() {
                rate = product_plus::<S>(rate, delta, value);
                value = product_plus::<S>(value, delta, splat(simd, coefficient));
            }
            let dc_term = product::<S>(b, load(simd, &part::<S, 1>(&mut self.dc, first), 0));
            let next = product_plus::<S>(value, delta, dc_term);
            store::<S>(next, &mut deltas, 0);
            largest = largest.max(next[0].abs().max(next[1].abs()));
            if SLOPE {
                let mut slopes = part::<S, 1>(&mut self.slope, first);
                let rate = product_plus::<S>(rate, delta, value);
                store::<S>(product_plus::<S>(rate, load(simd, &slopes, 0), step), &mut slopes, 0);
            }
        }
        largest.reduce_max()
    }

    /// Takes every orbit through the steps, `V` vectors at a time, and moves those that escape or
    /// glitch to `exited`. Returns the largest component of any δ afterwards.
    #[inline(always)]
    pub fn iterate_plain<S: Simd, const V: usize, const SLOPE: bool, const SQUARE: bool>(
        &mut self,
        simd: S,
        run: &PlainSteps<'_>,
        exited: &mut Vec<ExitedDelta>,
    ) -> f64 {
        let width = S::f64s::LEN;
        let zero = splat(simd, Complex64::ZERO);
        let pixel = splat(simd, Complex64::from(run.pixel * run.unit));
        let mut largest = zero[0];
        // Last group first, so that `swap_remove` only moves orbits that are already done.
        for first in (0..self.len()).step_by(V * width).rev() {
            let members = (1 << (self.len() - first).min(V * width)) - 1;
            let mut deltas = part::<S, V>(&mut self.delta, first);
            let mut slopes = part::<S, V>(&mut self.slope, first);
            let dcs = part::<S, V>(&mut self.dc, first);
            let mut delta = [zero; V];
            let mut slope = [zero; V];
            let mut dc = [zero; V];
            for vector in 0..V {
                delta[vector] = load(simd, &deltas, vector);
                slope[vector] = if SLOPE { load(simd, &slopes, vector) } else { zero };
                dc[vector] = scaled::<S>(load(simd, &dcs, vector), run.unit);
            }

            let mut active: u64 = members;
            for (step, pair) in run.points.windows(2).enumerate() {
                let from = splat(simd, pair[0]);
                let to = splat(simd, pair[1]);
                let floor = pair[1].norm_sqr() * run.glitch;
                let (mut least, mut most) = (zero[0] + f64::MAX, zero[0]);
                for vector in 0..V {
                    let (quotient, rate) = factors::<S, SQUARE>(delta[vector], from, run.power);
                    delta[vector] = product_plus::<S>(quotient, delta[vector], dc[vector]);
                    if SLOPE {
                        slope[vector] = product_plus::<S>(rate, slope[vector], pixel);
                    }
                    let size = norm::<S>(sum::<S>(delta[vector], to));
                    (least, most) =
                        if vector == 0 { (size, size) } else { (least.min(size), most.max(size)) };
                }
                if (least.simd_lt(floor) | most.simd_gt(run.bailout_squared)).all_false() {
                    continue;
                }
                for vector in 0..V {
                    let z = sum::<S>(delta[vector], to);
                    let size = norm::<S>(z);
                    let is_out = size.simd_lt(floor) | size.simd_gt(run.bailout_squared);
                    let exiting = is_out.to_bitmask() & active >> (vector * width);
                    let slope_parts = slope[vector];
                    for lane in set_bits(exiting) {
                        let value = |[xs, ys]: Lanes<S>| Complex64::new(xs[lane], ys[lane]);
                        let id = self.ids[first + vector * width + lane];
                        exited.push(ExitedDelta {
                            id,
                            steps: step + 1,
                            z: value(z),
                            slope: value(slope_parts),
                        });
                    }
                    // A vacated lane gets δ = 0 and follows the reference orbit, which is harmless.
                    active &= !(exiting << (vector * width));
                    delta[vector] = choose::<S>(is_out, zero, delta[vector]);
                    dc[vector] = choose::<S>(is_out, zero, dc[vector]);
                }
            }

            for vector in 0..V {
                store::<S>(delta[vector], &mut deltas, vector);
                if SLOPE {
                    store::<S>(slope[vector], &mut slopes, vector);
                }
                largest = largest.max(delta[vector][0].abs().max(delta[vector][1].abs()));
            }
            for lane in set_bits(members & !active) {
                self.swap_remove(first + lane);
            }
        }
        largest.reduce_max()
    }
}

/// (zᵖ − Zᵖ) / (z − Z), summed so that nothing cancels, and p·zᵖ⁻¹.
#[inline(always)]
fn factors<S: Simd, const SQUARE: bool>(
    delta: Lanes<S>,
    reference: Lanes<S>,
    power: u32,
) -> (Lanes<S>, Lanes<S>) {
    // Going by way of z would lengthen the chain of operations that each step waits for.
    let mut quotient = sum::<S>(delta, sum::<S>(reference, reference));
    if SQUARE {
        return (quotient, sum::<S>(quotient, delta));
    }
    let z = sum::<S>(delta, reference);
    let mut lower = z;
    for _ in 2..power {
        lower = product::<S>(lower, z);
        quotient = product_plus::<S>(quotient, reference, lower);
    }
    (quotient, scaled::<S>(lower, power.into()))
}
