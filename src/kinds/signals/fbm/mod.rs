//! Brownian motion and fractional Brownian motion.

mod chart;
mod trail;

use std::time::Duration;

use crate::base::Sign;
use crate::base::text::{counted, grouped, trimmed};
use crate::fractal::noise::{BrownianMotion, PathMethod};
use crate::picture::marks::Layer;
use crate::picture::{PixelMode, Point, Ramp};
use crate::scene::kind::Kind;
use crate::scene::setting::{
    Choice, Count, Flag, HURST, HURST_SWEEP, OrAuto, Setting, SettingType,
};
use crate::scene::timeline::Timeline;
use crate::scene::viewport::Viewport;
use crate::scene::{
    ActionContext, Fact, Family, Job, MeasureInput, Numbers, RenderError, RenderStats, Rendering,
    Scene, SceneAction, SceneError, Tick,
};

const METHOD: Choice<PathMethod> = Choice(&[
    ("circulant", PathMethod::Circulant),
    ("cholesky", PathMethod::Cholesky),
    ("walk", PathMethod::Walk),
    ("white", PathMethod::White),
    ("midpoint", PathMethod::Midpoint),
    ("fourier", PathMethod::Fourier),
    ("cuts", PathMethod::Cuts),
]);
const SHOW: Choice<PathDisplay> = Choice(&[
    ("path", PathDisplay::Path),
    ("increments", PathDisplay::Increments),
    ("zeros", PathDisplay::Zeros),
    ("trail", PathDisplay::Trail),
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
enum PathDisplay {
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
    method: PathMethod,
    seed: u64,
    show: PathDisplay,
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
            method: PathMethod::Circulant,
            seed: 1,
            show: PathDisplay::Path,
            compare: false,
            step: None,
            timeline: Timeline::whole([0.0, 1.0], -10_000),
        }
    }
}

