//! One result, and its full report in words.

use super::advice;
use crate::base::text::{counted, grouped, readable};
use crate::formats::data::Remarks;
use crate::measure::correlation::LONGEST_EMBEDDED;
use crate::measure::dfa::DfaEstimate;
use crate::measure::hurst::{HurstEstimate, SeriesModel};
use crate::measure::{Details, Estimate, Measure, Uncertain};

pub struct Report {
    pub estimate: Estimate,
    /// How its data were read.
    pub remarks: Remarks,
}

/// What comes before "interval", if that is a confidence interval.
pub fn level(measure: Measure) -> &'static str {
    if measure.is_of_series() || measure == Measure::Surface { "95% " } else { "" }
}

fn or_nothing(found: Option<f64>) -> String {
    found.map_or("nothing".to_owned(), |found| format!("{found:.3}"))
}

fn dfa_lines(estimate: &DfaEstimate) -> Vec<String> {
    let term = |name: &str, found: Option<Uncertain>, sizes: &str| {
        found.map_or_else(
            || format!("too short for {name}"),
            |found| format!("{name} = {found} over {sizes}"),
        )
    };
    vec![
        format!(
            "{}, {}",
            term("α₁", estimate.alpha1, "4 to 16"),
            term("α₂", estimate.alpha2, "16 to 64")
        ),
        format!(
            "{}; Higuchi's dimension is {}",
            counted(estimate.samples as u64, "sample"),
            or_nothing(estimate.higuchi)
        ),
    ]
}

fn hurst_lines(found: &HurstEstimate, answer: Option<Uncertain>) -> Vec<String> {
    let [range, steps, given] =
        [found.rescaled_range, found.dfa, found.dfa_as_given].map(or_nothing);
    let exponent = answer
        .map(|hurst| format!(", so the exponent is {:.3}", found.reading.exponent(hurst.value)));
    vec![
        format!(
            "{}, treated as {}{}",
            counted(found.samples as u64, "sample"),
            found.reading.name(),
            exponent.unwrap_or_default()
        ),
        if found.reading == SeriesModel::Increments {
            format!("R/S gives {range}, and DFA {given}")
        } else {
            format!(
                "its steps give {range} by R/S and {steps} by DFA; the series as given has a DFA of {given}"
            )
        },
    ]
}

impl Report {
    pub fn warnings(&self) -> Vec<String> {
        let caveats = self.estimate.findings.caveats.iter().map(|&caveat| advice::caveat(caveat));
        self.remarks.warnings.iter().cloned().chain(caveats).collect()
    }

    /// How the data were read, and what the measure had to settle.
    pub fn notes(&self) -> Vec<String> {
        let gaps = |treatment: &str, count: usize| {
            (count > 0).then(|| format!("{treatment} {}", counted(count as u64, "missing value")))
        };
        let own = match &self.estimate.details {
            Details::Hurst(found) => gaps("kept the place of", found.gaps),
            Details::Dfa(found) => gaps("joined the series across", found.gaps),
            Details::Boxes(found) => found
                .set
                .has_scaled_axes()
                .then(|| "each axis was scaled to its own range".to_owned()),
            Details::Correlation(found) => found.embedding.map(|embedding| {
                let cut = embedding.is_cut.then(|| {
                    format!("; took the first {} samples", grouped(LONGEST_EMBEDDED as u64))
                });
                format!(
                    "embedded in {} axes with a delay of {}{}",
                    embedding.depth,
                    embedding.delay,
                    cut.unwrap_or_default()
                )
            }),
            Details::Surface(_) | Details::Ruler(_) => None,
        };
        self.remarks.notes.iter().cloned().chain(own).collect()
    }

    /// The plain estimate in words, if the answer is another.
    pub fn plain(&self) -> Option<String> {
        let estimate = &self.estimate;
        let differs = !estimate.findings.adjustments.is_empty() || estimate.answer().is_none();
        estimate
            .raw
            .filter(|_| differs)
            .map(|raw| format!("--raw gives {} = {raw:.3}", estimate.symbol()))
    }

    fn unit(&self) -> String {
        self.estimate.unit.as_ref().map_or_else(String::new, |unit| format!(" {unit}"))
    }

