//! L-systems: a string that is rewritten step by step, and then drawn by a turtle.

mod trace;

use std::sync::Arc;
use std::time::Duration;

use super::rules::{RulesType, WORD};
use crate::base::text::{counted, rough, significant};
use crate::base::{Memo, Sign};
use crate::fractal::curve::{Derivation, Grammar, MOST_STEPS, Notation};
use crate::kinds::family;
use crate::picture::{Bounds, Frame, PixelMode, Ramp, View};
use crate::scene::SceneAction::{self, Coloring, Flip, PrimaryParameter, Rewind};
use crate::scene::planar::{self, Placement};
use crate::scene::setting::{Choice, Count, Flag, OrAuto, Setting, SettingType, SteppedReal};
use crate::scene::{
    ActionContext, Animation, AutoView, Controls, Editor, Exports, Fact, Footprint, Geometry, Job,
    Kind, KindInfo, RenderError, RenderStats, Rendering, SceneError, Tick, TickResult, Viewport,
};

const STEP: Count = Count::linear(0, MOST_STEPS as u64);
const ANGLE: SteppedReal = SteppedReal::new(-360.0, 360.0, 1.0);
const HEADING: SteppedReal = SteppedReal::new(-360.0, 360.0, 15.0);
const DRAWN: SteppedReal = SteppedReal::new(0.0, 1.0, 0.05);
const COLORING: Choice<StrokeColoring> = Choice(&[
    ("order", StrokeColoring::Order),
    ("height", StrokeColoring::Height),
    ("rules", StrokeColoring::Rules),
]);
const NOTATION: Choice<Notation> =
    Choice(&[("fractint", Notation::Fractint), ("textbook", Notation::Textbook)]);
/// The animation draws a long curve in this many ticks.
const TICKS: f64 = 300.0;
/// The lines across a typical picture in braille. `step=auto` goes further where there are more.
const BRAILLE_LINES: f64 = 140.0;
/// A right-angled curve may shrink to this fraction of the frame in order to align with the pixels.
const LEAST_FRACTION: f64 = 0.66;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum StrokeColoring {
    Order,
    Height,
    Rules,
}

/// The settings from which the curve follows.
#[derive(Clone, Debug, PartialEq)]
struct Definition {
    axiom: String,
    rules: Vec<String>,
    notation: Option<Notation>,
    seed: u64,
    angle: f64,
    heading: f64,
    step: Option<u64>,
}

impl Definition {
    /// Its curve. If `step` is `auto`, that has the step that suits braille.
    fn derive(&self) -> Result<Arc<Derivation>, SceneError> {
        static CURVES: Memo<Definition, Result<Arc<Derivation>, SceneError>> = Memo::new();
        CURVES.get(self, || {
            let Self { axiom, rules, notation, seed, angle, heading, step } = self;
            let grammar = match notation {
                Some(notation) => Grammar::new(axiom, rules, *notation, *seed),
                None => Grammar::of_any_notation(axiom, rules, *seed),
            };
            let grammar = grammar.map_err(|error| match error.rule {
                Some(index) => SceneError::about("rules", error).at(index),
                None => SceneError::about("axiom", error),
            })?;
            let curve = Derivation::new(grammar, *angle, *heading, step.map(|step| step as usize));
            curve.map(Arc::new).ok_or_else(|| SceneError::about("step", StepOverflows))
        })
    }
}

#[derive(Debug, thiserror::Error)]
#[error("at this step the curve's numbers are too large for a float. Take a lower step.")]
struct StepOverflows;

#[derive(Clone, Debug, PartialEq)]
pub struct LSystem {
    definition: Definition,
    drawn: f64,
    fill: bool,
    coloring: Option<StrokeColoring>,
    placement: Placement,
}

impl Default for LSystem {
    fn default() -> Self {
        Self {
            definition: Definition {
                axiom: String::new(),
                rules: Vec::new(),
                notation: None,
                seed: 1,
                angle: 90.0,
                heading: 0.0,
                step: None,
            },
            drawn: 1.0,
            fill: false,
            coloring: None,
            placement: Placement::default(),
        }
    }
}

impl LSystem {
    /// Its curve, for what does not depend on the step.
    fn any_curve(&self) -> Arc<Derivation> {
        self.definition.derive().unwrap_or_default()
    }

