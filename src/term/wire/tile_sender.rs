//! Tracks which pixels the terminal holds, and sends the difference to the wanted image as tiles.
//!
//! Where the image is the moving picture, a change is first sent whole, at the resolution that fits
//! the link. Sharp tiles follow from the centre outwards, one batch at a time, so a newer image
//! drops those that are not yet sent.

use std::collections::BTreeSet;
use std::time::Instant;

use ratatui::layout::{Position, Rect, Size};

use super::cell::Cell;
use super::encoder::Encoder;
use super::layer::{IN_MOTION, ImageLayer, MovingPicture, STILL_AFTER, TargetImage};
use super::store::ImageStore;
use super::tiling::{blocks, covering, rectangles};
use crate::picture::{CellSize, Grid};
use crate::term::graphics::kitty::{self, ImageId};
use crate::term::graphics::{Encoding, Protocol, ScreenImage, iterm2};

/// The fractions of a frame's byte budget for a moving picture and for a batch of sharp tiles. They
/// allow 25 pictures a second, and keep a key's response from waiting behind tiles.
const MOVING_FRACTION: f64 = 0.22;
const BATCH_FRACTION: f64 = 0.6;
/// The most pixels in a moving picture and in a batch. Each takes a few milliseconds to encode.
const MOVING_PIXELS: f64 = 400_000.0;
const BATCH_PIXELS: f64 = 110_000.0;
/// The largest block of cells that is sent as one sharp tile.
const BLOCK: Size = Size::new(32, 16);

/// The pixels that the terminal holds for one cell.
#[derive(Clone, Copy)]
struct Held {
    hash: u64,
    /// They were sent at a lower resolution than the image has.
    is_coarse: bool,
    encoding: Encoding,
    stored_in: Option<ImageId>,
}

/// Tiles that are encoded, but not yet sent.
struct Batch {
    tiles: Vec<(Rect, Vec<u8>)>,
    cell: CellSize,
    pixels: f64,
    bytes: f64,
}

pub struct TileSender {
    held: Grid<Option<Held>>,
    store: ImageStore,
    /// The last layer, without its image.
    last: Option<ImageLayer>,
    /// The size of the blocks in which to send a moving picture, if one is due.
    motion: Option<Size>,
    moved_at: Option<Instant>,
    sharpen_at: Option<Instant>,
    /// The latest cost of a pixel, in a moving picture and in a sharp tile.
    moving_bytes: f64,
    sharp_bytes: f64,
}

impl TileSender {
    pub fn new() -> Self {
        Self {
            held: Grid::filled(0, 0, None),
            store: ImageStore::new(),
            last: None,
            motion: None,
            moved_at: None,
            sharpen_at: None,
            moving_bytes: 2.0,
            sharp_bytes: 0.5,
        }
    }

    /// Takes every image off the screen, along with the old text that may lie under them.
    pub fn clear(&mut self, out: &mut Vec<u8>) {
        self.store.clear(out);
        if self.last.is_some() {
            out.extend(b"\x1b[2J");
        }
        self.held.cells_mut().fill(None);
    }

    /// Takes a new target, which was drawn at `now`, and works out what of the old one still serves.
    pub fn retarget(&mut self, target: Option<&TargetImage>, budget: usize, now: Instant) {
        let layer = target.map(|target| ImageLayer { image: None, ..target.layer.clone() });
        let last = std::mem::replace(&mut self.last, layer);
        let Some(target @ TargetImage { layer, exposed }) = target else {
            return self.held.cells_mut().fill(None);
        };
        let is_same_size =
            (self.held.width(), self.held.height()) == (exposed.width(), exposed.height());
        let had_image =
            last.as_ref().is_some_and(|last| last.moving_picture == MovingPicture::Image);
        let Some(last) = last.filter(|last| last.graphics == layer.graphics && is_same_size) else {
            // A first image spreads over the glyphs, but a resized one has nothing to stand in for it.
            self.motion = had_image.then_some(layer.area.as_size());
            self.held = exposed.map(|_| None);
            return;
        };
        let has_placements = layer.graphics.protocol.has_placements();
        if (last.id, last.area) != (layer.id, layer.area) {
            let is_pan = (last.id.subject, last.area) == (layer.id.subject, layer.area);
            if is_pan && has_placements && self.store.cost_of_pan() < budget * 3 / 4 {
                let by = layer.id.panned.wrapping_sub(last.id.panned);
                self.store.pan(by);
                self.held = self.held.panned(by, None);
                self.motion = self.motion.or(Some(BLOCK));
            } else if layer.moving_picture == MovingPicture::Glyphs {
                self.held.cells_mut().fill(None);
            } else {
                self.motion = Some(layer.area.as_size());
            }
            let is_in_motion = self.moved_at.replace(now).is_some_and(|at| now < at + IN_MOTION);
            // Sharp tiles between moving pictures would make the centre shimmer.
            self.sharpen_at = is_in_motion.then_some(now + STILL_AFTER);
        }
        // A stored image outlasts a panel that covers it.
        self.held = Grid::from_fn(exposed.width(), exposed.height(), |x, y| {
            let position = Position::new(x as u16, y as u16);
            let stays =
                target.is_exposed(position) || has_placements && layer.area.contains(position);
            self.held[(x, y)].filter(|_| stays)
        });
    }

