//! Iterated function systems in space.

mod render;
mod start;

use std::sync::Arc;

use rayon::prelude::*;

use super::design::{Design, Editable};
use super::system::{self, BoundsType, MapsType, PieceCount};
use crate::base::text::counted;
use crate::base::{Cancelled, Memo, Progress, Sign};
use crate::fractal::ifs::chaos::ChaosGame;
use crate::fractal::ifs::{Affine, System};
use crate::kinds::family;
use crate::measure::boxes::CellSet;
use crate::measure::{Data, Dataset, PointSet};
use crate::picture::{Bounds, Frame, PixelMode, Point, Point3, Ramp};
use crate::scene::SceneAction::{self, Coloring, Flip, Method, Rewind};
use crate::scene::setting::{Adaptive, Choice, Count, OrAuto, Setting, SettingType};
use crate::scene::viewpoint::Viewpoint;
use crate::scene::{
    ActionContext, Animation, Controls, Editor, Exports, Fact, Footprint, Geometry, Job, Kind,
    KindInfo, MeasureInput, Numbers, RenderError, RenderStats, Rendering, SceneError, TickResult,
    Viewport,
};
use start::{SolidStart, SolidStartType};

const METHOD: Choice<SolidMethod> =
    Choice(&[("steps", SolidMethod::Steps), ("chaos", SolidMethod::Chaos)]);
const COLORING: Choice<SolidColoring> = Choice(&[
    ("normal", SolidColoring::Normal),
    ("map", SolidColoring::Map),
    ("depth", SolidColoring::Depth),
]);
const STEP: Adaptive = Adaptive { range: Count::linear(0, 1000), default: 4 };
const POINTS: Adaptive = system::point_count(300_000);
const POINTS_PER_PIXEL: u64 = 3;
/// `step=auto` ends with pieces about this many pixels wide, so that their faces can be seen.
const SMALLEST_PIECE: f64 = 3.0;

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
    step: Option<u64>,
    start: SolidStart,
    start_box: Option<Bounds<3>>,
    points: Option<u64>,
    coloring: SolidColoring,
    seed: u64,
    viewpoint: Viewpoint,
}

impl Default for Solid {
    fn default() -> Self {
        Self {
            system: Arc::new(system::halving()),
            method: SolidMethod::Steps,
            step: 3.into(),
            start: SolidStart::Box,
            start_box: None,
            points: POINTS.default.into(),
            coloring: SolidColoring::Normal,
            seed: 1,
            viewpoint: Viewpoint::default(),
        }
    }
}

impl Solid {
    fn corners(&self) -> Vec<Point3> {
        self.start.corners(
            &self.system,
            self.start_box.unwrap_or_else(|| system::tight_box(&self.system)),
        )
    }

