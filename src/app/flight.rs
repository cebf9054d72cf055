//! A flight from one view to another, which takes the same time however far it goes.

use std::time::{Duration, Instant};

use crate::picture::View;
use crate::scene::Beat;

const DURATION: Duration = Duration::from_millis(2400);
/// A flight waits this long at most for each picture.
const LONGEST_WAIT: Duration = Duration::from_millis(200);

#[derive(Clone, Debug)]
pub struct Flight {
    from: View,
    pub to: View,
    started: Instant,
    last_moved: Instant,
}

impl Flight {
    pub fn new(from: View, to: View, now: Instant) -> Self {
        Self { from, to, started: now, last_moved: now }
    }

    pub fn due(&self, picture_is_finished: bool) -> Instant {
        self.last_moved + wait(picture_is_finished)
    }

    pub fn advance(&mut self, now: Instant) -> View {
        self.last_moved = now;

        self.from.towards(&self.to, eased((now - self.started).div_duration_f64(DURATION)))
    }
}

/// How long a move that keeps time stays at one picture.
pub fn wait(picture_is_finished: bool) -> Duration {
    if picture_is_finished { Beat::FRAME } else { LONGEST_WAIT }
}

/// The share of the way at a share of the time. It sets off and lands gently.
pub fn eased(share: f64) -> f64 {
    let share = share.min(1.0);
    share * share * (3.0 - 2.0 * share)
}
