//! The Mandelbrot set, its relatives, and their Julia sets.

mod backward;
mod bench;
mod describe;
mod dwells;
mod moves;
mod overlay;
mod paint;
mod pilot;
mod samples;
mod shade;

use super::kind::Kind;
use super::setting::{Choice, Coordinates, Count, Flag, OrAuto, Real, Setting};
use super::{
    Beat, Context, Fact, Family, Find, Findings, Heading, Job, Numbers, Painting, Scene,
    SceneError, Specimen, Stop, Stride, Verb, planar,
};
use crate::base::{Decimal, Sign};
use crate::fractal::escape::{Dynamics, Field, Folding, Formula, Survey};
use crate::picture::{Frame, Medium, Place, Ramp, View};
use crate::scene::rig::Rig;

pub use pilot::Lure;

const ITERATIONS: Count = Count::geometric(1, 2_000_000_000, &[1, 2, 5], 10);
const BAILOUT: Real = Real { least: 2.0, most: 1e12, rungs: &[2.0, 4.0, 16.0, 256.0, 65_536.0] };
const C: Coordinates = Coordinates { furthest: 100.0 };
const POWER: Count = Count::linear(2, Formula::HIGHEST_POWER as u64);
const POINTS: Count = Count::geometric(0, 10_000_000, &[1], 10);
const ROTATE: Real = Real {
    least: -360.0,
    most: 360.0,
    rungs: &[-180.0, -135.0, -90.0, -45.0, 0.0, 45.0, 90.0, 135.0, 180.0],
};
const FORMULA: Choice<Folding> = Choice(&[("mandelbrot", Folding::None), ("ship", Folding::Ship)]);
const METHOD: Choice<Method> =
    Choice(&[("escape", Method::Escape), ("backward", Method::Backward)]);
const COLORING: Choice<Coloring> =
    Choice(&[("smooth", Coloring::Smooth), ("bands", Coloring::Bands)]);
const INSIDE: Choice<Interior> =
    Choice(&[("black", Interior::Black), ("period", Interior::Period), ("basin", Interior::Basin)]);
