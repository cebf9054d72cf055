//! Long use: random keys in every kind, panel and graphics protocol, and memory that must not grow.

use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::images::{ITERM2, KITTY, SIXEL};
use crate::support::{Home, Setup, Terminal};
use crate::{DOWN, ESC, LEFT, RIGHT, UP};

/// One preset of each kind of scene.
fn preset_of_each_kind(home: &Home) -> Vec<String> {
    let mut presets = home.json("list").as_array().unwrap().clone();
    presets.dedup_by(|a, b| a["kind"] == b["kind"]);
    presets.iter().map(|preset| preset["name"].as_str().unwrap().to_owned()).collect()
}

/// These make glibc return freed memory, so that the process's size follows what it uses.
const RETURN_FREED_MEMORY: &[(&str, &str)] =
    &[("MALLOC_ARENA_MAX", "1"), ("MALLOC_MMAP_THRESHOLD_", "4096")];

/// Resident memory, without the pages of the program's own file.
#[cfg(target_os = "linux")]
fn memory_in_kilobytes(terminal: &Terminal) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", terminal.id())).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
    line.trim_end_matches("kB").trim().parse().unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn drawing_the_same_scenes_again_takes_no_more_memory() {
    const WARM_UP_ROUNDS: usize = 2;
    const ROUNDS: usize = 6;
    // Without a leak, it grows by up to 450.
    const MOST_GROWTH_IN_KILOBYTES: u64 = 1_000;
    let home = Home::new();
    let setup = Setup { variables: RETURN_FREED_MEMORY, ..Setup::default() };
    let mut terminal = Terminal::explore_in(&home, "--threads 2", setup);
    let presets = preset_of_each_kind(&home);
    let pictures: Vec<_> = presets.iter().map(|preset| terminal.rendered(preset)).collect();
    let round = |_| {
        for (preset, picture) in presets.iter().zip(&pictures) {
            terminal.send(format!(":{preset}\r")).expect_picture(picture);
        }
        memory_in_kilobytes(&terminal)
    };
    let memory: Vec<u64> = (0..WARM_UP_ROUNDS + ROUNDS).map(round).collect();
    let growth = memory[memory.len() - 1].saturating_sub(memory[WARM_UP_ROUNDS - 1]);
    assert!(growth < MOST_GROWTH_IN_KILOBYTES, "kilobytes after each round: {memory:?}");
}

/// Types keys by lot, and resizes the window now and then. `SEED` in the environment changes the lot.
struct Typist {
    keys: Vec<String>,
    stream: Xoshiro256PlusPlus,
}

impl Typist {
    fn new() -> Self {
        // `q` would quit. Keys that open panels come more often.
        let characters = (' '..='~')
            .filter(|&character| character != 'q')
            .chain("\r\r\t\x7f  eee#?o".chars())
            .map(String::from);
        let mouse = [
            "\x1b[<64;9;5M",
            "\x1b[<0;3;2M\x1b[<0;3;2m",
            "\x1b[<0;9;6M\x1b[<32;12;4M\x1b[<0;12;4m",
        ];
        let others =
            [LEFT, RIGHT, UP, DOWN, ESC, ESC, ESC, ESC, "\x1b[5~"].into_iter().chain(mouse);
        let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
        Self {
            keys: characters.chain(others.map(String::from)).collect(),
            stream: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    /// Gives a command, and then types `bursts` of five keys.
    fn type_after(&mut self, terminal: &mut Terminal, command: &str, bursts: usize) {
        terminal.send(format!("\x1b\x1b\x1b\x1b:{command}"));
        for _ in 0..bursts {
            for _ in 0..5 {
                terminal.send(self.keys.choose(&mut self.stream).unwrap());
            }
            if self.stream.random_ratio(1, 3) {
                let most = *[4, 14, 120].choose(&mut self.stream).unwrap();
                terminal.resize((
                    self.stream.random_range(0..most),
                    self.stream.random_range(0..most / 2),
                ));
            }
            terminal.run_for(Duration::from_millis(12));
        }
    }
}

#[track_caller]
fn expect_alive(terminal: &mut Terminal, title: &str) {
    terminal.resize((80, 24));
    terminal
        .send(format!("\x1b\x1b\x1b\x1b:koch title={title}\r"))
        .expect(title)
        .expect("256 pieces")
        .expect_no("▱");
}

#[test]
fn random_keys_and_sizes_break_no_kind_of_scene() {
    let home = Home::new();
    let mut typist = Typist::new();
    let setup = Setup { variables: RETURN_FREED_MEMORY, ..Setup::default() };
    let mut terminal = Terminal::explore_in(&home, "--threads 2 --mouse true", setup);
    for round in 0..3 {
        for preset in preset_of_each_kind(&home) {
            typist.type_after(&mut terminal, &format!("{preset}\r"), 30);
        }
        expect_alive(&mut terminal, &format!("Round {round}"));
        // It needs 5 to 12 MB here, once cancelled work has freed its memory.
        #[cfg(target_os = "linux")]
        terminal.until("under 30 MB of memory", |terminal| memory_in_kilobytes(terminal) < 30_000);
    }
    assert!(terminal.send("\x03").ended().success() && terminal.is_restored());
}

#[test]
fn random_keys_break_no_panel() {
    let home = Home::new();
    let mut typist = Typist::new();
    let mut terminal = Terminal::explore_in(&home, "--threads 2 --mouse true", Setup::default());
    for command in [
        "leaf\re",
        "leaf\reA",
        "leaf\reI",
        "formula\re",
        "newton\re",
        "hilbert\re",
        "henon\r#",
        "fbm\r#",
        "logistic\rs",
        "lorenz\ro",
        "lyapunov\r?",
        "demo chaos\r",
        "demo newton\r",
        "demo\r",
    ] {
        typist.type_after(&mut terminal, command, 20);
    }
    expect_alive(&mut terminal, "Alive");
    assert!(terminal.send("\x03").ended().success() && terminal.is_restored());
}

#[test]
fn random_keys_and_sizes_break_no_graphics_protocol() {
    let mut typist = Typist::new();
    for (replies, image) in [(KITTY, ",q=2;"), (SIXEL, "\x1bP0;1"), (ITERM2, "\x1b]1337;File")] {
        // Random keys can turn the images off in the configuration.
        let home = Home::new();
        let mut terminal =
            Terminal::explore_in(&home, "--threads 2", Setup { replies, ..Setup::default() });
        terminal.until(&format!("an image with {image:?}"), |terminal| {
            terminal.written.windows(image.len()).any(|bytes| bytes == image.as_bytes())
        });
        for preset in preset_of_each_kind(&home) {
            typist.type_after(&mut terminal, &format!("{preset}\r"), 8);
        }
        expect_alive(&mut terminal, "Alive");
        assert!(terminal.send("\x03").ended().success() && terminal.is_restored());
    }
}
