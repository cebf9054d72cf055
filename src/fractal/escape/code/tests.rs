//! Holds the parser and the vector code to a plain evaluator, which walks a tree that was never text.

use std::f64::consts::LN_2;
use std::time::Duration;

use approx::assert_abs_diff_eq;
use nalgebra::Matrix2;
use proptest::prelude::*;

use super::*;
use crate::base::{Cancel, Generation};
use crate::fractal::escape::tests::{lattice, levels};
use crate::fractal::escape::{OrbitResult, Tracking};
use crate::testing::seeded;

type Unary = (&'static str, fn(Complex64) -> Complex64);
/// A symbol, how tightly it binds, and its meaning.
type Infix = (&'static str, u8, fn(Complex64, Complex64) -> Complex64);

const VARIABLES: [&str; 4] = ["z", "w", "pixel", "p1"];
const P1: Complex64 = Complex64::new(0.3, -0.7);
const I: Complex64 = Complex64::I;

fn truth(holds: bool) -> Complex64 {
    f64::from(u8::from(holds)).into()
}

fn each_part(z: Complex64, change: fn(f64) -> f64) -> Complex64 {
    Complex64::new(change(z.re), change(z.im))
}

#[rustfmt::skip]
const CONTINUOUS: &[Unary] = &[
    ("sin", Complex64::sin), ("cos", Complex64::cos), ("sinh", Complex64::sinh), ("cosh", Complex64::cosh),
    ("exp", Complex64::exp), ("tan", |z| z.sin() / z.cos()), ("tanh", |z| z.sinh() / z.cosh()),
    ("cosxx", |z| z.cos().conj()), ("sqr", |z| z * z), ("conj", |z| z.conj()), ("ident", |z| z),
    ("abs", |z| each_part(z, f64::abs)), ("cabs", |z| z.norm().into()), ("real", |z| z.re.into()),
    ("imag", |z| z.im.into()), ("flip", |z| Complex64::new(z.im, z.re)),
    ("zero", |_| Complex64::ZERO), ("one", |_| Complex64::ONE),
];
/// A rounding can take these across a cut, a pole or a step, so they are checked alone.
#[rustfmt::skip]
const BROKEN: &[Unary] = &[
    ("sqrt", Complex64::sqrt), ("log", Complex64::ln), ("recip", |z| z.inv()),
    ("cotan", |z| z.cos() / z.sin()), ("cotanh", |z| z.cosh() / z.sinh()),
    ("asin", Complex64::asin), ("atan", Complex64::atan), ("asinh", Complex64::asinh), ("atanh", Complex64::atanh),
    ("acosh", |z| (z + (z * z - 1.0).sqrt()).ln()), ("acos", |z| -I * (z + (z * z - 1.0).sqrt()).ln()),
    ("floor", |z| each_part(z, f64::floor)), ("ceil", |z| each_part(z, f64::ceil)),
    ("trunc", |z| each_part(z, f64::trunc)), ("round", |z| each_part(z, |part| (part + 0.5).floor())),
];
#[rustfmt::skip]
const INFIXES: &[Infix] = &[
    ("&&", 1, |a, b| truth(a.re != 0.0 && b.re != 0.0)), ("||", 1, |a, b| truth(a.re != 0.0 || b.re != 0.0)),
    ("<", 2, |a, b| truth(a.re < b.re)), (">=", 2, |a, b| truth(a.re >= b.re)),
    ("+", 3, |a, b| a + b), ("-", 3, |a, b| a - b), ("*", 4, |a, b| a * b), ("/", 4, |a, b| a / b),
    ("+", 3, |a, b| a + b), ("*", 4, |a, b| a * b),
];

#[derive(Clone, Debug)]
enum Tree {
    Literal(Complex64),
    Variable(usize),
    Call(Unary, Box<Self>),
    Negated(Box<Self>),
    Bars(Box<Self>),
    Power(Box<Self>, u32),
    Infix(Infix, Box<Self>, Box<Self>),
}

impl Tree {
    /// With no brackets but those that the order of operations needs at this `level`.
    fn text(&self, level: u8) -> String {
        let (own, text) = match self {
            Self::Literal(z) => (7, format!("({}, {:e})", z.re, z.im)),
            Self::Variable(index) => (7, VARIABLES[*index].to_owned()),
            Self::Call((name, _), a) => (7, format!("{name}({})", a.text(0))),
            Self::Bars(a) => (7, format!("(|({})|)", a.text(0))),
            Self::Negated(a) => (6, format!("-{}", a.text(6))),
            Self::Power(a, power) => (5, format!("{}^{power}", a.text(5))),
            Self::Infix((symbol, own, _), a, b) => {
                (*own, format!("{} {symbol} {}", a.text(*own), b.text(own + 1)))
            }
        };
        if own < level { format!("({text})") } else { text }
    }

    /// `None` where a value is so large or so small that roundings would decide the result.
    fn value(&self, variables: &[Complex64; 4]) -> Option<Complex64> {
        let value = match self {
            Self::Literal(z) => *z,
            Self::Variable(index) => variables[*index],
            Self::Call((_, function), a) => function(a.value(variables)?),
            Self::Bars(a) => a.value(variables)?.norm_sqr().into(),
            Self::Negated(a) => -a.value(variables)?,
            Self::Power(a, power) => a.value(variables)?.powu(*power),
            Self::Infix((symbol, level, operator), a, b) => {
                let (a, b) = (a.value(variables)?, b.value(variables)?);
                let is_close = |a: f64, b: f64| (a - b).abs() < 1e-6;
                let is_doubtful = match level {
                    1 => [a.re, b.re].iter().any(|&re| re != 0.0 && is_close(re, 0.0)),
                    2 => is_close(a.re, b.re),
                    _ => *symbol == "/" && b.norm() < 0.05,
                };
                Some(operator(a, b)).filter(|_| !is_doubtful)?
            }
        };
        (value.norm() < 20.0).then_some(value)
    }
}

fn trees() -> impl Strategy<Value = Tree> {
    let leaf = prop_oneof![
        1 => (-2.0..2.0, -2.0..2.0).prop_map(|(re, im)| Tree::Literal(Complex64::new(re, im))),
        4 => (0..VARIABLES.len()).prop_map(Tree::Variable),
    ];
    leaf.prop_recursive(4, 14, 2, |inner| {
        let inner = inner.prop_map(Box::new);
        prop_oneof![
            3 => (prop::sample::select(CONTINUOUS), inner.clone()).prop_map(|(call, a)| Tree::Call(call, a)),
            1 => inner.clone().prop_map(Tree::Negated),
            1 => inner.clone().prop_map(Tree::Bars),
            1 => (inner.clone(), 1..6u32).prop_map(|(a, power)| Tree::Power(a, power)),
            8 => (prop::sample::select(INFIXES), inner.clone(), inner).prop_map(|(infix, a, b)| Tree::Infix(infix, a, b)),
        ]
    })
}

fn system(code: &str) -> CodeSystem {
    CodeSystem {
        code: code.parse().unwrap_or_else(|error| unreachable!("{code}: {error}")),
        iteration: Iteration::Escape,
        parameters: [P1; 5],
        functions: [Function::Sin; 4],
        c: None,
        bailout: 2.0,
        limit: 0,
        screen: None,
        mirroring: Mirroring::default(),
        zero_rule: ZeroRule::GoOn,
    }
}

/// The results with each instruction set, with and without derivatives.
fn traces(system: &CodeSystem, points: &[Complex64], limit: u32) -> Vec<Vec<OrbitResult>> {
    let evaluator = CodeEvaluator::new(system, Complex64::ZERO, 1.0);
    let ways = levels()
        .into_iter()
        .flat_map(|level| [(level, Tracking::Dwell), (level, Tracking::Distance)]);
    let trace = |(level, tracking)| {
        let mut results = vec![OrbitResult::Undecided; points.len()];
        evaluator
            .tracer(tracking)
            .trace(level, points, limit, &mut results, None, &Cancel::default())
            .unwrap();
        results
    };
    ways.map(trace).collect()
}

fn values(expression: &str, points: &[Complex64]) -> Vec<Complex64> {
    let results = traces(&system(&format!(": z = {expression}, 0")), points, 1).concat();
    results.iter().map(|result| result.escape().unwrap().z).collect()
}

fn dwells(results: &[OrbitResult]) -> Vec<Option<u32>> {
    results.iter().map(|result| Some(result.escape()?.dwell)).collect()
}

fn points() -> Vec<Complex64> {
    lattice(Complex64::new(0.013, -0.021), 1.9, 13)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_random_formula_computes_what_its_trees_do([start, test, yes, no, last] in [trees(), trees(), trees(), trees(), trees()]) {
        let [a, b, c, d, e] = [&start, &test, &yes, &no, &last].map(|tree| tree.text(0));
        let code = format!("Z = Pixel, w = {a}:\n if (({b}) > 0.123)\n w = {c}\n else ; why\n z = {d}\n endif\n z = {e}, n = n + 1, n < 2");
        let plainly = |pixel: Complex64| {
            let mut variables = [pixel, Complex64::ZERO, pixel, P1];
            variables[1] = start.value(&variables)?;
            for _ in 0..2 {
                let (at, tree) = if test.value(&variables)?.re > 0.123 { (1, &yes) } else { (0, &no) };
                variables[at] = tree.value(&variables)?;
                variables[0] = last.value(&variables)?;
            }
            Some(variables[0])
        };
        let points = points();
        for results in traces(&system(&code), &points, 5) {
            for (&pixel, result) in points.iter().zip(results) {
                let Some(expected) = plainly(pixel) else { continue };
                let escape = result.escape().unwrap();
                prop_assert!(escape.dwell == 2 && (escape.z - expected).norm() < 1e-6, "{code} at {pixel}: {} {expected}", escape.z);
            }
        }
    }

    #[test]
    fn any_text_is_a_formula_or_an_error_at_one_of_its_characters(
        words in prop::collection::vec("[-+*/^()|,:<>=&;\\\\ \n.zc019é]|if\\(|else|elseif\\(|endif|sin\\(|1e308|pixel|rand|srand\\(|lastsqr", 0..14),
    ) {
        match words.concat().parse::<Code>() {
            Ok(code) => {
                prop_assert_eq!(&code.text().parse::<Code>().unwrap(), &code);
                prop_assert_eq!(traces(&system(code.text()), &[P1], 9)[0].len(), 1);
            }
            Err(error) => prop_assert!(error.at <= one_line(&words.concat()).0.chars().count()),
        }
    }
}

#[test]
fn every_function_is_right_to_a_few_roundings() {
    let points = [points(), lattice(Complex64::new(0.4, 0.3), 31.0, 12)].concat();
    for (name, function) in CONTINUOUS.iter().chain(BROKEN) {
        for (point, found) in points.iter().cycle().zip(values(&format!("{name}(pixel)"), &points))
        {
            let expected = function(*point);
            assert!(
                (found - expected).norm() <= 1e-12 * expected.norm(),
                "{name}({point}) = {found}, not {expected}"
            );
        }
    }
    assert_eq!(CONTINUOUS.len() + BROKEN.len(), Function::ALL.len());
}

#[test]
fn the_traps_of_the_language_mean_what_they_do_in_fractint() {
    for (expression, re, im) in [
        ("|(3,4)|", 25.0, 0.0),
        ("abs((-3,-4))", 3.0, 4.0),
        ("(1,9) < (2,0)", 1.0, 0.0),
        ("-3^2", 9.0, 0.0),
        ("2^3^2", 64.0, 0.0),
        ("(a = b = 2) + a*b", 6.0, 0.0),
        ("(0 && (a = 5)) + a", 5.0, 0.0),
        ("(3,4) * 0 + sqr((3,4)) * 0 + lastsqr", 25.0, 0.0),
        ("0^0 + log(0) + 0^(-1.5)", 0.0, 0.0),
        ("(-4)^0.5", 0.0, 2.0),
        ("asin(1.25)", std::f64::consts::FRAC_PI_2, LN_2),
        ("2p1 - P 1 - p1 + floor(6/3)", 2.0, 0.0),
    ] {
        assert_abs_diff_eq!(
            (values(expression, &[I])[0] - Complex64::new(re, im)).norm(),
            0.0,
            epsilon = 1e-12
        );
    }
}

#[test]
fn orbits_end_where_a_plain_loop_ends_them() {
    let points = lattice(Complex64::new(-0.4, 0.01), 1.7, 37);
    let plain = |first: fn(Complex64) -> Complex64,
                 step: fn(Complex64, Complex64) -> Complex64|
     -> Vec<_> {
        let dwell = |&c: &Complex64| {
            let orbit = std::iter::successors(Some(first(c)), move |&z| Some(step(z, c)));
            (0..=90).zip(orbit).skip(1).find(|(_, z)| z.norm_sqr() > 4.0).map(|(passes, _)| passes)
        };
        points.iter().map(dwell).collect()
    };
    let julia = |code: &str| CodeSystem { c: Some(Complex64::new(-0.8, 0.156)), ..system(code) };
    let rabbit = plain(|z| z, |z, _| z * z + Complex64::new(-0.8, 0.156));
    for (system, expected) in [
        (system("z=0: z=z*z+pixel, |z|<=4"), plain(|_| Complex64::ZERO, |z, c| z * z + c)),
        (system("z^3+c"), plain(|c| c, |z, c| z * z * z + c)),
        (system("sin(z)*c"), plain(|c| c, |z, c| z.sin() * c)),
        (julia("z^2+c"), rabbit.clone()),
        (julia("z=0, k=pixel: z=sqr(z)+k, |z|<=4"), rabbit.clone()),
        (julia("if (ismand), k=pixel, else, k=p1, endif, z=pixel: z=sqr(z)+k, |z|<=4"), rabbit),
    ] {
        for results in traces(&system, &points, 90) {
            assert_eq!(dwells(&results), expected, "{}", system.code.text());
        }
    }
}

#[test]
fn overflow_and_nan_end_an_orbit() {
    // 2 squared ten times is 2¹⁰²⁴.
    for (code, passes) in [("z=2: z=z*z, 1", 10), ("z=0: z=z/z, 1", 1), ("z=1: a=z/0-z/0, a", 1)] {
        assert_eq!(dwells(&traces(&system(code), &[I], 99)[0]), [Some(passes)], "{code}");
    }
}

#[test]
fn an_orbit_that_starts_tiny_is_not_taken_for_a_cycle() {
    // 1.2 to the power 383 is the first above 2e30.
    assert_eq!(
        dwells(&traces(&system("z=pixel*1e-30: z=z*1.2, |z|<4"), &[I], 999)[0]),
        [Some(383)]
    );
}

#[test]
fn a_test_that_reuses_its_own_parts_compiles() {
    let code = format!("z=pixel: z=2*z, t=|z|<5, {}t", "t=t&&t, ".repeat(2000));
    assert_eq!(dwells(&traces(&system(&code), &[I], 9)[1]), [Some(2)]);
}

#[test]
fn an_endless_formula_stops_when_it_is_cancelled() {
    let evaluator = CodeEvaluator::new(&system("z=0: z=z+1, 1"), I, 1.0);
    let generation = Generation::default();
    let cancel = generation.advance();
    let mut results = [OrbitResult::Undecided];
    std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(20));
            generation.advance();
        });
        assert!(
            evaluator
                .tracer(Tracking::Dwell)
                .trace(levels()[0], &[I], u32::MAX, &mut results, None, &cancel)
                .is_err()
        );
    });
}

