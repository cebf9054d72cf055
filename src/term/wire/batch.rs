//! Which tiles a pass sends, and their encoding.

use ratatui::layout::{Position, Rect, Size};

use super::layer::{Held, ImageLayer, LayerImage, LinkSpeed, TargetImage};
use super::store::EncodedTile;
use super::tiling::{blocks, covering};
use crate::picture::{CellSize, DraftLevel, Grid};
use crate::term::graphics::{CellDigest, Encoding, Protocol};

/// A coarse pass goes only where the terminal's pixels are more blurred than its own by this factor.
const WORTH_A_PASS: f64 = 1.4;

/// Which cells are sent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TilePass {
    /// Those with nothing, or with another picture.
    Moving,
    Coarse,
    Sharp,
}

/// How Kitty's tiles are kept. See `StoredTile`.
#[derive(Clone, Copy, Default)]
pub struct Storage {
    pub is_for_sheet: bool,
    pub is_pending: bool,
    /// Whether its placeholders serve the next frames too, and so do not count as its cost.
    pub shares_placeholders: bool,
}

/// Tiles that are encoded, but not yet sent.
pub struct Batch {
    pub tiles: Vec<(Rect, EncodedTile)>,
    pub is_for_sheet: bool,
    pub cell: CellSize,
    pub pixels: f64,
    pub bytes: f64,
}

/// Finds the cells that a pass improves, if it sends `cell` pixels for each.
#[derive(Clone, Copy)]
pub struct Due<'a> {
    pub target: &'a TargetImage,
    pub image: &'a LayerImage,
    pub held: &'a Grid<Option<Held>>,
    /// Those of the pass's sheet, once that is begun. It is filled up, so that it has no edges.
    pub gaps: Option<&'a Grid<bool>>,
    pub pass: TilePass,
    pub cell: CellSize,
}

impl Due<'_> {
    /// The rectangles to send in each block of this size, from the centre outwards.
    pub fn areas(self, size: Size) -> impl Iterator<Item = Vec<Rect>> {
        let is_free = move |position: Position| match &self.image.view {
            None if !self.target.layer.graphics.protocol.has_placements() => {
                self.target.is_exposed(position)
            }
            // A panel hides other cells of a picture that is scaled.
            view => {
                (*view != self.target.layer.view || self.target.is_exposed(position))
                    && self.image.digest(position, self.cell).level != DraftLevel::UNKNOWN
            }
        };
        // Placeholders cost more than pixels, and can stay if each frame has the same tiles.
        let is_whole = self.pass == TilePass::Moving
            && self.target.layer.graphics.protocol == Protocol::KittyPlaceholders
            && self.fraction() > 0.0;
        let is_due = move |position: Position| is_whole || self.is_due(position);
        blocks(self.target.area(), size)
            .into_iter()
            .map(move |block| covering(block, is_due, is_free))
    }

    /// The fraction of all cells that are due.
    pub fn fraction(self) -> f64 {
        let area = self.target.area();
        area.positions().filter(|&position| self.is_due(position)).count() as f64
            / f64::from(area.area())
    }

    fn is_due(self, position: Position) -> bool {
        let at = self.target.layer.index(position);
        match self.gaps {
            Some(gaps) => gaps[at],
            None => self.held[at]
                .is_none_or(|held| self.improves(held, self.image.digest(position, self.cell))),
        }
    }

    fn improves(self, held: Held, wanted: CellDigest) -> bool {
        let layer = &self.target.layer;
        let level = layer.level_at(wanted.level, self.cell);
        match self.pass {
            TilePass::Moving => !held.is_same && held.level == DraftLevel::OUTDATED,
            TilePass::Coarse => held.level.ratio(level) > WORTH_A_PASS,
            // A link that has turned out to be fast gets the colours that were left out.
            TilePass::Sharp if held.is_same => {
                held.cell != self.cell
                    || (held.encoding, layer.encoding()) == (Encoding::Compact, Encoding::Quick)
            }
            TilePass::Sharp => level <= held.level,
        }
    }
}

impl Batch {
    pub fn encode(
        areas: &[Rect],
        cell: CellSize,
        layer: &ImageLayer,
        image: &LayerImage,
        Storage { is_for_sheet, is_pending, shares_placeholders }: Storage,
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
            let placeholders = if shares_placeholders { 0 } else { area.area() };
            batch.bytes += layer.graphics.cost(&payload, placeholders) as f64;
            batch.tiles.push((
                area,
                EncodedTile { payload, encoding: layer.encoding(), cell, pixels, is_pending },
            ));
        }
        batch
    }

    /// The bytes a pixel to expect next. The estimate rises at once, and falls slowly.
    pub fn cost_after(&self, expected: f64) -> f64 {
        let seen = self.bytes / self.pixels;
        seen.max(f64::midpoint(seen, expected))
    }
}
