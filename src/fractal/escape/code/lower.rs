//! Lowers a formula's steps to a graph. Both sides of an `if` are computed, and each variable then
//! selects its value.

use std::f64::consts::{E, PI};

use num_complex::Complex64;

use super::graph::Operation::{self, Add, Dot};
use super::graph::{Graph, Node, NodeId, PixelInput};
use super::{CodeStep, CodeSystem, FormulaScreen, Function, Iteration, Operator, ZeroRule};

/// The index of z among the variables.
pub(super) const Z: usize = 0;

/// A formula's graph, and the nodes that matter.
pub struct LoweredCode {
    pub graph: Graph,
    pub first_z: NodeId,
    /// z and the test, after a pass.
    pub z: NodeId,
    pub test: NodeId,
}

pub(super) struct Lowering<'a> {
    pub system: &'a CodeSystem,
    pub graph: Graph,
    /// The value of each variable, and last whether the `ZeroRule` lets the orbit go on.
    pub variables: Vec<NodeId>,
    /// The value of the last statement.
    pub last: NodeId,
}

/// An `if` that has not ended: its condition, and the state of the side that is not being lowered.
struct Branch {
    condition: NodeId,
    other: (Vec<NodeId>, NodeId),
    is_in_else: bool,
}

impl CodeSystem {
    pub(super) fn lowered(&self) -> LoweredCode {
        let mut graph = Graph::default();
        let last = graph.constant(0.0);
        let point = graph.add(Node::Input(PixelInput::Point));
        let point = self.mirroring.moved(&mut graph, point);
        let mut lowering = Lowering { system: self, graph, variables: Vec::new(), last };
        // A formula that reads `ismand` makes its own Julia sets, from `p1`.
        let c = self.c.filter(|_| !self.code.mentions("ismand"));
        let parameter = c.map_or(point, |c| lowering.graph.constant(c));
        let names = self.code.0.names.iter();
        lowering.variables = names.map(|name| lowering.given(name, parameter)).collect();
        let unbroken = lowering.graph.constant(1.0);
        lowering.variables.push(unbroken);
        if let Some(start) = &self.code.0.start {
            lowering.run(start);
        }
        if c.is_some() || self.code.is_expression() {
            lowering.variables[Z] = point;
        }
        let first_z = lowering.variables[Z];
        let (z, test) = match self.iteration {
            _ if !self.code.is_expression() => lowering.pass(),
            Iteration::Escape => lowering.escape(),
            Iteration::Newton => lowering.newton(),
            Iteration::Lyapunov(sequence) => lowering.lyapunov(sequence, point),
        };
        let test = match lowering.variables.pop() {
            Some(goes_on) if goes_on != unbroken => {
                lowering.graph.binary(Operation::And, test, goes_on)
            }
            _ => test,
        };
        LoweredCode { graph: lowering.graph, first_z, z, test }
    }

    /// The operations that its start and one pass take.
    pub fn operations(&self) -> usize {
        let LoweredCode { graph, z, test, .. } = self.lowered();
        graph.needed([z, test]).into_iter().filter(|&is_needed| is_needed).count()
    }

    /// Whether it has a parameter plane and Julia sets: it reads `ismand`, or each pass reads the
    /// pixel again.
    pub fn has_julia_sets(&self) -> bool {
        let LoweredCode { graph, z, .. } = Self { c: None, ..self.clone() }.lowered();
        let is_needed = graph.needed([z]);
        let is_parameter = |id: &NodeId| !graph.varies(*id) && graph.value(*id).is_none();
        let reads_parameter = |(at, node): (usize, &Node)| match *node {
            _ if !is_needed[at] || !graph.varies(NodeId(at)) => false,
            Node::Apply(_, operands) => operands.iter().any(is_parameter),
            _ => false,
        };
        !matches!(self.iteration, Iteration::Lyapunov(_))
            && (self.code.mentions("ismand") || graph.nodes.iter().enumerate().any(reads_parameter))
    }
}

