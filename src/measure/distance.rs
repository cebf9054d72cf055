//! The Hausdorff distance between two sets of cells.

use crate::picture::Grid;

/// The furthest that a cell of either set lies from the other set, in cells. The grids are of one
/// size. It is infinite if just one set is empty.
pub fn hausdorff(a: &Grid<bool>, b: &Grid<bool>) -> f64 {
    let (there, back) = rayon::join(|| furthest(a, b), || furthest(b, a));
    there.max(back).sqrt()
}

/// The largest squared distance of a cell of `from` to `to`.
fn furthest(from: &Grid<bool>, to: &Grid<bool>) -> f64 {
    let nearest = to.nearest();
    let squared = |(x, y): (usize, usize)| {
        nearest.as_ref().map_or(f64::INFINITY, |nearest| {
            let [column, row] = nearest[(x, y)].map(usize::from);
            (x.abs_diff(column).pow(2) + y.abs_diff(row).pow(2)) as f64
        })
    };
    from.inked().map(squared).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn it_is_what_comparing_all_pairs_gives(
            a in prop::collection::vec((0..17usize, 0..11usize), 1..20),
            b in prop::collection::vec((0..17usize, 0..11usize), 1..20),
        ) {
            let one_way = |from: &[(usize, usize)], to: &[(usize, usize)]| {
                let nearest = |p: &(usize, usize)| to.iter().map(|q| p.0.abs_diff(q.0).pow(2) + p.1.abs_diff(q.1).pow(2)).min();
                from.iter().filter_map(nearest).max().unwrap()
            };
            let grid = |cells: &[(usize, usize)]| Grid::from_fn(17, 11, |x, y| cells.contains(&(x, y)));
            let expected = (one_way(&a, &b).max(one_way(&b, &a)) as f64).sqrt();
            prop_assert!((hausdorff(&grid(&a), &grid(&b)) - expected).abs() < 1e-9);
        }
    }
}
