//! Clouds: a fractional Brownian field in space, where it is dense enough.

mod paint;

use super::kind::Kind;
use super::setting::{Choice, Even, HURST, Setting, Type};
use super::viewpoint::Viewpoint;
use super::{
    Beat, Context, Fact, Family, Findings, Heading, Job, Numbers, Painting, SceneError, Specimen,
    Stop, Stride, Verb,
};
use crate::base::Sign;
use crate::fractal::terrain::Volume;
use crate::picture::{Frame, Grid, Medium, Ramp, Spot};
use crate::scene::rig::Rig;

const THRESHOLD: Even = Even::new(-3.0, 3.0, 0.2);
const OPACITY: Even = Even::new(1.0, 60.0, 2.0);
const SHOW: Choice<Show> = Choice(&[("soft", Show::Soft), ("flakes", Show::Flakes)]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Show {
    Soft,
    Flakes,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Clouds {
    hurst: f64,
    threshold: f64,
    opacity: f64,
    show: Show,
    seed: u64,
    viewpoint: Viewpoint,
}

impl Default for Clouds {
    fn default() -> Self {
        let mut viewpoint = Viewpoint::default();
        (viewpoint.camera.pitch, viewpoint.camera.distance) = (5.0, 2.2);
        Self { hurst: 0.5, threshold: 0.0, opacity: 20.0, show: Show::Soft, seed: 1, viewpoint }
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

    fn facts(&self, _findings: &Findings) -> Vec<Fact> {
        vec![
            Fact::number("hurst", self.hurst).by("H"),
            Fact::number("dimension", 4.0 - self.hurst).by("D = 4 − H"),
            Fact::number("surface_dimension", 3.0 - self.hurst).by("3 − H"),
        ]
    }

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let (hurst, threshold) = (self.hurst, self.threshold + 0.0);
        vec![
            format!("H = {hurst:.2}"),
            format!("D = {:.2}", 4.0 - hurst),
            format!("threshold {threshold}"),
            self.viewpoint.status(),
        ]
    }

    fn medium(&self) -> Medium {
        Medium::Solid
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop> {
        let (frame, cancel) = (job.frame, job.cancel);
        let make = |&(hurst, seed, side): &(f64, u64, usize)| {
            Volume::fractional(hurst, seed, side, cancel)
        };
        Ok(job
            .cache
            .made((self.hurst, self.seed, side(frame)), make, |field| {
                paint::picture(self, field, ramp, frame, cancel)
            })??
            .into())
    }

    /// The field on the upright plane through the middle.
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Stop> {
        let (frame, field) =
            (job.frame, Volume::fractional(self.hurst, self.seed, side(job.frame), job.cancel)?);
        let pitch = 2.0 / frame.width.max(frame.height) as f64;
        let at = |x: usize, y: usize| {
            Spot::new(x as f64 + 0.5 - frame.middle().x, frame.middle().y - y as f64 - 0.5, 0.0)
                * pitch
        };
        Ok(Numbers::Field(Grid::from_par_fn(frame.width, frame.height, |x, y| field.at(at(x, y)))))
    }

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        let job = &mut job.within(Frame::square(320, 320));
        Ok(Specimen::coast("the edge of a slice", self.numbers(job)?, 0.5)
            .known(Some(2.0 - self.hurst)))
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        match verb {
            Verb::Dial(_) => Some("H"),
            Verb::Tune(_) => Some("threshold"),
            Verb::Bend(_) if self.show == Show::Soft => Some("opacity"),
            Verb::Reseed => Some("new seed"),
            Verb::Flip => Some(SHOW.name(SHOW.next(self.show, Sign::Plus))),
            _ => self.viewpoint.label(verb),
        }
    }

    fn hints(&self) -> Vec<Verb> {
        let (plus, light) = (Sign::Plus, Verb::Steer(Heading::Up, Stride::Normal));
        vec![
            Verb::Dial(plus),
            Verb::Play,
            Verb::Flip,
            Verb::Tune(plus),
            Verb::Reseed,
            light,
            Verb::Zoom(plus),
            Verb::Bend(plus),
        ]
    }

    fn rig(&mut self) -> Rig<'_> {
        Rig::Camera(&mut self.viewpoint)
    }

    fn perform(&mut self, verb: Verb, _context: &Context<'_>) -> Result<(), SceneError> {
        match verb {
            Verb::Dial(way) => HURST.nudge(&mut self.hurst, way),
            Verb::Tune(way) => THRESHOLD.nudge(&mut self.threshold, way),
            Verb::Bend(way) => OPACITY.nudge(&mut self.opacity, way),
            Verb::Flip => SHOW.nudge(&mut self.show, Sign::Plus),
            _ => self.viewpoint.perform(verb)?,
        }
        Ok(())
    }

    fn play(&mut self, _way: Sign, _context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        Ok(Some(self.viewpoint.spin()))
    }
}
