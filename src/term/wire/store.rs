//! The tiles that a terminal stores under Kitty's protocol. Each belongs to a place in the plane, so a
//! new view needs only new placements: every cell is cut from the sharpest tile that shows it.

use std::collections::BTreeSet;
use std::ops::Range;

use ratatui::layout::{Position, Rect, Size};

use super::cell_map::CellMap;
use super::encoder::Encoder;
use super::layer::{Held, ImageLayer, LayerImage, TargetImage};
use super::tiling::rectangles;
use crate::picture::{CellSize, DraftLevel, Grid, Resampling, View};
use crate::term::graphics::kitty::{self, ImageId, ImageIds};
use crate::term::graphics::{CellDigest, Encoding, Protocol, png_with_alpha, transparent_png};

/// About the bytes that it takes to place a tile.
const PLACEMENT_BYTES: usize = 65;
/// A tile that is shrunk by more than this gives way to nearly any other.
const MOST_SHRINKING: f64 = 3.5;
/// With more images than this that are of no use, or more pixels in them, all that are not placed are deleted.
const MOST_USELESS: usize = 400;
const MOST_USELESS_PIXELS: u32 = 16_000_000;

/// A tile that is ready to send.
pub struct EncodedTile {
    pub payload: Vec<u8>,
    pub encoding: Encoding,
    /// See `StoredTile`.
    pub cell: CellSize,
    pub pixels: Rect,
    pub is_pending: bool,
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
    /// Whether it waits for the rest of its pass, and serves only as a last resort until then.
    is_pending: bool,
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
    mark: Option<(ImageId, Rect)>,
    /// Whether the last arrangement left cells with nothing, or with another subject.
    pub has_holes: bool,
    useless: Vec<UselessImage>,
}

