//! A tree that forks in two, evenly or at random.

use std::time::Duration;

use crate::base::Sign;
use crate::base::text::significant;
use crate::fractal::curve::{BinaryTree, Pen};
use crate::kinds::family;
use crate::picture::marks::Layer;
use crate::picture::{Frame, Grid, PixelMode, Ramp, Raster, Rgb, View};
use crate::render::plotter::{self, Plotter, StrokeSample};
use crate::render::recorder::VectorRecorder;
use crate::scene::SceneAction::{Rewind, SecondParameter};
use crate::scene::planar::{self, Placement};
use crate::scene::setting::{Adaptive, Count, Setting, SettingType, SteppedReal};
use crate::scene::{
    ActionContext, Animation, AutoView, Controls, Exports, Fact, Footprint, Geometry, Job, Kind,
    KindInfo, MeasureInput, Numbers, RenderError, RenderStats, Rendering, SceneError, Tick,
    TickResult, Viewport,
};

const STEP: Adaptive = Adaptive { range: Count::linear(0, 60), default: 9 };
/// `step=auto` ends with twigs of about this many line widths, and at this step at the latest.
const SHORTEST_TWIG: f64 = 1.5;
const HIGHEST_CHOSEN_STEP: u64 = 18;
const ANGLE: SteppedReal = SteppedReal::new(0.0, 180.0, 2.5);
const RATIO: SteppedReal = SteppedReal::new(0.1, 0.9, 0.01);
const RANDOMNESS: SteppedReal = SteppedReal::new(0.0, 1.0, 0.1);

#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    step: Option<u64>,
    angle: f64,
    ratio: f64,
    randomness: f64,
    seed: u64,
    placement: Placement,
}

impl Default for Tree {
    fn default() -> Self {
        Self {
            step: Some(STEP.default),
            angle: 25.0,
            ratio: 0.72,
            randomness: 0.0,
            seed: 1,
            placement: Placement::default(),
        }
    }
}

impl Tree {
    /// A preview has the step of the picture that it stands in for.
    fn step(&self, frame: Frame) -> u64 {
        self.step.unwrap_or_else(|| {
            let frame = frame.finished();
            let pitch = self.placement.view(self.auto_view_at(0, frame)).pitch(frame).to_f64();
            // The trunk is 1 long.
            let step = (SHORTEST_TWIG * frame.hairline() * pitch).log(self.ratio);
            (step as u64).clamp(1, HIGHEST_CHOSEN_STEP)
        })
    }

    fn tree(&self, step: u64) -> BinaryTree {
        let Self { angle, ratio, randomness, seed, .. } = *self;
        BinaryTree { angle, ratio, randomness, seed, step: step as u32 }
    }

    /// The view fits step 9 at least, so it does not move while the tree grows.
    fn auto_view_at(&self, step: u64, frame: Frame) -> View {
        planar::view_of(self.tree(step.max(STEP.default)).bounds(), frame)
    }

    fn draw(&self, pen: &mut impl Pen, job: &Job<'_>) -> Result<(), RenderError> {
        let step = self.step(job.frame);
        self.tree(step)
            .draw(pen, plotter::budget(job))
            .map_err(|cause| plotter::unfinished_error(cause, step, job))
    }

    fn plot(&self, job: &Job<'_>, supersampling: usize) -> Result<Grid<StrokeSample>, RenderError> {
        let view = self.placement.view(self.auto_view(job.frame));
        let mut pen = Plotter::new(&view, job.frame, supersampling, plotter::by_fraction);
        self.draw(&mut pen, job)?;
        Ok(pen.finish())
    }

    /// The dimension of the tips, if their branches do not overlap.
    fn dimension(&self) -> f64 {
        (2f64.ln() / -self.ratio.ln()).min(2.0)
    }
}

