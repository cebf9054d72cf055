//! What a dive remembers from one tick to the next. It is no setting, and any other change of the
//! view drops it.

use super::shade::ColorRange;
use crate::picture::View;
use crate::scene::RenderStats;

/// The share of the way to the view's own range of colours that one tick moves.
const COLOR_SHARE: f64 = 0.08;
/// A view of this radius or more shows much of the whole set, and its dive looks for a way at once.
pub const WIDE: f64 = 0.5;
/// The powers of ten that the dive goes its own way for, before it looks for waypoints.
const FREE_DIVE: f64 = 1.5;
/// It waits this much deeper for them, and after finding none it tries again this much deeper.
const PATIENCE: f64 = 0.03;
const RETRY: f64 = 0.7;

#[derive(Clone, Debug)]
pub struct DiveState {
    /// The view that it belongs to.
    pub view: View,
    pub color_range: Option<ColorRange>,
    /// The views to pass through, the deepest first.
    waypoints: Vec<View>,
    /// log₁₀ of the radius at which to look for more.
    search_at: f64,
}

/// Only its colours tell two scenes apart.
#[derive(Clone, Debug, Default)]
pub struct KeptDiveState(pub Option<DiveState>);

impl KeptDiveState {
    /// Lets the picture have its view's own colours again.
    pub fn release_colors(&mut self) {
        if let Some(dive_state) = &mut self.0 {
            dive_state.color_range = None;
        }
    }
}

impl PartialEq for KeptDiveState {
    fn eq(&self, other: &Self) -> bool {
        let colors = |kept: &Self| kept.0.as_ref()?.color_range;
        colors(self) == colors(other)
    }
}

impl DiveState {
    pub fn new(view: &View, stats: &RenderStats) -> Self {
        let color_range =
            stats.color_range.filter(|_| stats.fitting_range.is_some()).map(ColorRange::between);
        Self {
            view: view.clone(),
            color_range,
            waypoints: Vec::new(),
            search_at: view.radius.log10()
                - if view.radius.to_f64() > 2.0 * WIDE { 0.0 } else { FREE_DIVE },
        }
    }

    pub fn wants_waypoints(&self) -> bool {
        self.waypoints.is_empty() && self.view.radius.log10() < self.search_at
    }

    pub fn waypoint(&self) -> Option<&View> {
        self.waypoints.last()
    }

    /// Takes in what the picture of its view has shown.
    pub fn update(&mut self, stats: &RenderStats) {
        let depth = self.view.radius.log10();
        if let Some(fitting) = stats.fitting_range.map(ColorRange::between) {
            self.color_range =
                Some(self.color_range.map_or(fitting, |own| own.towards(fitting, COLOR_SHARE)));
        }
        if self.wants_waypoints() {
            self.waypoints = stats.waypoints.iter().rev().cloned().collect();
            if depth < self.search_at - PATIENCE {
                self.search_at -= RETRY;
            }
        }
        while self.waypoints.pop_if(|next| depth <= next.radius.log10()).is_some() {
            self.search_at = depth - FREE_DIVE;
        }
    }
}
