//! Brownian motion and fractional Brownian motion.

mod chart;

use std::time::Duration;

use super::kind::Kind;
use super::setting::{Choice, Count, Exact, Flag, Real, Scale, Setting, Type};
use super::{
    Beat, Context, Fact, Family, Findings, Job, Numbers, Painting, Scene, SceneError, Stop, Verb,
    planar,
};
use crate::base::text::{counted, grouped, trimmed};
use crate::base::{Decimal, Sign, Wide};
use crate::fractal::noise::{Method, Motion};
use crate::picture::{Frame, Medium, Offset, Ramp};

#[rustfmt::skip]
const HURST: Real = Real {
    least: 0.001,
    most: 0.999,
    rungs: &[
        0.01, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5,
        0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.99,
    ],
};
const METHOD: Choice<Method> = Choice(&[
    ("circulant", Method::Circulant),
    ("cholesky", Method::Cholesky),
    ("walk", Method::Walk),
    ("white", Method::White),
]);
const SHOW: Choice<Show> = Choice(&[("path", Show::Path), ("increments", Show::Increments)]);
/// This bounds samples times paths too.
const SAMPLES: Count = Count::geometric(1, 1 << 24, &[1], 2);
const PATHS: Count = Count::linear(1, 100_000);
const TIME: Exact = Exact { least: 0.0, most: 1.0 };
const SPAN: Scale = Scale { least_power: -9, most: 1.0 };
/// Cholesky's cost is samples² times paths, and may reach that of one path of this length.
const MOST_CHOLESKY_SAMPLES: u64 = 1 << 17;
/// A zoom stops when this few samples are left in view.
const FEWEST_IN_VIEW: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Show {
    Path,
    Increments,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fbm {
    hurst: f64,
    samples: u64,
    paths: u64,
    method: Method,
    seed: u64,
    show: Show,
    compare: bool,
    time: Decimal,
    span: Wide,
}

impl Default for Fbm {
    fn default() -> Self {
        Self {
            hurst: 0.5,
            samples: 4096,
            paths: 1,
            method: Method::Circulant,
            seed: 1,
            show: Show::Path,
            compare: false,
            time: Decimal::new(5, -1),
            span: 1.0.into(),
        }
    }
}

impl Fbm {
    fn motion(&self) -> Motion {
        Motion {
            method: self.method,
            hurst: self.hurst,
            samples: self.samples as usize,
            seed: self.seed,
        }
    }

    fn check_size(&self) -> Result<(), SceneError> {
        let (samples, paths) = (grouped(self.samples), counted(self.paths, "path"));
        let message = if self.samples * self.paths > SAMPLES.most {
            format!(
                "{paths} of {samples} samples are too many: samples times paths may be {}.",
                grouped(SAMPLES.most)
            )
        } else if self.compare && self.samples * self.paths.min(64) > SAMPLES.most / 4 {
            format!("{samples} samples are too many to compare five times over.")
        } else if self.method == Method::Cholesky
            && self.samples.pow(2) * self.paths > MOST_CHOLESKY_SAMPLES.pow(2)
        {
            let most = grouped((MOST_CHOLESKY_SAMPLES.pow(2) / self.paths).isqrt());
            format!(
                "{samples} samples are too many for cholesky, which gives {paths} of {most} at most. Use method=circulant."
            )
        } else {
            return Ok(());
        };
        Err(SceneError::about("samples", message))
    }

    /// A key that asks for another exponent gets a method that can give it.
    fn follow_keys(&mut self) -> Result<(), SceneError> {
        if self
            .method
            .only_hurst()
            .is_some_and(|only| self.compare || (self.hurst - only).abs() > 0.0)
        {
            self.method = Method::Circulant;
        }
        self.check_size()
    }

    /// The next method that can make so many samples.
    fn next_method(&mut self) {
        self.method = METHOD.next(self.method, Sign::Plus);
        if self.settle(&["method"]).is_err() {
            self.next_method();
        }
    }
}

impl Kind for Fbm {
    fn name(&self) -> &'static str {
        "fbm"
    }

    fn title(&self) -> &'static str {
        "Fractional Brownian motion"
    }

    fn family(&self) -> Family {
        Family::Noise
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        vec![
            Setting::new(
                "hurst",
                &mut self.hurst,
                HURST,
                "Low is rough, high is smooth, and 0.5 is Brownian motion.",
            ),
            Setting::new(
                "samples",
                &mut self.samples,
                SAMPLES,
                "The number of increments in a path.",
            ),
            Setting::new(
                "paths",
                &mut self.paths,
                PATHS,
                "How many independent paths are made. A chart shows the first 64.",
            ),
            Setting::new(
                "method",
                &mut self.method,
                METHOD,
                "How the paths are made. walk and white give only hurst=0.5.",
            ),
            Setting::seed(&mut self.seed),
            Setting::new(
                "show",
                &mut self.show,
                SHOW,
                "Whether the chart shows the heights or their steps.",
            ),
            Setting::new(
                "compare",
                &mut self.compare,
                Flag,
                "Chart the same noise at H = 0.1, 0.3, 0.5, 0.7 and 0.9.",
            ),
            Setting::new("time", &mut self.time, TIME, "The time in the middle of the chart."),
            Setting::new("span", &mut self.span, SPAN, "How much time the chart shows."),
        ]
    }

    fn settle(&mut self, given: &[&str]) -> Result<(), SceneError> {
        self.check_size()?;
        let Some(only) = self.method.only_hurst() else { return Ok(()) };
        // Choosing such a method is choosing its exponent, unless another was asked for outright.
        if !given.contains(&"hurst") {
            self.hurst = only;
        }
        self.compare &= given.contains(&"compare");
        let (setting, asked) = match (self.compare, (self.hurst - only).abs() > 0.0) {
            (true, _) => ("compare", "compare=true".to_owned()),
            (_, true) => ("hurst", format!("hurst={}", self.hurst)),
            _ => return Ok(()),
        };
        let method = METHOD.name(self.method);
        Err(SceneError::about(
            setting,
            format!(
                "`{asked}` needs method circulant or cholesky: {method} gives only H = {only}."
            ),
        ))
    }

    fn has_subject_of(&self, other: &Scene) -> bool {
        other
            .as_kind::<Self>()
            .is_some_and(|other| (self.hurst, self.compare) == (other.hurst, other.compare))
    }

    fn facts(&self, _findings: &Findings) -> Vec<Fact> {
        vec![
            Fact::number("hurst", self.hurst).by("H"),
            Fact::number("dimension", 2.0 - self.hurst).by("D = 2 − H"),
            Fact::number("beta", 2.0 * self.hurst + 1.0).by("β = 2H + 1"),
            Fact::number("increment_correlation", (2.0 * self.hurst - 1.0).exp2() - 1.0),
            Fact::flag("exact", self.method.is_exact()),
        ]
    }

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let hurst = if (self.hurst * 100.0 - (self.hurst * 100.0).round()).abs() < 1e-9 {
            format!("{:.2}", self.hurst)
        } else {
            trimmed(self.hurst, 4)
        };
        let exponents = [
            format!("H = {hurst}"),
            format!("D = {:.2}", 2.0 - self.hurst),
            format!("β = {:.2}", 2.0 * self.hurst + 1.0),
        ];
        let mut status = if self.compare {
            vec!["one noise, five exponents".to_owned()]
        } else {
            exponents.to_vec()
        };
        status.extend(
            (self.span.to_f64() < 1.0).then(|| planar::magnification(self.span, 1.0.into())),
        );
        status.extend((self.paths > 1).then(|| counted(self.paths, "path")));
        status.extend([METHOD.name(self.method).to_owned(), format!("seed {}", self.seed)]);
        status
    }

    fn medium(&self) -> Medium {
        Medium::Dots
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop> {
        Ok(chart::paint(self, ramp, job)?)
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Stop> {
        if self.compare || self.show == Show::Increments {
            job.watcher.caution(
                "`compare` and `show` change only the chart. The numbers are the paths at `hurst`.",
            );
        }
        Ok(Numbers::Paths(self.motion().paths(self.paths as usize, job.cancel)?))
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        match verb {
            Verb::Zoom(_) => Some("zoom"),
            Verb::Dial(_) => Some("H"),
            Verb::Rewind => Some("H = 0.5"),
            Verb::Play => Some("sweep"),
            Verb::Flip => Some(SHOW.name(SHOW.next(self.show, Sign::Plus))),
            Verb::Method => Some("method"),
            Verb::Reseed => Some("new seed"),
            Verb::Compare => Some(if self.compare { "one H" } else { "compare" }),
            Verb::Tune(_) => Some("paths"),
            _ => None,
        }
    }

    fn hints(&self) -> Vec<Verb> {
        let plus = Sign::Plus;
        if self.compare {
            return vec![Verb::Compare, Verb::Reseed, Verb::Flip, Verb::Zoom(plus)];
        }
        vec![
            Verb::Dial(plus),
            Verb::Play,
            Verb::Compare,
            Verb::Reseed,
            Verb::Flip,
            Verb::Tune(plus),
            Verb::Zoom(plus),
            Verb::Method,
        ]
    }

    fn pan(&mut self, by: Offset, frame: Frame) -> Result<(), SceneError> {
        let pixel = Decimal::from_wide(self.span / Wide::from(frame.width.max(1) as f64), 4);
        self.time = &self.time + &(&pixel * by.x);
        let is_within = (TIME.least..=TIME.most).contains(&self.time.to_f64());
        if is_within { Ok(()) } else { Err(SceneError::new("Time runs from 0 to 1.")) }
    }

    fn perform(&mut self, verb: Verb, _context: &Context<'_>) -> Result<(), SceneError> {
        match verb {
            Verb::Zoom(Sign::Plus)
                if (self.span * self.samples as f64).to_f64() <= FEWEST_IN_VIEW =>
            {
                return Err(SceneError::new(format!(
                    "Only a few samples are left in view. For more, type :samples={}",
                    (self.samples * 16).min(SAMPLES.most)
                )));
            }
            Verb::Zoom(way) => {
                let refusal =
                    || SceneError::new("Time runs from 0 to 1, and the chart is as wide as that.");
                self.span = SPAN.turn(&self.span, way.opposite()).ok_or_else(refusal)?;
            }
            Verb::Dial(way) => {
                (self.hurst, self.compare) =
                    (HURST.turn(&self.hurst, way).unwrap_or(self.hurst), false);
            }
            Verb::Rewind => self.hurst = 0.5,
            Verb::Flip => self.show = SHOW.next(self.show, Sign::Plus),
            Verb::Method => self.next_method(),
            Verb::Reseed => self.seed = self.seed.wrapping_add(1),
            Verb::Compare => self.compare = !self.compare,
            Verb::Tune(way) => self.paths = PATHS.turn(&self.paths, way).unwrap_or(self.paths),
            _ => {}
        }
        self.follow_keys()
    }

    fn play(&mut self, way: Sign, _context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        let hundredths = ((self.hurst * 100.0).round() as i32).clamp(1, 99);
        let way = match hundredths {
            1 => Sign::Plus,
            99 => Sign::Minus,
            _ => way,
        };
        (self.hurst, self.compare) = (f64::from(hundredths + way.unit()) / 100.0, false);
        self.follow_keys()?;
        Ok(Some(Beat { rest: Duration::from_millis(60), way }))
    }
}
