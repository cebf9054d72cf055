use approx::assert_abs_diff_eq;

use super::attractor::{DynamicalSystem, Equations};
use super::logistic::{Behaviour, doublings};
use super::probe::{LongRun, OrbitProbe};

fn dynamics(equations: Equations, [a, b, c]: [f64; 3]) -> DynamicalSystem {
    DynamicalSystem { equations, parameters: [a, b, c, 0.0] }
}

#[test]
fn the_period_doubles_where_the_books_say_and_the_gaps_shrink_by_feigenbaum_s_constant() {
    let found: Vec<f64> = doublings().iter().map(|doubling| doubling.r).collect();
    assert_abs_diff_eq!(found[1], 1.0 + 6f64.sqrt(), epsilon = 1e-12);
    assert_abs_diff_eq!(found[..4], [3.0, 3.449_490, 3.544_090, 3.564_407], epsilon = 1e-6);
    assert_abs_diff_eq!(found[11], 3.569_945_7, epsilon = 1e-7);
    for gaps in found[7..].windows(3) {
        assert_abs_diff_eq!((gaps[1] - gaps[0]) / (gaps[2] - gaps[1]), 4.6692, epsilon = 1e-4);
    }
}

#[test]
fn the_logistic_map_has_its_known_periods_and_exponents() {
    let at = |r: f64| Behaviour::of(r, 100_000);
    let three = 1.0 + 8f64.sqrt();
    assert_eq!(
        [2.8, 3.2, 3.5, three + 1e-4, three - 1e-4].map(|r| at(r).period),
        [Some(1), Some(2), Some(4), Some(3), None]
    );
    assert_abs_diff_eq!(at(4.0).lyapunov, 2f64.ln(), epsilon = 1e-3);
    // The fixed point's multiplier is 2 − r, and that of the 2-cycle 4 + 2r − r².
    assert_abs_diff_eq!(at(2.8).lyapunov, 0.8f64.ln(), epsilon = 1e-9);
    assert_abs_diff_eq!(at(3.2).lyapunov, 0.16f64.ln() / 2.0, epsilon = 1e-9);
}

#[test]
fn the_classical_attractors_have_their_published_exponents() {
    for (equations, parameters, known, error) in [
        (Equations::Henon, [1.4, 0.3, 0.0], 0.419, 0.003),
        (Equations::Lorenz, [10.0, 28.0, 8.0 / 3.0], 0.906, 0.012),
        (Equations::Rossler, [0.2, 0.2, 5.7], 0.071, 0.004),
    ] {
        let dynamics = dynamics(equations, parameters);
        let probe = OrbitProbe::of(dynamics);
        assert_eq!(probe.long_run, LongRun::Chaotic);
        assert_abs_diff_eq!(dynamics.lyapunov(probe.first, 600_000), known, epsilon = error);
    }
}

#[test]
fn an_orbit_that_settles_or_escapes_is_told_from_chaos() {
    let long_run = |equations: Equations, parameters: [f64; 3]| {
        OrbitProbe::of(dynamics(equations, parameters)).long_run
    };
    // Hénon's fixed point loses its stability at a = ¾(1 − b)², which is 0.3675.
    assert_eq!(
        [0.35, 0.39, 1.0].map(|a| long_run(Equations::Henon, [a, 0.3, 0.0])),
        [LongRun::FixedPoint, LongRun::Cycle(2), LongRun::Cycle(4)]
    );
    assert!(matches!(long_run(Equations::Henon, [1.6, 0.3, 0.0]), LongRun::Escapes(_)));
    assert_eq!(
        [0.5, 14.0, 160.0].map(|rho| long_run(Equations::Lorenz, [10.0, rho, 8.0 / 3.0])),
        [LongRun::FixedPoint, LongRun::FixedPoint, LongRun::Loop]
    );
    // At c = 18 it has period 3, and with a = 0 nothing drives it.
    assert_eq!(
        [[0.2, 0.2, 2.5], [0.2, 0.2, 17.9], [0.2, 0.2, 18.0], [0.0, 0.2, 5.7]]
            .map(|it| long_run(Equations::Rossler, it)),
        [LongRun::Loop, LongRun::Loop, LongRun::Loop, LongRun::FixedPoint]
    );
}

#[test]
fn a_flow_ends_at_its_fixed_point() {
    // It lies at x = y = ±√(β(ρ − 1)), z = ρ − 1.
    let end = dynamics(Equations::Lorenz, [10.0, 7.0, 1.5]).orbit([1.0; 3]).nth(20_000).unwrap();
    assert_abs_diff_eq!(end.map(f64::abs)[..], [3.0, 3.0, 6.0], epsilon = 1e-9);
}

#[test]
fn a_map_that_forgets_its_start_at_once_has_no_finite_exponent() {
    let constant = dynamics(Equations::Henon, [0.0; 3]).lyapunov([1.0, 0.0, 0.0], 100);
    let rates = [constant, Behaviour::of(2.0, 1000).lyapunov, Behaviour::of(0.0, 1000).lyapunov];
    assert!(rates.iter().all(|&rate| rate < f64::MIN), "{rates:?}");
    assert_abs_diff_eq!(Behaviour::of(1e-40, 1000).lyapunov, 1e-40f64.ln(), epsilon = 1e-9);
}
