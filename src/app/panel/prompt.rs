//! The command line, with its search, its completion and its history.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect};
use ratatui::text::{Line, Span};

use super::catalog::{self, CatalogRow, Pick};
use super::command_line::completions;
use super::offers::Offers;
use super::{KeyPress, Lookup, Outcome, Panel, PanelAction, PanelBinding, PanelContext};
use crate::app::widgets::layout::Dock;
use crate::app::widgets::scrolled_list::{ListLine, ScrolledList};
use crate::app::widgets::text::{padded, shortened};
use crate::app::widgets::text_input::TextInput;
use crate::base::Sign::{self, Minus, Plus};
use crate::display::theme::Theme;
use crate::term::Key;

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding { keys: &[("enter", PanelAction::Accept)], hint: "run" },
    PanelBinding {
        keys: &[("up", PanelAction::Row(Minus)), ("down", PanelAction::Row(Plus))],
        hint: "choose, or history",
    },
    PanelBinding { keys: &[("tab", PanelAction::Complete(Plus))], hint: "complete" },
    PanelBinding { keys: &[("shift-tab", PanelAction::Complete(Minus))], hint: "back" },
    PanelBinding {
        keys: &[("ctrl-p", PanelAction::Select(Minus)), ("ctrl-n", PanelAction::Select(Plus))],
        hint: "history",
    },
    PanelBinding::CLOSE,
];

const LABEL: &str = " :";
const INVITATION: &str = "search for an action, a setting or a scene, or type KEY=VALUE";
const MOST_ROWS: u16 = 10;
/// The least and the most cells for the rows' names.
const NAME_WIDTHS: (usize, usize) = (18, 34);

pub struct Prompt {
    field: TextInput,
    /// The earlier lines, then the one being typed.
    lines: Vec<String>,
    line: usize,
    cycle: Option<Completions>,
    /// The line without its suggested ending, until a key is pressed.
    before_suggestion: Option<String>,
    catalog: Vec<CatalogRow>,
    bookmarks: Vec<String>,
    offers: Offers,
    list: ScrolledList,
    chooser: Chooser,
}

/// Who has chosen the list's row.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Chooser {
    Nobody,
    Search,
    User,
}

/// The completions that Tab steps through, and the index of the one in the line.
struct Completions {
    head: String,
    endings: Vec<String>,
    at: usize,
}

impl Completions {
    /// Starts at the first ending, or for `Minus` at the last.
    fn new(head: &str, endings: Vec<String>, sign: Sign) -> Self {
        Self {
            head: head.to_owned(),
            at: if sign == Plus { 0 } else { sign.around(0, endings.len()) },
            endings,
        }
    }
}

impl Prompt {
    pub fn new(text: String, earlier: &[String], context: &PanelContext<'_>) -> Self {
        let mut prompt = Self {
            field: TextInput::new(text),
            lines: [earlier, &[String::new()]].concat(),
            line: earlier.len(),
            cycle: None,
            before_suggestion: None,
            catalog: catalog::rows(context),
            bookmarks: Vec::new(),
            offers: Offers::default(),
            list: ScrolledList::default(),
            chooser: Chooser::Nobody,
        };
        prompt.refresh(context);
        prompt
    }

    /// Lists what the line calls for, or the completions that Tab is stepping through.
    fn refresh(&mut self, context: &PanelContext<'_>) {
        self.offers = Offers::for_line(self.field.text(), &self.catalog, context);
        if let Some(Completions { head, endings, at }) = &self.cycle {
            let row = |ending: &String| {
                let known = self.catalog.iter().find(|row| row.name == ending.trim_end());
                let row = known.cloned().unwrap_or_else(|| CatalogRow::of_line(ending.clone(), ""));
                if head.is_empty() {
                    row
                } else {
                    CatalogRow { pick: Pick::Run(format!("{head}{ending}")), ..row }
                }
            };
            self.offers =
                Offers { rows: endings.iter().map(row).collect(), best: Some(*at), advice: None };
        }
        self.chooser = if self.offers.best.is_some() { Chooser::Search } else { Chooser::Nobody };
        self.list.choose(self.offers.best.unwrap_or(0));
    }

    fn chosen(&self) -> Option<usize> {
        (self.chooser != Chooser::Nobody).then(|| self.list.chosen(self.offers.rows.len()))
    }

    fn chosen_row(&self) -> Option<&CatalogRow> {
        self.offers.rows.get(self.chosen()?)
    }

    /// Takes the suggested ending out of the line. Returns whether there was one.
    fn drop_suggestion(&mut self) -> bool {
        self.before_suggestion.take().map(|line| self.field = TextInput::new(line)).is_some()
    }

