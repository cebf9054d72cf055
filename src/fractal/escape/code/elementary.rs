//! The real elementary functions, on vectors. Each reduces its argument to a short interval and sums
//! a Taylor series, to within a few roundings.
#![expect(clippy::inline_always, reason = "all must be compiled within the dispatch")]

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use fearless_simd::prelude::*;

/// ln 2 and π/2 as sums. A whole number up to a million times each part but the last is exact.
const LN_2_PARTS: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
const RIGHT_ANGLE_PARTS: [f64; 3] =
    [1.570_796_326_734_125_6, 6.077_100_506_303_966e-11, 2.022_266_248_795_950_6e-21];
const LARGEST_ANGLE: f64 = 1e6;
/// A whole number that is added to this becomes the low bits of the sum.
const TWO_TO_52: f64 = 4_503_599_627_370_496.0;

/// 1/k! for k = `first`, `first + step`, and so on.
const fn reciprocal_factorials<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let mut terms = [0.0; N];
    let mut term = 1.0;
    let mut k = 0;
    while k <= first + step * (N - 1) {
        if k >= first && (k - first).is_multiple_of(step) {
            terms[(k - first) / step] = term;
        }
        k += 1;
        term /= k as f64;
    }
    terms
}

/// 1, 1/3, 1/5, and so on.
const fn reciprocal_odds<const N: usize>() -> [f64; N] {
    let mut terms = [0.0; N];
    let mut at = 0;
    while at < N {
        terms[at] = 1.0 / (2 * at + 1) as f64;
        at += 1;
    }
    terms
}

const EXP: [f64; 14] = reciprocal_factorials(0, 1);
const ODD_FACTORIALS: [f64; 9] = reciprocal_factorials(1, 2);
const EVEN_FACTORIALS: [f64; 9] = reciprocal_factorials(0, 2);
const ATANH: [f64; 11] = reciprocal_odds();
const ATAN: [f64; 20] = reciprocal_odds();

#[inline(always)]
pub fn constant<S: Simd>(simd: S, number: f64) -> S::f64s {
    S::f64s::splat(simd, number)
}

#[inline(always)]
fn series<S: Simd, const N: usize>(simd: S, x: S::f64s, terms: &[f64; N]) -> S::f64s {
    let mut sum = constant(simd, terms[N - 1]);
    for at in (0..N - 1).rev() {
        sum = sum.mul_add(x, terms[at]);
    }
    sum
}

#[inline(always)]
pub fn exp<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    let octaves = (x * LOG2_E).round_ties_even();
    let rest = x - octaves * LN_2_PARTS[0] - octaves * LN_2_PARTS[1];
    let scale = S::f64s::from_bits((octaves + (TWO_TO_52 + 1023.0)).to_bits() << 52);
    let value = x.simd_lt(-708.0).select(constant(simd, 0.0), series(simd, rest, &EXP) * scale);
    x.simd_gt(709.0).select(constant(simd, f64::INFINITY), value)
}

#[inline(always)]
pub fn sinh_cosh<S: Simd>(simd: S, x: S::f64s) -> (S::f64s, S::f64s) {
    let half = exp(simd, x.abs()) * 0.5;
    let other = constant(simd, 0.25) / half;
    // The difference would cancel near 0.
    let small = x * series(simd, x * x, &ODD_FACTORIALS);
    (x.abs().simd_lt(0.75).select(small, (half - other).copysign(x)), half + other)
}

#[inline(always)]
pub fn sin_cos<S: Simd>(simd: S, x: S::f64s) -> (S::f64s, S::f64s) {
    let turns = (x * FRAC_2_PI).round_ties_even() + 0.0;
    let [first, second, third] = RIGHT_ANGLE_PARTS;
    let rest = x - turns * first - turns * second - turns * third;
    let square = -rest * rest;
    let odd = rest * series(simd, square, &ODD_FACTORIALS);
    let even = series(simd, square, &EVEN_FACTORIALS);
    let quadrant = turns - (turns * 0.25).floor() * 4.0;
    let is_odd = quadrant.simd_eq(1.0) | quadrant.simd_eq(3.0);
    let (sin, cos) = (is_odd.select(even, odd), is_odd.select(-odd, even));
    let is_opposite = quadrant.simd_ge(2.0);
    let (mut sin, mut cos) = (is_opposite.select(-sin, sin), is_opposite.select(-cos, cos));
    let is_large = x.abs().simd_gt(LARGEST_ANGLE);
    if is_large.any_true() {
        for lane in crate::fractal::escape::lanes::set_bits(is_large.to_bitmask()) {
            (sin[lane], cos[lane]) = x[lane].sin_cos();
        }
    }
    (sin, cos)
}

/// Of a positive number.
#[inline(always)]
pub fn ln<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    // The exponent is taken so that the mantissa lies within a factor of √2 of 1.
    let bits = (x * SQRT_2).to_bits() >> 52;
    let octaves = S::f64s::from_bits(bits | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
    let power = S::f64s::from_bits(bits << 52);
    let ratio = (x - power) / (x + power);
    let value = octaves.mul_add(LN_2, (ratio + ratio) * series(simd, ratio * ratio, &ATANH));
    x.simd_lt(f64::MAX / 4.0).select(value, x * f64::INFINITY)
}

/// The angle of (x, y), which must not both be 0.
#[inline(always)]
pub fn atan2<S: Simd>(simd: S, y: S::f64s, x: S::f64s) -> S::f64s {
    let is_steep = y.abs().simd_gt(x.abs());
    let rise = is_steep.select(x, y).abs();
    let run = is_steep.select(y, x).abs();
    // Past 22.5°, the angle is measured from 45°.
    let is_far = rise.simd_gt(run * (SQRT_2 - 1.0));
    let ratio = is_far.select(rise - run, rise) / is_far.select(rise + run, run);
    let angle = ratio * series(simd, -ratio * ratio, &ATAN);
    let angle = is_far.select(angle + FRAC_PI_4, angle);
    let angle = is_steep.select(-angle + FRAC_PI_2, angle);
    x.simd_lt(0.0).select(-angle + PI, angle).copysign(y)
}
