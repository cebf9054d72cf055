//! One picture as it is rendered ever better. Cells, previews and full images are each one of these.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Request;
use super::rendered::Rendered;
use super::worker::{RenderUpdate, Worker, WorkerMessage};
use crate::scene::{SceneError, SearchResult};

/// The picture that is wanted, how far it has got, and the newest that there is.
pub struct ProgressivePicture {
    worker: Worker,
    wanted: Option<Arc<Request>>,
    asked: Instant,
    state: RenderState,
    newest: Option<Arc<Rendered>>,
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
        Self { worker, wanted: None, asked: now, state: RenderState::Unfinished(0), newest: None }
    }

    /// Cancels the work, and wants this picture instead. One that is finished stays so.
    pub fn want(&mut self, request: Option<Request>, now: Instant) {
        self.worker.cancel();
        if self.wanted.as_deref() != request.as_ref() {
            self.wanted = request.map(Arc::new);
            self.asked = now;
            self.state = RenderState::Unfinished(0);
        }
    }

    /// Begins the wanted picture. No draft is sent before `first_draft` has passed.
    pub fn start(&self, first_draft: Duration) {
        if let Some(request) = &self.wanted {
            self.worker.render(Arc::clone(request), first_draft, self.newest.is_some());
        }
    }

    pub fn receive(&mut self, WorkerMessage { request, update }: WorkerMessage) -> Option<Arrival> {
        let is_wanted = Arc::ptr_eq(self.wanted.as_ref()?, &request);
        let (state, arrival) = match update {
            RenderUpdate::Picture(rendered) => {
                self.newest = Some(Arc::clone(&rendered));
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

    /// Drops the newest picture, unless `is_kept` holds for it.
    pub fn keep_if(&mut self, is_kept: impl FnOnce(&Rendered) -> bool) {
        self.newest.take_if(|newest| !is_kept(newest));
    }

    pub fn wanted(&self) -> Option<&Arc<Request>> {
        self.wanted.as_ref()
    }

    pub fn newest(&self) -> Option<&Arc<Rendered>> {
        self.newest.as_ref()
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
