use std::f64::consts::TAU;

use approx::{assert_abs_diff_eq, assert_relative_eq};

use super::{koch, measured, series, with};
use crate::base::Progress;
use crate::fractal::random::uniform;
use crate::measure::boxes::{BoxEstimate, CellSet, SetSource, SummedTable};
use crate::measure::scaling::Scaling;
use crate::measure::{Caveat, Data, Details, FitRange, Measure, Method, Reason, Verdict, ruler};
use crate::picture::{Grid, Point, Point3};

fn pixels(pages: Vec<Grid<bool>>) -> CellSet {
    CellSet::new(pages, SetSource::Pixels)
}

fn typical() -> Method {
    Method::of(Measure::Boxes)
}

fn counted(set: &CellSet, method: &Method) -> BoxEstimate {
    let Details::Boxes(found) = with(set.clone().into(), method).details else { unreachable!() };
    found
}

fn walked(curve: &[Point], fit: Option<FitRange>) -> Scaling {
    let found =
        with(Data::Lines(vec![curve.to_vec()]), &Method { fit, ..Method::of(Measure::Ruler) });
    found.details.scaling().unwrap().clone()
}

fn correlation(data: Data) -> f64 {
    measured(data, Measure::Correlation).answer().unwrap().value
}

fn stack(side: usize, is_in: impl Fn([usize; 3]) -> bool + Sync) -> Vec<Grid<bool>> {
    (0..side).map(|z| Grid::from_par_fn(side, side, |x, y| is_in([x, y, z]))).collect()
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
        let found = measured(pixels(vec![cells]).into(), Measure::Boxes);
        println!("{known:.3}: {}", found.summary());
        assert!(found.findings.adjustments.is_empty(), "{known}: {:?}", found.findings);
        assert_abs_diff_eq!(found.answer().unwrap().value, known, epsilon = 0.04);
    }
}

#[test]
fn rulers_find_the_koch_curve_and_the_circle() {
    assert_abs_diff_eq!(walked(&koch(7), None).estimate.value, 4f64.log(3.0), epsilon = 0.02);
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
    let found = walked(&circle, None);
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
            correlation(Data::points(vec![x[..count].to_vec(), y[..count].to_vec()])),
            1.21,
            epsilon = 0.05
        );
    }
    assert_abs_diff_eq!(correlation(series(&x)), 1.21, epsilon = 0.05);
    let (x, y): (Vec<f64>, Vec<f64>) =
        (0..3000).map(|at| (uniform(2 * at), 1e-9 * uniform(2 * at + 1))).unzip();
    assert_eq!(
        measured(series(&x), Measure::Correlation).findings.verdict,
        Verdict::Withheld(Reason::NoAttractor)
    );
    assert_abs_diff_eq!(correlation(Data::points(vec![x, y])), 2.0, epsilon = 0.15);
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
        let found = counted(&pixels(pages), &typical()).scaling.estimate;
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
        let found = counted(&pixels(pages), &typical()).lacunarity;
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
        let right = x.count_ones() as i32;
        let lower = y.count_ones() as i32;
        let fraction =
            weights[0].powi(10 - right - lower) * weights[1].powi(right) * weights[2].powi(lower);
        if x & y == 0 { (4e9 * fraction) as u32 } else { 0 }
    };
    let mut set = pixels(vec![Grid::from_fn(1024, 1024, |x, y| x & y == 0)]);
    set.masses = Some(vec![Grid::from_fn(1024, 1024, mass)]);
    for (q, found) in
        counted(&set, &Method { moments: vec![-2.0, 0.0, 2.0, 4.0], ..typical() }).generalized
    {
        let known = weights.iter().map(|weight| weight.powf(q)).sum::<f64>().log2() / (1.0 - q);
        println!("D({q}) = {found} for {known:.3}");
        assert!(found.contains(known) && (found.value - known).abs() < 0.1);
    }
}

#[test]
fn a_chosen_range_is_fitted_by_a_straight_line_down_to_single_pixels() {
    let line = pixels(vec![Grid::from_fn(4000, 1, |_, _| true)]);
    let found =
        counted(&line, &Method { fit: Some(FitRange { from: 1.0, to: 6.0 }), ..typical() }).scaling;
    assert!(
        found.fitted_sizes().map(|size| size as usize) == [1, 6]
            && found.scales[0][1] as usize == 4000
    );
    assert_abs_diff_eq!(found.estimate.value, 1.0, epsilon = 1e-3);
    let rulers = walked(&koch(7), Some(FitRange { from: 0.003, to: 0.1 }));
    assert_abs_diff_eq!(rulers.fitted_sizes()[1], 0.1, epsilon = 1e-9);
    assert_abs_diff_eq!(rulers.estimate.value, 4f64.log(3.0), epsilon = 0.02);
}

#[test]
fn a_clear_change_of_slope_gives_ranges_and_a_drift_widens_the_interval() {
    // Far-apart dots are points to small boxes, and a plane to large ones.
    let dots = Grid::from_fn(1025, 1025, |x, y| x % 32 == 0 && y % 32 == 0);
    let found = measured(pixels(vec![dots]).into(), Measure::Boxes);
    let [fine, coarse] = found.findings.verdict.ranges() else { panic!("{:?}", found.findings) };
    assert!(
        fine.estimate.value < 0.1 && coarse.estimate.value > 1.8 && (28.0..39.0).contains(&fine.to)
    );
    // A curve whose bends get gentler at each level.
    let bent = (0..12).fold(vec![Point::zeros(), Point::x()], |points, level: i32| {
        let halves =
            points.windows(2).zip([1.0, -1.0].into_iter().cycle()).flat_map(|(ends, side)| {
                let along = (ends[1] - ends[0]) / 2.0;
                [
                    ends[0],
                    ends[0]
                        + along
                        + Point::new(-along.y, along.x) * side * (0.85 - 0.05 * f64::from(level)),
                ]
            });
        halves.chain([Point::x()]).collect()
    });
    let found = measured(Data::Lines(vec![bent]), Measure::Ruler);
    let [Caveat::Drift(slopes)] = found.findings.caveats[..] else {
        panic!("{:?} {}", found.findings, found.summary())
    };
    assert!(slopes.iter().all(|&slope| found.answer().unwrap().contains(slope)));
}

#[test]
fn a_coarse_curve_gets_an_interval_that_holds_the_fine_ones_dimension() {
    for levels in [2, 3, 4] {
        let by_boxes =
            counted(&CellSet::of_lines(&[koch(levels)], None).unwrap(), &typical()).scaling;
        let by_ruler = walked(&koch(levels), None);
        for found in [by_boxes.estimate, by_ruler.estimate] {
            assert!(found.contains(4f64.log(3.0)), "{levels}: {found}");
        }
    }
}
