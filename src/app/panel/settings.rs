//! The scene's facts and its settings, beside the picture, which follows each change.

use std::cell::Cell;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Wrap};

use super::command_line::typed;
use super::{KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext, PanelRole};
use crate::app::keymap::Action;
use crate::app::widgets::layout::Dock;
use crate::app::widgets::list_rows::ListRows;
use crate::app::widgets::text::{shortened, wrapped};
use crate::display::theme::Theme;
use crate::scene::{Fact, SettingEntry};
use crate::term::Key;

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding::CHOOSE,
    PanelBinding::CHANGE,
    PanelBinding { keys: &[("enter", PanelAction::Accept)], hint: "type a value" },
    PanelBinding::SCROLL,
    PanelBinding::CLOSE,
];
const NAME_WIDTH: usize = 11;
const FACT_WIDTH: usize = 16;
/// A longer fact goes below the settings.
const MOST_FACT_LINES: usize = 4;
const PAGE: isize = 10;

#[derive(Default)]
pub struct SettingsPanel {
    chosen: usize,
    /// Extra scrolling, in lines, beyond what keeps the selected setting in view. `draw` clamps it.
    paged: Cell<isize>,
    rows: ListRows,
}

/// A line for each entry, with the chosen one marked.
pub fn entry_lines(
    entries: &[SettingEntry],
    chosen: usize,
    width: usize,
    theme: &Theme,
) -> Vec<Line<'static>> {
    let line = |(at, entry): (usize, &SettingEntry)| {
        let room = width.saturating_sub(NAME_WIDTH);
        let name = format!("{:NAME_WIDTH$}", entry.name);
        let value = format!("{:room$}", shortened(&entry.shown, room));
        if at == chosen {
            Line::styled(name + &value, theme.chosen)
        } else {
            Line::from(vec![Span::styled(name, theme.key), Span::raw(value)])
        }
    };
    entries.iter().enumerate().map(line).collect()
}

fn fact_lines(fact: &Fact, width: usize, theme: &Theme) -> Vec<Line<'static>> {
    let mut label = Some(Span::styled(format!("{:FACT_WIDTH$}", fact.label() + " "), theme.faint));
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
        let entries = context.scene.entries();
        self.chosen = self.chosen.min(entries.len() - 1);
        let entry = &entries[self.chosen];
        match press.action {
            Some(PanelAction::Select(sign)) => {
                self.chosen = sign.around(self.chosen, entries.len());
                self.paged = Cell::new(0);
            }
            Some(PanelAction::Page(sign)) => {
                self.paged.set(self.paged.get() + PAGE * sign.unit() as isize);
            }
            Some(PanelAction::Turn(sign)) => return Outcome::Turn(entry.name, sign),
            Some(PanelAction::Accept) => {
                // A value that is shown abbreviated is too long to edit, so the prompt starts
                // empty.
                let value = Some(entry.value.to_string()).filter(|value| *value == entry.shown);
                return Outcome::Type(typed(entry.name, &value.unwrap_or_default()));
            }
            _ if context.setup.keymap.action(press.key) == Some(Action::Settings) => {
                return Outcome::Close;
            }
            _ => return Outcome::Pass,
        }
        Outcome::Stay
    }

    /// A click chooses a setting, and a click on the chosen one asks for its value.
    fn click(&mut self, position: Position, context: &PanelContext<'_>) -> Outcome {
        match self.rows.item_at(position, context.scene.entries().len()) {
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

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        let inside = theme.border(frame, area, "Facts and settings");
        let [list, help] = Layout::vertical([
            Constraint::Fill(1),
            Constraint::Length(if inside.height > 10 { 4 } else { 0 }),
        ])
        .areas(inside);
        let entries = context.scene.entries();
        let width = usize::from(list.width);
        let chosen = self.chosen.min(entries.len() - 1);

        let facts = context.facts().into_iter().map(|fact| fact_lines(&fact, width, theme));
        let (short, long): (Vec<_>, Vec<_>) =
            facts.partition(|lines| lines.len() <= MOST_FACT_LINES);
        let mut lines = short.concat();
        let height = usize::from(list.height);
        lines.push(Line::default());
        let to_chosen =
            (lines.len() + chosen + 2).min(lines.len() + entries.len()).saturating_sub(height);
        let facts_height = lines.len() as isize;
        lines.extend(entry_lines(&entries, chosen, width, theme));
        lines
            .extend(long.into_iter().flat_map(|fact| std::iter::once(Line::default()).chain(fact)));
        let scrolled = to_chosen
            .saturating_add_signed(self.paged.get())
            .min(lines.len().saturating_sub(height));
        self.paged.set(scrolled as isize - to_chosen as isize);
        self.rows.drawn(list, scrolled as isize - facts_height);
        frame.render_widget(Paragraph::new(lines).scroll((scrolled as u16, 0)), list);
        frame.render_widget(
            Paragraph::new(entries[chosen].help).wrap(Wrap { trim: true }).block(theme.rule()),
            help,
        );
    }
}
