//! The thread that writes to the terminal, so that nothing else ever waits for it.
//! It holds only the newest frame: one that was never sent is simply dropped.

use std::io::Write;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use ratatui::layout::Position;

use super::encoder::{ACK_REQUEST, DetailPolicy, Encoder, Similarity, TargetFrame, ack_number};
use super::pacer::{LinkStats, Pacer};

const BEGIN_FRAME: &[u8] = b"\x1b[?2026h";
const END_FRAME: &[u8] = b"\x1b[?2026l";
/// Exact detail is sent once the picture has been unchanged for this long.
const STILL_AFTER: Duration = Duration::from_millis(120);
/// To avoid tearing, a half-sent frame is finished before a newer one, for at most this long.
const FINISH_WITHIN: Duration = Duration::from_millis(600);

/// A shared handle to the writer thread.
#[derive(Clone)]
pub struct Link(Arc<SharedLink>);

struct SharedLink {
    state: Mutex<LinkState>,
    changed: Condvar,
}

struct LinkState {
    pacer: Pacer,
    /// The newest frame, until the writer takes it, and when it came.
    next: Option<TargetFrame>,
    changed_at: Instant,
    /// Bytes that go out at once, ahead of any frame.
    urgent: Vec<u8>,
    /// Counts the times that the screen was taken over. `None` while it is released.
    epoch: Option<u64>,
    epochs: u64,
    is_stale: bool,
    is_writing: bool,
    is_broken: bool,
}

impl Link {
    /// `on_broken` is called if the terminal can no longer be written to.
    pub fn start(
        out: impl Write + Send + 'static,
        erases_in_color: bool,
        on_broken: impl FnOnce() + Send + 'static,
    ) -> Self {
        let now = Instant::now();
        let state = LinkState {
            pacer: Pacer::new(None, now),
            next: None,
            changed_at: now,
            urgent: Vec::new(),
            epoch: None,
            epochs: 0,
            is_stale: false,
            is_writing: false,
            is_broken: false,
        };
        let link = Self(Arc::new(SharedLink { state: Mutex::new(state), changed: Condvar::new() }));
        let writer = LinkWriter {
            link: link.clone(),
            erases_in_color,
            encoder: Encoder::new(erases_in_color),
            epoch: None,
            work: None,
        };
        thread::spawn(move || {
            writer.run(out);
            on_broken();
        });
        link
    }

    /// Sends `setup`, which must leave the screen blank, and starts accepting frames.
    pub fn take_screen(&self, setup: &[u8]) {
        self.change(|state| {
            state.epochs += 1;
            state.epoch = Some(state.epochs);
            state.urgent.extend([setup, ACK_REQUEST].concat());
            state.pacer.sent(setup.len(), Instant::now());
        });
    }

    /// Sends `teardown` and stops sending frames. Waits up to `timeout` until it is written and
    /// every request is acknowledged.
    pub fn leave_screen(&self, teardown: &[u8], timeout: Duration) {
        self.change(|state| {
            state.epoch = None;
            state.urgent.extend(teardown);
        });
        let deadline = Instant::now() + timeout;
        let mut state = self.lock();
        while !state.is_broken
            && Instant::now() < deadline
            && (state.is_writing
                || !state.urgent.is_empty()
                || state.pacer.awaits_acks(Instant::now()))
        {
            // Poll, since only elapsed time shows that a terminal never acknowledges.
            state = self.wait(state, Some(Instant::now() + Duration::from_millis(20)));
        }
    }

    /// Queues bytes to be written ahead of any frame.
    pub fn send_now(&self, bytes: &[u8]) {
        self.change(|state| state.urgent.extend(bytes));
    }

    pub(super) fn show(&self, target: TargetFrame) {
        self.change(|state| (state.next, state.changed_at) = (Some(target), Instant::now()));
    }

    /// Makes the next frame a full redraw.
    pub fn invalidate_screen(&self) {
        self.change(|state| state.is_stale = true);
    }

    /// Passes a cursor position report to the pacer.
    pub fn acknowledge(&self, position: Position) {
        self.change(|state| state.pacer.acknowledge(ack_number(position), Instant::now()));
    }

