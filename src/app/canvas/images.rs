//! Carries out the plan for an image: a preview at the resolution that one frame's time allows, and the
//! full picture when the changes stop. During a longer motion, key pictures take the previews' place.
//! Each of the two has its own worker, so each keeps its cache.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::composer::{Completion, Composed};
use super::lookahead::{self, Course, Movement, TimedKey};
use super::policy::{self, Cause, ImagePlan, Situation};
use super::presenter::{Presenter, ScreenMotion};
use super::progressive::{Arrival, ProgressivePicture, RenderState};
use super::rendered::Rendered;
use super::worker::{Worker, WorkerMessage};
use super::{ImageRequest, Request, stand_in};
use crate::base::threads::OutOfThreads;
use crate::picture::{Quality, Resampling};
use crate::scene::{RenderStats, SceneError};
use crate::term::{LinkSpeed, LinkStats, MovingPicture};

/// A key picture fades into an older one that is enlarged by this much to its view.
const FEATHERED: Range<f64> = 1.02..2.2;

pub enum ImageMessage {
    Preview(WorkerMessage),
    Full(WorkerMessage),
    Composed(Box<Composed>),
}

/// What the workers are doing.
#[derive(Clone, Copy)]
enum Work {
    Still(ImagePlan),
    /// Key pictures of a timed motion. The next is begun this long after the last.
    Timed(Option<Duration>),
    Keyed(KeyProgress),
}

/// How far a dive's key picture has got.
#[derive(Clone, Copy, PartialEq, Eq)]
enum KeyProgress {
    Rendering,
    /// With the number of the first image that has it.
    Sending(u64),
    Delivered,
}

/// How fast the wanted scene's kind has been rendered.
struct Speeds {
    preview_pixels: f64,
    last_full_time: Option<Duration>,
    /// In pixels a second: of a timed motion's key pictures, and of a dive's until the terminal has them.
    timed: Option<f64>,
    keyed: Option<f64>,
}

impl Speeds {
    const UNKNOWN: Self = Self {
        preview_pixels: policy::FIRST_PREVIEW_PIXELS,
        last_full_time: None,
        timed: None,
        keyed: None,
    };
}

/// Dropping it cancels its work, and frees its memory.
pub struct Images {
    previews: ProgressivePicture,
    full: ProgressivePicture,
    pub presenter: Presenter,
    wanted: Option<(Arc<ImageRequest>, Work)>,
    /// When to begin the full picture.
    full_at: Option<Instant>,
    /// Until then, the screen stays with the newest picture's view rather than move it to the wanted one.
    stays_until: Option<Instant>,
    speeds: Speeds,
    link: LinkStats,
}

impl Images {
    /// Its images are numbered from after `number`.
    pub fn start(
        number: u64,
        now: Instant,
        notify: impl Fn(ImageMessage) + Clone + Send + Sync + 'static,
    ) -> Result<Self, OutOfThreads> {
        let picture = |grace: Duration, wrap: fn(WorkerMessage) -> ImageMessage| {
            let notify = notify.clone();
            Worker::start(grace, move |message| notify(wrap(message)))
                .map(|worker| ProgressivePicture::new(worker, now))
        };
        Ok(Self {
            previews: picture(policy::PREVIEW_GRACE, ImageMessage::Preview)?,
            full: picture(Duration::ZERO, ImageMessage::Full)?,
            presenter: Presenter::start(number, move |composed| {
                notify(ImageMessage::Composed(Box::new(composed)));
            })?,
            wanted: None,
            full_at: None,
            stays_until: None,
            speeds: Speeds::UNKNOWN,
            link: LinkStats::default(),
        })
    }

    fn image(&self) -> Option<&Arc<ImageRequest>> {
        self.wanted.as_ref().map(|(image, _)| image)
    }

    fn work(&self) -> Option<Work> {
        self.wanted.as_ref().map(|&(_, work)| work)
    }

    /// All that has been rendered, the newest first.
    pub fn pictures(&self) -> Vec<Arc<Rendered>> {
        let mut all = [self.previews.pictures(), self.full.pictures()].concat();
        all.sort_by_key(|picture| std::cmp::Reverse(picture.made));
        all
    }

