//! A tree that forks in two, evenly or at random.

use std::time::Duration;

use crate::base::Sign;
use crate::base::text::significant;
use crate::fractal::curve::Tree;
use crate::picture::marks::Layer;
use crate::picture::{Frame, Grid, Medium, Ramp, Raster, Rgb, View};
use crate::scene::kind::Kind;
use crate::scene::planar::{self, Placement};
use crate::scene::plotter::{self, Mark, Plotter};
use crate::scene::recorder::Recorder;
use crate::scene::rig::Rig;
use crate::scene::setting::{Count, Even, Setting, Type};
use crate::scene::{
    Beat, Context, Fact, Family, Findings, Heading, Job, Numbers, Painting, Scene, SceneError,
    Specimen, Stop, Stride, Verb,
};

const STEP: Count = Count::linear(0, 60);
const ANGLE: Even = Even::new(0.0, 180.0, 2.5);
const RATIO: Even = Even::new(0.1, 0.9, 0.01);
const RANDOMNESS: Even = Even::new(0.0, 1.0, 0.1);

#[derive(Clone, Debug, PartialEq)]
pub struct Forks {
    step: u64,
    angle: f64,
    ratio: f64,
    randomness: f64,
    seed: u64,
    placement: Placement,
}

impl Default for Forks {
    fn default() -> Self {
        Self {
            step: 9,
            angle: 25.0,
            ratio: 0.72,
            randomness: 0.0,
            seed: 1,
            placement: Placement::default(),
        }
    }
}

impl Forks {
    fn tree(&self) -> Tree {
        let Self { angle, ratio, randomness, seed, .. } = *self;
        Tree { angle, ratio, randomness, seed, step: self.step as u32 }
    }

    /// A young tree is shown in the room that it will grow into.
    fn fitted(&self, frame: Frame) -> View {
        planar::fitted(Tree { step: self.step.max(9) as u32, ..self.tree() }.bounds(), frame)
    }

    fn plot(&self, job: &Job<'_>, fineness: usize) -> Result<Grid<Mark>, Stop> {
        let view = self.placement.view(self.fitted(job.frame));
        let mut pen = Plotter::new(&view, job.frame, fineness, plotter::by_share);
        self.tree()
            .draw(&mut pen, plotter::budget(job))
            .map_err(|halt| plotter::stop(halt, self.step, job))?;
        Ok(pen.finish())
    }

    fn branches(&self) -> u64 {
        (2 << self.step) - 1
    }

    /// Of the tips, where their branches do not overlap.
    fn dimension(&self) -> f64 {
        (2f64.ln() / -self.ratio.ln()).min(2.0)
    }
}

