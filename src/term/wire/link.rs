//! The thread that writes to the terminal, so that nothing else ever waits for it.
//! It holds only the newest frame: one that was never sent is simply dropped.

use std::io::Write;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use ratatui::layout::Position;

use super::acknowledgement::{ACK_REQUEST, AckRequest, LinkRoute, passed_request};
use super::encoder::DetailPolicy;
use super::flow::FlowControl;
use super::layer::STILL_AFTER;
use super::pacer::LinkStats;
use super::writer::{BatchTerms, DesiredScreen, FrameWriter};
use crate::base::threads::{self, OutOfThreads};
use crate::term::graphics::kitty;

/// How long to wait for a slow link when leaving, besides two round trips.
const LEAVE_TIMEOUT: Duration = Duration::from_millis(750);

/// A shared handle to the writer thread.
#[derive(Clone)]
pub struct Link(Arc<SharedLink>);

struct SharedLink {
    state: Mutex<LinkState>,
    changed: Condvar,
}

struct LinkState {
    flow: FlowControl,
    /// The newest frame, until the writer takes it, and when it came.
    next: Option<DesiredScreen>,
    changed_at: Instant,
    /// Bytes that go out at once, ahead of any frame.
    urgent: Vec<u8>,
    /// The requests for acknowledgement among them.
    urgent_requests: usize,
    /// Counts the times that the screen was taken over. `None` while it is released.
    epoch: Option<u64>,
    epochs: u64,
    is_stale: bool,
    is_writing: bool,
    is_broken: bool,
    delivered: u64,
    batches: u64,
}

impl LinkState {
    fn ask(&mut self, bytes: &[u8]) {
        self.urgent.extend([bytes, ACK_REQUEST].concat());
        self.urgent_requests += 1;
    }
}

impl Link {
    /// Leaving waits for a first acknowledgement until `patience` has passed. `on_broken` is called if
    /// the terminal can no longer be written to.
    pub fn start(
        out: impl Write + Send + 'static,
        patience: Duration,
        on_broken: impl FnOnce() + Send + 'static,
    ) -> Result<Self, OutOfThreads> {
        let now = Instant::now();
        let state = LinkState {
            flow: FlowControl::new(patience, now),
            next: None,
            changed_at: now,
            urgent: Vec::new(),
            urgent_requests: 0,
            epoch: None,
            epochs: 0,
            is_stale: false,
            is_writing: false,
            is_broken: false,
            delivered: 0,
            batches: 0,
        };
        let link = Self(Arc::new(SharedLink { state: Mutex::new(state), changed: Condvar::new() }));
        let writer = LinkWriter { link: link.clone(), epoch: None, frames: FrameWriter::new() };
        threads::spawn(move || {
            writer.run(out);
            on_broken();
        })?;
        Ok(link)
    }

    /// Sends `setup`, which must leave the screen blank, and starts accepting frames.
    pub fn take_screen(&self, setup: &[u8]) {
        self.change(|state| {
            state.epochs += 1;
            state.epoch = Some(state.epochs);
            state.ask(setup);
        });
    }

    /// Sends queries, so that leaving will wait for their answers.
    pub fn ask(&self, queries: &[u8]) {
        self.change(|state| {
            if state.epoch.is_some() {
                state.ask(queries);
            }
        });
    }

    /// Sends `teardown` and stops sending frames. Waits a limited time until it is written and every
    /// request is acknowledged.
    pub fn leave_screen(&self, teardown: &[u8]) {
        self.change(|state| {
            state.epoch = None;
            match state.flow.route() {
                LinkRoute::Direct => state.urgent.extend(teardown),
                // Passthrough must stay on until tmux has read the last of it.
                LinkRoute::Tmux | LinkRoute::Passthrough => state.ask(teardown),
            }
        });
        let left = Instant::now();
        let mut state = self.lock();
        while !state.is_broken
            && left.elapsed() < LEAVE_TIMEOUT + 2 * state.flow.pacer.longest_round_trip()
            && (state.is_writing
                || !state.urgent.is_empty()
                || state.flow.awaits_answers(Instant::now()))
        {
            // Poll, since only elapsed time shows that a terminal never acknowledges.
            state = self.wait(state, Some(Instant::now() + Duration::from_millis(20)));
        }
    }

    /// Queues bytes to be written ahead of any frame.
    pub fn send_now(&self, bytes: &[u8]) {
        self.change(|state| state.urgent.extend(bytes));
    }

    pub(super) fn show(&self, target: DesiredScreen) {
        self.change(|state| (state.next, state.changed_at) = (Some(target), Instant::now()));
    }

    /// Makes the next frame a full redraw.
    pub fn invalidate_screen(&self) {
        self.change(|state| state.is_stale = true);
    }

    /// Takes a report of the cursor's position.
    pub fn acknowledge(&self, position: Position) {
        self.change(|state| state.flow.acknowledge(position, Instant::now()));
    }

    /// Forgets the link's speed, since another terminal is at its end.
    pub fn measure_anew(&self) {
        self.change(|state| state.flow.measure_anew(Instant::now()));
    }

    /// Notes whether tmux says that the pane has the focus.
    pub fn note_focus(&self, has_focus: bool) {
        self.change(|state| state.flow.note_focus(has_focus, Instant::now()));
    }

