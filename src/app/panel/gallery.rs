//! The presets, the lessons, the bookmarks and a file's entries, with a search. The picture beside the list is the chosen one, live.

use std::cmp::Reverse;
use std::rc::Rc;

use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{List, ListState, Paragraph, Wrap};

use super::text_input::TextInput;
use super::{Outcome, Panel, PanelAction, PanelBinding, PanelContext};
use crate::app::view::Dock;
use crate::app::view::theme::Theme;
use crate::base::Sign::{Minus, Plus};
use crate::base::text::suggestion;
use crate::formats::Item;
use crate::formats::scenes::presets;
use crate::formats::scenes::tour::{self, Tour};
use crate::formats::user::bookmarks;
use crate::scene::{Assignment, RenderStats, Scene};
use crate::term::Key;

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding {
        moves: &[
            ("up ctrl-p shift-tab", PanelAction::Select(Minus)),
            ("down ctrl-n tab", PanelAction::Select(Plus)),
        ],
        hint: "choose",
    },
    PanelBinding { moves: &[("enter", PanelAction::Accept)], hint: "open" },
    PanelBinding {
        moves: &[("pgup", PanelAction::Page(Minus)), ("pgdn", PanelAction::Page(Plus))],
        hint: "leap",
    },
    PanelBinding::CLOSE,
];
const PAGE: isize = 10;
/// No name or title is longer than this, so no more of a search is read.
const LONGEST_SEARCH: usize = 64;

/// One line of the list.
struct GalleryEntry {
    item: Rc<Item>,
    title: String,
    /// What else it can be found by, in small letters.
    words: String,
    /// A tour begins, where a scene opens.
    tour: Option<(&'static str, &'static Tour)>,
}

pub struct Gallery {
    entries: Vec<GalleryEntry>,
    search: TextInput,
    /// Indices of the exhibits that match, the best first.
    matches: Vec<usize>,
    chosen: usize,
}

