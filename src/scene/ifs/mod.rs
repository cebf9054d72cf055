//! Iterated function systems in the plane, step by step and by the chaos game.

mod chaos;
mod distances;
mod fit;
mod moves;
mod sheet;
mod start;
mod steps;

use std::sync::Arc;

use self::start::{Start, Starts, Targets};
use super::kind::Kind;
use super::planar::Placement;
use super::setting::{Choice, Count, Flag, OrAuto, Real, Setting};
use super::system::design::Design;
use super::system::{self, Frames, Maps, Pieces};
use super::{
    Beat, Context, Fact, Family, Find, Findings, Job, Numbers, Painting, Scene, SceneError,
    Specimen, Stop, Verb,
};
use crate::base::Sign;
use crate::base::text::counted;
use crate::fractal::ifs::descent::Sight;
use crate::fractal::ifs::{Figure, Shape, System};
use crate::picture::marks::Layer;
use crate::picture::{Bounds, Frame, Medium, Point, Ramp, Spot, Stencil, View};
use crate::scene::rig::Rig;

const METHOD: Choice<Method> = Choice(&[
    ("steps", Method::Steps),
    ("chaos", Method::Chaos),
    ("detail", Method::Detail),
    ("collage", Method::Collage),
]);
const COLORING: Choice<Coloring> =
    Choice(&[("density", Coloring::Density), ("map", Coloring::Map)]);
const STEP: Count = Count::linear(0, 1_000_000);
const DETAIL: Real = Real {
    least: 0.5,
    most: 10_000.0,
    rungs: &[1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0, 32.0, 48.0, 64.0, 96.0, 128.0],
};
/// A point that was sought is known well enough to zoom into it by ten to this power.
const SOUGHT_DIGITS: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Steps,
    Chaos,
    Detail,
    Collage,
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
    detail: f64,
    compare: bool,
    start: Start,
    target: Option<Arc<Stencil>>,
    frame: Option<Bounds>,
    points: u64,
    coloring: Coloring,
    seed: u64,
    placement: Placement,
}

