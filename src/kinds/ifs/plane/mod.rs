//! Iterated function systems in the plane, step by step and by the chaos game.

mod chaos;
mod controls;
mod distances;
mod fit;
mod sheet;
mod start;
mod steps;

use std::sync::Arc;

use super::design::Design;
use super::system::{self, BoundsType, MapsType, PieceCount};
use crate::base::Sign;
use crate::base::text::counted;
use crate::fractal::ifs::descent::SystemView;
use crate::fractal::ifs::{Figure, Shape, System};
use crate::picture::marks::Layer;
use crate::picture::{Bounds, Frame, Mask, PixelMode, Point, Point3, Ramp, View};
use crate::scene::kind::Kind;
use crate::scene::planar::Placement;
use crate::scene::setting::{Choice, Count, Flag, OrAuto, Real, Setting};
use crate::scene::viewport::Viewport;
use crate::scene::{
    ActionContext, Fact, Family, Job, MeasureInput, Numbers, RenderError, RenderStats, Rendering,
    Scene, SceneAction, SceneError, SearchResult, Tick,
};
use start::{Start, StartType, TargetType};

const METHOD: Choice<IfsMethod> = Choice(&[
    ("steps", IfsMethod::Steps),
    ("chaos", IfsMethod::Chaos),
    ("detail", IfsMethod::Detail),
    ("collage", IfsMethod::Collage),
]);
const COLORING: Choice<IfsColoring> =
    Choice(&[("density", IfsColoring::Density), ("map", IfsColoring::Map)]);
const STEP: Count = Count::linear(0, 1_000_000);
const DETAIL: Real = Real {
    least: 0.5,
    most: 10_000.0,
    rungs: &[1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0, 32.0, 48.0, 64.0, 96.0, 128.0],
};
/// A point that was sought is known well enough to zoom into it by ten to this power.
const SOUGHT_DIGITS: usize = 120;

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
    step: u64,
    detail: f64,
    compare: bool,
    start: Start,
    target: Option<Arc<Mask>>,
    frame: Option<Bounds>,
    points: u64,
    coloring: IfsColoring,
    seed: u64,
    placement: Placement,
}

impl Default for Ifs {
    fn default() -> Self {
        Self {
            system: Arc::new(system::halving()),
            method: IfsMethod::Steps,
            step: 5,
            detail: 3.0,
            compare: false,
            start: Start::Shape(Shape::Square),
            target: None,
            frame: None,
            points: 1_000_000,
            coloring: IfsColoring::Density,
            seed: 1,
            placement: Placement::default(),
        }
    }
}

impl Ifs {
    fn stage(&self) -> Bounds {
        self.frame.unwrap_or_else(|| self.system.stage())
    }

    /// What the maps are applied to.
    fn figure(&self) -> Figure {
        let target =
            self.target.clone().filter(|_| self.method == IfsMethod::Collage).map(Start::Picture);
        target.as_ref().unwrap_or(&self.start).figure(&self.system, self.stage())
    }

    fn fitted(&self, frame: Frame) -> View {
        fit::view(&self.system, self.frame, frame)
    }

    fn placed(&self, frame: Frame) -> View {
        self.placement.view(self.fitted(frame))
    }

    fn depth(&self, frame: Frame) -> f64 {
        SystemView { system: &self.system, view: &self.placed(frame), frame }.depth()
    }

    fn is_sheet(&self) -> bool {
        self.compare && self.method == IfsMethod::Steps
    }

    fn pieces(&self) -> PieceCount {
        PieceCount { maps: self.system.maps().len(), step: self.step }
    }

