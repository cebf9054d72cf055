//! The logistic map and the strange attractors, and the keys that a lecture on the chaos game needs.

use approx::assert_abs_diff_eq;

use crate::support::{Home, Terminal};
use crate::{ESC, PLAY_AND_PAUSE};

fn fact(home: &Home, scene: &str, name: &str) -> f64 {
    home.json(&format!("info {scene}"))["facts"][name].as_f64().unwrap()
}

fn orbit(home: &Home, scene: &str) -> (String, Vec<Vec<f64>>) {
    let text = home.output(&format!("render {scene} -o - --format csv"));
    let (header, rows) = text.split_once('\n').unwrap();
    (
        header.to_owned(),
        rows.lines()
            .map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect())
            .collect(),
    )
}

#[test]
fn the_lyapunov_exponents_and_the_dimensions_are_the_published_ones() {
    let home = Home::new();
    for (scene, known) in
        [("logistic r=4", 2f64.ln()), ("henon", 0.419), ("lorenz", 0.906), ("rossler", 0.071)]
    {
        assert_abs_diff_eq!(fact(&home, scene, "lyapunov"), known, epsilon = 0.008);
    }
    for (scene, known) in [("henon", 1.21), ("lorenz", 2.05)] {
        assert_abs_diff_eq!(
            home.json(&format!("measure correlation {scene}"))["dimension"].as_f64().unwrap(),
            known,
            epsilon = 0.04
        );
    }
    for (start, is_special) in [
        ("r=4 start=0.75", true),
        ("r=3.7 start=0", true),
        ("r=2.5 start=0.6", false),
        ("r=3.7", false),
    ] {
        assert_eq!(
            home.run(&format!("info logistic {start}")).err.contains("unstable cycle"),
            is_special,
            "{start}"
        );
    }
    assert!(home.run("measure correlation henon a=1").err.contains("not chaotic"));
}

#[test]
fn csv_holds_one_orbit_that_obeys_its_equations() {
    let home = Home::new();
    let (header, rows) = orbit(&home, "henon points=500");
    assert_eq!((header.as_str(), rows.len()), ("n,x,y", 500));
    for pair in rows.windows(2) {
        assert_abs_diff_eq!(
            pair[1][1..],
            [1.0 - 1.4 * pair[0][1].powi(2) + pair[0][2], 0.3 * pair[0][1]],
            epsilon = 1e-12
        );
    }
    let (header, rows) = orbit(&home, "lorenz points=500");
    assert_eq!(header, "t,x,y,z");
    for near in rows.windows(3) {
        let (x, y, z) = (near[1][1], near[1][2], near[1][3]);
        let slopes =
            [1, 2, 3].map(|axis| (near[2][axis] - near[0][axis]) / (near[2][0] - near[0][0]));
        assert_abs_diff_eq!(
            slopes[..],
            [10.0 * (y - x), x * (28.0 - z) - y, x * y - 8.0 / 3.0 * z],
            epsilon = 1.5
        );
    }
    assert_abs_diff_eq!(orbit(&home, "logistic r=2.5").1[200][1], 0.6, epsilon = 1e-12);
    let text = home.output("render logistic r=2 start=0.25 -o - --format csv");
    assert!(text.starts_with("n,x\n0,0.25\n1,0.375\n2,0.46875\n"), "steps are whole numbers");
}

#[test]
fn the_diagram_has_its_branches_where_the_two_cycle_lies() {
    let home = Home::new();
    home.output("render logistic plots=false r=0 center=3.2,0.5 radius=0.5 --size 81x80 -o a.png");
    let picture = image::open(home.path("a.png")).unwrap().into_luma8();
    let lit: Vec<u32> = (0..80).filter(|&y| picture[(40, y)][0] > 80).collect();
    // They are (r + 1 ± √((r − 3)(r + 1))) / 2r.
    let rows = [1.0, -1.0].map(|sign| 80.0 * (1.0 - (4.2 + sign * 0.84f64.sqrt()) / 6.4));
    let is_near = |y: u32, row: f64| (f64::from(y) + 0.5 - row).abs() < 1.5;
    assert!(
        lit.iter().all(|&y| rows.iter().any(|&row| is_near(y, row)))
            && rows.iter().all(|&row| lit.iter().any(|&y| is_near(y, row))),
        "{lit:?}"
    );
}

