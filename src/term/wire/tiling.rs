//! Divides cells of the screen into the rectangles that are sent as tiles.

use ratatui::layout::{Position, Rect, Size};

use crate::picture::Grid;

/// A rectangle with more cells than this is halved if most of them are not due.
const SMALL: u32 = 64;

/// Cuts an area into blocks of at most `size` cells, and orders them from its centre outwards.
pub fn blocks(area: Rect, size: Size) -> Vec<Rect> {
    let mut blocks = Vec::new();
    for y in (area.top()..area.bottom()).step_by(size.height.into()) {
        for x in (area.left()..area.right()).step_by(size.width.into()) {
            let (width, height) =
                (size.width.min(area.right() - x), size.height.min(area.bottom() - y));
            blocks.push(Rect { x, y, width, height });
        }
    }
    let middle = |rect: Rect| {
        // A cell is about twice as high as it is wide.
        (i64::from(rect.left() + rect.right()), 2 * i64::from(rect.top() + rect.bottom()))
    };
    let (center_x, center_y) = middle(area);
    blocks.sort_by_key(|&block| {
        let (x, y) = middle(block);
        (x - center_x).pow(2) + (y - center_y).pow(2)
    });
    blocks
}

/// Rectangles within `block` that hold all its cells that are due, and no cell that is not free.
pub fn covering(
    block: Rect,
    is_due: impl Fn(Position) -> bool + Copy,
    is_free: impl Fn(Position) -> bool + Copy,
) -> Vec<Rect> {
    let due = |area: Rect| area.positions().filter(move |&at| is_free(at) && is_due(at));
    let around_due =
        |area: Rect| due(area).map(|Position { x, y }| Rect::new(x, y, 1, 1)).reduce(Rect::union);
    let Some(bounds) = around_due(block) else { return Vec::new() };
    if bounds.area() > SMALL && 2 * due(bounds).count() < bounds.area() as usize {
        let Size { width, height } = bounds.as_size();
        let half = if width > 2 * height {
            Size::new(width.div_ceil(2), height)
        } else {
            Size::new(width, height.div_ceil(2))
        };
        return blocks(bounds, half)
            .into_iter()
            .flat_map(|half| covering(half, is_due, is_free))
            .collect();
    }
    let free = rectangles(bounds, |position| is_free(position).then_some(()));
    free.into_iter().filter_map(|((), area)| around_due(area)).collect()
}

/// Divides the cells that have a key into rectangles, each of one key.
pub fn rectangles<K: Copy + PartialEq>(
    area: Rect,
    key: impl Fn(Position) -> Option<K>,
) -> Vec<(K, Rect)> {
    let mut keys = Grid::from_fn(area.width.into(), area.height.into(), |x, y| {
        key(Position::new(area.x + x as u16, area.y + y as u16))
    });
    let mut found = Vec::new();
    for (x, y) in (0..keys.height()).flat_map(|y| (0..area.width.into()).map(move |x| (x, y))) {
        let Some(key) = keys[(x, y)] else { continue };
        let run = |row: usize, most: usize| {
            keys.row(row)[x..].iter().take(most).take_while(|&&other| other == Some(key)).count()
        };
        let width = run(y, usize::MAX);
        let height = (y..keys.height()).take_while(|&row| run(row, width) == width).count();
        keys.paste(&Grid::filled(width, height, None), (x, y));
        let (x, y) = (area.x + x as u16, area.y + y as u16);
        found.push((key, Rect::new(x, y, width as u16, height as u16)));
    }
    found
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
            #![proptest_config(seeded(200))]

            #[test]
            fn each_due_cell_is_covered_once_and_no_text_at_all(
                kinds in prop::collection::vec(0..20u8, 30 * 12),
                due_below in 0..20u8,
                (width, height) in (1..40u16, 1..14u16),
            ) {
                let area = Rect::new(3, 2, 30, 12);
                let kind = |at: Position| kinds[usize::from((at.y - 2) * 30 + at.x - 3)];
    let is_due = |at| kind(at) <= due_below;
    let is_free = |at| kind(at) != 0;
                let blocks = blocks(area, Size::new(width, height));
                let tiles: Vec<Rect> = blocks.into_iter().flat_map(|block| covering(block, is_due, is_free)).collect();
                for at in area.positions() {
                    let count = tiles.iter().filter(|tile| tile.contains(at)).count();
                    prop_assert!((usize::from(is_free(at) && is_due(at))..=usize::from(is_free(at))).contains(&count));
                }
            }
        }
}
