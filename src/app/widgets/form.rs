//! A side panel of names and values, with help on the chosen one.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Wrap};

use super::text::padded;
use crate::display::theme::Theme;

const HELP_ROWS: u16 = 3;

/// A name and a value in columns of these widths.
pub fn field_line(
    name: &str,
    value: &str,
    widths: [usize; 2],
    is_chosen: bool,
    theme: &Theme,
) -> Line<'static> {
    let (name, value) =
        (padded(name, widths[0]), padded(if value.is_empty() { "none" } else { value }, widths[1]));
    if is_chosen {
        Line::styled(name + &value, theme.chosen)
    } else {
        Line::from(vec![Span::styled(name, theme.key), Span::raw(value)])
    }
}

/// Draws a panel's border, and its help at the bottom if there is room. Returns the area above that.
pub fn draw_border_and_help(
    frame: &mut Frame<'_>,
    area: Rect,
    title: &str,
    help: &str,
    theme: &Theme,
) -> Rect {
    let inside = theme.border(frame, area, title);
    let rows = if inside.height > 10 { HELP_ROWS + 1 } else { 0 };
    let [list, below] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(rows)]).areas(inside);
    frame.render_widget(Paragraph::new(help).wrap(Wrap { trim: true }).block(theme.rule()), below);
    list
}
