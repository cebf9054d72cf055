use std::f64::consts::TAU;

use approx::{assert_abs_diff_eq, assert_relative_eq};

use crate::base::Progress;
use crate::fractal::random::uniform;
use crate::measure::boxes::{self, BoxEstimate, BoxOptions, CellSet, SummedTable};
use crate::measure::{FitRange, correlation, ruler};
use crate::picture::{Grid, Point, Point3};

fn counted(set: &CellSet, options: &BoxOptions) -> BoxEstimate {
    boxes::estimate(set, options, Progress::default()).unwrap().0
}

fn stack(side: usize, is_in: impl Fn([usize; 3]) -> bool + Sync) -> Vec<Grid<bool>> {
    (0..side).map(|z| Grid::from_par_fn(side, side, |x, y| is_in([x, y, z]))).collect()
}

fn koch(levels: u32) -> Vec<Point> {
    (0..levels).fold(vec![Point::zeros(), Point::x()], |points, _| {
        let bent = points.windows(2).flat_map(|ends| {
            let third = (ends[1] - ends[0]) / 3.0;
            [
                ends[0],
                ends[0] + third,
                ends[0] + 1.5 * third + Point::new(-third.y, third.x) * 0.75f64.sqrt(),
                ends[0] + 2.0 * third,
            ]
        });
        bent.chain([Point::x()]).collect()
    })
}

#[test]
fn boxes_find_the_dimensions_of_self_similar_pictures() {
    fn by_digits(side: usize, base: usize, keeps: fn(usize, usize) -> bool) -> Grid<bool> {
        let places = || {
            std::iter::successors(Some(1), |place| Some(place * base))
                .take_while(|&place| place < side)
        };
        Grid::from_fn(side, side, |x, y| {
            places().all(|place| keeps(x / place % base, y / place % base))
        })
    }
    for (cells, known) in [
        (by_digits(729, 3, |x, y| (x, y) != (1, 1)), 8f64.log(3.0)),
        (by_digits(729, 3, |x, y| x == 1 || y == 1), 5f64.log(3.0)),
        (by_digits(729, 3, |x, y| x != 1 && y != 1), 4f64.log(3.0)),
        (by_digits(1024, 2, |x, y| x & y == 0), 3f64.log2()),
        (by_digits(1024, 2, |x, y| x == y), 1.0),
        (by_digits(700, 2, |_, _| true), 2.0),
        (CellSet::of_lines(&[koch(6)], None).unwrap().pages.remove(0), 4f64.log(3.0)),
    ] {
        let found =
            boxes::estimate(&CellSet::of(vec![cells]), &BoxOptions::default(), Progress::default())
                .unwrap()
                .0
                .scaling;
        println!("{known:.3}: {:.3} {:?}", found.estimate.value, found.warnings);
        assert_abs_diff_eq!(found.estimate.value, known, epsilon = 0.04);
    }
}

#[test]
fn rulers_find_the_koch_curve_and_the_circle() {
    assert_abs_diff_eq!(
        ruler::dimension(&koch(7), None, Progress::default()).unwrap().estimate.value,
        4f64.log(3.0),
        epsilon = 0.02
    );
    assert_abs_diff_eq!(
        ruler::walk(koch(5).into_iter(), 0.999_999 / 27.0, drop),
        64.0,
        epsilon = 0.01
    );
    let far = (0..20).map(|at| Point::new(1e16 + 2.0 * f64::from(at), 0.0));
    assert_abs_diff_eq!(ruler::walk(far, 0.5, drop), 76.0, epsilon = 1e-9);
    let circle: Vec<Point> = (0..=2000)
        .map(|at| Point::from(<[f64; 2]>::from((TAU * f64::from(at) / 2000.0).sin_cos())))
        .collect();
    let found = ruler::dimension(&circle, None, Progress::default()).unwrap();
    assert_abs_diff_eq!(found.estimate.value, 1.0, epsilon = 0.005);
    assert_abs_diff_eq!(found.scales[0][0] * found.scales[0][1], TAU, epsilon = 0.01);
}

