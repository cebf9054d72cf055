//! Scenes: what is shown, as plain values that can be set, compared, saved and painted.

mod action;
mod error;
mod facts;
mod film;
mod job;
pub mod kind;
mod measure_input;
pub mod measuring;
pub mod planar;
pub mod setting;
pub mod timeline;
mod tween;
pub mod viewpoint;
pub mod viewport;

pub use action::{ActionContext, Direction, SceneAction, SearchResult, StepSize, Tick};
pub use error::{RenderError, SceneError};
pub use facts::Fact;
pub use film::Film;
pub use job::{Cache, Job, Numbers, RenderObserver, RenderStats, Rendering};
pub use kind::Family;
pub use measure_input::MeasureInput;
pub use setting::{Assignment, Literal, SettingEntry};

use kind::{KINDS, Kind};
use setting::{PaletteType, Setting, TextLine};

use crate::base::Sign;
use crate::base::text::{quoted, suggestion};
use crate::fractal::sound::Sound;
use crate::picture::marks::Layer;
use crate::picture::{Drawing, Frame, Offset, Palette, PixelMode, Point, Point3, View};
use measuring::Measuring;

/// A kind of fractal and its settings. It is the preset, the saved file, the command line and the
/// undo entry, and it is always valid.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    pub title: String,
    pub about: String,
    pub palette: Palette,
    pub measuring: Measuring,
    pub kind: Box<dyn Kind>,
}

impl Scene {
    /// Every kind with its defaults.
    pub fn kinds() -> impl Iterator<Item = Self> {
        KINDS.iter().map(|new| Self {
            title: String::new(),
            about: String::new(),
            palette: Palette::default(),
            measuring: Measuring::default(),
            kind: new(),
        })
    }

    pub fn new(kind: &str, assignments: &[Assignment]) -> Result<Self, SceneError> {
        let Some(scene) = Self::kinds().find(|scene| scene.kind_name().eq_ignore_ascii_case(kind))
        else {
            let names: Vec<_> = Self::kinds().map(|scene| scene.kind_name()).collect();
            let help = suggestion(kind, names.iter().copied())
                .unwrap_or_else(|| format!(" The kinds are {}.", names.join(", ")));
            return Err(SceneError::about(
                "kind",
                format!("no kind of scene is called {}.{help}", quoted(kind)),
            ));
        };
        let changed = scene.with(assignments)?;
        match scene
            .kind
            .required()
            .iter()
            .find(|&&name| assignments.iter().all(|given| given.name != name))
        {
            Some(name) => {
                Err(SceneError::about("kind", format!("a scene of kind {kind} needs `{name}`.")))
            }
            None => Ok(changed),
        }
    }

    /// This scene with all of the assignments made, or the first objection to them.
    pub fn with(&self, assignments: &[Assignment]) -> Result<Self, SceneError> {
        let mut scene = self.clone();
        for Assignment { name, value } in assignments {
            scene.setting(name)?.set(value)?;
        }
        let given: Vec<&str> = assignments.iter().map(|given| given.name.as_str()).collect();
        scene.kind.validate(&given)?;
        Ok(scene)
    }

    /// This scene with one setting at its next or previous value.
    pub fn turned(&self, name: &str, way: Sign) -> Result<Self, SceneError> {
        let mut scene = self.clone();
        scene.setting(name)?.turn(way)?;
        scene.kind.validate(&[name])?;
        Ok(scene)
    }

    /// This scene under the other's title.
    pub fn named_like(self, other: &Self) -> Self {
        Self { title: other.title.clone(), about: other.about.clone(), ..self }
    }