    /// Of a curve that similarities make from a segment.
    fn length_facts(&self) -> Option<[Fact; 2]> {
        let Figure::Outline(ends) = self.figure() else { return None };
        let [from, to] = ends[..] else { return None };
        self.system.similarity_dimension()?;
        let growth = self.system.factors().iter().sum::<f64>().powi(self.step as i32);
        Some([self.pieces().fact("segments"), Fact::number("length", (to - from).norm() * growth)])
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
        if self.method == IfsMethod::Chaos { Family::Chaos } else { Family::Steps }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new(
                "method",
                &mut self.method,
                METHOD,
                "Copy the start for so many steps or down to a size, play the chaos game, or copy the target once.",
            ),
            system::step(&mut self.step, STEP),
            Setting::new("start", &mut self.start, StartType, "The shape at step 0."),
            system::points(&mut self.points),
            Setting::new(
                "coloring",
                &mut self.coloring,
                COLORING,
                "In the chaos game, colour shows the hits on a log scale, or the last map.",
            ),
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
                &mut self.frame,
                OrAuto(BoundsType),
                "The rectangle that a named start or a picture stands in.",
            ),
        ];
        settings.extend(self.placement.settings());
        settings.push(Setting::new(
            "maps",
            &mut self.system,
            MapsType,
            "x′ = ax + by + e, y′ = cx + dy + f. Without a weight, a map is picked by its area.",
        ));
        settings
    }

    fn required(&self) -> &'static [&'static str] {
        &["maps"]
    }

    fn validate(&mut self, given: &[&str]) -> Result<(), SceneError> {
        // Whoever gives a picture or asks for the sheet wants to see it.
        if !given.contains(&"method") {
            let has_picture = given.contains(&"start") && matches!(self.start, Start::Picture(_));
            if given.contains(&"target") && self.target.is_some() {
                self.method = IfsMethod::Collage;
            } else if (has_picture && self.method != IfsMethod::Detail)
                || (given.contains(&"compare") && self.compare)
                || (self.method == IfsMethod::Collage && self.target.is_none())
            {
                self.method = IfsMethod::Steps;
            }
        }
        if self.method == IfsMethod::Collage && self.target.is_none() {
            return Err(SceneError::about(
                "method",
                "a collage needs a picture to cover. Give one as target=FILE.".to_owned(),
            ));
        }
        // A target must keep still while the maps change.
        if self.target.is_some() && self.frame.is_none() {
            self.frame = Some(system::snug_frame(&self.system));
        }
        system::check(&self.system, self.method == IfsMethod::Chaos)
    }

    fn has_same_subject(&self, other: &Scene) -> bool {
        other.as_kind::<Self>().is_some_and(|other| self.system.maps() == other.system.maps())
    }

    fn analyze(&self, job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        let mut stats = RenderStats::default();
        if matches!(self.method, IfsMethod::Steps | IfsMethod::Collage) {
            distances::measure(self, job, &mut stats)?;
        }
        Ok(stats)
    }

    fn facts(&self, stats: &RenderStats) -> Vec<Fact> {
        let mut facts = match self.method {
            IfsMethod::Steps => self
                .pieces()
                .facts()
                .into_iter()
                .chain(self.length_facts().into_iter().flatten())
                .collect(),
            IfsMethod::Chaos => vec![Fact::count("points", self.points)],
            IfsMethod::Detail | IfsMethod::Collage => Vec::new(),
        };
        facts.extend(stats.facts.iter().cloned().chain(system::facts(&self.system)));
        facts
    }

    fn status(&self, _stats: &RenderStats) -> Vec<String> {
        let mut status = match self.method {
            IfsMethod::Steps if self.compare => vec!["steps 0 to 5".to_owned()],
            IfsMethod::Steps => self.pieces().status(),
            IfsMethod::Chaos => vec![counted(self.points, "point")],
            IfsMethod::Detail => vec![format!("pieces of {} px", self.detail)],
            IfsMethod::Collage => Vec::new(),
        };
        status.extend(self.placement.magnification(self.system.bounds().joined(self.stage())));
        status.extend(system::dimension_status(&self.system));
        status
    }

    fn warning(&self) -> Option<String> {
        system::warning(&self.system)
    }

    fn pixel_mode(&self) -> PixelMode {
        PixelMode::Dots
    }

    fn view(&self, frame: Frame) -> Option<View> {
        (!self.is_sheet()).then(|| self.placed(frame))
    }

    fn design(&self) -> Option<Design> {
        let corners = match self.start.figure(&self.system, self.stage()) {
            Figure::Outline(corners) => corners,
            Figure::Picture(..) => Vec::new(),
        };
        Some(Design::new(&self.system, self.frame, &corners))
    }

    fn position(&self, point: Point3, frame: Frame) -> Option<Point> {
        Some(self.view(frame)?.window(frame).to_pixels(point.xy()))
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        if self.system.stretching_map().is_none() {
            return Ok(());
        }
        self.placement.check_floats(
            "A system with a map that stretches",
            self.system.bounds(),
            frame,
        )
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

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        let grid = if self.method == IfsMethod::Chaos {
            chaos::counts(self, job)
        } else {
            steps::covered(self, steps::EXACT_DETAIL, job)
        };
        Ok(Numbers::Grid(grid?))
    }

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let limit = match self.system.stretching_map() {
            Some(_) => Self { points: 20_000_000, ..self.clone() },
            None => Self {
                method: IfsMethod::Detail,
                start: Start::Shape(Shape::Point),
                ..self.clone()
            },
        };
        let cells = if limit.method == IfsMethod::Chaos {
            chaos::counts(&limit, job)?
        } else {
            steps::covered(&limit, steps::MEASURED_DETAIL, job)?
        };
        Ok(MeasureInput::of("its attractor", cells.map(|&count| count > 0))
            .known(self.system.similarity_dimension().filter(|&dimension| dimension <= 2.0 + 1e-9)))
    }

    fn curve(&self, _job: &Job<'_>) -> Result<Vec<Point>, RenderError> {
        self.system.curve().ok_or_else(RenderError::no_curve)
    }

    fn layers(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, RenderError> {
        Ok(match self.method {
            IfsMethod::Steps if self.compare => sheet::layers(self, ramp, job)?,
            IfsMethod::Steps => steps::layers(self, ramp, job.frame, job.cancel)?,
            _ => None,
        })
    }

    fn label(&self, action: SceneAction) -> Option<&'static str> {
        match (action, self.method) {
            (SceneAction::Zoom(_), _) if !self.is_sheet() => Some("zoom"),
            (SceneAction::Edit, _) => Some("edit"),
            (SceneAction::Method, _) => Some("method"),
            (SceneAction::Flip, IfsMethod::Chaos) => Some("by steps"),
            (SceneAction::Flip, _) => Some("by chaos"),
            (_, IfsMethod::Collage) => None,
            (SceneAction::Play, _) => Some("play"),
            (SceneAction::Rewind, _) => Some("restart"),
            (SceneAction::Seek, _) if !self.is_sheet() => Some("point"),
            (SceneAction::Compare, _) => {
                Some(if self.is_sheet() { "one step" } else { "six steps" })
            }
            (SceneAction::Dial(_), IfsMethod::Steps) => Some("step"),
            (SceneAction::Dial(_), IfsMethod::Detail) => Some("detail"),
            (SceneAction::Dial(_), IfsMethod::Chaos) => Some("points"),
            (SceneAction::Start, IfsMethod::Steps | IfsMethod::Detail) => Some("start"),
            (SceneAction::Coloring, IfsMethod::Chaos) => Some("colour"),
            (SceneAction::Reseed, IfsMethod::Chaos) => Some("new seed"),
            _ => None,
        }
    }

    fn hints(&self) -> Vec<SceneAction> {
        let (plus, edit) = (Sign::Plus, SceneAction::Edit);
        if self.is_sheet() {
            return vec![SceneAction::Compare, SceneAction::Start, edit];
        }
        vec![
            SceneAction::Play,
            SceneAction::Dial(plus),
            SceneAction::Flip,
            edit,
            SceneAction::Start,
            SceneAction::Coloring,
            SceneAction::Zoom(plus),
            SceneAction::Compare,
            SceneAction::Seek,
            SceneAction::Rewind,
        ]
    }

    fn viewport(&mut self) -> Viewport<'_> {
        if self.is_sheet() {
            Viewport::Fixed("The sheet shows its steps whole.")
        } else {
            Viewport::Fitted(&mut self.placement)
        }
    }

    fn perform(
        &mut self,
        action: SceneAction,
        context: &ActionContext<'_>,
    ) -> Result<(), SceneError> {
        self.obey(action, context)?;
        self.validate(&[])
    }

    fn seek(&self, job: &mut Job<'_>) -> Result<SearchResult, RenderError> {
        system::check(&self.system, false)?;
        let view = self.placed(job.frame);
        let system_view = SystemView { system: &self.system, view: &view, frame: job.frame };
        let nothing = || SceneError::new("None of the attractor is in view. Zoom out first.");
        let (center, map) = system_view.landmark(SOUGHT_DIGITS, job.cancel)?.ok_or_else(nothing)?;
        let what = map.map_or("A point of the attractor".to_owned(), |map| {
            format!("The fixed point of map {}", map + 1)
        });
        Ok(SearchResult {
            view: View { center, ..view },
            words: format!("{what}. Hold + to fall into it."),
        })
    }

    fn cue(&mut self, context: &ActionContext<'_>) {
        self.rewind_for_play(context);
    }

    fn play(
        &mut self,
        _way: Sign,
        context: &ActionContext<'_>,
    ) -> Result<Option<Tick>, SceneError> {
        Ok(self.next_tick(context))
    }
}
