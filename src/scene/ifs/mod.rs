//! Iterated function systems, step by step and by the chaos game.

mod chaos;
mod fit;
mod maps;
mod start;
mod steps;

use std::sync::Arc;
use std::time::Duration;

use super::kind::Kind;
use super::setting::{Choice, Count, OrAuto, Setting, Type};
use super::{
    Beat, Context, Fact, Family, Findings, Job, Numbers, Painting, Scene, SceneError, Verb, planar,
};
use crate::base::text::{counted, rough, significant, trimmed};
use crate::base::{Cancelled, Sign, Wide};
use crate::fractal::ifs::{Affine, Shape, System, WeightedMap};
use crate::picture::{Frame, Medium, Offset, Place, Ramp, View};
use maps::Maps;
use start::{Start, Starts};

const METHOD: Choice<Method> = Choice(&[("steps", Method::Steps), ("chaos", Method::Chaos)]);
const COLORING: Choice<Coloring> =
    Choice(&[("density", Coloring::Density), ("map", Coloring::Map)]);
const STEP: Count = Count::linear(0, 1000);
const POINTS: Count = Count::geometric(0, 2_000_000_000, &[1], 10);
/// A pixel must be this many roundings of a coordinate wide, since errors add up over the steps.
const FINEST_PIXEL: f64 = 256.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Steps,
    Chaos,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Coloring {
    Density,
    Map,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Ifs {
    system: Arc<System>,
    method: Method,
    step: u64,
    start: Start,
    points: u64,
    coloring: Coloring,
    seed: u64,
    center: Option<Place>,
    radius: Option<Wide>,
}

impl Default for Ifs {
    fn default() -> Self {
        let halved = WeightedMap { map: Affine::new([0.5, 0.0, 0.0, 0.5, 0.0, 0.0]), weight: None };
        Self {
            system: Arc::new(System::new(vec![halved])),
            method: Method::Steps,
            step: 5,
            start: Start::Shape(Shape::Square),
            points: 1_000_000,
            coloring: Coloring::Density,
            seed: 1,
            center: None,
            radius: None,
        }
    }
}

impl Ifs {
    fn placed(&self, frame: Frame) -> View {
        let fitted = || fit::view(&self.system, frame);
        View::upright(
            self.center.clone().unwrap_or_else(|| fitted().center),
            self.radius.unwrap_or_else(|| fitted().radius),
        )
    }

    /// Goes back to `auto` on reaching what `auto` gives, so that a key and its opposite cancel.
    fn go_to(&mut self, view: View, frame: Frame) {
        let fitted = fit::view(&self.system, frame);
        self.center = Some(view.center).filter(|center| *center != fitted.center);
        self.radius = Some(view.radius).filter(|&radius| radius != fitted.radius);
    }

    /// The common logarithm of the number of pieces.
    fn pieces_power(&self) -> f64 {
        self.step as f64 * (self.system.maps().len() as f64).log10()
    }

    /// `None` past what an `f64` counts exactly.
    fn pieces(&self) -> Option<u64> {
        (self.system.maps().len() as u64)
            .checked_pow(self.step as u32)
            .filter(|&pieces| pieces <= 1 << 53)
    }

    /// The step after which no piece is larger than a pixel.
    fn last_visible_step(&self, frame: Frame) -> u64 {
        let pixels = (Wide::from(Shape::stage(&self.system).size().x * 2.0)
            / self.placed(frame).pitch(frame))
        .log10();
        ((pixels / -self.system.contraction().log10()).ceil() as u64).clamp(1, STEP.most)
    }

    fn stretching(&self) -> Option<(usize, String)> {
        let (index, factor) = self.system.stretching_map()?;
        Some((index, format!("map {} stretches by {}", index + 1, trimmed(factor, 4))))
    }
}

impl Kind for Ifs {
    fn name(&self) -> &'static str {
        "ifs"
    }

    fn title(&self) -> &'static str {
        "Iterated function system"
    }

    fn family(&self) -> Family {
        match self.method {
            Method::Steps => Family::Steps,
            Method::Chaos => Family::Chaos,
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        vec![
            Setting::new(
                "method",
                &mut self.method,
                METHOD,
                "Copy a shape step by step, or play the chaos game.",
            ),
            Setting::new(
                "step",
                &mut self.step,
                STEP,
                "How many times the maps are applied to the start.",
            ),
            Setting::new("start", &mut self.start, Starts, "The shape at step 0."),
            Setting::new(
                "points",
                &mut self.points,
                POINTS,
                "How many points the chaos game plots.",
            ),
            Setting::new(
                "coloring",
                &mut self.coloring,
                COLORING,
                "In the chaos game, colour shows the hits on a log scale, or the last map.",
            ),
            Setting::seed(&mut self.seed),
            planar::center(&mut self.center, OrAuto(planar::CENTER)),
            planar::radius(&mut self.radius, OrAuto(planar::RADIUS)),
            Setting::new(
                "maps",
                &mut self.system,
                Maps,
                "x′ = ax + by + e, y′ = cx + dy + f. Without a weight, a map is picked by its area.",
            ),
        ]
    }

    fn required(&self) -> &'static [&'static str] {
        &["maps"]
    }

    fn settle(&mut self, _given: &[&str]) -> Result<(), SceneError> {
        match self.stretching() {
            Some((index, stretching))
                if self.method == Method::Steps || self.system.mean_contraction() > 0.9999 =>
            {
                let message =
                    format!("{stretching}, so its copies never settle. Make it smaller than 1.");
                Err(SceneError::about("maps", message).at(index))
            }
            _ => Ok(()),
        }
    }

    fn has_subject_of(&self, other: &Scene) -> bool {
        other.as_kind::<Self>().is_some_and(|other| self.system.maps() == other.system.maps())
    }

    fn facts(&self, _findings: &Findings) -> Vec<Fact> {
        let system = &self.system;
        let mut facts = match (self.method, self.pieces()) {
            (Method::Steps, Some(pieces)) => {
                vec![Fact::count("step", self.step), Fact::count("pieces", pieces)]
            }
            (Method::Steps, None) => {
                let pieces = (system.maps().len() as f64).powi(self.step as i32);
                vec![
                    Fact::count("step", self.step),
                    Fact::new("pieces", pieces, rough(self.pieces_power())),
                ]
            }
            (Method::Chaos, _) => vec![Fact::count("points", self.points)],
        };
        facts.push(Fact::number("contraction", system.contraction()));
        facts.extend(
            system
                .similarity_dimension()
                .map(|dimension| Fact::number("similarity_dimension", dimension)),
        );
        facts.push(Fact::points(
            "fixed_points",
            &system.maps().iter().map(Affine::fixed_point).collect::<Vec<_>>(),
        ));
        let chances: Vec<_> =
            system.chances().iter().map(|&chance| significant(chance, 3)).collect();
        facts.push(Fact::new("weights", system.chances(), chances.join(" ")));
        facts
    }

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let mut status = match self.method {
            Method::Steps => vec![
                format!("step {}", self.step),
                self.pieces().filter(|&pieces| pieces < 10_000_000).map_or_else(
                    || format!("{} pieces", rough(self.pieces_power())),
                    |pieces| counted(pieces, "piece"),
                ),
            ],
            Method::Chaos => vec![counted(self.points, "point")],
        };
        let whole = Wide::from(
            Shape::stage(&self.system).size().x.max(self.system.bounds().size().y) * 0.55,
        );
        status.extend(self.radius.map(|radius| planar::magnification(radius, whole)));
        status.extend(
            self.system
                .similarity_dimension()
                .map(|dimension| format!("similarity D = {dimension:.3}")),
        );
        status
    }

    fn warning(&self) -> Option<String> {
        self.stretching().map(|(_, stretching)| {
            format!("{stretching}. The chaos game settles all the same, but the steps would not.")
        })
    }

    fn medium(&self) -> Medium {
        Medium::Dots
    }

    fn view(&self, frame: Frame) -> Option<View> {
        Some(self.placed(frame))
    }

    fn unplaced(&self) -> Box<dyn Kind> {
        Box::new(Self { center: None, radius: None, ..self.clone() })
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        let (view, bounds) = (self.placed(frame), self.system.bounds());
        let reach = bounds
            .low
            .amax()
            .max(bounds.high.amax())
            .max(view.center.to_point().amax())
            .max(1e-100);
        planar::check_depth("An IFS", &view, frame, FINEST_PIXEL * f64::EPSILON * reach)
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Cancelled> {
        match self.method {
            Method::Steps => steps::picture(self, ramp, job),
            Method::Chaos => chaos::picture(self, ramp, job),
        }
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Cancelled> {
        Ok(Numbers::Grid(match self.method {
            Method::Steps => steps::covered(self, job)?,
            Method::Chaos => chaos::counts(self, job)?,
        }))
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        match (verb, self.method) {
            (Verb::Zoom(_), _) => Some("zoom"),
            (Verb::Play, _) => Some("play"),
            (Verb::Rewind, _) => Some("restart"),
            (Verb::Method, _) => Some("method"),
            (Verb::Dial(_), Method::Steps) => Some("step"),
            (Verb::Dial(_), Method::Chaos) => Some("points"),
            (Verb::Flip, Method::Steps) => Some("by chaos"),
            (Verb::Flip, Method::Chaos) => Some("by steps"),
            (Verb::Start, Method::Steps) => Some("start"),
            (Verb::Coloring, Method::Chaos) => Some("colour"),
            (Verb::Reseed, Method::Chaos) => Some("new seed"),
            _ => None,
        }
    }

    fn hints(&self) -> Vec<Verb> {
        vec![
            Verb::Play,
            Verb::Dial(Sign::Plus),
            Verb::Flip,
            Verb::Start,
            Verb::Coloring,
            Verb::Zoom(Sign::Plus),
            Verb::Rewind,
        ]
    }

    fn pan(&mut self, by: Offset, frame: Frame) -> Result<(), SceneError> {
        self.go_to(planar::check_reach(self.placed(frame).panned(by, frame))?, frame);
        Ok(())
    }

    fn perform(&mut self, verb: Verb, context: &Context<'_>) -> Result<(), SceneError> {
        match (verb, self.method) {
            (Verb::Zoom(way), _) => {
                self.go_to(planar::zoomed(&self.placed(context.frame), way)?, context.frame);
            }
            (Verb::Dial(way), Method::Steps) => {
                self.step = STEP.turn(&self.step, way).unwrap_or(self.step);
            }
            (Verb::Dial(way), Method::Chaos) => {
                self.points = POINTS.turn(&self.points, way).unwrap_or(self.points);
            }
            (Verb::Rewind, Method::Steps) => self.step = 0,
            (Verb::Rewind, Method::Chaos) => self.points = 0,
            (Verb::Flip | Verb::Method, _) => self.method = METHOD.next(self.method, Sign::Plus),
            (Verb::Start, _) => {
                self.start =
                    self.start.next(context.opened.as_kind::<Self>().map(|opened| &opened.start));
            }
            (Verb::Coloring, _) => self.coloring = COLORING.next(self.coloring, Sign::Plus),
            (Verb::Reseed, _) => self.seed = self.seed.wrapping_add(1),
            _ => {}
        }
        self.settle(&[])
    }

    /// Someone who has not touched the dial wants to see it all from the beginning.
    fn cue(&mut self, context: &Context<'_>) {
        let opened = context.opened.as_kind::<Self>().unwrap_or(self);
        match self.method {
            Method::Steps
                if self.step == opened.step
                    || self.step >= self.last_visible_step(context.frame) =>
            {
                self.step = 0;
            }
            Method::Chaos if self.points == opened.points || self.points >= chaos::PLAYED_OUT => {
                self.points = 0;
            }
            _ => {}
        }
    }

    fn play(&mut self, _way: Sign, context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        if self.method == Method::Chaos {
            return Ok(chaos::next_beat(self.points).map(|(points, rest)| {
                self.points = points;
                Beat::after(rest)
            }));
        }
        if self.step >= self.last_visible_step(context.frame) {
            return Ok(None);
        }
        self.step += 1;
        // A step that changes little is shown briefly.
        let seconds = (-1.3 * self.system.contraction().ln()).clamp(0.15, 1.0);
        Ok(Some(Beat::after(Duration::from_secs_f64(seconds))))
    }
}
