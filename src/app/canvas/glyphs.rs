//! Holds the best available picture for glyphs: the worker's newest, or an older one shifted and
//! scaled until that arrives.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::worker::{RenderUpdate, Rendered, Request, Worker, WorkerMessage};
use super::{Cause, PROGRESS_AFTER};
use crate::base::threads::OutOfThreads;
use crate::picture::{CellSize, DraftLevel, Drawing, Offset, Overlay, Raster, View};
use crate::scene::{RenderStats, SceneError, SearchResult};
use crate::term::{CellStyle, FrameStage};

/// A job ignores cancellation for this long, which is enough for a first draft.
const GRACE: Duration = Duration::from_millis(16);

/// How long the screen waits for a new picture before showing a reprojected one, and how long the
/// worker runs before sending a draft. A short wait avoids flicker and saves bandwidth.
struct Delays {
    screen: Duration,
    worker: Duration,
}

impl Delays {
    const KEY: Self = Self { screen: Duration::from_millis(3), worker: Duration::from_millis(10) };
    const TICK: Self =
        Self { screen: Duration::from_millis(160), worker: Duration::from_millis(150) };
}

impl Rendered {
    /// Its view and the view of `other`, if the two requests differ only by a pan or a zoom.
    fn views(&self, other: &Request) -> Option<(View, View)> {
        let Request { scene, frame, .. } = &*self.request;
        let is_alike = *frame == other.frame && scene.shows_same_as(&other.scene);
        scene.view(*frame).zip(other.scene.view(*frame)).filter(|_| is_alike)
    }

    fn reprojected(&self, other: &Request) -> Option<Raster> {
        let (Drawing::Raster(raster, _), Some((from, to))) =
            (&self.rendering.drawing, self.views(other))
        else {
            return None;
        };
        Some(raster.reprojected(&from, &to, other.frame))
    }

    /// Older pixels to show wherever a draft for `other` is coarser than they are.
    fn fallback(&self, other: &Request) -> Option<Raster> {
        self.reprojected(other).or_else(|| match &self.rendering.drawing {
            Drawing::Raster(raster, _) if self.request.frame == other.frame => {
                Some(raster.clone().blurred(DraftLevel::of_block(16)))
            }
            _ => None,
        })
    }
}

/// Sends requests to the worker, and keeps the latest result.
pub struct GlyphCanvas {
    worker: Worker,
    wanted: Option<Arc<Request>>,
    /// When `wanted` was asked for, and how many requests there have been.
    asked: (Instant, u64),
    held_until: Option<Instant>,
    rendered: Option<Rendered>,
    progress: u8,
    /// Whether `wanted` failed, so that no picture of it will arrive.
    is_refused: bool,
    panned: Offset,
}

impl GlyphCanvas {
    pub fn new(
        notify: impl Fn(WorkerMessage) + Send + Sync + 'static,
    ) -> Result<Self, OutOfThreads> {
        Ok(Self {
            worker: Worker::start(GRACE, notify)?,
            wanted: None,
            asked: (Instant::now(), 0),
            held_until: None,
            rendered: None,
            progress: 0,
            is_refused: false,
            panned: Offset::default(),
        })
    }

    /// Asks the worker for this picture, unless the request equals the last one. This comparison is
    /// how any change of state leads to a new picture.
    pub fn want(&mut self, request: Request, cause: Cause, now: Instant) {
        if self.wanted.as_deref() == Some(&request) {
            return;
        }
        let (across, down) = request.cell_style.glyphs.grid();
        let pan = self
            .wanted
            .as_ref()
            .and_then(|before| request.pan_from(before, CellSize::new(across, down)));
        self.panned = self.panned.wrapping_add(pan.unwrap_or_default());
        // After a time without glyphs, nothing could stand in for the picture.
        let was_stopped = self.wanted.is_none() && self.asked.1 > 0;
        let delays = if cause == Cause::Tick || was_stopped { Delays::TICK } else { Delays::KEY };
        let request = Arc::new(request);
        self.is_refused = false;
        self.worker.render(Arc::clone(&request), delays.worker);
        // Keep the earliest deadline, so a stream of requests cannot hold the screen for ever.
        let until = now + delays.screen;
        self.held_until = Some(self.held_until.map_or(until, |held| held.min(until)));
        (self.wanted, self.asked, self.progress) = (Some(request), (now, self.asked.1 + 1), 0);
    }

    /// Cancels the work, and drops the picture.
    pub fn stop(&mut self) {
        if self.wanted.take().is_some() {
            self.worker.cancel();
            (self.rendered, self.held_until) = (None, None);
        }
    }

