//! What every kind of fractal must be able to do, and the list of kinds.

use std::any::Any;
use std::fmt::Debug;

use super::clouds::Clouds;
use super::coastline::Coastline;
use super::curve::{Curve, Forks};
use super::design::Design;
use super::escape::Escape;
use super::fbm::Fbm;
use super::ifs::Ifs;
use super::land::Land;
use super::music::Music;
use super::noise::Noise;
use super::planet::Planet;
use super::rig::Rig;
use super::setting::Setting;
use super::solid::Solid;
use super::weierstrass::Wave;
use super::{
    Beat, Context, Fact, Find, Findings, Job, Numbers, Painting, Scene, SceneError, Specimen, Stop,
    Verb,
};
use crate::base::Sign;
use crate::fractal::sound::Sound;
use crate::picture::marks::Layer;
use crate::picture::{Frame, Medium, Point, Ramp, Spot, View};

pub const KINDS: &[fn() -> Box<dyn Kind>] = &[
    || Box::new(Escape::mandelbrot()),
    || Box::new(Escape::julia()),
    || Box::new(Ifs::default()),
    || Box::new(Solid::default()),
    || Box::new(Curve::default()),
    || Box::new(Forks::default()),
    || Box::new(Wave::default()),
    || Box::new(Fbm::default()),
    || Box::new(Noise::default()),
    || Box::new(Coastline::default()),
    || Box::new(Music::default()),
    || Box::new(Land::landscape()),
    || Box::new(Land::craters()),
    || Box::new(Planet::default()),
    || Box::new(Clouds::default()),
];

/// The ways of making a fractal. The explorer keeps a scene of each open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Escape,
    Steps,
    Chaos,
    Noise,
    Curve,
    Solid,
    World,
}

impl Family {
    pub fn name(self) -> &'static str {
        match self {
            Self::Escape => "Mandelbrot",
            Self::Steps => "IFS",
            Self::Chaos => "chaos game",
            Self::Noise => "fBm",
            Self::Curve => "curves",
            Self::Solid => "solids",
            Self::World => "worlds",
        }
    }
}

/// `Scene` documents the methods that it only passes on.
pub trait Kind: Value {
    /// As a scene file spells it.
    fn name(&self) -> &'static str;
    fn title(&self) -> &'static str;
    fn family(&self) -> Family;

    /// The one table of settings, which files, the command line, the panel and the docs all read.
    fn settings(&mut self) -> Vec<Setting<'_>>;

    /// The settings that a file may not leave out.
    fn required(&self) -> &'static [&'static str] {
        &[]
    }

    /// Checks the settings against each other, after those named in `given` have changed.
    fn settle(&mut self, _given: &[&str]) -> Result<(), SceneError> {
        Ok(())
    }

    /// Whether the other's title would be true of this scene too.
    fn has_subject_of(&self, other: &Scene) -> bool {
        other.kind_name() == self.name()
    }

    fn investigate(&self, _job: &mut Job<'_>) -> Result<Findings, Stop> {
        Ok(Findings::default())
    }

    fn facts(&self, findings: &Findings) -> Vec<Fact>;
    fn status(&self, findings: &Findings) -> Vec<String>;

    fn warning(&self) -> Option<String> {
        None
    }

    fn medium(&self) -> Medium;

    fn view(&self, _frame: Frame) -> Option<View> {
        None
    }

    fn design(&self) -> Option<Design> {
        None
    }

    fn position(&self, _spot: Spot, _frame: Frame) -> Option<Point> {
        None
    }

    fn check_frame(&self, _frame: Frame) -> Result<(), SceneError> {
        Ok(())
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop>;
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, Stop>;

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        Specimen::painted("its picture", self, job)
    }

    fn curve(&self, _job: &Job<'_>) -> Result<Vec<Point>, Stop> {
        Err(Stop::no_curve())
    }

    /// What the lengths of its curve are in.
    fn unit(&self) -> Option<&'static str> {
        None
    }

    fn sound(&self) -> Option<Sound> {
        None
    }

    fn layers(&self, _ramp: &Ramp, _job: &Job<'_>) -> Result<Option<Vec<Layer>>, Stop> {
        Ok(None)
    }

    /// The view of the whole, if a film should zoom from there down to this.
    fn approach(&self) -> Option<View> {
        None
    }

    fn label(&self, verb: Verb) -> Option<&'static str>;

    fn hints(&self) -> Vec<Verb>;
    fn rig(&mut self) -> Rig<'_>;
    fn perform(&mut self, verb: Verb, context: &Context<'_>) -> Result<(), SceneError>;

    fn seek(&self, _job: &mut Job<'_>) -> Result<Find, Stop> {
        Err(SceneError::new("There is nothing to find in this scene.").into())
    }

    /// Whether play goes by what painting finds.
    fn steers(&self) -> bool {
        false
    }

    fn cue(&mut self, _context: &Context<'_>) {}
    fn play(&mut self, way: Sign, context: &Context<'_>) -> Result<Option<Beat>, SceneError>;
}

impl Scene {
    /// The scene's kind, if it is a `K`.
    pub(super) fn as_kind<K: Kind>(&self) -> Option<&K> {
        (&*self.kind as &dyn Any).downcast_ref()
    }
}

/// Lets a boxed kind be copied and compared like the plain value that it is.
pub trait Value: Any + Debug + Send + Sync {
    fn boxed(&self) -> Box<dyn Kind>;
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<K: Kind + Clone + PartialEq> Value for K {
    fn boxed(&self) -> Box<dyn Kind> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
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
