//! Data with a known answer, spoiled in each way that the default mends.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::{accuracy, autoregressive, codes, exact, koch, measured, noises, paths, series, with};
use crate::base::statistics::quantiles;
use crate::fractal::random::{gaussians, uniform};
use crate::measure::boxes::{CellSet, SetSource};
use crate::measure::hurst::Prior;
use crate::measure::{Data, Estimate, Measure, Method, Reason, Treatment, Uncertain, Verdict};
use crate::picture::{Grid, Point};

const SAMPLES: usize = 2048;
const KOCH: f64 = 1.261_859_5;

/// Checks that the fault is named and mended, and that the plain estimate is given beside it.
fn assert_mended(data: Data, measure: Measure, code: &str, truth: f64) {
    let found = measured(data.clone(), measure);
    let answer = found.answer().unwrap_or_else(|| panic!("{code}: {:?}", found.findings));
    println!("{code}: {answer} for {truth:.3}, and {:.3} raw", found.raw.unwrap());
    assert!(
        codes(&found).contains(&code) && answer.contains(truth) && answer.half_width() < 0.11,
        "{code}: {answer} {:?}",
        found.findings
    );
    let raw = with(data, &Method { treatment: Treatment::Raw, ..Method::of(measure) });
    assert!(codes(&raw).is_empty() && raw.answer().map(|plain| plain.value) == found.raw);
}

/// Series whose steps, or whose values if they are noises, have a variance of 1.
fn unit(all: Vec<Vec<f64>>, hurst: f64) -> Vec<Vec<f64>> {
    all.into_iter()
        .map(|values| values.iter().map(|value| value * (SAMPLES as f64).powf(hurst)).collect())
        .collect()
}

#[test]
fn each_fault_of_a_series_is_named_and_mended() {
    type Spoil = fn(usize, f64, f64) -> f64;
    let faults: [(&str, f64, bool, Spoil, f64); 10] = [
        ("cycle", 0.7, false, |at, value, _| value + 2.0 * (TAU * at as f64 / 12.0).sin(), 0.025),
        ("trend", 0.6, false, |at, value, _| value + at as f64 / 700.0, 0.025),
        ("level_shift", 0.5, false, |at, value, _| value + f64::from(at > 800), 0.025),
        ("spikes", 0.8, false, |at, value, _| value + 15.0 * f64::from(at % 400 == 7), 0.025),
        (
            "missing_marker",
            0.8,
            false,
            |at, value, _| if at % 211 == 7 { -999.0 } else { value },
            0.025,
        ),
        (
            "missing_marker",
            0.8,
            false,
            |at, value, _| if at % 101 == 7 { 0.0 } else { value + 50.0 },
            0.025,
        ),
        ("short_memory", 0.7, false, |_, value, last| value + 0.5 * last, 0.06),
        ("jumps", 0.7, true, |at, value, _| value + 50.0 * f64::from(at > 1000), 0.025),
        (
            "noise_floor",
            0.7,
            true,
            |at, value, _| value + 3.5 * (uniform(at as u64 + value.to_bits() / 2) - 0.5),
            0.06,
        ),
        ("noise_floor", 0.7, true, |_, value, _| 3.0 * (value / 3.0).round(), 0.06),
    ];
    for (code, hurst, is_path, spoil, most) in faults {
        let clean = unit(
            if is_path { paths(hurst, SAMPLES, 40) } else { noises(hurst, SAMPLES, 40) },
            hurst,
        );
        let spoiled = |values: &Vec<f64>| {
            let each = values.iter().enumerate().scan(0.0, |last, (at, &value)| {
                *last = spoil(at, value, *last);
                Some(*last)
            });
            measured(series(&each.collect::<Vec<_>>()), Measure::Hurst)
        };
        let all: Vec<Estimate> = clean.par_iter().map(spoiled).collect();
        let answers: Vec<Uncertain> = all.iter().filter_map(Estimate::answer).collect();
        let named = all.iter().filter(|found| codes(found).contains(&code)).count();
        let (error, held) = accuracy(code, &answers, hurst);
        let raw: Vec<Uncertain> =
            all.iter().map(|found| Uncertain::new(found.raw.unwrap(), 0.0)).collect();
        assert!(accuracy("  raw", &raw, hurst).0 > 2.0 * error);
        assert!(
            error < most && held >= 0.85 && answers.len() >= 38 && named >= 36,
            "{code}: {} {named}",
            answers.len()
        );
    }
}