    pub fn want(
        &mut self,
        mut image: ImageRequest,
        movement: &Movement,
        cause: Cause,
        link: LinkStats,
        now: Instant,
    ) {
        self.link = link;
        self.forget_unrelated(&image);
        let mut shown = movement
            .shown
            .clone()
            .map_or_else(|| image.request.clone(), |view| image.request.placed(view));
        let pace = if movement.shown.is_some() { ScreenMotion::Step } else { ScreenMotion::Rest };
        let (work, pace) = match &movement.course {
            Course::Ending => (self.want_still(&image, cause, now), pace),
            Course::Keyed => (self.want_key(&image, now), ScreenMotion::Dive),
            Course::Timed(course) => {
                let last = if let Some(Work::Timed(last)) = self.work() { last } else { None };
                match TimedKey::of(course, last, image.link_speed, image.request.frame) {
                    Some(key) if key.is_last => {
                        image.request = image.request.placed(key.view);
                        (self.want_still(&image, Cause::Key, now), ScreenMotion::Step)
                    }
                    Some(key) => (self.want_timed(&image, key, last, now), ScreenMotion::Timed),
                    None => (self.want_still(&image, cause, now), pace),
                }
            }
        };
        let pictures = self.pictures();
        let is_late =
            pace == ScreenMotion::Rest && self.stays_until.is_some_and(|until| now < until);
        let newest =
            pictures.first().filter(|newest| is_late && newest.resampling(&shown).is_some());
        if let Some(view) = newest.and_then(|newest| newest.request.view()) {
            shown = shown.placed(view);
        }
        let image = Arc::new(image);
        self.presenter.want(Arc::clone(&image), shown, pace, &pictures, now);
        let has_other_overlays = self.image().is_some_and(|old| !old.has_overlays_of(&image));
        if has_other_overlays && self.full.state() == RenderState::Finished {
            self.presenter.compose_by(now);
        }
        self.wanted = Some((image, work));
    }

    fn forget_unrelated(&mut self, image: &ImageRequest) {
        let Some(old) = self.image().filter(|old| ***old != *image).cloned() else { return };
        if old.request.scene.info().name != image.request.scene.info().name {
            self.speeds = Speeds::UNKNOWN;
        }
        // Glyphs show newer pictures than these, so only a related one may stand in.
        if [old.moving_picture, image.moving_picture].contains(&MovingPicture::Glyphs) {
            for picture in [&mut self.previews, &mut self.full] {
                picture.keep_if(|rendered| rendered.resampling(&image.request).is_some());
            }
        }
    }

    fn want_still(&mut self, image: &ImageRequest, cause: Cause, now: Instant) -> Work {
        if let Some((old, work @ Work::Still(_))) = &self.wanted
            && (&old.request, old.moving_picture) == (&image.request, image.moving_picture)
        {
            return *work;
        }
        let request = &image.request;
        let pictures = self.pictures();
        let related = stand_in::related(&pictures, request);
        let situation = Situation {
            moving_picture: image.moving_picture,
            link_speed: image.link_speed,
            cause,
            since_last: self.image().map(|_| now - self.full.asked()),
            last_full_time: self.speeds.last_full_time.take(),
            is_known: self.full.pictures().first().is_some_and(|full| {
                full.is_finished && full.request.frame == request.frame && full.is_of(request)
            }),
            is_moved: !related.is_empty(),
            is_covered: related.iter().any(|(source, resampling)| {
                source.is_finished
                    && resampling.is_covered()
                    && source.pixels_in(resampling) >= self.speeds.preview_pixels
            }),
        };
        let plan = situation.plan();
        let is_near = related
            .iter()
            .any(|(_, moved)| moved.magnification().max(moved.reach()) <= policy::NEAR);
        self.stays_until = (!situation.is_known && (cause == Cause::Tick || !is_near))
            .then(|| now + cause.waits().stay);
        self.full.want(Some(request.clone()), now);
        let preview = plan.preview.map(|_| image.preview(self.speeds.preview_pixels));
        self.previews.want(preview.map(|frame| request.for_frame(frame)), now);
        self.previews.start(plan.preview, None);
        self.full_at = plan.preview.is_none().then(|| now + plan.full_after);
        if let Some(wait) = plan.stand_in_after.filter(|_| !situation.is_moved) {
            self.presenter.compose_by(now + wait);
        }
        Work::Still(plan)
    }

