//! What a scene is: a plain value that can be set, compared, saved and rendered. This module knows
//! no particular kind of fractal.

mod action;
mod control;
pub mod document;
mod error;
mod explore;
mod facts;
mod film;
mod job;
mod kind;
mod measure_input;
pub mod measuring;
pub mod planar;
pub mod setting;
mod subject;
pub mod timeline;
mod tween;
pub mod viewpoint;
mod viewport;
mod zoom;

pub use action::{ActionContext, Direction, SceneAction, SearchResult, StepSize, Tick, TickResult};
pub use control::{Control, Controls};
pub use error::{RenderError, SceneError, TooLarge, Unsupported};
pub use facts::Fact;
pub use film::{SceneFilm, Shot, Steering, Timing};
pub use job::{Cache, Job, Numbers, RenderObserver, RenderStats, Rendering};
pub use kind::{Animation, Exports, Family, Footprint, Geometry, Kind, KindInfo, Search};
pub use measure_input::{MeasureInput, measuring_frame};
pub use setting::{Assignment, Literal, SettingEntry};
pub use viewport::{FittedView, ViewError, Viewport};
pub use zoom::Zoom;

use std::borrow::Cow;

use crate::base::Sign;
use crate::base::text::printable;
use crate::measure::{Dataset, Method};
use crate::picture::{Drawing, Frame, Palette, PixelMode};
use document::Document;
use measuring::{MeasureMode, MeasureView};
use setting::{PaletteType, Setting, TextLine};
use subject::Subject;

/// The warning for a picture that shows nothing of its fractal.
pub const NOTHING_IN_VIEW: &str = "nothing is in view: the picture shows no detail of the fractal.";

/// A kind of fractal and its settings. It is the preset, the saved file, the command line and the
/// undo entry, and it is always valid.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    title: String,
    about: String,
    palette: Palette,
    subject: Subject,
    measure: MeasureView,
    import_warning: ImportWarning,
}

/// What could not be taken over from another program's file. It does not tell scenes apart.
#[derive(Clone, Debug, Default)]
struct ImportWarning(Option<String>);

impl PartialEq for ImportWarning {
    fn eq(&self, _other: &Self) -> bool {
        true
    }
}

impl Scene {
    /// A scene of this kind, with the default palette and no title.
    pub fn new(kind: Box<dyn Kind>) -> Self {
        Self::of(Subject::Fractal(kind))
    }

    /// A scene that shows the user's data.
    pub fn of_document(document: Document) -> Self {
        let mode = document.first_measure();
        mode.into_iter().fold(Self::of(Subject::Data(document)), Self::measured)
    }

    fn of(subject: Subject) -> Self {
        Self {
            title: String::new(),
            about: String::new(),
            palette: Palette::default(),
            subject,
            measure: MeasureView::default(),
            import_warning: ImportWarning::default(),
        }
    }

    /// The fractal, whether or not it is being measured. A scene of the user's data has none.
    pub fn fractal(&self) -> Option<&dyn Kind> {
        self.subject.fractal()
    }

    /// That fractal as a `K`, if it is one.
    pub fn downcast<K: Kind>(&self) -> Option<&K> {
        self.fractal()?.downcast()
    }

    /// The fractal, if its own picture is shown and not its measurement.
    pub fn shown_fractal(&self) -> Option<&dyn Kind> {
        self.fractal().filter(|_| !self.is_measured())
    }

    /// Whether its settings alone define it, so that a file or a command can hold it.
    pub fn is_portable(&self) -> bool {
        self.fractal().is_some()
    }

    fn is_measured(&self) -> bool {
        self.measure.mode.is_some()
    }

    pub fn info(&self) -> KindInfo {
        let info = self.subject.info();
        // The mask, its boxes and the chart come on top of the subject's picture.
        let footprint = Footprint { picture: info.footprint.picture + 15, ..info.footprint };
        if self.is_measured() {
            KindInfo { pixel_mode: PixelMode::Dots, footprint, ..info }
        } else {
            info
        }
    }

    /// A few short phrases for the status line, the most important first.
    pub fn status(&self, stats: &RenderStats) -> Vec<String> {
        if self.is_measured() { Vec::new() } else { self.subject.status(stats) }
    }

    /// Values derived from its settings and from `stats`.
    pub fn facts(&self, stats: &RenderStats) -> Vec<Fact> {
        if self.is_measured() {
            [stats.facts.clone(), self.subject.facts(&RenderStats::default())].concat()
        } else {
            self.subject.facts(stats)
        }
    }

    /// The statistics that `render` would give, without the picture.
    pub fn analyze(&self, job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        match self.measure.mode {
            Some(mode) => measuring::analyze(&self.subject, mode, job),
            None => {
                self.fractal().map_or_else(|| Ok(RenderStats::default()), |kind| kind.analyze(job))
            }
        }
    }

