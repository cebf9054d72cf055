use approx::{assert_abs_diff_eq, assert_relative_eq};

use super::{accuracy, codes, noises, paths, series as of, with};
use crate::measure::dfa::DfaEstimate;
use crate::measure::{Caveat, Details, Estimate, FitRange, Measure, Method, Treatment};

fn typical() -> Method {
    Method::of(Measure::Dfa)
}

fn whole(series: &[f64], method: &Method) -> Estimate {
    with(of(series), method)
}

fn found(series: &[f64], method: &Method) -> DfaEstimate {
    let Details::Dfa(found) = whole(series, method).details else { unreachable!() };
    found
}

#[test]
fn the_fluctuation_is_that_of_a_direct_regression_in_each_window() {
    let series = &noises(0.7, 300, 1)[0];
    let level = series.iter().sum::<f64>() / 300.0;
    let sums: Vec<f64> =
        (1..=300).map(|end| series[..end].iter().map(|value| value - level).sum()).collect();
    let estimate =
        found(series, &Method { fit: Some(FitRange { from: 4.0, to: 16.0 }), ..typical() });
    for &[n, fluctuation] in &estimate.scaling.scales {
        let squares = |window: &[f64]| {
            let sum = |term: &dyn Fn(f64, f64) -> f64| {
                window.iter().zip(0..).map(|(&y, x)| term(x.into(), y)).sum::<f64>()
            };
            let sx = sum(&|x, _| x);
            let sy = sum(&|_, y| y);
            let slope = (n * sum(&|x, y| x * y) - sx * sy) / (n * sum(&|x, _| x * x) - sx * sx);
            sum(&|x, y| (y - slope * x - (sy - slope * sx) / n).powi(2))
        };
        let windows = sums.chunks_exact(n as usize);
        let count = windows.len() as f64 * n;
        assert_relative_eq!(
            fluctuation,
            (windows.map(squares).sum::<f64>() / count).sqrt(),
            max_relative = 1e-9
        );
    }
    assert_abs_diff_eq!(
        estimate.scaling.estimate.value,
        estimate.alpha1.unwrap().value,
        epsilon = 1e-12
    );
}

#[test]
fn white_noise_has_its_closed_form() {
    // F(n)² = σ²(n² − 4)/15n, and these steps have a variance of 1/samples.
    let samples = 1 << 18;
    let scales = found(&noises(0.5, samples, 1)[0], &typical()).scaling.scales;
    for &[n, fluctuation] in scales.iter().take_while(|scale| scale[0] < 100.0) {
        assert_relative_eq!(
            fluctuation.powi(2) * samples as f64,
            (n * n - 4.0) / (15.0 * n),
            max_relative = 0.04
        );
    }
}

#[test]
fn alpha_is_near_the_truth_and_its_interval_holds_it() {
    for (samples, most) in [(1024, 0.09), (8192, 0.045)] {
        for alpha in [0.2, 0.5, 0.9, 1.5] {
            let all = if alpha < 1.0 {
                noises(alpha, samples, 100)
            } else {
                paths(alpha - 1.0, samples, 100)
            };
            let all: Vec<_> =
                all.iter().map(|series| found(series, &typical()).scaling.estimate).collect();
            let (error, held) = accuracy(&format!("DFA of {samples}"), &all, alpha);
            assert!(error < most && held >= 0.9);
        }
    }
}

#[test]
fn a_trend_is_taken_out_and_a_higher_order_ignores_it() {
    let noise = &noises(0.5, 8192, 1)[0];
    let series: Vec<f64> =
        noise.iter().zip(0..).map(|(value, at)| value + f64::from(at) * 5e-5).collect();
    let first = whole(&series, &typical());
    assert!(
        codes(&first) == ["trend"]
            && first.answer().unwrap().contains(0.5)
            && first.raw.unwrap() > 0.7
    );
    let second = found(&series, &Method { order: Some(2), treatment: Treatment::Raw, ..typical() });
    assert_abs_diff_eq!(second.scaling.estimate.value, 0.5, epsilon = 0.05);
}

#[test]
fn higuchis_dimension_of_a_path_is_two_less_h() {
    for hurst in [0.2, 0.5, 0.8] {
        let dimension = found(&paths(hurst, 8192, 1)[0], &typical()).higuchi.unwrap();
        assert_abs_diff_eq!(dimension, 2.0 - hurst, epsilon = 0.03);
    }
}

#[test]
fn a_binomial_cascade_has_its_exponents_and_its_spectrum() {
    let cascade: Vec<f64> = (0..1u32 << 16).map(|at| 3f64.powi(at.count_ones() as i32)).collect();
    let options = Method { moments: vec![-4.0, -2.0, 2.0, 4.0], ..typical() };
    for order in found(&cascade, &options).generalized {
        let q = order.q;
        let [low, high] = [0.25f64, 0.75].map(|weight| weight.powf(order.q));
        let hurst = (1.0 - (low + high).log2()) / q;
        let holder = -(low * 0.25f64.log2() + high * 0.75f64.log2()) / (low + high);
        println!("q = {q}: h = {} for {hurst:.3}", order.hurst);
        assert!(order.hurst.contains(hurst) && (order.hurst.value - hurst).abs() < 0.1);
        assert_abs_diff_eq!(order.holder, holder, epsilon = 0.1);
        assert_abs_diff_eq!(order.dimension, q * (holder - hurst) + 1.0, epsilon = 0.1);
    }
}

#[test]
fn flat_runs_are_left_out_of_negative_orders_with_a_warning() {
    let mut series = noises(0.7, 8192, 1).remove(0);
    series[1000..1100].fill(0.0);
    let method = Method { moments: vec![-2.0], ..typical() };
    let estimate = found(&series, &method);
    assert!(matches!(whole(&series, &method).findings.caveats[..], [Caveat::FlatWindows(_)]));
    assert_abs_diff_eq!(estimate.generalized[0].hurst.value, 0.7, epsilon = 0.15);
}

#[test]
fn a_series_that_holds_each_value_has_no_short_term_exponent() {
    let held: Vec<f64> = noises(0.5, 2000, 1)[0].iter().flat_map(|&value| [value; 4]).collect();
    assert!(found(&held, &typical()).alpha1.is_none());
}
