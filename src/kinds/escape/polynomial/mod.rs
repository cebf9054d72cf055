//! The Mandelbrot set, its relatives, and their Julia sets.

mod controls;
mod facts;
mod inverse;
mod search;

use super::controls::cycle_colors;
use super::describe;
use super::settings;
use super::settings::{BAILOUT, DEFAULT_BAILOUT, FINEST_PIXEL, hundredths};
use crate::base::text::counted;
use crate::base::{Cancel, Cancelled, Decimal, Sign};
use crate::fractal::escape::{Dynamics, EscapeSystem, Folding, Formula, PlaneSampler};
use crate::kinds::family;
use crate::picture::{ExactPoint, Frame, PixelMode, Ramp, View};
use crate::render::escape::{self, Coloring, EscapeTime, Interior, Plane, WHOLE, dwells};
use crate::scene::setting::{
    Adaptive, Choice, ComplexNumber, Coordinates, Count, Setting, SettingType,
};
use crate::scene::{
    ActionContext, Animation, Controls, Exports, Fact, Footprint, Geometry, Job, Kind, KindInfo,
    Look, MeasureInput, Numbers, RenderError, RenderStats, Rendering, SceneError, Search,
    SearchResult, Tick, TickResult, Viewport, planar,
};
use inverse::Exhausted;

const C: Coordinates = Coordinates { furthest: 100.0 };
const POWER: Count = Count::linear(2, Formula::HIGHEST_POWER as u64);
const POINTS: Adaptive =
    Adaptive { range: Count::geometric(0, 10_000_000, &[1], 10), default: 1_000_000 };
const POINTS_PER_PIXEL: u64 = 2;
const FORMULA: Choice<Folding> = Choice(&[
    ("mandelbrot", Folding::None),
    ("ship", Folding::Ship),
    ("tricorn", Folding::Tricorn),
]);
const METHOD: Choice<EscapeMethod> =
    Choice(&[("escape", EscapeMethod::Escape), ("backward", EscapeMethod::Backward)]);
