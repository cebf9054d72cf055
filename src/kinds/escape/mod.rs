//! The Mandelbrot set, its relatives, and their Julia sets.

mod autopilot;
mod cache;
mod controls;
mod describe;
mod dwells;
mod inverse;
mod overlay;
mod render;
mod samples;
mod shade;

use crate::base::{Decimal, Sign};
use crate::fractal::escape::{Dynamics, Folding, Formula, IterationProbe, Region};
use crate::picture::{ExactPoint, Frame, PixelMode, Ramp, View};
use crate::scene::kind::Kind;
use crate::scene::setting::{Choice, Coordinates, Count, Flag, OrAuto, Real, Setting};
use crate::scene::viewport::Viewport;
use crate::scene::{
    ActionContext, Direction, Fact, Family, Job, MeasureInput, Numbers, RenderError, RenderStats,
    Rendering, Scene, SceneAction, SceneError, SearchResult, StepSize, Tick, planar,
};

pub use autopilot::ZoomTarget;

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
const METHOD: Choice<EscapeMethod> =
    Choice(&[("escape", EscapeMethod::Escape), ("backward", EscapeMethod::Backward)]);
const COLORING: Choice<EscapeColoring> =
    Choice(&[("smooth", EscapeColoring::Smooth), ("bands", EscapeColoring::Bands)]);
const INSIDE: Choice<Interior> =
    Choice(&[("black", Interior::Black), ("period", Interior::Period), ("basin", Interior::Basin)]);
