use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;

use super::*;
use crate::base::{Cancel, Decimal, Progress};
use crate::testing::seeded;

/// Keeps every stroke.
#[derive(Default)]
struct Recorder(Vec<Stroke>);

impl Pen for Recorder {
    fn finest(&self) -> f64 {
        0.0
    }

    fn needs(&self, _center: Point, _radius: f64) -> bool {
        true
    }

    fn stroke(&mut self, stroke: Stroke) -> usize {
        self.0.push(stroke);
        0
    }
}

fn system(axiom: &str, rules: &[&str], angle: f64, step: usize) -> Derivation {
    let rules: Vec<String> = rules.iter().map(|&rule| rule.to_owned()).collect();
    Derivation::new(
        Grammar::new(axiom, &rules, Notation::Fractint, 1).unwrap(),
        angle,
        0.0,
        Some(step),
    )
    .unwrap()
}

fn strokes(system: &Derivation) -> Vec<Stroke> {
    let mut pen = Recorder::default();
    system
        .draw(system.segments(), &mut pen, Budget { left: u64::MAX, progress: Progress::default() })
        .unwrap();
    pen.0
}

/// The strokes of a naive turtle that reads the expanded string. Numbers must have one digit.
fn naive_strokes(
    axiom: &str,
    rules: &[(char, String)],
    angle: f64,
    step: usize,
) -> Vec<[Point; 2]> {
    let rewritten = |letter: char| {
        rules.iter().find(|rule| rule.0 == letter).map_or(letter.to_string(), |rule| rule.1.clone())
    };
    let text = (0..step).fold(axiom.to_owned(), |text, _| text.chars().map(rewritten).collect());
    let mut state = (Point::zeros(), [0f64; 2], 1.0, 1.0);
    let mut saved = Vec::new();
    let mut strokes = Vec::new();
    let mut letters = text.chars();
    while let Some(letter) = letters.next() {
        let (place, headings, size, left) = &mut state;
        let mut digit = || f64::from(letters.next().unwrap().to_digit(10).unwrap());
        match letter {
            'F' | 'G' | 'D' => {
                let (sin, cos) = headings[usize::from(letter == 'D')].to_radians().sin_cos();
                let from = std::mem::replace(place, *place + Point::new(cos, sin) * *size);
                strokes.extend((letter != 'G').then_some([from, *place]));
            }
            '+' => headings[0] += angle * *left,
            '-' => headings[0] -= angle * *left,
            '|' => headings[0] += 180.0,
            '!' => *left = -*left,
            '\\' => headings[1] += digit() * *left,
            '@' => *size *= digit(),
            '[' => saved.push(state),
            ']' => state = saved.pop().unwrap(),
            _ => {}
        }
    }
    strokes
}

#[test]
fn the_snowflake_grows_by_four_thirds_around_eight_fifths_of_its_triangle() {
    for step in [0, 1, 5, 60] {
        let flake = system("F--F--F", &["F=F+F--F+F"], 60.0, step);
        let [length, _] = flake.lengths();
        let [area, first] = flake.areas().unwrap();
        let n = step as i32;
        assert_relative_eq!(flake.segments(), 3.0 * 4f64.powi(n));
        assert_relative_eq!(length, 3.0 * (4.0f64 / 3.0).powi(n), max_relative = 1e-12);
        assert_relative_eq!(first, 3f64.sqrt() / 4.0, max_relative = 1e-12);
        assert_relative_eq!(area / first, 1.6 - 0.6 * (4.0f64 / 9.0).powi(n), max_relative = 1e-12);
    }
    assert_eq!(system("F", &["F=F+F--F+F"], 60.0, 3).areas(), None);
}

#[test]
fn hilberts_curve_visits_every_cell_once() {
    let curve = system("X", &["X=-YF+XFX+FY-", "y=+xf-yfy", "Y=-FX+"], 90.0, 4);
    let mut cells: Vec<[i32; 2]> = strokes(&curve)
        .iter()
        .map(|stroke| (stroke.to * 16.0).map(|along| along.round().abs() as i32).into())
        .collect();
    cells.push([0, 0]);
    cells.sort_unstable();
    assert_eq!(cells, (0..256).map(|cell| [cell / 16, cell % 16]).collect::<Vec<_>>());
}

#[test]
fn numbers_belong_to_their_commands_and_colours_come_back_after_a_branch() {
    let found = strokes(&system("C3@IQ4F[<2F]>1@.5\\90D", &[], 90.0, 0));
    let ends: Vec<_> =
        found.iter().map(|stroke| (stroke.to.x, stroke.to.y, stroke.color)).collect();
    assert_eq!(ends, [(0.5, 0.0, 3), (1.0, 0.0, 5), (0.5, 0.25, 2)]);
}

fn ends(axiom: &str, rules: &[&str], angle: f64, notation: Notation, seed: u64) -> Vec<Point> {
    let rules: Vec<String> = rules.iter().map(|&rule| rule.to_owned()).collect();
    let grammar = Grammar::new(axiom, &rules, notation, seed).unwrap();
    let system = Derivation::new(grammar, angle, 0.0, Some(2)).unwrap();
    strokes(&system).iter().map(|stroke| stroke.to / system.stroke_length()).collect()
}

#[test]
fn a_half_turn_among_five_directions_is_two_to_the_right_in_fractint() {
    let heading = |axiom: &str, notation: Notation| ends(axiom, &[], 72.0, notation, 1)[0];
    let (sin, cos) = (-144f64).to_radians().sin_cos();
    assert_abs_diff_eq!(heading("|F", Notation::Fractint), Point::new(cos, sin), epsilon = 1e-12);
    assert_abs_diff_eq!(heading("!|F", Notation::Fractint), Point::new(cos, sin), epsilon = 1e-12);
    assert_abs_diff_eq!(heading("|F", Notation::Textbook), -Point::x(), epsilon = 1e-12);
}

