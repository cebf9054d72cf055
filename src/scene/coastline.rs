//! A coast or an island, by random elbows.

use std::f64::consts::TAU;
use std::time::Duration;

use super::kind::Kind;
use super::planar::{self, Placement};
use super::plotter::{self, Mark, Plotter};
use super::recorder::Recorder;
use super::rig::Rig;
use super::setting::{Choice, Count, Even, Setting, Type};
use super::{
    Beat, Context, Fact, Family, Find, Findings, Job, Numbers, Painting, Scene, SceneError,
    Specimen, Stop, Verb,
};
use crate::base::{Decimal, Sign};
use crate::fractal::curve::{Pen, Stroke};
use crate::fractal::noise::Elbows;
use crate::measure::ruler;
use crate::picture::marks::Layer;
use crate::picture::{self, Bounds, Frame, Grid, Medium, Place, Point, Ramp, Raster, View};

const SHAPE: Choice<Shape> = Choice(&[("island", Shape::Island), ("segment", Shape::Segment)]);
const STEP: Count = Count::linear(0, 16);
const BETA: Even = Even::new(1.5, 3.0, 0.05);
const SPREAD: Even = Even::new(0.0, 0.5, 0.02);
/// Where the colours lie on the ramp.
const LAND: f32 = 0.43;
const SHORE: f32 = 0.62;
/// The view fits the coast at this level, so that it keeps still as others are added.
const FITTED_LEVEL: u64 = 6;
/// Between two looks whether the picture is still wanted.
const SIDES_AT_A_TIME: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Island,
    Segment,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Coastline {
    shape: Shape,
    elbows: Elbows,
    placement: Placement,
}

impl Default for Coastline {
    fn default() -> Self {
        Self {
            shape: Shape::Island,
            elbows: Elbows { beta: 2.0, spread: 0.24, levels: 9, seed: 1 },
            placement: Placement::default(),
        }
    }
}

impl Coastline {
    fn points(&self, levels: u64) -> Vec<Point> {
        let corner = |at: u8| (TAU * f64::from(at % 6) / 6.0).sin_cos();
        let corners = match self.shape {
            Shape::Island => {
                (0..=6).map(corner).map(|(sin, cos)| Point::new(1.6 * cos, sin)).collect()
            }
            Shape::Segment => vec![Point::zeros(), Point::x()],
        };
        Elbows { levels, ..self.elbows }.bend(corners)
    }

    fn bounds(&self) -> Bounds {
        let bounds = Bounds::around(self.points(FITTED_LEVEL));
        Bounds::about(bounds.center(), bounds.size() * 0.515)
    }

    fn fitted(&self, frame: Frame) -> View {
        planar::fitted(self.bounds(), frame)
    }

    fn plot(&self, points: &[Point], job: &Job<'_>, fineness: usize) -> Result<Grid<Mark>, Stop> {
        let view = self.placement.view(self.fitted(job.frame));
        let pen = Plotter::new(&view, job.frame, fineness, |_: &Stroke| 0);
        let mut pen = if self.shape == Shape::Island { pen.filling() } else { pen };
        for part in (0..points.len()).step_by(SIDES_AT_A_TIME) {
            job.cancel.check()?;
            pen.line(&points[part..points.len().min(part + SIDES_AT_A_TIME + 1)]);
        }
        Ok(pen.finish())
    }

    fn findings(points: &[Point]) -> Findings {
        let measured = ruler::dimension(points)
            .ok()
            .filter(|_| points.len() > 100)
            .map(|scaling| scaling.dimension);
        let length = picture::sides(points).sum();
        let mut facts =
            vec![Fact::count("segments", points.len() as u64 - 1), Fact::number("length", length)];
        facts.extend(measured.map(|dimension| Fact::number("ruler_dimension", dimension)));
        Findings {
            facts,
            remark: measured.map(|dimension| format!("measured D = {dimension:.2}")),
            ..Findings::default()
        }
    }
}