    /// Its curve in a frame. A preview has the step of the picture that it stands in for.
    fn curve_in(&self, frame: Frame) -> Arc<Derivation> {
        let curve = self.any_curve();
        let frame = frame.finished();
        if self.definition.step.is_some() || curve.growth() <= 1.0 || !frame.has_smooth_lines() {
            return curve;
        }
        let lines = frame.shorter_side() / frame.hairline();
        let step = curve.step() as u64 + (lines / BRAILLE_LINES).log(curve.growth()) as u64;
        Definition { step: Some(step.min(STEP.most)), ..self.definition.clone() }
            .derive()
            .unwrap_or(curve)
    }

    fn step(&self, frame: Frame) -> u64 {
        self.curve_in(frame).step() as u64
    }

    fn strokes(&self, curve: &Derivation) -> f64 {
        (self.drawn * curve.segments()).round()
    }

    fn coloring(&self) -> StrokeColoring {
        self.coloring.unwrap_or(if self.any_curve().grammar().has_colors() {
            StrokeColoring::Rules
        } else {
            StrokeColoring::Order
        })
    }

    fn placed(&self, frame: Frame) -> View {
        self.placement.view(self.auto_view(frame))
    }
}

impl Kind for LSystem {
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "lsystem",
            title: "L-system",
            family: family::CURVES,
            pixel_mode: PixelMode::Dots,
            footprint: Footprint::STROKES,
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new(
                "step",
                &mut self.definition.step,
                OrAuto(STEP),
                "How many times the string is rewritten. auto stops while the strokes are still distinct.",
            ),
            Setting::new("axiom", &mut self.definition.axiom, WORD, "The string at step 0.")
                .required(),
            Setting::new(
                "rules",
                &mut self.definition.rules,
                RulesType,
                "What each letter becomes. F draws, + and - turn, and [ ] make a branch.",
            ),
            Setting::new(
                "notation",
                &mut self.definition.notation,
                OrAuto(NOTATION),
                "In textbook, case matters, f moves, and a letter's rules are chosen at random. auto is textbook if the rules tell f from F or give a letter several rules, and else fractint.",
            ),
            Setting::seed(&mut self.definition.seed),
            Setting::new(
                "angle",
                &mut self.definition.angle,
                ANGLE,
                "The angle by which + turns left, in degrees.",
            ),
            Setting::new(
                "heading",
                &mut self.definition.heading,
                HEADING,
                "The turtle's first direction, in degrees from the x axis.",
            ),
            Setting::new("fill", &mut self.fill, Flag, "Fill what the curve winds around."),
            Setting::new(
                "drawn",
                &mut self.drawn,
                DRAWN,
                "The fraction of the strokes that is drawn.",
            ),
            Setting::new(
                "coloring",
                &mut self.coloring,
                OrAuto(COLORING),
                "Colour follows the order of drawing, the height, or the rules' own colours.",
            )
            .of_colors(),
        ];
        settings.extend(self.placement.settings());
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Auto(self)
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        controls.play("draw").hint(1);
        controls
            .turn_with(PrimaryParameter, "step", |it, sign, context| {
                it.definition.step =
                    STEP.turn(&it.step(context.finished), sign).or(it.definition.step);
                it.drawn = 1.0;
                Ok(())
            })
            .hint(2);
        controls.edit("rules", Editor::Rules).hint(3);
        controls
            .steer_with("angle", |it, direction, step_size, context| {
                it.definition.step = Some(it.step(context.finished));
                step_size.of(ANGLE).nudge(&mut it.definition.angle, direction.sign());
            })
            .hint(4);
        controls.zoom().hint(5);
        if self.any_curve().grammar().is_random {
            controls.reseed("new seed").hint(2);
        }
        controls
            .press(Flip, if self.fill { "outline" } else { "fill" }, |it| {
                it.fill = !it.fill;
            })
            .hint(self.any_curve().areas().map(|_| 6));
        controls.press(Rewind, "restart", |it| (it.definition.step, it.drawn) = (Some(0), 1.0));
        controls.turn(SceneAction::Rotate, "turn", |it, sign| {
            it.definition.heading =
                (it.definition.heading + f64::from(sign.unit()) * HEADING.step) % 360.0;
        });
        controls.press(Coloring, "colour", |it| {
            it.coloring = Some(COLORING.next(it.coloring(), Sign::Plus));
        });
    }

    fn status(&self, frame: Frame, _stats: &RenderStats) -> Vec<String> {
        let curve = self.curve_in(frame);
        let strokes = match self.strokes(&curve) {
            count @ ..1e7 => counted(count as u64, "segment"),
            count => format!("{} segments", rough(count.log10())),
        };
        let mut status = vec![format!("step {}", curve.step()), strokes];
        status.extend(self.placement.magnification(curve.bounds()));
        status.push(format!("length {}", significant(curve.lengths()[0], 4)));
        status.extend(curve.areas().map(|[area, _]| format!("area {}", significant(area, 4))));
        status.push(format!("{}°", self.definition.angle));
        status
    }

    fn facts(&self, frame: Frame, _stats: &RenderStats) -> Vec<Fact> {
        let system = self.curve_in(frame);
        let segments = match system.segments() {
            count @ ..9e15 => Fact::count("segments", count as u64),
            count => Fact::new("segments", count, rough(count.log10())),
        };
        let mut facts = vec![Fact::count("step", system.step() as u64), segments];
        let sizes = [
            (["length", "length_ratio"], Some(system.lengths())),
            (["area", "area_ratio"], system.areas()),
        ];
        for ([name, ratio], [now, first]) in
            sizes.into_iter().filter_map(|(names, sizes)| Some((names, sizes?)))
        {
            facts.push(Fact::number(name, now));
            facts.extend((first > 1e-9).then(|| {
                Fact::new(
                    ratio,
                    now / first,
                    format!("{} times step 0's", significant(now / first, 5)),
                )
            }));
        }
        facts.push(Fact::new(
            "shrink",
            system.growth(),
            format!("a stroke is 1/{} of the step before's", significant(system.growth(), 4)),
        ));
        facts
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        self.picture(ramp, job)
    }

    fn validate(&self) -> Result<Option<String>, SceneError> {
        let curve = self.definition.derive()?;
        Ok((curve.segments() < 1.0).then(|| {
            format!(
                "nothing is drawn at step {}: the string has no letter that draws, such as F.",
                curve.step()
            )
        }))
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        self.placement.check_floats("An L-system", self.curve_in(frame).bounds(), frame)
    }

    fn has_same_subject(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|it| &it.definition);
        (&own.axiom, &own.rules, own.angle) == (&other.axiom, &other.rules, other.angle)
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl AutoView for LSystem {
    /// Strokes at right angles are a whole number of pixels long where they can be, since a grid
    /// whose lines lie alternately two and three pixels apart shows moiré.
    fn auto_view(&self, frame: Frame) -> View {
        let curve = self.curve_in(frame);
        let bounds = curve.bounds();
        let stroke = curve.stroke_length();
        let room = stroke / planar::pitch_to_show(bounds, frame);
        let is_square = [self.definition.angle, self.definition.heading]
            .iter()
            .all(|degrees| degrees % 90.0 == 0.0);
        let pitch =
            (is_square && room.floor() >= LEAST_FRACTION * room).then(|| stroke / room.floor());
        let aligned = |pitch: f64| {
            planar::aligned(
                Bounds::about(bounds.center(), bounds.size().add_scalar(pitch) / 2.0),
                pitch,
                frame,
            )
        };
        pitch.and_then(aligned).unwrap_or_else(|| planar::view_of(bounds, frame))
    }

    fn placement(&mut self) -> &mut Placement {
        &mut self.placement
    }
}

impl Animation for LSystem {
    fn cue(&mut self, _context: &ActionContext<'_>) {
        self.drawn %= 1.0;
    }

    fn tick(&mut self, _sign: Sign, context: &ActionContext<'_>) -> TickResult {
        let curve = self.curve_in(context.finished);
        let segments = curve.segments().max(1.0);
        let delay =
            Duration::from_secs_f64((5.0 / segments).clamp(Tick::FRAME_TIME.as_secs_f64(), 0.4));
        Ok((self.drawn < 1.0).then(|| {
            self.drawn = ((self.strokes(&curve) + (segments / TICKS).ceil()) / segments).min(1.0);
            Tick::after(delay)
        }))
    }
}
