//! Iterated function systems in space.

mod render;
mod start;

use std::sync::Arc;

use super::design::Design;
use super::system::{self, BoundsType, MapsType, POINTS, PieceCount};
use crate::base::Sign;
use crate::base::text::counted;
use crate::fractal::ifs::chaos::ChaosGame;
use crate::fractal::ifs::{Affine, System};
use crate::picture::{Bounds, Frame, PixelMode, Point, Point3, Ramp};
use crate::scene::kind::Kind;
use crate::scene::setting::{Choice, Count, OrAuto, Setting, SettingType};
use crate::scene::viewpoint::Viewpoint;
use crate::scene::viewport::Viewport;
use crate::scene::{
    ActionContext, Direction, Fact, Family, Job, MeasureInput, Numbers, RenderError, RenderStats,
    Rendering, Scene, SceneAction, SceneError, StepSize, Tick,
};
use start::{SolidStart, SolidStartType};

const METHOD: Choice<SolidMethod> =
    Choice(&[("steps", SolidMethod::Steps), ("chaos", SolidMethod::Chaos)]);
const COLORING: Choice<SolidColoring> = Choice(&[
    ("normal", SolidColoring::Normal),
    ("map", SolidColoring::Map),
    ("depth", SolidColoring::Depth),
]);
const STEP: Count = Count::linear(0, 1000);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum SolidMethod {
    Steps,
    Chaos,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum SolidColoring {
    Normal,
    Map,
    Depth,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Solid {
    system: Arc<System<3>>,
    method: SolidMethod,
    step: u64,
    start: SolidStart,
    frame: Option<Bounds<3>>,
    points: u64,
    coloring: SolidColoring,
    seed: u64,
    viewpoint: Viewpoint,
    /// The centre and the radius of the ball that the camera looks at. It follows from the rest.
    ball: (Point3, f64),
}

impl Default for Solid {
    fn default() -> Self {
        Self {
            system: Arc::new(system::halving()),
            method: SolidMethod::Steps,
            step: 3,
            start: SolidStart::Box,
            frame: None,
            points: 300_000,
            coloring: SolidColoring::Normal,
            seed: 1,
            viewpoint: Viewpoint::default(),
            ball: (Point3::zeros(), 1.0),
        }
    }
}

impl Solid {
    fn corners(&self) -> Vec<Point3> {
        self.start
            .corners(&self.system, self.frame.unwrap_or_else(|| system::snug_frame(&self.system)))
    }

    fn find_ball(&self) -> (Point3, f64) {
        let (system, attractor) = (&self.system, self.system.bounds());
        let game = ChaosGame::new(system, 0);
        let visited =
            game.opening().take(2000).map(|hop| hop.to.sup(&attractor.low).inf(&attractor.high));
        let points: Vec<Point3> = visited
            .chain(system.anchors())
            .chain(self.frame.into_iter().flat_map(Bounds::corners))
            .collect();
        let furthest = |center: Point3| {
            points
                .iter()
                .map(|point| point - center)
                .max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))
                .unwrap_or_default()
        };
        // Ever shorter steps towards the furthest point lead to the centre of the smallest ball.
        let middle = Bounds::around(points.iter().copied()).center();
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

    fn pieces(&self) -> PieceCount {
        PieceCount { maps: self.system.maps().len(), step: self.step }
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
                SolidStartType,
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
            Setting::new("frame", &mut self.frame, OrAuto(BoundsType), "The box that start=box is."),
            Setting::new("maps", &mut self.system, MapsType, "p′ = Ap + t: the nine numbers of A, then t. Without a weight, a map is picked by its volume."),
        ]);
        settings
    }

    fn required(&self) -> &'static [&'static str] {
        &["maps"]
    }

    fn validate(&mut self, _given: &[&str]) -> Result<(), SceneError> {
        system::check(&self.system, self.method == SolidMethod::Chaos)?;
        self.ball = self.find_ball();
        Ok(())
    }

    fn has_same_subject(&self, other: &Scene) -> bool {
        other.as_kind::<Self>().is_some_and(|other| self.system.maps() == other.system.maps())
    }

    fn facts(&self, _stats: &RenderStats) -> Vec<Fact> {
        let own = match self.method {
            SolidMethod::Steps => self.pieces().facts(),
            SolidMethod::Chaos => vec![Fact::count("points", self.points)],
        };
        [own, system::facts(&self.system)].concat()
    }

    fn status(&self, _stats: &RenderStats) -> Vec<String> {
        let mut status = match self.method {
            SolidMethod::Steps => self.pieces().status(),
            SolidMethod::Chaos => vec![counted(self.points, "point")],
        };
        status.extend(
            system::dimension_status(&self.system).into_iter().chain([self.viewpoint.status()]),
        );
        status
    }

    fn warning(&self) -> Option<String> {
        system::warning(&self.system)
    }

    fn pixel_mode(&self) -> PixelMode {
        if self.method == SolidMethod::Steps { PixelMode::Solid } else { PixelMode::Dots }
    }

    fn design(&self) -> Option<Design> {
        Some(Design::new(&self.system, self.frame, &self.corners()))
    }

    fn position(&self, point: Point3, frame: Frame) -> Option<Point> {
        let (projector, point) =
            (self.viewpoint.camera.projector(frame), self.to_camera().apply(point));
        (point.z < projector.front()).then(|| projector.position(point))
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        Ok(render::picture(self, ramp, job)?)
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        Ok(Numbers::Grid(render::counts(self, job)?))
    }

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let limit = Self { method: SolidMethod::Chaos, points: 8_000_000, ..self.clone() };
        Ok(MeasureInput::counted("its shadow", limit.numbers(job)?, |hits| hits > 0))
    }

    fn label(&self, action: SceneAction) -> Option<&'static str> {
        match (action, self.method) {
            (SceneAction::Edit, _) => Some("edit"),
            (SceneAction::Rewind, _) => Some("restart"),
            (SceneAction::Method, _) => Some("method"),
            (SceneAction::Coloring, _) => Some("colour"),
            (SceneAction::Dial(_), SolidMethod::Steps) => Some("step"),
            (SceneAction::Dial(_), SolidMethod::Chaos) => Some("points"),
            (SceneAction::Flip, SolidMethod::Steps) => Some("by chaos"),
            (SceneAction::Flip, SolidMethod::Chaos) => Some("by steps"),
            (SceneAction::Start, SolidMethod::Steps) => Some("start"),
            (SceneAction::Reseed, SolidMethod::Chaos) => Some("new seed"),
            _ => self.viewpoint.label(action),
        }
    }

    fn hints(&self) -> Vec<SceneAction> {
        let (plus, light) = (Sign::Plus, SceneAction::Steer(Direction::Up, StepSize::Normal));
        vec![
            SceneAction::Play,
            SceneAction::Dial(plus),
            SceneAction::Zoom(plus),
            SceneAction::Coloring,
            light,
            SceneAction::Edit,
            SceneAction::Flip,
            SceneAction::View,
        ]
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Camera(&mut self.viewpoint)
    }

    fn perform(
        &mut self,
        action: SceneAction,
        _context: &ActionContext<'_>,
    ) -> Result<(), SceneError> {
        match (action, self.method) {
            (SceneAction::Dial(way), SolidMethod::Steps) => STEP.nudge(&mut self.step, way),
            (SceneAction::Dial(way), SolidMethod::Chaos) => POINTS.nudge(&mut self.points, way),
            (SceneAction::Rewind, SolidMethod::Steps) => self.step = 0,
            (SceneAction::Rewind, SolidMethod::Chaos) => self.points = 0,
            (SceneAction::Flip | SceneAction::Method, _) => {
                METHOD.nudge(&mut self.method, Sign::Plus)
            }
            (SceneAction::Start, _) => SolidStartType.nudge(&mut self.start, Sign::Plus),
            (SceneAction::Coloring, _) => COLORING.nudge(&mut self.coloring, Sign::Plus),
            _ => self.viewpoint.perform(action)?,
        }
        system::check(&self.system, self.method == SolidMethod::Chaos)
    }

    fn play(
        &mut self,
        _way: Sign,
        _context: &ActionContext<'_>,
    ) -> Result<Option<Tick>, SceneError> {
        Ok(Some(self.viewpoint.spin()))
    }
}
