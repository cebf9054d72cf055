//! A formula as a graph of complex operations, with no variables and no branches. Equal parts are
//! shared, and constant ones are computed as they are added.

use std::collections::HashMap;

use num_complex::Complex64;

use super::kernels;

/// A node's place in its graph. Its operands come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub usize);

/// What the vector code can do. Truth is a real part that is not 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Copy,
    Add,
    Subtract,
    Multiply,
    /// a·b + c.
    MultiplyAdd,
    Divide,
    Negate,
    Conjugate,
    Flip,
    Real,
    Imaginary,
    /// The real parts of a and b, as one number.
    Pair,
    /// Each part of b, negated where that of a is negative. Of a and a, it is `abs`.
    Fold,
    /// The dot product of the two as vectors. Of a and a, it is |a|².
    Dot,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Floor,
    Ceil,
    Trunc,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    /// b if a is true, and else c.
    Select,
    /// A point of the unit square that depends on a alone, and looks random.
    Hash,
}

/// What differs from pixel to pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PixelInput {
    /// The point in the plane.
    Point,
    /// Its offset from the centre, in pixels.
    Offset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of its parts.
    Constant([u64; 2]),
    Input(PixelInput),
    /// The value that one of `Graph::carries` has as a pass begins.
    Carried(usize),
    /// An operation with fewer operands repeats its last.
    Apply(Operation, [NodeId; 3]),
}

/// A value that each pass hands to the next.
#[derive(Clone, Copy, Debug)]
pub struct Carry {
    pub node: NodeId,
    pub first: NodeId,
    pub next: NodeId,
}

#[derive(Debug, Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub carries: Vec<Carry>,
    /// Whether each node can change from pass to pass.
    varies: Vec<bool>,
    known: HashMap<Node, NodeId>,
}

impl Graph {
    pub fn add(&mut self, node: Node) -> NodeId {
        *self.known.entry(node).or_insert_with(|| {
            self.varies.push(match node {
                Node::Apply(_, operands) => operands.iter().any(|operand| self.varies[operand.0]),
                _ => matches!(node, Node::Carried(_)),
            });
            self.nodes.push(node);
            NodeId(self.nodes.len() - 1)
        })
    }

    pub fn constant(&mut self, value: impl Into<Complex64>) -> NodeId {
        let value = value.into();
        self.add(Node::Constant([value.re.to_bits(), value.im.to_bits()]))
    }

    pub fn value(&self, id: NodeId) -> Option<Complex64> {
        let Node::Constant([re, im]) = self.nodes[id.0] else { return None };
        Some(Complex64::new(f64::from_bits(re), f64::from_bits(im)))
    }

    pub fn varies(&self, id: NodeId) -> bool {
        self.varies[id.0]
    }

    /// A new carried value, which keeps its `first` value until `hand_on` is called.
    pub fn carry(&mut self, first: NodeId) -> NodeId {
        let node = self.add(Node::Carried(self.carries.len()));
        self.carries.push(Carry { node, first, next: node });
        node
    }

    /// Sets the value that a carried node has in the next pass.
    pub fn hand_on(&mut self, carried: NodeId, next: NodeId) {
        if let Node::Carried(index) = self.nodes[carried.0] {
            self.carries[index].next = next;
        }
    }

    pub fn unary(&mut self, operation: Operation, a: NodeId) -> NodeId {
        self.apply(operation, [a; 3])
    }

    pub fn binary(&mut self, operation: Operation, a: NodeId, b: NodeId) -> NodeId {
        self.apply(operation, [a, b, b])
    }

    /// An operation whose second operand is a number.
    pub fn with(&mut self, operation: Operation, a: NodeId, b: impl Into<Complex64>) -> NodeId {
        let b = self.constant(b);
        self.binary(operation, a, b)
    }

    pub fn select(&mut self, condition: NodeId, yes: NodeId, no: NodeId) -> NodeId {
        match self.value(condition) {
            _ if yes == no => yes,
            Some(truth) if truth.re.abs() > 0.0 => yes,
            Some(_) => no,
            None => self.apply(Operation::Select, [condition, yes, no]),
        }
    }

    fn apply(&mut self, operation: Operation, operands: [NodeId; 3]) -> NodeId {
        match operands.map(|operand| self.value(operand)) {
            [Some(a), Some(b), Some(c)] => self.constant(kernels::of_numbers(operation, [a, b, c])),
            _ => self.add(Node::Apply(operation, operands)),
        }
    }

    /// The degree of a node, if it is a polynomial in the carried `variable`.
    pub fn degree(&self, id: NodeId, variable: NodeId) -> Option<f64> {
        let mut degrees: Vec<Option<f64>> = Vec::new();
        for (at, &node) in self.nodes[..=id.0].iter().enumerate() {
            let of = |[a, b, _]: [NodeId; 3]| degrees[a.0].zip(degrees[b.0]);
            degrees.push(match node {
                _ if at == variable.0 => Some(1.0),
                _ if !self.varies[at] => Some(0.0),
                Node::Apply(Operation::Add | Operation::Subtract | Operation::Negate, operands) => {
                    of(operands).map(|(a, b)| a.max(b))
                }
                Node::Apply(Operation::Multiply, operands) => of(operands).map(|(a, b)| a + b),
                Node::Apply(Operation::Divide, [a, b, _]) if !self.varies(b) => degrees[a.0],
                _ => None,
            });
        }
        degrees[id.0]
    }

    /// Whether each node is needed for `outputs`, in this pass or through a later one.
    pub fn needed(&self, outputs: impl IntoIterator<Item = NodeId>) -> Vec<bool> {
        let mut is_needed = vec![false; self.nodes.len()];
        let mut open = Vec::from_iter(outputs);
        while let Some(id) = open.pop() {
            match self.nodes[id.0] {
                _ if std::mem::replace(&mut is_needed[id.0], true) => {}
                Node::Apply(_, operands) => open.extend(operands),
                Node::Carried(at) => open.extend([self.carries[at].first, self.carries[at].next]),
                Node::Constant(_) | Node::Input(_) => {}
            }
        }
        is_needed
    }
}