#[test]
fn the_textbook_s_cantor_set_has_its_gaps() {
    let found = ends("F", &["F->FfF", "f → fff"], 90.0, Notation::Textbook, 1);
    assert_eq!(found.iter().map(|end| end.x.round()).collect::<Vec<_>>(), [1.0, 3.0, 7.0, 9.0]);
}

#[test]
fn each_letter_draws_its_own_lot_by_weight_and_by_seed() {
    let drawn =
        |seed: u64| ends(&"X".repeat(1000), &["X=(3)F", "X=f"], 90.0, Notation::Textbook, seed);
    for seed in 1..6 {
        // 750 strokes and 562 pairs of neighbours are expected, with deviations of 14 and 21.
        let found = drawn(seed);
        let pairs = found.windows(2).filter(|pair| pair[1].x - pair[0].x < 1.5).count();
        assert!((700..800).contains(&found.len()) && (490..640).contains(&pairs), "{seed}");
    }
    assert!(drawn(1) == drawn(1) && drawn(1) != drawn(2));
}

#[test]
fn the_default_step_goes_on_while_a_slow_system_grows() {
    let step = |rule: &str| {
        let grammar = Grammar::new("FX", &[rule.to_owned()], Notation::Fractint, 1).unwrap();
        Derivation::new(grammar, 20.0, 0.0, None).unwrap().step()
    };
    assert_eq!([step("X=+@1.02FX"), step("X=F")], [MOST_STEPS, 16]);
}

#[test]
fn a_bad_rule_is_named() {
    for (rule, words) in [
        ("F=[F", "never closed"),
        ("F=]", "closes nothing"),
        ("FF=F", "one letter"),
        ("+=F", "command"),
        ("F=@F", "number"),
        ("F=@I0", "number"),
    ] {
        let error = Grammar::new("F", &["X=".to_owned(), rule.to_owned()], Notation::Fractint, 1)
            .unwrap_err();
        let message = error.to_string();
        assert!(
            error.rule == Some(1) && message.contains(words) && message.contains(rule),
            "{error:?}"
        );
    }
}

#[test]
fn a_tree_without_randomness_has_the_tips_that_its_angle_and_ratio_give() {
    let tree = BinaryTree { angle: 90.0, ratio: 0.5, randomness: 0.0, seed: 1, step: 2 };
    let mut pen = Recorder::default();
    tree.draw(&mut pen, Budget { left: 1000, progress: Progress::default() }).unwrap();
    let mut tips: Vec<[i32; 2]> = pen
        .0
        .iter()
        .filter(|stroke| stroke.fraction > 0.9)
        .map(|stroke| (stroke.to * 4.0).map(|along| along.round() as i32).into())
        .collect();
    tips.sort_unstable();
    assert_eq!(tips, [[-2, 3], [-2, 5], [2, 3], [2, 5]]);
    assert_relative_eq!(tree.length(), 3.0);
    assert_eq!(
        tree.draw(&mut pen, Budget { left: 10, progress: Progress::default() }),
        Err(Unfinished::OverBudget)
    );
}

#[test]
fn weierstrass_is_its_series_and_repeats_itself_far_below_f64() {
    let function = WeierstrassFunction { a: 0.6, b: 2.5 };
    let cancel = Cancel::default();
    let series = |x: f64| {
        (0..12)
            .map(|n| 0.6f64.powi(n) * (2.5f64.powi(n) * std::f64::consts::PI * x).cos())
            .sum::<f64>()
    };
    let (value, rises) = function.around(&Decimal::new(-3, -1), &[0.25], 12, &cancel).unwrap();
    assert_abs_diff_eq!(value, series(-0.3), epsilon = 1e-10);
    assert_abs_diff_eq!(value + rises[0], series(-0.05), epsilon = 1e-10);

    // With b = 3, every term after the first has the phase π at x = 1. So dividing the offset by 3
    // multiplies the rise by a.
    let function = WeierstrassFunction { a: 0.5, b: 3.0 };
    let rise = |offset: f64| {
        function.around(&Decimal::new(1, 0), &[offset], function.terms(offset), &cancel).unwrap().1
            [0]
    };
    assert_relative_eq!(rise(1e-9 / 3.0) / rise(1e-9), 0.5, max_relative = 1e-3);
    assert_relative_eq!(rise(1e-60 / 3.0) / rise(1e-60), 0.5, max_relative = 1e-3);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_walk_draws_what_a_turtle_draws_from_the_whole_string(
        bodies in prop::array::uniform2(r"([FGDX+\-|!]|\\[1-9]|@2|\[[+\-]?[FXD]!?\]){1,6}"),
        angle in prop::sample::select(vec![60.0, 90.0, 25.7]),
        step in 0..4usize,
    ) {
        let [first, second] = bodies;
        let curve = system("FX", &[&format!("F={first}"), &format!("X={second}")], angle, step);
let found = strokes(&curve);
let expected = naive_strokes("FX", &[('F', first), ('X', second)], angle, step);
        prop_assert_eq!((found.len(), curve.segments() as usize), (expected.len(), expected.len()));
let unit = curve.stroke_length();
let size = curve.bounds().size().max() + curve.bounds().high.amax();
        for (stroke, [from, to]) in found.iter().zip(expected) {
            prop_assert!((stroke.from - from * unit).amax().max((stroke.to - to * unit).amax()) <= 1e-9 * size);
            let outside = (stroke.to - curve.bounds().center()).abs() - curve.bounds().size() / 2.0;
            prop_assert!(outside.max() <= 0.05 * size);
        }
    }
}
