//! Draws a `Drawing` into terminal cells, or into an image with its text in the cells.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::{Color, Style};
use ratatui::widgets::{Block, Borders, Widget};

use super::chart::draw_chart;
use super::target::RasterTarget;
use super::theme::color;
use crate::picture::{Brush, CellSize, Drawing, Frame, Label, Overlay, Point, Raster, Rgb};
use crate::term::{CellStyle, CenterMark, IMAGE_CELL, ImageSurface, ScreenImage, rgb_of};

/// A drawing for a terminal that shows images. The image shows in the marked cells of the text.
pub struct ImageWithText {
    pub image: ScreenImage,
    pub text: Buffer,
}

pub fn draw_glyphs(drawing: &Drawing, cell_style: CellStyle, area: Rect, buffer: &mut Buffer) {
    draw(drawing, &mut RasterTarget { cell_style, image: None }, area, buffer);
}

/// Draws a drawing that was rendered with `cell` pixels in each cell.
pub fn draw_image(
    drawing: &Drawing,
    cell_style: CellStyle,
    cell: CellSize,
    area: Rect,
) -> ImageWithText {
    let mut image = ImageSurface::new(area, cell);
    let mut text = Buffer::empty(area);
    draw(drawing, &mut RasterTarget { cell_style, image: Some(&mut image) }, area, &mut text);
    ImageWithText { image: image.finish(), text }
}

fn draw(drawing: &Drawing, target: &mut RasterTarget<'_>, area: Rect, buffer: &mut Buffer) {
    let area = area.intersection(buffer.area);
    match drawing {
        Drawing::Raster(raster, Overlay { labels, inset, map }) => {
            target.draw(raster, area, buffer);
            if let Some((title, inset)) = inset {
                draw_inset(title, inset, Borders::LEFT, target, area, buffer);
            }
            if let Some(map) = map {
                draw_inset("map", map, Borders::RIGHT, target, area, buffer);
            }
            for label in labels {
                draw_label(label, raster, target, area, buffer);
            }
        }
        Drawing::Beside(raster, labels, chart) => {
            let width = (raster.pixels.width() / target.cell().width) as u16;
            let [left, right] =
                Layout::horizontal([Constraint::Length(width), Constraint::Fill(1)]).areas(area);
            target.draw(raster, left, buffer);
            for label in labels {
                draw_label(label, raster, target, left, buffer);
            }
            draw_chart(chart, target, right, buffer);
        }
        Drawing::Chart(chart) => draw_chart(chart, target, area, buffer),
    }
}

/// Draws it in the upper corner of `area` that leaves its border on this `side`.
fn draw_inset(
    title: &str,
    inset: &Raster,
    side: Borders,
    target: &mut RasterTarget<'_>,
    area: Rect,
    buffer: &mut Buffer,
) {
    let CellSize { width: across, height: down } = target.cell();
    let (width, height) =
        ((inset.pixels.width() / across) as u16 + 1, (inset.pixels.height() / down) as u16 + 1);
    let x = if side == Borders::LEFT { area.right().saturating_sub(width) } else { area.x };
    let corner = Rect { x, y: area.y, width, height }.intersection(area);
    let style = Style::new().fg(color(Rgb([0xc8; 3]))).bg(color(inset.backdrop));
    let border = Block::new()
        .borders(side | Borders::BOTTOM)
        .title_bottom(format!(" {title} "))
        .style(style.remove_modifier(IMAGE_CELL));
    (&border).render(corner, buffer);
    target.draw(inset, border.inner(corner), buffer);
}

fn draw_label(
    label: &Label,
    raster: &Raster,
    target: &RasterTarget<'_>,
    area: Rect,
    buffer: &mut Buffer,
) {
    let cell = target.cell();
    let width = label.text.chars().count() as u16;
    let (column, row) =
        (label.position.x / cell.width as f64, label.position.y / cell.height as f64);
    if (0.0..f64::from(area.width)).contains(&column)
        && (0.0..f64::from(area.height)).contains(&row)
        && width <= area.width
    {
        let x = area.x + (column as u16).saturating_sub(width / 2).min(area.width - width);
        let style = Style::new().fg(color(label.color)).bg(color(raster.backdrop)).bold();
        buffer.set_string(x, area.y + row as u16, &label.text, style.remove_modifier(IMAGE_CELL));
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
        cell.modifier.remove(IMAGE_CELL);
    }
}

/// Marks the centre of an image with four corners, which show on light and dark alike.
pub fn paint_center_mark(raster: &mut Raster, frame: Frame) {
    paint_corners(raster, frame, frame);
}

/// The same mark as a figure of its own, for an image with this frame and area.
pub fn center_mark(frame: Frame, area: Rect) -> CenterMark {
    let cell = frame.alignment();
    let reach = mark_reach(frame).add_scalar(2.0 * frame.hairline());
    let margin =
        |cells: u16, reach: f64, side: usize| (f64::from(cells) / 2.0 - reach / side as f64) as u16;
    let area = area.inner(Margin::new(
        margin(area.width, reach.x, cell.width),
        margin(area.height, reach.y, cell.height),
    ));
    let own = Frame {
        width: usize::from(area.width) * cell.width,
        height: usize::from(area.height) * cell.height,
        ..frame
    };
    let mut figure = Raster::blank(own, Rgb::BLACK);
    paint_corners(&mut figure, own, frame);
    CenterMark { area, figure }
}

/// How far the mark's corners are from the centre, in pixels.
fn mark_reach(frame: Frame) -> Point {
    Point::new(1.0, frame.aspect.recip()) * frame.shorter_side() / 30.0
}

/// Paints the mark of a `picture` in the middle of a raster, which has its `own` frame.
fn paint_corners(raster: &mut Raster, own: Frame, picture: Frame) {
    let mut brush = Brush::new(own);
    let width = picture.hairline();
    for (color, width) in [(Rgb::BLACK, 2.2 * width), (Rgb::WHITE, width)] {
        for (x, y) in [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)] {
            let corner = [(0.45 * x, y), (x, y), (x, 0.45 * y)]
                .map(|(x, y)| own.middle() + Point::new(x, y).component_mul(&mark_reach(picture)));
            brush.line(&corner, width);
        }
        brush.paint(raster, color);
    }
}
