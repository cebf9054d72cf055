//! Iterated function systems in space.

mod paint;
mod start;

use std::sync::Arc;

use self::start::{Start, Starts};
use super::kind::Kind;
use super::setting::{Choice, Count, OrAuto, Setting, Type};
use super::system::design::Design;
use super::system::{self, Frames, Maps, POINTS, Pieces};
use super::viewpoint::Viewpoint;
use super::{
    Beat, Context, Fact, Family, Findings, Heading, Job, Numbers, Painting, Scene, SceneError,
    Specimen, Stop, Stride, Verb,
};
use crate::base::Sign;
use crate::base::text::counted;
use crate::fractal::ifs::chaos::Game;
use crate::fractal::ifs::{Affine, System};
use crate::picture::{Bounds, Frame, Medium, Point, Ramp, Spot};
use crate::scene::rig::Rig;

const METHOD: Choice<Method> = Choice(&[("steps", Method::Steps), ("chaos", Method::Chaos)]);
const COLORING: Choice<Coloring> =
    Choice(&[("normal", Coloring::Normal), ("map", Coloring::Map), ("depth", Coloring::Depth)]);
const STEP: Count = Count::linear(0, 1000);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Steps,
    Chaos,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Coloring {
    Normal,
    Map,
    Depth,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Solid {
    system: Arc<System<3>>,
    method: Method,
    step: u64,
    start: Start,
    frame: Option<Bounds<3>>,
    points: u64,
    coloring: Coloring,
    seed: u64,
    viewpoint: Viewpoint,
    /// The centre and the radius of the ball that the camera looks at. It follows from the rest.
    ball: (Spot, f64),
}

impl Default for Solid {
    fn default() -> Self {
        Self {
            system: Arc::new(system::halving()),
            method: Method::Steps,
            step: 3,
            start: Start::Box,
            frame: None,
            points: 300_000,
            coloring: Coloring::Normal,
            seed: 1,
            viewpoint: Viewpoint::default(),
            ball: (Spot::zeros(), 1.0),
        }
    }
}

impl Solid {
    fn corners(&self) -> Vec<Spot> {
        self.start
            .corners(&self.system, self.frame.unwrap_or_else(|| system::snug_frame(&self.system)))
    }

    fn find_ball(&self) -> (Spot, f64) {
        let (system, attractor) = (&self.system, self.system.bounds());
        let game = Game::new(system, 0);
        let visited =
            game.opening().take(2000).map(|hop| hop.to.sup(&attractor.low).inf(&attractor.high));
        let spots: Vec<Spot> = visited
            .chain(system.anchors())
            .chain(self.frame.into_iter().flat_map(Bounds::corners))
            .collect();
        let furthest = |center: Spot| {
            spots
                .iter()
                .map(|spot| spot - center)
                .max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))
                .unwrap_or_default()
        };
        // Ever shorter steps towards the furthest point lead to the centre of the smallest ball.
        let middle = Bounds::around(spots.iter().copied()).center();
        let found =
            (8..100).fold(middle, |center, round| center + furthest(center) / f64::from(round));
        let center = if furthest(found).norm() < furthest(middle).norm() { found } else { middle };
        let radius = furthest(center).norm();
        (center, if radius > 1e-9 * center.amax().max(1e-90) { radius } else { 1.0 })
    }

    /// From the system's space to the camera's axes.
    fn to_camera(&self) -> Affine<3> {
        let linear = self.viewpoint.camera.turn() / self.ball.1;
        Affine { linear, offset: -linear * self.ball.0 }
    }

    fn pieces(&self) -> Pieces {
        Pieces { maps: self.system.maps().len(), step: self.step }
    }
}

