//! Detrended fluctuation analysis. The series is summed, a polynomial is taken out of each window
//! of n samples, and the root mean square F(n) of the rest is proportional to n^α.

mod detrend;
pub mod higuchi;
mod multifractal;

use std::ops::Range;

use rayon::prelude::*;

use super::fit::{LineFit, geometric_sizes, slope_error};
use super::scaling::{Scaling, logarithms};
use super::series::{present, without_outer_gaps};
use super::{
    Adjustment, Caveat, Findings, Method, Reason, Uncertain, Unmeasurable, Verdict, hurst,
};
use crate::base::statistics::{deviation, mean, normalised};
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

/// α must change by this much for two ranges.
const CLEAR_CHANGE: f64 = 0.35;
/// DFA of order m gives at most m + 1. An α that is nearer to that than this may be higher.
const CEILING: f64 = 0.15;
const DEFAULT_KMAX: usize = 10;

#[derive(Clone, Debug, PartialEq)]
pub struct DfaEstimate {
    /// α, and F(n) in the unit of the series.
    pub scaling: Scaling,
    pub order: usize,
    /// The number of values that are present, and of those that are missing between them.
    pub samples: usize,
    pub gaps: usize,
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
fn sizes(
    samples: usize,
    order: usize,
    method: &Method,
) -> Result<(Vec<usize>, usize, usize), Unmeasurable> {
    let (least, most) = ((order + 2).max(4), samples / 4);
    let (from, to) = match method.fit {
        Some(range) => range.whole(order + 2, samples / 2)?,
        // Small windows bend F(n), and large ones are few.
        None if samples >= 4096 => (4 * order + 12, samples / 8),
        None if samples >= 320 => (4 * order + 6, samples / 8),
        None => ((samples / 32).max(least), most),
    };
    if to < from + 2 {
        return Err(Unmeasurable::TooFewSamples { samples, needed: 4 * (least + 2) });
    }
    let is_dense = method.fit.is_some() && to <= EVERY_SIZE_UP_TO;
    let mut sizes = if is_dense { (from..=to).collect() } else { geometric_sizes(from, to, 4) };
    let others = geometric_sizes(least, most.max(least), 4);
    sizes.extend(others.into_iter().filter(|size| !(from..=to).contains(size)));
    sizes.sort_unstable();
    Ok((sizes, from, to))
}

/// A series that holds each value for some samples has no fluctuation in the smallest windows.
fn fluctuates(at: &Fluctuation, profile: &[f64]) -> bool {
    at.variance > 1e-26 * profile.len() as f64
}

/// The fit with polynomials of one order.
struct OrderFit {
    order: usize,
    scaling: Scaling,
    generalized: Vec<Exponents>,
    findings: Findings,
}

impl OrderFit {
    fn new(
        profile: &[f64],
        unit: f64,
        order: usize,
        method: &Method,
        progress: Progress<'_>,
    ) -> Result<Self, Unmeasurable> {
        let (sizes, from, to) = sizes(profile.len(), order, method)?;
        let done = progress.tasks(sizes.len());
        let at = |&size: &usize| {
            let moments = if (from..=to).contains(&size) { &method.moments[..] } else { &[] };
            let fluctuation = Fluctuation::of(profile, size, order, moments);
            done.finish_one().map(|()| fluctuation)
        };
        let mut all: Vec<Fluctuation> =
            sizes.par_iter().map(at).with_max_len(1).collect::<Result<_, Cancelled>>()?;
        all.retain(|at| fluctuates(at, profile));
        let fitted =
            all.partition_point(|at| at.size < from)..all.partition_point(|at| at.size <= to);
        if fitted.len() < 3 {
            return Err(Unmeasurable::NoFluctuation);
        }
        let alpha_over = |part: Range<usize>| {
            exponent(&all[part])
                .map(|alpha| Uncertain::new(alpha.value, alpha.half_width().hypot(METHOD_ERROR)))
        };
        let within = &all[fitted.clone()];
        let mut findings = Findings::default();
        let mut scaling = Scaling::fit(scales(&all, unit), fitted.clone(), |slope| slope)?;
        scaling.estimate = alpha_over(fitted).ok_or(Unmeasurable::TooFewScales)?;
        scaling.judge(CLEAR_CHANGE, alpha_over, method, &mut findings);
        let flat: usize = within.iter().map(|at| at.flat_windows).sum();
        if flat > 0 && method.moments.iter().any(|&q| q <= 0.0) {
            findings.caveats.push(Caveat::FlatWindows(flat));
        }
        Ok(Self {
            order,
            scaling,
            generalized: multifractal::exponents(within, &method.moments),
            findings,
        })
    }

