//! Sends the difference between the pixels that the terminal holds and the wanted image, as tiles.
//!
//! Where the image is the moving picture, what is missing or outdated is first sent whole, at the
//! resolution that fits the link. Sharper tiles follow from the centre outwards, one batch at a time, so
//! a newer image drops those that are not yet sent.

use std::time::{Duration, Instant};

use ratatui::layout::{Rect, Size};

use super::batch::{Batch, Due, Storage, TilePass};
use super::cell::Cell;
use super::encoder::Encoder;
use super::inline::{InlineImages, Placeholders};
use super::layer::{
    Held, IN_MOTION, ImageLayer, LayerImage, LinkSpeed, MovingPicture, Priority, STILL_AFTER,
    TargetImage,
};
use super::pacer::FRAME_TIME;
use super::store::{EncodedTile, ImageStore};
use super::xterm;
use crate::picture::{CellSize, Grid};
use crate::term::graphics::{Protocol, iterm2, kitty};

/// The fractions of a frame's byte budget for a moving picture and for a batch of sharp tiles. They
/// allow 25 pictures a second, and keep a key's response from waiting behind tiles.
const MOVING_FRACTION: f64 = 0.22;
const BATCH_FRACTION: f64 = 0.6;
/// The same for tiles that the terminal will scale. Each has a margin, so they are better large. While
/// the view moves they are small, since no placement can overtake them.
const SCALED_FRACTION: f64 = 0.95;
const SCALING_FRACTION: f64 = 0.14;
const LEAST_FRACTION: f64 = 0.08;
/// The budgets that a moving picture may take on a fast link, if it has to be sharp.
const SHARP_BUDGETS: f64 = 1.7;
/// The budgets for the whole picture in each coarse pass. One that has over a third of all pixels is left out.
const COARSE_BUDGETS: [f64; 2] = [0.7, 5.0];
/// The most pixels in a moving picture and in a batch. Each takes a few milliseconds to encode.
const MOVING_PIXELS: f64 = 400_000.0;
const BATCH_PIXELS: f64 = 110_000.0;
/// A pass goes into a sheet if it has at least this fraction of the cells to send. It takes less
/// while the view moves, since separate tiles would each have to be placed in every frame.
const SHEET_FRACTION: f64 = 0.6;
const MOVING_SHEET_FRACTION: f64 = 0.25;
/// The terminal copies a whole sheet for each tile, which takes too long past this size.
const MOST_SHEET_PIXELS: usize = 2_200_000;
/// The largest block of cells that is sent as one sharp tile.
const BLOCK: Size = Size::new(128, 64);
/// A view that has changed this recently is still moving.
const STILL_SCALING: Duration = Duration::from_millis(100);

/// The rectangles that a pass has to send in one block of this `size`.
struct Block {
    pass: TilePass,
    cell: CellSize,
    size: Size,
    areas: Vec<Rect>,
    is_for_sheet: bool,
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
    /// Until then, a zoom out stays where it is for want of a picture of its rim.
    rim_due: Option<Instant>,
    /// The latest cost of a pixel, at a reduced resolution and at the full one.
    coarse_bytes: f64,
    sharp_bytes: f64,
    /// The seconds that a pixel of the last moving picture took to encode.
    encoding_time: f64,
    /// The pixels in a cell for the coarse passes of the image with this number.
    coarse_cells: Option<(u64, [CellSize; 2])>,
    /// Those of the pass that is under way.
    pass_cell: Option<CellSize>,
    /// The image whose first pass is pending, and the number of the last that has shown one.
    unshown: Option<LayerImage>,
    shown: u64,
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
            rim_due: None,
            coarse_bytes: 2.0,
            sharp_bytes: 0.5,
            encoding_time: 0.0,
            coarse_cells: None,
            pass_cell: None,
            unshown: None,
            shown: 0,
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

