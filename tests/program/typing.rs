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
fn the_help_over_a_panel_has_that_panel_s_keys() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "fern");
    terminal.send("?/seed\r").expect("n          new seed").send(ESC).expect_no("new seed");
    terminal.send("e?").expect("In this panel").expect("n          mutate");
    terminal.send("/seed\r").expect(":seed      new seed").send("q").expect("Workbench");
}

#[test]
fn russian_and_greek_letters_act_by_their_place_but_stay_text_where_text_is_typed() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    terminal.send("ъ").expect("step 5").send("г").expect("step 4");
    terminal.send("шод").expect("Settings").expect("step 5").send("ι").expect_no("Settings");
    terminal.send("Жtitle=щй λ\r").expect("щй λ  step 5");
    terminal.send("?ξ").expect("Help").send(";").expect_no("Help");
    assert!(terminal.send("θ;").ended().success());
}

#[test]
fn in_a_latin_1_locale_results_and_messages_are_ascii() {
    let home = Home::new();
    let run = |line: &str| {
        let mut command = home.command(crate::support::PROGRAM);
        let output =
            command.env("LANG", "de_DE.ISO-8859-1").args(line.split(' ')).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(text.is_ascii(), "{line}: {text}");
        text
    };
    assert!(run("list").contains("Henon attractor\n"));
    assert!(run("measure hurst fbm").contains("power of the increments"));
    for line in
        ["measure box koch", "measure dfa noise", "info logistic", "info é", "--é", "--help"]
    {
        run(line);
    }
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&run("list --json")).unwrap(),
        home.json("list")
    );
}