impl Kind for Solid {
    fn name(&self) -> &'static str {
        "solid"
    }

    fn title(&self) -> &'static str {
        "System in space"
    }

    fn family(&self) -> Family {
        Family::Solid
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new(
                "method",
                &mut self.method,
                METHOD,
                "Copy a body step by step, or play the chaos game.",
            ),
            system::step(&mut self.step, STEP),
            Setting::new(
                "start",
                &mut self.start,
                Starts,
                "The body at step 0: the frame, or the hull of the fixed points or of some corners.",
            ),
            system::points(&mut self.points),
            Setting::new(
                "coloring",
                &mut self.coloring,
                COLORING,
                "Colour follows the way that a face looks, the map that made it, or its distance.",
            ),
            Setting::seed(&mut self.seed),
        ];
        settings.extend(self.viewpoint.settings());
        settings.extend([
            Setting::new("frame", &mut self.frame, OrAuto(Frames), "The box that start=box is."),
            Setting::new("maps", &mut self.system, Maps, "p′ = Ap + t: the nine numbers of A, then t. Without a weight, a map is picked by its volume."),
        ]);
        settings
    }

    fn required(&self) -> &'static [&'static str] {
        &["maps"]
    }

    fn settle(&mut self, _given: &[&str]) -> Result<(), SceneError> {
        system::check(&self.system, self.method == Method::Chaos)?;
        self.ball = self.find_ball();
        Ok(())
    }

    fn has_subject_of(&self, other: &Scene) -> bool {
        other.as_kind::<Self>().is_some_and(|other| self.system.maps() == other.system.maps())
    }

    fn facts(&self, _findings: &Findings) -> Vec<Fact> {
        let own = match self.method {
            Method::Steps => self.pieces().facts(),
            Method::Chaos => vec![Fact::count("points", self.points)],
        };
        [own, system::facts(&self.system)].concat()
    }

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let mut status = match self.method {
            Method::Steps => self.pieces().status(),
            Method::Chaos => vec![counted(self.points, "point")],
        };
        status.extend(
            system::dimension_status(&self.system).into_iter().chain([self.viewpoint.status()]),
        );
        status
    }

    fn warning(&self) -> Option<String> {
        system::warning(&self.system)
    }

    fn medium(&self) -> Medium {
        if self.method == Method::Steps { Medium::Solid } else { Medium::Dots }
    }

    fn design(&self) -> Option<Design> {
        Some(Design::new(&self.system, self.frame, &self.corners()))
    }

    fn position(&self, spot: Spot, frame: Frame) -> Option<Point> {
        let (eye, spot) = (self.viewpoint.camera.eye(frame), self.to_camera().apply(spot));
        (spot.z < eye.front()).then(|| eye.position(spot))
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop> {
        Ok(paint::picture(self, ramp, job)?)
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Stop> {
        Ok(Numbers::Grid(paint::counts(self, job)?))
    }

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        let limit = Self { method: Method::Chaos, points: 8_000_000, ..self.clone() };
        Ok(Specimen::counted("its shadow", limit.numbers(job)?, |hits| hits > 0))
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        match (verb, self.method) {
            (Verb::Edit, _) => Some("edit"),
            (Verb::Rewind, _) => Some("restart"),
            (Verb::Method, _) => Some("method"),
            (Verb::Coloring, _) => Some("colour"),
            (Verb::Dial(_), Method::Steps) => Some("step"),
            (Verb::Dial(_), Method::Chaos) => Some("points"),
            (Verb::Flip, Method::Steps) => Some("by chaos"),
            (Verb::Flip, Method::Chaos) => Some("by steps"),
            (Verb::Start, Method::Steps) => Some("start"),
            (Verb::Reseed, Method::Chaos) => Some("new seed"),
            _ => self.viewpoint.label(verb),
        }
    }

    fn hints(&self) -> Vec<Verb> {
        let (plus, light) = (Sign::Plus, Verb::Steer(Heading::Up, Stride::Normal));
        vec![
            Verb::Play,
            Verb::Dial(plus),
            Verb::Zoom(plus),
            Verb::Coloring,
            light,
            Verb::Edit,
            Verb::Flip,
            Verb::View,
        ]
    }

    fn rig(&mut self) -> Rig<'_> {
        Rig::Camera(&mut self.viewpoint)
    }

    fn perform(&mut self, verb: Verb, _context: &Context<'_>) -> Result<(), SceneError> {
        match (verb, self.method) {
            (Verb::Dial(way), Method::Steps) => STEP.nudge(&mut self.step, way),
            (Verb::Dial(way), Method::Chaos) => POINTS.nudge(&mut self.points, way),
            (Verb::Rewind, Method::Steps) => self.step = 0,
            (Verb::Rewind, Method::Chaos) => self.points = 0,
            (Verb::Flip | Verb::Method, _) => METHOD.nudge(&mut self.method, Sign::Plus),
            (Verb::Start, _) => Starts.nudge(&mut self.start, Sign::Plus),
            (Verb::Coloring, _) => COLORING.nudge(&mut self.coloring, Sign::Plus),
            _ => self.viewpoint.perform(verb)?,
        }
        system::check(&self.system, self.method == Method::Chaos)
    }

    fn play(&mut self, _way: Sign, _context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        Ok(Some(self.viewpoint.spin()))
    }
}
