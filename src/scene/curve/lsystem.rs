//! L-systems: a word that is rewritten step by step, and then walked by a turtle.

use std::sync::Arc;
use std::time::Duration;

use super::rules::{Rules, WORD};
use crate::base::Sign;
use crate::base::text::{counted, rough, significant};
use crate::fractal::curve::{Grammar, GrammarError, LSystem, MOST_STEPS, Pen, Stroke, Tracer};
use crate::picture::marks::Layer;
use crate::picture::{
    Bounds, Drawing, Frame, Grid, Label, Medium, Overlay, Point, Ramp, Raster, Rgb, View,
};
use crate::scene::kind::Kind;
use crate::scene::planar::{self, Placement};
use crate::scene::plotter::{self, Mark, Plotter};
use crate::scene::recorder::Recorder;
use crate::scene::rig::Rig;
use crate::scene::setting::{Choice, Count, Even, Flag, OrAuto, Setting, Type};
use crate::scene::{
    Beat, Context, Fact, Family, Findings, Heading, Job, Numbers, Painting, Scene, SceneError,
    Specimen, Stop, Stride, Verb,
};

const STEP: Count = Count::linear(0, MOST_STEPS as u64);
const ANGLE: Even = Even::new(-360.0, 360.0, 1.0);
const HEADING: Even = Even::new(-360.0, 360.0, 15.0);
const DRAWN: Even = Even::new(0.0, 1.0, 0.05);
const COLORING: Choice<Coloring> =
    Choice(&[("order", Coloring::Order), ("height", Coloring::Height), ("rules", Coloring::Rules)]);
/// Where the colour of the inside lies on the ramp.
const INSIDE: f32 = 0.29;
/// Play draws a long curve in this many beats.
const BEATS: f64 = 300.0;
/// To lie exactly on the pixels, a curve of right angles may shrink to this share of the frame.
const LEAST_SHARE: f64 = 0.66;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Coloring {
    Order,
    Height,
    Rules,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    axiom: String,
    rules: Vec<String>,
    angle: f64,
    heading: f64,
    step: Option<u64>,
    drawn: f64,
    fill: bool,
    coloring: Option<Coloring>,
    placement: Placement,
    /// It follows from the rest.
    system: Arc<LSystem>,
}

impl Default for Curve {
    fn default() -> Self {
        Self {
            axiom: String::new(),
            rules: Vec::new(),
            angle: 90.0,
            heading: 0.0,
            step: None,
            drawn: 1.0,
            fill: false,
            coloring: None,
            placement: Placement::default(),
            system: Arc::default(),
        }
    }
}

impl Curve {
    fn step(&self) -> u64 {
        self.system.step() as u64
    }

    fn strokes(&self) -> f64 {
        (self.drawn * self.system.segments()).round()
    }

    fn coloring(&self) -> Coloring {
        self.coloring.unwrap_or(if self.system.grammar().has_colors() {
            Coloring::Rules
        } else {
            Coloring::Order
        })
    }

    /// Strokes at right angles are a whole number of pixels long where they can be, since a grid
    /// whose lines lie two and three pixels apart by turns is all moiré.
    fn fitted(&self, frame: Frame) -> View {
        let (bounds, stroke) = (self.system.bounds(), self.system.stroke_length());
        let room = stroke / planar::fitting_pitch(bounds, frame);
        let is_square = [self.angle, self.heading].iter().all(|degrees| degrees % 90.0 == 0.0);
        let pitch =
            (is_square && room.floor() >= LEAST_SHARE * room).then(|| stroke / room.floor());
        let aligned = |pitch: f64| {
            planar::aligned(
                Bounds::about(bounds.center(), bounds.size().add_scalar(pitch) / 2.0),
                pitch,
                frame,
            )
        };
        pitch.and_then(aligned).unwrap_or_else(|| planar::fitted(bounds, frame))
    }

    fn placed(&self, frame: Frame) -> View {
        self.placement.view(self.fitted(frame))
    }

    /// The bare curve at the first step whose strokes are no longer than two of the frame's pixels.
    fn limit(&self, frame: Frame) -> Result<Self, SceneError> {
        let pixels = self.system.stroke_length() / self.placed(frame).pitch(frame).to_f64() / 2.0;
        let more = if self.system.growth() > 1.0 {
            pixels.log(self.system.growth()).ceil() as u64
        } else {
            0
        };
        let mut limit = Self {
            step: Some((self.step() + more).min(STEP.most)),
            fill: false,
            drawn: 1.0,
            ..self.clone()
        };
        limit.settle(&[]).map(|()| limit)
    }

    fn shade(&self) -> impl Fn(&Stroke) -> u8 {
        let (bounds, coloring) = (self.system.bounds(), self.coloring());
        move |stroke: &Stroke| match coloring {
            Coloring::Order => plotter::by_share(stroke),
            Coloring::Height => ((stroke.to.y - bounds.low.y) / bounds.size().y * 255.0) as u8,
            // By the golden angle, so that neighbouring numbers lie far apart.
            Coloring::Rules => (stroke.color * 158) as u8,
        }
    }

