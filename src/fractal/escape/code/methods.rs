//! The loops that a single expression can be run in. Each gives z and the test after a pass.

use num_complex::Complex64;

use super::graph::NodeId;
use super::graph::Operation::{self, Add, Divide, Dot, Multiply, Subtract};
use super::lower::{Lowering, Z};
use super::{CodeSystem, RateSequence};

/// Newton's method has arrived when the square of its step is below this.
const ARRIVED: f64 = 1e-12;
/// Below this degree, only starts within 1e-15 of a zero of f′ make f overflow.
const HIGH_DEGREE: f64 = 6.0;

impl Lowering<'_> {
    /// Carries z, and lowers the single expression. Returns both.
    fn expression(&mut self) -> (NodeId, NodeId) {
        let z = self.graph.carry(self.variables[Z]);
        self.variables[Z] = z;
        self.run(&self.system.code.0.pass);
        (z, self.last)
    }

    pub fn escape(&mut self) -> (NodeId, NodeId) {
        let (z, next) = self.expression();
        self.graph.hand_on(z, next);
        let size = self.graph.binary(Dot, next, next);
        (next, self.graph.with(Operation::LessOrEqual, size, self.system.bailout.powi(2)))
    }

    pub fn newton(&mut self) -> (NodeId, NodeId) {
        let (z, value) = self.expression();
        let graph = &mut self.graph;
        let slope = graph.partial_derivatives(z).of(value, graph);
        let mut step = graph.binary(Divide, value, slope);
        // Near a zero of f′ the method jumps so far that f overflows. Out there, f/f′ is z/degree.
        if let Some(degree) = graph.degree(value, z).filter(|&degree| degree >= HIGH_DEGREE) {
            let parts = graph.binary(Operation::Fold, value, value);
            let size = graph.with(Dot, parts, Complex64::new(1.0, 1.0));
            let is_finite = graph.with(Operation::Less, size, 1e305);
            let far_step = graph.with(Divide, z, degree);
            step = graph.select(is_finite, step, far_step);
        }
        let next = graph.binary(Subtract, z, step);
        graph.hand_on(z, next);
        let size = graph.binary(Dot, step, step);
        let arrived = graph.constant(ARRIVED);
        (next, graph.binary(Operation::Less, arrived, size))
    }

    pub fn lyapunov(&mut self, sequence: RateSequence, point: NodeId) -> (NodeId, NodeId) {
        let CodeSystem { parameters: [start, skipped, ..], limit, .. } = *self.system;
        let graph = &mut self.graph;
        let highest = f64::from(sequence.length - 1).exp2();
        let [characters, count, sum] = [sequence.bits as f64, 0.0, 0.0].map(|first| {
            let first = graph.constant(first);
            graph.carry(first)
        });
        // The letters are rotated by one each pass, and the highest is used.
        let is_a = graph.with(Operation::Less, characters, highest);
        let doubled = graph.binary(Add, characters, characters);
        let wrapped = graph.with(Subtract, doubled, 2.0 * highest - 1.0);
        let rotated = graph.select(is_a, doubled, wrapped);
        let [a, b] = [Operation::Real, Operation::Imaginary].map(|part| graph.unary(part, point));
        let rate = graph.select(is_a, a, b);
        self.variables[Z] = graph.constant(start.re);
        if let Some(c) = self.variable("c") {
            *c = rate;
        }

        let (x, next) = self.expression();
        let graph = &mut self.graph;
        let limit = f64::from(limit);
        let skipped =
            if skipped.re > 0.0 { skipped.re.min(limit - 1.0) } else { limit / 2.0 }.floor();
        let slope = graph.partial_derivatives(x).of(next, graph);
        // The floor keeps a superstable orbit's logarithm finite.
        let size = graph.binary(Dot, slope, slope);
        let size = graph.with(Add, size, 1e-150);
        let log = graph.unary(Operation::Log, size);
        let counted = graph.with(Add, count, 1.0);
        let added = graph.binary(Add, sum, log);
        let is_early = graph.with(Operation::Less, count, skipped);
        let summed = graph.select(is_early, sum, added);
        for (carried, next) in [(x, next), (characters, rotated), (count, counted), (sum, summed)] {
            graph.hand_on(carried, next);
        }
        let exponent = graph.with(Multiply, summed, 0.5 / (limit - skipped));
        (exponent, graph.with(Operation::Less, counted, limit))
    }
}
