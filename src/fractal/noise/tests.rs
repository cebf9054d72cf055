use approx::{assert_abs_diff_eq, assert_relative_eq};
use nalgebra::{DMatrix, DVector};

use super::refine::PathSegment;
use super::*;
use crate::base::{Cancel, FloatExp, Progress};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The definition of fractional Brownian motion.
fn covariance(hurst: f64, s: f64, t: f64) -> f64 {
    (s.powf(2.0 * hurst) + t.powf(2.0 * hurst) - (t - s).abs().powf(2.0 * hurst)) / 2.0
}

fn paths(method: PathMethod, hurst: f64, samples: usize, count: usize) -> Vec<Vec<f64>> {
    BrownianMotion { method, hurst, samples, seed: 1, step: None }
        .paths(count, Progress::default())
        .unwrap()
}

#[test]
fn the_embedding_gives_exactly_the_covariance_of_the_definition() {
    for (hurst, samples) in [(0.01, 37), (0.3, 64), (0.75, 1), (0.99, 37)] {
        let motion =
            BrownianMotion { method: PathMethod::Circulant, hurst, samples, seed: 0, step: None };
        let embedding =
            circulant::CirculantEmbedding::new(hurst, samples, Progress::default()).unwrap();
        // The path is linear in the noise, so its impulse responses give its covariance.
        let responses = DMatrix::<f64>::identity(embedding.len(), embedding.len());
        let responses: Vec<_> = responses
            .column_iter()
            .map(|impulse| motion.summed(&embedding.shape(impulse.as_slice())))
            .collect();
        for (i, j) in (0..=samples).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let found: f64 = responses.iter().map(|path| path[i] * path[j]).sum();
            let expected = covariance(hurst, i as f64 / samples as f64, j as f64 / samples as f64);
            assert_abs_diff_eq!(found, expected, epsilon = 1e-10);
        }
    }
}

#[test]
fn the_recursion_gives_the_path_of_the_dense_cholesky_factor() {
    for hurst in [0.01, 0.5, 0.8, 0.99] {
        let time = |index: usize| (index + 1) as f64 / 200.0;
        let factor = DMatrix::from_fn(200, 200, |i, j| covariance(hurst, time(i), time(j)))
            .cholesky()
            .unwrap()
            .l();
        let motion = BrownianMotion {
            method: PathMethod::Cholesky,
            hurst,
            samples: 200,
            seed: 1,
            step: None,
        };
        let expected = factor * DVector::from_vec(motion.noise(0, 200));
        for (found, expected) in
            paths(PathMethod::Cholesky, hurst, 200, 1)[0][1..].iter().zip(&expected)
        {
            assert_abs_diff_eq!(found, expected, epsilon = 1e-7);
        }
    }
}

#[test]
fn far_increments_follow_the_power_law_without_cancelling() {
    let hurst = 0.99;
    let lag = 1_000_000;
    let expected = hurst * (2.0 * hurst - 1.0) * (lag as f64).powf(2.0 * hurst - 2.0);
    assert_relative_eq!(
        covariance::covariances(hurst, lag + 1)[lag],
        expected,
        max_relative = 1e-11
    );
}

#[test]
fn every_method_ends_with_variance_one() {
    for (method, hurst) in [
        (PathMethod::Circulant, 0.2),
        (PathMethod::Cholesky, 0.8),
        (PathMethod::Walk, 0.5),
        (PathMethod::White, 0.5),
        (PathMethod::Midpoint, 0.2),
        (PathMethod::Fourier, 0.7),
        (PathMethod::Cuts, 0.35),
    ] {
        let paths = paths(method, hurst, 50, 8000);
        assert!(paths.iter().all(|path| path.len() == 51 && path[0] == 0.0));
        assert_abs_diff_eq!(
            paths.iter().map(|path| path[50].powi(2)).sum::<f64>() / 8000.0,
            1.0,
            epsilon = 0.05
        );
    }
}

#[test]
fn a_long_path_has_the_roughness_asked_for() {
    for (method, samples) in [(PathMethod::Circulant, 50_000), (PathMethod::Cholesky, 8192)] {
        for hurst in [0.1, 0.5, 0.8] {
            let path = &paths(method, hurst, samples, 1)[0];
            let variogram =
                |lag: usize| path.windows(lag + 1).map(|w| (w[lag] - w[0]).powi(2)).sum::<f64>();
            assert_abs_diff_eq!((variogram(4) / variogram(1)).log2() / 4.0, hurst, epsilon = 0.02);
        }
    }
}

