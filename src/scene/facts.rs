//! Values derived from a scene's settings, such as its dimension.

use serde_json::Value;

use crate::base::text::{grouped, significant};
use crate::measure::Estimate;
use crate::picture::Vector;

/// One derived value, as JSON for scripts and as text for people.
#[derive(Clone, Debug, PartialEq)]
pub struct Fact {
    /// The JSON field. With spaces for its underscores, it is the label too.
    pub name: &'static str,
    pub data: Value,
    pub text: String,
}

impl Fact {
    /// An estimate's answer, interval, status, adjustments and plain value, under these names.
    pub fn of_estimate(
        [answer, interval, status, adjustments, raw]: [&'static str; 5],
        estimate: &Estimate,
    ) -> Vec<Self> {
        let findings = &estimate.findings;
        let none = |name: &'static str| Self::new(name, Value::Null, "none".to_owned());
        vec![
            estimate.answer().map_or_else(
                || Self { text: estimate.headline(3), ..none(answer) },
                |found| Self::number(answer, found.value),
            ),
            estimate
                .answer()
                .map_or_else(|| none(interval), |found| Self::interval(interval, found.interval)),
            Self::new(status, findings.verdict.status(), findings.verdict.status().to_owned()),
            Self::sentences(
                adjustments,
                &findings.adjustments.iter().map(|made| format!("{made}.")).collect::<Vec<_>>(),
            ),
            estimate.raw.map_or_else(|| none(raw), |value| Self::number(raw, value)),
        ]
    }

    pub fn sentences(name: &'static str, all: &[String]) -> Self {
        Self::new(name, all, if all.is_empty() { "none".to_owned() } else { all.join(" ") })
    }

    pub fn new(name: &'static str, data: impl Into<Value>, text: String) -> Self {
        Self { name, data: data.into(), text }
    }

    pub fn count(name: &'static str, count: u64) -> Self {
        Self::new(name, count, grouped(count))
    }

    pub fn number(name: &'static str, number: f64) -> Self {
        Self::new(name, number, significant(number, 4))
    }

    pub fn interval(name: &'static str, [low, high]: [f64; 2]) -> Self {
        Self::new(name, [low, high], format!("{low:.3} to {high:.3}"))
    }

    pub fn flag(name: &'static str, flag: bool) -> Self {
        Self::new(name, flag, if flag { "yes" } else { "no" }.to_owned())
    }

    /// `None` stands for a point that does not exist.
    pub fn points<const D: usize>(name: &'static str, points: &[Option<Vector<D>>]) -> Self {
        // Coordinates at the level of rounding error are shown as 0.
        let noise = 1e-12 * points.iter().flatten().map(Vector::amax).fold(0.0, f64::max);
        let part = |&along: &f64| significant(if along.abs() < noise { 0.0 } else { along }, 3);
        let written = |point: Vector<D>| {
            format!("({})", point.iter().map(part).collect::<Vec<_>>().join(","))
        };
        let texts: Vec<_> =
            points.iter().map(|point| point.map_or("none".to_owned(), written)).collect();
        let numbers = |point: Vector<D>| point.iter().map(|along| along + 0.0).collect::<Vec<_>>();
        let data: Vec<_> = points.iter().map(|point| point.map(numbers)).collect();
        Self::new(name, data, texts.join(" "))
    }

    /// The same fact, with the formula that gives it.
    pub fn by(self, formula: &str) -> Self {
        Self { text: format!("{formula} = {}", self.text), ..self }
    }

    pub fn label(&self) -> String {
        self.name.replace('_', " ")
    }
}
