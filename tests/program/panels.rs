//! The help, the gallery, the settings and the command line.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::{Home, Setup, Terminal};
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
    let presets = preset_of_each_kind(&home);
    let mut stream = Xoshiro256PlusPlus::seed_from_u64(
        std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap()),
    );
    let setup = Setup { variables: RETURN_FREED_MEMORY, ..Setup::default() };
    let mut terminal = Terminal::explore_in(&home, "--threads 2", setup);

    for round in 0..3 {
        for preset in &presets {
            terminal.send(format!("\x1b\x1b\x1b\x1b:{preset}\r"));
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
            .expect("256 pieces")
            .expect_no("▱");
        // It needs 5 to 12 MB here, once cancelled work has freed its memory.
        #[cfg(target_os = "linux")]
        terminal.until("under 30 MB of memory", |terminal| memory_in_kilobytes(terminal) < 30_000);
    }

    assert!(terminal.send("\x03").ended().success() && terminal.is_restored());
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
