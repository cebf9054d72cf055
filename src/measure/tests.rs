use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;

use super::boxes::{self, BoxOptions, CellSet};
use super::hurst::{Prior, SeriesModel, estimate};
use super::{correlation, ruler};
use crate::base::Progress;
use crate::fractal::noise::{BrownianMotion, PathMethod};
use crate::fractal::random::uniform;
use crate::picture::{Grid, Point};

fn paths(hurst: f64, samples: usize, count: usize) -> Vec<Vec<f64>> {
    let motion = BrownianMotion {
        method: PathMethod::Circulant,
        hurst,
        samples,
        seed: (hurst * 100.0) as u64,
        step: None,
    };
    motion.paths(count, Progress::default()).unwrap()
}

fn steps(path: &[f64]) -> Vec<f64> {
    path.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

#[test]
fn whittles_estimate_is_near_the_truth_and_its_interval_holds_it() {
    for hurst in [0.1, 0.3, 0.5, 0.7, 0.9] {
        let found: Vec<_> = paths(hurst, 1024, 400)
            .iter()
            .map(|path| {
                estimate(path, Prior::Given(SeriesModel::Path), None, Progress::default()).unwrap()
            })
            .collect();
        let error = (found.iter().map(|found| (found.hurst.value - hurst).powi(2)).sum::<f64>()
            / 400.0)
            .sqrt();
        let held = found.iter().filter(|found| found.hurst.contains(hurst)).count();
        let doubted = found.iter().filter(|found| !found.warnings.is_empty()).count();
        println!("H = {hurst}: error {error:.4}, held {held} of 400, {doubted} with warnings");
        assert!(error <= 0.025 && (368..=392).contains(&held) && doubted <= 12);
    }
}

#[test]
fn a_path_its_increments_and_prices_are_told_apart() {
    for (hurst, path) in [0.3, 0.5, 0.8]
        .into_iter()
        .flat_map(|hurst| paths(hurst, 2048, 10).into_iter().map(move |path| (hurst, path)))
    {
        let prices: Vec<f64> = path.iter().map(|height| 50.0 * (3.0 * height).exp()).collect();
        for (series, reading) in [
            (steps(&path), SeriesModel::Increments),
            (prices, SeriesModel::Prices),
            (path, SeriesModel::Path),
        ] {
            let found = estimate(&series, Prior::Nothing, None, Progress::default()).unwrap();
            assert_eq!(found.reading, reading);
            assert_abs_diff_eq!(found.hurst.value, hurst, epsilon = 0.06);
            assert_abs_diff_eq!(found.dfa.unwrap(), hurst, epsilon = 0.15);
            assert_abs_diff_eq!(found.rescaled_range.unwrap(), hurst, epsilon = 0.2);
        }
    }
}

#[test]
fn cycles_trends_and_the_edge_are_warned_of() {
    let noise = steps(&paths(0.5, 2048, 1)[0]);
    let with = |extra: fn(f64) -> f64| {
        let series: Vec<f64> =
            noise.iter().enumerate().map(|(at, step)| 45.0 * step + extra(at as f64)).collect();
        estimate(&series, Prior::Nothing, None, Progress::default()).unwrap().warnings.concat()
    };
    assert!(with(|t| (TAU * t / 32.0).sin()).contains("cycle of about 32 samples"));
    assert!(with(|t| t / 1000.0).contains("trend"));
    assert!(
        with(|t| if (500.0..501.0).contains(&t) { 200.0 } else { 0.0 })
            .contains("largest at sample 501")
    );
    assert!(
        estimate(&noise, Prior::Given(SeriesModel::Path), None, Progress::default())
            .unwrap()
            .warnings
            .concat()
            .contains("edge")
    );
    assert!(
        estimate(&[3.0; 100], Prior::Nothing, None, Progress::default()).is_err()
            && estimate(&noise[..31], Prior::Nothing, None, Progress::default()).is_err()
    );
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
