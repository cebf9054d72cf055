//! What the program prints is accepted back, and what is typed does what it seems to.

use crate::ESC;
use crate::support::{Home, Terminal};

#[test]
fn the_status_line_s_numbers_are_accepted_on_the_command_line_and_at_the_prompt() {
    let home = Home::new();
    let settings =
        home.json("info julia c=-0.4+0.6i center=−0.120 +0.750i rotate=30°")["settings"].clone();
    assert_eq!(settings["c"], serde_json::json!(["-0.4", "0.6"]));
    assert_eq!(settings["center"], serde_json::json!(["-0.12", "0.75"]));
    let mut terminal = Terminal::explore(&home, "julia");
    terminal.send(":c = −0.1226 +0.7449i\r").expect("Julia set  c = −0.1226 +0.7449i");
    assert!(home.run("info fbm H=0.3").err.contains("Did you mean `hurst`?"));
}

#[test]
fn a_copied_or_printed_command_is_accepted_at_the_prompt() {
    let home = Home::new();
    home.write(
        "a.toml",
        r##"kind = "lsystem"
title = "It's \"#1\"! $5"
axiom = "D"
rules = ['D=D\90D/45D']
palette = ["#000020", "#ffcc66"]"##,
    );
    let scene = Terminal::explore(&home, "a.toml").current_scene();
    assert!(scene.contains("'palette=#000020,#ffcc66'"), "{scene}");
    for start in ["", "selfsame ", "To return: selfsame "] {
        let mut terminal = Terminal::explore(&home, "fbm");
        terminal.send(format!("\x1b[200~{start}{scene}\x1b[201~\r")).expect("\"#1\"! $5  step");
        assert_eq!(terminal.current_scene(), scene);
    }
}

#[test]
fn a_typed_name_replaces_the_suggestion_and_a_size_may_follow_either() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    terminal.send("E").expect("save ifs-1.png").send("wall.png 300x200\r").expect("saved wall.png");
    terminal.send("E").expect("save ifs-1.png").send(" --size 20x10\r").expect("saved ifs-1.png");
    let size = |name: &str| image::image_dimensions(home.path(name)).unwrap();
    assert_eq!([size("wall.png"), size("ifs-1.png")], [(300, 200), (20, 10)]);
    terminal.send(":save wall.png 30x20\r").expect(":save! wall.png 30x20");
    terminal.send(":save huge.png 99999x9\r").expect("is not a size for a picture");
}

#[test]
fn the_help_over_a_panel_has_that_panel_s_keys_and_they_work() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "fern");
    terminal.send("?").expect("new seed").send(ESC).expect_no("new seed");
    terminal.send("e?").expect("In this panel");
    let text = terminal.text();
    assert!(text.contains("n           mutate") && !text.contains("new seed"), "{text}");
    terminal.send("n").expect_no("In this panel").send(ESC).expect_no("Workbench");
    let scene = terminal.current_scene();
    assert!(!scene.contains("seed=") && scene != "fern", "{scene}");
}