    /// Steps to the next completion. If no name matches, it asks for matching file paths.
    fn complete(&mut self, sign: Sign, context: &PanelContext<'_>) -> Outcome {
        if let Some(cycle) = self.cycle.take() {
            self.show(Completions { at: sign.around(cycle.at, cycle.endings.len()), ..cycle });
        } else if self.chooser == Chooser::User {
            self.take_chosen();
        } else {
            let actions =
                self.catalog.iter().filter(|row| row.action().is_some()).map(|row| &row.name);
            let names: Vec<&str> =
                self.bookmarks.iter().chain(actions).map(String::as_str).collect();
            let palettes: Vec<&str> =
                context.kept_palettes.iter().map(|kept| kept.name.as_str()).collect();
            let (head, endings) = completions(self.field.text(), context.scene, &names, &palettes);
            if endings.is_empty() {
                return Outcome::ListPaths(self.field.text().to_owned(), sign);
            }
            self.show(Completions::new(head, endings, sign));
        }
        Outcome::Stay
    }

    /// Puts the chosen row into the line.
    fn take_chosen(&mut self) {
        let line = match self.chosen_row().map(|row| &row.pick) {
            Some(Pick::Run(line) | Pick::Type(line)) => line,
            Some(Pick::Do(named)) => named.name,
            None => return,
        };
        self.field = TextInput::new(line.to_owned());
    }

    fn show(&mut self, cycle: Completions) {
        if let Some(ending) = cycle.endings.get(cycle.at) {
            self.field = TextInput::new(format!("{}{ending}", cycle.head));
            // A single completion is final, so the next Tab completes what follows it.
            self.cycle = (cycle.endings.len() > 1).then_some(cycle);
        }
    }

    fn recall(&mut self, sign: Sign) {
        self.field.text().clone_into(&mut self.lines[self.line]);
        self.line = self.line.saturating_add_signed(sign.unit() as isize).min(self.lines.len() - 1);
        self.field = TextInput::new(self.lines[self.line].clone());
    }

    /// The arrows move in the list. Above its first row lies the history.
    fn move_choice(&mut self, sign: Sign, context: &PanelContext<'_>) {
        let is_in_history = self.line + 1 < self.lines.len();
        let next = match (sign, self.chosen()) {
            _ if is_in_history => None,
            (Minus, chosen) => chosen.and_then(|at| at.checked_sub(1)),
            (Plus, chosen) => Some(chosen.map_or(0, |at| at + 1)),
        };
        match next {
            Some(next) if next < self.offers.rows.len() => {
                self.list.choose(next);
                self.chooser = Chooser::User;
                // A value or a file's name goes into the line, so that more can be typed after it.
                if self.offers.advice.is_some() {
                    self.take_chosen();
                }
            }
            Some(_) => {}
            None => {
                self.recall(sign);
                self.refresh(context);
            }
        }
    }

    fn accept(&self) -> Outcome {
        let typed = self.field.text();
        match self.chosen_row().map(|row| row.pick.clone()) {
            Some(Pick::Run(line)) if line == typed.trim() => Outcome::Run(line),
            Some(pick) => Outcome::Pick {
                pick,
                typed: (self.chooser == Chooser::Search).then(|| typed.trim().to_owned()),
            },
            None if typed.trim().is_empty() => Outcome::Close,
            None => Outcome::Run(typed.to_owned()),
        }
    }

    fn list_lines(&self, width: usize, theme: &Theme) -> Vec<ListLine> {
        let longest = self.offers.rows.iter().map(|row| row.name.chars().count() + 2).max();
        let names = longest.unwrap_or(0).clamp(NAME_WIDTHS.0, NAME_WIDTHS.1).min(width);
        let keys = self.offers.rows.iter().map(|row| row.keys.chars().count() + 1).max();
        let keys = keys.unwrap_or(0).min(width - names);
        let line = |(at, row): (usize, &CatalogRow)| {
            let texts = [
                (padded(&shortened(&row.name, names.saturating_sub(1)), names), theme.text),
                (padded(&row.keys, keys), theme.key),
                (padded(&row.description, width - names - keys), theme.faint),
            ];
            let is_chosen = self.chosen() == Some(at);
            let spans = texts.map(|(text, style)| {
                Span::styled(text, if is_chosen { theme.chosen } else { style })
            });
            (Some(at), Line::from_iter(spans))
        };
        self.offers.rows.iter().enumerate().map(line).collect()
    }
}

