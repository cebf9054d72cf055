//! The tiles that a terminal stores under Kitty's protocol. Each belongs to a place in the plane, so a
//! new view needs only new placements: every cell is cut from the sharpest tile that shows it.

use std::collections::BTreeSet;
use std::ops::Range;

use ratatui::layout::{Position, Rect, Size};

use super::encoder::Encoder;
use super::layer::{Held, ImageLayer, LayerImage, TargetImage};
use super::tiling::rectangles;
use crate::picture::{CellSize, DraftLevel, Grid, Point, Resampling, View};
use crate::term::graphics::kitty::{self, ImageId, ImageIds};
use crate::term::graphics::{CellDigest, Encoding, Protocol, png_with_alpha, transparent_png};

/// About the bytes that it takes to place a tile.
const PLACEMENT_BYTES: usize = 65;
/// With more unplaced images than this, they are all deleted, even those that would have been of use.
const MOST_UNPLACED: usize = 400;
/// Positions that differ by less than this fraction of a cell are the same.
const SAME_PLACE: f64 = 0.02;

/// A tile that is ready to send.
pub struct EncodedTile {
    pub payload: Vec<u8>,
    pub encoding: Encoding,
    /// See `StoredTile`.
    pub cell: CellSize,
    pub pixels: Rect,
}

struct StoredTile {
    id: ImageId,
    /// The cells of its picture that it stands for, and what each of them shows.
    area: Rect,
    digests: Grid<CellDigest>,
    /// Its pixels in each cell, and which of the picture's it has at that size. They reach past its cells,
    /// since a placement ends on the screen's cells, which mostly lie between the picture's.
    cell: CellSize,
    pixels: Rect,
    encoding: Encoding,
    /// A sheet has a whole picture's size, and smaller tiles are drawn into it. So it needs one placement
    /// where they would need a hundred.
    is_sheet: bool,
    placements: Vec<Placement>,
}

/// The cells of the screen, and the pixels of a tile that are stretched over them.
type Placement = (Rect, Rect);

struct StoredPicture {
    number: u64,
    /// The view that it stays with, and the part of the picture that shows in that view.
    view: Option<View>,
    part: Resampling,
    tiles: Vec<StoredTile>,
}

/// The tile that serves a cell best, by its picture's index and its own.
#[derive(Clone, Copy)]
struct Choice {
    tile: (usize, usize),
    level: DraftLevel,
    /// The tile's own cell, if it has that very one.
    own_cell: Option<(usize, usize)>,
}

#[derive(Default)]
pub struct ImageStore {
    ids: ImageIds,
    /// The oldest first.
    pictures: Vec<StoredPicture>,
    mark: Option<ImageId>,
    /// Images that are of no more use, each with the number of its placements.
    spent: Vec<(ImageId, usize)>,
}

impl ImageStore {
    pub fn is_empty(&self) -> bool {
        self.pictures.is_empty()
    }

    /// Whether there are ids enough for another batch of tiles.
    pub fn has_room(&self) -> bool {
        self.ids.has_room()
    }

    fn tiles(&self) -> impl Iterator<Item = &StoredTile> {
        self.pictures.iter().flat_map(|picture| &picture.tiles)
    }

    /// The bytes that it takes to show another view.
    pub fn cost_of_move(&self) -> usize {
        self.tiles().map(|tile| tile.placements.len()).sum::<usize>() * PLACEMENT_BYTES
    }

    /// Stores a tile for these cells of `image`.
    pub fn add(&mut self, image: &LayerImage, area: Rect, tile: &EncodedTile, out: &mut Vec<u8>) {
        let digests = Grid::from_fn(area.width.into(), area.height.into(), |x, y| {
            image.digest(Position::new(area.x + x as u16, area.y + y as u16))
        });
        let origin = image.pixels.area();
        let area = Rect { x: area.x - origin.x, y: area.y - origin.y, ..area };
        let id = self.ids.take();
        kitty::store(id, &tile.payload, out);
        let EncodedTile { cell, pixels, encoding, .. } = *tile;
        let tile = StoredTile {
            id,
            area,
            digests,
            cell,
            pixels,
            encoding,
            is_sheet: false,
            placements: Vec::new(),
        };
        match self.pictures.last_mut().filter(|picture| picture.number == image.number) {
            Some(picture) => picture.tiles.push(tile),
            None => self.pictures.push(StoredPicture {
                number: image.number,
                view: image.view.clone(),
                part: Resampling::SAME,
                tiles: vec![tile],
            }),
        }
    }

