//! Why data cannot be measured.

use super::series::MOST_SAMPLES;
use crate::base::Cancelled;
use crate::base::memory::OutOfMemory;
use crate::base::text::{counted, grouped, readable};

/// Each message is a sentence that can follow a colon.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Unmeasurable {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("it is too small to be seen at three scales.")]
    TooFewScales,
    #[error("this measure is not for such data.")]
    OtherData,
    #[error("the picture is blank.")]
    BlankPicture,
    #[error("the ink is only {width}x{height} pixels, and needs {needed} along a side.")]
    InkTooSmall { width: usize, height: usize, needed: usize },
    #[error("the points all lie in one place, or too far apart.")]
    PointSpreadOutOfRange,
    #[error("{points} points are too few to fill boxes.")]
    TooFewPointsForBoxes { points: usize },
    #[error("there are {points} points, and {needed} are needed.")]
    TooFewPoints { points: usize, needed: usize },
    #[error("the points vary along {axes} axes, and must along 1 to {most}.")]
    AxisCountOutOfRange { axes: usize, most: usize },
    #[error("a curve needs {needed} sides to be measured, and this has {sides}.")]
    TooFewSides { sides: usize, needed: usize },
    #[error("the curve's size is not within 1e-100 to 1e100.")]
    CurveSizeOutOfRange,
    #[error("the series has {}, and needs {needed}.", counted(*.samples as u64, "sample"))]
    TooFewSamples { samples: usize, needed: usize },
    #[error("the series has {} samples, and the limit is {}.", grouped(*.0 as u64), grouped(MOST_SAMPLES as u64))]
    TooManySamples(usize),
    #[error("measuring it {0}")]
    Memory(#[from] OutOfMemory),
    #[error("prices must be above 0, and some of these are not.")]
    NonPositivePrices,
    #[error("the fit must span at least three scales, which here run from {} to {}.", readable(*.least), readable(*.most))]
    FitOutOfRange { least: f64, most: f64 },
    #[error(
        "the fit must take in {needed} of the periods that {samples} samples have: {samples}/1, {samples}/2 and so on down to 2."
    )]
    TooFewWaves { needed: usize, samples: usize },
    #[error(
        "a cycle of {period} samples does not fit twice into {samples}, so it cannot be taken out."
    )]
    PeriodTooLong { period: f64, samples: usize },
    #[error("a window of {window} samples is longer than the series, which has {samples}.")]
    WindowTooLong { window: usize, samples: usize },
    #[error("that makes {} windows, and the limit is {}.", grouped(*.windows as u64), grouped(*.most as u64))]
    TooManyWindows { windows: usize, most: usize },
    #[error(
        "the series is a polynomial in the fitted windows, so detrending leaves nothing of it."
    )]
    NoFluctuation,
    #[error("the surface is {width}x{height}, and needs {needed} heights along each side.")]
    SurfaceTooSmall { width: usize, height: usize, needed: usize },
    #[error("the surface is a plane, or nearly all of it is missing, so it has no roughness.")]
    FlatSurface,
    /// A constant series has no delay embedding.
    #[error("the series is constant.")]
    ConstantSeries,
    /// A constant or linear series has no Hurst exponent.
    #[error(
        "the series is {}, so it has no roughness.",
        if *.is_constant { "constant" } else { "a straight line" }
    )]
    NoRoughness { is_constant: bool },
}
