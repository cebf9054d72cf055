//! The logistic map: its bifurcation diagram, and the orbit at one r.

mod diagram;
mod plots;

use super::{DEFAULT_ROWS, DynamicsError};
use crate::base::text::{grouped, significant, trimmed, with_minus_signs};
use crate::base::{Decimal, FloatExp, Sign};
use crate::fractal::dynamics::logistic::{self, ALPHA, Behaviour, DELTA, Doubling, doublings};
use crate::kinds::family;
use crate::measure::{Data, Dataset};
use crate::picture::{Bounds, ExactPoint, Frame, Orientation, PixelMode, Point, Ramp, View};
use crate::scene::SceneAction::{Compare, Flip, PrimaryParameter, SecondParameter};
use crate::scene::measuring::MeasureMode;
use crate::scene::planar::{self, Placement};
use crate::scene::setting::{Flag, Setting, SteppedReal};
use crate::scene::{
    ActionContext, Animation, Assignment, AutoView, Controls, Exports, Fact, Footprint, Geometry,
    Job, Kind, KindInfo, MeasureInput, Numbers, RenderError, RenderStats, Rendering, Scene,
    SceneError, Search, SearchResult, Tick, TickResult, Viewport,
};

const R: SteppedReal = SteppedReal::new(0.0, 4.0, 0.01);
const START: SteppedReal = SteppedReal::new(0.0, 1.0, 0.05);
const WHOLE: Bounds = Bounds { low: Point::new(2.82, 0.0), high: Point::new(4.0, 1.0) };
/// The fraction of the width that the diagram keeps beside the plots.
const DIAGRAM_WIDTH: f64 = 0.6;
/// The cursor crosses the view in about this many presses of the dial, or ticks of the animation.
const PRESSES: f64 = 40.0;
const TICKS: f64 = 300.0;
/// The period doubles for ever up to this r.
const ONSET_OF_CHAOS: f64 = 3.569_945_672;
const BEHAVIOUR_STEPS: usize = 200_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Logistic {
    r: f64,
    start: f64,
    plots: bool,
    placement: Placement,
}

impl Default for Logistic {
    fn default() -> Self {
        Self { r: 3.7, start: 0.2, plots: true, placement: Placement::default() }
    }
}

impl Logistic {
    fn placed(&self, frame: Frame) -> View {
        self.placement.view(self.auto_view(frame))
    }

    /// The ranges of r and x that the diagram shows.
    fn shown(&self, frame: Frame) -> Bounds {
        let view = self.placed(frame);
        let half = view.orientation.right_and_up().abs()
            * self.pane(frame).room()
            * view.pitch(frame).to_f64()
            / 2.0;
        Bounds::about(view.center.to_point(), half)
    }

    /// Moves the cursor by a round step, about one of `parts` of the view. Returns whether it is still in view.
    fn move_cursor(&mut self, sign: Sign, parts: f64, frame: Frame) -> bool {
        let Bounds { low, high } = self.shown(frame);
        let rough = (high.x - low.x) / parts;
        let power = 10f64.powf(rough.log10().floor());
        let step =
            [1.0, 2.0, 5.0].into_iter().rfind(|&times| times * power <= rough * 1.3).unwrap_or(1.0)
                * power;
        let [low, high] = [low.x, high.x].map(|end| end.clamp(R.least, R.most));
        let unit = f64::from(sign.unit());
        let next = unit * ((unit * self.r.clamp(low, high) / step + 1e-3).floor() + 1.0) * step;
        self.r = trimmed(next.clamp(R.least, R.most), (-power.log10()).max(0.0) as usize + 1)
            .parse()
            .unwrap_or(self.r);
        (low..=high).contains(&next)
    }

    /// The Mandelbrot set round the same parameter, as wide as this view.
    fn in_mandelbrot_set(&self, frame: Frame) -> Result<Scene, SceneError> {
        let c = logistic::mandelbrot_parameter(self.r);
        let slope = ((self.r - 1.0) / 2.0).abs().max(0.5);
        let radius =
            FloatExp::from((slope * self.shown(frame).size().x / 4.0).min(1.25)).rounded(2);
        let settings = [
            Assignment::text("center", format!("{},0", trimmed(c, 15))),
            Assignment::text("radius", radius),
        ];
        crate::kinds::new_scene("mandelbrot", &settings)
    }

