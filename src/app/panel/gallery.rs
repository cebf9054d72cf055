//! The presets, the lessons, the bookmarks, the recent scenes and a file's entries, with a search.
//! The chosen one is shown live beside the list.

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::Duration;

use nucleo_matcher::pattern::{Atom, AtomKind, CaseMatching, Normalization};
use nucleo_matcher::{Matcher, Utf32Str};
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{List, ListState, Paragraph, Wrap};

use super::{
    BookmarkEdit, KeyPress, Lookup, Outcome, Panel, PanelAction, PanelBinding, PanelContext,
    Preview, PreviewMotion,
};
use crate::app::widgets::layout::Dock;
use crate::app::widgets::list_rows::ListRows;
use crate::app::widgets::text::shortened;
use crate::app::widgets::text_input::TextInput;
use crate::base::Sign::{Minus, Plus};
use crate::base::text::{printable, suggestion};
use crate::display::theme::Theme;
use crate::formats::Item;
use crate::formats::scenes::presets;
use crate::formats::scenes::tour::{self, Tour};
use crate::formats::user::state::RecentScene;
use crate::picture;
use crate::scene::{Assignment, RenderStats, Scene};
use crate::term::Key;

const CHOOSE: PanelBinding = PanelBinding {
    keys: &[
        ("up ctrl-p shift-tab", PanelAction::Select(Minus)),
        ("down ctrl-n tab", PanelAction::Select(Plus)),
    ],
    hint: "choose",
};
const OPEN: PanelBinding = PanelBinding { keys: &[("enter", PanelAction::Accept)], hint: "open" };
const PAGES: PanelBinding = PanelBinding {
    keys: &[("pgup", PanelAction::Page(Minus)), ("pgdn", PanelAction::Page(Plus))],
    hint: "page",
};
const CANCEL: PanelBinding = PanelBinding { keys: &[("esc", PanelAction::Cancel)], hint: "cancel" };
const CONTROLS: &[PanelBinding] = &[CHOOSE, OPEN, PAGES, PanelBinding::CLOSE];
/// The keys while a bookmark is chosen.
pub const BOOKMARK_CONTROLS: &[PanelBinding] = &[
    CHOOSE,
    OPEN,
    PanelBinding { keys: &[("ctrl-r", PanelAction::Rename)], hint: "rename" },
    PanelBinding { keys: &[("ctrl-x", PanelAction::Delete)], hint: "delete" },
    PAGES,
    PanelBinding::CLOSE,
];
const RENAMING: &[PanelBinding] =
    &[PanelBinding { keys: &[("enter", PanelAction::Accept)], hint: "rename" }, CANCEL];
const DELETING: &[PanelBinding] =
    &[PanelBinding { keys: &[("y", PanelAction::Accept)], hint: "delete" }, CANCEL];

const PAGE: isize = 10;
/// Without a search, only this many recent scenes are listed.
const NEWEST: usize = 3;
const RECENT_HINT: &str = "a name, or Recent";
/// A search is cut to this length, since no name or title is longer.
const LONGEST_SEARCH: usize = 64;

/// Where an entry comes from. The list is in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    File,
    /// With its rank, from 0 for the newest.
    Recent(usize),
    Bookmarks,
    BuiltIn,
}

/// One line of the list.
struct GalleryEntry {
    section: Section,
    item: Arc<Item>,
    title: String,
    /// What stands on its right.
    note: String,
    /// Other text that the search matches, in lower case.
    words: String,
    /// Its name and its pages, if it is a tour.
    tour: Option<(&'static str, &'static Tour)>,
}

impl GalleryEntry {
    fn of(section: Section, item: &Arc<Item>, words: &str) -> Self {
        Self {
            section,
            title: item.name.clone(),
            note: String::new(),
            item: Arc::clone(item),
            words: words.to_owned(),
            tour: None,
        }
    }

    fn recent(rank: usize, RecentScene { scene, age }: &RecentScene) -> Self {
        let status =
            scene.status(picture::Frame::square(160, 96), &RenderStats::default()).join(" ");
        let own = scene.clone();
        Self {
            section: Section::Recent(rank),
            item: Arc::new(Item::new("", || Ok(own.into()))),
            title: scene.title().to_owned(),
            note: format!("Recent, {}", rounded_age(*age)),
            words: format!("recent {} {} {status}", scene.title(), scene.info().name)
                .to_lowercase(),
            tour: None,
        }
    }

