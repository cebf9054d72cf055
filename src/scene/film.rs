//! What space plays, as a row of scenes that is the same wherever it is entered.

use std::time::Duration;

use super::{
    ActionContext, Cache, Job, RenderError, RenderObserver, RenderStats, Scene, SceneAction,
    SceneError, Tick,
};
use crate::base::{Cancel, Sign};
use crate::picture::Frame;

/// Play that neither ends nor comes round is cut after this many beats.
const LONGEST: usize = 480;
/// A zoom has this many frames for each halving of the view, but no fewer or more than these.
const FRAMES_A_HALVING: f64 = 8.0;
const ZOOM_FRAMES: (f64, f64) = (60.0, 1500.0);
/// The autopilot steers by pictures of this height, so it takes one way at every size.
const PILOT_HEIGHT: usize = 72;

/// Watches the pictures that play steers by.
struct TargetObserver;

impl RenderObserver for TargetObserver {
    fn wants_facts(&self) -> bool {
        true
    }
}

pub struct Film<'a> {
    scene: &'a Scene,
    frame: Frame,
    pub frames: usize,
    /// The beats of play that the frames are spread over, and how long each frame lasts if they
    /// are not one to one.
    beats: usize,
    even_rest: Option<Duration>,
    /// Whether its end leads back to its beginning.
    pub is_loop: bool,
}

impl<'a> Film<'a> {
    /// Without `frames`, it has one for each beat.
    pub fn new(
        scene: &'a Scene,
        frame: Frame,
        frames: Option<usize>,
        cancel: &Cancel,
    ) -> Result<Self, RenderError> {
        let mut film = Self { scene, frame, frames: 0, beats: 0, even_rest: None, is_loop: false };
        if let Some((whole, part)) = scene.approach().zip(scene.view(frame)) {
            let halvings = (whole.radius / part.radius).log10() / 2f64.log10();
            film.frames = frames.unwrap_or(
                (halvings * FRAMES_A_HALVING).clamp(ZOOM_FRAMES.0, ZOOM_FRAMES.1) as usize,
            );
            return Ok(film);
        }
        if scene.label(SceneAction::Play).is_none() {
            return Err(SceneError::new("Nothing moves in this scene, so it makes no film.").into());
        }
        let (mut first, mut length, mut is_cut) = (None, Duration::ZERO, true);
        for (index, (next, tick)) in
            film.played(cancel).enumerate().take(frames.unwrap_or(0).max(LONGEST))
        {
            film.is_loop =
                first.as_ref().is_some_and(|(scene, way)| (scene, way) == (&next, &tick.way));
            if film.is_loop {
                break;
            }
            (film.beats, length, is_cut) = (index + 1, length + tick.rest, index + 1 >= LONGEST);
            // A scene that builds up to what was asked for ends there.
            if first.get_or_insert_with(|| (next.clone(), tick.way)).0 != *scene
                && next == *scene
                && scene.kind.view(frame).is_some()
            {
                break;
            }
        }
        cancel.check()?;
        // The autopilot never ends, so fewer frames make its dive shorter and no quicker.
        film.beats = if is_cut && scene.kind.steers() {
            frames.unwrap_or(film.beats).min(film.beats)
        } else {
            film.beats
        };
        film.frames = frames.unwrap_or(film.beats);
        film.even_rest = (film.frames != film.beats).then(|| length / film.frames as u32);
        Ok(film)
    }

    /// Each scene of the play, with how long it stays.
    fn played<'b>(&self, cancel: &'b Cancel) -> impl Iterator<Item = (Scene, Tick)> + use<'a, 'b> {
        let (opened, mut cache) = (self.scene, Cache::default());
        let frame = Frame::square(
            (PILOT_HEIGHT * self.frame.width / self.frame.height).clamp(1, 8 * PILOT_HEIGHT),
            PILOT_HEIGHT,
        );
        let (frame, first) =
            (if opened.kind.steers() { frame } else { self.frame }, RenderStats::default());
        let cued = opened.cued(&ActionContext { frame, stats: &first, opened, twin: None });
        let rest = if cued == *opened { Tick::FRAME } else { 15 * Tick::FRAME };
        std::iter::successors(Some((cued, Tick { rest, way: Sign::Plus })), move |(scene, tick)| {
            cancel.check().ok()?;
            let rendered = scene.kind.steers().then(|| {
                scene.render(&mut Job {
                    frame,
                    cancel,
                    cache: &mut cache,
                    observer: &TargetObserver,
                })
            });
            let stats =
                rendered.transpose().ok()?.map(|rendering| rendering.stats).unwrap_or_default();
            scene
                .played(tick.way, &ActionContext { frame, stats: &stats, opened, twin: None })
                .ok()?
        })
    }

    /// Each frame's scene, and how long it is shown.
    pub fn shots<'b>(&'b self, cancel: &'b Cancel) -> impl Iterator<Item = (Scene, Duration)> + 'b {
        let zoom = self.scene.approach().zip(self.scene.view(self.frame));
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
                (index * gaps(self.beats)).checked_div(gaps(self.frames)).unwrap_or(self.beats - 1);
            while played.next_if(|(at, _)| *at < due).is_some() {}
            played
                .peek()
                .map(|(_, (scene, tick))| (scene.clone(), self.even_rest.unwrap_or(tick.rest)))
        })
    }
}
