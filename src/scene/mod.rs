//! Scenes: what is shown, as plain values that can be set, compared, saved and painted.

mod clouds;
mod coastline;
mod curve;
mod data;
mod error;
mod escape;
mod facts;
mod fbm;
mod film;
mod gauge;
mod glide;
mod ifs;
mod job;
mod kind;
mod land;
mod levels;
mod music;
mod noise;
mod planar;
mod planet;
mod plotter;
mod recorder;
mod rig;
pub mod setting;
mod solid;
mod specimen;
mod system;
mod timeline;
mod verb;
mod viewpoint;
mod weierstrass;

pub use data::Sample;
pub use error::{SceneError, Stop};
pub use facts::Fact;
pub use film::Film;
pub use job::{Cache, Findings, Job, Numbers, Painting, Watcher};
pub use kind::Family;
pub use setting::{Assignment, Entry, Literal};
pub use specimen::Specimen;
pub use system::design;
pub use verb::{Beat, Context, Find, Heading, Stride, Verb};

use kind::{KINDS, Kind};
use setting::{Line, Palettes, Setting};

use self::gauge::Gauge;
use crate::base::Sign;
use crate::base::text::{quoted, suggestion};
use crate::fractal::sound::Sound;
use crate::picture::marks::Layer;
use crate::picture::{Drawing, Frame, Medium, Offset, Palette, Point, Spot, View};

/// A kind of fractal and its settings. It is the preset, the saved file, the command line and the
/// undo entry, and it is always valid.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    title: String,
    about: String,
    palette: Palette,
    gauge: Gauge,
    kind: Box<dyn Kind>,
}

