//! One result, and its full report in words.

use std::ops::Range;

use crate::base::text::{counted, readable};
use crate::cli::failure::Failure;
use crate::formats::data::Remarks;
use crate::measure::dfa::DfaEstimate;
use crate::measure::hurst::SeriesModel;
use crate::measure::{Estimate, Uncertain};

/// What was measured, and the result or why there is none.
pub struct Row {
    pub input: String,
    pub column: Option<String>,
    pub window: Option<Range<usize>>,
    pub outcome: Result<Report, Failure>,
}

pub struct Report {
    pub estimate: Estimate,
    pub remarks: Remarks,
    pub unit: Option<&'static str>,
    pub theory: Option<f64>,
}

impl Row {
    /// Where a result belongs, for a message.
    pub fn place(input: &str, column: Option<&str>, window: Option<&Range<usize>>) -> String {
        let column = column.map(|column| format!(", column `{column}`"));
        let window = window.map(|window| format!(", samples {}-{}", window.start + 1, window.end));
        format!("{input}{}{}", column.unwrap_or_default(), window.unwrap_or_default())
    }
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
            "{} as given; Higuchi's dimension is {}",
            counted(estimate.samples as u64, "sample"),
            or_nothing(estimate.higuchi)
        ),
    ]
}

impl Report {
    pub fn warnings(&self) -> impl Iterator<Item = &String> {
        self.remarks.warnings.iter().chain(self.estimate.answer().1)
    }

    fn unit(&self) -> String {
        self.unit.map_or_else(String::new, |unit| format!(" {unit}"))
    }

    /// The answer, then what else was found, then the notes and the warnings.
    pub fn text(&self) -> String {
        let (estimate, unit) = (&self.estimate, self.unit());
        let Uncertain { value, interval: [low, high] } = estimate.answer().0;
        let level = if let Estimate::Hurst(_) | Estimate::Dfa(_) | Estimate::Surface(_) = estimate {
            "95% "
        } else {
            ""
        };
        let mut lines = vec![format!(
            "{} = {value:.3}, {level}interval {low:.3} to {high:.3}, by {}",
            estimate.symbol(),
            estimate.method()
        )];
        lines.extend(match estimate {
            Estimate::Hurst(found) => vec![
                format!(
                    "{}, treated as {}",
                    counted(found.samples as u64, "sample"),
                    found.reading.name()
                ),
                {
 let [range, steps, given] = [found.rescaled_range, found.dfa, found.dfa_as_given].map(or_nothing);
 if found.reading == SeriesModel::Increments { format!("R/S gives {range}, and DFA {given}") } else { format!("its steps give {range} by R/S and {steps} by DFA; the series as given has a DFA of {given}") } },
            ],
            Estimate::Dfa(found) => dfa_lines(found),
            Estimate::Boxes(found) => {
                vec![format!("a plain straight line gives {:.3}", -found.scaling.line.slope)]
            }
            Estimate::Surface(found) => {
                vec![format!(
                    "H = {:.3}; differential box counting gives D = {}",
                    3.0 - value,
                    or_nothing(found.differential_boxes)
                )]
            }
            Estimate::Ruler(_) | Estimate::Correlation(_) => Vec::new(),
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
        lines.extend(self.theory.map(|theory| format!("in theory {theory:.3}")));
        lines.extend(Some(self.remarks.notes.join("; ")).filter(|notes| !notes.is_empty()));
        lines.extend(self.warnings().map(|warning| format!("warning: {warning}")));
        lines.extend(self.orders());
        lines.join("\n") + "\n"
    }

    /// A table of the results for each order q.
    fn orders(&self) -> Vec<String> {
        let (header, rows): (_, Vec<String>) = match &self.estimate {
            Estimate::Dfa(found) => {
                let rows = found.generalized.iter();
                let rows = rows.map(|at| {
                    format!("{:>7}  {}  {:>6.3}  {:>6.3}", at.q, at.hurst, at.holder, at.dimension)
                });
                ("      q  h(q)           Hölder       f", rows.collect())
            }
            Estimate::Boxes(found) => (
                "      q  D(q)",
                found.generalized.iter().map(|(q, found)| format!("{q:>7}  {found}")).collect(),
            ),
            _ => return Vec::new(),
        };
        if rows.is_empty() { rows } else { [vec![format!("\n{header}")], rows].concat() }
    }

    /// A table of the curve's length for each ruler, if it is a curve.
    pub fn lengths(&self) -> String {
        let (Estimate::Ruler(scaling), unit) = (&self.estimate, self.unit()) else {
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
