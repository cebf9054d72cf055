//! What the user of the command line can do about a finding.

use crate::measure::{Caveat, Reason, Unmeasurable};

const CHOOSE_RANGE: &str = "--fit A-B chooses a range.";

fn followed(sentence: &impl ToString, advice: Option<&str>) -> String {
    advice.into_iter().fold(sentence.to_string(), |sentence, advice| format!("{sentence} {advice}"))
}

pub fn reason(reason: Reason) -> String {
    let advice = match reason {
        Reason::PathOrIncrements { .. } => Some("Say which it is with --as."),
        Reason::BeyondRange => Some("For heartbeats and other 1/f noise, use `measure dfa`."),
        Reason::AtCeiling { .. } => Some("Take a higher --order."),
        Reason::GapsInRoughNoise => Some("`measure hurst` keeps them in place."),
        Reason::NoShape => Some(
            "`measure surface` measures its texture. Or choose the ink with --region, --channel, --threshold or --edges, and check it with --save-mask.",
        ),
        Reason::SmoothSurface => Some("--fit A-B can take longer ones."),
        _ => None,
    };
    followed(&reason, advice)
}

pub fn caveat(caveat: Caveat) -> String {
    let advice = match caveat {
        Caveat::Overruled(own) => return reason(own),
        Caveat::Drift(_)
        | Caveat::CoarseLines
        | Caveat::CoarseHeights(_)
        | Caveat::WhiteSurface => Some(CHOOSE_RANGE),
        Caveat::FlatStack(_) => Some("Use --fit A-B within that, or --page."),
        Caveat::FlatWindows(_) => Some("--fit A-B can start above the longest flat run."),
        Caveat::NearZero => Some("`measure hurst` does not."),
        _ => None,
    };
    followed(&caveat, advice)
}

pub fn error(cause: &Unmeasurable) -> String {
    let advice = match cause {
        Unmeasurable::TooFewPointsForBoxes { .. } => Some("`measure correlation` needs fewer."),
        Unmeasurable::NonPositivePrices => Some("Try --as path."),
        Unmeasurable::TooManyWindows { .. } => Some("Take a larger --step."),
        Unmeasurable::FitOutOfRange { .. } | Unmeasurable::TooFewWaves { .. } => {
            Some("Change --fit.")
        }
        _ => None,
    };
    followed(cause, advice)
}
