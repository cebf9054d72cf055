//! tmux answers every query for itself. Its command line tells of the terminals outside it.

mod state;
mod watcher;

use std::io::{self, Write};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

pub use state::{Presence, TmuxClient, TmuxState};
pub use watcher::{Hint, Watcher};

use super::platform;

const PASSTHROUGH: &str = "allow-passthrough";
/// How long to wait for tmux to put the setting back.
const LONGEST_RESET: Duration = Duration::from_millis(200);

/// The pane in which this process runs.
#[derive(Clone, Debug)]
pub struct TmuxPane {
    id: String,
}

impl TmuxPane {
    /// `None` outside tmux, and behind an `ssh` from inside it.
    pub fn own() -> Option<Self> {
        env::var_os("TMUX").and(env::var("TMUX_PANE").ok()).map(|id| Self { id })
    }

    /// `None` if tmux cannot be asked.
    pub fn state(&self) -> Option<TmuxState> {
        TmuxState::read(&output(&state::QUERY).ok()?, &self.id, is_over_ssh)
    }

    /// Puts text into tmux's paste buffer, and from there on the clipboard if the terminal has one.
    pub fn copy(text: &str) -> io::Result<()> {
        let mut child = command(&["load-buffer", "-w", "-"]).stdin(Stdio::piped()).spawn()?;
        let written = child.stdin.take().map_or(Ok(()), |mut pipe| pipe.write_all(text.as_bytes()));
        if child.wait()?.success() { written } else { Err(io::ErrorKind::Other.into()) }
    }

    /// Turns passthrough on for this pane alone.
    pub fn allow_passthrough(&self) -> io::Result<Passthrough> {
        let id = self.id.as_str();
        let before = output(&["show-options", "-pqv", "-t", id, PASSTHROUGH])?;
        let mut tmux = command(&["set-option", "-p", "-t", id, PASSTHROUGH, "on"]);
        tmux.args([";", "source-file", "-", ";", "set-option", "-t", id]);
        match before.trim() {
            "" => tmux.args(["-pu", PASSTHROUGH]),
            value => tmux.args(["-p", PASSTHROUGH, value]),
        };
        tmux.stdin(Stdio::piped()).spawn().map(Passthrough)
    }
}

/// Passthrough is on until this is dropped. tmux itself waits for the end of a pipe to put the setting
/// back, so that happens even if this process is killed.
pub struct Passthrough(Child);

impl Drop for Passthrough {
    fn drop(&mut self) {
        self.0.stdin = None;
        let closed = Instant::now();
        while matches!(self.0.try_wait(), Ok(None)) && closed.elapsed() < LONGEST_RESET {
            thread::sleep(Duration::from_millis(1));
        }
    }
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new("tmux");
    command.args(arguments).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    platform::shield_from_signals(&mut command);
    command
}

/// What tmux prints, even if its last command fails.
fn output(arguments: &[&str]) -> io::Result<String> {
    let output = command(arguments).stdout(Stdio::piped()).output()?;
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Whether a client's process was started over SSH. Only Linux can tell.
fn is_over_ssh(process: u32) -> Option<bool> {
    let variables = fs::read(format!("/proc/{process}/environ")).ok()?;
    Some(variables.split(|&byte| byte == 0).any(|pair| pair.starts_with(b"SSH_CONNECTION=")))
}