    pub fn note_key(&self) {
        self.lock().flow.note_key(Instant::now());
    }

    /// See `FlowControl::take_lost_answer`.
    pub fn take_lost_answer(&self) -> bool {
        self.lock().flow.take_lost_answer(Instant::now())
    }

    /// How many have been sent.
    pub fn batches(&self) -> u64 {
        self.lock().batches
    }

    /// Notes that input has closed, so no acknowledgement can arrive.
    pub fn hung_up(&self) {
        self.change(|state| state.is_broken = true);
    }

    /// Sets who is to answer, and the bandwidth limit in bytes a second.
    pub fn configure(&self, route: LinkRoute, cap: Option<f64>) {
        self.change(|state| {
            state.flow.set_route(route, Instant::now());
            state.flow.pacer.cap = cap;
        });
    }

    pub fn link_stats(&self) -> LinkStats {
        let state = self.lock();
        LinkStats { delivered: state.delivered, ..state.flow.pacer.link_stats() }
    }

    fn change(&self, change: impl FnOnce(&mut LinkState)) {
        change(&mut self.lock());
        self.0.changed.notify_all();
    }

    /// The terminal must be restored after a panic too, so a poisoned lock is still used.
    fn lock(&self) -> MutexGuard<'_, LinkState> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait<'a>(
        &self,
        state: MutexGuard<'a, LinkState>,
        until: Option<Instant>,
    ) -> MutexGuard<'a, LinkState> {
        match until.map(|until| until.saturating_duration_since(Instant::now())) {
            Some(time) => {
                self.0.changed.wait_timeout(state, time).unwrap_or_else(PoisonError::into_inner).0
            }
            None => self.0.changed.wait(state).unwrap_or_else(PoisonError::into_inner),
        }
    }
}

enum WriterTask {
    Urgent(Vec<u8>),
    Batch(BatchTerms),
}

struct LinkWriter {
    link: Link,
    epoch: Option<u64>,
    frames: FrameWriter,
}

impl LinkWriter {
    /// Returns when writing fails.
    fn run(mut self, mut out: impl Write) {
        loop {
            let bytes = match self.next_task() {
                WriterTask::Urgent(bytes) => bytes,
                // After a panic this thread must still be there to restore the terminal.
                WriterTask::Batch(terms) => {
                    panic::catch_unwind(AssertUnwindSafe(|| self.batch(terms))).unwrap_or_default()
                }
            };
            let is_broken = out.write_all(&bytes).and_then(|()| out.flush()).is_err();
            self.link.change(|state| {
                state.is_writing = false;
                state.delivered = self.frames.delivered();
                state.is_broken = state.is_broken || is_broken;
            });
            if is_broken {
                return;
            }
        }
    }

    fn next_task(&mut self) -> WriterTask {
        let link = self.link.clone();
        let mut state = link.lock();
        loop {
            if state.epoch != self.epoch {
                self.epoch = state.epoch;
                let cleanup = std::mem::replace(&mut self.frames, FrameWriter::new()).finish();
                state.urgent.splice(..0, cleanup);
            }
            if !state.urgent.is_empty() {
                // The pacer must learn of requests in the order in which they are written.
                let bytes = state.urgent.len();
                let requests = std::mem::take(&mut state.urgent_requests);
                for _ in 0..requests {
                    state.flow.sent_queries(bytes / requests, Instant::now());
                }
                state.is_writing = true;
                return WriterTask::Urgent(std::mem::take(&mut state.urgent));
            }
            let now = Instant::now();
            // A frame would count towards the round trip.
            if state.epoch.is_some()
                && state.flow.pacer.lacks_round_trip()
                && let request @ AckRequest::PassedThrough(number) = state.flow.next_request(now)
            {
                let bytes = passed_request(number);
                state.flow.sent(bytes.len(), request, now);
                state.is_writing = true;
                return WriterTask::Urgent(bytes);
            }
            let still_at = state.changed_at + STILL_AFTER;
            let due = match &state.next {
                _ if state.epoch.is_none() => None,
                None if self.frames.is_done() => None,
                None if self.frames.is_waiting() => Some(state.flow.pacer.ready_at().max(still_at)),
                _ => Some(state.flow.pacer.ready_at()),
            };
            if due.is_none_or(|due| due > now) {
                state = link.wait(state, due);
                continue;
            }
            let takes_next = !self.frames.is_midway(now) || state.is_stale;
            if let Some(target) = state.next.take_if(|_| takes_next) {
                self.frames.take(target, state.changed_at, now);
                if std::mem::take(&mut state.is_stale) {
                    self.frames.invalidate();
                }
            }
            state.is_writing = true;
            let detail = if now >= still_at { DetailPolicy::Still } else { DetailPolicy::Moving };
            let budget = state.flow.pacer.budget(now);
            let request = state.flow.next_request(now);
            return WriterTask::Batch(BatchTerms { budget, detail, now, request });
        }
    }

    fn batch(&mut self, terms: BatchTerms) -> Vec<u8> {
        let bytes = self.frames.batch(terms);
        if !bytes.is_empty() {
            let length = kitty::bytes_beyond_tmux(&bytes);
            self.link.change(|state| {
                state.batches += 1;
                state.flow.sent(length, terms.request, Instant::now());
            });
        }
        bytes
    }
}
