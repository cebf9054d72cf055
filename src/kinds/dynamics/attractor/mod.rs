//! Strange attractors: of maps in the plane, and of flows in space.

mod models;
mod motion;
mod numbers;
mod render;

use std::sync::Arc;

use super::DynamicsError;
use crate::base::text::{counted, trimmed, with_minus_signs};
use crate::base::{Decimal, FloatExp, Memo, Sign};
use crate::fractal::dynamics::attractor::{DynamicalSystem, Equations, State};
use crate::fractal::dynamics::probe::{LongRun, OrbitProbe, is_bounded};
use crate::kinds::family;
use crate::picture::{Bounds, ExactPoint, Frame, PixelMode, Ramp, View};
use crate::scene::SceneAction::{Coloring, Flip, PrimaryParameter, Rewind};
use crate::scene::planar::{self, Placement};
use crate::scene::setting::{Adaptive, Choice, Count, Setting, SettingType};
use crate::scene::viewpoint::Viewpoint;
use crate::scene::{
    AutoView, Controls, Exports, Fact, Footprint, Geometry, Job, Kind, KindInfo, RenderError,
    RenderStats, Rendering, SceneError, Search, SearchResult, Viewport,
};
use models::{AttractorModel, ParameterKeys};

const POINTS: Adaptive =
    Adaptive { range: Count::geometric(0, 2_000_000_000, &[1], 10), default: 1_000_000 };
const STEPS: Count = Count::linear(0, 20_000);
const SHOW: Choice<AttractorDisplay> =
    Choice(&[("orbit", AttractorDisplay::Orbit), ("cloud", AttractorDisplay::Ensemble)]);
const COLORING: Choice<AttractorColoring> =
    Choice(&[("density", AttractorColoring::Density), ("speed", AttractorColoring::Speed)]);
