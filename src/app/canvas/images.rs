//! Carries out the plan for an image: a preview at the resolution that one frame's time allows, and the
//! full picture when the changes stop. Each has its own worker, so each keeps its cache.

use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use super::ImageRequest;
use super::composer::{self, Completion, Composed, Composition};
use super::policy::{self, Cause, ImagePlan, Situation};
use super::progressive::{Arrival, ProgressivePicture, RenderState};
use super::rendered::Rendered;
use super::worker::{Worker, WorkerMessage};
use crate::base::threads::OutOfThreads;
use crate::picture::{Frame, Offset, Quality};
use crate::scene::SceneError;
use crate::term::{ImageLayer, MovingPicture, PictureId};

pub enum ImageMessage {
    Preview(WorkerMessage),
    Full(WorkerMessage),
    Composed(Composed),
}

/// Dropping it cancels its work, and frees its memory.
pub struct Images {
    previews: ProgressivePicture,
    full: ProgressivePicture,
    composer: Sender<Composition>,
    wanted: Option<(Arc<ImageRequest>, ImagePlan)>,
    id: PictureId,
    /// When to begin the full picture, and when to compose an image of what there is.
    full_at: Option<Instant>,
    compose_at: Option<Instant>,
    composed: Option<Composed>,
    /// Both were measured on the wanted scene's kind.
    preview_pixels: f64,
    last_full_time: Option<Duration>,
}

