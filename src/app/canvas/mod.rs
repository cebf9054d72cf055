//! Gets the best available picture of the requested scene, in glyphs and as an image.
//!
//! Glyphs are always the first picture. The image takes over if the link is fast, or if the terminal can
//! scale it. Otherwise glyphs are the moving picture too, and an image is rendered only at rest.

mod composer;
mod images;
mod lookahead;
mod map;
mod map_picture;
mod policy;
mod presenter;
mod progressive;
mod rendered;
mod request;
mod stand_in;
#[cfg(test)]
mod tests;
mod worker;

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

use ratatui::buffer::Buffer;

use crate::base::threads::OutOfThreads;
use crate::display::PictureForm;
use crate::picture::{CellSize, Drawing, Offset};
use crate::scene::{Family, RenderStats, Scene, SceneError, SearchResult};
use crate::term::{CellStyle, FrameStage, ImageLayer, LinkStats};
use images::{ImageMessage, Images};
use map_picture::MapPicture;
use progressive::{Arrival, ProgressivePicture};
use rendered::Rendered;
use worker::{Worker, WorkerMessage};

pub use lookahead::{Course, Movement};
pub use map::OverviewMap;
pub use policy::Cause;
pub use request::{ImageRequest, RenderTask, Request};
pub use stand_in::NearestDetail;
pub use worker::PROGRESS_STEPS;

/// A message from the threads that render.
pub struct CanvasMessage(Source);

enum Source {
    Glyphs(WorkerMessage),
    Images(ImageMessage),
    OverviewMap(PictureForm, WorkerMessage),
}

pub struct Canvas {
    notify: Arc<dyn Fn(CanvasMessage) + Send + Sync>,
    glyphs: ProgressivePicture,
    /// What they should show at this moment, which during a glide may not be what is being rendered.
    shown: Option<Request>,
    /// How many pictures in glyphs have been asked for, and the sum of the pans in cells.
    requests: u64,
    panned: Offset,
    /// The screen waits for the glyphs until then.
    held_until: Option<Instant>,
    has_new_picture: bool,
    /// While images are wanted, and their threads could be started.
    images: Option<Result<Images, OutOfThreads>>,
    /// The map, in each `PictureForm`.
    maps: [MapPicture; 2],
    /// That of the last image, which no later one may have.
    last_number: u64,
    pub link_stats: LinkStats,
}

impl Canvas {
    /// Its threads call `notify`, and the caller must pass those messages to `receive`.
    pub fn new(
        notify: impl Fn(CanvasMessage) + Clone + Send + Sync + 'static,
    ) -> Result<Self, OutOfThreads> {
        let on_glyphs = notify.clone();
        let worker = Worker::start(policy::CELL_GRACE, move |message| {
            on_glyphs(CanvasMessage(Source::Glyphs(message)));
        })?;
        Ok(Self {
            notify: Arc::new(notify),
            glyphs: ProgressivePicture::new(worker, Instant::now()),
            shown: None,
            requests: 0,
            panned: Offset::default(),
            held_until: None,
            has_new_picture: false,
            images: None,
            maps: Default::default(),
            last_number: 0,
            link_stats: LinkStats::default(),
        })
    }

    /// Asks for this picture, and for its image if the terminal shows one. Nothing happens for a
    /// request that equals the last: this comparison is how any change leads to a new picture.
    pub fn want(
        &mut self,
        request: Request,
        image: Option<ImageRequest>,
        movement: &Movement,
        cause: Cause,
        now: Instant,
    ) -> Result<(), OutOfThreads> {
        let started = self.want_image(image, movement, cause, now);
        if self.moving_image().is_some() && request.task != RenderTask::Search {
            self.glyphs.want(None, now);
            self.glyphs.keep_if(|_| false);
            self.held_until = None;
            self.shown = None;
        } else {
            self.want_glyphs(request, movement, cause, now);
        }
        if let Some(Ok(images)) = &mut self.images {
            images.advance(images.is_moving_picture() || self.glyphs.progress().is_none(), now);
            self.last_number = images.presenter.last_number();
        }
        started
    }

