//! Panels: layers over or beside the picture, each with a few keys of its own.

mod catalog;
mod code;
mod colors;
mod command_line;
mod demo;
mod gallery;
mod help;
mod lesson;
mod offers;
mod page;
mod prompt;
mod rules;
mod settings;
mod terminal;
mod test_card;

mod workbench;

use std::sync::Arc;
use std::time::Instant;

use ratatui::Frame;
use ratatui::layout::{Position, Rect, Size};

use super::Setup;
use super::keymap::{Action, Binding, keys, spelled};
use super::thumbnails::ThumbnailLayout;
use super::transition::{Flight, wait};
use super::widgets::layout::Dock;
use crate::base::Sign;
use crate::display::theme::Theme;
use crate::film::Player;
use crate::formats::user::palettes::KeptPalette;
use crate::formats::{Item, LoadedScene};

use crate::formats::user::bookmarks;
use crate::formats::user::state::RecentScene;
use crate::picture::{self, Annotations, Palette, Point};
use crate::scene::{Fact, PALETTE, RenderStats, Scene, SettingEntry};
use crate::term::{Key, LinkStats};
use workbench::EditTool;

pub use catalog::Pick;
pub use code::CodeEditor;
pub use colors::ColorPanel;
pub use command_line::{CommandLine, last_word};
pub use demo::Demo;
pub use gallery::Gallery;
pub use help::Help;
pub use lesson::Lesson;
pub use page::TourPlace;
pub use prompt::Prompt;
pub use rules::RulesEditor;
pub use settings::SettingsPanel;
pub use terminal::TerminalPanel;
pub use workbench::Workbench;

/// Each panel's name and keys, for the docs.
#[cfg(test)]
pub const ALL_CONTROLS: &[(&str, &[PanelBinding])] = &[
    ("Gallery", gallery::BOOKMARK_CONTROLS),
    ("Settings", settings::CONTROLS),
    ("Colours", colors::CONTROLS),
    ("Workbench", workbench::CONTROLS),
    ("Rules", rules::CONTROLS),
    ("Formula", code::CONTROLS),
    ("Demo", demo::CONTROLS),
    ("Lesson", lesson::CONTROLS),
    ("Command line", prompt::CONTROLS),
    ("Terminal", terminal::CONTROLS),
    ("Help", help::CONTROLS),
];

/// A layer of the interface that draws itself and handles keys.
pub trait Panel {
    /// Where it goes on a screen of this width.
    fn dock(&self, width: u16) -> Dock;

    /// Its keys, which the status line and the docs show.
    fn controls(&self) -> &'static [PanelBinding];

    /// Handles a key that does not close it.
    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome;

    /// Draws it in the area that `dock` asked for.
    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme);

    /// Takes pasted text, if it has a place for text.
    fn paste(&mut self, _text: &str, _context: &PanelContext<'_>) -> Outcome {
        Outcome::Pass
    }

    /// Receives the result of a background lookup, which may be meant for another panel.
    fn receive(&mut self, _lookup: &Lookup, _context: &PanelContext<'_>) {}

    fn role(&self) -> PanelRole<'_> {
        PanelRole::Plain
    }

    /// Takes a click on one of its own cells.
    fn click(&mut self, _position: Position, _context: &PanelContext<'_>) -> Outcome {
        Outcome::Stay
    }

    /// Moves its preview on, once that is due.
    /// `frame` and `stats` belong to its preview. A scene that
    /// it returns becomes the current one, as a step that can be undone.
    fn advance(
        &mut self,
        _now: Instant,
        _frame: picture::Frame,
        _stats: &RenderStats,
    ) -> Option<Scene> {
        None
    }

    /// Lines and labels to draw over the picture.
    fn annotations(
        &self,
        _context: &PanelContext<'_>,
        _frame: picture::Frame,
    ) -> Option<Annotations> {
        None
    }

    /// What it has drawn over the picture, if the pointer can move that.
    fn handles(&mut self) -> Option<&mut dyn Handles> {
        None
    }

    /// The small pictures that it has left room for.
    fn thumbnails(&self, _context: &PanelContext<'_>) -> Option<ThumbnailLayout> {
        None
    }

    /// What the status line says in place of the scene's status, if it hides the scene.
    fn status(&self, _context: &PanelContext<'_>) -> Option<Vec<String>> {
        None
    }

    /// A scene to show in place of the current one.
    fn preview(&self) -> Option<Preview<'_>> {
        None
    }
}

