//! What a measure finds besides its number. The words here suit any caller, and name no option.

use std::fmt::{self, Display, Formatter};

use super::Uncertain;
use crate::base::text::{counted, grouped, readable, significant, trimmed};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Findings {
    pub verdict: Verdict,
    pub adjustments: Vec<Adjustment>,
    pub caveats: Vec<Caveat>,
}

/// Whether one number is right.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Verdict {
    #[default]
    Holds,
    /// The slope clearly changes. The range of the smaller scales comes first.
    Ranges([ScalingRange; 2]),
    Withheld(Reason),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScalingRange {
    pub from: f64,
    pub to: f64,
    pub estimate: Uncertain,
}

/// What was done to the data, or added to the model. A place in a series is counted from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Adjustment {
    SortedRows,
    RepeatedRows(usize),
    MissingMarker { value: f64, count: usize },
    Spikes(usize),
    FalseBeats(usize),
    Jumps(usize),
    Cycle { period: f64 },
    Trend,
    LevelShift { at: usize },
    ShortMemory { phi: f64 },
    Smoothing { theta: f64 },
    NoiseFloor,
    UnevenTimes { shortest_period: f64 },
    RaisedOrder(usize),
    UnevenLight,
    FaintBackground { level: f64 },
    DeepVoxels { ratio: f64 },
    Enlargement(usize),
    Specks(usize),
    Pen { width: f64 },
    FarPoints(usize),
    Margin { value: f64, count: usize },
    Blur { sigma: f64 },
    ScanLines,
    TheilerWindow(usize),
}

/// Why there is no single number.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Reason {
    #[error("the slope changes from {below:.2} to {above:.2} near a scale of {}.", readable(*at))]
    Crossover { below: f64, above: f64, at: f64 },
    #[error("the series is a cycle, with next to nothing besides.")]
    Periodic,
    #[error(
        "it fits as well as a path with H = {path:.2} as it does as increments with H = {increments:.2}."
    )]
    PathOrIncrements { path: f64, increments: f64 },
    #[error(
        "the best fit lies at the edge of the range from 0 to 1, so the series is no fractional noise or path."
    )]
    BeyondRange,
    #[error("anything from {:.2} to {:.2} fits the data.", .0[0], .0[1])]
    TooUncertain([f64; 2]),
    #[error("α is near {}, the most that DFA of order {order} can give.", order + 1)]
    AtCeiling { order: usize },
    #[error("DFA must join the series across its gaps, which hides an α below 0.5.")]
    GapsInRoughNoise,
    #[error(
        "no shape stands out from the background, so boxes would count the lighting of a photograph."
    )]
    NoShape,
    #[error("the points are too few to show their dimension.")]
    TooFewPoints,
    #[error("the surface is smooth at these distances.")]
    SmoothSurface,
    #[error(
        "the curve zigzags in steps as long as the rulers. Its points are out of order, or too few."
    )]
    Zigzag,
    #[error(
        "the dimension rises with every axis that is added, as that of noise does. No attractor is seen."
    )]
    NoAttractor,
    #[error(
        "the points follow each other along only about {0} turns of an orbit, which do not fill its attractor."
    )]
    ShortOrbit(usize),
}

