//! Where a list was last drawn, so that a click can be turned into an item.

use std::cell::Cell;

use ratatui::layout::{Position, Rect};

#[derive(Default)]
pub struct ListRows(Cell<(Rect, isize)>);

impl ListRows {
    /// Notes that the top row of `area` shows item `first`, which is negative if other lines come before the list.
    pub fn drawn(&self, area: Rect, first: isize) {
        self.0.set((area, first));
    }

    pub fn first(&self) -> isize {
        self.0.get().1
    }

    /// The index of the item at a position, among `count` items.
    pub fn item_at(&self, position: Position, count: usize) -> Option<usize> {
        let (area, first) = self.0.get();
        let row = area.contains(position).then(|| usize::from(position.y - area.y))?;
        row.checked_add_signed(first).filter(|&index| index < count)
    }
}
