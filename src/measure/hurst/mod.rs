//! Estimates a series' Hurst exponent, and makes the estimates of a batch agree on their model.

mod classic;
mod detect;
mod diagnostics;
mod whittle;

use super::series::{FEWEST_SAMPLES, measurable, present, without_outer_gaps};
use super::spectrum::banded;
use super::{FitRange, Uncertain, Unmeasurable};
use crate::base::Progress;
use crate::base::statistics::{differences, normalised};
use crate::picture::Point;
use whittle::{Model, Periodogram};

pub(super) use whittle::minimise;

/// An estimate this near to 0 or 1 is at the edge.
const EDGE: f64 = 0.03;

/// How a series is interpreted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeriesModel {
    /// A position that wanders, as fractional Brownian motion does.
    Path,
    /// The steps of such a path, which stay around one level.
    Increments,
    /// A path whose changes are proportional to its value, so that its logarithm is modelled.
    Prices,
}

impl SeriesModel {
    pub fn name(self) -> &'static str {
        match self {
            Self::Path => "path",
            Self::Increments => "increments",
            Self::Prices => "prices",
        }
    }

    fn noise(self, series: &[f64]) -> Vec<f64> {
        match self {
            Self::Increments => series.to_vec(),
            Self::Path => differences(series),
            Self::Prices => series.windows(2).map(|pair| (pair[1] / pair[0]).ln()).collect(),
        }
    }
}

/// What is known of a series beforehand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prior {
    Nothing,
    /// Its name suggests prices, so it is read as prices if it is a positive path.
    NamedLikePrices,
    Given(SeriesModel),
}

/// The Whittle estimate of H, with the classic estimates and any warnings.
#[derive(Clone, Debug, PartialEq)]
pub struct HurstEstimate {
    /// With its 95% confidence interval.
    pub hurst: Uncertain,
    pub reading: SeriesModel,
    /// The number of values that are present.
    pub samples: usize,
    /// These two are of the increments, so that they estimate H too.
    pub rescaled_range: Option<f64>,
    pub dfa: Option<f64>,
    /// The DFA of the series as it is given, which is what other programs report.
    pub dfa_as_given: Option<f64>,
    /// The shortest and the longest period that were fitted, in samples.
    pub periods: [f64; 2],
    /// The increments' spectrum and the model's, as log₁₀ of cycles per sample and of power.
    pub spectra: [Vec<Point>; 2],
    pub warnings: Vec<String>,
    /// The estimate under the other model, if that fits almost as well.
    rival: Option<Box<Self>>,
}

/// Estimates the Hurst exponent. A NaN in `series` is a gap. `fit` is a range of periods.
pub fn estimate(
    series: &[f64],
    prior: Prior,
    fit: Option<FitRange>,
    progress: Progress<'_>,
) -> Result<HurstEstimate, Unmeasurable> {
    let ((closed, _), series) = (measurable(series)?, without_outer_gaps(series));
    if prior == Prior::Given(SeriesModel::Prices) && closed.iter().any(|&value| value <= 1e-300) {
        return Err(Unmeasurable::NonPositivePrices);
    }
    if let Prior::Given(reading) = prior {
        drop(closed);
        return estimate_as(series, reading, fit, progress);
    }
    let detected = detect::model(&closed, prior, progress.part(0.0..0.5))?;
    drop(closed);
    let mut chosen = estimate_as(series, detected.reading, fit, progress.part(0.5..1.0))?;
    let rival = detected
        .rival
        .map(|rival| estimate_as(series, rival, fit, Progress::silent(progress.cancel)));
    chosen.rival = rival.and_then(Result::ok).map(Box::new);
    chosen.warnings.splice(0..0, detected.warnings);
    Ok(chosen)
}

fn estimate_as(
    series: &[f64],
    reading: SeriesModel,
    range: Option<FitRange>,
    progress: Progress<'_>,
) -> Result<HurstEstimate, Unmeasurable> {
    let (noise, largest) = {
        let (scaled, largest) = normalised(series);
        (reading.noise(&scaled), largest)
    };
    let samples = noise.iter().filter(|value| !value.is_nan()).count();
    if samples + 1 < FEWEST_SAMPLES {
        return Err(Unmeasurable::TooFewSamples { samples, needed: FEWEST_SAMPLES });
    }
    let mut periodogram = Periodogram::new(noise.clone());
    if let Some(range) = range {
        periodogram = periodogram.within(range)?;
    }
    progress.reach(0.2)?;
    let fit = periodogram.fit(Model::Fractional);
    progress.reach(0.3)?;
    let mut warnings = diagnostics::warnings(&noise, reading, &periodogram, &fit);
    let rescaled_range = classic::rescaled_range(&present(&noise), progress.part(0.5..0.7));
    let dfa = classic::detrended_fluctuation(&present(&noise), progress.part(0.7..0.85));
    let dfa_as_given = match reading {
        SeriesModel::Increments => dfa,
        _ => classic::detrended_fluctuation(
            &normalised(&present(series)).0,
            progress.part(0.85..1.0),
        ),
    };
    progress.reach(1.0)?;
    let shift = Point::new(
        -(periodogram.length as f64).log10(),
        if reading == SeriesModel::Prices { 0.0 } else { 2.0 * largest.log10() },
    );
    let waves = periodogram.fitted.clone();
    let periods =
        [waves.end, waves.start + 1].map(|cycles| periodogram.length as f64 / cycles as f64);
    warnings.extend(range.and_then(|range| range.shortfall(periods)));
    let spectrum = |powers: &[f64]| {
        banded(powers, waves.start, 48).iter().map(|point| point + shift).collect()
    };
    Ok(HurstEstimate {
        hurst: Uncertain::new(fit.parameter, 1.96 * fit.standard_error).clamped(0.0, 1.0),
        reading,
        samples: series.iter().filter(|value| !value.is_nan()).count(),
        rescaled_range,
        dfa,
        dfa_as_given,
        periods,
        spectra: [spectrum(&periodogram.powers[waves.clone()]), spectrum(&fit.expected)],
        warnings,
        rival: None,
    })
}

/// Reads each series as most of the batch is read, if that fits it almost as well. Any that is
/// still read otherwise gets a warning, since its H is not comparable.
pub fn harmonise(batch: &mut [&mut HurstEstimate]) {
    let is_noise = |estimate: &HurstEstimate| estimate.reading == SeriesModel::Increments;
    let noises = batch.iter().filter(|estimate| is_noise(estimate)).count();
    let (is_tie, most_are_noise) = (2 * noises == batch.len(), 2 * noises > batch.len());
    for estimate in
        batch.iter_mut().filter(|estimate| is_tie || is_noise(estimate) != most_are_noise)
    {
        let own = estimate.reading.name();
        if let Some(rival) = estimate.rival.take().filter(|_| !is_tie) {
            let alone = estimate.hurst.value;
            **estimate = *rival;
            estimate.warnings.push(format!(
                "it was read like most of the batch. Alone it fits a little better with --as {own}, which gives H = {alone:.2}."
            ));
        } else {
            estimate.warnings.push(format!(
                "it was read as {own}, unlike others in the batch, so their H cannot be compared. --as reads all alike."
            ));
        }
    }
}
