//! The event loop's side of images: which one is wanted, and the newest that is ready to send.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::scheduler::{Completion, Composed, ImageJob, ImageMessage, Scheduler};
use super::worker::Request;
use super::{Cause, PROGRESS_AFTER};
use crate::base::threads::OutOfThreads;
use crate::picture::{Annotations, Offset};
use crate::scene::{RenderStats, SceneError};
use crate::term::{Graphics, ImageLayer, MovingPicture, PictureId};

/// On a slow link, an image is begun once the picture has rested this long after a key, or after a
/// tick. A slow animation must not show tiles between its steps.
const REST_AFTER_KEY: Duration = Duration::from_millis(300);
const REST_AFTER_TICK: Duration = Duration::from_millis(1500);

/// Everything that an image depends on.
#[derive(Clone, Debug, PartialEq)]
pub struct ImageRequest {
    /// For the full resolution.
    pub request: Request,
    pub area: Rect,
    pub graphics: Graphics,
    pub moving_picture: MovingPicture,
    pub annotations: Option<Annotations>,
    pub has_center_mark: bool,
}

impl ImageRequest {
    /// The pan in cells that leads here, if the pictures differ in nothing else.
    fn pan_from(&self, other: &Self) -> Option<Offset> {
        let (new, old) = (&self.request, &other.request);
        if (self.area, new.frame, &self.annotations) != (other.area, old.frame, &other.annotations)
        {
            None
        } else if new.scene == old.scene {
            Some(Offset::default())
        } else {
            new.pan_from(old, new.frame.alignment()).filter(|_| new.scene.shows_same_as(&old.scene))
        }
    }
}

pub struct ImageCanvas {
    scheduler: Scheduler,
    wanted: Option<Arc<ImageJob>>,
    id: PictureId,
    /// When the wanted picture last changed.
    asked: Instant,
    /// When the wanted image may be begun, if it has not been.
    rests_until: Option<Instant>,
    composed: Option<Composed>,
    progress: u8,
    is_refused: bool,
}

impl ImageCanvas {
    pub fn new(notify: impl Fn(ImageMessage) + Send + 'static) -> Result<Self, OutOfThreads> {
        Ok(Self {
            scheduler: Scheduler::start(notify)?,
            wanted: None,
            id: PictureId::default(),
            asked: Instant::now(),
            rests_until: None,
            composed: None,
            progress: 0,
            is_refused: false,
        })
    }

    /// `may_pan` tells whether the terminal may move the old image to follow a pan.
    pub fn want(&mut self, image: Option<ImageRequest>, cause: Cause, may_pan: bool, now: Instant) {
        let old = self.wanted.as_ref().map(|job| &job.image);
        if old == image.as_ref() {
            return;
        }
        let Some(image) = image else {
            (self.wanted, self.composed, self.rests_until) = (None, None, None);
            return self.scheduler.release();
        };
        let pan = old.and_then(|old| image.pan_from(old));
        match pan.filter(|&pan| may_pan || pan == Offset::default()) {
            Some(pan) => self.id.panned = self.id.panned.wrapping_add(pan),
            None => self.id.subject += 1,
        }
        if old.is_none_or(|old| old.request != image.request) {
            (self.asked, self.progress, self.is_refused) = (now, 0, false);
        }
        let job = Arc::new(ImageJob { image, id: self.id, cause });
        if job.image.moving_picture == MovingPicture::Image {
            self.rests_until = None;
            self.scheduler.run(Arc::clone(&job));
        } else {
            let rest = if cause == Cause::Key { REST_AFTER_KEY } else { REST_AFTER_TICK };
            self.rests_until = Some(if old.is_some() { now + rest } else { now });
            self.composed.take_if(|composed| composed.job.id != job.id);
            self.scheduler.pause();
        }
        self.wanted = Some(job);
    }

    pub fn start_if_at_rest(&mut self, now: Instant) {
        if let Some((_, job)) =
            self.rests_until.take_if(|until| *until <= now).zip(self.wanted.as_ref())
        {
            self.scheduler.run(Arc::clone(job));
        }
    }

    /// Returns the error, if the moving picture was refused.
    pub fn receive(&mut self, message: ImageMessage) -> Option<SceneError> {
        let wanted = self.wanted.as_ref()?;
        let is_link_fast = wanted.image.moving_picture == MovingPicture::Image;
        match message {
            ImageMessage::Composed(composed) if is_link_fast || composed.job.id == wanted.id => {
                self.composed = Some(composed);
            }
            ImageMessage::Progress(job, steps) if self.is_wanted(&job) => self.progress = steps,
            ImageMessage::Refused(job, error) if self.is_wanted(&job) => {
                self.is_refused = true;
                return is_link_fast.then_some(error);
            }
            _ => {}
        }
        None
    }

    pub fn replaces_glyphs(&self) -> bool {
        self.is_moving_picture() && self.composed.is_some()
    }

    pub fn layer(&self) -> Option<ImageLayer> {
        let wanted = self.wanted.as_ref()?;
        let ImageRequest { graphics, moving_picture, .. } = wanted.image;
        let (job, image) = match &self.composed {
            Some(composed) => (&composed.job, Some(Arc::clone(&composed.image))),
            None if moving_picture == MovingPicture::Glyphs => (wanted, None),
            None => return None,
        };
        Some(ImageLayer { graphics, moving_picture, area: job.image.area, id: job.id, image })
    }

    pub fn text(&self) -> Option<&Buffer> {
        self.composed.as_ref().map(|composed| &composed.text)
    }

    pub fn stats(&self) -> RenderStats {
        let family = self.wanted.as_ref().map(|job| job.image.request.scene.info().family);
        let related = self.composed.as_ref().filter(|composed| Some(composed.family) == family);
        related.map(|composed| composed.stats.clone()).unwrap_or_default()
    }

    /// Whether the wanted picture shows, at least as a finished preview.
    pub fn has_caught_up(&self) -> bool {
        self.has_reached(Completion::Previewed)
    }

    pub fn progress(&self, now: Instant) -> Option<u8> {
        self.progress_due().filter(|&due| now >= due).map(|_| self.progress)
    }

    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        self.progress_due().into_iter().chain(self.rests_until).filter(|&due| due > now).min()
    }

    /// When the progress bar appears. Once a preview shows, there is less reason for it.
    fn progress_due(&self) -> Option<Instant> {
        let wait = if self.has_caught_up() { 3 * PROGRESS_AFTER } else { PROGRESS_AFTER };
        (self.is_moving_picture() && !self.has_reached(Completion::Finished))
            .then_some(self.asked + wait)
    }

    fn has_reached(&self, completion: Completion) -> bool {
        let is_enough = |composed: &Composed| {
            composed.completion >= completion && self.is_wanted(&composed.job)
        };
        self.is_refused || self.composed.as_ref().is_some_and(is_enough)
    }

    fn is_moving_picture(&self) -> bool {
        self.wanted.as_ref().is_some_and(|job| job.image.moving_picture == MovingPicture::Image)
    }

    fn is_wanted(&self, job: &ImageJob) -> bool {
        self.wanted.as_ref().is_some_and(|wanted| wanted.image.request == job.image.request)
    }
}
