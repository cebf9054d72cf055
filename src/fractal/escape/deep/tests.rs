//! Checks perturbation against direct iteration of each pixel in arbitrary precision.

use std::f64::consts::LOG2_10;

use approx::assert_abs_diff_eq;
use dashu_int::ops::Abs;
use dashu_int::{IBig, UBig};
use nalgebra::Matrix2;
use num_complex::Complex64;

use super::DeepEvaluator;
use super::nucleus::{Minibrot, SearchArea};
use super::renormalised::RenormalisedMap;
use crate::base::{Cancel, ComplexExp, Decimal, FloatExp, Progress};
use crate::fractal::escape::tests::{lattice, levels, place};
use crate::fractal::escape::{
    Dynamics, Folding, Formula, OrbitEvaluator, OrbitResult, Region, Tracking,
};
use crate::picture::{ExactPoint, Orientation};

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
        match dynamics.formula.folding {
            Folding::None => {}
            Folding::Ship => (x, y) = (x.clone().abs(), y.clone().abs()),
            Folding::Tricorn => y = -&y,
        }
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
        spacing: 1.0,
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
    let evaluator = evaluator(dynamics, center, radius, older, limit);
    let offsets = lattice(Complex64::new(0.7, 0.3), 100.0, SIDE);
    let times = if dynamics.c.is_some() { dynamics.formula.power as usize } else { 1 };
    let bits = times * (-radius.log10() * LOG2_10) as usize + 100;
    let direct = |offset: Complex64| {
        direct_dwell(dynamics, &moved(center, offset, radius * 0.01), bits, limit)
    };
    let expected: Vec<_> = offsets.iter().map(|&offset| direct(offset)).collect();
    assert!(expected.iter().any(|dwell| *dwell != expected[0]), "radius {radius} shows nothing");
    // With a fold, some orbits are so chaotic that a ten-millionth of a pixel changes their dwell.
    let is_steady = |&at: &usize| {
        dynamics.formula.folding == Folding::None
            || direct(offsets[at] + Complex64::new(1e-7, 2e-7)) == expected[at]
    };
    let steady: Vec<usize> = (0..offsets.len()).filter(is_steady).collect();
    assert!(steady.len() >= SIDE, "radius {radius} is all chaos");
    for (level, tracking) in levels()
        .into_iter()
        .flat_map(|level| [(level, Tracking::Dwell), (level, Tracking::Distance)])
    {
        let mut workspace = evaluator.workspace_at(level, tracking, None, 2.0);
        let results = workspace.trace(offsets.iter().copied(), limit, &Cancel::default()).unwrap();
        let found: Vec<_> = results.iter().map(|result| Some(result.escape()?.dwell)).collect();
        assert!(
            steady.iter().filter(|&&at| found[at] != expected[at]).count() <= 1,
            "radius {radius}, {level:?}: {found:?} {expected:?}"
        );
    }
    evaluator
}

fn mandelbrot(power: u32) -> Dynamics {
    Dynamics { formula: formula(power), c: None, bailout: 2.0 }
}

fn nearest(power: u32, center: &ExactPoint, radius: FloatExp) -> Minibrot {
    nearest_of(formula(power), center, radius)
}

