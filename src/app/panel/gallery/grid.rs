//! Lays entries out in rows of thumbnails, and moves among them.

use std::ops::Range;

use ratatui::layout::{Rect, Size};

use super::entry::Section;
use crate::base::Sign;

/// A thumbnail's width over its height, before it is widened to fill its row.
const SHAPE: f64 = 1.3;
/// A small pane shows one row, so that thumbnails need not be lower than the first of these. A
/// large one shows four rows of up to the last.
const LEAST_HEIGHT: u16 = 5;
const USUAL_HEIGHT: u16 = 7;
const MOST_HEIGHT: u16 = 12;

pub struct GridRow {
    /// `None` among the results of a search.
    pub section: Option<Section>,
    pub entries: Range<usize>,
}

/// A row on the screen. The last may reach below the grid's area.
pub struct PlacedRow<'a> {
    pub row: &'a GridRow,
    pub heading: Option<Rect>,
    top: u16,
}

pub struct GalleryGrid {
    pub area: Rect,
    pub rows: Vec<GridRow>,
    thumbnail: Size,
}

impl GalleryGrid {
    /// For entries in these sections. A column is left between thumbnails, and one for the scrollbar.
    pub fn new(area: Rect, sections: &[Option<Section>], cell_aspect: f64) -> Self {
        let rows = if area.height < 2 * (LEAST_HEIGHT + 2) { 1 } else { 2 };
        let usual = (area.height / rows).saturating_sub(2).clamp(1, USUAL_HEIGHT);
        let height = usual.max((area.height / 4).saturating_sub(1)).min(MOST_HEIGHT);
        let room = area.width.saturating_sub(2);
        let columns = (room / (f64::from(height) * cell_aspect * SHAPE + 1.0) as u16).max(1);
        let mut rows = Vec::new();
        let mut start = 0;
        for row in sections.chunk_by(PartialEq::eq).flat_map(|alike| alike.chunks(columns.into())) {
            rows.push(GridRow { section: row[0], entries: start..start + row.len() });
            start += row.len();
        }
        Self { area, rows, thumbnail: Size::new((room / columns).saturating_sub(1).max(1), height) }
    }

    /// A thumbnail and its caption.
    pub fn row_height(&self) -> u16 {
        self.thumbnail.height + 1
    }

    pub fn row_of(&self, entry: usize) -> usize {
        self.rows.partition_point(|row| row.entries.end <= entry)
    }

    /// The rows from `first` on that begin above the line `bottom`. The first repeats its heading.
    pub fn placed(&self, first: usize, bottom: u16) -> Vec<PlacedRow<'_>> {
        let mut placed: Vec<PlacedRow<'_>> = Vec::new();
        let mut y = self.area.y;
        for row in self.rows.iter().skip(first) {
            if y >= bottom {
                break;
            }
            let is_new = placed.last().map(|last| last.row.section) != Some(row.section);
            let heading = is_new.then_some(Rect { y, height: 1, ..self.area });
            y += u16::from(is_new);
            placed.push(PlacedRow { row, heading, top: y });
            y += self.row_height();
        }
        placed
    }

    /// Each entry of a row, and the place of its thumbnail.
    pub fn thumbnails(&self, placed: &PlacedRow<'_>) -> impl Iterator<Item = (usize, Rect)> {
        let Size { width, height } = self.thumbnail;
        let lefts = (self.area.x + 1..).step_by(usize::from(width) + 1);
        placed.row.entries.clone().zip(lefts.map(move |x| Rect::new(x, placed.top, width, height)))
    }

    /// How many rows from `first` on show whole.
    pub fn whole_rows(&self, first: usize) -> usize {
        let placed = self.placed(first, self.area.bottom());
        placed.iter().filter(|row| row.top + self.row_height() <= self.area.bottom()).count().max(1)
    }

    /// The first row in view that is nearest to `first`, such that this entry shows.
    pub fn scrolled_to(&self, entry: usize, first: usize) -> usize {
        let row = self.row_of(entry);
        let earliest = first.min(row).max(row.saturating_sub(self.area.height.into()));
        (earliest..row).find(|&first| row < first + self.whole_rows(first)).unwrap_or(row)
    }

    /// The entry so many rows up or down, or as far as it goes. `None` if there is no row that way.
    pub fn moved(&self, entry: usize, sign: Sign, rows: usize) -> Option<usize> {
        let from = self.row_of(entry);
        let to = from
            .saturating_add_signed(rows as isize * sign.unit() as isize)
            .min(self.rows.len().checked_sub(1)?);
        let Range { start, end } = self.rows[to].entries;
        (to != from).then(|| (start + entry - self.rows[from].entries.start).min(end - 1))
    }
}
