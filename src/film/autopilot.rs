//! The autopilot, which zooms towards detail, and what it remembers from one tick to the next.

use crate::base::Decimal;
use crate::picture::{ExactPoint, Frame, View};
use crate::render::escape::{ColorRange, EscapeStats, WHOLE};
use crate::scene::{ViewError, planar};

/// The least that one tick multiplies the radius by.
pub const DIVE_ZOOM: f64 = 0.96;
/// Each tick multiplies the radius by this while no detail is in view.
const ZOOM_OUT: f64 = 1.25;
/// The fraction of the way to the target, and to the right stretch, that one tick moves.
const PAN_FRACTION: f64 = 0.14;
const STRETCH_FRACTION: f64 = 0.06;
/// Zooming pauses while the target is further from the centre than this fraction of the radius.
const NEAR: f64 = 0.45;
/// The fraction of the way to the view's own range of colours that one tick moves.
const COLOR_FRACTION: f64 = 0.08;
/// From a view of a larger radius than this, which shows the whole set, it looks for waypoints at once.
const WIDE: f64 = 1.0;
/// The powers of ten that it goes its own way for, before it looks for waypoints.
const FREE_DIVE: f64 = 1.5;
/// It waits this much deeper for them, and after finding none it tries again this much deeper.
const PATIENCE: f64 = 0.03;
const RETRY: f64 = 0.7;

#[derive(Clone, Debug)]
pub struct Autopilot {
    /// Where it has got to. What it remembers holds for no other view.
    pub view: View,
    /// It follows each view's own range slowly, so that the colours do not flicker.
    pub color_range: Option<ColorRange>,
    /// The views to pass through, the deepest first.
    waypoints: Vec<View>,
    /// log₁₀ of the radius at which to look for more.
    search_at: f64,
}

impl Autopilot {
    pub fn new(view: View, details: Option<&EscapeStats>) -> Self {
        Self {
            color_range: details
                .filter(|details| details.view_range.is_some())
                .map(|details| details.color_range),
            waypoints: Vec::new(),
            search_at: view.radius.log10()
                - if view.radius.to_f64() > WIDE { 0.0 } else { FREE_DIVE },
            view,
        }
    }

    pub fn wants_waypoints(&self) -> bool {
        self.waypoints.is_empty() && self.view.radius.log10() < self.search_at
    }

    /// Moves on by one tick, given what the picture of its view has shown.
    pub fn advance(
        &mut self,
        details: Option<&EscapeStats>,
        frame: Frame,
    ) -> Result<(), ViewError> {
        let depth = self.view.radius.log10();
        if let Some(own_range) = details.and_then(|details| details.view_range) {
            self.color_range = Some(
                self.color_range.map_or(own_range, |own| own.towards(own_range, COLOR_FRACTION)),
            );
        }
        if self.wants_waypoints() {
            self.waypoints
                .extend(details.iter().flat_map(|details| details.waypoints.iter().rev().cloned()));
            if depth < self.search_at - PATIENCE {
                self.search_at -= RETRY;
            }
        }
        while self.waypoints.pop_if(|next| depth <= next.radius.log10()).is_some() {
            self.search_at = depth - FREE_DIVE;
        }
        self.view = planar::check_limits(dived(&self.view, self.waypoints.last(), details, frame))?;
        Ok(())
    }
}

/// The view one tick further towards the waypoint, or else towards detail.
fn dived(
    view: &View,
    waypoint: Option<&View>,
    details: Option<&EscapeStats>,
    frame: Frame,
) -> View {
    let detail =
        details.and_then(|details| details.target).map(|at| at.component_mul(&frame.middle()));
    let Some(at) = waypoint.map(|waypoint| waypoint.pixels_from(view, frame)).or(detail) else {
        let radius =
            if view.radius.to_f64() < 4.0 * WHOLE { view.radius * ZOOM_OUT } else { view.radius };
        // Far from the set, move towards the origin to find it.
        let shrunk = |along: &Decimal| Decimal::from_float_exp(along.to_float_exp() * 0.8, 6);
        let center = if radius == view.radius {
            ExactPoint { x: shrunk(&view.center.x), y: shrunk(&view.center.y) }
        } else {
            view.center.clone()
        };
        return View { center, radius: radius.rounded(4), ..*view };
    };
    let is_near = at.norm() < NEAR * frame.shorter_side() / 2.0;
    let radius = (view.radius * if is_near { DIVE_ZOOM } else { 1.0 }).rounded(4);
    let orientation = details
        .and_then(|details| details.orientation)
        .map_or(view.orientation, |goal| view.orientation.towards(goal, STRETCH_FRACTION));
    View { radius, orientation, ..view.moved(at * PAN_FRACTION, frame) }
}
