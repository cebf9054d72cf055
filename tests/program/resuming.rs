//! What the user has changed is kept unasked: in its tab for `--resume`, and as a recent scene.

use std::fs;

use nix::sys::signal::Signal;

use crate::support::{Home, Terminal};

const SHIFT_TAB: &str = "\x1b[Z";

fn visit(home: &Home, line: &str, keys: &str) {
    assert!(Terminal::explore(home, line).send(keys).send("q").ended().success());
}

fn recent_files(home: &Home) -> usize {
    fs::read_dir(home.path("state/selfsame/recent")).map_or(0, Iterator::count)
}

#[test]
fn every_tab_is_resumed_and_looking_at_other_scenes_changes_nothing() {
    let home = Home::new();
    visit(&home, "formula", ":code=z^5+c\r\t");
    visit(&home, "julia", "");
    visit(&home, "koch", "\t");
    let mut terminal = Terminal::explore(&home, "--resume");
    terminal.expect("Sierpinski").send(SHIFT_TAB).expect("z^5+c");
    assert_eq!(recent_files(&home), 1);
}

#[test]
fn a_changed_scene_is_recent_however_it_was_left() {
    let home = Home::new();
    visit(&home, "formula", ":code=z^5+c\r:rabbit\r:formula code=z^2+c\r:code=z^6+c\rr");
    let mut other = Terminal::explore(&home, "formula");
    other.send(":code=z^7+c\r").until("the third scene", |_| recent_files(&home) == 3);
    other.signal(Signal::SIGKILL);
    visit(&home, "julia", "+");

    let mut terminal = Terminal::explore(&home, "koch");
    terminal.send("o").expect("or recent").send("recent").expect("4 found").expect("just now");
    terminal.send("\x15z^5\r").expect_no("Gallery").expect("z^5+c");
    terminal.send("oz^6\r").expect_no("Gallery").expect("z^6+c");
    terminal.send("ojulia\r").expect_no("Gallery");
    assert_eq!(terminal.current_scene(), "julia", "a preset comes before its recent changes");
}

#[test]
fn only_the_last_hundred_recent_scenes_are_kept() {
    let home = Home::new();
    for number in 0..120 {
        home.write(&format!("state/selfsame/recent/{number:03}.toml"), "kind = 'tree'");
    }
    visit(&home, "koch", "]");
    assert_eq!(recent_files(&home), 100);
    assert!(!home.path("state/selfsame/recent/020.toml").exists());
    assert!(home.path("state/selfsame/recent/021.toml").exists());
}
