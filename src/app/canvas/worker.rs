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
/// A view is at rest once no other has been asked for in this time.
const REST: Duration = Duration::from_millis(400);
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
    first_draft: Option<Duration>,
    inherits: bool,
    around: Option<Arc<Rendered>>,
    /// It is false for the second picture of a request whose first was provisional.
    is_moving: bool,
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

    /// Cancels the current job and starts this one. Its drafts begin after `first_draft`, if ever, and take
    /// pixels from the picture before if it `inherits`. Its edges fade into the picture `around` it.
    pub fn render(
        &self,
        request: Arc<Request>,
        first_draft: Option<Duration>,
        inherits: bool,
        around: Option<Arc<Rendered>>,
    ) {
        // Sending fails only if the worker has panicked, which ends the program anyway.
        let _ = self.jobs.send(QueuedJob {
            request,
            first_draft,
            inherits,
            around,
            is_moving: true,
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
    let mut at_rest = None;
    while let Some(queued) = next_job(inbox, at_rest.take()) {
        let QueuedJob { request, first_draft, inherits, around, is_moving, cancel } = queued;
        let is_starved = starved_for > STARVATION_LIMIT && !grace.is_zero();
        let started = Instant::now();
        let grace = if is_starved { LONG_GRACE } else { grace };
        let reporter = Reporter {
            request: &request,
            notify,
            started,
            around,
            is_moving,
            next_draft: Mutex::new(first_draft.map(|wait| started + wait)),
            steps: AtomicU8::new(0),
            has_shown: AtomicBool::new(false),
            newest: Mutex::new(newest.filter(|_| inherits)),
        };
        let with_grace = cancel.clone().with_grace_period(grace);
        let mut job = Job::new(request.frame, &with_grace, &mut cache, &reporter);
        match reporter.run(&mut job) {
            Ok(()) | Err(RenderError::Cancelled(_)) => {}
            Err(RenderError::Refused(error)) => reporter.send(RenderUpdate::Refused(error)),
        }
        // A held key must not cancel every job before it shows anything.
        let has_shown = reporter.has_shown.into_inner();
        newest = reporter.newest.into_inner().unwrap_or_default();
        starved_for =
            if has_shown || is_starved { Duration::ZERO } else { starved_for + started.elapsed() };
        let is_provisional = newest.as_ref().is_some_and(|newest: &Arc<Rendered>| {
            Arc::ptr_eq(&newest.request, &request) && newest.rendering.stats.is_provisional
        });
        if is_provisional && is_moving && !request.frame.is_preview() {
            at_rest = Some(QueuedJob {
                request,
                first_draft: None,
                inherits,
                around: None,
                is_moving: false,
                cancel,
            });
        }
    }
}

/// The newest job, or else the one that is due `at_rest`. `None` once the worker is dropped.
fn next_job(inbox: &Receiver<QueuedJob>, at_rest: Option<QueuedJob>) -> Option<QueuedJob> {
    let first = match at_rest {
        Some(at_rest) => match inbox.recv_timeout(REST) {
            Err(_) if at_rest.cancel.check().is_err() => inbox.recv().ok()?,
            received => received.unwrap_or(at_rest),
        },
        None => inbox.recv().ok()?,
    };
    Some(inbox.try_iter().last().unwrap_or(first))
}

struct Reporter<'a> {
    request: &'a Arc<Request>,
    notify: &'a (dyn Fn(WorkerMessage) + Sync),
    started: Instant,
    around: Option<Arc<Rendered>>,
    is_moving: bool,
    next_draft: Mutex<Option<Instant>>,
    steps: AtomicU8,
    has_shown: AtomicBool,
    newest: Mutex<Option<Arc<Rendered>>>,
}

impl Reporter<'_> {
    fn run(&self, job: &mut Job<'_>) -> Result<(), RenderError> {
        let Request { scene, colors, task, .. } = &**self.request;
        if *task == RenderTask::Search {
            return scene.search(job).map(|found| self.send(RenderUpdate::Found(found)));
        }
        let mut rendering = scene.with_colors(*colors).render(job)?;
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
            detail: Vec::new(),
        };
        rendered.rate_pixels();
        if is_finished && self.request.view().is_some() {
            rendered.detail =
                rendered.raster().map(|(raster, _)| raster.detail()).unwrap_or_default();
        }
        if let Some(around) = &self.around {
            rendered.feather(around);
        }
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
        // The picture that replaces a provisional one comes unannounced.
        if self.is_moving && self.steps.fetch_max(steps, Ordering::Relaxed) < steps {
            self.send(RenderUpdate::Progress(steps));
        }
    }
}

impl RenderObserver for Reporter<'_> {
    fn wants_facts(&self) -> bool {
        self.request.wants_facts
    }

    fn is_explorer(&self) -> bool {
        true
    }

    fn is_moving(&self) -> bool {
        self.is_moving
    }

    fn next_draft(&self) -> Option<Instant> {
        *self.next_draft.lock().ok()?
    }

    fn draft(&self, rendering: Rendering) {
        let pause = self.started.elapsed().clamp(DRAFT_PAUSES.0, DRAFT_PAUSES.1);
        *self.next_draft.lock().unwrap_or_else(PoisonError::into_inner) =
            Some(Instant::now() + pause);
        self.send_picture(rendering, false);
    }
}