impl Fbm {
    fn motion(&self) -> BrownianMotion {
        BrownianMotion {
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
        } else if matches!(self.method, PathMethod::Fourier | PathMethod::Cuts)
            && self.samples * self.paths > SAMPLES.most / 4
        {
            format!(
                "{paths} of {samples} samples are too many for {}, which makes four times as many. Use method=circulant.",
                METHOD.name(self.method)
            )
        } else if self.method == PathMethod::Cholesky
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
            self.method = PathMethod::Circulant;
        }
        self.check_size()
    }

    fn is_trail(&self) -> bool {
        self.show == PathDisplay::Trail && !self.compare
    }

    fn other_side(&self) -> PathDisplay {
        if self.show == PathDisplay::Path { PathDisplay::Increments } else { PathDisplay::Path }
    }

    /// Whether the method can be watched as it builds a path.
    fn is_stepwise(&self) -> bool {
        matches!(self.method, PathMethod::Walk | PathMethod::Midpoint | PathMethod::Cuts)
    }

    fn stage(&self) -> Option<String> {
        match self.method {
            PathMethod::Walk => Some(counted(self.samples, "step")),
            PathMethod::Midpoint => self.step.map(|step| format!("level {step}")),
            PathMethod::Cuts => self.step.map(|step| counted(step, "cut")),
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
                    if self.method == PathMethod::Cuts { CUTS } else { Count::linear(0, last) },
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
        if self.validate(&["method"]).is_err() {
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

    fn validate(&mut self, given: &[&str]) -> Result<(), SceneError> {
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

    fn has_same_subject(&self, other: &Scene) -> bool {
        other
            .as_kind::<Self>()
            .is_some_and(|other| (self.hurst, self.compare) == (other.hurst, other.compare))
    }

    fn facts(&self, _stats: &RenderStats) -> Vec<Fact> {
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

    fn status(&self, _stats: &RenderStats) -> Vec<String> {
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

    fn pixel_mode(&self) -> PixelMode {
        PixelMode::Dots
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        Ok(chart::render(self, ramp, job)?)
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        if self.compare || self.show != PathDisplay::Path {
            job.observer.caution(
                "`compare` and `show` change only the chart. The numbers are the paths at `hurst`.",
            );
        }
        Ok(Numbers::Paths(self.motion().paths(self.paths as usize, job.cancel)?))
    }

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let samples = if self.method == PathMethod::Cholesky {
            self.samples
        } else {
            self.samples.max(1 << 16)
        };
        let fine = Self { samples, paths: 1, compare: false, step: None, ..self.clone() };
        Ok(match self.show {
            PathDisplay::Trail => MeasureInput::rendered("its trail", &fine, job)?
                .known(Some(self.hurst.recip().min(2.0))),
            _ => {
                MeasureInput::rendered("its graph", &Self { show: PathDisplay::Path, ..fine }, job)?
                    .known(Some(2.0 - self.hurst))
            }
        })
    }

    fn curve(&self, job: &Job<'_>) -> Result<Vec<Point>, RenderError> {
        if self.show != PathDisplay::Trail {
            return Err(RenderError::no_curve());
        }
        let paths = self.motion().paths(2, job.cancel)?;
        Ok(trail::Trail::of(&paths[0], &paths[1]).0)
    }

    fn layers(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, RenderError> {
        if !self.is_trail() {
            return Ok(None);
        }
        Ok(chart::trail(self, &self.motion().paths(2, job.cancel)?, job.cancel)?
            .layers(ramp, job.frame))
    }

    fn label(&self, action: SceneAction) -> Option<&'static str> {
        match action {
            SceneAction::Zoom(_) => Some("zoom"),
            SceneAction::Dial(_) => Some("H"),
            SceneAction::Rewind => Some("H = 0.5"),
            SceneAction::Play => Some(if self.is_stepwise() { "build" } else { "sweep" }),
            SceneAction::Steer(..) if self.is_stepwise() => Some("step"),
            SceneAction::View => Some(SHOW.name(SHOW.next(self.show, Sign::Plus))),
            SceneAction::Flip => Some(SHOW.name(self.other_side())),
            SceneAction::Method => Some("method"),
            SceneAction::Reseed => Some("new seed"),
            SceneAction::Compare => Some(if self.compare { "one H" } else { "compare" }),
            SceneAction::Tune(_) => Some("paths"),
            _ => None,
        }
    }

    fn hints(&self) -> Vec<SceneAction> {
        let plus = Sign::Plus;
        if self.compare {
            return vec![
                SceneAction::Compare,
                SceneAction::Reseed,
                SceneAction::Flip,
                SceneAction::Zoom(plus),
            ];
        }
        vec![
            SceneAction::Dial(plus),
            SceneAction::Play,
            SceneAction::Compare,
            SceneAction::Reseed,
            SceneAction::Flip,
            SceneAction::Zoom(plus),
            SceneAction::View,
            SceneAction::Method,
            SceneAction::Tune(plus),
        ]
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Axis(&mut self.timeline)
    }

    fn perform(
        &mut self,
        action: SceneAction,
        _context: &ActionContext<'_>,
    ) -> Result<(), SceneError> {
        match action {
            SceneAction::Zoom(way) => self.timeline.zoom(way)?,
            SceneAction::Dial(way) => {
                (self.hurst, self.compare) =
                    (HURST.turn(&self.hurst, way).unwrap_or(self.hurst), false);
            }
            SceneAction::Rewind => self.hurst = 0.5,
            SceneAction::Flip => self.show = self.other_side(),
            SceneAction::View => SHOW.nudge(&mut self.show, Sign::Plus),
            SceneAction::Steer(heading, _) => drop(self.take_step(heading.way())),
            SceneAction::Method => self.next_method(),
            SceneAction::Compare => self.compare = !self.compare,
            SceneAction::Tune(way) => {
                self.paths = PATHS.turn(&self.paths, way).unwrap_or(self.paths)
            }
            _ => {}
        }
        self.follow_keys()
    }

    fn cue(&mut self, _context: &ActionContext<'_>) {
        match self.method {
            PathMethod::Walk if self.samples >= FINEST_WALK => self.samples = 4,
            PathMethod::Midpoint | PathMethod::Cuts => self.step = self.step.or(Some(0)),
            _ => {}
        }
    }

    fn play(
        &mut self,
        way: Sign,
        _context: &ActionContext<'_>,
    ) -> Result<Option<Tick>, SceneError> {
        if self.is_stepwise() {
            let goes_on = (self.method != PathMethod::Walk || self.samples < FINEST_WALK)
                && self.take_step(Sign::Plus);
            let is_brisk = self.method == PathMethod::Cuts && self.step.is_none_or(|step| step > 8);
            return self.check_size().map(|()| {
                goes_on
                    .then(|| Tick::after(Duration::from_millis(if is_brisk { 130 } else { 650 })))
            });
        }
        let tick = Tick::sweeping(&mut self.hurst, HURST_SWEEP, way);
        self.compare = false;
        self.follow_keys().map(|()| Some(tick))
    }
}
