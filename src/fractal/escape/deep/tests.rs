//! Checks perturbation against direct iteration of each pixel in arbitrary precision.

use std::f64::consts::LOG2_10;

use approx::assert_abs_diff_eq;
use dashu_int::{IBig, UBig};
use num_complex::Complex64;

use super::nucleus::{Minibrot, SearchArea};
use crate::base::{Cancel, Decimal, FloatExp, Progress};
use crate::fractal::escape::tests::{lattice, levels, place};
use crate::fractal::escape::{
    Dynamics, Folding, Formula, OrbitEvaluator, OrbitResult, Region, Tracking,
};
use crate::picture::ExactPoint;

const SIDE: usize = 7;

fn formula(power: u32) -> Formula {
    Formula { power, folding: Folding::None }
}

fn float_exp(text: &str) -> FloatExp {
    text.parse::<Decimal>().unwrap().to_float_exp()
}

fn moved(center: &ExactPoint, by: Complex64, unit: FloatExp) -> ExactPoint {
    let along = |part: f64| Decimal::from_float_exp(unit * part, 17);
    ExactPoint { x: &center.x + &along(by.re), y: &center.y + &along(by.im) }
}

fn direct_dwell(dynamics: &Dynamics, point: &ExactPoint, bits: usize, limit: u32) -> Option<u32> {
    let binary = |place: &ExactPoint| (place.x.to_binary(bits), place.y.to_binary(bits));
    let ((mut x, mut y), (cx, cy)) = match &dynamics.c {
        None => ((IBig::ZERO, IBig::ZERO), binary(point)),
        Some(c) => (binary(point), binary(c)),
    };
    (0..=limit).find(|_| {
        let has_escaped = &x * &x + &y * &y > IBig::from(4) << (2 * bits);
        let (mut re, mut im) = (x.clone(), y.clone());
        for _ in 1..dynamics.formula.power {
            (re, im) = ((&re * &x - &im * &y) >> bits, (&re * &y + &im * &x) >> bits);
        }
        (x, y) = (re + &cx, im + &cy);
        has_escaped
    })
}

fn evaluator(
    dynamics: &Dynamics,
    center: &ExactPoint,
    radius: FloatExp,
    older: Option<OrbitEvaluator>,
    limit: u32,
) -> OrbitEvaluator {
    let region = Region {
        dynamics: dynamics.clone(),
        center: center.clone(),
        pitch: radius * 0.01,
        reach: 150.0,
    };
    let mut evaluator = OrbitEvaluator::new(region, older);
    evaluator.prepare(limit, Progress::default()).unwrap();
    evaluator
}

/// Checks every kernel against direct iteration, allowing one pixel to differ by rounding. Returns
/// the evaluator.
#[track_caller]
fn check(
    dynamics: &Dynamics,
    center: &ExactPoint,
    radius: FloatExp,
    older: Option<OrbitEvaluator>,
    limit: u32,
) -> OrbitEvaluator {
    let (evaluator, offsets) = (
        evaluator(dynamics, center, radius, older, limit),
        lattice(Complex64::new(0.7, 0.3), 100.0, SIDE),
    );
    let times = if dynamics.c.is_some() { dynamics.formula.power as usize } else { 1 };
    let bits = times * (-radius.log10() * LOG2_10) as usize + 100;
    let expected: Vec<_> = offsets
        .iter()
        .map(|&offset| direct_dwell(dynamics, &moved(center, offset, radius * 0.01), bits, limit))
        .collect();
    assert!(expected.iter().any(|dwell| *dwell != expected[0]), "radius {radius} shows nothing");
    for (level, tracking) in levels()
        .into_iter()
        .flat_map(|level| [(level, Tracking::Dwell), (level, Tracking::Distance)])
    {
        let mut workspace = evaluator.workspace_at(level, tracking, 2.0);
        let results = workspace.trace(offsets.iter().copied(), limit, &Cancel::default()).unwrap();
        let found: Vec<_> = results.iter().map(|result| Some(result.escape()?.dwell)).collect();
        assert!(
            found.iter().zip(&expected).filter(|(a, b)| a != b).count() <= 1,
            "radius {radius}, {level:?}: {found:?} {expected:?}"
        );
    }
    evaluator
}

fn mandelbrot(power: u32) -> Dynamics {
    Dynamics { formula: formula(power), c: None, bailout: 2.0 }
}

fn nearest(power: u32, center: &ExactPoint, radius: FloatExp) -> Minibrot {
    SearchArea {
        formula: formula(power),
        center,
        radius,
        limit: 100_000,
        cancel: &Cancel::default(),
        progress: &|_| {},
    }
    .run()
    .unwrap()
    .unwrap()
}

/// Radii on both sides of each switch: to perturbation (a pixel of 1e-12), to a shared exponent (δ
/// of 1e-90), to a δc that plain steps drop (1e-271), and past the range of `f64` (1e-308).
const RADII: [&str; 10] =
    ["1e-9", "1e-11", "1e-30", "1e-88", "1e-93", "1e-267", "1e-272", "1e-305", "1e-311", "1e-700"];

