//! Sends the difference between the pixels that the terminal holds and the wanted image, as tiles.
//!
//! Where the image is the moving picture, what is missing or outdated is first sent whole, at the
//! resolution that fits the link. Sharper tiles follow from the centre outwards, one batch at a time, so
//! a newer image drops those that are not yet sent.

use std::time::{Duration, Instant};

use ratatui::layout::{Position, Rect, Size};

use super::cell::Cell;
use super::encoder::Encoder;
use super::inline::InlineImages;
use super::layer::{
    Held, IN_MOTION, ImageLayer, LayerImage, LinkSpeed, MovingPicture, Priority, STILL_AFTER,
    TargetImage,
};
use super::store::{EncodedTile, ImageStore};
use super::tiling::{blocks, covering};
use crate::picture::{CellSize, DraftLevel, Grid};
use crate::term::graphics::{CellDigest, Encoding, Protocol, iterm2, kitty};

/// The fractions of a frame's byte budget for a moving picture and for a batch of sharp tiles. They
/// allow 25 pictures a second, and keep a key's response from waiting behind tiles.
const MOVING_FRACTION: f64 = 0.22;
const BATCH_FRACTION: f64 = 0.6;
/// The same for tiles that the terminal will scale. Each has a margin, so they are better large. While
/// the view moves they are small, since no placement can overtake them.
const SCALED_FRACTION: f64 = 0.95;
const SCALING_FRACTION: f64 = 0.16;
/// The budgets that a moving picture may take on a fast link, if it has to be sharp.
const SHARP_BUDGETS: f64 = 1.7;
/// The budgets for the whole picture in each coarse pass. Such a pass goes only where the terminal's
/// pixels are more blurred by the given factor, and is left out if it has over a third of all pixels.
const COARSE_BUDGETS: [f64; 2] = [0.8, 5.0];
const WORTH_A_PASS: f64 = 1.7;
/// The most pixels in a moving picture and in a batch. Each takes a few milliseconds to encode.
const MOVING_PIXELS: f64 = 400_000.0;
const BATCH_PIXELS: f64 = 110_000.0;
/// The terminal copies a whole sheet for each tile, which takes too long past this size.
const MOST_SHEET_PIXELS: usize = 2_200_000;
/// The largest block of cells that is sent as one sharp tile.
const BLOCK: Size = Size::new(128, 64);
/// A view that has changed this recently is still moving.
const STILL_SCALING: Duration = Duration::from_millis(100);

/// Which cells are sent.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    /// Those with nothing, or with another picture.
    Moving,
    Coarse,
    Sharp,
}

/// Tiles that are encoded, but not yet sent.
struct Batch {
    tiles: Vec<(Rect, EncodedTile)>,
    /// Whether they go into their picture's sheet.
    is_for_sheet: bool,
    cell: CellSize,
    pixels: f64,
    bytes: f64,
}

pub struct TileSender {
    /// Only one of these is in use, depending on the protocol.
    store: ImageStore,
    inline: InlineImages,
    /// The last layer, without its image.
    last: Option<ImageLayer>,
    is_moving_picture_due: bool,
    /// When the subject last changed, and when the view did.
    changed_at: Option<Instant>,
    moved_at: Option<Instant>,
    sharpen_at: Option<Instant>,
    /// The latest cost of a pixel, at a reduced resolution and at the full one.
    coarse_bytes: f64,
    sharp_bytes: f64,
    /// See `LinkStats::delivered`.
    pub delivered: u64,
}

impl TileSender {
    pub fn new() -> Self {
        Self {
            store: ImageStore::default(),
            inline: InlineImages::new(),
            last: None,
            is_moving_picture_due: false,
            changed_at: None,
            moved_at: None,
            sharpen_at: None,
            coarse_bytes: 2.0,
            sharp_bytes: 0.5,
            delivered: 0,
        }
    }

    /// Takes every image off the screen, along with the old text that may lie under them.
    pub fn clear(&mut self, out: &mut Vec<u8>) {
        self.store.clear(out);
        self.inline.discard();
        self.inline.delete_unused(out);
        if self.last.is_some() {
            out.extend(b"\x1b[2J");
        }
    }

    fn discard(&mut self) {
        self.store.discard();
        self.inline.discard();
    }

