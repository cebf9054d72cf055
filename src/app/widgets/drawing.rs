//! Draws a `Drawing` into terminal cells.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Color, Style};
use ratatui::widgets::{Block, Borders, Widget};

use super::chart::draw_chart;
use super::theme::color;
use crate::picture::{Drawing, Label, Overlay, Raster, Rgb};
use crate::term::{CellStyle, rgb_of};

pub fn draw_drawing(drawing: &Drawing, cell_style: CellStyle, area: Rect, buffer: &mut Buffer) {
    let area = area.intersection(buffer.area);
    match drawing {
        Drawing::Raster(raster, Overlay { labels, inset }) => {
            cell_style.draw(raster, area, buffer);
            if let Some((title, inset)) = inset {
                draw_inset(title, inset, cell_style, area, buffer);
            }
            for label in labels {
                draw_label(label, raster, cell_style, area, buffer);
            }
        }
        Drawing::Beside(raster, chart) => {
            let width = (raster.pixels.width() / cell_style.glyphs.grid().0) as u16;
            let [left, right] =
                Layout::horizontal([Constraint::Length(width), Constraint::Fill(1)]).areas(area);
            cell_style.draw(raster, left, buffer);
            draw_chart(chart, cell_style, right, buffer);
        }
        Drawing::Chart(chart) => draw_chart(chart, cell_style, area, buffer),
    }
}

fn draw_inset(title: &str, inset: &Raster, cell_style: CellStyle, area: Rect, buffer: &mut Buffer) {
    let (across, down) = cell_style.glyphs.grid();
    let (width, height) =
        ((inset.pixels.width() / across) as u16 + 1, (inset.pixels.height() / down) as u16 + 1);
    let corner =
        Rect { x: area.right().saturating_sub(width), y: area.y, width, height }.intersection(area);
    let style = Style::new().fg(color(Rgb([0xc8; 3]))).bg(color(inset.backdrop));
    let border = Block::new()
        .borders(Borders::LEFT | Borders::BOTTOM)
        .title_bottom(format!(" {title} "))
        .style(style);
    (&border).render(corner, buffer);
    cell_style.draw(inset, border.inner(corner), buffer);
}

fn draw_label(
    label: &Label,
    raster: &Raster,
    cell_style: CellStyle,
    area: Rect,
    buffer: &mut Buffer,
) {
    let ((across, down), width) = (cell_style.glyphs.grid(), label.text.chars().count() as u16);
    let (column, row) = (label.position.x / across as f64, label.position.y / down as f64);
    if (0.0..f64::from(area.width)).contains(&column)
        && (0.0..f64::from(area.height)).contains(&row)
        && width <= area.width
    {
        let x = area.x + (column as u16).saturating_sub(width / 2).min(area.width - width);
        let style = Style::new().fg(color(label.color)).bg(color(raster.backdrop)).bold();
        buffer.set_string(x, area.y + row as u16, &label.text, style);
    }
}

/// Marks the centre with four corners. They do not cover it, and are symmetric about it whether it
/// lies within a cell or between two.
pub fn draw_center_mark(area: Rect, buffer: &mut Buffer) {
    if area.width < 12 || area.height < 6 {
        return;
    }
    let (left, top) = ((area.width - 4) / 2, (area.height - 2) / 2);
    let (right, bottom) = (area.width - 1 - left, area.height - 1 - top);
    for (x, y, corner) in
        [(left, top, '┌'), (right, top, '┐'), (left, bottom, '└'), (right, bottom, '┘')]
    {
        let Some(cell) = buffer.cell_mut((area.x + x, area.y + y)) else { continue };
        let is_block = cell.symbol() == "▄";
        let behind = Rgb::mean(
            [Some(cell.bg), is_block.then_some(cell.fg)].into_iter().flatten().filter_map(rgb_of),
        );
        let ink = behind.map_or(Color::Reset, |behind| {
            color(if behind.luma() > 140 { Rgb::BLACK } else { Rgb::WHITE })
        });
        cell.set_char(corner).set_fg(ink).set_bg(behind.map_or(Color::Reset, color));
    }
}