#[test]
fn heavy_tails_bursts_and_dry_days_are_no_faults() {
    let student = |seed: u64| {
        let normal: Vec<f64> = gaussians(seed, &[]).take(4 * SAMPLES).collect();
        normal
            .chunks(4)
            .map(|z| z[0] / (z[1..].iter().map(|z| z * z).sum::<f64>() / 3.0).sqrt())
            .collect::<Vec<_>>()
    };
    let clipped = (0..40)
        .filter(|&seed| !codes(&measured(series(&student(seed)), Measure::Hurst)).is_empty())
        .count();
    assert!(clipped <= 6, "{clipped}");
    let cascade: Vec<f64> = (0..1u32 << 14).map(|at| 3f64.powi(at.count_ones() as i32)).collect();
    assert_eq!(
        codes(&with(series(&cascade), &Method { moments: vec![2.0], ..Method::of(Measure::Dfa) })),
        [""; 0]
    );
    let rain: Vec<f64> = gaussians(1, &[])
        .take(SAMPLES)
        .map(|z| (100.0 * (z - 0.3).max(0.0).powi(2)).round() / 10.0)
        .collect();
    assert_eq!(codes(&measured(series(&rain), Measure::Hurst)), [""; 0]);
}

#[test]
fn a_typing_error_in_prices_is_left_out() {
    let mut prices: Vec<f64> =
        paths(0.5, SAMPLES, 1)[0].iter().map(|height| 100.0 * height.exp()).collect();
    prices[700] *= 10.0;
    assert_mended(Data::series(prices, Prior::NamedLikePrices), Measure::Hurst, "spikes", 0.5);
}

#[test]
fn dfa_edits_beats_raises_its_order_and_parts_a_crossover() {
    let mut beats: Vec<f64> =
        unit(noises(0.9, SAMPLES, 1), 0.9)[0].iter().map(|value| 800.0 + 30.0 * value).collect();
    for at in (20..SAMPLES - 1).step_by(37) {
        (beats[at], beats[at + 1]) = (beats[at] - 250.0, beats[at + 1] + 250.0);
    }
    beats[500] *= 2.0;
    assert_mended(series(&beats), Measure::Dfa, "false_beats", 0.9);
    let summed = paths(0.5, 1 << 15, 1)[0]
        .iter()
        .scan(0.0, |sum, value| {
            *sum += value;
            Some(*sum)
        })
        .collect::<Vec<f64>>();
    assert_mended(series(&summed), Measure::Dfa, "raised_order", 2.5);
    let fixed = with(series(&summed), &Method { order: Some(1), ..Method::of(Measure::Dfa) });
    assert_eq!(fixed.findings.verdict, Verdict::Withheld(Reason::AtCeiling { order: 1 }));
    // AR(1) is a path within its memory of 20 samples, and white noise far beyond it.
    let found = measured(series(&autoregressive(0.95, 1 << 16, 1)), Measure::Dfa);
    let [fine, coarse] = found.findings.verdict.ranges() else { panic!("{:?}", found.findings) };
    assert!(found.answer().is_none() && fine.estimate.value > 1.1 && coarse.estimate.value < 0.7);
}

fn mask(cells: Grid<bool>) -> Data {
    CellSet::new(vec![cells], SetSource::Pixels).into()
}

/// The line drawn a thousand pixels wide, with a round pen.
fn stroked(line: &[Point], pen: f64) -> Grid<bool> {
    let mut cells = Grid::filled(1050, 1050, false);
    for point in line {
        cells[((25.0 + 999.0 * point.x) as usize, (25.0 + 999.0 * point.y) as usize)] = true;
    }
    cells.map(|_| true).far_from(&cells, pen / 2.0).map(|is_far| !is_far)
}

