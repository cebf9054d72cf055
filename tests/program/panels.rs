//! The help, the settings, the command line and the status line.

use crate::support::{Home, Setup, Terminal};
use crate::{DOWN, END, ESC, LEFT, RIGHT, UP};

#[test]
fn the_help_opens_on_a_dozen_keys_and_has_the_rest_in_groups() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "julia");
    let text = terminal.send("?").expect("Moving").expect("esc close").text();
    let first: Vec<&str> =
        text.lines().skip(2).take_while(|line| line.contains(char::is_alphabetic)).collect();
    assert_eq!(first.len(), 6, "{text}");
    assert!(first[0].contains("move c") && first[0].contains("search for anything"), "{text}");
    terminal.send(" ").expect("move c finely").expect("7          relief on or off");
    terminal.send("   ").expect("The terminal").expect("quit");
}

#[test]
fn the_help_is_searched_and_keys_do_not_fall_through_it() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "julia");
    terminal.send("?+pd\t/quiet").expect("No key matches").send("\x15colour dens").expect("3 4 ");
    terminal.expect_no("Moving").send(ESC).expect("Start here").send("q").expect_no("Help");
    assert_eq!(terminal.current_scene(), "julia");
    assert!(terminal.send("q").ended().success());
}

#[test]
fn the_settings_panel_shows_facts_and_changes_values() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    terminal.send("i").expect("Fractal").expect("Colours").expect_no("Facts");
    terminal
        .send(END)
        .expect("similarity dimension 1.2619")
        .expect("0.3333")
        .expect("fixed points");
    terminal.send(["ii", DOWN, RIGHT, RIGHT, LEFT].concat()).expect("step 5  1,024 pieces");
    terminal
        .send("\r")
        .expect(":step=5")
        .send("0\r")
        .expect("step 50 ")
        .expect("Settings and facts");
    terminal.send("i").expect_no("Settings and facts");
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
    terminal.send("?").expect("next scale").send("/zoom").expect("No key matches");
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

#[test]
fn every_name_in_the_settings_panel_has_a_gap_before_its_value() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    terminal
        .send("i")
        .expect("iterations    auto")
        .expect("█")
        .send("\x1b[6~")
        .expect("stretch_angle 0");
}

#[test]
fn a_small_pane_keeps_the_main_number() {
    let home = Home::new();
    for (scene, size, number) in [
        ("fbm", (39, 11), "H = 0.70"),
        ("noise", (25, 8), "β = 1.00"),
        ("julia", (39, 11), "c = −0.8000 +0.1560i"),
        ("crown iterations=10", (39, 11), "×"),
    ] {
        Terminal::explore_in(&home, scene, Setup { size, ..Setup::default() }).expect(number);
    }
}
