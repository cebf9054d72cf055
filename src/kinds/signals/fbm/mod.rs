//! Brownian motion and fractional Brownian motion.

mod chart;
mod error;
mod trail;

use std::time::Duration;

use crate::base::Sign;
use crate::base::text::{counted, trimmed};
use crate::fractal::noise::{BrownianMotion, PathMethod};
use crate::kinds::family;
use crate::kinds::hurst::{HURST, HURST_SWEEP};
use crate::measure::boxes::SetSource;
use crate::picture::marks::Layer;
use crate::picture::{Frame, PixelMode, Point, Ramp};
use crate::scene::SceneAction::{
    self, Compare, Flip, Method, PrimaryParameter, Rewind, SecondParameter,
};
use crate::scene::measuring::MeasureMode;
use crate::scene::setting::{Choice, Count, Flag, OrAuto, Setting, SettingType};
use crate::scene::timeline::Timeline;
use crate::scene::{
    ActionContext, Animation, Controls, Exports, Fact, Footprint, Geometry, Job, Kind, KindInfo,
    MeasureInput, Numbers, RenderError, RenderStats, Rendering, SceneError, Tick, TickResult,
    Viewport,
};
use error::FbmError;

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
/// The maximum also limits samples × paths.
const SAMPLES: Count = Count::geometric(1, 1 << 24, &[1], 2);
const PATHS: Count = Count::linear(1, 100_000);
const CUTS: Count = Count::geometric(0, 1 << 26, &[1, 2, 3, 4, 5, 6, 8], 10);
/// Cholesky costs samples² × paths, which is limited to the cost of one path of this length.
const MOST_CHOLESKY_SAMPLES: u64 = 1 << 17;
/// The animation doubles the number of steps in a walk until it has this many.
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
        let Self { samples, paths, method, .. } = *self;
        let is_padded = matches!(method, PathMethod::Fourier | PathMethod::Cuts);
        let cause = if samples * paths > SAMPLES.most {
            FbmError::TooLarge { samples, paths }
        } else if self.compare && samples * paths.min(64) > SAMPLES.most / 4 {
            FbmError::TooLargeToCompare { samples }
        } else if is_padded && samples * paths > SAMPLES.most / 4 {
            FbmError::TooLargeToPad { samples, paths, method }
        } else if method == PathMethod::Cholesky
            && samples.pow(2) * paths > MOST_CHOLESKY_SAMPLES.pow(2)
        {
            FbmError::TooLargeForCholesky {
                samples,
                paths,
                most: (MOST_CHOLESKY_SAMPLES.pow(2) / paths).isqrt(),
            }
        } else {
            return Ok(());
        };
        Err(SceneError::about("samples", cause))
    }

    /// Switches to the exact method if the current one cannot give the exponents that a key asked
    /// for.
    fn ensure_method_supports_hurst(&mut self) {
        if self
            .method
            .only_hurst()
            .is_some_and(|only| self.compare || (self.hurst - only).abs() > 0.0)
        {
            self.method = PathMethod::Circulant;
        }
    }

    fn is_trail(&self) -> bool {
        self.show == PathDisplay::Trail && !self.compare
    }

    fn flipped_display(&self) -> PathDisplay {
        if self.show == PathDisplay::Path { PathDisplay::Increments } else { PathDisplay::Path }
    }

    /// Whether the method builds a path in stages that can be animated.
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

    /// Goes one stage forwards or back. Returns `false` if there is no such stage.
    fn take_step(&mut self, sign: Sign) -> bool {
        let before = (self.step, self.samples);
        match self.motion().last_step() {
            None => SAMPLES.nudge(&mut self.samples, sign),
            Some(last) => {
                let dial =
                    if self.method == PathMethod::Cuts { CUTS } else { Count::linear(0, last) };
                let now = self.step.unwrap_or(last);
                self.step = Some(dial.turn(&now, sign).unwrap_or(now)).filter(|&step| step < last);
            }
        }
        before != (self.step, self.samples)
    }

    /// Switches to the next method that can make this many samples.
    fn next_method(&mut self) {
        self.method = METHOD.next(self.method, Sign::Plus);
        self.step = None;
        self.reconcile(&["method"]);
        if self.validate().is_err() {
            self.next_method();
        }
    }
}

