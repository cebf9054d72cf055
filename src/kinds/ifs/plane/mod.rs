//! Iterated function systems in the plane, step by step and by the chaos game.

mod auto_view;
mod chaos;
mod controls;
mod distances;
mod fitted;
mod sheet;
mod start;
mod steps;

use std::sync::Arc;

use super::design::{Design, Editable};
use super::system::{self, BoundsType, IfsError, MapsType, PieceCount};
use crate::base::text::counted;
use crate::fractal::ifs::descent::SystemView;
use crate::fractal::ifs::{Affine, Figure, Shape, System};
use crate::kinds::family;
use crate::picture::marks::Layer;
use crate::picture::{Bounds, Frame, Grid, Mask, PixelMode, Point, Point3, Ramp, View};
use crate::scene::planar::Placement;
use crate::scene::setting::{Adaptive, Choice, Count, Flag, OrAuto, Real, Setting};
use crate::scene::{
    AutoView, Controls, Exports, Fact, Footprint, Geometry, Job, Kind, KindInfo, MeasureInput,
    Numbers, RenderError, RenderStats, Rendering, SceneError, Search, SearchResult, Viewport,
};
use start::{PlaneStart, PlaneStartType, TargetType};

pub use fitted::FittedLook;

const METHOD: Choice<IfsMethod> = Choice(&[
    ("steps", IfsMethod::Steps),
    ("chaos", IfsMethod::Chaos),
    ("detail", IfsMethod::Detail),
    ("collage", IfsMethod::Collage),
]);
const COLORING: Choice<IfsColoring> =
    Choice(&[("density", IfsColoring::Density), ("map", IfsColoring::Map)]);
