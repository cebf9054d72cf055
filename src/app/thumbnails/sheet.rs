//! The thumbnails of one page in their places, as cells and as an image.

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::request::{SheetImage, SheetRequest};
use super::store::ThumbnailStore;
use crate::display::theme::color;
use crate::picture::Rgb;
use crate::term::{IMAGE_CELL, ImageLayer, ImageSurface, LayerImage, PictureId, Priority};

pub struct Sheet {
    pub request: Arc<SheetRequest>,
    cells: Buffer,
    /// The parts of those cells that have been drawn.
    filled: Vec<Rect>,
    pub layer: Option<ImageLayer>,
}

impl Sheet {
    /// `subject` and `number` are those of its image.
    pub(super) fn new(
        request: Arc<SheetRequest>,
        store: &mut ThumbnailStore,
        subject: u64,
        number: u64,
    ) -> Self {
        let area = request.layout.area;
        let mut cells = Buffer::empty(area);
        let mut filled = Vec::new();
        let mut surface = request.image_cell().map(|cell| ImageSurface::new(area, cell));
        let mut is_finished = true;
        for slot in request.layout.slots.iter().filter(|slot| slot.area.intersects(area)) {
            let Ok(scene) = slot.item.scene() else {
                let middle =
                    slot.area.centered_vertically(Constraint::Length(1)).intersection(area);
                let words = Line::raw("cannot be drawn").centered();
                words.style((color(Rgb([0x96; 3])), color(Rgb::BLACK))).render(middle, &mut cells);
                filled.push(middle);
                continue;
            };
            let shown = slot.area.intersection(area);
            if let Some(style) = request.cell_style(scene)
                && let Some(raster) = store.raster(scene, style.frame(slot.area.as_size()))
            {
                style.draw(raster, slot.area, &mut cells);
                filled.push(shown);
            }
            let Some((surface, frame)) = surface.as_mut().zip(request.image_frame(slot)) else {
                continue;
            };
            is_finished &= store.has_tried(scene, frame);
            let Some(raster) = store.raster(scene, frame) else { continue };
            if filled.last() == Some(&shown) {
                // The glyphs stand in until the image has arrived.
                surface.draw(raster, shown, &mut Buffer::empty(shown));
                shown.positions().for_each(|position| cells[position].modifier |= IMAGE_CELL);
            } else {
                surface.draw(raster, shown, &mut cells);
                filled.push(shown);
            }
        }
        let layer = request.image.zip(surface).map(|(image, surface)| {
            let SheetImage { graphics, link_speed, moving_picture, frame } = image;
            let image = LayerImage {
                number,
                pixels: Arc::new(surface.finish()),
                view: None,
                is_finished,
                is_ahead: false,
                priority: Priority::Sharpness,
            };
            let id = PictureId { subject, is_stand_in: false };
            ImageLayer {
                graphics,
                link_speed,
                moving_picture,
                area,
                frame,
                id,
                view: None,
                image: Some(image),
                mark: None,
            }
        });
        Self { request, cells, filled, layer }
    }

    pub fn draw(&self, buffer: &mut Buffer) {
        let screen = buffer.area;
        for position in self.filled.iter().flat_map(|area| area.intersection(screen).positions()) {
            buffer[position] = self.cells[position].clone();
        }
    }
}