    fn color(&self, shade: f32, ramp: &Ramp) -> Rgb {
        if self.coloring() == Coloring::Height { ramp.glow(shade) } else { ramp.vivid(shade) }
    }

    /// The marks, and where the turtle stands.
    fn plot(&self, job: &Job<'_>, fineness: usize) -> Result<(Grid<Mark>, Point), Stop> {
        let pen = Plotter::new(&self.placed(job.frame), job.frame, fineness, self.shade());
        let mut pen = if self.fill && self.drawn >= 1.0 { pen.filling() } else { pen };
        let end = self.system.draw(self.strokes(), &mut pen, plotter::budget(job));
        let end = end.map_err(|halt| plotter::stop(halt, self.step(), job))?;
        pen.pass(end, Point::zeros());
        Ok((pen.finish(), end))
    }
}

impl Kind for Curve {
    fn name(&self) -> &'static str {
        "lsystem"
    }

    fn title(&self) -> &'static str {
        "L-system"
    }

    fn family(&self) -> Family {
        Family::Curve
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new(
                "step",
                &mut self.step,
                OrAuto(STEP),
                "How many times the word is rewritten. auto stops while strokes can be told apart.",
            ),
            Setting::new("axiom", &mut self.axiom, WORD, "The word at step 0."),
            Setting::new(
                "rules",
                &mut self.rules,
                Rules,
                "What each letter becomes. F draws, + and - turn, and [ ] make a branch.",
            ),
            Setting::new("angle", &mut self.angle, ANGLE, "The degrees that + turns left."),
            Setting::new(
                "heading",
                &mut self.heading,
                HEADING,
                "The turtle's first direction, in degrees from the x axis.",
            ),
            Setting::new("fill", &mut self.fill, Flag, "Fill what the curve winds around."),
            Setting::new(
                "drawn",
                &mut self.drawn,
                DRAWN,
                "The share of the strokes that is drawn.",
            ),
            Setting::new(
                "coloring",
                &mut self.coloring,
                OrAuto(COLORING),
                "Colour follows the order of drawing, the height, or the rules' own colours.",
            ),
        ];
        settings.extend(self.placement.settings());
        settings
    }

    fn required(&self) -> &'static [&'static str] {
        &["axiom"]
    }

    fn settle(&mut self, _given: &[&str]) -> Result<(), SceneError> {
        let grammar =
            Grammar::new(&self.axiom, &self.rules).map_err(|GrammarError { rule, reason }| {
                match rule {
                    Some(index) => SceneError::about("rules", reason).at(index),
                    None => SceneError::about("axiom", reason),
                }
            })?;
        let system =
            LSystem::new(grammar, self.angle, self.heading, self.step.map(|step| step as usize));
        let refusal =
            "at this step the curve's numbers are too large for a float. Take a lower step.";
        self.system =
            Arc::new(system.ok_or_else(|| SceneError::about("step", refusal.to_owned()))?);
        Ok(())
    }

    fn has_subject_of(&self, other: &Scene) -> bool {
        other.as_kind::<Self>().is_some_and(|other| {
            (&self.axiom, &self.rules, self.angle) == (&other.axiom, &other.rules, other.angle)
        })
    }

    fn facts(&self, _findings: &Findings) -> Vec<Fact> {
        let system = &self.system;
        let segments = match system.segments() {
            count @ ..9e15 => Fact::count("segments", count as u64),
            count => Fact::new("segments", count, rough(count.log10())),
        };
        let mut facts = vec![Fact::count("step", self.step()), segments];
        let sizes = [
            (["length", "length_ratio"], Some(system.lengths())),
            (["area", "area_ratio"], system.areas()),
        ];
        for ([name, ratio], [now, first]) in
            sizes.into_iter().filter_map(|(names, sizes)| Some((names, sizes?)))
        {
            facts.push(Fact::number(name, now));
            facts.extend((first > 1e-9).then(|| {
                Fact::new(
                    ratio,
                    now / first,
                    format!("{} times step 0's", significant(now / first, 5)),
                )
            }));
        }
        facts.push(Fact::new(
            "shrink",
            system.growth(),
            format!("a stroke is 1/{} of the step before's", significant(system.growth(), 4)),
        ));
        facts
    }

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let strokes = match self.strokes() {
            count @ ..1e7 => counted(count as u64, "segment"),
            count => format!("{} segments", rough(count.log10())),
        };
        let mut status = vec![format!("step {}", self.step()), strokes];
        status.extend(self.placement.magnification(self.system.bounds()));
        status.push(format!("length {}", significant(self.system.lengths()[0], 4)));
        status
            .extend(self.system.areas().map(|[area, _]| format!("area {}", significant(area, 4))));
        status.push(format!("{}°", self.angle));
        status
    }

    fn warning(&self) -> Option<String> {
        (self.system.segments() < 1.0)
            .then(|| format!("nothing is drawn at step {}: the word has no F or D.", self.step()))
    }

    fn medium(&self) -> Medium {
        Medium::Dots
    }

    fn view(&self, frame: Frame) -> Option<View> {
        Some(self.placed(frame))
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        self.placement.check_floats("An L-system", self.system.bounds(), frame)
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop> {
        let (frame, (marks, end)) = (job.frame, self.plot(job, plotter::fineness(job.frame))?);
        let mut pixels =
            plotter::pixels(&marks, frame, ramp.at(INSIDE), |shade| self.color(shade, ramp));
        // Dots share their colours, and an outline's would only muddy the inside's.
        if self.fill && self.drawn >= 1.0 && frame.medium == Medium::Dots {
            for (at, pixel) in pixels.cells_mut().iter_mut().enumerate() {
                pixel.color = ramp.vivid(1.0 - at as f32 / frame.area() as f32);
            }
        }
        let position = self.placed(frame).window(frame).to_pixels(end);
        let turtle =
            (self.drawn < 1.0)
                .then(|| Label { position, text: "●".to_owned(), color: Rgb::WHITE });
        let overlay = Overlay { labels: turtle.into_iter().collect(), inset: None };
        let findings = if self.strokes() > 0.0 && self.drawn >= 1.0 {
            plotter::findings(&marks)
        } else {
            Findings::default()
        };
        Ok(Painting {
            drawing: Drawing::Raster(Raster::figure(pixels, ramp.backdrop()), overlay),
            findings,
        })
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Stop> {
        Ok(Numbers::Grid(plotter::covered(&self.plot(job, 1)?.0)))
    }

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        let limit = self.limit(job.frame)?;
        Ok(Specimen::counted("its limit", limit.numbers(job)?, |covered| covered > 0)
            .known(self.system.dimension()))
    }

    fn curve(&self, job: &Job<'_>) -> Result<Vec<Point>, Stop> {
        let limit = self.limit(job.frame)?;
        let mut tracer = Tracer {
            finest: limit.system.bounds().size().max() / 4000.0,
            points: Vec::new(),
            is_broken: false,
        };
        limit
            .system
            .draw(limit.system.segments(), &mut tracer, plotter::budget(job))
            .map_err(|halt| plotter::stop(halt, limit.step(), job))?;
        if tracer.is_broken { Err(Stop::no_curve()) } else { Ok(tracer.points) }
    }

    fn layers(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, Stop> {
        let mut pen = Recorder::new(&self.placed(job.frame), job.frame, self.shade());
        self.system
            .draw(self.strokes(), &mut pen, plotter::budget(job))
            .map_err(|halt| plotter::stop(halt, self.step(), job))?;
        Ok(pen.finish((self.fill && self.drawn >= 1.0).then(|| ramp.at(INSIDE)), |shade| {
            self.color(shade, ramp)
        }))
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        match verb {
            Verb::Zoom(_) => Some("zoom"),
            Verb::Play => Some("draw"),
            Verb::Dial(_) => Some("step"),
            Verb::Rewind => Some("restart"),
            Verb::Edit => Some("rules"),
            Verb::Flip => Some(if self.fill { "outline" } else { "fill" }),
            Verb::Steer(..) => Some("angle"),
            Verb::Rotate(_) => Some("turn"),
            Verb::Coloring => Some("colour"),
            _ => None,
        }
    }

    fn hints(&self) -> Vec<Verb> {
        let mut hints = vec![
            Verb::Play,
            Verb::Dial(Sign::Plus),
            Verb::Edit,
            Verb::Steer(Heading::Up, Stride::Normal),
            Verb::Zoom(Sign::Plus),
        ];
        hints.extend(self.system.areas().map(|_| Verb::Flip));
        hints
    }

    fn rig(&mut self) -> Rig<'_> {
        Rig::Fitted(&mut self.placement)
    }

    fn perform(&mut self, verb: Verb, context: &Context<'_>) -> Result<(), SceneError> {
        match verb {
            Verb::Zoom(way) => return self.placement.zoom(way, &self.fitted(context.frame)),
            Verb::Dial(way) => {
                (self.step, self.drawn) = (STEP.turn(&self.step(), way).or(self.step), 1.0);
            }
            Verb::Rewind => (self.step, self.drawn) = (Some(0), 1.0),
            Verb::Flip => self.fill = !self.fill,
            Verb::Steer(heading, stride) => {
                self.step = Some(self.step());
                stride.of(ANGLE).nudge(&mut self.angle, heading.way());
            }
            Verb::Rotate(way) => {
                self.heading = (self.heading + f64::from(way.unit()) * HEADING.step) % 360.0;
            }
            Verb::Coloring => self.coloring = Some(COLORING.next(self.coloring(), Sign::Plus)),
            _ => {}
        }
        self.settle(&[])
    }

    fn cue(&mut self, _context: &Context<'_>) {
        self.drawn %= 1.0;
    }

    fn play(&mut self, _way: Sign, _context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        let segments = self.system.segments().max(1.0);
        let rest = Duration::from_secs_f64((5.0 / segments).clamp(Beat::FRAME.as_secs_f64(), 0.4));
        Ok((self.drawn < 1.0).then(|| {
            self.drawn = ((self.strokes() + (segments / BEATS).ceil()) / segments).min(1.0);
            Beat::after(rest)
        }))
    }
}
