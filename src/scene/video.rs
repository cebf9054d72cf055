//! A scene's animation as a fixed sequence of frames, so any range can be rendered on its own.

use std::time::Duration;

use super::{
    ActionContext, Cache, Job, RenderError, RenderObserver, RenderStats, Scene, SceneAction, Tick,
    Unsupported,
};
use crate::base::{Cancel, ProgressSink, Sign};
use crate::picture::Frame;

/// An animation that neither ends nor loops is cut after this many ticks.
const MAX_TICKS: usize = 480;
/// Frames for each halving of the radius in a zoom, and the limits on their total.
const FRAMES_PER_HALVING: f64 = 8.0;
const ZOOM_FRAMES: (f64, f64) = (60.0, 1500.0);
/// The autopilot steers by pictures of this height, so it takes the same path at every size.
const AUTOPILOT_HEIGHT: usize = 72;

/// Asks for the statistics that the autopilot steers by.
struct TargetObserver;

impl ProgressSink for TargetObserver {}

impl RenderObserver for TargetObserver {
    fn wants_facts(&self) -> bool {
        true
    }
}

/// The frames of a scene's animation, or of a zoom from the whole set to the scene.
pub struct Video<'a> {
    scene: &'a Scene,
    frame: Frame,
    pub frames: usize,
    /// The number of ticks that the frames are spread over.
    ticks: usize,
    /// How long each frame lasts, if there is not exactly one frame for each tick.
    even_delay: Option<Duration>,
    /// Whether its end leads back to its beginning.
    pub is_loop: bool,
}

impl<'a> Video<'a> {
    /// Without `frames`, it has one frame for each tick.
    pub fn new(
        scene: &'a Scene,
        frame: Frame,
        frames: Option<usize>,
        cancel: &Cancel,
    ) -> Result<Self, RenderError> {
        let mut video =
            Self { scene, frame, frames: 0, ticks: 0, even_delay: None, is_loop: false };
        if let Some((whole, part)) = scene.zoom_start().zip(scene.kind().view(frame)) {
            let halvings = (whole.radius / part.radius).log10() / 2f64.log10();
            video.frames =
                frames
                    .unwrap_or((halvings * FRAMES_PER_HALVING).clamp(ZOOM_FRAMES.0, ZOOM_FRAMES.1)
                        as usize);
            return Ok(video);
        }
        if scene.label(SceneAction::Play).is_none() {
            return Err(Unsupported::Animation.into());
        }
        let (mut first, mut length, mut is_cut) = (None, Duration::ZERO, true);
        for (index, (next, tick)) in
            video.played(cancel).enumerate().take(frames.unwrap_or(0).max(MAX_TICKS))
        {
            video.is_loop =
                first.as_ref().is_some_and(|(scene, sign)| (scene, sign) == (&next, &tick.sign));
            if video.is_loop {
                break;
            }
            (video.ticks, length, is_cut) =
                (index + 1, length + tick.delay, index + 1 >= MAX_TICKS);
            // An animation that builds up to the requested scene ends on reaching it.
            if first.get_or_insert_with(|| (next.clone(), tick.sign)).0 != *scene
                && next == *scene
                && scene.subject().view(frame).is_some()
            {
                break;
            }
        }
        cancel.check()?;
        // The autopilot never ends, so asking for fewer frames shortens its zoom instead of
        // speeding it up.
        video.ticks = if is_cut && scene.animation_needs_stats() {
            frames.unwrap_or(video.ticks).min(video.ticks)
        } else {
            video.ticks
        };
        video.frames = frames.unwrap_or(video.ticks);
        video.even_delay = (video.frames != video.ticks).then(|| length / video.frames as u32);
        Ok(video)
    }

    /// Each scene of the animation, with how long it is shown.
    fn played<'b>(&self, cancel: &'b Cancel) -> impl Iterator<Item = (Scene, Tick)> + use<'a, 'b> {
        let (opened, mut cache) = (self.scene.adapted(self.frame), Cache::default());
        let frame = Frame::square(
            (AUTOPILOT_HEIGHT * self.frame.width / self.frame.height)
                .clamp(1, 8 * AUTOPILOT_HEIGHT),
            AUTOPILOT_HEIGHT,
        );
        let (frame, first) = (
            if opened.animation_needs_stats() { frame } else { self.frame },
            RenderStats::default(),
        );
        let cued = opened.cued(&ActionContext {
            frame,
            stats: &first,
            opened: &opened,
            counterpart: None,
        });
        let delay = if cued == opened { Tick::FRAME } else { 15 * Tick::FRAME };
        std::iter::successors(
            Some((cued, Tick { delay, sign: Sign::Plus })),
            move |(scene, tick)| {
                cancel.check().ok()?;
                let rendered = scene.animation_needs_stats().then(|| {
                    scene.render(&mut Job::new(frame, cancel, &mut cache, &TargetObserver))
                });
                let stats =
                    rendered.transpose().ok()?.map(|rendering| rendering.stats).unwrap_or_default();
                scene
                    .played(
                        tick.sign,
                        &ActionContext { frame, stats: &stats, opened: &opened, counterpart: None },
                    )
                    .ok()?
            },
        )
    }

    /// Each frame's scene, and how long it is shown.
    pub fn frames_with_delays<'b>(
        &'b self,
        cancel: &'b Cancel,
    ) -> impl Iterator<Item = (Scene, Duration)> + 'b {
        let zoom = self.scene.zoom_start().zip(self.scene.kind().view(self.frame));
        let mut played = self.played(cancel).enumerate().peekable();
        let gaps = |count: usize| if self.is_loop { count } else { count.saturating_sub(1) };
        (0..self.frames).map_while(move |index| {
            if let Some((whole, part)) = &zoom {
                return Some((
                    self.scene.placed(whole.towards(
                        part,
                        if self.frames > 1 { index as f64 / gaps(self.frames) as f64 } else { 1.0 },
                    )),
                    Tick::FRAME,
                ));
            }
            let due =
                (index * gaps(self.ticks)).checked_div(gaps(self.frames)).unwrap_or(self.ticks - 1);
            while played.next_if(|(at, _)| *at < due).is_some() {}
            played
                .peek()
                .map(|(_, (scene, tick))| (scene.clone(), self.even_delay.unwrap_or(tick.delay)))
        })
    }
}