    /// Takes a new target, which was drawn at `now`, and works out what of the old one still serves.
    pub fn retarget(&mut self, target: Option<&TargetImage>, budget: usize, now: Instant) {
        let layer = target.map(|target| ImageLayer { image: None, ..target.layer.clone() });
        let last = std::mem::replace(&mut self.last, layer);
        let Some(target @ TargetImage { layer, .. }) = target else { return self.discard() };
        let had_image =
            last.as_ref().is_some_and(|last| last.moving_picture == MovingPicture::Image);
        match last.filter(|last| last.fits(layer)) {
            None => {
                // A first image spreads over the glyphs, but a resized one has nothing to stand in for it.
                self.is_moving_picture_due = had_image;
                self.discard();
            }
            Some(last) if last.id != layer.id => {
                match layer.moving_picture {
                    MovingPicture::Glyphs => self.discard(),
                    MovingPicture::Image => self.store.outdate(&last, layer),
                }
                self.is_moving_picture_due = true;
                let is_in_motion =
                    self.changed_at.replace(now).is_some_and(|at| now < at + IN_MOTION);
                // Sharp tiles between moving pictures would make the centre shimmer.
                self.sharpen_at = is_in_motion.then_some(now + STILL_AFTER);
            }
            Some(last) if last.view != layer.view => {
                self.moved_at = Some(now);
                if self.store.cost_of_move() > budget * 3 / 2 {
                    self.discard();
                }
            }
            Some(_) => {}
        }
        self.inline.retarget(target);
    }

    pub fn has_placements(&self) -> bool {
        !self.store.is_empty()
    }

    /// Whether the terminal is scaling its tiles, frame by frame.
    pub fn is_scaling(&self, now: Instant) -> bool {
        self.moved_at.is_some_and(|at| now < at + STILL_SCALING)
    }

    /// Replaces each glyph that must not be written, because an image takes its place.
    pub fn mask(&self, target: &TargetImage, cells: &mut Grid<Cell>) {
        let layer = &target.layer;
        let covered = match (layer.moving_picture, layer.graphics.protocol.has_placements()) {
            // What lies under a placement is kept up, if it may be uncovered.
            (MovingPicture::Glyphs, true) => return,
            (MovingPicture::Image, true) if layer.view.is_some() && self.has_placements() => return,
            (MovingPicture::Glyphs, false) => Some(self.inline.covered()),
            (MovingPicture::Image, _) => None,
        };
        for position in target.area().positions().filter(|&at| target.is_exposed(at)) {
            if covered.as_ref().is_none_or(|covered| covered[layer.index(position)]) {
                cells[(position.x.into(), position.y.into())] = Cell::IMAGE;
            }
        }
    }

    fn held(&mut self, layer: &ImageLayer, image: &LayerImage) -> Grid<Option<Held>> {
        if layer.graphics.protocol.has_placements() {
            self.store.held(layer, image)
        } else {
            self.inline.held(layer, image)
        }
    }

    /// Appends a moving picture if one is due. Returns whether it did.
    pub fn send_moving(
        &mut self,
        target: &TargetImage,
        budget: usize,
        now: Instant,
        text: &mut Encoder,
        out: &mut Vec<u8>,
    ) -> bool {
        let layer = &target.layer;
        let is_due = std::mem::take(&mut self.is_moving_picture_due) || layer.view.is_some();
        let (true, Some(image), MovingPicture::Image) =
            (is_due, &layer.image, layer.moving_picture)
        else {
            return false;
        };
        let finest = finest(layer, image);
        let held = self.held(layer, image);
        let size = within(layer.area.as_size(), layer.graphics.largest_tile());
        let due = Due { target, image, held: &held, pass: Pass::Moving, cell: finest };
        let areas: Vec<Rect> = due.areas(size).flatten().collect();
        if areas.is_empty() {
            return false;
        }
        let (budgets, most_pixels) = match (image.priority, layer.link_speed) {
            (Priority::Sharpness, LinkSpeed::Fast) => (SHARP_BUDGETS, f64::MAX),
            (_, LinkSpeed::Slow) if !self.is_scaling(now) => (BATCH_FRACTION, MOVING_PIXELS),
            _ => (MOVING_FRACTION, MOVING_PIXELS),
        };
        let cells: u32 = areas.iter().map(|area| area.area()).sum();
        let batch = loop {
            let pixels = most_pixels.min(budgets * budget as f64 / self.coarse_bytes);
            // It is never coarser than half-blocks.
            let cell = finest.reduced((pixels / f64::from(cells)).max(2.0));
            let batch = Batch::encode(&areas, cell, layer, image, false);
            self.coarse_bytes = batch.cost_after(self.coarse_bytes);
            if batch.bytes <= (1.05 * budgets).max(1.0) * budget as f64 || cell.area() <= 2 {
                break batch;
            }
        };
        self.send(&batch, layer, image, text, out);
        if image.view.is_none() {
            self.delivered = image.number;
        }
        true
    }

