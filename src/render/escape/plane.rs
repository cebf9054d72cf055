//! What the renderer is given: a view of the plane with its colours, and what is iterated there.

use super::Interior;
use super::coloring::Coloring;
use super::scheme::{ColorScheme, EscapeColoring};
use crate::base::{Cancel, Cancelled};
use crate::fractal::escape::{EscapeSystem, IterationProbe, PlaneSampler, Region};
use crate::picture::{ExactPoint, Frame, Orientation, PixelMode, View};
use crate::scene::{Fact, Kind};

/// The radius that shows a whole set.
pub const WHOLE: f64 = 1.25;
const OVERVIEW_ITERATIONS: u64 = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EscapeAnimation {
    Dive,
    Cycle,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plane {
    pub view: View,
    pub iterations: Option<u64>,
    pub scheme: ColorScheme,
    pub animation: EscapeAnimation,
    pub orbit: bool,
    pub inset: bool,
}

impl Plane {
    pub fn new(center: ExactPoint, radius: f64) -> Self {
        Self {
            view: View::upright(center, radius.into()),
            iterations: None,
            scheme: ColorScheme::default(),
            animation: EscapeAnimation::Dive,
            orbit: false,
            inset: false,
        }
    }

    /// A plain and quick picture of this view, for a corner of another.
    pub fn overview(view: View) -> Self {
        Self {
            view,
            iterations: Some(OVERVIEW_ITERATIONS),
            ..Self::new(ExactPoint::default(), WHOLE)
        }
    }

    /// A view from afar, turned and mirrored like this one. A stretch suits only the place that it
    /// was chosen for.
    pub fn view_of(&self, center: ExactPoint, radius: f64) -> View {
        let orientation =
            Orientation { stretch: 1.0, stretch_degrees: 0.0, ..self.view.orientation };
        View { center, radius: radius.into(), orientation }
    }

    /// The region of the plane that rendering a frame samples.
    pub fn region<D>(&self, frame: Frame, dynamics: D) -> Region<D> {
        let corner = frame.room().norm() / 2.0;
        let longest = self.view.orientation.longest_step();
        // The probe's centre lies up to 0.6 radii from the view's.
        let probed = (IterationProbe::REACH + 0.6) * frame.shorter_side() / 2.0;
        Region {
            dynamics,
            center: self.view.center.clone(),
            pitch: self.view.pitch(frame),
            reach: corner.max(probed) * longest,
            spacing: longest.recip(),
        }
    }

    /// Dots trace the boundary by its distance, which no pattern may disturb.
    pub fn coloring(&self, frame: Frame, bailout: f64) -> Coloring {
        match self.scheme.coloring {
            EscapeColoring::Bands => Coloring::Bands,
            _ if frame.pixel_mode == PixelMode::Dots => Coloring::Smooth,
            EscapeColoring::Smooth => Coloring::Smooth,
            EscapeColoring::Stripes => Coloring::Stripes,
            EscapeColoring::Trap => Coloring::Trap(self.scheme.trap),
            EscapeColoring::Decomposition => Coloring::Decomposition,
            EscapeColoring::Indexed => Coloring::Indexed(self.scheme.rules.clone(), bailout),
        }
    }
}

/// What the renderer needs to know of a kind.
pub trait EscapeTime: Kind {
    fn plane(&self) -> &Plane;

    fn plane_mut(&mut self) -> &mut Plane;

    /// A Julia set's parameter.
    fn c(&self) -> Option<&ExactPoint>;

    /// What is iterated, with this escape radius.
    fn system(&self, frame: Frame, bailout: f64) -> EscapeSystem;

    /// The view that shows all of it.
    fn whole_view(&self) -> View;

    /// The whole Julia set of the centre or, for a Julia set, the parameter plane.
    fn counterpart(&self) -> Option<Box<dyn EscapeTime>>;

    /// The facts that need iteration. `sampler` is prepared up to `limit`.
    fn orbit_facts(
        &self,
        sampler: &PlaneSampler,
        limit: u32,
        cancel: &Cancel,
    ) -> Result<Vec<Fact>, Cancelled>;

    /// How its orbits become colours.
    fn coloring(&self, frame: Frame, cancel: &Cancel) -> Result<Coloring, Cancelled>;

    /// The escape radius of its counts.
    fn bailout(&self) -> f64;

    /// Whether smooth colours may use a larger one.
    fn may_raise_bailout(&self) -> bool {
        true
    }

    /// The iteration limit, unless a probe is to choose it.
    fn fixed_limit(&self) -> Option<u32> {
        self.plane().iterations.map(|limit| limit as u32)
    }

    /// Views near this one for a dive to pass through, so that it meets something new. `limit` is that
    /// of this view's picture.
    fn waypoints(&self, _limit: u32, _cancel: &Cancel) -> Result<Vec<View>, Cancelled> {
        Ok(Vec::new())
    }

    fn interior(&self) -> Interior {
        Interior::Black
    }
}
