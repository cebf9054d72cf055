//! The demo, the lessons, and tours of one's own.

use std::time::Duration;

use crate::support::{Home, PROGRAM, Setup, Terminal};
use crate::{ESC, LEFT, RIGHT};

const FROZEN: &str = include_str!("../formats/v1/tour.toml");

fn demo(home: &Home, tour: &[&str]) -> Terminal {
    Terminal::start(home, &[&[PROGRAM, "demo"], tour].concat(), Setup::default())
}

/// The angles of view in the status line.
fn angles(terminal: &Terminal) -> String {
    let text = terminal.text();
    text.split_once("from ").unwrap().1.split("  ").next().unwrap().to_owned()
}

#[test]
fn the_demo_pauses_skips_and_hands_over_its_scene() {
    let home = Home::new();
    let mut terminal = demo(&home, &[]);
    // Typed ahead, so it pauses on the first page.
    terminal.send(" ").expect("paused").send(LEFT).expect("D = 1.2");
    terminal.send(RIGHT.repeat(9)).expect("Menger").expect("from 26°");
    terminal.send(" ").expect("/15").expect_no("from 26°").send(" ").expect("paused");
    let paused = angles(terminal.until("a whole frame", |terminal| terminal.shows_whole_frame()));
    terminal.until("no more output", |terminal| terminal.is_silent_for(Duration::from_millis(450)));
    assert_eq!(angles(&terminal), paused);
    terminal.send("\r").expect("? help").send("0]").expect("step 1");
    assert!(demo(&home, &[]).expect("take over").send("q").ended().success());
}

#[test]
fn a_tour_of_version_one_runs_whole_and_loops() {
    let home = Home::new();
    home.write("class/tour.toml", FROZEN);
    home.write("class/own.toml", "kind = 'tree'\ntitle = 'Our tree'");
    let mut terminal = demo(&home, &["class/tour.toml"]);
    terminal.send(" ").expect("paused").expect("A first page, in two lines.").expect("step 0");
    // The tour loops, so whatever is missed comes again.
    terminal.send(" ").expect("1/3").until("a later step", |terminal| {
        (1..=4).any(|step| terminal.text().contains(&format!("Koch curve  step {step}")))
    });
    terminal.expect("Our tree").expect("2/3").expect("  4");
    terminal.expect("Down we go.").expect("×").expect("A first page");
}

#[test]
fn a_fault_in_a_tour_is_named_with_its_line() {
    let home = Home::new();
    home.write("own.toml", "kind = 'tree'");
    for (right, wrong, named) in [
        ("\"koch\"", "\"kohc\"", "tour.toml:7: no preset"),
        ("seconds = 1.5", "secnds = 2", "`seconds`"),
        ("angle = 45", "angle = 450", "tour.toml:18: angle"),
        (
            "move = \"dive\"",
            "to = { iterations = 9 }",
            "tour.toml:25: iterations cannot change gradually",
        ),
        ("seconds = 1.5", "step = 2", "set = { step"),
        ("[[page]]", "[[pages]]", "under a line [[page]]"),
        ("version = 1", "version = 3", "tour.toml:1: version"),
    ] {
        home.write("tour.toml", FROZEN.replace(right, wrong));
        let output = home.run("demo tour.toml");
        assert!(output.status == Some(2) && output.err.contains(named), "{output:?}");
    }
}

#[test]
fn a_lesson_opens_from_the_gallery_and_its_scenes_are_live() {
    let home = Home::new();
    for lesson in
        ["similarity", "copier", "mandelbrot", "roughness", "dimension", "chaos", "newton", ""]
    {
        let output = home.run(&format!("demo {lesson}"));
        assert_eq!((output.status, output.err.as_str()), (Some(0), ""), "{lesson}");
    }
    let mut terminal = Terminal::explore(&home, "");
    terminal
        .send("olesson 1\r")
        .expect("1 of 5")
        .send("\t")
        .expect("2 of 5")
        .expect("Try: press ]")
        .send("]")
        .expect("16 pieces");
    terminal.send("uu").expect("nothing to undo").send("]").expect("16 pieces");
    terminal.send("i").expect("Settings").expect("2 of 5").expect_no("shift-tab back");
    terminal.send("\t").expect("3 of 5").send(ESC).expect_no("Settings");
    terminal.send("\t\t").expect("finish").send("?/next k").expect(":next");
    terminal
        .send("\rq\t")
        .expect("Gallery")
        .expect_no("Try:")
        .send("\r")
        .expect("The copier, 1 of 6");
}

