//! The SIMD kernels for direct iteration.
//!
//! One orbit is a chain of dependent multiplications, so the loop waits on latency, not on
//! arithmetic. These loops keep several vectors in flight and look for escapes only after a block
//! of steps. An orbit found to have escaped is replayed from the block's start for its exact dwell.
#![expect(clippy::inline_always, reason = "all must be compiled within the dispatch")]

use fearless_simd::prelude::*;

use num_complex::Complex64;

use crate::fractal::escape::lanes::{
    ColumnPair, Lanes, WIDEST_GROUP, choose, load, norm, part, product, product_plus, scaled,
    set_bits, splat, store,
};
use crate::fractal::escape::{EscapedOrbit, Folding, Formula, Growth, OrbitResult};

/// The most steps in a block.
pub const LONGEST_BLOCK: u32 = 128;
/// An orbit within this squared distance of its checkpoint is periodic. A looser tolerance gives
/// false positives just right of c = ¼, where an orbit almost stops and then escapes.
pub const PERIODIC: f64 = 1e-31;
/// A squared derivative below this means that the orbit is converging to an attracting cycle. One
/// that is exactly zero has only hit the critical point, and may still escape.
const VANISHING_SLOPE: f64 = 1e-130;

/// One orbit: z, c, and the derivatives of z for a step of one pixel along x and along y. Only a
/// folded map needs the second.
#[derive(Clone, Copy, Debug, Default)]
pub struct Orbit<T> {
    pub z: [T; 2],
    pub c: [T; 2],
    pub dz: [T; 2],
    pub dz_up: [T; 2],
}

/// What all orbits of a block share.
#[derive(Clone, Copy, Debug)]
pub struct IterationBlock {
    pub formula: Formula,
    /// The steps taken before it.
    pub start: u32,
    pub steps: u32,
    pub bailout_squared: f64,
    /// The size of what a step of one pixel adds to c.
    pub dc: f64,
}

/// An orbit as it was before the block in which it escaped.
#[derive(Clone, Copy, Debug)]
pub struct ExitedOrbit {
    orbit: Orbit<f64>,
    id: u32,
    start: u32,
}

/// The undecided orbits as a structure of arrays, in no particular order.
#[derive(Debug, Default)]
pub struct OrbitColumns {
    orbits: Orbit<Vec<f64>>,
    /// Where each orbit was at the last checkpoint.
    mark: ColumnPair,
    ids: Vec<u32>,
    /// Empty between blocks, and kept for its memory.
    verdicts: Vec<GroupVerdict>,
}

/// What a block found out about a group of orbits, with a bit for each.
#[derive(Debug)]
struct GroupVerdict {
    bounded: u64,
    /// Escaped or trapped.
    decided: u64,
}