#[test]
fn a_small_change_of_hurst_moves_the_path_a_little() {
    for method in [PathMethod::Circulant, PathMethod::Cholesky] {
        let (before, after) = (paths(method, 0.6, 1024, 1), paths(method, 0.61, 1024, 1));
        assert!(before[0].iter().zip(&after[0]).all(|(a, b)| (a - b).abs() < 0.1));
    }
}

#[test]
fn a_walk_steps_by_the_root_of_its_time_step() {
    for pair in paths(PathMethod::Walk, 0.5, 100, 1)[0].windows(2) {
        assert_abs_diff_eq!((pair[1] - pair[0]).abs(), 0.1, epsilon = 1e-12);
    }
}

fn roughness(heights: &[f64]) -> f64 {
    let variogram =
        |lag: usize| heights.windows(lag + 1).map(|w| (w[lag] - w[0]).powi(2)).sum::<f64>();
    (variogram(8) / variogram(1)).log2() / 6.0
}

#[test]
fn the_approximate_methods_come_near_the_roughness_asked_for() {
    for method in [PathMethod::Midpoint, PathMethod::Fourier, PathMethod::Cuts] {
        assert_abs_diff_eq!(roughness(&paths(method, 0.65, 16_384, 1)[0]), 0.65, epsilon = 0.08);
    }
}

#[test]
fn a_walk_with_a_smaller_step_stays_near_the_last() {
    let [coarse, fine] =
        [1 << 10, 1 << 16].map(|samples| paths(PathMethod::Walk, 0.5, samples, 1).remove(0));
    assert!(coarse.iter().zip(fine.iter().step_by(64)).all(|(a, b)| (a - b).abs() < 0.2));
    assert_abs_diff_eq!(roughness(&fine), 0.5, epsilon = 0.02);
}

fn zoomed(hurst: f64, time: &str, levels: usize, span: FloatExp) -> PathSegment {
    let path = &paths(PathMethod::Circulant, hurst, 4096, 1)[0];
    Refiner::new(hurst)
        .stretch(path, 1, &time.parse().unwrap(), span, levels, &Cancel::default())
        .unwrap()
}

#[test]
fn far_down_a_path_is_as_rough_and_as_high_as_at_the_top() {
    for hurst in [0.1, 0.5, 0.8] {
        let PathSegment { heights, gap, .. } =
            zoomed(hurst, "0.3", 1003, FloatExp::new(1.0, -1000));
        assert_abs_diff_eq!(roughness(&heights), hurst, epsilon = 0.03);
        let variance =
            heights.windows(2).map(|w| (w[1] - w[0]).powi(2)).sum::<f64>() / heights.len() as f64;
        assert_relative_eq!(variance, gap.powf(2.0 * hurst), max_relative = 0.08);
    }
}

#[test]
fn new_detail_agrees_with_what_was_shown() {
    let path = &paths(PathMethod::Circulant, 0.3, 4096, 1)[0];
    assert_abs_diff_eq!(
        zoomed(0.3, "0.25", 9, FloatExp::new(1.0, -12)).level,
        path[1024],
        epsilon = 1e-12
    );
    // The same span, with its middle 1/16 of it further on and its grid twice as fine.
    let span = FloatExp::new(1.0, -40);
    let coarse = zoomed(0.3, "0.25", 36, span);
    let fine = zoomed(0.3, "0.25000000000005684341886080801486968994140625", 37, span);
    let at = |segment: &PathSegment, place: f64| {
        segment.heights[((place - segment.first) / segment.gap).round() as usize]
    };
    for place in (-64..64).map(|at| f64::from(at) / 256.0) {
        assert_abs_diff_eq!(
            at(&coarse, place + 0.0625) - at(&coarse, 0.0625),
            at(&fine, place),
            epsilon = 1e-9
        );
    }
}

#[test]
fn noise_has_the_slope_asked_for() {
    for beta in [0.0, 1.0, 2.0, 3.0] {
        let noise = colored(4096, beta, 1.0, 1, 0);
        let log_power = |k: usize| {
            let wave = |(at, value): (usize, &f64)| {
                Complex64::from_polar(*value, TAU * (at * k) as f64 / 4096.0)
            };
            noise.iter().enumerate().map(wave).sum::<Complex64>().norm_sqr().ln()
        };
        let slope =
            (8..128).map(|k| log_power(16 * k) - log_power(k)).sum::<f64>() / 120.0 / 16f64.ln();
        assert_abs_diff_eq!(slope, -beta, epsilon = 0.12);
    }
}
