//! Each operation, on a register that holds one value for each of many pixels.
#![expect(clippy::inline_always, reason = "all must be compiled within the dispatch")]

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use num_complex::Complex64;

use super::elementary::{atan2, constant, exp, ln, sin_cos, sinh_cosh};
use super::graph::Operation;
use crate::base::two_to;
use crate::fractal::escape::lanes::{Lanes, choose, norm, product, product_plus, splat, sum};
use crate::fractal::random::uniform;

/// The pixels in a register. A short formula's registers then fit in the fastest cache.
pub const LANES: usize = 128;

#[derive(Clone, Debug)]
#[repr(align(64))]
pub struct Register {
    re: [f64; LANES],
    im: [f64; LANES],
}

impl Register {
    pub fn filled(value: Complex64) -> Self {
        Self { re: [value.re; LANES], im: [value.im; LANES] }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: Complex64) {
        (self.re[lane], self.im[lane]) = (value.re, value.im);
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, vector: usize) -> Lanes<S> {
        let lanes = vector * S::f64s::LEN..(vector + 1) * S::f64s::LEN;
        [
            S::f64s::from_slice(simd, &self.re[lanes.clone()]),
            S::f64s::from_slice(simd, &self.im[lanes]),
        ]
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, vector: usize, [re, im]: Lanes<S>) {
        let lanes = vector * S::f64s::LEN..(vector + 1) * S::f64s::LEN;
        re.store_slice(&mut self.re[lanes.clone()]);
        im.store_slice(&mut self.im[lanes]);
    }
}

/// The vectors that hold `count` lanes. The bound lets the compiler drop its checks.
#[inline(always)]
fn vectors<S: Simd>(count: usize) -> std::ops::Range<usize> {
    0..count.div_ceil(S::f64s::LEN).min(LANES / S::f64s::LEN)
}

/// The result of an operation on constants.
pub fn of_numbers(operation: Operation, operands: [Complex64; 3]) -> Complex64 {
    let [a, b, c] = operands.map(Register::filled);
    let mut result = Register::filled(Complex64::ZERO);
    dispatch!(Level::new(), simd => apply(simd, operation, [&a, &b, &c], &mut result, 1));
    result.get(0)
}

/// Applies an operation to the first `count` lanes.
#[inline(always)]
pub fn apply<S: Simd>(
    simd: S,
    operation: Operation,
    operands: [&Register; 3],
    result: &mut Register,
    count: usize,
) {
    let zero = constant(simd, 0.0);
    let one = constant(simd, 1.0);
    // A closure might not be inlined, and would lose the vector instructions.
    macro_rules! each {
        (|$($operand:pat_param),+| $value:expr) => {
            for vector in vectors::<S>(count) {
                let [a, b, c] = operands;
                let [$($operand),+, ..] = [a.load(simd, vector), b.load(simd, vector), c.load(simd, vector)];
                result.store::<S>(vector, $value);
            }
        };
    }
    match operation {
        Operation::Copy => each!(|a| a),
        Operation::Add => each!(|a, b| sum::<S>(a, b)),
        Operation::Subtract => each!(|a, b| [a[0] - b[0], a[1] - b[1]]),
        Operation::Multiply => each!(|a, b| product::<S>(a, b)),
        Operation::MultiplyAdd => each!(|a, b, c| product_plus::<S>(a, b, c)),
        Operation::Divide => each!(|a, b| quotient(simd, a, b)),
        Operation::Negate => each!(|[x, y]| [-x, -y]),
        Operation::Conjugate => each!(|[x, y]| [x, -y]),
        Operation::Flip => each!(|[x, y]| [y, x]),
        Operation::Real => each!(|[x, _]| [x, zero]),
        Operation::Imaginary => each!(|[_, y]| [y, zero]),
        Operation::Pair => each!(|[x, _], [y, _]| [x, y]),
        Operation::Fold => each!(|a, [x, y]| [x * one.copysign(a[0]), y * one.copysign(a[1])]),
        Operation::Dot => each!(|a, b| [a[0].mul_add(b[0], a[1] * b[1]), zero]),
        Operation::Sqrt => each!(|a| square_root(simd, a)),
        Operation::Exp => each!(|a| exponential(simd, a)),
        Operation::Log => each!(|a| logarithm(simd, a)),
        Operation::Sin => each!(|a| sine_and_cosine(simd, a).0),
        Operation::Cos => each!(|a| sine_and_cosine(simd, a).1),
        Operation::Tan => each!(|a| tangent(simd, a)),
        Operation::Floor => each!(|[x, y]| [x.floor(), y.floor()]),
        Operation::Ceil => each!(|[x, y]| [x.ceil(), y.ceil()]),
        Operation::Trunc => each!(|[x, y]| [x.trunc(), y.trunc()]),
        Operation::Less => each!(|a, b| [a[0].simd_lt(b[0]).select(one, zero), zero]),
        Operation::LessOrEqual => each!(|a, b| [a[0].simd_le(b[0]).select(one, zero), zero]),
        Operation::Equal => each!(|a, b| [a[0].simd_eq(b[0]).select(one, zero), zero]),
        Operation::NotEqual => each!(|a, b| [a[0].simd_eq(b[0]).select(zero, one), zero]),
        Operation::And => each!(|a, b| [(truth::<S>(a) & truth::<S>(b)).select(one, zero), zero]),
        Operation::Or => each!(|a, b| [(truth::<S>(a) | truth::<S>(b)).select(one, zero), zero]),
        Operation::Select => each!(|a, b, c| choose::<S>(truth::<S>(a), b, c)),
        Operation::Hash => {
            (0..count).for_each(|lane| result.set(lane, hash(operands[0].get(lane))));
        }
    }
}