impl Kind for Forks {
    fn name(&self) -> &'static str {
        "tree"
    }

    fn title(&self) -> &'static str {
        "Tree"
    }

    fn family(&self) -> Family {
        Family::Curve
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new("step", &mut self.step, STEP, "The forks between the root and a tip."),
            Setting::new(
                "angle",
                &mut self.angle,
                ANGLE,
                "The degrees between a branch and each of its shoots.",
            ),
            Setting::new("ratio", &mut self.ratio, RATIO, "A shoot's length over its branch's."),
            Setting::new(
                "randomness",
                &mut self.randomness,
                RANDOMNESS,
                "How far angles and lengths stray.",
            ),
            Setting::seed(&mut self.seed),
        ];
        settings.extend(self.placement.settings());
        settings
    }

    fn has_subject_of(&self, other: &Scene) -> bool {
        other
            .as_kind::<Self>()
            .is_some_and(|other| (self.randomness > 0.0) == (other.randomness > 0.0))
    }

    fn facts(&self, _findings: &Findings) -> Vec<Fact> {
        vec![
            Fact::count("step", self.step),
            Fact::count("segments", self.branches()),
            Fact::number(
                if self.randomness > 0.0 { "mean_length" } else { "length" },
                self.tree().length(),
            ),
            Fact::number("similarity_dimension", self.dimension()),
        ]
    }

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let mut status = vec![
            format!("step {}", self.step),
            format!("{}°", self.angle),
            format!("ratio {}", self.ratio),
        ];
        status.extend((self.randomness > 0.0).then(|| format!("randomness {}", self.randomness)));
        status.extend(self.placement.magnification(self.tree().bounds()));
        status.push(format!("tips D = {}", significant(self.dimension(), 3)));
        status
    }

    fn medium(&self) -> Medium {
        Medium::Dots
    }

    fn view(&self, frame: Frame) -> Option<View> {
        Some(self.placement.view(self.fitted(frame)))
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        self.placement.check_floats("A tree", self.tree().bounds(), frame)
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop> {
        let marks = self.plot(job, plotter::fineness(job.frame))?;
        let color = |shade: f32| color(shade, ramp);
        let pixels = plotter::pixels(&marks, job.frame, ramp.backdrop(), color);
        Ok(Painting {
            drawing: Raster::figure(pixels, ramp.backdrop()).into(),
            findings: plotter::findings(&marks),
        })
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Stop> {
        Ok(Numbers::Grid(plotter::covered(&self.plot(job, 1)?)))
    }

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        Ok(Specimen::of("its branches", self.plot(job, 1)?.map(|&mark| mark != Mark::Blank))
            .outlined())
    }

    fn layers(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, Stop> {
        let mut pen = Recorder::new(
            &self.placement.view(self.fitted(job.frame)),
            job.frame,
            plotter::by_share,
        );
        self.tree()
            .draw(&mut pen, plotter::budget(job))
            .map_err(|halt| plotter::stop(halt, self.step, job))?;
        Ok(pen.finish(None, |shade| color(shade, ramp)))
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        match verb {
            Verb::Zoom(_) => Some("zoom"),
            Verb::Play => Some("grow"),
            Verb::Dial(_) => Some("step"),
            Verb::Rewind => Some("restart"),
            Verb::Steer(..) => Some("angle, ratio"),
            Verb::Tune(_) => Some("randomness"),
            Verb::Reseed if self.randomness > 0.0 => Some("new seed"),
            _ => None,
        }
    }

    fn hints(&self) -> Vec<Verb> {
        let plus = Sign::Plus;
        vec![
            Verb::Steer(Heading::Up, Stride::Normal),
            Verb::Reseed,
            Verb::Play,
            Verb::Tune(plus),
            Verb::Dial(plus),
            Verb::Zoom(plus),
        ]
    }

    fn rig(&mut self) -> Rig<'_> {
        Rig::Fitted(&mut self.placement)
    }

    fn perform(&mut self, verb: Verb, context: &Context<'_>) -> Result<(), SceneError> {
        match verb {
            Verb::Zoom(way) => self.placement.zoom(way, &self.fitted(context.frame))?,
            Verb::Dial(way) => STEP.nudge(&mut self.step, way),
            Verb::Rewind => self.step = 0,
            Verb::Steer(heading @ (Heading::Left | Heading::Right), stride) => {
                stride.of(ANGLE).nudge(&mut self.angle, heading.way());
            }
            Verb::Steer(heading, stride) => stride.of(RATIO).nudge(&mut self.ratio, heading.way()),
            Verb::Tune(way) => RANDOMNESS.nudge(&mut self.randomness, way),
            _ => {}
        }
        Ok(())
    }

    fn cue(&mut self, context: &Context<'_>) {
        if self.step >= grown(context) {
            self.step = 0;
        }
    }

    fn play(&mut self, _way: Sign, context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        Ok((self.step < grown(context)).then(|| {
            self.step += 1;
            Beat::after(Duration::from_millis(450))
        }))
    }
}

/// The step that play grows a tree to.
fn grown(context: &Context<'_>) -> u64 {
    context.opened.as_kind::<Forks>().map_or(0, |opened| opened.step).max(Forks::default().step)
}

/// From the deep end of the ramp for the bark, to its vivid start for the leaves.
fn color(shade: f32, ramp: &Ramp) -> Rgb {
    ramp.at(0.87)
        .mix(ramp.at(0.74), (2.0 * shade).min(1.0))
        .mix(ramp.at(0.43), (2.5 * shade - 1.3).clamp(0.0, 1.0))
}
