//! Weierstrass's function, which is continuous everywhere and has a slope nowhere.

use crate::base::text::counted;
use crate::base::{Cancelled, FloatExp, Sign};
use crate::fractal::curve::WeierstrassFunction;
use crate::kinds::family;
use crate::picture::{Axis, Chart, Drawing, Frame, PixelMode, Plot, Ramp, Series, Tint};
use crate::scene::SceneAction::{PrimaryParameter, Rewind, SecondParameter};
use crate::scene::measuring::MeasureMode;
use crate::scene::setting::{Setting, SettingType, SteppedReal};
use crate::scene::timeline::Timeline;
use crate::scene::{
    ActionContext, Animation, Controls, Exports, Fact, Footprint, Geometry, Job, Kind, KindInfo,
    MeasureInput, Numbers, RenderError, RenderStats, Rendering, SceneError, Tick, TickResult,
    Viewport,
};

const A: SteppedReal = SteppedReal::new(0.05, 0.95, 0.05);
const B: SteppedReal = SteppedReal::new(1.1, 50.0, 0.5);
/// The minimum span, as a power of ten. Below it, the terms' frequencies would overflow a float.
const LEAST_POWER: i32 = -250;
const SAMPLES_PER_COLUMN: usize = 8;

#[derive(Debug, thiserror::Error)]
#[error("at a span of {0}, the differences in height are too small for a float.")]
struct SpanUnderflows(FloatExp);

#[derive(Clone, Debug, PartialEq)]
pub struct Weierstrass {
    function: WeierstrassFunction,
    timeline: Timeline,
}

impl Default for Weierstrass {
    fn default() -> Self {
        Self {
            function: WeierstrassFunction { a: 0.5, b: 3.0 },
            timeline: Timeline::whole([-2.0, 2.0], LEAST_POWER),
        }
    }
}

impl Weierstrass {
    fn terms(&self) -> usize {
        self.function.terms(self.timeline.span.to_f64())
    }

    /// The x and y of `gaps` + 1 evenly spaced samples. In a deep zoom, both are relative to the
    /// middle.
    fn samples(&self, gaps: usize, job: &Job<'_>) -> Result<[Vec<f64>; 2], Cancelled> {
        let Timeline { middle, span, .. } = &self.timeline;
        let offsets: Vec<f64> =
            (0..=gaps).map(|at| (at as f64 / gaps as f64 - 0.5) * span.to_f64()).collect();
        let (value, rises) = self.function.around(middle, &offsets, self.terms(), job.cancel)?;
        let origin = if self.timeline.is_relative() { [0.0; 2] } else { [middle.to_f64(), value] };
        Ok([(offsets, origin[0]), (rises, origin[1])]
            .map(|(parts, origin)| parts.iter().map(|part| origin + part).collect()))
    }
}

impl Kind for Weierstrass {
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "weierstrass",
            title: "Weierstrass function",
            family: family::CURVES,
            pixel_mode: PixelMode::Dots,
            footprint: Footprint::CHART,
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new(
                "a",
                &mut self.function.a,
                A,
                "In Σ aⁿ cos(bⁿπx), each wave is a times as high as the one before.",
            ),
            Setting::new(
                "b",
                &mut self.function.b,
                B,
                "Each wave has b times the frequency of the one before. The graph is rough where ab > 1.",
            ),
        ];
        settings.extend(self.timeline.settings("x"));
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Axis(&mut self.timeline)
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        controls.play("dive").hint(1);
        controls.adjust(PrimaryParameter, "a", A, |it| &mut it.function.a).hint(2);
        controls.adjust(SecondParameter, "b", B, |it| &mut it.function.b).hint(3);
        controls.zoom().hint(4);
        controls.press(Rewind, "whole graph", |it| it.timeline = Self::default().timeline).hint(5);
        controls.steer("a, b", |it, direction, step_size| {
            let WeierstrassFunction { a, b } = &mut it.function;
            let (range, value) = if direction.is_horizontal() { (B, b) } else { (A, a) };
            step_size.of(range).nudge(value, direction.sign());
        });
    }

    fn status(&self, _frame: Frame, _stats: &RenderStats) -> Vec<String> {
        let WeierstrassFunction { a, b } = self.function;
        let mut status = vec![
            format!("a = {a}"),
            format!("b = {b}"),
            format!("D = {:.3}", self.function.dimension()),
        ];
        status.extend(
            self.timeline.magnification().into_iter().chain([counted(self.terms() as u64, "term")]),
        );
        status
    }

    fn facts(&self, _frame: Frame, _stats: &RenderStats) -> Vec<Fact> {
        let WeierstrassFunction { a, b } = self.function;
        let dimension = Fact::number("dimension", self.function.dimension());
        vec![
            if a * b > 1.0 { dimension.by("D = 2 + ln a / ln b") } else { dimension },
            Fact::flag("differentiable", a * b < 1.0),
            Fact::count("terms", self.terms() as u64),
        ]
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let columns = job.frame.width.max(1);
        let [places, heights] = self.samples(SAMPLES_PER_COLUMN * columns, job)?;
        let series = vec![Series::thinned(&heights, |at| places[at], 2 * columns, Tint::ByHeight)];
        let y = Axis::holding(
            if self.timeline.is_relative() { "W(x) − W(x₀)" } else { "W(x)" },
            &series,
        );
        let plots = vec![Plot { x: self.timeline.axis("x"), y, series }];
        Ok(Drawing::Chart(Chart::new(plots, ramp.clone())).into())
    }

    fn validate(&self) -> Result<Option<String>, SceneError> {
        let WeierstrassFunction { a, b } = self.function;
        let span = self.timeline.span;
        // The height differences scale as the span to the power −ln a / ln b, or 2 at a smooth
        // peak.
        if span.log10() * (-a.ln() / b.ln()).min(2.0) < -280.0 {
            return Err(SceneError::about("span", SpanUnderflows(span)));
        }
        Ok(None)
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl Animation for Weierstrass {
    fn tick(&mut self, _sign: Sign, _context: &ActionContext<'_>) -> TickResult {
        Ok(self.timeline.dive().then_some(Tick::after(Tick::FRAME_TIME)))
    }
}

impl Geometry for Weierstrass {
    fn measures(&self) -> &'static [MeasureMode] {
        MeasureMode::OF_GRAPHS
    }

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        Ok(MeasureInput::rendered("its graph", self, job)?.known(Some(self.function.dimension())))
    }
}

impl Exports for Weierstrass {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        let names = if self.timeline.is_relative() { ["dx", "dy"] } else { ["x", "y"] };
        Ok(Numbers::Table(names.into_iter().zip(self.samples(job.frame.width, job)?).collect()))
    }
}
