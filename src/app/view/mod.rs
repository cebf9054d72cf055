//! Draws the whole screen: the picture, the status line under it, and the panels.

mod status;

use std::time::Instant;

use ratatui::Frame;
use ratatui::layout::Size;

use super::Setup;
use super::explorer::Explorer;
use super::widgets::drawing;
use super::widgets::layout::Areas;
use super::widgets::theme::Theme;
use crate::picture;
use crate::scene::Scene;

pub fn draw(explorer: &Explorer, frame: &mut Frame<'_>, now: Instant) {
    let (areas, ramp) = (explorer.areas(), explorer.shown_scene().palette().ramp());
    let theme = Theme::new(&ramp, explorer.setup.depth());
    let context = explorer.context();
    match explorer.canvas.drawing() {
        Some((mut picture, cell_style)) => {
            let pixels = cell_style.frame(areas.picture.as_size());
            if let Some(annotations) =
                explorer.panels.iter().find_map(|panel| panel.annotations(&context, pixels))
            {
                annotations.lay_over(picture.to_mut(), pixels);
            }
            drawing::draw_drawing(&picture, cell_style, areas.picture, frame.buffer_mut());
        }
        None => frame.buffer_mut().set_style(areas.picture, theme.backdrop),
    }
    if explorer.is_marked(now) {
        drawing::draw_center_mark(areas.picture, frame.buffer_mut());
    }
    status::draw(explorer, frame, areas.status, &theme, now);

    for panel in &explorer.panels {
        panel.draw(frame, areas.panel(panel.dock(areas.status.width)), &context, &theme);
    }
    status::draw_error(explorer, frame, areas.status, &theme);
}

/// The pixels that a scene gets in a terminal of this size, with no panel open.
pub fn picture_frame(scene: &Scene, setup: &Setup, size: Size) -> picture::Frame {
    setup.cell_style(scene).frame(Areas::new(size, &[]).picture.as_size())
}
