//! A planet shaped by random faults along great circles.

mod render;

use std::time::Duration;

use super::levels::{self, SEA};
use crate::base::Sign;
use crate::base::text::counted;
use crate::fractal::terrain::Globe;
use crate::kinds::family;
use crate::picture::{Frame, Grid, PixelMode, Ramp};
use crate::scene::SceneAction::{Flip, PrimaryParameter, Rewind, SecondParameter};
use crate::scene::setting::{Choice, Count, Setting};
use crate::scene::viewpoint::Viewpoint;
use crate::scene::{
    ActionContext, Animation, Controls, Exports, Fact, Footprint, Geometry, Job, Kind, KindInfo,
    MeasureInput, Numbers, RenderError, RenderStats, Rendering, SceneError, Tick, TickResult,
    Viewport,
};

const FAULTS: Count = Count::geometric(0, 1_000_000, &[1, 3], 10);
const SHOW: Choice<PlanetDisplay> =
    Choice(&[("globe", PlanetDisplay::Globe), ("map", PlanetDisplay::Map)]);
/// The camera's least distance, in radii.
const LEAST_DISTANCE: f64 = 1.05;
/// Up to this many faults, the animation pauses on each one.
const SLOW_FAULTS: u64 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PlanetDisplay {
    Globe,
    Map,
}

#[derive(Debug, thiserror::Error)]
#[error("the camera must stay above the ground, at a distance of {LEAST_DISTANCE} or more.")]
struct CameraUnderground;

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
        viewpoint.camera.yaw = 0.0;
        viewpoint.camera.pitch = 15.0;
        viewpoint.light.elevation = 20.0;
        Self { faults: 10_000, sea: 0.6, show: PlanetDisplay::Globe, seed: 1, viewpoint }
    }
}

/// The number of faults after which the animation only spins.
fn last_fault(context: &ActionContext<'_>) -> u64 {
    context
        .opened
        .downcast::<Planet>()
        .map_or(0, |opened| opened.faults)
        .max(Planet::default().faults)
}

impl Planet {
    /// The heights on a map of the whole planet, one for each pixel.
    fn heights(&self, job: &Job<'_>) -> Result<Grid<f32>, RenderError> {
        let mut globe = Globe::new(self.seed, job.frame.width, job.frame.height);
        globe.reach(self.faults, job.progress)?;
        Ok(globe.heights())
    }
}

impl Kind for Planet {
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "planet",
            title: "Planet",
            family: family::WORLDS,
            pixel_mode: PixelMode::Solid,
            footprint: Footprint::per_pixel(22, 8),
        }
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
        settings.extend(self.viewpoint.settings_beyond(LEAST_DISTANCE));
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Camera(&mut self.viewpoint)
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        controls.play("play").hint(1);
        controls.adjust(PrimaryParameter, "faults", FAULTS, |it| &mut it.faults).hint(2);
        controls.cycle(Flip, SHOW.next_name(self.show), SHOW, |it| &mut it.show).hint(3);
        controls.adjust(SecondParameter, "sea", SEA, |it| &mut it.sea).hint(4);
        controls.reseed("new seed").hint(5);
        if self.show == PlanetDisplay::Globe {
            controls.zoom().hint(6);
            controls.projection(&self.viewpoint, |it| &mut it.viewpoint);
        }
        controls.light(|it| &mut it.viewpoint).hint(7);
        controls.press(Rewind, "restart", |it| it.faults = 0);
    }

    fn status(&self, _frame: Frame, _stats: &RenderStats) -> Vec<String> {
        let dimension = if self.faults < 1000 { "D tends to 2.5" } else { "D = 2.5" };
        vec![
            counted(self.faults, "fault"),
            dimension.to_owned(),
            format!("{:.0}% sea", self.sea * 100.0),
            self.viewpoint.status(),
        ]
    }

    fn facts(&self, _frame: Frame, _stats: &RenderStats) -> Vec<Fact> {
        vec![
            Fact::count("faults", self.faults),
            Fact::number("dimension", 2.5).by("in the limit, D"),
            Fact::number("coast_dimension", 1.5),
        ]
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        Ok(render::picture(self, ramp, job)?.into())
    }

    fn validate(&self) -> Result<Option<String>, SceneError> {
        if self.viewpoint.camera.distance < LEAST_DISTANCE {
            return Err(SceneError::about("distance", CameraUnderground));
        }
        Ok(None)
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl Animation for Planet {
    /// A scene that is still as it was opened plays from the beginning.
    fn cue(&mut self, context: &ActionContext<'_>) {
        if context.opened.downcast::<Self>().is_some_and(|opened| {
            (opened.faults, opened.viewpoint) == (self.faults, self.viewpoint)
        }) {
            self.faults = 0;
        }
    }

    fn tick(&mut self, _sign: Sign, context: &ActionContext<'_>) -> TickResult {
        if self.faults < last_fault(context) {
            self.faults = (self.faults + 1 + self.faults / 30).min(last_fault(context));
        }
        Ok(Some(if self.faults < SLOW_FAULTS {
            Tick::after(Duration::from_millis(500))
        } else {
            self.viewpoint.spin()
        }))
    }
}

impl Geometry for Planet {
    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let job = &job.within(Frame { height: job.frame.width / 2, ..job.frame });
        Ok(levels::coast("its coast", &self.heights(job)?, self.sea.max(0.05)).known(Some(1.5)))
    }
}

impl Exports for Planet {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        self.heights(job).map(Numbers::Field)
    }
}
