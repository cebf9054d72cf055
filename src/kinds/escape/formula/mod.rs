//! A fractal from any formula: by escape time, by Newton's method or by the Lyapunov exponent.

mod controls;
mod setting;

use super::controls::cycle_colors;
use super::describe::{self, complex_text};
use super::settings;
use super::settings::{BAILOUT, DEFAULT_BAILOUT, FINEST_PIXEL, hundredths};
use crate::base::text::{grouped, quoted};
use crate::base::{Cancel, Cancelled, Sign};
use crate::fractal::escape::code::{
    Code, CodeSystem, FormulaScreen, Function, Iteration, MOST_OPERATIONS, Mirroring, RateSequence,
    Roots, Symmetry, ZeroRule,
};
use crate::fractal::escape::{EscapeSystem, OrbitResult, PlaneSampler, complex};
use crate::kinds::family;
use crate::picture::{ExactPoint, Frame, PixelMode, Ramp, View};
use crate::render::escape::{self, Averaging, Coloring, EscapeColoring, EscapeTime, Plane, dwells};
use crate::scene::setting::{Choice, ComplexNumber, Coordinates, OrAuto, Setting};
use crate::scene::{
    ActionContext, Animation, Controls, Exports, Fact, Footprint, Geometry, Job, Kind, KindInfo,
    Look, MeasureInput, Numbers, RenderError, RenderStats, Rendering, SceneError, TickResult,
    Viewport, planar,
};
use setting::{CodeType, FunctionType, SequenceType};

const VALUE: ComplexNumber = ComplexNumber(Coordinates { furthest: 1e300 });
const METHOD: Choice<FormulaMethod> = Choice(&[
    ("escape", FormulaMethod::Escape),
    ("newton", FormulaMethod::Newton),
    ("lyapunov", FormulaMethod::Lyapunov),
]);
const PARAMETER: Choice<Parameter> = Choice(&[
    ("c", Parameter::C),
    ("p1", Parameter::P(0)),
    ("p2", Parameter::P(1)),
    ("p3", Parameter::P(2)),
    ("p4", Parameter::P(3)),
    ("p5", Parameter::P(4)),
]);
const SYMMETRY: Choice<Symmetry> = Choice(Symmetry::ALL);
const ZERO_RULE: Choice<ZeroRule> = Choice(&[
    ("never", ZeroRule::GoOn),
    ("division", ZeroRule::DivisionEnds),
    ("power", ZeroRule::DivisionAndPowerEnd),
]);
const FUNCTION_NAMES: [&str; 4] = ["fn1", "fn2", "fn3", "fn4"];
/// The radius that shows the whole of most formulas' sets.
const RADIUS: f64 = 1.5;
/// The automatic limit, where the orbits themselves depend on it.
const DEFAULT_LIMIT: u32 = 300;
/// The status line shows a formula of up to this many characters.
const SHORT_CODE: usize = 32;

