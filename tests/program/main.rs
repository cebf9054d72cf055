//! The real program, run as its users run it.
#![cfg(unix)]
#![allow(clippy::unwrap_used, reason = "a test stops at the first surprise")]

mod bad_input;
mod bookmarks;
mod chaos;
mod colors;
mod commands;
mod completions;
mod data;
mod depth;
mod endings;
mod endurance;
mod exploring;
mod files;
mod films;
mod fitting;
mod formulas;
mod gallery;
mod graphics;
mod layers;
#[cfg(target_os = "linux")]
mod limits;
mod making;
mod manual;
mod measuring;
mod numbers;
mod output;
mod panels;
mod pictures;
mod pins;
mod places;
mod remote;
mod resuming;
mod searching;
mod sharing;
mod showing;
#[path = "../support/mod.rs"]
mod support;
mod terminals;
mod tmux;
mod typing;
mod waiting;

const LEFT: &str = "\x1b[D";
const UP: &str = "\x1b[A";
const DOWN: &str = "\x1b[B";
const RIGHT: &str = "\x1b[C";
const END: &str = "\x1b[F";
const ESC: &str = "\x1b";
/// Space twice. It holds an animation at its start, or moves a paused one on by a frame.
const PLAY_AND_PAUSE: &str = "  ";
const LAST_SCENE: &str = "state/selfsame/last.toml";

fn is_braille(character: char) -> bool {
    ('\u{2801}'..='\u{28ff}').contains(&character)
}
