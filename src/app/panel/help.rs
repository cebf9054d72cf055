//! The keys that work in the current scene: those that matter most, and then all of them in groups.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};

use super::{KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext};
use crate::app::keymap::{Action, Binding, GROUPS};
use crate::app::search::{self, SearchText};
use crate::app::widgets::layout::Dock;
use crate::app::widgets::scrolled_list::ScrolledList;
use crate::app::widgets::text::{padded, wrapped};
use crate::app::widgets::text_input::TextInput;
use crate::base::Sign::{Minus, Plus};
use crate::display::theme::Theme;
use crate::term::Key;

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding {
        keys: &[("up k", PanelAction::Select(Minus)), ("down j", PanelAction::Select(Plus))],
        hint: "scroll",
    },
    PanelBinding {
        keys: &[("pgup", PanelAction::Page(Minus)), ("pgdn space", PanelAction::Page(Plus))],
        hint: "page",
    },
    PanelBinding { keys: &[("/", PanelAction::Search)], hint: "search" },
    PanelBinding { keys: &[("esc q", PanelAction::Close)], hint: "close" },
];
const SEARCHING: &[PanelBinding] = &[
    PanelBinding {
        keys: &[("up", PanelAction::Select(Minus)), ("down", PanelAction::Select(Plus))],
        hint: "scroll",
    },
    PanelBinding { keys: &[("enter", PanelAction::Accept)], hint: "done" },
    PanelBinding { keys: &[("esc", PanelAction::Cancel)], hint: "all keys" },
];
const COLUMN: usize = 38;
const KEYS_WIDTH: usize = 10;
const MOST_COLUMNS: usize = 3;

#[derive(Default)]
pub struct Help {
    list: ScrolledList,
    search: TextInput,
    is_typing: bool,
}

struct HelpRow {
    keys: String,
    help: String,
    text: SearchText,
}

type Section = (&'static str, Vec<HelpRow>);

/// The keys of the panels under the help, which get a key before the scene does.
fn panel_controls<'a>(
    context: &'a PanelContext<'_>,
) -> impl Iterator<Item = &'static PanelBinding> + 'a {
    let under = context.panels.split_last().map_or(&[][..], |(_, under)| under);
    under.iter().rev().flat_map(|panel| panel.controls())
}

/// Under a `heading` it has as many of the binding's alternative keys as fit, less those that a panel takes. Without any, it
/// has the name to type.
fn row(binding: &Binding, heading: &str, context: &PanelContext<'_>) -> Option<HelpRow> {
    let help = binding.help(Some(context.scene)).filter(|_| context.offers(binding))?;
    let is_taken = |key: Key| panel_controls(context).any(|control| control.action(key).is_some());
    let mut spellings = context.setup.keymap.without(is_taken).spellings(binding.actions);
    while spellings.len() > 1
        && (heading.is_empty() || spellings.join("  ").chars().count() > KEYS_WIDTH)
    {
        spellings.pop();
    }
    let names: Vec<&str> = binding.actions.iter().map(|named| named.name).collect();
    let keys = if spellings.is_empty() { format!(":{}", names[0]) } else { spellings.join("  ") };
    let text = SearchText::new(
        &keys,
        &format!("{help} {} {}", names.join(" "), binding.keywords),
        heading,
    );
    Some(HelpRow { keys, help, text })
}

fn first_rows(context: &PanelContext<'_>) -> Vec<HelpRow> {
    let bindings = Action::foremost(context.scene).into_iter().filter_map(Binding::of);
    bindings.filter_map(|binding| row(binding, "", context)).collect()
}

fn panel_rows(context: &PanelContext<'_>) -> Vec<HelpRow> {
    let row = |control: &PanelBinding| HelpRow {
        keys: control.spelling(),
        help: control.hint.to_owned(),
        text: SearchText::new(&control.spelling(), control.hint, ""),
    };
    panel_controls(context).map(row).collect()
}