/// What the reader of a result should know.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Caveat {
    /// The number was asked for, though it would have been withheld.
    #[error(transparent)]
    Overruled(Reason),
    #[error("the slope drifts from {:.2} to {:.2} over the scales.", .0[0], .0[1])]
    Drift([f64; 2]),
    #[error("the set may fill an area, so its dimension may rise to 2 at finer scales.")]
    MayFillArea,
    #[error("the scales span a factor of only {0:.1}, which is little to go by.")]
    FewScales(f64),
    #[error("the data allow a fit only from {} to {}.", readable(.0[0]), readable(.0[1]))]
    ShortFit([f64; 2]),
    #[error(
        "the theory lies outside the interval: the set overlaps itself, or nears its limit only at finer scales."
    )]
    TheoryOutside,
    #[error("the set is only {0} cells across, which leaves few scales.")]
    SmallSet(usize),
    #[error(
        "the lines are coarse: their sides are longer than the smallest scales, so D reads too near 1."
    )]
    CoarseLines,
    #[error("the ink spans only {0} pages, so larger boxes see it as flat.")]
    FlatStack(usize),
    #[error("DFA reads too high near α = 0.")]
    NearZero,
    #[error("the series is flat in {}, which were left out for q ≤ 0. Those exponents are unreliable.", counted(*.0 as u64, "window"))]
    FlatWindows(usize),
    #[error("this window has only {}.", counted(*.0 as u64, "value"))]
    SparseWindow(usize),
    #[error("the heights are rounded to {}, which is coarse beside their roughness.", significant(*.0, 3))]
    CoarseHeights(f64),
    #[error("the heights are white noise at these distances, as a grainy picture's are.")]
    WhiteSurface,
    #[error(
        "D is {along:.2} along the rows but {down:.2} down the columns, so the surface is not the same in all directions."
    )]
    Anisotropy { along: f64, down: f64 },
    #[error(
        "many points lie in the very same places, as coarse rounding makes them. Such pairs are left out."
    )]
    CoincidentPoints,
}

impl Findings {
    /// Why there is no number, if there is none, and the caveats.
    pub fn doubts(&self) -> Vec<String> {
        let reason = self.verdict.reason().map(|reason| reason.to_string());
        reason.into_iter().chain(self.caveats.iter().map(Caveat::to_string)).collect()
    }

    /// The number of adjustments in words, if there are any.
    pub fn tally(&self) -> Option<String> {
        (!self.adjustments.is_empty()).then(|| counted(self.adjustments.len() as u64, "adjustment"))
    }

    pub(super) fn adjust(&mut self, adjustment: Adjustment) {
        self.adjustments.push(adjustment);
    }

    /// The first reason is the one that is given.
    pub(super) fn withhold(&mut self, reason: Reason) {
        if !matches!(self.verdict, Verdict::Withheld(_)) {
            self.verdict = Verdict::Withheld(reason);
        }
    }

    pub(super) fn split(&mut self, ranges: [ScalingRange; 2]) {
        if self.verdict == Verdict::Holds {
            self.verdict = Verdict::Ranges(ranges);
        }
    }

    /// Gives the number anyway, with the reason against it as a caveat.
    pub(super) fn overrule(&mut self) {
        let reason = std::mem::take(&mut self.verdict).reason();
        self.caveats.splice(0..0, reason.map(Caveat::Overruled));
    }
}

impl Verdict {
    pub fn status(&self) -> &'static str {
        match self {
            Self::Holds => "ok",
            Self::Ranges(_) => "ranges",
            Self::Withheld(_) => "none",
        }
    }

    pub fn reason(&self) -> Option<Reason> {
        match self {
            Self::Holds => None,
            Self::Ranges([fine, coarse]) => Some(Reason::Crossover {
                below: fine.estimate.value,
                above: coarse.estimate.value,
                at: fine.to,
            }),
            Self::Withheld(reason) => Some(*reason),
        }
    }

    pub fn ranges(&self) -> &[ScalingRange] {
        if let Self::Ranges(ranges) = self { ranges } else { &[] }
    }

    pub(super) fn rescale(&mut self, factor: f64) {
        if let Self::Ranges(ranges) = self {
            for range in ranges {
                (range.from, range.to) = (range.from * factor, range.to * factor);
            }
        }
    }
}