fn nearest_of(formula: Formula, center: &ExactPoint, radius: FloatExp) -> Minibrot {
    SearchArea {
        formula,
        orientation: Orientation::default(),
        center,
        radius,
        limit: 100_000,
        cancel: &Cancel::default(),
        progress: &|_| {},
    }
    .run(|_| Ok(true))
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
        let Minibrot { nucleus, period, scale, .. } =
            nearest(2, &place("0", "1"), float_exp(radius));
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
fn whole_periods_are_right_in_a_minibrots_valley() {
    let Minibrot { nucleus, period, scale, .. } = nearest(2, &place("0", "1"), float_exp("1e-25"));
    let valley = (scale * ComplexExp::from(Complex64::new(-0.78, 0.16))).to_complex()
        / scale.norm().to_f64();
    let center = moved(&nucleus, valley, scale.norm());
    let radius = scale.norm() * 0.9;
    let region = Region {
        dynamics: mandelbrot(2),
        center: center.clone(),
        pitch: radius * 0.01,
        reach: 150.0,
        spacing: 1.0,
    };
    let mut deep = DeepEvaluator::new(&region, None);
    deep.prepare(200 * period, Progress::default()).unwrap();
    assert_eq!(RenormalisedMap::of(&deep, Tracking::Dwell).map(|map| map.period), Some(period));
    check(&mandelbrot(2), &center, radius, None, 200 * period);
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
    let Minibrot { nucleus, period, scale, .. } = nearest(4, &tip, float_exp("1e-250"));
    check(&mandelbrot(4), &nucleus, scale.norm() * 2.0, None, 10 * period);
}

#[test]
fn a_reference_is_kept_across_pans_and_zooms() {
    let dynamics = mandelbrot(2);
    let mut center = place("0", "1");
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
        let mut workspace = evaluator.workspace(Tracking::Distance, None);
        let results = workspace
            .trace(
                lattice(Complex64::new(0.7, 0.3), 100.0, SIDE).into_iter(),
                9000,
                &Cancel::default(),
            )
            .unwrap();
        results
            .iter()
            .map(|result| result.escape().unwrap().distance(Matrix2::identity(), f64::log2))
            .collect()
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
    let mut workspace = evaluator.workspace(Tracking::Dwell, None);
    let results = workspace
        .trace(lattice(Complex64::ZERO, 7.0, 3).into_iter(), u32::MAX, &Cancel::default())
        .unwrap();
    assert_eq!(results, [OrbitResult::Trapped; 9]);
}

#[test]
fn the_largest_minibrot_is_found_where_it_is_known_to_be() {
    // The real root of c³ + 2c² + c + 1.
    let Minibrot { nucleus, period, scale, .. } = nearest(2, &place("-1.7", "0.05"), 0.3.into());
    assert_eq!(
        (period, nucleus.x.fixed(8), nucleus.y.fixed(8)),
        (3, "-1.75487767".to_owned(), "0.00000000".to_owned())
    );
    assert_abs_diff_eq!(scale.norm().to_f64(), 0.019, epsilon = 0.0005);
}

fn folded(power: u32, folding: Folding) -> Dynamics {
    Dynamics { formula: Formula { power, folding }, ..mandelbrot(power) }
}

/// A place on the set at any depth: it follows the slowest of a few orbits, two digits at a time.
fn followed(dynamics: &Dynamics, start: ExactPoint, digits: i32) -> ExactPoint {
    (1..digits).fold(start, |center, digit| {
        let radius = FloatExp::from_log10(-f64::from(digit));
        let limit = 200 + 40 * digit as u32;
        let evaluator = evaluator(dynamics, &center, radius, None, limit);
        let offsets = lattice(Complex64::new(0.7, 0.3), 100.0, 21);
        let mut workspace = evaluator.workspace(Tracking::Dwell, None);
        let results = workspace.trace(offsets.iter().copied(), limit, &Cancel::default()).unwrap();
        let slowest = offsets
            .iter()
            .zip(results)
            .max_by_key(|(_, result)| result.escape().map(|escape| escape.dwell));
        moved(&center, *slowest.unwrap().0, radius * 0.01)
    })
}

#[test]
fn the_ship_and_the_tricorn_are_right_down_to_a_thousand_digits() {
    // The orbit of 1 − i under the Ship lands on a repelling point. So does that of the real root of
    // c³ + 2c² + 2c + 2 under both, which is found here by halving.
    let one = IBig::ONE << 3500;
    let is_past = |c: &IBig| {
        ((c + &one * 2u8) * c + &one * &one * 2u8) * c + &one * &one * &one * 2u8 > IBig::ZERO
    };
    let root = (0..3500).rev().fold(&one * -2i8, |below, bit| {
        Some(&below + (IBig::ONE << bit)).filter(|c| !is_past(c)).unwrap_or(below)
    });
    let real = ExactPoint { x: Decimal::from_binary(&root, 3500, 1040), y: Decimal::default() };
    for (folding, center) in
        [(Folding::Ship, place("1", "-1")), (Folding::Ship, real.clone()), (Folding::Tricorn, real)]
    {
        for radius in ["1e-9", "1e-11", "1e-30", "1e-93", "1e-311", "1e-1000"] {
            check(&folded(2, folding), &center, float_exp(radius), None, 6000);
        }
    }
}

#[test]
fn so_are_places_whose_orbits_cross_the_folds() {
    for (power, folding, x, y) in [
        (2, Folding::Ship, "-1.76", "-0.03"),
        (3, Folding::Ship, "0.7", "0.5"),
        (2, Folding::Tricorn, "0.6", "1.0"),
    ] {
        let dynamics = folded(power, folding);
        let center = followed(&dynamics, place(x, y), 40);
        for radius in ["1e-12", "1e-20", "1e-36"] {
            check(&dynamics, &center, float_exp(radius), None, 1800);
        }
    }
}

#[test]
fn small_ships_are_found_and_drawn_at_any_depth() {
    let ship = folded(2, Folding::Ship);
    for radius in ["1e-8", "1e-60", "1e-500"] {
        let Minibrot { nucleus, period, scale, .. } =
            nearest_of(ship.formula, &place("1", "-1"), float_exp(radius));
        let bits = (-scale.norm().log10() * LOG2_10) as usize + 200;
        assert_eq!(direct_dwell(&ship, &nucleus, bits, 12 * period), None, "{radius}");
        check(&ship, &nucleus, scale.norm() * 2.0, None, 14 * period);
    }
}