    fn sheet(&mut self, image: &LayerImage) -> Option<&mut StoredTile> {
        let picture = self.pictures.last_mut().filter(|picture| picture.number == image.number)?;
        picture.tiles.iter_mut().find(|tile| tile.is_sheet)
    }

    pub fn has_sheet(&mut self, image: &LayerImage) -> bool {
        self.sheet(image).is_some()
    }

    /// Draws a tile into the sheet of `image`, which starts transparent.
    pub fn add_to_sheet(
        &mut self,
        image: &LayerImage,
        area: Rect,
        tile: &EncodedTile,
        out: &mut Vec<u8>,
    ) {
        let whole = image.pixels.area();
        if !self.has_sheet(image) {
            let size = Size::new(
                whole.width * tile.cell.width as u16,
                whole.height * tile.cell.height as u16,
            );
            let blank =
                EncodedTile { payload: transparent_png(size), pixels: size.into(), ..*tile };
            self.add(image, whole, &blank, out);
            let added = self.pictures.last_mut().and_then(|picture| picture.tiles.last_mut());
            if let Some(sheet) = added {
                sheet.is_sheet = true;
                sheet.digests.cells_mut().fill(CellDigest { hash: 0, level: DraftLevel::UNKNOWN });
            }
        }
        let Some(sheet) = self.sheet(image) else { return };
        kitty::edit(sheet.id, tile.pixels.as_position(), &tile.payload, out);
        for position in area.positions() {
            let at = ((position.x - whole.x).into(), (position.y - whole.y).into());
            sheet.digests[at] = image.digest(position);
        }
    }

    /// Leaves the tiles where they are, as mere stand-ins for the layer's new subject.
    pub fn outdate(&mut self, old: &ImageLayer, new: &ImageLayer) {
        for picture in &mut self.pictures {
            picture.part = picture.resampling(old.view.as_ref(), old);
            picture.view.clone_from(&new.view);
            for digest in picture.tiles.iter_mut().flat_map(|tile| tile.digests.cells_mut()) {
                digest.level = digest.level.max(DraftLevel::OUTDATED);
            }
        }
    }

    /// Gives up every tile. The next `arrange` deletes them.
    pub fn discard(&mut self) {
        let tiles = self.pictures.drain(..).flat_map(|picture| picture.tiles);
        self.spent.extend(tiles.map(|tile| (tile.id, tile.placements.len())));
    }

    /// What the terminal has for each cell of the layer's image. A tile with the very same pixels becomes
    /// as good as the image's.
    pub fn held(&mut self, layer: &ImageLayer, image: &LayerImage) -> Grid<Option<Held>> {
        let choices = self.choices(layer, image.view.as_ref(), None);
        Grid::from_fn(choices.width(), choices.height(), |x, y| {
            let Choice { tile: (picture, tile), mut level, own_cell } = choices[(x, y)]?;
            let tile = &mut self.pictures[picture].tiles[tile];
            let wanted =
                image.digest(Position::new(layer.area.x + x as u16, layer.area.y + y as u16));
            let own = own_cell.map(|at| &mut tile.digests[at]);
            let is_same = own.filter(|own| own.hash == wanted.hash).is_some_and(|own| {
                own.level = own.level.min(wanted.level);
                level = layer.level_at(own.level, tile.cell);
                true
            });
            Some(Held { is_same, level, cell: tile.cell, encoding: tile.encoding })
        })
    }

    /// The best tile for each cell of this view. Those of the picture `unready` serve only as a last resort.
    fn choices(
        &self,
        layer: &ImageLayer,
        view: Option<&View>,
        unready: Option<u64>,
    ) -> Grid<Option<Choice>> {
        let Size { width, height } = layer.area.as_size();
        let mut choices = Grid::filled(width.into(), height.into(), None::<Choice>);
        for (picture_index, picture) in self.pictures.iter().enumerate() {
            let [across, down] = CellMap::both(&picture.resampling(view, layer), layer.area);
            let is_aligned = across.is_aligned() && down.is_aligned();
            let is_unready = unready == Some(picture.number);
            for (tile_index, tile) in picture.tiles.iter().enumerate() {
                let Rect { x: left, y: top, .. } = tile.area;
                let times = layer.enlargement(tile.cell) / across.step;
                let columns = across.cells_of(left..tile.area.right());
                for y in down.cells_of(top..tile.area.bottom()) {
                    for x in columns.clone() {
                        let at = (
                            across.source(x, left, tile.area.width),
                            down.source(y, top, tile.area.height),
                        );
                        let own = tile.digests[at].level;
                        let level = match () {
                            () if own == DraftLevel::UNKNOWN => continue,
                            () if is_aligned => layer.level_at(own, tile.cell),
                            () if is_unready
                                || tile.has_gap_at(across.touched(x), down.touched(y)) =>
                            {
                                DraftLevel::OUTDATED
                            }
                            () if across.overhangs(x) || down.overhangs(y) => {
                                own.magnified(times).max(DraftLevel::of_block(2))
                            }
                            () => own.magnified(times),
                        };
                        if choices[(x, y)].is_none_or(|best| level <= best.level) {
                            let tile = (picture_index, tile_index);
                            choices[(x, y)] =
                                Some(Choice { tile, level, own_cell: is_aligned.then_some(at) });
                        }
                    }
                }
            }
        }
        choices
    }

