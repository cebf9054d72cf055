//! What every kind of fractal provides, and the traits for what only some kinds can do.

use std::any::Any;
use std::fmt::Debug;

use super::measuring::MeasureMode;
use super::setting::Setting;
use super::{
    ActionContext, Control, Controls, Fact, Job, Look, MeasureInput, Numbers, RenderError,
    RenderStats, Rendering, SceneError, SearchResult, TickResult, Viewport, Zoom,
};
use crate::base::{Cancel, Cancelled, Progress, Sign};
use crate::fractal::sound::Sound;
use crate::measure::Dataset;
use crate::picture::marks::Layer;
use crate::picture::{Drawing, Frame, Grid, PixelMode, Point, Ramp, View};

/// A kind of fractal, holding the values of its settings. It must be `Clone` and `PartialEq`.
///
/// The first seven methods are required. Animation and searching are offered through `controls`.
pub trait Kind: KindObject {
    /// Its name, title and family.
    fn info(&self) -> KindInfo;

    /// Its settings. Files, the command line, the settings panel and the docs all read this list.
    fn settings(&mut self) -> Vec<Setting<'_>>;

    /// The part of its state that panning and zooming change.
    fn viewport(&mut self) -> Viewport<'_>;

    /// Declares the keys that work now, each with its label, its hint and its effect.
    fn controls(&self, controls: &mut Controls<Self>)
    where
        Self: Sized;

    /// A few short phrases for the status line, the most important first. A count that is `auto` is given
    /// for `frame`.
    fn status(&self, frame: Frame, stats: &RenderStats) -> Vec<String>;

    /// Values derived from its settings and from `stats`, for the settings panel and for `info`.
    fn facts(&self, frame: Frame, stats: &RenderStats) -> Vec<Fact>;

    /// Draws it for `job.frame`. Long work must report to `job.progress`, and check `job.cancel`
    /// every few milliseconds.
    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError>;

    /// Changes the settings that others imply, after every change but a pan. `given` names those that
    /// were assigned, which keep their values. It is empty after a key or a tick.
    fn reconcile(&mut self, _given: &[&str]) {}

    /// Checks the settings against each other. Gives a warning if they are unusual but can be drawn.
    fn validate(&self) -> Result<Option<String>, SceneError> {
        Ok(None)
    }

    /// Refuses a frame whose pixels are smaller than its arithmetic can resolve.
    fn check_frame(&self, _frame: Frame) -> Result<(), SceneError> {
        Ok(())
    }

    /// Whether a title that describes `other` describes this too.
    fn has_same_subject(&self, other: &Self) -> bool
    where
        Self: Sized,
    {
        self.info().name == other.info().name
    }

    /// The statistics that `render` would give, without the picture.
    fn analyze(&self, _job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        Ok(RenderStats::default())
    }

    /// Moves its view to where all of it shows, for the map.
    fn show_whole(&mut self) {
        self.viewport().unplace();
    }

    /// The looks that the colour panel and the search offer.
    fn looks(&self) -> &'static [Look] {
        &[]
    }

    /// The set to measure. Without one, the dots of its picture are measured.
    fn geometry(&self) -> Option<&dyn Geometry> {
        None
    }

    /// What it can write to a file besides pixels.
    fn exports(&self) -> Option<&dyn Exports> {
        None
    }
}

/// What a kind is called, and how it is best shown.
#[derive(Clone, Copy, Debug)]
pub struct KindInfo {
    /// The value of `kind` in a scene file.
    pub name: &'static str,
    /// The title of a scene that has none of its own.
    pub title: &'static str,
    pub family: Family,
    /// Whether it looks best as dots (braille) or as solid pixels (blocks).
    pub pixel_mode: PixelMode,
    pub footprint: Footprint,
}

/// The memory that a kind's work takes at its peak, in bytes, as measured on large frames.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    /// For each pixel of a picture, and of a grid of numbers.
    pub picture: usize,
    pub numbers: usize,
    /// For a model that stops growing with the frame, such as a terrain.
    pub model: usize,
}

impl Footprint {
    pub const CHART: Self = Self::per_pixel(7, 0);
    pub const STROKES: Self = Self::per_pixel(14, 6);
    pub const DENSITY: Self = Self::per_pixel(22, 13);

    pub const fn per_pixel(picture: usize, numbers: usize) -> Self {
        Self { picture, numbers, model: 0 }
    }
}

/// A group of kinds that share a tab in the explorer. Families are ordered as their tabs are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Family {
    pub rank: u8,
    pub name: &'static str,
    /// What the gallery calls it.
    pub heading: &'static str,
    /// Plain words by which a search finds its scenes.
    pub keywords: &'static str,
}