impl Help {
    fn sections(&self, context: &PanelContext<'_>) -> Vec<Section> {
        let groups = GROUPS.iter().map(|group| {
            let rows =
                group.bindings.iter().filter_map(|binding| row(binding, group.heading, context));
            (group.heading, rows.collect())
        });
        let mut sections: Vec<Section> =
            [("In this panel", panel_rows(context))].into_iter().chain(groups).collect();
        let typed = self.search.text().trim();
        if typed.is_empty() {
            sections.insert(1, ("Start here", first_rows(context)));
        } else {
            let texts = sections.iter().flat_map(|(_, rows)| rows).map(|row| &row.text);
            let found = search::ranked(typed, texts).indices;
            let mut indices = 0..;
            for (_, rows) in &mut sections {
                rows.retain(|row| {
                    let is_found = indices.next().is_some_and(|index| found.contains(&index));
                    is_found || row.keys.split(' ').any(|key| key == typed)
                });
            }
        }
        sections.retain(|(_, rows)| !rows.is_empty());
        sections
    }

    /// Each section runs down its columns. What the scene is about follows the first.
    fn lines(
        &self,
        columns: usize,
        context: &PanelContext<'_>,
        theme: &Theme,
    ) -> Vec<Line<'static>> {
        let mut about = wrapped(context.scene.about(), columns * COLUMN);
        about.retain(|_| self.search.text().is_empty());
        let mut lines = Vec::new();
        for (heading, rows) in self.sections(context) {
            lines.push(Line::styled(heading, theme.strong));
            let height = rows.len().div_ceil(columns);
            let cells = |HelpRow { keys, help, .. }: &HelpRow| {
                let keys = format!("{keys:KEYS_WIDTH$} ");
                let help = padded(help, COLUMN.saturating_sub(keys.chars().count()));
                [Span::styled(keys, theme.key), Span::raw(help)]
            };
            lines.extend(
                (0..height).map(|y| rows[y..].iter().step_by(height).flat_map(cells).collect()),
            );
            lines.extend((!about.is_empty()).then(Line::default));
            lines.extend(about.drain(..).map(|line| Line::styled(line, theme.faint)));
            lines.push(Line::default());
        }
        if lines.pop().is_none() {
            lines.push(Line::styled(
                "No key matches. : searches the settings and scenes too.",
                theme.faint,
            ));
        }
        lines
    }
}

impl Panel for Help {
    fn dock(&self, _width: u16) -> Dock {
        Dock::Over
    }

    fn controls(&self) -> &'static [PanelBinding] {
        if self.is_typing { SEARCHING } else { CONTROLS }
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        match press.action {
            Some(PanelAction::Select(sign)) => self.list.scroll(sign.unit() as isize),
            Some(PanelAction::Page(sign)) => self.list.turn_page(sign),
            Some(PanelAction::Search) => *self = Self { is_typing: true, ..Self::default() },
            Some(PanelAction::Accept) => self.is_typing = false,
            Some(PanelAction::Cancel) => *self = Self::default(),
            _ if self.is_typing && self.search.edit(press.key) => {
                self.list = ScrolledList::default();
            }
            _ if context.is_for_terminal(press.key) => return Outcome::Pass,
            _ if context.setup.keymap.action(press.key) == Some(Action::Help) => {
                return Outcome::Close;
            }
            _ => {}
        }
        Outcome::Stay
    }

    fn paste(&mut self, text: &str, _context: &PanelContext<'_>) -> Outcome {
        self.is_typing = true;
        self.search.insert(text);
        Outcome::Stay
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        let columns = (usize::from(area.width).saturating_sub(4) / COLUMN).clamp(1, MOST_COLUMNS);
        // A search leaves the panel's size as it is.
        let height = Self::default().lines(columns, context, theme).len() + 2;
        let area = area.centered(
            Constraint::Length((columns * COLUMN) as u16 + 4),
            Constraint::Length(height as u16),
        );
        let inside = theme.border(frame, area, "Help");
        let has_search = self.is_typing || !self.search.text().is_empty();
        let [search, list] =
            Layout::vertical([Constraint::Length(has_search.into()), Constraint::Fill(1)])
                .areas(inside);
        if self.is_typing {
            self.search.draw(frame, search, "/", theme);
        } else {
            frame.render_widget(
                Line::styled(format!("/{}", self.search.text()), theme.faint),
                search,
            );
        }
        let lines = self.lines(columns, context, theme).into_iter().map(|line| (None, line));
        self.list.draw(frame, list, lines.collect(), theme);
    }
}
