//! The Mandelbrot set, its relatives, and their Julia sets.

mod autopilot;
mod bands;
mod cache;
mod controls;
mod describe;
mod dwells;
mod inverse;
mod overlay;
mod render;
mod samples;
mod shade;

use super::family;
use crate::base::{Decimal, Sign};
use crate::fractal::escape::{Dynamics, Folding, Formula, IterationProbe, Region};
use crate::picture::{ExactPoint, Frame, PixelMode, Ramp, View};
use crate::scene::setting::{
    Adaptive, AdaptiveCount, Choice, ComplexNumber, Coordinates, Count, Flag, OrAuto, Real,
    Setting, SettingType,
};
use crate::scene::{
    ActionContext, Animation, Controls, Exports, Fact, Geometry, Job, Kind, KindInfo, MeasureInput,
    Numbers, RenderError, RenderStats, Rendering, SceneError, Search, SearchResult, Tick,
    TickResult, Viewport, planar,
};

const ITERATIONS: Count = Count::geometric(1, 2_000_000_000, &[1, 2, 5], 10);
const BAILOUT: Real = Real { least: 2.0, most: 1e12, stops: &[2.0, 4.0, 16.0, 256.0, 65_536.0] };
const C: Coordinates = Coordinates { furthest: 100.0 };
const POWER: Count = Count::linear(2, Formula::HIGHEST_POWER as u64);
const POINTS: Adaptive =
    Adaptive { range: Count::geometric(0, 10_000_000, &[1], 10), usual: 1_000_000 };
const POINTS_PER_PIXEL: u64 = 2;
const ROTATE: Real = Real {
    least: -360.0,
    most: 360.0,
    stops: &[-180.0, -135.0, -90.0, -45.0, 0.0, 45.0, 90.0, 135.0, 180.0],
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
/// A pixel must be this many times the smallest representable distance, or its samples coincide.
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

#[derive(Debug, thiserror::Error)]
enum EscapeError {
    #[error("method `backward` cannot undo the Burning Ship's fold. Use method=escape.")]
    FoldHasNoInverse,
    #[error("c must be {}.", C.accepts())]
    CTooLarge,
    #[error("No minibrot was found here. Move nearer to the edge of the set, and try again.")]
    NoMinibrot,
}

/// An escape-time fractal: a parameter plane, or a Julia set.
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
    points: AdaptiveCount,
    coloring: EscapeColoring,
    inside: Interior,
    orbit: bool,
    inset: bool,
}

