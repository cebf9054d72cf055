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

#[test]
fn random_keys_and_sizes_break_nothing() {
    let home = Home::new();
    let letters =
        "*/{}fxOCM()hjklHJKL+-[]0 \rwasdWtcmnv<>pPg\toi:TuUr?1=,\x7f".chars().map(String::from);
    let keys: Vec<String> = letters
        .chain(
            [LEFT, RIGHT, UP, DOWN, ESC, ESC, ESC, "\x1b[<64;9;5M", "\x1b[<0;3;2M\x1b[<0;3;2m"]
                .map(String::from),
        )
        .collect();
    let mut stream = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut terminal = Terminal::explore(&home, "");
    for _ in 0..400 {
        for _ in 0..6 {
            terminal.send(keys.choose(&mut stream).unwrap());
        }
        if stream.random_ratio(1, 3) {
            let most = *[4, 14, 120].choose(&mut stream).unwrap();
            terminal.resize((stream.random_range(0..most), stream.random_range(0..most / 2)));
        }
        terminal.run_for(std::time::Duration::from_millis(5));
    }
    terminal.resize((80, 24));
    terminal.send("\x1b\x1b\x1b:koch title=Still here\r").expect("Still here");
    assert!(terminal.send("\x03").ended().success() && terminal.is_restored());
}
