//! What every kind of fractal must be able to do, and the list of kinds.

use std::any::Any;
use std::fmt::Debug;

use super::setting::Setting;
use super::viewport::Viewport;
use super::{
    ActionContext, Fact, Job, MeasureInput, Numbers, RenderError, RenderStats, Rendering, Scene,
    SceneAction, SceneError, SearchResult, Tick,
};
use crate::base::Sign;
use crate::fractal::sound::Sound;
use crate::kinds::curves::coastline::Coastline;
use crate::kinds::curves::weierstrass::Weierstrass;
use crate::kinds::curves::{LSystem, Tree};
use crate::kinds::escape::Escape;
use crate::kinds::ifs::design::Design;
use crate::kinds::ifs::plane::Ifs;
use crate::kinds::ifs::solid::Solid;
use crate::kinds::signals::fbm::Fbm;
use crate::kinds::signals::music::Music;
use crate::kinds::signals::noise::Noise;
use crate::kinds::terrain::clouds::Clouds;
use crate::kinds::terrain::land::Land;
use crate::kinds::terrain::planet::Planet;
use crate::picture::marks::Layer;
use crate::picture::{Frame, PixelMode, Point, Point3, Ramp, View};

pub const KINDS: &[fn() -> Box<dyn Kind>] = &[
    || Box::new(Escape::mandelbrot()),
    || Box::new(Escape::julia()),
    || Box::new(Ifs::default()),
    || Box::new(Solid::default()),
    || Box::new(LSystem::default()),
    || Box::new(Tree::default()),
    || Box::new(Weierstrass::default()),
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
    fn validate(&mut self, _given: &[&str]) -> Result<(), SceneError> {
        Ok(())
    }

    /// Whether the other's title would be true of this scene too.
    fn has_same_subject(&self, other: &Scene) -> bool {
        other.kind_name() == self.name()
    }

    fn analyze(&self, _job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        Ok(RenderStats::default())
    }

    fn facts(&self, stats: &RenderStats) -> Vec<Fact>;
    fn status(&self, stats: &RenderStats) -> Vec<String>;

    fn warning(&self) -> Option<String> {
        None
    }

    fn pixel_mode(&self) -> PixelMode;

    fn view(&self, _frame: Frame) -> Option<View> {
        None
    }

    fn design(&self) -> Option<Design> {
        None
    }

    fn position(&self, _spot: Point3, _frame: Frame) -> Option<Point> {
        None
    }

    fn check_frame(&self, _frame: Frame) -> Result<(), SceneError> {
        Ok(())
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError>;
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError>;

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        MeasureInput::rendered("its picture", self, job)
    }

    fn curve(&self, _job: &Job<'_>) -> Result<Vec<Point>, RenderError> {
        Err(RenderError::no_curve())
    }

    /// What the lengths of its curve are in.
    fn unit(&self) -> Option<&'static str> {
        None
    }

    fn sound(&self) -> Option<Sound> {
        None
    }

    fn layers(&self, _ramp: &Ramp, _job: &Job<'_>) -> Result<Option<Vec<Layer>>, RenderError> {
        Ok(None)
    }

    /// The view of the whole, if a film should zoom from there down to this.
    fn approach(&self) -> Option<View> {
        None
    }

    fn label(&self, action: SceneAction) -> Option<&'static str>;

    fn hints(&self) -> Vec<SceneAction>;
    fn viewport(&mut self) -> Viewport<'_>;
    fn perform(
        &mut self,
        action: SceneAction,
        context: &ActionContext<'_>,
    ) -> Result<(), SceneError>;

    fn seek(&self, _job: &mut Job<'_>) -> Result<SearchResult, RenderError> {
        Err(SceneError::new("There is nothing to find in this scene.").into())
    }

    /// Whether play goes by what painting finds.
    fn steers(&self) -> bool {
        false
    }

    fn cue(&mut self, _context: &ActionContext<'_>) {}
    fn play(&mut self, way: Sign, context: &ActionContext<'_>) -> Result<Option<Tick>, SceneError>;
}

impl Scene {
    /// The scene's kind, if it is a `K`.
    pub fn as_kind<K: Kind>(&self) -> Option<&K> {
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