    /// The answer, or each range's, or why there is none. Then the adjustments.
    fn verdict_lines(&self) -> Vec<String> {
        let Estimate { details, findings, .. } = &self.estimate;
        let symbol = self.estimate.symbol();
        let level = level(details.measure());
        let stated = |Uncertain { value, interval: [low, high] }: Uncertain| {
            format!("{symbol} = {value:.3}, {level}interval {low:.3} to {high:.3}")
        };
        let mut lines = vec![match findings.verdict.reason() {
            None => format!("{}, by {}", stated(details.fit()), details.method()),
            Some(reason) => format!(
                "No single {symbol} fits, by {}: {}",
                details.method(),
                advice::reason(reason)
            ),
        }];
        let ranges = findings.verdict.ranges().iter();
        lines.extend(ranges.map(|range| {
            format!(
                "{}, from {} to {}{}",
                stated(range.estimate),
                readable(range.from),
                readable(range.to),
                self.unit()
            )
        }));
        lines.extend(
            findings.adjustments.iter().map(|adjustment| format!("adjusted: {adjustment}")),
        );
        lines.extend(self.plain());
        lines
    }

    /// The answer, then what else was found, then the notes and the warnings.
    pub fn text(&self) -> String {
        let estimate = &self.estimate.details;
        let unit = self.unit();
        let mut lines = self.verdict_lines();
        lines.extend(match estimate {
            Details::Hurst(found) => hurst_lines(found, self.estimate.answer()),
            Details::Dfa(found) => dfa_lines(found),
            Details::Boxes(found) => {
                vec![format!("a plain straight line gives {:.3}", -found.scaling.line.slope)]
            }
            Details::Surface(found) => {
                let hurst = self
                    .estimate
                    .answer()
                    .map(|dimension| format!("H = {:.3}; ", 3.0 - dimension.value));
                vec![format!(
                    "{}differential box counting gives D = {}",
                    hurst.unwrap_or_default(),
                    or_nothing(found.differential_boxes)
                )]
            }
            Details::Ruler(_) | Details::Correlation(_) => Vec::new(),
        });
        lines.extend(estimate.scaling().map(|scaling| {
            let [from, to] = scaling.fitted_sizes().map(readable);
            let slopes: Vec<String> =
                scaling.local_slopes.iter().map(|slope| format!(" {:.2}", slope[1])).collect();
            format!(
                "fitted from {from} to {to}{unit}{}{}",
                if slopes.is_empty() { "" } else { "; local slopes" },
                slopes.concat()
            )
        }));
        lines.extend(self.estimate.theory.map(|theory| format!("in theory {theory:.3}")));
        lines.extend(Some(self.notes().join("; ")).filter(|notes| !notes.is_empty()));
        lines.extend(self.warnings().iter().map(|warning| format!("warning: {warning}")));
        lines.extend(self.orders());
        lines.join("\n") + "\n"
    }

    /// A table of the results for each order q.
    fn orders(&self) -> Vec<String> {
        let (header, rows): (_, Vec<String>) = match &self.estimate.details {
            Details::Dfa(found) => {
                let rows = found.generalized.iter();
                let rows = rows.map(|at| {
                    format!("{:>7}  {}  {:>6.3}  {:>6.3}", at.q, at.hurst, at.holder, at.dimension)
                });
                ("      q  h(q)           Hölder       f", rows.collect())
            }
            Details::Boxes(found) => (
                "      q  D(q)",
                found.generalized.iter().map(|(q, found)| format!("{q:>7}  {found}")).collect(),
            ),
            _ => return Vec::new(),
        };
        if rows.is_empty() { rows } else { [vec![format!("\n{header}")], rows].concat() }
    }

    /// A table of the curve's length for each ruler, if it is a curve.
    pub fn lengths(&self) -> String {
        let (Details::Ruler(scaling), unit) = (&self.estimate.details, self.unit()) else {
            return String::new();
        };
        let row = |[ruler, steps]: &[f64; 2]| {
            format!(
                "{:>14} {:>10} {:>14}\n",
                readable(*ruler) + &unit,
                readable(*steps),
                readable(ruler * steps) + &unit
            )
        };
        let rows: String = scaling.scales.iter().rev().step_by(3).map(row).collect();
        format!("\n{:>14} {:>10} {:>14}\n{rows}", "ruler", "steps", "length")
    }
}