impl Scene {
    /// Every kind with its defaults.
    pub fn kinds() -> impl Iterator<Item = Self> {
        KINDS.iter().map(|new| Self {
            title: String::new(),
            about: String::new(),
            palette: Palette::default(),
            gauge: Gauge::default(),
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
        scene.kind.settle(&given)?;
        Ok(scene)
    }

    /// This scene with one setting at its next or previous value.
    pub fn turned(&self, name: &str, way: Sign) -> Result<Self, SceneError> {
        let mut scene = self.clone();
        scene.setting(name)?.turn(way)?;
        scene.kind.settle(&[name])?;
        Ok(scene)
    }

    /// This scene under the other's title.
    pub fn named_like(self, other: &Self) -> Self {
        Self { title: other.title.clone(), about: other.about.clone(), ..self }
    }

    /// Every setting with its value.
    pub fn entries(&self) -> Vec<Entry> {
        self.clone().settings().iter().map(Setting::entry).collect()
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = self.kind.settings();
        settings.extend(self.gauge.settings());
        settings.extend([
            Setting::new("palette", &mut self.palette, Palettes, "The colours."),
            Setting::new(
                "title",
                &mut self.title,
                Line { longest: 200 },
                "The name that the status line and the gallery show.",
            ),
            Setting::new(
                "about",
                &mut self.about,
                Line { longest: 1000 },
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
        let is_stale = self.title == opened.title && !self.kind.has_subject_of(opened);
        if is_stale { self.kind.title() } else { self.title() }
    }

    fn is_measured(&self) -> bool {
        self.gauge.tool.is_some()
    }

    pub fn about(&self) -> &str {
        &self.about
    }

    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    pub fn facts(&self, findings: &Findings) -> Vec<Fact> {
        if self.is_measured() {
            [findings.facts.clone(), self.kind.facts(&Findings::default())].concat()
        } else {
            self.kind.facts(findings)
        }
    }

    /// Where one is, in a few short phrases, the most telling first.
    pub fn status(&self, findings: &Findings) -> Vec<String> {
        if self.is_measured() { Vec::new() } else { self.kind.status(findings) }
    }

    /// Something odd about the scene that does not keep it from being drawn.
    pub fn warning(&self) -> Option<String> {
        self.kind.warning()
    }

    /// What the scene looks best in.
    pub fn medium(&self) -> Medium {
        if self.is_measured() { Medium::Dots } else { self.kind.medium() }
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
    pub fn design(&self) -> Option<design::Design> {
        self.kind.design()
    }

    /// Where a point of its design lies among the pixels.
    pub fn position(&self, spot: Spot, frame: Frame) -> Option<Point> {
        self.kind.position(spot, frame).filter(|_| !self.is_measured())
    }

    /// Whether the two differ by a pan or a zoom at most.
    pub fn shows_same_as(&self, other: &Self) -> bool {
        self.palette == other.palette && self.unplaced() == other.unplaced()
    }

    fn unplaced(&self) -> Box<dyn Kind> {
        let mut kind = self.kind.clone();
        kind.rig().unplace();
        kind
    }
}

/// Painting.
impl Scene {
    /// Refuses a frame whose pixels are too small to be told apart.
    pub fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        self.kind.check_frame(frame)
    }

    pub fn paint(&self, job: &mut Job<'_>) -> Result<Painting, Stop> {
        let ramp = self.palette.ramp();
        let mut painting = if self.is_measured() {
            gauge::picture(&*self.kind, self.gauge, &ramp, job)
        } else {
            self.kind.paint(&ramp, job)
        }?;
        if let Drawing::Chart(chart) | Drawing::Beside(_, chart) = &mut painting.drawing {
            let phrases = self.status(&painting.findings).into_iter().take(2);
            chart.caption =
                phrases.chain(painting.findings.remark.clone()).collect::<Vec<_>>().join(", ");
        }
        Ok(painting)
    }

    /// What painting would find, without the picture.
    pub fn investigate(&self, job: &mut Job<'_>) -> Result<Findings, Stop> {
        if self.is_measured() {
            gauge::investigate(&*self.kind, self.gauge, job)
        } else {
            self.kind.investigate(job)
        }
    }

    /// Does the work of `Verb::Seek`.
    pub fn seek(&self, job: &mut Job<'_>) -> Result<Find, Stop> {
        self.kind.seek(job)
    }

    /// Its picture as lines and shapes, if it is made of few enough of those.
    pub fn layers(&self, job: &Job<'_>) -> Result<Option<Vec<Layer>>, Stop> {
        if self.is_measured() { Ok(None) } else { self.kind.layers(&self.palette.ramp(), job) }
    }

    /// The set whose dimension is the scene's.
    pub fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        self.kind.specimen(job)
    }

    /// The same set as one line, if it is one.
    pub fn curve(&self, job: &Job<'_>) -> Result<Vec<Point>, Stop> {
        self.kind.curve(job)
    }

    /// What it sounds like, if it has a sound.
    pub fn sound(&self) -> Option<Sound> {
        self.kind.sound()
    }

    /// The raw numbers behind the picture.
    pub fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Stop> {
        self.kind.numbers(job)
    }
}

/// Exploring. Each of these gives a new scene, or says why there is none that way.
impl Scene {
    /// What this scene calls the verb, if it knows it.
    pub fn label(&self, verb: Verb) -> Option<&'static str> {
        match verb {
            _ if self.is_measured() => self.gauge.label(verb),
            Verb::Measure => Some("measure"),
            _ => self.kind.label(verb),
        }
    }

    /// What the arrows do, if anything.
    pub fn pan_label(&self) -> Option<&'static str> {
        self.kind.clone().rig().label().filter(|_| !self.is_measured())
    }

    pub fn has_camera(&self) -> bool {
        matches!(self.kind.clone().rig(), rig::Rig::Camera(_))
    }

    /// The verbs that a newcomer should see, the most inviting first.
    pub fn hints(&self) -> Vec<Verb> {
        if self.is_measured() { Gauge::hints() } else { self.kind.hints() }
    }

    pub fn panned(&self, by: Offset, frame: Frame) -> Result<Self, SceneError> {
        if self.is_measured() {
            return Ok(self.clone());
        }
        self.changed(|kind| kind.rig().pan(by, frame, self.unplaced().view(frame)))
    }

    /// This scene at a view that it has found.
    pub fn placed(&self, view: View) -> Self {
        let mut scene = self.clone();
        scene.kind.rig().place(view);
        scene
    }

    pub fn performed(&self, verb: Verb, context: &Context<'_>) -> Result<Self, SceneError> {
        if self.is_measured() || verb == Verb::Measure {
            let mut scene = self.clone();
            if self.label(verb).is_some() {
                scene.gauge.perform(verb);
            }
            return Ok(scene);
        }
        if verb == Verb::Reseed {
            return self.turned("seed", Sign::Plus);
        }
        self.changed(|kind| kind.perform(verb, context))
    }

    /// The scene that play starts from: this one, or its beginning if nothing is left to play.
    pub fn cued(&self, context: &Context<'_>) -> Self {
        let mut scene = self.clone();
        if self.is_measured() {
            scene.gauge.perform(Verb::Rewind);
        } else {
            scene.kind.cue(context);
        }
        scene
    }

    /// One beat of play further, or `None` at its end.
    pub fn played(
        &self,
        way: Sign,
        context: &Context<'_>,
    ) -> Result<Option<(Self, Beat)>, SceneError> {
        let mut scene = self.clone();
        let beat =
            if self.is_measured() { scene.gauge.play() } else { scene.kind.play(way, context)? };
        Ok(beat.map(|beat| (scene, beat)))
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
