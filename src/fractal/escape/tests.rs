use approx::assert_abs_diff_eq;
use fearless_simd::Level;
use num_complex::Complex64;

use super::inverse::Preimages;
use super::*;
use crate::base::{Cancel, Progress};

pub fn place(x: &str, y: &str) -> ExactPoint {
    ExactPoint { x: x.parse().unwrap(), y: y.parse().unwrap() }
}

fn julia(re: &str, im: &str) -> Dynamics {
    Dynamics { c: Some(place(re, im)), ..MANDELBROT }
}

const MANDELBROT: Dynamics = Dynamics { formula: Formula::QUADRATIC, c: None, bailout: 2.0 };

pub fn lattice(center: Complex64, radius: f64, side: usize) -> Vec<Complex64> {
    let along = |index: usize| radius * (2.0 * (index as f64 + 0.5) / side as f64 - 1.0);
    (0..side * side).map(|at| center + Complex64::new(along(at % side), along(at / side))).collect()
}

/// An evaluator whose offsets are the coordinates of the plane.
fn whole_plane(dynamics: &Dynamics) -> OrbitEvaluator {
    OrbitEvaluator::new(
        Region {
            dynamics: dynamics.clone(),
            center: ExactPoint::default(),
            pitch: 1.0.into(),
            reach: 4.0,
            spacing: 1.0,
        },
        None,
    )
}

fn results(dynamics: &Dynamics, points: &[Complex64], limit: u32) -> Vec<OrbitResult> {
    whole_plane(dynamics)
        .workspace(Tracking::Distance, None)
        .trace(points.iter().copied(), limit, &Cancel::default())
        .unwrap()
        .to_vec()
}

fn dwell(result: OrbitResult) -> Option<u32> {
    Some(result.escape()?.dwell)
}

/// The definition, with no shortcut.
fn plain_dwell(dynamics: &Dynamics, point: Complex64, limit: u32) -> Option<u32> {
    let (mut z, c) =
        dynamics.c.as_ref().map_or((Complex64::ZERO, point), |c| (point, complex(c.to_point())));
    (0..=limit).find(|_| {
        let escaped = z.norm_sqr() > 4.0;
        if dynamics.formula.folding == Folding::Ship {
            z = Complex64::new(z.re.abs(), z.im.abs());
        }
        if dynamics.formula.folding == Folding::Tricorn {
            z = z.conj();
        }
        z = z.powu(dynamics.formula.power) + c;
        escaped
    })
}

/// Every instruction set that this processor has.
pub fn levels() -> Vec<Level> {
    let best = Level::new();
    let mut levels = vec![best, Level::baseline()];
    #[cfg(target_arch = "x86_64")]
    levels.extend(best.as_avx2().map(fearless_simd::Simd::level));
    levels.dedup_by_key(|level| format!("{level:?}"));
    levels
}

#[test]
fn every_kernel_agrees_with_the_definition() {
    let with = |power: u32, folding: Folding, dynamics: Dynamics| Dynamics {
        formula: Formula { power, folding },
        ..dynamics
    };
    // With c = −3 an orbit can pass the bailout and come back. The Burning Ship is chaotic
    // everywhere, so rounding errors show after a few steps.
    let cases = [
        (MANDELBROT, 333),
        (julia("-0.123", "0.745"), 333),
        (julia("0.2501", "0"), 333),
        (julia("-3", "0"), 7),
        (with(3, Folding::None, MANDELBROT), 100),
        (with(12, Folding::None, julia("0.6", "0.5")), 100),
        (with(2, Folding::Ship, MANDELBROT), 30),
        (with(2, Folding::Tricorn, MANDELBROT), 60),
        (with(3, Folding::Tricorn, julia("0.3", "-0.7")), 30),
        (with(3, Folding::Ship, julia("0.3", "-0.7")), 30),
    ];
    let points = lattice(Complex64::new(-0.4, 0.0), 1.9, 41);
    for (dynamics, limit) in cases {
        let expected: Vec<_> =
            points.iter().map(|&point| plain_dwell(&dynamics, point, limit)).collect();
        let evaluator = whole_plane(&dynamics);
        for (level, tracking) in levels()
            .into_iter()
            .flat_map(|level| [(level, Tracking::Dwell), (level, Tracking::Distance)])
        {
            let mut workspace = evaluator.workspace_at(level, tracking, None, 2.0);
            let results =
                workspace.trace(points.iter().copied(), limit, &Cancel::default()).unwrap();
            assert_eq!(
                results.iter().copied().map(dwell).collect::<Vec<_>>(),
                expected,
                "{dynamics:?} {level:?} {tracking:?}"
            );
        }
    }
}

