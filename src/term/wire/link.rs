//! The thread that writes to the terminal, so that nothing else ever waits for it.
//! It holds only the newest frame: one that was never sent is simply dropped.

use std::io::Write;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use ratatui::layout::Position;

use super::encoder::{DetailPolicy, Encoder, QUESTION, Similarity, TargetFrame, question_number};
use super::pacer::{LinkStats, Pacer};

const BEGIN_FRAME: &[u8] = b"\x1b[?2026h";
const END_FRAME: &[u8] = b"\x1b[?2026l";
/// A picture that has not changed for this long is worth its details.
const STILL_AFTER: Duration = Duration::from_millis(120);
/// A frame that is half sent is finished first, for this long at most, rather than left torn.
const FINISH_WITHIN: Duration = Duration::from_millis(600);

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
    /// `None` while the screen belongs to someone else. Else it counts the times that it was taken.
    tenure: Option<u64>,
    tenures: u64,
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
            tenure: None,
            tenures: 0,
            is_stale: false,
            is_writing: false,
            is_broken: false,
        };
        let link = Self(Arc::new(SharedLink { state: Mutex::new(state), changed: Condvar::new() }));
        let writer = LinkWriter {
            link: link.clone(),
            erases_in_color,
            encoder: Encoder::new(erases_in_color),
            tenure: None,
            work: None,
        };
        thread::spawn(move || {
            writer.run(out);
            on_broken();
        });
        link
    }

    /// Sends `greeting`, after which the screen is ours and blank.
    pub fn take_screen(&self, greeting: &[u8]) {
        self.change(|state| {
            state.tenures += 1;
            state.tenure = Some(state.tenures);
            state.urgent.extend([greeting, QUESTION].concat());
            state.pacer.sent(greeting.len(), Instant::now());
        });
    }

    /// Sends `farewell` and no more frames. Waits, no longer than `patience`, until it is written
    /// and every question is answered.
    pub fn leave_screen(&self, farewell: &[u8], patience: Duration) {
        self.change(|state| {
            state.tenure = None;
            state.urgent.extend(farewell);
        });
        let deadline = Instant::now() + patience;
        let mut state = self.lock();
        while !state.is_broken
            && Instant::now() < deadline
            && (state.is_writing
                || !state.urgent.is_empty()
                || state.pacer.awaits_answers(Instant::now()))
        {
            // In short naps, since a terminal turns out to be silent by time alone.
            state = self.wait(state, Some(Instant::now() + Duration::from_millis(20)));
        }
    }

    pub fn say(&self, bytes: &[u8]) {
        self.change(|state| state.urgent.extend(bytes));
    }

    pub(super) fn show(&self, target: TargetFrame) {
        self.change(|state| (state.next, state.changed_at) = (Some(target), Instant::now()));
    }

    /// Has every cell sent again with the next frame.
    pub fn distrust_screen(&self) {
        self.change(|state| state.is_stale = true);
    }

    pub fn answered(&self, position: Position) {
        self.change(|state| state.pacer.answered(question_number(position), Instant::now()));
    }

    /// Nothing more will be read, so no answer is worth waiting for.
    pub fn hung_up(&self) {
        self.change(|state| state.is_broken = true);
    }

    /// In bytes a second.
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
    likeness: Similarity,
    /// Nothing is left to send for it until the picture stands still.
    is_waiting: bool,
}

enum WriterTask {
    Say(Vec<u8>),
    Frame { budget: usize, motion: DetailPolicy },
}

struct LinkWriter {
    link: Link,
    erases_in_color: bool,
    encoder: Encoder,
    tenure: Option<u64>,
    work: Option<PendingFrame>,
}

impl LinkWriter {
    /// Returns when writing fails.
    fn run(mut self, mut out: impl Write) {
        loop {
            let bytes = match self.next_task() {
                WriterTask::Say(bytes) => bytes,
                // After a panic this thread must still be there to restore the terminal.
                WriterTask::Frame { budget, motion } => {
                    panic::catch_unwind(AssertUnwindSafe(|| self.frame(budget, motion)))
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
                return WriterTask::Say(std::mem::take(&mut state.urgent));
            }
            if state.tenure != self.tenure {
                (self.tenure, self.encoder, self.work) =
                    (state.tenure, Encoder::new(self.erases_in_color), None);
            }
            let (now, still_at) = (Instant::now(), state.changed_at + STILL_AFTER);
            let due = match (&state.next, &self.work) {
                _ if state.tenure.is_none() => None,
                (None, None) => None,
                (None, Some(work)) if work.is_waiting => Some(state.pacer.ready_at().max(still_at)),
                _ => Some(state.pacer.ready_at()),
            };
            if due.is_none_or(|due| due > now) {
                state = link.wait(state, due);
                continue;
            }
            let is_midway = self.work.as_ref().is_some_and(|work| {
                work.likeness == Similarity::Torn && now < work.taken + FINISH_WITHIN
            });
            let takes_next = !is_midway || state.is_stale;
            if let Some(target) = state.next.take_if(|_| takes_next) {
                self.work = Some(PendingFrame {
                    target,
                    taken: now,
                    likeness: Similarity::Torn,
                    is_waiting: false,
                });
                if std::mem::take(&mut state.is_stale) {
                    self.encoder.forget();
                }
            }
            state.is_writing = true;
            let motion = if now >= still_at { DetailPolicy::Still } else { DetailPolicy::Moving };
            return WriterTask::Frame { budget: state.pacer.budget(now), motion };
        }
    }

    fn frame(&mut self, budget: usize, motion: DetailPolicy) -> Vec<u8> {
        let Some(mut work) = self.work.take() else { return Vec::new() };
        let mut bytes = BEGIN_FRAME.to_vec();
        work.likeness = self.encoder.update(&work.target, budget, motion, &mut bytes);
        work.is_waiting = bytes.len() == BEGIN_FRAME.len();
        let is_empty = work.is_waiting;
        self.work = Some(work).filter(|work| work.likeness != Similarity::Done);
        if is_empty {
            return Vec::new();
        }
        let number = self.link.lock().pacer.next_number();
        self.encoder.ask(number, &mut bytes);
        bytes.extend(END_FRAME);
        self.link.change(|state| state.pacer.sent(bytes.len(), Instant::now()));
        bytes
    }
}
