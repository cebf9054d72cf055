//! A picture that covers whole cells of the screen.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier};

use super::Tile;
use crate::picture::{CellSize, DraftLevel, Grid, Raster};

/// Marks a cell of a buffer in which the image shows. The cell's glyph stands in until it arrives.
pub const IMAGE_CELL: Modifier = Modifier::HIDDEN;

/// An image that is still being drawn.
pub struct ImageSurface {
    area: Rect,
    cell: CellSize,
    pixels: Grid<[u8; 3]>,
    /// The highest level in each cell.
    levels: Grid<DraftLevel>,
}

/// What a cell of an image shows, in short.
#[derive(Clone, Copy)]
pub struct CellDigest {
    pub hash: u64,
    pub level: DraftLevel,
}

impl ImageSurface {
    pub fn new(area: Rect, cell: CellSize) -> Self {
        let (width, height) =
            (usize::from(area.width) * cell.width, usize::from(area.height) * cell.height);
        let levels = Grid::filled(area.width.into(), area.height.into(), DraftLevel::FINISHED);
        Self { area, cell, pixels: Grid::filled(width, height, [0; 3]), levels }
    }

    pub fn cell(&self) -> CellSize {
        self.cell
    }

    /// Draws a raster from the top left corner of `area`, and marks those cells of `buffer`.
    pub fn draw(&mut self, raster: &Raster, area: Rect, buffer: &mut Buffer) {
        let area = area.intersection(self.area);
        let (columns, rows) = self.pixels_of(area);
        let width = self.pixels.width().max(1);
        let lines = self.pixels.cells_mut().chunks_mut(width).take(rows.end).skip(rows.start);
        for (line, source) in lines.zip(raster.pixels.rows()) {
            for (pixel, &source) in line[columns.clone()].iter_mut().zip(source) {
                *pixel = raster.solid(source).0;
            }
        }
        for (y, source) in rows.zip(raster.pixels.rows()) {
            let cells =
                columns.clone().step_by(self.cell.width).zip(source.chunks(self.cell.width));
            for (x, pixels) in cells {
                let level = &mut self.levels[(x / self.cell.width, y / self.cell.height)];
                *level = pixels.iter().map(|pixel| pixel.draft_level).fold(*level, Ord::max);
            }
        }
        for position in area.positions() {
            let [red, green, blue] = raster.backdrop.0;
            buffer[position].set_char(' ').set_bg(Color::Rgb(red, green, blue)).modifier =
                IMAGE_CELL;
        }
    }

    pub fn finish(self) -> ScreenImage {
        let hashes = Grid::from_fn(self.area.width.into(), self.area.height.into(), |x, y| {
            let mut hasher = foldhash::quality::FixedState::default().build_hasher();
            hasher.write_usize(self.cell.width);
            for row in y * self.cell.height..(y + 1) * self.cell.height {
                let line = &self.pixels.row(row)[x * self.cell.width..][..self.cell.width];
                hasher.write(line.as_flattened());
            }
            hasher.finish()
        });
        ScreenImage { surface: self, hashes }
    }

    /// The columns and the rows of pixels that these cells of the screen hold.
    fn pixels_of(&self, cells: Rect) -> (Range<usize>, Range<usize>) {
        let span = |skipped: u16, count: u16, side: usize| {
            usize::from(skipped) * side..usize::from(skipped + count) * side
        };
        if cells.is_empty() {
            return (0..0, 0..0);
        }
        (
            span(cells.x - self.area.x, cells.width, self.cell.width),
            span(cells.y - self.area.y, cells.height, self.cell.height),
        )
    }
}

/// A finished image, with a hash of each cell's pixels so that changes are quick to find.
pub struct ScreenImage {
    surface: ImageSurface,
    hashes: Grid<u64>,
}

impl ScreenImage {
    /// Where it lies on the screen.
    pub fn area(&self) -> Rect {
        self.surface.area
    }

    /// Its pixels in each cell. A preview has fewer than the screen.
    pub fn cell(&self) -> CellSize {
        self.surface.cell
    }

    pub(in crate::term) fn digest(&self, position: Position) -> CellDigest {
        let area = self.area();
        let at = (usize::from(position.x - area.x), usize::from(position.y - area.y));
        CellDigest { hash: self.hashes[at], level: self.surface.levels[at] }
    }

    /// A `tile` with a margin of up to one cell, and where its pixels lie among the image's at that size.
    pub(in crate::term) fn tile_with_margin(
        &self,
        area: Rect,
        cell: CellSize,
        margin: f64,
    ) -> (Tile, Rect) {
        let own = self.area();
        // The cells and the pixels that the margin adds along one axis, before and after.
        let span = |start: u16, count: u16, all: u16, side: usize| {
            let margin = (margin * side as f64).ceil() as u16;
            let side = side as u16;
            let pixels = (start * side).saturating_sub(margin)
                ..((start + count) * side + margin).min(all * side);
            (pixels.start / side..pixels.end.div_ceil(side), pixels)
        };
        let (columns, across) = span(area.x - own.x, area.width, own.width, cell.width);
        let (rows, down) = span(area.y - own.y, area.height, own.height, cell.height);
        let around = Rect::new(
            own.x + columns.start,
            own.y + rows.start,
            columns.len() as u16,
            rows.len() as u16,
        );
        let mut tile = self.tile(around, cell);
        if around != area {
            let (left, top) =
                (usize::from(across.start) % cell.width, usize::from(down.start) % cell.height);
            tile.pixels =
                Grid::from_fn(across.len(), down.len(), |x, y| tile.pixels[(left + x, top + y)]);
        }
        (tile, Rect::new(across.start, down.start, across.len() as u16, down.len() as u16))
    }

    /// The part in these cells of the screen, averaged down to `cell` pixels in each.
    pub(in crate::term) fn tile(&self, area: Rect, cell: CellSize) -> Tile {
        let source = &self.surface.pixels;
        let (columns, rows) = self.surface.pixels_of(area);
        let width = usize::from(area.width) * cell.width;
        let mut pixels = Vec::with_capacity(width * usize::from(area.height) * cell.height);
        if cell == self.cell() {
            rows.for_each(|row| pixels.extend_from_slice(&source.row(row)[columns.clone()]));
        } else {
            let parts = divided(0..columns.len(), width);
            for rows in divided(rows, usize::from(area.height) * cell.height) {
                let mut sums = vec![[0u32; 3]; columns.len()];
                for row in rows.clone() {
                    let line = source.row(row)[columns.clone()].as_flattened();
                    for (sum, &channel) in sums.as_flattened_mut().iter_mut().zip(line) {
                        *sum += u32::from(channel);
                    }
                }
                pixels.extend(parts.iter().map(|part| mean(&sums[part.clone()], rows.len())));
            }
        }
        Tile { area, pixels: Grid::from_cells(width, pixels) }
    }
}

/// A range cut into `count` nearly equal parts.
fn divided(range: Range<usize>, count: usize) -> Vec<Range<usize>> {
    let edge = |part: usize| range.start + part * range.len() / count;
    (0..count).map(|part| edge(part)..edge(part + 1)).collect()
}

/// The mean colour, from sums over columns of `rows` pixels.
fn mean(sums: &[[u32; 3]], rows: usize) -> [u8; 3] {
    let fraction = 1.0 / (sums.len() * rows) as f32;
    std::array::from_fn(|channel| {
        (sums.iter().map(|sum| sum[channel]).sum::<u32>() as f32 * fraction + 0.5) as u8
    })
}