impl Lowering<'_> {
    /// The value that a variable starts with.
    fn given(&mut self, name: &str, pixel: NodeId) -> NodeId {
        let CodeSystem { code, c, limit, screen, .. } = self.system;
        let value: Complex64 = match (name, screen) {
            ("pixel", _) => return pixel,
            ("c", _) if code.is_expression() => return pixel,
            ("i", _) if code.is_expression() => Complex64::I,
            ("rand", _) => {
                let point = self.graph.add(Node::Input(PixelInput::Point));
                return self.graph.unary(Operation::Hash, point);
            }
            ("p1" | "p2" | "p3" | "p4" | "p5", _) => {
                self.system.given_parameters()[usize::from(name.as_bytes()[1] - b'1')]
            }
            ("pi", _) => PI.into(),
            ("e", _) => E.into(),
            ("maxit", _) => f64::from(*limit).into(),
            ("ismand", _) => f64::from(u8::from(c.is_none())).into(),
            ("scrnpix", Some(screen)) => return self.cell(screen, 1.0),
            ("whitesq", Some(screen)) => return self.chessboard(screen),
            ("scrnmax", Some(screen)) => screen.size,
            ("center", Some(screen)) => screen.center,
            ("magxmag", Some(screen)) => screen.magnifications,
            ("rotskew", Some(screen)) => screen.angles,
            _ => Complex64::ZERO,
        };
        self.graph.constant(value)
    }

    /// The column and the row of the sample, in a grid with `resolution` cells to a pixel's side.
    fn cell(&mut self, screen: &FormulaScreen, resolution: f64) -> NodeId {
        let offset = self.graph.add(Node::Input(PixelInput::Offset));
        let [x, y] = [0, 1].map(|axis| {
            let row = screen.to_pixels.row(axis);
            self.graph.with(Dot, offset, Complex64::new(row[0], row[1]) * resolution)
        });
        let moved = self.graph.binary(Operation::Pair, x, y);
        let position = self.graph.with(Add, moved, screen.size * resolution / 2.0);
        self.graph.unary(Operation::Floor, position)
    }

    /// Formulas use `whitesq` to blend two pictures. On a grid three times as fine, it is the same
    /// at each pixel's centre, and a pixel's nine samples do the blending.
    fn chessboard(&mut self, screen: &FormulaScreen) -> NodeId {
        let cell = self.cell(screen, 3.0);
        let half = self.graph.with(Dot, cell, Complex64::new(0.5, 0.5));
        let whole = self.graph.unary(Operation::Floor, half);
        self.graph.binary(Operation::NotEqual, half, whole)
    }

    pub fn variable(&mut self, name: &str) -> Option<&mut NodeId> {
        let index = self.system.code.0.names.iter().position(|known| known == name)?;
        self.variables.get_mut(index)
    }

    /// The loop of a whole formula. Returns z and the test.
    fn pass(&mut self) -> (NodeId, NodeId) {
        let code = &self.system.code.0;
        let mut changes: Vec<bool> =
            code.names.iter().map(|name| name == "rand" || name == "lastsqr").collect();
        for step in &code.pass {
            if let CodeStep::Store(index) = step {
                changes[*index] = true;
            }
        }
        let changing = (0..changes.len()).filter(|&index| changes[index]);
        let carried: Vec<(usize, NodeId)> =
            changing.map(|index| (index, self.graph.carry(self.variables[index]))).collect();
        for &(index, node) in &carried {
            let is_random = code.names[index] == "rand";
            self.variables[index] =
                if is_random { self.graph.unary(Operation::Hash, node) } else { node };
        }
        self.run(&code.pass);
        for (index, node) in carried {
            self.graph.hand_on(node, self.variables[index]);
        }
        (self.variables[Z], self.last)
    }

    pub fn run(&mut self, steps: &[CodeStep]) {
        let mut stack = Vec::new();
        let mut branches = Vec::<Branch>::new();
        for &step in steps {
            let takes = !matches!(step, CodeStep::Number(_) | CodeStep::Load(_));
            let top = stack.pop_if(|_| takes).unwrap_or(self.last);
            let value = match step {
                CodeStep::Number(number) => self.graph.constant(number),
                CodeStep::Load(index) => self.variables[index],
                CodeStep::Store(index) => {
                    self.variables[index] = top;
                    top
                }
                CodeStep::Call(function) => self.call(function, top),
                CodeStep::CallChosen(index) => self.call(self.system.functions[index], top),
                CodeStep::Reseed => {
                    let random = self.graph.unary(Operation::Hash, top);
                    self.variable("rand").map_or(random, |rand| {
                        *rand = random;
                        random
                    })
                }
                CodeStep::Negate => self.graph.unary(Operation::Negate, top),
                CodeStep::SquaredModulus => self.graph.binary(Dot, top, top),
                CodeStep::Binary(operator) => {
                    let left = stack.pop().unwrap_or(top);
                    match operator {
                        Operator::Divide => self.end_if_zero(top, ZeroRule::DivisionEnds),
                        Operator::Power => self.end_if_zero(left, ZeroRule::DivisionAndPowerEnd),
                        _ => {}
                    }
                    self.graph.operate(operator, left, top)
                }
                CodeStep::EndStatement | CodeStep::If | CodeStep::Else | CodeStep::EndIf => {
                    self.last = top;
                    self.branch(step, &mut branches);
                    continue;
                }
            };
            stack.push(value);
        }
    }

    fn branch(&mut self, step: CodeStep, branches: &mut Vec<Branch>) {
        match step {
            CodeStep::If => branches.push(Branch {
                condition: self.last,
                other: (self.variables.clone(), self.last),
                is_in_else: false,
            }),
            CodeStep::Else => {
                let Some(Branch { other, is_in_else, .. }) = branches.last_mut() else { return };
                std::mem::swap(&mut other.0, &mut self.variables);
                std::mem::swap(&mut other.1, &mut self.last);
                *is_in_else = true;
            }
            CodeStep::EndIf => {
                let Some(Branch { condition, other, is_in_else }) = branches.pop() else { return };
                let own = self.variables.iter_mut().chain([&mut self.last]);
                for (own, other) in own.zip(other.0.into_iter().chain([other.1])) {
                    let (yes, no) = if is_in_else { (other, *own) } else { (*own, other) };
                    *own = self.graph.select(condition, yes, no);
                }
            }
            _ => {}
        }
    }

    /// Ends the orbit after this pass if the value is 0, under this rule or a stricter one.
    fn end_if_zero(&mut self, value: NodeId, rule: ZeroRule) {
        let Some(goes_on) = self.variables.last_mut().filter(|_| self.system.zero_rule >= rule)
        else {
            return;
        };
        let size = self.graph.binary(Dot, value, value);
        let zero = self.graph.constant(0.0);
        *goes_on = self.graph.select(size, *goes_on, zero);
    }

    fn call(&mut self, function: Function, a: NodeId) -> NodeId {
        if matches!(function, Function::Recip | Function::Cotan | Function::Cotanh) {
            self.end_if_zero(a, ZeroRule::DivisionEnds);
        }
        if function == Function::Sqr {
            let size = self.graph.binary(Dot, a, a);
            if let Some(last) = self.variable("lastsqr") {
                *last = size;
            }
        }
        self.graph.call(function, a)
    }
}
