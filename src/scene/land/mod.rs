//! Landscapes and craters: heights over a square, seen in several ways.

mod map;
mod relief;
mod solid;
mod source;
mod wire;

use self::relief::Relief;
use self::source::{COUNT, METHOD, POWER, RIM, Source};
use super::kind::Kind;
use super::levels::SEA;
use super::planar::{self, Placement};
use super::setting::{Choice, Count, Even, HURST, HURST_SWEEP, OrAuto, Setting, Type};
use super::viewpoint::Viewpoint;
use super::{
    Beat, Context, Fact, Family, Findings, Heading, Job, Numbers, Painting, SceneError, Specimen,
    Stop, Stride, Verb,
};
use crate::base::Sign;
use crate::base::text::grouped;
use crate::picture::{Bounds, Frame, Grid, Medium, Point, Projection, Ramp, View};
use crate::scene::rig::Rig;

const SHOW: Choice<Show> = Choice(&[
    ("solid", Show::Solid),
    ("wire", Show::Wire),
    ("map", Show::Map),
    ("contours", Show::Contours),
]);
const SIZE: Count = Count::geometric(8, 4096, &[1], 2);
const HEIGHT: Even = Even::new(0.0, 4.0, 0.1);
/// `size=auto` goes no higher.
const LARGEST_CHOSEN: usize = 2048;
const LEAST_RADIUS: f64 = 0.01;
/// Where the land lies on a map.
const SQUARE: Bounds = Bounds { low: Point::new(0.0, 0.0), high: Point::new(1.0, 1.0) };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Show {
    Solid,
    Wire,
    Map,
    Contours,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Land {
    source: Source,
    show: Show,
    size: Option<u64>,
    height: f64,
    viewpoint: Viewpoint,
    placement: Placement,
}

impl Land {
    fn of(source: Source, show: Show, elevation: f64) -> Self {
        let mut viewpoint = Viewpoint::default();
        (viewpoint.camera.distance, viewpoint.camera.pitch) = (2.8, 25.0);
        (viewpoint.light.bearing, viewpoint.light.elevation) = (-75.0, elevation);
        Self { source, show, size: None, height: 1.0, viewpoint, placement: Placement::default() }
    }

    pub fn landscape() -> Self {
        Self::of(Source::fractal(), Show::Solid, 35.0)
    }

    pub fn craters() -> Self {
        Self::of(Source::craters(), Show::Map, 20.0)
    }

    fn is_flat(&self) -> bool {
        matches!(self.show, Show::Map | Show::Contours)
    }

    /// A map fills the picture, and so shows only a band of the square.
    fn fitted(frame: Frame) -> View {
        let room = frame.room();
        planar::fitted(Bounds::about(SQUARE.center(), room / room.max() * 0.47), frame)
    }

    fn side(&self, frame: Frame) -> usize {
        let wanted = if self.is_flat() {
            frame.width.max(frame.height) as f64
        } else {
            2.0 * frame.shorter_side()
        };
        let most = if frame.medium == Medium::Dots { 256 } else { LARGEST_CHOSEN };
        let least = if matches!(self.source, Source::Craters(_)) { 512 } else { 128 };
        let chosen = ((0.95 * wanted) as usize).next_multiple_of(64).min(most).max(least);
        self.size.map_or(chosen, |size| size as usize)
    }

    /// Both projections of the solid, and then the other views.
    fn next_view(&self) -> (Show, Projection) {
        match (self.show, self.viewpoint.camera.projection) {
            (Show::Solid, Projection::Perspective) => (Show::Solid, Projection::Parallel),
            (show, _) => (SHOW.next(show, Sign::Plus), Projection::Perspective),
        }
    }
}

impl Kind for Land {
    fn name(&self) -> &'static str {
        if let Source::Craters(_) = self.source { "craters" } else { "landscape" }
    }

    fn title(&self) -> &'static str {
        if let Source::Craters(_) = self.source { "Craters" } else { "Landscape" }
    }

    fn family(&self) -> Family {
        Family::World
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = self.source.settings();
        settings.extend([
            Setting::new(
                "show",
                &mut self.show,
                SHOW,
                "A lit solid, its profiles with hidden lines removed, a shaded map, or contours.",
            ),
            Setting::new("height", &mut self.height, HEIGHT, "How much the heights are stretched."),
            Setting::new(
                "size",
                &mut self.size,
                OrAuto(SIZE),
                "The heights along a side, in a picture. auto follows the picture's size.",
            ),
        ]);
        settings.extend(self.viewpoint.settings().into_iter().chain(self.placement.settings()));
        settings
    }

    fn facts(&self, _findings: &Findings) -> Vec<Fact> {
        self.source.facts()
    }

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let mut status = self.source.status();
        status.extend(if self.is_flat() {
            self.placement.magnification(SQUARE)
        } else {
            Some(self.viewpoint.status())
        });
        status
    }

    fn medium(&self) -> Medium {
        if matches!(self.show, Show::Wire | Show::Contours) { Medium::Dots } else { Medium::Solid }
    }

    fn view(&self, frame: Frame) -> Option<View> {
        self.is_flat().then(|| self.placement.view(Self::fitted(frame)))
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        if self.view(frame).is_some_and(|view| view.radius.to_f64() < LEAST_RADIUS) {
            return Err(SceneError::about(
                "radius",
                format!(
                    "A map's heights run out at a radius of {LEAST_RADIUS}. Up to there, size=2048 gives more."
                ),
            ));
        }
        Ok(())
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop> {
        let (frame, cancel, view) =
            (job.frame, job.cancel, self.placement.view(Self::fitted(job.frame)));
        let draw = |heights: &mut Grid<f32>| {
            let relief = Relief::new(self.source, heights, self.height, ramp);
            match self.show {
                Show::Solid => solid::picture(&relief, self.viewpoint, frame),
                Show::Wire => wire::picture(&relief, self.viewpoint.camera, frame),
                Show::Map => map::shaded(&relief, self.viewpoint.light, &view, frame),
                Show::Contours => map::contours(&relief, &view, frame),
            }
        };
        let raster = job.cache.made(
            (self.source.raw(), self.side(frame)),
            |&(source, side)| source.heights(side, cancel),
            draw,
        )?;
        let is_blank = raster.pixels.cells().iter().all(|pixel| pixel.ink == 0);
        Ok(Painting {
            drawing: raster.into(),
            findings: if is_blank { Findings::lost() } else { Findings::default() },
        })
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Stop> {
        let Frame { width, height, .. } = job.frame;
        if width.max(height) as u64 > SIZE.most {
            let message = format!(
                "the size {width}x{height} is too large: a side may have {} heights.",
                grouped(SIZE.most)
            );
            return Err(SceneError::new(message).into());
        }
        let heights = self.source.heights(width.max(height), job.cancel)?;
        let (left, top) = ((heights.width() - width) / 2, (heights.height() - height) / 2);
        Ok(Numbers::Field(Grid::from_fn(width, height, |x, y| heights[(left + x, top + y)])))
    }

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        Ok(match self.source {
            Source::Fractal { surface, sea, .. } => {
                Specimen::coast("its coast", self.numbers(job)?, if sea > 0.0 { sea } else { 0.5 })
                    .known(Some(2.0 - surface.hurst))
            }
            Source::Craters(_) => Specimen::coast("its middle contour", self.numbers(job)?, 0.5),
        })
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        match (verb, self.source) {
            (Verb::Dial(_), Source::Fractal { .. }) => Some("H"),
            (Verb::Tune(_), Source::Fractal { .. }) => Some("sea"),
            (Verb::Bend(_), Source::Fractal { .. }) => Some("power"),
            (Verb::Method, Source::Fractal { .. }) => Some("method"),
            (Verb::Play, Source::Fractal { .. }) if self.is_flat() => Some("sweep"),
            (Verb::Dial(_), _) => Some("craters"),
            (Verb::Tune(_), _) => Some("rims"),
            (Verb::Play, _) if self.is_flat() => Some("bombard"),
            (Verb::Reseed, _) => Some("new seed"),
            (Verb::Flip, _) => Some(if self.is_flat() { "solid" } else { "map" }),
            (Verb::View, _) if self.next_view().1 == Projection::Perspective => {
                Some(SHOW.name(self.next_view().0))
            }
            _ => self.viewpoint.label(verb),
        }
    }

    fn hints(&self) -> Vec<Verb> {
        let (plus, light) = (Sign::Plus, Verb::Steer(Heading::Up, Stride::Normal));
        vec![
            Verb::Dial(plus),
            Verb::Play,
            Verb::Tune(plus),
            Verb::Flip,
            Verb::Reseed,
            Verb::View,
            Verb::Zoom(plus),
            Verb::Bend(plus),
            light,
        ]
    }

    fn rig(&mut self) -> Rig<'_> {
        if self.is_flat() {
            Rig::Fitted(&mut self.placement)
        } else {
            Rig::Camera(&mut self.viewpoint)
        }
    }

    fn perform(&mut self, verb: Verb, context: &Context<'_>) -> Result<(), SceneError> {
        let is_flat = self.is_flat();
        match (verb, &mut self.source) {
            (Verb::Dial(way), Source::Fractal { surface, .. }) => {
                HURST.nudge(&mut surface.hurst, way);
            }
            (Verb::Tune(way), Source::Fractal { sea, .. }) => SEA.nudge(sea, way),
            (Verb::Bend(way), Source::Fractal { power, .. }) => POWER.nudge(power, way),
            (Verb::Method, Source::Fractal { surface, .. }) => {
                METHOD.nudge(&mut surface.method, Sign::Plus);
            }
            (Verb::Dial(way), Source::Craters(craters)) => COUNT.nudge(&mut craters.count, way),
            (Verb::Tune(way), Source::Craters(craters)) => RIM.nudge(&mut craters.rim, way),
            (Verb::Flip, _) => self.show = if is_flat { Show::Solid } else { Show::Map },
            (Verb::View, _) => (self.show, self.viewpoint.camera.projection) = self.next_view(),
            (Verb::Zoom(way), _) if is_flat => {
                self.placement.zoom(way, &Self::fitted(context.frame))?;
            }
            _ => self.viewpoint.perform(verb)?,
        }
        Ok(())
    }

    fn cue(&mut self, context: &Context<'_>) {
        let (is_flat, goal) = (self.is_flat(), last_crater(context));
        if let Source::Craters(craters) = &mut self.source
            && is_flat
            && craters.count >= goal
        {
            craters.count = 0;
        }
    }

    fn play(&mut self, way: Sign, context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        let (is_flat, goal) = (self.is_flat(), last_crater(context));
        Ok(match &mut self.source {
            _ if !is_flat => Some(self.viewpoint.spin()),
            Source::Fractal { surface, .. } => {
                Some(Beat::sweeping(&mut surface.hurst, HURST_SWEEP, way))
            }
            Source::Craters(craters) => (craters.count < goal).then(|| {
                craters.count = (craters.count + 2 + craters.count / 50).min(goal);
                Beat::after(Beat::FRAME)
            }),
        })
    }
}

/// The number of craters at which play ends.
fn last_crater(context: &Context<'_>) -> u64 {
    match context.opened.as_kind::<Land>().map(|opened| opened.source) {
        Some(Source::Craters(craters)) => craters.count.max(100),
        _ => 100,
    }
}
