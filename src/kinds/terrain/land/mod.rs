//! Landscapes and craters: heights over a square, seen in several ways.

mod map;
mod relief;
mod solid;
mod source;
mod wire;

use super::levels::SEA;
use crate::base::Sign;
use crate::base::text::grouped;
use crate::picture::{Bounds, Frame, Grid, PixelMode, Point, Projection, Ramp, View};
use crate::scene::kind::Kind;
use crate::scene::planar::{self, Placement};
use crate::scene::setting::{
    Choice, Count, HURST, HURST_SWEEP, OrAuto, Setting, SettingType, SteppedReal,
};
use crate::scene::viewpoint::Viewpoint;
use crate::scene::viewport::Viewport;
use crate::scene::{
    ActionContext, Direction, Fact, Family, Job, MeasureInput, Numbers, RenderError, RenderStats,
    Rendering, SceneAction, SceneError, StepSize, Tick,
};
use relief::Relief;
use source::{COUNT, HeightSource, METHOD, POWER, RIM};

const SHOW: Choice<LandDisplay> = Choice(&[
    ("solid", LandDisplay::Solid),
    ("wire", LandDisplay::Wire),
    ("map", LandDisplay::Map),
    ("contours", LandDisplay::Contours),
]);
const SIZE: Count = Count::geometric(8, 4096, &[1], 2);
const HEIGHT: SteppedReal = SteppedReal::new(0.0, 4.0, 0.1);
/// `size=auto` goes no higher.
const LARGEST_CHOSEN: usize = 2048;
const LEAST_RADIUS: f64 = 0.01;
/// Where the land lies on a map.
const SQUARE: Bounds = Bounds { low: Point::new(0.0, 0.0), high: Point::new(1.0, 1.0) };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LandDisplay {
    Solid,
    Wire,
    Map,
    Contours,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Land {
    source: HeightSource,
    show: LandDisplay,
    size: Option<u64>,
    height: f64,
    viewpoint: Viewpoint,
    placement: Placement,
}

impl Land {
    fn of(source: HeightSource, show: LandDisplay, elevation: f64) -> Self {
        let mut viewpoint = Viewpoint::default();
        (viewpoint.camera.distance, viewpoint.camera.pitch) = (2.8, 25.0);
        (viewpoint.light.bearing, viewpoint.light.elevation) = (-75.0, elevation);
        Self { source, show, size: None, height: 1.0, viewpoint, placement: Placement::default() }
    }

    pub fn landscape() -> Self {
        Self::of(HeightSource::fractal(), LandDisplay::Solid, 35.0)
    }

    pub fn craters() -> Self {
        Self::of(HeightSource::craters(), LandDisplay::Map, 20.0)
    }

    fn is_flat(&self) -> bool {
        matches!(self.show, LandDisplay::Map | LandDisplay::Contours)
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
        let most = if frame.pixel_mode == PixelMode::Dots { 256 } else { LARGEST_CHOSEN };
        let least = if matches!(self.source, HeightSource::Craters(_)) { 512 } else { 128 };
        let chosen = ((0.95 * wanted) as usize).next_multiple_of(64).min(most).max(least);
        self.size.map_or(chosen, |size| size as usize)
    }

    /// Both projections of the solid, and then the other views.
    fn next_view(&self) -> (LandDisplay, Projection) {
        match (self.show, self.viewpoint.camera.projection) {
            (LandDisplay::Solid, Projection::Perspective) => {
                (LandDisplay::Solid, Projection::Parallel)
            }
            (show, _) => (SHOW.next(show, Sign::Plus), Projection::Perspective),
        }
    }
}

impl Kind for Land {
    fn name(&self) -> &'static str {
        if let HeightSource::Craters(_) = self.source { "craters" } else { "landscape" }
    }

    fn title(&self) -> &'static str {
        if let HeightSource::Craters(_) = self.source { "Craters" } else { "Landscape" }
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

    fn facts(&self, _stats: &RenderStats) -> Vec<Fact> {
        self.source.facts()
    }

    fn status(&self, _stats: &RenderStats) -> Vec<String> {
        let mut status = self.source.status();
        status.extend(if self.is_flat() {
            self.placement.magnification(SQUARE)
        } else {
            Some(self.viewpoint.status())
        });
        status
    }

    fn pixel_mode(&self) -> PixelMode {
        if matches!(self.show, LandDisplay::Wire | LandDisplay::Contours) {
            PixelMode::Dots
        } else {
            PixelMode::Solid
        }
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

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let (frame, cancel, view) =
            (job.frame, job.cancel, self.placement.view(Self::fitted(job.frame)));
        let draw = |heights: &mut Grid<f32>| {
            let relief = Relief::new(self.source, heights, self.height, ramp);
            match self.show {
                LandDisplay::Solid => solid::picture(&relief, self.viewpoint, frame),
                LandDisplay::Wire => wire::picture(&relief, self.viewpoint.camera, frame),
                LandDisplay::Map => map::shaded(&relief, self.viewpoint.light, &view, frame),
                LandDisplay::Contours => map::contours(&relief, &view, frame),
            }
        };
        let raster = job.cache.made(
            (self.source.raw(), self.side(frame)),
            |&(source, side)| source.heights(side, cancel),
            draw,
        )?;
        let is_blank = raster.pixels.cells().iter().all(|pixel| pixel.ink == 0);
        Ok(Rendering {
            drawing: raster.into(),
            stats: if is_blank { RenderStats::lost() } else { RenderStats::default() },
        })
    }

    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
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

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        Ok(match self.source {
            HeightSource::Fractal { surface, sea, .. } => MeasureInput::coast(
                "its coast",
                self.numbers(job)?,
                if sea > 0.0 { sea } else { 0.5 },
            )
            .known(Some(2.0 - surface.hurst)),
            HeightSource::Craters(_) => {
                MeasureInput::coast("its middle contour", self.numbers(job)?, 0.5)
            }
        })
    }

    fn label(&self, action: SceneAction) -> Option<&'static str> {
        match (action, self.source) {
            (SceneAction::Dial(_), HeightSource::Fractal { .. }) => Some("H"),
            (SceneAction::Tune(_), HeightSource::Fractal { .. }) => Some("sea"),
            (SceneAction::Bend(_), HeightSource::Fractal { .. }) => Some("power"),
            (SceneAction::Method, HeightSource::Fractal { .. }) => Some("method"),
            (SceneAction::Play, HeightSource::Fractal { .. }) if self.is_flat() => Some("sweep"),
            (SceneAction::Dial(_), _) => Some("craters"),
            (SceneAction::Tune(_), _) => Some("rims"),
            (SceneAction::Play, _) if self.is_flat() => Some("bombard"),
            (SceneAction::Reseed, _) => Some("new seed"),
            (SceneAction::Flip, _) => Some(if self.is_flat() { "solid" } else { "map" }),
            (SceneAction::View, _) if self.next_view().1 == Projection::Perspective => {
                Some(SHOW.name(self.next_view().0))
            }
            _ => self.viewpoint.label(action),
        }
    }

    fn hints(&self) -> Vec<SceneAction> {
        let (plus, light) = (Sign::Plus, SceneAction::Steer(Direction::Up, StepSize::Normal));
        vec![
            SceneAction::Dial(plus),
            SceneAction::Play,
            SceneAction::Tune(plus),
            SceneAction::Flip,
            SceneAction::Reseed,
            SceneAction::View,
            SceneAction::Zoom(plus),
            SceneAction::Bend(plus),
            light,
        ]
    }

    fn viewport(&mut self) -> Viewport<'_> {
        if self.is_flat() {
            Viewport::Fitted(&mut self.placement)
        } else {
            Viewport::Camera(&mut self.viewpoint)
        }
    }

    fn perform(
        &mut self,
        action: SceneAction,
        context: &ActionContext<'_>,
    ) -> Result<(), SceneError> {
        let is_flat = self.is_flat();
        match (action, &mut self.source) {
            (SceneAction::Dial(way), HeightSource::Fractal { surface, .. }) => {
                HURST.nudge(&mut surface.hurst, way);
            }
            (SceneAction::Tune(way), HeightSource::Fractal { sea, .. }) => SEA.nudge(sea, way),
            (SceneAction::Bend(way), HeightSource::Fractal { power, .. }) => {
                POWER.nudge(power, way)
            }
            (SceneAction::Method, HeightSource::Fractal { surface, .. }) => {
                METHOD.nudge(&mut surface.method, Sign::Plus);
            }
            (SceneAction::Dial(way), HeightSource::Craters(craters)) => {
                COUNT.nudge(&mut craters.count, way)
            }
            (SceneAction::Tune(way), HeightSource::Craters(craters)) => {
                RIM.nudge(&mut craters.rim, way)
            }
            (SceneAction::Flip, _) => {
                self.show = if is_flat { LandDisplay::Solid } else { LandDisplay::Map }
            }
            (SceneAction::View, _) => {
                (self.show, self.viewpoint.camera.projection) = self.next_view()
            }
            (SceneAction::Zoom(way), _) if is_flat => {
                self.placement.zoom(way, &Self::fitted(context.frame))?;
            }
            _ => self.viewpoint.perform(action)?,
        }
        Ok(())
    }

    fn cue(&mut self, context: &ActionContext<'_>) {
        let (is_flat, goal) = (self.is_flat(), last_crater(context));
        if let HeightSource::Craters(craters) = &mut self.source
            && is_flat
            && craters.count >= goal
        {
            craters.count = 0;
        }
    }

    fn play(&mut self, way: Sign, context: &ActionContext<'_>) -> Result<Option<Tick>, SceneError> {
        let (is_flat, goal) = (self.is_flat(), last_crater(context));
        Ok(match &mut self.source {
            _ if !is_flat => Some(self.viewpoint.spin()),
            HeightSource::Fractal { surface, .. } => {
                Some(Tick::sweeping(&mut surface.hurst, HURST_SWEEP, way))
            }
            HeightSource::Craters(craters) => (craters.count < goal).then(|| {
                craters.count = (craters.count + 2 + craters.count / 50).min(goal);
                Tick::after(Tick::FRAME)
            }),
        })
    }
}

/// The number of craters at which play ends.
fn last_crater(context: &ActionContext<'_>) -> u64 {
    match context.opened.as_kind::<Land>().map(|opened| opened.source) {
        Some(HeightSource::Craters(craters)) => craters.count.max(100),
        _ => 100,
    }
}