impl Gallery {
    /// The entries of a `shelf` come first, and then the bookmarks, the lessons and the presets. It opens at the title `current`, if that is there.
    pub fn new(shelf: &[Rc<Item>], current: Option<&str>, defaults: &[Assignment]) -> Self {
        let own = |item: Rc<Item>, words: &str| GalleryEntry {
            title: item.name.clone(),
            item,
            words: words.to_owned(),
            tour: None,
        };
        let shelved = shelf
            .iter()
            .map(|item| own(Rc::clone(item), ""))
            .chain(bookmarks::all().into_iter().map(|item| own(Rc::new(item), "bookmarks")));
        let preferred = |name: &str, scene: &'static Scene| {
            let defaults = defaults.to_vec();
            Rc::new(Item::new(name, move || {
                Ok(scene.with(&defaults).unwrap_or_else(|_| scene.clone()))
            }))
        };
        let tours = tour::all().iter().map(|(name, tour)| GalleryEntry {
            item: preferred("", &tour.pages[0].scene),
            title: tour.title.clone(),
            words: format!("lessons {}", tour.about).to_lowercase(),
            tour: Some((name, tour)),
        });
        let presets = presets::all().iter().map(|(name, scene)| GalleryEntry {
            item: preferred(name, scene),
            title: scene.title().to_owned(),
            words: format!("{} {} {}", scene.kind_name(), scene.family().name(), scene.about())
                .to_lowercase(),
            tour: None,
        });
        let entries: Vec<GalleryEntry> = shelved.chain(tours).chain(presets).collect();
        let chosen = entries.iter().position(|entry| current == Some(&entry.title));
        Self {
            matches: (0..entries.len()).collect(),
            entries,
            search: TextInput::default(),
            chosen: chosen.unwrap_or(0),
        }
    }

    /// Reads the built-in scenes and tours, so that they are at hand when it is first opened.
    pub fn prepare() {
        presets::all();
        tour::all();
    }

    fn filter(&mut self) {
        let search: String =
            self.search.text().trim().to_lowercase().chars().take(LONGEST_SEARCH).collect();
        let matcher = SkimMatcherV2::default().ignore_case();
        // Letters are picked out of names and titles, but other words must be there whole.
        let score = |GalleryEntry { item, title, words, .. }: &GalleryEntry| {
            let name = item.name.to_lowercase();
            let found = [&name, title]
                .into_iter()
                .filter_map(|text| matcher.fuzzy_match(text, &search))
                .max();
            let is_mistyped = search.len() > 4 && suggestion(&search, [name.as_str()]).is_some();
            let score = found.or((words.contains(&search) || is_mistyped).then_some(0))?;
            Some((name == search, name.starts_with(&search), score))
        };
        let scored = self
            .entries
            .iter()
            .enumerate()
            .filter_map(|(index, entry)| Some((Reverse(score(entry)?), index)));
        let mut scored: Vec<_> = scored.collect();
        scored.sort_unstable();
        (self.matches, self.chosen) = (scored.into_iter().map(|(_, index)| index).collect(), 0);
    }

    fn tour(&self) -> Option<(&'static str, &'static Tour)> {
        self.entries[*self.matches.get(self.chosen)?].tour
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
        CONTROLS
    }

    fn handle(
        &mut self,
        key: Key,
        meant: Option<PanelAction>,
        context: &PanelContext<'_>,
    ) -> Outcome {
        match meant {
            Some(PanelAction::Accept) => {
                let opened = || self.preview().cloned().map_or(Outcome::Stay, Outcome::Open);
                return self.tour().map_or_else(opened, |(name, _)| Outcome::Begin(name));
            }
            Some(PanelAction::Select(way)) => {
                self.chosen = way.around(self.chosen, self.matches.len())
            }
            Some(PanelAction::Page(way)) => {
                self.chosen = self
                    .chosen
                    .saturating_add_signed(PAGE * way.unit() as isize)
                    .min(self.matches.len().saturating_sub(1));
            }
            _ if !matches!(key, Key::Char(_)) && context.is_for_terminal(key) => {
                return Outcome::Pass;
            }
            _ => {
                let before = self.search.text().to_owned();
                if self.search.edit(key) && self.search.text() != before {
                    self.filter();
                }
            }
        }
        Outcome::Stay
    }

    fn paste(&mut self, text: &str, _context: &PanelContext<'_>) -> Outcome {
        self.search.insert(text);
        self.filter();
        Outcome::Stay
    }

    fn preview(&self) -> Option<&Scene> {
        self.chosen()?.scene().ok()
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, _context: &PanelContext<'_>, theme: &Theme) {
        let inside = theme.frame(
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
        self.search.draw(frame, search, "search: ", theme);

        let lines = self.matches.iter().map(|&index| {
            let GalleryEntry { item, title, .. } = &self.entries[index];
            let gap =
                usize::from(list.width).saturating_sub(title.chars().count() + item.name.len());
            let name = if gap > 0 && item.name != *title {
                format!("{:gap$}{}", "", item.name)
            } else {
                String::new()
            };
            Line::from(vec![Span::raw(title), Span::styled(name, theme.faint)])
        });
        let offset = self
            .chosen
            .saturating_sub(usize::from(list.height) / 2)
            .min(self.matches.len().saturating_sub(list.height.into()));
        let mut state = ListState::default().with_offset(offset).with_selected(Some(self.chosen));
        frame.render_stateful_widget(
            List::new(lines).highlight_style(theme.chosen),
            list,
            &mut state,
        );

        let text = match self.chosen().map(Item::scene) {
            Some(Ok(scene)) if scene.about().is_empty() => {
                scene.status(&RenderStats::default()).join(", ")
            }
            Some(Ok(scene)) => scene.about().to_owned(),
            Some(Err(problem)) => problem
                .to_string()
                .split_once(": ")
                .map_or_else(String::new, |(_, reason)| reason.to_owned()),
            None => "No preset matches.".to_owned(),
        };
        let text = self.tour().map_or(text, |(_, tour)| tour.about.clone());
        frame.render_widget(
            Paragraph::new(text).wrap(Wrap { trim: true }).block(theme.rule()),
            about,
        );
    }
}
