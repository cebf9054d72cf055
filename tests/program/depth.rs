//! Going deep, seeing why, and other programs' places.

use approx::assert_abs_diff_eq;
use serde_json::json;

use crate::support::{Home, PROGRAM, Picture, Setup, Terminal, distinct_cells};
use crate::{LEFT, PLAY_AND_PAUSE, RIGHT, is_braille};

/// The common logarithm of the magnification in the status line.
fn depth(terminal: &Terminal) -> f64 {
    let text = terminal.text();
    let word =
        text.split_once('×').and_then(|(_, rest)| rest.split_whitespace().next()).unwrap_or("1");
    let (digits, power) = word.split_once('e').unwrap_or((word, "0"));
    digits.parse::<f64>().unwrap_or(1.0).log10() + power.parse::<f64>().unwrap_or(0.0)
}

#[test]
fn the_same_keys_go_to_the_stated_limit_with_a_picture_all_the_way() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "mandelbrot center=0,1");
    let before =
        terminal.send("}".repeat(170)).expect("e1023").expect("+1.0000…0000i").finished_picture();
    assert!(distinct_cells(&before) > 20);
    assert_eq!(terminal.send([RIGHT, "*", "/", LEFT].concat()).finished_picture(), before);
    terminal
        .send(":radius=2e-10000\r")
        .expect("e9999")
        .until("a picture", |terminal| terminal.picture() != before);
    terminal.send("}").expect("Zoom stops at a radius of 1e-10000");
}

#[test]
fn the_autopilot_finds_detail_from_inside_and_outside_the_set() {
    let home = Home::new();
    for start in ["radius=1.25", "center=-0.1,0 radius=0.01", "center=3,3 radius=0.1"] {
        let mut terminal = Terminal::explore(&home, start);
        terminal.send(" ").until("some depth", |terminal| depth(terminal) > 3.0);
        assert!(terminal.current_scene().starts_with("mandelbrot center="), "{start}");
        assert!(distinct_cells(&terminal.send(" ").finished_picture()) > 40, "{start}");
    }
}

#[test]
fn f_flies_to_a_minibrot_as_one_step_to_undo() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "mandelbrot center=-1.7,0.05 radius=0.3");
    terminal.send("f").expect("period 3, size 1.9e-2").expect("−1.7549 +0.0000i  ×25 ");
    terminal.send("u").expect("−1.700 +0.050i");
    terminal
        .send(":center=0,1 radius=1e-400\rf")
        .expect("size")
        .until("the minibrot", |terminal| depth(terminal) > 790.0);
    terminal.send(["i", crate::END].concat()).expect("never escapes").expect("period");
    terminal.send("i:center=2,2 radius=0.1\rf").expect("No minibrot");
}

#[test]
fn the_inset_follows_the_centre_and_the_orbit_and_the_colourings_show() {
    let home = Home::new();
    let scene = "mandelbrot center=-0.12,0.7";
    let mut terminal = Terminal::explore(&home, scene);
    let plain = terminal.expect_picture_of(scene).picture();
    for keys in ["O", "c", "C", "M", ")", ">", "x"] {
        assert_ne!(terminal.send(keys).finished_picture(), plain, "{keys}");
        terminal.send("u").expect_picture(&plain);
    }
    let corner =
        |picture: Picture| picture[..6].iter().map(|row| row[64..].to_vec()).collect::<Picture>();
    let inset = corner(terminal.send("v").expect("Julia set ─").finished_picture());
    let moved = corner(terminal.send(LEFT).rendered_current_scene());
    assert_ne!(moved, inset);
    terminal.until("the new inset", |terminal| corner(terminal.picture()) == moved);
    terminal.send("\r").expect(" c ─");
}

#[test]
fn the_inset_shows_where_c_lies_in_braille_too() {
    let home = Home::new();
    let cross = |c: &str| {
        let text =
            home.output(&format!("render julia method=backward inset=true c={c} --size 80x20"));
        text.lines()
            .enumerate()
            .find_map(|(row, line)| Some((line.chars().position(|cell| cell == '+')?, row)))
    };
    let upper_left = cross("-1,0.6").unwrap();
    let lower_right = cross("0.3,-0.6").unwrap();
    assert!((58..lower_right.0).contains(&upper_left.0) && upper_left.1 < lower_right.1);
    assert_eq!(cross("-4,0"), None);
}

#[test]
fn running_backwards_accumulates_in_braille() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "rabbit");
    let cells = |terminal: &Terminal| terminal.text().matches(is_braille).count();
    terminal.send("m").until("the set", |terminal| cells(terminal) > 150);
    terminal
        .send(PLAY_AND_PAUSE)
        .until("its beginning", |terminal| cells(terminal) < 20)
        .send(" ")
        .until("its growth", |terminal| cells(terminal) > 100);
}

#[test]
fn the_automatic_limit_waits_for_a_late_wave_of_escapes() {
    // What looks like the inside escapes after about π/√ε = 5,736 steps.
    let rows = Home::new().numbers("julia c=0.2500003,0 --size 30x30");
    assert!(rows.concat().iter().filter(|&&dwell| dwell < 0.0).count() < 9);
}

