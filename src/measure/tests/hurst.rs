use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use rayon::prelude::*;

use super::{accuracy, autoregressive, codes, measured, noises, paths, series, steps, with};
use crate::base::Progress;
use crate::fractal::random::uniform;
use crate::measure::hurst::{HurstEstimate, SeriesModel};
use crate::measure::{
    Adjustment, Details, Estimate, FitRange, Measure, Method, Reason, Treatment, Uncertain,
    estimate, windows,
};

fn detected(values: &[f64]) -> Estimate {
    measured(series(values), Measure::Hurst)
}

fn read_as(values: &[f64], reading: SeriesModel) -> Estimate {
    with(series(values), &Method { reading: Some(reading), ..Method::default() })
}

fn details(estimate: &Estimate) -> &HurstEstimate {
    let Details::Hurst(found) = &estimate.details else { unreachable!() };
    found
}

#[test]
fn clean_series_get_a_number_near_the_truth_and_an_interval_that_holds_it() {
    for hurst in [0.1, 0.3, 0.5, 0.7, 0.9] {
        for (reading, all) in [
            (SeriesModel::Path, paths(hurst, 1024, 400)),
            (SeriesModel::Increments, noises(hurst, 1024, 400)),
        ] {
            let all: Vec<Estimate> = all.par_iter().map(|values| detected(values)).collect();
            let (right, misread): (Vec<&Estimate>, Vec<&Estimate>) = all
                .iter()
                .filter(|found| found.answer().is_some())
                .partition(|found| details(found).reading == reading);
            let given: Vec<Uncertain> = right.iter().filter_map(|found| found.answer()).collect();
            let withheld = 400 - given.len() - misread.len();
            let misread = misread.len();
            let adjusted = all.iter().filter(|found| !codes(found).is_empty()).count();
            let (error, held) = accuracy(reading.name(), &given, hurst);
            println!(
                "  of 400: {withheld} without a number, {misread} misread, {adjusted} adjusted"
            );
            assert!(error < 0.026 && (0.92..0.985).contains(&held) && adjusted <= 8);
            // On both sides of 1/f noise, even the exact likelihood cannot always tell the readings apart.
            let is_near_flicker = (reading.exponent(hurst) - 1.0).abs() < 0.15;
            assert!(if is_near_flicker {
                withheld <= 20 && misread <= 4
            } else {
                withheld <= 12 && misread == 0
            });
        }
    }
}

#[test]
fn a_path_its_increments_and_prices_are_told_apart() {
    for hurst in [0.3, 0.5, 0.8] {
        for path in paths(hurst, 2048, 10) {
            let prices: Vec<f64> = path.iter().map(|height| 50.0 * (3.0 * height).exp()).collect();
            for (values, reading) in [
                (steps(&path), SeriesModel::Increments),
                (prices, SeriesModel::Prices),
                (path, SeriesModel::Path),
            ] {
                let estimate = detected(&values);
                let found = details(&estimate);
                assert_eq!(found.reading, reading);
                assert_abs_diff_eq!(found.hurst.value, hurst, epsilon = 0.06);
                assert_abs_diff_eq!(found.dfa.unwrap(), hurst, epsilon = 0.15);
                assert_abs_diff_eq!(found.rescaled_range.unwrap(), hurst, epsilon = 0.2);
            }
        }
    }
}

#[test]
fn what_is_no_fractional_noise_gets_no_number() {
    let reason = |estimate: Estimate| estimate.findings.verdict.reason();
    let noise = &noises(0.5, 2048, 1)[0];
    assert_eq!(reason(read_as(noise, SeriesModel::Path)), Some(Reason::BeyondRange));
    for period in [2.0, 12.0, 45.87] {
        let sine: Vec<f64> =
            (0..2000).map(|at| (TAU * f64::from(at) / period + 1.0).sin()).collect();
        assert_eq!(reason(detected(&sine)), Some(Reason::Periodic), "{period}");
        assert!(
            with(series(&sine), &Method { treatment: Treatment::Raw, ..Method::default() })
                .answer()
                .is_some()
        );
    }
    for values in [&[3.0; 100], &noise[..31]] {
        assert!(estimate(&series(values).into(), &Method::default(), Progress::default()).is_err());
    }
}