impl Panel for Prompt {
    fn dock(&self, _width: u16) -> Dock {
        let rows = self.offers.rows.len().min(MOST_ROWS.into()) as u16;
        Dock::Bottom(rows + u16::from(self.offers.advice.is_some()) + 1)
    }

    fn controls(&self) -> &'static [PanelBinding] {
        CONTROLS
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        // A suggestion acts like selected text, but a space keeps it so that a size can follow.
        let is_dropped = match press.key {
            Key::Backspace | Key::Delete => self.drop_suggestion(),
            Key::Char(character) if character != ' ' => {
                self.drop_suggestion();
                false
            }
            _ => false,
        };
        self.before_suggestion = None;
        self.cycle.take_if(|_| !matches!(press.action, Some(PanelAction::Complete(_))));
        match press.action {
            Some(PanelAction::Accept) => return self.accept(),
            Some(PanelAction::Row(sign)) => {
                self.move_choice(sign, context);
                return Outcome::Stay;
            }
            Some(PanelAction::Complete(sign)) => {
                if let outcome @ Outcome::ListPaths(..) = self.complete(sign, context) {
                    return outcome;
                }
            }
            Some(PanelAction::Select(sign)) => self.recall(sign),
            _ if is_dropped => {}
            _ if press.key == Key::Backspace && self.field.text().is_empty() => {
                return Outcome::Close;
            }
            _ if self.field.edit(press.key) => {
                if self.field.text() != self.lines[self.line] {
                    self.line = self.lines.len() - 1;
                }
            }
            _ if context.is_for_terminal(press.key) => return Outcome::Pass,
            _ => return Outcome::Stay,
        }
        self.refresh(context);
        Outcome::Stay
    }

    fn paste(&mut self, text: &str, context: &PanelContext<'_>) -> Outcome {
        self.drop_suggestion();
        self.field.insert(text);
        self.cycle = None;
        self.refresh(context);
        Outcome::Stay
    }

    /// A click chooses a row, and a click on the chosen one takes it.
    fn click(&mut self, position: Position, _context: &PanelContext<'_>) -> Outcome {
        if self.list.item_at(position).is_none() {
            return Outcome::Stay;
        }
        let was_chosen = self.list.click(position) && self.chooser != Chooser::Nobody;
        self.chooser = Chooser::User;
        if was_chosen { self.accept() } else { Outcome::Stay }
    }

    fn receive(&mut self, lookup: &Lookup, context: &PanelContext<'_>) {
        match lookup {
            Lookup::Completions { line, endings, .. }
                if line == self.field.text() && endings.is_empty() =>
            {
                self.take_chosen();
            }
            Lookup::Completions { line, head, endings, sign } if line == self.field.text() => {
                self.show(Completions::new(head, endings.clone(), *sign));
            }
            Lookup::Suggestion { line, ending } if line == self.field.text() => {
                self.field = TextInput::new(format!("{line}{ending}"));
                self.before_suggestion = Some(line.clone());
            }
            Lookup::BookmarkNames(names) => {
                self.catalog.splice(
                    ..self.bookmarks.len(),
                    names.iter().map(|name| CatalogRow::of_bookmark(name)),
                );
                self.bookmarks.clone_from(names);
                if self.chooser == Chooser::User {
                    return;
                }
            }
            _ => return,
        }
        self.refresh(context);
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, _context: &PanelContext<'_>, theme: &Theme) {
        theme.fill(frame, area);
        let [list, advice, row] = Layout::vertical([
            Constraint::Fill(1),
            Constraint::Length(u16::from(self.offers.advice.is_some() && area.height > 1)),
            Constraint::Length(1),
        ])
        .areas(area);
        let list = list.inner(Margin::new(2, 0));
        self.list.draw(frame, list, self.list_lines(list.width.into(), theme), theme);
        let faint = |text: &str| {
            Line::styled(
                format!("  {}", shortened(text, usize::from(area.width).saturating_sub(2))),
                theme.faint,
            )
        };
        frame.render_widget(faint(self.offers.advice.as_deref().unwrap_or_default()), advice);
        self.field.draw(frame, row, LABEL, theme);
        let after = |text: &str| {
            Rect { x: row.x + (LABEL.len() + text.len()) as u16, ..row }.intersection(row)
        };
        if let Some(line) = &self.before_suggestion {
            let width = (self.field.text().len() - line.len()) as u16;
            frame
                .buffer_mut()
                .set_style(Rect { width, ..after(line) }.intersection(row), theme.chosen);
        } else if self.field.text().is_empty() {
            frame.render_widget(Span::styled(INVITATION, theme.faint), after(" "));
        }
    }
}
