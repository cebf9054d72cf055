//! Terms that join fractional noise in a spectrum, and the choice among them.
//!
//! The likelihood of each is profiled over H. A term is chosen only if it gains much, but one that
//! gains a little already widens the interval.

use super::paxson::{Frequency, NoiseSpectrum};
use super::whittle::{HURST_RANGE, Periodogram, WhittleFit};
use crate::measure::Adjustment;
use crate::measure::fit::{minimise, profile_interval, search};

/// Frequencies within one part in this many of each other share one value of the model.
const BAND: usize = 16;
/// A memory is short if the series is this many times as long.
const MEMORIES: f64 = 40.0;
/// A term must gain this much more than BIC asks, or 1 in 200 clean series would get one.
const CAUTION: f64 = 2.5;
/// What a term costs in log-likelihood where it only widens the interval.
const RIVAL_COST: f64 = 4.1;
/// The fall in log-likelihood at the ends of a 95% interval.
const HALF_CHI_SQUARE: f64 = 1.92;

/// What the noise is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NoiseSource {
    Values,
    Steps,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    /// An AR(1) factor.
    ShortMemory,
    /// An MA(1) factor, as taking means gives.
    Smoothing,
    /// White noise that was added to the series, as rounding does.
    Floor,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    form: Form,
    /// φ, θ, or the logarithm of the floor.
    strength: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum TermChoice {
    #[default]
    Best,
    Plain,
    Fixed(Term),
}

impl Term {
    pub(super) fn adjustment(self) -> Adjustment {
        match self.form {
            Form::ShortMemory => Adjustment::ShortMemory { phi: self.strength },
            Form::Smoothing => Adjustment::Smoothing { theta: self.strength },
            Form::Floor => Adjustment::NoiseFloor,
        }
    }
}

/// The outcome of the choice.
#[derive(Clone)]
pub(super) struct ChosenModel {
    pub term: Option<Term>,
    pub hurst: f64,
    pub interval: [f64; 2],
    /// The log-likelihood that the term gains, and what the criterion charges for it.
    pub gain: f64,
    pub cost: f64,
    /// Whether its memory would be longer, if it could.
    pub wanders: bool,
    /// For each band, the ratio of the chosen model to the plain one.
    pub factors: Vec<f64>,
}

struct Band {
    count: f64,
    lambda: f64,
    cosine: f64,
    /// The sum of the powers, each divided by the plain model's.
    ratios: f64,
    /// The plain model, as `Family::shape` approximates it.
    plain: f64,
}

struct Family {
    bands: Vec<Band>,
    noise: NoiseSource,
    /// The fraction of the variance that the gaps spread over all frequencies.
    leakage: f64,
    count: f64,
    presence: f64,
}

impl Family {
    fn new(periodogram: &Periodogram, plain: &WhittleFit, noise: NoiseSource) -> Self {
        let band = |(lambda, count, ratios): (f64, f64, f64)| Band {
            count,
            lambda,
            cosine: lambda.cos(),
            ratios,
            plain: 1.0,
        };
        let bands: Vec<Band> =
            periodogram.coarse_ratios(plain, BAND).into_iter().map(band).collect();
        let count = bands.iter().map(|band| band.count).sum();
        let mut family = Self {
            bands,
            noise,
            leakage: periodogram.leakage(),
            count,
            presence: periodogram.presence,
        };
        let shape = family.shape(&family.fractional(plain.hurst), None);
        family.bands.iter_mut().zip(shape).for_each(|(band, plain)| band.plain = plain);
        family
    }

    /// The spectrum of fractional noise, which is 1 at a period of four samples.
    fn fractional(&self, hurst: f64) -> Vec<f64> {
        let spectrum = NoiseSpectrum::new(hurst);
        let at = |lambda: f64| spectrum.at(Frequency::new(lambda));
        let unit = at(std::f64::consts::FRAC_PI_2);
        self.bands.iter().map(|band| at(band.lambda) / unit).collect()
    }

    /// The model, as a ratio to the plain fit.
    fn shape(&self, fractional: &[f64], term: Option<Term>) -> Vec<f64> {
        let Term { form, strength } = term.unwrap_or(Term { form: Form::Smoothing, strength: 0.0 });
        let floor = strength.exp();
        let density = |(band, base): (&Band, &f64)| match (form, self.noise) {
            (Form::ShortMemory, _) => base / (1.0 + strength * (strength - 2.0 * band.cosine)),
            (Form::Smoothing, _) => base * (1.0 + strength * (strength + 2.0 * band.cosine)),
            (Form::Floor, NoiseSource::Values) => base + floor,
            (Form::Floor, NoiseSource::Steps) => base + floor * (2.0 - 2.0 * band.cosine),
        };
        let mut shape: Vec<f64> = self.bands.iter().zip(fractional).map(density).collect();
        let mean =
            shape.iter().zip(&self.bands).map(|(value, band)| value * band.count).sum::<f64>()
                / self.count;
        for (value, band) in shape.iter_mut().zip(&self.bands) {
            *value = (*value + self.leakage * (mean - *value)) / band.plain;
        }
        shape
    }

