//! The result of any measure.

use super::Uncertain;
use super::boxes::BoxEstimate;
use super::dfa::DfaEstimate;
use super::hurst::HurstEstimate;
use super::scaling::Scaling;
use super::surface::SurfaceEstimate;

#[derive(Clone, Debug, PartialEq)]
pub enum Estimate {
    Hurst(HurstEstimate),
    Dfa(DfaEstimate),
    Boxes(BoxEstimate),
    Surface(SurfaceEstimate),
    Ruler(Scaling),
    Correlation(Scaling),
}

impl Estimate {
    /// The power law behind it, which every measure but Whittle's has.
    pub fn scaling(&self) -> Option<&Scaling> {
        match self {
            Self::Hurst(_) => None,
            Self::Dfa(DfaEstimate { scaling, .. })
            | Self::Boxes(BoxEstimate { scaling, .. })
            | Self::Surface(SurfaceEstimate { scaling, .. })
            | Self::Ruler(scaling)
            | Self::Correlation(scaling) => Some(scaling),
        }
    }

    /// The dimension or the exponent, and the reasons to doubt it.
    pub fn answer(&self) -> (Uncertain, &[String]) {
        match self {
            Self::Hurst(estimate) => (estimate.hurst, &estimate.warnings),
            Self::Dfa(DfaEstimate { scaling, .. })
            | Self::Boxes(BoxEstimate { scaling, .. })
            | Self::Surface(SurfaceEstimate { scaling, .. })
            | Self::Ruler(scaling)
            | Self::Correlation(scaling) => (scaling.estimate, &scaling.warnings),
        }
    }

    /// Adds a warning if the theoretical dimension lies outside the interval.
    pub fn compare(&mut self, theory: Option<f64>) {
        if let Self::Boxes(BoxEstimate { scaling, .. })
        | Self::Ruler(scaling)
        | Self::Correlation(scaling) = self
            && theory.is_some_and(|theory| !scaling.estimate.contains(theory))
        {
            scaling.warnings.push("the theory lies outside the interval: the set overlaps itself, or nears its limit only at finer scales.".to_owned());
        }
    }

    /// The answer and what is given beside it, in one short line.
    pub fn summary(&self) -> String {
        let answer = format!("{} = {}", self.symbol(), self.answer().0);
        let beside: Vec<Option<String>> = match self {
            Self::Dfa(estimate) => vec![
                estimate.alpha1.map(|alpha| format!("α₁ = {:.2}", alpha.value)),
                estimate.alpha2.map(|alpha| format!("α₂ = {:.2}", alpha.value)),
            ],
            Self::Hurst(estimate) => vec![Some(format!("as {}", estimate.reading.name()))],
            _ => Vec::new(),
        };
        [answer].into_iter().chain(beside.into_iter().flatten()).collect::<Vec<_>>().join(", ")
    }

    /// The letter that the literature gives its answer.
    pub fn symbol(&self) -> &'static str {
        match self {
            Self::Hurst(_) => "H",
            Self::Dfa(_) => "α",
            _ => "D",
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
