//! Runs the lines that are typed after `:`, and starts tours.

use std::rc::Rc;
use std::time::Instant;

use super::{Explorer, ExplorerError, HistoryEntry};
use crate::app::keymap::Action;
use crate::app::panel::{Demo, Lesson};
use crate::app::player::Player;
use crate::app::prompt_command::PromptCommand;
use crate::base::text::unquoted;
use crate::formats::output::Existing;
use crate::formats::scenes::shell_command::RETURN_LABEL;
use crate::formats::scenes::tour::{Pace, Page, PageMotion, Tour};

impl Explorer {
    pub(super) fn run(&mut self, line: &str) -> Result<(), ExplorerError> {
        self.typed.retain(|earlier| earlier != line);
        self.typed.push(line.to_owned());
        // A whole command can be pasted, as it was copied or printed.
        let line = line.trim().trim_start_matches(RETURN_LABEL).trim_start_matches("selfsame ");
        match PromptCommand::read(line) {
            Some((PromptCommand::Quit, existing, _)) => {
                self.is_quit_armed |= existing == Existing::Replace;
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

    /// Starts a tour, or a lesson at its first page.
    pub(super) fn begin(&mut self, tour: Tour) -> Result<(), ExplorerError> {
        self.player = Player::Stopped;
        self.panels.clear();
        if tour.pace == Pace::Clock {
            self.show(Demo::new(Rc::new(tour), Instant::now()));
            return Ok(());
        }
        let first = tour.pages[0].clone();
        self.show(Lesson::new(tour));
        self.turn_to(first)
    }

    /// Opens a lesson's page as an ordinary scene, and starts its animation if it has one.
    pub(super) fn turn_to(&mut self, page: Page) -> Result<(), ExplorerError> {
        self.open(page.scene)?;
        let history_entry = HistoryEntry { is_page: true, ..self.history_entry().clone() };
        self.tabs[self.active].amend(history_entry);
        if page.motion == PageMotion::Play { self.play_or_pause(Instant::now()) } else { Ok(()) }
    }
}
