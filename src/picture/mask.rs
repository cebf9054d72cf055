//! A small 1-bit image that can be stored in a scene.

use std::fmt;
use std::str::FromStr;

use super::{Bounds, Grid, Point};

/// A larger picture is shrunk to this many cells a side.
const LONGEST_SIDE: usize = 256;

/// A bitmap with at least one cell set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mask(Grid<bool>);

impl Mask {
    /// Cropped to its ink, and shrunk so that no thin line is lost. `None` if there is no ink.
    pub fn new(ink: &Grid<bool>) -> Option<Self> {
        let ink = ink.cropped()?;
        let shrink = (ink.width().max(ink.height()) as f64 / LONGEST_SIDE as f64).max(1.0);
        let side = |cells: usize| ((cells as f64 / shrink).round() as usize).max(1);
        let mut cells = Grid::filled(side(ink.width()), side(ink.height()), false);
        let (width, height) = (cells.width(), cells.height());
        for (x, y) in ink.inked() {
            cells[(x * width / ink.width(), y * height / ink.height())] = true;
        }
        Some(Self(cells))
    }

    pub fn cells(&self) -> &Grid<bool> {
        &self.0
    }

    /// In cells.
    pub fn size(&self) -> Point {
        Point::new(self.0.width() as f64, self.0.height() as f64)
    }

    /// The largest rectangle with the mask's aspect ratio that fits in `frame`, centred.
    pub fn stand(&self, start_box: Bounds) -> Bounds {
        let cell = start_box.size().component_div(&self.size()).min();
        Bounds::about(start_box.center(), self.size() * cell / 2.0)
    }

    /// Whether there is ink at a point in the unit square, with y up.
    pub fn has(&self, point: Point) -> bool {
        let cell = Point::new(point.x, 1.0 - point.y).component_mul(&self.size());
        self.0.get(cell.x.floor() as isize, cell.y.floor() as isize) == Some(&true)
    }

    /// The ink as one rectangle for each horizontal run, in the unit square with y up.
    pub fn strips(&self) -> Vec<Bounds> {
        let fraction = |x: usize, y: usize| {
            Point::new(x as f64, (self.0.height() - y) as f64).component_div(&self.size())
        };
        let mut strips = Vec::new();
        for (y, row) in self.0.rows().enumerate() {
            let mut x = 0;
            for run in row.chunk_by(PartialEq::eq) {
                if run[0] {
                    strips
                        .push(Bounds { low: fraction(x, y + 1), high: fraction(x + run.len(), y) });
                }
                x += run.len();
            }
        }
        strips
    }
}

impl Grid<bool> {
    /// The column and the row of each cell that is set.
    pub fn inked(&self) -> impl Iterator<Item = (usize, usize)> {
        self.rows().enumerate().flat_map(|(y, row)| {
            row.iter().enumerate().filter_map(move |(x, &has_ink)| has_ink.then_some((x, y)))
        })
    }

    /// The box round the cells that are set, from corner to corner. `None` if all is blank.
    pub fn ink_bounds(&self) -> Option<Bounds> {
        let Bounds { low, high } =
            Bounds::around(self.inked().map(|(x, y)| Point::new(x as f64, y as f64)));
        (low.x <= high.x).then(|| Bounds { low, high: high.add_scalar(1.0) })
    }

    /// Without the blank margins. `None` if all is blank.
    pub fn cropped(&self) -> Option<Self> {
        let rows: Vec<&[bool]> = self.rows().collect();
        let has_ink = |row: &&[bool]| row.contains(&true);
        let rows = &rows[rows.iter().position(has_ink)?..=rows.iter().rposition(has_ink)?];
        let left = rows.iter().filter_map(|row| row.iter().position(|&cell| cell)).min()?;
        let right = rows.iter().filter_map(|row| row.iter().rposition(|&cell| cell)).max()?;
        let parts: Vec<&[bool]> = rows.iter().map(|row| &row[left..=right]).collect();
        Some(Self::from_cells(right + 1 - left, parts.concat()))
    }
}

/// Run-length encoding, such as `4x2:1.2.5`: the size, then the lengths of alternating blank and
/// inked runs from the top left.
impl fmt::Display for Mask {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells = self.0.cells();
        let runs = cells.chunk_by(PartialEq::eq).map(<[bool]>::len);
        let runs: Vec<String> =
            cells[0].then_some(0).into_iter().chain(runs).map(|run| run.to_string()).collect();
        write!(out, "{}x{}:{}", self.0.width(), self.0.height(), runs.join("."))
    }
}

impl FromStr for Mask {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let read = || {
            let (shape, runs) = text.split_once(':')?;
            let side =
                |text: &str| text.parse().ok().filter(|side| (1..=LONGEST_SIDE).contains(side));
            let (width, height) = shape.split_once('x')?;
            let area = side(width)? * side(height)?;
            let width = side(width)?;
            let mut cells = Vec::new();
            for (index, run) in runs.split('.').enumerate() {
                let run: usize = run.parse().ok().filter(|&run| run <= area - cells.len())?;
                cells.resize(cells.len() + run, index % 2 == 1);
            }
            (cells.len() == area && cells.contains(&true)).then(|| Grid::from_cells(width, cells))
        };
        read().map(Self).ok_or(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mask_is_cropped_and_reads_back() {
        let ink = Grid::from_fn(9, 9, |x, y| (x == 2 && (3..5).contains(&y)) || (x, y) == (4, 4));
        let mask = Mask::new(&ink).unwrap();
        assert_eq!(mask.to_string(), "3x2:0.1.2.1.1.1");
        assert!(mask.has(Point::new(0.9, 0.1)) && !mask.has(Point::new(0.9, 0.9)));
        assert_eq!("3x2:0.1.2.1.1.1".parse(), Ok(mask));
        for wrong in ["3x2:6", "3x2:0.7", "3x2:0.1", "999x1:0.999"] {
            assert_eq!(wrong.parse::<Mask>(), Err(()), "{wrong}");
        }
    }
}
