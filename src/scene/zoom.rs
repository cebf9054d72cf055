//! A film's zoom from the whole set to a scene's view.

use std::f64::consts::LOG10_2;

use super::Scene;
use crate::picture::{Frame, View};

/// The fraction of its time in which a zoom gathers speed, and in which it stops. A long zoom does so
/// within `LONGEST_EASING` halvings.
const EASING: f64 = 0.2;
const LONGEST_EASING: f64 = 8.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Zoom {
    pub whole: View,
    pub target: View,
    /// The halvings of the radius that the film leaves out at its start.
    pub skipped: f64,
    pub frames: usize,
}

impl Zoom {
    /// `None` unless the scene is zoomed in, and zooming is its animation.
    pub fn of(scene: &Scene, frame: Frame, frames: usize) -> Option<Self> {
        let whole = scene.clone().dive()?.start_view();
        let target = scene.view(frame)?;
        ((whole.radius / target.radius).log10() > 0.5).then_some(Self {
            whole,
            target,
            skipped: 0.0,
            frames,
        })
    }

    pub fn halvings(&self) -> f64 {
        (self.whole.radius / self.target.radius).log10() / LOG10_2
    }

    pub fn halvings_per_frame(&self) -> f64 {
        (self.halvings() - self.skipped) / self.frames.max(1) as f64
    }

    /// The halvings that lie above a frame. The speed is constant, but for the two ends.
    pub fn depth(&self, index: usize) -> f64 {
        let shown = self.halvings() - self.skipped;
        if index + 1 >= self.frames {
            return self.halvings();
        }
        let time = index as f64 / (self.frames - 1) as f64;
        let easing = EASING.min(LONGEST_EASING / shown);
        let lost = |time: f64| (easing - time).max(0.0).powi(2) / (2.0 * easing);
        self.skipped
            + shown * (time - easing / 2.0 + lost(time) - lost(1.0 - time)) / (1.0 - easing)
    }

    pub fn view(&self, depth: f64) -> View {
        self.whole.towards(&self.target, depth / self.halvings())
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::base::FloatExp;
    use crate::picture::ExactPoint;

    #[test]
    fn a_zoom_starts_and_ends_at_rest_and_never_turns_back() {
        let view =
            |halvings: i32| View::upright(ExactPoint::default(), FloatExp::new(1.0, -halvings));
        let zoom = Zoom { whole: view(0), target: view(100), skipped: 20.0, frames: 801 };
        let step = |index: usize| zoom.depth(index + 1) - zoom.depth(index);
        assert_abs_diff_eq!(zoom.depth(0), 20.0, epsilon = 1e-9);
        assert_abs_diff_eq!(zoom.depth(400), 60.0, epsilon = 1e-9);
        assert!(
            step(0).max(step(799)) < step(400) / 50.0 && (0..800).all(|index| step(index) > 0.0)
        );
        assert_eq!(zoom.view(zoom.depth(800)), view(100));
    }
}