    /// Refuses a frame whose pixels are smaller than its arithmetic can resolve.
    pub fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        self.fractal().map_or(Ok(()), |kind| kind.check_frame(frame))
    }

    /// What the method measures of it, and for a set the words for which part that is.
    pub fn dataset(
        &self,
        method: &Method,
        job: &mut Job<'_>,
    ) -> Result<(Cow<'_, Dataset>, Option<&'static str>), RenderError> {
        self.subject.dataset(method, job)
    }

    fn validate(&mut self, given: &[&str]) -> Result<(), SceneError> {
        self.subject.fractal_mut().map_or(Ok(()), |kind| kind.validate(given))
    }

    /// Its own title, or else its kind's.
    pub fn title(&self) -> &str {
        if self.title.is_empty() { self.info().title } else { &self.title }
    }

    /// Its title, or its kind's if the title came from `opened` and no longer describes the scene.
    pub fn title_since(&self, opened: &Self) -> &str {
        let is_same = match (self.fractal(), opened.fractal()) {
            (Some(own), Some(other)) => own.shares_subject(other),
            (own, other) => own.is_none() && other.is_none(),
        };
        let is_stale = self.title == opened.title && !is_same;
        if is_stale { self.info().title } else { self.title() }
    }

    pub fn about(&self) -> &str {
        &self.about
    }

    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    /// This scene with another title and description.
    pub fn titled(self, title: &str, about: &str) -> Self {
        Self { title: printable(title), about: printable(about), ..self }
    }

    /// This scene with the title and description of `other`.
    pub fn named_like(self, other: &Self) -> Self {
        self.titled(&other.title, &other.about)
    }

    /// This scene with a warning that it differs from the file that it was read from.
    pub fn imported_with(self, warning: Option<String>) -> Self {
        Self { import_warning: ImportWarning(warning), ..self }
    }

    /// A warning about settings that are unusual, or about the data.
    pub fn own_warning(&self) -> Option<String> {
        self.subject.warning()
    }

    /// What to tell the user when the scene is opened.
    pub fn warning(&self) -> Option<String> {
        let all: Vec<String> =
            self.import_warning.0.clone().into_iter().chain(self.own_warning()).collect();
        (!all.is_empty()).then(|| all.join(" "))
    }

    /// This scene in the measuring view.
    pub fn measured(mut self, mode: MeasureMode) -> Self {
        self.measure.mode = Some(mode);
        self
    }

    /// This scene with all of the assignments made, or the first error among them.
    pub fn with(&self, assignments: &[Assignment]) -> Result<Self, SceneError> {
        let mut scene = self.clone();
        for Assignment { name, value } in assignments {
            scene.setting(name)?.set(value)?;
        }
        let given: Vec<&str> = assignments.iter().map(|given| given.name.as_str()).collect();
        scene.validate(&given)?;
        Ok(scene)
    }

    /// This scene with one setting at its next or previous value.
    pub fn turned(&self, name: &str, sign: Sign) -> Result<Self, SceneError> {
        let mut scene = self.clone();
        scene.setting(name)?.turn(sign)?;
        scene.validate(&[name])?;
        Ok(scene)
    }

    /// An equal scene, whose `auto` counts have their numbers for this frame. Those numbers are what
    /// its status shows, and what its keys step from.
    pub fn adapted(&self, frame: Frame) -> Self {
        let mut scene = self.clone();
        if let Some(kind) = scene.subject.fractal_mut() {
            kind.adapt(frame);
        }
        scene
    }

    /// Every setting with its value.
    pub fn entries(&self) -> Vec<SettingEntry> {
        self.clone().settings().iter().map(Setting::entry).collect()
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = self.subject.settings();
        settings.extend(self.measure.settings());
        settings.extend([
            Setting::new("palette", &mut self.palette, PaletteType, "The colour palette."),
            Setting::new(
                "title",
                &mut self.title,
                TextLine { longest: 200 },
                "The name that the status line and the gallery show.",
            ),
            Setting::new(
                "about",
                &mut self.about,
                TextLine { longest: 1000 },
                "A sentence on what to look for.",
            ),
        ]);
        settings
    }

    fn setting(&mut self, name: &str) -> Result<Setting<'_>, SceneError> {
        let kind = self.info().name;
        Setting::find(self.settings(), name, kind)
    }

    /// Draws the scene in its palette. A chart is captioned with the first two status phrases.
    pub fn render(&self, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let ramp = self.palette.ramp();
        let mut rendering = match self.measure.mode {
            Some(mode) => {
                measuring::picture(&self.subject, mode, self.measure.fineness, &ramp, job)
            }
            None => self.adapted(job.frame).subject.render(&ramp, job),
        }?;
        if rendering.stats.is_lost {
            job.observer.warning(NOTHING_IN_VIEW);
        }
        if let Drawing::Chart(chart) | Drawing::Beside(.., chart) = &mut rendering.drawing {
            let phrases = self.status(&rendering.stats).into_iter().take(2);
            chart.caption =
                phrases.chain(rendering.stats.remark.clone()).collect::<Vec<_>>().join(", ");
        }
        Ok(rendering)
    }

    /// Refuses a picture that would not fit in memory, with `extra` bytes for each pixel.
    pub fn check_memory(&self, frame: Frame, extra: usize) -> Result<(), SceneError> {
        /// No model takes more than this for each pixel.
        const LARGEST_MODEL: usize = 64;
        let Footprint { picture, model, .. } = self.info().footprint;
        let model = model.min(LARGEST_MODEL * frame.area());
        TooLarge::check(frame, (picture + extra) * frame.area() + model)
    }

    /// The raw numbers behind the picture.
    pub fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        TooLarge::check(job.frame, self.info().footprint.numbers * job.frame.area())?;
        self.adapted(job.frame).subject.numbers(job)
    }
}