impl Kind for Tree {
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "tree",
            title: "Tree",
            family: family::CURVES,
            pixel_mode: PixelMode::Dots,
            footprint: Footprint::STROKES,
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new(
                "step",
                &mut self.step,
                STEP,
                "The number of forks between the root and a tip. auto goes on until the pixels show no more.",
            ),
            Setting::new(
                "angle",
                &mut self.angle,
                ANGLE,
                "The angle between a branch and each of its children, in degrees.",
            ),
            Setting::new(
                "ratio",
                &mut self.ratio,
                RATIO,
                "A branch's length divided by its parent's.",
            ),
            Setting::new(
                "randomness",
                &mut self.randomness,
                RANDOMNESS,
                "How much angles and lengths vary at random.",
            ),
            Setting::seed(&mut self.seed),
        ];
        settings.extend(self.placement.settings());
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Auto(self)
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        controls
            .steer("angle, ratio", |tree, direction, step_size| {
                let (range, value) = if direction.is_horizontal() {
                    (ANGLE, &mut tree.angle)
                } else {
                    (RATIO, &mut tree.ratio)
                };
                step_size.of(range).nudge(value, direction.sign());
            })
            .hint(1);
        if self.randomness > 0.0 {
            controls.reseed("new seed").hint(2);
        }
        controls.play("grow").hint(3);
        controls
            .adjust(SecondParameter, "randomness", RANDOMNESS, |tree| &mut tree.randomness)
            .hint(4);
        controls.adjust_count("step", STEP, Self::step, |tree| &mut tree.step).hint(5);
        controls.zoom().hint(6);
        controls.press(Rewind, "restart", |tree| tree.step = 0.into());
    }

    fn status(&self, frame: Frame, _stats: &RenderStats) -> Vec<String> {
        let step = self.step(frame);
        let mut status = vec![
            format!("step {step}"),
            format!("{}°", self.angle),
            format!("ratio {}", self.ratio),
        ];
        status.extend((self.randomness > 0.0).then(|| format!("randomness {}", self.randomness)));
        status.extend(self.placement.magnification(self.tree(step).bounds()));
        status.push(format!("tips D = {}", significant(self.dimension(), 3)));
        status
    }

    fn facts(&self, frame: Frame, _stats: &RenderStats) -> Vec<Fact> {
        let step = self.step(frame);
        vec![
            Fact::count("step", step),
            Fact::count("segments", (2 << step) - 1),
            Fact::number(
                if self.randomness > 0.0 { "mean_length" } else { "length" },
                self.tree(step).length(),
            ),
            Fact::number("similarity_dimension", self.dimension()),
        ]
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let marks = self.plot(job, plotter::supersampling(job.frame))?;
        let color = |tone: f32| color(tone, ramp);
        let pixels = plotter::pixels(&marks, job.frame, ramp.backdrop(), color);
        Ok(Rendering {
            drawing: Raster::figure(pixels, ramp.backdrop()).into(),
            stats: plotter::stats(&marks),
        })
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        self.placement.check_floats("A tree", self.tree(self.step(frame)).bounds(), frame)
    }

    fn has_same_subject(&self, other: &Self) -> bool {
        (self.randomness > 0.0) == (other.randomness > 0.0)
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl AutoView for Tree {
    fn auto_view(&self, frame: Frame) -> View {
        self.auto_view_at(self.step(frame), frame)
    }

    fn placement(&mut self) -> &mut Placement {
        &mut self.placement
    }
}

impl Animation for Tree {
    fn cue(&mut self, context: &ActionContext<'_>) {
        if self.step(context.finished) >= final_step(context) {
            self.step = 0.into();
        }
    }

    fn tick(&mut self, _sign: Sign, context: &ActionContext<'_>) -> TickResult {
        let opened = context.opened.downcast::<Self>().unwrap_or(self);
        let step = self.step(context.finished);
        let next = Adaptive::grown(step, step + 1, opened.step, opened.step(context.finished));
        Ok((step < final_step(context)).then(|| {
            self.step = next;
            Tick::after(Duration::from_millis(450))
        }))
    }
}

impl Geometry for Tree {
    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let step = Some(self.step(Frame { pixel_mode: PixelMode::Dots, ..job.frame }));
        Ok(MeasureInput::of(
            "its branches",
            Self { step, ..self.clone() }.plot(job, 1)?.map(|&mark| mark != StrokeSample::Blank),
        )
        .outlined())
    }
}

impl Exports for Tree {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        Ok(Numbers::Grid(plotter::covered(&self.plot(job, 1)?)))
    }

    fn layers(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, RenderError> {
        let mut pen = VectorRecorder::new(
            &self.placement.view(self.auto_view(job.frame)),
            job.frame,
            plotter::by_fraction,
        );
        self.draw(&mut pen, job)?;
        Ok(pen.finish(None, |tone| color(tone, ramp)))
    }
}

/// The step that the animation grows a tree to.
fn final_step(context: &ActionContext<'_>) -> u64 {
    context
        .opened
        .downcast::<Tree>()
        .map_or(0, |opened| opened.step(context.finished))
        .max(STEP.default)
}

/// Blends from a colour near the end of the ramp for the trunk to an earlier one for the leaves.
fn color(tone: f32, ramp: &Ramp) -> Rgb {
    ramp.at(0.87)
        .mix(ramp.at(0.74), (2.0 * tone).min(1.0))
        .mix(ramp.at(0.43), (2.5 * tone - 1.3).clamp(0.0, 1.0))
}
