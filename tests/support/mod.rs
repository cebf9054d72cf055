//! Running the real program: as a command, and in a pseudo-terminal with an emulator behind it.
#![allow(dead_code, reason = "each test program uses a part")]
#![allow(clippy::unwrap_used, clippy::panic, reason = "a test stops at the first surprise")]

pub mod images;
mod picture;
mod terminal;
pub mod tmux;
pub mod window;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

#[allow(unused_imports, reason = "each test program uses a part")]
pub use picture::{Picture, distinct_cells};
pub use terminal::{Setup, Terminal};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_selfsame");

/// An empty folder that is both the home and the working folder of what runs in it.
pub struct Home(tempfile::TempDir);

/// What a command left.
#[derive(Debug)]
pub struct Output {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Home {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Whether the file exists and contains `text`.
    pub fn file_contains(&self, name: &str, text: &str) -> bool {
        fs::read_to_string(self.path(name)).is_ok_and(|contents| contents.contains(text))
    }

    /// The whole environment of a program that runs here.
    pub fn variables(&self) -> Vec<(String, String)> {
        let folder = |name: &str| self.path(name).to_string_lossy().into_owned();
        let pairs = [
            ("HOME", folder("")),
            ("XDG_CONFIG_HOME", folder("config")),
            ("XDG_STATE_HOME", folder("state")),
            ("PATH", std::env::var("PATH").unwrap()),
            ("TERM", "xterm-256color".to_owned()),
            ("LANG", "C.UTF-8".to_owned()),
        ];
        pairs.map(|(name, value)| (name.to_owned(), value)).into()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env_clear().envs(self.variables()).current_dir(self.path(""));
        command
    }

    /// Runs selfsame with the words of `line`. `.ci/platforms` puts a build for another platform in its place.
    pub fn run(&self, line: &str) -> Output {
        let program = std::env::var("PROGRAM_UNDER_TEST").unwrap_or_else(|_| PROGRAM.to_owned());
        let output = self.command(&program).args(line.split_whitespace()).output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        Output { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// The standard output of a call that must succeed.
    #[track_caller]
    pub fn output(&self, line: &str) -> String {
        let output = self.run(line);
        assert_eq!(output.status, Some(0), "{line}: {}", output.err);
        output.out
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.output(&format!("{line} --json"))).unwrap()
    }

    /// The rows of numbers that `render` writes for a scene, without a header.
    #[track_caller]
    pub fn numbers(&self, scene: &str) -> Vec<Vec<f64>> {
        self.output(&format!("render {scene} -o numbers.csv --force"));
        let text = self.read("numbers.csv");
        let rows = text.lines().filter(|line| !line.starts_with('t'));
        rows.map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
    }
}