    fn want_timed(
        &mut self,
        image: &ImageRequest,
        key: TimedKey,
        last: Option<Duration>,
        now: Instant,
    ) -> Work {
        let is_related = |wanted: &Arc<Request>| wanted.scene.shows_same_as(&image.request.scene);
        let is_early = last.is_some_and(|interval| now < self.previews.asked() + interval);
        if self.previews.wanted().is_some_and(is_related)
            && (is_early || self.previews.progress().is_some())
        {
            return Work::Timed(last);
        }
        let guess = self.speeds.preview_pixels / policy::PREVIEW_TIME.as_secs_f64();
        let frame = image.preview(key.pixels(self.speeds.timed.unwrap_or(guess)));
        let ahead = image.request.placed(key.view).for_frame(frame);
        // The motion will stop at the limit of precision, which the key picture must not pass.
        let is_precise = ahead.scene.check_frame(frame).is_ok();
        self.begin_key(
            if is_precise { ahead } else { image.request.for_frame(frame) },
            Some(2 * key.lead),
            now,
        );
        Work::Timed(Some(key.interval))
    }

    fn want_key(&mut self, image: &ImageRequest, now: Instant) -> Work {
        if let Some((old, work @ Work::Keyed(_))) = &self.wanted
            && old.request == image.request
        {
            return *work;
        }
        let link_rate = self.link.rate.filter(|_| image.link_speed == LinkSpeed::Slow);
        let frame = image.reduced(
            lookahead::dive_pixels(self.speeds.keyed, link_rate, image.graphics),
            Quality::Finished,
        );
        self.begin_key(image.request.for_frame(frame), None, now);
        Work::Keyed(KeyProgress::Rendering)
    }

    /// It may show while it fills only the middle of the screen, so it fades into the picture around it.
    fn begin_key(&mut self, key: Request, first_draft: Option<Duration>, now: Instant) {
        let pictures = self.pictures();
        let lies_around = |picture: &&Arc<Rendered>| {
            let is_near =
                |part: Resampling| part.is_covered() && FEATHERED.contains(&part.magnification());
            picture.is_finished && picture.resampling(&key).is_some_and(is_near)
        };
        let around = pictures.iter().find(lies_around).cloned();
        self.full.want(None, now);
        self.full_at = None;
        self.previews.want(Some(key), now);
        self.previews.start(first_draft, around);
    }

    /// Does what is due. The full picture waits until `may_begin`.
    pub fn advance(&mut self, may_begin: bool, now: Instant) {
        if let Some(Work::Still(plan)) = self.work()
            && self.full_at.take_if(|due| may_begin && *due <= now).is_some()
        {
            match self.full.state() {
                RenderState::Finished => self.presenter.compose_by(now),
                _ => self.full.start(plan.first_full_draft, None),
            }
        }
        let completion = match (self.full.state(), self.previews.state()) {
            (RenderState::Finished, _) => Completion::Finished,
            (_, RenderState::Finished) => Completion::Previewed,
            _ => Completion::Draft,
        };
        let number = self.presenter.advance(self.pictures(), completion, self.link.delivered, now);
        let Some((_, Work::Keyed(progress))) = &mut self.wanted else { return };
        match (*progress, number) {
            (KeyProgress::Rendering, Some(number)) if completion == Completion::Previewed => {
                *progress = KeyProgress::Sending(number);
            }
            (KeyProgress::Sending(number), _) if self.link.delivered >= number => {
                *progress = KeyProgress::Delivered;
                let pixels = self.previews.wanted().map_or(0, |key| key.frame.area());
                let rate = pixels as f64 / (now - self.previews.asked()).as_secs_f64();
                // One that was no better than the screen was not sent, and so looks too quick.
                self.speeds.keyed = Some(self.speeds.keyed.map_or(rate, |old| rate.min(1.3 * old)));
            }
            _ => {}
        }
    }

