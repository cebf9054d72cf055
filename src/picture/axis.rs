//! One axis of a chart, and its ticks.

use std::ops::RangeInclusive;

use super::Series;
use crate::base::text::trimmed;

/// The name, range and scale of an axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub name: String,
    pub low: f64,
    pub high: f64,
    pub scale: AxisScale,
}

/// How the ticks of an axis are placed and labelled.
#[derive(Clone, Debug, PartialEq)]
pub enum AxisScale {
    Linear,
    /// The values are common logarithms. The labels show the original numbers.
    Logarithmic,
    Named(Vec<(f64, String)>),
}

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|m| m * power >= least * (1.0 - 1e-9)).unwrap_or(10.0) * power
}

impl Axis {
    pub fn new(name: impl Into<String>, low: f64, high: f64) -> Self {
        Self { name: name.into(), low, high, scale: AxisScale::Linear }
    }

    pub fn logarithmic(self) -> Self {
        Self { scale: AxisScale::Logarithmic, ..self }
    }

    /// An axis that covers the y values of all `series`. Its ends are rounded, so it stays fixed
    /// while the data change a little.
    pub fn holding(name: impl Into<String>, series: &[Series]) -> Self {
        let heights = series.iter().flat_map(|series| &series.points).map(|point| point.y);
        let (low, high) = heights.fold((f64::MAX, f64::MIN), |(l, h), y| (l.min(y), h.max(y)));
        let (low, high) = match high - low {
            // Values that differ only by rounding error count as equal.
            spread if spread > 1e-9 * low.abs().max(high.abs()) => (low, high),
            0.0.. => (low - 1.0, high + 1.0),
            _ => (-1.0, 1.0),
        };
        let step = round_step((high - low) / 16.0);
        Self::new(name, (low / step).floor() * step, (high / step).ceil() * step)
    }

    /// 0 at the low end, 1 at the high end.
    pub fn fraction(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// The fewest ticks that are at least two, with a number of `gaps` in this range.
    pub fn two_ticks_or_more(&self, gaps: RangeInclusive<usize>) -> Vec<(f64, String)> {
        gaps.map(|gaps| self.ticks(gaps))
            .find(|ticks| ticks.len() >= 2)
            .unwrap_or_else(|| self.ticks(2))
    }

    /// Labelled ticks at round values, which divide the axis into at most `gaps` intervals.
    pub fn ticks(&self, gaps: usize) -> Vec<(f64, String)> {
        let least = (self.high - self.low) / gaps.max(1) as f64;
        let multiples = |step: f64| {
            (self.low / step - 1e-9).ceil() as i64..=(self.high / step + 1e-9).floor() as i64
        };
        match &self.scale {
            AxisScale::Linear => {
                let step = round_step(least);
                let power = (step.log10() + 1e-9).floor() as i32;
                let leading = (step / 10f64.powi(power)).round() as i64;
                let is_tiny = power < -4 && self.low.abs().max(self.high.abs()) < 1e-3;
                let text = |count: i64| match count {
                    _ if count != 0 && (is_tiny || power > 5) => {
                        format!("{}e{power}", count * leading)
                    }
                    _ => trimmed(count as f64 * step, (-power).max(0) as usize),
                };
                multiples(step).map(|count| (count as f64 * step, text(count))).collect()
            }
            AxisScale::Logarithmic => {
                let (step, leads) = if least <= 1.0 / 3.0 {
                    (1.0, &[1, 2, 5][..])
                } else {
                    (round_step(least.max(1.0)), &[1][..])
                };
                let powers = (multiples(step).start() - 1..=*multiples(step).end())
                    .map(|count| (count as f64 * step) as i32);
                let tick = |power: i32, lead: i32| {
                    let text = if power.abs() > 3 {
                        format!("{lead}e{power}")
                    } else {
                        trimmed(f64::from(lead) * 10f64.powi(power), 3)
                    };
                    (f64::from(power) + f64::from(lead).log10(), text)
                };
                let ticks =
                    powers.flat_map(|power| leads.iter().map(move |&lead| tick(power, lead)));
                ticks
                    .filter(|(value, _)| (self.low - 1e-9..=self.high + 1e-9).contains(value))
                    .collect()
            }
            AxisScale::Named(ticks) => {
                ticks.iter().step_by(ticks.len().div_ceil(gaps + 1).max(1)).cloned().collect()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::picture::Tint;

    #[test]
    fn ticks_are_round() {
        let axis = Axis::new("", -0.25, 0.6);
        let labels: Vec<String> = axis.ticks(5).into_iter().map(|(_, text)| text).collect();
        assert_eq!(labels, ["-0.2", "0", "0.2", "0.4", "0.6"]);
        let labels = |axis: Axis| -> Vec<String> {
            axis.ticks(4).into_iter().map(|(_, text)| text).collect()
        };
        assert_eq!(labels(Axis::new("", -1e-40, 6e-41)), ["-10e-41", "-5e-41", "0", "5e-41"]);
        assert_eq!(labels(Axis::new("", 0.2, 1.4).logarithmic()), ["2", "5", "10", "20"]);
        assert_eq!(labels(Axis::new("", -7.0, 0.5).logarithmic()), ["1e-6", "1e-4", "0.01", "1"]);
    }

    #[test]
    fn heights_that_differ_by_rounding_get_a_usable_axis() {
        let series = [Series::thinned(&[0.1 + 0.2, 0.3], |at| at as f64, 9, Tint::ByHeight)];
        let ticks = Axis::holding(String::new(), &series).ticks(3);
        assert_eq!(ticks, [(0.0, "0".to_owned()), (1.0, "1".to_owned())]);
    }
}
