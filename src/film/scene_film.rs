//! A scene's animation as a fixed sequence of frames, so any range can be rendered on its own.

use std::time::Duration;

use super::autopilot::DIVE_ZOOM;
use super::shot::{Shot, SteeringRenderer};
use super::{Player, Timing};
use crate::base::{Cancel, FloatExp};
use crate::picture::{Frame, View};
use crate::scene::{
    ActionContext, RenderError, RenderStats, Scene, SceneAction, Steering, Tick, Unsupported, Zoom,
    planar,
};

/// An animation that neither ends nor loops is cut after this many ticks.
const MAX_TICKS: usize = 480;
/// How long a rewound scene is shown before it starts to move.
const LEAD_IN: Duration = Tick::FRAME_TIME.saturating_mul(15);
/// Frames for each halving of the radius in a zoom, and the limits on their total.
const FRAMES_PER_HALVING: f64 = 8.0;
const ZOOM_FRAMES: (f64, f64) = (60.0, 1500.0);
/// A zoom that must be shortened has this many frames for each halving, and shows each this long.
const SHORTENED_ZOOM: (f64, Duration) = (5.0, Duration::from_millis(50));

/// The ticks that a dive lasts at least before it is too deep for the frame, up to `most`.
fn dive_ticks(scene: &Scene, frame: Frame, most: usize) -> usize {
    let Some(view) = scene.fractal().and_then(|kind| kind.view(frame)) else { return most };
    let is_drawable = |ticks: usize| {
        let radius = FloatExp::from_log10(view.radius.log10() + ticks as f64 * DIVE_ZOOM.log10());
        planar::check_limits(View { radius, ..view.clone() })
            .is_ok_and(|deeper| scene.placed(deeper).check_frame(frame).is_ok())
    };
    let mut ticks = 0;
    for step in (0..=most.max(1).ilog2()).rev().map(|bit| 1 << bit) {
        if ticks + step <= most && is_drawable(ticks + step) {
            ticks += step;
        }
    }
    ticks
}

/// The frames of a scene's animation, or of a zoom from the whole set to the scene.
pub struct SceneFilm<'a> {
    scene: &'a Scene,
    frame: Frame,
    pub frames: usize,
    zoom: Option<Zoom>,
    /// The number of ticks that the frames are spread over, and the time that those take.
    ticks: usize,
    length: Duration,
    /// The frames in a second, if they sample that time evenly.
    rate: Option<f64>,
    /// How long each frame lasts, if not as long as its tick.
    even_delay: Option<Duration>,
    /// Whether its end leads back to its beginning.
    pub is_loop: bool,
    /// Whether it is a dive. Fewer frames then shorten it, and do not speed it up.
    is_dive: bool,
}

impl<'a> SceneFilm<'a> {
    /// Unless `timing` says otherwise, it has one frame for each tick.
    pub fn new(
        scene: &'a Scene,
        frame: Frame,
        timing: Timing,
        cancel: &Cancel,
    ) -> Result<Self, RenderError> {
        let zoom = Zoom::of(scene, frame, 0);
        let rate = timing.rate();
        let mut film = Self {
            scene,
            frame,
            frames: 0,
            zoom,
            ticks: 0,
            length: Duration::ZERO,
            rate,
            even_delay: rate.map(|rate| Duration::from_secs_f64(rate.recip())),
            is_loop: false,
            is_dive: false,
        };
        if let Some(zoom) = &mut film.zoom {
            let default =
                (zoom.halvings() * FRAMES_PER_HALVING).clamp(ZOOM_FRAMES.0, ZOOM_FRAMES.1) as u32;
            zoom.frames = timing.frames_for(Tick::FRAME_TIME * default).unwrap_or(default as usize);
            film.frames = zoom.frames;
            return Ok(film);
        }
        if scene.label(SceneAction::Play).is_none() {
            return Err(Unsupported::Animation.into());
        }
        let seconds =
            timing.seconds.or(timing.frames.zip(rate).map(|(frames, rate)| frames as f64 / rate));
        film.count_ticks(
            seconds
                .map(|seconds| (seconds / Tick::FRAME_TIME.as_secs_f64()).ceil() as usize)
                .or(timing.frames),
            cancel,
        );
        cancel.check()?;
        film.spread(timing.frames_for(film.length).unwrap_or(film.ticks));
        Ok(film)
    }

