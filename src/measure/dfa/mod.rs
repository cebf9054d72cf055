//! Detrended fluctuation analysis. The series is summed, a polynomial is taken out of each window
//! of n samples, and the root mean square F(n) of the rest is proportional to n^α.

mod detrend;
pub mod higuchi;
mod multifractal;

use rayon::prelude::*;

use super::fit::{LineFit, geometric_sizes, slope_error};
use super::scaling::{Scaling, logarithms};
use super::series::{jumps, measurable, without_outer_gaps};
use super::{FitRange, Uncertain, Unmeasurable};
use crate::base::statistics::{deviation, differences, mean};
use crate::base::text::{counted, grouped};
use crate::base::{Cancelled, Progress};

pub use detrend::{Detrender, profile};
pub use multifractal::Exponents;

pub const HIGHEST_ORDER: usize = 5;
/// The windows of α₁ and α₂, as the literature on heartbeats has them.
const SHORT_TERM: (usize, usize) = (4, 16);
const LONG_TERM: (usize, usize) = (16, 64);
/// A chosen range that ends by this size is fitted at every whole size, as published protocols do.
const EVERY_SIZE_UP_TO: usize = 128;
/// How quickly the errors of F at two sizes lose their correlation. It was fitted to simulations.
const CORRELATION_DECAY: f64 = 0.6;
/// The bias of the default range on fractional noises.
const METHOD_ERROR: f64 = 0.02;

#[derive(Clone, Debug, PartialEq)]
pub struct DfaOptions {
    /// The degree of the polynomial, from 1 to `HIGHEST_ORDER`.
    pub order: usize,
    pub fit: Option<FitRange>,
    /// The orders q of multifractal DFA.
    pub moments: Vec<f64>,
    /// The longest interval of Higuchi's method.
    pub kmax: usize,
}

