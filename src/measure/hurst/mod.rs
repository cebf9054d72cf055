//! Estimates a series' Hurst exponent.

mod classic;
mod exact;
mod paxson;
mod reading;
mod terms;
mod whittle;

use std::borrow::Cow;

use super::series::{self, FEWEST_SAMPLES, present, without_outer_gaps};
use super::spectrum::banded;
use super::{
    Adjustment, Caveat, Findings, FitRange, Method, Reason, ScalingRange, TimeSeries, Uncertain,
    Unmeasurable, outliers,
};
use crate::base::statistics::{differences, normalised};
use crate::base::{Cancelled, Progress};
use crate::picture::Point;
use reading::{CLEAR_LOG_RATIO, Candidate, WEAK_LOG_RATIO};
use whittle::Periodogram;

pub use terms::{Term, TermChoice};

/// An estimate this near to 0 or 1 is at the edge.
const EDGE: f64 = 0.005;
/// If H differs by more than this between short and long periods, each range gets its own.
const CLEAR_CHANGE: f64 = 0.35;
/// From this period on, uneven times have averaged out.
const UNEVEN_PERIOD: f64 = 16.0;

/// How a series is interpreted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeriesModel {
    /// A position that wanders, as fractional Brownian motion does.
    Path,
    /// The steps of such a path, which stay around one level.
    Increments,
    /// A path whose changes are proportional to its value, so that its logarithm is modelled.
    Prices,
}

impl SeriesModel {
    pub fn name(self) -> &'static str {
        match self {
            Self::Path => "path",
            Self::Increments => "increments",
            Self::Prices => "prices",
        }
    }

    /// The exponent of fluctuations in the series as it is, which DFA estimates too. It lets the H of
    /// a path be compared with that of increments.
    pub fn exponent(self, hurst: f64) -> f64 {
        if self == Self::Increments { hurst } else { hurst + 1.0 }
    }

    fn noise(self, series: &[f64]) -> Vec<f64> {
        match self {
            Self::Increments => series.to_vec(),
            Self::Path => differences(series),
            Self::Prices => series.windows(2).map(|pair| (pair[1] / pair[0]).ln()).collect(),
        }
    }
}

/// What is known of a series beforehand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prior {
    Nothing,
    /// Its name suggests prices, so it is read as prices if it is a positive path.
    NamedLikePrices,
    Given(SeriesModel),
}

/// The Whittle estimate of H, with the classic estimates.
#[derive(Clone, Debug, PartialEq)]
pub struct HurstEstimate {
    /// With its 95% confidence interval.
    pub hurst: Uncertain,
    pub reading: SeriesModel,
    /// The other of path and increments, if it fits almost as well.
    pub rival: Option<SeriesModel>,
    pub term: Option<Term>,
    pub(super) log_likelihood: f64,
    /// The number of values that are present, and of those that are missing between them.
    pub samples: usize,
    pub gaps: usize,
    /// These two are of the increments, so that they estimate H too.
    pub rescaled_range: Option<f64>,
    pub dfa: Option<f64>,
    /// The DFA of the series itself, which is what other programs report.
    pub dfa_as_given: Option<f64>,
    /// The shortest and the longest period that were fitted, in samples.
    pub periods: [f64; 2],
    /// The increments' spectrum and the model's, as log₁₀ of cycles per sample and of power.
    pub spectra: [Vec<Point>; 2],
}

pub(super) fn estimate(
    series: &TimeSeries,
    method: &Method,
    findings: &mut Findings,
    progress: Progress<'_>,
) -> Result<HurstEstimate, Unmeasurable> {
    let (values, largest) = normalised(without_outer_gaps(&series.values));
    let samples = values.iter().filter(|value| !value.is_nan()).count();
    let mut range = method.fit;
    let mut term = method.term;
    if series.is_uneven && method.models() && samples as f64 > 16.0 * UNEVEN_PERIOD {
        findings.adjust(Adjustment::UnevenTimes { shortest_period: UNEVEN_PERIOD });
        range = Some(FitRange { from: UNEVEN_PERIOD, to: f64::MAX });
    }
    if !method.mends() {
        term = TermChoice::Plain;
    }
    let prior = method.reading.map_or(series.prior, Prior::Given);
    let (reading, rival, detected) =
        choose_reading(&values, prior, term, findings, progress.part(0.0..0.4))?;
    let mut noise = Cow::Owned(reading.noise(&values));
    if reading != SeriesModel::Increments && method.mends() {
        let jumps = series::leave_out(&mut noise, outliers::spikes);
        findings.adjustments.extend((jumps > 0).then_some(Adjustment::Jumps(jumps)));
    }
    let known = present(&noise).len();
    if known + 1 < FEWEST_SAMPLES {
        return Err(Unmeasurable::TooFewSamples { samples: known, needed: FEWEST_SAMPLES });
    }
    // The reading was chosen with the gaps closed, at all periods, and with any trend taken out.
    let is_final = |found: &Candidate| {
        known == noise.len()
            && range.is_none()
            && (method.mends() || found.level_changes.is_empty())
    };
    let candidate = match detected.filter(is_final) {
        Some(found) => found,
        None => fitted(&noise, reading, range, method)?,
    };
    findings.adjustments.extend(candidate.level_changes.iter().map(|change| change.adjustment()));
    findings.adjustments.extend(candidate.choice.term.map(Term::adjustment));
    progress.reach(0.6)?;

    let Candidate { periodogram, plain, choice, .. } = &candidate;
    let expected = choice.expected(periodogram, plain);
    let hurst = judged(&candidate, &expected, method, findings);
    let unit = if reading == SeriesModel::Prices { 1.0 } else { largest };
    let shift = Point::new(-(periodogram.length as f64).log10(), 2.0 * unit.log10());
    let waves = periodogram.fitted.clone();
    let spectra = [&periodogram.powers[waves.clone()], &expected]
        .map(|powers| banded(powers, waves.start, 48).iter().map(|point| point + shift).collect());
    let periods = periodogram.periods();
    findings.caveats.extend(method.fit.and_then(|fit| fit.shortfall(periods)));
    let term = choice.term;
    let log_likelihood = candidate.log_likelihood(samples);
    drop((candidate, expected));

    let rescaled_range = classic::rescaled_range(&present(&noise), progress.part(0.6..0.7));
    let dfa = classic::detrended_fluctuation(&present(&noise), progress.part(0.7..0.85));
    let dfa_as_given = match reading {
        SeriesModel::Increments => dfa,
        _ => classic::detrended_fluctuation(&present(&values), progress.part(0.85..1.0)),
    };
    progress.reach(1.0)?;
    Ok(HurstEstimate {
        hurst,
        reading,
        rival,
        term,
        log_likelihood,
        samples,
        gaps: values.len() - samples,
        rescaled_range,
        dfa,
        dfa_as_given,
        periods,
        spectra,
    })
}