    /// Puts the last image back into a moving target, if none of it has shown yet. Otherwise a stream of key
    /// pictures could replace each before it does.
    pub fn finish_pass(&mut self, layer: &mut ImageLayer) {
        let is_moving = self
            .last
            .as_ref()
            .is_some_and(|last| last.id == layer.id && last.fits(layer) && last.view != layer.view);
        let has_successor = layer.image.as_ref().is_some_and(|image| !image.is_finished);
        self.unshown.take_if(|_| !is_moving || !has_successor);
        layer.image = self.unshown.clone().or(layer.image.take());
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
                let radius =
                    |layer: &ImageLayer| layer.view.as_ref().map(|view| view.radius.log10());
                if radius(layer) > radius(&last) && !self.store.has_holes {
                    self.rim_due = Some(now + STILL_AFTER);
                }
                // A picture that lies ahead could not fill the screen by itself.
                let is_ahead = layer.image.as_ref().is_some_and(|image| image.is_ahead);
                if self.store.cost_of_move() > budget * 3 / 2 && !is_ahead {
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
        // What a motion will uncover can come in small tiles, which do not hold up its frames.
        let may_have_holes =
            layer.view.is_some() && (self.store.has_holes || !self.is_scaling(now));
        let is_due = std::mem::take(&mut self.is_moving_picture_due) || may_have_holes;
        let (true, Some(image), MovingPicture::Image) =
            (is_due, &layer.image, layer.moving_picture)
        else {
            return false;
        };
        let finest = finest(layer, image);
        let held = self.held(layer, image);
        let size = within(layer.area.as_size(), layer.graphics.largest_tile());
        let due =
            Due { target, image, held: &held, gaps: None, pass: TilePass::Moving, cell: finest };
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
        let storage = Storage { shares_placeholders: true, ..Storage::default() };
        let batch = loop {
            // Nothing is sent while a picture is encoded, so that time counts as bytes.
            let idle = match image.priority {
                Priority::FrameRate => self.encoding_time * budget as f64 / FRAME_TIME,
                Priority::Sharpness => 0.0,
            };
            let pixels = most_pixels.min(budgets * budget as f64 / (self.coarse_bytes + idle));
            let started = Instant::now();
            // It is never coarser than half-blocks.
            let cell = finest.reduced((pixels / f64::from(cells)).max(2.0));
            let batch = Batch::encode(&areas, cell, layer, image, storage);
            self.coarse_bytes = batch.cost_after(self.coarse_bytes);
            self.encoding_time =
                f64::midpoint(self.encoding_time, started.elapsed().as_secs_f64() / batch.pixels);
            if batch.bytes <= (1.05 * budgets).max(1.0) * budget as f64 || cell.area() <= 2 {
                break batch;
            }
        };
        self.send(&batch, layer, image, text, out);
        if !image.is_ahead || image.view.is_none() {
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
        let is_in_motion = image.is_ahead || self.is_scaling(now);
        let mut pixels_sent = 0.0;
        let mut bytes_sent = 0.0;
        let may_renew = layer.link_speed == LinkSpeed::Fast
            && image.is_finished
            && self.sharpen_at.is_none_or(|due| due <= now);
        loop {
            if may_renew && self.inline.renew(layer.graphics, image) {
                let areas = xterm::retire_images(target, text, out);
                let batch =
                    Batch::encode(&areas, finest(layer, image), layer, image, Storage::default());
                self.send(&batch, layer, image, text, out);
                return true;
            }
            let next = self.next_block(target, image, budget as f64, allowed, now);
            // In motion a pass shows all at once. Its glow differs a little, and its ragged edge would take
            // many placements. The edge of a coarse sheet would be dark.
            let is_pending = is_in_motion
                || next
                    .as_ref()
                    .is_some_and(|next| next.is_for_sheet && next.pass == TilePass::Coarse);
            let cell = next.as_ref().map(|next| next.cell);
            if std::mem::replace(&mut self.pass_cell, cell) != cell || !is_pending {
                self.store.reveal(image);
                self.shown = self.unshown.take().map_or(self.shown, |image| image.number);
            }
            let Some(Block { pass, cell, size, areas, is_for_sheet }) = next else {
                self.delivered = image.number;
                return false;
            };
            if self.sharpen_at.is_some_and(|due| now < due)
                || pixels_sent > BATCH_PIXELS / 2.0
                || bytes_sent > allowed / 2.0
            {
                return true;
            }
            let storage = Storage { is_for_sheet, is_pending, shares_placeholders: false };
            let batch = Batch::encode(&areas, cell, layer, image, storage);
            let cost = if pass == TilePass::Sharp {
                &mut self.sharp_bytes
            } else {
                &mut self.coarse_bytes
            };
            let expected = std::mem::replace(cost, batch.cost_after(*cost));
            let can_shrink = size != Size::new(1, 1) && *cost > expected;
            if bytes_sent + batch.bytes <= allowed || (bytes_sent == 0.0 && !can_shrink) {
                self.send(&batch, layer, image, text, out);
                self.unshown = (is_pending && self.shown != image.number).then(|| image.clone());
                pixels_sent += batch.pixels;
                bytes_sent += batch.bytes;
            } else if bytes_sent > 0.0 {
                return true;
            }
        }
    }

    /// The first block that the first unfinished pass has to send, in about the bytes `allowed`.
    fn next_block(
        &mut self,
        target: &TargetImage,
        image: &LayerImage,
        budget: f64,
        allowed: f64,
        now: Instant,
    ) -> Option<Block> {
        let least = if self.is_scaling(now) { MOVING_SHEET_FRACTION } else { SHEET_FRACTION };
        let layer = &target.layer;
        let held = self.held(layer, image);
        self.passes(layer, image, budget).into_iter().find_map(|(pass, cell)| {
            let bytes = if pass == TilePass::Sharp { self.sharp_bytes } else { self.coarse_bytes };
            let cells = BATCH_PIXELS.min(allowed / bytes) / cell.area() as f64;
            let size = within(
                xterm::enlarged_block(block_of(cells), layer),
                layer.graphics.largest_tile(),
            );
            let gaps = self.store.gaps(image, cell);
            let due = Due { target, image, held: &held, gaps: gaps.as_ref(), pass, cell };
            let areas = due.areas(size).find(|areas| !areas.is_empty())?;
            let may_have_sheet = layer.graphics.edits_images
                && layer.link_speed == LinkSpeed::Slow
                && image.view.is_some()
                && held.cells().len() * cell.area() <= MOST_SHEET_PIXELS;
            let is_for_sheet = gaps.is_some() || may_have_sheet && due.fraction() >= least;
            Some(Block { pass, cell, size, areas, is_for_sheet })
        })
    }

    /// The most bytes for one batch of tiles.
    fn batch_bytes(&self, image: &LayerImage, budget: f64, now: Instant) -> f64 {
        if image.view.is_none() {
            BATCH_FRACTION * budget
        } else if self.is_scaling(now) {
            // Smaller tiles would leave the link no time for anything but their placements.
            let placements = self.store.cost_of_move() as f64;
            let least = if image.is_ahead { 2.0 } else { 0.7 } * placements;
            (SCALING_FRACTION * budget - placements)
                .max(least)
                .clamp(LEAST_FRACTION * budget, BATCH_FRACTION * budget)
        } else {
            SCALED_FRACTION * budget
        }
    }

    /// The passes after the moving picture, each with its pixels in a cell. They stay the same for one image.
    fn passes(
        &mut self,
        layer: &ImageLayer,
        image: &LayerImage,
        budget: f64,
    ) -> Vec<(TilePass, CellSize)> {
        let finest = finest(layer, image);
        let pixels = budget / self.coarse_bytes / f64::from(layer.area.area().max(1));
        let cells = || COARSE_BUDGETS.map(|budgets| finest.reduced((budgets * pixels).max(2.0)));
        let kept = self.coarse_cells.take().filter(|(number, _)| *number == image.number);
        let (_, cells) = *self.coarse_cells.insert(kept.unwrap_or_else(|| (image.number, cells())));
        let coarse = cells
            .into_iter()
            .filter(|cell| image.view.is_some() && 3 * cell.area() <= finest.area());
        coarse.map(|cell| (TilePass::Coarse, cell)).chain([(TilePass::Sharp, finest)]).collect()
    }

    /// Whether the tiles should stay where they are for now, since the layer's view would uncover nothing
    /// but a dark rim.
    pub fn awaits_rim(&mut self, layer: &ImageLayer, now: Instant) -> bool {
        self.rim_due
            .take_if(|due| *due <= now || self.store.is_empty() || self.store.covers(layer));
        self.rim_due.is_some()
    }

    /// Shows each stored image where it belongs, and deletes those that are of no more use.
    pub fn arrange(&mut self, target: Option<&TargetImage>, text: &mut Encoder, out: &mut Vec<u8>) {
        let placed = target.filter(|target| target.layer.graphics.protocol.has_placements());
        self.store.arrange(placed, text, out);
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
                (Some(Placeholders::Kept(id)), _) => {
                    kitty::store_for_placeholders(id, payload, area.as_size(), out);
                }
                (Some(Placeholders::New(id)), _) => {
                    kitty::store_for_placeholders(id, payload, area.as_size(), out);
                    // Without wrapping, tmux gives the marks of the last column to the one before it.
                    out.extend(b"\x1b[?7h");
                    for row in area.rows() {
                        text.lend_cursor(row.as_position(), out);
                        kitty::placeholders(id, row.y - area.y, row.width, out);
                    }
                    out.extend(b"\x1b[?7l");
                }
                (None, Protocol::Iterm2) => iterm2::show(payload, area.as_size(), out),
                (None, _) => out.extend(payload),
            }
            text.note_image(area);
            if layer.graphics.erases_next_column {
                text.rewrite(Rect { x: area.right(), width: 1, ..area }, out);
            }
        }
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
