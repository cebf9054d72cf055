//! Where the screen's cells lie among those of a picture that is scaled.

use std::ops::Range;

use ratatui::layout::Rect;

use crate::picture::{Point, Resampling};

/// Positions that differ by less than this fraction of a cell are the same.
const SAME_PLACE: f64 = 0.02;

/// The map along one axis. Both have `count` cells.
#[derive(Clone, Copy)]
pub struct CellMap {
    first_edge: f64,
    pub step: f64,
    count: u16,
}

impl CellMap {
    pub fn both(resampling: &Resampling, area: Rect) -> [Self; 2] {
        let corner = resampling.in_source(Point::zeros());
        let step = resampling.magnification().recip();
        [(corner.x, area.width), (corner.y, area.height)].map(|(corner, count)| Self {
            first_edge: corner * f64::from(count),
            step,
            count,
        })
    }

    pub fn edge(self, cell: f64) -> f64 {
        self.first_edge + cell * self.step
    }

    pub fn is_aligned(self) -> bool {
        (self.first_edge - self.first_edge.round()).abs() < SAME_PLACE
            && (self.step - 1.0).abs() < 1e-9
    }

    /// The screen's cells whose centres lie in these of the picture.
    pub fn cells_of(self, cells: Range<u16>) -> Range<usize> {
        let first = |edge: u16| {
            let cell = ((f64::from(edge) - self.first_edge) / self.step - 0.5).ceil();
            (cell as usize).min(self.count.into())
        };
        first(cells.start)..first(cells.end)
    }

    /// Which of `count` cells of the picture, from `first` on, holds a cell's centre.
    pub fn source(self, cell: usize, first: u16, count: u16) -> usize {
        ((self.edge(cell as f64 + 0.5) - f64::from(first)) as usize).min(usize::from(count) - 1)
    }

    /// The first and the last of the picture's cells that a cell touches.
    pub fn touched(self, cell: usize) -> [usize; 2] {
        [0.0, 1.0]
            .map(|side| (self.edge(cell as f64 + side) as usize).min(usize::from(self.count) - 1))
    }

    /// Whether a cell reaches past the picture, which then has to be stretched a little.
    pub fn overhangs(self, cell: usize) -> bool {
        self.edge(cell as f64) < -SAME_PLACE
            || self.edge(cell as f64 + 1.0) > f64::from(self.count) + SAME_PLACE
    }
}
