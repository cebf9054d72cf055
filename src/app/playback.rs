//! Whether a scene is playing, and when its next tick is due.

use std::time::Instant;

use crate::film::Player;

#[derive(Debug, Default)]
pub enum Playback {
    #[default]
    Stopped,
    Paused(Player),
    Playing {
        due: Instant,
        player: Player,
    },
}

impl Playback {
    /// From `now` on, the scene is shown for as long as the player says.
    pub fn playing(player: Player, now: Instant) -> Self {
        Self::Playing { due: now + player.tick().delay, player }
    }

    pub fn due(&self) -> Option<Instant> {
        if let Self::Playing { due, .. } = self { Some(*due) } else { None }
    }

    pub fn is_playing(&self) -> bool {
        self.due().is_some()
    }

    /// The player, while it plays.
    pub fn player(&self) -> Option<&Player> {
        if let Self::Playing { player, .. } = self { Some(player) } else { None }
    }
}
