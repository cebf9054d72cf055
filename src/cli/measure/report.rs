//! Formats a measurement as a full report, as a table row, or as JSON.

use ratatui::layout::Size;
use serde_json::{Value, json};

use crate::app::Setup;
use crate::base::text::{counted, readable};
use crate::cli::failure::Failure;
use crate::cli::{print, render};
use crate::formats::data::table::Remarks;
use crate::measure::hurst::HurstEstimate;
use crate::measure::scaling::Scaling;
use crate::picture::{Chart, Drawing, Palette, PixelMode};

const PLOT: Size = Size::new(72, 16);

pub enum MeasureResult {
    /// The estimate, and the number of samples.
    Hurst(HurstEstimate, usize),
    Boxes(Scaling),
    Ruler(Scaling),
    Pairs(Scaling),
}

pub struct Report {
    pub result: MeasureResult,
    pub remarks: Remarks,
    pub column: Option<String>,
    pub unit: Option<&'static str>,
    pub theory: Option<f64>,
}

impl Report {
    fn answer(&self) -> (f64, [f64; 2], Vec<String>) {
        let (value, interval, own) = match &self.result {
            MeasureResult::Hurst(estimate, _) => {
                (estimate.hurst, estimate.interval, &estimate.warnings)
            }
            MeasureResult::Boxes(scaling)
            | MeasureResult::Ruler(scaling)
            | MeasureResult::Pairs(scaling) => {
                (scaling.dimension, scaling.interval, &scaling.warnings)
            }
        };
        (value, interval, self.remarks.warnings.iter().chain(own).cloned().collect())
    }

    pub fn row(&self) -> String {
        let (value, [low, high], warnings) = self.answer();
        let reading = if let MeasureResult::Hurst(estimate, _) = &self.result {
            Some(format!("as {}", estimate.reading.name()))
        } else {
            None
        };
        let warnings = warnings
            .into_iter()
            .map(|warning| format!("warning: {}", warning.trim_end_matches('.')));
        let notes: Vec<String> =
            reading.into_iter().chain(self.remarks.notes.iter().cloned()).chain(warnings).collect();
        format!("{value:.3}  {low:.3} to {high:.3}  {}", notes.join("; "))
    }

    pub fn json(&self, input: &str) -> Value {
        let mut object = match &self.result {
            MeasureResult::Hurst(estimate, samples) => json!({
                "hurst": estimate.hurst,
                "interval": estimate.interval,
                "samples": samples,
                "treated_as": estimate.reading.name(),
                "column": self.column,
                "rescaled_range": estimate.rescaled_range,
                "dfa": estimate.dfa,
                "spectrum": estimate.spectra[0].iter().zip(&estimate.spectra[1]).map(|(found, model)| [found.x, found.y, model.y].map(|power| 10f64.powf(power))).collect::<Vec<_>>(),
            }),
            MeasureResult::Boxes(scaling)
            | MeasureResult::Ruler(scaling)
            | MeasureResult::Pairs(scaling) => json!({
                "dimension": scaling.dimension,
                "interval": scaling.interval,
                "straight_dimension": scaling.line.slope.abs(),
                "theory": self.theory,
                "unit": self.unit,
                "scales": scaling.scales,
                "fitted": [scaling.scales[scaling.fitted.start][0], scaling.scales[scaling.fitted.end - 1][0]],
                "local_slopes": scaling.local_slopes(),
            }),
        };
        if let MeasureResult::Ruler(scaling) = &self.result {
            object["lengths"] =
                scaling.scales.iter().map(|[ruler, steps]| json!([ruler, ruler * steps])).collect();
        }
        (object["warnings"], object["notes"], object["input"]) =
            (self.answer().2.into(), self.remarks.notes.clone().into(), input.into());
        object
    }

    pub fn print(&self, setup: Setup) -> Result<(), Failure> {
        let ((value, [low, high], warnings), ramp) = (self.answer(), Palette::default().ramp());
        let unit = self.unit.map_or_else(String::new, |unit| format!(" {unit}"));
        let (method, plot, mut lines) = match &self.result {
            MeasureResult::Hurst(estimate, samples) => {
                let [range, dfa] = [estimate.rescaled_range, estimate.dfa]
                    .map(|found| found.map_or("nothing".to_owned(), |found| format!("{found:.3}")));
                let lines = vec![
                    format!(
                        "{}, treated as {}",
                        counted(*samples as u64, "sample"),
                        estimate.reading.name()
                    ),
                    format!("R/S gives {range}, and DFA {dfa}"),
                ];
                ("Whittle's likelihood", estimate.plot(&ramp), lines)
            }
            MeasureResult::Boxes(scaling) => (
                "box counting",
                scaling.plot(["size", "boxes"], 0, &ramp),
                vec![format!("a plain straight line gives {:.3}", -scaling.line.slope)],
            ),
            MeasureResult::Ruler(scaling) => {
                ("rulers", scaling.plot(["ruler", "steps"], 0, &ramp), Vec::new())
            }
            MeasureResult::Pairs(scaling) => {
                ("correlation", scaling.plot(["radius", "share of pairs"], 0, &ramp), Vec::new())
            }
        };
        if let MeasureResult::Boxes(scaling)
        | MeasureResult::Ruler(scaling)
        | MeasureResult::Pairs(scaling) = &self.result
        {
            let [from, to] = [scaling.fitted.start, scaling.fitted.end - 1]
                .map(|at| readable(scaling.scales[at][0]));
            let slopes: Vec<String> =
                scaling.local_slopes().iter().map(|slope| format!(" {:.2}", slope[1])).collect();
            lines.push(format!(
                "fitted from {from} to {to}{unit}{}{}",
                if slopes.is_empty() { "" } else { "; local slopes" },
                slopes.concat()
            ));
        }
        lines.extend(self.theory.map(|theory| format!("in theory {theory:.3}")));
        lines.extend(Some(self.remarks.notes.join("; ")).filter(|notes| !notes.is_empty()));
        lines.extend(warnings.iter().map(|warning| format!("warning: {warning}")));
        let (letter, level) =
            if let MeasureResult::Hurst(..) = self.result { ('H', "95% ") } else { ('D', "") };
        print(
            format!(
                "{letter} = {value:.3}, {level}interval {low:.3} to {high:.3}, by {method}\n{}\n\n",
                lines.join("\n")
            )
            .as_bytes(),
        )?;
        let chart = Drawing::Chart(Chart::new(vec![plot], ramp));
        render::print_drawing(
            PixelMode::Dots,
            |known| Ok(Size::new(known.width.min(PLOT.width), PLOT.height)),
            setup,
            |_| true,
            |_| Ok(chart),
        )?;
        let MeasureResult::Ruler(scaling) = &self.result else { return Ok(()) };
        let row = |[ruler, steps]: &[f64; 2]| {
            format!(
                "{:>14} {:>10} {:>14}\n",
                readable(*ruler) + &unit,
                readable(*steps),
                readable(ruler * steps) + &unit
            )
        };
        let rows: String = scaling.scales.iter().rev().step_by(3).map(row).collect();
        print(format!("\n{:>14} {:>10} {:>14}\n{rows}", "ruler", "steps", "length").as_bytes())
    }
}