#[test]
fn the_julia_set_of_zero_is_the_unit_disc_and_its_distance_is_2_r_ln_r() {
    let points = lattice(Complex64::ZERO, 1.5, 30);
    for (point, result) in
        points.iter().zip(results(&Dynamics { bailout: 256.0, ..julia("0", "0") }, &points, 1000))
    {
        let r = point.norm();
        match result {
            OrbitResult::Escaped(escape) => {
                assert_abs_diff_eq!(
                    escape.distance(Matrix2::identity(), f64::log2),
                    2.0 * r * r.ln(),
                    epsilon = 1e-9
                );
                assert_abs_diff_eq!(escape.smooth_count(), 1.0 - r.ln().log2(), epsilon = 1e-9);
            }
            _ => assert!(r < 1.0 && result == OrbitResult::Trapped),
        }
    }
}

#[test]
fn the_mandelbrot_set_has_its_known_area() {
    let points = lattice(Complex64::new(-0.75, 0.0), 1.25, 500);
    let inside = points
        .chunks(BATCH)
        .flat_map(|points| results(&MANDELBROT, points, 20_000))
        .filter(|&result| dwell(result).is_none());
    assert_abs_diff_eq!(inside.count() as f64 * 6.25 / 250_000.0, 1.5066, epsilon = 0.004);
}

#[test]
fn an_orbit_that_all_but_stands_still_escapes_after_pi_over_root_epsilon() {
    let epsilon = 2f64.powi(-40);
    let result =
        results(&julia(&(0.25 + epsilon).to_string(), "0"), &[Complex64::ZERO], 50_000_000)[0];
    let expected = std::f64::consts::PI / epsilon.sqrt();
    assert_abs_diff_eq!(f64::from(dwell(result).unwrap()), expected, epsilon = expected * 1e-4);
}

#[test]
fn the_automatic_limit_leaves_few_points_wrongly_inside() {
    for (x, y, radius) in
        [("-0.75", "0", 1.25), ("-0.743643887037", "0.131825904205", 1e-9), ("0.2501", "0", 1e-5)]
    {
        let center = place(x, y);
        let mut probe = IterationProbe::new(None);
        let points = lattice(complex(center.to_point()), radius, 30);
        let mut evaluator = PlaneSampler::new(
            Region {
                dynamics: EscapeSystem::Power(MANDELBROT),
                center,
                pitch: radius.into(),
                reach: 3.0,
                spacing: 1.0,
            },
            None,
        );
        while probe.limit().is_none() {
            probe.deepen(&mut evaluator, |offset| offset, Progress::default()).unwrap();
        }
        let limit = probe.limit().unwrap();
        let late = points
            .into_iter()
            .filter(|&point| plain_dwell(&MANDELBROT, point, 20 * limit) > Some(limit));
        assert!(late.count() < 9, "limit {limit} at radius {radius}");
    }
}

#[test]
fn cycles_have_their_known_periods_and_multipliers() {
    let cycle = |c: Complex64| Cycle::of(Formula::QUADRATIC, c, 1 << 16);
    // In the cardioid c = λ/2 − λ²/4, and in the disc λ = 4(c + 1). Near a third of a turn, the
    // orbit almost closes after three steps.
    for multiplier in [Complex64::new(0.3, 0.4), Complex64::from_polar(0.99, 2.09), Complex64::ZERO]
    {
        for (period, c) in
            [(1, multiplier / 2.0 - multiplier * multiplier / 4.0), (2, multiplier / 4.0 - 1.0)]
        {
            assert_eq!(cycle(c).unwrap().period, period);
            assert_abs_diff_eq!(
                (cycle(c).unwrap().multiplier - multiplier).norm(),
                0.0,
                epsilon = 1e-8
            );
        }
    }
    assert_eq!(cycle(Complex64::new(-0.1226, 0.7449)).unwrap().period, 3);
    assert_eq!([cycle(Complex64::I), cycle(Complex64::new(0.2501, 0.0))], [None, None]);
}

#[test]
fn the_basilicas_two_basins_hold_zero_and_minus_one() {
    let evaluator = whole_plane(&julia("-1", "0"));
    let basin = |re: f64| evaluator.inside(re.into(), 1000).unwrap().arrival.unwrap() % 2;
    assert_eq!([0.0, 0.3, -1.0, 1.0].map(basin), [0, 0, 1, 1]);
}

#[test]
fn running_backwards_fills_the_circle_and_the_segment() {
    let points = |power: u32, c: f64| {
        let preimages = Preimages { power, c: c.into(), center: Complex64::ZERO, pitch: 0.02 };
        let points: Vec<Complex64> = preimages.walk().map(|(z, _)| z).take(10_000).collect();
        assert!(points.len() < 10_000);
        points
    };
    let is_within =
        |points: &[Complex64], wanted: Complex64| points.iter().any(|z| (z - wanted).norm() < 0.03);
    let circle = points(3, 0.0);
    let segment = points(2, -2.0);
    assert!(
        circle.iter().all(|z| (z.norm() - 1.0).abs() < 1e-9)
            && segment.iter().all(|z| z.im.abs() < 1e-6)
    );
    assert!((0..200).map(f64::from).all(|at| is_within(&circle, Complex64::cis(at))
        && is_within(&segment, (at / 50.0 - 2.0).into())));
}
