//! The correlation dimension: the fraction of pairs closer than r is proportional to rᴰ.
//!
//! Distance is the maximum norm, with each axis scaled by its standard deviation. Pairs are counted
//! from a few thousand centres.

mod tree;

use std::ops::Range;

use rayon::prelude::*;

use super::fit::{LineFit, search};
use super::scaling::{Scaling, logarithms};
use super::{
    Adjustment, Caveat, Findings, FitRange, Method, Reason, Uncertain, Unmeasurable, Verdict,
};
use crate::base::statistics::{deviation, mean, normalised};
use crate::base::{Cancelled, Progress};
use crate::picture::Point;
use tree::{TreeNode, distance_between};

pub const MOST_AXES: usize = 12;
const FEWEST: usize = 100;
const CENTERS: usize = 4000;
/// With many axes the tree saves little, so fewer centres are used, but at least this many, and
/// enough for `WORK` pairs.
const FEWEST_CENTERS: usize = 250;
const WORK: usize = 20_000_000;
/// The radii go up to 2, by factors of √2.
const RADII: usize = 48;
/// The fit starts at the radius with this many pairs and at least the first fraction of all pairs.
/// It ends at the second fraction.
const FEWEST_PAIRS: f64 = 400.0;
const FRACTIONS: (f64, f64) = (2e-5, 0.03);
/// An embedding is deep enough once one more axis adds less than this to the dimension.
const CONVERGED: f64 = 0.12;
const DEEPEST: usize = 6;
/// Only this many samples of a longer series are embedded.
pub const LONGEST_EMBEDDED: usize = 200_000;
const METHOD_ERROR: f64 = 0.04;
/// An orbit must outlast its own memory this many times to fill its attractor. Rows that do so fewer than
/// the second number of times are sorted, or run along a curve, and are no orbit.
const FEWEST_TURNS: usize = 100;
const FEWEST_RETURNS: usize = 10;
/// The folds of a flow make its dimension converge slowly from below, by up to this fraction.
const FLOW_BIAS: f64 = 0.05;
/// Noise is modelled if that leaves this fraction of the misfit, and lowers the dimension by the second.
const NOISE_GAIN: (f64, f64) = (0.15, 0.15);

#[derive(Clone, Debug, PartialEq)]
pub struct CorrelationEstimate {
    pub scaling: Scaling,
    /// How the points were made, if they come from a series.
    pub embedding: Option<DelayEmbedding>,
}

/// How a series is turned into points: each has `depth` samples, taken `delay` samples apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DelayEmbedding {
    pub depth: usize,
    pub delay: usize,
    /// Whether only the first `LONGEST_EMBEDDED` samples were taken.
    pub is_cut: bool,
}

/// What the order of the rows says about their points.
#[derive(Clone, Copy)]
pub(super) enum RowOrder {
    Unrelated,
    /// They may be the states of an orbit, one after the other.
    MaybeTime,
    /// Those within this many rows of each other share their past.
    Delayed(usize),
}

fn radius(index: usize) -> f64 {
    ((index + 3) as f64 / 2.0 - RADII as f64 / 2.0).exp2()
}

/// The column's z-scores, and the smallest gap between them, which is the rounding step. `None` if
/// it is constant.
fn standardised(column: &[f64]) -> Option<(Vec<f64>, f64)> {
    let (column, _) = normalised(column);
    let mean = mean(&column);
    let deviation = deviation(&column);
    let values: Vec<f64> = column.iter().map(|value| (value - mean) / deviation).collect();
    let mut sorted = values.clone();
    sorted.par_sort_unstable_by(f64::total_cmp);
    let step = sorted
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .filter(|&gap| gap > 1e-12)
        .fold(f64::MAX, f64::min);
    (deviation > 1e-13).then_some((values, step))
}

/// The first lag at which the autocorrelation of z-scores falls below ½, up to `longest`.
fn memory(values: &[f64], longest: usize) -> usize {
    let values = &values[..values.len().min(LONGEST_EMBEDDED)];
    let autocorrelation = |lag: usize| {
        values.iter().zip(&values[lag..]).map(|(a, b)| a * b).sum::<f64>()
            / (values.len() - lag) as f64
    };
    let lags = std::iter::successors(Some(1), |lag| Some(lag + 1 + lag / 512));
    lags.take_while(|&lag| lag < longest.min(values.len() / 2))
        .find(|&lag| autocorrelation(lag) < 0.5)
        .unwrap_or(longest)
}

/// Theiler's window: pairs within this many rows are close whatever the attractor is, and are left out.
fn theiler_window(
    axes: &[(Vec<f64>, f64)],
    order: RowOrder,
    method: &Method,
    findings: &mut Findings,
) -> usize {
    let count = axes[0].0.len();
    let window = match order {
        RowOrder::Delayed(window) => window,
        RowOrder::MaybeTime if method.mends() => {
            let longest = (count / (2 * FEWEST_RETURNS)).min(4096);
            let lag = axes.iter().map(|axis| memory(&axis.0, longest)).max().unwrap_or(1);
            let window = if (3..longest).contains(&lag) { 2 * lag } else { 0 };
            findings.adjustments.extend((window > 0).then_some(Adjustment::TheilerWindow(window)));
            window
        }
        _ => 0,
    };
    if count < FEWEST_TURNS * window {
        findings.withhold(Reason::ShortOrbit(count / window));
    }
    window
}