#[test]
fn long_scales_can_be_fitted_alone() {
    let method = Method { fit: Some(FitRange { from: 50.0, to: 1e9 }), ..Method::default() };
    let found = with(series(&autoregressive(0.5, 50_000, 1)), &method);
    assert_abs_diff_eq!(found.answer().unwrap().value, 0.5, epsilon = 0.05);
}

#[test]
fn heartbeats_are_not_taken_for_prices() {
    for seed in 0..20 {
        let beats: Vec<f64> =
            autoregressive(0.85, 4000, seed).iter().map(|log| 800.0 * (0.08 * log).exp()).collect();
        assert_eq!(details(&detected(&beats)).reading, SeriesModel::Increments);
    }
}

#[test]
fn gaps_that_keep_their_places_leave_the_estimate_unbiased() {
    for (hurst, reading, fraction) in [
        (0.8, SeriesModel::Increments, 0.3),
        (0.3, SeriesModel::Increments, 0.1),
        (0.3, SeriesModel::Path, 0.3),
    ] {
        let all = if reading == SeriesModel::Path {
            paths(hurst, 2048, 60)
        } else {
            noises(hurst, 2048, 60)
        };
        let with_gaps = |(values, seed): (&Vec<f64>, u64)| {
            let gapped = values
                .iter()
                .zip(seed << 20..)
                .map(|(&value, at)| if uniform(at) < fraction { f64::NAN } else { value });
            read_as(&gapped.collect::<Vec<_>>(), reading).answer().unwrap()
        };
        let (error, held) =
            accuracy("with gaps", &all.iter().zip(0..).map(with_gaps).collect::<Vec<_>>(), hurst);
        assert!(error < 0.04 && held > 0.88);
    }
}

#[test]
fn a_cycle_of_any_length_is_taken_out_whether_it_is_found_or_given() {
    for period in [2.0, 12.0, 365.25] {
        let season = |at: usize| {
            0.3 * (TAU * at as f64 / period).cos()
                + 0.1 * (2.0 * TAU * at as f64 / period + 1.0).sin()
        };
        let noise = &noises(0.65, 7300, 1)[0];
        let mut values: Vec<f64> = noise
            .iter()
            .enumerate()
            .map(|(at, value)| 0.3 * at as f64 / 7300.0 + 30.0 * value + season(at))
            .collect();
        values[100..150].fill(f64::NAN);
        let found = detected(&values);
        let Adjustment::Cycle { period: own } = found.findings.adjustments[0] else {
            panic!("{:?}", found.findings)
        };
        assert_abs_diff_eq!(own, period, epsilon = period / 500.0);
        let given = with(series(&values), &Method { periods: vec![period], ..Method::default() });
        assert!(!codes(&given).contains(&"cycle"));
        for estimate in [found, given] {
            assert_abs_diff_eq!(estimate.answer().unwrap().value, 0.65, epsilon = 0.025);
        }
    }
}

#[test]
fn windows_are_read_in_one_way_and_still_show_a_change_of_regime() {
    let in_windows = |values: &[f64]| -> Vec<Estimate> {
        let found = windows::estimates(
            &series(values).into(),
            &Method::default(),
            (256, 256),
            Progress::default(),
        );
        found.unwrap().into_iter().map(|window| window.1.unwrap()).collect()
    };
    // Alone, such windows are as often a rough path as a noise.
    let found = in_windows(&paths(0.08, 8192, 1)[0]);
    assert!(
        found.iter().all(|window| details(window).reading == SeriesModel::Path
            && details(window).hurst.value < 0.25)
    );
    let unit = |hurst: f64| {
        noises(hurst, 2048, 1)[0]
            .iter()
            .map(|value| value * 2048f64.powf(hurst))
            .collect::<Vec<_>>()
    };
    let found = in_windows(&[unit(0.3), unit(0.8)].concat());
    for (half, hurst) in found.chunks(8).zip([0.3, 0.8]) {
        let mean = half.iter().map(|window| window.answer().unwrap().value).sum::<f64>() / 8.0;
        assert_abs_diff_eq!(mean, hurst, epsilon = 0.05);
    }
}
