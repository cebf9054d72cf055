//! A scene's animation as a fixed sequence of frames, so any range can be rendered on its own.

use std::time::Duration;

use super::{
    ActionContext, Cache, Job, RenderError, RenderObserver, RenderStats, Scene, SceneAction, Tick,
    Unsupported, Zoom, planar,
};
use crate::base::{Cancel, FloatExp, ProgressSink, Sign};
use crate::picture::{Frame, Raster, View};

/// An animation that neither ends nor loops is cut after this many ticks.
const MAX_TICKS: usize = 480;
/// Frames for each halving of the radius in a zoom, and the limits on their total.
const FRAMES_PER_HALVING: f64 = 8.0;
const ZOOM_FRAMES: (f64, f64) = (60.0, 1500.0);
/// A zoom that must be shortened has this many frames for each halving, and shows each this long.
const HURRIED: (f64, Duration) = (5.0, Duration::from_millis(50));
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

/// What the user has asked of a film's length. Any two settle the third.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Timing {
    pub frames: Option<usize>,
    pub seconds: Option<f64>,
    pub fps: Option<f64>,
}

impl Timing {
    const USUAL_FPS: f64 = 30.0;

    /// The frames in a second, if they are to be evenly spaced in time.
    pub fn rate(self) -> Option<f64> {
        let implied =
            |seconds: f64| self.frames.map_or(Self::USUAL_FPS, |frames| frames as f64 / seconds);
        self.fps.or(self.seconds.map(implied))
    }

    /// The same for a film that must have a rate.
    pub fn even_rate(self) -> f64 {
        self.rate().unwrap_or(Self::USUAL_FPS)
    }

    /// The frames of a film that would by itself last so long, unless they are left to the film.
    pub fn frames_for(self, length: Duration) -> Option<usize> {
        let seconds = self.seconds.unwrap_or(length.as_secs_f64());
        self.frames.or(self.rate().map(|rate| (seconds * rate).round().max(1.0) as usize))
    }
}

/// One frame of a film.
#[derive(Clone, Debug, PartialEq)]
pub struct Shot {
    pub scene: Scene,
    /// The zoom that it is part of, and its depth in that.
    pub zoom: Option<(Zoom, f64)>,
}

impl Shot {
    pub fn still(scene: Scene) -> Self {
        Self { scene, zoom: None }
    }

    pub fn of_zoom(scene: &Scene, zoom: &Zoom, index: usize) -> Self {
        let depth = zoom.depth(index);
        Self { scene: scene.placed(zoom.view(depth)), zoom: Some((zoom.clone(), depth)) }
    }

    pub fn raster(&self, job: &mut Job<'_>) -> Result<Raster, RenderError> {
        let zoomed =
            self.zoom.as_ref().and_then(|(zoom, depth)| self.scene.zoom_frame(zoom, *depth, job));
        let drawing = zoomed.unwrap_or_else(|| Ok(self.scene.render(job)?.drawing))?;
        Ok(drawing.into_raster(job.frame))
    }
}

/// Renders the small pictures that an animation steers by.
pub struct Steering<'a> {
    pub frame: Frame,
    cancel: &'a Cancel,
    cache: Cache,
}

impl<'a> Steering<'a> {
    pub fn new(film: Frame, cancel: &'a Cancel) -> Self {
        let width = (AUTOPILOT_HEIGHT * film.width / film.height).clamp(1, 8 * AUTOPILOT_HEIGHT);
        Self { frame: Frame::square(width, AUTOPILOT_HEIGHT), cancel, cache: Cache::default() }
    }

    pub fn stats(&mut self, scene: &Scene) -> Result<RenderStats, RenderError> {
        self.cancel.check()?;
        if !scene.animation_needs_stats() {
            return Ok(RenderStats::default());
        }
        Ok(scene
            .render(&mut Job::new(self.frame, self.cancel, &mut self.cache, &TargetObserver))?
            .stats)
    }
}

