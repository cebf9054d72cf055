//! Weierstrass's function, which is continuous everywhere and has a slope nowhere.

use super::kind::Kind;
use super::rig::Rig;
use super::setting::{Even, Setting, Type};
use super::timeline::Timeline;
use super::{
    Beat, Context, Fact, Family, Findings, Heading, Job, Numbers, Painting, SceneError, Specimen,
    Stop, Verb,
};
use crate::base::text::counted;
use crate::base::{Cancelled, Sign};
use crate::fractal::curve::Weierstrass;
use crate::picture::{Axis, Chart, Drawing, Medium, Plot, Ramp, Series, Tint};

const A: Even = Even::new(0.05, 0.95, 0.05);
const B: Even = Even::new(1.1, 50.0, 0.5);
/// Beyond ten to this power, the terms' frequencies would outgrow a float.
const LEAST_POWER: i32 = -250;
const SAMPLES_A_COLUMN: usize = 8;

#[derive(Clone, Debug, PartialEq)]
pub struct Wave {
    function: Weierstrass,
    timeline: Timeline,
}

impl Default for Wave {
    fn default() -> Self {
        Self {
            function: Weierstrass { a: 0.5, b: 3.0 },
            timeline: Timeline::whole([-2.0, 2.0], LEAST_POWER),
        }
    }
}

impl Wave {
    fn terms(&self) -> usize {
        self.function.terms(self.timeline.span.to_f64())
    }

    /// `gaps` + 1 evenly spaced places along the axis, and the heights there. Deep down, both
    /// count from the middle.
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

impl Kind for Wave {
    fn name(&self) -> &'static str {
        "weierstrass"
    }

    fn title(&self) -> &'static str {
        "Weierstrass function"
    }

    fn family(&self) -> Family {
        Family::Curve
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
                "Each wave is b times as quick as the one before. The graph is rough where ab > 1.",
            ),
        ];
        settings.extend(self.timeline.settings("x"));
        settings
    }

    fn settle(&mut self, _given: &[&str]) -> Result<(), SceneError> {
        let (Weierstrass { a, b }, span) = (self.function, self.timeline.span);
        // The smallest rises are the span to the power of −ln a / ln b, or of 2 at a smooth peak.
        if span.log10() * (-a.ln() / b.ln()).min(2.0) < -280.0 {
            return Err(SceneError::about(
                "span",
                format!("at a span of {span}, the graph's rises are too small for a float."),
            ));
        }
        Ok(())
    }

    fn facts(&self, _findings: &Findings) -> Vec<Fact> {
        let Weierstrass { a, b } = self.function;
        let dimension = Fact::number("dimension", self.function.dimension());
        vec![
            if a * b > 1.0 { dimension.by("D = 2 + ln a / ln b") } else { dimension },
            Fact::flag("differentiable", a * b < 1.0),
            Fact::count("terms", self.terms() as u64),
        ]
    }

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let Weierstrass { a, b } = self.function;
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

    fn medium(&self) -> Medium {
        Medium::Dots
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop> {
        let columns = job.frame.width.max(1);
        let [places, heights] = self.samples(SAMPLES_A_COLUMN * columns, job)?;
        let series = vec![Series::thinned(&heights, |at| places[at], 2 * columns, Tint::ByHeight)];
        let y = Axis::holding(
            if self.timeline.is_relative() { "W(x) − W(x₀)" } else { "W(x)" },
            &series,
        );
        let plots = vec![Plot { x: self.timeline.axis("x"), y, series }];
        Ok(Drawing::Chart(Chart::new(plots, ramp.clone())).into())
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Stop> {
        let names = if self.timeline.is_relative() { ["dx", "dy"] } else { ["x", "y"] };
        Ok(Numbers::Table(names.into_iter().zip(self.samples(job.frame.width, job)?).collect()))
    }

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        Ok(Specimen::painted("its graph", self, job)?.known(Some(self.function.dimension())))
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        match verb {
            Verb::Zoom(_) => Some("zoom"),
            Verb::Play => Some("dive"),
            Verb::Dial(_) => Some("a"),
            Verb::Tune(_) => Some("b"),
            Verb::Steer(..) => Some("a, b"),
            Verb::Rewind => Some("whole graph"),
            _ => None,
        }
    }

    fn hints(&self) -> Vec<Verb> {
        let plus = Sign::Plus;
        vec![Verb::Play, Verb::Dial(plus), Verb::Tune(plus), Verb::Zoom(plus), Verb::Rewind]
    }

    fn rig(&mut self) -> Rig<'_> {
        Rig::Axis(&mut self.timeline)
    }

    fn perform(&mut self, verb: Verb, _context: &Context<'_>) -> Result<(), SceneError> {
        let Weierstrass { a, b } = &mut self.function;

        match verb {
            Verb::Zoom(way) => self.timeline.zoom(way)?,
            Verb::Dial(way) => A.nudge(a, way),
            Verb::Tune(way) => B.nudge(b, way),
            Verb::Steer(heading @ (Heading::Up | Heading::Down), stride) => {
                stride.of(A).nudge(a, heading.way());
            }
            Verb::Steer(heading, stride) => stride.of(B).nudge(b, heading.way()),
            Verb::Rewind => self.timeline = Self::default().timeline,
            _ => {}
        }
        self.settle(&[])
    }

    fn play(&mut self, _way: Sign, _context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        let goes_on = self.timeline.dive();
        self.settle(&[]).map(|()| goes_on.then_some(Beat::after(Beat::FRAME)))
    }
}