const STEP: Adaptive = Adaptive { range: Count::linear(0, 1_000_000), default: 8 };
const POINTS: Adaptive = system::point_count(1_000_000);
const POINTS_PER_PIXEL: u64 = 12;
const MEASURED_POINTS: u64 = 20_000_000;
const DETAIL: Real = Real {
    least: 0.5,
    most: 10_000.0,
    stops: &[1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0, 32.0, 48.0, 64.0, 96.0, 128.0],
};
/// A search gives its point to this many digits, which bounds how far one can zoom into it.
const SEARCH_DIGITS: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum IfsMethod {
    Steps,
    Chaos,
    Detail,
    Collage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum IfsColoring {
    Density,
    Map,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Ifs {
    system: Arc<System>,
    method: IfsMethod,
    step: Option<u64>,
    detail: f64,
    compare: bool,
    start: PlaneStart,
    target: Option<Arc<Mask>>,
    start_box: Option<Bounds>,
    points: Option<u64>,
    coloring: IfsColoring,
    seed: u64,
    placement: Placement,
}

impl Default for Ifs {
    fn default() -> Self {
        Self {
            system: Arc::new(system::halving()),
            method: IfsMethod::Steps,
            step: 5.into(),
            detail: 3.0,
            compare: false,
            start: PlaneStart::Shape(Shape::Square),
            target: None,
            start_box: None,
            points: POINTS.default.into(),
            coloring: IfsColoring::Density,
            seed: 1,
            placement: Placement::default(),
        }
    }
}

impl Ifs {
    fn stage(&self) -> Bounds {
        self.start_box.unwrap_or_else(|| self.system.stage())
    }

    /// Its target, where that stands, and its maps.
    pub fn collage(&self) -> Option<(Arc<Mask>, Bounds, Vec<Affine>)> {
        let target = self.target.clone()?;
        let stand = target.stand(self.stage());
        Some((target, stand, self.system.maps().to_vec()))
    }

    /// What the maps are applied to.
    fn figure(&self) -> Figure {
        let target = self
            .target
            .clone()
            .filter(|_| self.method == IfsMethod::Collage)
            .map(PlaneStart::Picture);
        target.as_ref().unwrap_or(&self.start).figure(&self.system, self.stage())
    }

    fn placed(&self, frame: Frame) -> View {
        self.placement.view(self.auto_view(frame))
    }

    fn depth(&self, frame: Frame) -> f64 {
        SystemView { system: &self.system, view: &self.placed(frame), frame }.depth()
    }

    fn is_sheet(&self) -> bool {
        self.compare && self.method == IfsMethod::Steps
    }

    /// A preview has the step of the picture that it stands in for.
    fn step(&self, frame: Frame) -> u64 {
        self.step.unwrap_or_else(|| self.last_visible_step(frame.finished()))
    }

    fn point_count(&self, frame: Frame) -> u64 {
        self.points.unwrap_or_else(|| POINTS.points_for(frame, POINTS_PER_PIXEL))
    }

    fn pieces(&self, frame: Frame) -> PieceCount {
        PieceCount { maps: self.system.maps().len(), step: self.step(frame) }
    }

    /// The curve's segment count and length, if the start is a segment and the maps are
    /// similarities.
    fn length_facts(&self, frame: Frame) -> Option<[Fact; 2]> {
        let Figure::Outline(ends) = self.figure() else { return None };
        let [from, to] = ends[..] else { return None };
        self.system.similarity_dimension()?;
        let growth = self.system.factors().iter().sum::<f64>().powi(self.step(frame) as i32);
        Some([
            self.pieces(frame).fact("segments"),
            Fact::number("length", (to - from).norm() * growth),
        ])
    }
}

impl Kind for Ifs {
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "ifs",
            title: "Iterated function system",
            family: if self.method == IfsMethod::Chaos { family::CHAOS } else { family::STEPS },
            pixel_mode: PixelMode::Dots,
            footprint: Footprint::DENSITY,
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new(
                "method",
                &mut self.method,
                METHOD,
                "Apply the maps to the start `step` times or until pieces are `detail` wide, play the chaos game, or apply them once to the target.",
            ),
            system::step(&mut self.step, STEP),
            Setting::new("start", &mut self.start, PlaneStartType, "The shape at step 0."),
            system::points(&mut self.points, POINTS),
            Setting::new(
                "coloring",
                &mut self.coloring,
                COLORING,
                "In the chaos game, colour shows the hits on a log scale, or the last map.",
            )
            .of_colors(),
            Setting::seed(&mut self.seed),
            Setting::new(
                "detail",
                &mut self.detail,
                DETAIL,
                "With method=detail, a piece is divided until it is this many pixels wide.",
            ),
            Setting::new("compare", &mut self.compare, Flag, "Show steps 0 to 5 side by side."),
            Setting::new(
                "target",
                &mut self.target,
                TargetType,
                "The picture that a collage is to cover.",
            ),
            Setting::new(
                "frame",
                &mut self.start_box,
                OrAuto(BoundsType),
                "The rectangle that a named start shape or a picture is fitted into.",
            ),
        ];
        settings.extend(self.placement.settings_with_rotation());
        settings.push(Setting::new(
            "maps",
            &mut self.system,
            MapsType,
            "x′ = ax + by + e, y′ = cx + dy + f. Without a weight, a map's probability follows its area.").required());
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        if self.is_sheet() { Viewport::Whole("sheet of steps") } else { Viewport::Auto(self) }
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        controls::declare(self, controls);
    }

    fn status(&self, frame: Frame, _stats: &RenderStats) -> Vec<String> {
        let mut status = match self.method {
            IfsMethod::Steps if self.compare => vec!["steps 0 to 5".to_owned()],
            IfsMethod::Steps => self.pieces(frame).status(),
            IfsMethod::Chaos => vec![counted(self.point_count(frame), "point")],
            IfsMethod::Detail => vec![format!("pieces of {} px", self.detail)],
            IfsMethod::Collage => Vec::new(),
        };
        status.extend(self.placement.magnification(self.system.bounds().joined(self.stage())));
        status.extend(system::dimension_status(&self.system));
        status
    }

    fn facts(&self, frame: Frame, stats: &RenderStats) -> Vec<Fact> {
        let mut facts = match self.method {
            IfsMethod::Steps => self
                .pieces(frame)
                .facts()
                .into_iter()
                .chain(self.length_facts(frame).into_iter().flatten())
                .collect(),
            IfsMethod::Chaos => vec![Fact::count("points", self.point_count(frame))],
            IfsMethod::Detail | IfsMethod::Collage => Vec::new(),
        };
        facts.extend(stats.facts.iter().cloned().chain(system::facts(&self.system)));
        facts
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let mut rendering = match self.method {
            IfsMethod::Steps if self.compare => sheet::picture(self, ramp, job),
            IfsMethod::Steps | IfsMethod::Detail => steps::picture(self, ramp, job),
            IfsMethod::Collage => steps::collage(self, ramp, job),
            IfsMethod::Chaos => chaos::picture(self, ramp, job),
        }?;
        if self.method == IfsMethod::Collage
            || (self.method == IfsMethod::Steps && job.observer.wants_facts())
        {
            distances::measure(self, job, &mut rendering.stats)?;
        }
        Ok(rendering)
    }

    fn reconcile(&mut self, given: &[&str]) {
        // Giving a picture or `compare` selects the method that shows it.
        if !given.contains(&"method") {
            let has_picture =
                given.contains(&"start") && matches!(self.start, PlaneStart::Picture(_));
            if given.contains(&"target") && self.target.is_some() {
                self.method = IfsMethod::Collage;
            } else if (has_picture && self.method != IfsMethod::Detail)
                || (given.contains(&"compare") && self.compare)
                || (self.method == IfsMethod::Collage && self.target.is_none())
            {
                self.method = IfsMethod::Steps;
            }
        }
        // Fix the frame, so that the target does not move when the maps change.
        if self.target.is_some() && self.start_box.is_none() {
            self.start_box = Some(system::tight_box(&self.system));
        }
    }

    fn validate(&self) -> Result<Option<String>, SceneError> {
        if self.method == IfsMethod::Collage && self.target.is_none() {
            return Err(SceneError::about("method", IfsError::NoTarget));
        }
        system::check(&self.system, self.method == IfsMethod::Chaos)
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        if self.system.expanding_map().is_none() {
            return Ok(());
        }
        self.placement.check_floats(
            "A system with a map that stretches",
            self.system.bounds(),
            frame,
        )
    }

    fn has_same_subject(&self, other: &Self) -> bool {
        self.system.maps() == other.system.maps()
    }

    fn analyze(&self, job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        let mut stats = RenderStats::default();
        if matches!(self.method, IfsMethod::Steps | IfsMethod::Collage) {
            distances::measure(self, job, &mut stats)?;
        }
        Ok(stats)
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl AutoView for Ifs {
    fn auto_view(&self, frame: Frame) -> View {
        auto_view::view(&self.system, self.start_box, self.placement.orientation, frame)
    }

    fn placement(&mut self) -> &mut Placement {
        &mut self.placement
    }
}

impl Search for Ifs {
    fn search(&self, job: &mut Job<'_>) -> Result<SearchResult, RenderError> {
        system::check(&self.system, false)?;
        let view = self.placed(job.frame);
        let system_view = SystemView { system: &self.system, view: &view, frame: job.frame };
        let nothing = || SceneError::new(IfsError::NothingInView);
        let (center, map) =
            system_view.zoom_target(SEARCH_DIGITS, job.cancel)?.ok_or_else(nothing)?;
        let what = map.map_or("A point of the attractor".to_owned(), |map| {
            format!("The fixed point of map {}", map + 1)
        });
        Ok(SearchResult {
            view: View { center, ..view },
            description: format!("{what}. Hold + to fall into it."),
            settings: Vec::new(),
        })
    }
}

impl Geometry for Ifs {
    fn masses(&self, job: &mut Job<'_>) -> Result<Option<Grid<u32>>, RenderError> {
        let game =
            Self { method: IfsMethod::Chaos, points: MEASURED_POINTS.into(), ..self.clone() };
        Ok(Some(chaos::counts(&game, job)?.map(|&hits| hits as u32)))
    }

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let limit = match self.system.expanding_map() {
            Some(_) => Self { points: MEASURED_POINTS.into(), ..self.clone() },
            None => Self {
                method: IfsMethod::Detail,
                start: PlaneStart::Shape(Shape::Point),
                ..self.clone()
            },
        };
        let cells = if limit.method == IfsMethod::Chaos {
            chaos::counts(&limit, job)?
        } else {
            steps::covered(&limit, steps::MEASURED_DETAIL, job)?
        };
        Ok(MeasureInput::of("its attractor", cells.map(|&count| count > 0))
            .known(self.system.similarity_dimension().filter(|_| !self.system.has_overlap())))
    }

    fn curve(&self, _job: &Job<'_>) -> Result<Option<Vec<Point>>, RenderError> {
        Ok(self.system.curve())
    }
}

impl Exports for Ifs {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        let grid = if self.method == IfsMethod::Chaos {
            chaos::counts(self, job)
        } else {
            steps::covered(self, steps::EXACT_DETAIL, job)
        };
        Ok(Numbers::Grid(grid?))
    }

    fn layers(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, RenderError> {
        Ok(match self.method {
            IfsMethod::Steps if self.compare => sheet::layers(self, ramp, job)?,
            IfsMethod::Steps => steps::layers(self, ramp, job.frame, job.cancel)?,
            _ => None,
        })
    }
}

impl Editable for Ifs {
    fn design(&self) -> Design {
        let corners = match self.start.figure(&self.system, self.stage()) {
            Figure::Outline(corners) => corners,
            Figure::Picture(..) => Vec::new(),
        };
        Design::new(&self.system, self.start_box, &corners)
    }

    fn position(&self, point: Point3, frame: Frame) -> Option<Point> {
        (!self.is_sheet()).then(|| Affine::to_pixels(&self.placed(frame), frame).apply(point.xy()))
    }
}
