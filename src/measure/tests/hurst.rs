use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;

use super::{accuracy, noises, paths, steps};
use crate::base::Progress;
use crate::fractal::random::{gaussians, uniform};
use crate::measure::hurst::{HurstEstimate, Prior, SeriesModel, estimate, harmonise};
use crate::measure::{FitRange, series};

fn detected(series: &[f64]) -> HurstEstimate {
    estimate(series, Prior::Nothing, None, Progress::default()).unwrap()
}

fn autoregressive(phi: f64, samples: usize, seed: u64) -> Vec<f64> {
    let values = gaussians(seed, &[]).scan(0.0, |last, shock| {
        *last = phi * *last + shock;
        Some(*last)
    });
    values.skip(100).take(samples).collect()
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

#[test]
fn short_memory_is_told_from_long() {
    let warned = |all: &[Vec<f64>]| {
        all.iter()
            .filter(|series| detected(series).warnings.concat().contains("short memory"))
            .count()
    };
    for phi in [0.5, 0.7] {
        let caught =
            warned(&(0..200).map(|seed| autoregressive(phi, 500, seed)).collect::<Vec<_>>());
        println!("AR(1) with {phi}: {caught} of 200 caught");
        assert!(caught >= 160);
    }
    for hurst in [0.2, 0.5, 0.6, 0.7, 0.8, 0.9] {
        let doubted = warned(&noises(hurst, 500, 200));
        println!("H = {hurst}: {doubted} of 200 taken for short memory");
        assert!(doubted <= 20);
    }
    let long_scales = Some(FitRange { from: 50.0, to: 1e9 });
    let found =
        estimate(&autoregressive(0.5, 50_000, 1), Prior::Nothing, long_scales, Progress::default());
    assert_abs_diff_eq!(found.unwrap().hurst.value, 0.5, epsilon = 0.05);
}

#[test]
fn a_series_that_alternates_is_warned_of_at_any_length() {
    for (samples, jitter) in [(600, 0.008), (601, 0.008), (600, 0.0)] {
        let beats = gaussians(1, &[])
            .zip([0.57, 1.14].into_iter().cycle())
            .map(|(noise, beat)| beat + jitter * noise);
        assert!(
            detected(&beats.take(samples).collect::<Vec<_>>())
                .warnings
                .concat()
                .contains("--period 2")
        );
    }
}

#[test]
fn heartbeats_are_not_taken_for_prices() {
    for seed in 0..20 {
        let beats: Vec<f64> =
            autoregressive(0.85, 4000, seed).iter().map(|log| 800.0 * (0.08 * log).exp()).collect();
        let found = detected(&beats);
        assert!(
            found.reading != SeriesModel::Prices && found.warnings.concat().contains("measure dfa")
        );
        assert!(found.dfa_as_given.unwrap() > 0.6);
    }
}

#[test]
fn gaps_that_keep_their_places_leave_the_estimate_unbiased() {
    for (hurst, reading, share) in [
        (0.8, SeriesModel::Increments, 0.3),
        (0.3, SeriesModel::Increments, 0.1),
        (0.3, SeriesModel::Path, 0.3),
    ] {
        let all = if reading == SeriesModel::Path {
            paths(hurst, 2048, 60)
        } else {
            noises(hurst, 2048, 60)
        };
        let with_gaps = |(series, seed): (&Vec<f64>, u64)| {
            let gapped = series
                .iter()
                .zip(seed << 20..)
                .map(|(&value, at)| if uniform(at) < share { f64::NAN } else { value });
            estimate(&gapped.collect::<Vec<_>>(), Prior::Given(reading), None, Progress::default())
                .unwrap()
                .hurst
        };
        let (error, held) =
            accuracy("with gaps", &all.iter().zip(0..).map(with_gaps).collect::<Vec<_>>(), hurst);
        assert!(error < 0.04 && held > 0.88);
    }
}

#[test]
fn a_batch_is_read_under_one_model() {
    let mut found: Vec<HurstEstimate> =
        noises(0.9, 500, 200).iter().map(|noise| detected(noise)).collect();
    let as_paths = |found: &[HurstEstimate]| {
        found.iter().filter(|found| found.reading == SeriesModel::Path).count()
    };
    assert!(as_paths(&found) > 0);
    found.push(detected(&paths(0.7, 500, 1)[0]));
    harmonise(&mut found.iter_mut().collect::<Vec<_>>());
    assert!(as_paths(&found) == 1 && found[..200].iter().all(|found| found.hurst.value > 0.75));
    assert!(found[200].warnings.concat().contains("unlike others in the batch"));
}

#[test]
fn a_cycle_of_any_length_is_found_and_taken_out() {
    for period in [2.0, 12.0, 365.25] {
        let season = |at: usize| {
            0.3 * (TAU * at as f64 / period).cos()
                + 0.1 * (2.0 * TAU * at as f64 / period + 1.0).sin()
        };
        let noise = &noises(0.65, 7300, 1)[0];
        let mut series: Vec<f64> =
            noise.iter().enumerate().map(|(at, value)| 30.0 * value + season(at)).collect();
        let warnings = detected(&series).warnings.concat();
        let advice = warnings
            .split("--period ")
            .nth(1)
            .unwrap()
            .split(|letter: char| letter.is_alphabetic())
            .next();
        assert_abs_diff_eq!(
            advice.unwrap().trim_end_matches('.').parse::<f64>().unwrap(),
            period,
            epsilon = period / 1000.0
        );
        series[100..150].fill(f64::NAN);
        series::remove_cycle(&mut series, period).unwrap();
        assert_abs_diff_eq!(detected(&series).hurst.value, 0.65, epsilon = 0.025);
    }
}

#[test]
fn taking_a_cycle_out_of_a_trend_leaves_the_trend() {
    let trend = |at: usize| 0.3 * at as f64;
    let mut series: Vec<f64> =
        (0..500).map(|at| trend(at) + 4.0 * (TAU * at as f64 / 12.0 + 1.0).sin()).collect();
    series::remove_cycle(&mut series, 12.0).unwrap();
    assert!(series.iter().enumerate().all(|(at, value)| (value - trend(at)).abs() < 1e-6));
}
