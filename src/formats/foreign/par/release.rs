//! The program that wrote a `.par` entry, whose small differences are followed.

use crate::formats::foreign::Fields;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Release {
    /// With its version in hundredths, such as 1960.
    Fractint(u64),
    /// It continues the last Fractint, but counts its versions from 1 again.
    IteratedDynamics,
}

impl Release {
    const LAST_FRACTINT: u64 = 2004;
    /// The last Fractint that did not write its version.
    const UNNUMBERED: u64 = 1730;

    pub fn of(fields: &Fields) -> Self {
        let written = fields.get("reset").map(|field| field.value.as_str());
        match written.map(|text| (text, text.parse::<u64>())) {
            Some(("", _) | (_, Ok(0))) => Self::Fractint(Self::UNNUMBERED),
            Some((_, Ok(..=101))) => Self::IteratedDynamics,
            Some((_, Ok(version))) => Self::Fractint(version),
            Some((text, _)) if text.contains('/') => Self::IteratedDynamics,
            _ => Self::Fractint(Self::LAST_FRACTINT),
        }
    }

    /// The version of Fractint that it is most like.
    pub fn number(self) -> u64 {
        if let Self::Fractint(version) = self { version } else { Self::LAST_FRACTINT }
    }

    /// The value of the setting `zero_ends` for its formulas. In Fractint, a power of 0 is 0.
    pub fn zero_rule(self) -> &'static str {
        match self {
            Self::Fractint(..=1920) => "never",
            Self::Fractint(_) => "division",
            Self::IteratedDynamics => "power",
        }
    }
}