/// What the rest of the explorer must know about a panel.
#[derive(Clone, Copy)]
pub enum PanelRole<'a> {
    Plain,
    /// It shows the scene's facts, so that the worker must compute them.
    Facts,
    /// It shows this page, and turns the pages by itself.
    Demo(&'a TourPlace),
    /// It shows this page. It stays when another panel is opened, and leaves the status line to the
    /// scene's keys.
    Lesson(&'a TourPlace),
}

/// Things over the picture that the pointer can move.
pub trait Handles {
    /// Takes hold of the one at this pixel, if there is one.
    fn grab(&mut self, pixel: Point, frame: picture::Frame, context: &PanelContext<'_>) -> bool;

    /// The scene after that one has been dragged by these pixels.
    fn drag(&self, by: Point, frame: picture::Frame, context: &PanelContext<'_>) -> Option<Scene>;
}

pub struct Preview<'a> {
    pub scene: &'a Scene,
    /// The player of that scene's animation, if it plays.
    pub player: Option<&'a Player>,
    pub motion: PreviewMotion,
    /// Where its view is going, if that is known.
    pub flight: Option<&'a Flight>,
}

#[derive(Clone, Copy)]
pub enum PreviewMotion {
    Still,
    /// Its first move has been due since then.
    Due(Instant),
    /// It last moved then, and moves again once its picture shows.
    Moved(Instant),
}

impl dyn Panel + '_ {
    pub fn is_lesson(&self) -> bool {
        matches!(self.role(), PanelRole::Lesson(_))
    }

    pub fn is_demo(&self) -> bool {
        matches!(self.role(), PanelRole::Demo(_))
    }

    /// The page of a tour or a lesson that it shows.
    pub fn place(&self) -> Option<&TourPlace> {
        match self.role() {
            PanelRole::Demo(place) | PanelRole::Lesson(place) => Some(place),
            PanelRole::Plain | PanelRole::Facts => None,
        }
    }

    /// Whether it shows a page of text in place of the scene.
    pub fn hides_scene(&self) -> bool {
        self.place().is_some_and(TourPlace::is_text)
    }

    /// When `advance` should next be called.
    pub fn due(&self, picture_is_finished: bool) -> Option<Instant> {
        match self.preview()?.motion {
            PreviewMotion::Still => None,
            PreviewMotion::Due(since) => Some(since),
            PreviewMotion::Moved(last) => Some(last + wait(picture_is_finished)),
        }
    }

    /// Looks a key up among `controls`, and handles it. `in_layout` is that key as `TypedLayout` reads it.
    pub fn press(&mut self, key: Key, in_layout: Key, context: &PanelContext<'_>) -> Outcome {
        let action_of = |key: Key| self.controls().iter().find_map(|control| control.action(key));
        match in_layout.meanings().find_map(action_of) {
            Some(PanelAction::Close) => Outcome::Close,
            action => self.handle(KeyPress { key, action }, context),
        }
    }

    /// Takes a turn of the wheel, as the key that chooses the next item or scrolls.
    pub fn wheel(&mut self, sign: Sign, context: &PanelContext<'_>) -> Outcome {
        let own = || self.controls().iter().flat_map(|control| control.keys);
        let found = [PanelAction::Row(sign), PanelAction::Select(sign), PanelAction::Page(sign)]
            .into_iter()
            .find_map(|wanted| own().find(|key| key.1 == wanted));
        let press = found.and_then(|&(names, action)| {
            Some(KeyPress { key: keys(names).next()?, action: Some(action) })
        });
        press
            .filter(|_| self.place().is_none())
            .map_or(Outcome::Stay, |press| self.handle(press, context))
    }
}

/// A key, and its action among the panel's own keys, if it has one.
#[derive(Clone, Copy)]
pub struct KeyPress {
    pub key: Key,
    pub action: Option<PanelAction>,
}

impl KeyPress {
    /// What a second click on an item stands for.
    const ACCEPT: Self = Self { key: Key::Enter, action: Some(PanelAction::Accept) };
}

/// The part of the explorer's state that a panel can read.
pub struct PanelContext<'a> {
    pub scene: &'a Scene,
    /// The frame of the scene's finished picture.
    pub frame: picture::Frame,
    pub stats: RenderStats,
    pub setup: &'a Setup,
    pub screen: Size,
    pub kept_palettes: &'a [KeptPalette],
    pub link_stats: LinkStats,
    /// Whether there is a page of a tour or a lesson to return to.
    pub has_page: bool,
    /// The last is on top. The one that is handling a key is not among them.
    pub panels: &'a [Box<dyn Panel>],
}

impl PanelContext<'_> {
    pub fn facts(&self) -> Vec<Fact> {
        self.scene.facts(self.frame, &self.stats)
    }

    fn with_scene<'a>(&'a self, scene: &'a Scene) -> PanelContext<'a> {
        PanelContext { scene, stats: RenderStats::default(), ..*self }
    }

    pub fn has_lesson(&self) -> bool {
        self.panels.iter().any(|panel| panel.is_lesson())
    }

    /// Whether a binding does anything here, if the scene supports it.
    fn offers(&self, binding: &Binding) -> bool {
        match binding.action() {
            Action::Return => self.has_page,
            Action::Graphics => self.setup.display.available_graphics().is_some(),
            _ => true,
        }
    }

    /// The built-in palettes, and then the user's own.
    pub fn palettes(&self) -> Vec<(&str, Palette)> {
        let built_in = Palette::names().filter_map(|name| Some((name, Palette::named(name)?)));
        let kept = self.kept_palettes.iter().map(|kept| (kept.name.as_str(), kept.palette.clone()));
        built_in.map(|(name, palette)| (name as &str, palette)).chain(kept).collect()
    }

    /// The scene's settings, with a palette that the user has kept shown by its name.
    pub fn entries(&self) -> Vec<SettingEntry> {
        let mut entries = self.scene.entries();
        let kept = self.kept_palettes.iter().find(|kept| kept.palette == *self.scene.palette());
        if let Some((entry, kept)) =
            entries.iter_mut().find(|entry| entry.name == PALETTE).zip(kept)
        {
            entry.shown.clone_from(&kept.name);
        }
        entries
    }

    /// Whether a key redraws or suspends the terminal. Such keys work in every panel.
    fn is_for_terminal(&self, key: Key) -> bool {
        matches!(self.setup.keymap.action(key), Some(Action::Redraw | Action::Suspend))
    }
}

