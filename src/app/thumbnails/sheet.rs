//! The thumbnails of one page in their places, as cells and as an image.

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::request::{SheetImage, SheetRequest};
use super::store::{ThumbnailState, ThumbnailStore};
use crate::display::theme::color;
use crate::picture::Rgb;
use crate::term::{IMAGE_CELL, ImageLayer, ImageSurface, LayerImage, PictureId, Priority};

const REFUSED: &str = "cannot be drawn";
const TOO_SLOW: &str = "slow to draw";

pub struct ContactSheet {
    pub request: Arc<SheetRequest>,
    cells: Buffer,
    /// The parts of those cells that have been drawn.
    filled: Vec<Rect>,
    pub layer: Option<ImageLayer>,
}

impl ContactSheet {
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
            let shown = slot.area.intersection(area);
            let mut write = |words: &str, cells: &mut Buffer| {
                let middle =
                    slot.area.centered_vertically(Constraint::Length(1)).intersection(area);
                let style = (color(Rgb([0x96; 3])), color(Rgb::BLACK));
                Line::raw(words).centered().style(style).render(middle, cells);
                filled.push(middle);
            };
            let Ok(scene) = slot.item.scene() else {
                write(REFUSED, &mut cells);
                continue;
            };
            let mut has_picture = false;
            if let Some(style) = request.cell_style(scene) {
                match store.state(scene, style.frame(slot.area.as_size())) {
                    ThumbnailState::Drawn(raster) => {
                        style.draw(raster, slot.area, &mut cells);
                        has_picture = true;
                    }
                    ThumbnailState::TooSlow => write(TOO_SLOW, &mut cells),
                    ThumbnailState::Refused => write(REFUSED, &mut cells),
                    ThumbnailState::NotTried => {}
                }
            }
            if let Some((surface, frame)) = surface.as_mut().zip(request.image_frame(slot)) {
                match store.state(scene, frame) {
                    // The glyphs stand in until the image has arrived.
                    ThumbnailState::Drawn(raster) if has_picture => {
                        surface.draw(raster, shown, &mut Buffer::empty(shown));
                        shown
                            .positions()
                            .for_each(|position| cells[position].modifier |= IMAGE_CELL);
                    }
                    ThumbnailState::Drawn(raster) => {
                        surface.draw(raster, shown, &mut cells);
                        has_picture = true;
                    }
                    ThumbnailState::NotTried => is_finished = false,
                    _ if has_picture => {}
                    ThumbnailState::TooSlow => write(TOO_SLOW, &mut cells),
                    ThumbnailState::Refused => write(REFUSED, &mut cells),
                }
            }
            filled.extend(has_picture.then_some(shown));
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
