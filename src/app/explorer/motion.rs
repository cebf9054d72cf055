//! What moves the scene without a key: its animation, and the flight to what a search has found.

use std::time::{Duration, Instant};

use super::gliding::Hold;
use super::{Explorer, ExplorerError, Notice};
use crate::app::glide::Glide;
use crate::app::playback::Playback;
use crate::app::route::Route;
use crate::app::transition::Transition;
use crate::film::{DiveStride, Player};
use crate::picture::View;
use crate::scene::{ActionContext, SearchResult, Steering};
use crate::term::LinkSpeed;

/// How long a rewound scene is shown before it starts to move.
const LEAD_IN: Duration = Duration::from_millis(700);
/// What a dive's first key picture is expected to take, on a fast link and on a slow one.
const FIRST_KEY_TIME: Duration = Duration::from_millis(500);
const FIRST_SLOW_KEY_TIME: Duration = Duration::from_millis(2400);

#[derive(Default)]
pub struct Motion {
    pub playback: Playback,
    pub(super) is_searching: bool,
    pub(super) transition: Option<Transition>,
    pub(super) glide: Option<Glide>,
    pub(super) hold: Hold,
    pub(super) route: Option<Route>,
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
            self.amend(self.scene().placed(transition.flight.to));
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
        let animation = self.motion.playback.due().filter(|_| self.canvas.is_finished());
        if let Some(glide) = &self.motion.glide {
            let frame = Some(glide.due()).filter(|_| !self.canvas.is_waiting());
            // A dive waits for the glide, but any other animation goes on.
            return frame.into_iter().chain(animation.filter(|_| !self.can_resample())).min();
        }
        transition.or(self.motion.route.as_ref().map(Route::due)).or(animation)
    }

    /// Ends a glide or a route that the scene has left.
    pub(super) fn drop_stale_motion(&mut self) {
        let view = self
            .motion
            .glide
            .as_ref()
            .and_then(|_| self.scene().view(self.frame_for(self.scene())));
        self.motion.glide.take_if(|glide| Some(&glide.to) != view.as_ref());
        let is_on_route = |route: &Route| route.shown == *self.scene() && self.is_keyed();
        if !self.motion.playback.is_playing()
            || !self.motion.route.as_ref().is_some_and(is_on_route)
        {
            self.motion.route = None;
        }
    }

    /// Whether playing is a dive whose frames are made from key pictures.
    fn is_keyed(&self) -> bool {
        self.scene().steering() == Steering::Autopilot
            && self.preview().is_none()
            && self.canvas.has_key_pictures()
            && self.can_resample()
    }

    /// Moves a dive's screen on, and plans its next key picture when that is due.
    fn follow_route(&mut self, player: &mut Player, now: Instant) -> Result<(), ExplorerError> {
        let frame = self.frame_for(self.scene());
        let Some(view) = self.scene().view(frame) else { return Ok(()) };
        let is_new = self.motion.route.is_none();
        let key_time = match self.window.link_speed {
            LinkSpeed::Fast => FIRST_KEY_TIME,
            LinkSpeed::Slow => FIRST_SLOW_KEY_TIME,
        };
        let mut route = self
            .motion
            .route
            .take()
            .unwrap_or_else(|| Route::new(self.scene().clone(), view, key_time, now));
        if self.canvas.image_layer().is_some_and(|layer| layer.view.is_none()) {
            route.note_frames(self.canvas.link_stats.delivered, now);
        }
        if let Some(stats) =
            if is_new { Some(self.stats()) } else { self.canvas.key_stats().cloned() }
        {
            route.key_arrived(now);
            if let Some(view) = route.key.view(frame).filter(|_| route.wants_key()) {
                let key = player.dived(
                    DiveStride::KEY,
                    &route.key,
                    view.clone(),
                    &ActionContext::new(frame, &stats, &route.key),
                )?;
                let view = key.view(frame).unwrap_or(view);
                route.extend(key, view, now);
            }
        }
        route.shown = self.scene().placed(route.advance(frame, now));
        self.amend(route.shown.clone());
        self.motion.route = Some(route);
        Ok(())
    }

    /// Advances the glide, and the transition or the animation.
    pub(super) fn tick(&mut self, now: Instant) -> Result<(), ExplorerError> {
        if let Some(glide) = &mut self.motion.glide {
            glide.wait_unless(self.canvas.is_finished(), now);
            self.motion.glide.take_if(|glide| !glide.advance(now));
            if self.can_resample() || self.motion.playback.due().is_none_or(|due| now < due) {
                return Ok(());
            }
        }
        if let Some(view) =
            self.motion.transition.as_mut().map(|transition| transition.advance(now))
        {
            self.motion.transition.take_if(|transition| transition.flight.to == view);
            self.amend(self.scene().placed(view));
        } else if let Playback::Playing { mut player, .. } =
            std::mem::take(&mut self.motion.playback)
        {
            let mut scene = self.scene().clone();
            if self.is_keyed() {
                self.follow_route(&mut player, now)?;
                self.motion.playback = Playback::playing(player, now);
            } else if self.in_context(|context| player.advance(&mut scene, context))? {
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
        if let Some(view) = scene.view(self.frame_for(&scene)).filter(|_| self.is_keyed()) {
            // A route starts at rest, so the least of zooms has to open the step of undo.
            self.change(scene.placed(View { radius: (view.radius * 0.999).rounded(6), ..view }))?;
            if self.canvas.is_finished() {
                self.follow_route(&mut player, now)?;
            }
            self.motion.playback = Playback::playing(player, now);
        } else if scene != *self.scene()
            || self.in_context(|context| player.advance(&mut scene, context))?
        {
            self.change(scene)?;
            self.motion.playback = Playback::playing(player, now);
        }
        Ok(())
    }
}
