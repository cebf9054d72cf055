//! A chart, with its axes and their labels as text.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Clear, Widget};

use super::target::RasterTarget;
use super::theme::{Theme, color};
use crate::picture::{Axis, Chart, Plot, Point, Series};
use crate::term::{IMAGE_CELL, rgb_of};

/// The columns left of the vertical axis, unless a label needs more.
const MARGIN: u16 = 7;
/// A narrower chart has no axes.
const LEAST_WIDTH: u16 = 30;
/// Lower plots in a stack get no numbers, which would run into those of the next.
const LEAST_LABELLED_ROWS: u16 = 6;

pub fn draw_chart(chart: &Chart, target: &mut RasterTarget<'_>, area: Rect, buffer: &mut Buffer) {
    let theme = Theme::on_backdrop(&chart.ramp, target.cell_style.depth);
    Clear.render(area, buffer);
    buffer.set_style(area, theme.backdrop);
    let count = chart.plots.len() as u16;
    let has_own_axis =
        |index: usize| chart.plots.get(index + 1).is_none_or(|next| next.x != chart.plots[index].x);
    let bases = (0..chart.plots.len()).filter(|&index| has_own_axis(index)).count() as u16;
    let has_axes = area.width >= LEAST_WIDTH && area.height >= 2 * (count + bases);
    let axis = u16::from(has_axes);
    let is_stack = bases < count;
    let rows = area.height.saturating_sub(2 * bases * axis) / count.max(1);
    let ticks: Vec<_> = chart
        .plots
        .iter()
        .map(|plot| {
            if is_stack && rows < LEAST_LABELLED_ROWS {
                Vec::new()
            } else {
                ticks_of(&plot.y, rows)
            }
        })
        .collect();
    let widest = ticks
        .iter()
        .flatten()
        .map(|(_, label)| label.chars().count() as u16 + 1)
        .max()
        .unwrap_or(0);
    let [labels, spine, curves, names] = Layout::horizontal([
        Constraint::Length(axis * widest.max(MARGIN).min(area.width / 2)),
        Constraint::Length(axis),
        Constraint::Fill(1),
        Constraint::Length(axis * if is_stack { MARGIN + 2 } else { 2 }),
    ])
    .areas(area);
    let mut top = area.bottom() - 2 * bases * axis - rows * count;

    for (index, (plot, mut ticks)) in chart.plots.iter().zip(ticks).enumerate() {
        let band = move |column: Rect| Rect { y: top, height: rows, ..column };
        draw_curves(chart, plot, target, band(curves), buffer);
        top += rows;
        if !has_axes {
            continue;
        }
        Block::new().borders(Borders::LEFT).border_style(theme.line).render(band(spine), buffer);
        let row_of = |value: f64| band(spine).y + cell_at(1.0 - plot.y.fraction(value), rows);
        // Two labels in one row would merge into a wrong number.
        ticks.dedup_by_key(|(value, _)| row_of(*value));
        for (value, label) in ticks {
            let y = row_of(value);
            buffer[(spine.x, y)].set_char('┤');
            Line::raw(label + " ").right_aligned().render(Rect { y, height: 1, ..labels }, buffer);
        }
        if is_stack {
            draw_name_beside(plot, band(names), &theme, buffer);
        } else {
            draw_name_within(plot, band(curves), &theme, buffer);
        }
        if has_own_axis(index) {
            draw_horizontal_axis(&plot.x, Rect { y: top, height: 2, ..curves }, &theme, buffer);
            top += 2;
        }
    }
}

fn draw_name_beside(plot: &Plot, area: Rect, theme: &Theme, buffer: &mut Buffer) {
    let tint = plot.series.first().and_then(|series| series.tint.flat());
    let style = tint.map_or(theme.strong, |tint| Style::new().fg(color(tint)).bold());
    buffer.set_stringn(
        area.x + 1,
        area.y + area.height / 2,
        &plot.y.name,
        usize::from(area.width) - 1,
        style,
    );
}

fn draw_name_within(plot: &Plot, area: Rect, theme: &Theme, buffer: &mut Buffer) {
    // A falling line starts in the left corner, so the name goes to the right one.
    let is_falling = plot.series.last().is_some_and(Series::falls);
    let indent = if is_falling {
        area.width.saturating_sub(plot.y.name.chars().count() as u16).max(1)
    } else {
        1
    };
    let style = theme.strong.remove_modifier(IMAGE_CELL);
    buffer.set_stringn(area.x + indent, area.y, &plot.y.name, usize::from(area.width) - 1, style);
}

/// The ticks of a vertical axis: at least two, if the rows allow.
fn ticks_of(axis: &Axis, rows: u16) -> Vec<(f64, String)> {
    axis.two_ticks_or_more(usize::from(rows / 3).clamp(1, 10)..=usize::from(rows.max(1)))
}

/// The cell nearest to `fraction`, on an axis from the middle of the first cell to that of the last.
fn cell_at(fraction: f64, cells: u16) -> u16 {
    (fraction.clamp(0.0, 1.0) * f64::from(cells.saturating_sub(1))).round() as u16
}

fn draw_curves(
    chart: &Chart,
    plot: &Plot,
    target: &mut RasterTarget<'_>,
    area: Rect,
    buffer: &mut Buffer,
) {
    let cell = target.cell();
    let frame = target.frame(area.as_size());
    let inset =
        Point::new(cell.width as f64, if area.height > 1 { cell.height as f64 } else { 1.0 }) / 2.0;
    let mut curves = chart.curves(plot, frame, inset);
    // An image must match the text around it, which may have only 256 colours.
    let behind_text = rgb_of(target.cell_style.depth.background(curves.backdrop));
    curves.backdrop = behind_text.filter(|_| target.image.is_some()).unwrap_or(curves.backdrop);
    target.draw(&curves, area, buffer);
}

/// Draws a horizontal axis. `area` has a row for the line and a row for the labels.
fn draw_horizontal_axis(axis: &Axis, area: Rect, theme: &Theme, buffer: &mut Buffer) {
    Block::new().borders(Borders::TOP).border_style(theme.line).render(area, buffer);
    buffer[(area.x - 1, area.y)].set_char('└').set_style(theme.line);
    let widest = axis.ticks(10).iter().map(|(_, label)| label.chars().count()).max().unwrap_or(1);
    for (value, label) in axis.ticks((usize::from(area.width) / (widest + 3)).min(10)) {
        let x = area.x + cell_at(axis.fraction(value), area.width);
        let width = label.chars().count() as u16;
        buffer[(x, area.y)].set_char('┬');
        let start = x
            .saturating_sub(width / 2)
            .min((area.right() + 2).saturating_sub(width))
            .max(area.x - 1);
        buffer.set_stringn(
            start,
            area.y + 1,
            label,
            usize::from(area.right() + 2 - start),
            Style::new(),
        );
    }
    let line = Rect { width: area.width + 2, height: 1, ..area };
    Line::from(Span::styled(format!(" {}", axis.name), theme.strong))
        .right_aligned()
        .render(line, buffer);
}
