//! The help, the gallery, the settings and the command line.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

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
    let before = terminal.settled().picture();
    terminal.send("ocarpt").expect("Gallery, 1 of").expect("4,096 pieces").expect("⣿");
    assert_eq!(terminal.send(ESC).expect("Mandelbrot set").settled().picture(), before);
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

/// In kilobytes, where the system tells.
fn memory(terminal: &Terminal) -> u64 {
    let status =
        std::fs::read_to_string(format!("/proc/{}/status", terminal.id())).unwrap_or_default();
    status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse().ok())
        .unwrap_or(0)
}

#[test]
fn random_keys_and_sizes_break_no_kind_of_scene() {
    let home = Home::new();
    let letters = "*/{}fxOCM()hjklHJKL+-[]0 \rwasdWtcmnv<>pPg\toi:TuUr?1=,\x7feeezZbB#yNSX"
        .chars()
        .map(String::from);
    let others = [
        LEFT,
        RIGHT,
        UP,
        DOWN,
        ESC,
        ESC,
        ESC,
        "\x1b[5~",
        "\x1b[<64;9;5M",
        "\x1b[<0;3;2M\x1b[<0;3;2m",
    ];
    let keys: Vec<String> = letters.chain(others.map(String::from)).collect();
    let mut presets = home.json("list").as_array().unwrap().clone();
    presets.dedup_by(|a, b| a["kind"] == b["kind"]);
    let mut stream = Xoshiro256PlusPlus::seed_from_u64(
        std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap()),
    );
    let mut terminal = Terminal::explore(&home, "");
    let mut memories = Vec::new();
    for round in 0..3 {
        for preset in &presets {
            terminal.send(format!("\x1b\x1b\x1b\x1b:{}\r", preset["name"].as_str().unwrap()));
            for _ in 0..30 {
                for _ in 0..5 {
                    terminal.send(keys.choose(&mut stream).unwrap());
                }
                if stream.random_ratio(1, 3) {
                    let most = *[4, 14, 120].choose(&mut stream).unwrap();
                    terminal
                        .resize((stream.random_range(0..most), stream.random_range(0..most / 2)));
                }
                terminal.run_for(std::time::Duration::from_millis(12));
            }
        }
        terminal.resize((80, 24));
        terminal
            .send(format!("\x1b\x1b\x1b\x1b:koch title=Round {round}\r"))
            .expect(&format!("Round {round}"))
            .settled();
        memories.push(memory(&terminal));
    }
    assert!(memories[2] < memories[0] + 150_000, "{memories:?}");
    assert!(terminal.send("\x03").ended().success() && terminal.is_restored());
}

#[test]
fn the_help_offers_no_key_that_does_nothing_here() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "music");
    terminal.send("?").expect("next scale").expect_no("zoom").expect_no("pan");
}

#[test]
fn orders_are_completed_and_say_what_they_take() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    terminal.send(":boo\t").expect(":bookmark").expect("a name for this scene");
    terminal
        .send("\x15demo rou\t")
        .expect(":demo roughness")
        .send("\r")
        .expect("Roughness, 1 of 5");
}