    /// Notes that input has closed, so no acknowledgement can arrive.
    pub fn hung_up(&self) {
        self.change(|state| state.is_broken = true);
    }

    /// Sets the bandwidth limit, in bytes per second.
    pub fn set_cap(&self, cap: Option<f64>) {
        self.change(|state| state.pacer.cap = cap);
    }

    pub fn link_stats(&self) -> LinkStats {
        self.lock().pacer.link_stats()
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

/// A frame that the terminal does not yet show exactly.
struct PendingFrame {
    target: TargetFrame,
    taken: Instant,
    similarity: Similarity,
    /// Nothing is left to send for it until the picture stands still.
    is_waiting: bool,
}

enum WriterTask {
    Urgent(Vec<u8>),
    Frame { budget: usize, detail: DetailPolicy },
}

struct LinkWriter {
    link: Link,
    erases_in_color: bool,
    encoder: Encoder,
    epoch: Option<u64>,
    work: Option<PendingFrame>,
}

impl LinkWriter {
    /// Returns when writing fails.
    fn run(mut self, mut out: impl Write) {
        loop {
            let bytes = match self.next_task() {
                WriterTask::Urgent(bytes) => bytes,
                // After a panic this thread must still be there to restore the terminal.
                WriterTask::Frame { budget, detail } => {
                    panic::catch_unwind(AssertUnwindSafe(|| self.frame(budget, detail)))
                        .unwrap_or_default()
                }
            };
            let is_broken = out.write_all(&bytes).and_then(|()| out.flush()).is_err();
            self.link.change(|state| {
                (state.is_writing, state.is_broken) = (false, state.is_broken || is_broken);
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
            if !state.urgent.is_empty() {
                state.is_writing = true;
                return WriterTask::Urgent(std::mem::take(&mut state.urgent));
            }
            if state.epoch != self.epoch {
                (self.epoch, self.encoder, self.work) =
                    (state.epoch, Encoder::new(self.erases_in_color), None);
            }
            let (now, still_at) = (Instant::now(), state.changed_at + STILL_AFTER);
            let due = match (&state.next, &self.work) {
                _ if state.epoch.is_none() => None,
                (None, None) => None,
                (None, Some(work)) if work.is_waiting => Some(state.pacer.ready_at().max(still_at)),
                _ => Some(state.pacer.ready_at()),
            };
            if due.is_none_or(|due| due > now) {
                state = link.wait(state, due);
                continue;
            }
            let is_midway = self.work.as_ref().is_some_and(|work| {
                work.similarity == Similarity::Torn && now < work.taken + FINISH_WITHIN
            });
            let takes_next = !is_midway || state.is_stale;
            if let Some(target) = state.next.take_if(|_| takes_next) {
                self.work = Some(PendingFrame {
                    target,
                    taken: now,
                    similarity: Similarity::Torn,
                    is_waiting: false,
                });
                if std::mem::take(&mut state.is_stale) {
                    self.encoder.invalidate();
                }
            }
            state.is_writing = true;
            let detail = if now >= still_at { DetailPolicy::Still } else { DetailPolicy::Moving };
            return WriterTask::Frame { budget: state.pacer.budget(now), detail };
        }
    }

    fn frame(&mut self, budget: usize, detail: DetailPolicy) -> Vec<u8> {
        let Some(mut work) = self.work.take() else { return Vec::new() };
        let mut bytes = BEGIN_FRAME.to_vec();
        work.similarity = self.encoder.update(&work.target, budget, detail, &mut bytes);
        work.is_waiting = bytes.len() == BEGIN_FRAME.len();
        let is_empty = work.is_waiting;
        self.work = Some(work).filter(|work| work.similarity != Similarity::Done);
        if is_empty {
            return Vec::new();
        }
        let number = self.link.lock().pacer.next_number();
        self.encoder.request_ack(number, &mut bytes);
        bytes.extend(END_FRAME);
        self.link.change(|state| state.pacer.sent(bytes.len(), Instant::now()));
        bytes
    }
}
