//! The back end that ratatui draws to. It only collects cells, and hands each frame to the link.

use std::convert::Infallible;

use ratatui::backend::{Backend, ClearType, WindowSize};
use ratatui::layout::{Position, Size};
use ratatui::style::Color;
use unicode_width::UnicodeWidthStr;

use super::cell::Cell;
use super::encoder::{FrameHints, TargetFrame};
use super::layer::{ImageLayer, TargetImage};
use super::link::Link;
use super::writer::DesiredScreen;
use crate::picture::Grid;
use crate::term::{ColorDepth, IMAGE_CELL, Repertoire};

/// A ratatui backend that sends its frames through a `Link`.
pub struct Screen {
    link: Link,
    /// The cells as ratatui drew them, to be converted again if the terminal's capabilities change.
    cells: Grid<ratatui::buffer::Cell>,
    cursor: Position,
    shows_cursor: bool,
    pub hints: FrameHints,
    pub depth: ColorDepth,
    pub repertoire: Repertoire,
    pub erases_in_color: bool,
    pub image: Option<ImageLayer>,
}

impl Screen {
    pub fn new(link: Link, size: Size) -> Self {
        let cells =
            Grid::filled(size.width.into(), size.height.into(), ratatui::buffer::Cell::EMPTY);
        let depth = ColorDepth::None;
        let repertoire = Repertoire::Ascii;
        Self {
            link,
            cells,
            cursor: Position::ORIGIN,
            shows_cursor: false,
            hints: FrameHints::default(),
            depth,
            repertoire,
            erases_in_color: false,
            image: None,
        }
    }

    pub fn resize(&mut self, size: Size) {
        if Ok(size) != self.size() {
            self.cells =
                Grid::filled(size.width.into(), size.height.into(), ratatui::buffer::Cell::EMPTY);
        }
    }
}

/// The cells as a terminal will hold them, where a wide character covers the next.
pub(super) fn as_held(
    cells: &Grid<ratatui::buffer::Cell>,
    depth: ColorDepth,
    repertoire: Repertoire,
) -> Grid<Cell> {
    let mut as_held = cells.map(|cell| Cell::of(cell, depth, repertoire));
    for row in as_held.cells_mut().chunks_mut(cells.width().max(1)) {
        for x in 0..row.len() {
            match (row[x].is_wide(), x + 1 < row.len()) {
                (true, true) => row[x + 1] = Cell::COVERED,
                (true, false) => row[x] = Cell::blank(Color::Reset),
                _ => {}
            }
        }
    }
    as_held
}

impl Backend for Screen {
    type Error = Infallible;

    fn draw<'a, I>(&mut self, content: I) -> Result<(), Infallible>
    where
        I: Iterator<Item = (u16, u16, &'a ratatui::buffer::Cell)>,
    {
        for (x, y, cell) in content {
            let (x, y) = (usize::from(x), usize::from(y));
            self.cells[(x, y)] = cell.clone();
            // ratatui skips the cell under a wide character, but a narrow fallback exposes it.
            if cell.symbol().width() > 1 && x + 1 < self.cells.width() {
                self.cells[(x + 1, y)] = cell.clone().set_char(' ').clone();
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        let cells = as_held(&self.cells, self.depth, self.repertoire);
        let text = TargetFrame {
            cells,
            hints: self.hints,
            cursor: self.shows_cursor.then_some(self.cursor),
            erases_in_color: self.erases_in_color,
        };
        let image = self.image.take().map(|layer| TargetImage {
            layer,
            exposed: self.cells.map(|cell| cell.modifier.contains(IMAGE_CELL)),
        });
        self.link.show(DesiredScreen { text, image });
        Ok(())
    }

    fn hide_cursor(&mut self) -> Result<(), Infallible> {
        self.shows_cursor = false;
        Ok(())
    }

    fn show_cursor(&mut self) -> Result<(), Infallible> {
        self.shows_cursor = true;
        Ok(())
    }

    fn get_cursor_position(&mut self) -> Result<Position, Infallible> {
        Ok(self.cursor)
    }

    fn set_cursor_position<P: Into<Position>>(&mut self, position: P) -> Result<(), Infallible> {
        self.cursor = position.into();
        Ok(())
    }

    fn clear(&mut self) -> Result<(), Infallible> {
        self.cells.cells_mut().fill(ratatui::buffer::Cell::EMPTY);
        Ok(())
    }

    /// A full-screen program is only ever asked to clear everything.
    fn clear_region(&mut self, _region: ClearType) -> Result<(), Infallible> {
        self.clear()
    }

    fn size(&self) -> Result<Size, Infallible> {
        Ok(Size::new(self.cells.width() as u16, self.cells.height() as u16))
    }

    fn window_size(&mut self) -> Result<WindowSize, Infallible> {
        Ok(WindowSize { columns_rows: self.size()?, pixels: Size::ZERO })
    }
}
