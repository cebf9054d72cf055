//! Palettes as lines of coloured cells.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::app::widgets::text::padded;
use crate::display::theme::{Theme, color};
use crate::picture::{Palette, Stop};

const COLUMNS: usize = 2;
const MOST_ROWS: usize = 5;

/// A palette's ramp in `width` cells, with a label over its start.
pub fn swatch(palette: &Palette, label: &str, width: usize) -> Vec<Span<'static>> {
    let ramp = palette.ramp();
    let cell = |(at, character): (usize, char)| {
        let behind = ramp.at(at as f32 / (width.max(2) - 1) as f32);
        let style = Style::new().bg(color(behind)).fg(color(behind.contrasting()));
        Span::styled(character.to_string(), style)
    };
    padded(label, width).chars().enumerate().map(cell).collect()
}

/// The palettes side by side, or those around the `current` one if there are many.
pub fn swatches(
    palettes: &[(&str, Palette)],
    current: &Palette,
    width: usize,
    theme: &Theme,
) -> Vec<Line<'static>> {
    let rows = palettes.chunks(COLUMNS);
    let own_row =
        palettes.iter().position(|(_, palette)| palette == current).unwrap_or(0) / COLUMNS;
    let first = own_row.saturating_sub(MOST_ROWS - 2).min(rows.len().saturating_sub(MOST_ROWS));
    let marked = |(name, palette): &(&str, Palette)| {
        let mark = Span::styled(if palette == current { "▸" } else { " " }, theme.key);
        std::iter::once(mark).chain(swatch(palette, name, (width / COLUMNS).saturating_sub(1)))
    };
    rows.skip(first).take(MOST_ROWS).map(|row| row.iter().flat_map(marked).collect()).collect()
}

/// A mark under a swatch for each stop, and an arrow for the chosen one.
pub fn stop_marks(palette: &Palette, chosen: Stop, width: usize, theme: &Theme) -> Line<'static> {
    let column = |stop: Stop| (stop.fraction() * width.saturating_sub(1) as f64).round() as usize;
    let columns: Vec<usize> = palette.stops().into_iter().map(column).collect();
    let mark = |at: usize| match columns.contains(&at) {
        true if at == column(chosen) => Span::styled("↑", theme.key),
        true => Span::styled("·", theme.faint),
        false => Span::raw(" "),
    };
    (0..width).map(mark).collect()
}