impl Default for DfaOptions {
    fn default() -> Self {
        Self { order: 1, fit: None, moments: Vec::new(), kmax: 10 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct DfaEstimate {
    /// α, and F(n) in the unit of the series.
    pub scaling: Scaling,
    pub order: usize,
    pub samples: usize,
    /// These are of order 1 whatever `order` is. They are `None` if the series is too short.
    pub alpha1: Option<Uncertain>,
    pub alpha2: Option<Uncertain>,
    pub higuchi: Option<f64>,
    pub generalized: Vec<Exponents>,
}

/// The fluctuation at one size of window.
struct Fluctuation {
    size: usize,
    windows: usize,
    /// The mean of the windows' variances, which is F².
    variance: f64,
    /// The standard deviation of those variances, over their mean.
    spread: f64,
    moments: Vec<multifractal::Moment>,
    flat_windows: usize,
}

impl Fluctuation {
    fn of(profile: &[f64], size: usize, order: usize, moments: &[f64]) -> Self {
        let variances = Detrender::new(size, order).variances(profile);
        let variance = mean(&variances);
        let (moments, flat_windows) = multifractal::moments(&variances, variance, moments);
        let spread = deviation(&variances) / variance;
        Self { size, windows: variances.len(), variance, spread, moments, flat_windows }
    }
}

/// The standard error of a slope through these sizes. `spread` is the standard deviation of one
/// window's contribution to ln F.
fn sampling_error(fluctuations: &[Fluctuation], spread: impl Fn(&Fluctuation) -> f64) -> f64 {
    // A few windows cannot show their own spread, so it is the mean of the sizes that have many.
    let enough = fluctuations[0].windows.min(16);
    let many = fluctuations.iter().filter(|at| at.windows >= enough);
    let spread = mean(&many.map(spread).collect::<Vec<_>>());
    let (sizes, errors): (Vec<f64>, Vec<f64>) = fluctuations
        .iter()
        .map(|at| (at.size as f64, spread / (at.windows as f64 - 1.0).max(1.0).sqrt()))
        .unzip();
    slope_error(&sizes, &errors, CORRELATION_DECAY)
}

/// The slope through these sizes, with its 95% interval.
fn exponent(fluctuations: &[Fluctuation]) -> Option<Uncertain> {
    let line = LineFit::through(&logarithms(&scales(fluctuations, 1.0)))?;
    Some(Uncertain::new(line.slope, 1.96 * sampling_error(fluctuations, |at| at.spread / 2.0)))
}

fn scales(fluctuations: &[Fluctuation], unit: f64) -> Vec<[f64; 2]> {
    fluctuations.iter().map(|at| [at.size as f64, unit * at.variance.sqrt()]).collect()
}

/// All the sizes to compute, and the first and the last of those to fit.
fn sizes(samples: usize, options: &DfaOptions) -> Result<(Vec<usize>, usize, usize), Unmeasurable> {
    let (least, most) = ((options.order + 2).max(4), samples / 4);
    let (from, to) = match options.fit {
        Some(range) => range.whole(options.order + 2, samples / 2)?,
        // Small windows bend F(n), and large ones are few.
        None if samples >= 4096 => (4 * options.order + 12, samples / 8),
        None if samples >= 320 => (4 * options.order + 6, samples / 8),
        None => ((samples / 32).max(least), most),
    };
    if to < from + 2 {
        return Err(Unmeasurable::TooFewSamples { samples, needed: 4 * (least + 2) });
    }
    let is_dense = options.fit.is_some() && to <= EVERY_SIZE_UP_TO;
    let mut sizes = if is_dense { (from..=to).collect() } else { geometric_sizes(from, to, 4) };
    let others = geometric_sizes(least, most.max(least), 4);
    sizes.extend(others.into_iter().filter(|size| !(from..=to).contains(size)));
    sizes.sort_unstable();
    Ok((sizes, from, to))
}

/// Measures the series as it is given. Its gaps are closed.
pub fn estimate(
    series: &[f64],
    options: &DfaOptions,
    progress: Progress<'_>,
) -> Result<DfaEstimate, Unmeasurable> {
    let (values, unit) = measurable(series)?;
    let (samples, profile) = (values.len(), profile(&values));
    let (sizes, from, to) = sizes(samples, options)?;
    let heartbeat_sizes: Vec<usize> = (SHORT_TERM.0..=LONG_TERM.1.min(samples / 2)).collect();
    let done = progress.tasks(sizes.len() + heartbeat_sizes.len());
    let at = |size: usize, order: usize, moments: &[f64]| {
        let fluctuation = Fluctuation::of(&profile, size, order, moments);
        done.finish_one().map(|()| fluctuation)
    };
    let moments =
        |size: &usize| if (from..=to).contains(size) { &options.moments[..] } else { &[] };
    let all = sizes.par_iter().map(|size| at(*size, options.order, moments(size)));
    let mut all: Vec<Fluctuation> = all.with_max_len(1).collect::<Result<_, Cancelled>>()?;
    // A series that holds each value for some samples has no fluctuation in the smallest windows.
    let fluctuates = |at: &Fluctuation| at.variance > 1e-26 * profile.len() as f64;
    all.retain(fluctuates);
    let heartbeat = heartbeat_sizes.par_iter().map(|&size| at(size, 1, &[]));
    let heartbeat: Vec<Fluctuation> = heartbeat.collect::<Result<_, Cancelled>>()?;
    let over = |(from, to): (usize, usize)| {
        exponent(
            heartbeat
                .get(from - SHORT_TERM.0..=to - SHORT_TERM.0)
                .filter(|sizes| sizes.iter().all(fluctuates))?,
        )
    };

    let fitted = all.partition_point(|at| at.size < from)..all.partition_point(|at| at.size <= to);
    if fitted.len() < 3 {
        return Err(Unmeasurable::NoFluctuation);
    }
    let within = &all[fitted.clone()];
    let mut scaling = Scaling::fit(scales(&all, unit), fitted, |slope| slope)?;
    let alpha = exponent(within).ok_or(Unmeasurable::TooFewScales)?;
    scaling.estimate = Uncertain::new(alpha.value, alpha.half_width().hypot(METHOD_ERROR));
    scaling.warnings =
        warnings(alpha.value, within, options, without_outer_gaps(series).len() - samples);
    scaling.warnings.extend(options.fit.and_then(|fit| fit.shortfall(scaling.fitted_sizes())));
    // A multifractal is made of bursts, so they are no fault in one.
    scaling
        .warnings
        .extend(options.moments.is_empty().then(|| jumps(&differences(&values))).flatten());
    Ok(DfaEstimate {
        scaling,
        order: options.order,
        samples,
        alpha1: over(SHORT_TERM),
        alpha2: over(LONG_TERM),
        higuchi: higuchi::dimension(&values, options.kmax),
        generalized: multifractal::exponents(within, &options.moments),
    })
}

fn warnings(alpha: f64, fitted: &[Fluctuation], options: &DfaOptions, gaps: usize) -> Vec<String> {
    let mut warnings = Vec::new();
    let (first, last) = (&fitted[0], &fitted[fitted.len() - 1]);
    let middle = fitted.partition_point(|at| at.size.pow(2) < first.size * last.size);
    if last.size >= 8 * first.size
        && let (Some(short), Some(long)) =
            (exponent(&fitted[..=middle]), exponent(&fitted[middle..]))
        && (short.value - long.value).abs()
            > (1.5 * short.half_width().hypot(long.half_width())).max(0.12)
    {
        warnings.push(format!(
            "the slope changes from {:.2} to {:.2} near n = {}, as a cycle, a trend or short memory makes it. Use --fit A-B, --period or a higher --order.",
            short.value,
            long.value,
            grouped(fitted[middle].size as u64)
        ));
    }
    if alpha > options.order as f64 + 0.85 {
        warnings.push(format!(
            "α is near {}, the most that this order can give. Try --order {}.",
            options.order + 1,
            options.order + 1
        ));
    } else if alpha < 0.12 {
        warnings.push("DFA reads too high near α = 0. `measure hurst` does not.".to_owned());
    }
    if gaps > 0 && alpha < 0.5 {
        warnings.push(format!(
            "closing {} pulls an α below 0.5 towards 0.5. `measure hurst` keeps them in place.",
            counted(gaps as u64, "gap")
        ));
    }
    let flat: usize = fitted.iter().map(|at| at.flat_windows).sum();
    if flat > 0 && options.moments.iter().any(|&q| q <= 0.0) {
        warnings.push(format!(
            "the series is flat in {}, which were left out for q ≤ 0. Those exponents are unreliable. --fit A-B can start above the longest flat run.",
            counted(flat as u64, "window")
        ));
    }
    warnings
}
