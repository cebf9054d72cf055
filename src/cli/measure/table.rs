//! Several results as a table: aligned for people, or as CSV.

use std::io;

use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::report::Row;
use super::{Measure, MeasureArgs, json};
use crate::measure::{Estimate, Uncertain};

pub fn text(rows: &[Row], measure: Measure) -> String {
    let has_columns = rows
        .windows(2)
        .any(|pair| pair[0].input == pair[1].input && pair[0].column != pair[1].column);
    let name = |row: &Row| {
        let column = row.column.as_ref().filter(|_| has_columns).map(|column| format!(":{column}"));
        let window =
            row.window.as_ref().map(|window| format!(" {}-{}", window.start + 1, window.end));
        format!("{}{}{}", row.input, column.unwrap_or_default(), window.unwrap_or_default())
    };
    let width = rows.iter().map(|row| name(row).width()).max().unwrap_or(0).max("input".len());
    let padded = |name: &str| format!("{name}{}", " ".repeat(width - name.width()));
    let headings = match measure {
        Measure::Hurst => "H      95% interval    ",
        Measure::Dfa => "α      95% interval    α₁     α₂     ",
        Measure::Surface => "D      95% interval    ",
        Measure::Box | Measure::Ruler | Measure::Correlation => "D      interval        ",
    };
    let line = |row: &Row| {
        let Ok(report) = &row.outcome else {
            return format!("{}  {:2$}not measured\n", padded(&name(row)), "-", headings.width());
        };
        let Uncertain { value, interval: [low, high] } = report.estimate.answer().0;
        let term = |found: Option<Uncertain>| {
            found.map_or("-      ".to_owned(), |found| format!("{:.3}  ", found.value))
        };
        let (terms, reading) = match &report.estimate {
            Estimate::Dfa(found) => (term(found.alpha1) + &term(found.alpha2), None),
            Estimate::Hurst(found) => (String::new(), Some(format!("as {}", found.reading.name()))),
            _ => (String::new(), None),
        };
        // The notes of a series' first window hold for the others too.
        let notes = report
            .remarks
            .notes
            .iter()
            .filter(|_| row.window.as_ref().is_none_or(|window| window.start == 0));
        let warnings =
            report.warnings().map(|warning| format!("warning: {}", warning.trim_end_matches('.')));
        let notes: Vec<String> =
            reading.into_iter().chain(notes.cloned()).chain(warnings).collect();
        let line = format!(
            "{}  {value:.3}  {low:.3} to {high:.3}  {terms}{}",
            padded(&name(row)),
            notes.join("; ")
        );
        line.trim_end().to_owned() + "\n"
    };
    format!("{}  {headings}notes\n{}", padded("input"), rows.iter().map(line).collect::<String>())
}

/// Each CSV column's name, and the path to its value in the JSON.
fn columns(arguments: &MeasureArgs) -> Vec<(String, String)> {
    let (is_series, answer, others): (bool, _, &[&str]) = match arguments.measure {
        Measure::Hurst => {
            (true, "hurst", &["treated_as", "samples", "rescaled_range", "dfa", "dfa_as_given"])
        }
        Measure::Dfa => (true, "alpha", &["alpha1", "alpha2", "higuchi", "order", "samples"]),
        Measure::Box => (false, "dimension", &["straight_dimension", "axes", "unit"]),
        Measure::Surface => (false, "dimension", &["hurst", "differential_box_dimension"]),
        Measure::Ruler | Measure::Correlation => (false, "dimension", &["unit"]),
    };
    let plain = |names: &[&str]| {
        names.iter().map(|name| ((*name).to_owned(), format!("/{name}"))).collect::<Vec<_>>()
    };
    let pair = |names: [&str; 2], field: &str| {
        [0, 1].map(|at| (names[at].to_owned(), format!("/{field}/{at}"))).to_vec()
    };
    let letter = if is_series { 'h' } else { 'D' };
    let orders = arguments
        .moments()
        .iter()
        .enumerate()
        .map(|(at, q)| (format!("{letter}({q})"), format!("/generalized/{at}/1")));
    [
        plain(if is_series { &["input", "column"] } else { &["input"] }),
        plain(if arguments.series.window.is_some() { &["start", "end"] } else { &[] }),
        plain(&[answer]),
        pair(["low", "high"], "interval"),
        plain(others),
        orders.collect(),
        pair(["fitted_from", "fitted_to"], "fitted"),
        plain(&["warnings", "notes", "error"]),
    ]
    .concat()
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn as_text(text: String) -> String {
    let starts = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if starts { format!("'{text}") } else { text }
}

pub fn csv(rows: &[Row], arguments: &MeasureArgs) -> io::Result<Vec<u8>> {
    let columns = columns(arguments);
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
                as_text(items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" | "))
            }
            Some(Value::Number(number)) => number.to_string(),
            _ => String::new(),
        };
        writer.write_record(columns.iter().map(cell))?;
    }
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}