/// The correlation dimension of points given as columns of equal length. A range to fit is of radii,
/// in standard deviations.
pub(super) fn estimate(
    columns: &[&[f64]],
    order: RowOrder,
    method: &Method,
    findings: &mut Findings,
    progress: Progress<'_>,
) -> Result<CorrelationEstimate, Unmeasurable> {
    let count = columns.first().map_or(0, |column| column.len());
    let needed = FEWEST + if let RowOrder::Delayed(window) = order { 2 * window } else { 0 };
    if count < needed {
        return Err(Unmeasurable::TooFewPoints { points: count, needed });
    }
    let axes: Vec<(Vec<f64>, f64)> =
        columns.iter().filter_map(|column| standardised(column)).collect();
    if !(1..=MOST_AXES).contains(&axes.len()) {
        return Err(Unmeasurable::AxisCountOutOfRange { axes: axes.len(), most: MOST_AXES });
    }
    let window = theiler_window(&axes, order, method, findings);
    let (scales, duplicates, all) = fractions(&axes, window, method.fit, progress)?;
    let rounding = 3.0 * axes.iter().map(|axis| axis.1).fold(0.0, f64::max);
    let end = scales.partition_point(|scale| scale[1] <= FRACTIONS.1).max(scales.len().min(5));
    let start = scales.partition_point(|scale| {
        scale[1] < FRACTIONS.0.max(FEWEST_PAIRS / all).max(10.0 * duplicates) || scale[0] < rounding
    });
    let fitted = start.min(scales.len().saturating_sub(3))..end.max(start + 3).min(scales.len());
    let fitted = method.fit.map_or(Ok(fitted), |fit| fit.among(&scales))?;
    let error = METHOD_ERROR.max(0.025 * axes.len() as f64);
    let noisy =
        method.models().then(|| with_noise(&scales, fitted.start, axes.len(), error)).flatten();
    findings.adjustments.extend(noisy.is_some().then_some(Adjustment::NoiseFloor));
    let mut scaling =
        noisy.map_or_else(|| Scaling::dimension(&scales, fitted, error, method, findings), Ok)?;
    if method.models() {
        // A ball near the set's edge holds fewer points, so the slope falls as the radius grows.
        let [from, to] = scaling.fitted_sizes();
        let of_flow = if window > 2 { FLOW_BIAS } else { 0.0 };
        scaling.estimate.interval[1] +=
            scaling.estimate.value * ((from * to).sqrt() / 6.0 + of_flow);
    }
    findings.caveats.extend((duplicates > 1e-3).then_some(Caveat::CoincidentPoints));
    // Eckmann and Ruelle's bound.
    if scaling.estimate.value > 1.5 * (count as f64).log10() {
        findings.withhold(Reason::TooFewPoints);
    }
    Ok(CorrelationEstimate { scaling, embedding: None })
}

/// The fit of C = A·rᵐ·(r² + σ²)^((D − m)/2), which noise of size σ in m axes gives, if that is far
/// better than a line. It takes all the scales from `start` on.
fn with_noise(scales: &[[f64; 2]], start: usize, axes: usize, error: f64) -> Option<Scaling> {
    let within = scales.get(start..).filter(|within| within.len() >= 7)?;
    let points = logarithms(within);
    let axes = axes as f64;
    let blurred = |point: &Point, sigma: f64| 10f64.powf(point.x).hypot(10f64.powf(sigma)).log10();
    let straightened = |sigma: f64| -> Vec<Point> {
        points
            .iter()
            .map(|point| {
                Point::new(
                    blurred(point, sigma),
                    point.y + axes * (blurred(point, sigma) - point.x),
                )
            })
            .collect()
    };
    // The attractor must show above the noise.
    let sigmas = [points[0].x - 1.0, points[points.len() - 1].x - 0.5];
    let sigma = search(sigmas, |sigma| LineFit::misfit(&straightened(sigma)));
    let line = LineFit::through(&straightened(sigma))?;
    let mut scaling = Scaling::fit(scales.to_vec(), start..scales.len(), f64::abs).ok()?;
    let is_better = LineFit::misfit(&straightened(sigma)) < NOISE_GAIN.0 * LineFit::misfit(&points)
        && line.slope < scaling.line.slope - NOISE_GAIN.1
        && sigma < sigmas[1] - 0.01;
    let correction = scaling.line.slope - line.slope;
    scaling.estimate = Uncertain::new(line.slope, error.hypot(correction / 6.0));
    let law = |point: &Point| {
        [point.x, line.at(blurred(point, sigma)).y - axes * (blurred(point, sigma) - point.x)]
    };
    scaling.law = points.iter().map(|point| law(point).map(|log| 10f64.powf(log))).collect();
    is_better.then_some(scaling)
}

