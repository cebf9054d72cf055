//! The language's operators and functions, in terms of the few operations that the vector code has.
//! The inverse functions take the branches that Fractint takes.

use num_complex::Complex64;

use super::graph::Operation::{self, Add, Divide, Dot, Log, Multiply, Subtract};
use super::graph::{Graph, NodeId};
use super::{Function, Operator};

/// Whole powers up to this are products.
const LONGEST_PRODUCT: f64 = 1024.0;
const I: Complex64 = Complex64::I;

impl Graph {
    pub fn operate(&mut self, operator: Operator, a: NodeId, b: NodeId) -> NodeId {
        let (operation, a, b) = match operator {
            Operator::Power => return self.power(a, b),
            Operator::Add => (Add, a, b),
            Operator::Subtract => (Subtract, a, b),
            Operator::Multiply => (Multiply, a, b),
            Operator::Divide => (Divide, a, b),
            Operator::Less => (Operation::Less, a, b),
            Operator::LessOrEqual => (Operation::LessOrEqual, a, b),
            Operator::Greater => (Operation::Less, b, a),
            Operator::GreaterOrEqual => (Operation::LessOrEqual, b, a),
            Operator::Equal => (Operation::Equal, a, b),
            Operator::NotEqual => (Operation::NotEqual, a, b),
            Operator::And => (Operation::And, a, b),
            Operator::Or => (Operation::Or, a, b),
            Operator::Pair => (Operation::Pair, a, b),
        };
        self.binary(operation, a, b)
    }

    /// Every power of 0 is 0, so that an orbit can start there.
    fn power(&mut self, base: NodeId, exponent: NodeId) -> NodeId {
        let is_whole =
            |n: &Complex64| n.im == 0.0 && n.re.fract() == 0.0 && n.re.abs() <= LONGEST_PRODUCT;
        let power = match self.value(exponent).filter(is_whole).map(|n| n.re as i32) {
            Some(n @ 1..) => return self.product(base, n),
            Some(0) => self.constant(1.0),
            Some(n) => {
                let product = self.product(base, -n);
                self.call(Function::Recip, product)
            }
            None => {
                let log = self.unary(Log, base);
                let product = self.binary(Multiply, log, exponent);
                self.unary(Operation::Exp, product)
            }
        };
        let size = self.binary(Dot, base, base);
        let zero = self.constant(0.0);
        let is_zero = self.binary(Operation::Equal, size, zero);
        self.select(is_zero, zero, power)
    }

    fn product(&mut self, base: NodeId, count: i32) -> NodeId {
        (0..count.ilog2()).rev().fold(base, |product, bit| {
            let square = self.binary(Multiply, product, product);
            if count >> bit & 1 == 1 { self.binary(Multiply, square, base) } else { square }
        })
    }

    pub fn call(&mut self, function: Function, a: NodeId) -> NodeId {
        match function {
            Function::Sin => self.unary(Operation::Sin, a),
            Function::Cos => self.unary(Operation::Cos, a),
            Function::Tan => self.unary(Operation::Tan, a),
            Function::Sqrt => self.unary(Operation::Sqrt, a),
            Function::Exp => self.unary(Operation::Exp, a),
            Function::Log => self.unary(Log, a),
            Function::Conj => self.unary(Operation::Conjugate, a),
            Function::Real => self.unary(Operation::Real, a),
            Function::Imag => self.unary(Operation::Imaginary, a),
            Function::Flip => self.unary(Operation::Flip, a),
            Function::Floor => self.unary(Operation::Floor, a),
            Function::Ceil => self.unary(Operation::Ceil, a),
            Function::Trunc => self.unary(Operation::Trunc, a),
            Function::Sqr => self.binary(Multiply, a, a),
            Function::Abs => self.binary(Operation::Fold, a, a),
            Function::Ident => a,
            Function::Zero => self.constant(0.0),
            Function::One => self.constant(1.0),
            Function::Cotan => self.chain(Function::Recip, Function::Tan, a),
            Function::Cotanh => self.chain(Function::Recip, Function::Tanh, a),
            Function::Cosxx => self.chain(Function::Conj, Function::Cos, a),
            Function::Sinh => self.turned(Function::Sin, a),
            Function::Tanh => self.turned(Function::Tan, a),
            Function::Asin => {
                // Negating gives the root of a real number past 1 the sign that it has in Fractint.
                let square = self.binary(Multiply, a, a);
                let less = self.with(Subtract, square, 1.0);
                let rest = self.unary(Operation::Negate, less);
                let root = self.unary(Operation::Sqrt, rest);
                let turned = self.with(Multiply, a, I);
                let sum = self.binary(Add, root, turned);
                let log = self.unary(Log, sum);
                self.with(Multiply, log, -I)
            }
            Function::Atan => self.turned(Function::Atanh, a),
            Function::Asinh => self.log_with_root(a, 1.0),
            Function::Acosh => self.log_with_root(a, -1.0),
            Function::Cosh => {
                let turned = self.with(Multiply, a, I);
                self.unary(Operation::Cos, turned)
            }
            Function::Acos => {
                let turned = self.call(Function::Acosh, a);
                self.with(Multiply, turned, -I)
            }
            Function::Atanh => {
                let one = self.constant(1.0);
                let (top, bottom) = (self.binary(Add, one, a), self.binary(Subtract, one, a));
                let ratio = self.binary(Divide, top, bottom);
                let log = self.unary(Log, ratio);
                self.with(Multiply, log, 0.5)
            }
            Function::Cabs => {
                let size = self.binary(Dot, a, a);
                self.unary(Operation::Sqrt, size)
            }
            Function::Round => {
                let raised = self.with(Add, a, Complex64::new(0.5, 0.5));
                self.unary(Operation::Floor, raised)
            }
            Function::Recip => {
                let one = self.constant(1.0);
                self.binary(Divide, one, a)
            }
        }
    }

    fn chain(&mut self, outer: Function, inner: Function, a: NodeId) -> NodeId {
        let value = self.call(inner, a);
        self.call(outer, value)
    }

    /// −i·f(i·a), which leads between a circular function and its hyperbolic one.
    fn turned(&mut self, function: Function, a: NodeId) -> NodeId {
        let turned = self.with(Multiply, a, I);
        let value = self.call(function, turned);
        self.with(Multiply, value, -I)
    }

    /// ln(a + √(a² + addend)).
    fn log_with_root(&mut self, a: NodeId, addend: f64) -> NodeId {
        let square = self.binary(Multiply, a, a);
        let sum = self.with(Add, square, addend);
        let root = self.unary(Operation::Sqrt, sum);
        let sum = self.binary(Add, a, root);
        self.unary(Log, sum)
    }
}