    /// The bytes that `arrange` will need, to follow a pan.
    pub fn reserved(&self) -> usize {
        if self.motion.is_some() { self.store.cost_of_pan() } else { 0 }
    }

    /// Replaces each glyph that must not be written, because an image takes its place.
    pub fn mask(&self, target: &TargetImage, cells: &mut Grid<Cell>) {
        let layer = &target.layer;
        for position in target.area().positions().filter(|&at| target.is_exposed(at)) {
            // Glyphs under a placement are kept up, so that they can scroll with the next pan.
            let is_replaced =
                !layer.graphics.protocol.has_placements() && self.held[index(position)].is_some();
            if is_replaced || layer.moving_picture == MovingPicture::Image {
                cells[index(position)] = Cell::IMAGE;
            }
        }
    }

    /// Appends a moving picture if one is due. Returns whether it did.
    pub fn send_moving(
        &mut self,
        target: &TargetImage,
        budget: usize,
        text: &mut Encoder,
        out: &mut Vec<u8>,
    ) -> bool {
        let layer = &target.layer;
        let (Some(size), Some(image), MovingPicture::Image) =
            (self.motion.take(), &layer.image, layer.moving_picture)
        else {
            return false;
        };
        let is_due = |position: Position| {
            self.held[index(position)].is_none_or(|held| held.hash != image.hash_at(position))
        };
        let size = within(size, layer.graphics.largest_tile());
        let areas: Vec<Rect> = blocks(target.area(), size)
            .into_iter()
            .flat_map(|block| covering(block, is_due, |at| target.is_exposed(at)))
            .collect();
        if areas.is_empty() {
            return false;
        }
        let cells = areas.iter().map(|area| area.area()).sum();
        let finest = finest(layer, image);
        let batch = loop {
            let pixels = MOVING_PIXELS.min(MOVING_FRACTION * budget as f64 / self.moving_bytes);
            // It is never coarser than half-blocks.
            let cell = finest.reduced((pixels / f64::from(u32::max(cells, 1))).max(2.0));
            let batch = Batch::encode(&areas, cell, layer, image);
            self.moving_bytes = batch.cost_after(self.moving_bytes);
            if batch.bytes <= budget as f64 || cell.area() <= 2 {
                break batch;
            }
        };
        self.send(&batch, layer, image, text, out);
        true
    }

    /// Appends the next batch of sharp tiles, if their time has come. Returns whether any is left.
    pub fn send_sharp(
        &mut self,
        target: &TargetImage,
        budget: usize,
        now: Instant,
        text: &mut Encoder,
        out: &mut Vec<u8>,
    ) -> bool {
        let layer = &target.layer;
        let Some(image) = layer.image.as_ref().filter(|_| self.store.has_room()) else {
            return false;
        };
        let cell = finest(layer, image);
        let budget = BATCH_FRACTION * budget as f64;
        let mut pixels_sent = 0.0;
        let mut bytes_sent = 0.0;
        loop {
            let is_due = |position: Position| {
                self.held[index(position)].is_none_or(|held| {
                    // A link that has turned out to be fast gets the colours that were left out.
                    let lacks_colors =
                        (held.encoding, encoding(layer)) == (Encoding::Compact, Encoding::Quick);
                    held.is_coarse || lacks_colors || held.hash != image.hash_at(position)
                })
            };
            let cells = BATCH_PIXELS.min(budget / self.sharp_bytes) / cell.area() as f64;
            let size = within(block_of(cells), layer.graphics.largest_tile());
            let Some(areas) = blocks(target.area(), size)
                .into_iter()
                .map(|block| covering(block, is_due, |at| target.is_exposed(at)))
                .find(|areas| !areas.is_empty())
            else {
                return false;
            };
            if self.sharpen_at.is_some_and(|due| now < due) || pixels_sent > BATCH_PIXELS / 2.0 {
                return true;
            }
            let batch = Batch::encode(&areas, cell, layer, image);
            let expected = self.sharp_bytes;
            self.sharp_bytes = batch.cost_after(expected);
            let can_shrink = size != Size::new(1, 1) && self.sharp_bytes > expected;
            if bytes_sent + batch.bytes <= budget || (bytes_sent == 0.0 && !can_shrink) {
                self.send(&batch, layer, image, text, out);
                pixels_sent += batch.pixels;
                bytes_sent += batch.bytes;
            } else if bytes_sent > 0.0 {
                return true;
            }
        }
    }

