//! The shape of a mask: its outline, its widest part, and a frame drawn around it.

use crate::picture::Grid;

/// A frame is at most this many pixels thick, or a fiftieth of the picture if that is more.
const THICKEST_BORDER: usize = 4;

/// The values along the four edges.
pub fn border<T: Copy>(cells: &Grid<T>) -> impl Iterator<Item = T> {
    let ends = cells.rows().flat_map(|row| [row[0], row[row.len() - 1]]);
    [0, cells.height() - 1].into_iter().flat_map(|y| cells.row(y).iter().copied()).chain(ends)
}

/// The side of the largest square whose cells all have this value.
pub fn widest_square(cells: &Grid<bool>, value: bool) -> u32 {
    let mut sides = vec![0u32; cells.width()];
    let mut widest = 0;
    for row in cells.rows() {
        let mut left = 0;
        let mut corner = 0;
        for (side, &cell) in sides.iter_mut().zip(row) {
            left = if cell == value { 1 + left.min(corner).min(*side) } else { 0 };
            corner = std::mem::replace(side, left);
            widest = widest.max(left);
        }
    }
    widest
}

/// The cells that have a neighbour outside the set, in their own page or the next. The picture's
/// own edge is no boundary.
pub fn outline(pages: &[Grid<bool>]) -> Vec<Grid<bool>> {
    let of_page = |(z, cells): (usize, &Grid<bool>)| {
        Grid::from_par_fn(cells.width(), cells.height(), |x, y| {
            let is_out = |(dx, dy): (isize, isize)| {
                cells.get(x as isize + dx, y as isize + dy) == Some(&false)
            };
            let is_bare = |z: usize| pages.get(z).is_some_and(|page| !page[(x, y)]);
            cells[(x, y)]
                && ([(1, 0), (-1, 0), (0, 1), (0, -1)].into_iter().any(is_out)
                    || is_bare(z + 1)
                    || is_bare(z.wrapping_sub(1)))
        })
    };
    pages.iter().enumerate().map(of_page).collect()
}

/// Erases a thin rectangle of ink that encloses all other ink, and gives its thickness.
pub fn remove_border(cells: &mut Grid<bool>) -> Option<usize> {
    let rows: Vec<usize> = (0..cells.height()).filter(|&y| cells.row(y).contains(&true)).collect();
    let (top, bottom) = (*rows.first()?, *rows.last()?);
    let left = cells.row(top).iter().position(|&cell| cell)?;
    let right = cells.row(top).iter().rposition(|&cell| cell)?;
    let (width, height) = (right + 1 - left, bottom + 1 - top);
    let most = THICKEST_BORDER.max(width.min(height) / 50);
    if width.min(height) < 6 * most {
        return None;
    }
    let row = |y: usize| (left..=right).filter(|&x| cells[(x, y)]).count() as f64 / width as f64;
    let column =
        |x: usize| (top..=bottom).filter(|&y| cells[(x, y)]).count() as f64 / height as f64;
    // A carpet's edge is solid too, but what lies just inside it is mostly ink.
    let thickness = |fraction: &dyn Fn(usize) -> f64| {
        (0..=most)
            .find(|&depth| fraction(depth) < 0.98)
            .filter(|&depth| depth > 0 && fraction(depth) < 0.55)
    };
    let sides = [
        thickness(&|depth| row(top + depth))?,
        thickness(&|depth| row(bottom - depth))?,
        thickness(&|depth| column(left + depth))?,
        thickness(&|depth| column(right - depth))?,
    ];
    let (rows, columns) = (top + sides[0]..=bottom - sides[1], left + sides[2]..=right - sides[3]);
    let is_inside = |x: usize, y: usize| rows.contains(&y) && columns.contains(&x);
    let is_enclosing = cells.inked().all(|(x, _)| (left..=right).contains(&x));
    if !is_enclosing || !cells.inked().any(|(x, y)| is_inside(x, y)) {
        return None;
    }
    *cells =
        Grid::from_par_fn(cells.width(), cells.height(), |x, y| cells[(x, y)] && is_inside(x, y));
    sides.into_iter().max()
}