#[test]
fn a_fault_is_named_at_its_character() {
    let long = "z+".repeat(LONGEST) + "z";
    let deep = "(".repeat(5000) + "z";
    for (code, at, words) in [
        ("z^2+", 4, "is missing"),
        ("z^2 + k", 6, "`k` is unknown"),
        ("sinn(z)", 0, "Did you mean `sin"),
        ("z*(z+c", 6, "`)` is missing"),
        ("z+c)", 3, "nothing to close"),
        ("z $ c", 2, "no meaning"),
        ("z=0: if (z), z=1", 16, "`endif` is missing"),
        (&long, LONGEST, "20,000 characters"),
        (&deep, DEEPEST, "nested more than 100"),
    ] {
        let error = code.parse::<Code>().unwrap_err();
        assert!(error.at == at && error.to_string().contains(words), "{}: {error}", error.at);
    }
}

#[test]
fn the_distance_to_the_unit_disc_is_found_from_the_test_alone() {
    let points = [1.01, 1.1, 1.5].map(|r| Complex64::from_polar(r, 0.7));
    for (point, result) in
        points.iter().zip(&traces(&system("z=pixel: z=z*z, |z|<1e12"), &points, 99)[1])
    {
        let r = point.norm();
        let escape = result.escape().unwrap();
        assert_abs_diff_eq!(
            escape.distance(Matrix2::identity(), f64::log2),
            2.0 * r * r.ln(),
            epsilon = 0.01 * r.ln()
        );
        assert_abs_diff_eq!(escape.smooth_count(), (1e6f64.ln() / r.ln()).log2(), epsilon = 0.01);
    }
}