    /// Appends the next batch of sharper tiles, if their time has come. Returns whether any is left.
    pub fn send_sharp(
        &mut self,
        target: &TargetImage,
        budget: usize,
        now: Instant,
        text: &mut Encoder,
        out: &mut Vec<u8>,
    ) -> bool {
        let layer = &target.layer;
        let has_room = self.store.has_room() && self.inline.has_room();
        let Some(image) = layer.image.as_ref().filter(|_| has_room) else { return false };
        let allowed = self.batch_bytes(image, budget as f64, now);
        let mut pixels_sent = 0.0;
        let mut bytes_sent = 0.0;
        loop {
            let held = self.held(layer, image);
            let next = self.passes(layer, image, budget as f64).find_map(|(pass, cell)| {
                let bytes = if pass == Pass::Sharp { self.sharp_bytes } else { self.coarse_bytes };
                let cells = BATCH_PIXELS.min(allowed / bytes) / cell.area() as f64;
                let size = within(block_of(cells), layer.graphics.largest_tile());
                let due = Due { target, image, held: &held, pass, cell };
                let areas = due.areas(size).find(|areas| !areas.is_empty())?;
                Some((pass, cell, size, areas))
            });
            let Some((pass, cell, size, areas)) = next else {
                self.delivered = image.number;
                return false;
            };
            if self.sharpen_at.is_some_and(|due| now < due)
                || pixels_sent > BATCH_PIXELS / 2.0
                || bytes_sent > allowed / 2.0
            {
                return true;
            }
            let is_for_sheet = pass == Pass::Sharp && self.wants_sheet(layer, image, &held);
            let batch = Batch::encode(&areas, cell, layer, image, is_for_sheet);
            let cost =
                if pass == Pass::Sharp { &mut self.sharp_bytes } else { &mut self.coarse_bytes };
            let expected = std::mem::replace(cost, batch.cost_after(*cost));
            let can_shrink = size != Size::new(1, 1) && *cost > expected;
            if bytes_sent + batch.bytes <= allowed || (bytes_sent == 0.0 && !can_shrink) {
                self.send(&batch, layer, image, text, out);
                pixels_sent += batch.pixels;
                bytes_sent += batch.bytes;
            } else if bytes_sent > 0.0 {
                return true;
            }
        }
    }

    /// Whether the image's sharp tiles go into a sheet, which pays if they are small and cover most of it.
    fn wants_sheet(
        &mut self,
        layer: &ImageLayer,
        image: &LayerImage,
        held: &Grid<Option<Held>>,
    ) -> bool {
        let kept = held
            .cells()
            .iter()
            .flatten()
            .filter(|held| held.is_same && held.cell == finest(layer, image));
        layer.graphics.edits_images
            && layer.link_speed == LinkSpeed::Slow
            && image.view.is_some()
            && image.is_finished
            && held.cells().len() * finest(layer, image).area() <= MOST_SHEET_PIXELS
            && (self.store.has_sheet(image) || 2 * kept.count() < held.cells().len())
    }

    /// The most bytes for one batch of tiles.
    fn batch_bytes(&self, image: &LayerImage, budget: f64, now: Instant) -> f64 {
        if image.view.is_none() {
            BATCH_FRACTION * budget
        } else if self.is_scaling(now) {
            // Smaller tiles would leave the link no time for anything but their placements.
            let placements = self.store.cost_of_move() as f64;
            (SCALING_FRACTION * budget).max(2.0 * placements).min(BATCH_FRACTION * budget)
        } else {
            SCALED_FRACTION * budget
        }
    }

    /// The passes after the moving picture, each with its pixels in a cell.
    fn passes(
        &self,
        layer: &ImageLayer,
        image: &LayerImage,
        budget: f64,
    ) -> impl Iterator<Item = (Pass, CellSize)> {
        let finest = finest(layer, image);
        let pixels = budget / self.coarse_bytes / f64::from(layer.area.area().max(1));
        let cells = COARSE_BUDGETS.map(|budgets| finest.reduced((budgets * pixels).max(2.0)));
        let is_scaled = image.view.is_some();
        let coarse =
            cells.into_iter().filter(move |cell| is_scaled && 3 * cell.area() <= finest.area());
        coarse.map(|cell| (Pass::Coarse, cell)).chain([(Pass::Sharp, finest)])
    }

    /// Shows each stored image where it belongs, and deletes those that are of no more use.
    pub fn arrange(&mut self, target: Option<&TargetImage>, text: &mut Encoder, out: &mut Vec<u8>) {
        let placed = target.filter(|target| target.layer.graphics.protocol.has_placements());
        // A picture that lies ahead shows all at once, since its glow differs a little.
        let image = placed.and_then(|target| target.layer.image.as_ref());
        let unready = image.filter(|image| image.is_ahead && image.number != self.delivered);
        self.store.arrange(placed, unready.map(|image| image.number), text, out);
        self.inline.delete_unused(out);
    }