    fn behaviour_stats(&self) -> RenderStats {
        let Behaviour { lyapunov, period } = Behaviour::of(self.r, BEHAVIOUR_STEPS);
        let words = match period {
            Some(1) => "fixed point".to_owned(),
            Some(period) => format!("period {}", grouped(period as u64)),
            None if lyapunov > 1e-3 => "chaos".to_owned(),
            None => "near a bifurcation".to_owned(),
        };
        let shown = |places: usize| significant(lyapunov, places).replace("inf", "∞");
        let facts = vec![
            Fact::new("lyapunov", lyapunov, shown(4)),
            Fact::new(
                "period",
                period,
                period.map_or("none".to_owned(), |period| period.to_string()),
            ),
        ];
        RenderStats {
            facts,
            remark: Some(format!("λ = {}  {words}", with_minus_signs(&shown(3)))),
            ..RenderStats::default()
        }
    }

    fn orbit(&self) -> Vec<f64> {
        logistic::orbit(self.r, self.start).take(DEFAULT_ROWS as usize).collect()
    }
}

impl Kind for Logistic {
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "logistic",
            title: "Logistic map",
            family: family::DYNAMICS,
            pixel_mode: PixelMode::Dots,
            footprint: Footprint::per_pixel(18, 0),
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new(
                "r",
                &mut self.r,
                R,
                "The parameter of x ← rx(1 − x) whose orbit is marked.",
            ),
            Setting::new("start", &mut self.start, START, "The first x of that orbit."),
            Setting::new(
                "plots",
                &mut self.plots,
                Flag,
                "Show its cobweb and its time series beside the diagram.",
            ),
        ];
        settings.extend(self.placement.settings_with_stretch());
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Auto(self)
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        controls
            .turn_with(PrimaryParameter, "r", |it, sign, context| {
                it.move_cursor(sign, PRESSES, context.frame);
                Ok(())
            })
            .hint(1);
        controls.search("doubling").hint(2);
        controls.zoom().hint(3);
        controls.play("sweep").hint(4);
        controls.open(Flip, "same c", |it, context| it.in_mandelbrot_set(context.frame)).hint(5);
        controls
            .press(Compare, if self.plots { "no plots" } else { "plots" }, |it| it.plots ^= true)
            .hint(6);
        controls
            .turn_with(SecondParameter, "r finely", |it, sign, context| {
                it.move_cursor(sign, 10.0 * PRESSES, context.frame);
                Ok(())
            })
            .hint(7);
    }

    fn status(&self, _frame: Frame, _stats: &RenderStats) -> Vec<String> {
        [format!("r = {}", self.r)].into_iter().chain(self.placement.magnification(WHOLE)).collect()
    }

    fn facts(&self, _frame: Frame, stats: &RenderStats) -> Vec<Fact> {
        [
            stats.facts.clone(),
            vec![
                Fact::number("mandelbrot_c", logistic::mandelbrot_parameter(self.r))
                    .by("r/2 − r²/4"),
            ],
        ]
        .concat()
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        Ok(diagram::picture(self, ramp, job)?)
    }

    fn validate(&self) -> Result<Option<String>, SceneError> {
        let is_unstable = logistic::lands_on_unstable_cycle(self.r, self.start);
        Ok(is_unstable.then(|| format!("from {} the orbit stays on an unstable cycle. λ and the period are those of other starts.", self.start)))
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        let view = self.placed(frame);
        planar::check_depth(
            "The bifurcation diagram",
            &view,
            frame,
            1e-14 * view.orientation.longest_step(),
        )
    }

    fn analyze(&self, _job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        Ok(self.behaviour_stats())
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl AutoView for Logistic {
    fn pane(&self, frame: Frame) -> Frame {
        if self.plots { frame.left_part(DIAGRAM_WIDTH) } else { frame }
    }

    /// A wide frame shows more of the left, since there is nothing right of r = 4.
    fn auto_view(&self, frame: Frame) -> View {
        let pane = self.pane(frame);
        let pitch = planar::pitch_to_show(WHOLE, pane);
        let center = Point::new(WHOLE.high.x - pitch * pane.room().x * 0.485, WHOLE.center().y);
        planar::rounded_view(center, pitch, frame, 4)
    }

    fn placement(&mut self) -> &mut Placement {
        &mut self.placement
    }
}

impl Search for Logistic {
    fn search(&self, _job: &mut Job<'_>) -> Result<SearchResult, RenderError> {
        let all = doublings();
        let from = if self.r > ONSET_OF_CHAOS { 0.0 } else { self.r + 1e-12 };
        let at = all
            .iter()
            .position(|doubling| doubling.r > from)
            .ok_or_else(|| SceneError::new(DynamicsError::NoMoreDoublings))?;
        let Doubling { r, x, period } = all[at];
        // The cursor stands a little past the doubling, where the new cycle is born.
        let half = Point::new(0.62 / DELTA.powi(at as i32), 0.42 / ALPHA.powi(at as i32));
        let places = (3.0 - half.x.log10()) as usize;
        let rounded = |number: f64| trimmed(number, places).parse::<Decimal>().unwrap_or_default();
        let stretch = FloatExp::from((half.y / half.x * 1.15).max(1.0)).rounded(3).to_f64();
        let view = View {
            center: ExactPoint {
                x: rounded(r + 0.3 * half.x),
                y: rounded(f64::midpoint(x, x + (0.5 - x) * 0.3)),
            },
            radius: FloatExp::from(half.y / stretch.sqrt()).rounded(3),
            orientation: Orientation { stretch, ..Orientation::default() },
        };
        let ratio = at.checked_sub(2).map(|first| {
            format!(", gap ratio {:.4}", (all[first + 1].r - all[first].r) / (r - all[first + 1].r))
        });
        let description = format!(
            "{period} → {} at {}{}",
            2 * period,
            trimmed(r, places.max(6)),
            ratio.unwrap_or_default()
        );
        Ok(SearchResult {
            view,
            description,
            settings: vec![Assignment::text("r", trimmed(r + 0.12 * half.x, places - 1))],
        })
    }
}

impl Animation for Logistic {
    /// A cursor that stands where the scene was opened, or at the end, starts from the left.
    fn cue(&mut self, context: &ActionContext<'_>) {
        let is_as_opened = context.opened.downcast::<Self>().is_some_and(|opened| opened == self);
        if is_as_opened || !self.clone().move_cursor(Sign::Plus, TICKS, context.frame) {
            self.r = R.least;
            self.move_cursor(Sign::Plus, TICKS, context.frame);
        }
    }

    fn tick(&mut self, _sign: Sign, context: &ActionContext<'_>) -> TickResult {
        Ok(self
            .move_cursor(Sign::Plus, TICKS, context.frame)
            .then(|| Tick::after(2 * Tick::FRAME_TIME)))
    }
}

impl Geometry for Logistic {
    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        Ok(MeasureInput::of(
            "its diagram",
            diagram::hits(&Self { plots: false, ..self.clone() }, job)?,
        ))
    }

    fn measures(&self) -> &'static [MeasureMode] {
        &[MeasureMode::Boxes, MeasureMode::Correlation]
    }

    fn points(&self) -> Result<Option<Dataset>, RenderError> {
        if Behaviour::of(self.r, BEHAVIOUR_STEPS).period.is_some() {
            return Err(SceneError::new(DynamicsError::NotChaotic).into());
        }
        let orbit = &self.orbit()[1000..];
        Ok(Some(Data::points(vec![orbit[..orbit.len() - 1].to_vec(), orbit[1..].to_vec()]).into()))
    }
}

impl Exports for Logistic {
    fn numbers(&self, _job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        Ok(Numbers::Iterates(vec![("x", self.orbit())]))
    }
}