/// Each radius with the fraction of the pairs within it, the fraction that coincide, and the number of pairs.
fn fractions(
    axes: &[(Vec<f64>, f64)],
    window: usize,
    fit: Option<FitRange>,
    progress: Progress<'_>,
) -> Result<(Vec<[f64; 2]>, f64, f64), Cancelled> {
    let count = axes[0].0.len();
    let flat: Vec<f64> =
        (0..count).flat_map(|row| axes.iter().map(move |axis| axis.0[row])).collect();
    let points: Vec<&[f64]> = flat.chunks(axes.len()).collect();
    let tree = TreeNode::new(&mut points.clone());
    progress.reach(0.15)?;
    let pairs = |centers: usize, radii: Range<usize>, progress: Progress<'_>| {
        let done = progress.tasks(centers);
        // Radius 0 counts the duplicate points.
        let radii: Vec<f64> = std::iter::once(0.0).chain(radii.map(radius)).collect();
        let around = |center: usize| {
            // Golden-ratio spacing avoids resonating with any period in the rows.
            let row = if centers == count {
                center
            } else {
                ((center as f64 * 0.618_033_988_749_895).fract() * count as f64) as usize
            };
            let mut counts = vec![0; radii.len() + 1];
            tree.tally(points[row], &radii, &mut counts);
            for near in &points[row.saturating_sub(window)..(row + window + 1).min(count)] {
                counts[radii
                    .partition_point(|&radius| radius < distance_between(near, points[row]))] -= 1;
            }
            done.finish_one().map(|()| counts)
        };
        let counts = (0..centers).into_par_iter().map(around).try_reduce(
            || vec![0; radii.len() + 1],
            |a, b| Ok(a.iter().zip(b).map(|(a, b)| a + b).collect()),
        )?;
        let all = counts.iter().sum::<i64>() as f64;
        let mut sum = 0;
        let fractions = radii.iter().zip(&counts).skip(1).map(|(&radius, count)| {
            sum += count;
            [radius, sum as f64 / all]
        });
        Ok::<_, Cancelled>((fractions.collect::<Vec<_>>(), counts[0] as f64 / all, all))
    };
    // A first pass with few centres finds the radii that are worth counting.
    let reach = (pairs(FEWEST, 0..RADII, progress.part(0.15..0.3))?.0.partition_point(|scale| {
        fit.map_or(scale[1] < 2.0 * FRACTIONS.1, |fit| scale[0] < fit.to)
    }) + 1)
        .min(RADII);
    let (mut scales, duplicates, all) = pairs(
        count.min(
            (CENTERS >> axes.len().saturating_sub(3))
                .max(FEWEST_CENTERS.max(WORK / count))
                .min(CENTERS),
        ),
        0..reach,
        progress.part(0.3..1.0),
    )?;
    scales.retain(|scale| scale[1] * all >= 20.0);
    Ok((scales, duplicates, all))
}

/// The correlation dimension of a series, by delay embedding. Without a depth, it adds axes until
/// the dimension converges. Without a delay, it takes the first lag with an autocorrelation below
/// 0.5. Gaps are closed.
pub(super) fn embedded(
    series: &[f64],
    method: &Method,
    findings: &mut Findings,
    progress: Progress<'_>,
) -> Result<CorrelationEstimate, Unmeasurable> {
    let whole = super::series::present(series);
    let series = &whole[..whole.len().min(LONGEST_EMBEDDED)];
    let is_cut = whole.len() > LONGEST_EMBEDDED;
    let (values, _) = standardised(series).ok_or(Unmeasurable::ConstantSeries)?;
    let delay = method.delay.unwrap_or_else(|| memory(&values, (values.len() / 50).clamp(1, 500)));
    let at = |depth: usize| {
        let stage =
            if method.depth.is_some() { progress } else { progress.nth(depth - 2, DEEPEST - 1) };
        let count = series.len().saturating_sub((depth - 1) * delay);
        let columns: Vec<&[f64]> =
            (0..depth).map(|axis| &series[(axis * delay).min(series.len())..][..count]).collect();
        let mut own = findings.clone();
        let found = estimate(&columns, RowOrder::Delayed(2 * delay), method, &mut own, stage)?;
        Ok::<_, Unmeasurable>((found.scaling, depth, own))
    };
    let (mut scaling, mut depth, mut own) = at(method.depth.unwrap_or(2))?;
    let mut has_converged = method.depth.is_some();
    while !has_converged && depth < DEEPEST {
        let next = at(depth + 1)?;
        has_converged = next.0.estimate.value - scaling.estimate.value < CONVERGED;
        if !has_converged {
            (scaling, depth, own) = next;
        }
    }
    if !has_converged {
        own.verdict = Verdict::Withheld(Reason::NoAttractor);
    }
    *findings = own;
    Ok(CorrelationEstimate { scaling, embedding: Some(DelayEmbedding { depth, delay, is_cut }) })
}
