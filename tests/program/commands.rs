//! `list`, `info` and `render` as scripts use them.

use std::io::Read;
use std::process::Stdio;

use serde_json::json;

use crate::is_braille;
use crate::support::{Home, PROGRAM, Setup, Terminal};

fn presets(home: &Home) -> Vec<String> {
    home.json("list")
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["name"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn the_list_has_the_promised_presets() {
    let home = Home::new();
    let names = presets(&home);
    for name in
        "mandelbrot julia sierpinski carpet vicsek butterfly koch cantor fern dragon brownian fbm snowflake peano tree \
        random-tree tetrahedron menger weierstrass noise coastline landscape craters planet clouds music"
            .split(' ')
    {
        assert!(names.contains(&name.to_owned()), "{name}");
    }
    assert_eq!(
        home.json("list")[0],
        json!({"name": "mandelbrot", "kind": "mandelbrot", "title": "Mandelbrot set"})
    );
    assert_eq!(home.output("list").lines().count(), names.len());
}

#[test]
fn every_preset_prints_as_eighty_by_twenty_four_cells_with_something_in_them() {
    let home = Home::new();
    for name in presets(&home) {
        let text = home.output(&format!("render {name}"));
        assert!(
            text.lines().count() == 24 && text.lines().all(|line| line.chars().count() == 80),
            "{name}"
        );
        assert!(text.chars().filter(|&character| is_braille(character)).count() > 15, "{name}");
    }
}

#[test]
fn without_a_terminal_the_explorer_prints_what_render_does() {
    let home = Home::new();
    assert_eq!(home.output("koch step=2"), home.output("render koch step=2"));
    assert_eq!(home.output("radius=2"), home.output("render mandelbrot radius=2"));
}

#[test]
fn each_depth_and_set_of_glyphs_keeps_to_itself_at_any_size() {
    let home = Home::new();
    for (scene, size) in [
        ("julia", "30x9"),
        ("fern points=20", "1x1"),
        ("koch", "2x40"),
        ("fbm compare=true", "30x12"),
        ("fbm", "31x4"),
    ] {
        let text = |options: &str| home.output(&format!("render {scene} --size {size} {options}"));
        assert!(
            text("--glyphs ascii --colors 16").is_ascii() && !text("--colors 16").contains("8;")
        );
        assert!(text("--colors truecolor --glyphs octant").contains("8;2;"));
        assert!(
            text("--colors 256 --glyphs half").contains("8;5;")
                && !text("--colors 256").contains("8;2;")
        );
        assert!(!text("--colors none --glyphs sextant").contains("8;"));
    }
}

#[test]
fn info_gives_settings_and_facts() {
    let info = Home::new().json("info fbm hurst=0.25 samples=1e3");
    assert_eq!(
        [&info["settings"]["hurst"], &info["settings"]["samples"]],
        [&json!(0.25), &json!(1000)]
    );
    assert_eq!([&info["facts"]["dimension"], &info["facts"]["beta"]], [1.75, 1.5]);
}

#[test]
fn a_reader_that_leaves_early_ends_the_program_quietly() {
    let home = Home::new();
    let mut command = home.command(PROGRAM);
    command
        .args("render julia --size 400x200 --colors truecolor".split(' '))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn long_work_shows_a_progress_bar() {
    let home = Home::new();
    let words: Vec<&str> = [PROGRAM]
        .into_iter()
        .chain("render fern points=2e9 --threads 1 -o a.png".split(' '))
        .collect();
    Terminal::start(&home, &words, Setup::default()).expect("[=").expect("=>");
}

#[test]
fn the_examples_in_the_help_fit_eighty_columns() {
    let help = Home::new().output("--help");
    let examples: Vec<&str> = help.split_once("Examples:\n").unwrap().1.lines().collect();
    assert!(
        examples.len() > 5
            && examples.iter().all(|line| line.starts_with("  selfsame") && line.len() < 80),
        "{help}"
    );
}

#[test]
fn labels_of_a_low_chart_never_merge() {
    let home = Home::new();
    for rows in 8..16 {
        let chart = home.output(&format!("render noise --size 70x{rows}"));
        assert!(chart.contains('┤') && !chart.contains("-0 ┤"), "{chart}");
    }
}

#[test]
fn a_measure_has_only_its_own_options_and_every_command_has_those_of_the_terminal() {
    let home = Home::new();
    for (command, shown, hidden) in [
        ("list", "--json --glyphs --threads", "--fps"),
        ("measure", "hurst correlation", "--order --threshold"),
        ("measure hurst", "--as --window --column", "--order --threshold --embed <MEASURE>"),
        ("measure dfa", "--order --q", "--as --region"),
        ("measure surface", "--region --fit", "--column --threshold --period"),
    ] {
        let help = home.output(&format!("{command} --help"));
        let has = |option: &str| help.split_whitespace().any(|word| word == option);
        assert!(shown.split(' ').all(has) && !hidden.split(' ').any(has), "{help}");
    }
    assert_eq!(home.output("list --mouse true --glyphs half --threads 1"), home.output("list"));
    home.output("measure hurst fbm --mouse true --glyphs half --threads 1");
    for line in [
        "hurst fbm --threshold 9",
        "box koch --as path",
        "ruler koch --outline",
        "dfa fbm --columns 1",
    ] {
        let output = home.run(&format!("measure {line}"));
        assert!(output.status == Some(2) && output.err.contains("unexpected argument"), "{line}");
    }
}
