//! Escape-time fractals. Each kind says what is iterated, and all share one progressive renderer.

mod autopilot;
mod bands;
mod cache;
mod controls;
mod describe;
mod dive_state;
mod dwells;
mod film;
mod formula;
mod indexed;
mod interpolation;
mod overlay;
mod paint;
mod plane;
mod polynomial;
mod render;
mod samples;
mod scheme;
mod shade;
mod shading;

pub use formula::FormulaFractal;
pub use indexed::FRACTINT_COLOR_KEYS;
pub use plane::MOST_ITERATIONS;
pub use polynomial::Polynomial;

use crate::base::{Cancel, Cancelled};
use crate::fractal::escape::{EscapeSystem, PlaneSampler};
use crate::picture::{ExactPoint, Frame, View};
use crate::scene::{Fact, Kind};
use plane::Plane;
use shading::{Interior, Shading};

/// What the renderer, the keys and the autopilot need to know of a kind.
trait EscapeKind: Kind {
    fn plane(&self) -> &Plane;

    fn plane_mut(&mut self) -> &mut Plane;

    /// A Julia set's parameter.
    fn c(&self) -> Option<&ExactPoint>;

    /// What is iterated, with this escape radius.
    fn system(&self, frame: Frame, bailout: f64) -> EscapeSystem;

    /// The view that shows all of it.
    fn whole_view(&self) -> View;

    /// The whole Julia set of the centre or, for a Julia set, the parameter plane.
    fn counterpart(&self) -> Option<Box<dyn EscapeKind>>;

    /// The facts that need iteration. `sampler` is prepared up to `limit`.
    fn orbit_facts(
        &self,
        sampler: &PlaneSampler,
        limit: u32,
        cancel: &Cancel,
    ) -> Result<Vec<Fact>, Cancelled>;

    /// How its orbits become colours.
    fn shading(&self, frame: Frame, cancel: &Cancel) -> Result<Shading, Cancelled>;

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