impl Kind for Fbm {
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "fbm",
            title: "Fractional Brownian motion",
            family: family::NOISE,
            pixel_mode: PixelMode::Dots,
            footprint: Footprint::per_pixel(14, 0),
        }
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
                "The heights, their increments, the times at which they cross zero, or two paths as x and y.",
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

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Axis(&mut self.timeline)
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        // While exponents are compared, most keys matter little, and get no hint.
        let alone = |rank: u8| (!self.compare).then_some(rank);
        controls
            .turn(PrimaryParameter, "H", |it, sign| {
                HURST.nudge(&mut it.hurst, sign);
                it.compare = false;
                it.ensure_method_supports_hurst();
            })
            .hint(alone(1));
        controls.play(if self.is_stepwise() { "build" } else { "sweep" }).hint(alone(2));
        controls
            .press(Compare, if self.compare { "one H" } else { "compare" }, |it| {
                it.compare = !it.compare;
                it.ensure_method_supports_hurst();
            })
            .hint(3);
        controls.reseed("new seed").hint(4);
        controls
            .press(Flip, SHOW.name(self.flipped_display()), |it| {
                it.show = it.flipped_display();
            })
            .hint(5);
        controls.zoom().hint(6);
        controls
            .cycle(SceneAction::View, SHOW.next_name(self.show), SHOW, |it| &mut it.show)
            .hint(alone(7));
        controls.press(Method, "method", Self::next_method).hint(alone(8));
        controls.adjust(SecondParameter, "paths", PATHS, |it| &mut it.paths).hint(alone(9));
        controls.press(Rewind, "H = 0.5", |it| it.hurst = 0.5);
        if self.is_stepwise() {
            controls.steer("step", |it, direction, _| _ = it.take_step(direction.sign()));
        }
    }

    fn status(&self, _frame: Frame, _stats: &RenderStats) -> Vec<String> {
        let hurst = format!("{:0<4}", trimmed(self.hurst, 4));
        let exponents = [
            format!("H = {hurst}"),
            format!("D = {:.2}", 2.0 - self.hurst),
            format!("β = {:.2}", 2.0 * self.hurst + 1.0),
        ];
        let mut status = if self.compare {
            vec!["one noise, several exponents".to_owned()]
        } else {
            exponents.to_vec()
        };
        // The stage of a partly built path is more useful than β, so it takes its place.
        if let (Some(stage), Some(beta)) = (self.stage(), status.get_mut(2)) {
            *beta = stage;
        }
        status.extend(self.timeline.magnification());

        status.extend((self.paths > 1).then(|| counted(self.paths, "path")));
        status.extend([METHOD.name(self.method).to_owned(), format!("seed {}", self.seed)]);
        status
    }

    fn facts(&self, _frame: Frame, _stats: &RenderStats) -> Vec<Fact> {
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

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        Ok(chart::render(self, ramp, job)?)
    }

    /// A method that supports only one exponent brings that exponent with it.
    fn reconcile(&mut self, given: &[&str]) {
        if let Some(only) = self.method.only_hurst() {
            self.hurst = if given.contains(&"hurst") { self.hurst } else { only };
            self.compare &= given.contains(&"compare");
        }
    }

    fn validate(&self) -> Result<Option<String>, SceneError> {
        self.check_size()?;
        let Some(only) = self.method.only_hurst() else { return Ok(None) };
        let (setting, value) = match (self.compare, (self.hurst - only).abs() > 0.0) {
            (true, _) => ("compare", "true".to_owned()),
            (_, true) => ("hurst", self.hurst.to_string()),
            _ => return Ok(None),
        };
        Err(SceneError::about(
            setting,
            FbmError::FixedExponent { setting, value, method: self.method, only },
        ))
    }

    fn has_same_subject(&self, other: &Self) -> bool {
        (self.hurst, self.compare) == (other.hurst, other.compare)
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl Animation for Fbm {
    fn cue(&mut self, _context: &ActionContext<'_>) {
        match self.method {
            PathMethod::Walk if self.samples >= FINEST_WALK => self.samples = 4,
            PathMethod::Midpoint | PathMethod::Cuts => self.step = self.step.or(Some(0)),
            _ => {}
        }
    }

    fn tick(&mut self, sign: Sign, _context: &ActionContext<'_>) -> TickResult {
        if self.is_stepwise() {
            let goes_on = (self.method != PathMethod::Walk || self.samples < FINEST_WALK)
                && self.take_step(Sign::Plus);
            let is_fast = self.method == PathMethod::Cuts && self.step.is_none_or(|step| step > 8);
            let delay = Duration::from_millis(if is_fast { 130 } else { 650 });
            return Ok(goes_on.then_some(Tick::after(delay)));
        }
        let tick = Tick::sweeping(&mut self.hurst, HURST_SWEEP, sign);
        self.compare = false;
        self.ensure_method_supports_hurst();
        Ok(Some(tick))
    }
}

impl Geometry for Fbm {
    fn measures(&self) -> &'static [MeasureMode] {
        MeasureMode::OF_GRAPHS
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
                .with_origin(SetSource::Curve)
                .known(Some(self.hurst.recip().min(2.0))),
            _ => {
                MeasureInput::rendered("its graph", &Self { show: PathDisplay::Path, ..fine }, job)?
                    .known(Some(2.0 - self.hurst))
            }
        })
    }

    fn curve(&self, job: &Job<'_>) -> Result<Option<Vec<Point>>, RenderError> {
        if self.show != PathDisplay::Trail {
            return Ok(None);
        }
        let paths = self.motion().paths(2, job.progress)?;
        Ok(Some(trail::Trail::of(&paths[0], &paths[1]).0))
    }
}

impl Exports for Fbm {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        if self.compare || self.show != PathDisplay::Path {
            job.observer.warning(
                "`compare` and `show` change only the chart. The numbers are the paths at `hurst`.",
            );
        }
        Ok(Numbers::Paths(self.motion().paths(self.paths as usize, job.progress)?))
    }

    fn layers(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, RenderError> {
        if !self.is_trail() {
            return Ok(None);
        }
        Ok(chart::trail(self, &self.motion().paths(2, job.progress)?, job.cancel)?
            .layers(ramp, job.frame))
    }
}