    fn want_glyphs(&mut self, request: Request, movement: &Movement, cause: Cause, now: Instant) {
        let shown =
            movement.shown.clone().map_or_else(|| request.clone(), |view| request.placed(view));
        let (across, down) = request.cell_style.glyphs.grid();
        let before = self.shown.replace(shown.clone()).filter(|before| *before != shown);
        let pan = before.and_then(|before| shown.pan_from(&before, CellSize::new(across, down)));
        self.panned = self.panned.wrapping_add(pan.unwrap_or_default());

        let newest = self.glyphs.pictures().first();
        let is_quick =
            newest.is_some_and(|newest| newest.is_finished && newest.age < policy::QUICK_CELLS);
        let is_resampled = movement.shown.is_some() && !is_quick;
        let request =
            if is_resampled || request.task == RenderTask::Search { request } else { shown };
        if self.glyphs.wanted().is_some_and(|wanted| **wanted == request) {
            return;
        }
        let waits = match self.glyphs.wanted() {
            // After a time without glyphs, nothing could stand in for the picture.
            None if self.requests > 0 => Cause::Tick,
            _ if is_resampled => Cause::Key,
            _ => cause,
        }
        .waits();
        self.requests += 1;
        self.glyphs.want(Some(request), now);
        self.glyphs.start(Some(waits.cell_draft), None);
        // Keep the earliest deadline, so a stream of requests cannot hold the screen for ever.
        let until = now + waits.screen;
        self.held_until = Some(self.held_until.map_or(until, |held| held.min(until)));
    }

    fn want_image(
        &mut self,
        image: Option<ImageRequest>,
        movement: &Movement,
        cause: Cause,
        now: Instant,
    ) -> Result<(), OutOfThreads> {
        let Some(image) = image else {
            self.images = None;
            return Ok(());
        };
        let is_first = self.images.is_none();
        let images = self.images.get_or_insert_with(|| {
            let notify = Arc::clone(&self.notify);
            Images::start(self.last_number, now, move |message| {
                notify(CanvasMessage(Source::Images(message)));
            })
        });
        match images {
            Ok(images) => images.want(image, movement, cause, self.link_stats, now),
            Err(OutOfThreads) if is_first => return Err(OutOfThreads),
            Err(OutOfThreads) => {}
        }
        Ok(())
    }

    /// Asks for the map's picture in one form.
    pub fn want_map(
        &mut self,
        form: PictureForm,
        request: Option<Request>,
        now: Instant,
    ) -> Result<(), OutOfThreads> {
        let notify = Arc::clone(&self.notify);
        self.maps[form as usize].want(request, now, move |message| {
            notify(CanvasMessage(Source::OverviewMap(form, message)));
        })
    }

    pub fn map(&self, form: PictureForm) -> Option<&Arc<OverviewMap>> {
        self.maps[form as usize].map.as_ref()
    }

    /// Those of the moving picture, the newest first.
    fn pictures(&self) -> Vec<Arc<Rendered>> {
        self.moving_image().map_or_else(|| self.glyphs.pictures().to_vec(), Images::pictures)
    }

    /// Whether the last picture can be resampled to other views.
    pub fn can_resample(&self) -> bool {
        self.pictures().first().is_some_and(|newest| newest.raster().is_some())
    }

    /// Whether the frames of a long motion are made from key pictures.
    pub fn has_key_pictures(&self) -> bool {
        self.moving_image().is_some() && self.can_resample()
    }

    /// See `Images::key_stats`.
    pub fn key_stats(&self) -> Option<&RenderStats> {
        self.moving_image()?.key_stats()
    }

    /// What the pictures so far show of this scene, which differs from theirs in its view.
    pub fn nearest_detail(&self, scene: &Scene) -> NearestDetail {
        let pictures = self.pictures();
        pictures.first().map_or(NearestDetail::Unknown, |newest| {
            stand_in::nearest_detail(
                &pictures,
                &Request { scene: scene.clone(), ..*newest.request },
            )
        })
    }

    /// Whether the screen is waiting for the glyphs.
    pub fn is_waiting(&self) -> bool {
        self.held_until.is_some()
    }

    fn images(&self) -> Option<&Images> {
        self.images.as_ref()?.as_ref().ok()
    }

    fn moving_image(&self) -> Option<&Images> {
        self.images().filter(|images| images.replaces_glyphs())
    }

    /// Returns a search result or an error, if the message has one for the current request.
    pub fn receive(
        &mut self,
        message: CanvasMessage,
        now: Instant,
    ) -> Option<Result<SearchResult, SceneError>> {
        let arrival = match message.0 {
            Source::Glyphs(message) => self.glyphs.receive(message)?,
            Source::OverviewMap(form, message) => {
                self.maps[form as usize].receive(message);
                return None;
            }
            Source::Images(message) => {
                return self.images.as_mut()?.as_mut().ok()?.receive(message, now).map(Err);
            }
        };
        match arrival {
            Arrival::Found(found) => Some(Ok(found)),
            Arrival::Refused(error) => Some(Err(error)),
            Arrival::Picture(rendered) => {
                if self.glyphs.is_current(&rendered) {
                    self.held_until = None;
                    self.has_new_picture |= rendered.is_finished;
                }
                None
            }
        }
    }