impl OrbitColumns {
    /// Empties the columns, and makes room for `room` orbits.
    pub fn clear(&mut self, room: usize) {
        self.ids.clear();
        let Orbit { z, c, dz, dz_up } = &mut self.orbits;
        for column in [z, c, dz, dz_up, &mut self.mark].into_iter().flatten() {
            column.resize(column.len().max(room + WIDEST_GROUP), 0.0);
        }
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    #[inline(always)]
    pub fn push(&mut self, id: u32, orbit: Orbit<f64>) {
        let at = self.len();
        self.ids.push(id);
        for part in 0..2 {
            self.orbits.z[part][at] = orbit.z[part];
            self.orbits.c[part][at] = orbit.c[part];
            self.orbits.dz[part][at] = orbit.dz[part];
            self.orbits.dz_up[part][at] = orbit.dz_up[part];
            self.mark[part][at] = orbit.z[part];
        }
    }

    /// Saves each orbit's z, for cycle detection.
    pub fn checkpoint(&mut self) {
        let live = self.len();
        for (mark, z) in self.mark.iter_mut().zip(&self.orbits.z) {
            mark[..live].copy_from_slice(&z[..live]);
        }
    }

    #[inline(always)]
    fn get<const SLOPE: bool>(&self, at: usize) -> Orbit<f64> {
        let pair = |columns: &ColumnPair| [columns[0][at], columns[1][at]];
        let [dz, dz_up] =
            if SLOPE { [pair(&self.orbits.dz), pair(&self.orbits.dz_up)] } else { [[0.0; 2]; 2] };
        Orbit { z: pair(&self.orbits.z), c: pair(&self.orbits.c), dz, dz_up }
    }

    #[inline(always)]
    fn swap_remove<const SLOPE: bool>(&mut self, at: usize) {
        self.ids.swap_remove(at);
        let last = self.len();
        for part in 0..2 {
            self.orbits.z[part][at] = self.orbits.z[part][last];
            self.orbits.c[part][at] = self.orbits.c[part][last];
            self.mark[part][at] = self.mark[part][last];
            if SLOPE {
                self.orbits.dz[part][at] = self.orbits.dz[part][last];
                self.orbits.dz_up[part][at] = self.orbits.dz_up[part][last];
            }
        }
    }
}

/// z ← zᵖ + c, and dz ← p·zᵖ⁻¹·dz + dc. `SQUARE` promises the plain z² + c.
#[inline(always)]
fn step<S: Simd, const SLOPE: bool, const SQUARE: bool>(
    orbit: &mut Orbit<S::f64s>,
    formula: Formula,
    dc: Lanes<S>,
) {
    let Orbit { z: [x, y], c, mut dz, mut dz_up } = *orbit;
    if SQUARE {
        if SLOPE {
            orbit.dz = product_plus::<S>([x + x, y + y], dz, dc);
        }
        orbit.z = [x.mul_sub(x, y.mul_sub(y, c[0])), (x + x).mul_add(y, c[1])];
        return;
    }
    let mut z = [x, y];
    match formula.folding {
        Folding::None => {}
        Folding::Ship => {
            let is_left = x.simd_lt(0.0);
            let is_below = y.simd_lt(0.0);
            dz = [is_left.select(-dz[0], dz[0]), is_below.select(-dz[1], dz[1])];
            dz_up = [is_left.select(-dz_up[0], dz_up[0]), is_below.select(-dz_up[1], dz_up[1])];
            z = [x.abs(), y.abs()];
        }
        Folding::Tricorn => (z[1], dz[1], dz_up[1]) = (-y, -dz[1], -dz_up[1]),
    }
    let mut lower = z;
    for _ in 2..formula.power {
        lower = product::<S>(lower, z);
    }
    if SLOPE {
        let rate = scaled::<S>(lower, formula.power.into());
        orbit.dz = product_plus::<S>(rate, dz, dc);
        if formula.folding != Folding::None {
            orbit.dz_up = product_plus::<S>(rate, dz_up, [dc[1], dc[0]]);
        }
    }
    orbit.z = product_plus::<S>(lower, z, c);
}

#[inline(always)]
fn step_all<S: Simd, const V: usize, const SLOPE: bool, const SQUARE: bool>(
    group: &mut [Orbit<S::f64s>; V],
    formula: Formula,
    dc: Lanes<S>,
) {
    for orbit in group {
        step::<S, SLOPE, SQUARE>(orbit, formula, dc);
    }
}

/// Takes every orbit through one block, `V` vectors at a time. Removes the escaped and the trapped
/// ones.
#[inline(always)]
pub fn run_block<S: Simd, const V: usize, const SLOPE: bool, const SQUARE: bool>(
    simd: S,
    block: IterationBlock,
    columns: &mut OrbitColumns,
    exited_orbits: &mut Vec<ExitedOrbit>,
    results: &mut [OrbitResult],
) {
    let width = S::f64s::LEN;
    let zero = S::f64s::splat(simd, 0.0);
    let dc = splat(simd, block.dc.into());
    // Removing each group's orbits at once would make the next group wait for this one's results.
    let mut verdicts = std::mem::take(&mut columns.verdicts);
    for first in (0..columns.len()).step_by(V * width) {
        let mut z = part::<S, V>(&mut columns.orbits.z, first);
        let mut dz = part::<S, V>(&mut columns.orbits.dz, first);
        let mut dz_up = part::<S, V>(&mut columns.orbits.dz_up, first);
        let c = part::<S, V>(&mut columns.orbits.c, first);
        let mark = part::<S, V>(&mut columns.mark, first);
        let mut group = [Orbit { z: [zero; 2], c: [zero; 2], dz: [zero; 2], dz_up: [zero; 2] }; V];
        for (vector, orbit) in group.iter_mut().enumerate() {
            orbit.z = load(simd, &z, vector);
            orbit.c = load(simd, &c, vector);
            if SLOPE {
                orbit.dz = load(simd, &dz, vector);
            }
            if SLOPE && !SQUARE {
                orbit.dz_up = load(simd, &dz_up, vector);
            }
        }
        // Unrolling saves the register moves at the end of each pass through the loop.
        for _ in 0..block.steps / 4 {
            step_all::<S, V, SLOPE, SQUARE>(&mut group, block.formula, dc);
            step_all::<S, V, SLOPE, SQUARE>(&mut group, block.formula, dc);
            step_all::<S, V, SLOPE, SQUARE>(&mut group, block.formula, dc);
            step_all::<S, V, SLOPE, SQUARE>(&mut group, block.formula, dc);
        }
        for _ in 0..block.steps % 4 {
            step_all::<S, V, SLOPE, SQUARE>(&mut group, block.formula, dc);
        }

        let mut bounded = 0;
        let mut trapped = 0;
        for (vector, orbit) in group.iter().enumerate() {
            let mark = load(simd, &mark, vector);
            let lane = vector * width;
            let moved = norm::<S>([orbit.z[0] - mark[0], orbit.z[1] - mark[1]]);
            let stays = norm::<S>(orbit.z).simd_le(block.bailout_squared);
            bounded |= stays.to_bitmask() << lane;
            trapped |= moved.simd_lt(PERIODIC).to_bitmask() << lane;
            // An orbit that has escaped keeps its old state, to be replayed from.
            store::<S>(choose::<S>(stays, orbit.z, load(simd, &z, vector)), &mut z, vector);
            if SLOPE {
                let slope = norm::<S>(orbit.dz);
                trapped |=
                    (slope.simd_lt(VANISHING_SLOPE) & slope.simd_gt(0.0)).to_bitmask() << lane;
                store::<S>(choose::<S>(stays, orbit.dz, load(simd, &dz, vector)), &mut dz, vector);
            }
            if SLOPE && !SQUARE {
                store::<S>(
                    choose::<S>(stays, orbit.dz_up, load(simd, &dz_up, vector)),
                    &mut dz_up,
                    vector,
                );
            }
        }
        let live = (1 << (columns.len() - first).min(V * width)) - 1;
        verdicts.push(GroupVerdict { bounded, decided: live & (trapped | !bounded) });
    }
    remove_decided::<SLOPE>(&mut verdicts, V * width, block.start, columns, exited_orbits, results);
    columns.verdicts = verdicts;
}

/// Removes the orbits that the verdicts on groups of this size have decided, in a block that began at `start`.
#[inline(always)]
fn remove_decided<const SLOPE: bool>(
    verdicts: &mut Vec<GroupVerdict>,
    group: usize,
    start: u32,
    columns: &mut OrbitColumns,
    exited_orbits: &mut Vec<ExitedOrbit>,
    results: &mut [OrbitResult],
) {
    // Last group first, so that `swap_remove` only moves orbits that go on.
    while let Some(GroupVerdict { bounded, decided }) = verdicts.pop() {
        let first = verdicts.len() * group;
        for lane in set_bits(decided) {
            let at = first + lane;
            let id = columns.ids[first + lane];
            if bounded >> lane & 1 == 1 {
                results[id as usize] = OrbitResult::Trapped;
            } else {
                exited_orbits.push(ExitedOrbit { orbit: columns.get::<SLOPE>(at), id, start });
            }
            columns.swap_remove::<SLOPE>(at);
        }
    }
}

/// Repeats each escaped orbit's last block one step at a time, to find its exact dwell.
#[inline(always)]
pub fn replay<S: Simd, const V: usize, const SLOPE: bool, const SQUARE: bool>(
    simd: S,
    block: IterationBlock,
    exited_orbits: &[ExitedOrbit],
    results: &mut [OrbitResult],
) {
    let width = S::f64s::LEN;
    let zero = S::f64s::splat(simd, 0.0);
    let dc = splat(simd, block.dc.into());
    for batch in exited_orbits.chunks(V * width) {
        let mut group = [Orbit { z: [zero; 2], c: [zero; 2], dz: [zero; 2], dz_up: [zero; 2] }; V];
        for lane in 0..V * width {
            let (from, to) = (batch[lane.min(batch.len() - 1)].orbit, &mut group[lane / width]);
            for part in 0..2 {
                to.z[part][lane % width] = from.z[part];
                to.c[part][lane % width] = from.c[part];
                to.dz[part][lane % width] = from.dz[part];
                if !SQUARE {
                    to.dz_up[part][lane % width] = from.dz_up[part];
                }
            }
        }
        let mut steps = [zero; V];
        for _ in 0..LONGEST_BLOCK {
            let mut any_bounded = S::mask64s::splat(simd, false);
            for (orbit, steps) in group.iter_mut().zip(&mut steps) {
                let bounded = norm::<S>(orbit.z).simd_le(block.bailout_squared);
                let mut next = *orbit;
                step::<S, SLOPE, SQUARE>(&mut next, block.formula, dc);
                orbit.z = choose::<S>(bounded, next.z, orbit.z);
                orbit.dz = choose::<S>(bounded, next.dz, orbit.dz);
                orbit.dz_up = choose::<S>(bounded, next.dz_up, orbit.dz_up);
                *steps = bounded.select(*steps + 1.0, *steps);
                any_bounded |= bounded;
            }
            if any_bounded.all_false() {
                break;
            }
        }
        for ((orbit, steps), batch) in group.iter().zip(steps).zip(batch.chunks(width)) {
            for (lane, exited) in batch.iter().enumerate() {
                let value = |[xs, ys]: Lanes<S>| Complex64::new(xs[lane], ys[lane]);
                let growth = match block.formula {
                    Formula { power, folding: Folding::None } => {
                        Growth::analytic(power, value(orbit.dz))
                    }
                    Formula { power, .. } => {
                        Growth::Power { power, slopes: [value(orbit.dz), value(orbit.dz_up)] }
                    }
                };
                let dwell = exited.start + steps[lane] as u32;
                results[exited.id as usize] =
                    OrbitResult::Escaped(EscapedOrbit { dwell, z: value(orbit.z), growth });
            }
        }
    }
}
