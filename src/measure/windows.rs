//! Measures a series in sliding windows, which are all read in one way.

use std::ops::Range;

use rayon::prelude::*;

use super::hurst::TermChoice;
use super::{
    Caveat, Data, Dataset, Details, Estimate, Findings, Method, TimeSeries, Treatment,
    Unmeasurable, estimate, series,
};
use crate::base::{Cancelled, Progress};

/// The limits on the windows: their number, and their samples in all.
const MOST_WINDOWS: usize = 20_000;
const MOST_SAMPLES: usize = 200_000_000;

/// A window's place in the series, and its result.
pub type WindowEstimate = (Range<usize>, Result<Estimate, Unmeasurable>);

fn places(samples: usize, window: usize, step: usize) -> Result<Vec<Range<usize>>, Unmeasurable> {
    let last =
        samples.checked_sub(window).ok_or(Unmeasurable::WindowTooLong { window, samples })?;
    let windows = last / step + 1;
    let most = MOST_WINDOWS.min(MOST_SAMPLES / window);
    if windows > most {
        return Err(Unmeasurable::TooManyWindows { windows, most });
    }
    Ok((0..=last).step_by(step).map(|start| start..start + window).collect())
}

/// The whole series settles how it is read, and what is taken out of it. Each window of `length`
/// samples then gets its own exponent.
pub fn estimates(
    dataset: &Dataset,
    method: &Method,
    (length, step): (usize, usize),
    progress: Progress<'_>,
) -> Result<Vec<WindowEstimate>, Unmeasurable> {
    let Data::Series(given) = &dataset.data else { return Err(Unmeasurable::OtherData) };
    let places = places(given.values.len(), length, step)?;
    let whole =
        estimate(dataset, &Method { fit: None, ..method.clone() }, progress.part(0.0..0.2))?;
    let silent = Progress::silent(progress.cancel);
    let mut shared = Findings { adjustments: dataset.adjustments.clone(), ..Findings::default() };
    let mended = series::mended(given, method, &mut shared, silent)?;
    let raw = Method { treatment: Treatment::Raw, ..method.clone() };
    let unadjusted = series::mended(given, &raw, &mut Findings::default(), silent)?;
    let measured = |method: &Method, progress: Progress<'_>| {
        let done = progress.tasks(places.len());
        let one = |place: &Range<usize>| {
            let part = |series: &TimeSeries| {
                Data::Series(TimeSeries {
                    values: series.values[place.clone()].to_vec(),
                    ..*series
                })
            };
            let window = Dataset {
                adjustments: shared.adjustments.clone(),
                unadjusted: Some(part(&unadjusted)),
                ..part(&mended).into()
            };
            let mut result = estimate(&window, method, silent);
            let known = series::present(&mended.values[place.clone()]).len();
            if let Ok(estimate) = &mut result {
                estimate
                    .findings
                    .caveats
                    .extend((4 * known < 3 * length).then_some(Caveat::SparseWindow(known)));
            }
            done.finish_one().map(|()| (place.clone(), result))
        };
        places.par_iter().map(one).collect::<Result<Vec<WindowEstimate>, Cancelled>>()
    };
    let mut settled = Method { periods: Vec::new(), term: TermChoice::Plain, ..method.clone() };
    let term = match &whole.details {
        Details::Hurst(found) => {
            settled.reading = Some(found.reading);
            found.term.filter(|_| method.fit.is_none())
        }
        Details::Dfa(found) => {
            settled.order = Some(found.order);
            None
        }
        _ => None,
    };
    let Some(term) = term else { return Ok(measured(&settled, progress.part(0.2..1.0))?) };
    // A change of regime looks like such a term in the whole series, so the windows must want it too.
    let without = measured(&settled, progress.part(0.2..0.6))?;
    let with =
        measured(&Method { term: TermChoice::Fixed(term), ..settled }, progress.part(0.6..1.0))?;
    Ok(if log_likelihood(&with) > log_likelihood(&without) { with } else { without })
}

fn log_likelihood(windows: &[WindowEstimate]) -> f64 {
    let own = |(_, result): &WindowEstimate| match result {
        Ok(Estimate { details: Details::Hurst(found), .. }) => found.log_likelihood,
        _ => 0.0,
    };
    windows.iter().map(own).sum()
}
