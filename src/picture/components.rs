//! The connected parts of a set of cells.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Grid;

/// Neighbouring cells of one row: its index, and their columns.
pub type Run = (usize, Range<usize>);

/// The first run of the part that `run` belongs to. The way there is halved for the next search.
fn root(parents: &mut [usize], mut run: usize) -> usize {
    while parents[run] != run {
        parents[run] = parents[parents[run]];
        run = parents[run];
    }
    run
}

impl Grid<bool> {
    /// The runs of each part. Cells that touch at a corner are connected.
    pub fn component_runs(&self) -> Vec<Vec<Run>> {
        let mut runs = Vec::<Run>::new();
        let mut parents = Vec::new();
        let mut above = 0..0;
        for (y, row) in self.rows().enumerate() {
            let first = runs.len();
            let mut x = 0;
            for cells in row.chunk_by(|a, b| a == b) {
                let columns = x..x + cells.len();
                x = columns.end;
                if !cells[0] {
                    continue;
                }
                let own = runs.len();
                parents.push(own);
                above.start +=
                    runs[above.clone()].iter().take_while(|run| run.1.end < columns.start).count();
                for other in above.clone().take_while(|&other| runs[other].1.start <= columns.end) {
                    let (a, b) = (root(&mut parents, own), root(&mut parents, other));
                    parents[a.max(b)] = a.min(b);
                }
                runs.push((y, columns));
            }
            above = first..runs.len();
        }
        let mut parts: BTreeMap<usize, Vec<Run>> = BTreeMap::new();
        for (index, run) in runs.into_iter().enumerate() {
            parts.entry(root(&mut parents, index)).or_default().push(run);
        }
        parts.into_values().collect()
    }

    /// The cells of each part.
    pub fn components(&self) -> Vec<Vec<(usize, usize)>> {
        let cells = |(y, columns): Run| columns.map(move |x| (x, y));
        self.component_runs()
            .into_iter()
            .map(|runs| runs.into_iter().flat_map(cells).collect())
            .collect()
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