impl Kind for Coastline {
    fn name(&self) -> &'static str {
        "coastline"
    }

    fn title(&self) -> &'static str {
        "Coastline"
    }

    fn family(&self) -> Family {
        Family::Noise
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let Elbows { beta, spread, levels, seed } = &mut self.elbows;
        let mut settings = vec![
            Setting::new(
                "beta",
                beta,
                BETA,
                "Above 2 the elbows grow milder with each level, and below 2 sharper.",
            ),
            Setting::new(
                "spread",
                spread,
                SPREAD,
                "How far the first elbows stick out, as a share of their sides.",
            ),
            Setting::new("step", levels, STEP, "How many times every side is bent."),
            Setting::new("shape", &mut self.shape, SHAPE, "What is bent."),
            Setting::seed(seed),
        ];
        settings.extend(self.placement.settings());
        settings
    }

    fn has_subject_of(&self, other: &Scene) -> bool {
        other.as_kind::<Self>().is_some_and(|other| self.shape == other.shape)
    }

    fn investigate(&self, _job: &mut Job<'_>) -> Result<Findings, Stop> {
        Ok(Self::findings(&self.points(self.elbows.levels)))
    }

    fn facts(&self, findings: &Findings) -> Vec<Fact> {
        let nominal =
            Fact::number("nominal_dimension", (5.0 - self.elbows.beta) / 2.0).by("(5 − β)/2");
        findings.facts.iter().cloned().chain([nominal]).collect()
    }

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let Elbows { beta, spread, levels, .. } = self.elbows;
        let mut status =
            vec![format!("β = {beta:.2}"), format!("spread {spread}"), format!("level {levels}")];
        status.extend(self.placement.magnification(self.bounds()));
        status
    }

    fn medium(&self) -> Medium {
        Medium::Dots
    }

    fn view(&self, frame: Frame) -> Option<View> {
        Some(self.placement.view(self.fitted(frame)))
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        self.placement.check_floats("A coastline", self.bounds(), frame)
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop> {
        let points = self.points(self.elbows.levels);
        let marks = self.plot(&points, job, plotter::fineness(job.frame))?;
        let drawing = Raster::figure(
            plotter::pixels(&marks, job.frame, ramp.at(LAND), |_| ramp.at(SHORE)),
            ramp.backdrop(),
        )
        .into();
        let findings = job.cache.made(
            (self.shape, self.elbows),
            |_| Ok::<_, Stop>(Self::findings(&points)),
            |findings| findings.clone(),
        )?;
        Ok(Painting {
            drawing,
            findings: Findings { is_lost: plotter::findings(&marks).is_lost, ..findings },
        })
    }

    fn numbers(&self, _job: &mut Job<'_>) -> Result<Numbers, Stop> {
        let (x, y) = self.points(self.elbows.levels).iter().map(|point| (point.x, point.y)).unzip();
        Ok(Numbers::Table(vec![("x", x), ("y", y)]))
    }

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        let marks = self.plot(&self.points(self.elbows.levels), job, 1)?;
        Ok(Specimen::of("its coast", marks.map(|mark| matches!(mark, Mark::Stroke(_)))))
    }

    fn curve(&self, _job: &Job<'_>) -> Result<Vec<Point>, Stop> {
        Ok(self.points(self.elbows.levels))
    }

    fn layers(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, Stop> {
        let mut pen =
            Recorder::new(&self.placement.view(self.fitted(job.frame)), job.frame, |_: &Stroke| 0);
        pen.line(&self.points(self.elbows.levels));
        Ok(pen.finish((self.shape == Shape::Island).then(|| ramp.at(LAND)), |_| ramp.at(SHORE)))
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        match verb {
            Verb::Zoom(_) => Some("zoom"),
            Verb::Dial(_) => Some("β"),
            Verb::Tune(_) => Some("spread"),
            Verb::Steer(..) => Some("step"),
            Verb::Rewind => Some("restart"),
            Verb::Play => Some("build"),
            Verb::Flip => Some(SHAPE.name(SHAPE.next(self.shape, Sign::Plus))),
            Verb::Reseed => Some("new seed"),
            Verb::Seek => Some("shore"),
            _ => None,
        }
    }

    fn hints(&self) -> Vec<Verb> {
        vec![
            Verb::Play,
            Verb::Dial(Sign::Plus),
            Verb::Tune(Sign::Plus),
            Verb::Reseed,
            Verb::Flip,
            Verb::Zoom(Sign::Plus),
        ]
    }

    fn rig(&mut self) -> Rig<'_> {
        Rig::Fitted(&mut self.placement)
    }

    fn perform(&mut self, verb: Verb, context: &Context<'_>) -> Result<(), SceneError> {
        match verb {
            Verb::Zoom(way) => {
                self.placement.zoom(way, &self.fitted(context.frame))?;
            }
            Verb::Dial(way) => BETA.nudge(&mut self.elbows.beta, way),
            Verb::Tune(way) => SPREAD.nudge(&mut self.elbows.spread, way),
            Verb::Steer(heading, _) => STEP.nudge(&mut self.elbows.levels, heading.way()),
            Verb::Rewind => self.elbows.levels = 0,
            Verb::Flip => {
                (self.shape, self.placement) =
                    (SHAPE.next(self.shape, Sign::Plus), Placement::default());
            }
            _ => {}
        }
        Ok(())
    }

    /// A corner stays where it is as levels are added.
    fn seek(&self, job: &mut Job<'_>) -> Result<Find, Stop> {
        let view = self.placement.view(self.fitted(job.frame));
        let middle = view.center.to_point();
        let corners = self.points(self.elbows.levels).into_iter();
        let nearest = corners
            .min_by(|a, b| (a - middle).norm().total_cmp(&(b - middle).norm()))
            .unwrap_or(middle);
        let along = |part: f64| Decimal::from_wide(part.into(), 12);
        let center = Place { x: along(nearest.x), y: along(nearest.y) };
        Ok(Find { view: View { center, ..view }, words: "on the shore".to_owned() })
    }

    fn cue(&mut self, _context: &Context<'_>) {
        if self.elbows.levels >= Self::default().elbows.levels {
            self.elbows.levels = 0;
        }
    }

    fn play(&mut self, _way: Sign, _context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        Ok((self.elbows.levels < Self::default().elbows.levels).then(|| {
            self.elbows.levels += 1;
            Beat::after(Duration::from_millis(700))
        }))
    }
}