    fn send(
        &mut self,
        batch: &Batch,
        layer: &ImageLayer,
        image: &LayerImage,
        text: &mut Encoder,
        out: &mut Vec<u8>,
    ) {
        for &(area, ref tile @ EncodedTile { ref payload, .. }) in &batch.tiles {
            // Storing needs no cursor, but kitty 0.26 can lose a long string that opens a frame.
            text.lend_cursor(area.as_position(), out);
            if layer.graphics.protocol.has_placements() {
                let add =
                    if batch.is_for_sheet { ImageStore::add_to_sheet } else { ImageStore::add };
                add(&mut self.store, image, area, tile, out);
                continue;
            }
            match (self.inline.add(layer, image, area, batch.cell), layer.graphics.protocol) {
                (Some(id), _) => {
                    kitty::store_for_placeholders(id, payload, area.as_size(), out);
                    for row in area.rows() {
                        text.lend_cursor(row.as_position(), out);
                        kitty::placeholders(id, row.y - area.y, row.width, out);
                    }
                }
                (None, Protocol::Iterm2) => iterm2::show(payload, area.as_size(), out),
                (None, _) => out.extend(payload),
            }
            text.note_image(area);
        }
    }
}

/// Finds the cells that a pass improves, if it sends `cell` pixels for each.
#[derive(Clone, Copy)]
struct Due<'a> {
    target: &'a TargetImage,
    image: &'a LayerImage,
    held: &'a Grid<Option<Held>>,
    pass: Pass,
    cell: CellSize,
}

impl Due<'_> {
    /// The rectangles to send in each block of this size, from the centre outwards.
    fn areas(self, size: Size) -> impl Iterator<Item = Vec<Rect>> {
        let is_free = move |position: Position| match &self.image.view {
            None => self.target.is_exposed(position),
            // A panel hides other cells of a picture that is scaled.
            view => {
                (*view != self.target.layer.view || self.target.is_exposed(position))
                    && self.image.digest(position).level != DraftLevel::UNKNOWN
            }
        };
        let is_due = move |position: Position| {
            let held = self.held[self.target.layer.index(position)];
            held.is_none_or(|held| self.improves(held, self.image.digest(position)))
        };
        blocks(self.target.area(), size)
            .into_iter()
            .map(move |block| covering(block, is_due, is_free))
    }

    fn improves(self, held: Held, wanted: CellDigest) -> bool {
        let layer = &self.target.layer;
        let level = layer.level_at(wanted.level, self.cell);
        match self.pass {
            Pass::Moving => !held.is_same && held.level == DraftLevel::OUTDATED,
            Pass::Coarse => held.level.ratio(level) > WORTH_A_PASS,
            // A link that has turned out to be fast gets the colours that were left out.
            Pass::Sharp if held.is_same => {
                held.cell != self.cell
                    || (held.encoding, layer.encoding()) == (Encoding::Compact, Encoding::Quick)
            }
            Pass::Sharp => level <= held.level,
        }
    }
}

impl Batch {
    fn encode(
        areas: &[Rect],
        cell: CellSize,
        layer: &ImageLayer,
        image: &LayerImage,
        is_for_sheet: bool,
    ) -> Self {
        // In cells. A wider margin lets a tile shrink further before it has to be stretched.
        let margin = match (&image.view, layer.link_speed) {
            _ if is_for_sheet => 0.0,
            (None, _) => 0.0,
            (Some(_), LinkSpeed::Slow) => 0.5,
            (Some(_), LinkSpeed::Fast) => 0.9,
        };
        let mut batch = Self { tiles: Vec::new(), is_for_sheet, cell, pixels: 0.0, bytes: 0.0 };
        for &area in areas {
            let (tile, pixels) = image.pixels.tile_with_margin(area, cell, margin);
            let payload = layer.graphics.payload(&tile, layer.encoding());
            batch.pixels += f64::from(area.area()) * cell.area() as f64;
            batch.bytes += layer.graphics.cost(&payload, area.area()) as f64;
            batch
                .tiles
                .push((area, EncodedTile { payload, encoding: layer.encoding(), cell, pixels }));
        }
        batch
    }

    /// The bytes a pixel to expect next. The estimate rises at once, and falls slowly.
    fn cost_after(&self, expected: f64) -> f64 {
        let seen = self.bytes / self.pixels;
        seen.max(f64::midpoint(seen, expected))
    }
}

/// The most pixels in a cell that are worth sending.
fn finest(layer: &ImageLayer, image: &LayerImage) -> CellSize {
    image.pixels.cell().within(layer.graphics.cell)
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
