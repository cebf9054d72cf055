//! Landscapes and craters: heights over a square, seen in several ways.

mod map;
mod relief;
mod solid;
mod source;
mod wire;

use super::levels::{self, SEA};
use crate::base::Sign;
use crate::base::text::grouped;
use crate::kinds::family;
use crate::kinds::hurst::{HURST, HURST_SWEEP};
use crate::picture::{Bounds, Frame, Grid, PixelMode, Point, Projection, Ramp, View};
use crate::scene::SceneAction::{
    self, Flip, Method, PrimaryParameter, SecondParameter, ThirdParameter,
};
use crate::scene::measuring::MeasureMode;
use crate::scene::planar::{self, Placement};
use crate::scene::setting::{Choice, Count, OrAuto, Setting, SettingType, SteppedReal};
use crate::scene::viewpoint::Viewpoint;
use crate::scene::{
    ActionContext, Animation, AutoView, Controls, Exports, Fact, Footprint, Geometry, Job, Kind,
    KindInfo, MeasureInput, Numbers, RenderError, RenderStats, Rendering, SceneError, Tick,
    TickResult, Viewport,
};
use relief::Relief;
use source::{COUNT, HeightSource, METHOD, POWER, RIM};

/// A block of land seen across its diagonal is up to this many times as wide as high.
const ASPECT: f64 = 1.45;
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
/// The terrain's extent in the map view.
const SQUARE: Bounds = Bounds { low: Point::new(0.0, 0.0), high: Point::new(1.0, 1.0) };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LandDisplay {
    Solid,
    Wire,
    Map,
    Contours,
}

