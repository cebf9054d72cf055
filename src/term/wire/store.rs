//! Tracks the images that a terminal stores under Kitty's protocol, and where it shows them.

use std::collections::BTreeMap;

use ratatui::layout::{Rect, Size};

use super::encoder::Encoder;
use crate::picture::{CellSize, Offset};
use crate::term::graphics::Protocol;
use crate::term::graphics::kitty::{self, ImageId};

/// About the bytes that it takes to place an image.
const PLACEMENT_BYTES: usize = 50;

struct Stored {
    protocol: Protocol,
    /// The cell of its top left corner, which a pan may have moved off the screen.
    corner: Offset,
    size: Size,
    cell: CellSize,
    /// The cells of each placement, and `corner` as it was when that was made.
    placements: Vec<(Rect, Offset)>,
}

pub struct ImageStore {
    images: BTreeMap<ImageId, Stored>,
    last_id: ImageId,
}

impl ImageStore {
    pub fn new() -> Self {
        Self { images: BTreeMap::new(), last_id: ImageId::first() }
    }

    pub fn len(&self) -> usize {
        self.images.len()
    }

    /// Whether there are ids enough for another batch of tiles.
    pub fn has_room(&self) -> bool {
        self.images.len() < usize::from(ImageId::COUNT / 2)
    }

    /// The bytes that it would take to move every image.
    pub fn cost_of_pan(&self) -> usize {
        self.images.len() * PLACEMENT_BYTES
    }

    /// Chooses the id for a new image, which has `cell` pixels in each cell of `area`.
    pub fn add(&mut self, protocol: Protocol, area: Rect, cell: CellSize) -> ImageId {
        let ids = std::iter::successors(Some(self.last_id.next()), |id| Some(id.next()));
        let free = ids.take(ImageId::COUNT.into()).find(|id| !self.images.contains_key(id));
        self.last_id = free.unwrap_or(self.last_id);
        let corner = Offset { x: area.x.into(), y: area.y.into() };
        let size = area.as_size();
        self.images
            .insert(self.last_id, Stored { protocol, corner, size, cell, placements: Vec::new() });
        self.last_id
    }

    /// Moves every image against a pan. The next `arrange` shows that.
    pub fn pan(&mut self, by: Offset) {
        for Stored { corner, .. } in self.images.values_mut() {
            *corner = Offset { x: corner.x - by.x, y: corner.y - by.y };
        }
    }

    /// Places each image in its `visible` rectangles and nowhere else, then deletes those that are
    /// not `needed`. In that order, no gap shows.
    pub fn arrange(
        &mut self,
        visible: &[(ImageId, Rect)],
        is_needed: impl Fn(ImageId) -> bool,
        text: &mut Encoder,
        out: &mut Vec<u8>,
    ) {
        if !self.images.keys().any(|&id| is_needed(id)) {
            return self.clear(out);
        }
        let mut areas: BTreeMap<ImageId, Vec<Rect>> = BTreeMap::new();
        for &(id, area) in visible {
            areas.entry(id).or_default().push(area);
        }
        for (&id, stored) in self.images.iter_mut().filter(|(id, _)| is_needed(**id)) {
            stored.place(id, &areas.remove(&id).unwrap_or_default(), text, out);
        }
        self.images.retain(|&id, stored| {
            if !is_needed(id) {
                kitty::delete(id, stored.protocol, out);
            }
            is_needed(id)
        });
    }

    /// Deletes every image.
    pub fn clear(&mut self, out: &mut Vec<u8>) {
        let (placed, others): (Vec<_>, Vec<_>) = std::mem::take(&mut self.images)
            .into_iter()
            .partition(|(_, stored)| !stored.placements.is_empty());
        if !placed.is_empty() {
            kitty::delete_placed(out);
        }
        for (id, stored) in others {
            kitty::delete(id, stored.protocol, out);
        }
    }
}

impl Stored {
    fn place(&mut self, id: ImageId, areas: &[Rect], text: &mut Encoder, out: &mut Vec<u8>) {
        let placements: Vec<_> = areas.iter().map(|&area| (area, self.corner)).collect();
        let pixels = |cells: i32, side: usize| (cells as usize * side) as u16;
        for (index, &(area, corner)) in placements.iter().enumerate() {
            if self.placements.get(index) != Some(&(area, corner)) {
                let part = (area.as_size() != self.size).then(|| Rect {
                    x: pixels(i32::from(area.x) - corner.x, self.cell.width),
                    y: pixels(i32::from(area.y) - corner.y, self.cell.height),
                    width: pixels(area.width.into(), self.cell.width),
                    height: pixels(area.height.into(), self.cell.height),
                });
                text.lend_cursor(area.as_position(), out);
                kitty::place(id, index + 1, part, area.as_size(), out);
            }
        }
        for index in placements.len()..self.placements.len() {
            kitty::unplace(id, index + 1, out);
        }
        self.placements = placements;
    }
}
