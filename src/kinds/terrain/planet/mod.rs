//! A planet that great-circle faults have shaped.

mod render;

use std::time::Duration;

use super::levels::{self, SEA};
use crate::base::Sign;
use crate::base::text::counted;
use crate::fractal::terrain::Globe;
use crate::picture::{Frame, PixelMode, Ramp};
use crate::scene::kind::Kind;
use crate::scene::setting::{Choice, Count, Setting, SettingType};
use crate::scene::viewpoint::Viewpoint;
use crate::scene::viewport::Viewport;
use crate::scene::{
    ActionContext, Direction, Fact, Family, Job, MeasureInput, Numbers, RenderError, RenderStats,
    Rendering, SceneAction, SceneError, StepSize, Tick,
};

const FAULTS: Count = Count::geometric(0, 1_000_000, &[1, 3], 10);
const SHOW: Choice<PlanetDisplay> =
    Choice(&[("globe", PlanetDisplay::Globe), ("map", PlanetDisplay::Map)]);
/// Up to here, play shows each fault for a while.
const WATCHED: u64 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PlanetDisplay {
    Globe,
    Map,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Planet {
    faults: u64,
    sea: f64,
    show: PlanetDisplay,
    seed: u64,
    viewpoint: Viewpoint,
}

impl Default for Planet {
    fn default() -> Self {
        let mut viewpoint = Viewpoint::default();
        (viewpoint.camera.yaw, viewpoint.camera.pitch, viewpoint.light.elevation) =
            (0.0, 15.0, 20.0);
        Self { faults: 10_000, sea: 0.6, show: PlanetDisplay::Globe, seed: 1, viewpoint }
    }
}

/// The number of faults after which play only spins.
fn last_fault(context: &ActionContext<'_>) -> u64 {
    context
        .opened
        .as_kind::<Planet>()
        .map_or(0, |opened| opened.faults)
        .max(Planet::default().faults)
}

impl Kind for Planet {
    fn name(&self) -> &'static str {
        "planet"
    }

    fn title(&self) -> &'static str {
        "Planet"
    }

    fn family(&self) -> Family {
        Family::World
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new(
                "faults",
                &mut self.faults,
                FAULTS,
                "How many times a random hemisphere has been lifted.",
            ),
            levels::sea(&mut self.sea),
            Setting::new("show", &mut self.show, SHOW, "A lit globe, or a flat map of the whole."),
            Setting::seed(&mut self.seed),
        ];
        settings.extend(self.viewpoint.settings());
        settings
    }

    fn facts(&self, _stats: &RenderStats) -> Vec<Fact> {
        vec![
            Fact::count("faults", self.faults),
            Fact::number("dimension", 2.5).by("in the limit, D"),
            Fact::number("coast_dimension", 1.5),
        ]
    }

    fn status(&self, _stats: &RenderStats) -> Vec<String> {
        let dimension = if self.faults < 1000 { "D tends to 2.5" } else { "D = 2.5" };
        vec![
            counted(self.faults, "fault"),
            dimension.to_owned(),
            format!("{:.0}% sea", self.sea * 100.0),
            self.viewpoint.status(),
        ]
    }

    fn pixel_mode(&self) -> PixelMode {
        PixelMode::Solid
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        Ok(render::picture(self, ramp, job)?.into())
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        let mut globe = Globe::new(self.seed, job.frame.width, job.frame.height);
        globe.reach(self.faults, job.cancel)?;
        Ok(Numbers::Field(globe.heights()))
    }

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let job = &mut job.within(Frame { height: job.frame.width / 2, ..job.frame });
        Ok(MeasureInput::coast("its coast", self.numbers(job)?, self.sea.max(0.05))
            .known(Some(1.5)))
    }

    fn label(&self, action: SceneAction) -> Option<&'static str> {
        match action {
            SceneAction::Play => Some("play"),
            SceneAction::Dial(_) => Some("faults"),
            SceneAction::Tune(_) => Some("sea"),
            SceneAction::Rewind => Some("restart"),
            SceneAction::Reseed => Some("new seed"),
            SceneAction::Flip => Some(SHOW.name(SHOW.next(self.show, Sign::Plus))),
            SceneAction::Zoom(_) | SceneAction::View if self.show == PlanetDisplay::Map => None,
            _ => self.viewpoint.label(action),
        }
    }

    fn hints(&self) -> Vec<SceneAction> {
        let (plus, light) = (Sign::Plus, SceneAction::Steer(Direction::Up, StepSize::Normal));
        vec![
            SceneAction::Play,
            SceneAction::Dial(plus),
            SceneAction::Flip,
            SceneAction::Tune(plus),
            SceneAction::Reseed,
            SceneAction::Zoom(plus),
            light,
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
            SceneAction::Dial(way) => FAULTS.nudge(&mut self.faults, way),
            SceneAction::Tune(way) => SEA.nudge(&mut self.sea, way),
            SceneAction::Rewind => self.faults = 0,
            SceneAction::Flip => SHOW.nudge(&mut self.show, Sign::Plus),
            _ => self.viewpoint.perform(action)?,
        }
        self.validate(&[])
    }

    fn validate(&mut self, _given: &[&str]) -> Result<(), SceneError> {
        if self.viewpoint.camera.distance < 1.05 {
            return Err(SceneError::about(
                "distance",
                "the camera must stay above the ground, at a distance of 1.05 or more.".to_owned(),
            ));
        }
        Ok(())
    }

    /// Someone who has not touched the dial wants to see it all from the beginning.
    fn cue(&mut self, context: &ActionContext<'_>) {
        if context.opened.as_kind::<Self>().is_some_and(|opened| {
            (opened.faults, opened.viewpoint) == (self.faults, self.viewpoint)
        }) {
            self.faults = 0;
        }
    }

    fn play(
        &mut self,
        _way: Sign,
        context: &ActionContext<'_>,
    ) -> Result<Option<Tick>, SceneError> {
        if self.faults < last_fault(context) {
            self.faults = (self.faults + 1 + self.faults / 30).min(last_fault(context));
        }
        Ok(Some(if self.faults < WATCHED {
            Tick::after(Duration::from_millis(500))
        } else {
            self.viewpoint.spin()
        }))
    }
}
