//! The places where the view has rested, and going back and forward among them.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::tabs::HistoryEntry;
use super::{Explorer, ExplorerError, Notice};
use crate::app::history::History;
use crate::base::Sign;

/// A view that stays for this long becomes a place. It is longer than a key waits before it repeats.
const REST: Duration = Duration::from_millis(800);

#[derive(Clone, PartialEq)]
pub(super) struct Place {
    pub tab: usize,
    /// The scene as it last was there.
    pub entry: HistoryEntry,
}

impl Place {
    /// Whether both come from one opening of a scene.
    fn is_in_scene_of(&self, other: &Self) -> bool {
        self.tab == other.tab && Rc::ptr_eq(&self.entry.opened, &other.entry.opened)
    }

    fn is_at(&self, other: &Self) -> bool {
        let (own, others) = (&self.entry.scene, &other.entry.scene);
        self.is_in_scene_of(other)
            && (own == others || own.has_subject_of(others) && own.at_place_of(others) == *own)
    }
}

/// How long the view has been where it is.
#[derive(Clone, Copy)]
enum Stay {
    /// An animation is passing through.
    Passing,
    Since(Instant),
    Rested,
}

pub(super) struct Places {
    history: History<Place>,
    stay: Stay,
}

impl Places {
    pub fn new(start: Place) -> Self {
        Self { history: History::new(start), stay: Stay::Rested }
    }
}

impl Explorer {
    fn place(&self) -> Place {
        Place { tab: self.tabs.active, entry: self.history_entry().clone() }
    }

    /// Follows the view. The place that it leaves is kept if it has rested there.
    pub(super) fn note_place(&mut self, now: Instant) {
        let place = self.place();
        let arrival =
            if self.motion.playback.is_playing() { Stay::Passing } else { Stay::Since(now) };
        let Places { history, stay } = &mut self.places;
        if place.is_at(history.present()) {
            *history.present_mut() = place;
            *stay = if let Stay::Passing = stay { arrival } else { *stay };
            return;
        }
        match std::mem::replace(stay, arrival) {
            Stay::Rested => history.push(place),
            Stay::Since(since) if now >= since + REST => history.push(place),
            Stay::Since(_) | Stay::Passing => history.amend(place),
        }
    }

    /// Goes to the last or the next place. Within one scene the colours stay.
    pub(super) fn revisit(&mut self, sign: Sign, now: Instant) -> Result<(), ExplorerError> {
        self.note_place(now);
        let here = self.place();
        let history = &mut self.places.history;
        while history.present().is_at(&here) {
            match sign {
                Sign::Minus => history.undo().ok_or(ExplorerError::NoEarlierPlace)?,
                Sign::Plus => history.redo().ok_or(ExplorerError::NoLaterPlace)?,
            }
        }
        let place = history.present().clone();
        self.tabs.active = place.tab;
        let (stored, current) = (&place.entry.scene, self.scene());
        let scene = if !place.is_in_scene_of(&self.place()) {
            stored.clone()
        } else if current.has_subject_of(stored) {
            current.at_place_of(stored)
        } else {
            stored.with_colors_of(current)
        };
        self.tabs.history_mut().push(HistoryEntry { scene, is_page: false, ..place.entry.clone() });
        self.panels.retain(|panel| !panel.is_lesson() || place.is_in_scene_of(&here));
        *self.places.history.present_mut() = self.place();
        self.places.stay = Stay::Rested;
        let (number, count) = self.places.history.position();
        self.notice = Some(Notice::Info(format!("place {number} of {count}")));
        Ok(())
    }
}
