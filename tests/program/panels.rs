//! The help, the gallery, the settings and the command line.

use crate::support::{Home, Terminal};
use crate::{DOWN, ESC, LEFT, RIGHT, UP};

#[test]
fn the_help_is_for_the_current_scene_and_esc_only_closes_it() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "julia");
    assert!(
        !terminal.send("?").expect("move c finely").expect("quit").text().contains("start shape")
    );
    terminal
        .send(ESC)
        .expect_no("Getting around")
        .send([ESC, "\t?"].concat())
        .expect("next start shape");
    assert!(terminal.send("q").ended().success());
}

#[test]
fn the_gallery_searches_previews_and_opens() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    let before = terminal.expect_picture_of("mandelbrot").picture();
    terminal.send("ocarpt").expect("Gallery, 1 of").expect("4,096 pieces").expect("⣿");
    terminal.send(ESC).expect("Mandelbrot set").expect_picture(&before);
    terminal
        .send("oqqq")
        .expect("No preset matches")
        .send("\x15rabbit\r")
        .expect("Douady rabbit  c =")
        .expect_no("Gallery");
    terminal.send("d").expect("Julia set  c =").send("uu").expect("Mandelbrot set");
}

#[test]
fn the_settings_panel_shows_facts_and_changes_values() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    terminal
        .send("i")
        .expect("similarity dimension 1.2619")
        .expect("0.3333")
        .expect("fixed points");
    terminal.send([DOWN, RIGHT, RIGHT, LEFT].concat()).expect("step 5  1,024 pieces");
    terminal
        .send("\r")
        .expect(":step=5")
        .send("0\r")
        .expect("step 50 ")
        .expect("Facts and settings");
    terminal.send("i").expect_no("Facts and settings");
}

#[test]
fn the_command_line_completes_and_remembers() {
    let home = Home::new();
    home.write("my own.toml", "kind = 'fbm'\ntitle = 'Mine'");
    let mut terminal = Terminal::explore(&home, "");
    terminal.send(":brow\t hu\t0.2\r").expect("H = 0.20");
    terminal.send(":method=c\t\t\r").expect("cholesky").send(":my own.toml\r").expect("Mine");
    terminal
        .send([":", UP, UP, UP].concat())
        .expect(":brownian hurst=0.2")
        .send("5\r")
        .expect("H = 0.25");
}

#[test]
fn the_help_offers_no_key_that_does_nothing_here() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "music");
    terminal.send("?").expect("next scale").expect_no("zoom").expect_no("pan");
}

#[test]
fn commands_are_completed_and_say_what_they_take() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    terminal.send(":boo\t").expect(":bookmark").expect("a name for this scene");
    terminal
        .send("\x15demo rou\t")
        .expect(":demo roughness")
        .send("\r")
        .expect("Roughness, 1 of 5");
}
