//! Runs the lines that are typed after `:`.

use std::path::Path;
use std::time::Instant;

use super::files::IoResult;
use super::{Explorer, ExplorerError};
use crate::app::io_tasks::IoTask;
use crate::app::keymap::{Action, Binding};
use crate::app::panel::{CommandLine, Pick};
use crate::app::prompt_command::PromptCommand;
use crate::base::text::unquoted;
use crate::formats::output::Existing;
use crate::formats::scenes::shell_command::RETURN_LABEL;
use crate::formats::scenes::{names, presets};

impl Explorer {
    fn remember(&mut self, line: &str) {
        self.inputs.lines.retain(|earlier| earlier != line);
        self.inputs.lines.push(line.to_owned());
    }

    /// A file or a bookmark whose name was `typed` comes before what the search has found for it.
    pub(super) fn pick_unless_named(
        &mut self,
        pick: Pick,
        typed: Option<String>,
    ) -> Result<(), ExplorerError> {
        let name = typed.as_ref().and_then(|typed| typed.parse::<CommandLine>().ok()?.scene);
        let Some((typed, name)) = typed.zip(name) else { return self.pick(pick) };
        let after_keys = self.inputs.keys;
        self.files.tasks.start(IoTask::Lookup, "the name", move |_| {
            let is_named = names::locate(Path::new(&name)).is_file();
            Ok(IoResult::Pick { pick: if is_named { Pick::Run(typed) } else { pick }, after_keys })
        });
        Ok(())
    }

    pub(super) fn pick(&mut self, pick: Pick) -> Result<(), ExplorerError> {
        match pick {
            Pick::Run(line) => self.run(&line)?,
            Pick::Type(text) => self.show_prompt(text),
            Pick::Do(named) => {
                if presets::names().all(|preset| preset != named.name) {
                    self.remember(named.name);
                }
                Binding::of(named.action)
                    .and_then(|binding| binding.hint(Some(self.scene())))
                    .ok_or(ExplorerError::NotInScene(named.name))?;
                self.act(named.action, Instant::now())?;
            }
        }
        Ok(())
    }

    pub(super) fn run(&mut self, line: &str) -> Result<(), ExplorerError> {
        self.remember(line);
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
            Some((PromptCommand::KeepPalette, existing, name)) => {
                self.keep_palette(unquoted(name), existing);
                Ok(())
            }
            Some((PromptCommand::Demo, _, name)) => self.begin_named(unquoted(name)),
            None => self.go_to(line.parse()?),
        }
    }
}