impl Default for Ifs {
    fn default() -> Self {
        Self {
            system: Arc::new(system::halving()),
            method: Method::Steps,
            step: 5,
            detail: 3.0,
            compare: false,
            start: Start::Shape(Shape::Square),
            target: None,
            frame: None,
            points: 1_000_000,
            coloring: Coloring::Density,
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
            self.target.clone().filter(|_| self.method == Method::Collage).map(Start::Picture);
        target.as_ref().unwrap_or(&self.start).figure(&self.system, self.stage())
    }

    fn fitted(&self, frame: Frame) -> View {
        fit::view(&self.system, self.frame, frame)
    }

    fn placed(&self, frame: Frame) -> View {
        self.placement.view(self.fitted(frame))
    }

    fn depth(&self, frame: Frame) -> f64 {
        Sight { system: &self.system, view: &self.placed(frame), frame }.depth()
    }

    fn is_sheet(&self) -> bool {
        self.compare && self.method == Method::Steps
    }

    fn pieces(&self) -> Pieces {
        Pieces { maps: self.system.maps().len(), step: self.step }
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
        if self.method == Method::Chaos { Family::Chaos } else { Family::Steps }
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
            Setting::new("start", &mut self.start, Starts, "The shape at step 0."),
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
                Targets,
                "The picture that a collage is to cover.",
            ),
            Setting::new(
                "frame",
                &mut self.frame,
                OrAuto(Frames),
                "The rectangle that a named start or a picture stands in.",
            ),
        ];
        settings.extend(self.placement.settings());
        settings.push(Setting::new(
            "maps",
            &mut self.system,
            Maps,
            "x′ = ax + by + e, y′ = cx + dy + f. Without a weight, a map is picked by its area.",
        ));
        settings
    }

    fn required(&self) -> &'static [&'static str] {
        &["maps"]
    }

    fn settle(&mut self, given: &[&str]) -> Result<(), SceneError> {
        // Whoever gives a picture or asks for the sheet wants to see it.
        if !given.contains(&"method") {
            let has_picture = given.contains(&"start") && matches!(self.start, Start::Picture(_));
            if given.contains(&"target") && self.target.is_some() {
                self.method = Method::Collage;
            } else if (has_picture && self.method != Method::Detail)
                || (given.contains(&"compare") && self.compare)
                || (self.method == Method::Collage && self.target.is_none())
            {
                self.method = Method::Steps;
            }
        }
        if self.method == Method::Collage && self.target.is_none() {
            return Err(SceneError::about(
                "method",
                "a collage needs a picture to cover. Give one as target=FILE.".to_owned(),
            ));
        }
        // A target must keep still while the maps change.
        if self.target.is_some() && self.frame.is_none() {
            self.frame = Some(system::snug_frame(&self.system));
        }
        system::check(&self.system, self.method == Method::Chaos)
    }

    fn has_subject_of(&self, other: &Scene) -> bool {
        other.as_kind::<Self>().is_some_and(|other| self.system.maps() == other.system.maps())
    }

    fn investigate(&self, job: &mut Job<'_>) -> Result<Findings, Stop> {
        let mut findings = Findings::default();
        if matches!(self.method, Method::Steps | Method::Collage) {
            distances::measure(self, job, &mut findings)?;
        }
        Ok(findings)
    }

    fn facts(&self, findings: &Findings) -> Vec<Fact> {
        let mut facts = match self.method {
            Method::Steps => self
                .pieces()
                .facts()
                .into_iter()
                .chain(self.length_facts().into_iter().flatten())
                .collect(),
            Method::Chaos => vec![Fact::count("points", self.points)],
            Method::Detail | Method::Collage => Vec::new(),
        };
        facts.extend(findings.facts.iter().cloned().chain(system::facts(&self.system)));
        facts
    }

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let mut status = match self.method {
            Method::Steps if self.compare => vec!["steps 0 to 5".to_owned()],
            Method::Steps => self.pieces().status(),
            Method::Chaos => vec![counted(self.points, "point")],
            Method::Detail => vec![format!("pieces of {} px", self.detail)],
            Method::Collage => Vec::new(),
        };
        status.extend(self.placement.magnification(self.system.bounds().joined(self.stage())));
        status.extend(system::dimension_status(&self.system));
        status
    }

    fn warning(&self) -> Option<String> {
        system::warning(&self.system)
    }

    fn medium(&self) -> Medium {
        Medium::Dots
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

    fn position(&self, spot: Spot, frame: Frame) -> Option<Point> {
        Some(self.view(frame)?.window(frame).to_pixels(spot.xy()))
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

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop> {
        let mut painting = match self.method {
            Method::Steps if self.compare => sheet::picture(self, ramp, job),
            Method::Steps | Method::Detail => steps::picture(self, ramp, job),
            Method::Collage => steps::collage(self, ramp, job),
            Method::Chaos => chaos::picture(self, ramp, job),
        }?;
        if self.method == Method::Collage
            || (self.method == Method::Steps && job.watcher.wants_facts())
        {
            distances::measure(self, job, &mut painting.findings)?;
        }
        Ok(painting)
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Stop> {
        let grid = if self.method == Method::Chaos {
            chaos::counts(self, job)
        } else {
            steps::covered(self, steps::EXACT_DETAIL, job)
        };
        Ok(Numbers::Grid(grid?))
    }

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        let limit = match self.system.stretching_map() {
            Some(_) => Self { points: 20_000_000, ..self.clone() },
            None => {
                Self { method: Method::Detail, start: Start::Shape(Shape::Point), ..self.clone() }
            }
        };
        let cells = if limit.method == Method::Chaos {
            chaos::counts(&limit, job)?
        } else {
            steps::covered(&limit, steps::MEASURED_DETAIL, job)?
        };
        Ok(Specimen::of("its attractor", cells.map(|&count| count > 0))
            .known(self.system.similarity_dimension().filter(|&dimension| dimension <= 2.0 + 1e-9)))
    }

    fn curve(&self, _job: &Job<'_>) -> Result<Vec<Point>, Stop> {
        self.system.curve().ok_or_else(Stop::no_curve)
    }

    fn layers(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, Stop> {
        Ok(match self.method {
            Method::Steps if self.compare => sheet::layers(self, ramp, job)?,
            Method::Steps => steps::layers(self, ramp, job.frame, job.cancel)?,
            _ => None,
        })
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        match (verb, self.method) {
            (Verb::Zoom(_), _) if !self.is_sheet() => Some("zoom"),
            (Verb::Edit, _) => Some("edit"),
            (Verb::Method, _) => Some("method"),
            (Verb::Flip, Method::Chaos) => Some("by steps"),
            (Verb::Flip, _) => Some("by chaos"),
            (_, Method::Collage) => None,
            (Verb::Play, _) => Some("play"),
            (Verb::Rewind, _) => Some("restart"),
            (Verb::Seek, _) if !self.is_sheet() => Some("point"),
            (Verb::Compare, _) => Some(if self.is_sheet() { "one step" } else { "six steps" }),
            (Verb::Dial(_), Method::Steps) => Some("step"),
            (Verb::Dial(_), Method::Detail) => Some("detail"),
            (Verb::Dial(_), Method::Chaos) => Some("points"),
            (Verb::Start, Method::Steps | Method::Detail) => Some("start"),
            (Verb::Coloring, Method::Chaos) => Some("colour"),
            (Verb::Reseed, Method::Chaos) => Some("new seed"),
            _ => None,
        }
    }

    fn hints(&self) -> Vec<Verb> {
        let (plus, edit) = (Sign::Plus, Verb::Edit);
        if self.is_sheet() {
            return vec![Verb::Compare, Verb::Start, edit];
        }
        vec![
            Verb::Play,
            Verb::Dial(plus),
            Verb::Flip,
            edit,
            Verb::Start,
            Verb::Coloring,
            Verb::Zoom(plus),
            Verb::Compare,
            Verb::Seek,
            Verb::Rewind,
        ]
    }

    fn rig(&mut self) -> Rig<'_> {
        if self.is_sheet() {
            Rig::Fixed("The sheet shows its steps whole.")
        } else {
            Rig::Fitted(&mut self.placement)
        }
    }

    fn perform(&mut self, verb: Verb, context: &Context<'_>) -> Result<(), SceneError> {
        self.obey(verb, context)?;
        self.settle(&[])
    }

    fn seek(&self, job: &mut Job<'_>) -> Result<Find, Stop> {
        system::check(&self.system, false)?;
        let view = self.placed(job.frame);
        let sight = Sight { system: &self.system, view: &view, frame: job.frame };
        let nothing = || SceneError::new("None of the attractor is in view. Zoom out first.");
        let (center, map) = sight.landmark(SOUGHT_DIGITS, job.cancel)?.ok_or_else(nothing)?;
        let what = map.map_or("A point of the attractor".to_owned(), |map| {
            format!("The fixed point of map {}", map + 1)
        });
        Ok(Find {
            view: View { center, ..view },
            words: format!("{what}. Hold + to fall into it."),
        })
    }

    fn cue(&mut self, context: &Context<'_>) {
        self.rewind_for_play(context);
    }

    fn play(&mut self, _way: Sign, context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        Ok(self.next_beat(context))
    }
}