#[test]
fn pairs_find_the_henon_attractor_and_the_square_in_any_units() {
    let orbit = std::iter::successors(Some((0.1, 0.1)), |&(x, y): &(f64, f64)| {
        Some((1.0 - 1.4 * x * x + y, 0.3 * x))
    });
    let (x, y): (Vec<f64>, Vec<f64>) =
        orbit.skip(100).take(20_000).map(|(x, y)| (x, 1e6 * y)).unzip();
    for count in [2000, 20_000] {
        assert_abs_diff_eq!(
            correlation::dimension(&[&x[..count], &y[..count]], 0, None, Progress::default())
                .unwrap()
                .estimate
                .value,
            1.21,
            epsilon = 0.05
        );
    }
    assert_abs_diff_eq!(
        correlation::embedded(&x, None, None, None, Progress::default()).unwrap().0.estimate.value,
        1.21,
        epsilon = 0.05
    );
    let (x, y): (Vec<f64>, Vec<f64>) =
        (0..3000).map(|at| (uniform(2 * at), 1e-9 * uniform(2 * at + 1))).unzip();
    assert_abs_diff_eq!(
        correlation::dimension(&[&x, &y], 0, None, Progress::default()).unwrap().estimate.value,
        2.0,
        epsilon = 0.15
    );
    assert!(
        correlation::embedded(&x, None, None, None, Progress::default())
            .unwrap()
            .0
            .warnings
            .concat()
            .contains("noise")
    );
}

#[test]
fn boxes_find_the_dimensions_of_bodies() {
    let middles = |place: [usize; 3], unit: usize| {
        place.iter().filter(|&along| along / unit % 3 == 1).count()
    };
    let by_thirds = |most: usize| {
        stack(243, |place| [1, 3, 9, 27, 81].iter().all(|&unit| middles(place, unit) <= most))
    };
    let radius = |place: [usize; 3]| Point3::from(place.map(|along| along as f64 - 121.0)).norm();
    for (pages, known) in [
        (by_thirds(1), 20f64.log(3.0)),
        (by_thirds(0), 8f64.log(3.0)),
        (stack(256, |[x, y, z]| x & y | y & z | x & z == 0), 2.0),
        (stack(243, |place| radius(place) < 121.0), 3.0),
        (stack(243, |place| (radius(place) - 120.0).abs() < 0.6), 2.0),
    ] {
        let found = counted(&CellSet::of(pages), &BoxOptions::default()).scaling.estimate;
        println!("in 3D, {known:.3}: {found}");
        assert!((found.value - known).abs() < 0.08 && found.contains(known));
    }
}

#[test]
fn a_mean_count_is_that_of_grids_laid_on_one_by_one() {
    let pages = stack(20, |[x, y, z]| {
        x + y + z == 0 || x * y * z == 19 * 19 * 19 || uniform((x + 20 * y + 400 * z) as u64) < 0.02
    });
    let table = SummedTable::new(&pages, Progress::default()).unwrap();
    for side in 1..=4 {
        let count = |shift: usize| {
            let cells = pages
                .iter()
                .enumerate()
                .flat_map(|(z, page)| page.inked().map(move |(x, y)| [x, y, z]));
            let shift = [shift % side, shift / side % side, shift / side / side];
            cells
                .map(|cell| [0, 1, 2].map(|axis| (cell[axis] + shift[axis]) / side))
                .collect::<std::collections::HashSet<_>>()
                .len()
        };
        assert_relative_eq!(
            table.mean_count(side),
            (0..side.pow(3)).map(count).sum::<usize>() as f64 / side.pow(3) as f64
        );
    }
}