const INSIDE: Choice<Interior> =
    Choice(&[("black", Interior::Black), ("period", Interior::Period), ("basin", Interior::Basin)]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum EscapeMethod {
    Escape,
    Backward,
}

#[derive(Debug, thiserror::Error)]
enum EscapeError {
    #[error("method `backward` cannot undo the {}'s fold. Use method=escape.", if *.0 == Folding::Ship { "Burning Ship" } else { "Tricorn" })]
    FoldHasNoInverse(Folding),
    #[error("c must be {}.", C.accepts())]
    CTooLarge,
    #[error("No minibrot was found here. Move nearer to the edge of the set, and try again.")]
    NoMinibrot,
}

/// z ← zᵖ + c, with or without a fold: a parameter plane, or a Julia set.
#[derive(Clone, Debug, PartialEq)]
pub struct Polynomial {
    /// A Julia set's parameter. The Mandelbrot set has none.
    c: Option<ExactPoint>,
    plane: Plane,
    bailout: f64,
    folding: Folding,
    power: u64,
    method: EscapeMethod,
    points: Option<u64>,
    inside: Interior,
}

/// A c whose Julia set is worth seeing. With a fold, the first one's is empty.
fn default_c(folding: Folding) -> ExactPoint {
    let (x, y) = match folding {
        Folding::None => (-800, 156),
        Folding::Ship => (-1150, -400),
        Folding::Tricorn => (-1020, 90),
    };
    ExactPoint { x: Decimal::new(x, -3), y: Decimal::new(y, -3) }
}

impl Polynomial {
    pub fn mandelbrot() -> Self {
        Self {
            c: None,
            plane: Plane::new(hundredths(-75, 0), WHOLE),
            bailout: DEFAULT_BAILOUT,
            folding: Folding::None,
            power: 2,
            method: EscapeMethod::Escape,
            points: POINTS.default.into(),
            inside: Interior::Black,
        }
    }

    pub fn julia() -> Self {
        Self::mandelbrot().whole(Some(default_c(Folding::None)))
    }

    /// After a change of formula, replaces a view and a c that were only the old formula's defaults,
    /// unless they are among the `given` settings.
    fn follow_formula(&mut self, given: &[&str]) {
        let is_default =
            |c: &&mut ExactPoint| FORMULA.0.iter().any(|&(_, folding)| **c == default_c(folding));
        if let Some(c) = self.c.as_mut().filter(is_default).filter(|_| !given.contains(&"c")) {
            *c = default_c(self.folding);
        }
        let mut formulas = FORMULA.0.iter().flat_map(|&(_, folding)| [(folding, 2), (folding, 3)]);
        let is_whole = formulas.any(|(folding, power)| {
            Self { folding, power, ..self.clone() }.whole_view() == self.plane.view
        });
        if is_whole && !given.contains(&"center") && !given.contains(&"radius") {
            self.plane.view = self.whole_view();
        }
    }

    /// The whole Julia set of `c`, or else the whole parameter plane, with the other settings kept.
    fn whole(&self, c: Option<ExactPoint>) -> Self {
        let mut whole = Self { c, method: EscapeMethod::Escape, ..self.clone() };
        whole.plane.view = whole.whole_view();
        whole.plane.iterations = None;
        whole
    }

    fn point_count(&self, frame: Frame) -> u64 {
        self.points.unwrap_or_else(|| POINTS.points_for(frame, POINTS_PER_PIXEL))
    }

    fn formula(&self) -> Formula {
        Formula { power: self.power as u32, folding: self.folding }
    }

    fn dynamics(&self, bailout: f64) -> Dynamics {
        Dynamics { formula: self.formula(), c: self.c.clone(), bailout }
    }
}

impl EscapeTime for Polynomial {
    fn plane(&self) -> &Plane {
        &self.plane
    }

    fn plane_mut(&mut self) -> &mut Plane {
        &mut self.plane
    }

    fn c(&self) -> Option<&ExactPoint> {
        self.c.as_ref()
    }

    fn bailout(&self) -> f64 {
        self.bailout
    }

    fn system(&self, _frame: Frame, bailout: f64) -> EscapeSystem {
        EscapeSystem::Power(self.dynamics(bailout))
    }

    fn whole_view(&self) -> View {
        let (x, y, radius) = match (&self.c, self.folding, self.power) {
            (None, Folding::None, 2) => (-75, 0, WHOLE),
            (None, Folding::Ship, 2) => (-45, -62, WHOLE),
            (None, Folding::Tricorn, 2) => (-40, 0, 1.85),
            (_, Folding::None, 2) => (0, 0, WHOLE),
            _ => (0, 0, 1.5),
        };
        self.plane.view_of(hundredths(x, y), radius)
    }

    fn counterpart(&self) -> Option<Box<dyn EscapeTime>> {
        let other = self.whole(self.c.is_none().then(|| self.plane.view.center.clone()));
        Some(Box::new(Self { inside: Interior::Black, ..other }))
    }

    fn orbit_facts(
        &self,
        sampler: &PlaneSampler,
        limit: u32,
        cancel: &Cancel,
    ) -> Result<Vec<Fact>, Cancelled> {
        facts::of_orbit(self, sampler, limit, cancel)
    }

    fn coloring(&self, frame: Frame, _cancel: &Cancel) -> Result<Coloring, Cancelled> {
        let coloring = self.plane.coloring(frame, self.bailout());
        let is_solid = frame.pixel_mode == PixelMode::Solid;
        Ok(if is_solid && coloring == Coloring::Smooth && self.folding == Folding::Ship {
            Coloring::Folded
        } else {
            coloring
        })
    }

    fn waypoints(&self, limit: u32, cancel: &Cancel) -> Result<Vec<View>, Cancelled> {
        if self.c.is_none() { search::waypoints(self, limit, cancel) } else { Ok(Vec::new()) }
    }

    fn interior(&self) -> Interior {
        self.inside
    }
}

impl Kind for Polynomial {
    fn info(&self) -> KindInfo {
        let (name, title) = match (&self.c, self.folding, self.power) {
            (Some(_), ..) => ("julia", "Julia set"),
            (None, Folding::Ship, _) => ("mandelbrot", "Burning Ship"),
            (None, Folding::Tricorn, _) => ("mandelbrot", "Tricorn"),
            (None, Folding::None, 2) => ("mandelbrot", "Mandelbrot set"),
            (None, Folding::None, _) => ("mandelbrot", "Multibrot set"),
        };
        let pixel_mode =
            if self.method == EscapeMethod::Backward { PixelMode::Dots } else { PixelMode::Solid };
        KindInfo {
            name,
            title,
            family: family::ESCAPE,
            pixel_mode,
            footprint: Footprint::per_pixel(21, 4),
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let is_julia = self.c.is_some();
        let mut settings: Vec<_> = self
            .c
            .iter_mut()
            .map(|c| Setting::new("c", c, ComplexNumber(C), "The constant in z² + c."))
            .collect();
        let own = [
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
                "At each step the Burning Ship drops the signs of both parts of z, and the Tricorn conjugates z.",
            ),
            Setting::new("power", &mut self.power, POWER, "The power that z is raised to."),
            Setting::new(
                "inside",
                &mut self.inside,
                INSIDE,
                "Colour the inside by the period of its attracting cycle, or by where an orbit joins that cycle.",
            ).of_colors(),
        ];
        settings.extend(settings::of_plane(&mut self.plane, own));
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
                    "The most points that method=backward plots. auto takes enough for the pixels.",
                ),
            ]);
        }
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Explicit(&mut self.plane.view)
    }

    fn show_whole(&mut self) {
        self.plane = Plane::overview(self.whole_view());
    }

    fn looks(&self) -> &'static [Look] {
        super::looks::LOOKS
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        controls::declare(self, controls);
    }

    fn status(&self, frame: Frame, stats: &RenderStats) -> Vec<String> {
        let count = match self.method {
            EscapeMethod::Backward => Some(counted(self.point_count(frame), "point")),
            EscapeMethod::Escape => describe::iterations(self, stats),
        };
        let power = (self.power > 2).then(|| format!("power {}", self.power));
        describe::position(self).into_iter().chain(count).chain(power).collect()
    }

    fn facts(&self, _frame: Frame, stats: &RenderStats) -> Vec<Fact> {
        describe::facts(self, stats, facts::fixed_points(self))
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        match (self.method, &self.c) {
            (EscapeMethod::Backward, Some(c)) => inverse::picture(self, c, ramp, job),
            _ => escape::picture(self, ramp, job),
        }
    }

    fn reconcile(&mut self, given: &[&str]) {
        if given.contains(&"formula") || given.contains(&"power") {
            self.follow_formula(given);
        }
    }

    fn validate(&self) -> Result<Option<String>, SceneError> {
        if self.method == EscapeMethod::Backward && self.folding != Folding::None {
            return Err(SceneError::about("method", EscapeError::FoldHasNoInverse(self.folding)));
        }
        if self.c.as_ref().is_some_and(|c| c.to_point().amax() > C.furthest) {
            return Err(SceneError::about("c", EscapeError::CTooLarge));
        }
        Ok(None)
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        if self.method == EscapeMethod::Escape {
            return Ok(());
        }
        let region = self.plane.region(frame, self.dynamics(self.bailout()));
        let finest = FINEST_PIXEL * region.resolution().min(1e-8) / region.spacing;
        planar::check_depth("Running backwards", &self.plane.view, frame, finest)
    }

    fn has_same_subject(&self, other: &Self) -> bool {
        (&self.c, self.formula()) == (&other.c, other.formula())
    }

    fn analyze(&self, job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        escape::stats(self, job)
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl Animation for Polynomial {
    fn cue(&mut self, context: &ActionContext<'_>) {
        let opened = context.opened.downcast::<Self>().map(|opened| opened.points);
        if self.method == EscapeMethod::Backward
            && (Some(self.points) == opened || context.stats.details::<Exhausted>().is_some())
        {
            self.points = 0.into();
        }
    }

    fn tick(&mut self, _sign: Sign, context: &ActionContext<'_>) -> TickResult {
        if self.method == EscapeMethod::Escape {
            return Ok(Some(cycle_colors(&mut self.plane)));
        }
        let points = self.point_count(context.finished);
        if context.stats.details::<Exhausted>().is_some() || points >= POINTS.range.most {
            return Ok(None);
        }
        self.points = Some((points + 1 + points / 20).min(POINTS.range.most));
        Ok(Some(Tick::after(Tick::FRAME_TIME)))
    }
}

impl Search for Polynomial {
    fn search(&self, job: &mut Job<'_>) -> Result<SearchResult, RenderError> {
        search::nearest_minibrot(self, job)
    }
}

impl Geometry for Polynomial {
    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        MeasureInput::rendered("its boundary", self, job)
            .map(|dots| if self.method == EscapeMethod::Backward { dots } else { dots.outlined() })
    }
}

impl Exports for Polynomial {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        Ok(Numbers::Grid(match (self.method, &self.c) {
            (EscapeMethod::Backward, Some(c)) => inverse::counts(self, c, job)?,
            _ => dwells::grid(self, job)?,
        }))
    }
}
