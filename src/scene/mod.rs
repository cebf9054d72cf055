//! What a scene is: a plain value that can be set, compared, saved and rendered. This module knows
//! no particular kind of fractal.

mod action;
mod cache;
mod control;
pub mod document;
mod error;
mod explore;
mod facts;
mod job;
mod kind;
mod look;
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
pub use cache::Cache;
pub use control::{Control, Controls, Editor, PlaybackChange, Steering};
pub use error::{RenderError, SceneError, TooLarge, Unsupported};
pub use facts::Fact;
pub use job::{Job, Numbers, RenderObserver, RenderStats, Rendering};
pub use kind::{Animation, Dive, Exports, Family, Footprint, Geometry, Kind, KindInfo, Search};
pub use look::Look;
pub use measure_input::{MeasureInput, measuring_frame};
pub use setting::{Assignment, Literal, SettingEntry, SettingGroup};
pub use viewport::{AutoView, ViewError, Viewport};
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

/// The name of the setting that every scene has for its palette.
pub const PALETTE: &str = "palette";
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
    pub fn status(&self, frame: Frame, stats: &RenderStats) -> Vec<String> {
        if self.is_measured() { Vec::new() } else { self.subject.status(frame, stats) }
    }

    /// Values derived from its settings and from `stats`.
    pub fn facts(&self, frame: Frame, stats: &RenderStats) -> Vec<Fact> {
        if self.is_measured() {
            [stats.facts.clone(), self.subject.facts(frame, &RenderStats::default())].concat()
        } else {
            self.subject.facts(frame, stats)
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

    /// Follows a change: see `Kind::reconcile`.
    fn settle(&mut self, given: &[&str]) -> Result<(), SceneError> {
        let Some(kind) = self.subject.fractal_mut() else { return Ok(()) };
        kind.reconcile(given);
        kind.validate().map(drop)
    }

    /// Its own title, or else its kind's.
    pub fn title(&self) -> &str {
        if self.title.is_empty() { self.info().title } else { &self.title }
    }

    /// Its title, or its kind's if the title came from `opened` and no longer describes the scene.
    pub fn title_since(&self, opened: &Self) -> &str {
        let is_stale = self.title == opened.title && !self.has_subject_of(opened);
        if is_stale { self.info().title } else { self.title() }
    }

    /// See `Kind::has_same_subject`.
    pub fn has_subject_of(&self, other: &Self) -> bool {
        match (self.fractal(), other.fractal()) {
            (Some(own), Some(other)) => own.shares_subject(other),
            (own, other) => own.is_none() && other.is_none(),
        }
    }

    pub fn about(&self) -> &str {
        &self.about
    }

    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    pub fn with_palette(&self, palette: Palette) -> Self {
        Self { palette, ..self.clone() }
    }

    /// This scene with another title and description.
    pub fn titled(self, title: &str, about: &str) -> Self {
        Self { title: printable(title), about: printable(about), ..self }
    }

    /// This scene with the title and description of `other`.
    pub fn named_like(self, other: &Self) -> Self {
        self.titled(&other.title, &other.about)
    }

    /// A warning about settings that are unusual, or about the data.
    pub fn warning(&self) -> Option<String> {
        self.subject.warning()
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
        scene.settle(&given)?;
        Ok(scene)
    }

    /// This scene with another fractal, if that is valid.
    pub fn with_fractal(&self, kind: impl Kind) -> Result<Self, SceneError> {
        kind.validate()?;
        Ok(Self { subject: Subject::Fractal(Box::new(kind)), ..self.clone() })
    }

    /// This scene with one setting at its next or previous value. A count that is `auto` steps from
    /// its number in `frame`.
    pub fn turned(&self, name: &str, sign: Sign, frame: Frame) -> Result<Self, SceneError> {
        let mut scene = self.clone();
        let mut setting = scene.setting(name)?;
        let resolved = self.entries_with_counts(frame).into_iter().find(|entry| entry.name == name);
        if let Some(entry) = resolved.filter(|entry| entry.value != setting.entry().value) {
            setting.set(&entry.value)?;
        }
        setting.turn(sign)?;
        drop(setting);
        scene.settle(&[name])?;
        Ok(scene)
    }

    /// Its settings, with each `auto` count replaced by the fact of the same name.
    fn entries_with_counts(&self, frame: Frame) -> Vec<SettingEntry> {
        let mut entries = self.entries();
        let facts = self.subject.facts(frame, &RenderStats::default());
        for entry in entries.iter_mut().filter(|entry| entry.value == Literal::text("auto")) {
            let fact = facts.iter().find(|fact| fact.name == entry.name);
            if let Some(count) = fact.and_then(|fact| fact.data.as_u64()) {
                entry.value = Literal::Bare(count.to_string());
            }
        }
        entries
    }

    /// Every setting with its value.
    pub fn entries(&self) -> Vec<SettingEntry> {
        self.clone().settings().iter().map(Setting::entry).collect()
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = self.subject.settings();
        settings.extend(self.measure.settings());
        settings.extend([
            Setting::new(PALETTE, &mut self.palette, PaletteType, "The colour palette.")
                .of_colors(),
            Setting::new(
                "title",
                &mut self.title,
                TextLine { longest: 200 },
                "The name that the status line and the gallery show.",
            )
            .in_group(SettingGroup::Description),
            Setting::new(
                "about",
                &mut self.about,
                TextLine { longest: 1000 },
                "A sentence on what to look for.",
            )
            .in_group(SettingGroup::Description),
        ]);
        settings
    }

    fn setting(&mut self, name: &str) -> Result<Setting<'_>, SceneError> {
        let kind = self.info().name;
        Setting::find(self.settings(), name, kind)
    }

    /// Draws the scene in its palette. A chart is captioned with the first two status phrases.
    pub fn render(&self, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        job.cache.reserve_for(self.info().name);
        let ramp = self.palette.ramp();
        let mut rendering = match self.measure.mode {
            Some(mode) => {
                measuring::picture(&self.subject, mode, self.measure.fineness, &ramp, job)
            }
            None => self.subject.render(&ramp, job),
        }?;
        if rendering.stats.is_lost {
            job.observer.warning(NOTHING_IN_VIEW);
        }
        if let Drawing::Chart(chart) | Drawing::Beside(.., chart) = &mut rendering.drawing {
            let phrases = self.status(job.frame, &rendering.stats).into_iter().take(2);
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
        self.subject.numbers(job)
    }
}
