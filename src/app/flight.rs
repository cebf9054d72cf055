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
        self.last_moved + if picture_is_finished { Beat::FRAME } else { LONGEST_WAIT }
    }

    pub fn advance(&mut self, now: Instant) -> View {
        self.last_moved = now;
        let share = (now - self.started).div_duration_f64(DURATION).min(1.0);
        // It sets off and lands gently.
        self.from.towards(&self.to, share * share * (3.0 - 2.0 * share))
    }
}