const BACKSPACE: &str = "\x7f";
const LECTURE: &str = r#"kind = "lesson"
[[page]]
caption = ["Theorem.", "", "It has two lines."]
[[page]]
scene = "fbm"
set = { hurst = 0.2 }
to = { hurst = 0.8 }
seconds = 0.5
caption = "First line\nSecond line"
[[page]]
scene = "seahorse"
move = "dive"
seconds = 3000
caption = """
Wrapped
text.

A new line."""
"#;

fn row_of(terminal: &Terminal, text: &str) -> usize {
    terminal.text().lines().position(|line| line.contains(text)).unwrap()
}

#[test]
fn a_lesson_has_pages_of_text_and_pages_that_move_and_then_wait() {
    let home = Home::new();
    home.write("lecture.toml", LECTURE);
    let mut terminal = demo(&home, &["lecture.toml"]);
    terminal.expect("It has two lines.").expect("1 of 3").expect_no("zoom");
    assert_eq!(row_of(&terminal, "It has two lines."), row_of(&terminal, "Theorem.") + 2);
    terminal.send("\t").expect("Second line").expect("H = 0.80");
    terminal
        .until("no more output", |terminal| terminal.is_silent_for(Duration::from_millis(700)))
        .expect("2 of 3");
    assert_eq!(row_of(&terminal, "Second line"), row_of(&terminal, "First line") + 1);
    // A key skips to the end of a dive.
    terminal.send("\t").expect("Wrapped text.").expect("×1 ");
    assert_eq!(row_of(&terminal, "A new line."), row_of(&terminal, "Wrapped text.") + 1);
    assert_eq!(terminal.current_scene(), "seahorse");
}

#[test]
fn another_scene_takes_the_caption_away_and_one_key_returns_to_the_page() {
    let home = Home::new();
    let mut terminal = demo(&home, &["similarity"]);
    terminal.send("\t]").expect("16 pieces").send(BACKSPACE).expect("4 pieces");
    terminal.send(":fbm\r").expect("H = ").expect_no("2 of 5").expect("returns");
    terminal.send(BACKSPACE).expect("2 of 5").expect("Koch curve");
    let mut terminal = demo(&home, &[]);
    terminal
        .send(" ")
        .expect("paused")
        .send(RIGHT.repeat(4))
        .expect("Koch")
        .send("\r")
        .expect("? help");
    terminal.send(":fbm\r").expect("H = ").send(BACKSPACE).expect("5/15");
}

#[test]
fn a_key_of_a_page_that_does_nothing_gets_a_warning() {
    let home = Home::new();
    for (kind, keys, warning) in [
        ("tour", "try = 'this'", "`try` does nothing here"),
        ("tour", "speed = 2", "`speed` does nothing here"),
        ("tour", "to = { step = 4 }", "`to.step` does nothing here"),
        ("lesson", "seconds = 3", "`seconds` does nothing here"),
    ] {
        home.write(
            "a.toml",
            format!("kind = '{kind}'\n[[page]]\nscene = 'koch'\n{keys}\nset = {{ step = 4 }}"),
        );
        let output = home.run("demo a.toml");
        assert!(
            output.status == Some(0) && output.err.contains(&format!("a.toml:4: {warning}")),
            "{output:?}"
        );
    }
}

#[test]
fn the_fern_s_lesson_lists_all_four_maps_and_the_plot_of_a_dimension_falls() {
    let home = Home::new();
    demo(&home, &["similarity"]).send("\t\t\te").expect("Workbench").expect("█  4");
    demo(&home, &["dimension"])
        .expect("A full square")
        .expect("slope → −2.0")
        .send("\t\t")
        .expect("rulers of");
}