#[test]
fn keys_move_the_cursor_fly_along_the_doublings_and_lead_to_the_mandelbrot_set() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "logistic r=2.98");
    terminal.expect("fixed point").expect("next x").send("]]]").expect("period 2");
    terminal
        .send("f")
        .expect("2 → 4 at 3.44949")
        .send("f")
        .expect("gap ratio 4.7514")
        .send("f")
        .expect("gap ratio 4.6563");
    terminal.send(":r=3.84\r").expect("period 3").send("\r").expect("Mandelbrot set  −1.766");
    terminal.send("u").expect("r = 3.84");
}

#[test]
fn an_attractor_is_drawn_released_turned_and_measured() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "lorenz");
    terminal
        .expect("chaotic")
        .send(PLAY_AND_PAUSE)
        .expect("t = 0.0")
        .send("u\r")
        .expect("spread 0.0");
    terminal
        .send(":step=5000\r")
        .expect("spread 1")
        .send("r")
        .send("[".repeat(14))
        .expect("ρ 14")
        .expect("settles on a point");
    terminal.send("r#").expect("in theory 2.05");
    let mut terminal = Terminal::explore(&home, "henon");
    terminal.send("]".repeat(10)).expect("escapes after").send("rf").expect("goes deeper");
    assert!(crate::support::distinct_cells(&terminal.finished_picture()) > 5);
    assert!(home.run("render henon a=1").err.contains("settles on a cycle of 4"));
}

#[test]
fn an_attractor_looks_the_same_on_any_number_of_threads() {
    let home = Home::new();
    let picture = |threads: u32| {
        home.output(&format!(
            "render clifford points=900000 --size 40x12 --colors truecolor --threads {threads}"
        ))
    };
    assert_eq!(picture(1), picture(3));
}

#[test]
fn one_key_makes_one_hop_and_names_its_map() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "fern");
    terminal
        .send(">")
        .expect("1 point ")
        .expect("by map")
        .send(">>")
        .expect("3 points")
        .send("<")
        .expect("2 points");
}

#[test]
fn a_turned_view_of_a_system_is_the_same_picture_turned() {
    let home = Home::new();
    for scene in [
        "fern points=200000 center=0,5 radius=5.5",
        "sierpinski step=3 start=circle center=0.5,0.45 radius=0.6",
        "dragon method=steps step=60 center=0.2,0.2 radius=1e-4",
    ] {
        let [upright, turned] =
            ["", "rotate=90"].map(|turn| home.numbers(&format!("{scene} {turn} --size 60x60")));
        // What was up is now right.
        let pairs = || {
            (0..3600)
                .map(|at| (upright[at / 60][at % 60] > 0.0, turned[at % 60][59 - at / 60] > 0.0))
        };
        assert!(
            50 * pairs().filter(|(a, b)| a != b).count() < pairs().filter(|pair| pair.0).count(),
            "{scene}"
        );
    }
    // A circle of radius ½ covers π/4 of the unit square.
    let circle = home
        .numbers(
            "carpet step=0 start=circle frame=0,0;1,1 center=0.5,0.5 radius=0.5 --size 200x200",
        )
        .concat();
    assert_abs_diff_eq!(
        circle.iter().sum::<f64>() / 40_000.0,
        std::f64::consts::FRAC_PI_4,
        epsilon = 0.015
    );
}

fn click(column: u16, row: usize) -> String {
    format!("\x1b[<0;{column};{0}M\x1b[<0;{column};{0}m", row + 1)
}

#[test]
fn lists_take_clicks_and_the_wheel_and_a_map_can_be_dragged() {
    let home = Home::new();
    let row_of = |terminal: &mut Terminal, text: &str| {
        terminal.expect(text).text().lines().position(|line| line.contains(text)).unwrap()
    };
    let mut terminal = Terminal::explore(&home, "");
    let row = row_of(terminal.send("olessons"), "Lesson 2");
    terminal.send(click(25, row - 2)).expect("One set of maps");
    terminal.send("\x1b[<65;9;9M").expect("One parabola");
    terminal.send(click(65, row).repeat(2)).expect("Roughness, 1 of 5");

    let mut terminal = Terminal::explore(&home, "sierpinski");
    let row = row_of(terminal.send("e"), "█  2");
    terminal.send(click(50, row)).expect("[2]");
    // The third map's copy is at the top, in the middle.
    terminal
        .send("\x1b[<0;20;6M\x1b[<32;17;6M\x1b[<32;14;6M\x1b[<0;14;6m")
        .expect("[3]")
        .send(ESC)
        .expect_no("Workbench");
    let scene = terminal.current_scene();
    assert!(scene.contains("maps=0.5,0,0,0.5,0,0;0.5,0,0,0.5,0.5,0;0.5,0,0,0.5,0.0"), "{scene}");
    assert_eq!(terminal.send("u").current_scene(), "sierpinski");
}
