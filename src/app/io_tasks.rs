//! Runs file I/O on threads of its own, so that a large file or a slow disk never blocks the keys.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::widgets::text::shortened;
use crate::base::text::printable;
use crate::base::threads::{self, OutOfThreads};
use crate::base::{Cancel, Generation, Progress, ProgressSink};
use crate::scene::RenderObserver;
use crate::term;

/// The longest that keys are held back while a task that may change the scene is running.
const KEY_WAIT: Duration = Duration::from_millis(250);
/// The longest that drawing waits for such a task, so that a quick one causes no flicker.
const SCREEN_WAIT: Duration = Duration::from_millis(8);
/// The longest that exiting waits for `Store` tasks.
const EXIT_WAIT: Duration = Duration::from_millis(150);
/// The longest file name in the status line, in cells.
const LONGEST_NAME: usize = 30;

/// The type of a task, which decides what waits for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IoTask {
    /// Reads a scene, a tour or data, which may take computing.
    Open,
    /// Lists or reads a few small files.
    Lookup,
    /// Writes a small file, such as a bookmark.
    Store,
    /// Renders to a file. Keys never wait for it.
    Export,
    /// Lists what may be wanted later. Nothing waits for it, and the status line does not show it.
    Prefetch,
}

impl IoTask {
    /// Whether it may compute for long, and so can be cancelled.
    fn is_heavy(self) -> bool {
        matches!(self, Self::Open | Self::Export)
    }
}

/// An update from the task with this number. `T` is the task's result.
pub struct IoMessage<T>(u64, IoUpdate<T>);

enum IoUpdate<T> {
    Percent(u8),
    Ended(T),
}

/// Passes on a task's progress, and keeps its first warning.
pub struct IoProgress<'a> {
    report: &'a (dyn Fn(u8) + Sync),
    percent: AtomicU8,
    pub warning: OnceLock<String>,
    pub cancel: Cancel,
}

impl IoProgress<'_> {
    pub fn whole(&self) -> Progress<'_> {
        Progress::new(&self.cancel, self)
    }
}

impl ProgressSink for IoProgress<'_> {
    fn progress(&self, fraction: f64) {
        let percent = ((fraction * 100.0) as u8).min(99);
        if self.percent.fetch_max(percent, Ordering::Relaxed) < percent {
            (self.report)(percent);
        }
    }
}

impl RenderObserver for IoProgress<'_> {
    fn warning(&self, message: &str) {
        self.warning.get_or_init(|| message.to_owned());
    }
}

struct RunningTask {
    number: u64,
    task: IoTask,
    file: String,
    started: Instant,
    percent: u8,
    /// Disconnects when the task's thread ends.
    alive: Receiver<()>,
    /// Advancing it cancels the task.
    generation: Generation,
}

impl RunningTask {
    /// The time `wait` after the task started, if that is still to come. `None` if nothing waits for it.
    fn wait_deadline(&self, wait: Duration, now: Instant) -> Option<Instant> {
        let is_awaited = !matches!(self.task, IoTask::Export | IoTask::Prefetch);
        Some(self.started + wait).filter(|&until| is_awaited && now < until)
    }
}

/// The running tasks. Each delivers a `T`.
pub struct IoTasks<T> {
    running: Vec<RunningTask>,
    count: u64,
    notify: Arc<dyn Fn(IoMessage<T>) + Send + Sync>,
}

impl<T: Send + 'static, E: From<OutOfThreads> + Send + 'static> IoTasks<Result<T, E>> {
    pub fn new(notify: impl Fn(IoMessage<Result<T, E>>) + Send + Sync + 'static) -> Self {
        Self { running: Vec::new(), count: 0, notify: Arc::new(notify) }
    }

