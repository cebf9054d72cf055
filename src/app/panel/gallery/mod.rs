//! The presets, the lessons, the bookmarks, the recent scenes and a file's entries as a grid of
//! thumbnails, with a search.

mod entry;
mod grid;

use std::cell::Cell;
use std::sync::Arc;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Paragraph, Wrap};

use super::{
    BookmarkEdit, KeyPress, Lookup, Outcome, Panel, PanelAction, PanelBinding, PanelContext,
};
use crate::app::search;
use crate::app::thumbnails::{ThumbnailLayout, ThumbnailSlot};
use crate::app::widgets::layout::{Areas, Dock};
use crate::app::widgets::scrolled_list::draw_scrollbar;
use crate::app::widgets::text::padded;
use crate::app::widgets::text_input::TextInput;
use crate::base::Sign::{Minus, Plus};
use crate::base::text::printable;
use crate::display::theme::Theme;
use crate::formats::Item;
use crate::formats::scenes::{presets, tour};
use crate::scene::{Assignment, RenderStats};
use crate::term::Key;
use entry::{Entry, Section, Visibility};
use grid::GalleryGrid;

const CHOOSE: PanelBinding = PanelBinding {
    keys: &[
        ("left ctrl-p shift-tab", PanelAction::Select(Minus)),
        ("down", PanelAction::Row(Plus)),
        ("up", PanelAction::Row(Minus)),
        ("right ctrl-n tab", PanelAction::Select(Plus)),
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

const INVITATION: &str = "type a name, a word such as 3d, or lessons or recent";

/// A question about the chosen bookmark, which takes the place of the search.
enum Question {
    NewName(TextInput),
    Delete,
}

pub struct Gallery {
    question: Option<Question>,
    is_name_edited: bool,
    entries: Vec<Entry>,
    /// The title of the entry to select, until the first key is pressed.
    opened_at: Option<String>,
    search: TextInput,
    /// Indices of the entries that are shown, in their order.
    shown: Vec<usize>,
    chosen: usize,
    /// The first row of the grid that was last in view.
    first_row: Cell<usize>,
}

/// The panel's line for the search, its grid, and its lines on the chosen entry.
fn parts(context: &PanelContext<'_>) -> [Rect; 3] {
    let area = Areas::new(context.screen, &[]).panel(Dock::Over);
    let about = if area.height > 14 { 2 } else { 0 };
    Layout::vertical([Constraint::Length(1), Constraint::Fill(1), Constraint::Length(about)])
        .areas(area)
}

impl Gallery {
    /// It opens at the entry whose title is `current`, if there is one.
    pub fn new(file_entries: &[Arc<Item>], current: Option<&str>, defaults: &[Assignment]) -> Self {
        let from_file = file_entries.iter().map(|item| Entry::named(Section::File, item));
        let mut gallery = Self {
            question: None,
            is_name_edited: false,
            entries: from_file.chain(Entry::built_in(defaults)).collect(),
            opened_at: current.map(str::to_owned),
            search: TextInput::default(),
            shown: Vec::new(),
            chosen: 0,
            first_row: Cell::new(0),
        };
        gallery.filter();
        gallery
    }

    /// Parses the built-in scenes and tours ahead of time, so that the gallery opens at once.
    pub fn prepare() {
        presets::all();
        tour::all();
    }

    fn is_searching(&self) -> bool {
        !self.search.text().trim().is_empty()
    }

    fn filter(&mut self) {
        let is_searching = self.is_searching();
        let hidden = if is_searching { Visibility::WithoutSearch } else { Visibility::OnlyFound };
        let mut shown: Vec<usize> = (0..self.entries.len()).collect();
        shown.retain(|&index| self.entries[index].visibility != hidden);
        shown.sort_by_key(|&index| {
            let Entry { section, rank, .. } = self.entries[index];
            ((!is_searching).then_some(section), rank)
        });
        let found = search::ranked(
            self.search.text(),
            shown.iter().map(|&index| &self.entries[index].text),
        );
        self.shown = found.indices.into_iter().map(|at| shown[at]).collect();
        let is_opened_at = |&index: &usize| {
            let Entry { section, title, .. } = &self.entries[index];
            self.opened_at.as_ref() == Some(title) && *section != Section::Recent
        };
        self.chosen = self.shown.iter().position(is_opened_at).unwrap_or(0);
        self.first_row.set(0);
    }

    fn chosen(&self) -> Option<&Entry> {
        self.shown.get(self.chosen).map(|&index| &self.entries[index])
    }

    /// The name of the chosen entry, if it is a bookmark.
    fn bookmark(&self) -> Option<&str> {
        self.chosen()
            .filter(|entry| entry.section == Section::Bookmarks)
            .map(|entry| entry.item.name.as_str())
    }

    /// The grid, and its first row in view.
    fn grid(&self, context: &PanelContext<'_>) -> (GalleryGrid, usize) {
        let is_searching = self.is_searching();
        let section = |&index: &usize| (!is_searching).then_some(self.entries[index].section);
        let sections: Vec<_> = self.shown.iter().map(section).collect();
        let grid =
            GalleryGrid::new(parts(context)[1], &sections, context.setup.display.cell_aspect());
        self.first_row.set(grid.scrolled_to(self.chosen, self.first_row.get()));
        (grid, self.first_row.get())
    }

    fn answer(&mut self, question: Question, press: KeyPress) -> Outcome {
        let name = self.bookmark().unwrap_or_default().to_owned();
        match (question, press.action) {
            // The Russian letter on that key begins the word for no.
            (Question::Delete, Some(PanelAction::Accept)) if press.key == Key::Char('y') => {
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

    fn draw_search(&self, frame: &mut Frame<'_>, area: Rect, theme: &Theme) {
        match &self.question {
            Some(Question::NewName(field)) => field.draw(frame, area, "new name: ", theme),
            Some(Question::Delete) => {
                frame.render_widget(
                    Line::styled("Delete this bookmark for good?", theme.error),
                    area,
                );
            }
            None => {
                const LABEL: &str = "Gallery: ";
                if !self.is_searching() {
                    let invitation = format!("{:1$} {INVITATION}", "", LABEL.len());
                    frame.render_widget(Span::styled(invitation, theme.faint), area);
                }
                self.search.draw(frame, area, LABEL, theme);
            }
        }
    }

    /// Everything but the thumbnails themselves. The chosen one stands between two bars.
    fn draw_grid(&self, frame: &mut Frame<'_>, context: &PanelContext<'_>, theme: &Theme) {
        let (grid, first) = self.grid(context);
        let inside = Rect { width: grid.area.width.saturating_sub(1), ..grid.area };
        for placed in grid.placed(first, inside.bottom()) {
            let found = || format!("{} found", self.shown.len());
            let heading = placed.row.section.map_or_else(found, |section| {
                let count = self.entries.iter().filter(|entry| entry.section == section).count();
                format!("{} ({count})", section.heading())
            });
            let rule = theme.rule().title(Span::styled(format!(" {heading} "), theme.strong));
            frame.render_widget(rule, placed.heading.unwrap_or_default().intersection(inside));
            for (at, area) in grid.thumbnails(&placed) {
                let is_chosen = at == self.chosen;
                if is_chosen {
                    let around = Rect::new(area.x - 1, area.y, area.width + 2, area.height + 1);
                    frame.render_widget(
                        Block::new().style(theme.chosen),
                        around.intersection(inside),
                    );
                }
                frame.buffer_mut().set_style(area.intersection(inside), theme.vacant);
                let caption = padded(&self.entries[self.shown[at]].caption(), area.width.into());
                let below = Rect { y: area.bottom(), height: 1, ..area }.intersection(inside);
                frame.render_widget(
                    Span::styled(caption, if is_chosen { theme.chosen } else { theme.text }),
                    below,
                );
            }
        }
        let shown = grid.whole_rows(first);
        let bar = Rect { x: inside.right(), width: 1, ..inside };
        draw_scrollbar(frame, bar, first, grid.rows.len().saturating_sub(shown), shown, theme);
    }

    fn about(&self) -> String {
        match self.chosen().map(|entry| (entry.tour, entry.item.scene())) {
            Some((Some((_, tour)), _)) => tour.about.clone(),
            Some((_, Ok(scene))) => scene.about().to_owned(),
            Some((_, Err(error))) => printable(&error.cause.to_string()),
            None => "No preset matches.".to_owned(),
        }
    }
}

impl Panel for Gallery {
    fn dock(&self, _width: u16) -> Dock {
        Dock::Over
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
            Some(PanelAction::Accept) => match self.chosen() {
                Some(Entry { tour: Some((name, _)), .. }) => return Outcome::Begin(name),
                Some(entry) => {
                    return entry.item.loaded().cloned().map_or(Outcome::Stay, Outcome::Open);
                }
                None => {}
            },
            Some(PanelAction::Select(sign)) => {
                self.chosen = sign.around(self.chosen, self.shown.len());
            }
            Some(PanelAction::Row(sign)) => {
                let moved = self.grid(context).0.moved(self.chosen, sign, 1);
                self.chosen = moved.unwrap_or(sign.around(self.chosen, self.shown.len()));
            }
            Some(PanelAction::Page(sign)) => {
                let (grid, first) = self.grid(context);
                let rows = grid.whole_rows(first);
                self.chosen = grid.moved(self.chosen, sign, rows).unwrap_or(self.chosen);
                self.first_row
                    .set(first.saturating_add_signed(rows as isize * sign.unit() as isize));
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
        let (grid, first) = self.grid(context);
        let rows = grid.placed(first, grid.area.bottom());
        let is_hit = |(_, area): &(usize, Rect)| {
            Rect { height: grid.row_height(), ..*area }.intersection(grid.area).contains(position)
        };
        match rows.iter().flat_map(|row| grid.thumbnails(row)).find(is_hit) {
            Some((at, _)) if at == self.chosen => return self.handle(KeyPress::ACCEPT, context),
            hit => self.chosen = hit.map_or(self.chosen, |(at, _)| at),
        }
        Outcome::Stay
    }

    fn receive(&mut self, lookup: &Lookup, _context: &PanelContext<'_>) {
        let place = self.chosen;
        let chosen = self.chosen().map(|entry| Arc::clone(&entry.item));
        match lookup {
            Lookup::Bookmarks(bookmarks, renamed) => {
                self.entries.retain(|entry| entry.section != Section::Bookmarks);
                self.entries
                    .extend(bookmarks.iter().map(|item| Entry::named(Section::Bookmarks, item)));
                if renamed.is_some() {
                    self.search = TextInput::default();
                    self.opened_at.clone_from(renamed);
                }
                self.question = None;
            }
            Lookup::Recent(scenes) => {
                self.entries.retain(|entry| entry.section != Section::Recent);
                self.entries.extend(
                    scenes.iter().enumerate().map(|(newer, own)| Entry::recent(newer, own)),
                );
            }
            _ => return,
        }
        self.filter();
        // On a slow disk, the user may have chosen something by now.
        if let (None, Some(chosen)) = (&self.opened_at, chosen) {
            let is_chosen = |&index: &usize| Arc::ptr_eq(&self.entries[index].item, &chosen);
            let nearest = place.min(self.shown.len().saturating_sub(1));
            self.chosen = self.shown.iter().position(is_chosen).unwrap_or(nearest);
        }
    }

    /// Those of the next page are rendered ahead.
    fn thumbnails(&self, context: &PanelContext<'_>) -> Option<ThumbnailLayout> {
        let (grid, first) = self.grid(context);
        let rows = grid.placed(first, grid.area.bottom().saturating_add(grid.area.height));
        let slot = |(at, area): (usize, Rect)| ThumbnailSlot {
            item: Arc::clone(&self.entries[self.shown[at]].item),
            area,
        };
        Some(ThumbnailLayout {
            area: grid.area,
            slots: rows.iter().flat_map(|row| grid.thumbnails(row)).map(slot).collect(),
            scrolled: first as i32 * i32::from(grid.row_height()),
        })
    }

    fn status(&self, context: &PanelContext<'_>) -> Option<Vec<String>> {
        let Some(Entry { title, note, item, tour, .. }) = self.chosen() else {
            return Some(Vec::new());
        };
        let scene = item.scene().ok().filter(|_| tour.is_none());
        let status = scene
            .into_iter()
            .flat_map(|scene| scene.status(context.frame, &RenderStats::default()));
        Some(
            [title, note]
                .into_iter()
                .filter(|text| !text.is_empty())
                .cloned()
                .chain(status)
                .collect(),
        )
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        theme.fill(frame, area);
        let [search, _, about] = parts(context).map(|part| part.inner(Margin::new(1, 0)));
        self.draw_search(frame, search, theme);
        self.draw_grid(frame, context, theme);
        frame.render_widget(
            Paragraph::new(self.about()).wrap(Wrap { trim: true }).style(theme.faint),
            about,
        );
    }
}