/// A kind that can be animated. A `Player` plays it tick by tick.
pub trait Animation {
    /// Rewinds to the beginning if there is nothing left to play from here.
    fn cue(&mut self, _context: &ActionContext<'_>) {}

    /// Advances by one tick, or gives `None` at the end. `sign` is the direction of a sweep.
    fn tick(&mut self, sign: Sign, context: &ActionContext<'_>) -> TickResult;
}

/// A kind whose animation is a zoom without end, which the autopilot steers.
pub trait Dive {
    /// The view that shows all of it, from which a film zooms in.
    fn start_view(&self) -> View;

    /// Adds to the statistics of its picture some views to pass through, which lead to something new.
    fn find_waypoints(&self, stats: &mut RenderStats, cancel: &Cancel) -> Result<(), Cancelled>;

    /// Gives it this range of colours, unless it has one of its own.
    fn hold_colors(&mut self, range: [f64; 2]);

    /// Its picture at this `depth` of a film's zoom.
    fn zoom_frame(
        &self,
        zoom: &Zoom,
        depth: f64,
        ramp: &Ramp,
        job: &mut Job<'_>,
    ) -> Result<Drawing, RenderError>;
}

/// A kind that can look for something worth seeing near its view.
pub trait Search {
    /// Runs on the worker thread. The explorer then moves the view to the result.
    fn search(&self, job: &mut Job<'_>) -> Result<SearchResult, RenderError>;
}

/// A kind that has a better set to measure than its picture.
pub trait Geometry {
    /// The set as cells of `job.frame`, for box counting.
    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError>;

    /// The measures that suit it. The first is the one that measuring starts with.
    fn measures(&self) -> &'static [MeasureMode] {
        MeasureMode::OF_SETS
    }

    /// How much of the set lies in each of those cells, if it has a measure of its own.
    fn masses(&self, _job: &mut Job<'_>) -> Result<Option<Grid<u32>>, RenderError> {
        Ok(None)
    }

    /// The same set as one unbroken line, for the ruler, if it is one.
    fn curve(&self, _job: &Job<'_>) -> Result<Option<Vec<Point>>, RenderError> {
        Ok(None)
    }

    /// Points of its attractor, for the correlation dimension, if they are better than its cells.
    fn points(&self) -> Result<Option<Dataset>, RenderError> {
        Ok(None)
    }
}

/// A kind that can be exported as more than pixels.
pub trait Exports {
    /// The raw numbers behind its picture, for CSV.
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError>;

    /// Its picture as lines and shapes, for SVG. `None` if it has none, or too many.
    fn layers(&self, _ramp: &Ramp, _job: &Job<'_>) -> Result<Option<Vec<Layer>>, RenderError> {
        Ok(None)
    }

    /// Its sound, for WAV.
    fn sound(&self, _progress: Progress<'_>) -> Result<Option<Sound>, Cancelled> {
        Ok(None)
    }
}

impl dyn Kind {
    /// The measures that suit it, the default first.
    pub fn measures(&self) -> &'static [MeasureMode] {
        self.geometry().map_or(MeasureMode::OF_SETS, Geometry::measures)
    }

    /// This kind as a `K`, if it is one.
    pub fn downcast<K: Kind>(&self) -> Option<&K> {
        (self as &dyn Any).downcast_ref()
    }

    /// The part of the plane that it shows, if its viewport is a view of the plane.
    pub fn view(&self, frame: Frame) -> Option<View> {
        self.boxed().viewport().view(frame)
    }
}

/// What a `dyn Kind` needs in order to act as a plain value. Every kind gets it automatically.
pub trait KindObject: Any + Debug + Send + Sync {
    /// A copy.
    fn boxed(&self) -> Box<dyn Kind>;
    /// Whether `other` is of the same type, and equal.
    fn equals(&self, other: &dyn Kind) -> bool;
    /// Whether `other` is of the same type, and `Kind::has_same_subject` holds.
    fn shares_subject(&self, other: &dyn Kind) -> bool;
    /// What `Kind::controls` declares.
    fn control_list(&self) -> Vec<Control>;
}

impl<K: Kind + Clone + PartialEq> KindObject for K {
    fn boxed(&self) -> Box<dyn Kind> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &dyn Kind) -> bool {
        other.downcast() == Some(self)
    }

    fn shares_subject(&self, other: &dyn Kind) -> bool {
        other.downcast().is_some_and(|other| self.has_same_subject(other))
    }

    fn control_list(&self) -> Vec<Control> {
        Controls::declared(|controls| self.controls(controls))
    }
}

impl Clone for Box<dyn Kind> {
    fn clone(&self) -> Self {
        self.boxed()
    }
}

impl PartialEq for dyn Kind {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other)
    }
}

/// Without this, deriving `PartialEq` around a boxed kind tries to move out of the box.
impl PartialEq<&Self> for Box<dyn Kind> {
    fn eq(&self, other: &&Self) -> bool {
        self.equals(&***other)
    }
}
