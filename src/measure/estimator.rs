//! The one way from a dataset and a method to an estimate.

use std::borrow::Cow;
use std::sync::Arc;

use super::boxes::{self, CellSet};
use super::{
    Adjustment, Caveat, Data, Dataset, Details, Estimate, Findings, Measure, Method, PointSet,
    Reason, Treatment, Unmeasurable, Verdict, correlation, dfa, hurst, ink, outliers, ruler,
    series, surface,
};
use crate::base::Progress;

/// A wider interval than this says nothing.
const WIDEST: f64 = 0.7;
/// A theory that is computed from rounded maps is off by this much.
const ROUNDING: f64 = 1e-6;

/// Measures the data. If anything was adjusted, the plain estimate is made too.
pub fn estimate(
    dataset: &Dataset,
    method: &Method,
    progress: Progress<'_>,
) -> Result<Estimate, Unmeasurable> {
    let unadjusted = dataset.unadjusted.as_ref().unwrap_or(&dataset.data);
    let (data, adjustments) = match method.treatment {
        Treatment::Adjusted => (&dataset.data, dataset.adjustments.clone()),
        Treatment::Raw => (unadjusted, Vec::new()),
    };
    let mut findings = Findings { adjustments, ..Findings::default() };
    let mut details = fitted(data, method, &mut findings, progress.part(0.0..0.8))?;
    let raw = if findings.adjustments.is_empty() {
        Some(details.fit().value)
    } else {
        let plain = Method { treatment: Treatment::Raw, moments: Vec::new(), ..method.clone() };
        match fitted(unadjusted, &plain, &mut Findings::default(), progress.part(0.8..1.0)) {
            Err(cancelled @ Unmeasurable::Cancelled(_)) => return Err(cancelled),
            plain => plain.ok().map(|plain| plain.fit().value),
        }
    };
    if let Some((fit, scaling)) = method.fit.zip(details.scaling()) {
        findings.caveats.extend(fit.shortfall(scaling.fitted_sizes()));
    }
    if findings.verdict == Verdict::Holds
        && method.models()
        && 2.0 * details.fit().half_width() > WIDEST
    {
        findings.withhold(Reason::TooUncertain(details.fit().interval));
    }
    if !method.models() {
        findings.overrule();
    }
    if let Some(size) = dataset.pixel_size {
        details.rescale(size);
        findings.verdict.rescale(size);
    }
    let [low, high] = details.fit().interval;
    let theory = dataset.theory.filter(|_| !method.is_outline);
    if findings.verdict == Verdict::Holds
        && theory.is_some_and(|theory| !(low - ROUNDING..=high + ROUNDING).contains(&theory))
    {
        findings.caveats.push(Caveat::TheoryOutside);
    }
    let has_unit = !matches!(&details, Details::Boxes(found) if found.set.has_scaled_axes());
    let unit = dataset.unit.clone().filter(|_| has_unit);
    progress.reach(1.0)?;
    Ok(Estimate { details, findings, raw, unit, theory })
}

fn fitted(
    data: &Data,
    method: &Method,
    findings: &mut Findings,
    progress: Progress<'_>,
) -> Result<Details, Unmeasurable> {
    Ok(match (method.measure, data) {
        (Measure::Hurst, Data::Series(given)) => {
            let series = series::mended(given, method, findings, progress.part(0.0..0.2))?;
            Details::Hurst(hurst::estimate(&series, method, findings, progress.part(0.2..1.0))?)
        }
        (Measure::Dfa, Data::Series(given)) => {
            let series = series::mended(given, method, findings, progress.part(0.0..0.2))?;
            Details::Dfa(dfa::estimate(&series.values, method, findings, progress.part(0.2..1.0))?)
        }
        (Measure::Boxes, _) => {
            let set = cells(data, method, findings)?;
            Details::Boxes(boxes::estimate(set, method, findings, progress)?)
        }
        (Measure::Surface, Data::Heights(heights)) => {
            Details::Surface(surface::estimate(heights, method, findings, progress)?)
        }
        (Measure::Ruler, Data::Lines(lines)) if lines.len() == 1 => {
            Details::Ruler(ruler::estimate(&lines[0], method, findings, progress)?)
        }
        (Measure::Correlation, Data::Series(given)) => {
            Details::Correlation(correlation::embedded(&given.values, method, findings, progress)?)
        }
        (Measure::Correlation, _) => {
            let points = points(data, method, findings)?;
            let columns: Vec<&[f64]> = points.columns.iter().map(Vec::as_slice).collect();
            let order = if matches!(data, Data::Points(_)) {
                correlation::RowOrder::MaybeTime
            } else {
                correlation::RowOrder::Unrelated
            };
            Details::Correlation(correlation::estimate(
                &columns, order, method, findings, progress,
            )?)
        }
        _ => return Err(Unmeasurable::OtherData),
    })
}

/// The data on a grid.
fn cells(
    data: &Data,
    method: &Method,
    findings: &mut Findings,
) -> Result<Arc<CellSet>, Unmeasurable> {
    let set = match data {
        Data::Cells(set) => {
            if set.origin == boxes::SetSource::Photograph {
                findings.withhold(Reason::NoShape);
            }
            boxes::mended(set, method, findings).map_or_else(|| Arc::clone(set), Arc::new)
        }
        Data::Lines(lines) => Arc::new(CellSet::of_lines(lines, method.fit)?),
        _ => Arc::new(CellSet::of_points(&*points(data, method, findings)?, method.fit)?),
    };
    if !method.is_outline {
        return Ok(set);
    }
    Ok(Arc::new(CellSet { pages: ink::outline(&set.pages), masses: None, ..*set }))
}

/// The data as points, without any that lie far from all the rest.
fn points<'a>(
    data: &'a Data,
    method: &Method,
    findings: &mut Findings,
) -> Result<Cow<'a, PointSet>, Unmeasurable> {
    Ok(match data {
        Data::Points(points) => {
            let far =
                if method.mends() { outliers::far_points(&points.columns) } else { Vec::new() };
            if far.is_empty() {
                return Ok(Cow::Borrowed(points));
            }
            findings.adjust(Adjustment::FarPoints(far.len()));
            Cow::Owned(points.without(&far))
        }
        Data::Cells(_) => Cow::Owned(PointSet::of_cells(&cells(data, method, findings)?.pages)),
        Data::Lines(lines) => Cow::Owned(PointSet::of_vertices(lines)),
        Data::Series(_) | Data::Heights(_) => return Err(Unmeasurable::OtherData),
    })
}
