//! Gets the best available picture of the requested scene, in glyphs and as an image.
//!
//! Glyphs are always the first picture. On a slow link they are the moving picture too, and an
//! image is rendered only at rest. On a fast link the image takes over.

mod composer;
mod glyphs;
mod images;
mod scheduler;
mod worker;

use std::borrow::Cow;
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;

pub use images::ImageRequest;
pub use worker::{PROGRESS_STEPS, RenderTask, Request};

use crate::base::threads::OutOfThreads;
use crate::picture::{Drawing, Offset};
use crate::scene::{RenderStats, SceneError, SearchResult};
use crate::term::{CellStyle, FrameStage, ImageLayer, MovingPicture};
use glyphs::GlyphCanvas;
use images::ImageCanvas;
use scheduler::ImageMessage;
use worker::WorkerMessage;

/// Work that is done sooner than this shows no progress bar.
const PROGRESS_AFTER: Duration = Duration::from_millis(200);

/// What led to a request. A key must be answered at once, and an animation can wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Key,
    Tick,
}

/// A message from the threads that render.
pub struct CanvasMessage(Source);

enum Source {
    Glyphs(WorkerMessage),
    Images(ImageMessage),
}

pub struct Canvas {
    glyphs: GlyphCanvas,
    images: ImageCanvas,
    has_new_picture: bool,
}

impl Canvas {
    /// Its threads call `notify`, and the caller must pass those messages to `receive`.
    pub fn new(
        notify: impl Fn(CanvasMessage) + Clone + Send + Sync + 'static,
    ) -> Result<Self, OutOfThreads> {
        let on_image = notify.clone();
        Ok(Self {
            glyphs: GlyphCanvas::new(move |message| {
                notify(CanvasMessage(Source::Glyphs(message)));
            })?,
            images: ImageCanvas::new(move |message| {
                on_image(CanvasMessage(Source::Images(message)));
            })?,
            has_new_picture: false,
        })
    }

    /// Asks for this picture, and for its image if the terminal shows one. Nothing happens for a
    /// request that equals the last: this comparison is how any change leads to a new picture.
    pub fn want(
        &mut self,
        request: Request,
        image: Option<ImageRequest>,
        cause: Cause,
        now: Instant,
    ) {
        let is_link_slow =
            image.as_ref().is_some_and(|image| image.moving_picture == MovingPicture::Glyphs);
        self.images.want(image, cause, !is_link_slow || self.glyphs.is_plain_raster(), now);
        if self.images.replaces_glyphs() && request.task != RenderTask::Search {
            self.glyphs.stop();
        } else {
            self.glyphs.want(request, cause, now);
        }
        if self.glyphs.is_finished() {
            self.images.start_if_at_rest(now);
        }
    }

    /// Returns a search result or an error, if the message has one for the current request.
    pub fn receive(&mut self, message: CanvasMessage) -> Option<Result<SearchResult, SceneError>> {
        match message.0 {
            Source::Glyphs(message) => {
                let (was_finished, result) =
                    (self.glyphs.is_finished(), self.glyphs.receive(message));
                self.has_new_picture |= !was_finished && self.glyphs.is_finished();
                result
            }
            Source::Images(message) => self.images.receive(message).map(Err),
        }
    }

    /// Whether a picture in glyphs was finished since the last call.
    pub fn take_new_picture(&mut self) -> bool {
        std::mem::take(&mut self.has_new_picture)
    }

    /// Whether the screen should wait a moment longer for the picture.
    pub fn holds_screen(&mut self, now: Instant) -> bool {
        self.glyphs.holds_screen(now) && !self.images.replaces_glyphs()
    }

    /// Shortens the wait, so that a key gets a prompt response even during an animation.
    pub fn hurry(&mut self) {
        self.glyphs.hurry();
    }

    /// When something changes, if no message comes first.
    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        self.glyphs.deadline(now).into_iter().chain(self.images.deadline(now)).min()
    }

    /// The picture to draw in glyphs, and the cell style that it was rendered for.
    pub fn drawing(&self) -> Option<(Cow<'_, Drawing>, CellStyle)> {
        self.glyphs.drawing().filter(|_| !self.images.replaces_glyphs())
    }

    pub fn image_layer(&self) -> Option<ImageLayer> {
        self.images.layer()
    }

    /// The text that goes with the image. The image shows in its marked cells.
    pub fn image_text(&self) -> Option<&Buffer> {
        self.images.text()
    }

    /// The statistics of the last rendering of the moving picture, if that was of the same family.
    pub fn stats(&self) -> RenderStats {
        if self.images.replaces_glyphs() { self.images.stats() } else { self.glyphs.stats() }
    }

    /// Whether the moving picture has caught up, so that an animation may go on.
    pub fn is_finished(&self) -> bool {
        if self.images.replaces_glyphs() {
            self.images.has_caught_up()
        } else {
            self.glyphs.is_finished()
        }
    }

    /// The number of progress steps done, once the work has run long enough to show a bar.
    pub fn progress(&self, now: Instant) -> Option<u8> {
        self.glyphs.progress(now).or_else(|| self.images.progress(now))
    }

    /// Whether the glyphs are a draft or final.
    pub fn stage(&self, now: Instant) -> FrameStage {
        self.glyphs.stage(now)
    }

    /// The sum of all pans of the glyphs, in cells.
    pub fn panned(&self) -> Offset {
        self.glyphs.panned()
    }
}