#[test]
fn a_pen_specks_and_an_enlargement_leave_the_dimension() {
    let circle: Vec<Point> = (0..9000)
        .map(|at| {
            Point::from(<[f64; 2]>::from((f64::from(at) / 1000.0).sin_cos())).add_scalar(1.0) / 2.0
        })
        .collect();
    for pen in [3.0, 5.0, 9.0] {
        assert_mended(mask(stroked(&koch(7), pen)), Measure::Boxes, "pen", KOCH);
        assert_mended(mask(stroked(&circle, pen)), Measure::Boxes, "pen", 1.0);
    }
    let thin = stroked(&koch(7), 1.0);
    let specked =
        Grid::from_fn(1050, 1050, |x, y| thin[(x, y)] || uniform((x + 2000 * y) as u64) < 0.002);
    assert_mended(mask(specked), Measure::Boxes, "specks", KOCH);
    let enlarged = Grid::from_fn(3149, 1100, |x, y| thin[((x + 1) / 3, y.div_ceil(3))]);
    let [small, large] = [thin, enlarged].map(|cells| measured(mask(cells), Measure::Boxes));
    assert!(
        codes(&small).is_empty()
            && codes(&large) == ["enlargement"]
            && small.answer() == large.answer()
    );
    let is_in = |at: usize| (0..6).all(|digit| at / 3usize.pow(digit) % 3 != 1);
    assert!(
        codes(&measured(
            mask(Grid::from_fn(729, 729, |x, y| is_in(x) && is_in(y))),
            Measure::Boxes
        ))
        .is_empty()
    );
}

#[test]
fn noise_blur_markers_and_scan_lines_leave_a_surfaces_dimension() {
    let clean = exact(0.7, 3);
    let sea = quantiles(clean.cells().iter().map(|&height| height.into()), [0.3])[0] as f32;
    let step = 512f32.powf(-0.7);
    let noise = |at: usize| 3.5 * step * (uniform(at as u64) as f32 - 0.5);
    let spoiled =
        |spoil: &dyn Fn(usize, usize) -> f32| Data::Heights(Grid::from_fn(500, 500, spoil));
    let mean_around = |x: usize, y: usize| {
        (0..9).map(|near| clean[(x + near % 3, y + near / 3)]).sum::<f32>() / 9.0
    };
    for (code, heights) in [
        ("noise_floor", spoiled(&|x, y| clean[(x, y)] + noise(x + 512 * y))),
        ("blur", spoiled(&mean_around)),
        ("missing_marker", spoiled(&|x, y| if x.max(y) < 20 { -9999.0 } else { clean[(x, y)] })),
        ("margin", spoiled(&|x, y| clean[(x, y)].max(sea))),
        ("spikes", spoiled(&|x, y| clean[(x, y)] + f32::from(y % 90 == 7 && x < 60))),
        ("scan_lines", spoiled(&|x, y| clean[(x, y)] + 3.0 * noise(y))),
    ] {
        assert_mended(heights, Measure::Surface, code, 2.3);
    }
}

#[test]
fn far_points_jumps_and_noise_leave_the_dimension_of_curves_and_attractors() {
    let mut curve = koch(6);
    let far = Point::repeat(-999.0);
    let twice = curve
        .iter()
        .copied()
        .chain(curve.iter().map(|point| point + Point::new(2.0, 1.0)))
        .collect();
    assert_mended(Data::Lines(vec![twice]), Measure::Ruler, "jumps", KOCH);
    curve.insert(500, far);
    assert_mended(Data::Lines(vec![curve]), Measure::Ruler, "far_points", KOCH);
    let mut sorted = koch(6);
    sorted.sort_by(|a, b| a.x.total_cmp(&b.x));
    assert_eq!(
        measured(Data::Lines(vec![sorted]), Measure::Ruler).findings.verdict,
        Verdict::Withheld(Reason::Zigzag)
    );

    let orbit = std::iter::successors(Some((0.1, 0.1)), |&(x, y): &(f64, f64)| {
        Some((1.0 - 1.4 * x * x + y, 0.3 * x))
    });
    let noisy = orbit.skip(100).take(20_000).zip(gaussians(1, &[]).zip(gaussians(2, &[])));
    let (x, y) = noisy.map(|((x, y), (a, b))| (x + 0.005 * a, y + 0.0015 * b)).unzip();
    assert_mended(Data::points(vec![x, y]), Measure::Correlation, "noise_floor", 1.21);
}