/// An image that has yet to be deleted.
struct UselessImage {
    id: ImageId,
    placements: usize,
    pixels: u32,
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
            image.digest(Position::new(area.x + x as u16, area.y + y as u16), tile.cell)
        });
        let origin = image.pixels.area();
        let area = Rect { x: area.x - origin.x, y: area.y - origin.y, ..area };
        let id = self.ids.take();
        kitty::store(id, &tile.payload, out);
        let EncodedTile { cell, pixels, encoding, is_pending, .. } = *tile;
        let tile = StoredTile {
            id,
            area,
            digests,
            cell,
            pixels,
            encoding,
            is_sheet: false,
            is_pending,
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

    fn sheet(&mut self, image: &LayerImage, cell: CellSize) -> Option<&mut StoredTile> {
        let picture = self.pictures.last_mut().filter(|picture| picture.number == image.number)?;
        picture.tiles.iter_mut().find(|tile| tile.is_sheet && tile.cell == cell)
    }

    /// The cells that are missing in the image's sheet of this resolution, if it has one.
    pub fn gaps(&mut self, image: &LayerImage, cell: CellSize) -> Option<Grid<bool>> {
        Some(self.sheet(image, cell)?.digests.map(|digest| digest.level == DraftLevel::UNKNOWN))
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
        if self.sheet(image, tile.cell).is_none() {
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
        let Some(sheet) = self.sheet(image, tile.cell) else { return };
        kitty::edit(sheet.id, tile.pixels.as_position(), &tile.payload, out);
        for position in area.positions() {
            let at = ((position.x - whole.x).into(), (position.y - whole.y).into());
            sheet.digests[at] = image.digest(position, tile.cell);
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
        self.useless.extend(tiles.map(StoredTile::given_up));
    }

    /// Lets the pending tiles of this image show.
    pub fn reveal(&mut self, image: &LayerImage) {
        let own = self.pictures.iter_mut().filter(|picture| picture.number == image.number);
        own.flat_map(|picture| &mut picture.tiles).for_each(|tile| tile.is_pending = false);
    }

    /// What the terminal has for each cell of the layer's image. A tile with the very same pixels becomes
    /// as good as the image's.
    pub fn held(&mut self, layer: &ImageLayer, image: &LayerImage) -> Grid<Option<Held>> {
        let choices = self.choices(layer, image.view.as_ref());
        Grid::from_fn(choices.width(), choices.height(), |x, y| {
            let Choice { tile: (picture, tile), mut level, own_cell } = choices[(x, y)]?;
            let tile = &mut self.pictures[picture].tiles[tile];
            let wanted = image
                .digest(Position::new(layer.area.x + x as u16, layer.area.y + y as u16), tile.cell);
            let own = own_cell.map(|at| &mut tile.digests[at]);
            let is_same = own.filter(|own| own.hash == wanted.hash).is_some_and(|own| {
                own.level = own.level.min(wanted.level);
                level = layer.level_at(own.level, tile.cell);
                true
            });
            Some(Held { is_same, level, cell: tile.cell, encoding: tile.encoding })
        })
    }

    /// Whether a tile shows each cell of the layer's view. If not, it has holes.
    pub fn covers(&mut self, layer: &ImageLayer) -> bool {
        let covers = self.choices(layer, layer.view.as_ref()).cells().iter().all(Option::is_some);
        self.has_holes |= !covers;
        covers
    }

    /// The best tile for each cell of this view.
    fn choices(&self, layer: &ImageLayer, view: Option<&View>) -> Grid<Option<Choice>> {
        let Size { width, height } = layer.area.as_size();
        let mut choices = Grid::filled(width.into(), height.into(), None::<Choice>);
        for (picture_index, picture) in self.pictures.iter().enumerate() {
            let [across, down] = CellMap::both(&picture.resampling(view, layer), layer.area);
            let is_aligned = across.is_aligned() && down.is_aligned();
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
                            () if tile.is_pending
                                || tile.has_gap_at(across.touched(x), down.touched(y)) =>
                            {
                                DraftLevel::OUTDATED
                            }
                            // So far out it is a sharp speck, which is not worth its placements.
                            () if across.step > MOST_SHRINKING => own.max(DraftLevel::of_block(16)),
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
    /// order, no gap shows.
    pub fn arrange(&mut self, target: Option<&TargetImage>, text: &mut Encoder, out: &mut Vec<u8>) {
        self.place_mark(target, text, out);
        self.has_holes = true;
        let Some(target @ TargetImage { layer, .. }) = target.filter(|_| !self.is_empty()) else {
            return if self.mark.is_none() { self.clear(out) } else { self.delete_useless(out) };
        };
        let shown = self.choices(layer, layer.view.as_ref());
        self.has_holes = shown
            .cells()
            .iter()
            .any(|choice| choice.is_none_or(|choice| choice.level >= DraftLevel::OUTDATED));
        let visible = rectangles(target.area(), |position| {
            let choice = shown[layer.index(position)].filter(|_| target.is_exposed(position));
            Some(choice?.tile)
        });
        let image = layer.image.as_ref().filter(|image| image.view != layer.view);
        let coming = image.map(|image| self.choices(layer, image.view.as_ref()));
        let choices = std::iter::once(&shown).chain(&coming).flat_map(Grid::cells).flatten();
        let mut needed: Vec<_> = choices.map(|choice| choice.tile).collect();
        needed.dedup();
        let needed: BTreeSet<_> = needed.into_iter().collect();

        // Older versions of kitty free every image that is not placed whenever one is deleted.
        let is_overdue = self.useless.len() > MOST_USELESS
            || self.useless.iter().map(|image| image.pixels).sum::<u32>() > MOST_USELESS_PIXELS;
        for (picture_index, picture) in self.pictures.iter_mut().enumerate() {
            let maps = CellMap::both(&picture.resampling(layer.view.as_ref(), layer), layer.area);
            for (tile_index, mut tile) in std::mem::take(&mut picture.tiles).into_iter().enumerate()
            {
                let index = (picture_index, tile_index);
                let own = visible.iter().filter(|(tile, _)| *tile == index);
                let placements: Vec<_> =
                    own.map(|&(_, cells)| (cells, tile.part(cells, maps, layer.area))).collect();
                if placements.is_empty() && (is_overdue || !needed.contains(&index)) {
                    self.useless.push(tile.given_up());
                } else {
                    tile.place(placements, text, out);
                    picture.tiles.push(tile);
                }
            }
        }
        self.pictures.retain(|picture| !picture.tiles.is_empty());
        if self.tiles().all(|tile| !tile.placements.is_empty()) {
            return self.delete_useless(out);
        }
        for UselessImage { id, placements, .. } in &mut self.useless {
            (1..=std::mem::take(placements))
                .for_each(|placement| kitty::unplace(*id, placement, out));
        }
    }

    /// Shows the layer's mark over the tiles, unless a panel hides some of it.
    fn place_mark(&mut self, target: Option<&TargetImage>, text: &mut Encoder, out: &mut Vec<u8>) {
        let mark = target.and_then(|target| {
            let mark = target.layer.mark.as_ref()?;
            let is_exposed = |at: Position| target.area().contains(at) && target.is_exposed(at);
            mark.area.positions().all(is_exposed).then_some(mark)
        });
        let moved = self.mark.take_if(|(_, area)| mark.is_none_or(|mark| mark.area != *area));
        self.useless.extend(moved.map(UselessImage::of_mark));
        if let (Some(mark), None) = (mark, self.mark) {
            let id = self.ids.take();
            self.mark = Some((id, mark.area));
            text.lend_cursor(mark.area.as_position(), out);
            kitty::store(id, &png_with_alpha(&mark.figure), out);
            kitty::place_on_top(id, mark.area.as_size(), out);
        }
    }

    fn delete_useless(&mut self, out: &mut Vec<u8>) {
        for UselessImage { id, .. } in self.useless.drain(..) {
            kitty::delete(id, Protocol::Kitty, out);
            self.ids.give_back(id);
        }
    }

    /// Deletes every image.
    pub fn clear(&mut self, out: &mut Vec<u8>) {
        self.discard();
        self.useless.extend(self.mark.take().map(UselessImage::of_mark));
        if self.useless.iter().any(|image| image.placements > 0) {
            kitty::delete_placed(out);
        }
        for UselessImage { id, .. } in self.useless.extract_if(.., |image| image.placements > 0) {
            self.ids.give_back(id);
        }
        self.delete_useless(out);
    }
}

impl UselessImage {
    fn of_mark((id, _): (ImageId, Rect)) -> Self {
        Self { id, placements: 1, pixels: 0 }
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
    fn given_up(self) -> UselessImage {
        UselessImage { id: self.id, placements: self.placements.len(), pixels: self.pixels.area() }
    }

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