/// The first `count` lanes whose test has failed or whose z has overflowed, as bits.
#[inline(always)]
pub fn ended<S: Simd>(simd: S, test: &Register, z: &Register, count: usize) -> u128 {
    let mut all = S::mask64s::splat(simd, true);
    for vector in vectors::<S>(count) {
        all &= goes_on::<S>(test.load(simd, vector), z.load(simd, vector));
    }
    let mut lanes = 0;
    for vector in vectors::<S>(if all.all_true() { 0 } else { count }) {
        let has_ended = !goes_on::<S>(test.load(simd, vector), z.load(simd, vector));
        lanes |= u128::from(has_ended.to_bitmask()) << (vector * S::f64s::LEN);
    }
    lanes & u128::MAX >> (LANES - count)
}

#[inline(always)]
fn goes_on<S: Simd>(test: Lanes<S>, [x, y]: Lanes<S>) -> S::mask64s {
    truth::<S>(test) & (x + y).abs().simd_lt(f64::INFINITY)
}

/// NaN is false.
#[inline(always)]
fn truth<S: Simd>([x, _]: Lanes<S>) -> S::mask64s {
    x.abs().simd_gt(0.0)
}

/// A real divisor divides each part, so that `floor(6/3)` is exactly 2.
#[inline(always)]
fn quotient<S: Simd>(simd: S, mut a: Lanes<S>, mut b: Lanes<S>) -> Lanes<S> {
    // |b|² would overflow or vanish long before the quotient does. Scaling by a power of two is exact.
    let size = b[0].abs().max(b[1].abs());
    let is_huge = size.simd_gt(two_to(250));
    let is_tiny = size.simd_lt(two_to(-250));
    if (is_huge | is_tiny).any_true() {
        // 637 is midway between 250 and the largest exponent, 1024.
        let scale = is_tiny.select(constant(simd, two_to(637)), constant(simd, 1.0));
        let scale = is_huge.select(constant(simd, two_to(-637)), scale);
        (a, b) = ([a[0] * scale, a[1] * scale], [b[0] * scale, b[1] * scale]);
    }
    let is_real = b[1].simd_eq(0.0);
    let [x, y] = choose::<S>(is_real, a, product::<S>(a, [b[0], -b[1]]));
    let divisor = is_real.select(b[0], norm::<S>(b));
    [x / divisor, y / divisor]
}

#[inline(always)]
fn square_root<S: Simd>(simd: S, [x, y]: Lanes<S>) -> Lanes<S> {
    let larger = ((norm::<S>([x, y]).sqrt() + x.abs()) * 0.5).sqrt();
    let smaller = larger.simd_eq(0.0).select(constant(simd, 0.0), y.abs() / (larger + larger));
    let [x, size] = choose::<S>(x.simd_lt(0.0), [smaller, larger], [larger, smaller]);
    [x, size.copysign(y)]
}

#[inline(always)]
fn exponential<S: Simd>(simd: S, [x, y]: Lanes<S>) -> Lanes<S> {
    let size = exp(simd, x);
    let (sin, cos) = sin_cos(simd, y);
    [size * cos, size * sin]
}

/// That of 0 is 0, as in Fractint.
#[inline(always)]
fn logarithm<S: Simd>(simd: S, [x, y]: Lanes<S>) -> Lanes<S> {
    let size = norm::<S>([x, y]);
    let angle = if (y.simd_eq(0.0) & x.simd_gt(0.0)).all_true() { y } else { atan2(simd, y, x) };
    choose::<S>(size.simd_eq(0.0), splat(simd, Complex64::ZERO), [ln(simd, size) * 0.5, angle])
}

#[inline(always)]
fn sine_and_cosine<S: Simd>(simd: S, [x, y]: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    let (sin, cos) = sin_cos(simd, x);
    let (sinh, cosh) = sinh_cosh(simd, y);
    ([sin * cosh, cos * sinh], [cos * cosh, -sin * sinh])
}

#[inline(always)]
fn tangent<S: Simd>(simd: S, [x, y]: Lanes<S>) -> Lanes<S> {
    // Further from the real axis, it is ±i to the last digit.
    let y = y.abs().simd_gt(300.0).select(constant(simd, 300.0).copysign(y), y);
    let (sin, cos) = sin_cos(simd, x);
    let (sinh, cosh) = sinh_cosh(simd, y);
    let size = norm::<S>([cos, sinh]);
    [sin * cos / size, sinh * cosh / size]
}

fn hash(key: Complex64) -> Complex64 {
    let re = uniform(uniform(key.re.to_bits()).to_bits() ^ key.im.to_bits());
    Complex64::new(re, uniform(re.to_bits()))
}
