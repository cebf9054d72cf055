//! Which measure is taken, and its options.

use super::FitRange;
use super::hurst::{SeriesModel, TermChoice};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Measure {
    #[default]
    Hurst,
    Dfa,
    Boxes,
    Surface,
    Ruler,
    Correlation,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Treatment {
    /// Faults in the data are mended or modelled, and a number that does not fit is withheld.
    #[default]
    Adjusted,
    /// The plain estimate of the data as they stand, whether or not it fits.
    Raw,
}

/// A measure ignores the options of the others. One that is `None` is chosen from the data.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Method {
    pub measure: Measure,
    pub treatment: Treatment,
    /// The scales to fit with the plain law, whose slope is then always given.
    pub fit: Option<FitRange>,
    /// The orders q of multifractal DFA, or of the generalised box dimensions.
    pub moments: Vec<f64>,
    /// Cycles to take out of a series, in samples.
    pub periods: Vec<f64>,
    pub reading: Option<SeriesModel>,
    pub term: TermChoice,
    /// The degree of DFA's polynomial.
    pub order: Option<usize>,
    /// The longest interval of Higuchi's method.
    pub kmax: Option<usize>,
    /// The axes of a delay embedding, and the samples between them.
    pub depth: Option<usize>,
    pub delay: Option<usize>,
    /// Whether only the boundary of a set of cells is measured.
    pub is_outline: bool,
}

impl Measure {
    pub fn is_of_series(self) -> bool {
        matches!(self, Self::Hurst | Self::Dfa)
    }

    /// The letter that the literature gives its answer.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Hurst => "H",
            Self::Dfa => "α",
            _ => "D",
        }
    }

    /// The name of its answer in JSON and CSV.
    pub fn field(self) -> &'static str {
        match self {
            Self::Hurst => "hurst",
            Self::Dfa => "alpha",
            _ => "dimension",
        }
    }
}

impl Method {
    pub fn of(measure: Measure) -> Self {
        Self { measure, ..Self::default() }
    }

    /// Whether faults in the data are mended.
    pub(super) fn mends(&self) -> bool {
        self.treatment == Treatment::Adjusted
    }

    /// Whether the law may have more terms, and the estimate may be widened or withheld.
    pub(super) fn models(&self) -> bool {
        self.mends() && self.fit.is_none()
    }
}