/// The radius that shows a whole set.
const WHOLE: f64 = 1.25;
/// A pixel must be this many of the smallest distances wide, or its samples fall together.
const FINEST_PIXEL: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum EscapeMethod {
    Escape,
    Backward,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum EscapeColoring {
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
    c: Option<ExactPoint>,
    view: View,
    iterations: Option<u64>,
    bailout: f64,
    folding: Folding,
    power: u64,
    method: EscapeMethod,
    points: u64,
    coloring: EscapeColoring,
    inside: Interior,
    orbit: bool,
    inset: bool,
}

impl Escape {
    pub fn mandelbrot() -> Self {
        Self {
            c: None,
            view: View::upright(
                ExactPoint { x: Decimal::new(-75, -2), y: Decimal::default() },
                WHOLE.into(),
            ),
            iterations: None,
            bailout: 2.0,
            folding: Folding::None,
            power: 2,
            method: EscapeMethod::Escape,
            points: 1_000_000,
            coloring: EscapeColoring::Smooth,
            inside: Interior::Black,
            orbit: false,
            inset: false,
        }
    }

    pub fn julia() -> Self {
        Self::mandelbrot()
            .whole(Some(ExactPoint { x: Decimal::new(-8, -1), y: Decimal::new(156, -3) }))
    }

    /// The whole Julia set of `c`, or else the whole set of all c, in this scene's manner.
    fn whole(&self, c: Option<ExactPoint>) -> Self {
        let (x, y, radius) = match (&c, self.folding, self.power) {
            (None, Folding::None, 2) => (-75, 0, WHOLE),
            (None, Folding::Ship, 2) => (-45, -50, WHOLE),
            (_, Folding::None, 2) => (0, 0, WHOLE),
            _ => (0, 0, 1.5),
        };
        let center = ExactPoint { x: Decimal::new(x, -2), y: Decimal::new(y, -2) };
        Self {
            c,
            view: View { center, radius: radius.into(), ..self.view },
            iterations: None,
            method: EscapeMethod::Escape,
            ..self.clone()
        }
    }

    fn formula(&self) -> Formula {
        Formula { power: self.power as u32, folding: self.folding }
    }

    /// All of the plane that painting a frame looks at.
    fn region(&self, frame: Frame, bailout: f64) -> Region {
        let corner = frame.room().norm() / 2.0;
        // A survey's centre lies up to 0.6 radii from the view's.
        let surveyed = (IterationProbe::REACH + 0.6) * frame.shorter_side() / 2.0;
        let dynamics = Dynamics { formula: self.formula(), c: self.c.clone(), bailout };
        Region {
            dynamics,
            center: self.view.center.clone(),
            pitch: self.view.pitch(frame),
            reach: corner.max(surveyed),
        }
    }

    fn limit(&self, stats: &RenderStats) -> Option<u64> {
        self.iterations.or(stats.iterations.map(u64::from))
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

    fn validate(&mut self, _given: &[&str]) -> Result<(), SceneError> {
        if self.method == EscapeMethod::Backward && self.folding == Folding::Ship {
            return Err(SceneError::about(
                "method",
                "method `backward` cannot undo the Burning Ship's fold. Use method=escape."
                    .to_owned(),
            ));
        }
        Ok(())
    }

    fn has_same_subject(&self, other: &Scene) -> bool {
        other
            .as_kind::<Self>()
            .is_some_and(|other| (&self.c, self.formula()) == (&other.c, other.formula()))
    }

    fn analyze(&self, job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        Ok(cache::stats(self, job)?)
    }

    fn facts(&self, stats: &RenderStats) -> Vec<Fact> {
        describe::facts(self, stats)
    }

    fn status(&self, stats: &RenderStats) -> Vec<String> {
        describe::status(self, stats)
    }

    fn pixel_mode(&self) -> PixelMode {
        if self.method == EscapeMethod::Backward { PixelMode::Dots } else { PixelMode::Solid }
    }

    fn view(&self, _frame: Frame) -> Option<View> {
        Some(self.view.clone())
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        let region = self.region(frame, self.bailout);
        let what = match (region.can_go_deep(), self.method) {
            (true, EscapeMethod::Escape) => return Ok(()),
            (true, EscapeMethod::Backward) => "Running backwards",
            (false, _) => "The Burning Ship",
        };
        planar::check_depth(what, &self.view, frame, FINEST_PIXEL * region.resolution().min(1e-8))
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        Ok(match (self.method, &self.c) {
            (EscapeMethod::Backward, Some(c)) => inverse::picture(self, c, ramp, job),
            _ => render::picture(self, ramp, job),
        }?)
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        Ok(Numbers::Grid(match (self.method, &self.c) {
            (EscapeMethod::Backward, Some(c)) => inverse::counts(self, c, job)?,
            _ => dwells::grid(self, job)?,
        }))
    }

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        MeasureInput::rendered("its boundary", self, job)
            .map(|dots| if self.method == EscapeMethod::Backward { dots } else { dots.outlined() })
    }

    fn approach(&self) -> Option<View> {
        let mut whole = if self.c.is_some() { Self::julia() } else { Self::mandelbrot() }.view;
        whole.orientation = self.view.orientation;
        (self.method == EscapeMethod::Escape && (whole.radius / self.view.radius).log10() > 0.5)
            .then_some(whole)
    }

    fn label(&self, action: SceneAction) -> Option<&'static str> {
        let is_julia = self.c.is_some();
        match (action, self.method) {
            (SceneAction::Zoom(_), _) => Some("zoom"),
            (SceneAction::Dial(_), EscapeMethod::Escape) => Some("iterations"),
            (SceneAction::Dial(_), EscapeMethod::Backward) => Some("points"),
            (SceneAction::Rewind, EscapeMethod::Escape) => Some("auto iterations"),
            (SceneAction::Rewind, EscapeMethod::Backward) => Some("restart"),
            (SceneAction::Play, EscapeMethod::Escape) => Some("dive"),
            (SceneAction::Play, EscapeMethod::Backward) => Some("play"),
            (SceneAction::Flip, _) => Some(if is_julia { "Mandelbrot" } else { "Julia" }),
            (SceneAction::Steer(..), _) if is_julia => Some("move c"),
            (SceneAction::Method, _) if is_julia && self.folding == Folding::None => Some("method"),
            (SceneAction::Seek, _) if !is_julia && self.folding == Folding::None => {
                Some("minibrot")
            }
            (SceneAction::Coloring, EscapeMethod::Escape) => Some("colour"),
            (SceneAction::Inside, EscapeMethod::Escape) => Some("inside"),
            (SceneAction::Compare, _) => {
                Some(if is_julia { "where c lies" } else { "Julia inset" })
            }
            (SceneAction::Tune(_), _) => Some("power"),
            (SceneAction::Orbit, _) => Some("orbit"),
            (SceneAction::Formula, EscapeMethod::Escape) => Some("formula"),
            (SceneAction::Rotate(_), _) => Some("rotate"),
            (SceneAction::Mirror, _) => Some("mirror"),
            _ => None,
        }
    }

    fn hints(&self) -> Vec<SceneAction> {
        let steer = SceneAction::Steer(Direction::Up, StepSize::Normal);
        let rewind = self.iterations.map(|_| SceneAction::Rewind);
        let hints = [
            SceneAction::Zoom(Sign::Plus),
            SceneAction::Flip,
            SceneAction::Play,
            SceneAction::Seek,
            SceneAction::Compare,
            SceneAction::Dial(Sign::Plus),
            SceneAction::Orbit,
        ];
        let back = self.c.iter().flat_map(|_| [steer, SceneAction::Flip]);
        (self.method == EscapeMethod::Backward)
            .then_some(SceneAction::Play)
            .into_iter()
            .chain(back)
            .chain(rewind)
            .chain(hints)
            .collect()
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Given(&mut self.view)
    }

    fn perform(
        &mut self,
        action: SceneAction,
        context: &ActionContext<'_>,
    ) -> Result<(), SceneError> {
        controls::perform(self, action, context)
    }

    fn seek(&self, job: &mut Job<'_>) -> Result<SearchResult, RenderError> {
        autopilot::nearest_minibrot(self, job)
    }

    fn steers(&self) -> bool {
        true
    }

    fn cue(&mut self, context: &ActionContext<'_>) {
        let opened = context.opened.as_kind::<Self>().map(|opened| opened.points);
        if self.method == EscapeMethod::Backward
            && (Some(self.points) == opened || context.stats.is_complete)
        {
            self.points = 0;
        }
    }

    fn play(
        &mut self,
        _way: Sign,
        context: &ActionContext<'_>,
    ) -> Result<Option<Tick>, SceneError> {
        match self.method {
            EscapeMethod::Escape => {
                self.view = planar::check_reach(autopilot::dived(&self.view, context))?;
                self.check_frame(context.frame)?;
            }
            EscapeMethod::Backward if context.stats.is_complete || self.points >= POINTS.most => {
                return Ok(None);
            }
            EscapeMethod::Backward => {
                self.points = (self.points + 1 + self.points / 20).min(POINTS.most)
            }
        }
        Ok(Some(Tick::after(Tick::FRAME)))
    }
}