    /// Every setting with its value.
    pub fn entries(&self) -> Vec<SettingEntry> {
        self.clone().settings().iter().map(Setting::entry).collect()
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = self.kind.settings();
        settings.extend(self.measuring.settings());
        settings.extend([
            Setting::new("palette", &mut self.palette, PaletteType, "The colours."),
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
        let kind = self.kind_name();
        Setting::find(self.settings(), name, kind)
    }
}

/// What a scene says of itself.
impl Scene {
    pub fn kind_name(&self) -> &'static str {
        self.kind.name()
    }

    pub fn family(&self) -> Family {
        self.kind.family()
    }

    /// Its own title, or else its kind's.
    pub fn title(&self) -> &str {
        if self.title.is_empty() { self.kind.title() } else { &self.title }
    }

    /// The title, unless the scene has since been turned into something that `opened` was not.
    pub fn title_since(&self, opened: &Self) -> &str {
        let is_stale = self.title == opened.title && !self.kind.has_same_subject(opened);
        if is_stale { self.kind.title() } else { self.title() }
    }

    fn is_measured(&self) -> bool {
        self.measuring.tool.is_some()
    }

    pub fn about(&self) -> &str {
        &self.about
    }

    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    pub fn facts(&self, stats: &RenderStats) -> Vec<Fact> {
        if self.is_measured() {
            [stats.facts.clone(), self.kind.facts(&RenderStats::default())].concat()
        } else {
            self.kind.facts(stats)
        }
    }

    /// Where one is, in a few short phrases, the most telling first.
    pub fn status(&self, stats: &RenderStats) -> Vec<String> {
        if self.is_measured() { Vec::new() } else { self.kind.status(stats) }
    }

    /// Something odd about the scene that does not keep it from being drawn.
    pub fn warning(&self) -> Option<String> {
        self.kind.warning()
    }

    /// What the scene looks best in.
    pub fn pixel_mode(&self) -> PixelMode {
        if self.is_measured() { PixelMode::Dots } else { self.kind.pixel_mode() }
    }

    /// The part of the plane that it shows, if it is planar.
    pub fn view(&self, frame: Frame) -> Option<View> {
        self.kind.view(frame).filter(|_| !self.is_measured())
    }

    /// The view of the whole that it is a small part of, if it is one.
    pub fn approach(&self) -> Option<View> {
        self.kind.approach().filter(|_| !self.is_measured())
    }

    /// Its maps, if the workbench can edit them.
    pub fn design(&self) -> Option<crate::kinds::ifs::design::Design> {
        self.kind.design()
    }

    /// Where a point of its design lies among the pixels.
    pub fn position(&self, point: Point3, frame: Frame) -> Option<Point> {
        self.kind.position(point, frame).filter(|_| !self.is_measured())
    }

    /// Whether the two differ by a pan or a zoom at most.
    pub fn shows_same_as(&self, other: &Self) -> bool {
        self.palette == other.palette && self.unplaced() == other.unplaced()
    }

    fn unplaced(&self) -> Box<dyn Kind> {
        let mut kind = self.kind.clone();
        kind.viewport().unplace();
        kind
    }
}

/// Painting.
impl Scene {
    /// Refuses a frame whose pixels are too small to be told apart.
    pub fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        self.kind.check_frame(frame)
    }

    pub fn render(&self, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let ramp = self.palette.ramp();
        let mut rendering = if self.is_measured() {
            measuring::picture(&*self.kind, self.measuring, &ramp, job)
        } else {
            self.kind.render(&ramp, job)
        }?;
        if let Drawing::Chart(chart) | Drawing::Beside(_, chart) = &mut rendering.drawing {
            let phrases = self.status(&rendering.stats).into_iter().take(2);
            chart.caption =
                phrases.chain(rendering.stats.remark.clone()).collect::<Vec<_>>().join(", ");
        }
        Ok(rendering)
    }

    /// What painting would find, without the picture.
    pub fn analyze(&self, job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        if self.is_measured() {
            measuring::analyze(&*self.kind, self.measuring, job)
        } else {
            self.kind.analyze(job)
        }
    }

    /// Does the work of `SceneAction::Seek`.
    pub fn seek(&self, job: &mut Job<'_>) -> Result<SearchResult, RenderError> {
        self.kind.seek(job)
    }

