//! The thread that renders. The newest request wins, and nothing queues.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::base::threads::{self, OutOfThreads};
use crate::base::{Cancel, Generation, ProgressSink};
use crate::picture::{CellSize, Frame, Offset};
use crate::scene::{
    Cache, Job, RenderError, RenderObserver, Rendering, Scene, SceneError, SearchResult,
};
use crate::term::{self, CellStyle};

/// After jobs have been cancelled for this long without showing anything, the next one gets
/// `LONG_GRACE`.
const STARVATION_LIMIT: Duration = Duration::from_millis(100);
const LONG_GRACE: Duration = Duration::from_millis(300);
/// The pause after a draft equals the job's age, clamped to this range.
const DRAFT_PAUSES: (Duration, Duration) = (Duration::from_millis(50), Duration::from_millis(400));
/// Progress is reported in this many steps.
pub const PROGRESS_STEPS: u8 = 4;

/// Everything that a picture depends on.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub scene: Scene,
    pub frame: Frame,
    pub cell_style: CellStyle,
    pub task: RenderTask,
}

impl Request {
    /// The same picture for another frame. A fitted view depends on the frame, so it is pinned.
    pub fn for_frame(&self, frame: Frame) -> Self {
        let view = self
            .scene
            .view(self.frame)
            .filter(|view| Some(view) != self.scene.view(frame).as_ref());
        let scene = view.map_or_else(|| self.scene.clone(), |view| self.scene.placed(view));
        Self { scene, frame, task: RenderTask::Render, ..*self }
    }

    /// The pan that leads to this view from the other's, in cells of this size.
    pub fn pan_from(&self, other: &Self, cell: CellSize) -> Option<Offset> {
        let (to, from) = (self.scene.view(self.frame)?, other.scene.view(other.frame)?);
        let pixels = to.pan_from(&from, self.frame)?;
        let (across, down) = (cell.width as i32, cell.height as i32);
        (pixels.x % across == 0 && pixels.y % down == 0)
            .then_some(Offset { x: pixels.x / across, y: pixels.y / down })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RenderTask {
    Render,
    /// Render, and compute the facts that take extra work.
    RenderWithFacts,
    Search,
}

/// An update from the worker, with the request that it belongs to.
#[derive(Debug)]
pub struct WorkerMessage {
    pub request: Arc<Request>,
    pub update: RenderUpdate,
    /// How long its job has run.
    pub age: Duration,
}

#[derive(Debug)]
pub enum RenderUpdate {
    Progress(u8),
    Draft(Rendering),
    Finished(Rendering),
    Found(SearchResult),
    Refused(SceneError),
}

/// A draft or a finished picture, with the request that it answers.
pub struct Rendered {
    pub request: Arc<Request>,
    pub rendering: Rendering,
    pub is_finished: bool,
}

struct QueuedJob {
    request: Arc<Request>,
    first_draft: Duration,
    cancel: Cancel,
}

/// The handle of the render thread. Dropping it cancels the current job.
pub struct Worker {
    jobs: Sender<QueuedJob>,
    generation: Generation,
}

impl Worker {
    /// A job ignores cancellation for the time `grace` after it starts. With none, it always stops at once.
    pub fn start(
        grace: Duration,
        notify: impl Fn(WorkerMessage) + Send + Sync + 'static,
    ) -> Result<Self, OutOfThreads> {
        let (jobs, inbox) = mpsc::channel();
        threads::spawn(move || serve(&inbox, grace, &notify))?;
        Ok(Self { jobs, generation: Generation::default() })
    }

    /// Cancels the current job and starts this one. No draft is sent before `first_draft` has
    /// passed.
    pub fn render(&self, request: Arc<Request>, first_draft: Duration) {
        // Sending fails only if the worker has panicked, which ends the program anyway.
        let _ =
            self.jobs.send(QueuedJob { request, first_draft, cancel: self.generation.advance() });
    }

    pub fn cancel(&self) {
        self.generation.advance();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.cancel();
    }
}

fn serve(inbox: &Receiver<QueuedJob>, grace: Duration, notify: &(dyn Fn(WorkerMessage) + Sync)) {
    term::lower_priority();
    let (mut cache, mut starved_for) = (Cache::default(), Duration::ZERO);
    while let Ok(queued) = inbox.recv() {
        let QueuedJob { request, first_draft, cancel } = inbox.try_iter().last().unwrap_or(queued);
        let is_starved = starved_for > STARVATION_LIMIT && !grace.is_zero();
        let (started, grace) = (Instant::now(), if is_starved { LONG_GRACE } else { grace });
        let reporter = Reporter {
            request: &request,
            notify,
            started,
            next_draft: Mutex::new(started + first_draft),
            steps: AtomicU8::new(0),
            has_shown: AtomicBool::new(false),
        };
        let cancel = cancel.with_grace_period(grace);
        let mut job = Job::new(request.frame, &cancel, &mut cache, &reporter);
        let update = match request.task {
            RenderTask::Render | RenderTask::RenderWithFacts => {
                request.scene.render(&mut job).map(RenderUpdate::Finished)
            }
            RenderTask::Search => request.scene.search(&mut job).map(RenderUpdate::Found),
        };
        match update {
            Ok(update) => reporter.send(update),
            Err(RenderError::Refused(error)) => reporter.send(RenderUpdate::Refused(error)),
            Err(RenderError::Cancelled(_)) => {}
        }
        // A held key must not cancel every job before it shows anything.
        let has_shown = reporter.has_shown.load(Ordering::Relaxed);
        starved_for =
            if has_shown || is_starved { Duration::ZERO } else { starved_for + started.elapsed() };
    }
}

struct Reporter<'a> {
    request: &'a Arc<Request>,
    notify: &'a (dyn Fn(WorkerMessage) + Sync),
    started: Instant,
    next_draft: Mutex<Instant>,
    steps: AtomicU8,
    has_shown: AtomicBool,
}

impl Reporter<'_> {
    fn send(&self, update: RenderUpdate) {
        self.has_shown.fetch_or(!matches!(update, RenderUpdate::Progress(_)), Ordering::Relaxed);
        let (request, age) = (Arc::clone(self.request), self.started.elapsed());
        (self.notify)(WorkerMessage { request, update, age });
    }
}

impl ProgressSink for Reporter<'_> {
    fn progress(&self, share: f64) {
        let steps = ((share * f64::from(PROGRESS_STEPS)) as u8).min(PROGRESS_STEPS - 1);
        if self.steps.fetch_max(steps, Ordering::Relaxed) < steps {
            self.send(RenderUpdate::Progress(steps));
        }
    }
}

impl RenderObserver for Reporter<'_> {
    fn wants_facts(&self) -> bool {
        self.request.task == RenderTask::RenderWithFacts
    }

    fn next_draft(&self) -> Option<Instant> {
        self.next_draft.lock().ok().map(|due| *due)
    }

    fn draft(&self, rendering: Rendering) {
        let pause = self.started.elapsed().clamp(DRAFT_PAUSES.0, DRAFT_PAUSES.1);
        *self.next_draft.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now() + pause;
        self.send(RenderUpdate::Draft(rendering));
    }
}