#[test]
fn the_dendrite_at_i_is_right_on_both_sides_of_every_change_of_method() {
    for radius in RADII {
        check(&mandelbrot(2), &place("0", "1"), float_exp(radius), None, 5000);
    }
}

#[test]
fn so_is_its_julia_set_both_at_a_tip_and_where_it_passes_through_zero() {
    let julia = Dynamics { c: Some(place("0", "1")), ..mandelbrot(2) };
    for radius in RADII {
        check(&julia, &place("-1", "1"), float_exp(radius), None, 9000);
        check(&julia, &place("0", "0"), float_exp(radius), None, 9000);
    }
}

#[test]
fn minibrots_and_their_julia_sets_are_right_however_near_zero_their_orbits_pass() {
    for radius in ["1e-8", "1e-40", "1e-170", "1e-330"] {
        let Minibrot { nucleus, period, scale } = nearest(2, &place("0", "1"), float_exp(radius));
        let evaluator = check(&mandelbrot(2), &nucleus, scale.norm() * 2.0, None, 14 * period);
        assert_eq!(
            evaluator.inside(Complex64::ZERO, 1000).unwrap().cycle.period,
            u64::from(period)
        );
        let julia = Dynamics { c: Some(nucleus), ..mandelbrot(2) };
        check(&julia, &ExactPoint::default(), scale.root(2).norm() * 2.0, None, 14 * period);
    }
}

#[test]
fn higher_powers_zoom_deep_too() {
    // The tip of z⁴ + c lies at −∛2, and the Julia set of z³ is the unit circle.
    let root = (UBig::from(2u8) * UBig::from(10u8).pow(3 * 400)).nth_root(3);
    let tip = ExactPoint { x: Decimal::new(-IBig::from(root), -400), y: Decimal::default() };
    let circle = Dynamics { c: Some(ExactPoint::default()), ..mandelbrot(3) };
    for radius in ["1e-11", "1e-44", "1e-47", "1e-70", "1e-311"] {
        check(&mandelbrot(4), &tip, float_exp(radius), None, 2000);
        check(&circle, &place("0.6", "0.8"), float_exp(radius), None, 2000);
    }
    let Minibrot { nucleus, period, scale } = nearest(4, &tip, float_exp("1e-250"));
    check(&mandelbrot(4), &nucleus, scale.norm() * 2.0, None, 10 * period);
}

#[test]
fn a_reference_is_kept_across_pans_and_zooms() {
    let (dynamics, mut center) = (mandelbrot(2), place("0", "1"));
    let mut older = None;
    for radius in ["1e-40", "1e-40", "1e-41", "1e-39"] {
        center = moved(&center, Complex64::new(0.02, -0.01), float_exp(radius));
        let evaluator = check(&dynamics, &center, float_exp(radius), older, 2000);
        assert_abs_diff_eq!(evaluator.center_orbit(2)[1].re * 1e42, 2.0, epsilon = 1e-9);
        older = Some(evaluator);
    }
}

#[test]
fn distances_are_the_same_at_every_depth_of_a_self_similar_place() {
    // The orbit of i falls on a cycle with multiplier 4(1 + i), whose eighth power is 2²⁰.
    let distances = |halvings: i32| -> Vec<f64> {
        let evaluator = evaluator(
            &Dynamics { bailout: 1e6, ..mandelbrot(2) },
            &place("0", "1"),
            FloatExp::new(1.0, -halvings),
            None,
            9000,
        );
        let mut workspace = evaluator.workspace(Tracking::Distance);
        let results = workspace
            .trace(
                lattice(Complex64::new(0.7, 0.3), 100.0, SIDE).into_iter(),
                9000,
                &Cancel::default(),
            )
            .unwrap();
        results.iter().map(|result| result.escape().unwrap().distance()).collect()
    };
    for halvings in [44, 304, 2004] {
        for (deep, shallow) in distances(halvings).into_iter().zip(distances(24)) {
            assert_abs_diff_eq!(deep, shallow, epsilon = 0.01);
        }
    }
}

#[test]
fn the_inside_of_a_deep_minibrot_is_known_long_before_the_limit() {
    let Minibrot { nucleus, scale, .. } = nearest(2, &place("0", "1"), float_exp("1e-30"));
    let evaluator = evaluator(&mandelbrot(2), &nucleus, scale.norm() * 2.0, None, u32::MAX);
    let mut workspace = evaluator.workspace(Tracking::Dwell);
    let results = workspace
        .trace(lattice(Complex64::ZERO, 7.0, 3).into_iter(), u32::MAX, &Cancel::default())
        .unwrap();
    assert_eq!(results, [OrbitResult::Trapped; 9]);
}

#[test]
fn the_largest_minibrot_is_found_where_it_is_known_to_be() {
    // The real root of c³ + 2c² + c + 1.
    let Minibrot { nucleus, period, scale } = nearest(2, &place("-1.7", "0.05"), 0.3.into());
    assert_eq!(
        (period, nucleus.x.fixed(8), nucleus.y.fixed(8)),
        (3, "-1.75487767".to_owned(), "0.00000000".to_owned())
    );
    assert_abs_diff_eq!(scale.norm().to_f64(), 0.019, epsilon = 0.0005);
}