    /// How much lower the log-likelihood is than that of the plain fit.
    fn loss(&self, shape: &[f64]) -> f64 {
        let sum = |(ratios, logs): (f64, f64), (band, value): (&Band, &f64)| {
            (ratios + band.ratios / value, logs + band.count * value.ln())
        };
        let (ratios, logs) = self.bands.iter().zip(shape).fold((0.0, 0.0), sum);
        self.presence * (self.count * (ratios / self.count).ln() + logs)
    }

    fn strengths(&self, form: Form) -> [f64; 2] {
        match (form, self.noise) {
            (Form::ShortMemory, _) => {
                [-0.9, (1.0 - MEMORIES / (2.0 * self.count)).clamp(0.8, 0.999)]
            }
            (Form::Smoothing, _) => [0.0, 0.95],
            // Under a higher floor, any H near ½ could not be told from any other.
            (Form::Floor, NoiseSource::Values) => [-6.0, 1.2],
            (Form::Floor, NoiseSource::Steps) => [-6.0, 7.0],
        }
    }

    /// The best term of this form for one H, and its loss.
    fn best(&self, hurst: f64, form: Form, fixed: Option<Term>) -> (Term, f64) {
        let fractional = self.fractional(hurst);
        let loss = |strength: f64| {
            // Whittle's sum has no wave of frequency 0, which would favour a long memory by this much.
            let unfair =
                if form == Form::ShortMemory { -(1.0 - strength.max(0.0)).ln() } else { 0.0 };
            unfair + self.loss(&self.shape(&fractional, Some(Term { form, strength })))
        };
        let strength =
            fixed.map_or_else(|| minimise(self.strengths(form), loss), |term| term.strength);
        (Term { form, strength }, loss(strength))
    }
}

/// Chooses between the plain fit and those with one more term.
pub(super) fn choose(
    periodogram: &Periodogram,
    plain: &WhittleFit,
    noise: NoiseSource,
    choice: TermChoice,
) -> ChosenModel {
    let mut chosen = ChosenModel {
        term: None,
        hurst: plain.hurst,
        interval: [-1.96, 1.96].map(|errors| plain.hurst + errors * plain.standard_error),
        gain: 0.0,
        cost: 0.0,
        wanders: false,
        factors: Vec::new(),
    };
    let (forms, fixed) = match choice {
        TermChoice::Plain => return chosen,
        TermChoice::Best => (vec![Form::ShortMemory, Form::Smoothing, Form::Floor], None),
        TermChoice::Fixed(term) => (vec![term.form], Some(term)),
    };
    let family = &Family::new(periodogram, plain, noise);
    let profile = |form: Form| move |hurst: f64| family.best(hurst, form, fixed).1;
    let fits: Vec<(Form, f64, f64)> = forms
        .into_iter()
        .map(|form| {
            let hurst = search(HURST_RANGE, profile(form));
            (form, hurst, -profile(form)(hurst))
        })
        .collect();
    let Some(&(form, hurst, gain)) = fits.iter().max_by(|a, b| a.2.total_cmp(&b.2)) else {
        return chosen;
    };
    let cost = if fixed.is_some() { 0.0 } else { (2.0 * family.count).ln() / 2.0 + CAUTION };
    let least_gain = if fixed.is_some() { gain } else { gain.max(RIVAL_COST) } - HALF_CHI_SQUARE;
    if gain > cost || fixed.is_some() {
        let term = Some(family.best(hurst, form, fixed).0);
        let factors = family.shape(&family.fractional(hurst), term);
        let interval =
            if fixed.is_none() && least_gain < RIVAL_COST { chosen.interval } else { [hurst; 2] };
        let wanders = form == Form::ShortMemory
            && term.is_some_and(|term| term.strength > family.strengths(form)[1] - 1e-3);
        chosen = ChosenModel { term, hurst, interval, gain, cost, wanders, factors };
    }
    for (form, hurst, _) in fits.into_iter().filter(|fit| fit.2 > least_gain) {
        let [low, high] = profile_interval(HURST_RANGE, hurst, -least_gain, profile(form));
        chosen.interval = [low.min(chosen.interval[0]), high.max(chosen.interval[1])];
    }
    chosen
}

impl ChosenModel {
    /// The chosen model's value for each power that was fitted.
    pub fn expected(&self, periodogram: &Periodogram, plain: &WhittleFit) -> Vec<f64> {
        let mut expected = periodogram.expected(plain);
        let start = periodogram.fitted.start;
        for (waves, factor) in periodogram.grouped(BAND).zip(&self.factors) {
            expected[waves.start - start..waves.end - start]
                .iter_mut()
                .for_each(|power| *power *= factor);
        }
        let powers = &periodogram.powers[periodogram.fitted.clone()];
        let level = powers.iter().zip(&expected).map(|(power, model)| power / model).sum::<f64>()
            / powers.len() as f64;
        for power in &mut expected {
            *power *= level;
        }
        expected
    }
}