const POINTS_PER_PIXEL: u64 = 16;
/// With `points=auto`, a flow takes this many steps for each pixel of the picture's shorter side.
const STEPS_PER_PIXEL: f64 = 90.0;
/// The steps behind the Lyapunov exponent that is given as a fact.
const LYAPUNOV_STEPS: usize = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum AttractorDisplay {
    Orbit,
    /// Many orbits that began close together.
    Ensemble,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum AttractorColoring {
    Density,
    Speed,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Attractor {
    dynamics: DynamicalSystem,
    points: Option<u64>,
    show: AttractorDisplay,
    /// How many steps the ensemble has taken.
    step: u64,
    coloring: AttractorColoring,
    seed: u64,
    /// A map has the first of these, and a flow the second.
    placement: Placement,
    viewpoint: Viewpoint,
}

impl Attractor {
    pub fn henon() -> Self {
        Self::new(&models::HENON)
    }

    pub fn clifford() -> Self {
        Self::new(&models::CLIFFORD)
    }

    pub fn lorenz() -> Self {
        Self::new(&models::LORENZ)
    }

    pub fn rossler() -> Self {
        Self::new(&models::ROSSLER)
    }

    fn new(model: &AttractorModel) -> Self {
        let dynamics = Self::default(model);
        Self {
            dynamics,
            points: None,
            show: AttractorDisplay::Orbit,
            step: 0,
            coloring: if model.equations.is_flow() {
                AttractorColoring::Speed
            } else {
                AttractorColoring::Density
            },
            seed: 1,
            placement: Placement::tall(),
            viewpoint: Viewpoint::default(),
        }
    }

    fn default(model: &AttractorModel) -> DynamicalSystem {
        DynamicalSystem {
            equations: model.equations,
            parameters: std::array::from_fn(|at| {
                model.parameters.get(at).map_or(0.0, |parameter| parameter.default)
            }),
        }
    }

    fn model(&self) -> &'static AttractorModel {
        match self.dynamics.equations {
            Equations::Henon => &models::HENON,
            Equations::Clifford => &models::CLIFFORD,
            Equations::Lorenz => &models::LORENZ,
            Equations::Rossler => &models::ROSSLER,
        }
    }

    fn is_flow(&self) -> bool {
        self.dynamics.equations.is_flow()
    }

    fn probe(&self) -> Arc<OrbitProbe> {
        static PROBES: Memo<DynamicalSystem, Arc<OrbitProbe>> = Memo::new();
        PROBES.get(&self.dynamics, || Arc::new(OrbitProbe::of(self.dynamics)))
    }

    /// A zoom into a map leaves fewer of its points in view, so `auto` gives it more.
    fn point_count(&self, frame: Frame) -> u64 {
        if let Some(points) = self.points {
            return points;
        }
        if self.is_flow() {
            let steps = (STEPS_PER_PIXEL * frame.shorter_side()) as u64;
            return steps.next_multiple_of(1000).min(render::JOINED_STEPS);
        }
        let zoom = (self.auto_view(frame).radius / self.placed(frame).radius).to_f64().max(1.0);
        let most = match self.dynamics.equations {
            _ if frame.is_preview() || self.probe().long_run != LongRun::Chaotic => 4e6,
            Equations::Henon => 1e9,
            _ => 5e7,
        };
        let wanted = (POINTS_PER_PIXEL as f64 * frame.area() as f64 * zoom.powf(1.3)).min(most);
        (wanted as u64).next_multiple_of(POINTS.default).max(POINTS.default)
    }

    fn plane_bounds(&self) -> Bounds {
        let Bounds { low, high } = self.probe().bounds;
        Bounds { low: low.xy(), high: high.xy() }
    }

    fn placed(&self, frame: Frame) -> View {
        self.placement.view(self.auto_view(frame))
    }

    /// The orbit that is shown, up to its escape.
    fn orbit(&self) -> impl Iterator<Item = State> {
        self.dynamics.orbit(self.probe().first).take_while(is_bounded)
    }

    fn check_chaos(&self) -> Result<(), SceneError> {
        if self.probe().long_run == LongRun::Chaotic {
            Ok(())
        } else {
            Err(SceneError::new(DynamicsError::NotChaotic))
        }
    }

    fn known_dimension(&self) -> Option<f64> {
        let is_default = self
            .dynamics
            .parameters
            .iter()
            .zip(Self::default(self.model()).parameters)
            .all(|(own, default)| (own - default).abs() < 1e-3);
        self.model().correlation_dimension.filter(|_| is_default)
    }

    fn long_run_words(&self) -> String {
        match self.probe().long_run {
            LongRun::Chaotic => "chaotic".to_owned(),
            LongRun::Escapes(steps) => format!("escapes after {}", counted(steps as u64, "step")),
            LongRun::FixedPoint => "settles on a point".to_owned(),
            LongRun::Cycle(period) => format!("settles on a cycle of {period}"),
            LongRun::Loop => "settles on a loop".to_owned(),
        }
    }

    fn warn_unless_chaotic(&self, job: &Job<'_>) {
        if self.probe().long_run != LongRun::Chaotic {
            job.observer.warning(&format!("the orbit {}.", self.long_run_words()));
        }
    }

    fn lyapunov_fact(&self) -> Fact {
        let probe = self.probe();
        match probe.lyapunov.map(|_| self.dynamics.lyapunov(probe.samples[0], LYAPUNOV_STEPS)) {
            Some(rate) if rate.is_finite() => Fact::new("lyapunov", rate, trimmed(rate, 3)),
            Some(f64::NEG_INFINITY) => {
                Fact::new("lyapunov", None::<f64>, "too far below 0 to measure".to_owned())
            }
            _ => Fact::new("lyapunov", None::<f64>, "none".to_owned()),
        }
    }
}

impl Kind for Attractor {
    fn info(&self) -> KindInfo {
        let AttractorModel { name, title, .. } = self.model();
        KindInfo {
            name,
            title,
            family: family::DYNAMICS,
            pixel_mode: PixelMode::Dots,
            footprint: Footprint::per_pixel(23, 0),
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let model = self.model();
        let is_flow = self.is_flow();
        let parameters = model.parameters.iter().zip(&mut self.dynamics.parameters);
        let mut settings: Vec<_> = parameters
            .map(|(parameter, value)| {
                Setting::new(parameter.name, value, parameter.range, parameter.help)
            })
            .collect();
        settings.extend([
            Setting::new(
                "points",
                &mut self.points,
                POINTS,
                "How many steps of the orbit are drawn. auto suits the pixels and the zoom.",
            ),
            Setting::new(
                "show",
                &mut self.show,
                SHOW,
                "One orbit, or over it a cloud of orbits that began close together.",
            ),
            Setting::new("step", &mut self.step, STEPS, "How many steps the cloud has taken."),
            Setting::new(
                "coloring",
                &mut self.coloring,
                COLORING,
                "Colour shows the hits on a log scale, or the length of a step.",
            )
            .of_colors(),
            Setting::seed(&mut self.seed),
        ]);
        if is_flow {
            settings.extend(self.viewpoint.settings().into_iter().take(4));
        } else {
            settings.extend(self.placement.settings_with_stretch());
        }
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        if self.is_flow() { Viewport::Camera(&mut self.viewpoint) } else { Viewport::Auto(self) }
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        let is_ensemble = self.show == AttractorDisplay::Ensemble;
        controls.play(if is_ensemble { "release" } else { "draw" }).hint(1);
        controls
            .press(Flip, if is_ensemble { "orbit" } else { "cloud" }, |it| {
                it.show = SHOW.next(it.show, Sign::Plus);
                it.step = 0;
            })
            .hint(3);
        for (at, parameter) in self.model().parameters.iter().enumerate() {
            match parameter.keys {
                ParameterKeys::Pair(action) => {
                    let is_main = matches!(action(Sign::Plus), PrimaryParameter(_));
                    let turn = move |it: &mut Self, sign| {
                        parameter.range.nudge(&mut it.dynamics.parameters[at], sign);
                    };
                    controls.turn(action, parameter.symbol, turn).hint(if is_main {
                        2
                    } else {
                        6 + at as u8
                    });
                }
                ParameterKeys::Steer => controls
                    .steer("c and d", move |it, direction, size| {
                        let value = &mut it.dynamics.parameters
                            [at + usize::from(!direction.is_horizontal())];
                        size.of(parameter.range).nudge(value, direction.sign());
                    })
                    .hint(6 + at as u8),
                ParameterKeys::None => {}
            }
        }
        controls.zoom().hint(4);
        controls.cycle(Coloring, "colour", COLORING, |it| &mut it.coloring).hint(10);
        controls.press(Rewind, "restart", move |it| {
            if is_ensemble { it.step = 0 } else { it.points = 1.into() }
        });
        if self.is_flow() {
            controls.projection(&self.viewpoint, |it| &mut it.viewpoint);
        } else if self.dynamics.equations == Equations::Henon {
            controls.search("stack of layers").hint(5);
        }
    }

    fn status(&self, frame: Frame, _stats: &RenderStats) -> Vec<String> {
        let values = self.model().parameters.iter().zip(self.dynamics.parameters);
        let values: Vec<String> = values
            .map(|(parameter, value)| {
                format!("{} {}", parameter.symbol, with_minus_signs(&trimmed(value, 3)))
            })
            .collect();
        let mut status = vec![values.join(", "), self.long_run_words()];
        status
            .extend(self.placement.magnification(self.plane_bounds()).filter(|_| !self.is_flow()));
        let time =
            |steps: u64| format!("t = {:.1}", steps as f64 * self.dynamics.equations.time_step());
        status.push(match (self.show, self.is_flow()) {
            (AttractorDisplay::Ensemble, true) => time(self.step),
            (AttractorDisplay::Ensemble, false) => format!("step {}", self.step),
            (AttractorDisplay::Orbit, true) => time(self.point_count(frame)),
            (AttractorDisplay::Orbit, false) => counted(self.point_count(frame), "point"),
        });
        status
    }

    fn facts(&self, frame: Frame, stats: &RenderStats) -> Vec<Fact> {
        let mut facts = vec![
            Fact::new("long_run", self.long_run_words(), self.long_run_words()),
            Fact::count("points", self.point_count(frame)),
        ];
        facts.extend(stats.facts.iter().cloned().chain(
            self.known_dimension().map(|known| Fact::number("correlation_dimension", known)),
        ));
        facts.extend(
            self.is_flow().then(|| Fact::number("time_step", self.dynamics.equations.time_step())),
        );
        facts
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let mut rendering = render::picture(self, ramp, job)?;
        self.warn_unless_chaotic(job);
        rendering.stats.facts.extend(job.observer.wants_facts().then(|| self.lyapunov_fact()));
        Ok(rendering)
    }

    /// Only the ensemble takes steps, so a step shows it.
    fn reconcile(&mut self, given: &[&str]) {
        if given.contains(&"step") && !given.contains(&"show") {
            self.show = AttractorDisplay::Ensemble;
        }
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        if self.is_flow() {
            Ok(())
        } else {
            self.placement.check_floats("A strange attractor", self.plane_bounds(), frame)
        }
    }

    fn analyze(&self, _job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        Ok(RenderStats { facts: vec![self.lyapunov_fact()], ..RenderStats::default() })
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl AutoView for Attractor {
    fn auto_view(&self, frame: Frame) -> View {
        let bounds = self.plane_bounds();
        planar::view_of(
            Bounds::about(
                bounds.center(),
                self.placement.orientation.inverse_axes().abs() * bounds.size() / 2.0,
            ),
            frame,
        )
    }

    fn placement(&mut self) -> &mut Placement {
        &mut self.placement
    }
}

impl Search for Attractor {
    /// Hénon's fixed point lies on the edge of the attractor, where its layers repeat at every scale.
    fn search(&self, job: &mut Job<'_>) -> Result<SearchResult, RenderError> {
        self.check_chaos()?;
        let [a, b, ..] = self.dynamics.parameters;
        let view = self.placed(job.frame);
        let x = (b - 1.0 + ((1.0 - b).powi(2) + 4.0 * a).sqrt()) / (2.0 * a);
        let exact = |along: f64| Decimal::from_float_exp(along.into(), 12);
        let radius = FloatExp::from((view.radius.to_f64() / 6.4).clamp(5e-5, 0.04)).rounded(2);
        let view = View { center: ExactPoint { x: exact(x), y: exact(b * x) }, radius, ..view };
        Ok(SearchResult {
            view,
            description: "f again goes deeper".to_owned(),
            settings: Vec::new(),
        })
    }
}
