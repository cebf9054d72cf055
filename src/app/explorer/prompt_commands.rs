//! What a line that has been typed after `:` does.

use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use super::io_tasks::{IoResult, IoTask};
use super::{Effect, Explorer, Visit};
use crate::app::keymap::Action;
use crate::app::panel::{CommandLine, Demo, Gallery, Lesson};
use crate::app::player::Player;
use crate::app::prompt_command::PromptCommand;
use crate::formats::scenes::tour::{self, Pace, Page, PageMotion, Tour};
use crate::formats::user::{bookmarks, folders};
use crate::formats::{self, Item, Opened, data};
use crate::scene::{RenderError, SceneError};

impl Explorer {
    pub(super) fn run(&mut self, line: &str) -> Result<Option<Effect>, SceneError> {
        self.typed.retain(|earlier| earlier != line);
        self.typed.push(line.to_owned());
        match PromptCommand::read(line) {
            Some((PromptCommand::Quit, ..)) => return self.quit(),
            Some((PromptCommand::Help, ..)) => return self.act(Action::Help, Instant::now()),
            Some((PromptCommand::Save, existing, name)) => self.save(name, existing)?,
            Some((PromptCommand::Bookmark, existing, name)) => self.bookmark(name, existing)?,
            Some((PromptCommand::Demo, _, name)) => self.begin_named(name)?,
            None => self.go_to(line.parse()?)?,
        }
        Ok(None)
    }

    fn go_to(&mut self, CommandLine { scene, assignments }: CommandLine) -> Result<(), SceneError> {
        let resolved = assignments.into_iter().map(|given| formats::resolved(given, Path::new("")));
        let assignments: Vec<_> = resolved.collect::<Result<_, _>>()?;
        let Some(name) = scene else { return self.change(self.scene().with(&assignments)?) };
        let path = &bookmarks::or_itself(folders::expanded(&name));
        // A pipe or a device could keep the reader waiting for ever.
        if path.exists() && !path.is_file() && name.contains(['/', '.']) {
            return Err(SceneError::new(format!("{name} is not an ordinary file.")));
        }
        // Data may be large, and is measured as it is opened.
        if data::is_named(path) && path.is_file() {
            self.io_tasks.start(IoTask::Reading, &name.clone(), move |_| {
                let scene = formats::open(&folders::expanded(&name), &[])?
                    .with(&assignments)
                    .map_err(RenderError::from)?;
                Ok(IoResult::Read(Box::new(scene)))
            });
            return Ok(());
        }
        match formats::browse(path, &self.setup.preferences.scene_defaults())? {
            Opened::Several(items) if assignments.is_empty() => {
                self.store_in_family(items);
                Ok(())
            }
            opened => self.open(opened.single(path)?.with(&assignments)?),
        }
    }

    /// Puts a file's entries at the head of the gallery, and opens that.
    pub fn store_in_family(&mut self, items: Vec<Item>) {
        self.shelf = items.into_iter().map(Rc::new).collect();
        self.show(Gallery::new(&self.shelf, None, &self.setup.preferences.scene_defaults()));
    }

    pub(super) fn begin_named(&mut self, name: &str) -> Result<(), SceneError> {
        self.begin(tour::open(&folders::expanded(name), &self.setup.preferences.scene_defaults())?)
    }

    /// Starts a tour, or a lesson at its first page.
    pub fn begin(&mut self, tour: Tour) -> Result<(), SceneError> {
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

    /// A lesson's page is a scene like any other, which has begun its move.
    pub(super) fn turn_to(&mut self, page: Page) -> Result<(), SceneError> {
        self.open(page.scene)?;
        let visit = Visit { is_page: true, ..self.visit().clone() };
        self.tabs[self.active].amend(visit);
        if page.motion == PageMotion::Play { self.play_or_pause(Instant::now()) } else { Ok(()) }
    }

    pub(super) fn show_gallery(&mut self, title: &str) {
        self.show(Gallery::new(&self.shelf, Some(title), &self.setup.preferences.scene_defaults()));
    }
}
