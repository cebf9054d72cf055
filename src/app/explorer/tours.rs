//! Starts tours and lessons, and returns to their pages.

use std::rc::Rc;
use std::time::Instant;

use super::{Explorer, ExplorerError, Notice};
use crate::app::keymap::{Action, Binding};
use crate::app::panel::{Demo, Lesson, TourPlace};
use crate::app::playback::Playback;
use crate::formats::LoadedScene;
use crate::formats::scenes::tour::{Pace, PageMotion, Tour};

impl Explorer {
    /// Starts a tour or a lesson at its first page.
    pub(super) fn begin(&mut self, tour: Tour) -> Result<(), ExplorerError> {
        let warning = tour.warnings.first().map(|warning| Notice::Error(warning.to_string()));
        self.panels.clear();
        self.turn_to(TourPlace { tour: Rc::new(tour), index: 0 })?;
        self.notice = warning.or(self.notice.take());
        Ok(())
    }

    /// Shows a page. That of a lesson is an ordinary scene, which plays if the page says so.
    pub(super) fn turn_to(&mut self, place: TourPlace) -> Result<(), ExplorerError> {
        self.motion.playback = Playback::Stopped;
        self.last_page = Some(place.clone());
        if place.tour.pace == Pace::Clock {
            self.panels = vec![Box::new(Demo::new(place, Instant::now()))];
            return Ok(());
        }
        let page = place.page().clone();
        self.panels.retain(|panel| !panel.is_lesson() && !page.is_text && !page.is_timed());
        self.panels.insert(0, Box::new(Lesson::new(place)));
        self.open_in_tab(page.scene.with(&page.goals)?.into())?;
        self.tabs.history_mut().present_mut().is_page = true;
        if page.motion == PageMotion::Play && !page.is_timed() {
            self.play_or_pause(Instant::now())
        } else {
            Ok(())
        }
    }

    pub(super) fn return_to_page(&mut self) -> Result<(), ExplorerError> {
        self.last_page.clone().map_or(Ok(()), |place| self.turn_to(place))
    }

    /// Notes the page that is shown, since a tour turns its pages by itself.
    pub(super) fn note_page(&mut self) {
        let shown = self.panels.iter().find_map(|panel| panel.place()).cloned();
        self.last_page = shown.or(self.last_page.take());
    }

    /// Opens another scene. A lesson's caption does not describe that, so it goes.
    pub(super) fn open(&mut self, scene: LoadedScene) -> Result<(), ExplorerError> {
        self.open_in_tab(scene)?;
        let had_lesson = self.context().has_lesson();
        self.panels.retain(|panel| !panel.is_lesson());
        if had_lesson {
            self.mention_return();
        }
        Ok(())
    }

    pub(super) fn mention_return(&mut self) {
        let key = Binding::of(Action::Return)
            .map(|binding| self.setup.keymap.spelling(binding.actions))
            .filter(|key| !key.is_empty());
        self.notice = self.notice.take().or(key.map(|key| Notice::Info(format!("{key} returns"))));
    }
}
