//! A summed-area table, in two or three dimensions. It gives the mass in any box in constant time.

use std::ops::Range;

use rayon::prelude::*;

use crate::base::Progress;
use crate::measure::Unmeasurable;
use crate::picture::Grid;

/// Each count is a mean over this many offsets of the grid along each axis, in 2D and in 3D.
const OFFSETS: usize = 8;
const STACK_OFFSETS: usize = 4;

/// A cropped set. For each corner of a cell, it has the mass that lies before it along every axis.
pub struct SummedTable {
    /// One for the far side of each page.
    planes: Vec<Grid<u32>>,
    /// The near side of the first page, where every sum is 0.
    zeros: Vec<u32>,
}

/// The columns, rows and pages that hold any mass.
fn occupied<T: Copy + Into<u32> + Sync>(pages: &[Grid<T>]) -> Option<[Range<usize>; 3]> {
    let has_mass = |&cell: &T| cell.into() > 0;
    let join = |a: [Range<usize>; 3], b: [Range<usize>; 3]| {
        [0, 1, 2].map(|axis| a[axis].start.min(b[axis].start)..a[axis].end.max(b[axis].end))
    };
    let of_page = |(z, page): (usize, &Grid<T>)| {
        let of_row = |(y, row): (usize, &[T])| {
            Some([
                row.iter().position(has_mass)?..row.iter().rposition(has_mass)? + 1,
                y..y + 1,
                z..z + 1,
            ])
        };
        page.rows().enumerate().filter_map(of_row).reduce(join)
    };
    pages.par_iter().enumerate().filter_map(of_page).reduce_with(join)
}

impl SummedTable {
    /// The masses must sum to less than 2³².
    pub fn new<T: Copy + Into<u32> + Sync>(
        pages: &[Grid<T>],
        progress: Progress<'_>,
    ) -> Result<Self, Unmeasurable> {
        let [columns, rows, depths] = occupied(pages).ok_or(Unmeasurable::BlankPicture)?;
        let width = columns.len() + 1;
        let done = progress.tasks(depths.len());
        let summed = |page: &Grid<T>| {
            let mut sums = Grid::filled(width, rows.len() + 1, 0u32);
            for (y, row) in rows.clone().map(|y| &page.row(y)[columns.clone()]).enumerate() {
                let (above, own) = sums.cells_mut()[y * width..][..2 * width].split_at_mut(width);
                let mut along = 0;
                for ((sum, above), &cell) in own[1..].iter_mut().zip(&above[1..]).zip(row) {
                    along += cell.into();
                    *sum = above + along;
                }
            }
            done.finish_one().map(|()| sums)
        };
        let mut planes: Vec<Grid<u32>> =
            pages[depths].par_iter().map(summed).collect::<Result<_, _>>()?;
        for z in 1..planes.len() {
            let (before, rest) = planes.split_at_mut(z);
            rest[0]
                .cells_mut()
                .iter_mut()
                .zip(before[z - 1].cells())
                .for_each(|(sum, before)| *sum += before);
        }
        Ok(Self { planes, zeros: vec![0; width] })
    }

    /// Columns, rows and pages.
    pub fn size(&self) -> [usize; 3] {
        [self.zeros.len() - 1, self.planes[0].height() - 1, self.planes.len()]
    }

    pub fn longest_side(&self) -> usize {
        self.size().into_iter().max().unwrap_or(0)
    }

    fn row(&self, y: usize, z: usize) -> &[u32] {
        z.checked_sub(1).map_or(&self.zeros, |z| self.planes[z].row(y))
    }

    /// The mass between two corners, which may lie outside the table.
    pub fn mass(&self, from: [usize; 3], to: [usize; 3]) -> u32 {
        let size = self.size();
        let [[left, top, near], [right, bottom, far]] =
            [from, to].map(|corner| [0, 1, 2].map(|axis| corner[axis].min(size[axis])));
        let across = |y: usize, z: usize| self.row(y, z)[right] - self.row(y, z)[left];
        (across(bottom, far) - across(top, far)) - (across(bottom, near) - across(top, near))
    }

    /// The mass between two corners of the set's shadow, through all the pages.
    pub fn within(&self, [left, top]: [usize; 2], [right, bottom]: [usize; 2]) -> u32 {
        self.mass([left, top, 0], [right, bottom, usize::MAX])
    }

