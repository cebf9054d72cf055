//! The logistic map x ← rx(1 − x).

use std::sync::LazyLock;

/// The first doublings that 64-bit floats can still place well.
pub const DOUBLINGS: usize = 12;
/// Feigenbaum's constants: how much smaller each doubling is than the last, along r and along x.
pub const DELTA: f64 = 4.669_201_609;
pub const ALPHA: f64 = 2.502_907_875;
const LONGEST_PERIOD: usize = 4096;
/// An orbit from here is typical. One from ½ is not, at r = 4.
const TYPICAL_START: f64 = 0.371_239_814;

#[inline]
pub fn step(r: f64, x: f64) -> f64 {
    r * x * (1.0 - x)
}

pub fn orbit(r: f64, start: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(start), move |&x| Some(step(r, x)))
}

/// The long-run behaviour for one r.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Behaviour {
    /// The mean of ln |f′|. It is above 0 for chaos, and −∞ for a cycle through ½.
    pub lyapunov: f64,
    pub period: Option<usize>,
}

impl Behaviour {
    /// Judges by `steps` steps, after as many that are thrown away.
    pub fn of(r: f64, steps: usize) -> Self {
        let settled = orbit(r, TYPICAL_START).nth(steps).unwrap_or_default();
        // One logarithm serves for many factors.
        let mut sum = 0.0;
        let mut product = 1.0;
        for (at, x) in (1..=steps).zip(orbit(r, settled)) {
            product *= (r * (1.0 - 2.0 * x)).abs();
            if at % 16 == 0 || product < 1e-100 || at == steps {
                sum += product.ln();
                product = 1.0;
            }
        }
        let lyapunov = sum / steps as f64;
        let returns =
            orbit(r, settled).skip(1).take(LONGEST_PERIOD).position(|x| (x - settled).abs() < 1e-9);
        Self { lyapunov, period: returns.filter(|_| lyapunov < 0.0).map(|at| at + 1) }
    }
}

/// Whether this start leads exactly onto a short cycle that repels all others, as 0 does for r > 1.
pub fn lands_on_unstable_cycle(r: f64, start: f64) -> bool {
    let end = orbit(r, start).nth(1000).unwrap_or(start);
    let period = orbit(r, end).skip(1).take(16).position(|x| x.to_bits() == end.to_bits());
    let multiplier =
        |at: usize| orbit(r, end).take(at + 1).map(|x| r * (1.0 - 2.0 * x)).product::<f64>();
    period.is_some_and(|at| multiplier(at).abs() > 1.0 + 1e-9)
}

/// Where a cycle loses its stability, and one of twice the period is born.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Doubling {
    pub r: f64,
    /// The point of the cycle that lies nearest to ½.
    pub x: f64,
    /// The period before it.
    pub period: usize,
}

/// The point of a cycle near `x`, by Newton's method, and the cycle's multiplier.
fn cycle(r: f64, mut x: f64, period: usize) -> (f64, f64) {
    let mut multiplier = 0.0;
    for _ in 0..8 {
        let end;
        (end, multiplier) =
            (0..period).fold((x, 1.0), |(x, slope), _| (step(r, x), slope * r * (1.0 - 2.0 * x)));
        x -= (end - x) / (multiplier - 1.0);
    }
    (x, multiplier)
}

/// The doublings on the way to chaos. Each is where the multiplier is −1, which the secant method
/// finds from a guess by the last gap.
pub fn doublings() -> &'static [Doubling] {
    static ALL: LazyLock<Vec<Doubling>> = LazyLock::new(|| {
        let mut all = vec![Doubling { r: 3.0, x: 2.0 / 3.0, period: 1 }];
        let mut gap = 2.1;
        while let Some(&last) = all.last().filter(|_| all.len() < DOUBLINGS) {
            let period = 2 * last.period;
            let expected = gap / DELTA;
            let mut before = last.r + 0.8 * expected;
            let (mut x, mut excess_before) =
                cycle(before, orbit(before, 0.5).nth(20 * period).unwrap_or(0.5), period);
            excess_before += 1.0;
            let mut r = last.r + expected;
            for _ in 0..12 {
                let multiplier;
                (x, multiplier) = cycle(r, x, period);
                let change = (multiplier + 1.0) * (r - before) / (multiplier + 1.0 - excess_before);
                if !change.is_finite() || change.abs() < 1e-15 {
                    break;
                }
                before = r;
                excess_before = multiplier + 1.0;
                r -= change;
            }
            gap = r - last.r;
            all.push(Doubling { r, x, period });
        }
        all
    });
    &ALL
}

/// The parameter of z² + c that has the same dynamics.
pub fn mandelbrot_parameter(r: f64) -> f64 {
    r / 2.0 - r * r / 4.0
}
