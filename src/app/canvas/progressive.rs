//! One picture as it is rendered ever better. Cells, previews and full images are each one of these.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Request;
use super::rendered::Rendered;
use super::worker::{RenderUpdate, Worker, WorkerMessage};
use crate::picture::Resampling;
use crate::scene::{SceneError, SearchResult};

/// Earlier pictures are kept, up to this many in all and this many pixels, since they serve where a newer
/// one has zoomed in.
const MOST_PICTURES: usize = 3;
const MOST_PIXELS: usize = 5_000_000;

/// The picture that is wanted, how far it has got, and the latest that there are.
pub struct ProgressivePicture {
    worker: Worker,
    wanted: Option<Arc<Request>>,
    asked: Instant,
    state: RenderState,
    /// The newest first. The others are finished, and differ from it only in their views.
    pictures: Vec<Arc<Rendered>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RenderState {
    /// With this many steps of progress.
    Unfinished(u8),
    Finished,
    /// No picture will arrive.
    Refused,
}

/// What a message from the worker has brought.
pub enum Arrival {
    /// It may be of an older request.
    Picture(Arc<Rendered>),
    Found(SearchResult),
    Refused(SceneError),
}

impl ProgressivePicture {
    pub fn new(worker: Worker, now: Instant) -> Self {
        Self {
            worker,
            wanted: None,
            asked: now,
            state: RenderState::Unfinished(0),
            pictures: Vec::new(),
        }
    }

    /// Cancels the work, and wants this picture instead. One that is finished stays so.
    pub fn want(&mut self, request: Option<Request>, now: Instant) {
        let is_new = self.wanted.as_deref() != request.as_ref();
        if is_new || self.state != RenderState::Finished {
            self.worker.cancel();
        }
        if is_new {
            self.wanted = request.map(Arc::new);
            self.asked = now;
            self.state = RenderState::Unfinished(0);
        }
    }

    /// Begins the wanted picture. See `Worker::render`.
    pub fn start(&self, first_draft: Option<Duration>, around: Option<Arc<Rendered>>) {
        if let Some(request) = &self.wanted {
            self.worker.render(Arc::clone(request), first_draft, !self.pictures.is_empty(), around);
        }
    }

    pub fn receive(&mut self, WorkerMessage { request, update }: WorkerMessage) -> Option<Arrival> {
        let is_wanted = Arc::ptr_eq(self.wanted.as_ref()?, &request);
        let (state, arrival) = match update {
            RenderUpdate::Picture(rendered) => {
                self.add(Arc::clone(&rendered));
                if is_wanted && rendered.is_finished {
                    self.state = RenderState::Finished;
                }
                return Some(Arrival::Picture(rendered));
            }
            _ if !is_wanted => return None,
            RenderUpdate::Progress(steps) => (RenderState::Unfinished(steps), None),
            RenderUpdate::Found(found) => (self.state, Some(Arrival::Found(found))),
            RenderUpdate::Refused(error) => (RenderState::Refused, Some(Arrival::Refused(error))),
        };
        self.state = state;
        arrival
    }

    fn add(&mut self, newest: Arc<Rendered>) {
        self.keep_if(|older| {
            older.is_finished
                && older.resampling(&newest.request).is_some_and(|moved| moved != Resampling::SAME)
        });
        self.pictures.truncate(
            (MOST_PIXELS / newest.request.frame.area().max(1)).clamp(1, MOST_PICTURES) - 1,
        );
        self.pictures.insert(0, newest);
    }

    pub fn keep_if(&mut self, is_kept: impl Fn(&Rendered) -> bool) {
        self.pictures.retain(|picture| is_kept(picture));
    }

    pub fn wanted(&self) -> Option<&Arc<Request>> {
        self.wanted.as_ref()
    }

    pub fn pictures(&self) -> &[Arc<Rendered>] {
        &self.pictures
    }

    /// Whether this is a picture of the wanted request itself.
    pub fn is_current(&self, rendered: &Rendered) -> bool {
        self.wanted.as_ref().is_some_and(|wanted| Arc::ptr_eq(wanted, &rendered.request))
    }

    /// When the wanted picture last changed.
    pub fn asked(&self) -> Instant {
        self.asked
    }

    pub fn state(&self) -> RenderState {
        self.state
    }

    /// The steps of progress, while a picture is still to come.
    pub fn progress(&self) -> Option<u8> {
        match self.state {
            RenderState::Unfinished(steps) => self.wanted.as_ref().map(|_| steps),
            RenderState::Finished | RenderState::Refused => None,
        }
    }
}
