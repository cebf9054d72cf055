//! Brownian motion and fractional Brownian motion.

mod chart;
mod trail;

use std::time::Duration;

use super::kind::Kind;
use super::setting::{Choice, Count, Flag, HURST, HURST_SWEEP, OrAuto, Setting, Type};
use super::timeline::Timeline;
use super::{
    Beat, Context, Fact, Family, Findings, Job, Numbers, Painting, Scene, SceneError, Specimen,
    Stop, Verb,
};
use crate::base::Sign;
use crate::base::text::{counted, grouped, trimmed};
use crate::fractal::noise::{Method, Motion};
use crate::picture::marks::Layer;
use crate::picture::{Medium, Point, Ramp};
use crate::scene::rig::Rig;

const METHOD: Choice<Method> = Choice(&[
    ("circulant", Method::Circulant),
    ("cholesky", Method::Cholesky),
    ("walk", Method::Walk),
    ("white", Method::White),
    ("midpoint", Method::Midpoint),
    ("fourier", Method::Fourier),
    ("cuts", Method::Cuts),
]);
const SHOW: Choice<Show> = Choice(&[
    ("path", Show::Path),
    ("increments", Show::Increments),
    ("zeros", Show::Zeros),
    ("trail", Show::Trail),
]);
/// This bounds samples times paths too.
const SAMPLES: Count = Count::geometric(1, 1 << 24, &[1], 2);
const PATHS: Count = Count::linear(1, 100_000);
const CUTS: Count = Count::geometric(0, 1 << 26, &[1, 2, 3, 4, 5, 6, 8], 10);
/// Cholesky's cost is samples² times paths, and may reach that of one path of this length.
const MOST_CHOLESKY_SAMPLES: u64 = 1 << 17;
/// Play shrinks the step of a walk until there are this many.
const FINEST_WALK: u64 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Show {
    Path,
    Increments,
    Zeros,
    Trail,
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
    step: Option<u64>,
    timeline: Timeline,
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
            step: None,
            timeline: Timeline::whole([0.0, 1.0], -10_000),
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
            step: self.step,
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
        } else if matches!(self.method, Method::Fourier | Method::Cuts)
            && self.samples * self.paths > SAMPLES.most / 4
        {
            format!(
                "{paths} of {samples} samples are too many for {}, which makes four times as many. Use method=circulant.",
                METHOD.name(self.method)
            )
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

    fn is_trail(&self) -> bool {
        self.show == Show::Trail && !self.compare
    }

    fn other_side(&self) -> Show {
        if self.show == Show::Path { Show::Increments } else { Show::Path }
    }

    /// Whether the method can be watched as it builds a path.
    fn is_stepwise(&self) -> bool {
        matches!(self.method, Method::Walk | Method::Midpoint | Method::Cuts)
    }

    fn stage(&self) -> Option<String> {
        match self.method {
            Method::Walk => Some(counted(self.samples, "step")),
            Method::Midpoint => self.step.map(|step| format!("level {step}")),
            Method::Cuts => self.step.map(|step| counted(step, "cut")),
            _ => None,
        }
    }

    /// `false` at the end of the steps.
    fn take_step(&mut self, way: Sign) -> bool {
        let before = (self.step, self.samples);
        match self.motion().last_step() {
            None => SAMPLES.nudge(&mut self.samples, way),
            Some(last) => {
                let (dial, now) = (
                    if self.method == Method::Cuts { CUTS } else { Count::linear(0, last) },
                    self.step.unwrap_or(last),
                );
                self.step = Some(dial.turn(&now, way).unwrap_or(now)).filter(|&step| step < last);
            }
        }
        before != (self.step, self.samples)
    }

    /// The next method that can make so many samples.
    fn next_method(&mut self) {
        (self.method, self.step) = (METHOD.next(self.method, Sign::Plus), None);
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
        let mut settings = vec![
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
                "How the paths are made. circulant and cholesky are exact. walk and white give only hurst=0.5.",
            ),
            Setting::seed(&mut self.seed),
            Setting::new(
                "show",
                &mut self.show,
                SHOW,
                "The heights, their steps, the times at which they cross zero, or two paths as x and y.",
            ),
            Setting::new(
                "compare",
                &mut self.compare,
                Flag,
                "Chart the same noise at H = 0.1, 0.3, 0.5, 0.7 and 0.9.",
            ),
            Setting::new(
                "step",
                &mut self.step,
                OrAuto(CUTS),
                "How many levels of midpoints, or cuts, are made. auto is all.",
            ),
        ];
        settings.extend(self.timeline.settings("time"));
        settings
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
                "`{asked}` needs another method, such as circulant: {method} gives only H = {only}."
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
            Fact::number("zero_set_dimension", 1.0 - self.hurst).by("1 − H"),
            Fact::number("trail_dimension", self.hurst.recip().min(2.0)),
            Fact::number("beta", 2.0 * self.hurst + 1.0).by("β = 2H + 1"),
            Fact::number("increment_correlation", (2.0 * self.hurst - 1.0).exp2() - 1.0),
            Fact::flag("exact", self.method.is_exact(self.hurst)),
        ]
    }

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let hurst = format!("{:0<4}", trimmed(self.hurst, 4));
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
        // How far a path is built tells more than its β.
        if let (Some(stage), Some(beta)) = (self.stage(), status.get_mut(2)) {
            *beta = stage;
        }
        status.extend(self.timeline.magnification());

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
        if self.compare || self.show != Show::Path {
            job.watcher.caution(
                "`compare` and `show` change only the chart. The numbers are the paths at `hurst`.",
            );
        }
        Ok(Numbers::Paths(self.motion().paths(self.paths as usize, job.cancel)?))
    }

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        let samples =
            if self.method == Method::Cholesky { self.samples } else { self.samples.max(1 << 16) };
        let fine = Self { samples, paths: 1, compare: false, step: None, ..self.clone() };
        Ok(match self.show {
            Show::Trail => {
                Specimen::painted("its trail", &fine, job)?.known(Some(self.hurst.recip().min(2.0)))
            }
            _ => Specimen::painted("its graph", &Self { show: Show::Path, ..fine }, job)?
                .known(Some(2.0 - self.hurst)),
        })
    }

    fn curve(&self, job: &Job<'_>) -> Result<Vec<Point>, Stop> {
        if self.show != Show::Trail {
            return Err(Stop::no_curve());
        }
        let paths = self.motion().paths(2, job.cancel)?;
        Ok(trail::Trail::of(&paths[0], &paths[1]).0)
    }

    fn layers(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, Stop> {
        if !self.is_trail() {
            return Ok(None);
        }
        Ok(chart::trail(self, &self.motion().paths(2, job.cancel)?, job.cancel)?
            .layers(ramp, job.frame))
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        match verb {
            Verb::Zoom(_) => Some("zoom"),
            Verb::Dial(_) => Some("H"),
            Verb::Rewind => Some("H = 0.5"),
            Verb::Play => Some(if self.is_stepwise() { "build" } else { "sweep" }),
            Verb::Steer(..) if self.is_stepwise() => Some("step"),
            Verb::View => Some(SHOW.name(SHOW.next(self.show, Sign::Plus))),
            Verb::Flip => Some(SHOW.name(self.other_side())),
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
            Verb::Zoom(plus),
            Verb::View,
            Verb::Method,
            Verb::Tune(plus),
        ]
    }

    fn rig(&mut self) -> Rig<'_> {
        Rig::Axis(&mut self.timeline)
    }

    fn perform(&mut self, verb: Verb, _context: &Context<'_>) -> Result<(), SceneError> {
        match verb {
            Verb::Zoom(way) => self.timeline.zoom(way)?,
            Verb::Dial(way) => {
                (self.hurst, self.compare) =
                    (HURST.turn(&self.hurst, way).unwrap_or(self.hurst), false);
            }
            Verb::Rewind => self.hurst = 0.5,
            Verb::Flip => self.show = self.other_side(),
            Verb::View => SHOW.nudge(&mut self.show, Sign::Plus),
            Verb::Steer(heading, _) => drop(self.take_step(heading.way())),
            Verb::Method => self.next_method(),
            Verb::Compare => self.compare = !self.compare,
            Verb::Tune(way) => self.paths = PATHS.turn(&self.paths, way).unwrap_or(self.paths),
            _ => {}
        }
        self.follow_keys()
    }

    fn cue(&mut self, _context: &Context<'_>) {
        match self.method {
            Method::Walk if self.samples >= FINEST_WALK => self.samples = 4,
            Method::Midpoint | Method::Cuts => self.step = self.step.or(Some(0)),
            _ => {}
        }
    }

    fn play(&mut self, way: Sign, _context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        if self.is_stepwise() {
            let goes_on = (self.method != Method::Walk || self.samples < FINEST_WALK)
                && self.take_step(Sign::Plus);
            let is_brisk = self.method == Method::Cuts && self.step.is_none_or(|step| step > 8);
            return self.check_size().map(|()| {
                goes_on
                    .then(|| Beat::after(Duration::from_millis(if is_brisk { 130 } else { 650 })))
            });
        }
        let beat = Beat::sweeping(&mut self.hurst, HURST_SWEEP, way);
        self.compare = false;
        self.follow_keys().map(|()| Some(beat))
    }
}
