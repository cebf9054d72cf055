//! A smooth move from one view to another, which takes the same time however far it goes.

use std::time::{Duration, Instant};

use crate::base::smoothstep;
use crate::picture::View;
use crate::scene::Tick;

const DURATION: Duration = Duration::from_millis(2400);
/// A transition waits this long at most for each picture.
const LONGEST_WAIT: Duration = Duration::from_millis(200);
/// The longest zoom that the eye can follow in one transition, in powers of ten.
const MAX_FOLLOWABLE_DECADES: f64 = 12.0;

/// A move between two views that keeps its time, and how far it has got.
#[derive(Clone, Debug)]
pub struct Flight {
    pub from: View,
    pub to: View,
    pub length: Duration,
    pub age: Duration,
}

impl Flight {
    /// The view after some more time.
    pub fn ahead(&self, time: Duration) -> View {
        between(&self.from, &self.to, (self.age + time).div_duration_f64(self.length))
    }
}

/// The flight to what a search has found.
#[derive(Clone, Debug)]
pub struct Transition {
    pub flight: Flight,
    last_moved: Instant,
}

impl Transition {
    pub fn new(from: View, to: View, now: Instant) -> Self {
        Self { flight: Flight { from, to, length: DURATION, age: Duration::ZERO }, last_moved: now }
    }

    pub fn due(&self, picture_is_finished: bool) -> Instant {
        self.last_moved + wait(picture_is_finished)
    }

    pub fn advance(&mut self, now: Instant) -> View {
        self.flight.age += now - std::mem::replace(&mut self.last_moved, now);
        self.flight.ahead(Duration::ZERO)
    }
}

/// How long a timed animation waits before its next frame.
pub fn wait(picture_is_finished: bool) -> Duration {
    if picture_is_finished { Tick::FRAME_TIME } else { LONGEST_WAIT }
}

/// The view at a fraction `time` of the transition. A zoom that is too long to follow skips quickly
/// through its middle, so that both ends stay slow.
fn between(from: &View, to: &View, time: f64) -> View {
    let followed = (MAX_FOLLOWABLE_DECADES / (from.radius / to.radius).log10().abs()).min(1.0);
    let rush = smoothstep(smoothstep((time - 0.25) / 0.45));
    from.towards(
        to,
        if time >= 1.0 { 1.0 } else { followed * smoothstep(time) + (1.0 - followed) * rush },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::base::FloatExp;
    use crate::picture::ExactPoint;

    #[test]
    fn both_ends_of_a_long_zoom_are_slow_enough_to_follow() {
        let view = |power: f64| View::upright(ExactPoint::default(), FloatExp::from_log10(power));
        let depth = |time: f64| -between(&view(0.0), &view(-1000.0), time).radius.log10();
        assert!(depth(0.25) < 3.0 && depth(0.7) > 997.0);
        assert!((0..100).map(|at| depth(f64::from(at) / 100.0)).is_sorted());
        assert_eq!(between(&view(0.0), &view(-1000.0), 1.0), view(-1000.0));
    }
}
