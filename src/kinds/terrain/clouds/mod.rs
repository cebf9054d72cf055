//! Clouds: a fractional Brownian field in space, where it is dense enough.

mod render;

use crate::base::Sign;
use crate::fractal::terrain::Volume;
use crate::picture::{Frame, Grid, PixelMode, Point3, Ramp};
use crate::scene::kind::Kind;
use crate::scene::setting::{Choice, HURST, Setting, SettingType, SteppedReal};
use crate::scene::viewpoint::Viewpoint;
use crate::scene::viewport::Viewport;
use crate::scene::{
    ActionContext, Direction, Fact, Family, Job, MeasureInput, Numbers, RenderError, RenderStats,
    Rendering, SceneAction, SceneError, StepSize, Tick,
};

const THRESHOLD: SteppedReal = SteppedReal::new(-3.0, 3.0, 0.2);
const OPACITY: SteppedReal = SteppedReal::new(1.0, 60.0, 2.0);
const SHOW: Choice<CloudDisplay> =
    Choice(&[("soft", CloudDisplay::Soft), ("flakes", CloudDisplay::Flakes)]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum CloudDisplay {
    Soft,
    Flakes,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Clouds {
    hurst: f64,
    threshold: f64,
    opacity: f64,
    show: CloudDisplay,
    seed: u64,
    viewpoint: Viewpoint,
}

impl Default for Clouds {
    fn default() -> Self {
        let mut viewpoint = Viewpoint::default();
        (viewpoint.camera.pitch, viewpoint.camera.distance) = (5.0, 2.2);
        Self {
            hurst: 0.5,
            threshold: 0.0,
            opacity: 20.0,
            show: CloudDisplay::Soft,
            seed: 1,
            viewpoint,
        }
    }
}

/// The cells along a side of the cube.
fn side(frame: Frame) -> usize {
    if frame.shorter_side() > 250.0 { 160 } else { 64 }
}

impl Kind for Clouds {
    fn name(&self) -> &'static str {
        "clouds"
    }

    fn title(&self) -> &'static str {
        "Clouds"
    }

    fn family(&self) -> Family {
        Family::World
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new("hurst", &mut self.hurst, HURST, "Low is ragged, and high is billowing."),
            Setting::new(
                "threshold",
                &mut self.threshold,
                THRESHOLD,
                "There is cloud where the field is above this, in standard deviations.",
            ),
            Setting::new(
                "opacity",
                &mut self.opacity,
                OPACITY,
                "How much light a soft cloud stops.",
            ),
            Setting::new(
                "show",
                &mut self.show,
                SHOW,
                "Vapour that scatters the light, or solid flakes.",
            ),
            Setting::seed(&mut self.seed),
        ];
        settings.extend(self.viewpoint.settings());
        settings
    }

    fn facts(&self, _stats: &RenderStats) -> Vec<Fact> {
        vec![
            Fact::number("hurst", self.hurst).by("H"),
            Fact::number("dimension", 4.0 - self.hurst).by("D = 4 − H"),
            Fact::number("surface_dimension", 3.0 - self.hurst).by("3 − H"),
        ]
    }

    fn status(&self, _stats: &RenderStats) -> Vec<String> {
        let (hurst, threshold) = (self.hurst, self.threshold + 0.0);
        vec![
            format!("H = {hurst:.2}"),
            format!("D = {:.2}", 4.0 - hurst),
            format!("threshold {threshold}"),
            self.viewpoint.status(),
        ]
    }

    fn pixel_mode(&self) -> PixelMode {
        PixelMode::Solid
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let (frame, cancel) = (job.frame, job.cancel);
        let make = |&(hurst, seed, side): &(f64, u64, usize)| {
            Volume::fractional(hurst, seed, side, cancel)
        };
        Ok(job
            .cache
            .made((self.hurst, self.seed, side(frame)), make, |field| {
                render::picture(self, field, ramp, frame, cancel)
            })??
            .into())
    }

    /// The field on the upright plane through the middle.
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        let (frame, field) =
            (job.frame, Volume::fractional(self.hurst, self.seed, side(job.frame), job.cancel)?);
        let pitch = 2.0 / frame.width.max(frame.height) as f64;
        let at = |x: usize, y: usize| {
            Point3::new(x as f64 + 0.5 - frame.middle().x, frame.middle().y - y as f64 - 0.5, 0.0)
                * pitch
        };
        Ok(Numbers::Field(Grid::from_par_fn(frame.width, frame.height, |x, y| field.at(at(x, y)))))
    }

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let job = &mut job.within(Frame::square(320, 320));
        Ok(MeasureInput::coast("the edge of a slice", self.numbers(job)?, 0.5)
            .known(Some(2.0 - self.hurst)))
    }

    fn label(&self, action: SceneAction) -> Option<&'static str> {
        match action {
            SceneAction::Dial(_) => Some("H"),
            SceneAction::Tune(_) => Some("threshold"),
            SceneAction::Bend(_) if self.show == CloudDisplay::Soft => Some("opacity"),
            SceneAction::Reseed => Some("new seed"),
            SceneAction::Flip => Some(SHOW.name(SHOW.next(self.show, Sign::Plus))),
            _ => self.viewpoint.label(action),
        }
    }

    fn hints(&self) -> Vec<SceneAction> {
        let (plus, light) = (Sign::Plus, SceneAction::Steer(Direction::Up, StepSize::Normal));
        vec![
            SceneAction::Dial(plus),
            SceneAction::Play,
            SceneAction::Flip,
            SceneAction::Tune(plus),
            SceneAction::Reseed,
            light,
            SceneAction::Zoom(plus),
            SceneAction::Bend(plus),
        ]
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Camera(&mut self.viewpoint)
    }

    fn perform(
        &mut self,
        action: SceneAction,
        _context: &ActionContext<'_>,
    ) -> Result<(), SceneError> {
        match action {
            SceneAction::Dial(way) => HURST.nudge(&mut self.hurst, way),
            SceneAction::Tune(way) => THRESHOLD.nudge(&mut self.threshold, way),
            SceneAction::Bend(way) => OPACITY.nudge(&mut self.opacity, way),
            SceneAction::Flip => SHOW.nudge(&mut self.show, Sign::Plus),
            _ => self.viewpoint.perform(action)?,
        }
        Ok(())
    }

    fn play(
        &mut self,
        _way: Sign,
        _context: &ActionContext<'_>,
    ) -> Result<Option<Tick>, SceneError> {
        Ok(Some(self.viewpoint.spin()))
    }
}
