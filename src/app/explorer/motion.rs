//! What moves the scene without a key: its animation, and the flight to what a search has found.

use std::time::{Duration, Instant};

use super::{Explorer, ExplorerError, Notice};
use crate::app::playback::Playback;
use crate::app::transition::Transition;
use crate::film::Player;
use crate::scene::SearchResult;

/// How long a rewound scene is shown before it starts to move.
const LEAD_IN: Duration = Duration::from_millis(700);

#[derive(Default)]
pub struct Motion {
    pub playback: Playback,
    pub(super) is_searching: bool,
    pub(super) transition: Option<Transition>,
    /// The centre mark is shown until then.
    pub(super) marked_until: Option<Instant>,
}

impl Explorer {
    /// Starts a transition to a search result, as one undo step.
    pub(super) fn start_transition(
        &mut self,
        SearchResult { view, description, settings }: SearchResult,
        now: Instant,
    ) -> Result<(), ExplorerError> {
        let Some(from) = self.scene().view(self.frame_for(self.scene())) else {
            return Ok(());
        };
        self.change(self.scene().with(&settings)?.placed(from.towards(&view, 1e-3)))?;
        self.motion.transition = Some(Transition::new(from, view, now));
        self.notice = Some(Notice::Info(description));
        Ok(())
    }

    /// Any input cancels a search, and skips a transition to its end.
    pub(super) fn interrupt(&mut self) {
        self.motion.is_searching = false;
        if let Some(transition) = self.motion.transition.take() {
            self.amend(self.scene().placed(transition.to));
        }
    }

    /// When the next tick is due. An animation waits for each finished picture, so under load it
    /// slows down instead of showing drafts.
    pub(super) fn tick_due(&self) -> Option<Instant> {
        let transition = self
            .motion
            .transition
            .as_ref()
            .map(|transition| transition.due(self.canvas.is_finished()));
        transition.or(self.motion.playback.due().filter(|_| self.canvas.is_finished()))
    }

    /// Advances the transition or the animation.
    pub(super) fn tick(&mut self, now: Instant) -> Result<(), ExplorerError> {
        if let Some(view) =
            self.motion.transition.as_mut().map(|transition| transition.advance(now))
        {
            self.motion.transition.take_if(|transition| transition.to == view);
            self.amend(self.scene().placed(view));
        } else if let Playback::Playing { mut player, .. } =
            std::mem::take(&mut self.motion.playback)
        {
            let mut scene = self.scene().clone();
            if self.in_context(|context| player.advance(&mut scene, context))? {
                self.amend(scene);
                self.motion.playback = Playback::playing(player, now);
            }
        }
        Ok(())
    }

    /// Starts, pauses or resumes the animation. A whole animation is one undo step: its first
    /// change is pushed, and later ticks amend it.
    pub(super) fn play_or_pause(&mut self, now: Instant) -> Result<(), ExplorerError> {
        let mut scene = self.scene().clone();
        let mut player = match std::mem::take(&mut self.motion.playback) {
            Playback::Playing { mut player, .. } => {
                player.pause();
                self.motion.playback = Playback::Paused(player);
                return Ok(());
            }
            Playback::Paused(player) => player,
            Playback::Stopped => self
                .in_context(|context| Player::start(&mut scene, context, Duration::ZERO, LEAD_IN)),
        };
        if scene != *self.scene()
            || self.in_context(|context| player.advance(&mut scene, context))?
        {
            self.change(scene)?;
            self.motion.playback = Playback::playing(player, now);
        }
        Ok(())
    }
}