    /// Shows each stored image in the cells that it is held for, and deletes the others.
    pub fn arrange(&mut self, target: Option<&TargetImage>, text: &mut Encoder, out: &mut Vec<u8>) {
        let placed = target.filter(|target| target.layer.graphics.protocol.has_placements());
        let visible = placed.map_or_else(Vec::new, |target| {
            rectangles(target.area(), |position| {
                self.held[index(position)]?.stored_in.filter(|_| target.is_exposed(position))
            })
        });
        let stored_in = |held: &Option<Held>| held.as_ref()?.stored_in;
        let mut needed: BTreeSet<ImageId> =
            self.held.cells().iter().filter_map(stored_in).collect();
        // Older versions of kitty free every image that is not placed whenever one is deleted.
        if placed.is_some() && needed.len() < self.store.len() {
            needed = visible.iter().map(|&(id, _)| id).collect();
            for held in self.held.cells_mut() {
                *held = held.filter(|held| held.stored_in.is_some_and(|id| needed.contains(&id)));
            }
        }
        self.store.arrange(&visible, |id| needed.contains(&id), text, out);
    }

    fn send(
        &mut self,
        batch: &Batch,
        layer: &ImageLayer,
        image: &ScreenImage,
        text: &mut Encoder,
        out: &mut Vec<u8>,
    ) {
        let protocol = layer.graphics.protocol;
        let is_coarse = batch.cell != finest(layer, image);
        for (area, payload) in &batch.tiles {
            // Storing needs no cursor, but kitty 0.26 can lose a long string that opens a frame.
            text.lend_cursor(area.as_position(), out);
            let stored_in = matches!(protocol, Protocol::Kitty | Protocol::KittyPlaceholders)
                .then(|| self.store.add(protocol, *area, batch.cell));
            match (protocol, stored_in) {
                (Protocol::Kitty, Some(id)) => kitty::store(id, payload, out),
                (_, Some(id)) => {
                    kitty::store_for_placeholders(id, payload, area.as_size(), out);
                    for row in area.rows() {
                        text.lend_cursor(row.as_position(), out);
                        kitty::placeholders(id, row.y - area.y, row.width, out);
                    }
                }
                (Protocol::Iterm2, None) => iterm2::show(payload, area.as_size(), out),
                (_, None) => out.extend(payload),
            }
            if !protocol.has_placements() {
                text.note_image(*area);
            }
            for position in area.positions() {
                let hash = image.hash_at(position);
                let encoding = encoding(layer);
                self.held[index(position)] = Some(Held { hash, is_coarse, encoding, stored_in });
            }
        }
    }
}

impl Batch {
    fn encode(areas: &[Rect], cell: CellSize, layer: &ImageLayer, image: &ScreenImage) -> Self {
        let mut batch = Self { tiles: Vec::new(), cell, pixels: 0.0, bytes: 0.0 };
        for &area in areas {
            let payload = layer.graphics.payload(&image.tile(area, cell), encoding(layer));
            batch.pixels += f64::from(area.area()) * cell.area() as f64;
            batch.bytes += layer.graphics.cost(&payload, area.area()) as f64;
            batch.tiles.push((area, payload));
        }
        batch
    }

    /// The bytes a pixel to expect next. The estimate rises at once, and falls slowly.
    fn cost_after(&self, expected: f64) -> f64 {
        let seen = self.bytes / self.pixels;
        seen.max(f64::midpoint(seen, expected))
    }
}

fn encoding(layer: &ImageLayer) -> Encoding {
    match layer.moving_picture {
        MovingPicture::Glyphs => Encoding::Compact,
        MovingPicture::Image => Encoding::Quick,
    }
}

/// The most pixels in a cell that are worth sending.
fn finest(layer: &ImageLayer, image: &ScreenImage) -> CellSize {
    let own = image.cell();
    let screen = layer.graphics.cell;
    CellSize::new(own.width.min(screen.width), own.height.min(screen.height))
}

/// The largest block with at most this many cells. The sizes halve, so that their edges meet.
fn block_of(cells: f64) -> Size {
    let mut size = BLOCK;
    while f64::from(size.width * size.height) > cells.max(1.0) {
        *(if size.width > size.height { &mut size.width } else { &mut size.height }) /= 2;
    }
    size
}

fn within(size: Size, largest: Size) -> Size {
    Size::new(size.width.clamp(1, largest.width), size.height.clamp(1, largest.height))
}

fn index(position: Position) -> (usize, usize) {
    (position.x.into(), position.y.into())
}