    /// Its picture as lines and shapes, if it is made of few enough of those.
    pub fn layers(&self, job: &Job<'_>) -> Result<Option<Vec<Layer>>, RenderError> {
        if self.is_measured() { Ok(None) } else { self.kind.layers(&self.palette.ramp(), job) }
    }

    /// The set whose dimension is the scene's.
    pub fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        self.kind.measure_input(job)
    }

    /// The same set as one line, if it is one.
    pub fn curve(&self, job: &Job<'_>) -> Result<Vec<Point>, RenderError> {
        self.kind.curve(job)
    }

    /// What it sounds like, if it has a sound.
    pub fn sound(&self) -> Option<Sound> {
        self.kind.sound()
    }

    /// The raw numbers behind the picture.
    pub fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        self.kind.numbers(job)
    }
}

/// Exploring. Each of these gives a new scene, or says why there is none that way.
impl Scene {
    /// What this scene calls the verb, if it knows it.
    pub fn label(&self, action: SceneAction) -> Option<&'static str> {
        match action {
            _ if self.is_measured() => self.measuring.label(action),
            SceneAction::Measure => Some("measure"),
            _ => self.kind.label(action),
        }
    }

    /// What the arrows do, if anything.
    pub fn pan_label(&self) -> Option<&'static str> {
        self.kind.clone().viewport().label().filter(|_| !self.is_measured())
    }

    pub fn has_camera(&self) -> bool {
        matches!(self.kind.clone().viewport(), viewport::Viewport::Camera(_))
    }

    /// The verbs that a newcomer should see, the most inviting first.
    pub fn hints(&self) -> Vec<SceneAction> {
        if self.is_measured() { Measuring::hints() } else { self.kind.hints() }
    }

    pub fn panned(&self, by: Offset, frame: Frame) -> Result<Self, SceneError> {
        if self.is_measured() {
            return Ok(self.clone());
        }
        self.changed(|kind| kind.viewport().pan(by, frame, self.unplaced().view(frame)))
    }

    /// This scene at a view that it has found.
    pub fn placed(&self, view: View) -> Self {
        let mut scene = self.clone();
        scene.kind.viewport().place(view);
        scene
    }

    pub fn performed(
        &self,
        action: SceneAction,
        context: &ActionContext<'_>,
    ) -> Result<Self, SceneError> {
        if self.is_measured() || action == SceneAction::Measure {
            let mut scene = self.clone();
            if self.label(action).is_some() {
                scene.measuring.perform(action);
            }
            return Ok(scene);
        }
        if action == SceneAction::Reseed {
            return self.turned("seed", Sign::Plus);
        }
        self.changed(|kind| kind.perform(action, context))
    }

    /// The scene that play starts from: this one, or its beginning if nothing is left to play.
    pub fn cued(&self, context: &ActionContext<'_>) -> Self {
        let mut scene = self.clone();
        if self.is_measured() {
            scene.measuring.perform(SceneAction::Rewind);
        } else {
            scene.kind.cue(context);
        }
        scene
    }

    /// One beat of play further, or `None` at its end.
    pub fn played(
        &self,
        way: Sign,
        context: &ActionContext<'_>,
    ) -> Result<Option<(Self, Tick)>, SceneError> {
        let mut scene = self.clone();
        let tick = if self.is_measured() {
            scene.measuring.play()
        } else {
            scene.kind.play(way, context)?
        };
        Ok(tick.map(|tick| (scene, tick)))
    }

    fn changed(
        &self,
        change: impl FnOnce(&mut dyn Kind) -> Result<(), SceneError>,
    ) -> Result<Self, SceneError> {
        let mut scene = self.clone();
        change(&mut *scene.kind)?;
        if scene.kind_name() != self.kind_name() {
            (scene.title, scene.about) = Default::default();
        }
        Ok(scene)
    }
}