    /// Whether a picture in glyphs was finished since the last call.
    pub fn take_new_picture(&mut self) -> bool {
        std::mem::take(&mut self.has_new_picture)
    }

    /// Whether the screen should wait a moment longer for the picture.
    pub fn holds_screen(&mut self, now: Instant) -> bool {
        self.held_until = self.held_until.filter(|&until| now < until);
        self.held_until.is_some() && self.moving_image().is_none()
    }

    /// Shortens the wait, so that a key gets a prompt response even during an animation.
    pub fn shorten_wait(&mut self, now: Instant) {
        self.held_until = self.held_until.map(|until| until.min(now + Cause::Key.waits().screen));
    }

    /// When something changes, if no message comes first.
    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        let images = self.images().into_iter().flat_map(Images::deadlines).flatten();
        let later = self.progress_bars().map(|(due, _)| due).chain(images).filter(|&due| due > now);
        later.chain(self.held_until).min()
    }

    /// The picture to draw in glyphs, and the cell style that it was rendered for.
    pub fn drawing(&self, now: Instant) -> Option<(Cow<'_, Drawing>, CellStyle)> {
        let pictures = self.glyphs.pictures();
        let (newest, shown) =
            pictures.first().zip(self.shown.as_ref()).filter(|_| self.moving_image().is_none())?;
        // A picture of another kind is acceptable briefly, but would mislead if it stayed.
        let is_misleading = newest.request.scene.info().name != shown.scene.info().name
            && self.glyphs.progress().is_some()
            && now >= self.glyphs.asked() + policy::PROGRESS_AFTER;
        let drawing = stand_in::best_of(pictures, shown, newest.request.frame)
            .map_or(Cow::Borrowed(&newest.rendering.drawing), |(drawing, _)| drawing);
        (!is_misleading).then_some((drawing, newest.request.cell_style))
    }

    pub fn image_layer(&self) -> Option<ImageLayer> {
        self.images()?.presenter.layer()
    }

    /// The text that goes with the image. The image shows in its marked cells.
    pub fn image_text(&self) -> Option<&Buffer> {
        self.images()?.presenter.text()
    }

    /// The statistics of the last rendering of the moving picture, if that was of this family.
    pub fn stats(&self, family: Family) -> RenderStats {
        let last = match self.moving_image() {
            Some(images) => {
                images.presenter.composed().map(|composed| (composed.family, &composed.stats))
            }
            None => self
                .glyphs
                .pictures()
                .first()
                .map(|newest| (newest.request.scene.info().family, &newest.rendering.stats)),
        };
        last.filter(|(own, _)| *own == family).map(|(_, stats)| stats.clone()).unwrap_or_default()
    }

    /// Whether the moving picture has caught up, so that an animation may go on.
    pub fn is_finished(&self) -> bool {
        self.moving_image().map_or(self.glyphs.progress().is_none(), Images::has_caught_up)
    }

    /// For each picture that is still to come, when its progress bar appears and its steps.
    fn progress_bars(&self) -> impl Iterator<Item = (Instant, u8)> {
        let glyphs = self
            .glyphs
            .progress()
            .map(|steps| (self.glyphs.asked() + policy::PROGRESS_AFTER, steps));
        glyphs.into_iter().chain(self.images().and_then(Images::progress))
    }

    /// The number of progress steps done, once the work has run long enough to show a bar.
    pub fn progress(&self, now: Instant) -> Option<u8> {
        self.progress_bars().find(|&(due, _)| due <= now).map(|(_, steps)| steps)
    }

    /// Whether the glyphs are a draft or final. The draft's number changes every five seconds, so
    /// that the drafts of a long render are still sent to the terminal.
    pub fn stage(&self, now: Instant) -> FrameStage {
        let age = now.duration_since(self.glyphs.asked());
        self.glyphs.progress().map_or(FrameStage::Final, |_| {
            FrameStage::Draft(self.requests << 20 | (age.as_secs() / 5))
        })
    }

    /// The sum of all pans of the glyphs, in cells.
    pub fn panned(&self) -> Offset {
        self.panned
    }
}
