//! Divides cells of the screen into the rectangles that are sent as tiles.

use ratatui::layout::{Position, Rect, Size};

use crate::picture::Grid;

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
    is_due: impl Fn(Position) -> bool,
    is_free: impl Fn(Position) -> bool,
) -> Vec<Rect> {
    let around_due = |area: Rect| {
        let cells = area.positions().filter(|&position| is_free(position) && is_due(position));
        cells.map(|Position { x, y }| Rect::new(x, y, 1, 1)).reduce(Rect::union)
    };
    let Some(bounds) = around_due(block) else { return Vec::new() };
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