#[test]
fn newtons_method_finds_the_roots_of_unity() {
    let roots = Roots::of(
        &CodeSystem { iteration: Iteration::Newton, ..system("z^5-1") },
        &Cancel::default(),
    )
    .unwrap();
    assert_eq!(roots.points().len(), 5);
    for (turns, root) in (0..5).map(f64::from).zip(roots.points()) {
        assert_abs_diff_eq!(
            (root - Complex64::cis(turns * std::f64::consts::TAU / 5.0)).norm(),
            0.0,
            epsilon = 1e-9
        );
    }
}

#[test]
fn a_quotient_of_huge_or_tiny_numbers_is_that_of_their_mantissas() {
    for scale in [1e-300, 1e-200, 1e-70, 1.0, 1e80, 1e200, 1e300] {
        let [a, b] = [Complex64::new(-5.0, 10.0), Complex64::new(3.0, 4.0)].map(|z| z * scale);
        let quotient = kernels::of_numbers(graph::Operation::Divide, [a, b, b]);
        assert_abs_diff_eq!((quotient - Complex64::new(1.0, 2.0)).norm(), 0.0, epsilon = 1e-14);
    }
}

#[test]
fn newtons_method_returns_from_where_the_polynomial_overflows() {
    let starts = [0.25, 0.1, 0.02].map(|radius| Complex64::from_polar(radius, 0.2));
    // This form of the step has no high power of a large z.
    let step = |z: &Complex64| (z - z.inv().powi(19)) / 20.0;
    let expected = starts.map(|start| {
        let mut orbit = std::iter::successors(Some(start), |z| Some(z - step(z)));
        orbit.position(|z| step(&z).norm() < 1e-6).map(|steps| steps as u32 + 1)
    });
    let system = CodeSystem { iteration: Iteration::Newton, ..system("z^20-1") };
    for found in traces(&system, &starts, 5000) {
        assert_eq!(dwells(&found), expected);
    }
}