/// The radius that shows a whole set.
const WHOLE: f64 = 1.25;
/// A pixel must be this many of the smallest distances wide, or its samples fall together.
const FINEST_PIXEL: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Escape,
    Backward,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Coloring {
    Smooth,
    Bands,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Interior {
    Black,
    Period,
    Basin,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Escape {
    /// A Julia set's parameter. The Mandelbrot set has none.
    c: Option<Place>,
    view: View,
    iterations: Option<u64>,
    bailout: f64,
    folding: Folding,
    power: u64,
    method: Method,
    points: u64,
    coloring: Coloring,
    inside: Interior,
    orbit: bool,
    inset: bool,
}

impl Escape {
    pub fn mandelbrot() -> Self {
        Self {
            c: None,
            view: View::upright(
                Place { x: Decimal::new(-75, -2), y: Decimal::default() },
                WHOLE.into(),
            ),
            iterations: None,
            bailout: 2.0,
            folding: Folding::None,
            power: 2,
            method: Method::Escape,
            points: 1_000_000,
            coloring: Coloring::Smooth,
            inside: Interior::Black,
            orbit: false,
            inset: false,
        }
    }

    pub fn julia() -> Self {
        Self::mandelbrot().whole(Some(Place { x: Decimal::new(-8, -1), y: Decimal::new(156, -3) }))
    }

    /// The whole Julia set of `c`, or else the whole set of all c, in this scene's manner.
    fn whole(&self, c: Option<Place>) -> Self {
        let (x, y, radius) = match (&c, self.folding, self.power) {
            (None, Folding::None, 2) => (-75, 0, WHOLE),
            (None, Folding::Ship, 2) => (-45, -50, WHOLE),
            (_, Folding::None, 2) => (0, 0, WHOLE),
            _ => (0, 0, 1.5),
        };
        let center = Place { x: Decimal::new(x, -2), y: Decimal::new(y, -2) };
        Self {
            c,
            view: View { center, radius: radius.into(), ..self.view },
            iterations: None,
            method: Method::Escape,
            ..self.clone()
        }
    }

    fn formula(&self) -> Formula {
        Formula { power: self.power as u32, folding: self.folding }
    }

    /// All of the plane that painting a frame looks at.
    fn field(&self, frame: Frame, bailout: f64) -> Field {
        let corner = frame.room().norm() / 2.0;
        // A survey's centre lies up to 0.6 radii from the view's.
        let surveyed = (Survey::REACH + 0.6) * frame.shorter_side() / 2.0;
        let dynamics = Dynamics { formula: self.formula(), c: self.c.clone(), bailout };
        Field {
            dynamics,
            center: self.view.center.clone(),
            pitch: self.view.pitch(frame),
            reach: corner.max(surveyed),
        }
    }

    fn limit(&self, findings: &Findings) -> Option<u64> {
        self.iterations.or(findings.iterations.map(u64::from))
    }
}

impl Kind for Escape {
    fn name(&self) -> &'static str {
        if self.c.is_some() { "julia" } else { "mandelbrot" }
    }

    fn title(&self) -> &'static str {
        match (&self.c, self.folding, self.power) {
            (Some(_), ..) => "Julia set",
            (None, Folding::Ship, _) => "Burning Ship",
            (None, Folding::None, 2) => "Mandelbrot set",
            (None, Folding::None, _) => "Multibrot set",
        }
    }

    fn family(&self) -> Family {
        Family::Escape
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let is_julia = self.c.is_some();
        let mut settings: Vec<_> =
            self.c.iter_mut().map(|c| Setting::new("c", c, C, "The constant in z² + c.")).collect();
        settings.extend([
            planar::center(&mut self.view.center, planar::CENTER),
            planar::radius(&mut self.view.radius, planar::RADIUS),
            Setting::new(
                "iterations",
                &mut self.iterations,
                OrAuto(ITERATIONS),
                "How long a point is followed before it counts as inside.",
            ),
            Setting::new(
                "bailout",
                &mut self.bailout,
                BAILOUT,
                "The escape radius. Smooth colours use 256 at least.",
            ),
            Setting::new(
                "formula",
                &mut self.folding,
                FORMULA,
                "The Burning Ship drops the signs of both parts of z at each step.",
            ),
            Setting::new("power", &mut self.power, POWER, "The power that z is raised to."),
            Setting::new(
                "rotate",
                &mut self.view.orientation.degrees,
                ROTATE,
                "The direction in the plane that points right, in degrees.",
            ),
            Setting::new(
                "mirror",
                &mut self.view.orientation.is_mirrored,
                Flag,
                "Whether the picture is upside down.",
            ),
            Setting::new(
                "coloring",
                &mut self.coloring,
                COLORING,
                "The outside, by distance and count, or in bands of equal dwell.",
            ),
            Setting::new(
                "inside",
                &mut self.inside,
                INSIDE,
                "The inside, by the cycle that attracts there, or by where an orbit joins it.",
            ),
            Setting::new("orbit", &mut self.orbit, Flag, "Draw the orbit of the centre."),
            Setting::new(
                "inset",
                &mut self.inset,
                Flag,
                "Show the centre's Julia set, or where c lies, in a corner.",
            ),
        ]);
        if is_julia {
            settings.extend([
                Setting::new(
                    "method",
                    &mut self.method,
                    METHOD,
                    "Colour the plane, or plot the set itself by running the map backwards.",
                ),
                Setting::new(
                    "points",
                    &mut self.points,
                    POINTS,
                    "The most points that running backwards plots.",
                ),
            ]);
        }
        settings
    }

    fn settle(&mut self, _given: &[&str]) -> Result<(), SceneError> {
        if self.method == Method::Backward && self.folding == Folding::Ship {
            return Err(SceneError::about(
                "method",
                "method `backward` cannot undo the Burning Ship's fold. Use method=escape."
                    .to_owned(),
            ));
        }
        Ok(())
    }

    fn has_subject_of(&self, other: &Scene) -> bool {
        other
            .as_kind::<Self>()
            .is_some_and(|other| (&self.c, self.formula()) == (&other.c, other.formula()))
    }

    fn investigate(&self, job: &mut Job<'_>) -> Result<Findings, Stop> {
        Ok(bench::findings(self, job)?)
    }

    fn facts(&self, findings: &Findings) -> Vec<Fact> {
        describe::facts(self, findings)
    }

    fn status(&self, findings: &Findings) -> Vec<String> {
        describe::status(self, findings)
    }

    fn medium(&self) -> Medium {
        if self.method == Method::Backward { Medium::Dots } else { Medium::Solid }
    }

    fn view(&self, _frame: Frame) -> Option<View> {
        Some(self.view.clone())
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        let field = self.field(frame, self.bailout);
        let what = match (field.can_go_deep(), self.method) {
            (true, Method::Escape) => return Ok(()),
            (true, Method::Backward) => "Running backwards",
            (false, _) => "The Burning Ship",
        };
        planar::check_depth(what, &self.view, frame, FINEST_PIXEL * field.resolution().min(1e-8))
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop> {
        Ok(match (self.method, &self.c) {
            (Method::Backward, Some(c)) => backward::picture(self, c, ramp, job),
            _ => paint::picture(self, ramp, job),
        }?)
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Stop> {
        Ok(Numbers::Grid(match (self.method, &self.c) {
            (Method::Backward, Some(c)) => backward::counts(self, c, job)?,
            _ => dwells::grid(self, job)?,
        }))
    }

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        Specimen::painted("its boundary", self, job)
            .map(|dots| if self.method == Method::Backward { dots } else { dots.outlined() })
    }

    fn approach(&self) -> Option<View> {
        let mut whole = if self.c.is_some() { Self::julia() } else { Self::mandelbrot() }.view;
        whole.orientation = self.view.orientation;
        (self.method == Method::Escape && (whole.radius / self.view.radius).log10() > 0.5)
            .then_some(whole)
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        let is_julia = self.c.is_some();
        match (verb, self.method) {
            (Verb::Zoom(_), _) => Some("zoom"),
            (Verb::Dial(_), Method::Escape) => Some("iterations"),
            (Verb::Dial(_), Method::Backward) => Some("points"),
            (Verb::Rewind, Method::Escape) => Some("auto iterations"),
            (Verb::Rewind, Method::Backward) => Some("restart"),
            (Verb::Play, Method::Escape) => Some("dive"),
            (Verb::Play, Method::Backward) => Some("play"),
            (Verb::Flip, _) => Some(if is_julia { "Mandelbrot" } else { "Julia" }),
            (Verb::Steer(..), _) if is_julia => Some("move c"),
            (Verb::Method, _) if is_julia && self.folding == Folding::None => Some("method"),
            (Verb::Seek, _) if !is_julia && self.folding == Folding::None => Some("minibrot"),
            (Verb::Coloring, Method::Escape) => Some("colour"),
            (Verb::Inside, Method::Escape) => Some("inside"),
            (Verb::Compare, _) => Some(if is_julia { "where c lies" } else { "Julia inset" }),
            (Verb::Tune(_), _) => Some("power"),
            (Verb::Orbit, _) => Some("orbit"),
            (Verb::Formula, Method::Escape) => Some("formula"),
            (Verb::Rotate(_), _) => Some("rotate"),
            (Verb::Mirror, _) => Some("mirror"),
            _ => None,
        }
    }

    fn hints(&self) -> Vec<Verb> {
        let steer = Verb::Steer(Heading::Up, Stride::Normal);
        let rewind = self.iterations.map(|_| Verb::Rewind);
        let hints = [
            Verb::Zoom(Sign::Plus),
            Verb::Flip,
            Verb::Play,
            Verb::Seek,
            Verb::Compare,
            Verb::Dial(Sign::Plus),
            Verb::Orbit,
        ];
        let back = self.c.iter().flat_map(|_| [steer, Verb::Flip]);
        (self.method == Method::Backward)
            .then_some(Verb::Play)
            .into_iter()
            .chain(back)
            .chain(rewind)
            .chain(hints)
            .collect()
    }

    fn rig(&mut self) -> Rig<'_> {
        Rig::Given(&mut self.view)
    }

    fn perform(&mut self, verb: Verb, context: &Context<'_>) -> Result<(), SceneError> {
        moves::perform(self, verb, context)
    }

    fn seek(&self, job: &mut Job<'_>) -> Result<Find, Stop> {
        pilot::nearest_minibrot(self, job)
    }

    fn steers(&self) -> bool {
        true
    }

    fn cue(&mut self, context: &Context<'_>) {
        let opened = context.opened.as_kind::<Self>().map(|opened| opened.points);
        if self.method == Method::Backward
            && (Some(self.points) == opened || context.findings.is_complete)
        {
            self.points = 0;
        }
    }

    fn play(&mut self, _way: Sign, context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        match self.method {
            Method::Escape => {
                self.view = planar::check_reach(pilot::dived(&self.view, context))?;
                self.check_frame(context.frame)?;
            }
            Method::Backward if context.findings.is_complete || self.points >= POINTS.most => {
                return Ok(None);
            }
            Method::Backward => self.points = (self.points + 1 + self.points / 20).min(POINTS.most),
        }
        Ok(Some(Beat::after(Beat::FRAME)))
    }
}
