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
    terminal.send(RIGHT.repeat(7)).expect("Menger").expect("from 26°");
    terminal.send(" ").expect("/12").expect_no("from 26°").send(" ").expect("paused");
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
        ("version = 1", "version = 2", "tour.toml:1: version"),
    ] {
        home.write("tour.toml", FROZEN.replace(right, wrong));
        let output = home.run("demo tour.toml");
        assert!(output.status == Some(2) && output.err.contains(named), "{output:?}");
    }
}

#[test]
fn a_lesson_opens_from_the_gallery_and_its_scenes_are_live() {
    let home = Home::new();
    for lesson in ["similarity", "copier", "mandelbrot", "roughness", "dimension"] {
        home.output(&format!("demo {lesson}"));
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
    terminal.send("i").expect("Facts").expect("2 of 5").expect_no("shift-tab back");
    terminal.send("\t").expect("3 of 5").send(ESC).expect_no("Facts");
    terminal.send("\t\t").expect("finish").send("?").expect("quit").expect_no("next kind");
    terminal.send("\t").expect("Gallery").expect_no("Try:").send("\r").expect("The copier, 1 of 5");
}
