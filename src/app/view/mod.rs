//! Draws the whole screen: the picture, the status line under it, and the panels.

mod status;

use std::time::Instant;

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::Setup;
use super::explorer::Explorer;
use super::widgets::layout::Areas;
use crate::display::theme::Theme;
use crate::display::{PictureForm, drawing};
use crate::picture;
use crate::scene::Scene;
use crate::term::{IMAGE_CELL, MovingPicture, Protocol};

pub fn draw(explorer: &Explorer, frame: &mut Frame<'_>, now: Instant) {
    let areas = explorer.areas();
    let ramp = explorer.shown_scene().palette().ramp();
    let theme = Theme::new(&ramp, explorer.setup.display.depth());
    let context = explorer.context();
    match explorer.canvas.drawing(now) {
        Some((mut picture, cell_style)) => {
            let pixels = cell_style.frame(areas.picture.as_size());
            if let Some(annotations) = explorer.annotations(pixels) {
                annotations.lay_over(picture.to_mut(), pixels);
            }
            if let Some(map) = explorer.canvas.map(PictureForm::Cells) {
                map.lay_over(picture.to_mut(), pixels, explorer.shown_view());
            }
            drawing::draw_glyphs(&picture, cell_style, areas.picture, frame.buffer_mut());
        }
        None => frame.buffer_mut().set_style(areas.picture, theme.backdrop),
    }
    let layer = explorer.canvas.image_layer();
    if let Some(layer) = &layer {
        expose_image(
            layer.area.intersection(areas.picture),
            explorer.canvas.image_text(),
            frame.buffer_mut(),
        );
    }
    // An image that moves has the mark in it. One that tmux keeps would have to be sent twice.
    let hides_mark = layer.is_some_and(|layer| {
        layer.moving_picture == MovingPicture::Image
            || layer.graphics.protocol == Protocol::TmuxSixel && layer.image.is_some()
    });
    if explorer.is_marked(now) && !hides_mark {
        drawing::draw_center_mark(explorer.view_area(), frame.buffer_mut());
    }
    status::draw(explorer, frame, areas.status, &theme, now);

    for panel in &explorer.panels {
        panel.draw(frame, areas.panel(panel.dock(areas.status.width)), &context, &theme);
    }
    if let Some(sheet) = explorer.thumbnails.sheet() {
        sheet.draw(frame.buffer_mut());
    }
    status::draw_error(explorer, frame, areas.status, &theme);
}

/// Marks the cells of `area` in which the image shows, and puts its text in the others.
fn expose_image(area: Rect, text: Option<&Buffer>, buffer: &mut Buffer) {
    for position in area.intersection(buffer.area).positions() {
        match text.and_then(|text| text.cell(position)) {
            Some(cell) if !cell.modifier.contains(IMAGE_CELL) => buffer[position] = cell.clone(),
            _ => buffer[position].modifier |= IMAGE_CELL,
        }
    }
}

/// The pixels that a scene gets in a terminal of this size, with no panel open.
pub fn picture_frame(scene: &Scene, setup: &Setup, size: Size) -> picture::Frame {
    setup.display.cell_style(scene).frame(Areas::new(size, &[]).picture.as_size())
}