    /// How well it matches a search in lower case. A recent scene never comes before its own preset.
    fn score(
        &self,
        search: &str,
        mut fuzzy: impl FnMut(&str) -> Option<u16>,
    ) -> Option<(bool, bool, i32)> {
        let Self { item, title, words, .. } = self;
        if let Section::Recent(rank) = self.section {
            return match search {
                "" => (rank < NEWEST).then_some((false, true, 0)),
                _ if search.len() > 2 && "recent".starts_with(search) => Some((true, true, 0)),
                _ => words.contains(search).then_some((false, false, -1)),
            };
        }
        // Names and titles match fuzzily, but the other words only as a substring.
        let name = item.name.to_lowercase();
        let found = [&name, title].into_iter().filter_map(|text| fuzzy(text)).map(i32::from);
        let is_mistyped = search.len() > 4 && suggestion(search, [name.as_str()]).is_some();
        let score = found.max().or((words.contains(search) || is_mistyped).then_some(0))?;
        Some((name == search && !name.is_empty(), name.starts_with(search), score))
    }
}

fn rounded_age(age: Duration) -> String {
    match age.as_secs() / 60 {
        0 => "now".to_owned(),
        minutes @ ..60 => format!("{minutes} min"),
        minutes @ ..2880 => format!("{} h", minutes / 60),
        minutes => format!("{} days", minutes / 1440),
    }
}

/// A question about the chosen bookmark, which takes the place of the search.
enum Question {
    NewName(TextInput),
    Delete,
}

pub struct Gallery {
    question: Option<Question>,
    is_name_edited: bool,
    entries: Vec<GalleryEntry>,
    /// The title of the entry to select, until the first key is pressed.
    opened_at: Option<String>,
    search: TextInput,
    /// Indices of the entries that match, the best first.
    matches: Vec<usize>,
    chosen: usize,
    rows: ListRows,
    is_clicked: bool,
}

impl Gallery {
    /// It opens at the entry whose title is `current`, if there is one.
    pub fn new(file_entries: &[Arc<Item>], current: Option<&str>, defaults: &[Assignment]) -> Self {
        let from_file = file_entries.iter().map(|item| GalleryEntry::of(Section::File, item, ""));
        let preferred = |name: &str, scene: &'static Scene| {
            let defaults = defaults.to_vec();
            Arc::new(Item::new(name, move || {
                Ok(scene.with(&defaults).unwrap_or_else(|_| scene.clone()).into())
            }))
        };
        let tours = tour::all().iter().map(|(name, tour)| GalleryEntry {
            section: Section::BuiltIn,
            note: String::new(),
            item: preferred("", &tour.pages[0].scene),
            title: tour.title.clone(),
            words: format!("lessons {}", tour.about).to_lowercase(),
            tour: Some((name, tour)),
        });
        let presets = presets::all().iter().map(|(name, scene)| GalleryEntry {
            section: Section::BuiltIn,
            note: (*name).to_owned(),
            item: preferred(name, scene),
            title: scene.title().to_owned(),
            words: format!("{} {} {}", scene.info().name, scene.info().family.name, scene.about())
                .to_lowercase(),
            tour: None,
        });
        let entries: Vec<GalleryEntry> = from_file.chain(tours).chain(presets).collect();
        let mut gallery = Self {
            question: None,
            is_name_edited: false,
            entries,
            opened_at: current.map(str::to_owned),
            search: TextInput::default(),
            matches: Vec::new(),
            chosen: 0,
            rows: ListRows::default(),
            is_clicked: false,
        };
        gallery.filter();
        gallery
    }

    /// Parses the built-in scenes and tours ahead of time, so that the gallery opens at once.
    pub fn prepare() {
        presets::all();
        tour::all();
    }

    fn filter(&mut self) {
        let search: String =
            self.search.text().trim().to_lowercase().chars().take(LONGEST_SEARCH).collect();
        let pattern =
            Atom::new(&search, CaseMatching::Ignore, Normalization::Smart, AtomKind::Fuzzy, false);
        let mut matcher = Matcher::default();
        let mut fuzzy =
            |text: &str| pattern.score(Utf32Str::new(text, &mut Vec::new()), &mut matcher);
        let scored =
            self.entries.iter().enumerate().filter_map(|(index, entry)| {
                Some((Reverse(entry.score(&search, &mut fuzzy)?), index))
            });
        let mut scored: Vec<_> = scored.collect();
        scored.sort_unstable();
        self.matches = scored.into_iter().map(|(_, index)| index).collect();
        let is_opened_at = |&index: &usize| {
            let GalleryEntry { section, title, .. } = &self.entries[index];
            self.opened_at.as_ref() == Some(title) && !matches!(section, Section::Recent(_))
        };
        self.chosen = self.matches.iter().position(is_opened_at).unwrap_or(0);
    }

    fn tour(&self) -> Option<(&'static str, &'static Tour)> {
        self.entries[*self.matches.get(self.chosen)?].tour
    }

    fn is_recent_chosen(&self) -> bool {
        let is_recent = |&index: &usize| matches!(self.entries[index].section, Section::Recent(_));
        self.matches.get(self.chosen).is_some_and(is_recent)
    }

    /// The name of the chosen entry, if it is a bookmark.
    fn bookmark(&self) -> Option<&str> {
        let entry = &self.entries[*self.matches.get(self.chosen)?];
        (entry.section == Section::Bookmarks).then_some(&entry.item.name)
    }

    fn answer(&mut self, question: Question, press: KeyPress) -> Outcome {
        let name = self.bookmark().unwrap_or_default().to_owned();
        match (question, press.action) {
            (Question::Delete, Some(PanelAction::Accept)) => {
                return Outcome::EditBookmark(name, BookmarkEdit::Delete);
            }
            (Question::NewName(field), Some(PanelAction::Accept))
                if field.text().trim() != name =>
            {
                let new_name = field.text().trim().to_owned();
                return Outcome::EditBookmark(name, BookmarkEdit::Rename(new_name));
            }
            (Question::NewName(mut field), None) => {
                // The old name acts like selected text, which the first letter replaces.
                if matches!(press.key, Key::Char(_)) && !self.is_name_edited {
                    field = TextInput::default();
                }
                self.is_name_edited = true;
                field.edit(press.key);
                self.question = Some(Question::NewName(field));
            }
            _ => {}
        }
        Outcome::Stay
    }

    fn chosen(&self) -> Option<&Item> {
        self.matches.get(self.chosen).map(|&index| &*self.entries[index].item)
    }
}

