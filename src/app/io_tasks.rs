//! Runs file I/O on threads of its own, so that a large file or a slow disk never blocks the keys.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use super::widgets::text::shortened;
use crate::base::text::printable;
use crate::scene::RenderObserver;
use crate::term;

/// Keys wait this long at most for a task that changes what they would do.
const KEY_WAIT: Duration = Duration::from_millis(250);
/// The screen waits this long for such a task, so that a quick one causes no flicker.
const SCREEN_WAIT: Duration = Duration::from_millis(8);
/// The program's exit waits this long for the user's small files.
const EXIT_WAIT: Duration = Duration::from_millis(150);
/// In cells of the status line.
const LONGEST_NAME: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IoTask {
    /// Reads a scene, a tour or data, which may take computing.
    Open,
    /// Lists or reads a few small files.
    Look,
    /// Writes a small file, such as a bookmark.
    Store,
    /// Renders to a file. Keys never wait for it.
    Export,
}

/// News from the task that has this number. `T` is the task's result.
pub struct IoMessage<T>(u64, IoUpdate<T>);

enum IoUpdate<T> {
    Percent(u8),
    Ended(T),
}

/// Passes on a task's progress, and keeps its first warning.
pub struct IoProgress<'a> {
    report: &'a (dyn Fn(u8) + Sync),
    percent: AtomicU8,
    pub caution: OnceLock<String>,
}

impl RenderObserver for IoProgress<'_> {
    fn progress(&self, share: f64) {
        let percent = ((share * 100.0) as u8).min(99);
        if self.percent.fetch_max(percent, Ordering::Relaxed) < percent {
            (self.report)(percent);
        }
    }

    fn caution(&self, message: &str) {
        self.caution.get_or_init(|| message.to_owned());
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
}

impl RunningTask {
    /// When a wait of this length for it ends, if it has not ended by `now`.
    fn waited_for(&self, wait: Duration, now: Instant) -> Option<Instant> {
        Some(self.started + wait).filter(|&until| self.task != IoTask::Export && now < until)
    }
}

pub struct IoTasks<T> {
    running: Vec<RunningTask>,
    count: u64,
    notify: Arc<dyn Fn(IoMessage<T>) + Send + Sync>,
}

impl<T: Send + 'static> IoTasks<T> {
    pub fn new(notify: impl Fn(IoMessage<T>) + Send + Sync + 'static) -> Self {
        Self { running: Vec::new(), count: 0, notify: Arc::new(notify) }
    }

    /// `file` is for the status line.
    pub fn start(
        &mut self,
        task: IoTask,
        file: &str,
        work: impl FnOnce(&IoProgress<'_>) -> T + Send + 'static,
    ) {
        self.count += 1;
        let (number, notify, (running, alive)) =
            (self.count, Arc::clone(&self.notify), mpsc::channel());
        self.running.push(RunningTask {
            number,
            task,
            file: printable(file),
            started: Instant::now(),
            percent: 0,
            alive,
        });
        thread::spawn(move || {
            let report = |percent: u8| notify(IoMessage(number, IoUpdate::Percent(percent)));
            let progress =
                IoProgress { report: &report, percent: AtomicU8::new(0), caution: OnceLock::new() };
            // Computing gets a pool of its own, so that the screen's pictures never queue behind it.
            let pool = matches!(task, IoTask::Open | IoTask::Export).then(|| {
                let pool =
                    rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
                pool.start_handler(|_| term::lower_priority()).build()
            });
            let result = match pool {
                Some(Ok(pool)) => pool.install(|| work(&progress)),
                _ => work(&progress),
            };
            notify(IoMessage(number, IoUpdate::Ended(result)));
            drop(running);
        });
    }

    /// Gives the task's result, if the message says that it has ended.
    pub fn receive(&mut self, IoMessage(number, update): IoMessage<T>) -> Option<T> {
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

    /// Until when typed keys should wait, so that they act on what a task is about to deliver.
    pub fn keys_wait_until(&self, now: Instant) -> Option<Instant> {
        self.running.iter().filter_map(|task| task.waited_for(KEY_WAIT, now)).max()
    }

    /// Until when the screen should wait.
    pub fn screen_waits_until(&self, now: Instant) -> Option<Instant> {
        self.running.iter().filter_map(|task| task.waited_for(SCREEN_WAIT, now)).max()
    }

    pub fn is_writing(&self) -> bool {
        self.running.iter().any(|task| matches!(task.task, IoTask::Store | IoTask::Export))
    }

    /// What the newest task that keys do not wait for is doing, for the status line.
    pub fn status(&self, now: Instant) -> Option<String> {
        let RunningTask { task, file, percent, .. } =
            self.running.iter().rfind(|task| task.waited_for(KEY_WAIT, now).is_none())?;
        let doing = if matches!(task, IoTask::Open | IoTask::Look) { "reading" } else { "writing" };
        let file = shortened(file.rsplit('/').next().unwrap_or(file), LONGEST_NAME);
        Some(if *percent == 0 {
            format!("{doing} {file}")
        } else {
            format!("{doing} {file} {percent}%")
        })
    }

    /// Gives the small files that are being written a moment to be finished.
    pub fn finish(&self) {
        let until = Instant::now() + EXIT_WAIT;
        for task in self.running.iter().filter(|task| task.task == IoTask::Store) {
            let _ = task.alive.recv_timeout(until.saturating_duration_since(Instant::now()));
        }
    }
}