    fn is_at_ceiling(&self) -> bool {
        self.scaling.estimate.value > (self.order + 1) as f64 - CEILING
    }

    /// Whether F rises faster in large windows, as a trend that the polynomials leave makes it.
    fn bends_up(&self) -> bool {
        matches!(self.findings.verdict.ranges(), [fine, coarse] if coarse.estimate.value > fine.estimate.value)
    }
}

/// Measures the series as it is given. Its gaps are closed.
pub(super) fn estimate(
    series: &[f64],
    method: &Method,
    findings: &mut Findings,
    progress: Progress<'_>,
) -> Result<DfaEstimate, Unmeasurable> {
    let (mut values, unit) = normalised(&present(series));
    // The bursts of a multifractal are no shifts of its level.
    if method.mends() && method.moments.is_empty() {
        hurst::level(&mut values, findings, progress.part(0.0..0.2))?;
    }
    let samples = values.len();
    let profile = profile(&values);
    let mut fit =
        OrderFit::new(&profile, unit, method.order.unwrap_or(1), method, progress.part(0.2..0.7))?;
    if method.order.is_none() && method.mends() {
        while fit.order < HIGHEST_ORDER
            && (fit.is_at_ceiling() || fit.bends_up() && method.models())
        {
            let higher = OrderFit::new(
                &profile,
                unit,
                fit.order + 1,
                method,
                Progress::silent(progress.cancel),
            );
            match higher {
                Ok(higher) if fit.is_at_ceiling() || !higher.bends_up() => fit = higher,
                _ => break,
            }
        }
        findings.adjustments.extend((fit.order > 1).then_some(Adjustment::RaisedOrder(fit.order)));
    }
    if fit.is_at_ceiling() {
        findings.withhold(Reason::AtCeiling { order: fit.order });
    }
    let OrderFit { order, scaling, generalized, findings: own } = fit;
    if let Verdict::Ranges(ranges) = own.verdict {
        findings.split(ranges);
    }
    findings.caveats.extend(own.caveats);
    let alpha = scaling.estimate.value;
    let gaps = without_outer_gaps(series).len() - samples;
    // Each gap adds white noise, which outgrows a rough noise in the large windows.
    let leaked = gaps as f64 / samples as f64 * scaling.fitted_sizes()[1].powf(1.0 - 2.0 * alpha);
    if scaling.estimate.interval[1] < 0.5 && leaked > 0.3 {
        findings.withhold(Reason::GapsInRoughNoise);
    }
    findings.caveats.extend((alpha < 0.12).then_some(Caveat::NearZero));

    let sizes = (SHORT_TERM.0..LONG_TERM.1.min(samples / 2) + 1).into_par_iter();
    let done = progress.part(0.7..1.0).tasks(sizes.len());
    let at = |size: usize| done.finish_one().map(|()| Fluctuation::of(&profile, size, 1, &[]));
    let heartbeat: Vec<Fluctuation> = sizes.map(at).collect::<Result<_, Cancelled>>()?;
    let over = |(from, to): (usize, usize)| {
        let sizes = heartbeat.get(from - SHORT_TERM.0..=to - SHORT_TERM.0);
        exponent(sizes.filter(|sizes| sizes.iter().all(|at| fluctuates(at, &profile)))?)
    };
    Ok(DfaEstimate {
        scaling,
        order,
        samples,
        gaps,
        alpha1: over(SHORT_TERM),
        alpha2: over(LONG_TERM),
        higuchi: higuchi::dimension(&values, method.kmax.unwrap_or(DEFAULT_KMAX)),
        generalized,
    })
}