    /// Runs `work` on a new thread. The status line shows `file`.
    pub fn start(
        &mut self,
        task: IoTask,
        file: &str,
        work: impl FnOnce(&IoProgress<'_>) -> Result<T, E> + Send + 'static,
    ) {
        self.count += 1;
        let number = self.count;
        let notify = Arc::clone(&self.notify);
        let (running, alive) = mpsc::channel();
        let generation = Generation::default();
        let cancel = generation.advance();
        self.running.push(RunningTask {
            generation,
            number,
            task,
            file: printable(file),
            started: Instant::now(),
            percent: 0,
            alive,
        });
        let started = threads::spawn(move || {
            let report = |percent: u8| notify(IoMessage(number, IoUpdate::Percent(percent)));
            let progress = IoProgress {
                report: &report,
                percent: AtomicU8::new(0),
                warning: OnceLock::new(),
                cancel,
            };
            // Heavy tasks get their own pool, so rendering for the screen never queues behind them.
            let pool = task.is_heavy().then(|| threads::separate_pool(term::lower_priority));
            let result = match pool.flatten() {
                Some(pool) => pool.install(|| work(&progress)),
                None => work(&progress),
            };
            notify(IoMessage(number, IoUpdate::Ended(result)));
            drop(running);
        });
        if let Err(error) = started {
            (self.notify)(IoMessage(number, IoUpdate::Ended(Err(error.into()))));
        }
    }

    /// Cancels the `Open` tasks that are running, and drops their results.
    pub fn abandon_opens(&mut self) {
        for task in self.running.extract_if(.., |task| task.task == IoTask::Open) {
            task.generation.advance();
        }
    }

    /// Cancels the newest task that reads or writes at length. Returns its file, if there is one.
    pub fn cancel_newest(&mut self) -> Option<String> {
        let task = self.running.remove(self.running.iter().rposition(|task| task.task.is_heavy())?);
        task.generation.advance();
        Some(task.file)
    }

    pub fn can_cancel(&self, now: Instant) -> bool {
        self.running
            .iter()
            .any(|task| task.task.is_heavy() && task.wait_deadline(KEY_WAIT, now).is_none())
    }

    /// Gives the task's result, if the message says that it has ended.
    pub fn receive(
        &mut self,
        IoMessage(number, update): IoMessage<Result<T, E>>,
    ) -> Option<Result<T, E>> {
        let index = self.running.iter().position(|task| task.number == number)?;
        match update {
            IoUpdate::Percent(percent) => {
                self.running[index].percent = self.running[index].percent.max(percent);
                None
            }
            IoUpdate::Ended(result) => {
                self.running.remove(index);
                Some(result)
            }
        }
    }

    /// How long to hold back keys, so that they act on the result that a task is about to deliver.
    pub fn keys_wait_until(&self, now: Instant) -> Option<Instant> {
        self.running.iter().filter_map(|task| task.wait_deadline(KEY_WAIT, now)).max()
    }

    /// How long to hold back drawing.
    pub fn screen_waits_until(&self, now: Instant) -> Option<Instant> {
        self.running.iter().filter_map(|task| task.wait_deadline(SCREEN_WAIT, now)).max()
    }

    pub fn is_writing(&self) -> bool {
        self.running.iter().any(|task| matches!(task.task, IoTask::Store | IoTask::Export))
    }

    /// Status text for the newest task that keys are not waiting for.
    pub fn status(&self, now: Instant) -> Option<String> {
        let RunningTask { task, file, percent, .. } = self.running.iter().rfind(|task| {
            task.task != IoTask::Prefetch && task.wait_deadline(KEY_WAIT, now).is_none()
        })?;
        let doing =
            if matches!(task, IoTask::Open | IoTask::Lookup) { "reading" } else { "writing" };
        let file =
            shortened(file.rsplit(std::path::is_separator).next().unwrap_or(file), LONGEST_NAME);
        Some(if *percent == 0 {
            format!("{doing} {file}")
        } else {
            format!("{doing} {file} {percent}%")
        })
    }

    /// Waits briefly for `Store` tasks to finish.
    pub fn finish(&self) {
        let until = Instant::now() + EXIT_WAIT;
        for task in self.running.iter().filter(|task| task.task == IoTask::Store) {
            let _ = task.alive.recv_timeout(until.saturating_duration_since(Instant::now()));
        }
    }
}