impl Adjustment {
    /// Its name for programs.
    pub fn code(self) -> &'static str {
        match self {
            Self::SortedRows => "sorted_rows",
            Self::RepeatedRows(_) => "repeated_rows",
            Self::MissingMarker { .. } => "missing_marker",
            Self::Spikes(_) => "spikes",
            Self::FalseBeats(_) => "false_beats",
            Self::Jumps(_) => "jumps",
            Self::Cycle { .. } => "cycle",
            Self::Trend => "trend",
            Self::LevelShift { .. } => "level_shift",
            Self::ShortMemory { .. } => "short_memory",
            Self::Smoothing { .. } => "smoothing",
            Self::NoiseFloor => "noise_floor",
            Self::UnevenTimes { .. } => "uneven_times",
            Self::RaisedOrder(_) => "raised_order",
            Self::UnevenLight => "uneven_light",
            Self::FaintBackground { .. } => "faint_background",
            Self::DeepVoxels { .. } => "deep_voxels",
            Self::Enlargement(_) => "enlargement",
            Self::Specks(_) => "specks",
            Self::Pen { .. } => "pen",
            Self::FarPoints(_) => "far_points",
            Self::Margin { .. } => "margin",
            Self::Blur { .. } => "blur",
            Self::ScanLines => "scan_lines",
            Self::TheilerWindow(_) => "theiler_window",
        }
    }
}

impl Display for Adjustment {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let some = |count: usize, noun: &str| counted(count as u64, noun);
        out.write_str(&match *self {
            Self::SortedRows => "sorted the rows by their dates".to_owned(),
            Self::RepeatedRows(count) => format!("dropped {}", some(count, "repeated row")),
            Self::MissingMarker { value, count } => {
                format!("took {} of {} as missing", some(count, "value"), value as f32)
            }
            Self::Spikes(count) => format!("left out {}", some(count, "spike")),
            Self::FalseBeats(count) => format!("left out {}", some(count, "false beat")),
            Self::Jumps(count) => format!("left out {}", some(count, "jump")),
            Self::Cycle { period } => {
                format!(
                    "took out a cycle of {} samples",
                    trimmed(period, if period < 100.0 { 2 } else { 1 })
                )
            }
            Self::Trend => "took out a linear trend".to_owned(),
            Self::LevelShift { at } => {
                format!("took out a shift of level at sample {}", grouped(at as u64 + 1))
            }
            Self::ShortMemory { phi } => {
                format!("allowed for short memory, AR(1) with φ = {phi:.2}")
            }
            Self::Smoothing { theta } => {
                format!("allowed for smoothing, MA(1) with θ = {theta:.2}")
            }
            Self::NoiseFloor => "allowed for a floor of white noise".to_owned(),
            Self::UnevenTimes { shortest_period } => {
                format!(
                    "fitted only periods from {shortest_period} samples, since the times are uneven"
                )
            }
            Self::RaisedOrder(order) => format!("raised the order to {order}"),
            Self::UnevenLight => "evened out the light".to_owned(),
            Self::FaintBackground { level } => {
                format!("took the faint values up to {} as background", significant(level, 3))
            }
            Self::DeepVoxels { ratio } => {
                format!(
                    "made cubes of voxels that are {} times as deep as wide",
                    significant(ratio, 3)
                )
            }
            Self::Enlargement(factor) => format!("undid an enlargement by {factor}"),
            Self::Specks(count) => format!("left out {}", some(count, "speck")),
            Self::Pen { width } => format!("allowed for strokes {width:.0} pixels wide"),
            Self::FarPoints(count) => {
                format!("left out {} far from the rest", some(count, "point"))
            }
            Self::Margin { value, count } => {
                format!(
                    "left out a flat margin or sea, {} of {}",
                    some(count, "height"),
                    value as f32
                )
            }
            Self::Blur { sigma } => format!("allowed for a blur of {sigma:.1} pixels"),
            Self::ScanLines => {
                "measured only along the scan lines, whose heights are offset from each other"
                    .to_owned()
            }
            Self::TheilerWindow(rows) => {
                format!("left out pairs of points within {} of each other", some(rows, "row"))
            }
        })
    }
}