/// A c whose Julia set is worth seeing. With the fold, the first one's is empty.
fn usual_c(folding: Folding) -> ExactPoint {
    let (x, y) = if folding == Folding::Ship { (-1150, -400) } else { (-800, 156) };
    ExactPoint { x: Decimal::new(x, -3), y: Decimal::new(y, -3) }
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
            points: POINTS.usual.into(),
            coloring: EscapeColoring::Smooth,
            inside: Interior::Black,
            orbit: false,
            inset: false,
        }
    }

    pub fn julia() -> Self {
        Self::mandelbrot().whole(Some(usual_c(Folding::None)))
    }

    /// After a change of formula, replaces a view and a c that were only the old formula's defaults,
    /// unless they are among the `given` settings.
    fn follow_formula(&mut self, given: &[&str]) {
        let is_usual =
            |c: &&mut ExactPoint| FORMULA.0.iter().any(|&(_, folding)| **c == usual_c(folding));
        if let Some(c) = self.c.as_mut().filter(is_usual).filter(|_| !given.contains(&"c")) {
            *c = usual_c(self.folding);
        }
        let mut formulas = FORMULA.0.iter().flat_map(|&(_, folding)| [(folding, 2), (folding, 3)]);
        let is_whole = formulas.any(|(folding, power)| {
            Self { folding, power, ..self.clone() }.whole(self.c.clone()).view == self.view
        });
        if is_whole && !given.contains(&"center") && !given.contains(&"radius") {
            self.view = self.whole(self.c.clone()).view;
        }
    }

    /// The whole Julia set of `c`, or else the whole parameter plane, with the other settings kept.
    fn whole(&self, c: Option<ExactPoint>) -> Self {
        let (x, y, radius) = match (&c, self.folding, self.power) {
            (None, Folding::None, 2) => (-75, 0, WHOLE),
            (None, Folding::Ship, 2) => (-45, -62, WHOLE),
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

    /// The region of the plane that rendering a frame samples.
    fn region(&self, frame: Frame, bailout: f64) -> Region {
        let corner = frame.room().norm() / 2.0;
        // The probe's centre lies up to 0.6 radii from the view's.
        let probed = (IterationProbe::REACH + 0.6) * frame.shorter_side() / 2.0;
        let dynamics = Dynamics { formula: self.formula(), c: self.c.clone(), bailout };
        Region {
            dynamics,
            center: self.view.center.clone(),
            pitch: self.view.pitch(frame),
            reach: corner.max(probed),
        }
    }

    fn limit(&self, stats: &RenderStats) -> Option<u64> {
        self.iterations.or(stats.iterations.map(u64::from))
    }
}

impl Kind for Escape {
    fn info(&self) -> KindInfo {
        let (name, title) = match (&self.c, self.folding, self.power) {
            (Some(_), ..) => ("julia", "Julia set"),
            (None, Folding::Ship, _) => ("mandelbrot", "Burning Ship"),
            (None, Folding::None, 2) => ("mandelbrot", "Mandelbrot set"),
            (None, Folding::None, _) => ("mandelbrot", "Multibrot set"),
        };
        let pixel_mode =
            if self.method == EscapeMethod::Backward { PixelMode::Dots } else { PixelMode::Solid };
        KindInfo { name, title, family: family::ESCAPE, pixel_mode }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let is_julia = self.c.is_some();
        let mut settings: Vec<_> = self
            .c
            .iter_mut()
            .map(|c| Setting::new("c", c, ComplexNumber(C), "The constant in z² + c."))
            .collect();
        settings.extend([
            planar::center(&mut self.view.center, planar::CENTER),
            planar::radius(&mut self.view.radius, planar::RADIUS),
            Setting::new(
                "iterations",
                &mut self.iterations,
                OrAuto(ITERATIONS),
                "How many iterations a point gets before it counts as inside.",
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
                "Colour the outside by distance and iteration count, or in bands of equal count.",
            ),
            Setting::new(
                "inside",
                &mut self.inside,
                INSIDE,
                "Colour the inside by the period of its attracting cycle, or by where an orbit joins that cycle.",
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
                    "The most points that method=backward plots. auto takes enough for the pixels.",
                ),
            ]);
        }
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Explicit(&mut self.view)
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        controls::declare(self, controls);
    }

    fn status(&self, stats: &RenderStats) -> Vec<String> {
        describe::status(self, stats)
    }

    fn facts(&self, stats: &RenderStats) -> Vec<Fact> {
        describe::facts(self, stats)
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        Ok(match (self.method, &self.c) {
            (EscapeMethod::Backward, Some(c)) => inverse::picture(self, c, ramp, job),
            _ => render::picture(self, ramp, job),
        }?)
    }

    fn validate(&mut self, given: &[&str]) -> Result<(), SceneError> {
        if given.contains(&"formula") || given.contains(&"power") {
            self.follow_formula(given);
        }
        if self.method == EscapeMethod::Backward && self.folding == Folding::Ship {
            return Err(SceneError::about("method", EscapeError::FoldHasNoInverse));
        }
        if self.c.as_ref().is_some_and(|c| c.to_point().amax() > C.furthest) {
            return Err(SceneError::about("c", EscapeError::CTooLarge));
        }
        Ok(())
    }

    fn adapt(&mut self, frame: Frame) {
        self.points.adapt(POINTS.points_for(frame, POINTS_PER_PIXEL));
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

    fn has_same_subject(&self, other: &Self) -> bool {
        (&self.c, self.formula()) == (&other.c, other.formula())
    }

    fn analyze(&self, job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        Ok(cache::stats(self, job)?)
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl Animation for Escape {
    fn cue(&mut self, context: &ActionContext<'_>) {
        let opened = context.opened.subject().downcast::<Self>().map(|opened| opened.points);
        if self.method == EscapeMethod::Backward
            && (Some(self.points) == opened || context.stats.is_complete)
        {
            self.points = 0.into();
        }
    }

    fn tick(&mut self, _sign: Sign, context: &ActionContext<'_>) -> TickResult {
        match self.method {
            EscapeMethod::Escape => {
                self.view = planar::check_limits(autopilot::dived(&self.view, context))?;
                self.check_frame(context.frame)?;
            }
            EscapeMethod::Backward
                if context.stats.is_complete || self.points.get() >= POINTS.range.most =>
            {
                return Ok(None);
            }
            EscapeMethod::Backward => {
                let points = self.points.get();
                self.points = (points + 1 + points / 20).min(POINTS.range.most).into();
            }
        }
        Ok(Some(Tick::after(Tick::FRAME)))
    }

    fn needs_stats(&self) -> bool {
        true
    }

    fn zoom_start(&self) -> Option<View> {
        let whole = self.whole(self.c.clone()).view;
        (self.method == EscapeMethod::Escape && (whole.radius / self.view.radius).log10() > 0.5)
            .then_some(whole)
    }
}

impl Search for Escape {
    fn search(&self, job: &mut Job<'_>) -> Result<SearchResult, RenderError> {
        autopilot::nearest_minibrot(self, job)
    }
}

impl Geometry for Escape {
    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        MeasureInput::rendered("its boundary", self, job)
            .map(|dots| if self.method == EscapeMethod::Backward { dots } else { dots.outlined() })
    }
}

impl Exports for Escape {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        Ok(Numbers::Grid(match (self.method, &self.c) {
            (EscapeMethod::Backward, Some(c)) => inverse::counts(self, c, job)?,
            _ => dwells::grid(self, job)?,
        }))
    }
}
