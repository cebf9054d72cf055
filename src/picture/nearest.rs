//! The nearest set cell to every cell of a grid.

use super::Grid;

impl Grid<bool> {
    /// For each cell, the column and the row of the nearest one that is set. `None` if none is.
    ///
    /// This is Felzenszwalb and Huttenlocher's distance transform. The nearest cell within each column
    /// comes first. In each row, every column then gives a parabola, and the lowest of them wins.
    pub fn nearest(&self) -> Option<Grid<[u16; 2]>> {
        const FAR: i32 = 1 << 20;
        let width = self.width();
        let mut rows =
            Grid::from_fn(width, self.height(), |x, y| if self[(x, y)] { y as i32 } else { -FAR });
        let cells = rows.cells_mut();
        for at in width..cells.len() {
            cells[at] = cells[at].max(cells[at - width]);
        }
        for y in (1..self.height()).rev() {
            let (upper, lower) = cells[(y - 1) * width..].split_at_mut(width);
            let gap = |row: i32| row.abs_diff(y as i32 - 1);
            for (own, &below) in upper.iter_mut().zip(&*lower) {
                *own = if gap(below) < gap(*own) { below } else { *own };
            }
        }
        let mut nearest = Vec::with_capacity(cells.len());
        // Each parabola's column and its height at column 0, and from where on it is the lowest.
        let mut envelope: Vec<(usize, f64, f64)> = Vec::new();
        for (y, rows) in rows.rows().enumerate() {
            envelope.clear();
            for (x, &row) in rows.iter().enumerate().filter(|&(_, &row)| row >= 0) {
                let height = (x * x + (row as usize).abs_diff(y).pow(2)) as f64;
                let crossing = |(other, its_height, _): (usize, f64, f64)| {
                    (height - its_height) / (2 * (x - other)) as f64
                };
                while envelope.pop_if(|last| crossing(*last) <= last.2).is_some() {}
                envelope.push((
                    x,
                    height,
                    envelope.last().map_or(f64::MIN, |&last| crossing(last)),
                ));
            }
            let mut rest = &envelope[..];
            for x in 0..width {
                while rest.get(1).is_some_and(|next| next.2 < x as f64) {
                    rest = &rest[1..];
                }
                let column = rest.first()?.0;
                nearest.push([column as u16, rows[column] as u16]);
            }
        }
        Some(Grid::from_cells(width, nearest))
    }
}
