//! Runs the lines that are typed after `:`.

use std::time::Instant;

use super::{Explorer, ExplorerError};
use crate::app::keymap::Action;
use crate::app::prompt_command::PromptCommand;
use crate::base::text::unquoted;
use crate::formats::output::Existing;
use crate::formats::scenes::shell_command::RETURN_LABEL;

impl Explorer {
    pub(super) fn run(&mut self, line: &str) -> Result<(), ExplorerError> {
        self.inputs.lines.retain(|earlier| earlier != line);
        self.inputs.lines.push(line.to_owned());
        // A whole command can be pasted, as it was copied or printed.
        let line = line.trim().trim_start_matches(RETURN_LABEL).trim_start_matches("selfsame ");
        match PromptCommand::read(line) {
            Some((PromptCommand::Quit, existing, _)) => {
                self.files.is_quit_armed |= existing == Existing::Replace;
                self.quit()
            }
            Some((PromptCommand::Help, ..)) => self.act(Action::Help, Instant::now()),
            Some((PromptCommand::Save, existing, name)) => self.save(name, existing),
            Some((PromptCommand::Bookmark, existing, name)) => {
                self.bookmark(unquoted(name), existing)
            }
            Some((PromptCommand::Demo, _, name)) => self.begin_named(unquoted(name)),
            None => self.go_to(line.parse()?),
        }
    }
}
