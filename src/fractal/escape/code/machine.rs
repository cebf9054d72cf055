//! Runs a compiled formula. Each lane of the registers holds one orbit, and an orbit that ends gives
//! its lane to the next that is waiting.
#![expect(clippy::inline_always, reason = "the loops must be compiled within the dispatch")]

use std::sync::OnceLock;

use fearless_simd::{Level, Simd, dispatch};
use num_complex::Complex64;

use super::escape_test::{self, EscapeTest};
use super::graph::PixelInput;
use super::kernels::{self, LANES, Register};
use super::lower::LoweredCode;
use super::program::{Instruction, Program};
use super::{CodeSystem, Iteration};
use crate::base::{Cancel, Cancelled};
use crate::fractal::escape::{EscapedOrbit, Growth, OrbitResult, OrbitTally, Statistic, Tracking};
use crate::picture::Point;

/// Orbits are compared with their checkpoints once in this many passes.
const CYCLE_CHECK: u64 = 64;
/// An orbit within this squared distance of its checkpoint, in every variable, is periodic.
const PERIODIC: f64 = 1e-31;

/// A program, and the registers of its results.
#[derive(Debug)]
struct CompiledCode {
    program: Program,
    first_z: usize,
    z: usize,
    test: usize,
    escape_tests: Vec<EscapeTest<usize>>,
    /// The carried registers that decide the rest of an orbit.
    state: Vec<usize>,
}

impl CompiledCode {
    /// With a `pitch`, it also finds derivatives for a step of that size.
    fn new(system: &CodeSystem, pitch: Option<f64>) -> Self {
        let LoweredCode { mut graph, first_z, z, test } = system.lowered();
        let is_state = graph.needed([z, test]);
        let state: Vec<_> =
            graph.carries.iter().map(|carry| carry.node).filter(|id| is_state[id.0]).collect();
        let escape_tests = pitch
            .map_or_else(Vec::new, |pitch| escape_test::escape_tests(&mut graph, z, test, pitch));
        let outputs: Vec<_> = escape_tests
            .iter()
            .flat_map(|escape_test| escape_test.parts())
            .chain([first_z, z, test])
            .collect();
        let program = Program::compile(&graph, &outputs);
        let register = |id| program.register(id);
        Self {
            first_z: register(first_z),
            z: register(z),
            test: register(test),
            escape_tests: escape_tests
                .into_iter()
                .map(|escape_test| escape_test.map(register))
                .collect(),
            state: state.into_iter().map(register).collect(),
            program,
        }
    }
}

/// Iterates the points of a view by a formula, given their offsets in pixels from its centre.
#[derive(Debug)]
pub struct CodeEvaluator {
    system: CodeSystem,
    center: Complex64,
    pitch: f64,
    plain: CompiledCode,
    with_distance: OnceLock<CompiledCode>,
}

impl CodeEvaluator {
    pub fn new(system: &CodeSystem, center: Complex64, pitch: f64) -> Self {
        Self {
            system: system.clone(),
            center,
            pitch,
            plain: CompiledCode::new(system, None),
            with_distance: OnceLock::new(),
        }
    }

    pub fn with_bailout(&self, bailout: f64) -> Self {
        Self::new(&CodeSystem { bailout, ..self.system.clone() }, self.center, self.pitch)
    }

    pub fn is_newton(&self) -> bool {
        self.system.iteration == Iteration::Newton
    }

    /// The operations in a pass.
    pub fn cost(&self) -> usize {
        self.plain.program.pass.len()
    }

    pub fn tracer(&self, tracking: Tracking) -> CodeTracer<'_> {
        let code = match (tracking, self.system.iteration) {
            (Tracking::Dwell, _) | (_, Iteration::Lyapunov(_)) => &self.plain,
            _ => {
                self.with_distance.get_or_init(|| CompiledCode::new(&self.system, Some(self.pitch)))
            }
        };
        let registers = || {
            code.program.registers.iter().map(|&value| Box::new(Register::filled(value))).collect()
        };
        CodeTracer {
            evaluator: self,
            code,
            running: registers(),
            waiting: registers(),
            checkpoints: vec![Register::filled(Complex64::ZERO); code.state.len()],
            orbits: Vec::new(),
        }
    }

    /// The first values of z for the centre, up to its escape.
    pub fn center_orbit(&self, count: usize) -> Vec<Complex64> {
        let mut tracer = self.tracer(Tracking::Dwell);
        let level = Level::new();
        tracer.start(level, &[Complex64::ZERO]);
        tracer.admit(0, 0);
        let mut points = vec![tracer.waiting[self.plain.first_z].get(0)];
        let mut has_ended = false;
        while points.len() < count && !has_ended {
            has_ended = dispatch!(level, simd => tracer.pass(simd, 1)) != 0;
            points.extend(Some(tracer.running[self.plain.z].get(0)).filter(|z| z.is_finite()));
            tracer.hand_on();
        }
        points
    }
}