#[test]
fn a_long_reference_orbit_shows_its_progress_and_can_be_left() {
    let home = Home::new();
    // This point escapes after about π·10⁷ steps.
    let scene = "mandelbrot center=-0.75,1e-7 radius=1e-3000 iterations=1e8";
    let mut terminal = Terminal::explore(&home, scene);
    terminal
        .expect("orbit: ")
        .send("\t")
        .expect("Sierpinski")
        .until("its picture", |terminal| terminal.text().contains(is_braille));
    let line = format!("render {scene} -o a.png");
    let words: Vec<&str> = [PROGRAM].into_iter().chain(line.split(' ')).collect();
    Terminal::start(&home, &words, Setup::default()).expect("orbit: ");
}

#[test]
fn info_gives_the_dwell_the_period_and_the_fixed_points() {
    let home = Home::new();
    // The orbit of 1 runs 0, 1, 2, 5.
    let outside = &home.json("info mandelbrot center=1,0")["facts"];
    assert_eq!([&outside["dwell"], &outside["julia_connected"]], [&json!(3), &json!(false)]);
    let disc = &home.json("info mandelbrot center=-0.9,0.1")["facts"];
    assert_eq!(
        [&disc["dwell"], &disc["period"], &disc["julia_connected"]],
        [&json!(null), &json!(2), &json!(true)]
    );
    (0..2).for_each(|part| {
        assert_abs_diff_eq!(disc["multiplier"][part].as_f64().unwrap(), 0.4, epsilon = 1e-9);
    });
    let circle = &home.json("info julia c=0,0")["facts"];
    assert_eq!(
        [&circle["fixed_alpha"], &circle["fixed_beta"]],
        [
            &json!({"point": [0.0, 0.0], "attracts": true}),
            &json!({"point": [1.0, 0.0], "attracts": false})
        ]
    );
    // Only its last digit puts this c past the tip of the needle.
    let c = format!("-2.{}1", "0".repeat(60));
    let dust = &home.json(&format!("info julia c={c},0"))["facts"];
    assert_eq!([&dust["julia_connected"], &dust["c_re"]], [&json!(false), &json!(c)]);
}

#[test]
fn a_turned_or_mirrored_view_holds_the_same_numbers() {
    let home = Home::new();
    let grid = |turn: &str| {
        home.numbers(&format!(
            "mandelbrot center=0,1 radius=1e-40 iterations=999 --size 12x12 {turn}"
        ))
    };
    let plain = grid("");
    let mirrored = grid("mirror=true");
    let turned = grid("rotate=90");
    for (y, x) in (0..144).map(|at| (at / 12, at % 12)) {
        // With the imaginary axis pointing right, the real one points down.
        assert_eq!(
            [mirrored[11 - y][x], turned[x][11 - y]].map(|dwell| dwell as i32),
            [plain[y][x] as i32; 2]
        );
    }
}

#[test]
fn other_programs_files_are_listed_opened_and_written() {
    let home = Home::new();
    home.write(
        "two.PAR",
        b"; caf\xe9\r\nGood { type=julia params=-1/0 }\r\n\r\nOdd { type=plasma }\r\n\x1a",
    );
    home.write("warm.map", "0 0 0\r\n255 128 0 orange\r\n");
    let listed = home.json("list two.PAR");
    assert!(
        listed[0] == json!({"name": "Good", "kind": "julia", "title": "Good"})
            && listed[1]["problem"].as_str().unwrap().contains("plasma")
    );
    let settings = &home.json("info two.PAR:good palette=warm.map")["settings"];
    assert_eq!(
        [&settings["c"], &settings["palette"]],
        [&json!(["-1", "0"]), &json!(["#000000", "#ff8000"])]
    );
    for line in ["info two.PAR", "info two.PAR:Odd", "info two.PAR:none", "render julia -o a.kfr"] {
        assert_eq!(home.run(line).status, Some(2), "{line}");
    }
    home.output("render mandelbrot center=1e-450,1 radius=4e-400 -o a.kfr");
    assert!(home.read("a.kfr").contains("Zoom: 5E399\r\n"));
    assert_eq!(
        home.numbers("a.kfr --size 9x5"),
        home.numbers("mandelbrot center=1e-450,1 radius=4e-400 --size 9x5")
    );
}

/// Nothing escapes from these views, and no iteration can be skipped in them.
#[test]
fn the_search_for_an_iteration_limit_ends_in_a_blank_view_of_the_ship() {
    let home = Home::new();
    for view in
        ["center=-1.75,0 radius=1e-12", "center=0.25,0 radius=1e-20", "center=0,-1 radius=1e-20"]
    {
        assert!(home.json(&format!("info ship {view}"))["facts"]["iteration_limit"].is_u64());
    }
}

/// The orbit of ¼ + ε escapes after about π/√ε steps, which here is 31 million.
#[test]
fn a_place_beyond_the_longest_reference_orbit_is_refused() {
    let line = "render mandelbrot center=0.25000000000001,0 radius=1e-24 iterations=40000000";
    let output = Home::new().run(&format!("{line} --size 2x2 -o a.csv"));
    assert!(output.status == Some(2) && output.err.contains("16,777,216 steps"), "{output:?}");
}