    /// Handles a message from the worker. Returns a search result or an error, if it belongs to the
    /// current request.
    pub fn receive(
        &mut self,
        WorkerMessage { request, update, .. }: WorkerMessage,
    ) -> Option<Result<SearchResult, SceneError>> {
        self.wanted.as_ref()?;
        let is_wanted = self.is_wanted(&request);
        let (mut rendering, is_finished) = match update {
            RenderUpdate::Progress(steps) => {
                self.progress = if is_wanted { steps } else { self.progress };
                return None;
            }
            RenderUpdate::Found(found) => return is_wanted.then_some(Ok(found)),
            RenderUpdate::Refused(error) => {
                self.is_refused |= is_wanted;
                return is_wanted.then_some(Err(error));
            }
            RenderUpdate::Draft(rendering) => (rendering, false),
            RenderUpdate::Finished(rendering) => (rendering, true),
        };
        if let (Drawing::Raster(draft, _), Some(older), false) =
            (&mut rendering.drawing, &self.rendered, is_finished)
            && let Some(fallback) = older.fallback(&request)
        {
            draft.keep_finer(&fallback);
        }
        self.held_until = self.held_until.filter(|_| !is_wanted);
        self.rendered = Some(Rendered { request, rendering, is_finished });
        None
    }

    /// Whether the screen should wait a moment longer for the picture.
    pub fn holds_screen(&mut self, now: Instant) -> bool {
        self.held_until = self.held_until.filter(|&until| now < until);
        self.held_until.is_some()
    }

    /// Shortens the wait, so that a key gets a prompt response even during an animation.
    pub fn hurry(&mut self) {
        self.held_until =
            self.held_until.map(|until| until.min(Instant::now() + Delays::KEY.screen));
    }

    /// When the screen's wait ends or the progress bar appears, whichever is first.
    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        let progress =
            Some(self.asked.0 + PROGRESS_AFTER).filter(|&due| due > now && !self.is_finished());
        self.held_until.into_iter().chain(progress).min()
    }

    /// The picture to show now, and the cell style that it was rendered for.
    pub fn drawing(&self) -> Option<(Cow<'_, Drawing>, CellStyle)> {
        let (rendered, wanted) = self.rendered.as_ref().zip(self.wanted.as_ref())?;
        // A picture of another kind is acceptable briefly, but would mislead if it stayed.
        if rendered.request.scene.info().name != wanted.scene.info().name
            && self.progress(Instant::now()).is_some()
        {
            return None;
        }
        let reprojected =
            if self.is_wanted(&rendered.request) { None } else { rendered.reprojected(wanted) };
        let drawing = match (&rendered.rendering.drawing, reprojected) {
            (Drawing::Raster(_, overlay), Some(raster)) => Cow::Owned(Drawing::Raster(
                raster,
                Overlay { labels: Vec::new(), ..overlay.clone() },
            )),
            (drawing, _) => Cow::Borrowed(drawing),
        };
        Some((drawing, rendered.request.cell_style))
    }

    /// The statistics of the last rendering, if that was of the same family of scenes.
    pub fn stats(&self) -> RenderStats {
        let is_related = |rendered: &&Rendered| {
            self.wanted.as_ref().is_some_and(|wanted| {
                wanted.scene.info().family == rendered.request.scene.info().family
            })
        };
        self.rendered
            .as_ref()
            .filter(is_related)
            .map(|rendered| rendered.rendering.stats.clone())
            .unwrap_or_default()
    }

    /// Whether a pan moves all of the picture. Labels, insets and axes would stay.
    pub fn is_plain_raster(&self) -> bool {
        let drawing = self.rendered.as_ref().map(|rendered| &rendered.rendering.drawing);
        matches!(drawing, Some(Drawing::Raster(_, overlay)) if *overlay == Overlay::default())
    }

    pub fn is_finished(&self) -> bool {
        self.is_refused
            || self.wanted.is_none()
            || self
                .rendered
                .as_ref()
                .is_some_and(|rendered| rendered.is_finished && self.is_wanted(&rendered.request))
    }

    /// The number of progress steps done, once the work has run long enough to show a bar.
    pub fn progress(&self, now: Instant) -> Option<u8> {
        (!self.is_finished() && now >= self.asked.0 + PROGRESS_AFTER).then_some(self.progress)
    }

    /// Whether the picture is a draft or final. The draft's number changes every five seconds, so
    /// that the drafts of a long render are still sent to the terminal.
    pub fn stage(&self, now: Instant) -> FrameStage {
        let (asked, requests) = self.asked;
        if self.is_finished() {
            FrameStage::Final
        } else {
            FrameStage::Draft(requests << 20 | (now.duration_since(asked).as_secs() / 5))
        }
    }

    /// The sum of all pans, in cells.
    pub fn panned(&self) -> Offset {
        self.panned
    }

    fn is_wanted(&self, request: &Arc<Request>) -> bool {
        self.wanted.as_ref().is_some_and(|wanted| Arc::ptr_eq(wanted, request))
    }
}
