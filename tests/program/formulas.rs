//! Formulas and colourings: their numbers, their editor and their keys.

use approx::assert_abs_diff_eq;
use num_complex::Complex64;

use crate::support::{Home, Terminal, distinct_cells};
use crate::{ESC, RIGHT};

const CLEAR: &str = "\x15";

#[test]
fn the_csv_of_a_formula_counts_the_passes_of_a_plain_loop() {
    let home = Home::new();
    let rows = home.numbers("formula code=z^3+c center=0,0 radius=1.2 iterations=60 --size 40x24");
    for (y, row) in rows.iter().enumerate() {
        for (x, &found) in row.iter().enumerate() {
            let c = Complex64::new(x as f64 - 19.5, 11.5 - y as f64) * 0.1;
            let mut orbit =
                std::iter::successors(Some(c), |z| Some(z * z * z + c)).skip(1).take(60);
            assert_abs_diff_eq!(
                found,
                orbit.position(|z| z.norm() > 2.0).map_or(-1.0, |at| at as f64 + 1.0)
            );
        }
    }
}

#[test]
fn the_mandelbrot_set_as_a_formula_has_the_same_dwells_and_its_julia_set_the_same_dimension() {
    let home = Home::new();
    let view = "center=-0.745,0.11 radius=0.01 iterations=300 --size 64x48";
    assert_eq!(
        home.numbers(&format!("formula code=z=0:z=z*z+pixel,|z|<=4 {view}")),
        home.numbers(&format!("mandelbrot {view}"))
    );
    let dimension =
        |scene: &str| home.json(&format!("measure box {scene}"))["dimension"].as_f64().unwrap();
    assert_abs_diff_eq!(dimension("formula code=z^2+c c=0,0 center=0,0"), 1.0, epsilon = 0.05);
}

#[test]
fn code_that_would_silently_mean_something_else_is_named() {
    let home = Home::new();
    for (scene, words) in [
        ("formula code=z=0:z=z*z+pixel+0.5i,|z|<4", "Write (0,1) for i"),
        ("formula code=z=0:z=z*z+pixle,|z|<4", "never sets `pixle`"),
        ("formula code=-z^2+c", "means (-z)^2"),
        ("formula code=z=pixel:z=sin(z)*p1,|z|<64", "uses p1, which is 0"),
        ("lyapunov p2=1000", "skips all of the 240"),
    ] {
        assert!(home.run(&format!("render {scene} --size 8x4")).err.contains(words), "{scene}");
    }
}

#[test]
fn the_picture_follows_each_letter_and_stays_while_the_code_is_wrong() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "formula");
    terminal.send("e").expect("one expression").send(CLEAR).send("z^3+c*(").expect("character 8");
    let text = terminal.text();
    let (row, line) =
        text.lines().enumerate().find(|(_, line)| line.contains("│ z^3+c*(")).unwrap();
    let column = line.chars().position(|character| character == '(').unwrap() + 1;
    let look = |column: usize| {
        terminal
            .screen()
            .cell(row as u16, column as u16)
            .map(|cell| (cell.bgcolor(), cell.inverse()))
    };
    assert!(look(column) != look(column - 1) && look(column - 1) == look(column + 1));
    terminal.send(ESC).expect_no("character 8").expect_picture_of("formula code=z^3+c");
}

#[test]
fn the_editor_shows_examples_that_suit_the_method_and_they_are_valid() {
    let home = Home::new();
    for (preset, code) in [("newton", "z^3+p1*z-1"), ("lyapunov", "c*sin(pi*z)")] {
        let mut terminal = Terminal::explore(&home, preset);
        terminal.send("e").expect(code).expect_no("from z = c").send(CLEAR).send(code).send(ESC);
        terminal.expect_no("Formula ─").expect_picture_of(&format!("{preset} code='{code}'"));
    }
}

#[test]
fn enter_goes_to_a_julia_set_and_back_to_the_same_view() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "formula code=z^3+c center=0.4,0.1 radius=0.2");
    terminal
        .send("\r")
        .expect("c = 0.4000 +0.1000i")
        .expect_picture_of("formula code=z^3+c c=0.4,0.1 center=0,0 radius=1.5");
    terminal.send("\r").expect_picture_of("formula code=z^3+c center=0.4,0.1 radius=0.2");
}

