//! The scene's settings in groups and then its facts, beside the picture, which follows each change.

use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::command_line::line_to_edit;
use super::{KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext, PanelRole};
use crate::app::keymap::Action;
use crate::app::widgets::form::{draw_border_and_help, field_line};
use crate::app::widgets::layout::Dock;
use crate::app::widgets::scrolled_list::{ListLine, ScrolledList};
use crate::app::widgets::text::wrapped;
use crate::display::theme::Theme;
use crate::scene::{Fact, SettingEntry};

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding::CHOOSE,
    PanelBinding::CHANGE,
    PanelBinding { keys: &[("enter", PanelAction::Accept)], hint: "type a value" },
    PanelBinding { keys: &[("end", PanelAction::Facts)], hint: "facts" },
    PanelBinding::SCROLL,
    PanelBinding::CLOSE,
];
const NAME_WIDTH: usize = 11;
const FACT_WIDTH: usize = 16;

#[derive(Default)]
pub struct SettingsPanel(ScrolledList);

/// A line for each entry, with the chosen one marked.
pub fn entry_lines(
    entries: &[SettingEntry],
    chosen: usize,
    width: usize,
    theme: &Theme,
) -> Vec<ListLine> {
    let names = entries.iter().map(|entry| entry.name.len() + 1).fold(NAME_WIDTH, usize::max);
    let widths = [names, width.saturating_sub(names)];
    let line = |(at, entry): (usize, &SettingEntry)| {
        (Some(at), field_line(entry.name, &entry.shown, widths, at == chosen, theme))
    };
    entries.iter().enumerate().map(line).collect()
}

fn grouped_entries(context: &PanelContext<'_>) -> Vec<SettingEntry> {
    let mut entries = context.entries();
    entries.sort_by_key(|entry| entry.group);
    entries
}

fn fact_lines(fact: &Fact, width: usize, style: Style) -> Vec<Line<'static>> {
    let mut label = Some(Span::styled(format!("{:FACT_WIDTH$}", fact.label() + " "), style));
    let room = width.saturating_sub(label.as_ref().map_or(0, Span::width));
    let line = |row: String| {
        Line::from(vec![
            label.take().unwrap_or_else(|| Span::raw(" ".repeat(FACT_WIDTH))),
            Span::raw(row),
        ])
    };
    wrapped(&fact.text, room).into_iter().map(line).collect()
}

impl Panel for SettingsPanel {
    fn dock(&self, _width: u16) -> Dock {
        Dock::Right(40)
    }

    fn controls(&self) -> &'static [PanelBinding] {
        CONTROLS
    }

    fn role(&self) -> PanelRole<'_> {
        PanelRole::Facts
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        let entries = grouped_entries(context);
        let count = entries.len() + context.facts().len();
        let chosen = self.0.chosen(count);
        match (press.action, entries.get(chosen)) {
            (Some(PanelAction::Select(sign)), _) => self.0.step(sign, count),
            (Some(PanelAction::Page(sign)), _) => self.0.turn_page(sign),
            (Some(PanelAction::Facts), _) => self.0.choose_at_top(entries.len()),
            (Some(PanelAction::Turn(sign)), Some(entry)) => {
                self.0.choose(chosen);
                return Outcome::Turn(entry.name, sign);
            }
            (Some(PanelAction::Accept), Some(entry)) => return Outcome::Type(line_to_edit(entry)),
            (Some(_), _) => {}
            _ if context.setup.keymap.action(press.key) == Some(Action::Settings) => {
                return Outcome::Close;
            }
            _ => return Outcome::Pass,
        }
        Outcome::Stay
    }

    /// A click chooses a setting, and a click on the chosen one asks for its value.
    fn click(&mut self, position: Position, context: &PanelContext<'_>) -> Outcome {
        if self.0.click(position) { self.handle(KeyPress::ACCEPT, context) } else { Outcome::Stay }
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        let entries = grouped_entries(context);
        let facts = context.facts();
        let chosen = self.0.chosen(entries.len() + facts.len());
        let help =
            entries.get(chosen).map_or("Facts follow from the settings.", |entry| entry.help);
        let list = draw_border_and_help(frame, area, "Settings and facts", help, theme);
        let width = usize::from(list.width);
        let heading = |text: &'static str| (None, Line::styled(text, theme.strong));
        let mut lines = Vec::new();
        let mut group = None;
        for (entry, line) in entries.iter().zip(entry_lines(&entries, chosen, width, theme)) {
            if group.replace(entry.group) != Some(entry.group) {
                lines.push(heading(entry.group.heading()));
            }
            lines.push(line);
        }
        lines.extend((!facts.is_empty()).then(|| heading("Facts")));
        for (at, fact) in (entries.len()..).zip(&facts) {
            let label = if at == chosen { theme.chosen } else { theme.faint };
            lines.extend(fact_lines(fact, width, label).into_iter().map(|line| (Some(at), line)));
        }
        self.0.draw_around(chosen, frame, list, lines, theme);
    }
}
