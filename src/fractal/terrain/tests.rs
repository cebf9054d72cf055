use std::f64::consts::{PI, TAU};

use approx::assert_abs_diff_eq;

use super::*;
use crate::base::{Cancel, Progress};
use crate::picture::Point3;

fn heights(method: SurfaceMethod, hurst: f64, side: usize, seed: u64) -> Grid<f32> {
    Surface { method, hurst, seed }.heights(side, Progress::default()).unwrap()
}

/// The mean squared difference between heights that are `lag` columns or rows apart.
fn variogram(heights: &Grid<f32>, lag: usize) -> f64 {
    let side = heights.width() - lag;
    let square = |x: usize, y: usize| {
        (heights[(x + lag, y)] - heights[(x, y)]).powi(2)
            + (heights[(x, y + lag)] - heights[(x, y)]).powi(2)
    };
    (0..side * side).map(|at| f64::from(square(at % side, at / side))).sum::<f64>()
        / (2 * side * side) as f64
}

fn measured(heights: &Grid<f32>) -> f64 {
    (variogram(heights, 8) / variogram(heights, 1)).log2() / 6.0
}

#[test]
fn a_landscape_has_the_roughness_asked_for() {
    for hurst in [0.25, 0.75] {
        assert_abs_diff_eq!(
            measured(&heights(SurfaceMethod::Circulant, hurst, 256, 1)),
            hurst,
            epsilon = 0.04
        );
    }
    // Midpoints are self-similar only from one of their own grids to the next.
    let fine = heights(SurfaceMethod::Midpoint, 0.65, 512, 1);
    let coarse = Grid::from_fn(65, 65, |x, y| fine[(8 * x, 8 * y)]);
    assert_abs_diff_eq!(
        (variogram(&coarse, 1) / variogram(&fine, 1)).log2() / 6.0,
        0.65,
        epsilon = 0.04
    );
    for method in [SurfaceMethod::Fourier, SurfaceMethod::Cuts] {
        assert_abs_diff_eq!(measured(&heights(method, 0.65, 256, 1)), 0.65, epsilon = 0.08);
    }
}

#[test]
fn the_exact_method_has_the_variogram_of_the_definition_from_corner_to_corner() {
    for hurst in [0.1, 0.75, 0.95] {
        let lands: Vec<_> =
            (0..3000).map(|seed| heights(SurfaceMethod::Circulant, hurst, 8, seed)).collect();
        for (x, y) in [(1, 0), (0, 3), (7, 0), (7, 7)] {
            let found = lands
                .iter()
                .map(|land| f64::from(land[(x, y)] - land[(0, 0)]).powi(2))
                .sum::<f64>()
                / 3000.0;
            assert_abs_diff_eq!(
                found / ((x * x + y * y) as f64 / 64.0).powf(hurst),
                1.0,
                epsilon = 0.08
            );
        }
    }
}

#[test]
fn the_craters_larger_than_an_area_go_as_one_over_it() {
    let radii: Vec<f64> =
        Craters { count: 100_000, rim: 0.3, seed: 1 }.impacts().map(|impact| impact.1).collect();
    let larger = |radius: f64| radii.iter().filter(|&&other| other > radius).count() as f64;
    assert_abs_diff_eq!((larger(0.006) / larger(0.024)).log(16.0), 1.0, epsilon = 0.02);
}

#[test]
fn a_planets_height_counts_the_faults_that_lift_it() {
    let mut globe = Globe::new(5, 24, 12);
    for faults in [3000, 7, 50] {
        globe.reach(faults, Progress::default()).unwrap();
        let counted = Grid::from_fn(24, 12, |x, y| {
            let east = TAU * ((x as f64 + 0.5) / 24.0 - 0.5);
            let north = PI * (0.5 - (y as f64 + 0.5) / 12.0);
            let point =
                Point3::new(east.sin() * north.cos(), north.sin(), east.cos() * north.cos());
            (0..faults).map(|fault| planet::pole(5, fault).dot(&point).signum() as f32).sum::<f32>()
        });
        assert_eq!(globe.heights(), counted);
    }
}

#[test]
fn a_cloud_has_the_roughness_asked_for() {
    for hurst in [0.2, 0.6] {
        let volume = Volume::fractional(hurst, 1, 64, &Cancel::default()).unwrap();
        let slices: Vec<_> = volume
            .cells
            .chunks(64 * 64)
            .map(|slice| Grid::from_cells(64, slice.to_vec()))
            .collect();
        let at = |lag: usize| slices.iter().map(|slice| variogram(slice, lag)).sum::<f64>();
        assert_abs_diff_eq!((at(4) / at(1)).log2() / 4.0, hurst, epsilon = 0.05);
    }
}