    /// Returns the error, if the moving picture was refused.
    pub fn receive(&mut self, message: ImageMessage, now: Instant) -> Option<SceneError> {
        let work = self.work()?;
        let arrival = match message {
            ImageMessage::Preview(message) => self.previews.receive(message)?,
            ImageMessage::Full(message) => self.full.receive(message)?,
            ImageMessage::Composed(composed) => {
                if composed.completion == Completion::Finished && self.is_wanted(&composed) {
                    self.speeds.last_full_time = Some(composed.time);
                }
                self.presenter.receive(*composed);
                return None;
            }
        };
        let rendered = match arrival {
            Arrival::Picture(rendered) => rendered,
            Arrival::Refused(error) => return self.is_moving_picture().then_some(error),
            Arrival::Found(_) => return None,
        };
        self.note_speed(&rendered, work);
        self.stays_until
            .take_if(|_| self.previews.is_current(&rendered) || self.full.is_current(&rendered));
        if let Work::Still(plan) = work
            && rendered.is_finished
            && self.previews.is_current(&rendered)
        {
            self.full_at = Some(now + plan.full_after);
        }
        if self.is_moving_picture() || self.full.is_current(&rendered) {
            self.presenter.compose_by(now);
        }
        None
    }

    fn note_speed(&mut self, rendered: &Rendered, work: Work) {
        let frame = rendered.request.frame;
        let pixels = frame.area() as f64;
        let rate = rendered.is_finished.then(|| pixels / rendered.age.as_secs_f64());
        let speeds = &mut self.speeds;
        match work {
            // Only the first picture is a fair guess, with as long again for sending it.
            Work::Still(_) if !frame.is_preview() => {
                speeds.keyed = speeds.keyed.or(rate.map(|rate| rate / 2.0));
            }
            Work::Timed(_) if frame.is_preview() => speeds.timed = rate.or(speeds.timed),
            Work::Still(_) if rendered.is_finished || rendered.age > policy::PREVIEW_TIME => {
                speeds.preview_pixels =
                    policy::preview_pixels(speeds.preview_pixels, pixels, rendered.age);
            }
            _ => {}
        }
    }

    /// Whether an image shows while the picture moves, so that no glyphs are needed.
    pub fn replaces_glyphs(&self) -> bool {
        self.is_moving_picture() && self.presenter.composed().is_some()
    }

    /// Whether the wanted picture shows, at least as a finished preview. A timed motion waits for none.
    pub fn has_caught_up(&self) -> bool {
        matches!(self.work(), Some(Work::Timed(_))) || self.has_reached(Completion::Previewed)
    }

    /// The statistics of the dive's key picture, once the terminal has it.
    pub fn key_stats(&self) -> Option<&RenderStats> {
        let Work::Keyed(KeyProgress::Delivered) = self.work()? else { return None };
        Some(&self.previews.pictures().first()?.rendering.stats)
    }

    /// When the progress bar appears, and its steps. Once a good picture shows, there is less reason for it.
    pub fn progress(&self) -> Option<(Instant, u8)> {
        let has_no_preview =
            matches!(self.work(), Some(Work::Still(ImagePlan { preview: None, .. })));
        let wait =
            policy::PROGRESS_AFTER * if has_no_preview || self.has_caught_up() { 3 } else { 1 };
        let steps = self
            .full
            .progress()
            .filter(|_| self.is_moving_picture() && !self.has_reached(Completion::Finished))?;
        Some((self.full.asked() + wait, steps))
    }

    pub fn deadlines(&self) -> [Option<Instant>; 3] {
        [self.full_at, self.stays_until, self.presenter.deadline()]
    }

    fn has_reached(&self, completion: Completion) -> bool {
        let is_enough =
            |composed: &Composed| composed.completion >= completion && self.is_wanted(composed);
        [self.previews.state(), self.full.state()].contains(&RenderState::Refused)
            || self.presenter.composed().is_some_and(is_enough)
    }

    pub fn is_moving_picture(&self) -> bool {
        self.image().is_some_and(|image| image.moving_picture == MovingPicture::Image)
    }

    fn is_wanted(&self, composed: &Composed) -> bool {
        self.image().is_some_and(|image| image.request == composed.request.request)
    }
}