/// The ticks that a dive lasts at least before it is too deep for the frame, up to `most`.
fn dive_ticks(scene: &Scene, frame: Frame, most: usize) -> usize {
    let Some(view) = scene.fractal().and_then(|kind| kind.view(frame)) else { return most };
    let is_drawable = |ticks: usize| {
        let radius =
            FloatExp::from_log10(view.radius.log10() + ticks as f64 * Tick::DIVE_ZOOM.log10());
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
        let (zoom, rate) = (Zoom::of(scene, frame, 0), timing.rate());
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
            let usual =
                (zoom.halvings() * FRAMES_PER_HALVING).clamp(ZOOM_FRAMES.0, ZOOM_FRAMES.1) as u32;
            zoom.frames = timing.frames_for(Tick::FRAME * usual).unwrap_or(usual as usize);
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
                .map(|seconds| (seconds / Tick::FRAME.as_secs_f64()).ceil() as usize)
                .or(timing.frames),
            cancel,
        );
        cancel.check()?;
        film.spread(timing.frames_for(film.length).unwrap_or(film.ticks));
        Ok(film)
    }

    /// Plays the animation to its end, or to where it repeats. An endless one gets `wanted` ticks.
    fn count_ticks(&mut self, wanted: Option<usize>, cancel: &Cancel) {
        let (mut first, most) = (None, wanted.unwrap_or(0).max(MAX_TICKS));
        let frame = self.frame;
        let view = |scene: &Scene| scene.fractal().and_then(|kind| kind.view(frame));
        let first_view = view(self.scene);
        for (index, (next, tick)) in self.played(cancel).enumerate().take(most) {
            self.is_loop =
                first.as_ref().is_some_and(|(scene, sign)| (scene, sign) == (&next, &tick.sign));
            if self.is_loop {
                break;
            }
            (self.ticks, self.length) = (index + 1, self.length + tick.delay);
            // Each tick of a dive needs a picture, so its length is worked out and not played.
            if next.animation_needs_stats() && view(&next) != first_view {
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
            (self.ticks, self.length) =
                (ticks, self.length.mul_f64(ticks as f64 / self.ticks as f64));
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
            zoom.skipped = (zoom.halvings() - frames as f64 / HURRIED.0).max(0.0);
            (zoom.frames, self.frames) = (frames, frames);
            if self.rate.is_none() {
                self.even_delay = Some(HURRIED.1);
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

    /// Each scene of the animation, with how long it is shown.
    fn played<'b>(&self, cancel: &'b Cancel) -> impl Iterator<Item = (Scene, Tick)> + use<'a, 'b> {
        let (opened, mut steering) =
            (self.scene.adapted(self.frame), Steering::new(self.frame, cancel));
        let frame = if opened.animation_needs_stats() { steering.frame } else { self.frame };
        let stats = &RenderStats::default();
        let cued = opened.cued(&ActionContext { frame, stats, opened: &opened, counterpart: None });
        let delay = if cued == opened { Tick::FRAME } else { 15 * Tick::FRAME };
        let is_dive = self.is_dive;
        std::iter::successors(
            Some((cued, Tick { delay, sign: Sign::Plus })),
            move |(scene, tick)| {
                let stats = &steering.stats(scene).ok()?;
                let context = ActionContext { frame, stats, opened: &opened, counterpart: None };
                // A dive may meet the limit of precision a few ticks early, and then rests there.
                let next = scene.played(tick.sign, &context).ok().flatten();
                next.or_else(|| is_dive.then(|| (scene.clone(), *tick)))
            },
        )
    }

    /// Each frame, and how long it is shown.
    pub fn shots<'b>(&'b self, cancel: &'b Cancel) -> impl Iterator<Item = (Shot, Duration)> + 'b {
        let with_ends =
            self.played(cancel).take(self.ticks).scan(Duration::ZERO, |end, (scene, tick)| {
                *end += tick.delay;
                Some((scene, tick.delay, *end))
            });
        let mut played = with_ends.enumerate().peekable();
        let gaps = |count: usize| if self.is_loop { count } else { count.saturating_sub(1) };
        (0..self.frames).map_while(move |index| {
            if let Some(zoom) = &self.zoom {
                return Some((
                    Shot::of_zoom(self.scene, zoom, index),
                    self.even_delay.unwrap_or(Tick::FRAME),
                ));
            }
            let due =
                (index * gaps(self.ticks)).checked_div(gaps(self.frames)).unwrap_or(self.ticks - 1);
            let time = self.length.mul_f64(index as f64 / gaps(self.frames).max(1) as f64);
            let is_past = |at: usize, end: Duration| {
                if self.rate.is_some() { end <= time && at + 1 < self.ticks } else { at < due }
            };
            while played.next_if(|(at, (.., end))| is_past(*at, *end)).is_some() {}
            let (_, (scene, delay, _)) = played.peek()?;
            Some((Shot::still(scene.clone()), self.even_delay.unwrap_or(*delay)))
        })
    }
}