/// The orbit in one lane.
#[derive(Clone, Copy, Debug)]
struct RunningOrbit {
    id: usize,
    /// The number of passes that the tracer had made when it began.
    began: u64,
    /// The age of its checkpoint.
    checked: u64,
}

/// Boxes, so that two registers can trade places without being copied.
type Registers = Vec<Box<Register>>;

/// One thread's registers.
pub struct CodeTracer<'a> {
    evaluator: &'a CodeEvaluator,
    code: &'a CompiledCode,
    running: Registers,
    /// Orbits that have run their start, and wait for a lane.
    waiting: Registers,
    checkpoints: Vec<Register>,
    orbits: Vec<RunningOrbit>,
}

#[inline(always)]
fn execute<S: Simd>(
    simd: S,
    instructions: &[Instruction],
    registers: &mut Registers,
    count: usize,
) {
    for &Instruction { operation, operands, result } in instructions {
        let (before, rest) = registers.split_at_mut(result);
        let Some((written, after)) = rest.split_first_mut() else { continue };
        let read = |at: usize| if at < result { &*before[at] } else { &*after[at - result - 1] };
        let operands = [read(operands[0]), read(operands[1]), read(operands[2])];
        kernels::apply(simd, operation, operands, written, count);
    }
}

impl CodeTracer<'_> {
    /// Iterates each point for up to `limit` passes. With a statistic, it fills its tallies too.
    pub fn trace(
        &mut self,
        level: Level,
        offsets: &[Complex64],
        limit: u32,
        results: &mut [OrbitResult],
        mut tallies: Option<(Statistic, &mut [OrbitTally])>,
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        let limit = u64::from(limit);
        let mut passes = 0;
        let mut admitted = 0;
        let finds_cycles =
            tallies.as_ref().is_none_or(|(statistic, _)| !statistic.needs_whole_orbit());
        self.orbits.clear();
        loop {
            while self.orbits.len() < LANES && admitted < offsets.len() {
                if admitted % LANES == 0 {
                    self.start(level, &offsets[admitted..offsets.len().min(admitted + LANES)]);
                }
                if let Some((_, tallies)) = &mut tallies {
                    tallies[admitted] =
                        OrbitTally::new(self.waiting[self.code.first_z].get(admitted % LANES));
                }
                self.admit(admitted, passes);
                admitted += 1;
            }
            let Some(oldest) =
                self.orbits.iter().map(|orbit| orbit.began).min().filter(|_| limit > 0)
            else {
                return Ok(());
            };
            // Whatever is not an escape is looked for only at the passes where it is due.
            let due = (oldest + limit).min((passes + 1).next_multiple_of(CYCLE_CHECK));
            let most = if tallies.is_some() { 1 } else { due - passes };
            let (made, ended) = dispatch!(level, simd => self.run(simd, most, cancel))?;
            passes += made;
            if let Some((statistic, tallies)) = &mut tallies {
                for (lane, orbit) in self.orbits.iter().enumerate() {
                    let z = self.running[self.code.z].get(lane);
                    let age = (passes - orbit.began) as u32;
                    statistic.observe(&mut tallies[orbit.id], z, age, ended >> lane & 1 == 1);
                }
            }
            let mut leaving = ended;
            for lane in lanes(ended) {
                let orbit = self.orbits[lane];
                let escape = self.escaped(lane, (passes - orbit.began) as u32);
                // Where Newton's method overflows, it has found no root.
                let has_overflowed = self.evaluator.is_newton() && !escape.z.is_finite();
                results[orbit.id] = if has_overflowed {
                    OrbitResult::Trapped
                } else {
                    OrbitResult::Escaped(escape)
                };
            }
            self.hand_on();
            for lane in (0..if passes == due { self.orbits.len() } else { 0 })
                .filter(|lane| ended >> lane & 1 == 0)
            {
                let RunningOrbit { id, began, .. } = self.orbits[lane];
                if finds_cycles
                    && passes % CYCLE_CHECK == 0
                    && self.is_periodic(lane, passes - began)
                {
                    results[id] = OrbitResult::Trapped;
                }
                leaving |=
                    u128::from(results[id] == OrbitResult::Trapped || passes - began >= limit)
                        << lane;
            }
            lanes(leaving).for_each(|lane| self.remove(lane));
        }
    }

    fn start(&mut self, level: Level, offsets: &[Complex64]) {
        let CodeEvaluator { center, pitch, .. } = self.evaluator;
        let program = &self.code.program;
        for &(input, register) in &program.inputs {
            for (lane, &offset) in offsets.iter().enumerate() {
                let value =
                    if input == PixelInput::Point { center + offset * pitch } else { offset };
                self.waiting[register].set(lane, value);
            }
        }
        dispatch!(level, simd => execute(simd, &program.start, &mut self.waiting, offsets.len()));
    }

    /// Gives the next free lane to a waiting orbit.
    fn admit(&mut self, id: usize, began: u64) {
        let lane = self.orbits.len();
        let program = &self.code.program;
        let carried = program.carries.iter().map(|carry| (carry.first, carry.current));
        for (from, to) in carried.chain(program.invariants.iter().map(|&same| (same, same))) {
            self.running[to].set(lane, self.waiting[from].get(id % LANES));
        }
        self.orbits.push(RunningOrbit { id, began, checked: 0 });
    }

    /// Moves the last lane's orbit into this one.
    fn remove(&mut self, lane: usize) {
        self.orbits.swap_remove(lane);
        let last = self.orbits.len();
        let program = &self.code.program;
        let shift = |register: &mut Register| register.set(lane, register.get(last));
        for &at in program.carries.iter().map(|carry| &carry.current).chain(&program.invariants) {
            shift(&mut self.running[at]);
        }
        self.checkpoints.iter_mut().for_each(shift);
    }

    /// Makes passes until an orbit ends, and at most `most`. Returns their number and the lanes that
    /// ended. The last pass is not handed on.
    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        most: u64,
        cancel: &Cancel,
    ) -> Result<(u64, u128), Cancelled> {
        let mut made = 0;
        loop {
            cancel.check()?;
            let ended = self.pass(simd, self.orbits.len());
            made += 1;
            if ended != 0 || made == most {
                return Ok((made, ended));
            }
            self.hand_on();
        }
    }

    #[inline(always)]
    fn pass<S: Simd>(&mut self, simd: S, count: usize) -> u128 {
        execute(simd, &self.code.program.pass, &mut self.running, count);
        kernels::ended(simd, &self.running[self.code.test], &self.running[self.code.z], count)
    }

    #[inline(always)]
    fn hand_on(&mut self) {
        for carry in &self.code.program.carries {
            self.running.swap(carry.current, carry.next);
        }
    }

    fn escaped(&self, lane: usize, dwell: u32) -> EscapedOrbit {
        let value = |register: usize| self.running[register].get(lane);
        let escape_tests =
            || self.code.escape_tests.iter().map(|escape_test| escape_test.map(value));
        let escape_test =
            escape_tests().find(EscapeTest::has_failed).or_else(|| escape_tests().next());
        let unknown = Growth::Measured { fraction: 0.5, gradient: Point::zeros() };
        EscapedOrbit {
            dwell,
            z: value(self.code.z),
            growth: escape_test.map_or(unknown, |escape_test| escape_test.growth()),
        }
    }

    /// Checkpoints ever further apart find a cycle of any length (Brent's method).
    fn is_periodic(&mut self, lane: usize, age: u64) -> bool {
        let checked = self.orbits[lane].checked;
        let mut is_periodic = checked > 0;
        let is_due = age >= 2 * checked;
        for (checkpoint, &register) in self.checkpoints.iter_mut().zip(&self.code.state) {
            let value = self.running[register].get(lane);
            let earlier = checkpoint.get(lane);
            // A tiny value that is growing has also hardly moved.
            is_periodic &= (value - earlier).norm_sqr() < PERIODIC
                && value.norm_sqr() <= 1.001 * earlier.norm_sqr();
            if is_due {
                checkpoint.set(lane, value);
            }
        }
        self.orbits[lane].checked = if is_due { age } else { checked };
        is_periodic
    }
}

/// The indices of the set bits, highest first.
fn lanes(bits: u128) -> impl Iterator<Item = usize> {
    let set_bits = crate::fractal::escape::lanes::set_bits;
    set_bits((bits >> 64) as u64).map(|lane| lane + 64).chain(set_bits(bits as u64))
}