#[derive(Debug, thiserror::Error)]
enum LandError {
    #[error(
        "A map zooms in to a radius of {LEAST_RADIUS} at most. For more detail, set size=2048."
    )]
    TooDeep,
    #[error("the size {width}x{height} is too large: a side may have {} heights.", grouped(SIZE.most))]
    TooLarge { width: usize, height: usize },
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
    /// A height for each of the frame's pixels.
    fn heights(&self, job: &Job<'_>) -> Result<Grid<f32>, RenderError> {
        let Frame { width, height, .. } = job.frame;
        if width.max(height) as u64 > SIZE.most {
            return Err(SceneError::new(LandError::TooLarge { width, height }).into());
        }
        let heights = self.source.heights(width.max(height), job.progress)?;
        let (left, top) = ((heights.width() - width) / 2, (heights.height() - height) / 2);
        Ok(Grid::from_fn(width, height, |x, y| heights[(left + x, top + y)]))
    }

    fn of(source: HeightSource, show: LandDisplay, elevation: f64) -> Self {
        let mut viewpoint = Viewpoint::default();
        viewpoint.camera.distance = 3.2;
        viewpoint.camera.pitch = 25.0;
        viewpoint.light.bearing = -75.0;
        viewpoint.light.elevation = elevation;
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

    fn side(&self, frame: Frame) -> usize {
        let wanted = if self.is_flat() {
            frame.width.max(frame.height) as f64
        } else {
            // In a large picture, a cell for each pixel along the nearest edge is enough.
            (2.0 * frame.shorter_side()).min(650.0 + 0.7 * frame.shorter_side())
        };
        let most = match frame.pixel_mode {
            _ if frame.is_preview() => 192,
            PixelMode::Dots => 256,
            PixelMode::Solid => LARGEST_CHOSEN,
        };
        let least = if matches!(self.source, HeightSource::Craters(_)) { 512 } else { 128 };
        let chosen = ((0.95 * wanted) as usize).next_multiple_of(64).min(most).max(least);
        self.size.map_or(chosen, |size| size as usize)
    }

    /// The next view in the cycle: both projections of the solid, and then the other views.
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
    fn info(&self) -> KindInfo {
        let (name, title) = match self.source {
            HeightSource::Fractal { .. } => ("landscape", "Landscape"),
            HeightSource::Craters(_) => ("craters", "Craters"),
        };
        let is_lines = matches!(self.show, LandDisplay::Wire | LandDisplay::Contours);
        KindInfo {
            name,
            title,
            family: family::WORLDS,
            pixel_mode: if is_lines { PixelMode::Dots } else { PixelMode::Solid },
            footprint: Footprint { model: 220 << 20, ..Footprint::per_pixel(20, 72) },
        }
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
                "The resolution of a picture's height grid. auto follows the picture's size.",
            ),
        ]);
        settings.extend(self.viewpoint.settings().into_iter().chain(self.placement.settings()));
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        if self.is_flat() { Viewport::Auto(self) } else { Viewport::Camera(&mut self.viewpoint) }
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        let is_fractal = matches!(self.source, HeightSource::Fractal { .. });
        let [main, second, sweep] =
            if is_fractal { ["H", "sea", "sweep"] } else { ["craters", "rims", "bombard"] };
        controls
            .turn(PrimaryParameter, main, |it, sign| match &mut it.source {
                HeightSource::Fractal { surface, .. } => HURST.nudge(&mut surface.hurst, sign),
                HeightSource::Craters(craters) => COUNT.nudge(&mut craters.count, sign),
            })
            .hint(1);
        controls.play(if self.is_flat() { sweep } else { "spin" }).hint(2);
        controls
            .turn(SecondParameter, second, |it, sign| match &mut it.source {
                HeightSource::Fractal { sea, .. } => SEA.nudge(sea, sign),
                HeightSource::Craters(craters) => RIM.nudge(&mut craters.rim, sign),
            })
            .hint(3);
        controls
            .press(Flip, if self.is_flat() { "solid" } else { "map" }, |it| {
                it.show = if it.is_flat() { LandDisplay::Solid } else { LandDisplay::Map }
            })
            .hint(4);
        controls.reseed("new seed").hint(5);
        let next = match self.next_view() {
            (show, Projection::Perspective) => SHOW.name(show),
            _ => self.viewpoint.other_projection(),
        };
        controls
            .press(SceneAction::View, next, |it| {
                (it.show, it.viewpoint.camera.projection) = it.next_view();
            })
            .hint(6);
        controls.zoom().hint(7);
        controls.light(|it| &mut it.viewpoint).hint(9);
        if is_fractal {
            controls
                .turn(ThirdParameter, "power", |it, sign| {
                    if let HeightSource::Fractal { power, .. } = &mut it.source {
                        POWER.nudge(power, sign);
                    }
                })
                .hint(8);
            controls.press(Method, "method", |it| {
                if let HeightSource::Fractal { surface, .. } = &mut it.source {
                    METHOD.nudge(&mut surface.method, Sign::Plus);
                }
            });
        }
    }

    fn status(&self, _frame: Frame, _stats: &RenderStats) -> Vec<String> {
        let mut status = self.source.status();
        status.extend(if self.is_flat() {
            self.placement.magnification(SQUARE)
        } else {
            Some(self.viewpoint.status())
        });
        status
    }

    fn facts(&self, _frame: Frame, _stats: &RenderStats) -> Vec<Fact> {
        self.source.facts()
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let frame = job.frame;
        let view = self.placement.view(self.auto_view(job.frame));
        let making = job.progress.part(0.0..0.65);
        let drawing = job.progress.part(0.65..1.0);
        let draw = |heights: &mut Grid<f32>| {
            let relief = Relief::new(self.source, heights, self.height, ramp);
            match self.show {
                LandDisplay::Solid => solid::picture(&relief, self.viewpoint, frame, drawing),
                LandDisplay::Wire => Ok(wire::picture(&relief, self.viewpoint.camera, frame)),
                LandDisplay::Map => {
                    map::hillshaded(&relief, self.viewpoint.light, &view, frame, drawing)
                }
                LandDisplay::Contours => Ok(map::contours(&relief, &view, frame)),
            }
        };
        let raster = job.cache.memoized(
            (self.source.raw(), self.side(frame)),
            |&(source, side)| source.heights(side, making),
            draw,
        )??;
        let is_blank = raster.pixels.cells().iter().all(|pixel| pixel.ink == 0);
        Ok(Rendering {
            drawing: raster.into(),
            stats: if is_blank { RenderStats::lost() } else { RenderStats::default() },
        })
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        // A very wide picture shows a thin band of the map without any zoom.
        let auto_view = self.auto_view(frame);
        let least = LEAST_RADIUS.min(auto_view.radius.to_f64());
        if self.is_flat() && self.placement.view(auto_view).radius.to_f64() < least {
            return Err(SceneError::about("radius", LandError::TooDeep));
        }
        Ok(())
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl AutoView for Land {
    /// A map fills the picture, and so shows only a band of the square.
    fn auto_view(&self, frame: Frame) -> View {
        let room = frame.room();
        planar::view_of(Bounds::about(SQUARE.center(), room / room.max() * 0.47), frame)
    }

    fn placement(&mut self) -> &mut Placement {
        &mut self.placement
    }
}

impl Animation for Land {
    fn cue(&mut self, context: &ActionContext<'_>) {
        let is_flat = self.is_flat();
        let goal = last_crater(context);
        if let HeightSource::Craters(craters) = &mut self.source
            && is_flat
            && craters.count >= goal
        {
            craters.count = 0;
        }
    }

    fn tick(&mut self, sign: Sign, context: &ActionContext<'_>) -> TickResult {
        let is_flat = self.is_flat();
        let goal = last_crater(context);
        Ok(match &mut self.source {
            _ if !is_flat => Some(self.viewpoint.spin()),
            HeightSource::Fractal { surface, .. } => {
                Some(Tick::sweeping(&mut surface.hurst, HURST_SWEEP, sign))
            }
            HeightSource::Craters(craters) => (craters.count < goal).then(|| {
                craters.count = (craters.count + 2 + craters.count / 50).min(goal);
                Tick::after(Tick::FRAME_TIME)
            }),
        })
    }
}

impl Geometry for Land {
    fn measures(&self) -> &'static [MeasureMode] {
        MeasureMode::OF_TERRAIN
    }

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        Ok(match self.source {
            HeightSource::Fractal { surface, sea, .. } => {
                levels::coast("its coast", &self.heights(job)?, if sea > 0.0 { sea } else { 0.5 })
                    .known(Some(2.0 - surface.hurst))
            }
            HeightSource::Craters(_) => {
                levels::coast("its middle contour", &self.heights(job)?, 0.5)
            }
        })
    }
}

impl Exports for Land {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        self.heights(job).map(Numbers::Field)
    }
}

/// The number of craters at which the animation ends.
fn last_crater(context: &ActionContext<'_>) -> u64 {
    match context.opened.downcast::<Land>().map(|opened| opened.source) {
        Some(HeightSource::Craters(craters)) => craters.count.max(100),
        _ => 100,
    }
}
