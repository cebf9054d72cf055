//! A result as JSON.

use serde_json::{Map, Value, json};

use super::report::{Report, Row};
use crate::measure::Estimate;

pub fn of(row: &Row) -> Value {
    let mut parts = match &row.outcome {
        Ok(report) => fields(report),
        Err(failure) => vec![json!({ "error": failure.to_string() })],
    };
    parts.push(json!({ "input": row.input }));
    let is_series = row
        .outcome
        .as_ref()
        .is_ok_and(|report| matches!(report.estimate, Estimate::Hurst(_) | Estimate::Dfa(_)));
    parts.extend((is_series || row.column.is_some()).then(|| json!({ "column": row.column })));
    parts.extend(
        row.window.as_ref().map(|window| json!({ "start": window.start + 1, "end": window.end })),
    );
    let members = parts
        .into_iter()
        .filter_map(|part| if let Value::Object(members) = part { Some(members) } else { None });
    members.flatten().collect::<Map<_, _>>().into()
}

/// Objects whose members, in this order, make up the result.
fn fields(report: &Report) -> Vec<Value> {
    let answer = report.estimate.answer().0;
    let dimension = |straight: f64| json!({ "dimension": answer.value, "interval": answer.interval, "straight_dimension": straight, "theory": report.theory, "unit": report.unit });
    let mut parts = match &report.estimate {
        Estimate::Hurst(found) => {
            let spectrum = found.spectra[0].iter().zip(&found.spectra[1]);
            let spectrum = spectrum
                .map(|(found, model)| [found.x, found.y, model.y].map(|power| 10f64.powf(power)));
            vec![json!({
                "hurst": answer.value,
                "interval": answer.interval,
                "samples": found.samples,
                "treated_as": found.reading.name(),
                "rescaled_range": found.rescaled_range,
                "dfa": found.dfa,
                "dfa_as_given": found.dfa_as_given,
                "fitted": found.periods,
                "spectrum": spectrum.collect::<Vec<_>>(),
            })]
        }
        Estimate::Dfa(found) => {
            let orders = || found.generalized.iter();
            let multifractal = (orders().len() > 0).then(|| json!({
                "generalized": orders().map(|at| [at.q, at.hurst.value]).collect::<Vec<_>>(),
                "generalized_intervals": orders().map(|at| at.hurst.interval).collect::<Vec<_>>(),
                "spectrum": orders().map(|at| [at.holder, at.dimension]).collect::<Vec<_>>(),
            }));
            let main = json!({
                "alpha": answer.value,
                "interval": answer.interval,
                "alpha1": found.alpha1.map(|alpha| alpha.value),
                "alpha1_interval": found.alpha1.map(|alpha| alpha.interval),
                "alpha2": found.alpha2.map(|alpha| alpha.value),
                "alpha2_interval": found.alpha2.map(|alpha| alpha.interval),
                "higuchi": found.higuchi,
                "order": found.order,
                "samples": found.samples,
            });
            [main].into_iter().chain(multifractal).collect()
        }
        Estimate::Boxes(found) => {
            let orders = || found.generalized.iter();
            let multifractal = (orders().len() > 0).then(|| json!({
                "generalized": orders().map(|(q, found)| [*q, found.value]).collect::<Vec<_>>(),
                "generalized_intervals": orders().map(|(_, found)| found.interval).collect::<Vec<_>>(),
            }));
            let own = json!({ "axes": found.axes, "lacunarity": found.lacunarity });
            [dimension(found.scaling.line.slope.abs()), own]
                .into_iter()
                .chain(multifractal)
                .collect()
        }
        Estimate::Surface(found) => vec![
            dimension(3.0 - found.scaling.line.slope / 2.0),
            json!({ "hurst": 3.0 - answer.value, "differential_box_dimension": found.differential_boxes }),
        ],
        Estimate::Ruler(scaling) => {
            let lengths: Vec<[f64; 2]> =
                scaling.scales.iter().map(|&[ruler, steps]| [ruler, ruler * steps]).collect();
            vec![dimension(scaling.line.slope.abs()), json!({ "lengths": lengths })]
        }
        Estimate::Correlation(scaling) => vec![dimension(scaling.line.slope.abs())],
    };
    parts.extend(report.estimate.scaling().map(|scaling| {
        json!({ "scales": scaling.scales, "fitted": scaling.fitted_sizes(), "local_slopes": scaling.local_slopes })
    }));
    parts.push(
        json!({ "warnings": report.warnings().collect::<Vec<_>>(), "notes": report.remarks.notes }),
    );
    parts
}