    /// Sums `of_row` over the boxes that take one span from each axis. It gets each row of boxes
    /// as the sums from the left edge.
    fn sum_rows(
        &self,
        rows: &[Range<usize>],
        pages: &[Range<usize>],
        of_row: impl Fn(&[u32]) -> [u128; 2] + Sync,
    ) -> [u128; 2] {
        let one = |sums: &mut Vec<u32>, index: usize| {
            let pages = &pages[index / rows.len()];
            let rows = &rows[index % rows.len()];
            let band = |z: usize| {
                self.row(rows.end, z)
                    .iter()
                    .zip(self.row(rows.start, z))
                    .map(|(lower, upper)| lower - upper)
            };
            sums.clear();
            sums.extend(band(pages.end).zip(band(pages.start)).map(|(far, near)| far - near));
            of_row(sums)
        };
        let each =
            (0..rows.len() * pages.len()).into_par_iter().with_min_len(16).map_init(Vec::new, one);
        each.reduce(|| [0; 2], |a, b| [a[0] + b[0], a[1] + b[1]])
    }

    /// The number of boxes of this side that meet the set, as a mean over offsets of the grid.
    pub fn mean_count(&self, side: usize) -> f64 {
        let offsets = side.min(if self.planes.len() > 1 { STACK_OFFSETS } else { OFFSETS });
        let offsets = self.size().map(|length| if length > 1 { offsets } else { 1 });
        let [columns, rows, pages] = [0, 1, 2].map(|axis| {
            let length = self.size()[axis];
            let count = offsets[axis];
            let grid = |shift: usize| {
                let starts = (0..length + shift).step_by(side);
                starts.map(move |start| {
                    start.saturating_sub(shift)..(start + side - shift).min(length)
                })
            };
            (0..count).flat_map(|offset| grid(offset * side / count)).collect::<Vec<_>>()
        });
        let [count, _] = self.sum_rows(&rows, &pages, |sums| {
            [columns.iter().filter(|span| sums[span.end] != sums[span.start]).count() as u128, 0]
        });
        count as f64 / offsets.iter().product::<usize>() as f64
    }

    /// Of the boxes of one grid in the plane that meet the set, the fraction that is full.
    pub fn full_fraction(&self, side: usize) -> f64 {
        let [columns, rows, _] = self.size().map(|length| {
            (0..length / side).map(|at| at * side..(at + 1) * side).collect::<Vec<_>>()
        });
        let [full, met] = self.sum_rows(&rows, std::slice::from_ref(&(0..1)), |sums| {
            let masses = columns.iter().map(|span| (sums[span.end] - sums[span.start]) as usize);
            masses.fold([0; 2], |[full, met], mass| {
                [full + u128::from(mass == side * side), met + u128::from(mass > 0)]
            })
        });
        full as f64 / met as f64
    }

    /// E[M²]/E[M]² for the mass M in a box that glides within the set's bounds. A large box, or one
    /// in a large set, glides by several cells at a time. `None` if it does not fit.
    pub fn lacunarity(&self, side: usize) -> Option<f64> {
        let lengths = self.size();
        let dimensions = if lengths[2] > 1 { 3 } else { 2 };
        let cells = lengths.iter().product::<usize>() as f64;
        // An odd hop does not fall into step with a pattern of powers of two.
        let hop = ((cells / 2e6).powf(1.0 / dimensions as f64) as usize).min(side / 2) | 1;
        let [columns, rows, pages] = [0, 1, 2].map(|axis| {
            let side = if axis < dimensions { side } else { 1 };
            let starts = (0..(lengths[axis] + 1).saturating_sub(side)).step_by(hop);
            starts.map(|start| start..start + side).collect::<Vec<_>>()
        });
        let [sum, squares] = self.sum_rows(&rows, &pages, |sums| {
            let masses = columns.iter().map(|span| u128::from(sums[span.end] - sums[span.start]));
            masses.fold([0; 2], |[sum, squares], mass| [sum + mass, squares + mass * mass])
        });
        let boxes = (columns.len() * rows.len() * pages.len()) as f64;
        (sum > 0).then(|| boxes * squares as f64 / (sum as f64).powi(2))
    }

    /// About `count` cells, each drawn as often as its fraction of the mass says.
    pub fn cells_by_mass(&self, count: usize) -> Vec<[usize; 3]> {
        let size = self.size();
        let all = self.within([0; 2], [usize::MAX; 2]);
        let draw = |index: usize| {
            // Golden-ratio spacing covers the mass evenly, without resonating with any pattern.
            let mut left = if all as usize <= count {
                index as u32
            } else {
                ((index as f64 * 0.618_033_988_749_895).fract() * f64::from(all)) as u32
            };
            let (mut from, mut to) = ([0; 3], size);
            for axis in [2, 1, 0] {
                while to[axis] - from[axis] > 1 {
                    let mut middle = to;
                    middle[axis] = usize::midpoint(from[axis], to[axis]);
                    match left.checked_sub(self.mass(from, middle)) {
                        Some(rest) => (left, from[axis]) = (rest, middle[axis]),
                        None => to = middle,
                    }
                }
            }
            from
        };
        let mut cells: Vec<[usize; 3]> =
            (0..count.min(all as usize)).into_par_iter().map(draw).collect();
        cells.sort_unstable_by_key(|&[x, y, z]| [z, y, x]);
        cells
    }
}
