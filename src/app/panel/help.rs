//! The keys that work in the current scene.

use std::cell::Cell;

use ratatui::Frame;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::{KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext};
use crate::app::keymap::{Action, BINDINGS, Binding};
use crate::app::widgets::layout::Dock;
use crate::app::widgets::text::wrapped;
use crate::base::Sign::Plus;
use crate::display::theme::Theme;
use crate::term::Key;

pub const CONTROLS: &[PanelBinding] = &[PanelBinding::SCROLL, PanelBinding::CLOSE];
const COLUMN: usize = 37;
const KEYS_WIDTH: usize = 10;
const PAGE: isize = 4;

#[derive(Default)]
pub struct Help {
    /// The scroll offset in lines. `draw` clamps it, since only `draw` knows the number of lines.
    scrolled: Cell<usize>,
}

/// The keys of the panels under the help, which get a key before the scene does.
fn panel_controls<'a>(
    context: &'a PanelContext<'_>,
) -> impl Iterator<Item = &'static PanelBinding> + 'a {
    let under = context.panels.split_last().map_or(&[][..], |(_, under)| under);
    under.iter().rev().flat_map(|panel| panel.controls())
}

/// As many of a binding's alternative keys as fit in the column, less those that a panel takes.
fn spellings(binding: &Binding, context: &PanelContext<'_>) -> String {
    let is_taken = |key: Key| panel_controls(context).any(|control| control.has(key));
    let mut spellings = context.setup.keymap.without(is_taken).spellings(binding);
    while spellings.len() > 1 && spellings.join("  ").chars().count() > KEYS_WIDTH {
        spellings.pop();
    }
    spellings.join("  ")
}

/// The keys and the help of each binding that works in the current scene.
fn rows(bindings: &[Binding], context: &PanelContext<'_>) -> Vec<(String, String)> {
    bindings
        .iter()
        .filter(|binding| {
            binding.action() != Action::Graphics
                || context.setup.display.available_graphics().is_some()
        })
        .filter(|binding| binding.action() != Action::Return || context.has_page)
        .filter_map(|binding| {
            Some((spellings(binding, context), binding.help(Some(context.scene))?))
        })
        .filter(|(keys, _)| !keys.is_empty())
        .collect()
}

/// A heading and its rows, or nothing if there are no rows.
fn section<'a>(heading: &'a str, rows: Vec<(String, String)>, theme: &Theme) -> Vec<Line<'a>> {
    let heading = (!rows.is_empty()).then(|| Line::from(Span::styled(heading, theme.strong)));
    let lines = rows.into_iter().map(|(keys, help)| {
        Line::from(vec![Span::styled(format!("{keys:KEYS_WIDTH$}  "), theme.key), Span::raw(help)])
    });
    heading.into_iter().chain(lines).collect()
}

impl Panel for Help {
    fn dock(&self, _width: u16) -> Dock {
        Dock::Over
    }

    fn controls(&self) -> &'static [PanelBinding] {
        CONTROLS
    }

    /// Any other key closes the help and takes effect, so it can be tried at once.
    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        match (press.action, context.setup.keymap.action(press.key)) {
            (Some(PanelAction::Page(sign)), _) => self
                .scrolled
                .set(self.scrolled.get().saturating_add_signed(PAGE * sign.unit() as isize)),
            (_, Some(Action::Help)) => return Outcome::Close,
            _ if context.is_for_terminal(press.key) => return Outcome::Pass,
            _ => return Outcome::CloseAndPass,
        }
        Outcome::Stay
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        let own =
            BINDINGS.iter().position(|binding| binding.action() == Action::Tab(Plus)).unwrap_or(0);
        let in_panel =
            panel_controls(context).map(|control| (control.spelling(), control.hint.to_owned()));
        let mut here = section("In this panel", in_panel.collect(), theme);
        here.extend(section("In this scene", rows(&BINDINGS[..own], context), theme));
        let mut everywhere = section("Getting around", rows(&BINDINGS[own..], context), theme);
        let columns = if usize::from(area.width) >= 2 * COLUMN + 4 { 2 } else { 1 };
        let mut lines = if columns == 2 {
            // A long first section runs on at the top of the second column.
            let rows = (here.len() + everywhere.len()).div_ceil(2).max(everywhere.len());
            everywhere.splice(..0, here.split_off(rows.min(here.len())));
            let side_by_side = |row: usize| {
                let mut line = here.get(row).cloned().unwrap_or_default();
                line.push_span(" ".repeat((COLUMN + 1).saturating_sub(line.width())));
                line.extend(everywhere.get(row).cloned().unwrap_or_default());
                line
            };
            (0..here.len().max(everywhere.len())).map(side_by_side).collect()
        } else {
            [here, vec![Line::default()], everywhere].concat()
        };
        let about = wrapped(context.scene.about(), columns * COLUMN);
        if !about.is_empty() {
            lines.extend(
                std::iter::once(String::new())
                    .chain(about)
                    .map(|line| Line::styled(line, theme.faint)),
            );
        }

        let area = area.centered(
            Constraint::Length((columns * COLUMN) as u16 + 4),
            Constraint::Length(lines.len() as u16 + 2),
        );
        let inside = theme.border(frame, area, "Help");
        self.scrolled
            .set(self.scrolled.get().min(lines.len().saturating_sub(inside.height.into())));
        frame.render_widget(Paragraph::new(lines).scroll((self.scrolled.get() as u16, 0)), inside);
    }
}
