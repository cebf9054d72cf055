//! A smooth count and a distance for any formula, from the comparison that ends its orbits. The
//! quantity that is compared crosses its bound within the last pass, and how far through that pass
//! it does so is continuous across the bands of equal count.

use std::f64::consts::LN_2;

use num_complex::Complex64;

use super::derivative::Derivatives;
use super::graph::{Graph, Node, NodeId, Operation};
use crate::fractal::escape::Growth;
use crate::picture::Point;

/// A test of more comparisons than this is followed only in part.
const MOST_ESCAPE_TESTS: usize = 4;

/// One comparison of a test, as nodes or as registers.
#[derive(Clone, Copy, Debug)]
pub struct EscapeTest<T> {
    /// Whether the comparison still holds.
    holds: T,
    bound: T,
    /// The quantity, and its derivatives along the two axes.
    now: [T; 3],
    /// The same, a pass earlier. They are NaN in the first pass.
    before: [T; 3],
}

impl<T: Copy> EscapeTest<T> {
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> EscapeTest<U> {
        let Self { holds, bound, now, before } = self;
        EscapeTest {
            holds: convert(holds),
            bound: convert(bound),
            now: now.map(&convert),
            before: before.map(&convert),
        }
    }

    pub fn parts(self) -> impl Iterator<Item = T> {
        [self.holds, self.bound].into_iter().chain(self.now).chain(self.before)
    }
}

/// The comparisons that `test` joins with `&&`, and last |z|², for a test that has none.
pub fn escape_tests(
    graph: &mut Graph,
    z: NodeId,
    test: NodeId,
    pitch: f64,
) -> Vec<EscapeTest<NodeId>> {
    let mut open = vec![test];
    let mut found = Vec::new();
    // A test that reuses its own parts has more paths through it than could be walked.
    for _ in 0..4 * MOST_ESCAPE_TESTS {
        let Some(id) = open.pop().filter(|_| found.len() < MOST_ESCAPE_TESTS) else { break };
        match graph.nodes[id.0] {
            Node::Apply(Operation::And, [a, b, _]) if open.len() < MOST_ESCAPE_TESTS => {
                open.extend([b, a]);
            }
            Node::Apply(Operation::Less | Operation::LessOrEqual, [a, b, _]) => {
                found.push(if graph.varies(a) { [id, a, b] } else { [id, b, a] });
            }
            _ => {}
        }
    }
    let nan = graph.constant(f64::NAN);
    if found.is_empty() {
        found.push([test, graph.binary(Operation::Dot, z, z), nan]);
    }
    let [along_x, along_y]: [Derivatives; 2] = graph.pixel_derivatives(pitch);
    let escape_test = |[holds, quantity, bound]: [NodeId; 3]| {
        let now = [quantity, along_x.of(quantity, graph), along_y.of(quantity, graph)];
        let before = now.map(|now| {
            let before = graph.carry(nan);
            graph.hand_on(before, now);
            before
        });
        EscapeTest { holds, bound, now, before }
    };
    found.into_iter().map(escape_test).collect()
}

impl EscapeTest<Complex64> {
    pub fn has_failed(&self) -> bool {
        self.holds.re == 0.0
    }

    pub fn growth(&self) -> Growth {
        // Squaring adds the same amount to this level, whether it leads to infinity or to 0.
        let is_logarithmic =
            self.now[0].re > 0.0 && self.before[0].re.min(self.bound.re).min(1.0) > 0.0;
        let level = |[value, x, y]: [Complex64; 3]| {
            let (inner, rate) =
                if is_logarithmic { (value.re.ln(), value.re.recip()) } else { (value.re, 1.0) };
            (inner.asinh(), Point::new(x.re, y.re) * rate / inner.hypot(1.0))
        };
        let (now, gradient) = level(self.now);
        let (before, earlier) = level(self.before);
        let bound = level([self.bound; 3]).0;
        let is_usable = |gradient: Point| gradient.sum().is_finite();
        let (fraction, gradient) = match (now.is_finite(), before.is_finite()) {
            _ if bound.is_nan() => (1.0, gradient),
            (true, true) if is_usable(gradient) && is_usable(earlier) => {
                let fraction = ((bound - before) / (now - before)).clamp(0.0, 1.0);
                (fraction, earlier.lerp(&gradient, fraction))
            }
            (true, true) => (((bound - before) / (now - before)).clamp(0.0, 1.0), earlier),
            (true, false) => (1.0 - (now - bound).abs() / LN_2, gradient),
            (false, _) => (0.0, earlier),
        };
        let outwards = if now < bound { -1.0 } else { 1.0 };
        Growth::Measured { fraction: fraction.max(-1.0), gradient: gradient * outwards }
    }
}
