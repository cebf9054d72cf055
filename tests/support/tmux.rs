//! A real tmux server, with model terminals attached to it.

use super::images::CELL;
use super::window::Window;
use super::{Home, Setup};

/// The server ends when this is dropped.
pub struct Tmux(pub Home);

impl Tmux {
    const COMMAND: [&str; 6] = ["tmux", "-u", "-S", "socket", "-f", "tmux.conf"];

    /// It has no status line, and these further lines of configuration.
    pub fn new(configuration: &str) -> Self {
        let home = Home::new();
        let common = "set -g status off\nset -g escape-time 20\nset -g default-shell /bin/sh\n";
        home.write("tmux.conf", format!("{common}{configuration}\n"));
        Self(home)
    }

    /// Starts a client with these words, such as `new` and a command.
    pub fn client(&self, words: &[&str], setup: Setup<'_>) -> Window {
        let pixels = (setup.size.0 * CELL.0 as u16, setup.size.1 * CELL.1 as u16);
        Window::start(&self.0, &[&Self::COMMAND, words].concat(), Setup { pixels, ..setup })
    }

    /// What a command of tmux prints.
    pub fn run(&self, line: &str) -> String {
        let mut command = self.0.command("tmux");
        let output = command.args(&Self::COMMAND[1..]).args(line.split(' ')).output().unwrap();
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }
}

impl Drop for Tmux {
    fn drop(&mut self) {
        self.run("kill-server");
    }
}