#[test]
fn newtons_method_finds_no_root_of_the_exponential() {
    let system = CodeSystem { iteration: Iteration::Newton, ..system("exp(z)") };
    assert_eq!(dwells(&traces(&system, &[I], 9999)[0]), [None]);
}

#[test]
fn the_logistic_map_has_its_known_lyapunov_exponents() {
    let logistic = |sequence: &str| CodeSystem {
        iteration: Iteration::Lyapunov(sequence.parse().unwrap()),
        limit: 40_000,
        ..system("c*z*(1-z)")
    };
    // At a fixed point the slope is 2 − r, and round the 2-cycle it is 4 + 2r − r². A slope of 0
    // counts as 1e-75.
    for (sequence, rates, exponent) in [
        ("A", [2.5, 9.0], -LN_2),
        ("BB", [9.0, 3.2], 0.16f64.ln() / 2.0),
        ("AB", [4.0, 4.0], LN_2),
        ("A", [2.0, 0.0], 1e-75f64.ln()),
    ] {
        let system = CodeSystem {
            parameters: [
                if rates[0] > 2.0 { 0.3 } else { 0.5 }.into(),
                Complex64::ZERO,
                P1,
                P1,
                P1,
            ],
            ..logistic(sequence)
        };
        let found = traces(&system, &[Complex64::new(rates[0], rates[1])], system.limit)[0][0];
        assert_abs_diff_eq!(found.escape().unwrap().z.re, exponent, epsilon = 0.002);
    }
}