/// What a panel asks of the explorer.
pub enum Outcome {
    Stay,
    Close,
    /// Pass the key on to the explorer.
    Pass,
    CloseAndPass,
    Do(Action),
    Open(LoadedScene),
    /// Make this the current scene, as a step that can be undone.
    Change(Scene),

    /// Begin the built-in tour of this name.
    Begin(&'static str),
    /// Close, and open the gallery at this title.
    Browse(&'static str),
    /// Change the bookmark of this name.
    EditBookmark(String, BookmarkEdit),
    /// Open this page of a lesson.
    Page(TourPlace),
    /// Run this line as if it were typed at the prompt.
    Run(String),
    /// Do what a row of the search offers, unless what was `typed` for it names a file or a bookmark.
    Pick {
        pick: Pick,
        typed: Option<String>,
    },
    /// Open the command line with this text in it.
    Type(String),
    /// List the paths that could complete this line, and step through them in this direction.
    ListPaths(String, Sign),
    /// Step this setting of the scene to its next or previous value.
    Turn(&'static str, Sign),
    /// Step this preference to its next or previous value.
    Prefer(&'static str, Sign),
}

/// The result of reading the disk on a panel's behalf.
pub enum Lookup {
    /// The bookmarks, and the name of one to choose.
    Bookmarks(Vec<Arc<Item>>, Option<String>),
    Recent(Vec<RecentScene>),
    /// What to type to open each bookmark.
    BookmarkNames(Vec<String>),
    /// An ending for `line` that typing replaces.
    Suggestion {
        line: String,
        ending: String,
    },
    /// Completions of `line`, each `head` plus one of `endings`. They apply only while the prompt
    /// still holds `line`.
    Completions {
        line: String,
        head: String,
        endings: Vec<String>,
        sign: Sign,
    },
}

impl Lookup {
    /// Reads the bookmarks.
    pub fn bookmarks(chosen: Option<String>) -> Self {
        Self::Bookmarks(bookmarks::all().into_iter().map(Arc::new).collect(), chosen)
    }
}

pub enum BookmarkEdit {
    Rename(String),
    Delete,
}

impl Outcome {
    /// Whether the panel closes as it gives this outcome.
    pub fn closes(&self) -> bool {
        matches!(
            self,
            Self::Close
                | Self::Open(_)
                | Self::Run(_)
                | Self::Pick { .. }
                | Self::Browse(_)
                | Self::CloseAndPass
        )
    }
}

/// What one of a panel's own keys does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PanelAction {
    Select(Sign),
    /// Move up or down in a grid.
    Row(Sign),
    Page(Sign),
    Turn(Sign),
    Complete(Sign),
    Accept,
    Pause,
    Facts,
    Search,
    Randomize,
    Add,
    Keep,
    Rename,
    Delete,
    Cancel,
    Close,
    Tool(EditTool),
}

/// A group of related keys in a panel, and their hint.
pub struct PanelBinding {
    pub keys: &'static [(&'static str, PanelAction)],
    pub hint: &'static str,
}

impl PanelBinding {
    const CLOSE: Self = Self { keys: &[("esc", PanelAction::Close)], hint: "close" };
    const SCROLL: Self = Self {
        keys: &[("pgup", PanelAction::Page(Sign::Minus)), ("pgdn", PanelAction::Page(Sign::Plus))],
        hint: "scroll",
    };
    const CHOOSE: Self = Self {
        keys: &[
            ("up k", PanelAction::Select(Sign::Minus)),
            ("down j", PanelAction::Select(Sign::Plus)),
        ],
        hint: "choose",
    };
    const CHANGE: Self = Self {
        keys: &[
            ("left h", PanelAction::Turn(Sign::Minus)),
            ("right l", PanelAction::Turn(Sign::Plus)),
        ],
        hint: "change",
    };

    pub fn action(&self, key: Key) -> Option<PanelAction> {
        let bound = self.keys.iter().find(|(names, _)| keys(names).any(|known| known == key));
        bound.map(|&(_, action)| action)
    }

    /// The first key of each action, written compactly.
    pub fn spelling(&self) -> String {
        spelled(&self.keys.iter().filter_map(|(names, _)| keys(names).next()).collect::<Vec<_>>())
    }
}