#[test]
fn independent_dots_have_the_lacunarity_of_a_binomial() {
    let dot = |x: usize, y: usize, z: usize| uniform((x + 1024 * y + (z << 20)) as u64) < 0.1;
    for (pages, axes) in [
        (vec![Grid::from_fn(800, 800, |x, y| dot(x, y, 0))], 2),
        (stack(100, |[x, y, z]| dot(x, y, z)), 3),
    ] {
        let found = counted(&CellSet::of(pages), &BoxOptions::default()).lacunarity;
        assert!(found.len() > 4);
        for &[side, lacunarity] in found.iter().take_while(|scale| scale[0] <= 8.0) {
            assert_relative_eq!(
                lacunarity - 1.0,
                0.9 / (0.1 * side.powi(axes)),
                max_relative = 0.1
            );
        }
    }
}

#[test]
fn a_weighted_triangle_has_its_generalised_dimensions() {
    let weights = [0.5f64, 0.3, 0.2];
    let mass = |x: usize, y: usize| {
        let (right, lower) = (x.count_ones() as i32, y.count_ones() as i32);
        let share =
            weights[0].powi(10 - right - lower) * weights[1].powi(right) * weights[2].powi(lower);
        if x & y == 0 { (4e9 * share) as u32 } else { 0 }
    };
    let mut set = CellSet::of(vec![Grid::from_fn(1024, 1024, |x, y| x & y == 0)]);
    set.masses = Some(vec![Grid::from_fn(1024, 1024, mass)]);
    for (q, found) in
        counted(&set, &BoxOptions { fit: None, moments: vec![-2.0, 0.0, 2.0, 4.0] }).generalized
    {
        let known = weights.iter().map(|weight| weight.powf(q)).sum::<f64>().log2() / (1.0 - q);
        println!("D({q}) = {found} for {known:.3}");
        assert!(found.contains(known) && (found.value - known).abs() < 0.1);
    }
}

#[test]
fn a_chosen_range_is_fitted_by_a_straight_line_down_to_single_pixels() {
    let line = CellSet::of(vec![Grid::from_fn(4000, 1, |_, _| true)]);
    let found = counted(
        &line,
        &BoxOptions { fit: Some(FitRange { from: 1.0, to: 6.0 }), moments: Vec::new() },
    )
    .scaling;
    assert!(
        found.fitted_sizes().map(|size| size as usize) == [1, 6]
            && found.scales[0][1] as usize == 4000
    );
    assert_abs_diff_eq!(found.estimate.value, 1.0, epsilon = 1e-3);
    let rulers =
        ruler::dimension(&koch(7), Some(FitRange { from: 0.003, to: 0.1 }), Progress::default())
            .unwrap();
    assert_abs_diff_eq!(rulers.fitted_sizes()[1], 0.1, epsilon = 1e-9);
    assert_abs_diff_eq!(rulers.estimate.value, 4f64.log(3.0), epsilon = 0.02);
}

#[test]
fn the_dimension_and_the_warning_agree_with_the_local_slopes() {
    // Far-apart dots have a slope that rises with the scale, as a coast's does.
    let dots = Grid::from_fn(1025, 1025, |x, y| x % 32 == 0 && y % 32 == 0);
    let found = counted(&CellSet::of(vec![dots]), &BoxOptions::default()).scaling;
    let slopes = || found.local_slopes.iter().map(|slope| slope[1]);
    let (low, high) = (slopes().fold(f64::MAX, f64::min), slopes().fold(f64::MIN, f64::max));
    assert!((low..high).contains(&found.estimate.value));
    assert!(found.warnings.concat().contains(&format!("from {low:.2} to {high:.2}")), "{found:?}");
}

#[test]
fn a_coarse_curve_gets_an_interval_that_holds_the_fine_ones_dimension() {
    for levels in [2, 3, 4] {
        let by_boxes =
            counted(&CellSet::of_lines(&[koch(levels)], None).unwrap(), &BoxOptions::default())
                .scaling;
        let by_ruler = ruler::dimension(&koch(levels), None, Progress::default()).unwrap();
        for found in [by_boxes.estimate, by_ruler.estimate] {
            assert!(found.contains(4f64.log(3.0)), "{levels}: {found}");
        }
    }
}
