//! What the gallery shows, and in which order.

use std::sync::Arc;
use std::time::Duration;

use crate::app::panel::catalog::preset_text;
use crate::app::search::SearchText;
use crate::formats::Item;
use crate::formats::scenes::presets;
use crate::formats::scenes::tour::{self, Tour};
use crate::formats::user::state::RecentScene;
use crate::picture::Frame;
use crate::scene::{Assignment, Family, RenderStats, Scene};

/// Without a search, only this many recent scenes are shown.
const NEWEST: usize = 3;

/// Where an entry comes from. The gallery is in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    File,
    Recent,
    Bookmarks,
    /// The best presets, which are in their families too.
    Highlights,
    Family(Family),
    Lessons,
}

impl Section {
    pub fn heading(self) -> &'static str {
        match self {
            Self::File => "In the file",
            Self::Recent => "Recent",
            Self::Bookmarks => "Bookmarks",
            Self::Highlights => "Highlights",
            Self::Family(family) => family.heading,
            Self::Lessons => "Lessons",
        }
    }
}

/// When an entry is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    Always,
    WithoutSearch,
    OnlyFound,
}

pub struct Entry {
    pub section: Section,
    pub visibility: Visibility,
    pub item: Arc<Item>,
    pub title: String,
    /// What follows its title in the status line.
    pub note: String,
    pub text: SearchText,
    /// Among those that a search finds equally good, the lowest comes first.
    pub rank: usize,
    /// Its name and its pages, if it is a tour.
    pub tour: Option<(&'static str, &'static Tour)>,
}

impl Entry {
    pub fn named(section: Section, item: &Arc<Item>) -> Self {
        Self {
            section,
            visibility: Visibility::Always,
            item: Arc::clone(item),
            title: item.name.clone(),
            note: String::new(),
            text: SearchText::new(&item.name, "", section.heading()),
            rank: 0,
            tour: None,
        }
    }

    /// `newer` is how many have changed since. It is found after the preset that it came from.
    pub fn recent(newer: usize, RecentScene { scene, age }: &RecentScene) -> Self {
        let status = scene.status(Frame::square(160, 96), &RenderStats::default()).join(" ");
        let own = scene.clone();
        let about = format!("{} {} {status}", scene.title(), scene.info().name);
        Self {
            visibility: if newer < NEWEST { Visibility::Always } else { Visibility::OnlyFound },
            title: scene.title().to_owned(),
            note: rounded_age(*age),
            text: SearchText::new("recent", "", &about),
            rank: usize::MAX,
            ..Self::named(Section::Recent, &Arc::new(Item::new("", || Ok(own.into()))))
        }
    }

    /// Recent scenes often have one title, so theirs begins with their age.
    pub fn caption(&self) -> String {
        match self.section {
            Section::Recent => format!("{}: {}", self.note.trim_end_matches(" ago"), self.title),
            _ => self.title.clone(),
        }
    }

    /// The presets and the tours, with the user's `defaults`.
    pub fn built_in(defaults: &[Assignment]) -> Vec<Self> {
        let item = |scene: &'static Scene| {
            let defaults = defaults.to_vec();
            Arc::new(Item::new("", move || {
                Ok(scene.with(&defaults).unwrap_or_else(|_| scene.clone()).into())
            }))
        };
        let preset = |(name, scene): &'static (&str, Scene)| Self {
            title: scene.title().to_owned(),
            note: (*name).to_owned(),
            text: preset_text(name, scene),
            rank: 1 + presets::rank(name),
            ..Self::named(Section::Family(scene.info().family), &item(scene))
        };
        let best =
            presets::all().iter().filter(|(name, _)| presets::rank(name) < presets::HIGHLIGHTS);
        let highlights = best.map(|own| Self {
            section: Section::Highlights,
            visibility: Visibility::WithoutSearch,
            ..preset(own)
        });
        let tours = tour::all().iter().map(|(name, tour)| Self {
            title: tour.title.clone(),
            text: SearchText::new("", &format!("{} lessons", tour.title), &tour.about),
            rank: usize::MAX,
            tour: Some((name, tour)),
            ..Self::named(Section::Lessons, &item(&tour.pages[0].scene))
        });
        highlights.chain(presets::all().iter().map(preset)).chain(tours).collect()
    }
}

fn rounded_age(age: Duration) -> String {
    match age.as_secs() / 60 {
        0 => "just now".to_owned(),
        minutes @ ..60 => format!("{minutes} min ago"),
        minutes @ ..2880 => format!("{} h ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}
