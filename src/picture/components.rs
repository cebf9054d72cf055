//! The connected parts of a set of cells.

use super::Grid;

impl Grid<bool> {
    /// The cells of each part. Cells that touch at a corner are connected.
    pub fn components(&self) -> Vec<Vec<(usize, usize)>> {
        let (mut open, mut components) = (self.clone(), Vec::new());
        for seed in self.inked() {
            let mut cells = Vec::from_iter(std::mem::take(&mut open[seed]).then_some(seed));
            let mut visited = 0;
            while let Some(&(x, y)) = cells.get(visited) {
                for row in y.saturating_sub(1)..self.height().min(y + 2) {
                    let near =
                        (x.saturating_sub(1)..self.width().min(x + 2)).map(|column| (column, row));
                    cells.extend(near.filter(|&cell| std::mem::take(&mut open[cell])));
                }
                visited += 1;
            }
            components.extend((!cells.is_empty()).then_some(cells));
        }
        components
    }

    /// The cells that lie further than `distance` from every cell of `other`, which has the same size.
    pub fn far_from(&self, other: &Self, distance: f64) -> Self {
        let Some(nearest) = other.nearest() else { return self.clone() };
        Self::from_fn(self.width(), self.height(), |x, y| {
            let [near_x, near_y] = nearest[(x, y)].map(f64::from);
            self[(x, y)] && (near_x - x as f64).hypot(near_y - y as f64) > distance
        })
    }
}