/// How to read the series, a reading that is nearly as likely, and the fit that has decided between them.
fn choose_reading(
    values: &[f64],
    prior: Prior,
    term: TermChoice,
    findings: &mut Findings,
    progress: Progress<'_>,
) -> Result<(SeriesModel, Option<SeriesModel>, Option<Candidate>), Unmeasurable> {
    Ok(match prior {
        Prior::Given(SeriesModel::Prices) if values.iter().any(|&value| value <= 1e-300) => {
            return Err(Unmeasurable::NonPositivePrices);
        }
        Prior::Given(reading) => (reading, None, None),
        prior => {
            let found = reading::detect(&present(values), prior, term, progress)?;
            let reading = found.best.reading;
            let (rival, other) = found.rival;
            if found.log_ratio < CLEAR_LOG_RATIO {
                let own = found.best.choice.hurst;
                let [path, increments] =
                    if rival == SeriesModel::Increments { [own, other] } else { [other, own] };
                findings.withhold(Reason::PathOrIncrements { path, increments });
            }
            (reading, (found.log_ratio < WEAK_LOG_RATIO).then_some(rival), Some(found.best))
        }
    })
}

fn fitted(
    noise: &[f64],
    reading: SeriesModel,
    range: Option<FitRange>,
    method: &Method,
) -> Result<Candidate, Unmeasurable> {
    let periodogram =
        range.into_iter().try_fold(Periodogram::new(noise.to_vec()), Periodogram::within)?;
    let mut candidate = Candidate::plain(reading, periodogram);
    if method.mends() && reading == SeriesModel::Increments {
        candidate = candidate.levelled(noise.to_vec());
    }
    Ok(if method.mends() && range.is_none() { candidate.with_term(method.term) } else { candidate })
}

/// Tests the fit. If the spectrum bends away from the model, the interval covers the H of both its
/// halves, or each gets its own.
fn judged(
    candidate: &Candidate,
    expected: &[f64],
    method: &Method,
    findings: &mut Findings,
) -> Uncertain {
    let Candidate { periodogram, choice, .. } = candidate;
    let mut hurst = Uncertain { value: choice.hurst, interval: choice.interval };
    if let Some(halves) = periodogram.is_bent(expected).then(|| periodogram.halves()).flatten() {
        let [short, long] = halves.map(|half| {
            let [from, to] = half.periods();
            let fit = half.fit();
            ScalingRange {
                from,
                to,
                estimate: Uncertain::new(fit.hurst, 1.96 * fit.standard_error).clamped(0.0, 1.0),
            }
        });
        let both = [short.estimate.value, long.estimate.value];
        if short.estimate.differs_from(long.estimate, CLEAR_CHANGE) {
            findings.split([short, long]);
        } else {
            findings.caveats.push(Caveat::Drift(both));
            hurst = if method.models() { hurst.covering(both) } else { hurst };
        }
    }
    hurst = hurst.clamped(0.0, 1.0);
    let least =
        if candidate.reading == SeriesModel::Increments { EDGE } else { reading::HARDLY_A_PATH };
    if findings.verdict.ranges().is_empty() && !(least..1.0 - EDGE).contains(&hurst.value) {
        findings.withhold(Reason::BeyondRange);
    }
    hurst
}

/// Takes out of a series without gaps the trend and the shifts that it has, if it is a noise.
pub(super) fn level(
    series: &mut [f64],
    findings: &mut Findings,
    progress: Progress<'_>,
) -> Result<(), Cancelled> {
    // Too little of a change cannot sway DFA, and saves the transforms.
    let least = 4.0 * (series.len() as f64).ln() / series.len() as f64;
    if series::LevelChange::candidates(series).iter().any(|change| change.fraction > least) {
        for change in
            reading::detect(series, Prior::Nothing, TermChoice::Best, progress)?.best.level_changes
        {
            change.subtract_from(series);
            findings.adjust(change.adjustment());
        }
    }
    Ok(())
}
