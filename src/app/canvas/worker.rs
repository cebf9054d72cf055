//! The thread that renders. The newest request wins, and nothing queues.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::rendered::Rendered;
use super::{RenderTask, Request};
use crate::base::threads::{self, OutOfThreads};
use crate::base::{Cancel, Generation, ProgressSink};
use crate::scene::{Cache, Job, RenderError, RenderObserver, Rendering, SceneError, SearchResult};
use crate::term;

/// After jobs have been cancelled for this long without showing anything, the next one gets
/// `LONG_GRACE`.
const STARVATION_LIMIT: Duration = Duration::from_millis(100);
const LONG_GRACE: Duration = Duration::from_millis(300);
/// The pause after a draft equals the job's age, clamped to this range.
const DRAFT_PAUSES: (Duration, Duration) = (Duration::from_millis(50), Duration::from_millis(400));
/// Progress is reported in this many steps.
pub const PROGRESS_STEPS: u8 = 4;

/// An update from the worker, with the request that it belongs to.
#[derive(Debug)]
pub struct WorkerMessage {
    pub request: Arc<Request>,
    pub update: RenderUpdate,
}

#[derive(Debug)]
pub enum RenderUpdate {
    Progress(u8),
    Picture(Arc<Rendered>),
    Found(SearchResult),
    Refused(SceneError),
}

struct QueuedJob {
    request: Arc<Request>,
    first_draft: Duration,
    /// Whether its drafts may take pixels from the picture before.
    inherits: bool,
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
    pub fn render(&self, request: Arc<Request>, first_draft: Duration, inherits: bool) {
        // Sending fails only if the worker has panicked, which ends the program anyway.
        let _ = self.jobs.send(QueuedJob {
            request,
            first_draft,
            inherits,
            cancel: self.generation.advance(),
        });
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
    let mut cache = Cache::default();
    let mut starved_for = Duration::ZERO;
    let mut newest = None;
    while let Ok(queued) = inbox.recv() {
        let QueuedJob { request, first_draft, inherits, cancel } =
            inbox.try_iter().last().unwrap_or(queued);
        let is_starved = starved_for > STARVATION_LIMIT && !grace.is_zero();
        let started = Instant::now();
        let grace = if is_starved { LONG_GRACE } else { grace };
        let reporter = Reporter {
            request: &request,
            notify,
            started,
            next_draft: Mutex::new(started + first_draft),
            steps: AtomicU8::new(0),
            has_shown: AtomicBool::new(false),
            newest: Mutex::new(newest.filter(|_| inherits)),
        };
        let cancel = cancel.with_grace_period(grace);
        let mut job = Job::new(request.frame, &cancel, &mut cache, &reporter);
        match reporter.run(&mut job) {
            Ok(()) | Err(RenderError::Cancelled(_)) => {}
            Err(RenderError::Refused(error)) => reporter.send(RenderUpdate::Refused(error)),
        }
        // A held key must not cancel every job before it shows anything.
        let has_shown = reporter.has_shown.into_inner();
        newest = reporter.newest.into_inner().unwrap_or_default();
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
    newest: Mutex<Option<Arc<Rendered>>>,
}

impl Reporter<'_> {
    fn run(&self, job: &mut Job<'_>) -> Result<(), RenderError> {
        let Request { scene, task, .. } = &**self.request;
        if *task == RenderTask::Search {
            return scene.search(job).map(|found| self.send(RenderUpdate::Found(found)));
        }
        let mut rendering = scene.render(job)?;
        if *task == RenderTask::RenderWithWaypoints {
            scene.find_waypoints(&mut rendering.stats, job.cancel)?;
        }
        self.send_picture(rendering, true);
        Ok(())
    }

    fn send(&self, update: RenderUpdate) {
        self.has_shown.fetch_or(!matches!(update, RenderUpdate::Progress(_)), Ordering::Relaxed);
        (self.notify)(WorkerMessage { request: Arc::clone(self.request), update });
    }

    fn send_picture(&self, rendering: Rendering, is_finished: bool) {
        let request = Arc::clone(self.request);
        let mut rendered = Rendered {
            request,
            rendering,
            is_finished,
            age: self.started.elapsed(),
            made: Instant::now(),
        };
        let mut newest = self.newest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(older) = &*newest {
            rendered.inherit(older);
        }
        self.send(RenderUpdate::Picture(Arc::clone(newest.insert(Arc::new(rendered)))));
    }
}

impl ProgressSink for Reporter<'_> {
    fn progress(&self, fraction: f64) {
        let steps = ((fraction * f64::from(PROGRESS_STEPS)) as u8).min(PROGRESS_STEPS - 1);
        if self.steps.fetch_max(steps, Ordering::Relaxed) < steps {
            self.send(RenderUpdate::Progress(steps));
        }
    }
}

impl RenderObserver for Reporter<'_> {
    fn wants_facts(&self) -> bool {
        self.request.wants_facts
    }

    fn next_draft(&self) -> Option<Instant> {
        self.next_draft.lock().ok().map(|due| *due)
    }

    fn draft(&self, rendering: Rendering) {
        let pause = self.started.elapsed().clamp(DRAFT_PAUSES.0, DRAFT_PAUSES.1);
        *self.next_draft.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now() + pause;
        self.send_picture(rendering, false);
    }
}