#[test]
fn keys_turn_the_parameters_that_the_code_uses() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "formula code=fn1(z)*p1+p3+c p1=1 center=0,0");
    terminal
        .send("dd>wB")
        .expect_picture_of("formula 'code=fn1(z)*p1+p3+c' p1=1.01 p3=0,0.005 fn1=cos center=0,0");
}

#[test]
fn x_goes_through_the_formulas_and_through_the_folds() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "formula");
    for title in
        ["Zircon Zity", "Magnet", "McMullen", "Newton", "Nova", "Phoenix", "Sine", "Your formula"]
    {
        terminal.send("x").expect(title);
    }
    Terminal::explore(&home, "mandelbrot")
        .send("x")
        .expect("Burning Ship")
        .send("x")
        .expect("Tricorn");
}

#[test]
fn a_formula_reuses_its_picture_on_a_pan_and_stops_where_floats_do() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "newton");
    terminal.finished_picture();
    terminal.send(RIGHT).expect_no("−0.300 +0.000i");
    let picture = terminal.rendered_current_scene();
    terminal.expect_similar_picture(&picture);
    assert!(home.run("render newton radius=1e-20").err.contains("64-bit floats"));
}

#[test]
fn the_colour_keys_set_their_settings_and_a_held_range_changes_nothing_until_a_zoom() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "seahorse");
    let before = terminal.finished_picture();
    terminal.send("6").expect("range ").expect_similar_picture(&before);
    terminal.send("6").expect("range auto").send("2247cc");
    terminal.expect_picture_of("seahorse offset=0.05 density=1.2 relief=1 coloring=stripes");
    let pictures = [
        "",
        "range=0,30",
        "offset=0.5",
        "density=2",
        "relief=1",
        "coloring=trap",
        "coloring=decomposition",
    ];
    let mut pictures = pictures
        .map(|setting| {
            home.output(&format!("render seahorse {setting} --size 30x12 --colors truecolor"))
        })
        .to_vec();
    pictures.sort();
    pictures.dedup();
    assert_eq!(pictures.len(), 7);
}

#[test]
fn cycling_is_a_film_that_loops_without_moving_the_view() {
    let home = Home::new();
    home.output("render seahorse animate=cycle --size 32x20 -o a.gif");
    let mut film = gif::DecodeOptions::new()
        .read_info(std::fs::File::open(home.path("a.gif")).unwrap())
        .unwrap();
    assert_eq!(std::iter::from_fn(|| film.read_next_frame().unwrap().map(drop)).count(), 125);
    let mut terminal = Terminal::explore(&home, "seahorse");
    terminal.send("5").expect("space pause").send("5").expect("space dive");
    let scene = terminal.current_scene();
    assert!(scene.contains("offset=") && !scene.contains("radius"), "{scene}");
}

#[test]
fn the_ships_dive_gets_past_floats_and_its_search_finds_a_small_ship() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "ship");
    terminal.send("f").expect("period ").send("0");
    assert!(distinct_cells(&terminal.rendered_current_scene()) > 20);
    let mut terminal = Terminal::explore(&home, "ship center=1,-1 radius=1e-18");
    terminal.send(" ").expect("e19");
}

#[test]
fn a_stated_bailout_decides_the_set_in_every_colouring() {
    let home = Home::new();
    let scene =
        "formula code=c*sin(z) radius=4 bailout=4 iterations=80 antialias=false --size 60x40";
    let counts = home.numbers(scene).concat();
    for coloring in ["smooth", "bands", "stripes"] {
        home.output(&format!(
            "render {scene} coloring={coloring} palette=#ffffff,#ffffff -o a.png --force"
        ));
        let picture = image::open(home.path("a.png")).unwrap().to_luma8();
        let differing =
            picture.iter().zip(&counts).filter(|&(&light, &count)| (light < 8) != (count < 0.0));
        assert_eq!(differing.count(), 0, "{coloring}");
    }
}
