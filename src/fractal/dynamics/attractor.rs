//! Maps of the plane and flows in space that have strange attractors.
#![expect(clippy::inline_always, reason = "many steps must be compiled within one dispatch")]

use std::f64::consts::{FRAC_1_PI, FRAC_PI_2, PI};

use crate::fractal::hits::ROUNDER;

/// A point. For a map, z is 0.
pub type State = [f64; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equations {
    /// x′ = 1 − ax² + y, y′ = bx.
    Henon,
    /// x′ = sin ay + c cos ax, y′ = sin bx + d cos by.
    Clifford,
    /// ẋ = σ(y − x), ẏ = x(ρ − z) − y, ż = xy − βz.
    Lorenz,
    /// ẋ = −y − z, ẏ = x + ay, ż = b + z(x − c).
    Rossler,
}

impl Equations {
    pub fn is_flow(self) -> bool {
        matches!(self, Self::Lorenz | Self::Rossler)
    }

    /// The time that one step takes.
    pub fn time_step(self) -> f64 {
        match self {
            Self::Henon | Self::Clifford => 1.0,
            Self::Lorenz => 0.005,
            Self::Rossler => 0.025,
        }
    }

    /// Where an orbit begins.
    pub fn start(self) -> State {
        if self.is_flow() { [1.0, 1.0, 1.0] } else { [0.1, 0.1, 0.0] }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DynamicalSystem {
    pub equations: Equations,
    /// In the order in which the equations name them. Those that are not used are 0.
    pub parameters: [f64; 4],
}

/// The sine to 1e-13, for angles up to some hundreds. It has no branch and no fused operation, so it
/// runs in vectors and is the same on every processor.
#[inline(always)]
fn quick_sin(angle: f64) -> f64 {
    let shifted = angle * FRAC_1_PI + ROUNDER;
    let rest = angle - (shifted - ROUNDER) * PI;
    let square = rest * rest;
    // Taylor's series, as 1 − x²/(2·3)·(1 − x²/(4·5)·(…)).
    let mut sum = 1.0;
    for k in (1..=8u32).rev() {
        sum = 1.0 - square * (1.0 / f64::from(2 * k * (2 * k + 1))) * sum;
    }
    // An odd number of half turns changes the sign.
    f64::from_bits((rest * sum).to_bits() ^ shifted.to_bits() << 63)
}

#[inline(always)]
fn quick_cos(angle: f64) -> f64 {
    quick_sin(angle + FRAC_PI_2)
}

/// One step of the classical Runge-Kutta method.
#[inline(always)]
fn runge_kutta(state: State, dt: f64, velocity: impl Fn(State) -> State) -> State {
    let moved = |by: State, time: f64| {
        [state[0] + by[0] * time, state[1] + by[1] * time, state[2] + by[2] * time]
    };
    let k1 = velocity(state);
    let k2 = velocity(moved(k1, dt / 2.0));
    let k3 = velocity(moved(k2, dt / 2.0));
    let k4 = velocity(moved(k3, dt));
    let sum = |axis: usize| k1[axis] + 2.0 * (k2[axis] + k3[axis]) + k4[axis];
    moved([sum(0), sum(1), sum(2)], dt / 6.0)
}

impl DynamicalSystem {
    #[inline]
    pub fn step(&self, state: State) -> State {
        // The system's sine differs between platforms in its last digit, which chaos would magnify.
        self.step_by(self.equations, state, libm::sin, libm::cos)
    }

    /// One step of many orbits, which the compiler takes side by side in vectors. `columns` has their
    /// x, y and z.
    #[inline(always)]
    pub fn step_all<const N: usize>(&self, columns: &mut [[f64; N]; 3]) {
        match self.equations {
            Equations::Henon => self.step_all_by(Equations::Henon, columns),
            Equations::Clifford => self.step_all_by(Equations::Clifford, columns),
            Equations::Lorenz => self.step_all_by(Equations::Lorenz, columns),
            Equations::Rossler => self.step_all_by(Equations::Rossler, columns),
        }
    }

    #[inline(always)]
    fn step_all_by<const N: usize>(&self, equations: Equations, [x, y, z]: &mut [[f64; N]; 3]) {
        for at in 0..N {
            [x[at], y[at], z[at]] =
                self.step_by(equations, [x[at], y[at], z[at]], quick_sin, quick_cos);
        }
    }

    #[inline(always)]
    fn step_by(
        &self,
        equations: Equations,
        state: State,
        sin: impl Fn(f64) -> f64,
        cos: impl Fn(f64) -> f64,
    ) -> State {
        let [a, b, c, d] = self.parameters;
        let [x, y, _] = state;
        let dt = equations.time_step();
        match equations {
            Equations::Henon => [1.0 - a * x * x + y, b * x, 0.0],
            Equations::Clifford => [sin(a * y) + c * cos(a * x), sin(b * x) + d * cos(b * y), 0.0],
            Equations::Lorenz => {
                runge_kutta(state, dt, |[x, y, z]| [a * (y - x), x * (b - z) - y, x * y - c * z])
            }
            Equations::Rossler => {
                runge_kutta(state, dt, |[x, y, z]| [-y - z, x + a * y, b + z * (x - c)])
            }
        }
    }

    /// The states from `start` on.
    pub fn orbit(self, start: State) -> impl Iterator<Item = State> {
        std::iter::successors(Some(start), move |&state| Some(self.step(state)))
    }

    /// The largest Lyapunov exponent over these steps, for each unit of time. A neighbour follows the
    /// orbit, and is pulled back to it again and again (Benettin's method). It is −∞ if the neighbour
    /// nearly always falls onto the orbit.
    pub fn lyapunov(&self, mut state: State, steps: usize) -> f64 {
        const APART: f64 = 1e-8;
        let stride = if self.equations.is_flow() { 20 } else { 2 };
        let mut neighbour = state.map(|along| along + APART / 3f64.sqrt());
        let mut sum = 0.0;
        let mut losses = 0;
        for _ in 0..steps / stride {
            for _ in 0..stride {
                state = self.step(state);
                neighbour = self.step(neighbour);
            }
            let growth = distance(state, neighbour) / APART;
            sum += growth.max(1e-8).ln();
            losses += usize::from(growth < 1e-7);
            neighbour = std::array::from_fn(|axis| {
                state[axis]
                    + if growth > 1e-7 { (neighbour[axis] - state[axis]) / growth } else { APART }
            });
        }
        if 2 * losses > steps / stride {
            f64::NEG_INFINITY
        } else {
            sum / (steps as f64 * self.equations.time_step())
        }
    }
}

#[inline]
pub fn distance(a: State, b: State) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_sine_and_cosine_agree_with_the_library_s() {
        for angle in (-30_000..30_000).map(|at| f64::from(at) * 0.003_1) {
            assert!((quick_sin(angle) - angle.sin()).abs() < 1e-13, "{angle}");
            assert!((quick_cos(angle) - angle.cos()).abs() < 1e-13, "{angle}");
        }
    }
}
