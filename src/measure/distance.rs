//! The Hausdorff distance between two sets of cells.

use crate::picture::Grid;

/// The furthest that a cell of either set lies from the other set, in cells. The grids are of one
/// size. It is infinite if just one set is empty.
pub fn hausdorff(a: &Grid<bool>, b: &Grid<bool>) -> f64 {
    let (there, back) = rayon::join(|| furthest(a, b), || furthest(b, a));
    there.max(back).sqrt()
}

/// The largest squared distance of a cell of `from` to `to`.
///
/// This is Felzenszwalb and Huttenlocher's distance transform. Distances along columns come first.
/// In each row, every column then gives a parabola, and the distance is their lower envelope.
fn furthest(from: &Grid<bool>, to: &Grid<bool>) -> f64 {
    let width = to.width();
    let mut gaps = to.map(|&is_in| if is_in { 0.0 } else { f64::INFINITY });
    let cells = gaps.cells_mut();
    for at in width..cells.len() {
        cells[at] = cells[at].min(cells[at - width] + 1.0);
    }
    for at in (width..cells.len()).rev() {
        cells[at - width] = cells[at - width].min(cells[at] + 1.0);
    }
    let mut most: f64 = 0.0;
    for (gaps, asked) in gaps.rows().zip(from.rows()) {
        // Each parabola's column and height, and from where on it is the lowest.
        let mut envelope: Vec<[f64; 3]> = Vec::new();
        for (x, gap) in gaps.iter().enumerate().filter(|(_, gap)| gap.is_finite()) {
            let (x, height) = (x as f64, gap * gap);
            let crossing = |[other, its_height, _]: [f64; 3]| {
                (height - its_height + x * x - other * other) / (2.0 * (x - other))
            };
            while envelope.pop_if(|last| crossing(*last) <= last[2]).is_some() {}
            envelope.push([x, height, envelope.last().map_or(f64::MIN, |&last| crossing(last))]);
        }
        let mut rest = &envelope[..];
        for x in (0..width).filter(|&x| asked[x]).map(|x| x as f64) {
            while rest.get(1).is_some_and(|next| next[2] < x) {
                rest = &rest[1..];
            }
            let nearest = rest.first().map(|[column, height, _]| (x - column).powi(2) + height);
            most = most.max(nearest.unwrap_or(f64::INFINITY));
        }
    }
    most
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
