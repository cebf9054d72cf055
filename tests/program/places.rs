//! Going back to where the view has rested, and the map.

use std::time::Duration;

use crate::support::images::KITTY;
use crate::support::window::Window;
use crate::support::{Home, Setup, Terminal};
use crate::{LEFT, RIGHT};

fn rest(terminal: &mut Terminal) -> String {
    let scene = terminal.current_scene();
    terminal.run_for(Duration::from_secs(1));
    scene
}

#[test]
fn back_and_forward_lead_to_each_rest_and_keep_the_colours() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    let first = rest(terminal.send(":center=-0.75,0.1 radius=0.1\r"));
    let second = rest(terminal.send(":radius=0.01\r"));
    terminal.send("pc:radius=0.001\r").expect("×1250");
    let colored = |place: &str| format!("{place} coloring=bands palette=ember");
    assert_eq!(terminal.send("R").expect("place 3 of 4").current_scene(), colored(&second));
    assert_eq!(terminal.send("R").current_scene(), colored(&first));
    assert_eq!(terminal.send("R").current_scene(), colored("mandelbrot"));
    terminal.send("R").expect("no earlier place");
    terminal.send("NNN").expect("×1250").send("N").expect("no later place");
    assert_eq!(terminal.send("u").current_scene(), colored(&second));
}

#[test]
fn a_place_in_a_fractal_that_has_since_been_changed_brings_that_fractal_back() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    let place = rest(terminal.send(":center=-0.75,0.1 radius=0.1\r"));
    terminal.send(":radius=1 power=3 palette=ember\r").expect("×1.");
    assert_eq!(terminal.send("R").current_scene(), format!("{place} palette=ember"));
}

#[test]
fn places_are_cameras_and_other_scenes_too() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    terminal.send(":tetrahedron\r").expect("tetrahedron");
    rest(&mut terminal);
    let turned = terminal.send([LEFT, "+", RIGHT, "]"].concat()).current_scene();
    assert_eq!(terminal.send("R").current_scene(), "tetrahedron step=4");
    assert_eq!(terminal.send("R").current_scene(), "koch");
    assert_eq!(terminal.send("NN").current_scene(), turned);
}

#[test]
fn the_map_marks_where_the_view_lies() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "sierpinski --glyphs braille");
    terminal.send("V");
    // The map has 16 by 6 cells, and the triangle stands on its lower edge.
    let mut expect_mark = |center: &str, columns: std::ops::Range<usize>, row: usize| {
        terminal.send(format!(":center={center} radius=1e-6\r")).until(center, |terminal| {
            let line = terminal.text().lines().nth(row).unwrap().to_owned();
            line.chars().position(|glyph| glyph == '+').is_some_and(|at| columns.contains(&at))
        });
    };
    Terminal::explore(&home, "fbm").send("V").expect("`map` does nothing");
    expect_mark("0,0", 1..4, 5);
    expect_mark("1,0", 12..15, 5);
    expect_mark("0.5,1", 7..9, 0);
    terminal.expect(" map ").send("V").expect_no(" map ");
}

#[test]
fn the_map_comes_and_goes_in_pixels_on_any_link() {
    let home = Home::new();
    for round_trip in [0, 60].map(Duration::from_millis) {
        let setup = Setup { size: (64, 18), replies: KITTY, round_trip, ..Setup::default() };
        let mut window = Window::open(&home, "julia iterations=40", setup);
        window.expect_current_image(&home).send("V").until("the map", |screen| {
            screen.text().contains(" map ") && screen.part(13, 5).is_some()
        });
        window.send("V").expect_current_image(&home);
    }
}
