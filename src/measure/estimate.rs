//! The result of any measure.

use super::boxes::BoxEstimate;
use super::correlation::CorrelationEstimate;
use super::dfa::DfaEstimate;
use super::hurst::HurstEstimate;
use super::scaling::Scaling;
use super::surface::SurfaceEstimate;
use super::{Findings, Measure, Uncertain, Verdict};
use crate::base::text::readable;

#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    pub details: Details,
    pub findings: Findings,
    /// The plain estimate, without any of the adjustments. `None` if that cannot be made.
    pub raw: Option<f64>,
    /// That of the sizes, if it is known.
    pub unit: Option<String>,
    pub theory: Option<f64>,
}

/// The fit of one measure, and what else it found.
#[derive(Clone, Debug, PartialEq)]
pub enum Details {
    Hurst(HurstEstimate),
    Dfa(DfaEstimate),
    Boxes(BoxEstimate),
    Surface(SurfaceEstimate),
    Ruler(Scaling),
    Correlation(CorrelationEstimate),
}

impl Details {
    pub fn measure(&self) -> Measure {
        match self {
            Self::Hurst(_) => Measure::Hurst,
            Self::Dfa(_) => Measure::Dfa,
            Self::Boxes(_) => Measure::Boxes,
            Self::Surface(_) => Measure::Surface,
            Self::Ruler(_) => Measure::Ruler,
            Self::Correlation(_) => Measure::Correlation,
        }
    }

    pub(super) fn law(&self) -> Result<&Scaling, &HurstEstimate> {
        match self {
            Self::Hurst(estimate) => Err(estimate),
            Self::Dfa(DfaEstimate { scaling, .. })
            | Self::Boxes(BoxEstimate { scaling, .. })
            | Self::Surface(SurfaceEstimate { scaling, .. })
            | Self::Ruler(scaling)
            | Self::Correlation(CorrelationEstimate { scaling, .. }) => Ok(scaling),
        }
    }

    /// The power law behind it, which every measure but Whittle's has.
    pub fn scaling(&self) -> Option<&Scaling> {
        self.law().ok()
    }

    /// What the fit gave, whether or not that holds.
    pub fn fit(&self) -> Uncertain {
        self.law().map_or_else(|estimate| estimate.hurst, |scaling| scaling.estimate)
    }

    /// Gives a picture's sizes in a unit in which a pixel has this size.
    pub(super) fn rescale(&mut self, size: f64) {
        match self {
            Self::Boxes(BoxEstimate { scaling, lacunarity, .. }) => {
                scaling.rescale(size);
                for scale in lacunarity {
                    scale[0] *= size;
                }
            }
            Self::Surface(estimate) => estimate.scaling.rescale(size),
            _ => {}
        }
    }

    /// Completes "measured by …".
    pub fn method(&self) -> String {
        match self {
            Self::Hurst(_) => "Whittle's likelihood".to_owned(),
            Self::Dfa(estimate) => format!("DFA of order {}", estimate.order),
            Self::Boxes(estimate) if estimate.axes == 3 => "box counting in 3D".to_owned(),
            Self::Boxes(_) => "box counting".to_owned(),
            Self::Surface(_) => "the variogram".to_owned(),
            Self::Ruler(_) => "rulers".to_owned(),
            Self::Correlation(_) => "correlation".to_owned(),
        }
    }
}

impl Estimate {
    /// The dimension or the exponent, if one number is right.
    pub fn answer(&self) -> Option<Uncertain> {
        (self.findings.verdict == Verdict::Holds).then(|| self.details.fit())
    }

    pub fn symbol(&self) -> &'static str {
        self.details.measure().symbol()
    }

    /// The answer in a few words, with this many decimal places.
    pub fn headline(&self, places: usize) -> String {
        let symbol = self.symbol();
        match &self.findings.verdict {
            Verdict::Holds => format!("{symbol} = {:.places$}", self.details.fit()),
            Verdict::Ranges([fine, coarse]) => format!(
                "{symbol} = {:.2} below {}, and {:.2} above",
                fine.estimate.value,
                readable(fine.to),
                coarse.estimate.value
            ),
            Verdict::Withheld(_) => format!("no {symbol} fits"),
        }
    }

    /// The answer and what is given beside it, in one short line.
    pub fn summary(&self) -> String {
        let beside: Vec<Option<String>> = match &self.details {
            Details::Dfa(estimate) => vec![
                estimate.alpha1.map(|alpha| format!("α₁ = {:.2}", alpha.value)),
                estimate.alpha2.map(|alpha| format!("α₂ = {:.2}", alpha.value)),
            ],
            Details::Hurst(estimate) => {
                vec![self.answer().map(|_| format!("as {}", estimate.reading.name()))]
            }
            _ => Vec::new(),
        };
        let parts = std::iter::once(self.headline(3)).chain(beside.into_iter().flatten());
        parts.collect::<Vec<_>>().join(", ")
    }
}
