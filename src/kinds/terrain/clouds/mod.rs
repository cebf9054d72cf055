//! Clouds: the parts of a 3D fractional Brownian field that lie above a threshold.

mod render;

use super::levels;
use crate::base::Sign;
use crate::fractal::terrain::Volume;
use crate::kinds::family;
use crate::kinds::hurst::HURST;
use crate::picture::{Frame, Grid, PixelMode, Point3, Ramp};
use crate::scene::SceneAction::{Flip, PrimaryParameter, SecondParameter, ThirdParameter};
use crate::scene::setting::{Choice, Setting, SteppedReal};
use crate::scene::viewpoint::Viewpoint;
use crate::scene::{
    ActionContext, Animation, Controls, Exports, Fact, Footprint, Geometry, Job, Kind, KindInfo,
    MeasureInput, Numbers, RenderError, RenderStats, Rendering, TickResult, Viewport,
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
        viewpoint.camera.pitch = 5.0;
        viewpoint.camera.distance = 2.2;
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
    if frame.shorter_side() > 250.0 && !frame.is_preview() { 160 } else { 64 }
}

impl Clouds {
    /// The field on the vertical plane through the middle.
    fn slice(&self, job: &Job<'_>) -> Result<Grid<f32>, RenderError> {
        let frame = job.frame;
        let field = Volume::fractional(self.hurst, self.seed, side(job.frame), job.cancel)?;
        let pitch = 2.0 / frame.width.max(frame.height) as f64;
        let at = |x: usize, y: usize| {
            Point3::new(x as f64 + 0.5 - frame.middle().x, frame.middle().y - y as f64 - 0.5, 0.0)
                * pitch
        };
        Ok(Grid::from_par_fn(frame.width, frame.height, |x, y| field.at(at(x, y))))
    }
}

impl Kind for Clouds {
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "clouds",
            title: "Clouds",
            family: family::WORLDS,
            pixel_mode: PixelMode::Solid,
            footprint: Footprint { model: 130 << 20, ..Footprint::per_pixel(7, 4) },
        }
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

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Camera(&mut self.viewpoint)
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        controls.adjust(PrimaryParameter, "H", HURST, |it| &mut it.hurst).hint(1);
        controls.play("spin").hint(2);
        controls.cycle(Flip, SHOW.next_name(self.show), SHOW, |it| &mut it.show).hint(3);
        controls.adjust(SecondParameter, "threshold", THRESHOLD, |it| &mut it.threshold).hint(4);
        controls.reseed("new seed").hint(5);
        controls.light(|it| &mut it.viewpoint).hint(6);
        controls.zoom().hint(7);
        if self.show == CloudDisplay::Soft {
            controls.adjust(ThirdParameter, "opacity", OPACITY, |it| &mut it.opacity).hint(8);
        }
        controls.projection(&self.viewpoint, |it| &mut it.viewpoint);
    }

    fn status(&self, _frame: Frame, _stats: &RenderStats) -> Vec<String> {
        let hurst = self.hurst;
        let threshold = self.threshold + 0.0;
        vec![
            format!("H = {hurst:.2}"),
            format!("D = {:.2}", 4.0 - hurst),
            format!("threshold {threshold}"),
            self.viewpoint.status(),
        ]
    }

    fn facts(&self, _frame: Frame, _stats: &RenderStats) -> Vec<Fact> {
        vec![
            Fact::number("hurst", self.hurst).by("H"),
            Fact::number("dimension", 4.0 - self.hurst).by("D = 4 − H"),
            Fact::number("surface_dimension", 3.0 - self.hurst).by("3 − H"),
        ]
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let frame = job.frame;
        let cancel = job.cancel;
        let progress = job.progress;
        let make = |&(hurst, seed, side): &(f64, u64, usize)| {
            Volume::fractional(hurst, seed, side, cancel)
        };
        Ok(job
            .cache
            .memoized((self.hurst, self.seed, side(frame)), make, |field| {
                render::picture(self, field, ramp, frame, progress)
            })??
            .into())
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl Animation for Clouds {
    fn tick(&mut self, _sign: Sign, _context: &ActionContext<'_>) -> TickResult {
        Ok(Some(self.viewpoint.spin()))
    }
}

impl Geometry for Clouds {
    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let job = &job.within(Frame::square(320, 320));
        Ok(levels::coast("the edge of a slice", &self.slice(job)?, 0.5)
            .known(Some(2.0 - self.hurst)))
    }
}

impl Exports for Clouds {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        self.slice(job).map(Numbers::Field)
    }
}