    /// Places the best tile in each exposed cell, and then deletes those that are of no use. In that
    /// order, no gap shows. See `choices` for `unready`.
    pub fn arrange(
        &mut self,
        target: Option<&TargetImage>,
        unready: Option<u64>,
        text: &mut Encoder,
        out: &mut Vec<u8>,
    ) {
        self.place_mark(target, text, out);
        let Some(target @ TargetImage { layer, .. }) = target.filter(|_| !self.is_empty()) else {
            return if self.mark.is_none() { self.clear(out) } else { self.delete_unplaced(out) };
        };
        let shown = self.choices(layer, layer.view.as_ref(), unready);
        let visible = rectangles(target.area(), |position| {
            let choice = shown[layer.index(position)].filter(|_| target.is_exposed(position));
            Some(choice?.tile)
        });
        let image = layer.image.as_ref().filter(|image| image.view != layer.view);
        let coming = image.map(|image| self.choices(layer, image.view.as_ref(), None));
        let choices = std::iter::once(&shown).chain(&coming).flat_map(Grid::cells).flatten();
        let mut needed: Vec<_> = choices.map(|choice| choice.tile).collect();
        needed.dedup();
        let mut waiting: BTreeSet<_> = needed.into_iter().collect();
        waiting.retain(|tile| visible.iter().all(|(placed, _)| placed != tile));

        // Older versions of kitty free every image that is not placed whenever one is deleted.
        let unplaced = self.tiles().filter(|tile| tile.placements.is_empty()).count();
        let may_delete = waiting.is_empty() || unplaced + self.spent.len() > MOST_UNPLACED;
        for (picture_index, picture) in self.pictures.iter_mut().enumerate() {
            let maps = CellMap::both(&picture.resampling(layer.view.as_ref(), layer), layer.area);
            for (tile_index, tile) in picture.tiles.iter_mut().enumerate() {
                let own = visible.iter().filter(|(tile, _)| *tile == (picture_index, tile_index));
                let placements: Vec<_> =
                    own.map(|&(_, cells)| (cells, tile.part(cells, maps, layer.area))).collect();
                if placements.is_empty() && may_delete {
                    self.spent.push((tile.id, std::mem::take(&mut tile.placements).len()));
                } else {
                    tile.place(placements, text, out);
                }
            }
            picture.tiles.retain(|tile| !may_delete || !tile.placements.is_empty());
        }
        self.pictures.retain(|picture| !picture.tiles.is_empty());
        if may_delete {
            return self.delete_unplaced(out);
        }
        for (id, count) in &mut self.spent {
            (1..=std::mem::take(count)).for_each(|placement| kitty::unplace(*id, placement, out));
        }
    }

    /// Shows the layer's mark over the tiles, unless a panel hides some of it.
    fn place_mark(&mut self, target: Option<&TargetImage>, text: &mut Encoder, out: &mut Vec<u8>) {
        let mark = target.and_then(|target| {
            let mark = target.layer.mark.as_ref()?;
            let is_exposed = |at: Position| target.area().contains(at) && target.is_exposed(at);
            mark.area.positions().all(is_exposed).then_some(mark)
        });
        match (mark, self.mark) {
            (Some(mark), None) => {
                let id = *self.mark.insert(self.ids.take());
                text.lend_cursor(mark.area.as_position(), out);
                kitty::store(id, &png_with_alpha(&mark.figure), out);
                kitty::place_on_top(id, mark.area.as_size(), out);
            }
            (None, _) => self.spent.extend(self.mark.take().map(|id| (id, 1))),
            (Some(_), Some(_)) => {}
        }
    }

    fn delete_unplaced(&mut self, out: &mut Vec<u8>) {
        for (id, _) in self.spent.drain(..) {
            kitty::delete(id, Protocol::Kitty, out);
            self.ids.give_back(id);
        }
    }