#[derive(Debug, thiserror::Error)]
enum FormulaError {
    #[error("the code needs {} operations, and the limit is {}.", grouped(*.0 as u64), grouped(MOST_OPERATIONS as u64))]
    TooMuchWork(usize),
    #[error("p2 skips all of the {0} iterations, which leaves none for the exponent.")]
    AllSkipped(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FormulaMethod {
    Escape,
    Newton,
    Lyapunov,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Parameter {
    C,
    /// `p1` to `p5`, counted from 0.
    P(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct FormulaFractal {
    code: Code,
    method: FormulaMethod,
    c: Option<ExactPoint>,
    parameters: [ExactPoint; 5],
    functions: [Function; 4],
    sequence: RateSequence,
    steer: Parameter,
    bailout: Option<f64>,
    symmetry: Symmetry,
    zero_rule: ZeroRule,
    plane: Plane,
    /// Derived from the rest, since the keys ask for it at every redraw.
    has_julia_sets: bool,
}

impl Default for FormulaFractal {
    fn default() -> Self {
        Self {
            code: Code::default(),
            method: FormulaMethod::Escape,
            c: None,
            parameters: Default::default(),
            functions: [Function::Sin, Function::Sqr, Function::Sinh, Function::Cosh],
            sequence: RateSequence::AB,
            steer: Parameter::C,
            bailout: None,
            symmetry: Symmetry::NONE,
            zero_rule: ZeroRule::GoOn,
            plane: Plane::new(ExactPoint::default(), RADIUS),
            has_julia_sets: true,
        }
    }
}

impl FormulaFractal {
    /// A whole formula has its own loop, whatever the setting says.
    fn iteration(&self) -> Iteration {
        match self.method {
            FormulaMethod::Newton if self.code.is_expression() => Iteration::Newton,
            FormulaMethod::Lyapunov if self.code.is_expression() => {
                Iteration::Lyapunov(self.sequence)
            }
            _ => Iteration::Escape,
        }
    }

    fn is_lyapunov(&self) -> bool {
        matches!(self.iteration(), Iteration::Lyapunov(_))
    }

    fn reads_limit(&self) -> bool {
        self.is_lyapunov() || self.code.mentions("maxit")
    }

    fn code_system(&self, bailout: f64) -> CodeSystem {
        CodeSystem {
            code: self.code.clone(),
            iteration: self.iteration(),
            parameters: self.parameters.each_ref().map(|value| complex(value.to_point())),
            functions: self.functions,
            c: self.c().map(|c| complex(c.to_point())),
            bailout,
            limit: self.fixed_limit().filter(|_| self.reads_limit()).unwrap_or(0),
            screen: None,
            mirroring: Mirroring::default(),
            zero_rule: self.zero_rule,
        }
    }

    fn whole(&self, c: Option<ExactPoint>) -> Self {
        let plane = Plane { view: self.whole_view(), iterations: None, ..self.plane.clone() };
        Self { c, plane, ..self.clone() }
    }

    /// The parameters that its picture depends on.
    fn used_parameters(&self) -> Vec<Parameter> {
        let is_used = |&&(name, parameter): &&(&str, Parameter)| match parameter {
            Parameter::C => self.c.is_some() && self.has_julia_sets,
            Parameter::P(0) if self.is_lyapunov() => true,
            Parameter::P(0) if self.c.is_some() && self.code.mentions("ismand") => false,
            Parameter::P(_) => self.code.mentions(name),
        };
        PARAMETER.0.iter().filter(is_used).map(|&(_, parameter)| parameter).collect()
    }

    fn zero_parameter(&self) -> Option<&'static str> {
        let is_zero = |parameter: &Parameter| matches!(parameter, Parameter::P(index) if self.parameters[*index] == ExactPoint::default());
        self.used_parameters().into_iter().find(is_zero).map(|parameter| PARAMETER.name(parameter))
    }

    /// The parameter that the keys move.
    fn steered(&self) -> Option<Parameter> {
        let used = self.used_parameters();
        if used.contains(&self.steer) { Some(self.steer) } else { used.first().copied() }
    }

    fn warning(&self) -> Option<String> {
        let code = &self.code;
        let is_whole = !self.code.is_expression();
        if !is_whole && code.has_negated_base() {
            return Some(
                "As in Fractint, -z^2 means (-z)^2. Write -(z^2) for the other.".to_owned(),
            );
        }
        if is_whole && self.method != FormulaMethod::Escape {
            return Some("This code has a loop of its own, so `method` has no effect.".to_owned());
        }
        // Other people's formulas, which come with numbered colours, often rely on it.
        let name = code
            .unset_variable()
            .filter(|_| self.plane.scheme.coloring != EscapeColoring::Indexed)?;
        let advice = match name {
            "c" => " Begin it with c=pixel.",
            "i" => " Write (0,1) for i.",
            "z" => " A comma or a colon makes it a whole formula, which must assign to z.",
            _ => "",
        };
        Some(format!("This code never sets {}, so that is 0.{advice}", quoted(name)))
    }

    fn roots(&self, cancel: &Cancel) -> Result<Option<Roots>, Cancelled> {
        let is_newton = self.iteration() == Iteration::Newton;
        is_newton.then(|| Roots::of(&self.code_system(self.bailout()), cancel)).transpose()
    }
}

/// An orbit that overflowed before the limit has no exponent.
fn exponent(result: OrbitResult, limit: u32) -> f64 {
    result.escape().filter(|escape| escape.dwell == limit).map_or(f64::NAN, |escape| escape.z.re)
}

impl EscapeTime for FormulaFractal {
    fn plane(&self) -> &Plane {
        &self.plane
    }

    fn plane_mut(&mut self) -> &mut Plane {
        &mut self.plane
    }

    fn c(&self) -> Option<&ExactPoint> {
        self.c.as_ref().filter(|_| self.has_julia_sets)
    }

    fn system(&self, frame: Frame, bailout: f64) -> EscapeSystem {
        let screen = FormulaScreen::is_read_by(&self.code)
            .then(|| FormulaScreen::of(&self.plane.view, frame));
        let system = CodeSystem { screen, ..self.code_system(bailout) };
        // A symmetry is that of the parameter plane, and does not hold for the angle of the last z.
        let is_hidden = self.c().is_some() && !self.code.mentions("ismand")
            || self.plane.scheme.coloring == EscapeColoring::Decomposition;
        let symmetry = if is_hidden { Symmetry::NONE } else { self.symmetry };
        let mirroring = symmetry.in_view(&system.given_parameters(), &self.plane.view, frame);
        EscapeSystem::Code(Box::new(CodeSystem { mirroring, ..system }))
    }

    fn whole_view(&self) -> View {
        let (center, radius) = if self.is_lyapunov() {
            (hundredths(240, 300), 1.0)
        } else {
            (ExactPoint::default(), RADIUS)
        };
        self.plane.view_of(center, radius)
    }

    fn counterpart(&self) -> Option<Box<dyn EscapeTime>> {
        let other = self.whole(self.c.is_none().then(|| self.plane.view.center.clone()));
        if self.has_julia_sets { Some(Box::new(other)) } else { None }
    }

    fn orbit_facts(
        &self,
        sampler: &PlaneSampler,
        limit: u32,
        cancel: &Cancel,
    ) -> Result<Vec<Fact>, Cancelled> {
        let result = sampler.center_result(self.bailout(), limit, cancel)?;
        if self.is_lyapunov() {
            return Ok(vec![match exponent(result, limit) {
                exponent if exponent.is_nan() => {
                    Fact::new("lyapunov_exponent", (), "none: the orbit overflows".to_owned())
                }
                exponent => Fact::number("lyapunov_exponent", exponent),
            }]);
        }
        let dwell = match (result, self.iteration()) {
            (OrbitResult::Trapped, Iteration::Newton) => {
                Fact::new("dwell", (), "finds no root".to_owned())
            }
            _ => describe::dwell(
                result.escape().map(|escape| escape.dwell),
                result == OrbitResult::Trapped,
            ),
        };
        let roots = self.roots(cancel)?.filter(|roots| !roots.points().is_empty()).map(|roots| {
            let data: Vec<_> = roots.points().iter().map(|root| vec![root.re, root.im]).collect();
            // The method stops a few millionths short of a multiple root.
            let texts: Vec<_> = roots.points().iter().map(|&root| complex_text(root, 5)).collect();
            Fact::new("roots", data, texts.join(", "))
        });
        Ok(std::iter::once(dwell).chain(roots).collect())
    }

    fn coloring(&self, frame: Frame, cancel: &Cancel) -> Result<Coloring, Cancelled> {
        Ok(match self.plane.coloring(frame, self.bailout()) {
            Coloring::Smooth if self.iteration() == Iteration::Newton => {
                self.roots(cancel)?.map_or(Coloring::Smooth, Coloring::Roots)
            }
            coloring
                if self.is_lyapunov() && coloring.abilities().averaging == Averaging::Positions =>
            {
                Coloring::Exponent
            }
            coloring => coloring,
        })
    }

    fn bailout(&self) -> f64 {
        self.bailout.unwrap_or(DEFAULT_BAILOUT)
    }

    /// An orbit may return from beyond any radius, so one that is given must decide the set.
    fn may_raise_bailout(&self) -> bool {
        self.bailout.is_none() && self.code.is_expression() && self.method == FormulaMethod::Escape
    }

    fn fixed_limit(&self) -> Option<u32> {
        self.plane
            .iterations
            .map(|limit| limit as u32)
            .or(self.reads_limit().then_some(DEFAULT_LIMIT))
    }
}

impl Kind for FormulaFractal {
    fn info(&self) -> KindInfo {
        let title = match self.iteration() {
            Iteration::Newton => "Newton's method",
            Iteration::Lyapunov(_) => "Lyapunov fractal",
            Iteration::Escape if self.c().is_some() => "Julia set",
            Iteration::Escape => "Formula",
        };
        KindInfo {
            name: "formula",
            title,
            family: family::ESCAPE,
            pixel_mode: PixelMode::Solid,
            footprint: Footprint::per_pixel(20, 4),
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new(
                "code",
                &mut self.code,
                CodeType,
                "One expression in z and c, or a whole formula in Fractint's language.",
            ),
            Setting::new(
                "method",
                &mut self.method,
                METHOD,
                "For one expression: iterate it, find its roots, or measure how chaotic it is.",
            ),
            Setting::new(
                "c",
                &mut self.c,
                OrAuto(VALUE),
                "A number gives its Julia set. With auto, each pixel is a value of c.",
            ),
        ];
        let parameters = PARAMETER.0[1..].iter().zip(&mut self.parameters);
        let parameters = parameters.map(|(&(name, _), value)| {
            Setting::new(name, value, VALUE, "A number that the code can use.")
        });
        let functions = FUNCTION_NAMES.into_iter().zip(&mut self.functions);
        let functions = functions.map(|(name, value)| {
            Setting::new(name, value, FunctionType, "A function that the code can call.")
        });
        let bailout = Setting::new(
            "bailout",
            &mut self.bailout,
            OrAuto(BAILOUT),
            "The escape radius of one expression. auto is 2 where counts are shown, and 256 for smooth colours.",
        );
        settings.extend(settings::of_plane(&mut self.plane, [bailout].into_iter().chain(parameters).chain(functions).chain([
            Setting::new(
                "steer",
                &mut self.steer,
                PARAMETER,
                "The parameter that the keys move, if the code uses it.",
            ),
            Setting::new(
                "sequence",
                &mut self.sequence,
                SequenceType,
                "For method=lyapunov: the order in which c takes the pixel's x (A) and y (B).",
            ),
            Setting::new(
                "symmetry",
                &mut self.symmetry,
                SYMMETRY,
                "Mirrors the top or the left of an upright view that holds the axis, as Fractint does.",
            ),
            Setting::new(
                "zero_ends",
                &mut self.zero_rule,
                ZERO_RULE,
                "What else ends an orbit: a division by 0, as in Fractint, or a power of 0 too, as in Iterated Dynamics.",
            ),
        ])));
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

    fn status(&self, _frame: Frame, stats: &RenderStats) -> Vec<String> {
        let [place, magnification] = describe::position(self);
        let first = match self.steered() {
            Some(steered @ Parameter::P(index)) => describe::parameter(
                PARAMETER.name(steered),
                &self.parameters[index],
                &self.plane.view,
            ),
            _ => place,
        };
        let code = Some(self.code.text().to_owned()).filter(|code| code.len() <= SHORT_CODE);
        code.into_iter()
            .chain([first, magnification])
            .chain(describe::iterations(self, stats))
            .collect()
    }

    fn facts(&self, _frame: Frame, stats: &RenderStats) -> Vec<Fact> {
        describe::facts(self, stats, [])
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let mut rendering = escape::picture(self, ramp, job)?;
        // Many formulas from files expect the user to give their parameters.
        if let Some(name) = self.zero_parameter().filter(|_| rendering.stats.is_lost) {
            job.observer.warning(&format!("the code uses {name}, which is 0."));
            rendering.stats.remark = Some(format!("no detail in view; {name} is 0"));
        }
        Ok(rendering)
    }

    fn reconcile(&mut self, _given: &[&str]) {
        self.has_julia_sets = self.code_system(self.bailout()).has_julia_sets();
    }

    fn validate(&self) -> Result<Option<String>, SceneError> {
        let is_skipped =
            |&limit: &u32| self.is_lyapunov() && self.parameters[1].x.to_f64() >= limit.into();
        if let Some(limit) = self.fixed_limit().filter(is_skipped) {
            return Err(SceneError::about("p2", FormulaError::AllSkipped(limit)));
        }
        match self.code_system(self.bailout()).operations() {
            ..=MOST_OPERATIONS => Ok(self.warning()),
            operations => Err(SceneError::about("code", FormulaError::TooMuchWork(operations))),
        }
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        let View { center, orientation, .. } = &self.plane.view;
        let resolution = f64::EPSILON * center.to_point().norm().max(0.5);
        planar::check_depth(
            "A formula",
            &self.plane.view,
            frame,
            FINEST_PIXEL * resolution * orientation.longest_step(),
        )
    }

    fn has_same_subject(&self, other: &Self) -> bool {
        (&self.code, self.method, self.c.is_some())
            == (&other.code, other.method, other.c.is_some())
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

impl Animation for FormulaFractal {
    fn tick(&mut self, _sign: Sign, _context: &ActionContext<'_>) -> TickResult {
        Ok(Some(cycle_colors(&mut self.plane)))
    }
}

impl Geometry for FormulaFractal {
    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        Ok(MeasureInput::rendered("its boundary", self, job)?.outlined())
    }
}

impl Exports for FormulaFractal {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        Ok(match self.fixed_limit().filter(|_| self.is_lyapunov()) {
            Some(limit) => {
                Numbers::Field(dwells::values(self, job, |result| exponent(result, limit) as f32)?)
            }
            None => Numbers::Grid(dwells::grid(self, job)?),
        })
    }
}