impl Panel for Gallery {
    fn dock(&self, _width: u16) -> Dock {
        Dock::Left(38)
    }

    fn controls(&self) -> &'static [PanelBinding] {
        match self.question {
            Some(Question::NewName(_)) => RENAMING,
            Some(Question::Delete) => DELETING,
            None if self.bookmark().is_some() => BOOKMARK_CONTROLS,
            None => CONTROLS,
        }
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        self.opened_at = None;
        self.is_clicked = false;
        if let Some(question) = self.question.take() {
            return self.answer(question, press);
        }
        match press.action {
            Some(PanelAction::Rename) => {
                let name = self.bookmark().map(str::to_owned);
                self.question = name.map(|name| Question::NewName(TextInput::new(name)));
                self.is_name_edited = false;
            }
            Some(PanelAction::Delete) => self.question = Some(Question::Delete),
            Some(PanelAction::Accept) => {
                let opened = || {
                    self.chosen()
                        .and_then(|item| item.loaded().ok())
                        .cloned()
                        .map_or(Outcome::Stay, Outcome::Open)
                };
                return self.tour().map_or_else(opened, |(name, _)| Outcome::Begin(name));
            }
            Some(PanelAction::Select(sign)) => {
                self.chosen = sign.around(self.chosen, self.matches.len());
            }
            Some(PanelAction::Page(sign)) => {
                self.chosen = self
                    .chosen
                    .saturating_add_signed(PAGE * sign.unit() as isize)
                    .min(self.matches.len().saturating_sub(1));
            }
            _ if !matches!(press.key, Key::Char(_)) && context.is_for_terminal(press.key) => {
                return Outcome::Pass;
            }
            _ => {
                let before = self.search.text().to_owned();
                if self.search.edit(press.key) && self.search.text() != before {
                    self.filter();
                }
            }
        }
        Outcome::Stay
    }

    fn paste(&mut self, text: &str, _context: &PanelContext<'_>) -> Outcome {
        self.opened_at = None;
        match &mut self.question {
            Some(Question::NewName(field)) => field.insert(text),
            Some(Question::Delete) => {}
            None => {
                self.search.insert(text);
                self.filter();
            }
        }
        Outcome::Stay
    }

    /// A click chooses an entry, and a click on the chosen one opens it.
    fn click(&mut self, position: Position, context: &PanelContext<'_>) -> Outcome {
        self.opened_at = None;
        self.question = None;
        self.is_clicked = true;
        match self.rows.item_at(position, self.matches.len()) {
            Some(index) if index == self.chosen => {
                return self.handle(
                    KeyPress { key: Key::Enter, action: Some(PanelAction::Accept) },
                    context,
                );
            }
            index => self.chosen = index.unwrap_or(self.chosen),
        }
        Outcome::Stay
    }

    fn receive(&mut self, lookup: &Lookup) {
        let row = self.chosen;
        let chosen = self.matches.get(row).map(|&index| Arc::clone(&self.entries[index].item));
        match lookup {
            Lookup::Bookmarks(bookmarks, renamed) => {
                self.entries.retain(|entry| entry.section != Section::Bookmarks);
                let entry = |item| GalleryEntry::of(Section::Bookmarks, item, "bookmarks");
                self.entries.extend(bookmarks.iter().map(entry));
                if renamed.is_some() {
                    self.search = TextInput::default();
                    self.opened_at.clone_from(renamed);
                }
                self.question = None;
            }
            Lookup::Recent(scenes) => {
                self.entries.retain(|entry| !matches!(entry.section, Section::Recent(_)));
                let ranked = scenes.iter().enumerate();
                self.entries
                    .extend(ranked.map(|(rank, recent)| GalleryEntry::recent(rank, recent)));
            }
            _ => return,
        }
        self.entries.sort_by_key(|entry| entry.section);
        self.filter();
        // On a slow disk, the user may have chosen something by now.
        if let (None, Some(chosen)) = (&self.opened_at, chosen) {
            let is_chosen = |&index: &usize| Arc::ptr_eq(&self.entries[index].item, &chosen);
            let nearest = row.min(self.matches.len().saturating_sub(1));
            self.chosen = self.matches.iter().position(is_chosen).unwrap_or(nearest);
        }
    }

    fn preview(&self) -> Option<Preview<'_>> {
        Some(Preview {
            scene: self.chosen()?.scene().ok()?,
            player: None,
            motion: PreviewMotion::Still,
            flight: None,
        })
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        let inside = theme.border(
            frame,
            area,
            &format!("Gallery, {} of {}", self.matches.len(), self.entries.len()),
        );
        let [search, list, about] = Layout::vertical([
            Constraint::Length(1),
            Constraint::Fill(1),
            Constraint::Length(if inside.height > 12 { 5 } else { 0 }),
        ])
        .areas(inside);
        match &self.question {
            Some(Question::NewName(field)) => field.draw(frame, search, "new name: ", theme),
            Some(Question::Delete) => {
                frame.render_widget(
                    Line::styled("Delete this bookmark for good?", theme.error),
                    search,
                );
            }
            None => {
                let has_recent =
                    self.entries.iter().any(|entry| entry.section == Section::Recent(0));
                if has_recent && self.search.text().is_empty() {
                    frame.render_widget(
                        Line::styled(RECENT_HINT, theme.faint).right_aligned(),
                        search,
                    );
                }
                self.search.draw(frame, search, "search: ", theme);
            }
        }

        let lines = self.matches.iter().map(|&index| {
            let GalleryEntry { section, title, note, .. } = &self.entries[index];
            let room = usize::from(list.width).saturating_sub(note.len());
            let title = match section {
                Section::Recent(_) => shortened(title, room.saturating_sub(1)),
                _ => title.clone(),
            };
            let gap = room.saturating_sub(Span::raw(&title).width());
            let note = if gap > 0 && *note != title {
                format!("{:gap$}{note}", "")
            } else {
                String::new()
            };
            Line::from(vec![Span::raw(title), Span::styled(note, theme.faint)])
        });
        let centered = self
            .chosen
            .saturating_sub(usize::from(list.height) / 2)
            .min(self.matches.len().saturating_sub(list.height.into()));
        // After a click the list stays still, so that a second click finds the same entry.
        let offset = if self.is_clicked { self.rows.first() as usize } else { centered };
        self.rows.drawn(list, offset as isize);
        let mut state = ListState::default().with_offset(offset).with_selected(Some(self.chosen));
        frame.render_stateful_widget(
            List::new(lines).highlight_style(theme.chosen),
            list,
            &mut state,
        );

        let text = match self.chosen().map(Item::scene) {
            Some(Ok(scene)) if scene.about().is_empty() || self.is_recent_chosen() => {
                scene.status(context.frame, &RenderStats::default()).join(", ")
            }
            Some(Ok(scene)) => scene.about().to_owned(),
            Some(Err(error)) => printable(&error.cause.to_string()),
            None => "No preset matches.".to_owned(),
        };
        let text = self.tour().map_or(text, |(_, tour)| tour.about.clone());
        frame.render_widget(
            Paragraph::new(text).wrap(Wrap { trim: true }).block(theme.rule()),
            about,
        );
    }
}