impl Images {
    /// Its pictures' identities start from `subject`.
    pub fn start(
        subject: u64,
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
            composer: composer::start(move |composed| notify(ImageMessage::Composed(composed)))?,
            wanted: None,
            id: PictureId { subject, ..PictureId::default() },
            full_at: None,
            compose_at: None,
            composed: None,
            preview_pixels: policy::FIRST_PREVIEW_PIXELS,
            last_full_time: None,
        })
    }

    fn image(&self) -> Option<&Arc<ImageRequest>> {
        self.wanted.as_ref().map(|(image, _)| image)
    }

    /// `may_pan` tells whether the terminal may move the old image to follow a pan.
    pub fn want(&mut self, image: ImageRequest, cause: Cause, may_pan: bool, now: Instant) {
        let old = self.image().cloned();
        if old.as_deref() == Some(&image) {
            return;
        }
        let pan = old.as_ref().and_then(|old| image.pan_from(old));
        match pan.filter(|&pan| may_pan || pan == Offset::default()) {
            Some(pan) => self.id.panned = self.id.panned.wrapping_add(pan),
            None => self.id.subject += 1,
        }
        let is_link_fast = image.moving_picture == MovingPicture::Image;
        if is_link_fast && self.is_moving_picture() {
            if let Some((own, _)) =
                self.wanted.as_mut().filter(|(own, _)| own.request == image.request)
            {
                *own = Arc::new(image);
                return self.compose_by(now);
            }
        } else {
            // Glyphs show newer pictures than these, so only a related one may stand in.
            for picture in [&mut self.previews, &mut self.full] {
                picture.keep_if(|rendered| rendered.resampling(&image.request).is_some());
            }
            self.composed.take_if(|composed| composed.id != self.id);
            self.compose_at = None;
        }
        if old
            .as_ref()
            .is_some_and(|old| old.request.scene.info().name != image.request.scene.info().name)
        {
            self.preview_pixels = policy::FIRST_PREVIEW_PIXELS;
            self.last_full_time = None;
        }
        let is_known = |full: &Arc<Rendered>| {
            full.is_finished
                && full.request.frame == image.request.frame
                && full.is_of(&image.request)
        };
        let situation = Situation {
            moving_picture: image.moving_picture,
            cause,
            since_last: old.map(|_| now - self.full.asked()),
            last_full_time: self.last_full_time.take(),
            is_known: self.full.newest().is_some_and(is_known),
        };
        self.begin(image, situation.plan(), now);
    }

    fn begin(&mut self, image: ImageRequest, plan: ImagePlan, now: Instant) {
        self.full.want(Some(image.request.clone()), now);
        self.previews
            .want(plan.preview.map(|_| image.request.for_frame(self.preview_frame(&image))), now);
        if let Some(first_draft) = plan.preview {
            self.previews.start(first_draft);
        }
        self.full_at = plan.preview.is_none().then(|| now + plan.full_after);
        if let Some(wait) = plan.stand_in_after {
            self.compose_by(now + wait);
        }
        self.wanted = Some((Arc::new(image), plan));
    }

    fn preview_frame(&self, ImageRequest { request, area, .. }: &ImageRequest) -> Frame {
        // A preview is never coarser than half-blocks.
        let pixels = (self.preview_pixels / f64::from(area.area().max(1))).max(2.0);
        let cell = request.frame.alignment();
        request.cell_style.image_frame(area.as_size(), cell.reduced(pixels), Quality::Preview(cell))
    }

    /// Keeps the earliest deadline, so that a stream of requests cannot hold the picture for ever.
    fn compose_by(&mut self, due: Instant) {
        self.compose_at = Some(self.compose_at.map_or(due, |at| at.min(due)));
    }

    /// Does what is due. The full picture waits until `may_begin`.
    pub fn advance(&mut self, may_begin: bool, now: Instant) {
        let Some((image, plan)) = self.wanted.clone() else { return };
        if self.full_at.take_if(|due| may_begin && *due <= now).is_some() {
            match self.full.state() {
                RenderState::Finished => self.compose_by(now),
                _ => self.full.start(plan.first_full_draft),
            }
        }
        if self.compose_at.take_if(|due| *due <= now).is_none() {
            return;
        }
        let mut sources: Vec<_> = [&self.previews, &self.full]
            .into_iter()
            .filter_map(|picture| picture.newest().cloned())
            .collect();
        sources.sort_by_key(|source| std::cmp::Reverse(source.made));
        let completion = match (self.full.state(), self.previews.state()) {
            (RenderState::Finished, _) => Completion::Finished,
            (_, RenderState::Finished) => Completion::Previewed,
            _ => Completion::Draft,
        };
        let preview_frame = self
            .previews
            .wanted()
            .map_or_else(|| self.preview_frame(&image), |preview| preview.frame);
        // Sending fails only if the thread has panicked, which ends the program anyway.
        let _ = self.composer.send(Composition {
            image,
            id: self.id,
            completion,
            sources,
            preview_frame,
            is_in_motion: plan.is_in_motion,
        });
    }

    /// Returns the error, if the moving picture was refused.
    pub fn receive(&mut self, message: ImageMessage, now: Instant) -> Option<SceneError> {
        let plan = self.wanted.as_ref()?.1;
        let is_link_fast = self.is_moving_picture();
        let arrival = match message {
            ImageMessage::Preview(message) => self.previews.receive(message)?,
            ImageMessage::Full(message) => self.full.receive(message)?,
            ImageMessage::Composed(composed) => {
                if composed.completion == Completion::Finished && self.is_wanted(&composed) {
                    self.last_full_time = Some(composed.time);
                }
                if is_link_fast || composed.id == self.id {
                    self.composed = Some(composed);
                }
                return None;
            }
        };
        let rendered = match arrival {
            Arrival::Picture(rendered) => rendered,
            Arrival::Refused(error) => return is_link_fast.then_some(error),
            Arrival::Found(_) => return None,
        };
        let frame = rendered.request.frame;
        if frame.is_preview() && (rendered.is_finished || rendered.age > policy::PREVIEW_TIME) {
            self.preview_pixels =
                policy::preview_pixels(self.preview_pixels, frame.area() as f64, rendered.age);
        }
        if rendered.is_finished && self.previews.is_current(&rendered) {
            self.full_at = Some(now + plan.full_after);
        }
        if is_link_fast || self.full.is_current(&rendered) {
            self.compose_by(now);
        }
        None
    }

    /// Whether an image shows while the picture moves, so that no glyphs are needed.
    pub fn replaces_glyphs(&self) -> bool {
        self.is_moving_picture() && self.composed.is_some()
    }

    pub fn id(&self) -> PictureId {
        self.id
    }

    pub fn composed(&self) -> Option<&Composed> {
        self.composed.as_ref()
    }

    pub fn layer(&self) -> Option<ImageLayer> {
        let ImageRequest { graphics, moving_picture, area, .. } = **self.image()?;
        let (area, id, image) = match &self.composed {
            Some(composed) => {
                (composed.request.area, composed.id, Some(Arc::clone(&composed.image)))
            }
            None if moving_picture == MovingPicture::Glyphs => (area, self.id, None),
            None => return None,
        };
        Some(ImageLayer { graphics, moving_picture, area, id, image })
    }

    /// Whether the wanted picture shows, at least as a finished preview.
    pub fn has_caught_up(&self) -> bool {
        self.has_reached(Completion::Previewed)
    }

    /// When the progress bar appears, and its steps. Once a preview shows, there is less reason for it.
    pub fn progress(&self) -> Option<(Instant, u8)> {
        let wait = policy::PROGRESS_AFTER * if self.has_caught_up() { 3 } else { 1 };
        let steps = self
            .full
            .progress()
            .filter(|_| self.is_moving_picture() && !self.has_reached(Completion::Finished))?;
        Some((self.full.asked() + wait, steps))
    }

    pub fn deadlines(&self) -> [Option<Instant>; 2] {
        [self.full_at, self.compose_at]
    }

    fn has_reached(&self, completion: Completion) -> bool {
        let is_enough =
            |composed: &Composed| composed.completion >= completion && self.is_wanted(composed);
        [self.previews.state(), self.full.state()].contains(&RenderState::Refused)
            || self.composed.as_ref().is_some_and(is_enough)
    }

    pub fn is_moving_picture(&self) -> bool {
        self.image().is_some_and(|image| image.moving_picture == MovingPicture::Image)
    }

    fn is_wanted(&self, composed: &Composed) -> bool {
        self.image().is_some_and(|image| image.request == composed.request.request)
    }
}
