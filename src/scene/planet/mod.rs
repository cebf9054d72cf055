//! A planet that great-circle faults have shaped.

mod paint;

use std::time::Duration;

use super::kind::Kind;
use super::levels::{self, SEA};
use super::setting::{Choice, Count, Setting, Type};
use super::viewpoint::Viewpoint;
use super::{
    Beat, Context, Fact, Family, Findings, Heading, Job, Numbers, Painting, SceneError, Specimen,
    Stop, Stride, Verb,
};
use crate::base::Sign;
use crate::base::text::counted;
use crate::fractal::terrain::Globe;
use crate::picture::{Frame, Medium, Ramp};
use crate::scene::rig::Rig;

const FAULTS: Count = Count::geometric(0, 1_000_000, &[1, 3], 10);
const SHOW: Choice<Show> = Choice(&[("globe", Show::Globe), ("map", Show::Map)]);
/// Up to here, play shows each fault for a while.
const WATCHED: u64 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Show {
    Globe,
    Map,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Planet {
    faults: u64,
    sea: f64,
    show: Show,
    seed: u64,
    viewpoint: Viewpoint,
}

impl Default for Planet {
    fn default() -> Self {
        let mut viewpoint = Viewpoint::default();
        (viewpoint.camera.yaw, viewpoint.camera.pitch, viewpoint.light.elevation) =
            (0.0, 15.0, 20.0);
        Self { faults: 10_000, sea: 0.6, show: Show::Globe, seed: 1, viewpoint }
    }
}

/// The number of faults after which play only spins.
fn last_fault(context: &Context<'_>) -> u64 {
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

    fn facts(&self, _findings: &Findings) -> Vec<Fact> {
        vec![
            Fact::count("faults", self.faults),
            Fact::number("dimension", 2.5).by("in the limit, D"),
            Fact::number("coast_dimension", 1.5),
        ]
    }

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let dimension = if self.faults < 1000 { "D tends to 2.5" } else { "D = 2.5" };
        vec![
            counted(self.faults, "fault"),
            dimension.to_owned(),
            format!("{:.0}% sea", self.sea * 100.0),
            self.viewpoint.status(),
        ]
    }

    fn medium(&self) -> Medium {
        Medium::Solid
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop> {
        Ok(paint::picture(self, ramp, job)?.into())
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Stop> {
        let mut globe = Globe::new(self.seed, job.frame.width, job.frame.height);
        globe.reach(self.faults, job.cancel)?;
        Ok(Numbers::Field(globe.heights()))
    }

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        let job = &mut job.within(Frame { height: job.frame.width / 2, ..job.frame });
        Ok(Specimen::coast("its coast", self.numbers(job)?, self.sea.max(0.05)).known(Some(1.5)))
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        match verb {
            Verb::Play => Some("play"),
            Verb::Dial(_) => Some("faults"),
            Verb::Tune(_) => Some("sea"),
            Verb::Rewind => Some("restart"),
            Verb::Reseed => Some("new seed"),
            Verb::Flip => Some(SHOW.name(SHOW.next(self.show, Sign::Plus))),
            Verb::Zoom(_) | Verb::View if self.show == Show::Map => None,
            _ => self.viewpoint.label(verb),
        }
    }

    fn hints(&self) -> Vec<Verb> {
        let (plus, light) = (Sign::Plus, Verb::Steer(Heading::Up, Stride::Normal));
        vec![
            Verb::Play,
            Verb::Dial(plus),
            Verb::Flip,
            Verb::Tune(plus),
            Verb::Reseed,
            Verb::Zoom(plus),
            light,
        ]
    }

    fn rig(&mut self) -> Rig<'_> {
        Rig::Camera(&mut self.viewpoint)
    }

    fn perform(&mut self, verb: Verb, _context: &Context<'_>) -> Result<(), SceneError> {
        match verb {
            Verb::Dial(way) => FAULTS.nudge(&mut self.faults, way),
            Verb::Tune(way) => SEA.nudge(&mut self.sea, way),
            Verb::Rewind => self.faults = 0,
            Verb::Flip => SHOW.nudge(&mut self.show, Sign::Plus),
            _ => self.viewpoint.perform(verb)?,
        }
        self.settle(&[])
    }

    fn settle(&mut self, _given: &[&str]) -> Result<(), SceneError> {
        if self.viewpoint.camera.distance < 1.05 {
            return Err(SceneError::about(
                "distance",
                "the camera must stay above the ground, at a distance of 1.05 or more.".to_owned(),
            ));
        }
        Ok(())
    }

    /// Someone who has not touched the dial wants to see it all from the beginning.
    fn cue(&mut self, context: &Context<'_>) {
        if context.opened.as_kind::<Self>().is_some_and(|opened| {
            (opened.faults, opened.viewpoint) == (self.faults, self.viewpoint)
        }) {
            self.faults = 0;
        }
    }

    fn play(&mut self, _way: Sign, context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        if self.faults < last_fault(context) {
            self.faults = (self.faults + 1 + self.faults / 30).min(last_fault(context));
        }
        Ok(Some(if self.faults < WATCHED {
            Beat::after(Duration::from_millis(500))
        } else {
            self.viewpoint.spin()
        }))
    }
}
