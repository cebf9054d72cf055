//! The correlation dimension: the fraction of pairs closer than r is proportional to rᴰ.
//!
//! Distance is the maximum norm, with each axis scaled by its standard deviation. Pairs are counted
//! from a few thousand centres, in a k-d tree where most nodes can be counted as a whole.

use std::ops::Range;

use super::scaling::Scaling;
use super::{FitRange, Unmeasurable};
use crate::base::statistics::{deviation, mean, normalised};
use crate::base::{Cancelled, Progress};
use crate::picture::Grid;
use rayon::prelude::*;

pub const MOST_AXES: usize = 12;
const FEWEST: usize = 100;
const CENTERS: usize = 4000;
/// With many axes the tree saves little, so fewer centres are used, but at least this many, and
/// enough for `WORK` pairs.
const FEWEST_CENTERS: usize = 250;
const WORK: usize = 20_000_000;
const LEAF: usize = 16;
/// The radii go up to 2, by factors of √2.
const RADII: usize = 48;
/// The fit starts at the radius with this many pairs and at least the first fraction of all pairs.
/// It ends at the second fraction.
const FEWEST_PAIRS: f64 = 400.0;
const SHARES: (f64, f64) = (2e-5, 0.03);
/// An embedding is deep enough once one more axis adds less than this to the dimension.
const CONVERGED: f64 = 0.12;
const DEEPEST: usize = 6;
/// Only this many samples of a longer series are embedded.
pub const LONGEST_EMBEDDED: usize = 200_000;
const METHOD_ERROR: f64 = 0.04;

fn radius(index: usize) -> f64 {
    ((index + 3) as f64 / 2.0 - RADII as f64 / 2.0).exp2()
}

fn distance_between(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

struct TreeNode {
    low: Vec<f64>,
    high: Vec<f64>,
    count: usize,
    /// The two children. A leaf has none, and stores its points instead.
    children: Option<Box<[Self; 2]>>,
    points: Vec<f64>,
}

impl TreeNode {
    fn new(points: &mut [&[f64]]) -> Self {
        let (mut low, mut high) = (points[0].to_vec(), points[0].to_vec());
        for (axis, &value) in points.iter().flat_map(|point| point.iter().enumerate()) {
            (low[axis], high[axis]) = (low[axis].min(value), high[axis].max(value));
        }
        let (count, widest) = (
            points.len(),
            (0..low.len())
                .max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b])))
                .unwrap_or(0),
        );
        if count <= LEAF {
            return Self { low, high, count, children: None, points: points.concat() };
        }
        points.select_nth_unstable_by(count / 2, |a, b| a[widest].total_cmp(&b[widest]));
        let (left, right) = points.split_at_mut(count / 2);
        Self {
            low,
            high,
            count,
            children: Some(Box::new(rayon::join(|| Self::new(left), || Self::new(right)).into())),
            points: Vec::new(),
        }
    }

    /// Counts each point under the smallest of the `radii` that reaches it.
    fn tally(&self, center: &[f64], radii: &[f64], counts: &mut [i64]) {
        let gaps = center
            .iter()
            .zip(self.low.iter().zip(&self.high))
            .map(|(at, (low, high))| (low - at, at - high));
        let (nearest, furthest) = gaps
            .fold((0f64, 0f64), |(near, far), (a, b)| (near.max(a).max(b), far.max(-a).max(-b)));
        let first = |distance: f64| radii.partition_point(|&radius| radius < distance);
        match (&self.children, first(nearest)) {
            (_, at) if at == first(furthest) => counts[at] += self.count as i64,
            (Some(children), _) => {
                children.iter().for_each(|child| child.tally(center, radii, counts));
            }
            (None, _) => self
                .points
                .chunks(center.len())
                .for_each(|point| counts[first(distance_between(point, center))] += 1),
        }
    }
}

