//! Prepares a series for measuring. A gap in a series is a NaN, which keeps its place in time.

mod cycles;
mod level;

use std::borrow::Cow;

use super::hurst::{Prior, SeriesModel};
use super::{Adjustment, Findings, Measure, Method, Reason, TimeSeries, Unmeasurable, outliers};
use crate::base::statistics::{deviation, differences, normalised};
use crate::base::{Progress, memory};

pub(super) use level::LevelChange;

/// No measure takes a shorter series.
pub const FEWEST_SAMPLES: usize = 32;
pub const MOST_SAMPLES: usize = 1 << 25;
/// The memory that a measure takes for each sample, besides the series itself: without gaps, and with them.
const SAMPLE_BYTES: [usize; 2] = [48, 80];
/// A series may have this many different markers for a missing value.
const MOST_MARKERS: usize = 3;
/// If its cycles leave less than this fraction of a series' standard deviation, it is only a cycle.
const PERIODIC: f64 = 0.01;

/// The values that are present, with the gaps closed.
pub fn present(series: &[f64]) -> Cow<'_, [f64]> {
    if series.iter().any(|value| value.is_nan()) {
        series.iter().copied().filter(|value| !value.is_nan()).collect()
    } else {
        series.into()
    }
}

/// The series with each gap at the value before it, for drawing.
pub fn bridged(series: &[f64]) -> Vec<f64> {
    let first = series.iter().copied().find(|value| !value.is_nan()).unwrap_or(0.0);
    let held = series.iter().scan(first, |last, &value| {
        *last = if value.is_nan() { *last } else { value };
        Some(*last)
    });
    held.collect()
}

/// The series without the gaps at its ends.
pub fn without_outer_gaps(series: &[f64]) -> &[f64] {
    let end = series.iter().rposition(|value| !value.is_nan()).map_or(0, |last| last + 1);
    &series[series.iter().position(|value| !value.is_nan()).unwrap_or(0)..end]
}

/// The values must be enough to measure, and not on a straight line.
fn check(series: &[f64]) -> Result<(), Unmeasurable> {
    if series.len() > MOST_SAMPLES {
        return Err(Unmeasurable::TooManySamples(series.len()));
    }
    let has_gaps = series.iter().any(|value| value.is_nan());
    memory::check(SAMPLE_BYTES[usize::from(has_gaps)] * series.len())?;
    let (values, _) = normalised(&present(series));
    if values.len() < FEWEST_SAMPLES {
        return Err(Unmeasurable::TooFewSamples { samples: values.len(), needed: FEWEST_SAMPLES });
    }
    if deviation(&differences(&values)) < 1e-13 {
        return Err(Unmeasurable::NoRoughness { is_constant: deviation(&values) < 1e-13 });
    }
    Ok(())
}

/// Makes gaps of the values that `find` picks among those that are present, and gives their number.
pub(super) fn leave_out(series: &mut Cow<'_, [f64]>, find: impl Fn(&[f64]) -> Vec<usize>) -> usize {
    let places = find(&present(series));
    if !places.is_empty() {
        let known = series.to_mut().iter_mut().filter(|value| !value.is_nan()).enumerate();
        known
            .filter(|(at, _)| places.binary_search(at).is_ok())
            .for_each(|(_, value)| *value = f64::NAN);
    }
    places.len()
}

/// Makes gaps of the values that stand for a missing one.
fn leave_out_markers(series: &mut Cow<'_, [f64]>, findings: &mut Findings) {
    for _ in 0..MOST_MARKERS {
        let marker = outliers::Extremes::of(series.iter().copied())
            .marker()
            .filter(|_| outliers::has_many_levels(series.iter().copied()))
            .or_else(|| outliers::has_dropouts(&present(series)).then_some(0.0));
        let Some(value) = marker else { return };
        let places =
            |known: &[f64]| (0..known.len()).filter(|&at| known[at] - value == 0.0).collect();
        findings.adjust(Adjustment::MissingMarker { value, count: leave_out(series, places) });
    }
}

/// The series without the cycles that the method names. If the method mends, its markers, false
/// beats and spikes are gaps too, and its other cycles are taken out.
pub(super) fn mended<'a>(
    series: &'a TimeSeries,
    method: &Method,
    findings: &mut Findings,
    progress: Progress<'_>,
) -> Result<Cow<'a, TimeSeries>, Unmeasurable> {
    check(&series.values)?;
    let mut values = Cow::Borrowed(&series.values[..]);
    if method.mends() {
        leave_out_markers(&mut values, findings);
    }
    for &period in &method.periods {
        cycles::remove(values.to_mut(), period)?;
    }
    if method.mends() {
        let prior = method.reading.map_or(series.prior, Prior::Given);
        let are_prices =
            matches!(prior, Prior::NamedLikePrices | Prior::Given(SeriesModel::Prices))
                && !values.iter().any(|&value| value <= 0.0);
        if are_prices {
            // Prices change in proportion, so their faults show in their logarithms.
            let logarithms: Vec<f64> = values.iter().map(|value| value.ln()).collect();
            let mut mended = Cow::Borrowed(&logarithms[..]);
            mend(&mut mended, Pulse::No, findings, progress)?;
            if let Cow::Owned(mended) = mended {
                values = mended.into_iter().map(f64::exp).collect();
            }
        } else {
            let pulse = if method.measure == Measure::Dfa { Pulse::Possible } else { Pulse::No };
            mend(&mut values, pulse, findings, progress)?;
        }
    }
    let Cow::Owned(values) = values else { return Ok(Cow::Borrowed(series)) };
    match check(&values) {
        // An exact cycle leaves nothing to fit, so the fit that is withheld is that of the whole.
        Err(Unmeasurable::NoRoughness { .. })
            if findings.verdict.reason() == Some(Reason::Periodic) =>
        {
            Ok(Cow::Borrowed(series))
        }
        checked => checked.map(|()| Cow::Owned(TimeSeries { values, ..*series })),
    }
}

/// Whether a series may be the intervals between heartbeats.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pulse {
    Possible,
    No,
}

fn mend(
    values: &mut Cow<'_, [f64]>,
    pulse: Pulse,
    findings: &mut Findings,
    progress: Progress<'_>,
) -> Result<(), Unmeasurable> {
    let beats = if pulse == Pulse::Possible { leave_out(values, outliers::false_beats) } else { 0 };
    findings.adjustments.extend((beats > 0).then_some(Adjustment::FalseBeats(beats)));
    let mut spikes = leave_out(values, outliers::spikes);
    progress.reach(0.3)?;
    if let Some(cycles::Removal { rest, periods }) = cycles::without_found(values, progress.cancel)?
    {
        if deviation(&present(&rest)) < PERIODIC * deviation(&present(values)) {
            findings.withhold(Reason::Periodic);
        }
        *values = rest.into();
        findings.adjustments.extend(periods.into_iter().map(|period| Adjustment::Cycle { period }));
        // A strong cycle hides the smaller spikes.
        spikes += leave_out(values, outliers::spikes);
    }
    findings.adjustments.extend((spikes > 0).then_some(Adjustment::Spikes(spikes)));
    Ok(progress.reach(1.0)?)
}
