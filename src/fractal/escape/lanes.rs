//! SIMD complex arithmetic, with the real and the imaginary parts in separate vectors.
//!
//! Everything here and all that calls it must be inlined into the dispatch. Otherwise it is
//! compiled without the vector instructions, and runs a dozen times slower.
#![expect(clippy::inline_always, reason = "see above")]

use fearless_simd::prelude::*;
use num_complex::Complex64;

/// One SIMD vector of real parts and one of imaginary parts.
pub type Lanes<S> = [<S as Simd>::f64s; 2];
/// The real and the imaginary parts of many numbers.
pub type ColumnPair = [Vec<f64>; 2];

/// Columns are padded by this, so that a group can be loaded whole wherever the orbits end.
pub const WIDEST_GROUP: usize = 64;

#[inline(always)]
pub fn splat<S: Simd>(simd: S, number: Complex64) -> Lanes<S> {
    [S::f64s::splat(simd, number.re), S::f64s::splat(simd, number.im)]
}

/// Slices one group of `V` vectors out of two columns. The slices need no further bounds checks, so
/// the loops over a group's vectors unroll.
#[inline(always)]
pub fn part<S: Simd, const V: usize>([xs, ys]: &mut ColumnPair, first: usize) -> [&mut [f64]; 2] {
    [&mut xs[first..][..V * S::f64s::LEN], &mut ys[first..][..V * S::f64s::LEN]]
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, [xs, ys]: &[&mut [f64]; 2], vector: usize) -> Lanes<S> {
    let lanes = vector * S::f64s::LEN..(vector + 1) * S::f64s::LEN;
    [S::f64s::from_slice(simd, &xs[lanes.clone()]), S::f64s::from_slice(simd, &ys[lanes])]
}

#[inline(always)]
pub fn store<S: Simd>([x, y]: Lanes<S>, [xs, ys]: &mut [&mut [f64]; 2], vector: usize) {
    let lanes = vector * S::f64s::LEN..(vector + 1) * S::f64s::LEN;
    x.store_slice(&mut xs[lanes.clone()]);
    y.store_slice(&mut ys[lanes]);
}

/// |z|².
#[inline(always)]
pub fn norm<S: Simd>([x, y]: Lanes<S>) -> S::f64s {
    x.mul_add(x, y * y)
}

#[inline(always)]
pub fn sum<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    [a[0] + b[0], a[1] + b[1]]
}

#[inline(always)]
pub fn scaled<S: Simd>([x, y]: Lanes<S>, factor: f64) -> Lanes<S> {
    [x * factor, y * factor]
}

#[inline(always)]
pub fn product<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    [a[0].mul_sub(b[0], a[1] * b[1]), a[0].mul_add(b[1], a[1] * b[0])]
}

/// a·b + c.
#[inline(always)]
pub fn product_plus<S: Simd>(a: Lanes<S>, b: Lanes<S>, c: Lanes<S>) -> Lanes<S> {
    [a[0].mul_sub(b[0], a[1].mul_sub(b[1], c[0])), a[0].mul_add(b[1], a[1].mul_add(b[0], c[1]))]
}

#[inline(always)]
pub fn choose<S: Simd>(mask: S::mask64s, yes: Lanes<S>, no: Lanes<S>) -> Lanes<S> {
    [mask.select(yes[0], no[0]), mask.select(yes[1], no[1])]
}

/// The indices of the set bits, highest first.
#[inline(always)]
pub fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = bits.checked_ilog2()?;
        bits ^= 1 << index;
        Some(index as usize)
    })
}
