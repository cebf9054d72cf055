//! Whether a scene is playing, and when its next tick is due.

use std::time::{Duration, Instant};

use crate::base::Sign;
use crate::scene::Tick;

/// How long a rewound scene is shown before it starts to move.
pub const LEAD_IN: Duration = Duration::from_millis(700);

/// The state of the animation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Player {
    #[default]
    Stopped,
    /// Paused, with the direction in which to resume.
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
