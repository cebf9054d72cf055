//! The autopilot, which zooms towards detail, and what it remembers from one tick to the next.

use crate::base::Decimal;
use crate::picture::{ExactPoint, Frame, View};
use crate::render::escape::{ColorRange, EscapeStats, WHOLE};
use crate::scene::{ViewError, planar};

/// The least that one tick multiplies the radius by.
pub const DIVE_ZOOM: f64 = 0.96;
/// Zooming pauses while the target is further from the centre than this fraction of the radius.
const NEAR: f64 = 0.45;
/// From a view of a larger radius than this, which shows the whole set, it looks for waypoints at once.
const WIDE: f64 = 1.0;
/// The powers of ten that it goes its own way for, before it looks for waypoints.
const FREE_DIVE: f64 = 1.5;
/// It waits this much deeper for them, and after finding none it tries again this much deeper.
const PATIENCE: f64 = 0.03;
const RETRY: f64 = 0.7;

/// How far the autopilot goes from one picture to the next.
#[derive(Clone, Copy)]
pub struct DiveStride {
    /// What it multiplies the radius by, and the same while no detail is in view.
    pub zoom: f64,
    zoom_out: f64,
    /// The fractions of the way to the target, to the right stretch and to the view's own colours.
    pan: f64,
    stretch: f64,
    color: f64,
    /// Whether it stays within the last view, so that the last picture shows all of the way.
    is_nested: bool,
}

impl DiveStride {
    pub const TICK: Self = Self {
        zoom: DIVE_ZOOM,
        zoom_out: 1.25,
        pan: 0.14,
        stretch: 0.06,
        color: 0.08,
        is_nested: false,
    };
    /// From one key picture to the next.
    pub const KEY: Self =
        Self { zoom: 0.625, zoom_out: 1.6, pan: 0.55, stretch: 0.5, color: 0.6, is_nested: true };
}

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

    /// Moves on by one stride, given what the picture of its view has shown.
    pub fn advance(
        &mut self,
        stride: DiveStride,
        details: Option<&EscapeStats>,
        frame: Frame,
    ) -> Result<(), ViewError> {
        let depth = self.view.radius.log10();
        if let Some(own_range) = details.and_then(|details| details.view_range) {
            self.color_range = Some(
                self.color_range.map_or(own_range, |own| own.towards(own_range, stride.color)),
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
        self.view =
            planar::check_limits(dived(&self.view, stride, self.waypoints.last(), details, frame))?;
        Ok(())
    }
}

/// The view one stride further towards the waypoint, or else towards detail.
fn dived(
    view: &View,
    stride: DiveStride,
    waypoint: Option<&View>,
    details: Option<&EscapeStats>,
    frame: Frame,
) -> View {
    let detail =
        details.and_then(|details| details.target).map(|at| at.component_mul(&frame.middle()));
    let Some(at) = waypoint.map(|waypoint| waypoint.pixels_from(view, frame)).or(detail) else {
        let radius = if view.radius.to_f64() < 4.0 * WHOLE {
            view.radius * stride.zoom_out
        } else {
            view.radius
        };
        // Far from the set, move towards the origin to find it.
        let shrunk = |along: &Decimal| Decimal::from_float_exp(along.to_float_exp() * 0.8, 6);
        let center = if radius == view.radius {
            ExactPoint { x: shrunk(&view.center.x), y: shrunk(&view.center.y) }
        } else {
            view.center.clone()
        };
        return View { center, radius: radius.rounded(4), ..*view };
    };
    let is_nested = stride.is_nested && at.component_div(&frame.middle()).amax() <= 1.0;
    let is_near = is_nested || at.norm() < NEAR * frame.shorter_side() / 2.0;
    let radius = (view.radius * if is_near { stride.zoom } else { 1.0 }).rounded(4);
    let room = frame.middle() * if is_nested { 1.0 - stride.zoom } else { f64::INFINITY };
    let pan = (at * stride.pan).inf(&room).sup(&-room);
    let orientation = details
        .and_then(|details| details.orientation)
        .map_or(view.orientation, |goal| view.orientation.towards(goal, stride.stretch));
    View { radius, orientation, ..view.moved(pan, frame) }
}
