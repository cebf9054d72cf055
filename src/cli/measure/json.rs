//! A result as JSON.

use serde_json::{Map, Value, json};

use super::advice;
use super::report::Report;
use super::rows::Row;
use crate::measure::{Details, Estimate, Uncertain};

pub fn of(row: &Row) -> Value {
    let mut parts = match &row.outcome {
        Ok(report) => fields(report),
        Err(failure) => vec![json!({ "error": failure.to_string() })],
    };
    let place = &row.place;
    parts.push(json!({ "input": place.input, "version": env!("CARGO_PKG_VERSION") }));
    let is_series =
        row.estimate().is_some_and(|estimate| estimate.details.measure().is_of_series());
    parts.extend((is_series || place.column.is_some()).then(|| json!({ "column": place.column })));
    parts.extend(place.part.as_ref().map(|part| json!({ "part": part })));
    parts.extend(
        place.window.as_ref().map(|window| json!({ "start": window.start + 1, "end": window.end })),
    );
    parts.extend(
        place.window_dates().map(|[start, end]| json!({ "start_date": start, "end_date": end })),
    );
    let members = parts
        .into_iter()
        .filter_map(|part| if let Value::Object(members) = part { Some(members) } else { None });
    members.flatten().collect::<Map<_, _>>().into()
}

/// Objects whose members, in this order, make up the result.
fn fields(report: &Report) -> Vec<Value> {
    let Estimate { details, findings, raw, .. } = &report.estimate;
    let answer = report.estimate.answer();
    let verdict = &findings.verdict;
    let ranges = verdict.ranges().iter().map(|range| {
        json!({ "from": range.from, "to": range.to, "value": range.estimate.value, "interval": range.estimate.interval })
    });
    let adjustments = findings
        .adjustments
        .iter()
        .map(|made| json!({ "code": made.code(), "text": made.to_string() }));
    let mut parts = vec![json!({
        "status": verdict.status(),
        details.measure().field(): answer.map(|answer| answer.value),
        "interval": answer.map(|answer| answer.interval),
    })];
    parts.extend(verdict.reason().map(|reason| json!({ "reason": advice::reason(reason) })));
    parts.extend((ranges.len() > 0).then(|| json!({ "ranges": ranges.collect::<Value>() })));
    parts.push(json!({ "adjustments": adjustments.collect::<Value>(), "raw": raw }));
    parts.extend(own_fields(&report.estimate));
    parts.extend(details.scaling().map(|scaling| {
        json!({ "scales": scaling.scales, "fitted": scaling.fitted_sizes(), "local_slopes": scaling.local_slopes })
    }));
    parts.push(json!({ "warnings": report.warnings(), "notes": report.notes() }));
    parts
}

fn generalized(orders: &[(f64, Uncertain)]) -> Option<Value> {
    (!orders.is_empty()).then(|| json!({
        "generalized": orders.iter().map(|(q, found)| [*q, found.value]).collect::<Vec<_>>(),
        "generalized_intervals": orders.iter().map(|(_, found)| found.interval).collect::<Vec<_>>(),
    }))
}

/// The fields that only its measure has.
fn own_fields(estimate: &Estimate) -> Vec<Value> {
    let answer = estimate.answer().map(|answer| answer.value);
    let dimension = |straight: f64| json!({ "straight_dimension": straight, "theory": estimate.theory, "unit": estimate.unit });
    match &estimate.details {
        Details::Hurst(found) => {
            let spectrum = found.spectra[0].iter().zip(&found.spectra[1]);
            let spectrum = spectrum
                .map(|(found, model)| [found.x, found.y, model.y].map(|power| 10f64.powf(power)));
            vec![json!({
                "exponent": answer.map(|hurst| found.reading.exponent(hurst)),
                "samples": found.samples,
                "treated_as": found.reading.name(),
                "rescaled_range": found.rescaled_range,
                "dfa": found.dfa,
                "dfa_as_given": found.dfa_as_given,
                "fitted": found.periods,
                "spectrum": spectrum.collect::<Vec<_>>(),
            })]
        }
        Details::Dfa(found) => {
            let orders = || found.generalized.iter();
            let mut parts = vec![json!({
                "alpha1": found.alpha1.map(|alpha| alpha.value),
                "alpha1_interval": found.alpha1.map(|alpha| alpha.interval),
                "alpha2": found.alpha2.map(|alpha| alpha.value),
                "alpha2_interval": found.alpha2.map(|alpha| alpha.interval),
                "higuchi": found.higuchi,
                "order": found.order,
                "samples": found.samples,
            })];
            parts.extend(generalized(&orders().map(|at| (at.q, at.hurst)).collect::<Vec<_>>()));
            parts.extend((orders().len() > 0).then(|| json!({ "spectrum": orders().map(|at| [at.holder, at.dimension]).collect::<Vec<_>>() })));
            parts
        }
        Details::Boxes(found) => {
            let own = json!({ "axes": found.axes, "lacunarity": found.lacunarity });
            [dimension(found.scaling.line.slope.abs()), own]
                .into_iter()
                .chain(generalized(&found.generalized))
                .collect()
        }
        Details::Surface(found) => vec![
            dimension(3.0 - found.scaling.line.slope / 2.0),
            json!({ "hurst": answer.map(|dimension| 3.0 - dimension), "differential_box_dimension": found.differential_boxes }),
        ],
        Details::Ruler(scaling) => {
            let lengths: Vec<[f64; 2]> =
                scaling.scales.iter().map(|&[ruler, steps]| [ruler, ruler * steps]).collect();
            vec![dimension(scaling.line.slope.abs()), json!({ "lengths": lengths })]
        }
        Details::Correlation(found) => vec![dimension(found.scaling.line.slope.abs())],
    }
}
