//! Several results as a table: aligned for people, or as CSV.

use std::io;

use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::report::{Report, level};
use super::rows::Row;
use super::{advice, json};
use crate::measure::{Details, Measure, Method, Uncertain};

/// The numbers that stand beside an answer, and the words that come before its notes.
fn beside(report: &Report) -> (String, Option<String>) {
    let cell = |value: Option<f64>, width: usize| {
        format!("{:width$}", value.map_or("-".to_owned(), |value| format!("{value:.3}")))
    };
    match &report.estimate.details {
        Details::Dfa(found) => (
            [found.alpha1, found.alpha2]
                .map(|alpha| cell(alpha.map(|alpha| alpha.value), 7))
                .concat(),
            None,
        ),
        Details::Hurst(found) => {
            let exponent =
                report.estimate.answer().map(|hurst| found.reading.exponent(hurst.value));
            (cell(exponent, 10), Some(format!("as {}", found.reading.name())))
        }
        _ => (String::new(), None),
    }
}

pub fn text(rows: &[Row], measure: Measure) -> String {
    let has_columns = rows.windows(2).any(|pair| {
        pair[0].place.input == pair[1].place.input && pair[0].place.column != pair[1].place.column
    });
    let name = |Row { place, .. }: &Row| {
        let column =
            place.column.as_ref().filter(|_| has_columns).map(|column| format!(":{column}"));
        let window =
            place.window.as_ref().map(|window| format!("{}-{}", window.start + 1, window.end));
        let dates = place.window_dates().map(|[start, end]| format!("({start} to {end})"));
        let all = [
            Some(place.input.clone() + &column.unwrap_or_default()),
            place.part.clone(),
            window,
            dates,
        ];
        all.into_iter().flatten().collect::<Vec<_>>().join(" ")
    };
    let width = rows.iter().map(|row| name(row).width()).max().unwrap_or(0).max("input".len());
    let padded = |name: &str| format!("{name}{}", " ".repeat(width - name.width()));
    let others = match measure {
        Measure::Hurst => "exponent  ",
        Measure::Dfa => "α₁     α₂     ",
        _ => "",
    };
    let headings =
        format!("{:7}{:16}{others}", measure.symbol(), format!("{}interval", level(measure)));
    let line = |row: &Row| {
        let Ok(report) = &row.outcome else {
            return format!("{}  {:2$}not measured\n", padded(&name(row)), "-", headings.width());
        };
        let findings = &report.estimate.findings;
        let (terms, reading) = beside(report);
        let answer = report.estimate.answer().map(|Uncertain { value, interval: [low, high] }| {
            format!("{value:.3}  {low:.3} to {high:.3}")
        });
        // What a series' first window says of the whole holds for the others too.
        let is_first = row.place.window.as_ref().is_none_or(|window| window.start == 0);
        let shared = findings
            .adjustments
            .iter()
            .map(ToString::to_string)
            .chain(report.plain())
            .chain(report.notes());
        let warnings = report.warnings().into_iter().map(|warning| format!("warning: {warning}"));
        let own = findings.verdict.reason().map(advice::reason).into_iter().chain(reading);
        let tally = findings.tally().filter(|_| !is_first);
        let notes: Vec<String> = own
            .chain(shared.filter(|_| is_first))
            .chain(tally)
            .chain(warnings)
            .map(|note| note.trim_end_matches('.').to_owned())
            .collect();
        let line = format!(
            "{}  {:21}  {terms}{}",
            padded(&name(row)),
            answer.as_deref().unwrap_or("-"),
            notes.join("; ")
        );
        line.trim_end().to_owned() + "\n"
    };
    format!("{}  {headings}notes\n{}", padded("input"), rows.iter().map(line).collect::<String>())
}

/// Each CSV column's name, and the path to its value in the JSON.
fn columns(method: &Method, has_windows: bool) -> Vec<(String, String)> {
    let is_series = method.measure.is_of_series();
    let answer = method.measure.field();
    let others: &[&str] = match method.measure {
        Measure::Hurst => &["treated_as", "samples", "rescaled_range", "dfa", "dfa_as_given"],
        Measure::Dfa => &["alpha1", "alpha2", "higuchi", "order", "samples"],
        Measure::Boxes => &["straight_dimension", "axes", "unit"],
        Measure::Surface => &["hurst", "differential_box_dimension"],
        Measure::Ruler | Measure::Correlation => &["unit"],
    };
    let plain = |names: &[&str]| {
        names.iter().map(|name| ((*name).to_owned(), format!("/{name}"))).collect::<Vec<_>>()
    };
    let pair = |names: [&str; 2], field: &str| {
        [0, 1].map(|at| (names[at].to_owned(), format!("/{field}/{at}"))).to_vec()
    };
    let character = if is_series { 'h' } else { 'D' };
    let orders = method
        .moments
        .iter()
        .enumerate()
        .map(|(at, q)| (format!("{character}({q})"), format!("/generalized/{at}/1")));
    [
        plain(if is_series { &["input", "column"] } else { &["input"] }),
        plain(if has_windows { &["start", "end"] } else { &[] }),
        plain(&[answer]),
        pair(["low", "high"], "interval"),
        plain(others),
        orders.collect(),
        pair(["fitted_from", "fitted_to"], "fitted"),
        plain(&["warnings", "notes", "error", "status", "reason", "adjustments", "raw", "part"]),
        plain(if method.measure == Measure::Hurst { &["exponent"] } else { &[] }),
        plain(if has_windows { &["start_date", "end_date"] } else { &[] }),
    ]
    .concat()
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn as_text(text: String) -> String {
    let starts = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if starts { format!("'{text}") } else { text }
}

pub fn csv(rows: &[Row], method: &Method, has_windows: bool) -> io::Result<Vec<u8>> {
    let columns = columns(method, has_windows);
    let header =
        columns.iter().map(|column| column.0.as_str()).collect::<Vec<_>>().join(",") + "\n";
    // Text is always quoted, for the spreadsheets that split cells at semicolons.
    let mut writer = csv::WriterBuilder::new()
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(header.into_bytes());
    for object in rows.iter().map(json::of) {
        let cell = |(_, path): &(String, String)| match object.pointer(path) {
            Some(Value::String(text)) => as_text(text.clone()),
            Some(Value::Array(items)) => {
                let texts =
                    items.iter().filter_map(|item| item.get("text").unwrap_or(item).as_str());
                as_text(texts.collect::<Vec<_>>().join(" | "))
            }
            Some(Value::Number(number)) => number.to_string(),
            _ => String::new(),
        };
        writer.write_record(columns.iter().map(cell))?;
    }
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}