    /// Plays the animation to its end, or to where it repeats. An endless one gets `wanted` ticks.
    fn count_ticks(&mut self, wanted: Option<usize>, cancel: &Cancel) {
        let mut first = None;
        let most = wanted.unwrap_or(0).max(MAX_TICKS);
        let frame = self.frame;
        let view = |scene: &Scene| scene.fractal().and_then(|kind| kind.view(frame));
        let first_view = view(self.scene);
        for (index, (next, player)) in self.played(cancel).enumerate().take(most) {
            let tick = player.tick();
            self.is_loop =
                first.as_ref().is_some_and(|(scene, sign)| (scene, sign) == (&next, &tick.sign));
            if self.is_loop {
                break;
            }
            self.ticks = index + 1;
            self.length += tick.delay;
            // Each tick of a dive needs a picture, so its length is worked out and not played.
            if next.steering() == Steering::Autopilot && view(&next) != first_view {
                let more = dive_ticks(&next, frame, most - self.ticks);
                self.ticks += more;
                self.length += tick.delay * more as u32;
                self.is_dive = true;
                break;
            }
            // An animation that builds up to the requested scene ends on reaching it.
            if first.get_or_insert_with(|| (next.clone(), tick.sign)).0 != *self.scene
                && next == *self.scene
                && first_view.is_some()
            {
                break;
            }
        }
        self.cut(wanted.unwrap_or(most));
    }

    fn cut(&mut self, ticks: usize) {
        if self.is_dive && ticks < self.ticks {
            self.length = self.length.mul_f64(ticks as f64 / self.ticks as f64);
            self.ticks = ticks;
        }
    }

    fn spread(&mut self, frames: usize) {
        self.frames = frames;
        if self.rate.is_none() {
            self.even_delay = (frames != self.ticks).then(|| self.length / frames as u32);
        }
    }

    /// Makes do with fewer frames. Of a long zoom, only the end is kept.
    pub fn shorten(&mut self, frames: usize) {
        if let Some(zoom) = &mut self.zoom {
            zoom.skipped = (zoom.halvings() - frames as f64 / SHORTENED_ZOOM.0).max(0.0);
            (zoom.frames, self.frames) = (frames, frames);
            if self.rate.is_none() {
                self.even_delay = Some(SHORTENED_ZOOM.1);
            }
        } else {
            self.cut(frames);
            self.spread(frames);
        }
    }

    /// Whether it is a zoom or a dive, which could go on for long.
    pub fn is_zooming(&self) -> bool {
        self.zoom.is_some() || self.is_dive
    }

    /// Each scene of the animation, with the player as it then is.
    fn played<'b>(
        &self,
        cancel: &'b Cancel,
    ) -> impl Iterator<Item = (Scene, Player)> + use<'a, 'b> {
        let Self { scene: opened, frame: finished, is_dive, .. } = *self;
        let mut steering = SteeringRenderer::new(finished, cancel);
        let frame = if opened.steering() == Steering::None { finished } else { steering.frame };
        let mut first = opened.clone();
        let stats = RenderStats::default();
        let context = ActionContext { frame, ..ActionContext::new(finished, &stats, opened) };
        let player = Player::start(&mut first, &context, Tick::FRAME_TIME, LEAD_IN);
        std::iter::successors(Some((first, player)), move |last| {
            let (mut scene, mut player) = last.clone();
            let stats = steering.stats(&scene, Some(&player)).ok()?;
            let context = ActionContext { frame, ..ActionContext::new(finished, &stats, opened) };
            // A dive may meet the limit of precision a few ticks early, and then rests there.
            let goes_on = player.advance(&mut scene, &context).unwrap_or(false);
            if goes_on { Some((scene, player)) } else { is_dive.then(|| last.clone()) }
        })
    }

    /// Each frame, and how long it is shown.
    pub fn shots<'b>(&'b self, cancel: &'b Cancel) -> impl Iterator<Item = (Shot, Duration)> + 'b {
        let mut scenes = self.played(cancel).take(self.ticks).enumerate().peekable();
        let gaps = |count: usize| if self.is_loop { count } else { count.saturating_sub(1) };
        (0..self.frames).map_while(move |index| {
            if let Some(zoom) = &self.zoom {
                return Some((
                    Shot::of_zoom(self.scene, zoom, index),
                    self.even_delay.unwrap_or(Tick::FRAME_TIME),
                ));
            }
            let due =
                (index * gaps(self.ticks)).checked_div(gaps(self.frames)).unwrap_or(self.ticks - 1);
            let time = self.length.mul_f64(index as f64 / gaps(self.frames).max(1) as f64);
            let is_past = |at: usize, end: Duration| {
                if self.rate.is_some() { end <= time && at + 1 < self.ticks } else { at < due }
            };
            while scenes.next_if(|(at, (_, player))| is_past(*at, player.due())).is_some() {}
            let (_, (scene, player)) = scenes.peek()?;
            Some((
                Shot::still(scene, Some(player), self.frame),
                self.even_delay.unwrap_or(player.tick().delay),
            ))
        })
    }
}
