//! Differentiates a graph, by adding the nodes of each derivative to it.

use num_complex::Complex64;

use super::graph::Operation::{self, Add, Divide, Multiply, Subtract};
use super::graph::{Graph, Node, NodeId, PixelInput};

/// The derivative of each node in one real direction. `None` is 0.
pub struct Derivatives(Vec<Option<NodeId>>);

impl Derivatives {
    pub fn of(&self, id: NodeId, graph: &mut Graph) -> NodeId {
        self.0[id.0].unwrap_or_else(|| graph.constant(0.0))
    }
}

impl Graph {
    /// The derivatives by one node, within one pass.
    pub fn partial_derivatives(&mut self, by: NodeId) -> Derivatives {
        let mut slopes = vec![None; self.nodes.len()];
        slopes[by.0] = Some(self.constant(1.0));
        for at in by.0 + 1..slopes.len() {
            slopes[at] = self.chain_rule(NodeId(at), &slopes);
        }
        Derivatives(slopes)
    }

    /// The derivatives through all passes, for a step of `pitch` along each axis of the plane.
    pub fn pixel_derivatives(&mut self, pitch: f64) -> [Derivatives; 2] {
        let is_analytic = self.analytic_nodes();
        let along_x = self.along(pitch.into(), is_analytic.len(), |_, _| None);
        // Where a value is analytic in the pixel, the first derivative gives the second for nothing.
        let along_y = self.along(Complex64::I * pitch, is_analytic.len(), |graph, id| {
            let slope = along_x.0[id.0].filter(|_| is_analytic[id.0])?;
            Some(graph.with(Multiply, slope, Complex64::I))
        });
        [along_x, along_y]
    }

    fn along(
        &mut self,
        step: Complex64,
        count: usize,
        known: impl Fn(&mut Self, NodeId) -> Option<NodeId>,
    ) -> Derivatives {
        let mut slopes = Derivatives(vec![None; count]);
        let mut carried = Vec::new();
        for id in (0..count).map(NodeId) {
            slopes.0[id.0] = known(self, id).or_else(|| match self.nodes[id.0] {
                Node::Input(PixelInput::Point) => Some(self.constant(step)),
                Node::Carried(at) => {
                    let first = slopes.of(self.carries[at].first, self);
                    carried.push((self.carry(first), self.carries[at].next));
                    carried.last().map(|last| last.0)
                }
                _ => self.chain_rule(id, &slopes.0),
            });
        }
        for (slope, next) in carried {
            let next = slopes.of(next, self);
            self.hand_on(slope, next);
        }
        slopes
    }

    /// Whether each node is an analytic function of the pixel, wherever it is continuous.
    fn analytic_nodes(&self) -> Vec<bool> {
        use Operation::{Conjugate, Dot, Flip, Fold, Imaginary, Pair, Real, Select};
        // Carried values are analytic until they prove otherwise. If a chain of them takes many
        // rounds to settle, none is.
        let mut is_analytic = vec![true; self.nodes.len()];
        for round in 0.. {
            let mut has_changed = false;
            for (at, node) in self.nodes.iter().enumerate() {
                let holds = |id: &NodeId| is_analytic[id.0];
                let is_now = match *node {
                    Node::Apply(Conjugate | Flip | Real | Imaginary | Pair | Fold | Dot, _) => {
                        false
                    }
                    Node::Apply(Select, [_, yes, no]) => holds(&yes) && holds(&no),
                    Node::Apply(operation, operands) => {
                        is_step(operation) || operands.iter().all(holds)
                    }
                    Node::Carried(at) => {
                        round < 8 && holds(&self.carries[at].first) && holds(&self.carries[at].next)
                    }
                    Node::Constant(_) | Node::Input(_) => true,
                };
                has_changed |= std::mem::replace(&mut is_analytic[at], is_now) != is_now;
            }
            if !has_changed {
                break;
            }
        }
        is_analytic
    }

    fn chain_rule(&mut self, id: NodeId, slopes: &[Option<NodeId>]) -> Option<NodeId> {
        let Node::Apply(operation, operands @ [a, b, _]) = self.nodes[id.0] else { return None };
        let [da, db, dc] = operands.map(|operand| slopes[operand.0]);
        let outer = match operation {
            Add => return self.sum(da, db),
            Subtract => return self.difference(da, db),
            Multiply | Operation::Dot if a == b => {
                let twice = self.binary(Add, a, a);
                return Some(self.binary(operation, twice, da?));
            }
            Multiply | Operation::Dot => {
                let left = da.map(|da| self.binary(operation, da, b));
                let right = db.map(|db| self.binary(operation, a, db));
                return self.sum(left, right);
            }
            Divide => {
                let right = db.map(|db| self.binary(Multiply, id, db));
                let top = self.difference(da, right)?;
                return Some(self.binary(Divide, top, b));
            }
            Operation::Fold => return Some(self.binary(operation, a, db?)),
            Operation::Pair => {
                let zero = da.or(db).map(|_| self.constant(0.0))?;
                return Some(self.binary(operation, da.unwrap_or(zero), db.unwrap_or(zero)));
            }
            Operation::Select => {
                let zero = db.or(dc).map(|_| self.constant(0.0))?;
                return Some(self.select(a, db.unwrap_or(zero), dc.unwrap_or(zero)));
            }
            Operation::Log => return Some(self.binary(Divide, da?, a)),
            Operation::Sqrt => {
                let twice = self.binary(Add, id, id);
                return Some(self.binary(Divide, da?, twice));
            }
            Operation::Exp => id,
            Operation::Sin => self.unary(Operation::Cos, a),
            Operation::Cos => {
                let sine = self.unary(Operation::Sin, a);
                self.unary(Operation::Negate, sine)
            }
            Operation::Tan => {
                let square = self.binary(Multiply, id, id);
                self.with(Add, square, 1.0)
            }
            _ if is_step(operation) => return None,
            // The rest are linear.
            _ => return Some(self.unary(operation, da?)),
        };
        Some(self.binary(Multiply, outer, da?))
    }

    fn sum(&mut self, a: Option<NodeId>, b: Option<NodeId>) -> Option<NodeId> {
        a.zip(b).map(|(a, b)| self.binary(Add, a, b)).or(a).or(b)
    }

    fn difference(&mut self, a: Option<NodeId>, b: Option<NodeId>) -> Option<NodeId> {
        match (a, b) {
            (Some(a), Some(b)) => Some(self.binary(Subtract, a, b)),
            (None, Some(b)) => Some(self.unary(Operation::Negate, b)),
            (_, None) => a,
        }
    }
}

/// Whether an operation is constant between its jumps.
fn is_step(operation: Operation) -> bool {
    use Operation::{And, Ceil, Equal, Floor, Hash, Less, LessOrEqual, NotEqual, Or, Trunc};
    matches!(
        operation,
        Floor | Ceil | Trunc | Less | LessOrEqual | Equal | NotEqual | And | Or | Hash
    )
}
