//! Compiles a graph to instructions on registers: some to start an orbit, and some for each pass.

use num_complex::Complex64;

use super::graph::{Graph, Node, NodeId, Operation, PixelInput};

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub operation: Operation,
    pub operands: [usize; 3],
    /// It is never one of the operands.
    pub result: usize,
}

/// The registers of a carried value. After a pass, `next` and `current` trade places.
#[derive(Clone, Copy, Debug)]
pub struct CarriedRegisters {
    pub first: usize,
    pub current: usize,
    pub next: usize,
}

#[derive(Debug, Default)]
pub struct Program {
    /// What each register is filled with. Only the constants are not 0.
    pub registers: Vec<Complex64>,
    pub inputs: Vec<(PixelInput, usize)>,
    pub start: Vec<Instruction>,
    pub pass: Vec<Instruction>,
    pub carries: Vec<CarriedRegisters>,
    /// The registers that the start fills and the passes read.
    pub invariants: Vec<usize>,
    /// The register of each node that was asked for.
    assigned: Vec<usize>,
}

impl Program {
    /// The values of `outputs` stay in their registers after a pass.
    pub fn compile(graph: &Graph, outputs: &[NodeId]) -> Self {
        let is_needed = graph.needed(outputs.iter().copied());
        let carries: Vec<_> =
            graph.carries.iter().filter(|carry| is_needed[carry.node.0]).collect();
        let kept = carries.iter().flat_map(|carry| [carry.first, carry.next]);
        let kept: Vec<NodeId> = kept.chain(outputs.iter().copied()).collect();
        let nodes = fused(graph, &is_needed, &kept);

        // A register is free after its last reader, unless something outlives the section.
        let mut last_reader = vec![0; nodes.len()];
        let mut is_invariant = vec![false; nodes.len()];
        for (at, node) in nodes.iter().enumerate() {
            let Some(Node::Apply(_, operands)) = node else { continue };
            for operand in operands {
                last_reader[operand.0] = at;
                is_invariant[operand.0] |= graph.varies(NodeId(at));
            }
        }
        let read_later = outputs.iter().chain(carries.iter().map(|carry| &carry.next));
        read_later.for_each(|id| is_invariant[id.0] = true);
        for (at, is_invariant) in is_invariant.iter_mut().enumerate() {
            *is_invariant &= !graph.varies(NodeId(at)) && graph.value(NodeId(at)).is_none();
            let is_temporary = matches!(nodes[at], Some(Node::Apply(..))) && !*is_invariant;
            last_reader[at] = if is_temporary { last_reader[at] } else { usize::MAX };
        }
        for id in &kept {
            last_reader[id.0] = usize::MAX;
        }

        let mut program = Self { assigned: vec![0; nodes.len()], ..Self::default() };
        let mut free = Vec::new();
        for (at, node) in nodes.iter().enumerate().filter_map(|(at, node)| Some((at, (*node)?))) {
            let reused = free.pop_if(|_| last_reader[at] != usize::MAX);
            let result = reused.unwrap_or_else(|| program.allocate(graph.value(NodeId(at))));
            program.assigned[at] = result;
            program.invariants.extend(is_invariant[at].then_some(result));
            match node {
                Node::Input(input) => program.inputs.push((input, result)),
                Node::Apply(operation, ids) => {
                    let operands = ids.map(|id| program.register(id));
                    let section = if graph.varies(NodeId(at)) {
                        &mut program.pass
                    } else {
                        &mut program.start
                    };
                    section.push(Instruction { operation, operands, result });
                    for (id, register) in ids.into_iter().zip(operands) {
                        if last_reader[id.0] == at && !free.contains(&register) {
                            free.push(register);
                        }
                    }
                }
                Node::Constant(_) | Node::Carried(_) => {}
            }
        }
        for carry in carries {
            let [first, current, mut next] =
                [carry.first, carry.node, carry.next].map(|id| program.register(id));
            // A register that trades places must be written by every pass, and for this value alone.
            let is_fresh =
                matches!(nodes[carry.next.0], Some(Node::Apply(..))) && graph.varies(carry.next);
            if !is_fresh || program.carries.iter().any(|other| other.next == next) {
                let result = program.allocate(None);
                program.pass.push(Instruction {
                    operation: Operation::Copy,
                    operands: [next; 3],
                    result,
                });
                next = result;
            }
            program.carries.push(CarriedRegisters { first, current, next });
        }
        program
    }

    pub fn register(&self, id: NodeId) -> usize {
        self.assigned[id.0]
    }

    fn allocate(&mut self, value: Option<Complex64>) -> usize {
        self.registers.push(value.unwrap_or_default());
        self.registers.len() - 1
    }
}

/// The nodes that are needed, with each product that is only added to something joined to that sum.
fn fused(graph: &Graph, is_needed: &[bool], kept: &[NodeId]) -> Vec<Option<Node>> {
    let mut nodes: Vec<Option<Node>> = graph
        .nodes
        .iter()
        .zip(is_needed)
        .map(|(&node, is_needed)| is_needed.then_some(node))
        .collect();
    let mut readers = vec![0; nodes.len()];
    for node in nodes.iter().flatten() {
        if let Node::Apply(operation, [a, b, c]) = *node {
            let count = if operation == Operation::Select { 3 } else { 2 };
            [a, b, c].iter().take(count).for_each(|id| readers[id.0] += 1);
        }
    }
    for id in kept {
        readers[id.0] += 2;
    }
    for at in 0..nodes.len() {
        let Some(Node::Apply(Operation::Add, [left, right, _])) = nodes[at] else { continue };
        for (product, addend) in [(left, right), (right, left)] {
            if let Some(Node::Apply(Operation::Multiply, [a, b, _])) = nodes[product.0]
                && readers[product.0] == 1
                && graph.varies(product)
            {
                (nodes[product.0], nodes[at]) =
                    (None, Some(Node::Apply(Operation::MultiplyAdd, [a, b, addend])));
                break;
            }
        }
    }
    nodes
}
