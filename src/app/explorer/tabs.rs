//! The tabs, one for each family: what they start with, and what is kept of them.

use std::rc::Rc;

use super::{Explorer, Origin};
use crate::app::history::History;
use crate::formats::FileError;
use crate::formats::scenes::presets;
use crate::formats::user::state::{RecentId, Slot};
use crate::scene::{Assignment, Family, Scene};

/// The initial preset of each tab.
const TABS: &[&str] =
    &["mandelbrot", "sierpinski", "fern", "fbm", "plant", "menger", "landscape", "lorenz"];

/// One entry of the undo history: a scene, and where it came from.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct HistoryEntry {
    pub scene: Scene,
    /// What a reset returns to.
    pub opened: Rc<Scene>,
    /// The scene that a flip returns to, and that scene's own `opened`.
    pub counterpart: Option<(Rc<Scene>, Rc<Scene>)>,
    /// Whether a lesson's page starts here. Undo stops at it, since earlier entries belong to
    /// another page.
    pub is_page: bool,
    /// The recent scene that holds its changes. An opening, a flip and a reset each begin another.
    pub recent: RecentId,
}

impl HistoryEntry {
    pub fn new(scene: Scene) -> Self {
        Self {
            opened: Rc::new(scene.clone()),
            scene,
            counterpart: None,
            is_page: false,
            recent: RecentId::unused(),
        }
    }

    /// The scene as the gallery is to list it, if the user has changed it.
    pub fn as_recent(&self) -> Option<(RecentId, Scene)> {
        let Self { scene, opened, recent, .. } = self;
        let has_own_title = scene.title_since(opened) == scene.title();
        let titled = || if has_own_title { scene.clone() } else { scene.clone().titled("", "") };
        (*scene != **opened).then(|| (*recent, titled()))
    }

    /// A reset of a resumed scene goes to the preset that it came from.
    fn resumed(scene: Scene, defaults: &[Assignment]) -> Self {
        let mut presets = presets::all().iter().map(|(_, preset)| preset);
        let source = presets.find(|preset| {
            (preset.info().name, preset.title()) == (scene.info().name, scene.title())
        });
        let source = source.and_then(|preset| preset.with(defaults).ok());
        Self { scene: scene.clone(), ..Self::new(source.unwrap_or(scene)) }
    }
}

pub(super) struct Tab {
    /// It decides where a newly opened scene goes.
    pub family: Family,
    pub history: History<HistoryEntry>,
}

pub(super) struct Tabs {
    pub all: Vec<Tab>,
    pub active: usize,
}

impl Tabs {
    pub fn history(&self) -> &History<HistoryEntry> {
        &self.all[self.active].history
    }

    pub fn history_mut(&mut self) -> &mut History<HistoryEntry> {
        &mut self.all[self.active].history
    }
}

fn default_scenes() -> impl Iterator<Item = Scene> {
    TABS.iter().filter_map(|name| presets::named(name)?.ok())
}

/// The scene of each tab that has been kept for `--resume`, or why it cannot be read.
pub fn stored_tabs() -> impl Iterator<Item = Result<(Family, Scene), FileError>> {
    let families = default_scenes().map(|scene| scene.info().family);
    families.filter_map(|family| Some(Slot::Tab(family).read()?.map(|scene| (family, scene))))
}

/// The tabs, of which the active one shows `scene`. If another scene was stored for that
/// tab, it is one undo step back.
pub(super) fn opening(
    scene: Scene,
    origin: Origin,
    stored: &[(Family, Scene)],
    defaults: &[Assignment],
) -> Tabs {
    let stored_for = |family: Family| {
        let (_, scene) = stored.iter().find(|(own, _)| *own == family)?;
        Some(HistoryEntry::resumed(scene.clone(), defaults))
    };
    let tab = |default: Scene| {
        let family = default.info().family;
        let entry = stored_for(family)
            .unwrap_or_else(|| HistoryEntry::new(default.with(defaults).unwrap_or(default)));
        Tab { family, history: History::new(entry) }
    };
    let mut tabs: Vec<Tab> = default_scenes().map(tab).collect();
    // A flip can lead to a scene of another family within a tab.
    let holder = stored.iter().find(|(_, kept)| *kept == scene);
    let family = holder.map_or(scene.info().family, |(family, _)| *family);
    let active = tabs.partition_point(|tab| tab.family < family);
    if holder.is_none() {
        let entry = match origin {
            Origin::Resumed => HistoryEntry::resumed(scene, defaults),
            Origin::Default | Origin::Named => HistoryEntry::new(scene),
        };
        match tabs.get_mut(active).filter(|tab| tab.family == family) {
            Some(tab) if stored_for(family).is_some() => tab.history.push(entry),
            Some(tab) => tab.history.amend(entry),
            None => tabs.insert(active, Tab { family, history: History::new(entry) }),
        }
    }
    Tabs { all: tabs, active }
}

/// What a tab shows.
pub struct TabScene<'a> {
    pub family: Family,
    pub scene: &'a Scene,
    entry: &'a HistoryEntry,
}

impl TabScene<'_> {
    pub fn as_recent(&self) -> Option<(RecentId, Scene)> {
        self.entry.as_recent()
    }
}

impl Explorer {
    pub fn tab_scenes(&self) -> impl Iterator<Item = TabScene<'_>> {
        self.tabs.all.iter().map(|Tab { family, history }| TabScene {
            family: *family,
            scene: &history.present().scene,
            entry: history.present(),
        })
    }
}
