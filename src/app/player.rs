//! Whether a scene is playing, and when its next tick is due.

use std::time::{Duration, Instant};

use crate::base::Sign;
use crate::scene::Tick;

/// A scene that was taken back to its beginning is shown this long before it moves.
pub const LEAD_IN: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Player {
    #[default]
    Stopped,
    /// Play goes on from here, this way.
    Paused(Sign),
    Playing {
        due: Instant,
        sign: Sign,
    },
}

impl Player {
    pub fn due(self) -> Option<Instant> {
        if let Self::Playing { due, .. } = self { Some(due) } else { None }
    }

    pub fn is_playing(self) -> bool {
        self.due().is_some()
    }

    pub fn after(tick: Tick, now: Instant) -> Self {
        Self::Playing { due: now + tick.delay, sign: tick.sign }
    }
}