/// The column's z-scores, and the smallest gap between them, which is the rounding step. `None` if
/// it is constant.
fn standardised(column: &[f64]) -> Option<(Vec<f64>, f64)> {
    let (column, _) = normalised(column);
    let (mean, deviation) = (mean(&column), deviation(&column));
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

/// The correlation dimension of points given as columns of equal length. Pairs within `window` rows
/// of each other are left out (the Theiler window), since consecutive samples are close whatever
/// the attractor is. `fit` is a range of radii, in standard deviations.
pub fn dimension(
    columns: &[&[f64]],
    window: usize,
    fit: Option<FitRange>,
    progress: Progress<'_>,
) -> Result<Scaling, Unmeasurable> {
    let count = columns.first().map_or(0, |column| column.len());
    let needed = FEWEST + 2 * window;
    if count < needed {
        return Err(Unmeasurable::TooFewPoints { points: count, needed });
    }
    let axes: Vec<(Vec<f64>, f64)> =
        columns.iter().filter_map(|column| standardised(column)).collect();
    if !(1..=MOST_AXES).contains(&axes.len()) {
        return Err(Unmeasurable::AxisCountOutOfRange { axes: axes.len(), most: MOST_AXES });
    }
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
        let (all, mut sum) = (counts.iter().sum::<i64>() as f64, 0);
        let shares = radii.iter().zip(&counts).skip(1).map(|(&radius, count)| {
            sum += count;
            [radius, sum as f64 / all]
        });
        Ok::<_, Cancelled>((shares.collect::<Vec<_>>(), counts[0] as f64 / all, all))
    };
    // A first pass with few centres finds the radii that are worth counting.
    let reach = (pairs(FEWEST, 0..RADII, progress.part(0.15..0.3))?
        .0
        .partition_point(|scale| fit.map_or(scale[1] < 2.0 * SHARES.1, |fit| scale[0] < fit.to))
        + 1)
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
    let rounding = 3.0 * axes.iter().map(|axis| axis.1).fold(0.0, f64::max);
    let end = scales.partition_point(|scale| scale[1] <= SHARES.1).max(scales.len().min(5));
    let start = scales.partition_point(|scale| {
        scale[1] < SHARES.0.max(FEWEST_PAIRS / all).max(10.0 * duplicates) || scale[0] < rounding
    });
    let fitted = start.min(scales.len().saturating_sub(3))..end.max(start + 3).min(scales.len());
    let fitted = fit.map_or(Ok(fitted), |fit| fit.among(&scales))?;
    let mut scaling =
        Scaling::dimension(scales, fitted, METHOD_ERROR.max(0.025 * axes.len() as f64))?;
    scaling.warnings.extend(fit.and_then(|fit| fit.shortfall(scaling.fitted_sizes())));
    if duplicates > 1e-3 {
        scaling.warnings.push("many points lie in the very same places, as coarse rounding makes them. Such pairs are left out.".to_owned());
    }
    // Eckmann and Ruelle's bound.
    if scaling.estimate.value > 1.5 * (count as f64).log10() {
        scaling.warnings.push(format!("{count} points are too few to show so high a dimension."));
    }
    Ok(scaling)
}

/// How a series is turned into points: each has `depth` samples, taken `delay` samples apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DelayEmbedding {
    pub depth: usize,
    pub delay: usize,
}

/// The correlation dimension of a series, by delay embedding. Without a depth, it adds axes until
/// the dimension converges. Without a delay, it takes the first lag with an autocorrelation below
/// 0.5.
pub fn embedded(
    series: &[f64],
    depth: Option<usize>,
    delay: Option<usize>,
    fit: Option<FitRange>,
    progress: Progress<'_>,
) -> Result<(Scaling, DelayEmbedding), Unmeasurable> {
    let series = &series[..series.len().min(LONGEST_EMBEDDED)];
    let (values, _) = standardised(series).ok_or(Unmeasurable::ConstantSeries)?;
    let autocorrelation = |lag: usize| {
        values.iter().zip(&values[lag..]).map(|(a, b)| a * b).sum::<f64>()
            / (values.len() - lag) as f64
    };
    let longest = (values.len() / 50).clamp(1, 500);
    let delay = delay
        .unwrap_or_else(|| (1..longest).find(|&lag| autocorrelation(lag) < 0.5).unwrap_or(longest));
    let is_given = depth.is_some();
    let at = |depth: usize| {
        let stage = if is_given { progress } else { progress.nth(depth - 2, DEEPEST - 1) };
        let count = series.len().saturating_sub((depth - 1) * delay);
        let columns: Vec<&[f64]> =
            (0..depth).map(|axis| &series[(axis * delay).min(series.len())..][..count]).collect();
        dimension(&columns, 2 * delay, fit, stage)
            .map(|scaling| (scaling, DelayEmbedding { depth, delay }))
    };
    let mut last = at(depth.unwrap_or(2))?;
    while depth.is_none() {
        let next = at(last.1.depth + 1)?;
        if next.0.estimate.value - last.0.estimate.value < CONVERGED {
            break;
        }
        last = next;
        if last.1.depth == DEEPEST {
            last.0.warnings.push("the dimension rises with every axis that is added, as that of noise does. No attractor is seen.".to_owned());
            break;
        }
    }
    Ok(last)
}

/// The coordinates of the set cells along each axis, evenly subsampled if there are very many.
pub fn coordinates(pages: &[Grid<bool>]) -> Vec<Vec<f64>> {
    let cells = || {
        let each = pages.iter().enumerate();
        each.flat_map(|(z, page)| page.inked().map(move |(x, y)| [x, y, z]))
    };
    let kept: Vec<[usize; 3]> = cells().step_by((cells().count() / 500_000) | 1).collect();
    (0..3).map(|axis| kept.iter().map(|cell| cell[axis] as f64).collect()).collect()
}