    /// Deletes every image.
    pub fn clear(&mut self, out: &mut Vec<u8>) {
        self.discard();
        self.spent.extend(self.mark.take().map(|id| (id, 1)));
        if self.spent.iter().any(|&(_, placements)| placements > 0) {
            kitty::delete_placed(out);
        }
        for (id, _) in self.spent.extract_if(.., |&mut (_, placements)| placements > 0) {
            self.ids.give_back(id);
        }
        self.delete_unplaced(out);
    }
}

impl StoredPicture {
    /// The part of it that this view shows.
    fn resampling(&self, view: Option<&View>, layer: &ImageLayer) -> Resampling {
        let moved = self.view.as_ref().zip(view);
        moved.map_or(self.part, |(own, view)| {
            self.part.then(&Resampling::between(own, view, layer.frame))
        })
    }
}

impl StoredTile {
    /// Whether it is a sheet that still lacks one of these columns' and rows' corners.
    fn has_gap_at(&self, columns: [usize; 2], rows: [usize; 2]) -> bool {
        let lacks = |x: usize, y: usize| self.digests[(x, y)].level == DraftLevel::UNKNOWN;
        self.is_sheet && columns.iter().any(|&x| rows.iter().any(|&y| lacks(x, y)))
    }

    /// Its pixels that show in these cells of the screen.
    fn part(&self, cells: Rect, [across, down]: [CellMap; 2], origin: Rect) -> Rect {
        let span = |map: CellMap, cells: Range<u16>, side: usize, first: u16, count: u16| {
            let pixel =
                |cell: u16| (map.edge(cell.into()) * side as f64 - f64::from(first)).round() as u16;
            let start = pixel(cells.start).min(count - 1);
            (start, pixel(cells.end).clamp(start + 1, count) - start)
        };
        let Rect { x: left, y: top, width, height } = self.pixels;
        let columns = cells.left() - origin.x..cells.right() - origin.x;
        let rows = cells.top() - origin.y..cells.bottom() - origin.y;
        let (x, width) = span(across, columns, self.cell.width, left, width);
        let (y, height) = span(down, rows, self.cell.height, top, height);
        Rect { x, y, width, height }
    }

    fn place(&mut self, placements: Vec<Placement>, text: &mut Encoder, out: &mut Vec<u8>) {
        for (index, placement @ &(cells, part)) in placements.iter().enumerate() {
            if self.placements.get(index) != Some(placement) {
                let part = Some(part).filter(|part| part.as_size() != self.pixels.as_size());
                text.lend_cursor(cells.as_position(), out);
                kitty::place(self.id, index + 1, part, cells.as_size(), out);
            }
        }
        for index in placements.len()..self.placements.len() {
            kitty::unplace(self.id, index + 1, out);
        }
        self.placements = placements;
    }
}

/// Where the screen's cells lie among a picture's, along one axis.
#[derive(Clone, Copy)]
struct CellMap {
    first_edge: f64,
    step: f64,
    count: u16,
}

impl CellMap {
    fn both(resampling: &Resampling, area: Rect) -> [Self; 2] {
        let corner = resampling.in_source(Point::zeros());
        let step = resampling.magnification().recip();
        [(corner.x, area.width), (corner.y, area.height)].map(|(corner, count)| Self {
            first_edge: corner * f64::from(count),
            step,
            count,
        })
    }

    fn edge(self, cell: f64) -> f64 {
        self.first_edge + cell * self.step
    }

    fn is_aligned(self) -> bool {
        (self.first_edge - self.first_edge.round()).abs() < SAME_PLACE
            && (self.step - 1.0).abs() < 1e-9
    }

    /// The screen's cells whose centres lie in these of the picture.
    fn cells_of(self, cells: Range<u16>) -> Range<usize> {
        let first = |edge: u16| {
            let cell = ((f64::from(edge) - self.first_edge) / self.step - 0.5).ceil();
            (cell as usize).min(self.count.into())
        };
        first(cells.start)..first(cells.end)
    }

    /// Which of `count` cells of the picture, from `first` on, holds a cell's centre.
    fn source(self, cell: usize, first: u16, count: u16) -> usize {
        ((self.edge(cell as f64 + 0.5) - f64::from(first)) as usize).min(usize::from(count) - 1)
    }

    /// The first and the last of the picture's cells that a cell touches.
    fn touched(self, cell: usize) -> [usize; 2] {
        [0.0, 1.0]
            .map(|side| (self.edge(cell as f64 + side) as usize).min(usize::from(self.count) - 1))
    }

    /// Whether a cell reaches past the picture, which then has to be stretched a little.
    fn overhangs(self, cell: usize) -> bool {
        self.edge(cell as f64) < -SAME_PLACE
            || self.edge(cell as f64 + 1.0) > f64::from(self.count) + SAME_PLACE
    }
}
