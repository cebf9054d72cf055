//! How long work reports how far it has got, and learns that it is no longer wanted.

use std::ops::Range;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Cancel, Cancelled};

/// Receives the fraction of some work that is done. Threads may report out of order.
pub trait ProgressSink: Sync {
    /// Reports a fraction from 0 to 1.
    fn progress(&self, _fraction: f64) {}
}

impl ProgressSink for () {}

/// One stage of some work, which counts from 0 to 1 whatever part of the whole it is. The default
/// reports to nobody, and is never cancelled.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    pub cancel: &'a Cancel,
    sink: &'a dyn ProgressSink,
    start: f64,
    length: f64,
}

impl Default for Progress<'_> {
    fn default() -> Self {
        static NEVER: LazyLock<Cancel> = LazyLock::new(Cancel::default);
        Self::silent(&NEVER)
    }
}

impl<'a> Progress<'a> {
    pub fn new(cancel: &'a Cancel, sink: &'a dyn ProgressSink) -> Self {
        Self { cancel, sink, start: 0.0, length: 1.0 }
    }

    /// For work that can be cancelled, but is too small a part to report.
    pub fn silent(cancel: &'a Cancel) -> Self {
        Self::new(cancel, &())
    }

    /// The stage that takes this part of it.
    pub fn part(self, Range { start, end }: Range<f64>) -> Self {
        Self {
            start: self.start + start * self.length,
            length: (end - start) * self.length,
            ..self
        }
    }

    /// One of `count` equal stages.
    pub fn nth(self, index: usize, count: usize) -> Self {
        self.part(index as f64 / count as f64..(index + 1) as f64 / count as f64)
    }

    pub fn report(self, fraction: f64) {
        self.sink.progress(self.start + fraction.clamp(0.0, 1.0) * self.length);
    }

    /// Reports a fraction, and fails if the work is cancelled.
    pub fn reach(self, fraction: f64) -> Result<(), Cancelled> {
        self.report(fraction);
        self.cancel.check()
    }

    /// A counter of equal tasks, which threads may finish in any order.
    pub fn tasks(self, total: usize) -> TaskCounter<'a> {
        TaskCounter { progress: self, done: AtomicUsize::new(0), total }
    }
}

pub struct TaskCounter<'a> {
    progress: Progress<'a>,
    done: AtomicUsize,
    total: usize,
}

impl TaskCounter<'_> {
    /// The fraction of the tasks that is done.
    pub fn fraction(&self) -> f64 {
        self.done.load(Ordering::Relaxed) as f64 / self.total.max(1) as f64
    }

    /// Counts a task as done, and fails if the work is cancelled.
    pub fn finish_one(&self) -> Result<(), Cancelled> {
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        self.progress.reach(done as f64 / self.total as f64)
    }
}
