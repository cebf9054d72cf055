//! What a line that has been typed after `:` does.

use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use super::errands::{Done, Errand};
use super::{Explorer, Visit, Wish};
use crate::app::keymap::Action;
use crate::app::order::Order;
use crate::app::panel::{CommandLine, Demo, Gallery, Lesson};
use crate::app::player::Player;
use crate::formats::tour::{self, Motion, Pace, Page, Tour};
use crate::formats::{self, Item, Opened, bookmarks, data, home};
use crate::scene::{SceneError, Stop};

impl Explorer {
    pub(super) fn run(&mut self, line: &str) -> Result<Option<Wish>, SceneError> {
        self.typed.retain(|earlier| earlier != line);
        self.typed.push(line.to_owned());
        match Order::read(line) {
            Some((Order::Quit, ..)) => return self.quit(),
            Some((Order::Help, ..)) => return self.act(Action::Help, Instant::now()),
            Some((Order::Save, existing, name)) => self.save(name, existing)?,
            Some((Order::Bookmark, existing, name)) => self.bookmark(name, existing)?,
            Some((Order::Demo, _, name)) => self.begin_named(name)?,
            None => self.go_to(line.parse()?)?,
        }
        Ok(None)
    }

    fn go_to(&mut self, CommandLine { scene, assignments }: CommandLine) -> Result<(), SceneError> {
        let resolved = assignments.into_iter().map(|given| formats::resolved(given, Path::new("")));
        let assignments: Vec<_> = resolved.collect::<Result<_, _>>()?;
        let Some(name) = scene else { return self.change(self.scene().with(&assignments)?) };
        let path = &bookmarks::or_itself(home::expanded(&name));
        // A pipe or a device could keep the reader waiting for ever.
        if path.exists() && !path.is_file() && name.contains(['/', '.']) {
            return Err(SceneError::new(format!("{name} is not an ordinary file.")));
        }
        // Data may be large, and is measured as it is opened.
        if data::is_named(path) && path.is_file() {
            self.errands.start(Errand::Reading, &name.clone(), move |_| {
                let scene = formats::open(&home::expanded(&name), &[])?
                    .with(&assignments)
                    .map_err(Stop::from)?;
                Ok(Done::Read(Box::new(scene)))
            });
            return Ok(());
        }
        match formats::browse(path, &self.setup.preferences.scene_defaults())? {
            Opened::Several(items) if assignments.is_empty() => {
                self.shelve(items);
                Ok(())
            }
            opened => self.open(opened.single(path)?.with(&assignments)?),
        }
    }

    /// Puts a file's entries at the head of the gallery, and opens that.
    pub fn shelve(&mut self, items: Vec<Item>) {
        self.shelf = items.into_iter().map(Rc::new).collect();
        self.show(Gallery::new(&self.shelf, None, &self.setup.preferences.scene_defaults()));
    }

    pub(super) fn begin_named(&mut self, name: &str) -> Result<(), SceneError> {
        self.begin(tour::open(&home::expanded(name), &self.setup.preferences.scene_defaults())?)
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
        if page.motion == Motion::Play { self.play_or_pause(Instant::now()) } else { Ok(()) }
    }

    pub(super) fn show_gallery(&mut self, title: &str) {
        self.show(Gallery::new(&self.shelf, Some(title), &self.setup.preferences.scene_defaults()));
    }
}
