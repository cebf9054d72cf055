//! The pixels that a terminal holds in place of text. They cannot be moved, only replaced.

use std::collections::BTreeSet;

use ratatui::layout::{Position, Rect};

use super::layer::{Held, ImageLayer, LayerImage, TargetImage};
use crate::picture::{CellSize, DraftLevel, Grid};
use crate::term::graphics::kitty::{self, ImageId, ImageIds};
use crate::term::graphics::{Encoding, Graphics, Protocol};

#[derive(Clone, Copy)]
struct InlineCell {
    hash: u64,
    cell: CellSize,
    encoding: Encoding,
    /// The image that the cell's placeholder names, if it has one, and all the cells of that.
    stored_in: Option<(ImageId, Rect)>,
}

/// The image for a tile's placeholders.
pub enum Placeholders {
    New(ImageId),
    /// They are on the screen already, so the image only has to be replaced.
    Kept(ImageId),
}

pub struct InlineImages {
    /// For each cell of the layer.
    cells: Grid<Option<InlineCell>>,
    ids: ImageIds,
    /// The tiles that were sent since the last renewal, and the number of the image that had that.
    sent: u64,
    renewed: u64,
    /// How many cells showed the image in the last target.
    exposed: usize,
}

impl InlineImages {
    pub fn new() -> Self {
        Self {
            cells: Grid::filled(0, 0, None),
            ids: ImageIds::default(),
            sent: 0,
            renewed: 0,
            exposed: 0,
        }
    }

    /// Whether there are ids enough for another batch of tiles.
    pub fn has_room(&self) -> bool {
        self.ids.has_room()
    }

    pub fn discard(&mut self) {
        self.cells.cells_mut().fill(None);
    }

    /// Forgets the cells in which text is about to replace the image.
    pub fn retarget(&mut self, target: &TargetImage) {
        let area = target.layer.area;
        // A panel that opens or closes calls for more tiles of the same image.
        let exposed = target.exposed.cells().iter().filter(|&&is_exposed| is_exposed).count();
        if std::mem::replace(&mut self.exposed, exposed) != exposed {
            self.renewed = 0;
        }
        self.cells = Grid::from_fn(area.width.into(), area.height.into(), |x, y| {
            let position = Position::new(area.x + x as u16, area.y + y as u16);
            let is_exposed = target.area().contains(position) && target.is_exposed(position);
            self.cells.get(x as isize, y as isize)?.filter(|_| is_exposed)
        });
    }

    pub fn covered(&self) -> Grid<bool> {
        self.cells.map(Option::is_some)
    }

    pub fn held(&self, layer: &ImageLayer, image: &LayerImage) -> Grid<Option<Held>> {
        Grid::from_fn(self.cells.width(), self.cells.height(), |x, y| {
            let InlineCell { hash, cell, encoding, .. } = self.cells[(x, y)]?;
            let wanted =
                image.digest(Position::new(layer.area.x + x as u16, layer.area.y + y as u16), cell);
            Some(Held { is_same: hash == wanted.hash, level: DraftLevel::OUTDATED, cell, encoding })
        })
    }

    /// Makes every cell due, if the terminal has had more tiles than it keeps. That happens once at most
    /// for each image. Returns whether it did.
    pub fn renew(&mut self, graphics: Graphics, image: &LayerImage) -> bool {
        let is_due = self.renewed != image.number
            && graphics.kept_images.is_some_and(|kept| self.sent > kept);
        if is_due {
            self.renewed = image.number;
            self.sent = 0;
            self.cells.cells_mut().iter_mut().flatten().for_each(|cell| cell.hash = !cell.hash);
        }
        is_due
    }

    /// Notes a tile that is being sent. Returns its placeholders, if the protocol has them.
    pub fn add(
        &mut self,
        layer: &ImageLayer,
        image: &LayerImage,
        area: Rect,
        cell: CellSize,
    ) -> Option<Placeholders> {
        let stored_at = |position: Position| self.cells[layer.index(position)]?.stored_in;
        let kept = stored_at(area.as_position()).filter(|&old| {
            old.1 == area && area.positions().all(|position| stored_at(position) == Some(old))
        });
        let is_stored = layer.graphics.protocol == Protocol::KittyPlaceholders;
        let stored_in = kept.or_else(|| is_stored.then(|| (self.ids.take(), area)));
        for position in area.positions() {
            let hash = image.digest(position, cell).hash;
            self.cells[layer.index(position)] =
                Some(InlineCell { hash, cell, encoding: layer.encoding(), stored_in });
        }
        self.sent += 1;
        stored_in.map(
            |(id, _)| if kept.is_some() { Placeholders::Kept(id) } else { Placeholders::New(id) },
        )
    }

    /// Deletes the images that no placeholder names.
    pub fn delete_unused(&mut self, out: &mut Vec<u8>) {
        let used: BTreeSet<ImageId> = self
            .cells
            .cells()
            .iter()
            .filter_map(|cell| Some(cell.as_ref()?.stored_in?.0))
            .collect();
        let unused: Vec<ImageId> = self.ids.taken().difference(&used).copied().collect();
        for id in unused {
            kitty::delete(id, Protocol::KittyPlaceholders, out);
            self.ids.give_back(id);
        }
    }
}