    /// The centre and the radius of the ball that the camera looks at.
    fn find_ball(&self) -> (Point3, f64) {
        let system = &self.system;
        let attractor = self.system.bounds();
        let game = ChaosGame::new(system, 0);
        let visited =
            game.opening().take(2000).map(|hop| hop.to.sup(&attractor.low).inf(&attractor.high));
        let points: Vec<Point3> = visited
            .chain(system.fixed_points())
            .chain(self.start_box.into_iter().flat_map(Bounds::corners))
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

    /// The transform from the system's coordinates to the camera's.
    fn to_camera(&self) -> Affine<3> {
        type Key = (Arc<System<3>>, Option<Bounds<3>>);
        static BALLS: Memo<Key, (Point3, f64)> = Memo::new();
        let (center, radius) =
            BALLS.get(&(Arc::clone(&self.system), self.start_box), || self.find_ball());
        let linear = self.viewpoint.camera.turn() / radius;
        Affine { linear, offset: -linear * center }
    }

    /// A preview has the step of the picture that it stands in for.
    fn step(&self, frame: Frame) -> u64 {
        self.step.unwrap_or_else(|| {
            let pieces =
                self.viewpoint.camera.projector(frame.finished()).scale(0.0) / SMALLEST_PIECE;
            (pieces.log(self.system.contraction().recip()).round() as u64).clamp(1, STEP.range.most)
        })
    }

    fn point_count(&self, frame: Frame) -> u64 {
        self.points.unwrap_or_else(|| POINTS.points_for(frame, POINTS_PER_PIXEL))
    }

    fn pieces(&self, frame: Frame) -> PieceCount {
        PieceCount { maps: self.system.maps().len(), step: self.step(frame) }
    }
}

impl Kind for Solid {
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "solid",
            title: "System in space",
            family: family::SOLIDS,
            footprint: Footprint::per_pixel(42, 14),
            pixel_mode: if self.method == SolidMethod::Steps {
                PixelMode::Solid
            } else {
                PixelMode::Dots
            },
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new(
                "method",
                &mut self.method,
                METHOD,
                "Apply the maps to a solid step by step, or play the chaos game.",
            ),
            system::step(&mut self.step, STEP),
            Setting::new(
                "start",
                &mut self.start,
                SolidStartType,
                "The solid at step 0: the frame, or the hull of the fixed points or of some corners.",
            ),
            system::points(&mut self.points, POINTS),
            Setting::new(
                "coloring",
                &mut self.coloring,
                COLORING,
                "Colour follows the direction of a face, the map that made it, or its distance.",
            )
            .of_colors(),
            Setting::seed(&mut self.seed),
        ];
        settings.extend(self.viewpoint.settings());
        settings.extend([
            Setting::new("frame", &mut self.start_box, OrAuto(BoundsType), "The box used by start=box."),
            Setting::new("maps", &mut self.system, MapsType, "p′ = Ap + t: the nine numbers of A, then t. Without a weight, a map's probability follows its volume.").required(),
        ]);
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Camera(&mut self.viewpoint)
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        let swap_method = |it: &mut Self| METHOD.nudge(&mut it.method, Sign::Plus);
        controls.play("spin").hint(1);
        if self.method == SolidMethod::Steps {
            controls.adjust_count("step", STEP, Self::step, |it| &mut it.step).hint(2);
            controls.press(Rewind, "restart", |it| it.step = 0.into());
            controls.press(Flip, "by chaos", swap_method).hint(7);
            controls.cycle(SceneAction::Start, "start", SolidStartType, |it| &mut it.start);
        } else {
            controls.adjust_count("points", POINTS, Self::point_count, |it| &mut it.points).hint(2);
            controls.press(Rewind, "restart", |it| it.points = 0.into());
            controls.press(Flip, "by steps", swap_method).hint(7);
            controls.reseed("new seed");
        }
        controls.zoom().hint(3);
        controls.cycle(Coloring, "colour", COLORING, |it| &mut it.coloring).hint(4);
        controls.light(|it| &mut it.viewpoint).hint(5);
        controls.edit("edit", Editor::Maps).hint(6);
        controls.projection(&self.viewpoint, |it| &mut it.viewpoint).hint(8);
        controls.press(Method, "method", swap_method);
    }

    fn status(&self, frame: Frame, _stats: &RenderStats) -> Vec<String> {
        let mut status = match self.method {
            SolidMethod::Steps => self.pieces(frame).status(),
            SolidMethod::Chaos => vec![counted(self.point_count(frame), "point")],
        };
        status.extend(
            system::dimension_status(&self.system).into_iter().chain([self.viewpoint.status()]),
        );
        status
    }

    fn facts(&self, frame: Frame, _stats: &RenderStats) -> Vec<Fact> {
        let own = match self.method {
            SolidMethod::Steps => self.pieces(frame).facts(),
            SolidMethod::Chaos => vec![Fact::count("points", self.point_count(frame))],
        };
        [own, system::facts(&self.system)].concat()
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        Ok(render::picture(self, ramp, job)?)
    }

    fn validate(&self) -> Result<Option<String>, SceneError> {
        system::check(&self.system, self.method == SolidMethod::Chaos)
    }

    fn has_same_subject(&self, other: &Self) -> bool {
        self.system.maps() == other.system.maps()
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl Animation for Solid {
    fn tick(&mut self, _sign: Sign, _context: &ActionContext<'_>) -> TickResult {
        Ok(Some(self.viewpoint.spin()))
    }
}

impl Solid {
    /// Points of the chaos game, with the dimension that the attractor has in theory.
    fn sampled(
        &self,
        count: usize,
        progress: Progress<'_>,
    ) -> Result<(PointSet, Option<f64>), Cancelled> {
        const WALKERS: usize = 64;
        let system = &self.system;
        let stage = self.system.bounds();
        let done = progress.tasks(WALKERS);
        let game = ChaosGame::new(system, self.seed);
        let walk = |walker: usize| {
            let hops = game.walk(walker as u64).skip(game.burn_in()).take(count / WALKERS);
            let points: Vec<Point3> =
                hops.map(|hop| hop.to.sup(&stage.low).inf(&stage.high)).collect();
            done.finish_one().map(|()| points)
        };
        let walks: Vec<Vec<Point3>> =
            (0..WALKERS).into_par_iter().map(walk).collect::<Result<_, _>>()?;
        let columns =
            (0..3).map(|axis| walks.iter().flatten().map(|point| point[axis]).collect()).collect();
        Ok((
            PointSet { columns, weights: None },
            system.similarity_dimension().filter(|_| !system.has_overlap()),
        ))
    }
}

impl Geometry for Solid {
    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let (points, theory) = self.sampled(2_000_000, job.progress.part(0.0..0.5))?;
        Ok(MeasureInput { what: "its attractor", set: CellSet::of_points(&points, None)?, theory })
    }

    fn points(&self) -> Result<Option<Dataset>, RenderError> {
        let (points, theory) = self.sampled(50_000, Progress::default())?;
        Ok(Some(Dataset { theory, ..Data::Points(points).into() }))
    }
}

impl Exports for Solid {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        Ok(Numbers::Grid(render::counts(self, job)?))
    }
}

impl Editable for Solid {
    fn design(&self) -> Design {
        Design::new(&self.system, self.start_box, &self.corners())
    }

    fn position(&self, point: Point3, frame: Frame) -> Option<Point> {
        let projector = self.viewpoint.camera.projector(frame);
        let point = self.to_camera().apply(point);
        (point.z < projector.front()).then(|| projector.position(point))
    }
}
