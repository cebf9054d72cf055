//! What a scene is: a plain value that can be set, compared, saved and rendered. This module knows
//! no particular kind of fractal.

mod action;
mod control;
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
pub use measure_input::{MeasureInput, PointSet};
pub use setting::{Assignment, Literal, SettingEntry};
pub use viewport::{FittedView, ViewError, Viewport};
pub use zoom::Zoom;

use crate::base::Sign;
use crate::base::text::printable;
use crate::picture::{Drawing, Frame, Palette};
use measuring::{MeasureMode, Measuring};
use setting::{PaletteType, Setting, TextLine};

/// The warning for a picture that shows nothing of its fractal.
pub const NOTHING_IN_VIEW: &str = "nothing is in view: the picture shows no detail of the fractal.";

/// A kind of fractal and its settings. It is the preset, the saved file, the command line and the
/// undo entry, and it is always valid.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    title: String,
    about: String,
    palette: Palette,
    measuring: Measuring,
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
        Self {
            title: String::new(),
            about: String::new(),
            palette: Palette::default(),
            measuring: Measuring::off(kind),
            import_warning: ImportWarning::default(),
        }
    }

    /// What is shown: the fractal, or the measuring view around it.
    pub fn kind(&self) -> &dyn Kind {
        if self.measuring.mode.is_some() { &self.measuring } else { &*self.measuring.subject }
    }

    fn kind_mut(&mut self) -> &mut dyn Kind {
        if self.measuring.mode.is_some() {
            &mut self.measuring
        } else {
            &mut *self.measuring.subject
        }
    }

    /// The fractal itself, whether or not it is being measured.
    pub fn subject(&self) -> &dyn Kind {
        &*self.measuring.subject
    }

    pub fn info(&self) -> KindInfo {
        self.kind().info()
    }

    /// Its own title, or else its kind's.
    pub fn title(&self) -> &str {
        if self.title.is_empty() { self.info().title } else { &self.title }
    }

    /// Its title, or its kind's if the title came from `opened` and no longer describes the scene.
    pub fn title_since(&self, opened: &Self) -> &str {
        let is_stale =
            self.title == opened.title && !self.subject().shares_subject(opened.subject());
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

    /// What to tell the user when the scene is opened.
    pub fn warning(&self) -> Option<String> {
        let all: Vec<String> =
            self.import_warning.0.clone().into_iter().chain(self.kind().warning()).collect();
        (!all.is_empty()).then(|| all.join(" "))
    }

    /// This scene in the measuring view.
    pub fn measured(mut self, mode: MeasureMode) -> Self {
        self.measuring.mode = Some(mode);
        self
    }

    /// This scene with all of the assignments made, or the first error among them.
    pub fn with(&self, assignments: &[Assignment]) -> Result<Self, SceneError> {
        let mut scene = self.clone();
        for Assignment { name, value } in assignments {
            scene.setting(name)?.set(value)?;
        }
        let given: Vec<&str> = assignments.iter().map(|given| given.name.as_str()).collect();
        scene.measuring.validate(&given)?;
        Ok(scene)
    }

    /// This scene with one setting at its next or previous value.
    pub fn turned(&self, name: &str, sign: Sign) -> Result<Self, SceneError> {
        let mut scene = self.clone();
        scene.setting(name)?.turn(sign)?;
        scene.measuring.validate(&[name])?;
        Ok(scene)
    }

    /// An equal scene, whose `auto` counts have their numbers for this frame. Those numbers are what
    /// its status shows, and what its keys step from.
    pub fn adapted(&self, frame: Frame) -> Self {
        let mut scene = self.clone();
        scene.measuring.subject.adapt(frame);
        scene
    }

    /// Every setting with its value.
    pub fn entries(&self) -> Vec<SettingEntry> {
        self.clone().settings().iter().map(Setting::entry).collect()
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = self.measuring.settings();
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
        let mut rendering = self.adapted(job.frame).kind().render(&self.palette.ramp(), job)?;
        if rendering.stats.is_lost {
            job.observer.warning(NOTHING_IN_VIEW);
        }
        if let Drawing::Chart(chart) | Drawing::Beside(.., chart) = &mut rendering.drawing {
            let phrases = self.kind().status(&rendering.stats).into_iter().take(2);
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
        self.adapted(job.frame).subject().exports().ok_or(Unsupported::Numbers)?.numbers(job)
    }
}
